//! Divides the stock into pieces for drawing, and remembers which have changed.

use crate::bounds::Bounds;
use crate::lattice::{Lattice, TILE_RAYS};
use crate::stock::Stock;
use glam::{DVec3, UVec3};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// The most chunks along a side: each is a draw call.
const MOST_ALONG: usize = 12;

/// A piece of the stock's surface that is meshed on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ChunkId(u32);

#[derive(Clone)]
pub(crate) struct Chunks {
    /// Cells along a chunk's side: a whole number of the mesher's bricks.
    cells: u32,
    counts: UVec3,
    revisions: Arc<Vec<u64>>,
}

/// Unique in the process, so that clones which went different ways never share a revision.
fn new_revision() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Chunks {
    pub fn new(lattice: &Lattice) -> Self {
        let longest = lattice.nodes.into_iter().max().unwrap_or(1);
        let cells = longest.div_ceil(MOST_ALONG * TILE_RAYS).max(2) * TILE_RAYS;
        let counts = UVec3::from_array(lattice.nodes.map(|nodes| nodes.div_ceil(cells) as u32));
        let revisions = Arc::new(vec![new_revision(); counts.element_product() as usize]);
        Self { cells: cells as u32, counts, revisions }
    }

    /// Marks the chunks whose mesh may differ after changes inside these boxes.
    pub fn touch(&mut self, lattice: &Lattice, changes: impl Iterator<Item = Bounds>) {
        let (revision, mut last) = (new_revision(), None);
        let per_cell = 1.0 / f64::from(self.cells);
        let chunk = |cell: DVec3| (cell * per_cell).as_uvec3().min(self.counts - 1);
        for bounds in changes {
            // A chunk's triangles end on vertices of the bricks just before it.
            let low = chunk(lattice.in_cells(bounds.min) - 2.0);
            let high = chunk(lattice.in_cells(bounds.max) + (TILE_RAYS + 2) as f64);
            if last.replace((low, high)) == Some((low, high)) {
                continue;
            }
            let revisions = Arc::make_mut(&mut self.revisions);
            for (y, z) in (low.z..=high.z).flat_map(|z| (low.y..=high.y).map(move |y| (y, z))) {
                let row = (y + z * self.counts.y) * self.counts.x;
                revisions[(row + low.x) as usize..=(row + high.x) as usize].fill(revision);
            }
        }
    }

    /// The chunk's first brick, and the one past its last.
    pub fn bricks(&self, ChunkId(id): ChunkId) -> [UVec3; 2] {
        let UVec3 { x, y, .. } = self.counts;
        let (place, side) =
            (UVec3::new(id % x, id / x % y, id / x / y), self.cells / TILE_RAYS as u32);
        [place * side, (place + 1) * side]
    }
}

impl Stock {
    /// Every chunk, with its revision. A chunk's mesh is the same in any two clones of a stock
    /// that give it the same revision. Many chunks have no surface in them.
    pub fn chunks(&self) -> impl Iterator<Item = (ChunkId, u64)> + '_ {
        (0..).map(ChunkId).zip(self.chunks.revisions.iter().copied())
    }
}
