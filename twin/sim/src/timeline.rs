//! A whole run, kept so that the machine can be shown at any moment of it.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DAffine3;
use twin_interp::{ActionKind, Axis, FileId, Origin, Rate, ToolOffset};
use twin_kinematics::{Motion, Planned, Rig, Shape, What};
use twin_machines::{LinkId, Mount};
use twin_scenes::Job;

use crate::check::{check_seeing, outermost};
use crate::program::{Next, Program};
use crate::run::{Run, Turn};
use crate::world::{Chart, seconds_of};
use crate::{Error, Mill, Options, Outcome, Progress};

/// When there are more checkpoints or path points than this, every second one goes.
const MOST_CHECKPOINTS: usize = 12;
const MOST_POINTS: usize = 2_000_000;

/// A curve is drawn with a point at least this often.
const POINT_DEG: f64 = 6.0;

/// A job's check, with its path and a way back to each moment.
pub struct Timeline {
    job: Arc<Job>,
    options: Options,
    outcome: Outcome,
    /// Runs that each stand just before the thing beside them.
    checkpoints: Vec<(Run, Planned)>,
    /// When each line first began and ended, and the block that was.
    lines: BTreeMap<(FileId, u32), ([f64; 2], u64)>,
    path: Vec<PathPoint>,
    programmed_path: Vec<PathPoint>,
}

/// A point that the tool's tip goes through.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathPoint {
    /// In the frame of [`Timeline::path_link`].
    pub tip_mm: [f32; 3],
    /// When.
    pub seconds: f32,
    /// The line of the main program.
    pub line: u32,
    /// Whether the way here from the point before is a rapid.
    pub rapid: bool,
}

impl Timeline {
    /// Checks a job as [`check`](crate::check) does, and keeps what is needed to go back into it.
    pub fn record(
        job: Arc<Job>,
        options: &Options,
        progress: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Timeline, Error> {
        let (mut checkpoints, mut lines, mut path) = (Vec::new(), BTreeMap::new(), Path::new(&job));
        // Checkpoints are spaced by the work that it took to get there, which is the work of going there again.
        let (mut spacing, mut last, mut compensates) =
            (Duration::from_millis(60), Instant::now(), false);
        let outcome = check_seeing(&job, options, progress, |run, planned| {
            if checkpoints.is_empty() || last.elapsed() > spacing {
                checkpoints.push((run.clone(), planned.clone()));
                if checkpoints.len() > MOST_CHECKPOINTS {
                    thin(&mut checkpoints, |_| false);
                    spacing *= 2;
                }
                last = Instant::now();
            }
            let seconds = [run.world.seconds, run.world.seconds + seconds_of(planned)];
            for origin in
                std::iter::successors(Some(&planned.origin), |origin| origin.caller.as_deref())
            {
                let (times, block) =
                    lines.entry((origin.file, origin.line)).or_insert((seconds, origin.block));
                if *block == origin.block {
                    times[1] = seconds[1];
                }
            }
            match &planned.what {
                What::Motion(motion) => {
                    path.add(motion, &planned.origin, seconds[0], run.world.tool_length_mm())
                }
                What::Event(ActionKind::Modes(modes)) => {
                    compensates |= is_compensated(&modes.codes)
                }
                _ => {}
            }
        })?;
        let programmed_path = if compensates {
            uncompensated(&job, options, outcome.report.blocks)
        } else {
            Vec::new()
        };
        Ok(Timeline {
            job,
            options: options.clone(),
            outcome,
            checkpoints,
            lines,
            path: path.points,
            programmed_path,
        })
    }

    /// What the check found.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// How long the run is.
    pub fn seconds(&self) -> f64 {
        self.outcome.report.cycle_seconds
    }

    /// When a line first begins, or the next line that does anything.
    pub fn seconds_at_line(&self, file: FileId, line: u32) -> Option<f64> {
        self.lines
            .range((file, line)..=(file, u32::MAX))
            .next()
            .map(|(_, (times, _))| times[0].min(self.seconds()))
    }

    /// When a line has first run, or the last line before it that does anything.
    pub fn seconds_after_line(&self, file: FileId, line: u32) -> Option<f64> {
        self.lines
            .range((file, 0)..=(file, line))
            .next_back()
            .map(|(_, (times, _))| times[1].min(self.seconds()))
    }

    /// The link that carries the work: the rotary's platter if there is one, else the table.
    pub fn path_link(&self) -> LinkId {
        work_link(&self.job)
    }

    /// The way of the tool's tip.
    pub fn path(&self) -> &[PathPoint] {
        &self.path
    }

    /// The contours as programmed, where cutter compensation is on. A rapid here is a gap between two of them.
    pub fn programmed_path(&self) -> &[PathPoint] {
        &self.programmed_path
    }

    /// The machine in a feed hold at a moment of the run, or as the run left it. This runs the job
    /// on from a checkpoint, which takes up to a sixth of the time that the check did.
    pub fn mill_at(&self, seconds: f64) -> Result<Mill, Error> {
        let seconds = if seconds >= self.seconds() - 1e-9 { f64::INFINITY } else { seconds };
        let Some((run, planned)) =
            self.checkpoints.iter().rfind(|(run, _)| run.world.seconds < seconds)
        else {
            return Mill::new(self.job.clone(), &self.options);
        };
        let (mut run, mut turn) = (run.clone(), Turn::Next(planned.clone()));
        loop {
            match turn {
                Turn::Next(planned)
                    if run.world.seconds + seconds_of(&planned) > seconds + 1e-9 =>
                {
                    let into_seconds = (seconds - run.world.seconds).max(0.0);
                    let share = match &planned.what {
                        What::Motion(motion) => motion.segment.share_at(into_seconds),
                        _ => into_seconds / seconds_of(&planned),
                    };
                    let mut examined = run.world.clone();
                    let mut passage = examined.examine(&planned);
                    if passage.halt.is_none_or(|(halt_share, _)| share < halt_share) {
                        if into_seconds > 1e-9 {
                            examined.perform(&planned, &mut passage, share)?;
                            run.world = examined;
                        }
                        return Ok(Mill::taking_over(run, Some((planned, share)), &self.options));
                    }
                    run.perform(&planned)?;
                }
                Turn::Next(planned) => run.perform(&planned)?,
                Turn::Answered(_) | Turn::Idle => {}
                Turn::Over => return Ok(Mill::taking_over(run, None, &self.options)),
            }
            turn = run.turn();
        }
    }
}

fn work_link(job: &Job) -> LinkId {
    job.machine.mount(Mount::Rotary).or(job.machine.mount(Mount::Table)).unwrap_or(LinkId(0))
}

fn is_compensated(codes: &[&str]) -> bool {
    codes.iter().any(|&code| code == "G41" || code == "G42")
}

/// Drops every second item but those to keep.
fn thin<T>(items: &mut Vec<T>, keep: impl Fn(&T) -> bool) {
    let mut even = false;
    items.retain(|item| {
        even = !even;
        even || keep(item)
    });
}

struct Path {
    chart: Chart,
    points: Vec<PathPoint>,
    thin_at: usize,
}

impl Path {
    fn new(job: &Job) -> Path {
        let chart = Chart::new(Rig::new(job.machine.clone()), work_link(job), DAffine3::IDENTITY);
        Path { chart, points: Vec::new(), thin_at: MOST_POINTS }
    }

