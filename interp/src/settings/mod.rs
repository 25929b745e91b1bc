//! The control's settings.

mod table;

use std::collections::BTreeMap;

pub(crate) use table::Key;
use table::{Kind, ROWS, Row};

use crate::{Control, Units};

/// The settings that differ from a control's defaults.
///
/// Each has a name, such as `whole-units`; on a Haas its number serves too. A key such as `G180`
/// or `M100` makes that code call the program whose number is the value.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    given: BTreeMap<Key, Given>,
    aliases: BTreeMap<(u8, u32), u32>,
}

#[derive(Clone, Debug, PartialEq)]
struct Given {
    text: String,
    assumed: bool,
}

/// A setting as the control's page lists it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SettingInfo {
    /// Its number, on a Haas.
    pub number: Option<u32>,
    /// Its name.
    pub name: &'static str,
    /// What it does.
    pub about: &'static str,
    /// Its value, as [`Settings::set`] takes it.
    pub value: String,
    /// The words that it takes. Empty for a number or a length.
    pub choices: &'static [&'static str],
    /// Whether the value is a guess.
    pub assumed: bool,
}

/// A setting that the control lacks, or a value that it does not take.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct SettingError {
    /// What is wrong.
    pub message: String,
    /// What to try.
    pub hint: String,
}

impl Settings {
    /// Changes a setting. A length is in the control's unit, unless it ends in `in` or `mm`.
    pub fn set(&mut self, control: Control, key: &str, value: &str) -> Result<(), SettingError> {
        self.give(control, key, value, false)
    }

    /// Changes a setting as a guess, unless it was stated. An alarm that rests on a guess is only
    /// a warning.
    pub fn assume(&mut self, control: Control, key: &str, value: &str) -> Result<(), SettingError> {
        if self.is_stated(control, key) { Ok(()) } else { self.give(control, key, value, true) }
    }

    /// Whether [`Settings::set`] has given this setting a value.
    pub fn is_stated(&self, control: Control, key: &str) -> bool {
        row(control, key)
            .is_ok_and(|row| self.given.get(&row.key).is_some_and(|given| !given.assumed))
    }

    /// Every setting that this control has.
    pub fn list(&self, control: Control) -> Vec<SettingInfo> {
        let info = |row: &Row| SettingInfo {
            number: (control == Control::Haas && row.number > 0).then_some(row.number),
            name: row.name,
            about: row.about,
            value: self.text(control, row).into(),
            choices: if let Kind::Choice(words) = row.kind { words } else { &[] },
            assumed: self.is_assumed(row.key),
        };
        ROWS.iter().filter(|row| row.is_on(control)).map(info).collect()
    }

    /// The unit setting, if it was given.
    pub fn units(&self) -> Option<Units> {
        self.given
            .get(&Key::Units)
            .map(|given| if given.text == "MM" { Units::Mm } else { Units::Inch })
    }

    /// Whether a D offset holds a radius and not a diameter.
    pub fn d_is_radius(&self, control: Control) -> bool {
        self.text(control, &ROWS[Key::DMeasure as usize]) == "RADIUS"
    }

    pub(crate) fn is_assumed(&self, key: Key) -> bool {
        self.given.get(&key).is_some_and(|given| given.assumed)
    }

    pub(crate) fn has_aliases(&self) -> bool {
        !self.aliases.is_empty()
    }

    /// The program that a G or M code calls.
    pub(crate) fn alias(&self, letter: u8, code: f64) -> Option<u32> {
        self.aliases
            .get(&(letter, code as u32))
            .copied()
            .filter(|_| code.fract() == 0.0 && code > 0.0)
    }

    pub(crate) fn resolve(&self, control: Control, units: Units) -> Values {
        Values(std::array::from_fn(|index| {
            let row = &ROWS[index];
            value(row.kind, self.text(control, row), units).unwrap_or_default()
        }))
    }

