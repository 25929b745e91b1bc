//! The Fadal CNC 88.

use glam::DVec2;
use twin_interp::*;

use crate::bench::*;
use crate::pockets::{assert_cleared, inside_box};

fn format_1() -> Bench {
    Bench::new(Control::Fadal)
}

/// Nothing moves at the end of a format 2 program, which keeps most tests short.
fn fadal() -> Bench {
    format_1().set("format", "2")
}

#[test]
fn comments_run_to_the_line_end() {
    assert_eq!(
        fadal().run("N1O12(PLATE | X1. (A) Y1. | Z .5 * X9. | y2. ' Z9.").path(),
        "G0 X1 | G0 Z0.5 | G0 Y2"
    );
    let header = ["(NOTE"; 17].join(" | ");
    assert_eq!(fadal().alarm(&header), "TOO MANY CONSECUTIVE NON MOTION BLOCKS on 17");
}

#[test]
fn h_needs_no_g43_and_e_selects_a_fixture() {
    assert_eq!(
        fadal().run("E2 X0 Y0 | H1 Z-4. | H0 Z0 | E0 X0").path(),
        "G0 X-10 Y-5 | G0 Z-1 | G0 Z-2 | G0 X0"
    );
    assert_eq!(fadal().run("H1 Z-6. | M6 T2 | Z-1.").path(), "G0 Z-1 | G0 Z0 | G0 Z-1");
}

#[test]
fn format_1_moves_on_a_bare_h_sizes_the_cutter_by_it_and_goes_home_at_the_end() {
    assert_eq!(
        format_1().run("H1 | G1 G41 X1. F9. | X2. | G40 | M2").path(),
        "G0 Z5 | G1 X1 Y0.25 | G1 X2 | G0 Z0 | G0 X0 Y0"
    );
    assert_eq!(fadal().alarm("H1 | G41 X1."), "CRC CALLED WITH NO TOOL on 2");
}

#[test]
fn registers_feed_any_word() {
    let run = fadal().run("R3+1.5 R4-R3 R5+2 | G1 X+R3 Y-R4 Z+R5 F+R3 | G2 X3.5 R0+1.");
    assert_eq!(
        (run.path().as_str(), run.feeds()),
        ("G1 X1.5 Y1.5 Z0.0002 | G2 X3.5", vec![1.5, 1.5])
    );
    assert_eq!(fadal().run("R3+1.5 R4-R3 Y-R4.").path(), "G0 Y1.5");
}

#[test]
fn in_format_1_a_cycle_block_only_arms_it() {
    assert_eq!(
        format_1().run("G82 R0+0 Z-1. P500 F9. | M45 | G80").story(),
        "G1 Z-1 | dwell 0.5 | G0 Z0"
    );
    assert_eq!(
        fadal()
            .run("G73 R0+0 Z-.3 Q.2 P.01 F9. | G0 X1. | G80")
            .path()
            .matches("G0 Z-0.19")
            .count(),
        2
    );
}

#[test]
fn the_formats_give_a_tap_its_speed_differently() {
    let story = "cw 500 | G1 Z-1 | ccw 500 | G1 Z0 | off";
    let first = format_1().run("G84.2 | G84.1 X0 R0+0 Z-1. F500.2 Q.05 | G80");
    let second = fadal().run("G84.1 R0+0 Z-1. S500.2 F25. | G80");
    assert_eq!((first.story().as_str(), first.feeds()), (story, vec![25.0, 25.0]));
    assert_eq!((second.story().as_str(), second.feeds()), (story, vec![25.0, 25.0]));
    assert_eq!(format_1().alarm("G84 X0 R0+0 Z-1. F500."), "THREAD LEAD NOT SPECIFIED on 1");
}

#[test]
fn m96_and_m97_choose_the_corner() {
    let corner =
        |code| fadal().run(&format!("{code} | G1 G41 D1 X1. F9. | X2. | Y-1. | G40")).path();
    assert_eq!(corner("M96"), "G1 X1 Y0.25 | G1 X2 | G2 X2.25 Y0 | G1 Y-1");
    assert_eq!(corner("M97"), "G1 X1 Y0.25 | G1 X2.25 | G1 Y-1");
}

