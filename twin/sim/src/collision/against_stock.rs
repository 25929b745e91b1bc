//! Any body against the material of a blank, for the bodies that are not the tool at work.

use glam::{DAffine3, DVec3};
use twin_stock::Stock;

use super::advance::{Motion, Moving};
use super::motion::Relative;
use super::piece::Piece;

/// A contact is placed within this much travel.
const PLACED_MM: f64 = 0.05;

/// How far a body must be inside the material. This is above every error of the cut surface.
pub(crate) const DEPTH_MM: f64 = 0.025;

/// The first share from `from` on at which a piece of the first link is in the stock on the second,
/// and the place in the world.
pub(super) fn first_meeting(
    piece: &Piece,
    motion: &Relative,
    (stock, link_from_stock): (&Stock, &DAffine3),
    from: f64,
) -> Option<(f64, DVec3)> {
    let mut first: Option<(f64, DVec3)> = None;
    piece.visit(&mut |part, exact| {
        let ball = part.ball.placed(&motion.frames(0.0)[0]);
        let (bend_mm, speed_mm) = (motion.bend_mm(ball), motion.speed_mm(0.0, [ball; 2]));
        let probe = Probe { part, motion, stock, link_from_stock, bend_mm, speed_mm };
        let met = probe.search(from, first.map_or(1.0, |(share, _)| share));
        if exact {
            first = met.or(first);
        }
        met.is_some()
    });
    first.map(|(share, point)| {
        (share, (motion.frames(share)[1] * *link_from_stock).transform_point3(point))
    })
}

struct Probe<'a> {
    part: Moving<'a>,
    motion: &'a Relative<'a>,
    stock: &'a Stock,
    link_from_stock: &'a DAffine3,
    bend_mm: f64,
    speed_mm: f64,
}

impl Probe<'_> {
    /// Halves the stretch for as long as the hull of the part's sweep holds material.
    fn search(&self, from: f64, to: f64) -> Option<(f64, DVec3)> {
        let [start, end] = [from, to].map(|share| {
            let [first, second] = self.motion.frames(share);
            self.part.placed(&((second * *self.link_from_stock).inverse() * first))
        });
        let sag_mm = self.bend_mm * (to - from).powi(2) / 8.0;
        // A triangle has no inside to sink into the material, so it is taken as a thin slab.
        let sink_mm = if self.part.convex.is_flat() { -0.001 } else { DEPTH_MM };
        let mut sides = start.half_spaces();
        for (normal, offset) in &mut sides {
            *offset = offset.max(end.support_mm(*normal).dot(*normal)) + sag_mm - sink_mm;
        }
        let bounds = start.bounds().union(&end.bounds()).grown(DVec3::splat(sag_mm + 0.001));
        let point = self
            .stock
            .meets(&sides, twin_stock::Bounds { min: bounds.min_mm, max: bounds.max_mm })?;
        if (to - from) * self.speed_mm < PLACED_MM {
            return Some((from, point));
        }
        let middle = (from + to) / 2.0;
        self.search(from, middle).or_else(|| self.search(middle, to))
    }
}
