//! A dry run of the program, which records where each tool goes from each part zero.
//!
//! Every work offset and length offset is set far outside the machine. So a position that the
//! program gave in work coordinates comes out small, one that it gave in machine coordinates
//! (home, G53) comes out huge, and an offset that the program wrote itself is no longer far.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::{DVec3, Vec3};
use twin_interp::{
    ActionKind, Alarm, Answer, Axis, Config, Direction, Interpreter, Library, Memory, Modes, Move,
    NoticeKind, Origin, Path, Position, Purpose, Question, Rate, Spindle, Step, ToolOffset,
    WorkOffset,
};

use super::compensation::Contour;
use crate::bounds::Bounds;

const FAR_MM: f64 = -9000.0;
/// No part reaches further than this from its zero.
const NEAR_MM: f64 = 4000.0;
/// Twenty bytes each. The rest of a longer program is taken to stay where the start was.
const MOST_POINTS: usize = 4_000_000;
/// The tool that is in the spindle before any change.
pub(super) const UNCHANGED: u32 = 0;

#[derive(Default)]
pub(super) struct Survey {
    pub runs: Vec<Run>,
    pub sites: Vec<Site>,
    pub tools: BTreeMap<u32, Use>,
    /// The machine X and Y to which the program sends the table by number.
    pub parked_at: Bounds,
    /// The machine W at the first feed.
    pub arm_mm: Option<f64>,
    /// The first T word that came with no change.
    pub first_called: Option<u32>,
    pub fastest_feed_mm_per_min: f64,
    /// Whether it feeds before it has given a position in work coordinates.
    pub adrift: bool,
    /// What stopped it, and the tool then in the spindle.
    pub alarm: Option<(Alarm, u32)>,
    /// Codes that were passed over, or would have been alarms on a known machine.
    pub doubts: usize,
    /// The tool offsets that the program wrote, as length and D.
    pub written_mm: BTreeMap<u32, [Option<f64>; 2]>,
}

/// A part zero.
pub(super) struct Site {
    pub offset: WorkOffset,
    /// What the program itself wrote to the offset page.
    pub written_mm: [Option<f64>; 3],
    /// Everywhere that the tip goes, in work coordinates.
    pub reach: Bounds,
    pub cuts: bool,
    /// Whether it cuts with a rotary axis off zero.
    pub turns: bool,
}

/// What one tool does.
#[derive(Default)]
pub(super) struct Use {
    /// Its first change.
    pub change: Option<Origin>,
    /// The H numbers that it feeds with. Zero is none.
    pub h: BTreeSet<u32>,
    pub d: BTreeSet<u32>,
    pub rpm: f64,
    pub pitch_mm: Option<f64>,
    /// Whether it first feeds with M04.
    pub reversed: Option<bool>,
    pub bores: bool,
    pub probes: bool,
    pub contour: Contour,
}

/// The moves of one tool from one zero.
pub(super) struct Run {
    pub tool: u32,
    pub site: usize,
    has_length: bool,
    points: Vec<Point>,
}

struct Point {
    at_mm: Vec3,
    feed: f32,
    how: Option<How>,
    turned: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum How {
    Rapid,
    Feed,
    Probe,
}

/// A straight piece of a move, in work coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stroke {
    pub from: DVec3,
    pub to: DVec3,
    pub how: How,
    pub feed: f32,
    pub turned: bool,
}

impl Stroke {
    /// Its length, seen from above.
    pub fn across_mm(&self) -> f64 {
        (self.to - self.from).truncate().length()
    }

    pub fn rise_mm(&self) -> f64 {
        self.to.z - self.from.z
    }

    pub fn is_level(&self) -> bool {
        self.rise_mm().abs() < 1e-3
    }

    pub fn is_upright(&self) -> bool {
        self.across_mm() < 1e-3
    }
}

impl Run {
    pub fn strokes(&self) -> impl Iterator<Item = Stroke> + Clone + '_ {
        self.points.windows(2).filter_map(|pair| {
            let (from, to) = (pair[0].at_mm.as_dvec3(), pair[1].at_mm.as_dvec3());
            Some(Stroke { from, to, how: pair[1].how?, feed: pair[1].feed, turned: pair[1].turned })
        })
    }

    /// The height of the end of each stroke.
    pub fn heights_mm(&self) -> impl Iterator<Item = f64> + '_ {
        self.points.iter().filter(|point| point.how.is_some()).map(|point| f64::from(point.at_mm.z))
    }

    pub fn feeds(&self) -> impl Iterator<Item = Stroke> + Clone + '_ {
        self.strokes().filter(|stroke| stroke.how == How::Feed)
    }
}

