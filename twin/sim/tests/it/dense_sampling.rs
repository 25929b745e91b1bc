//! The collision search against dense sampling of a distance worked out in closed form.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use twin_interp::{Axis, Position};
use twin_machines::Mount;
use twin_sim::{Job, Kind};

use crate::shop::*;

const RADIUS_MM: f64 = 4.0;
const LENGTH_MM: f64 = 210.0;
const SAMPLES: u32 = 3000;

/// A ball-nosed rod long enough that its holder stays clear, and one slanted plate.
fn plate_job(size: [f64; 3], turn: [f64; 3], on_rotary: bool, block: &str, from: Position) -> Job {
    let (rotary, at) = match on_rotary {
        true => (r#"rotary: (model: "hrt-160", at: (250, 0, 0)),"#, "at: (20, 0, 250), on: Rotary"),
        false => ("", "at: (0, 0, 127)"),
    };
    let scene = format!(
        r#"Scene(version: 1, machine: "haas-vf-2", units: Mm, stock: [], in_spindle: 1, tool_lengths: Gauge, {rotary}
        fixtures: [(name: "plate", shape: Box(size: ({}, {}, {})), turn: ({}, {}, {}), {at})],
        tools: {{1: (cutter: Ball(diameter: 8), flute_length: 150, stickout: 150, holder: Steps([(diameter: 30, length: 60)]))}},
        work_offsets: {{"G54": Machine(x: 0, y: 0, z: 0)}})"#,
        size[0], size[1], size[2], turn[0], turn[1], turn[2]
    );
    let mut job = job_in(&scene, &format!("G91 S1000 M03\n{block} F3000."));
    job.start_position = from;
    job
}

/// From the rod's surface to the plate: the distance from a point to a box is convex along the rod's axis.
fn gap_mm(job: &Job, at: &Position) -> f64 {
    let fixture = &job.fixtures[0];
    let mount = job
        .machine
        .mount(fixture.mount)
        .unwrap_or_else(|| job.machine.mount(Mount::Table).unwrap());
    let plate: DAffine3 =
        job.machine.world_from_link(at, mount) * fixture.pieces[0].body_from_solid;
    let plate_from_spindle =
        plate.inverse() * job.machine.world_from_link(at, job.machine.spindle_link());
    let (min, max) = fixture.pieces[0].solid.bounds_mm();
    let gap = |height: f64| {
        let point = plate_from_spindle.transform_point3(DVec3::Z * (height - LENGTH_MM));
        point.distance(point.clamp(min, max))
    };
    let (mut low, mut high) = (RADIUS_MM, 140.0);
    for _ in 0..30 {
        let third = (high - low) / 3.0;
        if gap(low + third) <= gap(high - third) { high -= third } else { low += third }
    }
    gap(low) - RADIUS_MM
}

/// The search must stop no later than the first sample that is plainly inside, and only at a touch.
fn compare(job: &Job, path: impl Fn(f64) -> Position) -> Result<(), TestCaseError> {
    let places: Vec<Position> =
        (0..=SAMPLES).map(|sample| path(f64::from(sample) / f64::from(SAMPLES))).collect();
    prop_assume!(gap_mm(job, &places[0]) > 0.1);
    let first_inside = places.iter().position(|at| gap_mm(job, at) < -0.02);
    let report = outcome(job, &options()).report;
    let Some(crash) = serious(&report).first().copied() else {
        prop_assert_eq!(first_inside, None);
        return Ok(());
    };
    prop_assert_eq!(
        (crash.kind, crash.between.join(" ")),
        (Kind::Collision, "cutter plate".to_owned())
    );
    prop_assert!(
        gap_mm(job, &crash.machine).abs() < 0.02,
        "{} at the crash",
        gap_mm(job, &crash.machine)
    );
    let apart = |at: &Position| {
        Axis::ALL.iter().map(|&axis| (at[axis] - crash.machine[axis]).powi(2)).sum::<f64>()
    };
    let found =
        (0..places.len()).min_by(|&a, &b| apart(&places[a]).total_cmp(&apart(&places[b]))).unwrap();
    prop_assert!(
        first_inside.is_none_or(|inside| found <= inside),
        "found at {found}, inside at {first_inside:?}"
    );
    Ok(())
}

/// The machine position that has the tip this far from the plate's place.
fn near_plate([x, y, z]: [f64; 3]) -> Position {
    Position::ZERO.with_xyz_mm(DVec3::new(x - 381.0, y - 203.2, z + 127.0 + LENGTH_MM - 508.0))
}

fn tenths(range: std::ops::Range<i32>) -> impl Strategy<Value = f64> + Clone {
    range.prop_map(|tenths| f64::from(tenths) / 10.0)
}

fn plate() -> impl Strategy<Value = ([f64; 3], [f64; 3])> {
    (
        [tenths(1..20), tenths(50..500), tenths(50..400)],
        [tenths(-900..900), tenths(-900..900), tenths(0..1800)],
    )
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn lines((size, turn) in plate(), from in [tenths(-400..400), tenths(-400..400), tenths(-200..300)], past in [tenths(-150..150), tenths(-150..150), tenths(-100..100)]) {
        let by = DVec3::new(past[0] - 2.0 * from[0], past[1] - 2.0 * from[1], past[2]);
        let start = near_plate(from);
        let job = plate_job(size, turn, false, &format!("G01 X{:.3} Y{:.3} Z{:.3}", by.x, by.y, by.z), start);
        compare(&job, |share| start.with_xyz_mm(start.xyz_mm() + by * share))?;
    }

    #[test]
    fn helices((size, turn) in plate(), center in [tenths(-300..300), tenths(-300..300), tenths(0..400)], radius in tenths(50..400), fall in tenths(10..400)) {
        let middle = near_plate(center);
        let at = |share: f64| middle.with_xyz_mm(middle.xyz_mm() + DVec3::new(radius * (TAU * share).cos(), radius * (TAU * share).sin(), -fall * share));
        compare(&plate_job(size, turn, false, &format!("G03 I-{radius:.3} Z-{fall:.3}"), at(0.0)), at)?;
    }

    #[test]
    fn turns_with_slides((size, turn) in plate(), from in [tenths(-300..300), tenths(-300..300), tenths(100..600)], by in [tenths(-300..300), tenths(-300..300), tenths(-4000..4000)]) {
        let start = near_plate(from);
        let step = Position::ZERO.with(Axis::X, by[0]).with(Axis::Y, by[1]).with(Axis::A, by[2]);
        let job = plate_job(size, turn, true, &format!("G01 X{:.3} Y{:.3} A{:.3}", by[0], by[1], by[2]), start);
        compare(&job, |share| start + step * share)?;
    }
}
