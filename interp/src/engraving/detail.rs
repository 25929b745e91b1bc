//! From plain text to the calls of O80088 that queue it.

use super::library::SYMBOLS;

/// The calls that make the bundled library engrave a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DetailBlock {
    /// One `G65 P80088` block each, with a comment.
    pub blocks: Vec<String>,
    /// How many characters they queue, while each serial fits its padding.
    pub characters: usize,
    /// The variable that holds each serial, in order.
    pub serial_variables: Vec<u32>,
}

/// Why a text cannot be engraved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DetailError {
    /// There is nothing but spaces.
    #[error("there is nothing to engrave")]
    Empty,
    /// The library has no such character.
    #[error("the library has no character {0:?}; it has A-Z, 0-9 and {SYMBOLS}")]
    Character(char),
    /// A field in braces is not one of those known.
    #[error(
        "{0:?} is not a field; the fields are {{serial}}, {{serial:DIGITS}} with up to 9 digits, {{letters}}, \
         {{date}}, {{date:us}}, {{time}}, {{time:seconds}}, {{year}}, {{year:2}}, {{month}} and {{day}}"
    )]
    Field(String),
}

/// The fields that read the clock: name, C word of O80088, and length.
const CLOCK_FIELDS: [(&str, u32, usize); 8] = [
    ("date", 101, 10),
    ("date:us", 102, 8),
    ("time", 103, 5),
    ("time:seconds", 104, 8),
    ("year", 105, 4),
    ("year:2", 106, 2),
    ("month", 107, 2),
    ("day", 108, 2),
];

/// The most that keep an argument within six digits.
const WORD_LETTERS: usize = 4;
const NUMBER_DIGITS: usize = 6;

struct Detail {
    words: String,
    comment: String,
    characters: usize,
}

impl DetailBlock {
    /// The calls for a text such as `A53842-{serial:3}`. Lower case becomes upper case, and the
    /// serials take the variables from `first_variable` up.
    pub fn new(text: &str, first_variable: u32) -> Result<DetailBlock, DetailError> {
        if text.trim().is_empty() {
            return Err(DetailError::Empty);
        }
        let mut block =
            DetailBlock { blocks: Vec::new(), characters: 0, serial_variables: Vec::new() };
        let text = text.replace(['∅', '⌀', 'ø'], "Ø").to_ascii_uppercase();
        let mut rest = text.as_str();
        while !rest.is_empty() {
            let Detail { mut words, comment, characters } =
                block.detail(&mut rest, first_variable)?;
            let spaces = take(&mut rest, usize::MAX, |c| c == ' ').len();
            if spaces > 0 {
                words += &format!(" S{spaces}.");
            }
            block.blocks.push(format!("G65 P80088 {words} ({comment})"));
            block.characters += characters + spaces;
        }
        Ok(block)
    }

    /// Takes the next word, number, symbol or field off the text.
    fn detail(&mut self, rest: &mut &str, first_variable: u32) -> Result<Detail, DetailError> {
        let detail = |words, comment: &str, characters| {
            Ok(Detail { words, comment: comment.into(), characters })
        };
        let word = take(rest, WORD_LETTERS, |c| c.is_ascii_uppercase());
        if !word.is_empty() {
            let number =
                word.bytes().fold(0, |number, letter| number * 26 + u32::from(letter - b'A') + 1);
            return detail(format!("A{number}."), word, word.len());
        }
        let digits = take(rest, NUMBER_DIGITS, |c| c.is_ascii_digit());
        if let Ok(number) = digits.parse::<u32>() {
            let padding = if number.to_string() == digits {
                String::new()
            } else {
                format!(" E{}.", digits.len())
            };
            return detail(format!("B{number}.{padding}"), digits, digits.len());
        }
        if rest.starts_with('{') {
            let (field, after) = rest.split_at(rest.find('}').map_or(rest.len(), |end| end + 1));
            *rest = after;
            return self.field(&field.to_ascii_lowercase(), first_variable);
        }
        let character = take(rest, 1, |_| true).chars().next().unwrap_or(' ');
        if character == ' ' {
            return detail("A0.".into(), "SPACE", 1);
        }
        let index = SYMBOLS
            .chars()
            .position(|symbol| symbol == character)
            .ok_or(DetailError::Character(character))?;
        detail(format!("C{}.", index + 1), &super::library::comment_for(character), 1)
    }

    fn field(&mut self, field: &str, first_variable: u32) -> Result<Detail, DetailError> {
        let unknown = || DetailError::Field(field.into());
        let name = field[1..].strip_suffix('}').ok_or_else(unknown)?;
        if let Some(&(_, code, characters)) = CLOCK_FIELDS.iter().find(|known| known.0 == name) {
            return Ok(Detail {
                words: format!("C{code}."),
                comment: name.to_ascii_uppercase(),
                characters,
            });
        }
        let variable = first_variable.saturating_add(self.serial_variables.len() as u32);
        let (style, characters) = match name.split_once(':').unwrap_or((name, "1")) {
            ("letters", "1") => (" F1.".into(), 1),
            ("serial", "1") => (String::new(), 1),
            ("serial", digits) => {
                let digits = digits
                    .parse()
                    .ok()
                    .filter(|digits| (1..=9).contains(digits))
                    .ok_or_else(unknown)?;
                (format!(" E{digits}."), digits)
            }
            _ => return Err(unknown()),
        };
        self.serial_variables.push(variable);
        Ok(Detail {
            words: format!("D{variable}.{style}"),
            comment: format!("SERIAL IN #{variable}"),
            characters,
        })
    }
}

/// Splits off up to `most` leading characters that pass the test.
fn take<'a>(rest: &mut &'a str, most: usize, test: impl Fn(char) -> bool) -> &'a str {
    let length = rest.chars().take(most).take_while(|&c| test(c)).map(char::len_utf8).sum();
    let (taken, after) = rest.split_at(length);
    *rest = after;
    taken
}
