//! The patches of a convex part swept along a line, for rays of any direction.
//!
//! The tool's axis is Z and its tip moves from the origin by `(run, 0, rise)`. The boundary is the
//! part itself at both ends, what each band's wall sweeps where it grazes the motion (two planes
//! for a cone, a tube for a sphere), and the slanted tube that each sharp rim sweeps.

use super::{Offers, Rays, SEAM_MM, roots, within};
use crate::outline::meet_at_edge;
use crate::part::{Band, Part, Wall};
use glam::{DVec3, dvec3};

/// Rays this near to parallel with a patch are left to its neighbours.
const PARALLEL: f64 = 1e-9;

#[inline(always)]
pub(super) fn offer<const N: usize>(
    part: &Part,
    run: f64,
    rise: f64,
    rays: &Rays<N>,
    to: &mut impl Offers,
) {
    let travel = dvec3(run, 0.0, rise);
    let near = Near::new(rays, travel);
    let [foot, crown] = part.cap_radii();
    for (radius, height, side) in [(foot, part.bottom, -1.0), (crown, part.top, 1.0)] {
        if radius > 0.0 {
            cap(radius, height, side, travel, rays, to);
            if near.holds([radius; 2], [height; 2]) {
                rim(radius, height, travel, rays, to);
            }
        }
    }
    for (index, band) in part.bands.iter().enumerate() {
        if !near.holds(band.radii, band.heights) {
            continue;
        }
        if index > 0 && meet_at_edge(&part.bands[index - 1], band) {
            rim(band.radii[0], band.heights[0], travel, rays, to);
        }
        for tip in [DVec3::ZERO, travel] {
            match band.wall {
                Wall::Cone { flare } => cone(band, flare, tip, rays, to),
                Wall::Sphere { center, radius } => sphere(band, center, radius, tip, rays, to),
            }
        }
        match band.wall {
            Wall::Cone { flare } => flanks(band, flare, travel, rays, to),
            Wall::Sphere { center, radius } => tube(band, center, radius, travel, rays, to),
        }
    }
}

/// The radii and heights of the tool that the rays can meet at all.
struct Near {
    radii: [f64; 2],
    heights: [f64; 2],
}

impl Near {
    #[inline(always)]
    fn new<const N: usize>(rays: &Rays<N>, travel: DVec3) -> Self {
        let (middle, spread) = (rays.middle, rays.spread);
        let mut near = Self { radii: [0.0, f64::MAX], heights: [f64::MIN, f64::MAX] };
        if rays.direction.z == 0.0 {
            let (low, high) = (travel.z.min(0.0), travel.z.max(0.0));
            near.heights = [middle.z - spread - high, middle.z + spread - low];
        } else if rays.direction.z.abs() == 1.0 {
            let distance = |along: f64| (along * along + middle.y * middle.y).sqrt();
            let nearest = distance(middle.x - middle.x.max(0.0).min(travel.x));
            // On a level move a ray meets the boundary just where the tool passes closest.
            let farthest =
                if travel.z == 0.0 { nearest } else { distance(middle.x.max(travel.x - middle.x)) };
            near.radii = [nearest - spread, farthest + spread];
        }
        near
    }

    #[inline(always)]
    fn holds(&self, radii: [f64; 2], heights: [f64; 2]) -> bool {
        radii[0].max(radii[1]) >= self.radii[0]
            && radii[0].min(radii[1]) <= self.radii[1]
            && heights[1] >= self.heights[0]
            && heights[0] <= self.heights[1]
    }
}

/// A flat end, at whichever end of the move it sticks out; drawn out into a slot on a level move.
#[inline(always)]
fn cap<const N: usize>(
    radius: f64,
    height: f64,
    side: f64,
    travel: DVec3,
    rays: &Rays<N>,
    to: &mut impl Offers,
) {
    let e = rays.direction;
    if e.z.abs() < PARALLEL {
        return;
    }
    let tip = if travel.z * side > 0.0 { travel } else { DVec3::ZERO };
    let length = if travel.z == 0.0 { travel.x } else { 0.0 };
    let (inverse, limit) = (1.0 / e.z, (radius + SEAM_MM) * (radius + SEAM_MM));
    for i in 0..N {
        let t = (height + tip.z - rays.z[i]) * inverse;
        let (x, y) = (rays.x[i] + t * e.x - tip.x, rays.y[i] + t * e.y);
        let x = if x > length {
            x - length
        } else if x < 0.0 {
            x
        } else {
            0.0
        };
        to.offer(i, x * x + y * y <= limit, t, dvec3(0.0, 0.0, side));
    }
}

