//! Rotary feeds, brakes, G107, G234 and G254.

use glam::DVec3;
use twin_interp::*;

use crate::bench::*;

/// A turns the work about +X, through Y0 Z-10. B sits on it and turns about +Z.
fn trunnion() -> Bench {
    let through_mm = DVec3::new(0.0, 0.0, -254.0);
    haas().with(|config| {
        config.axes.extend([Axis::A, Axis::B]);
        config.rotaries = [(Axis::A, DVec3::X), (Axis::B, DVec3::Z)]
            .map(|(axis, direction)| RotaryAxis { axis, direction, through_mm })
            .into();
    })
}

#[test]
fn a_rotarys_feed_is_the_surface_speed_at_setting_34() {
    assert_eq!(
        trunnion().set("34", "2.").run("G1 A360. F10.").feed_seconds(),
        shown(12.0 * std::f64::consts::PI)
    );
    assert_eq!(trunnion().run("G93 G1 X1. A360. F2.").feed_seconds(), 30.0);
}

#[test]
fn the_brake_lifts_for_a_move_unless_it_was_released() {
    assert_eq!(
        trunnion().run("A90. | A180. | X1.").story(),
        "release | G0 A90 | G0 A180 | clamp | G0 X1"
    );
    assert_eq!(
        trunnion().run("M11 | A90. | X1. | M10").story(),
        "release | G0 A90 | G0 X1 | clamp"
    );
}

#[test]
fn setting_108_unwinds_by_less_than_a_turn() {
    let way_home = |bench: Bench| {
        bench
            .run("A1070. | G91 G28 A0")
            .moves()
            .pop()
            .map(|step| (step.from[Axis::A], step.to[Axis::A]))
    };
    assert_eq!(way_home(trunnion()), Some((1070.0, 0.0)));
    assert_eq!(way_home(trunnion().set("108", "ON")), Some((-10.0, 0.0)));
}

#[test]
fn g107_turns_the_slides_travel_into_surface_travel() {
    let run = trunnion().run("Y1. | G107 Y0 A0 R1. | G1 Y2.570796 F60. | G107 | G0 Y2.");
    assert_eq!(
        (run.path().as_str(), run.feed_seconds()),
        ("G0 Y1 | G1 A90 | G0 Y2", shown(std::f64::consts::FRAC_PI_2))
    );
}

#[test]
fn g107_turns_the_other_way_on_a_rotary_that_faces_the_other_way() {
    let bench = trunnion().with(|config| config.rotaries[0].direction = DVec3::NEG_X);
    assert_eq!(bench.run("G107 Y0 A0 Q2. | Y3.141593").path(), "G0 A-180");
}

#[test]
fn g107_keeps_its_diameter_and_falls_back_on_setting_34() {
    assert_eq!(trunnion().run("G107 A0 Q4. | G107 Y0 A0 | Y3.141593").path(), "G0 A90");
    assert_eq!(trunnion().run("G107 Y0 A0 Q0 | Y3.141593").path(), "G0 A360");
    assert_eq!(trunnion().alarm("G107 Y0 Q1."), "386 on 1");
}

#[test]
fn a_wrapped_compensated_circle_is_a_circle_when_unrolled() {
    let run = trunnion().run("G107 Y0 A0 R2. | G1 G41 D1 X1. F9. | G3 I-1. | G1 G40 X0");
    let moves = run.moves();
    assert!(moves.len() > 100);
    for step in &moves[1..moves.len() - 1] {
        let middle = (step.from + step.to) * 0.5;
        let radius_mm = middle[Axis::X].hypot(middle[Axis::A].to_radians() * 50.8);
        assert!((radius_mm - 19.05).abs() < 0.0021 && middle[Axis::Y] == 0.0, "{radius_mm}");
    }
}

#[test]
fn g254_carries_work_zero_round_with_the_table() {
    // Work zero is 2 in above the axis, so A90 takes it 2 in toward -Y, level with the axis.
    assert_eq!(
        trunnion().run("G10 L2 P1 Z-8. | A90. | G254 | G43 H1 X0 Y0 Z1. | G255 | Y0").path(),
        "G0 A90 | G0 Y-2 Z-4 | G0 Y0"
    );
}

#[test]
fn g234_keeps_the_tip_on_its_point_of_the_work() {
    let run = trunnion().run("G10 L2 P1 Z-10. | G234 H1 X1. Y0 Z2. | G1 A90. F99. | B90.");
    let moves = run.moves();
    for step in moves[1..].iter().filter(|step| step.to[Axis::B] == 0.0) {
        let middle = (step.from + step.to) * 0.5;
        let (sin, cos) = middle[Axis::A].to_radians().sin_cos();
        assert!(
            middle.xyz_mm().distance(DVec3::new(1.0, -2.0 * sin, -5.0 + 2.0 * cos) * 25.4) < 0.0021
        );
    }
    // B takes the point from +X to +Y, and A takes +Y to +Z.
    assert!(moves[moves.len() - 1].to.xyz_mm().distance(DVec3::new(0.0, -2.0, -4.0) * 25.4) < 1e-6);
}

#[test]
fn touched_off_lengths_find_the_same_tip() {
    let mut bench = trunnion().with(|config| config.length_datum_mm = 8.0 * 25.4);
    bench.memory.set_tool_offset(1, ToolOffset { length_mm: -3.0 * 25.4, ..ToolOffset::default() });
    assert_eq!(bench.run("A90. | G254 | G43 H1 X0 Y0 Z1.").path(), "G0 A90 | G0 Y-2 Z-4");
}

#[test]
fn five_axis_modes_need_rotaries_and_exclude_each_other() {
    assert_eq!(haas().alarm("G254"), "391 on 1");
    assert_eq!(trunnion().alarm("G254 | G234 H1"), "339 on 2");
}
