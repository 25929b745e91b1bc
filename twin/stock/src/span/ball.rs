//! A ball nose on a short line, in closed form.
//!
//! Along a ray, the ball at share `s` of the move reaches to `s d + √(w² - (a - s m)²)`, where `d`
//! is the motion along the ray, `m` the motion across it, `a` the ray's offset in the direction of
//! `m`, and `w` the ball's radius in the plane of ray and motion. That is concave in `s` and
//! greatest at `s m = a + w d / √(d² + m²)`, so clamping this `s` to the move gives the exact end.

use super::nose::{Aim, Nose, Square};
use crate::lanes::{LANES, greatest, least};
use crate::packet::{NOTHING, Spans};
use glam::{Vec2, vec2};

#[inline(always)]
pub(super) fn spans(nose: &Nose, rays: Square) -> Spans {
    let (mut spans, radius) = (Spans::EMPTY, nose.corner);
    if nose.is_plumb {
        for i in 0..LANES {
            let share = shares(&nose.aim, rays.ray(i), radius)[0];
            let room = radius * radius - (rays.ray(i) - nose.across * share).length_squared();
            // Rounding can put the best share of a near plunge a hair outside the ball.
            let enter = nose.start + (share * nose.along - greatest(room, 0.0).sqrt());
            spans.enter[i] = if room > -2e-7 * radius * radius { enter } else { NOTHING[0] };
            spans.leave[i] = f32::MAX;
        }
        return spans;
    }
    if rays.ray(0).y < greatest(nose.across.y, 0.0) {
        for i in 0..LANES {
            widen(nose, &mut spans, i, rays.ray(i), shares(&nose.aim, rays.ray(i), radius));
        }
    }
    // Above its centre the cutter is a cylinder, to which the rise of the move is nothing.
    if rays.ray(LANES - 1).y >= least(nose.across.y, 0.0) {
        let side = Aim::new(vec2(nose.across.x, 0.0), nose.along);
        for i in 0..LANES {
            widen(
                nose,
                &mut spans,
                i,
                rays.ray(i),
                shares(&side, vec2(rays.ray(i).x, 0.0), radius),
            );
        }
    }
    spans
}

/// The shares of the move at which a ray enters the ball earliest and leaves it latest.
#[inline(always)]
fn shares(aim: &Aim, ray: Vec2, radius: f32) -> [f32; 2] {
    let (ahead, beside) = (ray.dot(aim.way), ray.perp_dot(aim.way));
    let lead = greatest(radius * radius - beside * beside, 0.0).sqrt() * aim.lean;
    let share = |offset: f32| least(greatest(offset * aim.per_length, 0.0), 1.0);
    [share(ahead - lead), share(ahead + lead)]
}

/// Takes in where a level ray enters the tool at one share and leaves it at another.
#[inline(always)]
fn widen(nose: &Nose, spans: &mut Spans, lane: usize, ray: Vec2, shares: [f32; 2]) {
    let room = |share: f32| {
        let seen = ray - nose.across * share;
        nose.corner * nose.corner - vec2(seen.x, least(seen.y, 0.0)).length_squared()
    };
    let (near, far) = (room(shares[0]), room(shares[1]));
    let enter = nose.start + (shares[0] * nose.along - greatest(near, 0.0).sqrt());
    let leave = nose.start + (shares[1] * nose.along + greatest(far, 0.0).sqrt());
    let noise = -1e-6 * nose.corner * nose.corner;
    spans.enter[lane] = least(spans.enter[lane], if near > noise { enter } else { NOTHING[0] });
    spans.leave[lane] = greatest(spans.leave[lane], if far > noise { leave } else { NOTHING[1] });
}
