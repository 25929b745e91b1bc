//! A coarse height map of where the tools have been, seen from above.

use glam::{DVec2, DVec3};

use crate::Cutter;
use crate::bounds::Bounds;

/// A cutter's end, as its height above the tip at even steps of radius.
pub(super) struct Imprint {
    pub radius_mm: f64,
    rise_mm: [f32; 33],
}

impl Imprint {
    pub fn of(cutter: &Cutter) -> Imprint {
        let (radius_mm, profile) = (cutter.diameter() / 2.0, cutter.end_profile());
        let rise = |step: usize| {
            let at = radius_mm * step as f64 / 32.0;
            let edge =
                profile.windows(2).find(|edge| edge[1].0 >= at - 1e-9 && edge[1].0 > edge[0].0);
            edge.map_or(0.0, |edge| {
                edge[0].1 + (edge[1].1 - edge[0].1) * (at - edge[0].0) / (edge[1].0 - edge[0].0)
            }) as f32
        };
        Imprint { radius_mm, rise_mm: std::array::from_fn(rise) }
    }

    /// How wide it cuts at this depth.
    pub fn radius_at_mm(&self, depth_mm: f64) -> f64 {
        let inside = self.rise_mm.iter().take_while(|&&rise| f64::from(rise) <= depth_mm).count();
        self.radius_mm * inside.min(32) as f64 / 32.0
    }
}

pub(super) struct Relief {
    origin: DVec2,
    pub cell_mm: f64,
    columns: usize,
    rows: usize,
    heights: Vec<f32>,
}

impl Relief {
    /// A flat top. `work_mm3` is the paths' length times their cutters' squared diameter, which
    /// sets how fine a grid can be afforded.
    pub fn new(over: Bounds, top_mm: f64, work_mm3: f64) -> Relief {
        let size = over.size().truncate();
        let cell_mm = (size.max_element() / 240.0).max((work_mm3 / 3e7).cbrt()).max(0.05);
        let [columns, rows] = (size / cell_mm).to_array().map(|cells| cells as usize + 5);
        Relief {
            origin: over.min.truncate() - 2.0 * cell_mm,
            cell_mm,
            columns,
            rows,
            heights: vec![top_mm as f32; columns * rows],
        }
    }

    pub fn cut(&mut self, tip: DVec3, imprint: &Imprint) {
        for (cell, underside) in self.under(tip, imprint) {
            self.heights[cell] = self.heights[cell].min(underside);
        }
    }

    /// The material that a cutter here would be in.
    pub fn met(&self, tip: DVec3, imprint: &Imprint) -> Bounds {
        let buried = self
            .under(tip, imprint)
            .filter(|&(cell, underside)| self.heights[cell] > underside + 0.1);
        buried.map(|(cell, _)| self.centre(cell)).collect()
    }

    /// What stands above a level and is cut off from the edge of the map, but for slivers between
    /// one lead-in and the next.
    pub fn islands(&self, level_mm: f64) -> Bounds {
        let mut standing: Vec<bool> =
            self.heights.iter().map(|&height| f64::from(height) > level_mm + 0.05).collect();
        let mut pieces: Vec<(usize, Bounds)> = Vec::new();
        for start in 0..standing.len() {
            let (mut pending, mut cells, mut bounds) =
                (Vec::from_iter(standing[start].then_some(start)), 0, Bounds::default());
            while let Some(cell) = pending.pop() {
                if standing.get(cell) == Some(&true) {
                    (standing[cell], cells, bounds) =
                        (false, cells + 1, bounds.with(self.centre(cell)));
                    pending.extend([
                        cell + 1,
                        cell.wrapping_sub(1),
                        cell + self.columns,
                        cell.wrapping_sub(self.columns),
                    ]);
                }
            }
            pieces.extend((start > 0 && cells > 0).then_some((cells, bounds)));
        }
        let largest = pieces.iter().map(|piece| piece.0).max().unwrap_or(0);
        pieces
            .iter()
            .filter(|piece| piece.0 * 10 >= largest)
            .fold(Bounds::default(), |all, piece| all.union(piece.1))
    }

    fn centre(&self, cell: usize) -> DVec3 {
        (self.origin
            + DVec2::new((cell % self.columns) as f64, (cell / self.columns) as f64) * self.cell_mm)
            .extend(0.0)
    }

    /// The cells under a cutter, each with the height of the cutter's end there.
    fn under<'a>(
        &self,
        tip: DVec3,
        imprint: &'a Imprint,
    ) -> impl Iterator<Item = (usize, f32)> + use<'a> {
        let (at, radius) =
            ((tip.truncate() - self.origin) / self.cell_mm, imprint.radius_mm / self.cell_mm);
        let (columns, rows) = (self.columns, self.rows);
        let span = |middle: f64, half: f64, count: usize| {
            (middle - half).ceil() as usize..((middle + half + 1.0) as usize).min(count)
        };
        span(at.y, radius, rows).flat_map(move |row| {
            let dy = row as f64 - at.y;
            span(at.x, (radius * radius - dy * dy).max(0.0).sqrt(), columns).map(move |column| {
                let dx = column as f64 - at.x;
                let step = ((dx * dx + dy * dy).sqrt() / radius * 32.0) as usize;
                (row * columns + column, tip.z as f32 + imprint.rise_mm[step.min(32)])
            })
        })
    }
}
