//! Checks that a triangle mesh is a solid, and casts the rays through it.

use super::blank_end;
use crate::bounds::Bounds;
use crate::error::{LONGEST_MM, StockError};
use crate::grid::{Tile, squares};
use crate::lattice::{Lattice, TILE_RAYS};
use crate::packet::{NOISE_MM, Packet};
use glam::{DVec3, I64Vec2};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Vertices that round to the same multiple of this are one vertex.
const WELD_MM: f64 = 1e-5;
/// Seen along the rays, corners are rounded to this many steps in a pitch. Whole numbers make the
/// inside test exact, so a ray through an edge meets just one of the two triangles there.
const STEPS: i64 = 1 << 20;

/// A closed mesh, welded and wound outward.
pub(crate) struct Solid {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub bounds: Bounds,
    pub volume_mm3: f64,
}

impl Solid {
    pub fn new(points: &[DVec3], faces: &[[u32; 3]]) -> Result<Self, StockError> {
        let (mut vertices, mut known) = (Vec::new(), FxHashMap::default());
        let mut triangles = Vec::with_capacity(faces.len());
        for face in faces {
            let mut corners = [0; 3];
            for (corner, &index) in corners.iter_mut().zip(face) {
                let point = *(points.get(index as usize))
                    .ok_or(StockError::DegenerateMesh("names a vertex that it does not have"))?;
                if !point.abs().cmple(DVec3::splat(LONGEST_MM)).all() {
                    return Err(StockError::DegenerateMesh(
                        "has a vertex that is not a number, or is over 100 m away",
                    ));
                }
                *corner =
                    *known.entry((point / WELD_MM).round().as_i64vec3()).or_insert_with(|| {
                        vertices.push(point);
                        vertices.len() as u32 - 1
                    });
            }
            let [a, b, c] = corners;
            triangles.extend((a != b && b != c && c != a).then_some(corners));
        }
        if triangles.is_empty() {
            return Err(StockError::DegenerateMesh("has no triangle with any area"));
        }
        let bounds = Bounds::around(vertices.iter().copied());
        let mut solid = Self { vertices, triangles, bounds, volume_mm3: 0.0 };
        solid.check_closed()?;
        let tetrahedra = solid.triangles.iter().map(|&triangle| {
            let [a, b, c] = solid.corners(triangle).map(|corner| corner - bounds.min);
            a.dot(b.cross(c)) / 6.0
        });
        let volume: f64 = tetrahedra.sum();
        if volume.abs() <= 1e-9 * bounds.size().length().powi(3) {
            return Err(StockError::DegenerateMesh("is flat: it encloses no volume"));
        }
        if volume < 0.0 {
            solid.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        Ok(Self { volume_mm3: volume.abs(), ..solid })
    }

    pub fn corners(&self, triangle: [u32; 3]) -> [DVec3; 3] {
        triangle.map(|index| self.vertices[index as usize])
    }

    /// Every edge must be walked as often one way as the other.
    fn check_closed(&self) -> Result<(), StockError> {
        let mut edges: Vec<_> = (self.triangles.iter())
            .flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)])
            .map(|(a, b)| ([a.min(b), a.max(b)], if a < b { 1 } else { -1 }))
            .collect();
        edges.par_sort_unstable();
        let mut open = edges
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|same| same.iter().map(|edge| edge.1).sum::<i32>() != 0);
        let Some(first) = open.next() else { return Ok(()) };
        let [a, b] = first[0].0.map(|index| self.vertices[index as usize]);
        Err(StockError::OpenMesh { edges: 1 + open.count(), near: a.midpoint(b) })
    }

    /// Hands `keep` each tile of the rays along `axis`, with its number.
    pub fn map_tiles<T: Send>(
        &self,
        lattice: &Lattice,
        axis: usize,
        keep: impl Fn(usize, Tile) -> T + Sync,
    ) -> Vec<T> {
        let [columns, rows] = lattice.tiles(axis);
        let mut near = vec![Vec::new(); columns * rows];
        for &triangle in &self.triangles {
            let bounds = Bounds::around(self.corners(triangle)).padded(lattice.pitch * 1e-4);
            for (first, rays) in
                lattice.rays_in(axis, &bounds).into_iter().flat_map(|rays| squares(rays, TILE_RAYS))
            {
                let rays = rays.map(|ray| [0, 1].map(|side| (ray[side] - first[side]) as u8));
                near[first[0] / TILE_RAYS + first[1] / TILE_RAYS * columns].push((triangle, rays));
            }
        }
        let tiles = near.into_par_iter().enumerate().map(|(tile, near)| {
            let first = [tile % columns * TILE_RAYS, tile / columns * TILE_RAYS];
            let mut crossings = Vec::new();
            for (triangle, rays) in near {
                let rays = rays.map(|ray| [0, 1].map(|side| first[side] + usize::from(ray[side])));
                cross(self.corners(triangle), lattice, axis, rays, &mut crossings);
            }
            keep(tile, fill(crossings, axis))
        });
        tiles.collect()
    }
}

