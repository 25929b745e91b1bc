//! `twin machines`: the catalog, or one machine's file.

use clap::Args;
use serde_json::{Map, json};
use twin_machines::{Machine, MachineError};

use crate::args::Format;
use crate::failure::{Exit, Failure};
use crate::format::{self, json};
use crate::output;

#[derive(Args)]
pub struct Arguments {
    /// The machine whose file to print
    id: Option<String>,
    /// How to print the list
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let failure = |error: MachineError| Failure::new(&error.message, &error.hint);
    let machines = match &arguments.id {
        Some(id) => vec![Machine::from_catalog(id).map_err(failure)?],
        None => twin_machines::catalog()
            .map(Machine::from_catalog)
            .collect::<Result<_, _>>()
            .map_err(failure)?,
    };
    output::print(&match arguments.format {
        Format::Json => machines.iter().map(object).collect(),
        Format::Text if arguments.id.is_some() => machines.iter().map(Machine::ron).collect(),
        Format::Text => format::table(
            &["Id", "Machine", "Control", "Travel", "Top rpm", "Pockets"],
            machines.iter().map(row),
            4,
        ),
    })?;
    Ok(Exit::Pass)
}

fn object(machine: &Machine) -> String {
    let travel = machine.axes.iter().map(|(&axis, limits)| {
        (
            json::key(axis),
            json!(limits.travel.map(|end| json::figure(machine.units.of_axis(axis, end)))),
        )
    });
    let object = json!({
        "id": machine.id,
        "name": machine.name,
        "control": machine.control.id(),
        "units": json::units(machine.units),
        "travel": travel.collect::<Map<_, _>>(),
        "max_rpm": machine.spindle.rpm[1],
        "pockets": machine.changer.pockets,
    });
    format!("{object}\n")
}

fn row(machine: &Machine) -> Vec<String> {
    let travel = machine.axes.iter().map(|(&axis, limits)| match axis.is_rotary() {
        true => axis.to_string(),
        false => format!(
            "{axis}{}",
            json::rounded(machine.units.of_mm(limits.travel[1] - limits.travel[0]), 2)
        ),
    });
    vec![
        machine.id.clone(),
        machine.name.clone(),
        machine.control.name().to_owned(),
        format!("{} ({})", travel.collect::<Vec<_>>().join(" "), machine.units.symbol()),
        machine.spindle.rpm[1].to_string(),
        machine.changer.pockets.to_string(),
    ]
}
