//! Fadal's L9201.

use super::cut::Cut;
use super::fadal_layout;
use crate::block::Block;
use crate::fault::{Fault, Outcome};
use crate::run::words::{Words, mask};
use crate::{Interpreter, Plane};

/// The limit on the height of a character, and on the depth from the clearance plane.
const LARGEST_MM: f64 = 63.5 + 1e-6;
const LINE_LENGTH: usize = 63;
/// As many digits as a serial can hold.
const SERIAL_DIGITS: usize = 18;

fn bad_data(message: impl Into<String>) -> Fault {
    Fault::coded("BAD DATA OR NO TOOL DIA.", message)
}

impl Interpreter {
    pub(crate) fn engrave_l9201(&mut self, block: &Block, words: &Words) -> Outcome {
        if let Some(letter) = words
            .letters(!mask(b"ZLRFN"))
            .next()
            .or((!words.g.is_empty()).then_some(b'G'))
            .or((!words.m.is_empty()).then_some(b'M'))
        {
            let fault = Fault::coded(
                "ONLY Z, L, R & F WORDS",
                format!("an L9201 block cannot hold {}", char::from(letter)),
            );
            return Err(fault
                .word(letter)
                .hint("move to the start of the text in the block before"));
        }
        // A call with no height of its own takes its arguments from the registers, as they were set before it.
        let stored = [0, 1, 2, 3, 4].map(|register| {
            self.state.macros.fadal.get(register).filter(|_| words.number(b'2').is_none())
        });
        let number = |register: u8| words.number(b'0' + register).or(stored[usize::from(register)]);
        let mm = |register: u8| {
            words
                .mm(b'0' + register)
                .or(stored[usize::from(register)].map(|length| words.units.to_mm(length)))
        };
        let (Some(depth_mm), Some(size_mm)) = (words.mm(b'Z'), mm(2)) else {
            return Err(bad_data("L9201 needs its depth in Z and the characters' height in R2"));
        };
        let (floor_z_mm, clearance_z_mm) =
            (self.engraving_level_mm(depth_mm), self.engraving_level_mm(mm(0).unwrap_or(0.0)));
        if size_mm > LARGEST_MM || clearance_z_mm - floor_z_mm > LARGEST_MM {
            let (what, letter) = if size_mm > LARGEST_MM {
                ("the height in R2", b'2')
            } else {
                ("the depth from R0 to Z", b'Z')
            };
            return Err(Fault::coded(
                "CHAR. SIZE OR DEPTH EXCEEDS 2.5 IN.",
                format!("{what} is more than 2.5 in"),
            )
            .word(letter));
        }
        let tool_mm = self.l9201_tool_mm(size_mm)?;
        let mode = match number(1).unwrap_or(1.0) {
            mode if [0.0, 1.0, 2.0, 3.0].contains(&mode) => mode as u8,
            _ => {
                return Err(bad_data("R1 must be 0 or 1, or 2 or 3 for a serial number").word(b'1'));
            }
        };
        let mut text = self.l9201_text(block)?;
        if mode >= 2 {
            text = self.l9201_serial(block, &text, number(4).unwrap_or(1.0))?;
        }

        let feed_mm_per_min = self.feed()?;
        let cut = Cut {
            start_mm: Plane::Xy.point(&self.programmed()),
            height_mm: size_mm - tool_mm,
            angle_deg: words.dimension(b'3', words.units.decimals()).or(stored[3]).unwrap_or(0.0),
            clearance_z_mm,
            floor_z_mm,
            feed_mm_per_min,
            plunge_mm_per_min: feed_mm_per_min,
        };
        // A bridge must be wider than the tool to leave any metal, and narrow enough to leave a letter.
        let bridge = (mode % 2 == 1).then(|| (tool_mm / cut.height_mm + 0.08).min(0.26));
        self.doubt_character(fadal_layout::first_unknown(&text));
        self.engrave("L9201", &fadal_layout::line(&text, bridge), &cut)?;
        self.emit(crate::ActionKind::Engraved(text))
    }

    /// The tool's diameter, which comes off the height of the path.
    fn l9201_tool_mm(&mut self, size_mm: f64) -> Outcome<f64> {
        if self.state.macros.fadal.tool_row == 0 {
            return Err(
                bad_data("L9201 needs to know the tool").hint("select it with H or D first")
            );
        }
        if size_mm <= 0.0 {
            return Err(bad_data("the height in R2 must be positive").word(b'2'));
        }
        let tool_mm = 2.0 * self.fixed_tool_radius_mm().max(0.0);
        if tool_mm < size_mm - 0.001 {
            return Ok(tool_mm);
        }
        let message = format!(
            "characters {} high cannot be cut with a tool of {}",
            self.shown_length(size_mm),
            self.shown_length(tool_mm)
        );
        let fault = bad_data(message)
            .word(b'2')
            .hint("put the width of the engraver's tip in the tool table");
        self.unless_guessed(self.config.guessed.diameters, fault).map(|()| 0.0)
    }

    /// The comment. The line is counted from its L word, with one character for the way into the text.
    fn l9201_text(&self, block: &Block) -> Outcome<String> {
        let text = self.comment(block).unwrap_or_default().trim_end().to_owned();
        let (Some(comment), false) = (&block.comment, text.is_empty()) else {
            return Err(
                bad_data("L9201 has no text to engrave").hint("end the block with (THE TEXT")
            );
        };
        let call_at = block
            .words
            .iter()
            .find(|word| word.letter == b'L')
            .map_or(block.start.offset, |word| word.offsets.start);
        let source = self.flow.level().program.source.text();
        let code =
            source.get(call_at as usize..comment.start as usize - 1).unwrap_or_default().trim_end();
        let (room, length) = (LINE_LENGTH.saturating_sub(code.len() + 1), text.chars().count());
        if length > room {
            let fault = Fault::coded(
                "BAD DATA",
                format!("the text has {length} characters, and this line has room for {room}"),
            );
            return Err(fault
                .text(comment.clone())
                .hint("engrave it in two blocks, or drop the spaces between the words of code"));
        }
        Ok(text)
    }

    /// The text with the number that is due, which then steps in the memory.
    fn l9201_serial(&mut self, block: &Block, text: &str, step: f64) -> Outcome<String> {
        if step.fract() != 0.0 || !(1.0..=9.0).contains(&step) {
            return Err(bad_data("the step in R4 must be a whole number from 1 to 9").word(b'4'));
        }
        let digits = text.bytes().rev().take_while(u8::is_ascii_digit).count().min(SERIAL_DIGITS);
        let (constant, written) = text.split_at(text.len() - digits);
        let Ok(first) = written.parse::<u64>() else {
            return Err(bad_data("a serialized text must end with its number")
                .hint("end it with digits, or use R1+0 or R1+1."));
        };

        // Each block has a number of its own. Its name holds no line, so that edits elsewhere leave it alone.
        let program = &self.flow.level().program;
        let earlier = program
            .source
            .text()
            .get(program.span().start.offset as usize..block.start.offset as usize);
        let twins = earlier
            .unwrap_or_default()
            .lines()
            .filter(|line| line.contains("9201") && line.trim_end().ends_with(text))
            .count();
        let name = format!("O{} L9201 {} ({text}", program.span().number.unwrap_or(0), twins + 1);

        let range = 10u64.pow(digits as u32);
        let number = self.memory.serial(&name).unwrap_or(first) % range;
        self.memory_mut().set_serial(name, (number + step as u64) % range);
        Ok(format!("{constant}{number:0digits$}"))
    }
}
