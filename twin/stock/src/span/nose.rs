//! Upright ball and bull noses on short lines: the moves that finishing makes by the million.
//!
//! These forms work in single precision, from the centre of the corner's height at the start of
//! the move, and take the cutter to go up for ever. So they serve only below its top.

use super::{ball, bull};
use crate::lanes::STEPS;
use crate::lattice::Lattice;
use crate::packet::Spans;
use crate::stroke::Stroke;
use glam::{DVec3, Vec2, vec2};

/// Moves and radii beyond this are left to double precision.
const LARGEST_MM: f64 = 32.0;

/// A stroke as the rays along one axis see it. For level rays, the second coordinate is height.
pub(crate) struct Nose {
    pub(super) is_plumb: bool,
    /// The lattice's origin across the rays.
    origin: [f64; 2],
    pitch: f64,
    /// The distance along the rays at which the move starts.
    pub(super) start: f32,
    /// The radii of the flat bottom and of the corner.
    pub(super) flat: f32,
    pub(super) corner: f32,
    /// The motion across the rays and along them.
    pub(super) across: Vec2,
    pub(super) along: f32,
    pub(super) aim: Aim,
}

/// The rays of one packet.
#[derive(Clone, Copy)]
pub(super) struct Square {
    first: Vec2,
    pitch: f32,
}

impl Square {
    #[inline(always)]
    pub fn ray(self, lane: usize) -> Vec2 {
        vec2(self.first.x + STEPS[0][lane] * self.pitch, self.first.y + STEPS[1][lane] * self.pitch)
    }
}

/// A motion's direction across the rays.
pub(super) struct Aim {
    pub way: Vec2,
    pub per_length: f32,
    /// The cosine of the motion's angle to the rays.
    pub lean: f32,
}

impl Aim {
    #[inline(always)]
    pub fn new(across: Vec2, along: f32) -> Self {
        // A motion along the rays is given a token one across them, so that nothing divides by 0.
        let across = if across.length_squared() > 1e-18 { across } else { vec2(1e-9, 0.0) };
        let (per_length, whole) = (1.0 / across.length(), across.extend(along).length());
        Self { way: across * per_length, per_length, lean: along / whole }
    }
}

impl Nose {
    /// The height below which these forms describe a stroke. It is minus infinity if they do not.
    #[inline]
    pub fn ceiling(stroke: &Stroke<'_>) -> f64 {
        let size = (stroke.to - stroke.from).abs().max_element().max(stroke.part.radius);
        let is_upright_line = stroke.axis.z == 1.0 && stroke.center.is_none();
        if is_upright_line && stroke.part.corner.is_some() && size < LARGEST_MM {
            stroke.from.z.min(stroke.to.z) + stroke.part.top - 1e-3
        } else {
            f64::NEG_INFINITY
        }
    }

    #[inline(always)]
    pub fn new(stroke: &Stroke<'_>, lattice: &Lattice, axis: usize) -> Self {
        let corner = stroke.part.corner.unwrap_or_default();
        let origin = (lattice.origin - stroke.from - DVec3::Z * corner).to_array();
        let travel = (stroke.to - stroke.from).as_vec3().to_array();
        let [u, v] = Lattice::across(axis);
        let (across, along) = (vec2(travel[u], travel[v]), travel[axis]);
        Self {
            is_plumb: axis == 2,
            origin: [origin[u], origin[v]],
            pitch: lattice.pitch,
            start: -origin[axis] as f32,
            flat: (stroke.part.radius - corner) as f32,
            corner: corner as f32,
            across,
            along,
            aim: Aim::new(across, along),
        }
    }

    #[inline(always)]
    pub fn spans(&self, first: [usize; 2]) -> Spans {
        let place = |i: usize| (self.origin[i] + f64::from(first[i] as i32) * self.pitch) as f32;
        let rays = Square { first: vec2(place(0), place(1)), pitch: self.pitch as f32 };
        if self.flat == 0.0 { ball::spans(self, rays) } else { bull::spans(self, rays) }
    }

    /// The outward normal of the material at a point of the surface that a stroke leaves: the way
    /// to the nearest point of what the cutter sweeps when shrunk by its corner radius.
    pub fn normal_at(stroke: &Stroke<'_>, point: DVec3) -> DVec3 {
        let corner = stroke.part.corner.unwrap_or_default();
        let (flat, travel) = (stroke.part.radius - corner, stroke.to - stroke.from);
        let seen = point - stroke.from - DVec3::Z * corner;
        let to_core = |share: f64| {
            let to_axis = travel * share - seen;
            let beyond =
                if flat > 0.0 { (1.0 - flat / to_axis.truncate().length()).max(0.0) } else { 1.0 };
            (to_axis.truncate() * beyond).extend(to_axis.z.max(0.0))
        };
        let shares = if flat > 0.0 {
            (0..16).fold([0.0, 1.0], |[low, high]: [f64; 2], _| {
                let middle = low.midpoint(high);
                if to_core(middle).dot(travel) < 0.0 { [middle, high] } else { [low, middle] }
            })
        } else {
            // Where the sphere passes closest, and where the side above it does.
            let closest =
                |way: DVec3| (seen.dot(way) / way.length_squared().max(1e-30)).clamp(0.0, 1.0);
            [closest(travel), closest(travel.with_z(0.0))]
        };
        let (a, b) = (to_core(shares[0]), to_core(shares[1]));
        if a.length_squared() < b.length_squared() { a } else { b }
    }
}
