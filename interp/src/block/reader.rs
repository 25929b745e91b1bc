//! Reads the words of a block.

use super::scanner::Scanner;
use super::{Block, CHAMFER, ROUND, Value, Word};
use crate::dialect::{Cause, Language};
use crate::fault::{Fault, Outcome};
use crate::text::Place;
use crate::{Limit, Limits};

/// All that decides how text is read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Syntax {
    pub language: Language,
    pub block_delete: bool,
    pub limits: Limits,
}

impl Block {
    /// Compiles the block at `start` in place of this one. After a fault, `label` and `next` still
    /// hold, so a search can go on.
    pub fn read(&mut self, text: &str, start: Place, syntax: &Syntax) -> Outcome {
        self.begin(start);
        let rest = &text[start.offset as usize..];
        let length = memchr::memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len());
        self.next =
            Place { offset: start.offset.saturating_add(length as u32 + 1), line: start.line + 1 };
        if length as u64 > syntax.limits.get(Limit::LineLength) {
            return Err(Fault::past(Limit::LineLength, &syntax.limits));
        }
        let mut scanner = Scanner::new(&rest[..length], syntax, self);
        scanner.block()?;
        if scanner.byte() == Some(b';') && scanner.another_block_follows() {
            let length = scanner.at as u32 + 1;
            self.next = Place { offset: start.offset + length, line: start.line };
        }
        Ok(())
    }
}

impl Scanner<'_> {
    /// Reads up to the line's end or a `;`.
    fn block(&mut self) -> Outcome {
        while let Some(byte) = self.peek() {
            let start = self.at;
            let is_first = self.block.words.is_empty()
                && self.block.statement.is_none()
                && self.block.guard.is_none();
            match byte {
                b';' => break,
                b'/' if self.syntax.block_delete => {
                    self.at += self.rest().find(';').unwrap_or(self.rest().len())
                }
                b'/' => {
                    self.at += 1 + usize::from(
                        self.text.as_bytes().get(start + 1).is_some_and(u8::is_ascii_digit),
                    )
                }
                b'%' | b'!' if is_first => self.at = self.text.len(),
                b'%' | b'\\' if self.rest()[1..].trim().is_empty() => self.at = self.text.len(),
                b'O' | b':' | b'<' if is_first && !self.block.is_heading => self.heading(byte)?,
                b'<' => self.called_name()?,
                b'#' if self.syntax.language == Language::Fadal => self.basic_line()?,
                b'#' => self.assignment()?,
                b'[' if self.syntax.language == Language::Haas => {
                    self.block.jump_guard = Some(self.bracketed()?)
                }
                b',' if self.syntax.language != Language::Fadal => self.corner_word()?,
                b'A'..=b'Z' => {
                    let is_keyword =
                        self.text.as_bytes().get(start + 1).is_some_and(u8::is_ascii_alphabetic);
                    if !(is_keyword && self.syntax.language != Language::Fadal && self.keyword()?) {
                        self.at += 1;
                        self.word(byte, start)?;
                    }
                }
                _ => {
                    return Err(self
                        .refuse(Cause::BadWord, start, "is not a word")
                        .hint(WORD_HINT));
                }
            }
        }
        Ok(())
    }

    /// People also put remarks after a `;`, so what follows counts only if it reads as a block, and
    /// not when the `;` opens its line.
    fn another_block_follows(&self) -> bool {
        let rest = &self.rest()[1..];
        let mut trial = Block::default();
        !self.text[..self.at].trim().is_empty()
            && !rest.trim().is_empty()
            && Scanner::new(rest, self.syntax, &mut trial).block().is_ok()
            && (!trial.is_heading || !trial.words.is_empty())
    }

    fn heading(&mut self, first: u8) -> Outcome {
        let start = self.at;
        self.at += 1;
        self.block.is_heading = true;
        if first != b'<' && self.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            self.word(b'O', start)?;
            // A colon numbers a program or, from some posts, a block. To the run it is a label.
            if first == b':' {
                let number = self.block.literals(b'O').next();
                self.block.label = number;
                self.block.is_heading = false;
                self.block.words.clear();
            }
            return Ok(());
        }
        if first == b':' {
            return Err(self.refuse(Cause::BadWord, start, "is not a program number"));
        }
        self.at += self.rest().find(['(', ';']).unwrap_or(self.rest().len());
        Ok(())
    }

    fn called_name(&mut self) -> Outcome {
        let start = self.at;
        let Some(length) = self.rest().find('>') else {
            return Err(self.refuse(Cause::BadWord, start, "has no closing `>`"));
        };
        self.at += length;
        self.block.name = Some(self.since(start + 1));
        self.at += 1;
        Ok(())
    }

    fn corner_word(&mut self) -> Outcome {
        let start = self.at;
        self.at += 1;
        match [(b'R', ROUND), (b'C', CHAMFER)].into_iter().find(|(letter, _)| self.eat(*letter)) {
            Some((_, address)) => self.word(address, start),
            None => Err(self
                .refuse(Cause::BadWord, start, "is not a word")
                .hint("a comma goes only before R or C; the decimal mark is a point")),
        }
    }

    /// Reads the value of the address that has just been passed.
    #[inline]
    fn word(&mut self, mut letter: u8, start: usize) -> Outcome {
        let is_fadal = self.syntax.language == Language::Fadal;
        if is_fadal && letter == b'R' {
            letter = self.register_store().unwrap_or(letter);
        }
        let sign = self.sign();
        let negated = sign == Some(true);
        let next = self.peek();
        let value = match self.number()? {
            Some((number, has_point)) => {
                Value::Literal { number: if negated { 0.0 - number } else { number }, has_point }
            }
            None if is_fadal && sign.is_some() && next == Some(b'R') => {
                Value::Computed { expr: self.register_value(start)?, negated }
            }
            None if !is_fadal
                && matches!(next, Some(b'#' | b'['))
                && !matches!(letter, b'N' | b'O') =>
            {
                Value::Computed { expr: self.address_value()?, negated }
            }
            None => {
                let is_letter_o = next == Some(b'O');
                self.at = if is_letter_o { self.at } else { start + 1 };
                let hint = if is_letter_o {
                    "that is a letter O where a zero should be"
                } else {
                    WORD_HINT
                };
                return Err(self
                    .refuse(Cause::BadWord, start, "has no number after its letter")
                    .hint(hint));
            }
        };
        match self.byte() {
            Some(b'.' | b'-' | b'+') => {
                return Err(self.refuse(Cause::BadWord, start, "is not a number").hint(WORD_HINT));
            }
            Some(b'O' | b'o') if letter != b'N' => {
                return Err(self
                    .refuse(Cause::BadWord, start, "is not a number")
                    .hint("that is a letter O where a zero should be"));
            }
            _ => {}
        }
        match value {
            Value::Literal { number, .. } if letter == b'N' => {
                self.block.label.get_or_insert(number);
                self.block.has_late_label = self.block.words.iter().any(|word| word.letter == b'G');
            }
            _ => self.block.words.push(Word { letter, value, offsets: self.since(start) }),
        }
        Ok(())
    }
}

const WORD_HINT: &str =
    "a word is a letter and one number, such as X-1.25; remarks go in round brackets";
