//! Surface normals, packed small.

use glam::{DVec3, Vec3};

/// A unit vector in 30 bits, folded onto an octahedron. During a batch of cuts it may instead
/// name the stroke that made the end, since most ends are cut again before their normal is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Normal(pub u32);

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
