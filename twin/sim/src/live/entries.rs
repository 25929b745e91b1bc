//! Numbers that the operator stores in the control.

use twin_interp::{Axis, Memory, ToolNumber, ToolOffset, WorkOffset};

use super::command::Cell;
use super::control::{Control, Flow};
use super::keys::Refused;
use super::wires::ControlEnds;

/// No offset on a mill comes near this.
const MOST_MM: f64 = 100_000.0;
const MOST_OFFSET_NUMBER: u32 = 999;

impl Control {
    pub fn measure_tool(&mut self, tool: ToolNumber, ends: &ControlEnds) -> Result<(), Refused> {
        self.homed()?;
        self.enter(&Cell::Length(tool.0), self.standing.joints[Axis::Z], false, ends)
    }

    pub fn set_part_zero(
        &mut self,
        offset: String,
        axis: Axis,
        ends: &ControlEnds,
    ) -> Result<(), Refused> {
        self.homed()?;
        self.enter(&Cell::Work(offset, axis), self.standing.joints[axis], false, ends)
    }

    pub fn enter(
        &mut self,
        cell: &Cell,
        value: f64,
        add: bool,
        ends: &ControlEnds,
    ) -> Result<(), Refused> {
        if self.flow == Flow::Hand {
            return Err("Wait for the axes to stop.".into());
        }
        if !value.is_finite() || (value.abs() > MOST_MM && !matches!(cell, Cell::Variable(_))) {
            return Err("That number is out of range.".into());
        }
        let control = self.job.config.control;
        let new = |old: f64| if add { old + value } else { value };
        let mut memory = self.program.interpreter.memory().clone();
        match *cell {
            Cell::Work(ref name, axis) => {
                let offset = name.parse::<WorkOffset>().ok().and_then(|offset| offset.on(control));
                let offset =
                    offset.ok_or_else(|| format!("This control has no work offset {name}."))?;
                let zero = memory.work_offset(offset);
                memory.set_work_offset(offset, zero.with(axis, new(zero[axis])));
            }
            Cell::Length(number) => change_row(&mut memory, number, |row| &mut row.length_mm, new)?,
            Cell::LengthWear(number) => {
                change_row(&mut memory, number, |row| &mut row.length_wear_mm, new)?
            }
            Cell::Diameter(number) => {
                change_row(&mut memory, number, |row| &mut row.diameter_mm, new)?
            }
            Cell::DiameterWear(number) => {
                change_row(&mut memory, number, |row| &mut row.diameter_wear_mm, new)?
            }
            Cell::Variable(number) if control.has_variable(number) => {
                memory.set_variable(number, Some(new(memory.variable(number).unwrap_or(0.0))));
            }
            Cell::Variable(number) => {
                return Err(format!("This control has no variable {number} to set."));
            }
        }
        self.program.interpreter.edit_memory(|kept| *kept = memory);
        if self.idle().is_ok() {
            self.tell_readout(ends);
        }
        Ok(())
    }

    pub fn change_setting(&mut self, name: &str, value: &str) -> Result<(), Refused> {
        self.idle()?;
        self.program.interpreter.set_setting(name, value).map_err(|error| error.to_string())
    }
}

fn change_row(
    memory: &mut Memory,
    number: u32,
    column: fn(&mut ToolOffset) -> &mut f64,
    new: impl Fn(f64) -> f64,
) -> Result<(), Refused> {
    if !(1..=MOST_OFFSET_NUMBER).contains(&number) {
        return Err(format!("There is no tool offset {number}."));
    }
    let mut row = memory.tool_offset(number);
    *column(&mut row) = new(*column(&mut row));
    memory.set_tool_offset(number, row);
    Ok(())
}
