//! Cutters so thin that they can pass between the rays.
//!
//! Such a cutter may enter the material and meet no ray, so its tip is also followed as a line of
//! sight. But the rays may just as well have missed the holes that it made itself. The stock
//! therefore remembers roughly where thin cutters have been, and trusts only the rays there.

use super::Contact;
use crate::stock::Stock;
use crate::stroke::each_stroke;
use crate::sweep::Sweep;
use glam::{DVec3, IVec3};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// A disc of this radius, in pitches, always holds a ray along its axis, with some to spare.
const THIN_PITCHES: f64 = 0.8;
/// The side of the cubes in which scratches are remembered, in pitches.
const CUBE_PITCHES: f64 = 2.0;

/// The cubes that a thin cutter's tip has passed through.
#[derive(Clone, Default)]
pub(crate) struct Scratches(Arc<FxHashSet<IVec3>>);

impl Stock {
    #[inline]
    fn is_thin(&self, sweep: &Sweep) -> bool {
        sweep.outline.starts_at_tip()
            && sweep.outline.parts[0].radius < THIN_PITCHES * self.lattice.pitch
    }

    fn cube(&self, point: DVec3) -> IVec3 {
        (self.lattice.in_cells(point) / CUBE_PITCHES).floor().as_ivec3()
    }

    #[inline]
    pub(crate) fn note_scratch(&mut self, sweep: &Sweep) {
        if !self.is_thin(sweep) {
            return;
        }
        let (pitch, mut cubes) = (self.lattice.pitch, Vec::new());
        each_stroke(&sweep.outline.parts[0], &sweep.path, &self.hull, &mut |stroke| {
            let travel = stroke.to - stroke.from;
            let inside = self.hull.bounds.padded(pitch).clip(stroke.from, travel, [0.0, 1.0]);
            let Some([start, end]) = stroke.center.map(|_| [0.0, 1.0]).or(inside) else { return };
            let steps = (travel.length() * (end - start) / pitch).ceil().max(1.0);
            cubes.extend((0..=steps as u32).map(|step| {
                let on_chord =
                    stroke.from + travel * (start + (end - start) * f64::from(step) / steps);
                self.cube(stroke.center.map_or(on_chord, |center| {
                    center + (on_chord - center).normalize_or_zero() * center.distance(stroke.from)
                }))
            }));
        });
        cubes.retain(|cube| !self.scratches.0.contains(cube));
        if !cubes.is_empty() {
            Arc::make_mut(&mut self.scratches.0).extend(cubes);
        }
    }

    /// Where a thin cutter's tip, on a straight move, goes deeper than `depth_mm` into a face
    /// that no thin cutter has been near.
    pub(super) fn slips_between_rays(&self, sweep: &Sweep, depth_mm: f64) -> Option<Contact> {
        let crate::Path::Straight { from, to, axis } = sweep.path else { return None };
        if !self.is_thin(sweep) || !sweep.path.is_sound() {
            return None;
        }
        let (start, (way, length)) = (from + axis * depth_mm, (to - from).normalize_and_length());
        let hit = self.sight(start, way, length)?;
        let (point, sunk) =
            (start + way * hit.distance, (hit.distance - length) * way.dot(hit.normal));
        // Facets overhang an edge by up to half a pitch; real material goes on all round.
        let pitch = self.lattice.pitch;
        let (a, b) = hit.normal.any_orthonormal_pair();
        let below = point - hit.normal * pitch / 2.0;
        let is_solid = [a, -a, b, -b].into_iter().all(|side| self.contains(below + side * pitch));
        let mut around =
            (0..27).map(|i| self.cube(point) + IVec3::new(i % 3, i / 3 % 3, i / 9) - 1);
        let is_fresh = around.all(|cube| !self.scratches.0.contains(&cube));
        let is_deep = sunk > depth_mm * (1.0 - axis.dot(hit.normal).abs());
        (is_solid && is_fresh && is_deep).then_some(Contact { share: hit.distance / length, point })
    }
}
