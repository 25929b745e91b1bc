//! A mill on three threads, against the real clock.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Select, Sender, unbounded};
use twin_scenes::Job;

use super::command::Command;
use super::control::{Control, Flow};
use super::follower::Follower;
use super::mill::Mill;
use super::panel::Snapshot;
use super::servo::{Servo, TICK_SECONDS};
use super::wires::{ControlEnds, FollowerEnds};

/// How often a moving machine is shown, and how often one at rest looks whether it should end.
const PICTURE: Duration = Duration::from_millis(15);
const DOZE: Duration = Duration::from_millis(50);

/// Lateness is counted in steps of this many microseconds.
const STEP_MICROS: u64 = 10;
const STEPS: usize = 2000;

/// A [`Mill`] that runs by itself. Its threads end when it is dropped.
pub struct Live {
    job: Arc<Job>,
    commands: Sender<Command>,
    shared: Arc<Shared>,
    threads: Vec<(&'static str, Option<JoinHandle<()>>)>,
}

struct Shared {
    snapshot: Mutex<Snapshot>,
    failure: Mutex<Option<String>>,
    ending: AtomicBool,
    lateness: Vec<AtomicU64>,
    worst_micros: AtomicU64,
    sent: AtomicU64,
    received: AtomicU64,
}

/// How well the 1 kHz tick has kept time while the machine moved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TickStats {
    /// How many setpoints it has sent.
    pub setpoints_sent: u64,
    /// How many of them the world has taken.
    pub setpoints_received: u64,
    /// Half of its ticks were less late than this.
    pub median_late: Duration,
    /// All but one in a thousand were less late than this.
    pub rare_late: Duration,
    /// The latest.
    pub worst_late: Duration,
}

impl Live {
    /// Starts the control, tick and world threads.
    pub fn start(mut mill: Mill) -> Live {
        let shared = Arc::new(Shared {
            snapshot: Mutex::new(mill.snapshot()),
            failure: Mutex::new(None),
            ending: AtomicBool::new(false),
            lateness: (0..STEPS).map(|_| AtomicU64::new(0)).collect(),
            worst_micros: AtomicU64::new(0),
            sent: AtomicU64::new(0),
            received: AtomicU64::new(0),
        });
        let (job, (commands, from_operator)) = (mill.job().clone(), unbounded());
        let Mill { control, follower, wires: (control_ends, servo, follower_ends), .. } = mill;
        let threads = vec![
            spawn("control", &shared, move |shared| {
                run_control(control, control_ends, &from_operator, shared)
            }),
            spawn("tick", &shared, move |shared| run_servo(servo, shared)),
            spawn("world", &shared, move |shared| run_follower(follower, follower_ends, shared)),
        ];
        Live { job, commands, shared, threads }
    }

    /// The job on the machine.
    pub fn job(&self) -> &Arc<Job> {
        &self.job
    }

    /// Presses a key. [`Panel::commands`](crate::Panel::commands) shows when it has been taken.
    pub fn command(&self, command: Command) {
        // A control that has died shows in `failure`.
        let _ = self.commands.send(command);
    }

    /// The latest picture. It shows only what the world has checked.
    pub fn snapshot(&self) -> Snapshot {
        lock(&self.shared.snapshot).clone()
    }

    /// Why the machine has stopped for good, if it has.
    pub fn failure(&self) -> Option<String> {
        let dead = self
            .threads
            .iter()
            .find(|(_, thread)| thread.as_ref().is_none_or(JoinHandle::is_finished));
        let died = dead.map(|(name, _)| {
            format!("the {name} thread has died, so nothing after this point is proved")
        });
        died.or_else(|| lock(&self.shared.failure).clone())
    }

