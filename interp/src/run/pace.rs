//! Watches a run for signs that it will never end.

use crate::fault::{Fault, Outcome};
use crate::path::Actions;
use crate::{ActionKind, Limit, Limits};

/// A question costs whoever answers it about this many blocks' time.
const STEPS_PER_QUESTION: u64 = 20;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pace {
    idle_steps: u64,
    loop_steps: u64,
    loop_moves: u64,
    /// The clock at its first and last readings since anything moved.
    polled_seconds: Option<(f64, f64)>,
    polls: u32,
}

impl Pace {
    #[inline]
    pub fn count_block(&mut self, may_be_again: bool, limits: &Limits) -> Outcome {
        self.idle_steps += 1;
        self.loop_steps += u64::from(may_be_again);
        let counts = [
            (Limit::IdleSteps, self.idle_steps),
            (Limit::LoopSteps, self.loop_steps),
            (Limit::LoopMoves, self.loop_moves),
        ];
        match counts.into_iter().find(|&(limit, count)| count > limits.get(limit)) {
            Some((limit, _)) => {
                let hint = format!("look for a loop that never ends; {}", limit.hint());
                Err(Fault::past(limit, limits).hint(hint))
            }
            None => Ok(()),
        }
    }

    #[inline]
    pub fn count_actions(&mut self, actions: &Actions, is_looping: bool) {
        if is_looping {
            self.loop_moves += actions.len() as u64;
        }
        if actions.iter().any(|action| matches!(&action.kind, ActionKind::Move(step) if step.from != step.to || matches!(step.path, crate::Path::Arc(_)))) {
            (self.idle_steps, self.polled_seconds, self.polls) = (0, None, 0);
        }
    }

    pub fn count_question(&mut self) {
        self.idle_steps += STEPS_PER_QUESTION;
    }

    pub fn read_clock(&mut self, seconds: f64) {
        self.polls += 1;
        self.polled_seconds =
            Some((self.polled_seconds.map_or(seconds, |polled| polled.0), seconds));
    }

    /// Time passes on a real control while a loop watches the clock. The wait before each reading
    /// grows with the time waited, so that an hour takes a few thousand and is timed to 0.5 %.
    pub fn wait_before_clock(&self) -> Option<f64> {
        let (first, last) = self.polled_seconds.filter(|_| self.polls > 8)?;
        Some(((last - first) * 0.005).clamp(0.001, 60.0))
    }
}