/// How a dry run starts.
pub(super) struct Start<'a> {
    pub config: Config,
    pub library: &'a Library,
    /// The variables.
    pub memory: Memory,
    /// The value of each D row.
    pub d_mm: &'a dyn Fn(u32) -> f64,
    /// Whether the operator has jogged to part zero.
    pub at_zero: bool,
}

impl Survey {
    pub fn take(start: Start) -> Survey {
        let Start { config, library, mut memory, d_mm, at_zero } = start;
        let far = Position::ZERO.with_xyz_mm(DVec3::splat(FAR_MM));
        WorkOffset::all(config.control).for_each(|offset| memory.set_work_offset(offset, far));
        for row in 1..=config.control.tool_offsets() {
            memory.set_tool_offset(
                row,
                ToolOffset { length_mm: FAR_MM, diameter_mm: d_mm(row), ..ToolOffset::default() },
            );
        }
        let tool = config.in_spindle.map_or(UNCHANGED, |tool| tool.0);
        let mut recorder =
            Recorder { home_z_mm: config.home[Axis::Z], tool, ..Recorder::default() };
        let mut control = Interpreter::new(config, library.clone(), memory);
        if at_zero {
            control.set_position(far);
        }
        let mut seconds = 0.0;
        while recorder.points < MOST_POINTS {
            match control.step() {
                Step::Action(action) => recorder.action(action.kind, action.origin, &control),
                Step::Ask(Question::Skip) => control.answer(Answer::Skip(recorder.touch)),
                Step::Ask(Question::Input(_)) => control.answer(Answer::Input(false)),
                Step::Ask(Question::Clock) => {
                    seconds += 1.0;
                    control.answer(Answer::Clock(seconds));
                }
                Step::Ask(_) => control.answer(Answer::Prompt(None)),
                Step::Busy => {}
                Step::Alarm(alarm) => {
                    recorder.survey.alarm = Some((alarm, recorder.tool));
                    break;
                }
                Step::End => break,
            }
        }
        let mut survey = recorder.survey;
        for (row, offset) in control.memory().tool_offsets() {
            let diameter = (offset.diameter_mm != d_mm(row)).then_some(offset.diameter_mm);
            survey.written_mm.insert(row, [written(offset.length_mm), diameter]);
        }
        // With no length offset, a tool that does not cut is on its way home.
        survey
            .runs
            .retain(|run| run.has_length || run.strokes().any(|stroke| stroke.how != How::Rapid));
        for run in &survey.runs {
            let site = &mut survey.sites[run.site];
            site.reach = run.strokes().map(|stroke| stroke.to).fold(site.reach, Bounds::with);
        }
        survey
    }

    pub fn runs_at(&self, site: usize) -> impl Iterator<Item = &Run> + Clone {
        self.runs.iter().filter(move |run| run.site == site)
    }

    pub fn runs_of(&self, tool: u32) -> impl Iterator<Item = &Run> + Clone {
        self.runs.iter().filter(move |run| run.tool == tool)
    }

    /// Where the tip feeds at a site.
    pub fn cut_reach(&self, site: usize) -> Bounds {
        self.runs_at(site)
            .flat_map(Run::feeds)
            .flat_map(|stroke| [stroke.from, stroke.to])
            .collect()
    }

    /// Whether anything is cut with a rotary off zero.
    pub fn turns(&self) -> bool {
        self.sites.iter().any(|site| site.turns)
    }

    /// Whether the program itself says where several parts stand, which may leave no room for vises.
    pub fn writes_places(&self) -> bool {
        self.sites.iter().filter(|site| site.cuts && site.written_mm[0].is_some()).count() > 1
    }

    /// Gives a number to the tool that was in the spindle from the start.
    pub fn name_unchanged(&mut self, number: u32) {
        self.runs.iter_mut().filter(|run| run.tool == UNCHANGED).for_each(|run| run.tool = number);
        if let Some(used) = self.tools.remove(&UNCHANGED) {
            self.tools.entry(number).or_insert(used);
        }
    }
}

