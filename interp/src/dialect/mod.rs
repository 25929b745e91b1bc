//! What sets the controls apart: tables of codes, alarms and rules.

mod alarms;
mod codes;
#[cfg(test)]
mod docs;
mod fadal;
mod fanuc;
mod haas;

pub(crate) use alarms::Cause;
pub(crate) use codes::*;

use crate::Control;

/// One control's codes and rules. What an operator can change is in the settings instead.
#[derive(Debug)]
pub(crate) struct Dialect {
    /// The control's own codes, then those that it shares with its family.
    pub g_codes: &'static [&'static [Row<G>]],
    pub m_codes: &'static [Row<M>],
    pub language: Language,
    /// The number of each group in #4001 and up.
    pub groups: &'static [(u32, Group)],
    pub words: WordRules,
    pub motion: MotionRules,
    pub compensation: CompensationRules,
    pub cycles: CycleRules,
    pub machine: MachineRules,
    pub calls: CallRules,
}

/// The family whose macros and word forms a control has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    Haas,
    Fanuc,
    Fadal,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct WordRules {
    /// A repeated address, or two G codes of a group, is an alarm. Otherwise the last wins.
    pub refuses_repeats: bool,
    pub m_codes_per_block: usize,
    /// The largest dimension, in inches and in millimetres.
    pub largest_dimension: [f64; 2],
    /// The same for a feed, and for a tool offset.
    pub largest_feed: [f64; 2],
    pub largest_tool_offset: [f64; 2],
    /// The largest value of other addresses.
    pub largest: &'static [(u8, f64)],
    /// What an F with no point counts by default, in inches and in millimetres.
    pub feed_step: [f64; 2],
    /// Addresses of real axes that the twin lacks, unless the machine has them.
    pub auxiliary_axes: &'static [u8],
    /// The N word belongs before any G word.
    pub label_comes_first: bool,
    /// G20 and G21 are meant for MDI alone.
    pub units_switch_in_mdi: bool,
    /// The page that a G10 with no L writes.
    pub default_offset_page: Option<u32>,
}

impl WordRules {
    /// Whether a value is within [`WordRules::largest`].
    pub fn takes(&self, letter: u8, value: f64) -> bool {
        self.largest.iter().all(|&(own, most)| own != letter || value <= most)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MotionRules {
    /// How far an arc's end may be off its circle, in an inch and in a metric program.
    pub arc_tolerance_mm: [f64; 2],
    /// R beside I, J or K, and a centre word off the plane, are alarms.
    pub strict_arcs: bool,
    /// A full circle by R is an alarm. Otherwise nothing moves in the plane.
    pub refuses_closed_radius: bool,
    /// A feed above the top is an alarm. Otherwise the top is used.
    pub refuses_fast_feed: bool,
    /// A rotary's feed is a surface speed. Otherwise a degree counts as a unit of length.
    pub rotary_feed_by_diameter: bool,
    /// L repeats a move.
    pub repeats_moves: bool,
    /// A G28 with no axis word sends every axis home.
    pub bare_home_moves_all: bool,
    /// G28 cancels the length offset, and its intermediate point takes none.
    pub home_cancels_length: bool,
    /// G53 is always a rapid, and is ignored under G91.
    pub machine_move_is_rapid: bool,
    /// The mirror line is at work zero, whatever the word's value.
    pub mirrors_at_zero: bool,
    /// A plane change is an alarm while G68 is on. Otherwise only an arc off its plane is.
    pub rotation_locks_plane: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CompensationRules {
    pub xy_only: bool,
    /// It may start and end on an arc.
    pub on_arcs: bool,
    /// An edge too short for the cutter is passed over, if that cuts nothing that it should not.
    pub skips_short_edges: bool,
    /// Entry type B acts only at a corner sharper than a right angle.
    pub type_b_when_sharp: bool,
    /// How many blocks with no motion in the plane the look-ahead spans.
    pub idle_blocks: u32,
    /// More is an alarm. Otherwise the tool ends square to its last move.
    pub refuses_more_idle: bool,
    /// A stop, an end or a tool change is an alarm while it is on.
    pub refuses_stops: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CycleRules {
    /// The address of the repeat count.
    pub repeat_letter: u8,
    /// G00 to G03 cancel a cycle.
    pub motion_cancels: bool,
    /// I, J and K give shrinking pecks.
    pub shrinking_pecks: bool,
    /// A cycle starts the spindle in the last direction commanded.
    pub starts_spindle: bool,
    /// A tapping cycle starts the spindle even when it is not rigid.
    pub tap_starts_spindle: bool,
    /// G74 and G84 are rigid where the machine allows it, and J speeds the way out.
    pub taps_rigidly: bool,
    /// P is one modal value for cycles, G04 and M97, in seconds when it has a point. Every cycle
    /// that can dwell uses it.
    pub shared_dwell: bool,
    /// A block with R alone makes a hole.
    pub r_drills: bool,
    /// A tool change, or G93, is an alarm while a cycle is on.
    pub strict: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MachineRules {
    /// Every M code waits for the block's motion. Otherwise those that start things come first.
    pub m_acts_last: bool,
    /// The program must send Z home before a change, which then runs with the block's XY move.
    pub change_needs_home: bool,
    /// A change drops the length offset, and comes before even a Z move of its block.
    pub change_drops_length: bool,
    /// Coolant comes back on after a change.
    pub coolant_resumes: bool,
    /// A speed outside the spindle's range is an alarm. Otherwise the nearest is used.
    pub refuses_speed: bool,
    /// T0 is an alarm. Otherwise it empties the spindle.
    pub refuses_tool_zero: bool,
    /// M03 before any S is an alarm.
    pub needs_speed: bool,
    /// A rotary's brake is on unless released, and lets go by itself for a move.
    pub automatic_brakes: bool,
    /// Switching coolant through the spindle stops the spindle.
    pub through_coolant_stops: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CallRules {
    /// How deep subprograms nest, and how deep macros do.
    pub depth: [usize; 2],
    /// `M99 P` in a subprogram goes to that block of the caller, not of the subprogram.
    pub return_jumps_in_caller: bool,
    /// Digits of an M98's P before the last four are a repeat count.
    pub packed_count: bool,
    /// A file's path in a comment can take the place of P.
    pub by_path: bool,
    /// G66 calls only after a block with X or Y. Otherwise it does after any move.
    pub modal_needs_xy: bool,
    /// `M98 Q` calls a block of the same program.
    pub local_by_q: bool,
    /// A main program with no M02 or M30 is an alarm.
    pub needs_end: bool,
}

impl Dialect {
    pub fn of(control: Control) -> &'static Dialect {
        match control {
            Control::Haas => &haas::HAAS,
            Control::Fanuc11m => &fanuc::FANUC_11M,
            Control::Fanuc0i => &fanuc::FANUC_0I,
            Control::Fadal => &fadal::FADAL,
        }
    }

    fn g_rows(&self) -> impl Iterator<Item = &'static Row<G>> {
        self.g_codes.iter().flat_map(|rows| rows.iter())
    }

    #[inline]
    fn g_row(&self, code: f64) -> Option<&'static Row<G>> {
        self.g_codes.iter().find_map(|rows| find(rows, code))
    }

    #[inline]
    pub fn g(&self, code: f64) -> Option<G> {
        self.g_row(code).map(|row| match row.meaning {
            G::Work(first) => G::Work(first + (code as u32 - row.tenths.0 / 10) as u16),
            meaning => meaning,
        })
    }

    pub fn m(&self, code: f64) -> Option<M> {
        find(self.m_codes, code).map(|row| row.meaning)
    }

    /// The first code that has this meaning.
    pub fn row_of(&self, meaning: G) -> Option<&'static Row<G>> {
        self.g_rows().find(|row| row.meaning == meaning)
    }

    /// The name of a code for a message.
    pub fn name_of(&self, meaning: G) -> &'static str {
        self.row_of(meaning).map_or("this code", |row| row.name)
    }

    pub fn about(&self, letter: u8, code: f64) -> Option<&'static str> {
        match letter {
            b'G' => self.g_row(code).map(|row| row.about),
            _ => find(self.m_codes, code).map(|row| row.about),
        }
    }
}

