//! The operator's pendant: a screen, a keypad, the round buttons and the handwheel.

mod buttons;
mod key;
mod keypad;
mod operate;
mod screen;
#[cfg(test)]
mod tests;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Color32, Event, Ui};

pub(crate) use self::key::all_caps;
use self::key::{Cap, Key};
use self::operate::Machine;
pub(crate) use self::operate::Pendant;
pub(crate) use self::screen::status_of;
use crate::layout::{Desk, Place};
use crate::listing::Listing;
use crate::session::Session;

const WIDTH: f32 = 364.0;
const CASE: Color32 = Color32::from_rgb(47, 50, 56);
/// A shorter press of an axis key only chooses the axis.
const HOLD_SECONDS: f64 = 0.3;

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Pendant>().add_systems(EguiPrimaryContextPass, show.in_set(Place::Pendant));
}

#[cfg(test)]
pub(crate) fn control_names() -> impl Iterator<Item = &'static str> {
    all_caps().map(|cap| cap.name).chain(screen::PAGES.map(|page| page.1))
}

/// What the operator's hands did in one frame.
#[derive(Default)]
struct Touch {
    pressed: Vec<Key>,
    /// The axis key that is down.
    held: Option<Key>,
    /// Entries made with the mouse on the screen's pages.
    commands: Vec<twin_sim::Command>,
}

/// The axis key that was down in the last frame, and since when, until its jog starts.
type Held = Option<(Key, Option<f64>)>;

fn show(
    mut desk: Desk,
    mut pendant: ResMut<Pendant>,
    mut session: ResMut<Session>,
    listing: Res<Listing>,
    mut held: Local<Held>,
) {
    let (job, now) = (session.job().clone(), session.shown().clone());
    let machine = Machine { job: &job, now: &now, chosen_line: listing.chosen_main_line() };
    let mut touch = Touch::default();
    pendant.follow(machine);
    let listens = desk.listens();
    desk.place("pendant", |ui| {
        if listens {
            read_keyboard(ui, &mut pendant, machine, &mut touch);
        }
        let frame = egui::Frame::new().fill(CASE).inner_margin(8);
        let panel = egui::Panel::right("pendant").exact_size(WIDTH).resizable(false).frame(frame);
        panel.show(ui, |ui| draw(ui, &mut pendant, machine, &mut touch));

        // A click that closes a menu or falls behind a dialog presses nothing.
        touch.pressed.retain(|_| listens);
        for &key in &touch.pressed {
            touch.commands.extend(pendant.press(key, machine));
        }
        let time = ui.input(|input| input.time);
        match (*held, touch.held) {
            (Some((before, since)), Some(key)) if before == key => {
                if since.is_some_and(|since| time - since > HOLD_SECONDS) {
                    touch.commands.extend(pendant.hold(key, machine));
                    *held = Some((key, None));
                }
            }
            (before, key) => {
                touch.commands.extend(before.and_then(|_| pendant.release()));
                *held = key.map(|key| (key, Some(time)));
            }
        }
        if held.is_some() || !touch.pressed.is_empty() {
            ui.ctx().request_repaint();
        }
    });
    touch.commands.into_iter().for_each(|command| session.command(command));
}

fn draw(ui: &mut Ui, pendant: &mut Pendant, machine: Machine, touch: &mut Touch) {
    let whole = ui.max_rect();
    let (rest, buttons) = whole.split_top_bottom_at_y(whole.bottom() - buttons::HEIGHT);
    let (screen, keypad) = rest.split_top_bottom_at_y(rest.bottom() - keypad::HEIGHT);

    keypad::show(ui, keypad, pendant, machine, touch);
    buttons::show(ui, buttons, pendant, machine, touch);
    screen::show(ui, screen, pendant, machine, touch);
    ui.take_available_space();
}

fn read_keyboard(ui: &Ui, pendant: &mut Pendant, machine: Machine, touch: &mut Touch) {
    // A text box gives up the keyboard on Escape before this runs: that press is not a reset.
    let typing = ui.ctx().egui_wants_keyboard_input();
    let was_typing =
        ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(ui.id()), typing));
    let typing = typing || was_typing;
    let cap_of = |key: egui::Key, modifiers: egui::Modifiers| {
        let is_function_key = key.name().len() > 1 && key.name().starts_with('F');
        let fits = |cap: &&Cap| {
            cap.shortcut.logical_key == key && modifiers.matches_exact(cap.shortcut.modifiers)
        };
        all_caps().find(fits).filter(|_| is_function_key || !typing)
    };
    let input = ui.input(Clone::clone);
    for event in &input.events {
        let &Event::Key { key, pressed: true, repeat, modifiers, .. } = event else { continue };
        match (cap_of(key, modifiers), key) {
            (Some(cap), _) if !repeat || matches!(cap.key, Key::Wheel(_)) => {
                touch.pressed.push(cap.key)
            }
            _ if typing || !modifiers.is_none() => {}
            (_, egui::Key::PageDown) => screen::turn_by(1, pendant, machine),
            (_, egui::Key::PageUp) => screen::turn_by(-1, pendant, machine),
            (_, egui::Key::I) => screen::ask_for_input(ui),
            _ => {}
        }
    }
    let down = input.keys_down.iter().filter_map(|key| cap_of(*key, input.modifiers));
    touch.held = down.map(|cap| cap.key).find(|key| matches!(key, Key::Jog(..)));
}

/// Gives a drawn control its name, its tip, and its effect.
fn wire(ui: &Ui, cap: &Cap, rect: egui::Rect, touch: &mut Touch) -> egui::Response {
    crate::spots::mark(ui, cap.name, rect);
    let response =
        ui.interact(rect, ui.id().with(cap.name), egui::Sense::CLICK | egui::Sense::DRAG);
    // A key acts as it goes down. In a slow frame it may have come up again, or gone down twice.
    let is_press = |event: &&Event| {
        matches!(event, Event::PointerButton { pos, button: egui::PointerButton::Primary, pressed: true, .. }
            if rect.contains(*pos) && ui.ctx().layer_id_at(*pos).is_none_or(|layer| layer == ui.layer_id()))
    };
    let events = ui.input(|input| input.events.clone());
    touch.pressed.extend(events.iter().filter(is_press).map(|_| cap.key));
    if response.is_pointer_button_down_on() && matches!(cap.key, Key::Jog(..)) {
        touch.held = Some(cap.key);
    }
    response.on_hover_ui(|ui| {
        ui.label(cap.about);
        ui.weak(ui.ctx().format_shortcut(&cap.shortcut));
    })
}
