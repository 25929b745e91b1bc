//! The forms for the machine and the part zeros.

use bevy_egui::egui::Ui;
use twin_interp::{Control, WorkOffset};
use twin_machines::Machine;
use twin_scenes::{Job, Rotary, Scene, Side, ToolLengths, Zero};

use super::changes::Import;
use super::fields::{Fields, choose, row};
use crate::theme;

pub(super) fn show(
    ui: &mut Ui,
    fields: Fields,
    scene: &mut Scene,
    job: &Job,
    wants: &mut Option<Import>,
) {
    theme::section(ui, "Machine");
    let choices = twin_machines::catalog().map(|id| (id, Some(id))).chain([("From a file…", None)]);
    match choose(ui, "Model", scene.machine.as_deref().unwrap_or_default(), choices) {
        Some(Some(id)) => fit(scene, id, job.config.control),
        Some(None) => *wants = Some(Import::Machine),
        None => {}
    }
    let changers = ["umbrella-10", "umbrella-20", "side-mount-24", "side-mount-40", "manual"];
    let choices = [("Its own", None)].into_iter().chain(changers.map(|name| (name, Some(name))));
    if let Some(changer) =
        choose(ui, "Changer", scene.changer.as_deref().unwrap_or("Its own"), choices)
    {
        scene.changer = changer.map(str::to_owned);
    }
    let choices = [("None", None)]
        .into_iter()
        .chain(twin_machines::rotary_models().map(|name| (name, Some(name))));
    if let Some(model) =
        choose(ui, "Rotary", scene.rotary.as_ref().map_or("None", |rotary| &rotary.model), choices)
    {
        let at = scene.rotary.as_ref().map_or([fields.about(8.0), 0.0, 0.0], |rotary| rotary.at);
        scene.rotary = model.map(|model| Rotary::new(model, at));
    }
    if let Some(rotary) = &mut scene.rotary {
        fields.lengths(ui, "Rotary at", &mut rotary.at);
    }
    let design = scene.design.as_ref().map_or("None", |design| &design.path);
    match choose(ui, "Design", design, [("None", false), ("From a file…", true)]) {
        Some(true) => *wants = Some(Import::Design),
        Some(false) => scene.design = None,
        None => {}
    }
}

/// Puts the job on another machine, leaving behind what only the old one has.
fn fit(scene: &mut Scene, id: &str, old: Control) {
    (scene.machine, scene.changer) = (Some(id.to_owned()), None);
    let Ok(machine) = Machine::from_catalog(id) else { return };
    let is_fitted =
        |axis: &String, _: &mut f64| machine.axes.keys().any(|fitted| fitted.to_string() == *axis);
    scene.setup_position.retain(is_fitted);
    scene.start_position.retain(is_fitted);
    if machine.control != old {
        scene.settings.clear();
        let renamed = |(name, zero): (String, Zero)| {
            Some((name.parse::<WorkOffset>().ok()?.on(machine.control)?.to_string(), zero))
        };
        scene.work_offsets =
            std::mem::take(&mut scene.work_offsets).into_iter().filter_map(renamed).collect();
    }
}

pub(super) fn zeros(ui: &mut Ui, fields: Fields, scene: &mut Scene, job: &Job) {
    theme::section(ui, "Part zeros");
    let corner =
        Zero::Stock { x: Side::Min, y: Side::Max, z: Side::Max, name: None, shift: [0.0; 3] };
    scene.work_offsets.retain(|name, zero| {
        let typed = Zero::Machine { x: 0.0, y: 0.0, z: 0.0, a: 0.0, b: 0.0 };
        let kinds = [
            ("On the stock", corner.clone()),
            ("On the table", Zero::Table(0.0, 0.0, 0.0)),
            ("As on the control", typed),
        ];
        let is_kind =
            |kind: &&(&str, Zero)| std::mem::discriminant(&kind.1) == std::mem::discriminant(zero);
        let shown = kinds.iter().find(is_kind).map_or("", |kind| kind.0);
        let choices =
            kinds.into_iter().map(|(name, kind)| (name, Some(kind))).chain([("Remove", None)]);
        match choose(ui, name, shown, choices) {
            Some(None) => return false,
            Some(Some(kind)) => *zero = kind,
            None => {}
        }
        ui.push_id(name, |ui| place(ui, fields, zero));
        true
    });
    let listed = |offset: &WorkOffset| {
        scene.work_offsets.keys().any(|name| name.parse().ok() == Some(*offset))
    };
    if let Some(next) = WorkOffset::all(job.config.control).find(|offset| !listed(offset))
        && ui.button(format!("+ Add {next}")).clicked()
    {
        scene.work_offsets.insert(next.to_string(), corner);
    }
    let ways = [
        ("Touched off on the part", ToolLengths::TouchOff),
        ("From the gauge line", ToolLengths::Gauge),
    ];
    let shown = ways
        .iter()
        .find(|way| way.1 == scene.tool_lengths.unwrap_or_default())
        .map_or("From one tool", |way| way.0);
    scene.tool_lengths = choose(ui, "Lengths", shown, ways).or(scene.tool_lengths);
}

fn place(ui: &mut Ui, fields: Fields, zero: &mut Zero) {
    match zero {
        Zero::Stock { x, y, z, shift, .. } => {
            let rows = [
                ("X", x, ["Left", "Middle", "Right"]),
                ("Y", y, ["Front", "Middle", "Back"]),
                ("Z", z, ["Bottom", "Middle", "Top"]),
            ];
            for (axis, side, names) in rows {
                row(ui, axis, |ui| {
                    for (value, name) in [Side::Min, Side::Mid, Side::Max].into_iter().zip(names) {
                        ui.selectable_value(side, value, name);
                    }
                });
            }
            fields.lengths(ui, "Shift", shift);
        }
        Zero::Table(x, y, z) | Zero::Machine { x, y, z, .. } => {
            fields.lengths(ui, "X, Y, Z", [x, y, z])
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_demo_moves_to_a_fadal_with_its_zero_renamed() {
        let job = twin_scenes::Request::demo().load().unwrap();
        let mut scene = job.scene.clone();
        fit(&mut scene, "fadal-vmc-4020", Control::Haas);
        assert_eq!(scene.work_offsets.keys().collect::<Vec<_>>(), ["E1"]);
        assert_eq!(job.with_scene(scene).unwrap().config.control, Control::Fadal);
    }
}
