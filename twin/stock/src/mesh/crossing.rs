//! Finds where the surface crosses the edges of the lattice.

use super::BRICK;
use crate::carve::bits;
use crate::lanes::each;
use crate::lattice::Lattice;
use crate::normal::Normal;
use crate::packet::End;
use crate::stock::Stock;
use crate::sweep::Tag;
use glam::{DVec3, I8Vec3, IVec3, Vec3};

/// Nodes along a brick's side, its far face included.
const NODES: usize = BRICK as usize + 1;

/// The surface on an edge with one solid end.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    /// In cells from the brick's first node.
    pub point: Vec3,
    pub normal: Vec3,
    pub packed_normal: Normal,
    pub tag: Tag,
    /// The edge runs from this node of the brick to the next along `axis`.
    pub node: I8Vec3,
    pub axis: u8,
    pub starts_solid: bool,
}

impl Crossing {
    /// The four cells round the edge, counter-clockwise seen from the air.
    #[inline]
    pub fn cells(&self) -> [IVec3; 4] {
        let axis = usize::from(self.axis);
        let (node, u, v) =
            (self.node.as_ivec3(), IVec3::AXES[(axis + 1) % 3], IVec3::AXES[(axis + 2) % 3]);
        let (u, v) = if self.starts_solid { (u, v) } else { (v, u) };
        [node - u - v, node - v, node, node - u]
    }
}

/// The solid nodes in a column of bricks.
pub(super) struct Column<'a> {
    stock: &'a Stock,
    place: [u32; 2],
    /// A ray, numbered row by row, with its first solid node of a stretch and the one past the last.
    stretches: Vec<(u16, [i32; 2])>,
    /// For each level of bricks: its first ray end, and how many ends it has if all are the same.
    ends: Vec<Option<(End, usize)>>,
}

impl<'a> Column<'a> {
    pub fn new(stock: &'a Stock, place: [u32; 2]) -> Self {
        let mut stretches = Vec::with_capacity(NODES * NODES);
        let mut ends = vec![None; stock.lattice.nodes[2].div_ceil(BRICK as usize)];
        let (first, per_mm) =
            (place.map(|brick| brick as usize * BRICK as usize), 1.0 / stock.lattice.pitch);
        for ray in 0..NODES * NODES {
            let Some((packet, lane)) =
                stock.grids[2].ray([first[0] + ray % NODES, first[1] + ray / NODES])
            else {
                continue;
            };
            for layer in packet.layers.iter().filter(|layer| layer.is_solid(lane)) {
                let nodes: [i32; 2] =
                    each(|side| (f64::from(layer.ends[side][lane]) * per_mm) as i32 + 1);
                stretches.extend((nodes[0] < nodes[1]).then_some((ray as u16, nodes)));
                for (side, node) in nodes.into_iter().enumerate() {
                    let end = layer.end(side, lane);
                    let (first, count) =
                        ends[((node - 1) / BRICK) as usize].get_or_insert((end, 0));
                    *count += if end == *first { 1 } else { 2 * NODES * NODES };
                }
            }
        }
        Self { stock, place, stretches, ends }
    }

    /// The levels of the bricks that are neither all solid nor all air.
    pub fn levels(&self) -> Vec<u32> {
        let count = self.stock.lattice.nodes[2].div_ceil(BRICK as usize) + 1;
        // Rays that start or stop being solid in any of a level's nodes, and in all of them.
        let (mut some, mut all) = (vec![0_i32; count + 1], vec![0_i32; count + 1]);
        for &(_, [start, end]) in &self.stretches {
            some[((start - 1) / BRICK) as usize] += 1;
            some[((end - 1) / BRICK + 1) as usize] -= 1;
            let (first, past) = ((start + BRICK - 1) / BRICK, (end - 1) / BRICK);
            if first < past {
                all[first as usize] += 1;
                all[past as usize] -= 1;
            }
        }
        let mut sums = (0, 0);
        let is_mixed = |&level: &u32| {
            sums = (sums.0 + some[level as usize], sums.1 + all[level as usize]);
            sums.0 > 0 && sums.1 < (NODES * NODES) as i32
        };
        (0..count as u32).filter(is_mixed).collect()
    }

