//! Rotary axes: brakes, unwinding, and the modes that map slides onto them.

use std::f64::consts::PI;

use glam::DVec3;

use super::Interpreter;
use super::words::{AXES, Words};
use crate::dialect::{Cause, LengthMode};
use crate::fault::{Fault, Outcome};
use crate::path::{Mapping, Stroke};
use crate::settings::Key;
use crate::{ActionKind, Axis, Device};

pub(super) const ROTARIES: [Axis; 3] = [Axis::A, Axis::B, Axis::C];

/// A smaller cylinder would turn a short move into thousands of turns.
const LEAST_DIAMETER_MM: f64 = 0.01;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Brake {
    #[default]
    Released,
    Clamped,
    /// Let go by the control for a move, to be clamped again when the axis rests.
    Lifted,
}

fn index(rotary: Axis) -> usize {
    rotary as usize - Axis::A as usize
}

impl Interpreter {
    fn setting_diameter_mm(&self, rotary: Axis) -> f64 {
        self.settings.number(if rotary == Axis::A {
            Key::FourthDiameter
        } else {
            Key::FifthDiameter
        })
    }

    /// Sets what a degree counts for in a feed.
    pub(super) fn weigh_degrees(&mut self) {
        self.toolpath.output.mm_per_degree =
            ROTARIES.map(|axis| match self.setting_diameter_mm(axis) {
                diameter_mm if self.dialect.motion.rotary_feed_by_diameter && diameter_mm > 0.0 => {
                    diameter_mm * PI / 360.0
                }
                _ => self.state.units.to_mm(1.0),
            });
    }

    pub(super) fn set_brake(&mut self, axis: Axis, on: bool) -> Outcome {
        // Posts emit these for a rotary that may be off the machine, and the relay clicks harmlessly.
        if !axis.is_rotary() || !self.config.axes.contains(&axis) {
            return Ok(());
        }
        let before = std::mem::replace(
            &mut self.state.machinery.brakes[index(axis)],
            if on { Brake::Clamped } else { Brake::Released },
        );
        if (before == Brake::Clamped) == on {
            Ok(())
        } else {
            self.emit(ActionKind::Device(Device::Brake { axis, on }))
        }
    }

