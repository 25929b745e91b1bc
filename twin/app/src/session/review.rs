//! The background check of a job, and the moment of it that is being looked at.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use twin_interp::FileId;
use twin_scenes::{Job, LoadError};
use twin_sim::{Mill, Options, Snapshot, Timeline};

use super::refused;
use crate::task::Task;

/// A place in the checked run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Moment {
    Seconds(f64),
    /// When this line has run.
    Line(FileId, u32),
    End,
}

#[derive(Default)]
pub(crate) struct Review {
    pub timeline: Option<Arc<Timeline>>,
    /// Where the playhead stands, which is ahead of the picture during a drag.
    pub playhead_seconds: Option<f64>,
    /// A line that was asked for and that the run never reaches.
    pub unreached_line: Option<u32>,
    check: Option<Task<Timeline>>,
    checked_line: Arc<AtomicU32>,
    wanted: Option<Moment>,
    seek: Option<Task<Mill>>,
    shown: Option<(Mutex<Mill>, Snapshot)>,
}

impl Review {
    pub fn start(job: Arc<Job>, options: Options) -> Review {
        let checked_line = Arc::new(AtomicU32::new(0));
        let line = checked_line.clone();
        let check = Task::spawn(move |unwanted| {
            let mut progress = |progress: twin_sim::Progress| {
                line.store(progress.line, Ordering::Relaxed);
                match unwanted.load(Ordering::Relaxed) {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            };
            Timeline::record(job, &options, &mut progress).map_err(refused)
        });
        Review { check: Some(check), checked_line, ..Review::default() }
    }

    /// The line that the check has reached, while it runs.
    pub fn checking(&self) -> Option<u32> {
        self.check.as_ref().map(|_| self.checked_line.load(Ordering::Relaxed))
    }

    pub fn is_seeking(&self) -> bool {
        self.seek.is_some() || (self.wanted.is_some() && self.check.is_some())
    }

    /// Asks for a moment. Of those asked for during one search, only the last is found.
    pub fn look_at(&mut self, moment: Moment) {
        self.wanted = Some(moment);
        self.start_seek();
    }

    pub fn snapshot(&self) -> Option<&Snapshot> {
        self.shown.as_ref().map(|shown| &shown.1)
    }

    /// Stops looking, and gives the machine as it stood at that moment.
    pub fn leave(&mut self) -> Option<Mill> {
        (self.wanted, self.seek, self.playhead_seconds) = (None, None, None);
        self.unreached_line = None;
        self.shown.take().and_then(|shown| shown.0.into_inner().ok())
    }

    pub fn poll(&mut self) -> Result<(), LoadError> {
        if let Some(timeline) = Task::finish(&mut self.check) {
            self.timeline = Some(Arc::new(timeline?));
        }
        if let Some(mut mill) = Task::finish(&mut self.seek).transpose()? {
            let snapshot = mill.snapshot();
            self.shown = Some((Mutex::new(mill), snapshot));
        }
        self.start_seek();
        Ok(())
    }

    fn start_seek(&mut self) {
        let (Some(timeline), Some(moment)) = (self.timeline.clone(), self.wanted) else { return };
        self.unreached_line = None;
        let seconds = match moment {
            Moment::Seconds(seconds) => seconds,
            Moment::End => f64::INFINITY,
            Moment::Line(file, line) => {
                let Some(seconds) = timeline.seconds_after_line(file, line) else {
                    (self.unreached_line, self.wanted) = (Some(line), None);
                    return;
                };
                // Just short of the next block, which may stop the spindle in no time.
                if seconds < timeline.seconds() { seconds - 1e-6 } else { seconds }
            }
        };
        self.playhead_seconds = Some(seconds.clamp(0.0, timeline.seconds()));
        if self.seek.is_none() {
            self.wanted = None;
            self.seek =
                Some(Task::spawn(move |_| timeline.mill_at(seconds.max(0.0)).map_err(refused)));
        }
    }
}
