//! From strokes to moves, for the engraving that controls have built in.

use glam::{DAffine2, DVec2};

use super::stroke::Stroke;
use crate::dialect::{Cause, Turn};
use crate::fault::{Fault, Outcome};
use crate::{Interpreter, Plane};

/// Where and how a line of text is cut, in program coordinates.
pub(super) struct Cut {
    pub start_mm: DVec2,
    pub height_mm: f64,
    pub angle_deg: f64,
    pub clearance_z_mm: f64,
    pub floor_z_mm: f64,
    pub feed_mm_per_min: f64,
    pub plunge_mm_per_min: f64,
}

impl Cut {
    pub fn program_from_text(&self) -> DAffine2 {
        DAffine2::from_scale_angle_translation(
            DVec2::splat(self.height_mm),
            self.angle_deg.to_radians(),
            self.start_mm,
        )
    }
}

impl Interpreter {
    /// The Z level that a word of an engraving block names. Under G91 it counts from the tool.
    pub(super) fn engraving_level_mm(&self, word_mm: f64) -> f64 {
        word_mm + if self.state.modal.incremental { self.programmed().xyz_mm().z } else { 0.0 }
    }

    /// Cuts strokes that are one high, and leaves the tool at the clearance plane.
    pub(super) fn engrave(&mut self, code: &str, strokes: &[Stroke], cut: &Cut) -> Outcome {
        if self.state.modal.plane != Plane::Xy {
            return Err(Cause::CompPlane
                .because(format!("{code} works in the XY plane"))
                .hint("G17 comes first"));
        }
        if self.state.modal.side.is_some() {
            let message = format!("{code} under cutter compensation is not simulated");
            return Err(Fault::not_simulated(code, message).hint("G40 comes first"));
        }
        if cut.floor_z_mm >= cut.clearance_z_mm {
            let fault = Cause::BadLevels
                .because("the depth in Z is not below the clearance plane")
                .word(b'Z');
            return Err(fault.hint("give a clearance plane above the part, and a Z inside it"));
        }
        self.center_on(self.state.position, 0.0)?;
        let here = self.programmed().xyz_mm();
        self.with_length_taken_up(self.state.position);
        // The tool crosses to the text at its own height, unless that is lower.
        let mut level_mm = here.z.max(cut.clearance_z_mm);
        if here.z < level_mm {
            self.go_to(here.with_z(level_mm), None)?;
        }
        for stroke in strokes.iter().map(|stroke| stroke.placed(cut.program_from_text())) {
            self.go_to(stroke.start().extend(level_mm), None)?;
            if level_mm > cut.clearance_z_mm {
                level_mm = cut.clearance_z_mm;
                self.go_to(stroke.start().extend(level_mm), None)?;
            }
            self.go_to(stroke.start().extend(cut.floor_z_mm), Some(cut.plunge_mm_per_min))?;
            for span in &stroke.spans {
                match span.bend {
                    None => {
                        self.go_to(span.end.extend(cut.floor_z_mm), Some(cut.feed_mm_per_min))?
                    }
                    Some(bend) => {
                        let turn = if bend.sweep_rad > 0.0 { Turn::Ccw } else { Turn::Cw };
                        self.arc_to(span.end, bend.center, turn, cut.feed_mm_per_min)?;
                    }
                }
            }
            self.go_to(self.programmed().xyz_mm().with_z(level_mm), None)?;
        }
        Ok(())
    }

    pub(super) fn doubt_character(&mut self, character: Option<char>) {
        if let Some(character) = character {
            self.doubt(
                &format!("the font has no {character:?}, so a space is left"),
                "take it out of the text",
            );
        }
    }
}
