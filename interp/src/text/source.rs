//! One file of program text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::layout::{Layout, Place};
use super::{NotText, decode};
use crate::{Limit, Limits};

/// The decoded text of one file.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    pub(crate) layout: Layout,
}

/// Why a file or a program could not be put in the control's memory.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The system refused.
    #[error("{0}")]
    Io(#[from] io::Error),
    /// It is not text.
    #[error("{0}")]
    NotText(#[from] NotText),
    /// It is over [`Limit::FileBytes`], which is given.
    #[error("the file is larger than the `file-bytes` limit of {0} bytes")]
    TooLarge(u64),
    /// It holds no block.
    #[error("the file is empty: it holds no program")]
    Empty,
    /// No file holds the program asked for.
    #[error("there is no program O{wanted}")]
    NoSuchProgram {
        /// The number asked for.
        wanted: u32,
        /// The numbers that there are.
        known: Vec<u32>,
    },
    /// No bundled library has this name.
    #[error("there is no bundled library named `{0}`")]
    NoSuchLibrary(String),
}

impl ReadError {
    /// What to try.
    pub fn hint(&self) -> String {
        match self {
            Self::Io(_) => "check the path, and that the file may be read".into(),
            Self::NotText(_) | Self::Empty => {
                "give the G-code file that would go to the machine".into()
            }
            Self::TooLarge(_) => Limit::FileBytes.hint(),
            Self::NoSuchProgram { known, .. } if known.is_empty() => {
                "no program here has an O number".into()
            }
            Self::NoSuchProgram { known, .. } => {
                let numbers: Vec<_> =
                    known.iter().take(20).map(|number| format!("O{number}")).collect();
                format!(
                    "the programs are {}{}",
                    numbers.join(", "),
                    if known.len() > 20 { ", ..." } else { "" }
                )
            }
            Self::NoSuchLibrary(_) => "`twin library` lists them".into(),
        }
    }
}

impl Source {
    /// Decodes a file's bytes as [`decode`] does. `name` is what findings call the file.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Result<Source, ReadError> {
        let text = decode(bytes)?;
        if u32::try_from(text.len()).is_err() {
            return Err(ReadError::TooLarge(u32::MAX.into()));
        }
        if text.bytes().all(|byte| byte.is_ascii_whitespace() || byte == b'%') {
            return Err(ReadError::Empty);
        }
        Ok(Source { name: name.into(), layout: Layout::of(&text), text })
    }

    /// Reads a file, and names it by its path.
    pub fn read(path: &Path, limits: &Limits) -> Result<Source, ReadError> {
        let most = limits.get(Limit::FileBytes);
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > most {
            return Err(ReadError::TooLarge(most));
        }
        // A pipe or a device has no size, so the read is bounded too.
        let mut bytes = Vec::with_capacity(size as usize + 1);
        if file.take(most + 1).read_to_end(&mut bytes)? as u64 > most {
            return Err(ReadError::TooLarge(most));
        }
        Source::new(path.display().to_string(), bytes)
    }

    /// What findings call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text, with `\n` line ends.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How many lines it has.
    pub fn line_count(&self) -> u32 {
        self.layout.line_count
    }

    /// A line without its end, counting from 1.
    pub fn line(&self, line: u32) -> Option<&str> {
        let start = self.start_of(line)?.offset as usize;
        self.text[start..].split('\n').next()
    }

    pub(crate) fn start_of(&self, line: u32) -> Option<Place> {
        self.layout.start_of(&self.text, line)
    }
}
