//! What a step asks to be true of the machine.

use std::collections::BTreeMap;

use serde::Deserialize;
use twin_interp::{Axis, Direction, WorkOffset};

use super::Lesson;
use crate::LoadError;

/// A claim about the machine's real state. How it came to be true does not matter.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Goal {
    /// The servos are on, with no alarm.
    Ready,
    /// Every axis has been homed since power-on.
    Homed,
    /// These axes are at these machine positions.
    Machine {
        /// By axis.
        at: BTreeMap<Axis, f64>,
        /// The tolerance.
        within: f64,
    },
    /// The tool's real tip is here, from the true part zero.
    Tip {
        /// By axis: X, Y or Z.
        at: BTreeMap<Axis, f64>,
        /// The tolerance.
        within: f64,
    },
    /// This tool is in the spindle.
    InSpindle(u32),
    /// The spindle turns this way, or is off.
    Spindle(Direction),
    /// This G code is in force.
    Modal(String),
    /// The control is in MDI.
    InMdi,
    /// Single block is on.
    SingleBlock,
    /// The rapid override is no more than this percentage.
    RapidsAtMost(u16),
    /// A work offset is true on these axes.
    WorkOffset {
        /// As programs name it.
        name: String,
        /// X, Y or both.
        axes: Vec<Axis>,
        /// The tolerance.
        within: f64,
    },
    /// Z0 puts this tool's tip on part zero, however that is shared between the offsets.
    Length {
        /// Its number.
        tool: u32,
        /// The tolerance.
        within: f64,
    },
    /// The program has run to its end during this step.
    Ended,
    /// Its last run took less than this many seconds.
    FasterThan(f64),
    /// Its last run had no finding of this kind, such as `no_decimal_point`.
    Without(String),
    /// The stock matches the scene's design, or else the part that the answer cuts.
    Part {
        /// The tolerance.
        within: f64,
    },
    /// One of the lesson's features has this size.
    Size {
        /// Its name.
        feature: String,
        /// As drawn.
        size: f64,
        /// The tolerance.
        within: f64,
    },
}

impl Goal {
    pub(super) fn check(&self, lesson: &Lesson) -> Result<(), LoadError> {
        match self {
            Self::Size { feature, .. }
                if lesson.features.iter().all(|known| known.name != *feature) =>
            {
                Err(LoadError::unknown(
                    "feature",
                    feature,
                    lesson.features.iter().map(|known| &known.name),
                )
                .under("Size"))
            }
            Self::WorkOffset { name, .. } if name.parse::<WorkOffset>().is_err() => {
                Err(LoadError::new(format!("`{name}` is not a work offset")).under("WorkOffset"))
            }
            Self::Tip { at, .. } if at.keys().any(|&axis| axis > Axis::Z) => {
                Err(LoadError::new("a tip has only X, Y and Z").under("Tip"))
            }
            Self::Machine { within, .. }
            | Self::Tip { within, .. }
            | Self::WorkOffset { within, .. }
            | Self::Length { within, .. }
            | Self::Part { within }
            | Self::Size { within, .. }
                if !(1e-6..1e5).contains(within) =>
            {
                Err(LoadError::new("`within` must be more than zero").under("within"))
            }
            _ => Ok(()),
        }
    }
}

/// Something on the part that calipers can measure.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Feature {
    /// What the drawing calls it.
    pub name: String,
    /// Which jaws measure it.
    pub jaws: Jaws,
    /// A point of the line that is measured, from the true part zero.
    pub at: [f64; 3],
}

impl Feature {
    /// A measurement of one's own.
    pub fn new(name: &str, jaws: Jaws, at: [f64; 3]) -> Feature {
        Feature { name: name.to_owned(), jaws, at }
    }

    pub(super) fn check(&self) -> Result<(), LoadError> {
        let is_linear =
            !matches!(self.jaws, Jaws::Outside(axis) | Jaws::Inside(axis) if axis > Axis::Z);
        if is_linear && self.at.iter().all(|value| value.abs() < 1e5) {
            return Ok(());
        }
        Err(LoadError::new("a feature is measured along X, Y or Z, at a point")
            .under(format!("\"{}\"", self.name)))
    }
}

/// The three ways in which calipers measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Jaws {
    /// Over the material, along an axis.
    Outside(Axis),
    /// Across the gap in which the point lies.
    Inside(Axis),
    /// From Z0 down to the first face.
    Depth,
}
