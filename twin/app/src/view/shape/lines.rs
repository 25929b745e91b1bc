//! Lines for `ink.wgsl`.

use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, Mesh, PrimitiveTopology};
use glam::Vec3;

use super::Paint;

/// How a line is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::view) struct Stroke {
    pub colour: [u8; 3],
    pub opacity: f32,
    /// In pixels of a picture 620 high.
    pub width: f32,
}

impl Stroke {
    fn packed(self) -> [f32; 4] {
        Paint { colour: self.colour, gloss: self.opacity }.packed()
    }
}

/// Hairlines, by their two ends.
#[derive(Default)]
pub(in crate::view) struct Lines {
    /// Where two faces of one colour meet.
    pub dark: Vec<[[f32; 3]; 2]>,
    /// Where a cut breaks through the skin. They keep engraving legible when it is finer than a pixel.
    pub bright: Vec<[[f32; 3]; 2]>,
}

impl Lines {
    pub fn into_mesh(self) -> Option<Mesh> {
        let dark = Stroke { colour: [22, 26, 32], opacity: 0.6, width: 1.0 };
        let bright = Stroke { colour: [250, 252, 255], opacity: 0.85, width: 1.0 };
        let mut colours = vec![dark.packed(); 2 * self.dark.len()];
        let ends = [self.dark, self.bright].concat().into_flattened();
        colours.resize(ends.len(), bright.packed());
        (!ends.is_empty()).then(|| {
            Mesh::new(PrimitiveTopology::LineList, RenderAssetUsages::default())
                .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colours)
                .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, ends)
        })
    }
}

/// Lines with a width, which know when the tool passes.
#[derive(Default)]
pub(in crate::view) struct Ribbons {
    positions: Vec<[f32; 3]>,
    directions: Vec<[f32; 3]>,
    half_widths_and_seconds: Vec<[f32; 2]>,
    colours: Vec<[f32; 4]>,
}

impl Ribbons {
    pub fn add(&mut self, ends_mm: [Vec3; 2], seconds: [f32; 2], stroke: Stroke) {
        let Some(along) = (ends_mm[1] - ends_mm[0]).try_normalize() else { return };
        for (end, side) in [(0, -0.5), (0, 0.5), (1, 0.5), (1, -0.5)] {
            self.positions.push(ends_mm[end].to_array());
            self.half_widths_and_seconds.push([side * stroke.width, seconds[end]]);
        }
        self.directions.extend([along.to_array(); 4]);
        self.colours.extend([stroke.packed(); 4]);
    }

    pub fn add_dashed(&mut self, [from, to]: [Vec3; 2], [start, end]: [f32; 2], stroke: Stroke) {
        let dashes = (from.distance(to) / 6.0).ceil().clamp(1.0, 60.0);
        for dash in 0..dashes as u32 {
            let shares = [0.0, 0.62].map(|part| (dash as f32 + part) / dashes);
            let seconds = shares.map(|share| start + (end - start) * share);
            self.add(shares.map(|share| from.lerp(to, share)), seconds, stroke);
        }
    }

    pub fn count(&self) -> usize {
        self.positions.len() / 4
    }

    pub fn into_mesh(self) -> Option<Mesh> {
        let quads = 0..self.count() as u32;
        let indices = quads.flat_map(|quad| [0, 1, 2, 0, 2, 3].map(|corner| quad * 4 + corner));
        (self.count() > 0).then(|| {
            Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
                .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, self.positions)
                .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, self.directions)
                .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, self.half_widths_and_seconds)
                .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, self.colours)
                .with_inserted_indices(Indices::U32(indices.collect()))
        })
    }
}
