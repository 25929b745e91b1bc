//! Runs a program and writes down what happened, in a form that a test can state.

use std::ops::Deref;

use glam::DVec3;
use twin_interp::*;

/// An inch control whose work offsets are zero but for G55 at X-10 Y-5 Z-2. Tool n is 4 + n in
/// long and 0.5 / n in across. H0 is in force, so most tests see plain machine positions.
pub struct Bench {
    pub config: Config,
    pub memory: Memory,
    /// A wall that a skip move touches: its axis and machine position in inches.
    pub wall: Option<(Axis, f64)>,
    pub typed: Option<f64>,
}

pub fn haas() -> Bench {
    Bench::new(Control::Haas)
}

pub fn inches(x: f64, y: f64, z: f64) -> Position {
    Position::ZERO.with_xyz_mm(DVec3::new(x, y, z) * 25.4)
}

impl Bench {
    pub fn new(control: Control) -> Bench {
        let (config, mut memory) = (Config::new(control), Memory::default());
        memory.set_work_offset("G55".parse().unwrap(), inches(-10.0, -5.0, -2.0));
        for tool in 1..=4 {
            let radius_mm = 6.35 / f64::from(tool);
            let diameter_mm =
                if config.settings.d_is_radius(control) { radius_mm } else { 2.0 * radius_mm };
            let length_mm = 25.4 * f64::from(4 + tool);
            memory.set_tool_offset(
                tool,
                ToolOffset { length_mm, diameter_mm, ..ToolOffset::default() },
            );
        }
        Bench { config, memory, wall: None, typed: None }
    }

    pub fn set(mut self, key: &str, value: &str) -> Bench {
        self.config.settings.set(self.config.control, key, value).unwrap();
        self
    }

    pub fn with(mut self, change: impl FnOnce(&mut Config)) -> Bench {
        change(&mut self.config);
        self
    }

    pub fn wall(self, axis: Axis, at: f64) -> Bench {
        Bench { wall: Some((axis, at)), ..self }
    }

    /// Loads blocks that ` | ` parts, one to a line.
    pub fn load(&self, text: &str) -> Interpreter {
        let source = Source::new("test.nc", text.replace(" | ", "\n")).unwrap();
        Interpreter::new(self.config.clone(), Library::new(source), self.memory.clone())
    }

    /// Runs blocks, with an M30 after them unless they have their own end.
    pub fn try_run(&self, text: &str) -> Run {
        let has_end = text.contains("M30") || text.ends_with("M2");
        self.drive(&mut self.load(&format!("{text}{}", if has_end { "" } else { " | M30" })))
    }

    #[track_caller]
    pub fn run(&self, text: &str) -> Run {
        let run = self.try_run(text);
        assert_eq!(run.alarm, None);
        run
    }

    /// The code and the line of the alarm, as `332 on 2`.
    #[track_caller]
    pub fn alarm(&self, text: &str) -> String {
        let alarm = self.try_run(text).alarm.expect("an alarm");
        format!("{} on {}", alarm.code, alarm.origin.line)
    }

    pub fn drive(&self, control: &mut Interpreter) -> Run {
        let (mut actions, mut seconds) = (Vec::<Action>::new(), 0.0);
        loop {
            match control.step() {
                Step::Action(action) => {
                    if let ActionKind::Dwell { seconds: more }
                    | ActionKind::Move(Move {
                        rate: Rate::Feed { seconds: more, .. }, ..
                    }) = action.kind
                    {
                        seconds += more;
                    }
                    actions.push(action);
                }
                Step::Busy => {}
                Step::Ask(Question::Skip) => control.answer(Answer::Skip(self.touch(&mut actions))),
                Step::Ask(Question::Clock) => control.answer(Answer::Clock(seconds)),
                Step::Ask(Question::Input(input)) => control.answer(Answer::Input(input == 7)),
                Step::Ask(_) => control.answer(Answer::Prompt(self.typed)),
                Step::Alarm(alarm) => {
                    return Run { actions, alarm: Some(alarm), memory: control.memory().clone() };
                }
                Step::End => return Run { actions, alarm: None, memory: control.memory().clone() },
            }
        }
    }

    /// Cuts the last move short at the wall, if it gets there.
    fn touch(&self, actions: &mut [Action]) -> Option<Position> {
        let ActionKind::Move(step) = &mut actions.last_mut()?.kind else { return None };
        assert_eq!(step.purpose, Purpose::Skip);
        let (axis, at) = self.wall?;
        let share = (at * 25.4 - step.from[axis]) / (step.to - step.from)[axis];
        (0.0..=1.0).contains(&share).then(|| {
            step.to = step.from + (step.to - step.from) * share;
            step.to
        })
    }
}

pub struct Run {
    actions: Vec<Action>,
    pub alarm: Option<Alarm>,
    pub memory: Memory,
}

impl Deref for Run {
    type Target = [Action];

    fn deref(&self) -> &[Action] {
        &self.actions
    }
}

