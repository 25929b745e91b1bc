use std::f64::consts::{PI, TAU};

use proptest::prelude::*;
use twin_interp::{Axis, Control, Path, Rate, Units};
use twin_kinematics::Refusal;

use crate::run::Run;

#[test]
fn a_move_may_end_on_the_limit_and_no_further() {
    let mut run = Run::new("haas-vf-2");
    run.rapid([-762.0, -406.4, 101.6]).unwrap();
    let refusal = run.rapid([-762.0, -431.8, 0.0]).unwrap_err();
    assert_eq!(
        [Control::Haas, Control::Fanuc11m].map(|control| refusal.code(control)),
        ["317", "OT002"]
    );
    assert!(refusal.message(Units::Inch).contains("Y-17.0000, 1.0000 in past"));
    assert_eq!(run.segments().last().unwrap().to[Axis::Z], 101.6, "the refused move left no trace");
}

#[test]
fn an_arc_is_refused_only_when_its_own_side_of_the_circle_is_outside() {
    let mut run = Run::new("haas-vf-2");
    run.rapid([-200.0, -25.0, 0.0]).unwrap();
    let Err(Refusal::Overtravel { axis: Axis::Y, at, .. }) = run.arc([-150.0, -25.0], -PI, 10.0)
    else {
        panic!("not refused")
    };
    assert!((at[Axis::X] + 150.0).abs() < 1e-9 && (at[Axis::Y] - 25.0).abs() < 1e-9);
    assert_eq!(run.arc([-150.0, -25.0], PI, 10.0), Ok(()));
}

#[test]
fn a_trunnion_tilts_only_so_far_and_its_platter_turns_for_ever() {
    let mut run = Run::new("haas-vf-2tr");
    assert_eq!(run.go(run.at().with(Axis::B, 7200.0), Path::DogLeg, Rate::Rapid), Ok(()));
    assert!(matches!(
        run.go(run.at().with(Axis::A, -121.0), Path::DogLeg, Rate::Rapid),
        Err(Refusal::Overtravel { axis: Axis::A, .. })
    ));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn arcs_are_refused_just_when_dense_sampling_leaves_the_travel(
        start in prop::array::uniform2(-60.0..0.0), center in prop::array::uniform2(-60.0..20.0), sweep in -1.5 * TAU..1.5 * TAU,
    ) {
        let mut run = Run::new("haas-vf-2");
        run.rapid([start[0], start[1], 0.0]).unwrap();
        let (center_mm, spoke) = (glam::DVec2::from(center), glam::DVec2::from(start) - glam::DVec2::from(center));
        let points = (0..=2000).map(|step| center_mm + glam::DVec2::from_angle(sweep * f64::from(step) / 2000.0).rotate(spoke));
        let furthest = points.fold(f64::MIN, |furthest, point| point.max_element().max(furthest));
        prop_assume!(furthest.abs() > 0.01);
        prop_assert_eq!(run.arc(center, sweep, 10.0).is_err(), furthest > 0.0);
    }
}
