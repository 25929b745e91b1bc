//! Places a vertex among crossings. Lengths here are in cells.

use super::crossing::Crossing;
use glam::{Mat3, Vec3};

/// Normals whose dot product is above this belong to one smooth face.
const SMOOTH: f32 = 0.94;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub point: Vec3,
    /// Zero on an edge or a corner.
    pub normal: Vec3,
}

/// The vertex of one cell, whose least corner is `low`.
pub(super) fn of_cell<'a>(
    crossings: impl Iterator<Item = &'a Crossing> + Clone,
    low: Vec3,
) -> Vertex {
    let (middle, normal, count) = means(crossings.clone());
    let half_angle = (0.5 + SMOOTH / 2.0).sqrt();
    if crossings.clone().all(|crossing| crossing.normal.dot(normal) > half_angle) {
        return on_smooth_face(crossings, middle, normal, count);
    }
    // The tip of a wedge can lie in a neighbour that has no crossing of its own.
    let point =
        nearest_to_planes(crossings.map(|crossing| (crossing.point, crossing.normal)), middle);
    let step = point - middle;
    let room = Vec3::select(step.cmpgt(Vec3::ZERO), low + 2.0 - middle, middle - low + 1.0);
    Vertex { point: middle + step * (room / step.abs()).min_element().min(1.0), normal: Vec3::ZERO }
}

/// One vertex for a whole cube, if its crossings lie on one face, or on two or three that meet in it.
pub(super) fn of_cube<'a>(
    crossings: impl Iterator<Item = &'a Crossing> + Clone,
    low: Vec3,
    size: f32,
    tolerance: f32,
    tag_mask: u32,
) -> Option<Vertex> {
    let mut faces = smallvec::SmallVec::<[&Crossing; 3]>::new();
    for crossing in crossings.clone() {
        match faces.iter().find(|face| face.normal.dot(crossing.normal) > 0.8) {
            // A curve leaves its tangent four times as far as it leaves its chord. The first test
            // sees a step; the second sees a bend, even between points that happen to be level.
            Some(face) => {
                let apart = crossing.point - face.point;
                let bend =
                    (crossing.normal - face.normal).length_squared() * apart.length_squared();
                let allowed = 4.0 * tolerance;
                if apart.dot(face.normal).abs() > allowed
                    || bend > 4.0 * allowed * allowed
                    || (face.tag.0 ^ crossing.tag.0) & tag_mask != 0
                {
                    return None;
                }
            }
            None if faces.len() == 3
                || faces.iter().any(|face| face.normal.dot(crossing.normal) < -0.8) =>
            {
                return None;
            }
            None => faces.push(crossing),
        }
    }
    let (middle, normal, count) = means(crossings.clone());
    if faces.len() == 1 {
        return Some(on_smooth_face(crossings, middle, normal, count));
    }
    let point = nearest_to_planes(faces.iter().map(|face| (face.point, face.normal)), middle);
    let is_inside = point.cmpge(low).all() && point.cmple(low + size).all();
    let is_on_all = crossings
        .clone()
        .all(|crossing| (point - crossing.point).dot(crossing.normal).abs() <= tolerance);
    (is_inside && is_on_all).then_some(Vertex { point, normal: Vec3::ZERO })
}

/// The mean point, the mean normal and the count.
fn means<'a>(crossings: impl Iterator<Item = &'a Crossing>) -> (Vec3, Vec3, f32) {
    let (points, normals, count) =
        crossings.fold((glam::DVec3::ZERO, Vec3::ZERO, 0.0), |sums, crossing| {
            (sums.0 + crossing.point.as_dvec3(), sums.1 + crossing.normal, sums.2 + 1.0)
        });
    ((points / f64::from(count)).as_vec3(), normals.normalize_or_zero(), count)
}

/// A curved face passes halfway between the mean of its points and their tangent planes.
fn on_smooth_face<'a>(
    crossings: impl Iterator<Item = &'a Crossing>,
    middle: Vec3,
    normal: Vec3,
    count: f32,
) -> Vertex {
    let below: f32 = crossings.map(|crossing| (crossing.point - middle).dot(crossing.normal)).sum();
    Vertex { point: middle + normal * (below / count / 2.0), normal }
}

/// The point nearest to all the planes, in least squares. Along directions that they hardly fix,
/// it stays near `start`: each round is damped, and a few rounds settle only the firm directions.
fn nearest_to_planes(planes: impl Iterator<Item = (Vec3, Vec3)>, start: Vec3) -> Vec3 {
    const DAMPING: f32 = 0.03;
    let (mut stiffness, mut pull) = (Mat3::ZERO, Vec3::ZERO);
    for (point, normal) in planes {
        stiffness += Mat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
        pull += normal * normal.dot(point - start);
    }
    let inverse = (stiffness + Mat3::IDENTITY * DAMPING).inverse();
    start + (0..4).fold(Vec3::ZERO, |step, _| step + inverse * (pull - stiffness * step))
}
