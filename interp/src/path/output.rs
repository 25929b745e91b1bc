//! The last stage: maps flat strokes onto the rotaries, and times them.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::{Actions, SAME_MM, Stroke};
use crate::fault::{Fault, Outcome};
use crate::{Action, ActionKind, Axis, Limit, Limits, Move, Path, Position, Rate, RotaryAxis};

/// How far a chord of a mapped move may stray from the true path.
const CHORD_TOLERANCE_MM: f64 = 0.002;

#[derive(Clone, Debug, Default)]
pub(crate) enum Mapping {
    #[default]
    None,
    /// The slide stays where it was, and the rotary turns in its place.
    Cylinder { slide: Axis, slide_at_mm: f64, rotary: Axis, degrees_per_mm: f64 },
    /// Flat positions are fixed to the work, and the tool's tip follows them.
    ToolCenter { table: Table, zero: Position, tool_length_mm: f64 },
}

/// The axes that turn the work, from the table outward.
#[derive(Clone, Debug)]
pub(crate) struct Table(pub Arc<[RotaryAxis]>);

impl Table {
    /// Where a point of the work goes as the rotaries turn between two positions.
    pub fn carry(&self, from: &Position, to: &Position) -> DAffine3 {
        let turned = |angles: &Position| {
            self.0.iter().fold(DAffine3::IDENTITY, |outer, rotary| {
                let turn = DAffine3::from_axis_angle(
                    rotary.direction.normalize_or(DVec3::X),
                    angles[rotary.axis].to_radians(),
                );
                outer
                    * DAffine3::from_translation(rotary.through_mm)
                    * turn
                    * DAffine3::from_translation(-rotary.through_mm)
            })
        };
        turned(to) * turned(from).inverse()
    }
}

impl Mapping {
    #[inline]
    pub fn machine(&self, flat: Position) -> Position {
        self.apply(flat, 1.0)
    }

    /// The flat position of a machine position. Under a cylinder the slide tells nothing, so the
    /// rotary's whole angle is left on the rotary.
    pub fn flat(&self, machine: Position) -> Position {
        self.apply(machine, -1.0)
    }

    #[inline]
    fn apply(&self, at: Position, way: f64) -> Position {
        match self {
            Self::Cylinder { slide, slide_at_mm, rotary, degrees_per_mm } if way > 0.0 => at
                .with(*rotary, at[*rotary] + (at[*slide] - slide_at_mm) * degrees_per_mm)
                .with(*slide, *slide_at_mm),
            Self::ToolCenter { table, zero, tool_length_mm } => {
                let carry = if way > 0.0 { table.carry(zero, &at) } else { table.carry(&at, zero) };
                let tool = DVec3::Z * *tool_length_mm;
                at.with_xyz_mm(carry.transform_point3(at.xyz_mm() - tool) + tool)
            }
            _ => at,
        }
    }

