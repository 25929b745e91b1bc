//! An upright ball-nosed cutter on a short line: the move that finishing makes by the million.
//!
//! Along a ray, the ball at share `s` of the move reaches to `s d + √(w² - (a - s m)²)`, where `d`
//! is the motion along the ray, `m` the motion across it, `a` the ray's offset in the direction of
//! `m`, and `w` the ball's radius in the plane of ray and motion. That is concave in `s` and
//! greatest at `s m = a + w d / √(d² + m²)`, so clamping this `s` to the move gives the exact end.
//! Coordinates start at the ball's centre, which keeps single precision good to 0.00002 mm.

use crate::lanes::{LANES, STEPS, greatest, least};
use crate::lattice::Lattice;
use crate::packet::{NOTHING, Spans};
use crate::part::Wall;
use crate::stroke::Stroke;
use glam::{DVec3, Vec2, vec2};

/// Moves and radii beyond this are left to double precision.
const LARGEST_MM: f64 = 32.0;

/// Prepared for the rays along one axis.
pub(crate) struct Ball {
    is_plumb: bool,
    /// The lattice's origin from the ball's first centre: across the rays, and along them.
    origin: [f64; 2],
    start: f32,
    pitch: f64,
    radius: f32,
    /// The motion across the rays and along them.
    across: Vec2,
    along: f32,
    nose: Aim,
}

/// Whether this is the module's kind of stroke, with the cutter's top always over `ceiling`.
#[inline]
pub(crate) fn suits(stroke: &Stroke<'_>, ceiling: f64) -> bool {
    let [nose, side] = &stroke.part.bands[..] else { return false };
    let (Wall::Sphere { radius, .. }, Wall::Cone { .. }) = (nose.wall, side.wall) else {
        return false;
    };
    nose.heights == [0.0, radius]
        && stroke.axis.z == 1.0
        && stroke.center.is_none()
        && stroke.from.z.min(stroke.to.z) + stroke.part.top > ceiling
        && (stroke.to - stroke.from).abs().max_element().max(radius) < LARGEST_MM
}

/// The outward normal of the material at a point of the surface that the stroke leaves.
pub(crate) fn normal_at(stroke: &Stroke<'_>, point: DVec3) -> DVec3 {
    let (seen, travel) =
        (point - stroke.from - DVec3::Z * stroke.part.radius, stroke.to - stroke.from);
    // To the nearest place on the tool's axis, as a sphere sees it and as the side above does.
    let [a, b] = [travel, travel.with_z(0.0)].map(|way| {
        let to_center =
            travel * (seen.dot(way) / way.length_squared().max(1e-30)).clamp(0.0, 1.0) - seen;
        to_center.with_z(to_center.z.max(0.0))
    });
    if a.length_squared() < b.length_squared() { a } else { b }
}

impl Ball {
    #[inline(always)]
    pub fn new(stroke: &Stroke<'_>, lattice: &Lattice, axis: usize) -> Self {
        let radius = stroke.part.radius;
        let origin = (lattice.origin - stroke.from - DVec3::Z * radius).to_array();
        let (travel, [u, v]) =
            ((stroke.to - stroke.from).as_vec3().to_array(), Lattice::across(axis));
        Self {
            is_plumb: axis == 2,
            origin: [origin[u], origin[v]],
            start: -origin[axis] as f32,
            pitch: lattice.pitch,
            radius: radius as f32,
            across: vec2(travel[u], travel[v]),
            along: travel[axis],
            nose: Aim::new(vec2(travel[u], travel[v]), travel[axis]),
        }
    }

    #[inline(always)]
    pub fn spans(&self, first: [usize; 2]) -> Spans {
        let corner = |i: usize| (self.origin[i] + f64::from(first[i] as i32) * self.pitch) as f32;
        let (corner, pitch) = (vec2(corner(0), corner(1)), self.pitch as f32);
        let ray = |i: usize| vec2(corner.x + STEPS[0][i] * pitch, corner.y + STEPS[1][i] * pitch);
        let mut spans = Spans { enter: [NOTHING[0]; LANES], leave: [NOTHING[1]; LANES] };
        if self.is_plumb {
            for i in 0..LANES {
                let share = self.nose.shares(ray(i), self.radius)[0];
                let room =
                    self.radius * self.radius - (ray(i) - self.across * share).length_squared();
                // Rounding can put the best share of a near plunge a hair outside the ball.
                let enter = self.start + (share * self.along - greatest(room, 0.0).sqrt());
                spans.enter[i] =
                    if room > -2e-7 * self.radius * self.radius { enter } else { NOTHING[0] };
                spans.leave[i] = f32::MAX;
            }
            return spans;
        }
        if corner.y < greatest(self.across.y, 0.0) {
            for i in 0..LANES {
                self.widen(&mut spans, i, ray(i), self.nose.shares(ray(i), self.radius));
            }
        }
        if ray(LANES - 1).y >= least(self.across.y, 0.0) {
            let side = Aim::new(vec2(self.across.x, 0.0), self.along);
            for i in 0..LANES {
                self.widen(&mut spans, i, ray(i), side.shares(vec2(ray(i).x, 0.0), self.radius));
            }
        }
        spans
    }

    /// Takes in where a level ray enters the tool at one share and leaves it at another.
    #[inline(always)]
    fn widen(&self, spans: &mut Spans, lane: usize, ray: Vec2, shares: [f32; 2]) {
        let room = |share: f32| {
            let seen = ray - self.across * share;
            self.radius * self.radius - vec2(seen.x, least(seen.y, 0.0)).length_squared()
        };
        let (near, far) = (room(shares[0]), room(shares[1]));
        let enter = self.start + (shares[0] * self.along - greatest(near, 0.0).sqrt());
        let leave = self.start + (shares[1] * self.along + greatest(far, 0.0).sqrt());
        let noise = -1e-6 * self.radius * self.radius;
        spans.enter[lane] = least(spans.enter[lane], if near > noise { enter } else { NOTHING[0] });
        spans.leave[lane] =
            greatest(spans.leave[lane], if far > noise { leave } else { NOTHING[1] });
    }
}

/// What the closed form needs to know of a motion.
struct Aim {
    way: Vec2,
    per_length: f32,
    /// `d / √(d² + m²)`.
    lean: f32,
}

impl Aim {
    #[inline(always)]
    fn new(across: Vec2, along: f32) -> Self {
        // A motion along the rays is given a token one across them, so that nothing divides by 0.
        let across = if across.length_squared() > 1e-18 { across } else { vec2(1e-9, 0.0) };
        let per_length = 1.0 / across.length();
        Self {
            way: across * per_length,
            per_length,
            lean: along / (along * along + across.length_squared()).sqrt(),
        }
    }

    /// The shares of the move at which the ray enters the ball earliest and leaves it latest.
    #[inline(always)]
    fn shares(&self, ray: Vec2, radius: f32) -> [f32; 2] {
        let (ahead, beside) = (ray.dot(self.way), ray.perp_dot(self.way));
        let lead = greatest(radius * radius - beside * beside, 0.0).sqrt() * self.lean;
        let share = |offset: f32| least(greatest(offset * self.per_length, 0.0), 1.0);
        [share(ahead - lead), share(ahead + lead)]
    }
}
