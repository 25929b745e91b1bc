//! Cutter compensation. D1 is a quarter inch of radius.

use glam::DVec2;
use proptest::prelude::*;
use twin_interp::*;

use crate::bench::*;

/// The path from the end of an entry along +X to X1, without the exit.
fn along(bench: Bench, contour: &str) -> String {
    bench
        .run(&format!("G1 G41 D1 X1. F9. | {contour} | G40"))
        .path()
        .trim_start_matches("G1 X1 Y0.25 | ")
        .into()
}

#[test]
fn an_inside_corner_is_cut_back() {
    assert_eq!(along(haas(), "X3. | Y2."), "G1 X2.75 | G1 Y2");
}

#[test]
fn an_outside_corner_is_a_point_a_flat_or_an_arc() {
    assert_eq!(along(haas(), "X3. | Y-2."), "G1 X3.25 | G1 Y-2");
    // The turn is 143.13 degrees: the next move runs along (-0.8, -0.6), with its left at (0.6, -0.8).
    assert_eq!(along(haas(), "X5. | X1. Y-3."), "G1 X5.25 | G1 X5.35 Y-0.05 | G1 X1.15 Y-3.2");
    assert_eq!(along(haas().set("58", "YASNAC"), "X3. | Y-2."), "G1 X3 | G2 X3.25 Y0 | G1 Y-2");
}

#[test]
fn a_line_meets_an_arc_where_their_offsets_cross() {
    // The offset circle about (4, 0) has radius 1.25, and meets Y0.25 at 4 - sqrt(1.5).
    assert_eq!(along(haas(), "X3. | G2 X4. Y1. I1."), "G1 X2.7753 | G2 X4 Y1.25");
}

#[test]
fn entry_type_b_keeps_clear_of_a_sharp_first_corner() {
    let text = "G1 G41 D1 X4. F9. | X0 Y-3. | G40";
    assert_eq!(haas().run(text).path(), "G1 X4.15 Y-0.2 | G1 X0.15 Y-3.2");
    assert_eq!(
        haas().set("43", "B").run(text).path(),
        "G1 X4 Y0.25 | G1 X4.25 | G1 X4.35 Y-0.05 | G1 X0.15 Y-3.2"
    );
}

#[test]
fn exit_type_b_mirrors_the_entry() {
    let run = haas().set("43", "B").run("G1 G41 D1 X1. F9. | X4. | G40 X0 Y-3.");
    assert_eq!(run.path(), "G1 X1 Y0.25 | G1 X4.25 | G1 X4.35 Y-0.05 | G1 X4.15 Y-0.2 | G1 X0 Y-3");
}

#[test]
fn a_plunge_after_the_entry_is_made_beside_the_next_move() {
    let run = haas().run("G41 D1 X1. | G1 Z-1. F9. M8 | Y2. | G40 G0 Z1. | X0");
    assert_eq!(run.story(), "G0 X0.75 | G1 Z-1 | wet | G1 Y2 | G0 Z1 | G0 X0 | dry");
}

#[test]
fn wear_adds_a_negative_offset_swaps_sides_and_setting_40_makes_it_a_radius() {
    let beside = |bench: Bench, first: &str| {
        bench.run(&format!("{first} | G1 G42 D1 X1. F9. | X2. | G40")).moves()[1].to[Axis::Y] / 25.4
    };
    assert_eq!(shown(beside(haas(), "G10 L13 P1 R.02")), -0.26);
    assert_eq!(shown(beside(haas(), "G10 L12 P1 R-.2")), 0.1);
    assert_eq!(shown(beside(haas().set("40", "RADIUS"), "G17")), -0.5);
}

#[test]
fn a_new_side_or_size_is_taken_up_along_a_move() {
    assert_eq!(
        along(haas(), "X2. | G42 X3. | X4. | D2 X5. | X6. | D0 X7."),
        "G1 X2 | G1 X3 Y-0.25 | G1 X4 | G1 X5 Y-0.125 | G1 X6 | G1 X7 Y0"
    );
}

#[test]
fn an_inside_arc_slows_but_not_below_setting_44() {
    let run = haas().run("G1 G41 D1 X1. F10. | G3 J1. | J.3 | G2 J-1. | G1 G40 X2.");
    assert_eq!(run.feeds(), [10.0, 7.5, 5.0, 10.0, 10.0]);
}

#[test]
fn an_inside_arc_the_size_of_the_cutter_is_a_corner() {
    assert_eq!(along(haas(), "X2. | G3 X2.25 Y.25 R.25 | G1 Y2."), "G1 X2 | G1 Y2");
}

#[test]
fn a_small_step_passes_in_fanuc_style_and_not_in_yasnac() {
    assert_eq!(along(haas(), "X2. | Y.1 | X3."), "G1 X1.75 | G1 Y0.35 | G1 X3");
    assert_eq!(
        haas().set("58", "YASNAC").alarm("G1 G41 D1 X1. F9. | X2. | Y.1 | X3. | G40"),
        "367 on 3"
    );
}

#[test]
fn a_haas_passes_over_a_chamfer_that_the_cutter_cannot_reach() {
    assert_eq!(along(haas(), "X2.95 | X3. Y.05 | Y2."), "G1 X2.75 | G1 Y2");
    assert_eq!(
        Bench::new(Control::Fanuc0i).alarm("G1 G41 D1 X1. F9. | X2.95 | X3. Y.05 | Y2. | G40"),
        "PS0041 on 3"
    );
}

