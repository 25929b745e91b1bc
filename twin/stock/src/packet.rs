//! The material on a square of 4 x 4 rays, laid out for vector instructions.

use crate::lattice::SIDE;
use crate::sweep::Tag;
use glam::{DVec3, Vec3};
use std::array::from_fn;

pub(crate) const LANES: usize = SIDE * SIDE;

/// An overlap no longer than this is rounding noise: it neither cuts nor touches.
pub(crate) const NOISE_MM: f32 = 1e-4;
/// A cut leaves no interval shorter than this.
const SLIVER_MM: f32 = 3e-4;

/// The extent of no material.
pub(crate) const NOTHING: [f32; 2] = [f32::INFINITY, f32::NEG_INFINITY];

/// One interval on each ray of a packet. It is empty where `enter` exceeds `leave`.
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
#[derive(Clone, Copy, Debug)]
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
        from_fn(|i| {
            least(self.ends[1][i], spans.leave[i]) - greatest(self.ends[0][i], spans.enter[i])
        })
    }
}

/// A ray's intervals lie in the layers in no particular order.
#[derive(Clone)]
pub(crate) struct Packet {
    pub layers: Vec<Layer>,
    /// Round all its material, along the rays. It may be too wide until [`Packet::tidy`].
    pub extent: [f32; 2],
}

impl Packet {
    pub const EMPTY: Self = Self { layers: Vec::new(), extent: NOTHING };

    /// Which ray a lane holds, given the packet's first.
    #[inline(always)]
    pub fn ray(first: [usize; 2], lane: usize) -> [usize; 2] {
        [first[0] + lane % SIDE, first[1] + lane / SIDE]
    }

    /// Adds an interval, which must be clear of the ray's others.
    pub fn insert(&mut self, lane: usize, ends: [End; 2]) {
        let free =
            self.layers.iter().position(|layer| !layer.is_solid(lane)).unwrap_or_else(|| {
                self.layers.reserve_exact(1 + self.layers.len() / 4);
                self.layers.push(Layer::EMPTY);
                self.layers.len() - 1
            });
        let layer = &mut self.layers[free];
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
            && self.layers.iter().any(|layer| {
                (0..LANES).fold(false, |any, i| {
                    any | ((layer.ends[0][i] < to) & (layer.ends[1][i] > from))
                })
            })
    }

    /// The lane with the longest stretch of material in its span, and the middle of that stretch.
    pub fn deepest_overlap(&self, spans: &Spans) -> Option<(usize, f32)> {
        let mut best = (NOISE_MM, None);
        for layer in &self.layers {
            for (lane, length) in layer.overlaps(spans).into_iter().enumerate() {
                if length > best.0 {
                    let start = layer.ends[0][lane].max(spans.enter[lane]);
                    best = (length, Some((lane, start + length / 2.0)));
                }
            }
        }
        best.1
    }

    /// Takes the spans out of the material, marks the new ends, and returns the length removed.
    #[inline(always)]
    pub fn subtract(&mut self, spans: &Spans, mark: Normal) -> f32 {
        let mut removed = 0.0;
        for index in 0..self.layers.len() {
            let layer = &mut self.layers[index];
            let mut lengths = layer.overlaps(spans);
            if !lengths.iter().fold(false, |any, &length| any | (length > NOISE_MM)) {
                continue;
            }
            let (old_far, old_normals) = (layer.ends[1], layer.normals[1]);
            let mut split = [0_u32; LANES];
            for i in 0..LANES {
                let (near, far, cut) = (layer.ends[0][i], old_far[i], lengths[i] > NOISE_MM);
                let before = cut & (spans.enter[i] - near > SLIVER_MM);
                let after = cut & (far - spans.leave[i] > SLIVER_MM);
                let (new_near, new_far) = (
                    if after { spans.leave[i] } else { NOTHING[0] },
                    if before { spans.enter[i] } else { NOTHING[1] },
                );
                let (moves_near, moves_far) = (cut & !before, cut & (before | !after));
                layer.ends[0][i] = if moves_near { new_near } else { near };
                layer.ends[1][i] = if moves_far { new_far } else { far };
                layer.normals[0][i].0 = if moves_near { mark.0 } else { layer.normals[0][i].0 };
                layer.normals[1][i].0 = if moves_far { mark.0 } else { old_normals[i].0 };
                lengths[i] = if cut { lengths[i] } else { 0.0 };
                split[i] = u32::from(before & after);
            }
            removed += sum(lengths);
            if split.iter().fold(0, |any, split| any | split) != 0 {
                for lane in (0..LANES).filter(|&lane| split[lane] != 0) {
                    let tag = self.layers[index].tags[1][lane];
                    let near = End { distance: spans.leave[lane], normal: mark, tag };
                    self.insert(
                        lane,
                        [near, End { distance: old_far[lane], normal: old_normals[lane], tag }],
                    );
                }
            }
        }
        removed
    }

    /// Drops empty layers and tightens the extent.
    pub fn tidy(&mut self) {
        self.layers.retain(|layer| (0..LANES).any(|lane| layer.is_solid(lane)));
        if self.layers.capacity() > 2 * self.layers.len() {
            self.layers.shrink_to_fit();
        }
        self.extent = self.layers.iter().fold(NOTHING, |extent, layer| {
            [
                layer.ends[0].into_iter().fold(extent[0], least),
                layer.ends[1].into_iter().fold(extent[1], greatest),
            ]
        });
    }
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

/// Adds by halves, an order that vector instructions can keep.
#[inline(always)]
fn sum(values: [f32; LANES]) -> f32 {
    let eight: [f32; 8] = from_fn(|i| values[i] + values[i + 8]);
    let four: [f32; 4] = from_fn(|i| eight[i] + eight[i + 4]);
    (four[0] + four[2]) + (four[1] + four[3])
}