fn written(value_mm: f64) -> Option<f64> {
    (value_mm.abs() < NEAR_MM).then_some(value_mm)
}

#[derive(Default)]
struct Recorder {
    survey: Survey,
    home_z_mm: f64,
    tool: u32,
    spindle: Spindle,
    modes: Arc<Modes>,
    /// The D in force at the last tool change, which is the old tool's.
    stale_d: Option<u32>,
    /// The offset of the last move, its site, and what the program has added to the far offsets.
    frame: Option<(Position, usize, DVec3)>,
    /// Where the last probing move is taken to touch.
    touch: Option<Position>,
    points: usize,
}

impl Recorder {
    fn action(&mut self, kind: ActionKind, origin: Origin, control: &Interpreter) {
        match kind {
            ActionKind::Move(step) => self.motion(&step, control),
            ActionKind::Spindle(spindle) => self.spindle = spindle,
            ActionKind::Modes(modes) => (self.modes, self.frame) = (modes, None),
            ActionKind::ToolChange { tool, .. } if tool.0 != UNCHANGED => {
                (self.tool, self.stale_d) = (tool.0, self.modes.diameter_offset);
                self.survey.tools.entry(tool.0).or_default().change.get_or_insert(origin);
            }
            ActionKind::PreCall(tool) if tool.0 != UNCHANGED => {
                _ = self.survey.first_called.get_or_insert(tool.0)
            }
            ActionKind::Notice(notice) => {
                self.survey.doubts += usize::from(matches!(
                    notice.kind,
                    NoticeKind::NotSimulated | NoticeKind::AssumedAlarm(_)
                ));
            }
            _ => {}
        }
    }

    fn frame(&mut self, step: &Move, memory: &Memory) -> Option<(usize, DVec3)> {
        if self.frame.is_none_or(|frame| frame.0 != step.offset) {
            let offset: WorkOffset = self.modes.work_offset.parse().ok()?;
            let page = memory.work_offset(offset).xyz_mm().to_array();
            let written_mm = page.map(written);
            let added = DVec3::from(
                page.map(|value| if written(value).is_some() { 0.0 } else { value - FAR_MM }),
            );
            let sites = &mut self.survey.sites;
            let known = sites
                .iter()
                .position(|site| site.offset == offset && site.written_mm == written_mm);
            if known.is_none() && sites.len() >= 400 {
                return None;
            }
            let site = known.unwrap_or_else(|| {
                sites.push(Site {
                    offset,
                    written_mm,
                    reach: Bounds::default(),
                    cuts: false,
                    turns: false,
                });
                sites.len() - 1
            });
            self.frame = Some((step.offset, site, added));
        }
        self.frame.map(|frame| (frame.1, frame.2))
    }

