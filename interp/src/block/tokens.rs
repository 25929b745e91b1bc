//! Splits a line for colouring. It never fails, and checks nothing.

use std::ops::Range;

use super::scanner::comment_length;
use crate::Control;
use crate::dialect::{Dialect, Language};

/// A stretch of a line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// Its bytes.
    pub range: Range<usize>,
    /// What it is.
    pub kind: TokenKind,
}

/// The kinds of [`Token`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// A remark.
    Comment,
    /// An N or O word.
    Label,
    /// A G code.
    GCode,
    /// An M code.
    MCode,
    /// An axis word.
    Axis,
    /// An F or S word.
    Speed,
    /// A T, H or D word.
    Tool,
    /// Any other word.
    Word,
    /// A variable, keyword or function.
    Macro,
    /// Blanks, signs, brackets and bare numbers.
    Plain,
}

/// The tokens of a line, in order. Together they cover it.
pub fn tokens(control: Control, line: &str) -> Vec<Token> {
    let is_fadal = Dialect::of(control).language == Language::Fadal;
    let (mut tokens, mut at) = (Vec::<Token>::new(), 0);
    while let Some(first) = line[at..].chars().next() {
        let rest = &line[at..];
        let run = |from: usize, holds: fn(&u8) -> bool| {
            from + rest[from..].bytes().take_while(holds).count()
        };
        let (length, kind) = match first.to_ascii_uppercase() {
            '(' | '*' | '\'' if is_fadal => (rest.len(), TokenKind::Comment),
            '#' if is_fadal => (rest.find('\'').unwrap_or(rest.len()), TokenKind::Macro),
            '(' => (comment_length(rest), TokenKind::Comment),
            '#' => (run(1, u8::is_ascii_digit), TokenKind::Macro),
            'A'..='Z' if run(0, u8::is_ascii_alphabetic) > 1 => {
                (run(0, u8::is_ascii_alphabetic), TokenKind::Macro)
            }
            letter @ 'A'..='Z' => {
                (run(1, |byte| matches!(byte, b'0'..=b'9' | b'.' | b'+' | b'-')), word_kind(letter))
            }
            other => (other.len_utf8(), TokenKind::Plain),
        };
        match tokens.last_mut() {
            Some(last) if kind == TokenKind::Plain && last.kind == kind => last.range.end += length,
            _ => tokens.push(Token { range: at..at + length, kind }),
        }
        at += length;
    }
    tokens
}

fn word_kind(letter: char) -> TokenKind {
    match letter {
        'N' | 'O' => TokenKind::Label,
        'G' => TokenKind::GCode,
        'M' => TokenKind::MCode,
        'X' | 'Y' | 'Z' | 'A' | 'B' | 'C' | 'U' | 'V' | 'W' => TokenKind::Axis,
        'F' | 'S' => TokenKind::Speed,
        'T' | 'H' | 'D' => TokenKind::Tool,
        _ => TokenKind::Word,
    }
}
