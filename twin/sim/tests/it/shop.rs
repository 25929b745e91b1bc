//! The set-up that most tests share, in millimetres.
//!
//! G54 is the middle of the top of the block, which spans X -50..50, Y -30..30, Z -25..0. The stop
//! stands beside it at X 70..90, Y -10..10, up to Z 15. Every holder is 50 across.

use std::ops::ControlFlow;

use twin_interp::Axis;
use twin_sim::{Finding, Job, Kind, Options, Outcome, Report, Request, Severity};

pub const SCENE: &str = r#"Scene(
    version: 1, machine: "haas-vf-2", units: Mm,
    fixtures: [
        (name: "base", shape: Box(size: (200, 100, 100)), at: (0, 0, 0)),
        (name: "stop", shape: Box(size: (20, 20, 40)), at: (80, 0, 100)),
    ],
    stock: [(name: "block", shape: Box(size: (100, 60, 25)), at: (0, 0, 100))],
    tools: {
        1: (cutter: Flat(diameter: 10), flute_length: 22, stickout: 40, holder: Steps([(diameter: 50, length: 90)])),
        2: (cutter: Flat(diameter: 6), flute_length: 8, stickout: 12, holder: Steps([(diameter: 50, length: 90)])),
        3: (cutter: Drill(diameter: 6.8), flute_length: 12, stickout: 40, holder: Steps([(diameter: 50, length: 90)])),
        4: (cutter: Tap(diameter: 8, pitch: 1.25), flute_length: 20, stickout: 40, holder: Steps([(diameter: 50, length: 90)])),
        5: (cutter: Probe(diameter: 6), flute_length: 6, shank_diameter: 4, stickout: 50, holder: Steps([(diameter: 50, length: 90)])),
        6: (cutter: Bore(diameter: 12), flute_length: 3, stickout: 40, holder: Steps([(diameter: 50, length: 90)])),
    },
    in_spindle: 1,
    work_offsets: {"G54": Stock(x: Mid, y: Mid, z: Max)},
    tool_lengths: Gauge,
)"#;

/// Three lines that leave a tool turning, 50 above the block and 70 to the left of its middle.
pub fn start(tool: u32) -> String {
    format!("T{tool} M06\nG90 G54 G00 X-70. Y0. S2000 M03\nG43 H{tool} Z50.\n")
}

pub fn job_in(scene: &str, program: &str) -> Job {
    twin_sim::load(Request::text(&format!("{program}\nM30\n"), Some(scene))).unwrap()
}

pub fn job(program: &str) -> Job {
    job_in(SCENE, program)
}

pub fn options() -> Options {
    let mut options = Options::default();
    options.resolution_mm = Some(0.4);
    options
}

pub fn outcome(job: &Job, options: &Options) -> Outcome {
    twin_sim::check(job, options, &mut |_| ControlFlow::Continue(())).unwrap()
}

/// Checks some blocks, the first of which is line 4.
pub fn run(tool: u32, blocks: &str) -> Report {
    outcome(&job(&(start(tool) + blocks)), &options()).report
}

pub fn serious(report: &Report) -> Vec<&Finding> {
    report.findings.iter().filter(|finding| finding.severity != Severity::Warning).collect()
}

#[track_caller]
pub fn assert_near(got: f64, wanted: f64, within: f64) {
    assert!((got - wanted).abs() <= within, "got {got}, wanted {wanted} within {within}");
}

#[track_caller]
pub fn assert_clean(report: &Report) {
    assert!(serious(report).is_empty() && report.finished, "{:#?}", report.findings);
}

/// The one crash of a run: its kind, its line, its two bodies and one work coordinate.
#[track_caller]
pub fn assert_crash(
    report: &Report,
    kind: Kind,
    line: u32,
    between: [&str; 2],
    (axis, at_mm): (Axis, f64),
) {
    let [crash] = serious(report)[..] else { panic!("{:#?}", report.findings) };
    assert_eq!(
        (crash.kind, crash.line.number, crash.between.join(" ")),
        (kind, line, between.join(" ")),
        "{crash:#?}"
    );
    assert_near(crash.work[axis], at_mm, 0.2);
}
