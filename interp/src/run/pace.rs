//! Watches a run for signs that it will never end.

use crate::fault::{Fault, Outcome};
use crate::path::Actions;
use crate::text::Place;
use crate::{ActionKind, Axis, Limit, Limits, Move, Path};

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
            self.loop_moves += actions.iter().map(|action| weight(&action.kind)).sum::<u64>();
        }
        let moves = |step: &Move| step.from != step.to || matches!(step.path, Path::Arc(_));
        if actions.iter().any(|it| matches!(&it.kind, ActionKind::Move(step) if moves(step))) {
            self.note_motion();
        }
    }

    #[inline]
    pub fn note_motion(&mut self) {
        (self.idle_steps, self.polled_seconds, self.polls) = (0, None, 0);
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

/// How many short moves an action counts as, which is about what it costs to simulate.
fn weight(action: &ActionKind) -> u64 {
    match action {
        ActionKind::ToolChange { .. } => 250,
        ActionKind::Move(step) => {
            let along = Axis::ALL.map(|axis| (step.to[axis] - step.from[axis]).abs());
            1 + (along.into_iter().fold(0.0, f64::max) / 10.0).min(100.0) as u64
        }
        _ => 1,
    }
}

/// Variables share this many slots. The last stands for all that comes from outside the program.
const SLOTS: usize = 64;
const OUTSIDE: usize = SLOTS - 1;
/// A loop that cannot end still runs for this many blocks, in case it ends in an overtravel.
const ENDLESS_BLOCKS: u64 = 10_000;

/// Proves that a loop never ends: it came back to the same jump, and no variable that chose its
/// way was changed. Variables that share a slot only make a proof rarer.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    /// The last block, plus one, that tested and that changed a variable of each slot.
    tested: [u64; SLOTS],
    changed: [u64; SLOTS],
    /// Whether the expression being worked out chooses the way through the program.
    pub is_testing: bool,
}

/// One program's backward jump under watch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Watch {
    jump: Place,
    since_block: u64,
    /// After this many blocks another jump is watched, in case this one is outside the loop.
    patience: u64,
}

impl Default for Proof {
    fn default() -> Proof {
        Proof { tested: [0; SLOTS], changed: [0; SLOTS], is_testing: false }
    }
}

impl Proof {
    #[inline]
    pub fn note_read(&mut self, variable: u32, block: u64) {
        if self.is_testing {
            self.tested[variable as usize % OUTSIDE] = block + 1;
        }
    }

    #[inline]
    pub fn note_write(&mut self, variable: u32, block: u64) {
        self.changed[variable as usize % OUTSIDE] = block + 1;
    }

    /// Notes something that may change the way and that no variable stands for.
    pub fn note_outside(&mut self, block: u64) {
        (self.tested[OUTSIDE], self.changed[OUTSIDE]) = (block + 1, block + 1);
    }

    /// Takes note of a backward jump.
    pub fn is_endless(&self, watch: &mut Option<Watch>, jump: Place, block: u64) -> bool {
        let is_steady = |watch: &Watch| {
            self.tested
                .iter()
                .zip(&self.changed)
                .all(|(tested, changed)| *tested.min(changed) <= watch.since_block)
        };
        let patience = match watch.filter(is_steady) {
            Some(watch) if watch.jump == jump => return block - watch.since_block > ENDLESS_BLOCKS,
            Some(watch) if block - watch.since_block <= watch.patience => return false,
            Some(watch) => 2 * watch.patience,
            None => ENDLESS_BLOCKS,
        };
        *watch = Some(Watch { jump, since_block: block, patience });
        false
    }
}
