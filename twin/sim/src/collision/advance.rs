//! Conservative advancement: the first moment of a move at which two convex pieces come close.
//!
//! At each step a distance query gives an empty slab between the pieces. The motion gives a bound
//! on how fast that slab can close, `rate + bend·Δ` after a further share `Δ` of the move:
//!
//! ```text
//!    first  )|<-- slab -->|(  second        rate·Δ + ½·bend·Δ² = slab − level
//! ```
//!
//! Nothing can come within `level` before that `Δ`, so the search steps there and asks again. Only
//! the speed across the slab counts, so sliding along a wall costs one query.

use glam::{DAffine3, DVec3};

use super::bounds::Ball;
use super::convex::{Convex, Placed, separation};

/// A search ends when the pieces are this close to the level asked for.
pub(crate) const SETTLED_MM: f64 = 0.0004;

/// A search that has not settled after this many steps counts as a hit.
const MOST_STEPS: usize = 400_000;

/// How two bodies move during one segment, whose share runs from 0 to 1.
pub(crate) trait Motion {
    /// Both bodies' frames, seen from the world.
    fn frames(&self, share: f64) -> [DAffine3; 2];

    /// A bound, good from `share` to the end, on how fast two balls (in the world) approach along `normal`.
    fn closing(&self, share: f64, normal: DVec3, balls: [Ball; 2]) -> Closing;

    /// A bound, good from `share` to the end, on the speed of two balls against each other.
    fn speed_mm(&self, share: f64, balls: [Ball; 2]) -> f64;
}

/// A speed of approach in millimetres per whole segment, and how fast that speed can grow.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Closing {
    pub rate_mm: f64,
    pub bend_mm: f64,
}

impl Closing {
    /// The share of the segment in which `room_mm` cannot be used up.
    fn safe_share(self, room_mm: f64) -> f64 {
        let root = (self.rate_mm * self.rate_mm + 2.0 * self.bend_mm * room_mm).sqrt();
        if self.rate_mm > 0.0 {
            2.0 * room_mm / (self.rate_mm + root)
        } else if self.bend_mm > 0.0 {
            (root - self.rate_mm) / self.bend_mm
        } else {
            f64::INFINITY
        }
    }
}

/// A convex piece of a body.
#[derive(Clone, Copy)]
pub(crate) struct Moving<'a> {
    pub convex: &'a Convex,
    pub body_from_shape: &'a DAffine3,
    /// Holds the piece, in the body's frame.
    pub ball: Ball,
    /// In the shape's frame.
    pub drag_mm: DVec3,
}

impl<'a> Moving<'a> {
    pub fn placed(&self, outer_from_body: &DAffine3) -> Placed<'a> {
        Placed {
            convex: self.convex,
            outer_from_shape: *outer_from_body * *self.body_from_shape,
            drag_mm: self.drag_mm,
        }
    }
}

/// The distance between two pieces at one moment: zero when they overlap.
pub(crate) fn distance_mm(pieces: [Moving; 2], frames: &[DAffine3; 2]) -> f64 {
    separation(&pieces[0].placed(&frames[0]), &pieces[1].placed(&frames[1]))
        .map_or(0.0, |apart| apart.distance_mm)
}

/// What to look for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search {
    /// The distance that counts.
    pub level_mm: f64,
    /// The part of the segment to search.
    pub shares: [f64; 2],
    /// Whether pieces that start at the level may move apart without counting.
    pub may_leave: bool,
}

/// The first share at which the pieces come within the level.
pub(crate) fn first_within(
    pieces: [Moving; 2],
    motion: &impl Motion,
    search: Search,
) -> Option<f64> {
    let [mut share, last] = search.shares;
    for _ in 0..MOST_STEPS {
        let frames = motion.frames(share);
        let Some(apart) = separation(&pieces[0].placed(&frames[0]), &pieces[1].placed(&frames[1]))
        else {
            return Some(share);
        };
        let balls = [0, 1].map(|side| pieces[side].ball.placed(&frames[side]));
        let closing = motion.closing(share, apart.normal, balls);
        let room_mm = apart.distance_mm - search.level_mm;
        if room_mm < SETTLED_MM && (closing.rate_mm > 1e-9 || !search.may_leave) {
            return Some(share);
        }
        let slab_room_mm = apart.slab_mm - search.level_mm;
        share += if slab_room_mm >= 0.5 * room_mm || room_mm < SETTLED_MM {
            closing.safe_share(slab_room_mm.max(0.5 * SETTLED_MM))
        } else {
            // The slab's direction is poor, so allow for motion in any direction.
            0.5 * room_mm / motion.speed_mm(share, balls)
        };
        if share >= last {
            return None;
        }
    }
    Some(share)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_safe_step_uses_up_exactly_the_room() {
        let step = |rate_mm, bend_mm, room_mm| Closing { rate_mm, bend_mm }.safe_share(room_mm);
        assert_eq!(step(10.0, 0.0, 2.5), 0.25);
        assert_eq!(step(0.0, 8.0, 1.0), 0.5);
        assert_eq!(step(-1.0, 2.0, 2.0), 2.0);
        assert_eq!(step(-1.0, 0.0, 2.0), f64::INFINITY);
    }
}
