//! The material on a square of 4 x 4 rays, laid out for vector instructions.

use crate::lanes::{LANES, any, blend, each, greatest, least};
use crate::lattice::SIDE;
use crate::normal::Normal;
use crate::sweep::Tag;
use std::sync::Arc;

/// An overlap no longer than this is rounding noise: it neither cuts nor touches.
pub(crate) const NOISE_MM: f32 = 1e-4;
/// A cut leaves no interval shorter than this.
const SLIVER_MM: f32 = 3e-4;

/// The extent of no material.
pub(crate) const NOTHING: [f32; 2] = [f32::INFINITY, f32::NEG_INFINITY];

/// One interval on each ray of a packet. It is empty where `enter` exceeds `leave`.
#[repr(align(64))]
pub(crate) struct Spans {
    pub enter: [f32; LANES],
    pub leave: [f32; LANES],
}

impl Spans {
    pub const EMPTY: Self = Self { enter: [NOTHING[0]; LANES], leave: [NOTHING[1]; LANES] };
}

/// Where a ray crosses the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct End {
    pub distance: f32,
    pub normal: Normal,
    pub tag: Tag,
}

/// At most one solid interval of each ray. Index 0 holds the near ends, and 1 the far ends.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Layer {
    pub ends: [[f32; LANES]; 2],
    pub normals: [[Normal; LANES]; 2],
    pub tags: [[Tag; LANES]; 2],
}

impl Layer {
    const EMPTY: Self = Self {
        ends: [[NOTHING[0]; LANES], [NOTHING[1]; LANES]],
        normals: [[Normal(0); LANES]; 2],
        tags: [[Tag::BLANK; LANES]; 2],
    };

    #[inline(always)]
    pub fn is_solid(&self, lane: usize) -> bool {
        self.ends[0][lane] < self.ends[1][lane]
    }

    #[inline(always)]
    pub fn end(&self, side: usize, lane: usize) -> End {
        End {
            distance: self.ends[side][lane],
            normal: self.normals[side][lane],
            tag: self.tags[side][lane],
        }
    }

    /// How much of each interval lies in its span. Negative or NaN where they are apart.
    #[inline(always)]
    fn overlaps(&self, spans: &Spans) -> [f32; LANES] {
        each(|i| least(self.ends[1][i], spans.leave[i]) - greatest(self.ends[0][i], spans.enter[i]))
    }
}

/// A packet's layers. Those of the blank stay shared when their tile is copied, so that a fine
/// cut takes memory only along its own track.
#[derive(Clone)]
pub(crate) enum Layers {
    Blank(Arc<[Layer]>),
    Own(Vec<Layer>),
}

impl Layers {
    #[inline(always)]
    pub fn own(&mut self) -> &mut Vec<Layer> {
        if let Self::Blank(layers) = self {
            *self = Self::Own(layers.to_vec());
        }
        let Self::Own(layers) = self else { unreachable!("they were just copied") };
        layers
    }

    /// Not counting any that are shared with the blank.
    pub fn own_bytes(&self) -> usize {
        match self {
            Self::Own(layers) if layers.capacity() > 0 => {
                layers.capacity() * size_of::<Layer>() + align_of::<Layer>()
            }
            _ => 0,
        }
    }
}

impl std::ops::Deref for Layers {
    type Target = [Layer];

    #[inline(always)]
    fn deref(&self) -> &[Layer] {
        match self {
            Self::Blank(layers) => layers,
            Self::Own(layers) => layers,
        }
    }
}

/// A ray's intervals lie in the layers in no particular order.
#[derive(Clone)]
pub(crate) struct Packet {
    pub layers: Layers,
    /// Round all its material, along the rays. It may be too wide until [`Packet::tidy`].
    pub extent: [f32; 2],
}

impl Packet {
    pub const EMPTY: Self = Self { layers: Layers::Own(Vec::new()), extent: NOTHING };

    /// Which ray a lane holds, given the packet's first.
    #[inline(always)]
    pub fn ray(first: [usize; 2], lane: usize) -> [usize; 2] {
        [first[0] + lane % SIDE, first[1] + lane / SIDE]
    }

    /// Adds an interval, which must be clear of the ray's others.
    pub fn insert(&mut self, lane: usize, ends: [End; 2]) {
        let layers = self.layers.own();
        let free = layers.iter().position(|layer| !layer.is_solid(lane)).unwrap_or_else(|| {
            layers.reserve_exact(1 + layers.len() / 4);
            layers.push(Layer::EMPTY);
            layers.len() - 1
        });
        let layer = &mut layers[free];
        for (side, end) in ends.into_iter().enumerate() {
            layer.ends[side][lane] = end.distance;
            layer.normals[side][lane] = end.normal;
            layer.tags[side][lane] = end.tag;
        }
    }

