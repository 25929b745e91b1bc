//! A quick test that spares the exact sweep on packets which a tool cannot change.

use crate::lanes::{LANES, STEPS, each, greatest, least};
use crate::lattice::{Lattice, SIDE};
use crate::packet::Packet;
use crate::part::Silhouette;
use crate::reach::{Reach, SAFETY_MM};
use crate::stroke::Stroke;
use glam::{DVec3, Vec2, vec2};

/// Tells which packets a [`Reach`] may change. Its coordinates start at the lattice's origin.
pub(crate) struct Sieve<'a> {
    reach: Reach<'a>,
    lattice: &'a Lattice,
    axis: usize,
    pitch: f32,
    shape: Silhouette,
    /// The box that an upright tool's axis stays in: two ranges across the rays, one along them.
    core: [[f32; 2]; 3],
    track: Track,
}

/// Seen from above, a curve that the tip stays on.
#[derive(Clone, Copy)]
enum Track {
    Unknown,
    Line { through: Vec2, way: Vec2 },
    Circle { center: Vec2, radius: f32 },
}

impl<'a> Sieve<'a> {
    #[inline(always)]
    pub fn new(reach: Reach<'a>, lattice: &'a Lattice, axis: usize) -> Self {
        let low =
            (reach.tips.min + DVec3::Z * reach.part.bottom - lattice.origin - SAFETY_MM).as_vec3();
        let high =
            (reach.tips.max + DVec3::Z * reach.part.top - lattice.origin + SAFETY_MM).as_vec3();
        let (x, y, z) = ([low.x, high.x], [low.y, high.y], [low.z, high.z]);
        let core = match axis {
            0 => [y, z, x],
            1 => [x, z, y],
            _ => [x, y, z],
        };
        let shape = reach.part.silhouette;
        Self {
            reach,
            lattice,
            axis,
            pitch: lattice.pitch as f32,
            shape,
            core,
            track: Track::Unknown,
        }
    }

    /// Narrows the test to one stroke, whose box is mostly empty if it slants or curves.
    #[inline(always)]
    pub fn follow(&mut self, stroke: &Stroke<'_>) {
        let flat = |point: DVec3| (point - self.lattice.origin).truncate().as_vec2();
        let way = (stroke.to - stroke.from).truncate();
        self.track = match stroke.center {
            // Single precision cannot hold a far centre.
            Some(center) if flat(center).length() < 2000.0 => {
                Track::Circle { center: flat(center), radius: center.distance(stroke.from) as f32 }
            }
            None if way.length_squared() > 1e-6 && flat(stroke.from).length() < 2000.0 => {
                Track::Line { through: flat(stroke.from), way: way.normalize().as_vec2() }
            }
            _ => Track::Unknown,
        };
    }

    #[inline(always)]
    pub fn passes(&self, packet: &Packet, first: [usize; 2]) -> bool {
        if packet.extent[0] > packet.extent[1] {
            return false;
        }
        if self.reach.axis.z != 1.0 {
            return self.passes_tilted(packet, first);
        }
        let (u, v) = (first[0] as i32 as f32, first[1] as i32 as f32);
        let rays =
            [each(|i| (u + STEPS[0][i]) * self.pitch), each(|i| (v + STEPS[1][i]) * self.pitch)];
        if self.axis == 2 {
            self.passes_plumb(packet, &rays)
        } else {
            self.passes_level(packet, &rays)
        }
    }

    fn passes_tilted(&self, packet: &Packet, first: [usize; 2]) -> bool {
        let along = |corner: DVec3| (corner - self.lattice.origin)[self.axis] as f32;
        (self.reach.within(&self.lattice.block(self.axis, first, SIDE, packet.extent)))
            .is_some_and(|near| packet.has_material([along(near.min), along(near.max)]))
    }

    /// Holds the top of each interval against the tool's silhouette.
    #[inline(always)]
    fn passes_plumb(&self, packet: &Packet, [x, y]: &[[f32; LANES]; 2]) -> bool {
        const MARGIN_MM: f32 = 2e-3;
        let [xs, ys, zs] = self.core;
        // All gaps are kept squared, which spares a ball nose any square root.
        let mut gaps: [f32; LANES] =
            each(|i| vec2(gap(x[i], x[i], xs), gap(y[i], y[i], ys)).length_squared());
        let widened = |squared: f32, distance: f32| {
            let distance = greatest(distance.abs() - MARGIN_MM, 0.0);
            greatest(squared, distance * distance)
        };
        match self.track {
            Track::Unknown => {}
            Track::Line { through, way } => {
                gaps = each(|i| widened(gaps[i], (vec2(x[i], y[i]) - through).perp_dot(way)))
            }
            Track::Circle { center, radius } => {
                gaps = each(|i| widened(gaps[i], vec2(x[i], y[i]).distance(center) - radius))
            }
        }
        if self.shape.foot > 0.0 {
            gaps = each(|i| greatest(gaps[i].sqrt() - self.shape.foot, 0.0).powi(2));
        }
        let mut any = false;
        for layer in packet.layers.iter() {
            for (i, gap) in gaps.into_iter().enumerate() {
                let height = layer.ends[1][i] - zs[0];
                // A floor that is level with the tool's bottom is within the noise.
                let is_over = height > SAFETY_MM as f32 * 1.25;
                any |= is_over & (layer.ends[0][i] < zs[1]) & (gap <= self.flare_squared(height));
            }
        }
        any
    }

    /// Holds each interval against the tool's width at the height of its ray.
    #[inline(always)]
    fn passes_level(&self, packet: &Packet, [u, z]: &[[f32; LANES]; 2]) -> bool {
        let [us, zs, along] = self.core;
        let mut girths: [f32; LANES] = each(|i| self.flare_squared(z[i] - zs[0]));
        if self.shape.foot > 0.0 {
            girths = each(|i| (self.shape.foot + girths[i].sqrt()).powi(2));
        }
        let room: [f32; LANES] = each(|i| {
            let beside = gap(u[i], u[i], us);
            if (z[i] >= zs[0]) & (z[i] <= zs[1]) { girths[i] - beside * beside } else { -1.0 }
        });
        let mut any = false;
        for layer in packet.layers.iter() {
            for (i, room) in room.into_iter().enumerate() {
                let gap = gap(layer.ends[0][i], layer.ends[1][i], along);
                any |= gap * gap < room;
            }
        }
        any
    }

    #[inline(always)]
    fn flare_squared(&self, height: f32) -> f32 {
        let height = least(height, self.shape.rise);
        height * (self.shape.terms[0] + height * self.shape.terms[1])
    }
}

/// Between two ranges.
#[inline(always)]
fn gap(low: f32, high: f32, range: [f32; 2]) -> f32 {
    greatest(greatest(range[0] - high, low - range[1]), 0.0)
}
