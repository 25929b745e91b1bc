//! Cuts a batch of sweeps: sorts their strokes into tiles, and carves the tiles in parallel.
//!
//! The Z rays take the strokes in program order, which tells what each one removed. The X and Y
//! rays take them last first: the result is the same, but a wall that every pass pushes back is
//! then moved once, and the earlier passes find nothing left to cut.

use crate::carve::{Carving, Cut, Run, carve};
use crate::error::StockError;
use crate::grid::{Grid, Tile, squares};
use crate::lattice::TILE_RAYS;
use crate::reach::Reach;
use crate::span::Nose;
use crate::stock::Stock;
use crate::stroke::each_stroke;
use crate::sweep::Sweep;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::sync::Arc;

/// Strokes cut at once. More are faster, and take more memory.
const BATCH: usize = 1 << 16;
/// The most cuts in a run.
const RUN_CUTS: usize = 16;
/// Batches that visit fewer tiles than this are not worth waking other threads for.
const PARALLEL_VISITS: usize = 32;

impl Stock {
    /// Removes the sweeps, and returns how many mm³ each took.
    ///
    /// The figures are counted on the rays, so one is zero when its sweep changed nothing and is
    /// rough for a cut of a few pitches; [`Stock::removed_mm3`] has the precise total. The result
    /// is the same for any number of threads. Tens of thousands of short sweeps in one call cost
    /// far less than the same sweeps in many calls.
    ///
    /// # Errors
    /// [`StockError::TooLarge`] if the tiles about to be cut would outgrow the memory limit. Some
    /// of the sweeps may have been cut by then.
    pub fn cut(&mut self, sweeps: &[Sweep]) -> Result<Vec<f64>, StockError> {
        let mut removed = vec![0.0; sweeps.len()];
        let mut cuts = Vec::with_capacity(sweeps.len().min(BATCH));
        for (index, sweep) in sweeps.iter().enumerate().filter(|(_, sweep)| sweep.path.is_sound()) {
            // From the top down, so that a plunge shortens an interval and does not split it.
            for part in sweep.outline.parts.iter().rev() {
                each_stroke(part, &sweep.path, &self.hull, &mut |stroke| {
                    let nose_ceiling = Nose::ceiling(&stroke);
                    cuts.push(Cut { stroke, tag: sweep.tag, sweep: index as u32, nose_ceiling });
                });
            }
            self.note_scratch(sweep);
            if cuts.len() >= BATCH {
                self.cut_batch(&cuts, &mut removed)?;
                cuts.clear();
            }
        }
        self.cut_batch(&cuts, &mut removed)?;
        Ok(removed)
    }

