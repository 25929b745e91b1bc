//! Runs CNC mill programs as their control would: text in, actions out.

mod action;
mod axes;

pub use action::*;
pub use axes::{Axis, Plane, Position, Units};
