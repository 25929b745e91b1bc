//! The shapes that serve both drawing and collision.

use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec2, DVec3};

use crate::TriMesh;

/// A shape, in millimetres. All but a mesh are convex.
#[derive(Clone, Debug, PartialEq)]
pub enum Solid {
    /// A box along the axes.
    Box {
        /// The lowest corner.
        min: DVec3,
        /// The highest corner.
        max: DVec3,
    },
    /// A cylinder about Z that stands on Z = 0.
    Cylinder {
        /// Its radius.
        radius: f64,
        /// Its height.
        height: f64,
    },
    /// A convex profile of (radius, height) points, from the bottom up, turned about Z. The ends
    /// are closed flat.
    Revolved(Vec<DVec2>),
    /// The convex hull of these points.
    Hull(Vec<DVec3>),
    /// Triangles from a file.
    Mesh(Arc<TriMesh>),
}

impl Solid {
    /// The lowest and highest corner of the box round it.
    pub fn bounds_mm(&self) -> (DVec3, DVec3) {
        let disc =
            |radius: f64, z: f64| [DVec3::new(-radius, -radius, z), DVec3::new(radius, radius, z)];
        match self {
            Self::Box { min, max } => (*min, *max),
            Self::Cylinder { radius, height } => {
                bounds([0.0, *height].into_iter().flat_map(|z| disc(*radius, z)))
            }
            Self::Revolved(profile) => {
                bounds(profile.iter().flat_map(|point| disc(point.x, point.y)))
            }
            Self::Hull(points) => bounds(points.iter().copied()),
            Self::Mesh(mesh) => mesh.bounds_mm(),
        }
    }
}

/// A solid and its place in a body.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    /// The shape.
    pub solid: Solid,
    /// Its place: a rotation and a translation. A body's frame is that of its link.
    pub body_from_solid: DAffine3,
}

impl Piece {
    /// A solid where it stands.
    pub fn new(solid: Solid) -> Piece {
        Piece { solid, body_from_solid: DAffine3::IDENTITY }
    }

    /// A box between two opposite corners.
    pub fn block(corner_mm: impl Into<DVec3>, opposite_mm: impl Into<DVec3>) -> Piece {
        let (a, b) = (corner_mm.into(), opposite_mm.into());
        Piece::new(Solid::Box { min: a.min(b), max: a.max(b) })
    }

    /// A cylinder between the centres of its two ends.
    pub fn rod(from_mm: impl Into<DVec3>, to_mm: impl Into<DVec3>, radius_mm: f64) -> Piece {
        let from = from_mm.into();
        let (along, height) = (to_mm.into() - from).normalize_and_length();
        Piece {
            solid: Solid::Cylinder { radius: radius_mm, height },
            body_from_solid: DAffine3::from_rotation_translation(
                DQuat::from_rotation_arc(DVec3::Z, along),
                from,
            ),
        }
    }

    /// A convex outline, swept along a vector.
    pub(crate) fn prism(outline: impl IntoIterator<Item = [f64; 3]>, sweep: [f64; 3]) -> Piece {
        let ends = |point| [DVec3::from(point), DVec3::from(point) + DVec3::from(sweep)];
        Piece::new(Solid::Hull(outline.into_iter().flat_map(ends).collect()))
    }

    /// A box with every edge chamfered, as a casting or a folded cover has them.
    pub(crate) fn casting(corner: [f64; 3], opposite: [f64; 3], chamfer_mm: f64) -> Piece {
        let (a, b) = (DVec3::from(corner), DVec3::from(opposite));
        let half = (b - a).abs() / 2.0;
        let chamfer = chamfer_mm.min(half.min_element() * 0.8);
        let points = corners(-DVec3::ONE, DVec3::ONE).flat_map(|sign| {
            DVec3::AXES.map(|face| (a + b) / 2.0 + sign * (half - (DVec3::ONE - face) * chamfer))
        });
        Piece::new(Solid::Hull(points.collect()))
    }

    /// A convex profile of (radius, height) points, turned about Z.
    pub(crate) fn turned(profile: &[[f64; 2]]) -> Piece {
        Piece::new(Solid::Revolved(profile.iter().map(|&point| point.into()).collect()))
    }

    /// This piece, moved.
    pub fn placed(mut self, new_from_old: DAffine3) -> Piece {
        self.body_from_solid = new_from_old * self.body_from_solid;
        self
    }

    /// The lowest and highest corner of a box round it, in the body's frame.
    pub fn bounds_mm(&self) -> (DVec3, DVec3) {
        let (min, max) = self.solid.bounds_mm();
        bounds(corners(min, max).map(|corner| self.body_from_solid.transform_point3(corner)))
    }
}

pub(crate) fn corners(min: DVec3, max: DVec3) -> impl Iterator<Item = DVec3> {
    (0..8)
        .map(move |i| DVec3::select(glam::BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), max, min))
}

pub(crate) fn bounds(points: impl Iterator<Item = DVec3>) -> (DVec3, DVec3) {
    points.fold((DVec3::INFINITY, DVec3::NEG_INFINITY), |(min, max), point| {
        (min.min(point), max.max(point))
    })
}