    fn cut_batch(&mut self, cuts: &[Cut<'_>], removed_mm3: &mut [f64]) -> Result<(), StockError> {
        let mut lengths = vec![0.0; cuts.len()];
        let mut order: Vec<u32> = (0..cuts.len() as u32).collect();
        for (cut, length) in self.carve_grids(2..3, cuts, &order)? {
            lengths[cut as usize] += f64::from(length);
        }
        // A stroke that missed every Z ray goes last, so that it is credited only with a skim that
        // is its own, and a retract does not put its tag on the wall that it slides along.
        let skims = |cut: &u32| lengths[*cut as usize] == 0.0;
        order = order
            .iter()
            .copied()
            .rev()
            .filter(|cut| !skims(cut))
            .chain(order.iter().copied().filter(skims))
            .collect();
        let mut skimmed = self.carve_grids(0..2, cuts, &order)?;
        skimmed.retain(|(cut, _)| skims(cut));
        for (cut, length) in skimmed {
            lengths[cut as usize] += f64::from(length) / 2.0;
        }
        let area = self.lattice.pitch * self.lattice.pitch;
        for (cut, length) in cuts.iter().zip(&lengths) {
            removed_mm3[cut.sweep as usize] += length * area;
        }
        let changed = cuts.iter().zip(lengths).filter(|(_, length)| *length > 0.0);
        self.chunks.touch(&self.lattice, changed.map(|(cut, _)| cut.stroke.bounds()));
        Ok(())
    }

    /// Returns the lengths that cuts removed, in an order that does not depend on the threads.
    fn carve_grids(
        &mut self,
        axes: std::ops::Range<usize>,
        cuts: &[Cut<'_>],
        order: &[u32],
    ) -> Result<Vec<(u32, f32)>, StockError> {
        let (runs, lattice) = (runs(cuts, order, self.lattice.pitch), self.lattice);
        let mut jobs = Vec::new();
        for grid in &self.grids[axes] {
            jobs.extend(sort_into_tiles(grid, cuts, &runs).into_iter().map(|(index, near)| Job {
                axis: grid.axis,
                index,
                near,
                tile: grid.tiles[index].clone(),
                removed: Vec::new(),
                growth_bytes: 0,
            }));
        }
        let fresh = jobs.iter().filter(|job| !job.tile.worked).count() as u64;
        self.check_memory(self.bytes + fresh * Tile::PLAIN_BYTES)?;
        // The jobs must hold the only reference of this stock's, or each tile would be copied.
        for job in &jobs {
            Arc::make_mut(&mut self.grids[job.axis]).tiles[job.index] =
                self.uncut[job.axis].tiles[job.index].clone();
        }
        // The busiest first, so that the threads finish together.
        jobs.sort_unstable_by_key(|job| (Reverse(job.near.len()), job.axis, job.index));
        let work = |job: &mut Job| {
            let (grid, before) = (&self.grids[job.axis], job.tile.own_bytes());
            let (first, extent) = (grid.tile_first(job.index), grid.tile_extent(job.index));
            let carving = Carving {
                lattice: &lattice,
                axis: job.axis,
                first,
                extent,
                cuts,
                runs: &runs,
                near: &job.near,
            };
            job.removed = carve(&mut job.tile, &carving);
            job.growth_bytes = job.tile.own_bytes() as i64 - before as i64;
        };
        if jobs.iter().map(|job| job.near.len()).sum::<usize>() < PARALLEL_VISITS {
            jobs.iter_mut().for_each(work);
        } else {
            jobs.iter_mut().par_bridge().for_each(work);
        }
        let (mut removed, mut changed) = (Vec::new(), [const { Vec::new() }; 3]);
        for job in jobs {
            Arc::make_mut(&mut self.grids[job.axis]).tiles[job.index] = job.tile;
            self.bytes = self.bytes.saturating_add_signed(job.growth_bytes);
            changed[job.axis].extend((!job.removed.is_empty()).then_some(job.index));
            removed.extend(job.removed);
        }
        for (grid, changed) in
            self.grids.iter_mut().zip(changed).filter(|(_, tiles)| !tiles.is_empty())
        {
            Arc::make_mut(grid).refresh(changed);
        }
        Ok(removed)
    }
}

/// A tile that is out of its grid to be carved.
struct Job {
    axis: usize,
    index: usize,
    /// The runs that come near it.
    near: Vec<u32>,
    tile: Arc<Tile>,
    removed: Vec<(u32, f32)>,
    growth_bytes: i64,
}

/// Groups neighbours in `order` for as long as their tips stay within a few rays of each other.
fn runs<'a>(cuts: &[Cut<'a>], mut order: &'a [u32], pitch: f64) -> Vec<Run<'a>> {
    let mut runs = Vec::new();
    while let Some(&head) = order.first() {
        let mut reach = Reach::of(&cuts[head as usize].stroke);
        let mut count = 1;
        for next in order.iter().take(RUN_CUTS).skip(1).map(|&cut| &cuts[cut as usize].stroke) {
            let tips = reach.tips.union(&next.tips());
            if !std::ptr::eq(next.part, reach.part)
                || next.axis != reach.axis
                || tips.size().max_element() > 8.0 * pitch
            {
                break;
            }
            (reach.tips, count) = (tips, count + 1);
        }
        let (cuts, rest) = order.split_at(count);
        runs.push(Run { reach, cuts });
        order = rest;
    }
    runs
}

/// For each tile with material near any run, those runs in order.
fn sort_into_tiles(grid: &Grid, cuts: &[Cut<'_>], runs: &[Run<'_>]) -> FxHashMap<usize, Vec<u32>> {
    let mut tiles = FxHashMap::<usize, Vec<u32>>::default();
    let (lattice, axis) = (&grid.lattice, grid.axis);
    for (index, run) in runs.iter().enumerate() {
        let bounds = run.reach.bounds();
        let Some(rays) = lattice.rays_in(axis, &bounds) else { continue };
        let along = [bounds.min, bounds.max].map(|corner| (corner - lattice.origin)[axis] as f32);
        // The box of a long slanting move is mostly empty.
        let is_long = run.reach.tips.size().max_element() > lattice.pitch * TILE_RAYS as f64;
        for (first, _) in squares(rays, TILE_RAYS) {
            let tile = first[0] / TILE_RAYS + first[1] / TILE_RAYS * grid.columns();
            let extent = grid.tile_extent(tile);
            let passes_by = || {
                let region = lattice.block(axis, first, TILE_RAYS, extent);
                Reach::near(&cuts[run.cuts[0] as usize].stroke, &region).is_none()
            };
            if extent[0] <= along[1] && extent[1] >= along[0] && !(is_long && passes_by()) {
                tiles.entry(tile).or_default().push(index as u32);
            }
        }
    }
    tiles
}
