//! Boxes along the axes.

use glam::DVec3;

/// A box along the axes of the stock's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least corner.
    pub min: DVec3,
    /// The greatest corner.
    pub max: DVec3,
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    #[inline]
    pub(crate) fn between(a: DVec3, b: DVec3) -> Self {
        Self { min: a.min(b), max: a.max(b) }
    }

    pub(crate) fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, p| all.union(&Self { min: p, max: p }))
    }

    #[inline]
    pub(crate) fn union(&self, other: &Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    #[inline]
    pub(crate) fn padded(&self, by_mm: f64) -> Self {
        Self { min: self.min - by_mm, max: self.max + by_mm }
    }

    #[inline]
    pub(crate) fn meets(&self, other: &Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    pub(crate) fn holds(&self, point: DVec3) -> bool {
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }

    #[inline]
    pub(crate) fn size(&self) -> DVec3 {
        self.max - self.min
    }

    /// The greatest `direction · point` in the box.
    #[inline]
    pub(crate) fn support(&self, direction: DVec3) -> f64 {
        (self.min * direction).max(self.max * direction).element_sum()
    }

    /// The part of `range` in which `origin + t * direction` is inside the box.
    #[inline]
    pub(crate) fn clip(
        &self,
        origin: DVec3,
        direction: DVec3,
        range: [f64; 2],
    ) -> Option<[f64; 2]> {
        let [mut enter, mut leave] = range;
        for axis in 0..3 {
            let (low, high) = (self.min[axis] - origin[axis], self.max[axis] - origin[axis]);
            if direction[axis].abs() > 1e-12 {
                let (a, b) = (low / direction[axis], high / direction[axis]);
                (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
            } else if low > 0.0 || high < 0.0 {
                return None;
            }
        }
        (enter <= leave).then_some([enter, leave])
    }
}
