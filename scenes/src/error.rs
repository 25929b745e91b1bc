//! Why a job could not be loaded, and where in which file.

use std::fmt;
use std::ops::Deref;

/// Why a job could not be loaded. Its fields are those of [`ErrorDetails`].
#[derive(Clone, Debug, PartialEq)]
pub struct LoadError(Box<ErrorDetails>);

/// What a [`LoadError`] says.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ErrorDetails {
    /// The file at fault, if one is.
    pub file: Option<String>,
    /// Its line, from 1.
    pub line: Option<u32>,
    /// The character of that line, from 1.
    pub column: Option<u32>,
    /// The text of that line.
    pub source_line: Option<String>,
    /// What is wrong.
    pub message: String,
    /// What to try.
    pub hint: Option<String>,
    /// Words that lead through the scene's text to the fault, each found after the one before.
    trail: Vec<String>,
}

impl Deref for LoadError {
    type Target = ErrorDetails;
    fn deref(&self) -> &ErrorDetails {
        &self.0
    }
}

impl LoadError {
    /// An error that belongs to no file yet.
    pub fn new(message: impl fmt::Display) -> LoadError {
        LoadError(Box::new(ErrorDetails { message: message.to_string(), ..Default::default() }))
    }

    /// The same error with something to try.
    pub fn with_hint(mut self, hint: impl Into<String>) -> LoadError {
        self.0.hint = Some(hint.into()).filter(|hint| !hint.is_empty());
        self
    }

    /// A name that is not among those known, with the nearest that is.
    pub fn unknown<S: AsRef<str>>(
        what: &str,
        found: &str,
        known: impl IntoIterator<Item = S>,
    ) -> LoadError {
        let known: Vec<String> = known.into_iter().map(|name| name.as_ref().to_owned()).collect();
        let likeness =
            |name: &String| strsim::jaro_winkler(&name.to_lowercase(), &found.to_lowercase());
        let error = LoadError::new(format!("unknown {what} `{found}`"));
        match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
            None => error,
            Some(nearest) if likeness(nearest) > 0.8 || known.len() > 16 => {
                error.with_hint(format!("did you mean `{nearest}`?"))
            }
            Some(nearest) => {
                error.with_hint(format!("the nearest is `{nearest}`; known: {}", known.join(", ")))
            }
        }
    }

    /// Names the file, unless a file that it refers to is already named.
    pub(crate) fn in_file(mut self, file: &str) -> LoadError {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    pub(crate) fn at(mut self, text: &str, line: usize, column: usize) -> LoadError {
        self.0.line = u32::try_from(line).ok();
        self.0.column = u32::try_from(column).ok();
        self.0.source_line =
            text.lines().nth(line.saturating_sub(1)).map(|row| row.chars().take(400).collect());
        self
    }

    /// Says that the fault lies after `word` in the scene. Outer words are added later.
    pub(crate) fn under(mut self, word: impl fmt::Display) -> LoadError {
        self.0.trail.insert(0, word.to_string());
        self
    }

    /// Follows the trail through a scene's text to give the error its line.
    pub(crate) fn located_in(self, file: &str, text: &str) -> LoadError {
        if self.file.is_some() || self.trail.is_empty() {
            return self;
        }
        let mut from = 0;
        let mut place = None;
        for word in &self.trail {
            if let Some(start) = find_word(text, from, word) {
                (from, place) = (start + word.len(), Some(start));
            }
        }
        let Some(before) = place.map(|start| &text[..start]) else { return self };
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        self.at(text, before.matches('\n').count() + 1, column).in_file(file)
    }
}

/// The first whole `word` from `from` on that is not in a comment.
fn find_word(text: &str, from: usize, word: &str) -> Option<usize> {
    let joins = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '.';
    text[from..].match_indices(word).map(|(start, _)| from + start).find(|&start| {
        let before = text[..start].rsplit('\n').next().unwrap_or_default();
        !before.contains("//")
            && !before.ends_with(joins)
            && !text[start + word.len()..].starts_with(joins)
    })
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, _) => {}
        }
        write!(f, "{}", self.message)?;
        self.hint.iter().try_for_each(|hint| write!(f, " ({hint})"))
    }
}

impl std::error::Error for LoadError {}