    fn add(&mut self, motion: &Motion, origin: &Origin, start_seconds: f64, length_mm: f64) {
        if motion.by_changer {
            return;
        }
        let (segment, line) = (&motion.segment, outermost(origin).line);
        let arc_deg = if let Shape::Arc(arc) = &segment.shape {
            arc.circle.sweep_rad.abs().to_degrees()
        } else {
            0.0
        };
        let turn_deg: f64 = [Axis::A, Axis::B, Axis::C]
            .iter()
            .map(|&axis| (segment.to[axis] - segment.from[axis]).abs())
            .sum();
        let steps = ((arc_deg + turn_deg) / POINT_DEG).ceil().clamp(1.0, 10_000.0) as u32;
        for step in 0..=steps {
            let share = f64::from(step) / f64::from(steps);
            let tip_mm = self.chart.tip_mm(&segment.at(share), length_mm).as_vec3().to_array();
            if step > 0 || self.points.last().is_none_or(|last| last.tip_mm != tip_mm) {
                let (seconds, rapid) = (
                    (start_seconds + segment.time_at(share)) as f32,
                    step == 0 || motion.rate == Rate::Rapid,
                );
                self.points.push(PathPoint { tip_mm, seconds, line, rapid });
            }
        }
        if self.points.len() > self.thin_at {
            thin(&mut self.points, |point| point.rapid);
            self.thin_at = self.thin_at.max(self.points.len() * 3 / 2);
        }
    }
}

/// The feeds under cutter compensation when every D offset is zero, in the first so many blocks.
fn uncompensated(job: &Arc<Job>, options: &Options, blocks: u64) -> Vec<PathPoint> {
    let (mut program, mut path) = (Program::new(job, options), Path::new(job));
    program.interpreter.edit_memory(|memory| {
        for (number, row) in memory.tool_offsets().collect::<Vec<_>>() {
            memory.set_tool_offset(
                number,
                ToolOffset { diameter_mm: 0.0, diameter_wear_mm: 0.0, ..row },
            );
        }
    });
    let (mut seconds, mut tool, mut compensated) = (0.0, job.in_spindle, false);
    loop {
        let planned = match program.next() {
            Next::Do(planned) if planned.origin.block <= blocks => planned,
            Next::Busy | Next::Warn(_) => continue,
            _ => return path.points,
        };
        match &planned.what {
            What::Motion(motion) if compensated => {
                let length_mm = tool
                    .and_then(|tool| job.tools.get(&tool))
                    .map_or(0.0, twin_scenes::Tool::length_mm);
                path.add(motion, &planned.origin, seconds, length_mm);
            }
            What::Tools(magazine) => tool = magazine.in_spindle(),
            What::Event(ActionKind::Modes(modes)) => compensated = is_compensated(&modes.codes),
            _ => {}
        }
        seconds += seconds_of(&planned);
    }
}
