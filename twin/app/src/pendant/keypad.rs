//! Draws the keypad.

use bevy_egui::egui::{Align, Color32, Rect, Ui, text::LayoutJob, vec2};
use twin_sim::Override;

use super::key::{COLUMNS, Cap, KEYPAD, Key};
use super::operate::{Machine, Pendant, jog_sizes};
use super::{Touch, wire};
use crate::theme;

const ROW: f32 = 32.0;
/// Between the top row, the mode rows and the jog rows.
const GROUP_GAP: f32 = 5.0;
pub(super) const HEIGHT: f32 = 7.0 * ROW + 4.0 * GROUP_GAP;

const INK: Color32 = Color32::from_rgb(22, 24, 28);
const PALE: Color32 = Color32::from_rgb(206, 210, 214);
const DARK: Color32 = Color32::from_rgb(84, 90, 100);
const LAMP: Color32 = Color32::from_rgb(255, 208, 84);

pub(super) fn show(ui: &Ui, area: Rect, pendant: &Pendant, machine: Machine, touch: &mut Touch) {
    let area = area.shrink2(vec2(0.0, GROUP_GAP));
    ui.painter().rect_filled(area.expand(2.0), 5.0, Color32::from_rgb(28, 30, 34));
    let size = vec2(area.width() / COLUMNS as f32, ROW);
    for (index, cap) in KEYPAD.iter().enumerate() {
        let (row, column) = (index / COLUMNS, index % COLUMNS);
        let gaps = f32::from(u8::from(row > 0) + u8::from(row > 3)) * GROUP_GAP;
        let corner = area.min + vec2(column as f32 * size.x, row as f32 * ROW + gaps);
        let rect = Rect::from_min_size(corner, size).shrink(1.5);
        let response = wire(ui, cap, rect, touch);
        let (mut face, mut ink) = colours(cap.key);
        let legend = legend(cap, pendant, machine);
        if pendant.is_lit(cap.key, machine) {
            (face, ink) = (LAMP, INK);
        } else if legend.is_empty() {
            face = face.lerp_to_gamma(INK, 0.6);
        }
        if response.hovered() {
            face = face.lerp_to_gamma(Color32::WHITE, 0.2);
        }
        let sunk = if response.is_pointer_button_down_on() { 1.5 } else { 0.0 };
        let top =
            Rect::from_min_max(rect.min, rect.max - vec2(0.0, 2.0)).translate(vec2(0.0, sunk));
        ui.painter().rect_filled(rect, 3.0, face.lerp_to_gamma(INK, 0.55));
        ui.painter().rect_filled(top, 3.0, face);
        print(ui, top, legend, ink);
    }
}

fn print(ui: &Ui, face: Rect, legend: String, ink: Color32) {
    let (size, leading) = match (legend.lines().count(), legend.chars().count()) {
        (1, ..=3) => (12.5, 14.0),
        (1, ..=5) => (11.0, 13.0),
        (3, _) => (8.0, 8.0),
        _ => (9.0, 10.0),
    };
    let mut job = LayoutJob::simple(legend, theme::bold(size), ink, f32::INFINITY);
    job.halign = Align::Center;
    job.sections.iter_mut().for_each(|section| section.format.line_height = Some(leading));
    let galley = ui.painter().layout_job(job);
    ui.painter().galley(face.center() - vec2(0.0, galley.size().y / 2.0), galley, ink);
}

/// The face and the ink.
fn colours(key: Key) -> (Color32, Color32) {
    match key {
        Key::Reset => (Color32::from_rgb(206, 58, 48), Color32::WHITE),
        Key::PowerUp | Key::Mode(_) => (Color32::from_rgb(52, 106, 176), Color32::WHITE),
        Key::Jog(..) | Key::JogLock | Key::Set | Key::Enter => {
            (Color32::from_rgb(238, 240, 242), INK)
        }
        Key::Nudge(Override::Spindle, _) | Key::Percent(Override::Spindle, _) => {
            (DARK.lerp_to_gamma(INK, 0.2), Color32::WHITE)
        }
        Key::Nudge(..) | Key::Percent(..) | Key::WheelFeeds | Key::OtherAxis | Key::Spindle(_) => {
            (DARK, Color32::WHITE)
        }
        _ => (PALE, INK),
    }
}

fn legend(cap: &Cap, pendant: &Pendant, machine: Machine) -> String {
    match cap.key {
        Key::Jog(slot, plus) => pendant
            .axis_of(slot, machine)
            .map_or(String::new(), |axis| format!("{}{axis}", if plus { '+' } else { '−' })),
        Key::Increment(increment) => {
            let (step, rate) = jog_sizes(machine.units(), increment);
            let short = |value: f64| format!("{value:.4}").trim_matches('0').to_owned();
            format!("{}\n{}", short(step), short(rate))
        }
        _ => cap.legend.to_owned(),
    }
}