#[test]
fn a_forgotten_d_is_noticed() {
    let run = haas().run("G1 G41 X1. F9. | X2. | G40");
    assert_eq!(
        (run.path().as_str(), run.notices()),
        ("G1 X1 | G1 X2", vec![(NoticeKind::Doubtful, 1)])
    );
}

#[test]
fn misuse_gets_the_controls_alarm() {
    let alarm = |rest: &str| haas().alarm(&format!("G1 G41 D1 X1. F9. | X2. | {rest}"));
    assert_eq!(alarm("Y.3 | X1. | G40"), "368 on 3");
    assert_eq!(alarm("G3 X2.1 Y.1 R.1"), "369 on 3");
    assert_eq!(alarm("G40 G2 X3. R.5"), "341 on 3");
    assert_eq!(alarm("G42 G2 X3. R.5"), "340 on 3");
    assert_eq!(alarm("G18"), "344 on 3");
    assert_eq!(alarm("M1"), "349 on 3");
    assert_eq!(alarm("M30"), "349 on 3");
    assert_eq!(alarm(&["Z1."; 81].join(" | ")), "350 on 83");
    assert_eq!(haas().alarm("G41 D1 G2 X2. R1. F9."), "340 on 1");
}

#[test]
fn with_a_guessed_diameter_interference_is_only_a_notice() {
    let text = "G1 G41 D1 X1. F9. | X2. | G3 X2.1 Y.1 R.1 | G1 Y2. | G40";
    assert!(haas().try_run(text).alarm.unwrap().rests_on_diameter);
    let run = haas().with(|config| config.guessed.diameters = true).run(text);
    assert_eq!(run.notices()[0], (NoticeKind::AssumedAlarm("369".into()), 3));
}

/// A side of a closed contour: its end, and its centre and sense if it is an arc.
type Side = (DVec2, Option<(DVec2, f64)>);

/// A counter-clockwise star whose sides bulge in or out.
fn contour() -> impl Strategy<Value = Vec<Side>> {
    let corner = (4.0..6.0, -0.2..0.2, prop_oneof![Just(0.0), -0.25..-0.05, 0.05..0.25]);
    prop::collection::vec(corner, 4..9).prop_map(|corners: Vec<(f64, f64, f64)>| {
        let count = corners.len();
        let point = |index: usize| {
            let (radius, slip, _) = corners[index % count];
            (DVec2::from_angle(
                ((index % count) as f64 + slip) * std::f64::consts::TAU / count as f64,
            ) * radius
                * 1e4)
                .round()
                / 1e4
        };
        let side = |index: usize| {
            let (from, to, bulge) = (point(index), point(index + 1), corners[index].2);
            (
                to,
                (bulge != 0.0).then(|| {
                    (from.midpoint(to) + (to - from).perp() / (2.0 * bulge.tan()), bulge.signum())
                }),
            )
        };
        (0..count).map(side).collect()
    })
}

fn distance(point: DVec2, from: DVec2, (to, arc): Side) -> f64 {
    let Some((center, sense)) = arc else {
        return point.distance(from.lerp(
            to,
            ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0),
        ));
    };
    let is_beside = (from - center).perp_dot(point - center) * sense >= 0.0
        && (point - center).perp_dot(to - center) * sense >= 0.0;
    if is_beside {
        (point.distance(center) - from.distance(center)).abs()
    } else {
        point.distance(from).min(point.distance(to))
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: proptest::test_runner::RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    /// The contour is run twice, and the path judged from the second corner to the last but one, so
    /// that every corner is judged and neither the entry nor the exit is.
    #[test]
    fn the_cutter_keeps_one_radius_from_its_contour(sides in contour(), is_left: bool, rolls: bool, radius in 0.01..0.3) {
        let starts: Vec<DVec2> = sides.iter().cycle().skip(sides.len() - 1).take(sides.len()).map(|side| side.0).collect();
        let block = |(from, (to, arc)): (&DVec2, &Side)| match arc {
            Some((center, sense)) => format!("G{} X{:.4} Y{:.4} I{:.7} J{:.7}", 2.5 + sense / 2.0, to.x, to.y, center.x - from.x, center.y - from.y),
            None => format!("G1 X{:.4} Y{:.4}", to.x, to.y),
        };
        let lap: Vec<String> = starts.iter().zip(&sides).map(block).collect();
        let text = format!(
            "G10 L12 P1 R{:.6} | G1 G4{} D1 X{:.4} Y{:.4} F9. | {} | Z-1. | {} | {} | G1 Z0 | {} | G40",
            2.0 * radius, 2 - u8::from(is_left), starts[0].x, starts[0].y, lap[0], lap[1..].join(" | "), lap[..2].join(" | "), lap[2],
        ).replace("| Z-1.", "| G1 Z-1.");
        let run = haas().set("58", if rolls { "YASNAC" } else { "FANUC" }).run(&text);
        for point in run.cut_points(0.02).into_iter().filter(|point| point.z <= -1.0) {
            let gap = starts.iter().zip(&sides).map(|(from, side)| distance(point.truncate(), *from, *side)).fold(f64::MAX, f64::min);
            // A pointed corner stands further off, by at most the diagonal of a square.
            let most = if rolls { radius } else { radius * std::f64::consts::SQRT_2 };
            prop_assert!(gap > radius - 1e-4 && gap < most + 1e-4, "{gap} from the contour at {point} in {text}");
        }
        prop_assert!(run.moves().windows(2).all(|pair| pair[0].to == pair[1].from));
    }
}
