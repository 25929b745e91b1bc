//! Lines and arcs in a plane.

use std::f64::consts::TAU;

use glam::DVec2;

use crate::{Plane, Position};

/// Points closer than this are one point.
pub(crate) const SAME_MM: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve {
    pub start: DVec2,
    pub end: DVec2,
    pub bend: Option<Bend>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bend {
    pub center: DVec2,
    /// Counter-clockwise positive.
    pub sweep_rad: f64,
}

impl Plane {
    #[inline]
    pub(crate) fn point(self, position: &Position) -> DVec2 {
        let [first, second, _] = self.axes();
        DVec2::new(position[first], position[second])
    }

    #[inline]
    pub(crate) fn put(self, position: Position, point: DVec2) -> Position {
        let [first, second, _] = self.axes();
        position.with(first, point.x).with(second, point.y)
    }
}

impl Curve {
    pub fn line(start: DVec2, end: DVec2) -> Curve {
        Curve { start, end, bend: None }
    }

    /// The arc that turns with this sign. Ends that meet make a full circle.
    pub fn arc(start: DVec2, end: DVec2, center: DVec2, sign: f64) -> Curve {
        let angle = (angle_between(start - center, end - center) * sign).rem_euclid(TAU);
        let is_full = angle.min(TAU - angle) * start.distance(center) < SAME_MM;
        Curve {
            start,
            end,
            bend: Some(Bend { center, sweep_rad: sign * if is_full { TAU } else { angle } }),
        }
    }

    pub fn length(&self) -> f64 {
        match self.bend {
            Some(bend) => {
                bend.sweep_rad.abs()
                    * (self.start.distance(bend.center) + self.end.distance(bend.center))
                    / 2.0
            }
            None => self.start.distance(self.end),
        }
    }

    /// The direction of travel at a point of the curve.
    pub fn heading_at(&self, point: DVec2) -> DVec2 {
        match self.bend {
            Some(bend) => {
                (point - bend.center).perp().normalize_or_zero() * bend.sweep_rad.signum()
            }
            None => (self.end - self.start).normalize_or_zero(),
        }
    }

    pub fn at(&self, share: f64) -> DVec2 {
        let Some(Bend { center, sweep_rad }) = self.bend else {
            return self.start.lerp(self.end, share);
        };
        let (first, last) = (self.start.distance(center), self.end.distance(center));
        let spoke =
            DVec2::from_angle(sweep_rad * share).rotate((self.start - center).normalize_or_zero());
        center + spoke * (first + (last - first) * share)
    }

    /// How many chords stay within this of the curve.
    pub fn chords(&self, tolerance_mm: f64) -> usize {
        let Some(bend) = self.bend else { return 1 };
        let step = (8.0 * tolerance_mm / self.start.distance(bend.center)).sqrt().min(0.5);
        (bend.sweep_rad.abs() / step).ceil().max(1.0) as usize
    }

    /// The curve this far to the left. `None` when an arc is too tight for it.
    pub fn offset(&self, left_mm: f64) -> Option<Curve> {
        // An arc a rounding error tighter than the cutter is a turn on the spot.
        const ROUNDING_MM: f64 = 0.003;
        let beside = |point: DVec2| {
            let Some(bend) = self.bend else {
                return Some(point + self.heading_at(point).perp() * left_mm);
            };
            let radius = point.distance(bend.center) - left_mm * bend.sweep_rad.signum();
            (radius > -ROUNDING_MM)
                .then(|| bend.center + (point - bend.center).normalize_or_zero() * radius.max(0.0))
        };
        Some(Curve { start: beside(self.start)?, end: beside(self.end)?, bend: self.bend })
    }

    /// Moves the start along the curve, or along its extension.
    pub fn start_at(&mut self, point: DVec2) {
        if let Some(bend) = &mut self.bend {
            bend.sweep_rad -= angle_between(self.start - bend.center, point - bend.center);
        }
        self.start = point;
    }

    pub fn end_at(&mut self, point: DVec2) {
        if let Some(bend) = &mut self.bend {
            bend.sweep_rad += angle_between(self.end - bend.center, point - bend.center);
        }
        self.end = point;
    }

    /// The length that is left of `whole`: negative when the ends were moved past each other.
    pub fn length_along(&self, whole: &Curve) -> f64 {
        match (self.bend, whole.bend) {
            (Some(own), Some(bend)) => {
                self.length() * own.sweep_rad.signum() * bend.sweep_rad.signum()
            }
            _ => (self.end - self.start).dot(whole.heading_at(whole.start)),
        }
    }

    /// Where this curve and the next, both extended, cross nearest to a point.
    pub fn crossing(&self, next: &Curve, near: DVec2) -> Option<DVec2> {
        let (middle, half) = match (self.bend, next.bend) {
            (None, None) => {
                let (along, other) = (self.heading_at(self.end), next.heading_at(next.start));
                let turn = along.perp_dot(other);
                return (turn.abs() > 1e-12)
                    .then(|| self.end + along * (next.start - self.end).perp_dot(other) / turn);
            }
            (None, Some(bend)) => chord(self, bend.center, next.start.distance(bend.center))?,
            (Some(bend), None) => chord(next, bend.center, self.end.distance(bend.center))?,
            (Some(first), Some(second)) => {
                let (radius, other) =
                    (self.end.distance(first.center), next.start.distance(second.center));
                let (along, apart) = (
                    (second.center - first.center).try_normalize()?,
                    first.center.distance(second.center),
                );
                let foot = first.center
                    + along * (apart * apart + radius * radius - other * other) / (2.0 * apart);
                chord(&Curve::line(foot, foot + along.perp()), first.center, radius)?
            }
        };
        Some(if half.dot(near - middle) >= 0.0 { middle + half } else { middle - half })
    }

    /// The point of the curve, extended, that is nearest to this one.
    pub fn foot_of(&self, point: DVec2) -> DVec2 {
        match self.bend {
            Some(bend) => {
                bend.center
                    + (point - bend.center).normalize_or_zero() * self.start.distance(bend.center)
            }
            None => {
                self.start
                    + (point - self.start).project_onto_normalized(self.heading_at(self.start))
            }
        }
    }

    pub fn distance_to(&self, point: DVec2) -> f64 {
        let is_beside = match self.bend {
            Some(Bend { center, sweep_rad }) => {
                (angle_between(self.start - center, point - center) * sweep_rad.signum())
                    .rem_euclid(TAU)
                    <= sweep_rad.abs()
            }
            None => {
                (point - self.start).dot(self.end - self.start) > 0.0
                    && (point - self.end).dot(self.start - self.end) > 0.0
            }
        };
        if is_beside {
            point.distance(self.foot_of(point))
        } else {
            point.distance(self.start).min(point.distance(self.end))
        }
    }
}

/// The middle of the chord that a line cuts from a circle, and the way from there to one end.
fn chord(line: &Curve, center: DVec2, radius: f64) -> Option<(DVec2, DVec2)> {
    let middle = line.foot_of(center);
    let apart = middle.distance(center);
    (apart <= radius + 1e-4).then(|| {
        (middle, line.heading_at(middle) * (radius * radius - apart * apart).max(0.0).sqrt())
    })
}

/// Counter-clockwise, from -pi to pi, and zero if either is zero.
pub(crate) fn angle_between(from: DVec2, to: DVec2) -> f64 {
    let (cross, dot) = (from.perp_dot(to), from.dot(to));
    if cross == 0.0 && dot == 0.0 { 0.0 } else { cross.atan2(dot) }
}
