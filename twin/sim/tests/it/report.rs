use std::f64::consts::PI;
use std::ops::ControlFlow;

use twin_interp::Axis;
use twin_sim::{Error, Kind, Request, Verdict};

use crate::shop::*;

#[test]
fn a_slot_and_a_ring_remove_their_own_volumes() {
    assert_near(run(1, "Z-4.\nG01 X58. F800.").removed_mm3, 100.0 * 10.0 * 4.0, 10.0);
    assert_near(
        run(1, "X20.\nZ0.\nG01 Z-3. F800.\nG02 I-20.").removed_mm3,
        2.0 * PI * 20.0 * 10.0 * 3.0,
        10.0,
    );
}

#[test]
fn an_arc_across_the_tools_axis_is_cut_too() {
    // A flat of radius 5 dips along a circle of radius 20 to 2 deep: a segment of that circle, drawn apart by the flat.
    let report = run(1, "X-20.\nZ18.\nG18 G02 X20. I20. F800.");
    let section = |across: f64| {
        400.0 * 0.9_f64.acos() - 18.0 * 76.0_f64.sqrt()
            + 2.0 * 2.0 * (25.0 - across * across).sqrt()
    };
    let exact: f64 =
        (0..1000).map(|step| section((f64::from(step) + 0.5) / 100.0 - 5.0) / 100.0).sum();
    assert_near(report.removed_mm3, exact, exact * 0.01);
}

#[test]
fn the_shortest_stick_out_is_set_by_the_stock_or_by_a_fixture() {
    assert_near(run(1, "Z-7.\nG01 X0. F800.").tools[0].min_stickout_mm, 7.0, 0.03);
    // At X50 the holder is over the stop, whose top is 22 above the tip.
    assert_near(run(1, "Z-7.\nG01 X50. F800.").tools[0].min_stickout_mm, 22.0, 0.05);
}

#[test]
fn the_closest_approach_is_found_in_the_middle_of_a_move() {
    let report = run(1, "X62. Y-60.\nZ5.\nY60.");
    let closest = report.tools[0].closest.as_ref().unwrap();
    assert_near(closest.distance_mm, 3.0, 0.02);
    assert_eq!((closest.between[1].as_str(), closest.line), ("stop", 6));
    assert!(report.findings.is_empty());
    assert_eq!(run(1, "X64.5 Y-60.\nZ5.\nY60.").findings[0].kind, Kind::NearMiss);
}

#[test]
fn time_is_split_between_feeds_and_the_rest() {
    let report = run(1, "G01 X30. F600.\nG04 P2.");
    assert_near(report.tools[0].cut_seconds, 10.0, 0.05);
    let total: f64 = report
        .operations
        .iter()
        .map(|at| at.feed_seconds + at.rapid_seconds + at.other_seconds)
        .sum();
    assert_near(total, report.cycle_seconds, 1e-9);
    assert_near(report.samples[report.samples.len() / 2].mm_per_min, 600.0, 1.0);
}

#[test]
fn extents_take_in_the_bulge_of_an_arc() {
    let report = run(1, "G02 X-30. R20. F900.\nG02 X-70. R20.");
    let y = report.extents.iter().find(|extent| extent.axis == Axis::Y).unwrap();
    assert_near(y.used[0], -203.2 - 20.0, 1e-6);
}

#[test]
fn results_are_the_same_on_one_thread_and_on_four() {
    let job = twin_sim::load(Request::demo()).unwrap();
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| outcome(&job, &options()).report)
    };
    let report = on(1);
    assert_eq!(report, on(4));
    assert_eq!((report.verdict(), report.findings.len()), (Verdict::Pass, 0));
}

#[test]
fn a_grid_past_the_limit_is_refused_with_the_option_that_raises_it() {
    let mut options = options();
    (options.resolution_mm, options.grid_mib) = (Some(0.001), 64);
    let error = twin_sim::check(&job(&start(1)), &options, &mut |_| ControlFlow::Continue(()))
        .err()
        .unwrap();
    assert!(
        matches!(error, Error::Shape { .. }) && error.hint().contains("--limit grid-mib"),
        "{error}"
    );
}

#[test]
fn a_holder_that_comes_down_close_to_the_stock_is_a_near_miss() {
    let report = run(2, "X0.\nZ1.\nG01 Z-10.5 F100.\nZ-11.6\nG00 Z50.");
    let [near] = &report.findings[..] else { panic!("{:#?}", report.findings) };
    assert_eq!(
        (near.kind, near.line.number, near.between.join(" ")),
        (Kind::NearMiss, 7, "holder block".into())
    );
    assert!(near.message.contains("0.400 mm"), "{}", near.message);
}

#[test]
fn a_cut_longer_than_the_travel_fails_wherever_the_part_is_guessed_to_be() {
    let verdict = |length_in: u32| {
        let program = format!(
            "G20 T1 M06\nG54 G90 G00 X0. Y0. S900 M03\nG43 H1 Z0.1\nG01 Z-0.1 F9.\nX{length_in}.\nM30\n"
        );
        let mut request = Request::text(&program, None);
        request.machine = Some("haas-vf-2".into());
        let mut options = options();
        options.resolution_mm = Some(2.0);
        outcome(&twin_sim::load(request).unwrap(), &options).report.verdict()
    };
    assert_eq!([verdict(29), verdict(31)], [Verdict::Pass, Verdict::Fail]);
}
