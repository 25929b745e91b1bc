//! G47 and L9201.

use super::{Ran, library, run, run_job};
use crate::{Axis, Config, Control, Memory, Rate, ToolOffset};

fn g47(words: &str) -> Ran {
    run_job(&format!("G00 Z1.\nG47 X1. Y2. Z-0.01 R0.1 J0.5 F20. E5. {words}"), "")
}

/// Runs blocks on a Fadal whose tool is 0.05 across, from X1 Y1.
fn fadal(blocks: &str, mut memory: Memory) -> Ran {
    memory.set_tool_offset(1, ToolOffset { diameter_mm: 1.27, ..ToolOffset::default() });
    let text = format!("N1 O5\nM6 T1\nG0 G90 S5000 M3 X1. Y1.\nH1 D1 Z.5\n{blocks}\nM2\n");
    run(Config::new(Control::Fadal), library(&text), memory)
}

fn l9201(words: &str) -> Ran {
    fadal(&format!("L9201 R0+.1 Z-.01 F9. {words}"), Memory::default())
}

#[test]
fn g47_starts_at_the_lower_left_corner_and_turns_about_it() {
    // An H is 0.575 of its height wide, and the gap 0.22.
    let width = 0.5 * (2.0 * 0.575 + 0.22);
    g47("P0 (HH)").clean().assert_bounds([1.0, 2.0, 1.0 + width, 2.5]);
    g47("I90. (HH)").clean().assert_bounds([0.5, 2.0, 1.0, 2.0 + width]);
}

#[test]
fn g47_plunges_at_e_cuts_at_f_and_crosses_at_r() {
    let ran = g47("(H)").clean();
    for step in &ran.moves[1..] {
        match step.rate {
            Rate::Rapid => assert!(step.to[Axis::Z] > 2.5),
            Rate::Feed { mm_per_min, .. } => {
                assert_eq!(mm_per_min, if step.from[Axis::Z] > 0.0 { 127.0 } else { 508.0 })
            }
        }
    }
    assert_eq!(ran.feeds().count(), 6);
}

#[test]
fn g47_with_no_x_or_y_carries_on_after_the_last_text() {
    let in_two = g47("(H)\nG47 P72 Z-0.01 R0.1 J0.5").clean();
    in_two.assert_bounds(g47("(HH)").bounds());
}

#[test]
fn g47_pads_its_serial_to_the_marks_and_steps_599() {
    let ran =
        run_job("G47 P1 (41)\nG00 Z1.\nG47 P1 X1. Y2. Z-0.01 R0.1 J0.5 F20. E5. (No ####b)", "")
            .clean();
    assert_eq!(ran.moves, g47("(No 0041b)").moves);
    assert_eq!(ran.memory.variable(599), Some(42.0));
    assert_eq!(g47("P2").clean().moves, g47("(03/09/2026 14:05:09)").moves);
}

#[test]
fn a_refused_g47_uses_up_no_serial() {
    let ran = run_job("#599=7\nG47 P1 Z0.2 R0.1 F20. (##)", "");
    assert!(ran.alarm.is_some() && ran.feeds().count() == 0);
    assert_eq!(ran.memory.variable(599), Some(7.0));
    assert_eq!(g47("P7 (A)").alarm().code, "315");
    assert!(g47("P0").alarm().message.contains("no text"));
}

#[test]
fn g47_wraps_under_g107() {
    let ran =
        run_job("G00 Z1.\nG107 Y0 A0 R1.\nG47 X1. Y2. Z-0.01 R0.1 J0.5 F20. (OH)", "").clean();
    assert!(ran.moves.iter().all(|step| step.to[Axis::Y] == 0.0));
    ran.assert_bounds(g47("(OH)").bounds());
}

#[test]
fn l9201_takes_the_tool_off_the_height_and_spaces_by_the_table() {
    // The path is 0.5 high. T, a space and N are 0.9485, 0.8823 and 0.9573 wide.
    let [start, end] = [0.5 * 0.2279, 0.5 * (0.9485 + 0.8823 + 0.9573 - 0.2279)];
    l9201("R1+0 R2+.55 (T n").clean().assert_bounds([1.0 + start, 1.0, 1.0 + end, 1.5]);
    l9201("R1+0 R2+.55 R3+180. (T N").clean().assert_bounds([1.0 - end, 0.5, 1.0 - start, 1.0]);
}

#[test]
fn the_stencil_font_leaves_bridges_where_the_plain_one_cuts() {
    let top = [1.0 + 0.5 * 0.9647 / 2.0, 1.5];
    assert!(l9201("R1+0 R2+.55 (O").clean().cuts_at(top[0], top[1]));
    let stencil = l9201("R1+1. R2+.55 (O").clean();
    assert!(
        stencil.ink().iter().all(|at| (at.x - top[0]).abs() > 0.03),
        "the bridge is wider than the tool"
    );
}

#[test]
fn an_l9201_serial_steps_in_memory_keeps_its_digits_and_wraps() {
    let mut memory = Memory::default();
    for number in ["94", "97", "00", "03"] {
        let ran = fadal("L9201 R0+.1 Z-.01 F9. R1+2. R2+.55 R4+3. (LOT 94", memory).clean();
        assert_eq!(ran.moves, l9201(&format!("R1+0 R2+.55 (LOT {number}")).moves);
        memory = ran.memory;
    }
}

#[test]
fn two_l9201_blocks_with_one_text_each_have_their_own_serial() {
    let twice = |mode| {
        fadal(
            &format!("L9201 R0+.1 Z-.01 F9. R1+{mode}. R2+.55 (A1\n").repeat(2),
            Memory::default(),
        )
        .clean()
    };
    assert_eq!(twice(2).moves, twice(0).moves);
}

#[test]
fn l9201_refuses_what_the_control_does() {
    // 49 characters of code and the way in leave room for 13.
    let padded = |text| {
        fadal(
            &format!("N60 L9201 R0+.100 R1+0. R2+.55 R3+0 R4+1. Z-.010 F90. ({text}"),
            Memory::default(),
        )
    };
    padded("THIRTEEN LONG").clean();
    assert!(padded("FOURTEEN LONG!").alarm().message.contains("room for 13"));
    for (ran, code) in [
        (l9201("R1+0 R2+2.6 (A"), "EXCEEDS 2.5"),
        (fadal("L9201 R0+2. R2+.5 Z-.6 F9. (A", Memory::default()), "EXCEEDS 2.5"),
        (l9201("R1+0 R2+.5 X1. (A"), "ONLY Z, L, R & F"),
        (l9201("R1+0 (A"), "BAD DATA"),
        (fadal("G81 R0+.1 Z-.2 F9.\nL9201 R2+.5 Z-.01 (A", Memory::default()), "IMPROPER"),
        (l9201("R1+0 R2+.04 (A"), "BAD DATA"),
        (l9201("R1+4. R2+.5 (A"), "BAD DATA"),
        (l9201("R1+2. R2+.5 (1A"), "BAD DATA"),
        (l9201("R1+2. R2+.5 R4+10. (A1"), "BAD DATA"),
    ] {
        assert!(ran.alarm().code.contains(code) && ran.feeds().count() == 0, "{:?}", ran.alarm);
    }
}
