//! Where the rays are.

use crate::bounds::Bounds;
use glam::DVec3;

/// Rays along each side of a packet, the unit of vector work.
pub(crate) const SIDE: usize = 4;
/// Packets along each side of a tile, the unit of sharing and of threads' work.
pub(crate) const TILE_PACKETS: usize = 8;
/// Rays along each side of a tile.
pub(crate) const TILE_RAYS: usize = SIDE * TILE_PACKETS;

/// How many pitches the first node lies outside the blank. Near half a cell, but no round
/// fraction, so that faces at round sizes do not fall exactly on rays.
const MARGIN: DVec3 = DVec3::new(1.487_137, 1.512_719, 1.461_943);

/// A cubic lattice of nodes round the blank. A ray runs through every row of nodes, along each of
/// the three axes; distances on it count from the plane of the first nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lattice {
    pub origin: DVec3,
    pub pitch: f64,
    per_mm: f64,
    /// Nodes along each axis. The outermost are all in air.
    pub nodes: [usize; 3],
}

impl Lattice {
    pub fn around(blank: &Bounds, pitch: f64) -> Self {
        let nodes = (blank.size() / pitch + MARGIN + 2.0).ceil().to_array().map(|n| n as usize);
        Self { origin: blank.min - MARGIN * pitch, pitch, per_mm: 1.0 / pitch, nodes }
    }

    /// The two axes that number the rays along `axis`.
    #[inline(always)]
    pub fn across(axis: usize) -> [usize; 2] {
        [usize::from(axis == 0), if axis == 2 { 1 } else { 2 }]
    }

    /// A vector from its parts along and across the rays of `axis`.
    #[inline(always)]
    pub fn compose(axis: usize, along: f64, [u, v]: [f64; 2]) -> DVec3 {
        match axis {
            0 => DVec3::new(along, u, v),
            1 => DVec3::new(u, along, v),
            _ => DVec3::new(u, v, along),
        }
    }

    pub fn tiles(&self, axis: usize) -> [usize; 2] {
        Self::across(axis).map(|side| self.nodes[side].div_ceil(TILE_RAYS))
    }

    #[inline(always)]
    pub fn point(&self, axis: usize, ray: [usize; 2], distance: f32) -> DVec3 {
        let across = [f64::from(ray[0] as i32) * self.pitch, f64::from(ray[1] as i32) * self.pitch];
        self.origin + Self::compose(axis, distance.into(), across)
    }

    #[inline(always)]
    pub fn ray_start(&self, axis: usize, ray: [usize; 2]) -> DVec3 {
        self.point(axis, ray, 0.0)
    }

    /// The box round a square of rays, between two distances along them.
    #[inline(always)]
    pub fn block(&self, axis: usize, first: [usize; 2], rays: usize, extent: [f32; 2]) -> Bounds {
        let last = [first[0] + rays - 1, first[1] + rays - 1];
        Bounds { min: self.point(axis, first, extent[0]), max: self.point(axis, last, extent[1]) }
    }

    /// In pitches from the first node.
    #[inline(always)]
    pub fn in_cells(&self, point: DVec3) -> DVec3 {
        (point - self.origin) * self.per_mm
    }

    /// The least and the greatest ray along `axis` that pass through a box.
    #[inline(always)]
    pub fn rays_in(&self, axis: usize, bounds: &Bounds) -> Option<[[usize; 2]; 2]> {
        let (low, high) = (self.in_cells(bounds.min), self.in_cells(bounds.max));
        // Casts round toward zero; starting one node out makes that a floor where it matters.
        let range = |side: usize| {
            let last = ((high[side] + 1.0) as i32 - 1).min(self.nodes[side] as i32 - 1);
            (((low[side] + 0.999_999) as i32).max(0), last)
        };
        let [u, v] = Self::across(axis);
        let (u, v) = (range(u), range(v));
        (u.0 <= u.1 && v.0 <= v.1)
            .then_some([[u.0 as usize, v.0 as usize], [u.1 as usize, v.1 as usize]])
    }
}
