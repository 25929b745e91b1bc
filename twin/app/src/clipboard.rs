//! Cut, copy and paste in text boxes.

use arboard::Clipboard;
use bevy::prelude::*;
use bevy_egui::egui::{Event, Key, OutputCommand};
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
    let exchange =
        exchange.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass);
    app.init_non_send::<Board>().add_systems(PreUpdate, exchange);
}

fn exchange(mut contexts: Query<(&mut EguiInput, &EguiOutput)>, mut board: NonSendMut<Board>) {
    for (mut input, output) in &mut contexts {
        for command in &output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                board.open().map(|board| board.set_text(text));
            }
        }
        for event in &mut input.events {
            let Event::Key { key, pressed: true, modifiers, .. } = *event else { continue };
            match key {
                _ if !modifiers.command => {}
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
}
