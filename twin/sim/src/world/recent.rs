//! Moves that have been cut already, so that a loop that goes over its own path costs little.

use rustc_hash::FxHashSet;
use twin_interp::{Axis, ToolNumber};
use twin_kinematics::{Segment, Shape};

/// A shorter move is cheaper to cut again than to look up.
const SHORTEST_MM: f64 = 2.0;
const MOST_MOVES: usize = 4096;

/// The blank and the tool, then the bits of the two ends and of the arc.
type Key = (usize, ToolNumber, [[u64; 2]; Axis::ALL.len()], [u64; 4]);

#[derive(Clone, Default)]
pub(super) struct RecentCuts(FxHashSet<Key>);

impl RecentCuts {
    /// Takes note of a cut, and says whether it could take anything.
    #[inline]
    pub fn is_new(&mut self, blank: usize, tool: ToolNumber, segment: &Segment) -> bool {
        let turns = |axis: Axis| axis.is_rotary() && segment.from[axis] != segment.to[axis];
        if segment.length_mm() < SHORTEST_MM && !Axis::ALL.into_iter().any(turns) {
            return true;
        }
        if self.0.len() >= MOST_MOVES {
            self.0.clear();
        }
        let ends = Axis::ALL.map(|axis| [segment.from[axis], segment.to[axis]].map(f64::to_bits));
        let arc = match segment.shape {
            Shape::Straight => [0.0; 4],
            Shape::Arc(arc) => {
                let circle = arc.circle;
                [
                    circle.center_mm[0],
                    circle.center_mm[1],
                    circle.sweep_rad,
                    f64::from(circle.plane as u8),
                ]
            }
        };
        self.0.insert((blank, tool, ends, arc.map(f64::to_bits)))
    }
}