/// The slanted tube of a rim. Shearing the motion upright makes it a plain cylinder.
#[inline(always)]
fn rim<const N: usize>(
    radius: f64,
    height: f64,
    travel: DVec3,
    rays: &Rays<N>,
    to: &mut impl Offers,
) {
    if travel.z == 0.0 {
        return;
    }
    let (e, shear) = (rays.direction, travel.x / travel.z);
    let ex = e.x - e.z * shear;
    let a = ex * ex + e.y * e.y;
    if a < PARALLEL * PARALLEL {
        return;
    }
    let (inverse, climb) = (1.0 / a, [travel.z.min(0.0), travel.z.max(0.0)]);
    for i in 0..N {
        let z = rays.z[i] - height;
        let (x, y) = (rays.x[i] - z * shear, rays.y[i]);
        // This form of the discriminant survives the huge shear of a nearly level move.
        let (b, miss) = (x * ex + y * e.y, x * e.y - y * ex);
        let root = (radius * radius * a - miss * miss).sqrt();
        for t in [(-b - root) * inverse, (-b + root) * inverse] {
            let (up, out) = (z + t * e.z, x + t * ex);
            let valid = (up >= climb[0] - 1e-11) & (up <= climb[1] + 1e-11);
            to.offer(i, valid, t, dvec3(out, y + t * e.y, -out * shear));
        }
    }
}

#[inline(always)]
fn cone<const N: usize>(band: &Band, flare: f64, tip: DVec3, rays: &Rays<N>, to: &mut impl Offers) {
    let e = rays.direction;
    let (level, widening) = (e.x * e.x + e.y * e.y, flare * e.z);
    if flare == 0.0 && level < PARALLEL * PARALLEL {
        return;
    }
    // A ray along the cone's own slope has one root; a nudge sends the other far away.
    let a = level - widening * widening;
    let a = if flare != 0.0 && a.abs() < 1e-9 { 1e-9 } else { a };
    let inverse = 1.0 / a;
    for i in 0..N {
        let (x, y, z) = (rays.x[i] - tip.x, rays.y[i], rays.z[i] - tip.z);
        let r = band.radii[0] + flare * (z - band.heights[0]);
        for t in roots(a, inverse, x * e.x + y * e.y - r * widening, x * x + y * y - r * r) {
            let normal = dvec3(x + t * e.x, y + t * e.y, -flare * (r + t * widening));
            to.offer(i, within(z + t * e.z, band.heights), t, normal);
        }
    }
}

/// The two planes swept by the lines on a cone whose normal is square to the motion.
#[inline(always)]
fn flanks<const N: usize>(
    band: &Band,
    flare: f64,
    travel: DVec3,
    rays: &Rays<N>,
    to: &mut impl Offers,
) {
    let (e, cos) = (rays.direction, flare * travel.z / travel.x);
    let sin_squared = 1.0 - cos * cos;
    if travel.x == 0.0 || sin_squared < 1e-12 {
        return;
    }
    let (sin, per_share) = (sin_squared.sqrt(), 1.0 / (travel.x * sin_squared));
    for normal in [dvec3(cos, sin, -flare), dvec3(cos, -sin, -flare)] {
        let approach = normal.dot(e);
        if approach.abs() < PARALLEL {
            continue;
        }
        let (inverse, base) = (1.0 / approach, band.radius_at(0.0));
        for i in 0..N {
            let t = (base + flare * rays.z[i] - cos * rays.x[i] - normal.y * rays.y[i]) * inverse;
            let (x, z) = (rays.x[i] + t * e.x, rays.z[i] + t * e.z);
            let share = (x - (base + flare * z) * cos) * per_share;
            to.offer(
                i,
                within(share, [0.0, 1.0]) & within(z - share * travel.z, band.heights),
                t,
                normal,
            );
        }
    }
}

#[inline(always)]
fn sphere<const N: usize>(
    band: &Band,
    center: f64,
    radius: f64,
    tip: DVec3,
    rays: &Rays<N>,
    to: &mut impl Offers,
) {
    let (e, zone) = (rays.direction, [band.heights[0] - center, band.heights[1] - center]);
    for i in 0..N {
        let p = dvec3(rays.x[i] - tip.x, rays.y[i], rays.z[i] - tip.z - center);
        for t in roots(1.0, 1.0, p.dot(e), p.dot(p) - radius * radius) {
            to.offer(i, within(p.z + t * e.z, zone), t, p + e * t);
        }
    }
}

/// The round tube that a sphere sweeps.
#[inline(always)]
fn tube<const N: usize>(
    band: &Band,
    center: f64,
    radius: f64,
    travel: DVec3,
    rays: &Rays<N>,
    to: &mut impl Offers,
) {
    let length = travel.length();
    let way = travel / length;
    // Across the tube, Y is one coordinate and `way` turned a quarter about Y is the other.
    let e = rays.direction;
    let (e_along, e_up) = (e.x * way.x + e.z * way.z, e.z * way.x - e.x * way.z);
    let a = e_up * e_up + e.y * e.y;
    if length == 0.0 || a < PARALLEL * PARALLEL {
        return;
    }
    let (inverse, zone) = (1.0 / a, [band.heights[0] - center, band.heights[1] - center]);
    for i in 0..N {
        let (x, y, z) = (rays.x[i], rays.y[i], rays.z[i] - center);
        let (along, up) = (x * way.x + z * way.z, z * way.x - x * way.z);
        for t in roots(a, inverse, up * e_up + y * e.y, up * up + y * y - radius * radius) {
            let up = up + t * e_up;
            let valid = within(along + t * e_along, [0.0, length]) & within(up * way.x, zone);
            to.offer(i, valid, t, dvec3(-up * way.z, y + t * e.y, up * way.x));
        }
    }
}