pub fn shown(value: f64) -> f64 {
    (value * 1e4).round() / 1e4 + 0.0
}

/// A move as a block: its G code and the machine positions that change, in inches.
fn block(step: &Move) -> Option<String> {
    let code = match (step.rate, step.path) {
        (Rate::Rapid, _) => "G0",
        (_, Path::Arc(circle)) if circle.sweep_rad < 0.0 => "G2",
        (_, Path::Arc(_)) => "G3",
        _ => "G1",
    };
    let at = |end: Position, axis| shown(Units::Inch.of_axis(axis, end[axis]));
    let moved = Axis::ALL.into_iter().filter(|&axis| at(step.from, axis) != at(step.to, axis));
    let words: String = moved.map(|axis| format!(" {axis}{}", at(step.to, axis))).collect();
    (!words.is_empty() || code > "G1").then(|| format!("{code}{words}"))
}

impl Run {
    pub fn moves(&self) -> Vec<Move> {
        self.iter()
            .filter_map(
                |action| if let ActionKind::Move(step) = action.kind { Some(step) } else { None },
            )
            .collect()
    }

    /// The moves that go anywhere.
    pub fn path(&self) -> String {
        self.moves().iter().filter_map(block).collect::<Vec<_>>().join(" | ")
    }

    /// The same with dwells, the spindle, tools and stops.
    pub fn story(&self) -> String {
        let told = |action: &Action| match &action.kind {
            ActionKind::Move(step) => block(step),
            ActionKind::Dwell { seconds } => Some(format!("dwell {}", shown(*seconds))),
            ActionKind::Spindle(Spindle { direction: Direction::Off, .. }) => Some("off".into()),
            ActionKind::Spindle(spindle) => {
                Some(format!("{:?} {}", spindle.direction, spindle.rpm).to_lowercase())
            }
            ActionKind::Orient => Some("orient".into()),
            ActionKind::Gear(gear) => Some(format!("{gear:?}").to_lowercase()),
            ActionKind::ToolChange { tool, overlaps_next_move } => {
                Some(format!("{tool}{}", if *overlaps_next_move { " meanwhile" } else { "" }))
            }
            ActionKind::Device(Device::Brake { on, .. }) => {
                Some(if *on { "clamp" } else { "release" }.into())
            }
            ActionKind::Coolant(coolant) => {
                Some(if *coolant == Coolant::default() { "dry" } else { "wet" }.into())
            }
            ActionKind::Stop(_) => Some("stop".into()),
            _ => None,
        };
        self.iter().filter_map(told).collect::<Vec<_>>().join(" | ")
    }

    /// The feed of each cutting move, in inches a minute.
    pub fn feeds(&self) -> Vec<f64> {
        let feed = |step: &Move| {
            if let Rate::Feed { mm_per_min, .. } = step.rate {
                Some(shown(mm_per_min / 25.4))
            } else {
                None
            }
        };
        self.moves().iter().filter_map(feed).collect()
    }

    pub fn feed_seconds(&self) -> f64 {
        shown(
            self.moves()
                .iter()
                .map(|step| if let Rate::Feed { seconds, .. } = step.rate { seconds } else { 0.0 })
                .sum(),
        )
    }

    pub fn prints(&self) -> Vec<&str> {
        self.iter()
            .filter_map(|action| {
                if let ActionKind::Print(text) = &action.kind { Some(text.as_str()) } else { None }
            })
            .collect()
    }

    /// Each notice's kind and line.
    pub fn notices(&self) -> Vec<(NoticeKind, u32)> {
        let noticed = |action: &Action| {
            if let ActionKind::Notice(notice) = &action.kind {
                Some((notice.kind.clone(), action.origin.line))
            } else {
                None
            }
        };
        self.iter().filter_map(noticed).collect()
    }

    /// Points along every feed, no further apart than this, in inches.
    pub fn cut_points(&self, spacing: f64) -> Vec<DVec3> {
        let along = |step: Move| {
            let (from, to) = (step.from.xyz_mm() / 25.4, step.to.xyz_mm() / 25.4);
            let arc = if let Path::Arc(circle) = step.path {
                Some((glam::DVec2::from(circle.center_mm) / 25.4, circle.sweep_rad))
            } else {
                None
            };
            let length = arc.map_or(from.distance(to), |(center, sweep)| {
                from.truncate().distance(center) * sweep.abs()
            });
            let count = (length / spacing).ceil().max(1.0);
            (0..=count as u32).map(move |index| {
                let (share, straight) =
                    (f64::from(index) / count, from.lerp(to, f64::from(index) / count));
                arc.map_or(straight, |(center, sweep)| {
                    (center
                        + glam::DVec2::from_angle(sweep * share).rotate(from.truncate() - center))
                    .extend(straight.z)
                })
            })
        };
        self.moves().into_iter().filter(|step| step.rate != Rate::Rapid).flat_map(along).collect()
    }
}
