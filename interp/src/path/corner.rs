//! Rounds and chamfers the corner between two moves: `,R` and `,C`.

use super::curve::angle_between;
use super::{Actions, Bend, Curve, Item, MOST_HELD, SAME_MM, Stroke, Style, Toolpath};
use crate::Action;
use crate::dialect::Cause;
use crate::fault::{Fault, Outcome};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Corner {
    /// The radius of a tangent arc.
    Round(f64),
    /// The distance back from the corner along each move.
    Chamfer(f64),
}

/// The first move of a corner, and what came after it.
#[derive(Clone, Debug)]
pub(super) struct Waiting {
    stroke: Stroke,
    held: Vec<Action>,
}

impl Waiting {
    pub fn hold(&mut self, action: Action) -> Outcome {
        self.held.push(action);
        if self.held.len() > MOST_HELD { Err(self.unfinished()) } else { Ok(()) }
    }

    pub fn unfinished(&self) -> Fault {
        Cause::BadCorner
            .because(",R or ,C is not followed by a feed in the same plane")
            .on(&self.stroke.origin)
    }
}

impl Toolpath {
    pub(super) fn cut_corner(
        &mut self,
        mut next: Stroke,
        style: &Style,
        out: &mut Actions,
    ) -> Outcome {
        if let Some(waiting) = self.corner.take() {
            let (first, mut second) = (waiting.stroke.curve(), next.curve());
            let is_feed = next.feed_mm_per_min.is_some() && next.plane == waiting.stroke.plane;
            let corner = waiting.stroke.corner.filter(|_| is_feed && second.length() > SAME_MM);
            let corner = corner.ok_or_else(|| waiting.unfinished())?;
            let too_large = || {
                Cause::BadCorner
                    .because("the ,R or ,C is too large for the moves on either side")
                    .on(&waiting.stroke.origin)
            };
            let between = between(&first, &second, corner).ok_or_else(too_large)?;
            let (mut before, whole_second) = (first, second);
            before.end_at(between.start);
            second.start_at(between.end);
            if before.length_along(&first) < -SAME_MM
                || second.length_along(&whole_second) < -SAME_MM
            {
                return Err(too_large());
            }
            let level = Stroke { from: waiting.stroke.to, ..waiting.stroke.clone() };
            for (stroke, curve) in [(&waiting.stroke, before), (&level, between)] {
                if curve.length() > SAME_MM {
                    self.compensate(stroke.along(&curve), style, out)?;
                }
            }
            waiting
                .held
                .into_iter()
                .try_for_each(|action| self.hold(Item::Action(action), style, out))?;
            if second.length() <= SAME_MM {
                second.bend = None;
            }
            next = Stroke { corner: next.corner, ..next.along(&second) };
        }
        if next.corner.is_none() {
            return self.compensate(next, style, out);
        }
        self.corner = Some(Box::new(Waiting { stroke: next, held: Vec::new() }));
        Ok(())
    }
}

/// The arc or the line that takes the corner's place.
fn between(first: &Curve, second: &Curve, corner: Corner) -> Option<Curve> {
    let turn = angle_between(first.heading_at(first.end), second.heading_at(second.start));
    if turn.abs() < 1e-9 {
        return Some(Curve::line(first.end, first.end));
    }
    match corner {
        Corner::Chamfer(back) => {
            (back <= first.length().min(second.length()) + SAME_MM).then(|| {
                Curve::line(
                    first.at(1.0 - back / first.length()),
                    second.at(back / second.length()),
                )
            })
        }
        Corner::Round(radius) => {
            let inward = radius * turn.signum();
            let center = first.offset(inward)?.crossing(&second.offset(inward)?, first.end)?;
            let (start, end) = (first.foot_of(center), second.foot_of(center));
            Some(Curve {
                start,
                end,
                bend: Some(Bend { center, sweep_rad: angle_between(start - center, end - center) }),
            })
        }
    }
}
