//! What the operator has put into the control by hand. It outlives a reload, and the background
//! check runs with it, as the machine will.

use twin_interp::{Memory, ToolOffset};
use twin_scenes::Job;
use twin_sim::{Cell, Command, Panel};

/// Offsets, variables and settings entered at the pendant.
#[derive(Clone, Default)]
pub(crate) struct Entries {
    cells: Vec<(Cell, f64)>,
    settings: Vec<(String, String)>,
    /// Commands whose result the control has yet to show.
    awaited: Vec<Command>,
}

impl Entries {
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.settings.is_empty()
    }

    pub fn expect(&mut self, command: &Command) {
        if cell_of(command).is_some() || matches!(command, Command::Setting { .. }) {
            self.awaited.push(command.clone());
        }
    }

    /// Reads the awaited entries off a panel that has taken them. True if there were any.
    pub fn collect(&mut self, panel: &Panel) -> bool {
        let any = !self.awaited.is_empty();
        for command in self.awaited.drain(..) {
            if let Some(cell) = cell_of(&command) {
                self.cells.retain(|(known, _)| *known != cell);
                self.cells.extend(read_cell(&panel.memory, &cell).map(|value| (cell, value)));
            } else if let Command::Setting { name, value } = command {
                self.settings.push((name, value));
            }
        }
        any
    }

    pub fn apply(&self, job: &mut Job) {
        for (cell, value) in &self.cells {
            write_cell(&mut job.memory, cell, *value);
        }
        for (name, value) in &self.settings {
            // The control refused the same value when it was typed, or this one lacks the setting.
            _ = job.config.settings.set(job.config.control, name, value);
        }
    }
}

fn cell_of(command: &Command) -> Option<Cell> {
    match command {
        Command::Enter { cell, .. } => Some(cell.clone()),
        Command::ToolOffsetMeasure(tool) => Some(Cell::Length(tool.0)),
        Command::PartZeroSet { offset, axis } => Some(Cell::Work(offset.clone(), *axis)),
        _ => None,
    }
}

/// The number in a cell, in millimetres on lengths. None for a null variable.
pub(crate) fn read_cell(memory: &Memory, cell: &Cell) -> Option<f64> {
    match cell {
        Cell::Work(name, axis) => Some(memory.work_offset(name.parse().ok()?)[*axis]),
        Cell::Variable(number) => memory.variable(*number),
        _ => tool_column(cell).map(|(row, column)| *column(&mut memory.tool_offset(row))),
    }
}

fn write_cell(memory: &mut Memory, cell: &Cell, value: f64) {
    if let Some((row, column)) = tool_column(cell) {
        let mut offset = memory.tool_offset(row);
        *column(&mut offset) = value;
        memory.set_tool_offset(row, offset);
    } else if let Cell::Variable(number) = cell {
        memory.set_variable(*number, Some(value));
    } else if let Cell::Work(name, axis) = cell
        && let Ok(offset) = name.parse()
    {
        memory.set_work_offset(offset, memory.work_offset(offset).with(*axis, value));
    }
}

type Column = fn(&mut ToolOffset) -> &mut f64;

/// The row and the column of a cell of the tool offset page.
pub(crate) fn tool_column(cell: &Cell) -> Option<(u32, Column)> {
    Some(match *cell {
        Cell::Length(row) => (row, |offset| &mut offset.length_mm),
        Cell::LengthWear(row) => (row, |offset| &mut offset.length_wear_mm),
        Cell::Diameter(row) => (row, |offset| &mut offset.diameter_mm),
        Cell::DiameterWear(row) => (row, |offset| &mut offset.diameter_wear_mm),
        _ => return None,
    })
}
