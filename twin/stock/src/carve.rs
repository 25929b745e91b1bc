//! Applies a batch's strokes to one tile.

use crate::grid::{Tile, squares};
use crate::lattice::{Lattice, SIDE, TILE_RAYS};
use crate::packet::{LANES, Normal, Packet};
use crate::reach::Reach;
use crate::span::{cut_normal, spans};
use crate::stroke::Stroke;
use crate::sweep::Tag;
use multiversion::multiversion;
use std::sync::Arc;

/// A stroke, and whose it is.
#[derive(Clone, Copy)]
pub(crate) struct Cut<'a> {
    pub stroke: Stroke<'a>,
    pub tag: Tag,
    /// Its sweep's place in the caller's list.
    pub sweep: u32,
}

/// Short neighbouring cuts of one tool, which are culled together before they are culled singly.
pub(crate) struct Run<'a> {
    pub reach: Reach<'a>,
    /// Places in the batch, in the order of cutting.
    pub cuts: &'a [u32],
}

/// One tile's share of a batch.
pub(crate) struct Carving<'a> {
    pub lattice: &'a Lattice,
    pub axis: usize,
    pub first: [usize; 2],
    pub extent: [f32; 2],
    pub cuts: &'a [Cut<'a>],
    pub runs: &'a [Run<'a>],
    /// The runs that come near the tile.
    pub near: &'a [u32],
}

/// Returns the length of ray that each cut removed, for those that removed any. The tile is
/// copied from its sharers only when something does.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
pub(crate) fn carve(shared: &mut Arc<Tile>, work: &Carving<'_>) -> Vec<(u32, f32)> {
    let Carving { lattice, axis, first, .. } = *work;
    let region = lattice.block(axis, first, TILE_RAYS, work.extent);
    let mut removed = Vec::new();
    let mut changed = 0_u64;
    let mut tile = Writable::new(shared);
    for run in work.near.iter().map(|&run| &work.runs[run as usize]) {
        let reach = match run.cuts {
            [only] => Reach::near(&work.cuts[*only as usize].stroke, &region),
            _ => Some(run.reach),
        };
        let Some(reach) = reach else { continue };
        let candidates = candidates(tile.get(), work, &reach, &region);
        if candidates == 0 {
            continue;
        }
        for &index in run.cuts {
            let stroke = &work.cuts[index as usize].stroke;
            let sieve = (run.cuts.len() > 1).then(|| Reach::of(stroke).sieve(lattice, axis));
            let (mut frame, mut length) = (None, 0.0);
            for packet in bits(candidates) {
                let (material, rays) =
                    (&tile.get().packets[packet], Tile::packet_first(first, packet));
                if let Some(sieve) = &sieve
                    && !sieve.passes(material, rays)
                {
                    continue;
                }
                let frame = frame.get_or_insert_with(|| stroke.frame());
                let spans = spans(stroke.part, frame, lattice, axis, rays);
                if tile.own.is_none() && material.deepest_overlap(&spans).is_none() {
                    continue;
                }
                let cut = tile.get_mut().packets[packet].subtract(&spans, Normal::pending(index));
                changed |= u64::from(cut > 0.0) << packet;
                length += cut;
            }
            if length > 0.0 {
                removed.push((index, length));
            }
        }
    }
    for packet in bits(changed) {
        finish(&mut tile.get_mut().packets[packet], Tile::packet_first(first, packet), work);
    }
    removed
}

/// A bit for each packet of the tile that `reach` may change.
#[inline(always)]
fn candidates(tile: &Tile, work: &Carving<'_>, reach: &Reach<'_>, region: &crate::Bounds) -> u64 {
    let near = reach.within(region).and_then(|near| work.lattice.rays_in(work.axis, &near));
    let Some([low, high]) = near else { return 0 };
    let low = [low[0].max(work.first[0]), low[1].max(work.first[1])];
    let high =
        [high[0].min(work.first[0] + TILE_RAYS - 1), high[1].min(work.first[1] + TILE_RAYS - 1)];
    if low[0] > high[0] || low[1] > high[1] {
        return 0;
    }
    let (sieve, mut found) = (reach.sieve(work.lattice, work.axis), 0);
    for (first, _) in squares([low, high], SIDE) {
        let packet = Tile::place(first).0;
        found |= u64::from(sieve.passes(&tile.packets[packet], first)) << packet;
    }
    found
}

/// Gives the ends that outlasted the batch their normals and tags.
fn finish(packet: &mut Packet, first: [usize; 2], work: &Carving<'_>) {
    packet.tidy();
    let mut last = None;
    for layer in &mut packet.layers {
        for (side, lane) in (0..2).flat_map(|side| (0..LANES).map(move |lane| (side, lane))) {
            let Some(index) = layer.normals[side][lane].pending_stroke() else { continue };
            if !layer.is_solid(lane) {
                continue;
            }
            let cut = &work.cuts[index];
            last.take_if(|(known, _)| *known != index);
            let (_, frame) = last.get_or_insert_with(|| (index, cut.stroke.frame()));
            let start = work.lattice.ray_start(work.axis, Packet::ray(first, lane));
            layer.normals[side][lane] =
                Normal::new(cut_normal(cut.stroke.part, frame, start, work.axis, side == 0));
            layer.tags[side][lane] = cut.tag;
        }
    }
}

/// The places of the set bits, lowest first.
#[inline(always)]
pub(crate) fn bits(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize % 64);
        set &= set.wrapping_sub(1);
        lowest
    })
}

/// A tile that is made unique on the first write, and not asked again. One field is always set.
struct Writable<'a> {
    shared: Option<&'a mut Arc<Tile>>,
    own: Option<&'a mut Tile>,
}

impl<'a> Writable<'a> {
    fn new(shared: &'a mut Arc<Tile>) -> Self {
        Self { shared: Some(shared), own: None }
    }

    #[inline(always)]
    fn get(&self) -> &Tile {
        match (&self.own, &self.shared) {
            (Some(own), _) => own,
            (None, Some(shared)) => shared,
            (None, None) => unreachable!("a tile is shared until it is owned"),
        }
    }

    #[inline(always)]
    fn get_mut(&mut self) -> &mut Tile {
        if let Some(shared) = self.shared.take() {
            self.own.insert(Arc::make_mut(shared)).worked = true;
        }
        self.own.as_deref_mut().expect("a tile is owned once it is not shared")
    }
}
