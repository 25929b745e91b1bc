//! Speeds, feeds and tap drills.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, DragValue, Grid, RichText, Ui};
use twin_interp::Units;
use twin_sim::training::calculator;

use crate::layout::{Desk, Place};
use crate::session::Session;
use crate::theme;

#[derive(Resource, Default)]
pub(crate) struct Calculator {
    pub is_open: bool,
    figures: Option<Figures>,
}

/// What has been typed, in `units`.
struct Figures {
    units: Units,
    diameter: f64,
    surface_speed: f64,
    teeth: f64,
    chip_load: f64,
    major_diameter: f64,
    /// Threads to the inch, or the pitch in millimetres.
    thread: f64,
    percent: f64,
    tap_rpm: f64,
}

impl Figures {
    /// A carbide end mill in aluminium, and a common tap.
    fn new(units: Units) -> Figures {
        let [diameter, surface_speed, chip_load, major_diameter, thread] = if units == Units::Inch {
            [0.5, 600.0, 0.003, 0.25, 20.0]
        } else {
            [12.0, 180.0, 0.08, 6.0, 1.0]
        };
        Figures {
            units,
            diameter,
            surface_speed,
            teeth: 3.0,
            chip_load,
            major_diameter,
            thread,
            percent: 75.0,
            tap_rpm: 500.0,
        }
    }

    fn pitch(&self) -> f64 {
        if self.units == Units::Inch { self.thread.recip() } else { self.thread }
    }

    fn show(&mut self, ui: &mut Ui) {
        let (unit, is_inch) = (self.units.symbol(), self.units == Units::Inch);
        let per_minute = format!("{unit}/min");
        theme::section(ui, "Milling and drilling");
        Grid::new("milling").min_col_width(88.0).show(ui, |ui| {
            given(ui, "Diameter", &mut self.diameter, unit);
            given(
                ui,
                "Surface speed",
                &mut self.surface_speed,
                if is_inch { "ft/min" } else { "m/min" },
            );
            given(ui, "Teeth", &mut self.teeth, "");
            given(ui, "Chip load", &mut self.chip_load, unit);
            self.teeth = self.teeth.round();
            let rpm = calculator::rpm(self.surface_speed, self.diameter, self.units);
            found(ui, "Speed", rpm, 0, "rpm");
            found(
                ui,
                "Feed",
                rpm.and_then(|rpm| calculator::feed(self.chip_load, self.teeth as u32, rpm)),
                1,
                &per_minute,
            );
        });
        theme::section(ui, "Tapping");
        Grid::new("tapping").min_col_width(88.0).show(ui, |ui| {
            given(ui, "Diameter", &mut self.major_diameter, unit);
            given(
                ui,
                if is_inch { "Threads" } else { "Pitch" },
                &mut self.thread,
                if is_inch { "per in" } else { unit },
            );
            given(ui, "Full thread", &mut self.percent, "%");
            given(ui, "Speed", &mut self.tap_rpm, "rpm");
            found(ui, "Feed", calculator::tapping_feed(self.pitch(), self.tap_rpm), 3, &per_minute);
            found(
                ui,
                "Tap drill",
                calculator::tap_drill(self.major_diameter, self.pitch(), self.percent),
                self.units.decimals(),
                unit,
            );
        });
    }
}

fn given(ui: &mut Ui, label: &str, value: &mut f64, unit: &str) {
    let speed = (*value / 100.0).max(1e-5);
    ui.label(label);
    ui.add(
        DragValue::new(value)
            .speed(speed)
            .range(0.0..=1e6)
            .custom_formatter(|value, _| ((value * 1e4).round() / 1e4).to_string()),
    );
    ui.weak(unit);
    ui.end_row();
}

fn found(ui: &mut Ui, label: &str, value: Option<f64>, decimals: usize, unit: &str) {
    ui.label(label);
    let text = value.map_or("none".to_owned(), |value| format!("{value:.decimals$}"));
    ui.label(RichText::new(text).font(theme::digits(14.0)).color(theme::GREEN));
    ui.weak(unit);
    ui.end_row();
}

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Calculator>()
        .add_systems(EguiPrimaryContextPass, show.in_set(Place::Dialogs));
}

fn show(mut desk: Desk, mut calculator: ResMut<Calculator>, session: Res<Session>) {
    let (Calculator { is_open, figures }, units) = (&mut *calculator, session.job().units);
    figures.take_if(|figures| figures.units != units);
    let window = egui::Window::new("Calculator").open(is_open).resizable(false).collapsible(false);
    window
        .default_pos([340.0, 80.0])
        .default_width(250.0)
        .show(&desk.context(), |ui| figures.get_or_insert_with(|| Figures::new(units)).show(ui));
}
