//! The height of the stock's top, from the levels at which tools cut and rapids stop.

use std::collections::BTreeMap;

use super::survey::{How, Run};
use crate::bounds::Bounds;

/// What a face mill takes off a sawn block, and the most that a first pass is taken to cut.
pub(super) const SKIN_MM: f64 = 0.5;
pub(super) const FIRST_PASS_MM: f64 = 3.0;

/// The top, in work coordinates, of stock from which the highest pass takes at most `first_mm`.
pub(super) fn top_mm<'a>(runs: impl Iterator<Item = &'a Run> + Clone, first_mm: f64) -> f64 {
    let strokes = || runs.clone().flat_map(Run::strokes);
    let fed: Bounds =
        strokes().filter(|stroke| stroke.how != How::Rapid).map(|stroke| stroke.to).collect();
    let pairs = strokes().zip(strokes().skip(1));
    let approaches = pairs
        .filter(|(rapid, next)| rapid.how == How::Rapid && next.how != How::Rapid)
        .map(|(rapid, _)| rapid.to.z);
    let approach = approaches.reduce(f64::max).unwrap_or(f64::INFINITY);
    let Some(cut) = highest_cut(runs.clone(), fed) else {
        let below_approach =
            approach.min(fed.max.z + 25.0) - ((approach - fed.min.z) / 4.0).min(2.5);
        return if fed.min.z < 0.0 && approach >= 0.0 { 0.0 } else { below_approach };
    };
    if cut < -0.005 && approach >= 0.0 {
        return 0.0;
    }
    let above = strokes()
        .filter(|stroke| stroke.how == How::Rapid && stroke.to.z > cut + 0.01)
        .map(|stroke| stroke.to.z);
    let is_faced_to_zero = cut < 1.0 && fed.min.z < cut - 1.0;
    let room = (above.fold(f64::INFINITY, f64::min) - cut) / 2.0;
    cut + room.min(if is_faced_to_zero { SKIN_MM.min(first_mm) } else { first_mm })
}

/// The highest level at which a tool really mills. A level reached from below is a link through
/// the air, and so is a move or two between a rapid and a plunge.
fn highest_cut<'a>(runs: impl Iterator<Item = &'a Run>, fed: Bounds) -> Option<f64> {
    let key = |z: f64| (z * 1000.0).round() as i64;
    let (mut levels, mut slopes) = (BTreeMap::<i64, f64>::new(), BTreeMap::<i64, f64>::new());
    for run in runs {
        let (mut arrival, mut length, mut count, mut level) = (Some(How::Rapid), 0.0, 0, 0.0);
        for stroke in run.strokes().map(Some).chain([None]) {
            if let Some(stroke) = stroke.filter(|stroke| stroke.is_level()) {
                if stroke.how == How::Feed {
                    (length, count, level) = (length + stroke.across_mm(), count + 1, stroke.to.z);
                }
                continue;
            }
            let descent = stroke.filter(|stroke| stroke.rise_mm() < 0.0).map(|stroke| stroke.how);
            let is_lead = arrival == Some(How::Rapid) && descent.is_some() && count <= 2;
            if arrival.is_some() && !is_lead && length > 0.0 {
                *levels.entry(key(level)).or_default() += length;
            }
            if let Some(stroke) =
                stroke.filter(|stroke| stroke.how == How::Feed && !stroke.is_upright())
            {
                *slopes.entry(key(stroke.to.z.min(stroke.from.z)) / 10 * 10).or_default() +=
                    stroke.across_mm();
            }
            (arrival, length, count) = (descent, 0.0, 0);
        }
    }
    let (level_mm, slope_mm) = (levels.values().sum::<f64>(), slopes.values().sum::<f64>());
    let telling_mm = (0.05 * level_mm).min(0.5 * fed.size().truncate().length());
    let level = levels.iter().rev().find(|level| *level.1 >= telling_mm).map(|level| *level.0);
    let mut passed_mm = 0.0;
    let peak = slopes.iter().rev().find(|slope| {
        passed_mm += slope.1;
        passed_mm > 0.002 * slope_mm
    });
    // A ramp starts in the air just above Z0, where a surface would stay below it.
    let peak =
        peak.map(|peak| if (0..3000).contains(peak.0) && fed.min.z < -1.0 { -10 } else { *peak.0 });
    level.max(peak.filter(|_| slope_mm > 0.25 * level_mm)).map(|key| key as f64 / 1000.0)
}