    /// Lets a brake go for a move of its axis, and clamps it again before the first move without.
    pub(super) fn work_brakes(&mut self, stroke: &Stroke) -> Outcome {
        for axis in ROTARIES {
            let is_wrapped = matches!(self.toolpath.output.mapping, Mapping::Cylinder { rotary, .. } if rotary == axis);
            let turns = is_wrapped || stroke.to[axis] != stroke.from[axis];
            match (self.state.machinery.brakes[index(axis)], turns) {
                (Brake::Clamped, true) if self.dialect.machine.automatic_brakes => {
                    self.set_brake(axis, false)?;
                    self.state.machinery.brakes[index(axis)] = Brake::Lifted;
                }
                (Brake::Clamped, true) => self
                    .doubt(&format!("{axis} moves with its brake on"), "release the brake first"),
                (Brake::Lifted, false) => self.set_brake(axis, true)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Renumbers a rotary by whole turns so that home is within half a turn. Nothing moves.
    pub(super) fn drop_turns(&mut self, axis: Axis, home: f64) {
        let whole = ((self.toolpath.output.machine()[axis] - home) / 360.0).round() * 360.0;
        self.state.position[axis] -= whole;
        self.toolpath.output.flat[axis] -= whole;
    }

    /// Changes the mapping with the machine standing still. Nothing may be held in the toolpath.
    pub(crate) fn set_mapping(&mut self, mut mapping: Mapping) {
        let output = &mut self.toolpath.output;
        if matches!((&output.mapping, &mapping), (Mapping::None, Mapping::None)) {
            return;
        }
        let machine = output.machine();
        if let Mapping::Cylinder { slide, slide_at_mm, .. } = &mut mapping {
            *slide_at_mm = machine[*slide];
        }
        output.flat = mapping.flat(machine);
        output.mapping = mapping;
        self.state.position = output.flat;
    }

    pub(crate) fn is_wrapped(&self) -> bool {
        matches!(self.toolpath.output.mapping, Mapping::Cylinder { .. })
    }

    /// G107. The numbers on its axis words mean nothing.
    pub(super) fn map_cylinder(&mut self, words: &Words) -> Outcome {
        words.pass_over(AXES);
        let named = |axes: [Axis; 3]| axes.into_iter().find(|&axis| words.has_axis(axis));
        let slide = named([Axis::X, Axis::Y, Axis::Z]);
        let diameter_mm = words.mm(b'Q').or(words.mm(b'R').map(|radius| 2.0 * radius));
        let Some(rotary) = named(ROTARIES) else {
            if slide.is_some() || diameter_mm.is_some() {
                return Err(Cause::BadMapping
                    .because("G107 needs the rotary axis to wrap onto")
                    .hint("add A0; a bare G107 cancels"));
            }
            return self.wrap(None);
        };
        let kept = &mut self.state.machinery.cylinder_diameters_mm[index(rotary)];
        *kept = diameter_mm.unwrap_or(*kept);
        let diameter_mm =
            Some(*kept).filter(|&kept| kept != 0.0).unwrap_or(self.setting_diameter_mm(rotary));
        if diameter_mm < LEAST_DIAMETER_MM {
            return Err(Cause::BadMapping
                .because("G107 needs a cylinder of some size")
                .hint("give its diameter in Q or its radius in R"));
        }
        slide.map_or(Ok(()), |slide| self.wrap(Some((slide, rotary, 360.0 / (PI * diameter_mm)))))
    }

    /// Wraps a slide onto a rotary at so many degrees a millimetre, or ends the wrapping.
    pub(crate) fn wrap(&mut self, onto: Option<(Axis, Axis, f64)>) -> Outcome {
        if self.state.length.mode == LengthMode::ToolCenter {
            return onto.map_or(Ok(()), |_| {
                Err(Cause::BadMapping.because("G107 cannot be used under G234"))
            });
        }
        self.let_go()?;
        self.set_mapping(onto.map_or(Mapping::None, |(slide, rotary, degrees_per_mm)| {
            // A tool that moves one way along the slide is a surface that moves the other way under it.
            let direction = self
                .config
                .rotaries
                .iter()
                .find(|own| own.axis == rotary)
                .map_or(DVec3::X, |own| own.direction);
            let sign = if direction.cross(DVec3::Z)[slide as usize] > 0.5 { -1.0 } else { 1.0 };
            Mapping::Cylinder {
                slide,
                slide_at_mm: 0.0,
                rotary,
                degrees_per_mm: sign * degrees_per_mm,
            }
        }));
        Ok(())
    }

    fn need_rotaries(&self, code: &str) -> Outcome {
        if self.config.rotaries.is_empty() {
            return Err(Cause::NoOption
                .because(format!("{code} needs a machine with rotary axes"))
                .hint("choose a trunnion machine"));
        }
        Ok(())
    }

    fn both_modes() -> Fault {
        Cause::Repeated
            .because("G234 and G254 cannot be on together")
            .hint("cancel one with G49 or G255")
    }

    /// G254 and G255.
    pub(super) fn set_dynamic_offset(&mut self, on: bool) -> Outcome {
        if on {
            self.need_rotaries("G254")?;
        }
        if on && self.state.length.mode == LengthMode::ToolCenter {
            return Err(Self::both_modes());
        }
        self.state.frame.is_dynamic = on;
        Ok(())
    }

    /// Starts or ends G234, as the length mode now says.
    pub(super) fn follow_tool_center(&mut self) -> Outcome {
        self.let_go()?;
        if self.state.length.mode != LengthMode::ToolCenter {
            self.set_mapping(Mapping::None);
            return Ok(());
        }
        self.need_rotaries("G234")?;
        if self.state.frame.is_dynamic {
            return Err(Self::both_modes());
        }
        self.refresh_offsets();
        let frame = self.state.frame;
        let tool_length_mm = frame.length_mm + self.config.length_datum_mm;
        self.set_mapping(Mapping::ToolCenter {
            table: self.table.clone(),
            zero: frame.offset,
            tool_length_mm,
        });
        (self.state.length.applied_mm, self.state.length.is_pending) = (frame.length_mm, false);
        Ok(())
    }
}
