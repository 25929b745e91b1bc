//! How two offset curves are joined at a corner.
//!
//! ```text
//!   inside: cut back    outside, up to 90:     outside, sharper:       rolled: an arc
//!   to the crossing     run on to the point    run on by one radius    about the corner
//!
//!        |  |              ------+                ------+                ------.
//!     ---+  |              ----+ |                ----+ |                ----+  )
//!     ------+                  | |                   /  +                    |  |
//! ```

use glam::DVec2;
use smallvec::{SmallVec, smallvec};

use super::curve::angle_between;
use super::{Bend, Curve, SAME_MM};

/// A corner whose true shape is within this of one point is passed as that point.
const SMOOTH_MM: f64 = 0.0005;

/// One side of a corner.
#[derive(Clone, Copy)]
pub(super) struct Edge<'a> {
    pub programmed: &'a Curve,
    pub offset: &'a Curve,
}

pub(super) struct Junction {
    /// Where the first curve ends.
    pub end: DVec2,
    pub links: SmallVec<[Curve; 1]>,
    /// Where the second starts.
    pub start: DVec2,
}

impl Junction {
    pub fn at(point: DVec2) -> Junction {
        Junction { end: point, links: SmallVec::new(), start: point }
    }

    pub fn through(points: &[DVec2]) -> Junction {
        let links = points
            .windows(2)
            .map(|pair| Curve::line(pair[0], pair[1]))
            .filter(|link| link.length() > SAME_MM);
        Junction { end: points[0], links: links.collect(), start: points[points.len() - 1] }
    }
}

/// How far the path turns away from the cutter: negative at an inside corner.
pub(super) fn turn_away(first: &Curve, second: &Curve, left_mm: f64) -> f64 {
    let turn = angle_between(first.heading_at(first.end), second.heading_at(second.start));
    // Where the path doubles back, the cutter goes round its end.
    if turn.abs() > std::f64::consts::PI - 1e-6 { turn.abs() } else { -turn * left_mm.signum() }
}

/// `None` at an inside corner whose offsets never cross.
pub(super) fn join(first: Edge, second: Edge, left_mm: f64, rolls: bool) -> Option<Junction> {
    let (corner, radius) = (first.programmed.end, left_mm.abs());
    let away = turn_away(first.programmed, second.programmed, left_mm);
    let (end, start) = (first.offset.end, second.offset.start);
    let (before, after) = (
        first.programmed.heading_at(corner),
        second.programmed.heading_at(second.programmed.start),
    );
    let point = || end + before * radius * (away / 2.0).tan();
    if radius < SAME_MM {
        return Some(Junction::at(corner));
    }
    if away.abs() < 0.1 && radius * away * away / 2.0 < SMOOTH_MM {
        // An arc cannot run on along its tangent, so it keeps its own end.
        return Some(Junction::at(match (first.offset.bend, second.offset.bend) {
            (Some(_), None) => end,
            (None, Some(_)) => start,
            _ => point(),
        }));
    }
    if away < 0.0 {
        return first.offset.crossing(second.offset, corner).map(Junction::at);
    }
    if rolls {
        let bend = Some(Bend { center: corner, sweep_rad: -away * left_mm.signum() });
        return Some(Junction {
            end,
            links: smallvec![Curve { start: end, end: start, bend }],
            start,
        });
    }
    let is_sharp = away > std::f64::consts::FRAC_PI_2 + 1e-9;
    let (out, back) =
        if is_sharp { (end + before * radius, start - after * radius) } else { (point(), point()) };
    // A line is simply made longer.
    let end = if first.offset.bend.is_some() { end } else { out };
    let start = if second.offset.bend.is_some() { start } else { back };
    Some(Junction::through(&[end, out, back, start]))
}
