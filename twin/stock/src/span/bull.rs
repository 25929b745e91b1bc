//! A bull nose on a short line.
//!
//! A swept torus has no closed form. But how far the cutter reaches along a ray is concave in the
//! share of the move, so the best share is found by halving on the sign of the slope. The reach is
//! level there, and a bracket of length `l` leaves the surface within `l² / 8c` for a corner `c`.

use super::nose::{Nose, Square};
use crate::lanes::{LANES, each, greatest, least};
use crate::packet::{NOTHING, Spans};
use glam::Vec2;

/// How far short of the true surface the search may stop.
const ERROR_MM: f32 = 5e-5;

type Bracket = [[f32; LANES]; 2];

#[inline(always)]
pub(super) fn spans(nose: &Nose, rays: Square) -> Spans {
    let (mut squared, mut halvings) = (nose.across.extend(nose.along).length_squared(), 1);
    while squared > 4.0 * 8.0 * nose.corner * ERROR_MM {
        (squared, halvings) = (squared / 4.0, halvings + 1);
    }
    if nose.is_plumb { plumb(nose, rays, halvings) } else { level(nose, rays, halvings) }
}

/// Keeps the later half of each bracket where `gains` at its middle, else the earlier half.
#[inline(always)]
fn halve([low, high]: &mut Bracket, gains: impl Fn(usize, f32) -> bool) {
    for i in 0..LANES {
        let (early, late) = (low[i], high[i]);
        let middle = (early + late) / 2.0;
        let gains = gains(i, middle);
        low[i] = greatest(early, if gains { middle } else { 0.0 });
        high[i] = least(late, if gains { 1.0 } else { middle });
    }
}

#[inline(always)]
fn plumb(nose: &Nose, rays: Square, halvings: u32) -> Spans {
    let (radius, aim) = (nose.flat + nose.corner, &nose.aim);
    // The shares during which the ray is under the cutter at all.
    let room = |i: usize| radius * radius - rays.ray(i).perp_dot(aim.way).powi(2);
    let half: [f32; LANES] = each(|i| greatest(room(i), 0.0).sqrt());
    let share = |i: usize, side: f32| (rays.ray(i).dot(aim.way) + side * half[i]) * aim.per_length;
    let mut bracket: Bracket =
        [each(|i| greatest(share(i, -1.0), 0.0)), each(|i| least(share(i, 1.0), 1.0))];
    // The ray from the axis, that distance, how far it is out on the corner, and the corner's drop.
    let under = |i: usize, share: f32| -> (Vec2, f32, f32, f32) {
        let seen = rays.ray(i) - nose.across * share;
        let distance = seen.length();
        let out = greatest(distance - nose.flat, 0.0);
        (seen, distance, out, greatest(nose.corner * nose.corner - out * out, 0.0).sqrt())
    };
    for _ in 0..halvings {
        halve(&mut bracket, |i, share| {
            let (seen, distance, out, drop) = under(i, share);
            nose.along * drop * greatest(distance, 1e-6) < out * seen.dot(nose.across)
        });
    }
    let bottom = |i: usize, share: f32| share * nose.along - under(i, share).3;
    let ([early, late], mut spans) = (bracket, Spans { leave: [f32::MAX; LANES], ..Spans::EMPTY });
    for i in 0..LANES {
        let is_met = (room(i) >= 0.0) & (share(i, -1.0) <= 1.0) & (share(i, 1.0) >= 0.0);
        let enter = nose.start + least(bottom(i, early[i]), bottom(i, late[i]));
        spans.enter[i] = if is_met { enter } else { NOTHING[0] };
    }
    spans
}

#[inline(always)]
fn level(nose: &Nose, rays: Square, halvings: u32) -> Spans {
    let Vec2 { x: sideways, y: rise } = nose.across;
    // The shares during which the cutter's bottom is below the ray.
    let over = |i: usize| rays.ray(i).y + nose.corner;
    let per_rise = 1.0 / if rise.abs() > 1e-9 { rise } else { 1e-9 };
    let passing = |i: usize| least(greatest(over(i) * per_rise, 0.0), 1.0);
    let whole: Bracket =
        if per_rise > 0.0 { [[0.0; LANES], each(passing)] } else { [each(passing), [1.0; LANES]] };
    // How far the ray is beside the axis and below the corner's centre, the corner's bulge there,
    // and the square of half the ray's length inside the cutter.
    let section = |i: usize, share: f32| {
        let seen = rays.ray(i) - nose.across * share;
        let below = least(seen.y, 0.0);
        let bulge = greatest(nose.corner * nose.corner - below * below, 0.0).sqrt();
        (seen.x, below, bulge, (nose.flat + bulge).powi(2) - seen.x * seen.x)
    };
    let mut brackets = [whole; 2];
    for _ in 0..halvings {
        for (bracket, side) in brackets.iter_mut().zip([-1.0, 1.0]) {
            halve(bracket, |i, share| {
                // Where the ray misses, this is the slope of the gap, which leads back to the cutter.
                let (beside, below, bulge, room) = section(i, share);
                let girth = nose.flat + bulge;
                let nearing = greatest(least(beside, girth), -girth) * sideways;
                (side * nose.along * greatest(room, 0.0).sqrt() + nearing) * bulge
                    + girth * below * rise
                    > 0.0
            });
        }
    }
    let mut spans = Spans::EMPTY;
    for shares in brackets.as_flattened() {
        for (i, &share) in shares.iter().enumerate() {
            let room = section(i, share).3;
            let (half, is_met) =
                (greatest(room, 0.0).sqrt(), (room > 0.0) & (over(i) > least(rise, 0.0)));
            let [enter, leave] = [
                nose.start + (share * nose.along - half),
                nose.start + (share * nose.along + half),
            ];
            spans.enter[i] = least(spans.enter[i], if is_met { enter } else { NOTHING[0] });
            spans.leave[i] = greatest(spans.leave[i], if is_met { leave } else { NOTHING[1] });
        }
    }
    spans
}
