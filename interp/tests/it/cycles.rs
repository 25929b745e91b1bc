//! Canned cycles and bolt patterns on a Haas.

use twin_interp::*;

use crate::bench::*;

/// What a cycle does from Z1 with the spindle on.
fn hole(bench: Bench, cycle: &str) -> String {
    let story = bench.run(&format!("Z1. S100 M3 | {cycle} F10. | G80")).story();
    story.trim_start_matches("G0 Z1 | cw 100 | ").trim_end_matches(" | off").into()
}

#[test]
fn each_plain_cycle_has_its_own_way_out() {
    let cases = [
        ("G81 Z-1. R.1", "G0 Z0.1 | G1 Z-1 | G0 Z1"),
        ("G82 G99 Z-1. R.1 P.5", "G0 Z0.1 | G1 Z-1 | dwell 0.5 | G0 Z0.1"),
        ("G85 Z-1. R.1", "G0 Z0.1 | G1 Z-1 | G1 Z0.1 | G0 Z1"),
        ("G86 Z-1. R.1", "G0 Z0.1 | G1 Z-1 | off | G0 Z1 | cw 100"),
        ("G87 Z-1. R.1", "G0 Z0.1 | G1 Z-1 | off | orient | stop | G0 Z1 | cw 100"),
        (
            "G88 Z-1. R.1 P200",
            "G0 Z0.1 | G1 Z-1 | dwell 0.2 | off | orient | stop | G0 Z1 | cw 100",
        ),
        ("G89 G99 Z-1. R.1 P1.", "G0 Z0.1 | G1 Z-1 | dwell 1 | G1 Z0.1"),
        (
            "G76 Z-1. R.1 Q.02",
            "G0 Z0.1 | G1 Z-1 | off | orient | G0 X0.02 | G0 Z1 | G0 X0 | cw 100",
        ),
    ];
    for (cycle, story) in cases {
        assert_eq!(hole(haas(), cycle), story, "{cycle}");
    }
}

#[test]
fn a_back_bore_passes_through_shifted_and_ignores_g99() {
    assert_eq!(
        hole(haas().set("27", "Y-"), "G77 G99 Z-.5 R-1. Q.1"),
        "off | orient | G0 Y-0.1 | G0 Z-1 | G0 Y0 | cw 100 | G1 Z-0.5 | off | orient | G0 Y-0.1 | G0 Z1 | G0 Y0 | cw 100"
    );
}

#[test]
fn g83_clears_above_r_and_comes_back_to_just_short_of_the_bottom() {
    assert_eq!(
        hole(haas().set("52", ".2").set("22", ".03"), "G83 G99 Z-.7 R.1 Q.5 P1."),
        "G0 Z0.1 | G1 Z-0.4 | G0 Z0.3 | G0 Z-0.37 | G1 Z-0.7 | dwell 1 | G0 Z0.1"
    );
}

#[test]
fn p_is_shared_with_g04_until_a_g00_or_g01() {
    assert_eq!(
        haas().run("G82 Z-1. P1. F9. L0 | G4 P2. | X1.").story(),
        "dwell 2 | G0 X1 | G1 Z-1 | dwell 2 | G0 Z0"
    );
    for between in ["G0 X1.", "G0 X1. (THE LONG WAY)"] {
        assert_eq!(
            haas().run(&format!("G4 P2. | {between} | G82 Z-1. F9.")).story(),
            "dwell 2 | G0 X1 | G1 Z-1 | G0 Z0"
        );
    }
}

#[test]
fn pecks_shrink_by_j_down_to_k() {
    let run = haas().run("G83 Z-1.3 R0 I.5 J.2 K.2 F9.");
    let depths: Vec<_> = run
        .moves()
        .iter()
        .filter(|step| step.rate != Rate::Rapid)
        .map(|step| shown(step.to[Axis::Z] / 25.4))
        .collect();
    assert_eq!(depths, [-0.5, -0.8, -1.0, -1.2, -1.3]);
}

