//! Haas's G47.

use glam::DVec2;

use super::cut::Cut;
use super::font::proportional;
use crate::block::Block;
use crate::dialect::Cause;
use crate::fault::Outcome;
use crate::run::words::{Words, mask};
use crate::{Interpreter, Plane};

const SERIAL_VARIABLE: u32 = 599;
const USUAL_HEIGHT_MM: f64 = 25.4;
const LEAST_HEIGHT_MM: f64 = 0.0254;

impl Interpreter {
    pub(crate) fn engrave_g47(&mut self, block: &Block, words: &Words) -> Outcome {
        let Some(text) = self.g47_text(block, words)? else {
            words.pass_over(mask(b"XYZRIJEDK"));
            return Ok(());
        };
        // D and K smooth the real control's path.
        words.pass_over(mask(b"DK"));
        let height_mm = words.mm(b'J').unwrap_or(USUAL_HEIGHT_MM);
        if height_mm < LEAST_HEIGHT_MM * 0.999 {
            let message =
                format!("the height in J must be at least {}", self.shown_length(LEAST_HEIGHT_MM));
            return Err(Cause::BadScale
                .because(message)
                .word(b'J')
                .hint("check its decimal point"));
        }
        let angle_deg = words.degrees(b'I').unwrap_or(0.0);
        if angle_deg.abs() > 360.0 {
            return Err(Cause::TooManyDigits
                .because("the angle in I must be from -360 to 360")
                .word(b'I'));
        }
        let no_depth = || {
            Cause::BadCycleData
                .because("G47 needs its depth in Z")
                .hint("add a word such as Z-0.005")
        };
        let floor_z_mm = self.engraving_level_mm(words.mm(b'Z').ok_or_else(no_depth)?);
        let feed_mm_per_min = self.feed()?;
        let plunge_mm_per_min = match words.mm(b'E') {
            Some(plunge) if plunge <= 0.0 => {
                return Err(Cause::NoFeed
                    .because("the plunge feed in E must be positive")
                    .word(b'E'));
            }
            Some(plunge) => self.within_top_feed(plunge)?,
            None => feed_mm_per_min,
        };
        let start = self.target_of(words, mask(b"XY"));
        let cut = Cut {
            start_mm: Plane::Xy.point(&self.state.frame.unplace(start)),
            height_mm,
            angle_deg,
            clearance_z_mm: words
                .mm(b'R')
                .map_or(self.programmed().xyz_mm().z, |level| self.engraving_level_mm(level)),
            floor_z_mm,
            feed_mm_per_min,
            plunge_mm_per_min,
        };

        let is_ascii = |character: &char| (' '..='~').contains(character);
        self.doubt_character(text.chars().find(|character| !is_ascii(character)));
        let (strokes, length) = proportional(&text.replace(|character| !is_ascii(&character), " "));
        self.engrave("G47", &strokes, &cut)?;
        self.emit(crate::ActionKind::Engraved(text))?;
        // A G47 with no X or Y carries on from here.
        let next_mm = cut.program_from_text().transform_point2(DVec2::X * length);
        self.go_to(next_mm.extend(self.programmed().xyz_mm().z), None)
    }

    /// What the block engraves. It is none when the block only sets the serial number.
    fn g47_text(&mut self, block: &Block, words: &Words) -> Outcome<Option<String>> {
        let comment = || {
            let missing = Cause::BadWord
                .because("G47 has no text to engrave")
                .hint("end the block with (THE TEXT)");
            self.comment(block).filter(|text| !text.is_empty()).ok_or(missing)
        };
        match words.whole(b'P', Cause::BadP)?.unwrap_or(0) {
            0 => comment().map(Some),
            1 => comment().map(|pattern| self.g47_serial(&pattern)),
            2 => Ok(Some(self.now()?.strftime("%m/%d/%Y %H:%M:%S").to_string())),
            code @ 32..=126 => Ok(Some(char::from(code as u8).into())),
            _ => Err(Cause::BadP
                .because("G47 takes P0 for text, P1 for a serial number, P2 for the date, or P32 to P126 for a character")
                .word(b'P')),
        }
    }

    fn g47_serial(&mut self, pattern: &str) -> Option<String> {
        if let Ok(first) = pattern.trim().parse::<u32>() {
            self.memory_mut().set_variable(SERIAL_VARIABLE, Some(first.into()));
            return None;
        }
        let Some(marks_at) = pattern.find('#') else {
            self.doubt(
                "G47 P1 has no # marks, so it engraves no serial number",
                "write one # for each digit",
            );
            return Some(pattern.into());
        };
        let (before, marks) = pattern.split_at(marks_at);
        let after = marks.trim_start_matches('#');
        let serial = self.memory.variable(SERIAL_VARIABLE).unwrap_or(0.0).max(0.0).trunc();
        self.memory_mut().set_variable(SERIAL_VARIABLE, Some(serial + 1.0));
        Some(format!(
            "{before}{:0>digits$}{after}",
            serial as u64,
            digits = (marks.len() - after.len()).min(64)
        ))
    }
}
