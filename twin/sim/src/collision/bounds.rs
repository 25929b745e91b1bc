//! Boxes and balls round bodies, for culling.

use glam::{DAffine3, DVec3};

/// A box whose sides lie along the axes of some frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min_mm: DVec3,
    pub max_mm: DVec3,
}

impl Bounds {
    pub const EMPTY: Bounds = Bounds { min_mm: DVec3::INFINITY, max_mm: DVec3::NEG_INFINITY };

    pub fn of_points(points_mm: impl IntoIterator<Item = DVec3>) -> Bounds {
        points_mm
            .into_iter()
            .fold(Self::EMPTY, |all, point| all.union(&Bounds { min_mm: point, max_mm: point }))
    }

    pub fn union(&self, other: &Bounds) -> Bounds {
        Bounds { min_mm: self.min_mm.min(other.min_mm), max_mm: self.max_mm.max(other.max_mm) }
    }

    pub fn common(&self, other: &Bounds) -> Bounds {
        Bounds { min_mm: self.min_mm.max(other.min_mm), max_mm: self.max_mm.min(other.max_mm) }
    }

    pub fn shifted(&self, by_mm: DVec3) -> Bounds {
        Bounds { min_mm: self.min_mm + by_mm, max_mm: self.max_mm + by_mm }
    }

    pub fn center_mm(&self) -> DVec3 {
        (self.min_mm + self.max_mm) * 0.5
    }

    pub fn half_size_mm(&self) -> DVec3 {
        (self.max_mm - self.min_mm) * 0.5
    }

    pub fn grown(&self, by_mm: DVec3) -> Bounds {
        Bounds { min_mm: self.min_mm - by_mm, max_mm: self.max_mm + by_mm }
    }

    /// The box round this one, seen from another frame.
    pub fn placed(&self, outer_from_inner: &DAffine3) -> Bounds {
        let center = outer_from_inner.transform_point3(self.center_mm());
        let half = outer_from_inner.matrix3.abs() * self.half_size_mm();
        Bounds { min_mm: center - half, max_mm: center + half }
    }

    pub fn overlaps(&self, other: &Bounds) -> bool {
        self.min_mm.cmple(other.max_mm).all() && other.min_mm.cmple(self.max_mm).all()
    }

    /// The distance between the boxes, zero when they overlap.
    pub fn gap_mm(&self, other: &Bounds) -> f64 {
        (self.min_mm - other.max_mm).max(other.min_mm - self.max_mm).max(DVec3::ZERO).length()
    }

    pub fn ball(&self) -> Ball {
        Ball { center_mm: self.center_mm(), radius_mm: self.half_size_mm().length() }
    }
}

/// A ball that holds a body: all that is needed to bound its speed about an axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ball {
    pub center_mm: DVec3,
    pub radius_mm: f64,
}

impl Ball {
    pub fn placed(&self, outer_from_inner: &DAffine3) -> Ball {
        Ball { center_mm: outer_from_inner.transform_point3(self.center_mm), ..*self }
    }
}