    /// How many straight moves of the machine follow a stroke closely enough. `None` when one
    /// move of its own shape does so exactly.
    fn chords(&self, stroke: &Stroke) -> Option<usize> {
        let of_curve = stroke.curve().chords(CHORD_TOLERANCE_MM);
        match self {
            Self::None => None,
            Self::Cylinder { slide, .. } => (matches!(stroke.path, Path::Arc(_))
                && stroke.plane.axes()[2] != *slide)
                .then_some(of_curve),
            Self::ToolCenter { table, tool_length_mm, .. } => {
                let turn_rad: f64 = table
                    .0
                    .iter()
                    .map(|rotary| (stroke.to - stroke.from)[rotary.axis].to_radians().abs())
                    .sum();
                let tips =
                    [stroke.from, stroke.to].map(|end| end.xyz_mm() - DVec3::Z * *tool_length_mm);
                let reaches = table
                    .0
                    .iter()
                    .flat_map(|rotary| tips.map(|tip| tip.distance(rotary.through_mm)));
                // A chord strays by an eighth of the second derivative: reach x turn^2, and twice
                // the slide times the turn.
                let bending = reaches.fold(0.0, f64::max) * turn_rad * turn_rad
                    + 2.0 * stroke.length_mm(&[0.0; 3]) * turn_rad;
                let chords = of_curve - 1
                    + (bending / (8.0 * CHORD_TOLERANCE_MM)).sqrt().ceil().max(1.0) as usize;
                (chords > 1 || matches!(stroke.path, Path::Arc(_))).then_some(chords)
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Output {
    /// Where the last move sent has left the tool. Compensation sets it beside the programmed point.
    pub flat: Position,
    pub mapping: Mapping,
    /// What a degree of A, B and C counts for in a feed.
    pub mm_per_degree: [f64; 3],
}

impl Output {
    pub fn new(at: Position) -> Output {
        Output { flat: at, mapping: Mapping::None, mm_per_degree: [1.0; 3] }
    }

    pub fn machine(&self) -> Position {
        self.mapping.machine(self.flat)
    }

    /// Whether the tool stands beside this programmed position and not on it.
    #[inline]
    pub fn is_beside(&self, programmed: &Position) -> bool {
        self.flat.xyz_mm().distance_squared(programmed.xyz_mm()) > SAME_MM * SAME_MM
    }

    /// Moves from wherever the tool is to the stroke's end.
    #[inline]
    pub fn send(&mut self, mut stroke: Stroke, limits: &Limits, out: &mut Actions) -> Outcome {
        if !stroke.names_plane {
            stroke.to = stroke.plane.put(stroke.to, stroke.plane.point(&self.flat));
        }
        stroke.from = self.flat;
        let length_mm = stroke.length_mm(&self.mm_per_degree);
        let rate = |share: f64| match stroke.feed_mm_per_min {
            Some(mm_per_min) => {
                Rate::Feed { mm_per_min, seconds: length_mm * share * 60.0 / mm_per_min }
            }
            None => Rate::Rapid,
        };
        let mut whole = Move {
            from: stroke.from,
            to: stroke.to,
            offset: stroke.offset,
            path: stroke.path,
            rate: rate(1.0),
            corner_tolerance_mm: stroke.corner_tolerance_mm,
            purpose: stroke.purpose,
        };
        self.flat = stroke.to;
        if !matches!(self.mapping, Mapping::None) {
            (whole.from, whole.to) =
                (self.mapping.machine(stroke.from), self.mapping.machine(stroke.to));
            if let Some(chords) = self.mapping.chords(&stroke) {
                if (chords + out.len()) as u64 > limits.get(Limit::BlockMoves) {
                    return Err(Fault::past(Limit::BlockMoves, limits).on(&stroke.origin));
                }
                self.send_chords(
                    &stroke,
                    Move { path: Path::Straight, rate: rate(1.0 / chords as f64), ..whole },
                    chords,
                    out,
                );
                return Ok(());
            }
        }
        out.push_back(Action { origin: stroke.origin, kind: ActionKind::Move(whole) });
        Ok(())
    }

    fn send_chords(&self, stroke: &Stroke, whole: Move, chords: usize, out: &mut Actions) {
        let (curve, mut from) = (stroke.curve(), whole.from);
        for chord in 1..=chords {
            let share = chord as f64 / chords as f64;
            let flat =
                stroke.plane.put(stroke.from + (stroke.to - stroke.from) * share, curve.at(share));
            // The joints between chords are no corners of the program's, even under an exact stop.
            let (to, corner_tolerance_mm) = match chord == chords {
                true => (whole.to, whole.corner_tolerance_mm),
                false => (
                    self.mapping.machine(flat),
                    whole.corner_tolerance_mm.max(10.0 * CHORD_TOLERANCE_MM),
                ),
            };
            let kind = ActionKind::Move(Move { from, to, corner_tolerance_mm, ..whole });
            out.push_back(Action { origin: stroke.origin.clone(), kind });
            from = to;
        }
    }
}
