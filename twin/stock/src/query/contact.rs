//! The first moment at which a tool is in the material.

use crate::bounds::Bounds;
use crate::part::Part;
use crate::stock::Stock;
use crate::sweep::{Path, Sweep};
use glam::DVec3;

/// How closely the moment of a contact is searched for, in travel.
const PRECISION_MM: f64 = 4e-4;
/// A sharp point can sink this many pitches between the rays before it meets one.
const SLIP_PITCHES: f64 = 6.0;

/// Where a tool first meets the material.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// How far through the move, from 0 to 1.
    pub share: f64,
    /// The place on the material.
    pub point: DVec3,
}

impl Stock {
    /// The first moment at which the tool is more than `depth_mm` inside the material.
    ///
    /// A depth of 0 finds a probe's touch. A depth of 0.02 mm or more is above every error of the
    /// sweeps, so a tool that retraces its own cut finds nothing.
    pub fn first_contact(&self, sweep: &Sweep, depth_mm: f64) -> Option<Contact> {
        let mut first = self.slips_between_rays(sweep, depth_mm);
        for part in self.parts_at_risk(sweep, depth_mm) {
            let Some((share, point)) = self.earliest(&part, &sweep.path, &[2, 0, 1], PRECISION_MM)
            else {
                continue;
            };
            let contact = self.between_rays(&part, &sweep.path, Contact { share, point });
            if first.is_none_or(|first| contact.share < first.share) {
                first = Some(contact);
            }
        }
        first
    }

    /// Whether [`Stock::first_contact`] would find anything. It is far quicker when it would.
    #[inline]
    pub fn touches(&self, sweep: &Sweep, depth_mm: f64) -> bool {
        self.parts_at_risk(sweep, depth_mm)
            .any(|part| self.earliest(&part, &sweep.path, &[2, 0, 1], f64::MAX).is_some())
            || self.slips_between_rays(sweep, depth_mm).is_some()
    }

    /// The tool's parts that come lower than the blank's top, shrunk by `depth_mm`.
    #[inline]
    fn parts_at_risk(&self, sweep: &Sweep, depth_mm: f64) -> impl Iterator<Item = Part> {
        let Sweep { outline, path, .. } = sweep;
        let low = outline
            .parts
            .iter()
            .take_while(|part| !self.passes_above(path, part.bottom) && path.is_sound());
        (0..low.count()).filter_map(move |index| outline.eroded_part(index, depth_mm))
    }

    /// A round or pointed tool touches a face between the rays before it meets one. This backs a
    /// contact up to where the tool touches the tangent plane of the nearest ray's end.
    fn between_rays(&self, part: &Part, path: &Path, on_ray: Contact) -> Contact {
        const STEP: f64 = 1e-6;
        let ((tip, axis), (earlier_tip, earlier_axis)) =
            (path.at(on_ray.share), path.at(on_ray.share - STEP));
        let slip = SLIP_PITCHES * self.lattice.pitch;
        let mut best = (f64::MAX, on_ray);
        self.each_facet(
            &Bounds::around([on_ray.point]).padded(slip),
            |_| true,
            |facet| {
                let height = (facet.point - tip).dot(axis);
                let nose = tip + part.support(axis, -facet.normal, height);
                let velocity =
                    (nose - earlier_tip - part.support(earlier_axis, -facet.normal, height)) / STEP;
                let (approach, sunk) =
                    (-velocity.dot(facet.normal), (facet.point - nose).dot(facet.normal));
                let back = sunk / approach;
                let point = nose - velocity * back;
                let offset = facet.offset(point, self.lattice.pitch);
                // A face that the tool only slides along says nothing about when it arrived.
                let head_on = approach > 0.05 * velocity.length();
                if head_on
                    && sunk > -2.0 * PRECISION_MM
                    && nose.distance(point) < slip
                    && offset < best.0.min(0.75)
                {
                    best =
                        (offset, Contact { share: (on_ray.share - back).clamp(0.0, 1.0), point });
                }
            },
        );
        best.1
    }
}
