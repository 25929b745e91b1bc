//! Solids as triangles, for drawing.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use parry3d_f64::math::Vector3;
use parry3d_f64::transformation::try_convex_hull;

use crate::solid::corners;
use crate::{Piece, Solid};

/// A triangle, counter-clockwise seen from outside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facet {
    /// Its corners.
    pub corners_mm: [DVec3; 3],
    /// The true surface's outward normal at each corner.
    pub normals: [DVec3; 3],
}

impl Facet {
    fn flat(corners_mm: [DVec3; 3]) -> Option<Facet> {
        let [a, b, c] = corners_mm;
        Some(Facet { corners_mm, normals: [(b - a).cross(c - a).try_normalize()?; 3] })
    }
}

impl Solid {
    /// Its surface as triangles.
    pub fn facets(&self) -> Vec<Facet> {
        match self {
            Self::Box { min, max } => box_facets(*min, *max),
            Self::Cylinder { radius, height } => {
                revolve(&[DVec2::new(*radius, 0.0), DVec2::new(*radius, *height)])
            }
            Self::Revolved(profile) => revolve(profile),
            Self::Hull(points) => hull_facets(points),
            Self::Mesh(mesh) => mesh.corners_mm().filter_map(Facet::flat).collect(),
        }
    }
}

impl Piece {
    /// Its surface as triangles, in the body's frame.
    pub fn facets(&self) -> Vec<Facet> {
        let place = |facet: Facet| Facet {
            corners_mm: facet
                .corners_mm
                .map(|corner| self.body_from_solid.transform_point3(corner)),
            normals: facet.normals.map(|normal| self.body_from_solid.transform_vector3(normal)),
        };
        self.solid.facets().into_iter().map(place).collect()
    }
}

fn box_facets(min: DVec3, max: DVec3) -> Vec<Facet> {
    const FACES: [[usize; 4]; 6] =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let points: Vec<_> = corners(min, max).collect();
    let triangles = FACES.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    triangles.filter_map(|triangle| Facet::flat(triangle.map(|i| points[i]))).collect()
}

fn hull_facets(points: &[DVec3]) -> Vec<Facet> {
    let points: Vec<_> = points.iter().map(|point| Vector3::from_array(point.to_array())).collect();
    // Too few points have no surface to draw.
    let (vertices, triangles) = try_convex_hull(&points).unwrap_or_default();
    let corner = |i: u32| DVec3::from_array(vertices[i as usize].to_array());
    triangles.into_iter().filter_map(|triangle| Facet::flat(triangle.map(corner))).collect()
}

fn revolve(profile: &[DVec2]) -> Vec<Facet> {
    /// Neighbouring faces within about 25 degrees are one smooth surface.
    const SMOOTH_COSINE: f64 = 0.9;
    let (Some(first), Some(last)) = (profile.first(), profile.last()) else { return Vec::new() };
    let mut outline = [&[first.with_x(0.0)], profile, &[last.with_x(0.0)]].concat();
    outline.dedup();
    let normals: Vec<_> =
        outline.windows(2).map(|edge| -(edge[1] - edge[0]).perp().normalize()).collect();
    let blend = |own: DVec2, neighbour: Option<&DVec2>| match neighbour {
        Some(other) if own.dot(*other) > SMOOTH_COSINE => (own + *other).normalize(),
        _ => own,
    };
    let radius = profile.iter().fold(0.0, |radius, point| point.x.max(radius));
    let sides = (radius.sqrt() * 5.0).clamp(16.0, 64.0) as usize / 4 * 4;
    let mut facets = Vec::new();
    for (i, edge) in outline.windows(2).enumerate() {
        let edge_normals =
            [blend(normals[i], normals[..i].last()), blend(normals[i], normals.get(i + 1))];
        for side in 0..sides {
            let turn = |point: DVec2, step: usize| {
                (DVec2::from_angle(((side + step) % sides) as f64 * TAU / sides as f64) * point.x)
                    .extend(point.y)
            };
            // The triangle whose base lies on the axis has no area.
            for (base, triangle) in
                [[(0, 0), (0, 1), (1, 1)], [(0, 0), (1, 1), (1, 0)]].into_iter().enumerate()
            {
                if edge[base].x > 0.0 {
                    facets.push(Facet {
                        corners_mm: triangle.map(|(end, step)| turn(edge[end], step)),
                        normals: triangle.map(|(end, step)| turn(edge_normals[end], step)),
                    });
                }
            }
        }
    }
    facets
}

#[cfg(test)]
mod tests {
    use super::*;

    fn volume(piece: &Piece) -> f64 {
        piece
            .facets()
            .iter()
            .map(|facet| facet.corners_mm)
            .map(|[a, b, c]| a.dot(b.cross(c)) / 6.0)
            .sum()
    }

    #[test]
    fn facets_face_outward_and_enclose_the_solid() {
        assert!((volume(&Piece::block([1.0, 2.0, 3.0], [-1.0, 5.0, 7.0])) - 24.0).abs() < 1e-9);
        let wedge =
            Piece::prism([[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 3.0, 0.0]], [0.0, 0.0, 2.0]);
        assert!((volume(&wedge) - 12.0).abs() < 1e-9);
        let rod = Piece::rod([5.0, 0.0, 0.0], [5.0, 10.0, 0.0], 100.0);
        assert!((volume(&rod) / 314_159.0 - 1.0).abs() < 0.005);
        let cone = Piece::turned(&[[0.0, 0.0], [100.0, 30.0]]);
        assert!((volume(&cone) / 314_159.0 - 1.0).abs() < 0.005);
    }
}
