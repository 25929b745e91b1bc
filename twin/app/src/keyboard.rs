//! Puts the keyboard's events right before egui sees them, and adds cut, copy and paste.

use arboard::Clipboard;
use bevy::prelude::*;
use bevy_egui::egui::{Event, Key, Modifiers, OutputCommand};
use bevy_egui::{EguiInput, EguiOutput, EguiPreUpdateSet};

/// Opened at first use, and then kept: on X11 what was copied lives only as long as it does.
#[derive(Default)]
struct Board(Option<Clipboard>);

impl Board {
    fn open(&mut self) -> Option<&mut Clipboard> {
        self.0 = self.0.take().or_else(|| Clipboard::new().ok());
        self.0.as_mut()
    }
}

pub(crate) fn plugin(app: &mut App) {
    let systems = (correct, exchange).chain();
    let systems = systems.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass);
    app.init_non_send::<Board>().add_systems(PreUpdate, systems);
}

fn correct(mut input: Single<&mut EguiInput>, mut held: Local<Modifiers>) {
    put_modifiers_in_order(&mut input.events, &mut held);
}

/// `bevy_egui` gives every key the modifiers that are held when the frame ends, so in a slow
/// frame Ctrl+S would arrive as S. It also reports them in every frame, changed or not, and any
/// event makes egui ask for another frame. `held` is what the last frame ended with.
fn put_modifiers_in_order(events: &mut Vec<Event>, held: &mut Modifiers) {
    let mut now = *held;
    events.retain_mut(|event| match event {
        Event::Key { key, pressed, modifiers, .. } => {
            let is_mac = cfg!(target_os = "macos");
            match key {
                Key::ShiftLeft | Key::ShiftRight => now.shift = *pressed,
                Key::AltLeft | Key::AltRight => now.alt = *pressed,
                Key::ControlLeft | Key::ControlRight => now.ctrl = *pressed,
                Key::SuperLeft | Key::SuperRight => now.mac_cmd = *pressed && is_mac,
                _ => {}
            }
            now.command = if is_mac { now.mac_cmd } else { now.ctrl };
            *modifiers = now;
            true
        }
        // Ctrl with Alt is how Windows reports AltGr, which types.
        Event::Text(_) => !now.command || now.alt,
        Event::ModifiersChanged(modifiers) => std::mem::replace(held, *modifiers) != *modifiers,
        _ => true,
    });
}

fn exchange(context: Single<(&mut EguiInput, &EguiOutput)>, mut board: NonSendMut<Board>) {
    let (mut input, output) = context.into_inner();
    for command in &output.platform_output.commands {
        if let OutputCommand::CopyText(text) = command {
            _ = board.open().map(|board| board.set_text(text));
        }
    }
    for event in &mut input.events {
        let Event::Key { key, pressed: true, modifiers, .. } = *event else { continue };
        match key {
            _ if !modifiers.command || modifiers.alt => {}
            Key::C => *event = Event::Copy,
            Key::X => *event = Event::Cut,
            Key::V => {
                let text = board.open().and_then(|board| board.get_text().ok());
                *event = Event::Paste(text.unwrap_or_default().replace("\r\n", "\n"));
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(key: Key, pressed: bool, modifiers: Modifiers) -> Event {
        Event::Key { key, physical_key: None, pressed, repeat: false, modifiers }
    }

    #[test]
    fn a_chord_inside_one_frame_keeps_its_modifier_and_a_quiet_frame_has_no_events() {
        let none = Modifiers::NONE;
        let mut events = vec![
            key(Key::ShiftLeft, true, none),
            key(Key::Z, true, none),
            key(Key::ShiftLeft, false, none),
            key(Key::X, true, none),
            Event::ModifiersChanged(none),
        ];
        put_modifiers_in_order(&mut events, &mut Modifiers::default());
        assert_eq!(events[1], key(Key::Z, true, Modifiers::SHIFT));
        assert_eq!(events[3..], [key(Key::X, true, none)]);
    }
}
