//! The three systems, run on the interpreter. Lengths are in inches, in work coordinates.

mod built_in;
mod details;
mod shapes;

use glam::{DVec2, DVec3};

use crate::{
    ActionKind, Alarm, Answer, Axis, Config, Control, Interpreter, Library, Memory, Move, Notice,
    Path, Rate, RotaryAxis, Source, Step,
};

struct Ran {
    moves: Vec<Move>,
    notices: Vec<Notice>,
    alarm: Option<Alarm>,
    memory: Memory,
}

/// A Haas with a rotary whose A+ carries the top of the work toward -Y.
fn haas() -> Config {
    let mut config = Config::new(Control::Haas);
    config.axes.push(Axis::A);
    config.rotaries =
        vec![RotaryAxis { axis: Axis::A, direction: DVec3::X, through_mm: DVec3::ZERO }];
    // 2026-03-09 14:05:09.
    config.clock_seconds = 1_773_065_109;
    config
}

fn library(text: &str) -> Library {
    let mut library = Library::new(Source::new("test.nc", text).unwrap());
    library.add_bundled("engrave").unwrap();
    library
}

fn run(config: Config, library: Library, memory: Memory) -> Ran {
    let mut control = Interpreter::new(config, library, memory);
    let (mut moves, mut notices) = (Vec::new(), Vec::new());
    let alarm = loop {
        match control.step() {
            Step::Action(action) => match action.kind {
                ActionKind::Move(step) => moves.push(step),
                ActionKind::Notice(notice) => notices.push(*notice),
                _ => {}
            },
            Step::Ask(_) => control.answer(Answer::Clock(0.0)),
            Step::Busy => {}
            Step::Alarm(alarm) => break Some(alarm),
            Step::End => break None,
        }
    };
    Ran { moves, notices, alarm, memory: control.memory().clone() }
}

/// A main program that runs these blocks, and a detail block O2000.
fn job(blocks: &str, details: &str) -> String {
    format!("O10\n#500=800\n#503=120\nT3 M06\n{blocks}\nM30\nO2000\n{details}\nM99\n")
}

fn run_job(blocks: &str, details: &str) -> Ran {
    run(haas(), library(&job(blocks, details)), Memory::default())
}

impl Ran {
    #[track_caller]
    fn clean(self) -> Ran {
        assert!(
            self.alarm.is_none() && self.notices.is_empty(),
            "{:?} {:?}",
            self.alarm,
            self.notices
        );
        self
    }

    #[track_caller]
    fn alarm(&self) -> &Alarm {
        self.alarm.as_ref().expect("an alarm")
    }

    fn feeds(&self) -> impl Iterator<Item = &Move> {
        self.moves.iter().filter(|step| step.rate != Rate::Rapid)
    }

    /// Points all along the cuts. A turn of A counts as Y on a bar of radius 1.
    fn ink(&self) -> Vec<DVec3> {
        let along = |step: &Move| {
            let [from, to] = [step.from, step.to]
                .map(|at| at - step.offset)
                .map(|at| at.xyz_mm() / 25.4 + DVec3::Y * at[Axis::A].to_radians());
            let (path, offset) = (step.path, step.offset.xyz_mm().truncate());
            (0..=90).map(|i| f64::from(i) / 90.0).map(move |share| match path {
                Path::Arc(circle) => {
                    let center = (DVec2::from(circle.center_mm) - offset) / 25.4;
                    (center
                        + DVec2::from_angle(circle.sweep_rad * share)
                            .rotate(from.truncate() - center))
                    .extend(to.z)
                }
                _ => from.lerp(to, share),
            })
        };
        self.feeds().flat_map(along).collect()
    }

    /// Left, bottom, right and top of the cuts.
    fn bounds(&self) -> [f64; 4] {
        let (low, high) = self
            .ink()
            .into_iter()
            .fold((DVec3::MAX, DVec3::MIN), |(low, high), at| (low.min(at), high.max(at)));
        [low.x, low.y, high.x, high.y]
    }

    #[track_caller]
    fn assert_bounds(&self, want: [f64; 4]) {
        let got = self.bounds();
        assert!(
            got.iter().zip(want).all(|(got, want)| (got - want).abs() < 3e-4),
            "{got:?} is not {want:?}"
        );
    }

    fn cuts_at(&self, x: f64, y: f64) -> bool {
        self.ink().iter().any(|at| at.truncate().distance(DVec2::new(x, y)) < 0.006)
    }

    /// The queue as text.
    fn queued(&self) -> String {
        let characters: Vec<_> =
            " ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-#+()[]<>=/,'\"%°@Ø$!?!:±;&*\\_"
                .chars()
                .collect();
        let count = self.memory.variable(501).unwrap() as u32;
        (800..800 + count)
            .map(|slot| characters[self.memory.variable(slot).unwrap() as usize])
            .collect()
    }
}
