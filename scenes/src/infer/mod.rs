//! Fills in whatever a scene leaves out.
#![allow(dead_code)]

mod description;
mod guesses;
mod sizes;

use twin_interp::{Library, Units};

pub(crate) use self::guesses::{Guesses, Subject, ToolGuess};
use crate::load::Loading;
use crate::{Cutter, LoadError, Scene};

pub(crate) fn complete(
    scene: &mut Scene,
    _library: &Library,
    _loading: &mut Loading,
) -> Result<Guesses, LoadError> {
    scene.machine.get_or_insert_with(|| "haas-vf-2".to_owned());
    Ok(Guesses::default())
}

pub(crate) fn cutter_named(
    _remark: &str,
    diameter_mm: Option<f64>,
    _units: Units,
) -> Option<Cutter> {
    diameter_mm.map(|diameter| Cutter::Flat { diameter })
}
