//! Takes the benchmark's measurements.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use twin_interp::{Interpreter, Step};
use twin_sim::{Live, Mill, Options, Request, Status, TickStats};
use wait4::Wait4;

use crate::failure::Failure;

/// The grid of every job.
const PITCH_MM: f64 = 0.2;

/// What one piece of work cost.
#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// Of a process of its own: its time on all cores, and its peak memory.
    pub cpu_seconds: Option<f64>,
    pub peak_mib: Option<f64>,
}

/// The quickest of several runs, since other work on the machine can only slow one.
pub fn best_of(runs: u32, mut run: impl FnMut() -> Result<Cost, Failure>) -> Result<Cost, Failure> {
    (1..runs).try_fold(run()?, |best, _| {
        run().map(|next| if next.seconds < best.seconds { next } else { best })
    })
}

/// From the start of a process to its exit.
fn process(command: &mut Command) -> Result<Cost, Failure> {
    let start = Instant::now();
    let child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    let ended = child.and_then(Wait4::wait4);
    let failure = |why: String| {
        Failure::new(format!("{command:?} {why}"), "keep the jobs with --keep, and run it by hand")
    };
    let ended = ended.map_err(|error| failure(format!("did not run: {error}")))?;
    if !ended.status.success() {
        return Err(failure(format!("ended with {}", ended.status)));
    }
    Ok(Cost {
        seconds: start.elapsed().as_secs_f64(),
        cpu_seconds: Some((ended.rusage.utime + ended.rusage.stime).as_secs_f64()),
        peak_mib: Some(ended.rusage.maxrss as f64 / f64::from(1 << 20)),
    })
}

/// LinuxCNC's interpreter reading a program, if it is installed.
pub fn yardstick(program: &Path, runs: u32) -> Result<Option<Cost>, Failure> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let Some(rs274) = std::env::split_paths(&folders)
        .map(|folder| folder.join("rs274"))
        .find(|path| path.is_file())
    else {
        return Ok(None);
    };
    // It leaves a parameter file where it runs.
    let folder = program.parent().unwrap_or(program);
    best_of(runs, || process(Command::new(&rs274).arg("-g").arg(program).current_dir(folder)))
        .map(Some)
}

/// A whole `twin check`, which must pass.
pub fn check(program: &Path, stl: Option<&Path>) -> Result<Cost, Failure> {
    let twin = std::env::current_exe().map_err(|error| {
        Failure::new(format!("cannot find twin itself: {error}"), "run it by its full path")
    })?;
    let mut command = Command::new(twin);
    command.arg("check").arg(program).arg(format!("--resolution={PITCH_MM}mm"));
    if let Some(stl) = stl {
        command.arg("--stl").arg(stl);
    }
    process(&mut command)
}

/// Reading the files, and turning every block into actions.
pub fn interpret(program: &Path) -> Result<Cost, Failure> {
    let start = Instant::now();
    let job = twin_sim::load(Request::file(program))?;
    let mut interpreter =
        Interpreter::new(job.config.clone(), job.library.clone(), job.memory.clone());
    loop {
        match std::hint::black_box(interpreter.step()) {
            Step::Action(_) | Step::Busy => {}
            Step::End => {
                return Ok(Cost {
                    seconds: start.elapsed().as_secs_f64(),
                    cpu_seconds: None,
                    peak_mib: None,
                });
            }
            _ => return Err(stopped(program)),
        }
    }
}

/// The tick's record over the first `moving` of a program's motion, at the machine's own pace.
pub fn tick(program: &Path, moving: Duration) -> Result<TickStats, Failure> {
    let mut options = Options::default();
    options.resolution_mm = Some(PITCH_MM);
    let live = Live::start(Mill::new(Arc::new(twin_sim::load(Request::file(program))?), &options)?);
    let deadline = Instant::now() + moving * 3 + Duration::from_secs(30);
    let wait_for = |done: &dyn Fn() -> bool| {
        while !done() && Instant::now() < deadline && live.failure().is_none() {
            std::thread::sleep(Duration::from_millis(50));
        }
        done()
    };
    live.command(twin_sim::Command::CycleStart);
    if !wait_for(&|| u128::from(live.tick_stats().setpoints_sent) >= moving.as_millis()) {
        return Err(stopped(program));
    }
    // At rest, the world has had every setpoint that was not lost.
    live.command(twin_sim::Command::FeedHold);
    wait_for(&|| live.snapshot().panel.status != Status::Running);
    std::thread::sleep(Duration::from_millis(500));
    Ok(live.tick_stats())
}

fn stopped(program: &Path) -> Failure {
    Failure::new(
        format!("{} stopped early", program.display()),
        "keep the jobs with --keep, and check it by hand",
    )
}