#[test]
fn subroutines_end_at_the_next_and_the_run_starts_after_m30() {
    let run = fadal().run("O1 | L100 | X1. | L201 | L200 | Y1. | M17 | M30 | G91 | L102 | M2");
    assert_eq!(run.path(), "G0 X1 | G0 Y1 | G0 X2 | G0 Y2");
    assert_eq!(
        fadal().run("L100 | Z-1. | Z0 | M17 | M30 | G66 L101 | X1. | G67 | X2. | M2").path(),
        "G0 X1 | G0 Z-1 | G0 Z0 | G0 X2"
    );
}

#[test]
fn input_takes_the_operators_number_and_start_chains_to_another_program() {
    let bench = Bench { typed: Some(2.5), ..fadal() };
    assert_eq!(
        bench.run("O1 | #INPUT V3 | #START 2 | O2 | #R9=V3 | X+R9 | M2").story(),
        "stop | G0 X2.5"
    );
}

#[test]
fn wrong_blocks_get_the_controls_names() {
    let cases = [
        ("L301", "SUBR. DOES NOT EXIST"),
        ("L100", "SUBR. NESTING ERROR"),
        ("G13", "UNSUPPORTED G CODE"),
        ("G21", "METRIC MODE REQUIRED"),
        ("E49", "FIXTURE OFFSET OUT OF RANGE"),
        ("H100", "D OR H TOO LARGE"),
        ("G90 G53 Z0", "INCOMPATIBLE G CODES"),
        ("M6 T1 M8", "ONLY M3, M4 & M5 WITH M6"),
        ("G81 R0+1. Z-1. F9.", "BAD Z OR R0 IN CANNED CYCLE"),
        ("G83 R0+0 Z-1. F9.", "Z, Q, OR F MISSING IN CANNED CYCLE"),
        ("X1. #V1=2", "ONLY BLOCK SKIP ALLOWED WITH MACRO"),
        ("#V1=2 X1.", "ONLY BLOCK SKIP ALLOWED WITH MACRO"),
        ("#V1=1/V2", "DIVISION BY ZERO"),
        ("#V(101)=1", "ARRAY EXCEEDS ALLOWABLE NUMBER"),
        ("L9401 R0+9. R1+1.", "BAD DATA OR NO TOOL DIA."),
        ("D1 L9801 R0+9. R1+.25 R2+2.", "IMPROPER USE OF CANNED SUBR."),
        ("D1 L9601 R0+9. R1+0", "IMPROPER USE OF CANNED SUBR."),
    ];
    for (text, code) in cases {
        assert_eq!(fadal().alarm(&format!("G17 | {text} | M2")), format!("{code} on 2"), "{text}");
    }
    assert_eq!(fadal().alarm("L100 | X1. | M17 | M2"), "MAIN PROG. NOT FOUND on 1");
}

#[test]
fn a_bolt_circle_steps_first_and_ends_where_it_began() {
    let run = format_1().run("X1. | G81 R0+0 Z-1. F9. | L9304 R0-1. R1+0 R2-90. | G80");
    assert_eq!(
        run.path().replace(" | G1 Z-1 | G0 Z0", "*"),
        "G0 X1 | G0 X0 Y-1* | G0 X-1 Y0* | G0 X0 Y1* | G0 X1 Y0* | G0 X0"
    );
}

#[test]
fn mill_boring_goes_round_nn_times_at_its_own_feed() {
    let run = fadal().run("D1 F5. | L9502 R0+12. R1+1.5 | G1 Z1.");
    assert_eq!(
        (run.path().as_str(), run.feeds()),
        ("G2 X0.5 | G2 | G2 | G2 X0 | G1 Z1", vec![12.0, 12.0, 12.0, 12.0, 5.0])
    );
}

#[test]
fn an_h_alone_gives_a_fixed_subroutine_its_tool_in_either_format() {
    assert_eq!(fadal().run("D1 | H2 | L9401 R0+9. R1+1.").path(), "G3 X0.375 | G3 | G3 X0");
}