#[test]
fn g73_with_k_clears_each_time_the_pecks_add_up_to_it() {
    assert_eq!(
        hole(haas(), "G73 G99 Z-.7 R0 Q.2 K.4"),
        "G0 Z0 | G1 Z-0.2 | G0 Z-0.15 | G1 Z-0.4 | G0 Z0 | G0 Z-0.35 | G1 Z-0.6 | G0 Z-0.55 | G1 Z-0.7 | G0 Z0"
    );
}

#[test]
fn a_tap_starts_the_spindle_and_j_speeds_the_way_out() {
    let run = haas().run("S400 | G74 Z-1. R0 J3 F20.");
    assert_eq!(
        (run.story().as_str(), run.feeds()),
        ("ccw 400 | G1 Z-1 | cw 1200 | G1 Z0 | off", vec![20.0, 60.0])
    );
    assert!(run.moves().iter().all(|step| step.purpose == Purpose::Tap));
    assert_eq!(haas().set("130", "2").run("S400 | G84 Z-1. R0 F20.").feeds(), [20.0, 40.0]);
    assert_eq!(haas().alarm("G84 Z-1. R0 F20."), "390 on 1");
}

#[test]
fn a_cycle_starts_the_spindle_unless_m05_was_the_last_word() {
    assert_eq!(haas().run("S400 | G81 Z-1. F9.").story(), "cw 400 | G1 Z-1 | G0 Z0 | off");
    assert_eq!(haas().run("S400 M5 | G81 Z-1. F9.").story(), "G1 Z-1 | G0 Z0");
}

#[test]
fn g98_and_g99_take_effect_after_their_own_hole() {
    let run = haas().run("Z1. | G99 G81 Z-1. R.1 F9. | G98 X1. | X2. R-.5 | G0 X3.");
    let rest = "G0 X1 | G1 Z-1 | G0 Z1 | G0 X2 | G0 Z-0.5 | G1 Z-1 | G0 Z1 | G0 X3";
    assert_eq!(run.path(), format!("G0 Z1 | G0 Z0.1 | G1 Z-1 | G0 Z0.1 | {rest}"));
}

#[test]
fn under_g91_r_counts_from_the_start_and_z_from_r() {
    let run = haas().run("Z1. | G91 G99 G81 X.5 R-.9 Z-.6 L2 F9.");
    assert_eq!(
        run.path(),
        "G0 Z1 | G0 X0.5 | G0 Z0.1 | G1 Z-0.5 | G0 Z0.1 | G0 X1 | G1 Z-0.5 | G0 Z0.1"
    );
    assert_eq!(haas().run("G81 Z-.5 R0 F9. L0 | G91 X1.").path(), "G0 X1 | G1 Z-0.5 | G0 Z0");
}

#[test]
fn l0_and_setting_28_arm_a_cycle_with_no_hole() {
    assert_eq!(haas().run("G81 X1. Z-1. F9. L0").path(), "G0 X1");
    assert_eq!(haas().set("28", "OFF").run("G81 Z-1. F9. | X1.").path(), "G0 X1 | G1 Z-1 | G0 Z0");
}

#[test]
fn bolt_patterns_leave_their_centre_undrilled() {
    let places = |pattern| {
        haas().run(&format!("G81 Z-1. F9. {pattern}")).path().replace(" | G1 Z-1 | G0 Z0", "")
    };
    assert_eq!(places("G70 X1. I2. J90. L4"), "G0 X1 Y2 | G0 X-1 Y0 | G0 X1 Y-2 | G0 X3 Y0");
    assert_eq!(places("G71 I1. J0 K-90. L2"), "G0 X1 | G0 X0 Y-1");
    assert_eq!(places("G72 X1. I2. J30. L2"), "G0 X1 | G0 X2.7321 Y1");
}

#[test]
fn wrong_cycles_get_their_alarms() {
    assert_eq!(haas().alarm("G83 Z-1. Q0 F9."), "305 on 1");
    assert_eq!(haas().alarm("G83 Z-1. I.3 J.1 K-1. F9."), "306 on 1");
    assert_eq!(haas().alarm("G81 Z-1."), "320 on 1");
    assert_eq!(haas().alarm("G93 G81 Z-1. F9."), "348 on 1");
    assert_eq!(haas().alarm("G81 Z-1. F9. | T1 M6"), "372 on 2");
    assert_eq!(haas().alarm("G70 I1. L4"), "306 on 1");
}
