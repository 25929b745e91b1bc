//! Offsets as a program of G10 lines: the form in which any control can give and take them.

use twin_interp::{ActionKind, Config, Interpreter, Library, Memory, Step};

use crate::LoadError;
use crate::files::{Folder, Reader};

/// A program that writes offsets.
#[derive(Clone)]
pub(crate) struct OffsetsProgram(Library);

impl OffsetsProgram {
    pub fn read(
        folder: &Folder,
        path: &str,
        reader: &mut Reader,
    ) -> Result<OffsetsProgram, LoadError> {
        let source = crate::programs::source(&folder.shown(path), reader.bytes(folder, path)?)?;
        Ok(OffsetsProgram(Library::new(source)))
    }

    /// The memory that the program leaves.
    pub fn run(&self, config: &Config, memory: Memory) -> Result<Memory, LoadError> {
        let mut control = Interpreter::new(config.clone(), self.0.clone(), memory);
        let (origin, error) = loop {
            match control.step() {
                Step::End => return Ok(control.memory().clone()),
                Step::Alarm(alarm) => {
                    break (alarm.origin, LoadError::new(alarm.message).with_hint(alarm.hint));
                }
                Step::Action(action)
                    if matches!(
                        action.kind,
                        ActionKind::Move(_) | ActionKind::ToolChange { .. }
                    ) =>
                {
                    break (
                        action.origin,
                        LoadError::new("a program of offsets must not move the machine"),
                    );
                }
                Step::Ask(_) => {
                    break (
                        Default::default(),
                        LoadError::new("a program of offsets must not wait for input"),
                    );
                }
                Step::Action(_) | Step::Busy => {}
            }
        };
        let source = self.0.source(origin.file);
        Err(error.at(source.text(), origin.line.max(1) as usize, 1).in_file(source.name()))
    }
}
