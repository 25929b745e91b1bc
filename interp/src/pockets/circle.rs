//! Round pockets, cut with arcs alone.

use glam::DVec2;

use crate::dialect::{Cause, Turn};
use crate::fault::Outcome;
use crate::path::SAME_MM;
use crate::run::words::{Words, mask};
use crate::{Axis, Interpreter, Plane};

/// The radii are those of the tool's centre.
#[derive(Clone, Copy)]
pub(crate) struct Spiral {
    pub first_mm: f64,
    pub last_mm: f64,
    /// The growth in each turn.
    pub step_mm: f64,
    /// How many times the last circle is cut.
    pub laps: u32,
    pub turn: Turn,
    pub feed_mm_per_min: f64,
}

impl Interpreter {
    /// From the centre: a half circle out, a full circle, half circles that grow, a full circle
    /// at the last radius, and a half circle back.
    pub(crate) fn cut_spiral(&mut self, spiral: Spiral) -> Outcome {
        let center = Plane::Xy.point(&self.programmed());
        // Every half circle starts and ends on the X line through the centre.
        let mut at = 0.0;
        let mut arc_to = |run: &mut Self, x: f64, is_full: bool| {
            let about = if is_full { 0.0 } else { (std::mem::replace(&mut at, x) + x) / 2.0 };
            run.arc_to(
                center + DVec2::X * x,
                center + DVec2::X * about,
                spiral.turn,
                spiral.feed_mm_per_min,
            )
        };
        let (mut radius, mut side) = (spiral.first_mm.min(spiral.last_mm), 1.0);
        arc_to(self, radius, false)?;
        if radius < spiral.last_mm - SAME_MM {
            arc_to(self, radius, true)?;
        }
        while radius < spiral.last_mm - SAME_MM {
            (radius, side) = ((radius + spiral.step_mm / 2.0).min(spiral.last_mm), -side);
            arc_to(self, side * radius, false)?;
        }
        (0..spiral.laps).try_for_each(|_| arc_to(self, side * radius, true))?;
        arc_to(self, 0.0, false)
    }

    /// G12 and G13.
    pub(crate) fn circle_pocket(&mut self, turn: Turn, words: &Words) -> Outcome {
        let bad = |message: &str, letter| Cause::BadCirclePocket.because(message).word(letter);
        if self.state.modal.plane != Plane::Xy {
            return Err(Cause::CompPlane
                .because("a round pocket is cut in the XY plane")
                .hint("G17 comes first"));
        }
        let feed_mm_per_min = self.feed()?;
        let first_mm = words
            .mm(b'I')
            .filter(|&i| i > 0.0)
            .ok_or_else(|| bad("a round pocket needs a positive radius in I", b'I'))?;
        let last_mm = words.mm(b'K').unwrap_or(first_mm);
        if last_mm < first_mm {
            return Err(bad("the finished radius K is less than the first radius I", b'K'));
        }
        let step_mm = words.mm(b'Q').unwrap_or_default();
        if last_mm > first_mm && step_mm <= 0.0 {
            return Err(bad("a pocket with K needs a positive step in Q", b'K'));
        }
        if self.state.diameter_number == 0 && !words.has(b'D') {
            self.doubt(
                "no D has been given, so the pocket comes out one cutter too wide",
                "add the cutter's D, or D0 if this is meant",
            );
        }
        // The cutter's size is not scaled with the pocket.
        let scale = self.state.frame.basis(Plane::Xy).map_or(1.0, |[across, _]| across.length());
        let tool_mm = self.radius_of(self.state.diameter_number) / scale;
        if last_mm < tool_mm - SAME_MM {
            let mut fault = bad(
                "the pocket is smaller than the cutter",
                if words.has(b'K') { b'K' } else { b'I' },
            );
            fault = fault.hint("I and K are radii; check the D offset, or give D0");
            self.unless_guessed(self.config.guessed.diameters, fault)?;
        }
        let [first_mm, last_mm] = [first_mm, last_mm].map(|radius| (radius - tool_mm).max(0.0));
        let center = self.target_of(words, mask(b"XYAB"));
        self.center_on(center, 0.0)?;
        for _ in 0..words.whole(b'L', Cause::BadRepeat)?.unwrap_or(1) {
            if words.has_axis(Axis::Z) {
                let level = self.target_of(words, mask(b"Z"));
                let level = self.with_length_taken_up(level);
                self.go(level, Some(feed_mm_per_min))?;
            }
            self.cut_spiral(Spiral { first_mm, last_mm, step_mm, laps: 1, turn, feed_mm_per_min })?;
        }
        Ok(())
    }
}
