//! Overtravel, along the whole path.

use twin_interp::{Axis, Move, Path, Position};

use super::Drives;
use crate::profile::Profile;
use crate::{ArcShape, Refusal, Segment, Shape};

/// Less than the last digit of any readout.
const TOLERANCE: f64 = 0.0005;

#[inline]
pub(super) fn check(given: &Move, drives: &Drives) -> Result<(), Refusal> {
    // An axis is furthest out at the end of a move or, on an arc, at a compass point.
    if let Path::Arc(circle) = given.path {
        let arc = ArcShape::new(circle, &given.from, &given.to);
        let path =
            Segment::new(given.from.into(), given.to.into(), Shape::Arc(arc), Profile::default());
        arc.compass_shares()
            .try_for_each(|share| check_point(&path.at(share).position(), &given.from, drives))?;
    }
    check_point(&given.to, &given.from, drives)
}

/// An axis that is already outside may stay there or come back.
#[inline]
fn check_point(at: &Position, start: &Position, drives: &Drives) -> Result<(), Refusal> {
    for (axis, drive) in Axis::ALL.into_iter().zip(drives) {
        let Some(drive) = drive else { continue };
        let [low, high] = drive.travel;
        if at[axis] < low.min(start[axis]) - TOLERANCE {
            return Err(Refusal::Overtravel { axis, limit: low, at: *at });
        }
        if at[axis] > high.max(start[axis]) + TOLERANCE {
            return Err(Refusal::Overtravel { axis, limit: high, at: *at });
        }
    }
    Ok(())
}
