//! The patches of a convex part swept along a level arc about the origin, within one quadrant.
//!
//! Rays run either along the tool's axis, Z, or square to it. The first kind needs only its
//! distance from the arc. The second sees a flat figure: a disc, as wide as the tool is at that
//! height, drawn along the arc.

use super::{Offers, Rays, SEAM_MM, roots, within};
use crate::part::{Part, Wall};
use glam::{DVec2, dvec2, dvec3};

#[inline(always)]
pub(super) fn offer<const N: usize>(
    part: &Part,
    ends: [DVec2; 2],
    radius: f64,
    rays: &Rays<N>,
    to: &mut impl Offers,
) {
    if rays.direction.z == 0.0 {
        across(part, ends, radius, rays, to);
    } else {
        along(part, ends, radius, rays, to);
    }
}

#[inline(always)]
fn in_sector(ends: [DVec2; 2], point: DVec2) -> bool {
    (ends[0].perp_dot(point) >= -SEAM_MM)
        & (point.perp_dot(ends[1]) >= -SEAM_MM)
        & (point.dot(ends[0] + ends[1]) >= 0.0)
}

#[inline(always)]
fn along<const N: usize>(
    part: &Part,
    ends: [DVec2; 2],
    radius: f64,
    rays: &Rays<N>,
    to: &mut impl Offers,
) {
    let mut gap = [0.0; N];
    // From the nearest point of the arc to the ray. Only normals use it.
    let outward = |i: usize| {
        let point = dvec2(rays.x[i], rays.y[i]);
        let [a, b] = ends.map(|end| point - end);
        let to_end = if a.length_squared() < b.length_squared() { a } else { b };
        let to_arc = point * (1.0 - radius / point.length());
        (if in_sector(ends, point) { to_arc } else { to_end }).normalize_or_zero()
    };
    for (i, gap) in gap.iter_mut().enumerate() {
        let point = dvec2(rays.x[i], rays.y[i]);
        let (a, b) = (point.distance_squared(ends[0]), point.distance_squared(ends[1]));
        let (beside, to_end) = (in_sector(ends, point), if a < b { a } else { b });
        let distance = (if beside { point.length_squared() } else { to_end }).sqrt();
        *gap = if beside { (distance - radius).abs() } else { distance };
    }
    let up = rays.direction.z;
    let [foot, crown] = part.cap_radii();
    for (rim, height, side) in [(foot, part.bottom, -1.0), (crown, part.top, 1.0)] {
        for (i, &gap) in gap.iter().enumerate() {
            to.offer(i, gap <= rim + SEAM_MM, (height - rays.z[i]) * up, dvec3(0.0, 0.0, side));
        }
    }
    for band in part.bands.iter().filter(|band| band.radii[0] != band.radii[1]) {
        let radii = [band.radii[0].min(band.radii[1]), band.radii[0].max(band.radii[1])];
        let mut heights = [0.0; N];
        match band.wall {
            Wall::Cone { flare } => {
                let steepness = 1.0 / flare;
                for (height, gap) in heights.iter_mut().zip(gap) {
                    *height = band.heights[0] + (gap - band.radii[0]) * steepness;
                }
            }
            Wall::Sphere { center, radius } => {
                let side = if band.heights[0] < center { -1.0 } else { 1.0 };
                for (height, gap) in heights.iter_mut().zip(gap) {
                    *height = center + side * (radius * radius - gap * gap).sqrt();
                }
            }
        }
        for i in 0..N {
            let lean = band.normal_at(gap[i], heights[i]);
            // The normal is dear and unused on whole packets, where this test folds away.
            let normal = if N == 1 { outward(i) * lean.x } else { DVec2::ZERO };
            to.offer(
                i,
                within(gap[i], radii),
                (heights[i] - rays.z[i]) * up,
                normal.extend(lean.y),
            );
        }
    }
}

#[inline(always)]
fn across<const N: usize>(
    part: &Part,
    ends: [DVec2; 2],
    radius: f64,
    rays: &Rays<N>,
    to: &mut impl Offers,
) {
    // The tool's radius at each ray's height, NaN above and below it, and how its wall leans.
    let (mut girth, mut lean) = ([f64::NAN; N], [DVec2::X; N]);
    for band in &part.bands {
        if band.heights[1] < rays.middle.z - rays.spread
            || band.heights[0] > rays.middle.z + rays.spread
        {
            continue;
        }
        for i in 0..N {
            let (here, wide) = (within(rays.z[i], band.heights), band.radius_at(rays.z[i]));
            girth[i] = if here { wide } else { girth[i] };
            if N == 1 && here {
                lean[i] = band.normal_at(wide, rays.z[i]);
            }
        }
    }
    let e = rays.direction.truncate();
    for end in ends {
        for i in 0..N {
            let p = dvec2(rays.x[i], rays.y[i]) - end;
            for t in roots(1.0, 1.0, p.dot(e), p.dot(p) - girth[i] * girth[i]) {
                to.offer(i, true, t, ((p + e * t) * lean[i].x).extend(lean[i].y * girth[i]));
            }
        }
    }
    for side in [1.0, -1.0] {
        for i in 0..N {
            let (p, wall) = (dvec2(rays.x[i], rays.y[i]), radius + side * girth[i]);
            for t in roots(1.0, 1.0, p.dot(e), p.dot(p) - wall * wall) {
                let point = p + e * t;
                let normal = (point * (side * lean[i].x)).extend(lean[i].y * wall);
                to.offer(i, (wall > 0.0) & in_sector(ends, point), t, normal);
            }
        }
    }
}
