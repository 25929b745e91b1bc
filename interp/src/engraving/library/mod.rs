//! The engraving macro library. `O80090.nc` is written from the font by the test in `characters.rs`.

#[cfg(test)]
mod characters;

pub(crate) const PROGRAMS: &[(u32, &str)] = &[
    (80088, include_str!("O80088.nc")),
    (80089, include_str!("O80089.nc")),
    (80090, include_str!("O80090.nc")),
];

/// The characters from code 37 on, which C1 and up ask for. The second `!` keeps the places of the
/// published code sheet, which ends at `±`.
pub(super) const SYMBOLS: &str = ".-#+()[]<>=/,'\"%°@Ø$!?!:±;&*\\_";

/// A character as a comment may hold it: some would end the comment, the block or the tape.
pub(super) fn comment_for(character: char) -> String {
    let name = match character {
        '(' => "OPENING PARENTHESIS",
        ')' => "CLOSING PARENTHESIS",
        '%' => "PERCENT",
        ';' => "SEMICOLON",
        '\\' => "BACKSLASH",
        '°' => "DEGREE",
        'Ø' => "DIAMETER",
        '±' => "PLUS OR MINUS",
        _ => return character.into(),
    };
    name.into()
}

/// A Haas program with no comments, spaces or empty lines, but for its name and its alarms' words.
pub fn stripped(program: &str) -> String {
    let strip = |line: &str| {
        let (code, comment) = line.split_at(line.find('(').unwrap_or(line.len()));
        let is_shown = code.starts_with('O') || code.contains("#3000=");
        let code = code.replace(' ', "");
        (!code.is_empty()).then(|| format!("{code}{}\n", if is_shown { comment } else { "" }))
    };
    program.lines().filter_map(strip).collect()
}