struct Crossing {
    ray: [usize; 2],
    distance: f64,
    normal: DVec3,
    entering: bool,
}

/// Adds the places at which a range of rays passes through one triangle.
fn cross(
    corners: [DVec3; 3],
    lattice: &Lattice,
    axis: usize,
    rays: [[usize; 2]; 2],
    found: &mut Vec<Crossing>,
) {
    let [u, v] = Lattice::across(axis);
    // Corners go on odd numbers and rays on even ones, so no ray meets a corner.
    let flat = corners.map(|corner| {
        let steps = (lattice.in_cells(corner) * STEPS as f64).as_i64vec3();
        I64Vec2::new(steps[u] | 1, steps[v] | 1)
    });
    let area = |a: I64Vec2, b: I64Vec2| {
        i128::from(a.x) * i128::from(b.y) - i128::from(a.y) * i128::from(b.x)
    };
    let whole = area(flat[1] - flat[0], flat[2] - flat[0]);
    if whole == 0 {
        return;
    }
    // Seen along Y the pair (X, Z) is left-handed.
    let entering = (whole < 0) != (axis == 1);
    let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
    for (ray, _) in squares(rays, 1) {
        let point = I64Vec2::new(ray[0] as i64, ray[1] as i64) * STEPS;
        let (mut along, mut inside) = (0.0, true);
        for corner in 0..3 {
            let (a, b) = (flat[(corner + 1) % 3], flat[(corner + 2) % 3]);
            let weight = area(b - a, point - a);
            let side = if weight == 0 { a.to_array() < b.to_array() } else { weight > 0 };
            inside = side == (whole > 0);
            if !inside {
                break;
            }
            along += weight as f64 * corners[corner][axis];
        }
        if inside {
            found.push(Crossing {
                ray,
                distance: along / whole as f64 - lattice.origin[axis],
                normal,
                entering,
            });
        }
    }
}

/// A ray is in material wherever it has entered more shells than it has left.
fn fill(mut crossings: Vec<Crossing>, axis: usize) -> Tile {
    // Entering a little early joins shells that share a face.
    let order = |c: &Crossing| c.distance - if c.entering { f64::from(NOISE_MM) } else { 0.0 };
    crossings.sort_unstable_by(|a, b| a.ray.cmp(&b.ray).then(order(a).total_cmp(&order(b))));
    let end = |c: &Crossing| {
        let along = DVec3::AXES[axis] * if c.entering { -1.0 } else { 1.0 };
        blank_end(c.distance, c.normal.try_normalize().unwrap_or(along))
    };
    let mut tile = Tile::EMPTY;
    for ray in crossings.chunk_by(|a, b| a.ray == b.ray) {
        let (packet, lane) = Tile::place(ray[0].ray);
        let (mut depth, mut entry) = (0, &ray[0]);
        for crossing in ray {
            depth += if crossing.entering { 1 } else { -1 };
            if crossing.entering && depth == 1 {
                entry = crossing;
            } else if !crossing.entering && depth == 0 && crossing.distance - entry.distance > 3e-4
            {
                tile.packets[packet].insert(lane, [end(entry), end(crossing)]);
            }
        }
    }
    tile.packets.iter_mut().for_each(Packet::seal);
    tile
}