    /// Whether any ray has material between two distances.
    #[inline(always)]
    pub fn has_material(&self, [from, to]: [f32; 2]) -> bool {
        self.extent[0] < to
            && self.extent[1] > from
            && self
                .layers
                .iter()
                .any(|layer| any(|i| (layer.ends[0][i] < to) & (layer.ends[1][i] > from)))
    }

    /// Whether the spans hold any material.
    #[inline(always)]
    pub fn overlaps(&self, spans: &Spans) -> bool {
        for layer in self.layers.iter() {
            let lengths = layer.overlaps(spans);
            if any(|i| lengths[i] > NOISE_MM) {
                return true;
            }
        }
        false
    }

    /// The lane with the longest stretch of material in its span, and the middle of that stretch.
    pub fn deepest_overlap(&self, spans: &Spans) -> Option<(usize, f32)> {
        let mut best = (NOISE_MM, None);
        for layer in self.layers.iter() {
            for (lane, length) in layer.overlaps(spans).into_iter().enumerate() {
                if length > best.0 {
                    let start = layer.ends[0][lane].max(spans.enter[lane]);
                    best = (length, Some((lane, start + length / 2.0)));
                }
            }
        }
        best.1
    }

    /// Takes the spans out of the material, marks the new ends, and adds to each ray's `removed`.
    #[inline(always)]
    pub fn subtract(&mut self, spans: &Spans, mark: Normal, removed: &mut [f32; LANES]) {
        let (layers, mut upper_parts) = (self.layers.own(), Vec::new());
        let is_crowded = layers.len() > 1;
        for layer in layers.iter_mut() {
            let lengths = layer.overlaps(spans);
            if is_crowded && !any(|i| lengths[i] > NOISE_MM) {
                continue;
            }
            let keeps = |layer: &Layer, i: usize| {
                (
                    spans.enter[i] - layer.ends[0][i] > SLIVER_MM,
                    layer.ends[1][i] - spans.leave[i] > SLIVER_MM,
                )
            };
            let splits = |i: usize| (lengths[i] > NOISE_MM) & keeps(layer, i).0 & keeps(layer, i).1;
            if any(splits) {
                for lane in (0..LANES).filter(|&lane| splits(lane)) {
                    let end = layer.end(1, lane);
                    upper_parts.push((
                        lane,
                        [End { distance: spans.leave[lane], normal: mark, ..end }, end],
                    ));
                }
            }
            for i in 0..LANES {
                let (cut, (before, after)) = (lengths[i] > NOISE_MM, keeps(layer, i));
                let near =
                    (cut & !before, blend(after, spans.leave[i].to_bits(), NOTHING[0].to_bits()));
                let far = (
                    cut & (before | !after),
                    blend(before, spans.enter[i].to_bits(), NOTHING[1].to_bits()),
                );
                for (side, (moves, to)) in [(0, near), (1, far)] {
                    layer.ends[side][i] =
                        f32::from_bits(blend(moves, to, layer.ends[side][i].to_bits()));
                    layer.normals[side][i].0 = blend(moves, mark.0, layer.normals[side][i].0);
                }
                removed[i] += f32::from_bits(blend(cut, lengths[i].to_bits(), 0));
            }
        }
        for (lane, ends) in upper_parts {
            self.insert(lane, ends);
        }
    }

    /// Finishes a packet of the blank.
    pub fn seal(&mut self) {
        self.tidy();
        if !self.layers.is_empty() {
            self.layers = Layers::Blank(Arc::from(&self.layers[..]));
        }
    }

    /// Drops empty layers and tightens the extent.
    pub fn tidy(&mut self) {
        let layers = self.layers.own();
        layers.retain(|layer| (0..LANES).any(|lane| layer.is_solid(lane)));
        if layers.capacity() > 2 * layers.len() {
            layers.shrink_to_fit();
        }
        self.extent = self.layers.iter().fold(NOTHING, |extent, layer| {
            [
                layer.ends[0].into_iter().fold(extent[0], least),
                layer.ends[1].into_iter().fold(extent[1], greatest),
            ]
        });
    }
}

/// The extent round two extents.
pub(crate) fn joined(a: [f32; 2], b: [f32; 2]) -> [f32; 2] {
    [least(a[0], b[0]), greatest(a[1], b[1])]
}
