//! The value of every joint.

use std::ops::{Index, IndexMut};

use twin_interp::{Axis, Position};
use twin_machines::JointId;

/// The program's axes and the changer's joints: millimetres on slides, degrees on turns.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Joints([f64; JointId::COUNT]);

impl Joints {
    /// The program's axes alone.
    #[inline]
    pub fn position(&self) -> Position {
        Axis::ALL.into_iter().fold(Position::ZERO, |position, axis| position.with(axis, self[axis]))
    }

    /// These joints with the program's axes replaced.
    #[inline]
    pub fn with_position(mut self, position: &Position) -> Joints {
        for axis in Axis::ALL {
            self[axis] = position[axis];
        }
        self
    }

    /// These joints with one replaced.
    #[inline]
    pub fn with(mut self, joint: JointId, value: f64) -> Joints {
        self[joint] = value;
        self
    }

    /// The joints `share` of the way to `other`.
    #[inline]
    pub fn lerp(&self, other: &Joints, share: f64) -> Joints {
        Joints(std::array::from_fn(|i| self.0[i] + (other.0[i] - self.0[i]) * share))
    }
}

/// The axes at this position, and the changer's joints at zero.
impl From<Position> for Joints {
    fn from(position: Position) -> Joints {
        Joints::default().with_position(&position)
    }
}

impl Index<JointId> for Joints {
    type Output = f64;
    #[inline]
    fn index(&self, joint: JointId) -> &f64 {
        &self.0[joint.index()]
    }
}

impl IndexMut<JointId> for Joints {
    #[inline]
    fn index_mut(&mut self, joint: JointId) -> &mut f64 {
        &mut self.0[joint.index()]
    }
}

impl Index<Axis> for Joints {
    type Output = f64;
    #[inline]
    fn index(&self, axis: Axis) -> &f64 {
        &self[JointId::Axis(axis)]
    }
}

impl IndexMut<Axis> for Joints {
    #[inline]
    fn index_mut(&mut self, axis: Axis) -> &mut f64 {
        &mut self[JointId::Axis(axis)]
    }
}
