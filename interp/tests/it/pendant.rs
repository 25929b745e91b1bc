//! Reset, MDI, restarts and checkpoints.

use twin_interp::*;

use crate::bench::*;

#[test]
fn an_alarm_holds_until_reset_which_restores_the_modes_and_rewinds() {
    let mut control = haas().load("X1. | G55 G91 G43 H1 | G999");
    assert!(haas().drive(&mut control).alarm.is_some() && matches!(control.step(), Step::Alarm(_)));
    control.reset(inches(0.5, -2.0, 0.0));
    assert_eq!((control.offset(), control.next_line().line), (Position::ZERO, 1));
    assert_eq!(haas().drive(&mut control).moves()[0].from, inches(0.5, -2.0, 0.0));
}

#[test]
fn setting_56_keeps_the_modes_past_m30() {
    let mut control = haas().set("56", "OFF").load("G55 G91 | M30");
    haas().drive(&mut control);
    assert!(control.modes().codes.contains(&"G91") && control.modes().work_offset == "G55");
}

#[test]
fn mdi_shares_the_modes_and_the_program_keeps_its_place() {
    let mut control = haas().load("X1. | X2. | M30");
    while !matches!(control.step(), Step::Action(Action { kind: ActionKind::Move(_), .. })) {}
    let file = control.mdi("G55; Y0").unwrap();
    let typed = haas().drive(&mut control);
    assert_eq!(
        (typed.path().as_str(), typed[0].origin.file, control.library().source(file).name()),
        ("G0 Y-5", file, "MDI")
    );
    control.resume();
    assert_eq!(haas().drive(&mut control).path(), "G0 X-8");
}

#[test]
fn a_program_that_has_ended_never_resumes_past_its_m30() {
    let mut control = haas().load("G91 X1. | M30 | Z-9.");
    haas().drive(&mut control);
    control.mdi("Y1.").unwrap();
    haas().drive(&mut control);
    control.resume();
    assert_eq!(haas().drive(&mut control).path(), "G0 X2");
}

const JOB: &str = "T2 M6 | G55 X1. Y1. S900 M3 | G43 H2 Z-5. M8 | G1 X2. F9. | Y2. | G41 D2 X3. | X4. | G40 X5. | M30";

#[test]
fn a_restart_rebuilds_the_state_and_comes_down_last() {
    let mut control = haas().load(JOB);
    control.restart_at(5);
    assert!(
        haas()
            .drive(&mut control)
            .story()
            .starts_with("T2 | cw 900 | wet | G0 X-8 Y-4 | G0 Z-1 | G1 Y-3")
    );
}

#[test]
fn only_a_scan_finds_that_a_restart_is_under_compensation() {
    let alarm = |bench: Bench, line| {
        let mut control = bench.load(JOB);
        control.restart_at(line);
        bench.drive(&mut control).alarm.map(|alarm| (alarm.code, alarm.origin.line))
    };
    assert_eq!(alarm(haas(), 7), Some(("349".into(), 7)));
    assert_eq!(alarm(haas().set("36", "OFF"), 7), None);
}

#[test]
fn a_clone_at_any_step_goes_on_as_the_original_does() {
    let text = "#1=0 | G1 G41 D1 X1. F9. | WHILE [#1 LT 3] DO1 | #1=#1+1 | G65 P2 A#1 | END1 | G40 X9. | M30 | O2 | G91 X#1 | Y1. | G90 | M99";
    let whole = haas().run(text);
    let mut control = haas().load(text);
    for done in 0..whole.len() {
        assert_eq!(*haas().drive(&mut control.clone()), whole[done..]);
        control.step();
    }
}

#[test]
fn edits_of_memory_settings_and_text_take_effect() {
    let mut control = haas().load("X0 | M30");
    control.edit_memory(|memory| memory.set_work_offset(WorkOffset::G54, inches(-3.0, 0.0, 0.0)));
    control.set_setting("162", "ON").unwrap();
    control.replace_main(Source::new("new.nc", "#1=4\nX1\nM30").unwrap());
    assert_eq!(haas().drive(&mut control).path(), "G0 X-2");
    assert_eq!(control.variables()[0], ("#1".into(), 4.0));
    assert_eq!(control.library().source(FileId(0)).name(), "test.nc");
}