#[test]
fn pockets_leave_no_cusp_under_a_cutter_with_round_corners() {
    for (call, sign) in [(9601, 1.0), (9701, -1.0)] {
        let run = fadal().run(&format!("D1 G1 Z-1. F9. | L{call} R0+9. R1+.1 R2+3.1 R3+4.3"));
        assert_cleared(&run, -1.0, 0.25, 0.15, |point| inside_box(point, DVec2::new(1.55, 2.15)));
        let area: f64 =
            run.moves().iter().map(|step| step.from.xyz_mm().cross(step.to.xyz_mm()).z).sum();
        assert_eq!(area.signum(), sign);
    }
    let run = fadal().run("D1 G1 Z-1. F9. | L9801 R0+9. R1+.1 R2+3.");
    assert_cleared(&run, -1.0, 0.25, 0.15, |point| 1.5 - point.length());
}

#[test]
fn rotation_scaling_and_mirrors_take_registers() {
    assert_eq!(fadal().run("G68 X0 Y0 R0+90. | X1. Y0 | G69 | G51.3 R1+2. | X1. Y1. | G51.3 R1+1. | G51.1 X0 | X1. | G50.1").path(), "G0 Y1 | G0 X2 Y2 | G0 X-1");
}

#[test]
fn g17_with_q_wraps_y_onto_a() {
    // For a circumference of 4, Q is 90 / 20.
    assert_eq!(
        fadal().with(|config| config.axes.push(Axis::A)).run("G17 Q4.5 | Y1. | G17 | Y1.").path(),
        "G0 A90 | G0 Y1"
    );
}

#[test]
fn the_macro_language_computes_and_prints() {
    let text = "#V1 = 2+3*(4-1) 'ELEVEN | #V(V1) = SQR(16)+INT(-2.7)+SGN(0) | #SET RND2 | #R9=RND(2/3) | #PRINT \"A=\",V11,\" \",R9,\" \",ATN(1),\" \",H(1+1)";
    assert_eq!(fadal().run(text).prints(), ["A=3 0.67 45 6"]);
}

#[test]
fn macro_lines_jump_on_compound_conditions() {
    let text = "#:TOP | #V1=V1+1 | #R9=V1 | X+R9 | #IF (V1<3) AND NOT (V1=2) THEN :TOP | #IF V1 EQ 2 THEN GOTO N9 | Y9. | N9 Y1. | #CLEAR V1-V5";
    let run = fadal().run(text);
    assert_eq!((run.path().as_str(), run.memory.variable(1)), ("G0 X1 | G0 X2 | G0 Y1", None));
}

#[test]
fn macro_variables_and_g10_reach_the_offsets() {
    assert_eq!(
        fadal()
            .run("#FX3=FX2+1 | #H1=-2 | E3 H1 X0 Z0 | G10 L10 P1 R0-3. | Z0 | G10 L109 P4. | Y+R9")
            .path(),
        "G0 X-9 Z-2 | G0 Z-3 | G0 Y4"
    );
}

#[test]
fn g31_fills_a_slot_and_marks_a_miss() {
    assert_eq!(
        fadal()
            .wall(Axis::X, 2.0)
            .run("G1 G31 Y1. F9. P1 | G31 X5. P2 | #PRINT PX1,\" \",PX2")
            .prints(),
        ["100000000 2"]
    );
}

#[test]
fn l9101_touches_twice_and_goes_back() {
    let run = fadal().wall(Axis::X, 2.0).run("L9101 R1+1. X5. F9. P1 | #PRINT R1");
    assert_eq!(
        (run.path().as_str(), run.prints()),
        ("G1 X2 | G1 X1.995 | G1 X2 | G1 X0", vec!["2"])
    );
    assert_eq!(fadal().alarm("L9101 R1+1. X5. F9. P1"), "NO TOUCH OR INCOMPLETED POINT on 1");
}

#[test]
fn l9101_works_out_circles_corners_and_midpoints() {
    let slots = "L9101 R1+10. X4. Y6. P1 | L9101 R1+10. X6. Y2. P2 | L9101 R1+10. X1. Y7. P3";
    let results = |call| {
        fadal()
            .run(&format!("{slots} | L9101 {call} | #PRINT R1,\" \",R2,\" \",R3"))
            .prints()
            .join("")
    };
    assert_eq!(results("R1+2."), "1 2 5");
    assert_eq!(results("R1+3. R2+130."), "3 5 5");
    assert_eq!(results("R1+4. R2-63."), "5 4 -0.43495");
    assert_eq!(results("R1+7. R2+10. R3+20. R4+1. X3."), "7 20 20");
    assert_eq!(results("R1+8. R2+3.5"), "0.5 3.5 0");
}
