//! Whether any material lies in a convex region.

use crate::bounds::Bounds;
use crate::lanes::LANES;
use crate::packet::{Packet, Spans};
use crate::stock::Stock;
use glam::DVec3;

impl Stock {
    /// Some point of material that is inside `bounds` and has `normal · point <= offset` for every
    /// `(normal, offset)` of `half_spaces`.
    pub fn meets(&self, half_spaces: &[(DVec3, f64)], bounds: Bounds) -> Option<DVec3> {
        if !bounds.meets(&self.hull.bounds)
            || half_spaces.iter().any(|&(normal, offset)| -self.hull.support(-normal) > offset)
        {
            return None;
        }
        let may_hold = |region: &Bounds| {
            half_spaces.iter().all(|&(normal, offset)| -region.support(-normal) <= offset)
        };
        [2, 0, 1].into_iter().find_map(|axis| {
            self.grids[axis].search(&bounds, may_hold, |packet, first| {
                let mut spans = Spans::EMPTY;
                for lane in 0..LANES {
                    let start = self.lattice.ray_start(axis, Packet::ray(first, lane));
                    let Some([mut enter, mut leave]) =
                        bounds.clip(start, DVec3::AXES[axis], [0.0, f64::MAX])
                    else {
                        continue;
                    };
                    for &(normal, offset) in half_spaces {
                        let (room, approach) = (offset - normal.dot(start), normal[axis]);
                        if approach > 0.0 {
                            leave = leave.min(room / approach);
                        } else if approach < 0.0 {
                            enter = enter.max(room / approach);
                        } else if room < 0.0 {
                            leave = f64::NEG_INFINITY;
                        }
                    }
                    (spans.enter[lane], spans.leave[lane]) = (enter as f32, leave as f32);
                }
                let (lane, distance) = packet.deepest_overlap(&spans)?;
                Some(self.lattice.point(axis, Packet::ray(first, lane), distance))
            })
        })
    }
}
