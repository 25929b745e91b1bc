//! The record of what was guessed.

use std::collections::BTreeMap;

/// The part of a scene that a guess filled in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Field(&'static str),
    Tool(u32),
}

/// Which parts of a tool are guesses.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ToolGuess {
    pub cutter: bool,
    pub flutes: bool,
    pub holder: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Guesses {
    notes: Vec<(Subject, String)>,
    pub machine: bool,
    pub units: bool,
    pub offsets: bool,
    pub stock: bool,
    pub fixtures: bool,
    /// How stated stock is held.
    pub holding: bool,
    pub rotary: bool,
    /// Whether settings are open to guessing, and those that were guessed.
    pub settings_too: bool,
    pub settings: Vec<String>,
    pub tools: BTreeMap<u32, ToolGuess>,
}

impl Guesses {
    pub fn note(&mut self, field: &'static str, line: impl Into<String>) {
        self.notes.push((Subject::Field(field), line.into()));
    }

    pub fn note_tool(&mut self, number: u32, line: String) {
        self.notes.push((Subject::Tool(number), format!("T{number} {line}")));
    }

    /// Every guess: the machine, then the work, then the tools in order.
    pub fn lines(&self) -> Vec<String> {
        let mut notes = self.notes.clone();
        notes.sort_by_key(|note| match note.0 {
            Subject::Field("machine") => (0, 0),
            Subject::Field(_) => (1, 0),
            Subject::Tool(number) => (2, number),
        });
        notes.into_iter().map(|note| note.1).collect()
    }

    /// The comments for one part of a scene.
    pub fn about(&self, wanted: impl Fn(Subject) -> bool) -> Vec<String> {
        self.notes
            .iter()
            .filter(|note| wanted(note.0))
            .map(|note| format!("guess: {}", note.1))
            .collect()
    }
}
