//! The interpreter and the planner as one stream of things to do.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use twin_interp::{
    Action, ActionKind, Alarm, AlarmKind, Answer, Axis, Interpreter, Origin, Purpose, Question,
    Step,
};
use twin_kinematics::{Magazine, Planned, Planner, Refusal, ToolSize};
use twin_scenes::Job;

use crate::spans::Spans;
use crate::{Kind, Options};

/// A block that the control or the machine refuses.
#[derive(Clone, Debug)]
pub(crate) struct Trouble {
    pub origin: Origin,
    pub kind: Kind,
    pub code: String,
    pub message: String,
    pub hint: String,
    pub span: Option<std::ops::Range<usize>>,
    /// Whether it rests on a guess, so that the run goes on.
    pub assumed: bool,
}

impl From<Alarm> for Trouble {
    fn from(alarm: Alarm) -> Trouble {
        let kind = match alarm.kind {
            AlarmKind::Limit => Kind::Limit,
            AlarmKind::NotSimulated => Kind::NotSimulated,
            _ => Kind::Alarm,
        };
        let Alarm { origin, code, message, hint, span, .. } = alarm;
        Trouble { origin, kind, code, message, hint, span, assumed: false }
    }
}

/// What comes next. The last three come only once all before them is done, and come again until dealt with.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "nearly every one is `Do`")]
pub(crate) enum Next {
    Do(Planned),
    /// A refusal that rests on a guess.
    Warn(Arc<Trouble>),
    /// Nothing yet: a macro is at work.
    Busy,
    Ask(Question),
    Alarm(Arc<Trouble>),
    End,
}

#[derive(Clone)]
pub(crate) struct Program {
    job: Arc<Job>,
    pub interpreter: Interpreter,
    pub planner: Planner,
    /// Whether each action is planned to a stop, with no look-ahead.
    pub block_by_block: bool,
    waiting: Option<Next>,
    warnings: VecDeque<Arc<Trouble>>,
    warned: FxHashSet<String>,
    spans: Spans,
}

/// The job's tools in its changer.
pub(crate) fn magazine(job: &Job) -> Magazine {
    let sizes = job.tools.iter().map(|(&number, tool)| {
        (number, ToolSize { diameter_mm: tool.widest_mm(), length_mm: tool.length_mm() })
    });
    Magazine::new(job.machine.clone(), sizes, job.in_spindle)
}

impl Program {
    pub fn new(job: &Arc<Job>, options: &Options) -> Program {
        let mut interpreter =
            Interpreter::new(job.config.clone(), job.library.clone(), job.memory.clone());
        interpreter.set_block_delete(options.block_delete || job.config.block_delete);
        interpreter.set_position(job.start_position);
        let magazine = magazine(job);
        let mut planner = Planner::new(magazine.clone());
        planner.reset(&job.start_position, &magazine, Default::default());
        let (warnings, warned) = Default::default();
        Program {
            job: job.clone(),
            interpreter,
            planner,
            block_by_block: false,
            waiting: None,
            warnings,
            warned,
            spans: Spans::default(),
        }
    }

    #[inline]
    pub fn next(&mut self) -> Next {
        self.next_seeing(|_| {})
    }

    /// The same, showing `see` each action as the planner takes it.
    #[inline]
    pub fn next_seeing(&mut self, mut see: impl FnMut(&Action)) -> Next {
        loop {
            if let Some(planned) = self.planner.pop() {
                return Next::Do(planned);
            }
            if let Some(warning) = self.warnings.pop_front() {
                return Next::Warn(warning);
            }
            if let Some(waiting) = &self.waiting {
                return waiting.clone();
            }
            let waiting = match self.interpreter.step() {
                Step::Busy => return Next::Busy,
                Step::Action(action) => match self.take(&action) {
                    Ok(()) => {
                        see(&action);
                        continue;
                    }
                    Err(trouble) => Next::Alarm(trouble),
                },
                Step::Ask(question) => Next::Ask(question),
                Step::Alarm(alarm) => Next::Alarm(Arc::new(alarm.into())),
                Step::End => Next::End,
            };
            self.planner.flush();
            self.waiting = Some(waiting);
        }
    }

    pub fn answer(&mut self, answer: Answer) {
        self.interpreter.answer(answer);
        self.waiting = None;
    }

    /// Forgets an end, an alarm or a question, once the interpreter has been told to go elsewhere.
    pub fn carry_on(&mut self) {
        self.waiting = None;
        self.warnings.clear();
        self.warned.clear();
        self.spans = Spans::default();
    }

    #[inline]
    fn take(&mut self, action: &Action) -> Result<(), Arc<Trouble>> {
        if self.job.guessed.offsets && !self.job.guessed.machine {
            self.spans.widen(&self.job, action)?;
        }
        if let Err(refusal) = self.planner.push(action) {
            self.refuse(action, &refusal)?;
        }
        if self.block_by_block {
            self.planner.flush();
        }
        Ok(())
    }

    #[cold]
    fn refuse(&mut self, action: &Action, refusal: &Refusal) -> Result<(), Arc<Trouble>> {
        let trouble = refused(&self.job, action, refusal, self.rests_on_a_guess(action, refusal));
        if !trouble.assumed {
            return Err(trouble);
        }
        self.planner.push_regardless(action);
        let subject = if let ActionKind::ToolChange { tool, .. } = action.kind {
            tool.to_string()
        } else {
            trouble.code.clone()
        };
        if self.warned.insert(subject) {
            self.planner.flush();
            self.warnings.push_back(trouble);
        }
        Ok(())
    }

    fn rests_on_a_guess(&self, action: &Action, refusal: &Refusal) -> bool {
        let job = &self.job;
        let size_is_guessed =
            |tool| job.tools.get(&tool).is_some_and(|tool| tool.assumed || tool.holder_assumed);
        job.guessed.machine
            || match (refusal, &action.kind) {
                (Refusal::Overtravel { .. }, ActionKind::Move(step))
                    if step.purpose == Purpose::Machine =>
                {
                    false
                }
                (Refusal::Overtravel { axis, .. }, _) => {
                    let tool = self.planner.magazine().in_spindle().filter(|_| *axis == Axis::Z);
                    job.guessed.offsets || tool.is_some_and(size_is_guessed)
                }
                (Refusal::TooLarge { .. } | Refusal::TooLong { .. }, _) => {
                    job.tools.keys().copied().any(size_is_guessed)
                }
                _ => false,
            }
    }
}

fn refused(job: &Job, action: &Action, refusal: &Refusal, assumed: bool) -> Arc<Trouble> {
    Arc::new(Trouble {
        origin: action.origin.clone(),
        kind: if matches!(refusal, Refusal::Overtravel { .. }) {
            Kind::Overtravel
        } else {
            Kind::Alarm
        },
        code: refusal.code(job.config.control).to_owned(),
        message: refusal.message(job.units),
        hint: refusal.hint().to_owned(),
        span: None,
        assumed,
    })
}

/// What a typed reply means to the control.
pub(crate) fn prompt_answer(typed: Option<&str>, one_key: bool) -> Answer {
    Answer::Prompt(typed.and_then(|typed| match one_key {
        true => typed.chars().next().map(|key| f64::from(u32::from(key.to_ascii_uppercase()))),
        false => typed.trim().parse().ok().filter(|number: &f64| number.is_finite()),
    }))
}
