//! Rapids, from rest to rest.
//!
//! In a dog-leg every axis runs at its own top speed until it arrives, so the path bends wherever
//! one does. All the legs share one ramp up and one ramp down, which every axis can follow.

use twin_interp::{Axis, Move, Origin, Path};

use super::Drives;
use super::output::Output;
use crate::profile::Profile;
use crate::{Segment, Shape};

pub(super) fn plan(
    origin: &Origin,
    given: &Move,
    drives: &Drives,
    speed_share: f64,
    output: &mut Output,
) {
    let delta = given.to - given.from;
    let alone = Axis::ALL.map(|axis| {
        drives[axis as usize].map_or(0.0, |drive| delta[axis].abs() / drive.speed_per_s)
    });
    let slowest = alone.into_iter().fold(0.0, f64::max);
    if slowest < 1e-12 {
        let segment = Segment::new(
            output.joints_at(&given.from),
            output.joints_at(&given.to),
            Shape::Straight,
            Profile::default(),
        );
        return output.motion(origin.clone(), segment, given, true);
    }
    // The share of the whole move at which each axis arrives.
    let arrives = alone.map(|seconds| {
        if given.path == Path::DogLeg && seconds > 0.0 { seconds / slowest } else { 1.0 }
    });
    let acceleration =
        Axis::ALL.into_iter().zip(drives).fold(f64::INFINITY, |least, (axis, drive)| {
            drive.map_or(least, |drive| {
                least.min(drive.acceleration_per_s2 * arrives[axis as usize] / delta[axis].abs())
            })
        });
    let profile = Profile::new(0.0, speed_share / slowest, 0.0, acceleration);

    let (mut share, mut from) = (0.0, given.from);
    while share < 1.0 {
        // Axes that arrive all but together make one bend.
        const TOGETHER: f64 = 1e-9;
        let next = arrives
            .into_iter()
            .filter(|&end| end > share + TOGETHER && end < 1.0 - TOGETHER)
            .fold(1.0, f64::min);
        let mut to = given.to;
        for axis in Axis::ALL.into_iter().filter(|&axis| arrives[axis as usize] > next + TOGETHER) {
            to[axis] = given.from[axis] + delta[axis] * next / arrives[axis as usize];
        }
        let segment = Segment::new(
            output.joints_at(&from),
            output.joints_at(&to),
            Shape::Straight,
            profile.part(share, next),
        );
        output.motion(origin.clone(), segment, given, next == 1.0);
        (share, from) = (next, to);
    }
}
