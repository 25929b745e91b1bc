//! Measures the material.
//!
//! Rays of one direction place the faces square to them exactly, but the walls beside them only
//! to a pitch. So the measure starts from the count of solid nodes, and every end of every ray
//! adds the slab between itself and the nearest cell border, weighted by how squarely the surface
//! faces that ray. The weights, `normal²`, add up to one over the three directions.

use crate::lanes::LANES;
use crate::packet::{Layers, Packet};
use crate::stock::Stock;
use rayon::prelude::*;

impl Stock {
    /// How much material is left.
    pub fn volume_mm3(&self) -> f64 {
        (self.blank_mm3 - self.removed_mm3()).max(0.0)
    }

    /// How much has been cut away. It takes a pass over every tile that has been cut.
    pub fn removed_mm3(&self) -> f64 {
        let pitch = self.lattice.pitch;
        let by_grid = self.grids.iter().zip(&self.uncut).map(|(now, uncut)| {
            let by_tile: Vec<f64> = (now.tiles.par_iter().zip(&uncut.tiles))
                .filter(|(tile, _)| tile.worked)
                .map(|(tile, blank)| {
                    let cut = tile
                        .packets
                        .iter()
                        .zip(&blank.packets)
                        .filter(|(packet, _)| matches!(packet.layers, Layers::Own(_)));
                    cut.map(|(packet, blank)| {
                        cells(blank, now.axis, pitch) - cells(packet, now.axis, pitch)
                    })
                    .sum()
                })
                .collect();
            by_tile.iter().sum::<f64>()
        });
        (by_grid.sum::<f64>() * pitch.powi(3)).clamp(0.0, self.blank_mm3)
    }
}

/// A packet's part of the measure, in cubic pitches.
fn cells(packet: &Packet, axis: usize, pitch: f64) -> f64 {
    let mut total = 0.0;
    for layer in packet.layers.iter() {
        for lane in (0..LANES).filter(|&lane| layer.is_solid(lane)) {
            for (side, sign) in [(0, -1.0), (1, 1.0)] {
                let end = layer.end(side, lane);
                let at = f64::from(end.distance) / pitch;
                let border = f64::from(at as i32) + 0.5;
                let facing = f64::from(end.normal.get()[axis]).powi(2);
                total += sign * (facing * (at - border) + if axis == 2 { border } else { 0.0 });
            }
        }
    }
    total
}
