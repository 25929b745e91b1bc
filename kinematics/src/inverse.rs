//! Inverse kinematics: the axis values that put the tool somewhere on the work.

use glam::{DMat3, DQuat, DVec3};
use twin_interp::{Axis, Position};
use twin_machines::{JointKind, Link, LinkId};

use crate::Rig;

const TOLERANCE: f64 = 1e-7;

impl Rig {
    /// The X, Y and Z that put the tip of a tool at `tip_mm` in the frame of `mount`, with the
    /// other axes as in `others`. The answer may lie outside the travel.
    pub fn reach(
        &self,
        mount: LinkId,
        tip_mm: DVec3,
        tool_length_mm: f64,
        others: &Position,
    ) -> Option<Position> {
        // Slides do not turn anything, so the tip is an affine function of X, Y and Z.
        const STEP_MM: f64 = 1000.0;
        let tip_at = |xyz_mm| {
            let joints = others.with_xyz_mm(xyz_mm).into();
            self.link_from_spindle(&joints, mount).transform_point3(DVec3::NEG_Z * tool_length_mm)
        };
        let origin = tip_at(DVec3::ZERO);
        let [x, y, z] = DVec3::AXES.map(|axis| (tip_at(axis * STEP_MM) - origin) / STEP_MM);
        let slides = DMat3::from_cols(x, y, z);
        (slides.determinant().abs() > TOLERANCE)
            .then(|| others.with_xyz_mm(slides.inverse() * (tip_mm - origin)))
    }

    /// The rotary positions, within travel and nearest to `near`, at which `up` in the frame of
    /// `mount` points up the spindle. The slides stay as in `near`.
    pub fn aim(&self, mount: LinkId, up: DVec3, near: &Position) -> Option<Position> {
        let up = up.try_normalize()?;
        let up_at = |at: &Position| {
            self.link_from_spindle(&(*at).into(), mount).transform_vector3(DVec3::Z)
        };
        let start = up_at(near);
        let turned = |at: Position, axis: Axis, radians: Option<f64>| {
            Some(at.with(
                axis,
                self.within_travel(axis, near[axis], radians.unwrap_or(0.0).to_degrees())?,
            ))
        };
        let candidates = match self.turns(mount, near)[..] {
            [] => vec![Some(*near)],
            [(axis, about)] => vec![turned(*near, axis, angle_about(about, start, up))],
            [(first, outer), (second, inner), ..] => crossings(outer, inner, start, up)
                .map(|between| {
                    let inner_turn = angle_about(inner, start, between);
                    let between = DQuat::from_axis_angle(inner, inner_turn.unwrap_or(0.0)) * start;
                    turned(
                        turned(*near, second, inner_turn)?,
                        first,
                        angle_about(outer, between, up),
                    )
                })
                .into(),
        };
        let effort = |at: &Position| {
            Axis::ALL.into_iter().map(|axis| (at[axis] - near[axis]).abs()).sum::<f64>()
        };
        let exact =
            candidates.into_iter().flatten().filter(|at| up_at(at).distance(up) < 10.0 * TOLERANCE);
        exact.min_by(|a, b| effort(a).total_cmp(&effort(b)))
    }

    /// The rotaries between the mount and the spindle, in that order, each with the direction in
    /// the mount's frame about which it turns the tool.
    fn turns(&self, mount: LinkId, at: &Position) -> Vec<(Axis, DVec3)> {
        let machine = self.machine();
        let mount_from_world = machine.world_from_link(at, mount).inverse();
        let turn = |link: &Link, sense: f64| {
            let JointKind::Turn { axis, .. } = link.joint?.kind else { return None };
            let mount_from_parent = mount_from_world * machine.world_from_link(at, link.parent?);
            Some((link.axis()?, mount_from_parent.transform_vector3(axis) * sense))
        };
        let of_tool: Vec<_> =
            machine.ancestry(machine.spindle_link()).filter_map(|link| turn(link, 1.0)).collect();
        machine
            .ancestry(mount)
            .filter_map(|link| turn(link, -1.0))
            .chain(of_tool.into_iter().rev())
            .collect()
    }

    fn within_travel(&self, axis: Axis, from_deg: f64, turn_deg: f64) -> Option<f64> {
        let [low, high] = self.machine().axes.get(&axis)?.travel;
        let ways = [turn_deg, turn_deg - 360.0_f64.copysign(turn_deg)].map(|turn| from_deg + turn);
        ways.into_iter().find(|angle| (low - TOLERANCE..=high + TOLERANCE).contains(angle))
    }
}

/// The turn about `axis` that brings `from` nearest to `to`. On the axis any turn will do.
fn angle_about(axis: DVec3, from: DVec3, to: DVec3) -> Option<f64> {
    let (from, to) = (from.reject_from_normalized(axis), to.reject_from_normalized(axis));
    (from.length().min(to.length()) > TOLERANCE)
        .then(|| axis.dot(from.cross(to)).atan2(from.dot(to)))
}

/// Turning `start` about `inner` sweeps one cone, and turning `end` back about `outer` another. A
/// direction c = α·outer + β·inner + γ·(outer × inner) lies on both when c·inner = start·inner,
/// c·outer = end·outer and |c| = 1, which fixes α and β, and γ but for its sign.
fn crossings(outer: DVec3, inner: DVec3, start: DVec3, end: DVec3) -> [DVec3; 2] {
    let (cosine, normal) = (outer.dot(inner), outer.cross(inner));
    let sine_squared = normal.length_squared().max(f64::MIN_POSITIVE);
    let alpha = (end.dot(outer) - cosine * start.dot(inner)) / sine_squared;
    let beta = (start.dot(inner) - cosine * end.dot(outer)) / sine_squared;
    let in_plane = outer * alpha + inner * beta;
    let gamma = ((1.0 - in_plane.length_squared()).max(0.0) / sine_squared).sqrt();
    [in_plane + normal * gamma, in_plane - normal * gamma]
}