/// The commonest codes come first in each table, so a scan beats a search.
#[inline]
fn find<T>(rows: &'static [Row<T>], code: f64) -> Option<&'static Row<T>> {
    let tenths = (code * 10.0 + 0.5) as u32;
    if (f64::from(tenths) - code * 10.0).abs() > 1e-6 {
        return None;
    }
    rows.iter().find(|row| {
        row.tenths.0 <= tenths && tenths <= row.tenths.1 && tenths % 10 == row.tenths.0 % 10
    })
}

/// One line on what a word such as `G83`, `M6` or `F20.` means to this control. `None` for a G or
/// M code that the control lacks.
pub fn explain(control: Control, word: &str) -> Option<&'static str> {
    let dialect = Dialect::of(control);
    let letter = word.trim().bytes().next()?.to_ascii_uppercase();
    let is_fadal = dialect.language == Language::Fadal;
    let number = word.trim().get(1..)?.trim().parse::<f64>().ok();
    Some(match letter {
        b'G' | b'M' => return dialect.about(letter, number?),
        b'L' if is_fadal => {
            number.and_then(fadal::about_fixed_subroutine).unwrap_or("A subroutine and its count")
        }
        b'E' if is_fadal => "The fixture offset",
        b'R' if is_fadal => "A register (R0+1.), an arc's radius or a cycle's clearance plane",
        b'X' | b'Y' | b'Z' => "A position on this slide, or a distance under G91",
        b'A' | b'B' | b'C' => "An angle of this rotary axis, in degrees",
        b'W' => "A position of the arm, or of an auxiliary slide",
        b'U' | b'V' => "A position of an auxiliary slide",
        b'D' => "The cutter's row on the diameter offset page",
        b'E' => "A corner tolerance, or an engraving's plunge feed",
        b'F' => "The feed",
        b'H' => "The tool's row on the length offset page",
        b'I' | b'J' | b'K' => "From an arc's start to its centre, or a cycle's data",
        b'L' => "A repeat count, or the page that G10 writes",
        b'N' => "The block's number",
        b'O' => "The program's number",
        b'P' => "A dwell, or the number of a program, block or offset",
        b'Q' => "A peck depth, a step or a boring shift",
        b'R' => "An arc's radius, or the plane from which a cycle feeds",
        b'S' => "The spindle speed, in turns a minute",
        b'T' => "The tool for the next change",
        _ => return None,
    })
}
