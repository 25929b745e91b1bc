//! What a setter has to hand: an edge finder, a feeler and calipers.

use bevy_egui::egui::{Color32, ComboBox, DragValue, Rect, RichText, Sense, Ui, vec2};
use twin_interp::{Axis, Units};
use twin_sim::training::{EdgeFinder, Feature, Feel, Feeler, Jaws};

use super::Class;
use super::runner::Order;
use crate::theme;

const JAWS: [(&str, Jaws); 6] = [
    ("Over X", Jaws::Outside(Axis::X)),
    ("Over Y", Jaws::Outside(Axis::Y)),
    ("Over Z", Jaws::Outside(Axis::Z)),
    ("Inside X", Jaws::Inside(Axis::X)),
    ("Inside Y", Jaws::Inside(Axis::Y)),
    ("Depth", Jaws::Depth),
];

/// What the student holds.
#[derive(Default)]
pub(super) struct Kit {
    has_gauge_block: bool,
    feature: Option<Feature>,
}

pub(super) fn show(ui: &mut Ui, class: &mut Class, units: Units) {
    let bulletin = class.runner.bulletin();
    ui.columns(3, |columns| {
        for (ui, title) in columns.iter_mut().zip(["Edge finder", "Under the tool", "Calipers"]) {
            ui.label(
                RichText::new(title.to_uppercase()).font(theme::bold(10.5)).color(theme::FAINT),
            );
        }
        edge_finder(&mut columns[0], bulletin.edge_finder);
        feeler(&mut columns[1], class, units, bulletin.feel);
        calipers(&mut columns[2], class, units, bulletin.calipers_mm);
    });
}

fn reading(ui: &mut Ui, text: &str, colour: Color32) {
    ui.label(RichText::new(text).font(theme::bold(14.0)).color(colour));
}

fn edge_finder(ui: &mut Ui, state: Option<EdgeFinder>) {
    // With the places to which its tip is thrown.
    let (text, colour, tips): (_, _, &[f32]) = match state {
        None => ("Not loaded", theme::FAINT, &[0.0]),
        Some(EdgeFinder::Still) => ("Not turning", theme::FAINT, &[2.0]),
        Some(EdgeFinder::Wobbles) => ("Wobbles", theme::TEXT, &[-4.0, 4.0]),
        Some(EdgeFinder::RunsTrue) => ("Runs true", theme::AMBER, &[0.0]),
        Some(EdgeFinder::Kicked) => ("Kicked", theme::GREEN, &[7.0]),
    };
    ui.horizontal(|ui| {
        let rect = ui.allocate_exact_size(vec2(34.0, 44.0), Sense::hover()).0;
        let piece = |across: f32, top: f32, size| {
            Rect::from_center_size(rect.center_top() + vec2(across, top), size)
        };
        let steel = if state.is_some() { theme::TEXT } else { theme::RAISED };
        ui.painter().rect_filled(piece(0.0, 13.0, vec2(16.0, 26.0)), 1.0, steel);
        for &tip in tips {
            let colour = if state.is_some() {
                colour.gamma_multiply(1.0 / tips.len() as f32)
            } else {
                steel
            };
            ui.painter().rect_filled(piece(tip, 31.0, vec2(16.0, 8.0)), 1.0, colour);
            ui.painter().rect_filled(piece(tip, 39.5, vec2(7.0, 9.0)), 1.0, colour);
        }
        reading(ui, text, colour);
    });
}

fn feeler(ui: &mut Ui, class: &mut Class, units: Units, feel: Option<Feel>) {
    let feelers = [("Paper", Feeler::Paper), ("Gauge block", Feeler::GaugeBlock)];
    let name = |(name, feeler): (&str, Feeler)| {
        format!("{name}, {:.3} {}", units.of_mm(feeler.thickness_mm(units)), units.symbol())
    };
    let held = feelers[usize::from(class.kit.has_gauge_block)];
    ComboBox::from_id_salt("feeler")
        .selected_text(name(held))
        .width(ui.available_width())
        .truncate()
        .show_ui(ui, |ui| {
            for feeler in feelers {
                if ui.selectable_label(feeler == held, name(feeler)).clicked() {
                    class.kit.has_gauge_block = feeler.1 == Feeler::GaugeBlock;
                    class.runner.order(Order::Hold(feeler.1));
                }
            }
        });
    let (text, colour) = match feel {
        None => ("No work below", theme::FAINT),
        Some(Feel::Unsafe) => ("Stop the spindle", theme::ORANGE),
        Some(Feel::Loose) => ("Slides freely", theme::TEXT),
        Some(Feel::Drags) => ("Drags", theme::GREEN),
        Some(Feel::Pinched) => ("Will not pass", theme::RED),
    };
    reading(ui, text, colour);
}

fn calipers(ui: &mut Ui, class: &mut Class, units: Units, size_mm: Option<f64>) {
    let (before, held) = (class.kit.feature.clone(), &mut class.kit.feature);
    let shown = held.as_ref().map_or("Choose what to measure", |feature| &feature.name).to_owned();
    let own = JAWS.map(|(name, jaws)| {
        Feature::new(name, jaws, before.as_ref().map_or([0.0; 3], |feature| feature.at))
    });
    ComboBox::from_id_salt("feature")
        .selected_text(&shown)
        .width(ui.available_width())
        .truncate()
        .show_ui(ui, |ui| {
            for feature in class.lesson.features.iter().chain(&own) {
                if ui.selectable_label(feature.name == shown, &feature.name).clicked() {
                    *held = Some(feature.clone());
                }
            }
        });
    let Some(feature) = held else { return };
    if own.iter().any(|own| own.name == feature.name) {
        ui.horizontal(|ui| {
            for at in &mut feature.at {
                ui.add(DragValue::new(at).speed(0.01).range(-1e4..=1e4))
                    .on_hover_text("X, Y and Z of the jaws, from part zero");
            }
        });
    }
    if before.is_none_or(|before| before.name != feature.name || before.at != feature.at) {
        class.runner.order(Order::Measure(feature.clone()));
    }
    match size_mm {
        Some(mm) => reading(ui, &units.length_text(mm), theme::GREEN),
        None => reading(ui, "Nothing there", theme::FAINT),
    }
}
