//! An operator who knows only what the pendant and the instruments show.

use twin_interp::{Axis, ToolNumber};
use twin_sim::training::{Attempt, EdgeFinder, Feel, Feeler, Lesson, State};
use twin_sim::{Cell, Command, Finding, Mode};

pub const INCH: f64 = 25.4;

pub struct Student(pub Attempt);

impl Student {
    pub fn at(lesson: &str, seed: u64) -> Student {
        Student(Attempt::new(Lesson::load(lesson).unwrap(), seed).unwrap())
    }

    /// Presses keys, and waits for the machine after each.
    pub fn press(&mut self, keys: impl IntoIterator<Item = Command>) -> &mut Student {
        for key in keys {
            self.0.command(key);
            while self.0.status().is_moving() {
                self.0.advance(0.05);
            }
        }
        self
    }

    pub fn mdi(&mut self, blocks: &str) -> &mut Student {
        self.press([Command::Mode(Mode::Mdi), Command::Mdi(blocks.to_owned()), Command::CycleStart])
    }

    pub fn run(&mut self) -> &mut Student {
        self.press([Command::Mode(Mode::Memory), Command::CycleStart])
    }

    pub fn jog(&mut self, axis: Axis, inches: f64) -> &mut Student {
        self.press([Command::Mode(Mode::Jog), Command::Jog { axis, by: inches * INCH }])
    }

    pub fn jog_to(&mut self, axis: Axis, machine_inches: f64) -> &mut Student {
        let now = self.0.snapshot().scenery.machine[axis] / INCH;
        self.jog(axis, machine_inches - now)
    }

    pub fn add(&mut self, cell: Cell, inches: f64) -> &mut Student {
        self.press([Command::Enter { cell, value: inches * INCH, add: true }])
    }

    pub fn program(&mut self) -> String {
        let library = &self.0.snapshot().panel.library;
        library.source(library.main().file).text().to_owned()
    }

    pub fn write(&mut self, program: String) -> &mut Student {
        self.press([Command::Edit(program)])
    }

    pub fn answer(&self) -> String {
        self.0.lesson().answer.clone().unwrap()
    }

    pub fn feel(&mut self, feeler: Feeler) -> Option<Feel> {
        let scenery = self.0.snapshot().scenery;
        self.0.feel(&scenery, feeler)
    }

    /// Comes down past the gauge block, then creeps back up until it just slides under.
    pub fn find_gauge_block(&mut self) -> &mut Student {
        for (step, until) in [
            (-1.0, Feel::Pinched),
            (0.1, Feel::Loose),
            (-0.01, Feel::Pinched),
            (0.001, Feel::Drags),
        ] {
            for clicks in 0.. {
                assert!(clicks < 30, "the gauge block never {until:?}");
                if self.feel(Feeler::GaugeBlock) == Some(until) {
                    break;
                }
                self.jog(Axis::Z, step);
            }
        }
        self
    }

    pub fn touch_off(&mut self, tool: u32) -> &mut Student {
        self.find_gauge_block()
            .press([Command::ToolOffsetMeasure(ToolNumber(tool))])
            .add(Cell::Length(tool), -2.0)
    }

    /// Creeps along an axis until the edge finder kicks, in ever finer clicks.
    pub fn find_edge(&mut self, axis: Axis, sign: f64) -> &mut Student {
        for step in [0.03, 0.001] {
            for clicks in 0.. {
                assert!(clicks < 60, "the edge finder never kicks");
                let scenery = self.0.snapshot().scenery;
                if self.0.edge_finder(&scenery) == Some(EdgeFinder::Kicked) {
                    break;
                }
                self.jog(axis, sign * step);
            }
            if step > 0.001 {
                self.jog(axis, -sign * step);
            }
        }
        self
    }

    pub fn calipers(&mut self, feature: usize) -> f64 {
        let scenery = self.0.snapshot().scenery;
        self.0.calipers_mm(&scenery, &self.0.lesson().features[feature]).unwrap() / INCH
    }

    #[track_caller]
    pub fn has_passed(&mut self) {
        let marks = self.0.marks("");
        assert!(marks.passed, "{marks:?} {:?}", self.0.snapshot().panel.message);
    }

    #[track_caller]
    pub fn is_stuck_at(&mut self, step: usize, lacking: &str) {
        let marks = self.0.marks("");
        assert!(
            matches!(self.0.standing().state, State::Working)
                && marks.steps_done == step
                && marks.remark.contains(lacking),
            "{marks:?}"
        );
    }

    #[track_caller]
    pub fn crash(&mut self) -> Finding {
        match self.0.standing().state.clone() {
            State::Crashed { finding, .. } => *finding,
            _ => panic!("no crash: {:?}", self.0.marks("")),
        }
    }

    #[track_caller]
    pub fn has_scrapped_the_part(&mut self) {
        let marks = self.0.marks("");
        assert!(matches!(self.0.standing().state, State::Scrapped(_)), "{marks:?}");
    }
}