    fn motion(&mut self, step: &Move, control: &Interpreter) {
        self.touch = Some(step.from + (step.to - step.from) * 0.5);
        let Some((site, added)) = self.frame(step, control.memory()) else { return };
        let work = |at: &Position| (*at - step.offset).xyz_mm() + added;
        let placed = |at: &Position| {
            work(at).abs().max_element() < NEAR_MM
                && (step.rate != Rate::Rapid || at[Axis::Z] != self.home_z_mm)
        };
        let (from, to, from_placed, to_placed) =
            (work(&step.from), work(&step.to), placed(&step.from), placed(&step.to));
        let turned = [Axis::A, Axis::B]
            .iter()
            .any(|&axis| step.to[axis].abs() > 1e-6 || step.from[axis].abs() > 1e-6);
        let (how, feed) = match (step.rate, step.purpose) {
            (_, Purpose::Skip) => (How::Probe, 0.0),
            (Rate::Feed { mm_per_min, .. }, _) => (How::Feed, mm_per_min),
            (Rate::Rapid, _) => (How::Rapid, 0.0),
        };
        if how != How::Rapid {
            self.note_feed(step, feed);
            self.survey.adrift |= !to_placed && self.points == 0;
        }
        if !to_placed {
            for axis in (0..2).filter(|&axis| from[axis] != to[axis]) {
                let site = &mut self.survey.sites[site];
                let (bounds, value) = match site.written_mm[axis] {
                    Some(_) => continue,
                    None if to[axis].abs() < NEAR_MM => (&mut site.reach, to[axis]),
                    None => (&mut self.survey.parked_at, step.to.xyz_mm()[axis]),
                };
                (bounds.min[axis], bounds.max[axis]) =
                    (bounds.min[axis].min(value), bounds.max[axis].max(value));
            }
            return;
        }
        self.survey.sites[site].cuts |= how != How::Rapid;
        self.survey.sites[site].turns |= how == How::Feed && turned;

        let has_length = self.modes.length_offset.is_some_and(|row| row > 0);
        let runs = &mut self.survey.runs;
        if runs
            .last()
            .is_none_or(|run| (run.tool, run.site, run.has_length) != (self.tool, site, has_length))
        {
            runs.push(Run { tool: self.tool, site, has_length, points: Vec::new() });
        }
        let Some(Run { points, .. }) = runs.last_mut() else { return };
        let before = points.len();
        let point = |at: DVec3, how| Point { at_mm: at.as_vec3(), feed: feed as f32, how, turned };
        let start = if from_placed { from } else { to + DVec3::Z * 100.0 };
        if points.last().is_none_or(|last| last.at_mm != start.as_vec3()) {
            points.push(point(start, None));
        }
        if from_placed {
            points.extend(between(step).map(|at| point(work(&at), Some(how))));
        }
        points.push(point(to, Some(how)));
        self.points += points.len() - before;
    }

    fn note_feed(&mut self, step: &Move, feed: f64) {
        let survey = &mut self.survey;
        survey.arm_mm.get_or_insert(step.to[Axis::W]);
        if step.from[Axis::A] == step.to[Axis::A] && step.from[Axis::B] == step.to[Axis::B] {
            survey.fastest_feed_mm_per_min = survey.fastest_feed_mm_per_min.max(feed);
        }
        let used = survey.tools.entry(self.tool).or_default();
        let active = |codes: &[&str]| self.modes.codes.iter().any(|code| codes.contains(code));
        let side = if active(&["G41"]) { Some(1.0) } else { active(&["G42"]).then_some(-1.0) };
        used.contour.follow(step, side);
        used.h.insert(self.modes.length_offset.unwrap_or(0));
        used.d.extend(
            self.modes
                .diameter_offset
                .filter(|&row| row > 0 && (side.is_some() || Some(row) != self.stale_d)),
        );
        used.rpm = used.rpm.max(self.spindle.rpm);
        used.reversed.get_or_insert(self.spindle.direction == Direction::Ccw);
        used.bores |= active(&["G76", "G77", "G85", "G86", "G87", "G88", "G89"]);
        used.probes |= step.purpose == Purpose::Skip;
        if step.purpose == Purpose::Tap && self.spindle.rpm > 0.0 {
            used.pitch_mm.get_or_insert(feed / self.spindle.rpm);
        }
    }
}

/// Points along a move that is not straight: round an arc, or at the knee of a dog-leg.
fn between(step: &Move) -> impl Iterator<Item = Position> + '_ {
    let way = (step.to - step.from).xyz_mm();
    let pieces = match step.path {
        Path::Arc(circle) => (circle.sweep_rad.abs() / 0.2).ceil().min(2000.0) as u32,
        Path::DogLeg if way.x != 0.0 && way.y != 0.0 => 2,
        _ => 1,
    };
    (1..pieces).map(move |piece| {
        let share = f64::from(piece) / f64::from(pieces);
        let Path::Arc(circle) = step.path else {
            let leg = way.x.abs().min(way.y.abs());
            return step.from.with_xyz_mm(
                step.from.xyz_mm() + way.clamp(DVec3::splat(-leg), DVec3::splat(leg)),
            );
        };
        let [u, v, _] = circle.plane.axes();
        let centre = glam::DVec2::from(circle.center_mm);
        let spoke = glam::DVec2::new(step.from[u], step.from[v]) - centre;
        let on_arc = centre + glam::DVec2::from_angle(circle.sweep_rad * share).rotate(spoke);
        (step.from + (step.to - step.from) * share).with(u, on_arc.x).with(v, on_arc.y)
    })
}
