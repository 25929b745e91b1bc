//! What each joint does during one segment.

use std::cell::RefCell;

use glam::{DAffine3, DVec2};
use twin_kinematics::{Joints, Rig, Segment, Shape};
use twin_machines::JointId;

/// A segment on its machine. Speeds are per whole segment.
pub(crate) struct Stroke<'a> {
    pub rig: &'a Rig,
    pub segment: &'a Segment,
    /// Bounds on each joint's value.
    pub low: Joints,
    pub high: Joints,
    /// The links' frames at the share last asked for.
    frames: RefCell<(f64, Vec<DAffine3>)>,
}

impl<'a> Stroke<'a> {
    pub fn new(rig: &'a Rig, segment: &'a Segment) -> Stroke<'a> {
        let mut stroke = Stroke {
            rig,
            segment,
            low: segment.from,
            high: segment.to,
            frames: RefCell::new((f64::NAN, vec![])),
        };
        for joint in JointId::all() {
            let (from, to) = (segment.from[joint], segment.to[joint]);
            // A curve strays from its chord by at most an eighth of its bend.
            let sag = stroke.bend(joint) / 8.0;
            (stroke.low[joint], stroke.high[joint]) = (from.min(to) - sag, from.max(to) + sag);
            if let (Shape::Arc(arc), Some(side)) = (&segment.shape, stroke.side_in_arc(joint)) {
                let (center, radius) =
                    (arc.circle.center_mm[side], arc.radius_mm[0].max(arc.radius_mm[1]));
                stroke.low[joint] = stroke.low[joint].max(center - radius);
                stroke.high[joint] = stroke.high[joint].min(center + radius);
            }
        }
        stroke
    }

    /// Looks at every link's frame at one moment.
    pub fn with_frames<T>(&self, share: f64, look: impl FnOnce(&[DAffine3]) -> T) -> T {
        let mut frames = self.frames.borrow_mut();
        if frames.0 != share {
            self.rig.frames(&self.segment.at(share), &mut frames.1);
            frames.0 = share;
        }
        look(&frames.1)
    }

    fn side_in_arc(&self, joint: JointId) -> Option<usize> {
        let Shape::Arc(arc) = &self.segment.shape else { return None };
        arc.circle.plane.axes()[..2].iter().position(|&axis| JointId::Axis(axis) == joint)
    }

    pub fn velocity(&self, joint: JointId, share: f64) -> f64 {
        let (Shape::Arc(arc), Some(side)) = (&self.segment.shape, self.side_in_arc(joint)) else {
            return self.segment.to[joint] - self.segment.from[joint];
        };
        let outward = DVec2::from_angle(arc.start_rad + arc.circle.sweep_rad * share);
        let growth_mm = arc.radius_mm[1] - arc.radius_mm[0];
        (outward * growth_mm
            + outward.perp() * (arc.radius_mm[0] + growth_mm * share) * arc.circle.sweep_rad)[side]
    }

    /// A bound on the size of [`Stroke::velocity`].
    pub fn top_speed(&self, joint: JointId) -> f64 {
        match self.side_in_arc(joint) {
            Some(_) => arc_speed_mm(self.segment),
            None => (self.segment.to[joint] - self.segment.from[joint]).abs(),
        }
    }

    /// A bound on how fast [`Stroke::velocity`] changes.
    pub fn bend(&self, joint: JointId) -> f64 {
        let (Shape::Arc(arc), Some(_)) = (&self.segment.shape, self.side_in_arc(joint)) else {
            return 0.0;
        };
        (arc_speed_mm(self.segment) + (arc.radius_mm[1] - arc.radius_mm[0]).abs())
            * arc.circle.sweep_rad.abs()
    }
}

/// A bound on the speed round a segment's arc, which is zero if it has none.
pub(super) fn arc_speed_mm(segment: &Segment) -> f64 {
    let Shape::Arc(arc) = &segment.shape else { return 0.0 };
    let [start, end] = arc.radius_mm;
    start.max(end) * arc.circle.sweep_rad.abs() + (end - start).abs()
}
