//! Keeps enough of the recent past to show the seconds before a crash again.

use std::sync::Arc;

use crate::{Command, Mill, Scenery};

pub(super) const TICK_SECONDS: f64 = 0.001;
pub(super) const FRAME_TICKS: u64 = 20;
/// A replay shows between one and two such stretches of motion.
const STRETCH_TICKS: u64 = 1000;

/// The machine at some moment, and the commands since: each with the ticks of motion before it,
/// or none if it was given at rest.
#[derive(Clone)]
struct Stretch {
    start: Mill,
    commands: Vec<(Option<u64>, Command)>,
    ticks: u64,
}

#[derive(Clone)]
pub(super) struct Rewind {
    earlier: Option<Stretch>,
    current: Stretch,
}

impl Rewind {
    pub fn new(mill: &Mill) -> Rewind {
        Rewind {
            earlier: None,
            current: Stretch { start: mill.clone(), commands: Vec::new(), ticks: 0 },
        }
    }

    pub fn note(&mut self, command: &Command, is_moving: bool) {
        self.current.commands.push((is_moving.then_some(self.current.ticks), command.clone()));
    }

    pub fn tick(&mut self, mill: &Mill) {
        self.current.ticks += 1;
        if self.current.ticks >= STRETCH_TICKS && mill.status().is_moving() {
            self.earlier = Some(std::mem::replace(&mut self.current, Rewind::new(mill).current));
        }
    }

    /// Pictures of what led up to `crash`, and last that itself.
    pub fn replay(&self, crash: Arc<Scenery>) -> Arc<[Arc<Scenery>]> {
        let mut frames = Vec::new();
        for stretch in self.earlier.iter().chain([&self.current]) {
            let (mut mill, mut ticks) = (stretch.start.clone(), 0);
            let presses = stretch.commands.iter().map(|(tick, command)| (*tick, Some(command)));
            for (tick, command) in presses.chain([(None, None)]) {
                while mill.status().is_moving() && ticks < tick.unwrap_or(stretch.ticks) {
                    if ticks % FRAME_TICKS == 0 {
                        frames.push(mill.snapshot().scenery);
                    }
                    mill.advance(TICK_SECONDS);
                    ticks += 1;
                }
                command.into_iter().for_each(|command| mill.command(command.clone()));
            }
        }
        frames.into_iter().chain([crash]).collect()
    }
}
