//! Why a command could not run, and the exit status.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use twin_scenes::LoadError;

use crate::format::text;

/// The exit status. The worse of two is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Pass = 0,
    Fail = 1,
    CouldNotRun = 2,
}

/// Something that kept a command from giving its answer.
#[derive(Debug)]
pub struct Failure(pub LoadError);

impl Failure {
    pub fn new(message: impl Display, hint: impl Into<String>) -> Failure {
        Failure(LoadError::new(message).with_hint(hint))
    }

    /// Prints it on standard error.
    pub fn report(&self) -> Exit {
        crate::output::remark(&text::load_error(&self.0));
        Exit::CouldNotRun
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Failure {
        Failure(error)
    }
}

impl From<twin_sim::Error> for Failure {
    fn from(error: twin_sim::Error) -> Failure {
        Failure::new(&error, error.hint())
    }
}

/// Turns a panic, on this thread or one that it waits for, into a failure, so that it never reads as a verdict.
pub fn catching_panics<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Failure::new(
            "a fault in twin stopped the run, so nothing is proved",
            "please report it, with the files",
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worker_that_dies_is_a_failure_to_run() {
        let result = catching_panics(|| Ok(rayon::join(|| Exit::Pass, || panic!("worker")).0));
        assert!(result.unwrap_err().0.message.contains("nothing is proved"));
    }
}
