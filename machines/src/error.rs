//! What is wrong with a machine's file or name.

use std::fmt;
use std::path::PathBuf;

/// Why a machine could not be had.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub struct MachineError {
    /// What is wrong. It names the field, where there is one.
    pub message: String,
    /// What to try.
    pub hint: String,
    /// The machine file, when the fault lies in one.
    pub file: Option<PathBuf>,
    /// The line and column in that file, from 1.
    pub place: Option<(usize, usize)>,
}

impl MachineError {
    pub(crate) fn new(message: impl Into<String>) -> MachineError {
        MachineError { message: message.into(), hint: String::new(), file: None, place: None }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> MachineError {
        MachineError { hint: hint.into(), ..self }
    }
}

impl fmt::Display for MachineError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let (Some(file), Some((line, column))) = (&self.file, self.place) {
            write!(f, "{}:{line}:{column}: ", file.display())?;
        }
        write!(f, "{}", self.message)?;
        if self.hint.is_empty() { Ok(()) } else { write!(f, "; {}", self.hint) }
    }
}

/// A hint that offers the known name nearest to a wrong one, or all of them when none is near.
pub(crate) fn suggest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<_> = known.into_iter().collect();
    let likeness = |name: &str| strsim::jaro_winkler(&wrong.to_lowercase(), &name.to_lowercase());
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.8 => format!("did you mean `{nearest}`?"),
        _ => format!("the choices are {}", known.join(", ")),
    }
}
