//! A program that asks more of an axis than it has overtravels wherever the work is put, so that
//! rests on no guess about the offsets.

use std::sync::Arc;

use twin_interp::{Action, ActionKind, Axis, Purpose, Rate};
use twin_kinematics::Refusal;
use twin_scenes::Job;

use crate::Kind;
use crate::program::Trouble;

/// How far X and Y have been sent under the offset now in force.
#[derive(Clone, Default)]
pub(crate) struct Spans([Option<Span>; 2]);

#[derive(Clone, Copy)]
struct Span {
    offset_mm: f64,
    least_mm: f64,
    greatest_mm: f64,
}

impl Spans {
    pub fn widen(&mut self, job: &Job, action: &Action) -> Result<(), Arc<Trouble>> {
        let ActionKind::Move(step) = &action.kind else { return Ok(()) };
        for (axis, known) in [Axis::X, Axis::Y].into_iter().zip(&mut self.0) {
            let (from, to, offset_mm) = (step.from[axis], step.to[axis], step.offset[axis]);
            let Some(limits) = job.machine.axes.get(&axis) else { continue };
            if step.purpose == Purpose::Machine || to == from {
                continue;
            }
            // A rapid may start from home, which is no place on the part.
            let start = if step.rate == Rate::Rapid { to } else { from };
            let first = Span { offset_mm, least_mm: start, greatest_mm: start };
            let span = known.filter(|span| span.offset_mm == offset_mm).unwrap_or(first);
            let (least_mm, greatest_mm) = (span.least_mm.min(to), span.greatest_mm.max(to));
            *known = Some(Span { offset_mm, least_mm, greatest_mm });

            let sizes_mm = [greatest_mm - least_mm, limits.travel[1] - limits.travel[0]];
            if sizes_mm[0] > sizes_mm[1] + 0.001 {
                let [needs, has] =
                    sizes_mm.map(|mm| format!("{:.3} {}", job.units.of_mm(mm), job.units.symbol()));
                let refusal = Refusal::Overtravel { axis, limit: limits.travel[1], at: step.to };
                return Err(Arc::new(Trouble {
                    origin: action.origin.clone(),
                    kind: Kind::Overtravel,
                    code: refusal.code(job.config.control).to_owned(),
                    message: format!(
                        "the program now spans {needs} in {axis}, and the machine has {has}"
                    ),
                    hint: "no work offset makes it fit: use a larger machine, or two set-ups"
                        .to_owned(),
                    span: None,
                    assumed: false,
                }));
            }
        }
        Ok(())
    }
}