    /// Every crossing in the brick at `level`, those on its faces included. Of a level face that
    /// fills the brick, as most of a plate does, only those on the brick's faces matter.
    pub fn crossings(&self, level: u32) -> Vec<Crossing> {
        let first = IVec3::new(self.place[0] as i32, self.place[1] as i32, level as i32) * BRICK;
        if let Some(&Some((end, count))) = self.ends.get(level as usize)
            && count == NODES * NODES
            && end.normal.get().z.abs() == 1.0
        {
            let z = (f64::from(end.distance) * (1.0 / self.stock.lattice.pitch)) as i32 - first.z;
            let face = self.crossing(first, IVec3::Z * z, 2, end.normal.get().z > 0.0);
            let rim = (0..BRICK as i8)
                .flat_map(|i| [[i, 0], [BRICK as i8, i], [i + 1, BRICK as i8], [0, i + 1]]);
            let moved = |[x, y]: [i8; 2]| I8Vec3::new(x, y, 0);
            return rim
                .map(moved)
                .map(|by| Crossing {
                    point: face.point + by.as_vec3(),
                    node: face.node + by,
                    ..face
                })
                .collect();
        }
        let mut solid = [0_u64; NODES * NODES];
        for &(ray, nodes) in &self.stretches {
            let [start, end] = each(|side| (nodes[side] - first.z).clamp(0, NODES as i32));
            solid[usize::from(ray)] |= (1 << end) - (1 << start);
        }
        let mut found = Vec::with_capacity(2 * NODES * NODES);
        for (ray, &here) in solid.iter().enumerate() {
            let (x, y) = (ray % NODES, ray / NODES);
            let changes = [
                if x + 1 < NODES { here ^ solid[ray + 1] } else { 0 },
                if y + 1 < NODES { here ^ solid[ray + NODES] } else { 0 },
                (here ^ here >> 1) & ((1 << BRICK) - 1),
            ];
            for (axis, changes) in changes.into_iter().enumerate() {
                for z in bits(changes) {
                    let node = IVec3::new(x as i32, y as i32, z as i32);
                    found.push(self.crossing(first, node, axis, here >> z & 1 == 1));
                }
            }
        }
        found
    }

    #[inline]
    fn crossing(&self, first: IVec3, node: IVec3, axis: usize, starts_solid: bool) -> Crossing {
        let (place, pitch) = (first + node, self.stock.lattice.pitch);
        let middle = ((f64::from(place[axis]) + 0.5) * pitch) as f32;
        let side = usize::from(starts_solid);
        let mut nearest = (0.6 * pitch as f32, None);
        if let Some((packet, lane)) =
            self.stock.grids[axis].ray(each(|side| place[Lattice::across(axis)[side]] as usize))
        {
            for layer in packet.layers.iter() {
                let gap = (layer.ends[side][lane] - middle).abs();
                if gap < nearest.0 {
                    nearest = (gap, Some(layer.end(side, lane)));
                }
            }
        }
        // A face that lies right on a row of nodes can be seen by the Z rays and missed by the
        // ray in it. Such a crossing gets no plane of its own.
        let end = nearest.1.unwrap_or_else(|| {
            let outward = DVec3::AXES[axis] * if starts_solid { 1.0 } else { -1.0 };
            End { distance: middle, normal: Normal::new(outward), tag: Tag::BLANK }
        });
        let along = (0.5 + (end.distance - middle) / pitch as f32).clamp(0.0, 1.0);
        Crossing {
            point: node.as_vec3() + Vec3::AXES[axis] * along,
            normal: if nearest.1.is_some() { end.normal.get() } else { Vec3::ZERO },
            packed_normal: end.normal,
            tag: end.tag,
            node: node.as_i8vec3(),
            axis: axis as u8,
            starts_solid,
        }
    }
}
