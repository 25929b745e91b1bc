//! Cheap tests that spare the exact sweep on material that a tool cannot reach.

use crate::bounds::Bounds;
use crate::lattice::{Lattice, SIDE};
use crate::packet::{LANES, Packet, greatest, least};
use crate::part::Part;
use crate::stroke::{Stroke, disc_extent};
use glam::DVec3;
use std::array::from_fn;

/// Covers the rounding of the single-precision tests.
const SAFETY_MM: f64 = 2e-4;

/// A bound on one or more strokes: a part with a fixed axis, whose tip stays in a box.
#[derive(Clone, Copy)]
pub(crate) struct Reach<'a> {
    pub part: &'a Part,
    pub axis: DVec3,
    pub tips: Bounds,
}

impl<'a> Reach<'a> {
    #[inline(always)]
    pub fn of(stroke: &Stroke<'a>) -> Self {
        Self { part: stroke.part, axis: stroke.axis, tips: stroke.tips() }
    }

    /// Of only that stretch of a stroke in which it can touch `region`.
    #[inline(always)]
    pub fn near(stroke: &Stroke<'a>, region: &Bounds) -> Option<Self> {
        let whole = Self::of(stroke);
        if stroke.center.is_some() {
            return Some(whole);
        }
        let (tool, travel) = (whole.tool(), stroke.to - stroke.from);
        let tips = Bounds { min: region.min - tool.max, max: region.max - tool.min };
        let [a, b] = tips.clip(stroke.from, travel, [0.0, 1.0])?.map(|s| stroke.from + travel * s);
        Some(Self { tips: Bounds::between(a, b), ..whole })
    }

    /// Round the part, with its tip at the origin.
    #[inline(always)]
    fn tool(&self) -> Bounds {
        let spine = Bounds::between(self.axis * self.part.bottom, self.axis * self.part.top);
        let girth = disc_extent(self.axis) * self.part.radius + SAFETY_MM;
        Bounds { min: spine.min - girth, max: spine.max + girth }
    }

    #[inline(always)]
    pub fn bounds(&self) -> Bounds {
        let tool = self.tool();
        Bounds { min: self.tips.min + tool.min, max: self.tips.max + tool.max }
    }

    /// A box round whatever of `region` the tool can touch, if it can touch any.
    #[inline(always)]
    pub fn within(&self, region: &Bounds) -> Option<Bounds> {
        // Where the region lies from the tip; then the heights whose discs can get there.
        let seen = Bounds { min: region.min - self.tips.max, max: region.max - self.tips.min };
        let mut heights = [
            self.part.bottom.max(-seen.support(-self.axis)),
            self.part.top.min(seen.support(self.axis)),
        ];
        let girth = disc_extent(self.axis) * self.part.radius + SAFETY_MM;
        if self.axis.z == 1.0 {
            let gap = seen.min.max(-seen.max).max(DVec3::ZERO).truncate();
            if heights[0] > heights[1] + SAFETY_MM || gap.length_squared() > girth.x * girth.x {
                return None;
            }
        } else {
            let centers = Bounds { min: seen.min - girth, max: seen.max + girth };
            heights = centers.clip(
                DVec3::ZERO,
                self.axis,
                [heights[0] - SAFETY_MM, heights[1] + SAFETY_MM],
            )?;
        }
        let spine = Bounds::between(self.axis * heights[0], self.axis * heights[1]);
        Some(Bounds {
            min: self.tips.min + spine.min - girth,
            max: self.tips.max + spine.max + girth,
        })
    }

    /// Prepares to test packets of the rays along `axis`.
    #[inline(always)]
    pub fn sieve(&self, lattice: &'a Lattice, axis: usize) -> Sieve<'a> {
        let lift = |height: f64| DVec3::Z * height - lattice.origin;
        let core = Bounds {
            min: self.tips.min + lift(self.part.bottom),
            max: self.tips.max + lift(self.part.top),
        };
        let core = core.padded(SAFETY_MM);
        let [u, v] = Lattice::across(axis);
        let range = |side: usize| [core.min[side] as f32, core.max[side] as f32];
        Sieve { reach: *self, lattice, axis, core: [range(u), range(v), range(axis)] }
    }
}

/// Tells which packets a [`Reach`] may change.
pub(crate) struct Sieve<'a> {
    reach: Reach<'a>,
    lattice: &'a Lattice,
    axis: usize,
    /// The box that an upright tool's axis stays in, from the lattice's origin: two ranges across
    /// the rays, then the one along them.
    core: [[f32; 2]; 3],
}

impl Sieve<'_> {
    #[inline(always)]
    pub fn passes(&self, packet: &Packet, first: [usize; 2]) -> bool {
        if self.reach.axis.z == 1.0 {
            return self.passes_upright(packet, first);
        }
        let start = self.lattice.origin[self.axis];
        !packet.layers.is_empty()
            && (self.reach.within(&self.lattice.block(self.axis, first, SIDE, packet.extent)))
                .is_some_and(|near| {
                    packet.has_material([near.min, near.max].map(|p| (p[self.axis] - start) as f32))
                })
    }

    /// Holds each interval against the tool's silhouette at the interval's own height.
    #[inline(always)]
    fn passes_upright(&self, packet: &Packet, first: [usize; 2]) -> bool {
        let [across, upward, along] = self.core;
        let shape = self.reach.part.silhouette;
        let pitch = self.lattice.pitch as f32;
        let (u0, v0) = (first[0] as i32 as f32, first[1] as i32 as f32);
        let u: [f32; LANES] = from_fn(|i| (u0 + (i % SIDE) as f32) * pitch);
        let v: [f32; LANES] = from_fn(|i| (v0 + (i / SIDE) as f32) * pitch);
        let gap_squared = |low: f32, high: f32, range: [f32; 2]| {
            let gap = greatest(greatest(range[0] - high, low - range[1]), 0.0);
            gap * gap
        };
        let girth_squared = |height: f32| {
            let h = least(height, shape.rise);
            shape.terms[0] + h * (shape.terms[1] + h * shape.terms[2])
        };
        let mut any = false;
        if self.axis == 2 {
            for layer in &packet.layers {
                for i in 0..LANES {
                    let gap = gap_squared(u[i], u[i], across) + gap_squared(v[i], v[i], upward);
                    let height = layer.ends[1][i] - along[0];
                    any |= (height > 0.0)
                        & (layer.ends[0][i] < along[1])
                        & (gap < girth_squared(height));
                }
            }
        } else {
            let room: [f32; LANES] = from_fn(|i| {
                let room = girth_squared(v[i] - upward[0]) - gap_squared(u[i], u[i], across);
                if (v[i] >= upward[0]) & (v[i] <= upward[1]) { room } else { -1.0 }
            });
            for layer in &packet.layers {
                for (i, &room) in room.iter().enumerate() {
                    any |= gap_squared(layer.ends[0][i], layer.ends[1][i], along) < room;
                }
            }
        }
        any
    }
}