    fn text(&self, control: Control, row: &Row) -> &str {
        self.given
            .get(&row.key)
            .filter(|_| row.is_on(control))
            .map_or(row.default(control), |given| &given.text)
    }

    fn give(
        &mut self,
        control: Control,
        key: &str,
        text: &str,
        assumed: bool,
    ) -> Result<(), SettingError> {
        let text = text.trim();
        if let Some(alias) = alias(control, key.trim(), text) {
            let (code, program) = alias?;
            self.aliases.insert(code, program);
            return Ok(());
        }
        let row = row(control, key)?;
        // The control's unit is not known yet, so a bare length is tried as the smaller one.
        let Some(number) = value(row.kind, text, Units::Mm) else {
            let hint = match row.kind {
                Kind::Choice(words) => format!("it takes {}", words.join(", ")),
                Kind::Number(least, most) => format!("it takes a number from {least} to {most}"),
                Kind::Length(most) => {
                    format!("it takes a length from 0 to {most}mm, such as 0.05in or 1mm")
                }
            };
            return Err(SettingError {
                message: format!("`{text}` is not a value of setting {}", key.trim()),
                hint,
            });
        };
        let text = if let Kind::Choice(words) = row.kind { words[number as usize] } else { text };
        self.given.insert(row.key, Given { text: text.into(), assumed });
        Ok(())
    }
}

fn row(control: Control, key: &str) -> Result<&'static Row, SettingError> {
    let name = key.trim().to_ascii_lowercase().replace(['_', ' '], "-");
    let number = name.parse().ok().filter(|&number| number > 0);
    let rows = || ROWS.iter().filter(|row| row.is_on(control));
    rows().find(|row| row.name == name || Some(row.number) == number).ok_or_else(|| {
        let near = rows().find(|row| strsim::normalized_levenshtein(row.name, &name) > 0.6);
        let label = |row: &Row| match (control, row.number) {
            (Control::Haas, 1..) => row.number.to_string(),
            _ => row.name.to_owned(),
        };
        let hint = match near {
            Some(row) => format!("did you mean `{}`?", row.name),
            None => {
                format!("its settings are {}", rows().map(label).collect::<Vec<_>>().join(", "))
            }
        };
        SettingError {
            message: format!(
                "`{}` is not a setting of the simulated {control} control",
                key.trim()
            ),
            hint,
        }
    })
}

/// A code's letter and number, and the program that it calls.
type Alias = ((u8, u32), u32);

/// Reads `G180=9010`, or the same by the control's own parameter: `P91=180` on a Haas.
fn alias(control: Control, key: &str, text: &str) -> Option<Result<Alias, SettingError>> {
    let letter = key.bytes().next()?.to_ascii_uppercase();
    let number: u32 = key.get(1..)?.parse().ok().filter(|_| control != Control::Fadal)?;
    let given = text.trim_start_matches(['O', 'o']).parse::<u32>().ok();
    let (letter, code, program) = match (control, letter, number) {
        (_, b'G' | b'M', _) => (letter, Some(number), given),
        (Control::Haas, b'P', 81..=90) => (b'M', given, Some(9000 + number - 81)),
        (Control::Haas, b'P', 91..=100) => (b'G', given, Some(9010 + number - 91)),
        (Control::Fanuc11m, b'P', 7050..=7059) | (Control::Fanuc0i, b'P', 6050..=6059) => {
            (b'G', given, Some(9010 + number % 10))
        }
        (Control::Fanuc0i, b'P', 6071..=6079) => (b'M', given, Some(9000 + number % 10)),
        _ => return None,
    };
    let code = code.filter(|code| *code <= 255 && !(letter == b'G' && (65..=67).contains(code)));
    Some(code.zip(program).map(|(code, program)| ((letter, code), program)).ok_or_else(|| SettingError {
        message: format!("`{key}={text}` is not an alias"),
        hint: "write it as G180=9010: a code from 1 to 255 other than G65 to G67, and a program number".into(),
    }))
}

