//! G12, G13 and G150.

use glam::DVec2;
use twin_interp::*;

use crate::bench::*;

/// Checks that a cutter of this radius, at the pocket's floor, reaches every point of a grid that
/// `clearance` puts in reach, and never comes nearer than its radius to a wall.
#[track_caller]
pub fn assert_cleared(
    run: &Run,
    floor: f64,
    radius: f64,
    flat: f64,
    clearance: impl Fn(DVec2) -> f64,
) {
    let points = run.cut_points(0.01);
    for point in points.iter().filter(|point| point.z < 0.0) {
        assert!(clearance(point.truncate()) > radius - 2e-4, "a wall is cut at {point}");
    }
    let at_floor: Vec<DVec2> = points
        .iter()
        .filter(|point| shown(point.z) == floor)
        .map(|point| point.truncate())
        .collect();
    let grid =
        (-50..=50).flat_map(|x| (-50..=50).map(move |y| DVec2::new(x.into(), y.into()) * 0.061));
    // A round cutter leaves 0.3 of its radius in a square corner.
    let in_reach: Vec<_> = grid.filter(|&point| clearance(point) > radius - 0.7 * flat).collect();
    assert!(in_reach.len() > 50);
    for point in in_reach {
        assert!(
            at_floor.iter().any(|cut| cut.distance_squared(point) <= (flat + 1e-3).powi(2)),
            "{point} is left"
        );
    }
}

pub fn inside_box(point: DVec2, half: DVec2) -> f64 {
    (half - point.abs()).min_element()
}

#[test]
fn g13_with_i_alone_arcs_out_round_and_back() {
    assert_eq!(
        haas().run("G13 X1. Z-.5 I1. D1 F9.").path(),
        "G0 X1 | G1 Z-0.5 | G3 X1.75 | G3 | G3 X1"
    );
    assert_eq!(haas().run("G12 I1. D0 F9.").path(), "G2 X1 | G2 | G2 X0");
}

#[test]
fn a_round_pocket_with_no_d_is_noticed() {
    assert_eq!(haas().run("G13 I1. F9.").notices(), [(NoticeKind::Doubtful, 1)]);
}

#[test]
fn a_spiral_clears_the_whole_floor() {
    for (first, step) in [(0.2, 0.3), (0.49, 0.49)] {
        let run = haas().run(&format!("G13 Z-.5 I{first} K1.5 Q{step} D1 F9."));
        assert_cleared(&run, -0.5, 0.25, 0.25, |point| 1.5 - point.length());
    }
}

#[test]
fn l_steps_a_round_pocket_down() {
    assert_eq!(
        haas().run("G91 G12 Z-.2 I.5 D1 L2 F9.").path().replace("G2 X0.25 | G2 | G2 X0", "round"),
        "G1 Z-0.2 | round | G1 Z-0.4 | round"
    );
}

#[test]
fn wrong_round_pockets_are_refused() {
    for words in ["I.2", "I1. K.5 Q.1", "I.5 K1.", "K1. Q.1"] {
        assert_eq!(haas().alarm(&format!("G13 {words} D1 F9.")), "359 on 1", "{words}");
    }
}

fn pocket(words: &str, outline: &str) -> String {
    format!(
        "Z1. | G150 P9 X-2. Y0 Z-.5 R.1 Q.35 D1 F9. {words} | G40 G0 Z1. | M30 | O9 | {outline} | M99"
    )
}

const BOX: &str = "G1 X-3. Y-2. | X3. | Y2. | X-3. | Y-2.";

#[test]
fn g150_clears_a_box_whose_outline_starts_in_a_corner() {
    for step in ["I.45 K.05", "J.3"] {
        let run = haas().run(&pocket(&format!("G41 {step}"), BOX));
        assert_cleared(&run, -0.5, 0.25, 0.25, |point| inside_box(point, DVec2::new(3.0, 2.0)));
    }
}

#[test]
fn g150_roughs_at_each_level_and_keeps_k_for_the_last() {
    let run = haas().run(&pocket("G41 I.4 K.05", BOX));
    let reach = |level| {
        shown(
            run.cut_points(1.0)
                .iter()
                .filter(|point| shown(point.z) == level)
                .map(|point| point.x)
                .fold(0.0, f64::max),
        )
    };
    assert_eq!((reach(-0.25), reach(-0.5)), (2.7, 2.75));
}

#[test]
fn g150_leaves_an_island_standing() {
    let outline =
        "G1 X-3. | Y-2. | X.4 | Y-.5 | X0 | G2 J.5 | G1 X-.4 | Y-2. | X3. | Y2. | X-3. | Y0";
    for step in ["I.4 K.02", "J.4"] {
        let run = haas().run(&pocket(&format!("G41 {step}"), outline));
        assert_cleared(&run, -0.5, 0.25, 0.25, |point| {
            inside_box(point, DVec2::new(3.0, 2.0)).min(point.length() - 0.5)
        });
        let rapids = run.moves().into_iter().filter(|step| {
            step.rate == Rate::Rapid && step.from.xyz_mm().truncate() != step.to.xyz_mm().truncate()
        });
        assert!(rapids.map(|step| step.to[Axis::Z]).all(|z_mm| z_mm > 0.0));
    }
}

#[test]
fn g150_runs_clockwise_under_g42() {
    let run = haas().run(&pocket("G42 J.4 K.02", "G1 X-2.5 | G2 I2.5"));
    assert_cleared(&run, -0.5, 0.25, 0.25, |point| 2.5 - point.length());
}

#[test]
fn wrong_general_pockets_are_refused_on_their_own_line() {
    assert_eq!(haas().alarm(&pocket("G41 I.4 J.4", BOX)), "371 on 2");
    assert_eq!(haas().alarm(&pocket("G42 I.4", BOX)), "370 on 2");
    assert_eq!(haas().alarm(&pocket("G41 I.4", "G1 X-3. | Y-2. | X3.")), "370 on 2");
    assert_eq!(haas().alarm(&pocket("G41 I.4", "G1 X-2.1 | G3 I2.1")), "370 on 2");
    assert_eq!(haas().alarm(&pocket("G41 I.4", "G1 X-3. | G3 X3. R1.")), "370 on 2");
}
