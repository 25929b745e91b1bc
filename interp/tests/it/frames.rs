//! Shifts, rotation, scaling and mirrors.

use twin_interp::*;

use crate::bench::*;

#[test]
fn g10_replaces_under_g90_and_adds_under_g91() {
    assert_eq!(
        haas().run("G10 L2 P2 X-3. | G55 X0 Y0 | G91 G10 L2 P2 X1. | G90 X0").path(),
        "G0 X-3 Y-5 | G0 X-2"
    );
    assert_eq!(haas().run("G10 L10 P1 R3. | G10 L11 P1 R.25 | G43 H1 Z0").path(), "G0 Z3.25");
}

#[test]
fn g110_and_g154_name_the_same_offsets() {
    assert_eq!(
        haas().run("G10 L20 P3 X-3. | G112 X0 | G154 P3 X1. | G154 P99 X1.").path(),
        "G0 X-3 | G0 X-2 | G0 X1"
    );
    assert_eq!(haas().alarm("G154 P100"), "315 on 1");
}

#[test]
fn g52_shifts_every_work_offset_and_shows_in_the_work_position() {
    let run = haas().run("G52 X1. | X0 | G55 X0 | G52 X0 | X0");
    assert_eq!(run.path(), "G0 X1 | G0 X-9 | G0 X-10");
    assert_eq!(run.moves()[0].offset, Position::ZERO);
}

#[test]
fn setting_33_decides_whether_g52_outlasts_the_program() {
    let shift = |style| {
        shown(
            haas().set("33", style).run("G52 X1.").memory.work_offset("G52".parse().unwrap())
                [Axis::X]
                / 25.4,
        )
    };
    assert_eq!((shift("FANUC"), shift("HAAS")), (0.0, 1.0));
    assert_eq!(
        haas().set("33", "YASNAC").run("G10 L2 P0 X-4. | X1. | G52 X1. | G54 X2.").path(),
        "G0 X1 | G0 X-3 | G0 X2"
    );
}

#[test]
fn g92_makes_this_point_read_as_given_and_cancels_g52() {
    assert_eq!(
        haas().run("G52 X1. | X2. | G92 X0 | X1. | G52 X0 | X2. | G55 X0").path(),
        "G0 X3 | G0 X4 | G0 X5 | G0 X-7"
    );
}

#[test]
fn rotation_turns_positions_distances_and_arcs() {
    let run =
        haas().run("G68 X1. Y0 R90. | G1 X2. Y0 F9. | G91 X1. | G90 G3 X1. Y2. I-2. | G69 | G0 X0");
    assert_eq!(run.path(), "G1 X1 Y1 | G1 Y2 | G3 X-1 Y0 | G0 X0");
}

#[test]
fn after_g68_an_unnamed_axis_keeps_its_programmed_value() {
    assert_eq!(haas().run("X1. | G68 X0 Y0 R90. | Z1. | X2.").path(), "G0 X1 | G0 Z1 | G0 X0 Y2");
}

#[test]
fn setting_73_adds_the_angles() {
    let text = "G68 X0 Y0 R45. | G91 G68 X0 Y0 R45. | G90 X1. Y0";
    assert_eq!(haas().set("73", "ON").run(text).path(), "G0 Y1");
    assert_eq!(haas().run(text).path(), "G0 X0.7071 Y0.7071");
    assert_eq!(haas().alarm("G68 R9. | G18"), "389 on 2");
}

#[test]
fn scaling_is_about_its_centre_and_comes_outside_rotation() {
    assert_eq!(
        haas().run("G51 X1. Y0 Z0 P2. | G1 X2. Y0 Z-1. F9. | G2 X3. R.5 | G50 | G0 X0").path(),
        "G1 X3 Z-2 | G2 X5 | G0 X0"
    );
    assert_eq!(haas().run("G51 X0 Y0 Z0 P2. | G68 X1. Y0 R90. | X2. Y0").path(), "G0 X2 Y2");
}

#[test]
fn scaling_leaves_pecks_alone() {
    let run = haas().run("G51 X0 Y0 Z0 P2. | G73 Z-.25 R0 Q.3 F9.");
    assert_eq!(run.path(), "G1 Z-0.3 | G0 Z-0.25 | G1 Z-0.5 | G0 Z0");
}

#[test]
fn one_mirror_swaps_arcs_and_sides_and_two_do_not() {
    assert_eq!(haas().run("G101 X0 | G2 X2. R1. F9. | G100 X0 | G0 X1.").path(), "G3 X-2 | G0 X1");
    assert_eq!(haas().run("G101 X0 Y0 | G2 X1. Y1. R1. F9.").path(), "G2 X-1 Y-1");
    assert_eq!(
        haas().set("45", "ON").run("G41 D1 G1 X1. F9. | X2. | G40 X3.").path(),
        "G1 X-1 Y0.25 | G1 X-2 | G1 X-3 Y0"
    );
}