/// A choice's index, a number, or a length in millimetres.
fn value(kind: Kind, text: &str, units: Units) -> Option<f64> {
    let text = text.to_ascii_uppercase();
    match kind {
        Kind::Choice(words) => {
            let same = match text.as_str() {
                "TRUE" | "YES" | "1" => "ON",
                "FALSE" | "NO" | "0" => "OFF",
                "METRIC" => "MM",
                "IN" => "INCH",
                other => other.trim_start_matches('0'),
            };
            words.iter().position(|word| *word == text || *word == same).map(|index| index as f64)
        }
        Kind::Number(least, most) => {
            text.parse().ok().filter(|number| (least..=most).contains(number))
        }
        Kind::Length(most) => {
            let suffixed = |suffix, units| text.strip_suffix(suffix).map(|digits| (digits, units));
            let (digits, units) =
                suffixed("IN", Units::Inch).or(suffixed("MM", Units::Mm)).unwrap_or((&text, units));
            let length: f64 = digits.trim().parse().ok()?;
            (0.0..=most).contains(&length).then(|| units.to_mm(length))
        }
    }
}

/// Every setting as a number, for the running control.
#[derive(Clone, Debug)]
pub(crate) struct Values([f64; ROWS.len()]);

impl Values {
    /// A number, or a length in millimetres.
    #[inline]
    pub fn number(&self, key: Key) -> f64 {
        self.0[key as usize]
    }

    #[inline]
    pub fn is_on(&self, key: Key) -> bool {
        self.number(key) != 0.0
    }

    /// The word that a choice is set to.
    #[inline]
    pub fn word(&self, key: Key) -> &'static str {
        match ROWS[key as usize].kind {
            Kind::Choice(words) => words[self.number(key) as usize],
            _ => "",
        }
    }

    /// A Haas setting as a macro reads it.
    pub fn by_number(&self, number: u32, units: Units) -> Option<f64> {
        let row = ROWS.iter().find(|row| row.number == number && number > 0)?;
        let value = self.number(row.key);
        Some(if let Kind::Length(_) = row.kind { units.of_mm(value) } else { value })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_is_a_value_of_its_setting() {
        for (row, &control) in
            ROWS.iter().flat_map(|row| Control::ALL.iter().map(move |control| (row, control)))
        {
            assert!(
                value(row.kind, row.default(control), Units::Inch).is_some(),
                "{} on {control}",
                row.name
            );
        }
    }

    #[test]
    fn a_length_is_in_the_controls_unit_unless_it_says() {
        let mut settings = Settings::default();
        settings.set(Control::Haas, "22", "0.1").unwrap();
        settings.set(Control::Haas, "retract-above-r", "3 mm").unwrap();
        let values = settings.resolve(Control::Haas, Units::Inch);
        assert_eq!((values.number(Key::PeckGap), values.number(Key::RetractAboveR)), (2.54, 3.0));
    }

    #[test]
    fn a_guess_never_replaces_what_was_stated() {
        let mut settings = Settings::default();
        settings.set(Control::Haas, "40", "radius").unwrap();
        settings.assume(Control::Haas, "40", "DIAMETER").unwrap();
        assert!(settings.d_is_radius(Control::Haas) && !settings.is_assumed(Key::DMeasure));
    }

    #[test]
    fn a_wrong_key_or_value_gets_a_hint() {
        let mut settings = Settings::default();
        assert_eq!(
            settings.set(Control::Haas, "15", "MAYBE").unwrap_err().hint,
            "it takes OFF, ON"
        );
        assert_eq!(
            settings.set(Control::Fadal, "fromat", "2").unwrap_err().hint,
            "did you mean `format`?"
        );
        assert!(settings.set(Control::Haas, "22", "NaN").is_err());
        assert!(settings.set(Control::Haas, "G65", "9010").is_err());
    }
}