    /// The tick's record so far.
    pub fn tick_stats(&self) -> TickStats {
        let counts: Vec<u64> =
            self.shared.lateness.iter().map(|count| count.load(Relaxed)).collect();
        let late = |share: f64| {
            let (wanted, mut seen) = (share * counts.iter().sum::<u64>() as f64, 0);
            let step = counts.iter().position(|count| {
                seen += count;
                seen as f64 >= wanted
            });
            Duration::from_micros((step.unwrap_or(STEPS) as u64 + 1) * STEP_MICROS)
        };
        TickStats {
            setpoints_sent: self.shared.sent.load(Relaxed),
            setpoints_received: self.shared.received.load(Relaxed),
            median_late: late(0.5),
            rare_late: late(0.999),
            worst_late: Duration::from_micros(self.shared.worst_micros.load(Relaxed)),
        }
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        self.shared.ending.store(true, Relaxed);
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn spawn(
    name: &'static str,
    shared: &Arc<Shared>,
    work: impl FnOnce(&Shared) + Send + 'static,
) -> (&'static str, Option<JoinHandle<()>>) {
    let shared = shared.clone();
    (name, thread::Builder::new().name(format!("twin-{name}")).spawn(move || work(&shared)).ok())
}

fn run_control(
    mut control: Control,
    mut ends: ControlEnds,
    commands: &Receiver<Command>,
    shared: &Shared,
) {
    let mut shown = (Instant::now(), control.panel.status.clone(), control.panel.commands);
    while !shared.ending.load(Relaxed) {
        for command in commands.try_iter() {
            control.command(command, &ends);
        }
        let busy = control.pump(&mut ends);
        let is_news = control.panel.status != shown.1
            || control.panel.commands != shown.2
            || control.flow == Flow::Still;
        if (control.changed || busy) && (is_news || shown.0.elapsed() > PICTURE) {
            let panel = Arc::new(control.show());
            shown = (Instant::now(), panel.status.clone(), panel.commands);
            lock(&shared.snapshot).panel = panel;
            *lock(&shared.failure) =
                control.failure.as_ref().map(|error| format!("{error}: {}", error.hint()));
        }
        if !busy {
            let mut select = Select::new();
            select.recv(commands);
            select.recv(&ends.progress);
            let ready =
                select.ready_timeout(if control.flow == Flow::Still { DOZE } else { PICTURE / 4 });
            if ready.is_ok() && commands.is_empty() && ends.progress.is_empty() {
                // Ready and empty means that the other end has gone.
                thread::sleep(PICTURE / 4);
            }
        }
    }
}

fn run_servo(mut servo: Servo, shared: &Shared) {
    let period = Duration::from_secs_f64(TICK_SECONDS);
    let mut due = Instant::now();
    while !shared.ending.load(Relaxed) {
        due += period;
        thread::sleep(due.saturating_duration_since(Instant::now()));
        let late = due.elapsed();
        if servo.tick() {
            let micros = late.as_micros() as u64;
            shared.lateness[((micros / STEP_MICROS) as usize).min(STEPS - 1)].fetch_add(1, Relaxed);
            shared.worst_micros.fetch_max(micros, Relaxed);
            shared.sent.fetch_add(1, Relaxed);
        }
        // A short delay is made up. After a long one, such as a suspend, the machine's time has simply stood still.
        if late > DOZE {
            due = Instant::now();
        }
    }
}

fn run_follower(mut follower: Follower, mut ends: FollowerEnds, shared: &Shared) {
    let mut due = Instant::now();
    while !shared.ending.load(Relaxed) {
        let progress = follower.pump(&mut ends);
        shared.received.store(follower.setpoints, Relaxed);
        // The picture goes out before word of a stop, so that a panel at rest is never ahead of it.
        let at_rest = follower.is_drained();
        if follower.changed && (at_rest || Instant::now() >= due) {
            let scenery = Arc::new(follower.scenery());
            let _old = std::mem::replace(&mut lock(&shared.snapshot).scenery, scenery);
            due = Instant::now() + PICTURE;
        }
        match progress {
            Some(progress) => drop(ends.progress.send(progress)),
            None if !ends.setpoints.is_empty() => {}
            None => {
                let patience = if at_rest { PICTURE } else { Duration::from_millis(1) };
                match ends.control.recv_timeout(patience) {
                    Ok(message) => follower.hear(message),
                    Err(error) if error.is_disconnected() => thread::sleep(patience),
                    Err(_) => {}
                }
            }
        }
    }
}
