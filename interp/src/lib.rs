//! Runs CNC mill programs as their control would: text in, actions out.
#![allow(dead_code, unused_imports)]

mod action;
mod axes;
mod config;
mod control;
pub mod engraving;
mod limits;
mod memory;
mod settings;
mod step;
mod text;

pub use action::*;
pub use axes::{Axis, Plane, Position, Units};
pub use config::{BuilderCode, BuilderEffect, Config, Gears, Guessed, RotaryAxis};
pub use control::Control;
pub use limits::{Limit, Limits};
pub use memory::{Memory, MemoryError, NoSuchWorkOffset, ToolOffset, WorkOffset};
pub use settings::{SettingError, SettingInfo, Settings};
pub use step::{Alarm, AlarmKind, Answer, Question, Step};
pub use text::{Bundled, Library, NotText, ProgramInfo, ReadError, Source, decode};
