//! The material on a square of 4 x 4 rays, laid out for vector instructions.

use crate::lattice::SIDE;
use crate::sweep::Tag;
use glam::{DVec3, Vec3};
use std::sync::Arc;

pub(crate) const LANES: usize = SIDE * SIDE;

/// How many pitches each lane's ray lies from the packet's first, along the two sides.
pub(crate) const STEPS: [[f32; LANES]; 2] = [
    [0., 1., 2., 3., 0., 1., 2., 3., 0., 1., 2., 3., 0., 1., 2., 3.],
    [0., 0., 0., 0., 1., 1., 1., 1., 2., 2., 2., 2., 3., 3., 3., 3.],
];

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

/// A unit vector in 30 bits, folded onto an octahedron. During a batch of cuts it may instead
/// name the stroke that made the end, since most ends are cut again before their normal is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Normal(u32);

impl Normal {
    const PENDING: u32 = 1 << 31;
    /// Steps from the middle of a coordinate's range to its end, so that 0 and ±1 are exact.
    const STEPS: f32 = 16383.0;

    pub fn new(normal: DVec3) -> Self {
        let n = normal.as_vec3();
        let n = Self::fold(n / n.abs().element_sum());
        let step = |value: f32| (value * Self::STEPS + Self::STEPS + 0.5) as u32;
        Self(step(n.x) | step(n.y) << 15)
    }

    #[inline]
    pub fn get(self) -> Vec3 {
        let [x, y] =
            [self.0 & 0x7fff, self.0 >> 15].map(|step| (step as f32 - Self::STEPS) / Self::STEPS);
        Self::fold(Vec3::new(x, y, 1.0 - x.abs() - y.abs())).normalize()
    }

    #[inline]
    fn fold(n: Vec3) -> Vec3 {
        if n.z >= 0.0 {
            return n;
        }
        Vec3::new((1.0 - n.y.abs()).copysign(n.x), (1.0 - n.x.abs()).copysign(n.y), n.z)
    }

    #[inline(always)]
    pub fn pending(stroke: u32) -> Self {
        Self(Self::PENDING | stroke)
    }

    #[inline(always)]
    pub fn pending_stroke(self) -> Option<usize> {
        (self.0 & Self::PENDING != 0).then_some((self.0 & !Self::PENDING) as usize)
    }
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

/// As `std::array::from_fn`, but sure to be compiled with its caller's vector instructions.
#[inline(always)]
pub(crate) fn each<T: Copy + Default, const N: usize>(value: impl Fn(usize) -> T) -> [T; N] {
    let mut values = [T::default(); N];
    for (index, slot) in values.iter_mut().enumerate() {
        *slot = value(index);
    }
    values
}

/// Whether any lane passes a test. It asks them all, which takes one instruction and no branch.
#[inline(always)]
pub(crate) fn any(test: impl Fn(usize) -> bool) -> bool {
    let mut passed = false;
    for lane in 0..LANES {
        passed |= test(lane);
    }
    passed
}

/// One instruction, where `f32::min` spends three on NaN.
#[inline(always)]
pub(crate) fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(crate) fn greatest(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The extent round two extents.
pub(crate) fn joined(a: [f32; 2], b: [f32; 2]) -> [f32; 2] {
    [least(a[0], b[0]), greatest(a[1], b[1])]
}

/// A choice with no branch for the compiler to move stores into.
#[inline(always)]
fn blend(first: bool, a: u32, b: u32) -> u32 {
    let mask = u32::from(first).wrapping_neg();
    a & mask | b & !mask
}

/// Adds by halves, an order that vector instructions can keep.
#[inline(always)]
pub(crate) fn sum(values: [f32; LANES]) -> f32 {
    let eight: [f32; 8] = each(|i| values[i] + values[i + 8]);
    let four: [f32; 4] = each(|i| eight[i] + eight[i + 4]);
    (four[0] + four[2]) + (four[1] + four[3])
}
