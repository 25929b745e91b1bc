//! The procedures of the shop floor, key by key, on a machine with no clock.

use std::sync::Arc;

use twin_interp::{Axis, WorkOffset};
use twin_scenes::Request;
use twin_sim::{Mill, Options, Override, Pause, Status};

use super::operate::{Machine, Page, Pendant};
use super::{Key, all_caps};
use crate::session::tests::{PROGRAM, SCENE};

struct Operator {
    pendant: Pendant,
    mill: Mill,
    chosen_line: Option<u32>,
}

impl Operator {
    fn new() -> Operator {
        let job = Arc::new(Request::text(PROGRAM, Some(SCENE)).load().unwrap());
        Operator {
            pendant: Pendant::default(),
            mill: Mill::new(job, &Options::default()).unwrap(),
            chosen_line: None,
        }
    }

    fn key(&mut self, key: Key) {
        let now = self.mill.snapshot();
        let machine = Machine { job: self.mill.job(), now: &now, chosen_line: self.chosen_line };
        self.pendant.follow(machine);
        self.pendant.press(key, machine).into_iter().for_each(|command| self.mill.command(command));
    }

    /// Presses keys by name, and waits for the machine after each.
    fn press(&mut self, names: &str) {
        for name in names.split(' ') {
            self.key(all_caps().find(|cap| cap.name == name).unwrap().key);
            self.mill.settle();
        }
    }

    fn turn(&mut self, clicks: i32) {
        self.key(Key::Wheel(clicks));
        self.mill.settle();
    }

    fn enter(&mut self, text: &str, key: &str) {
        self.pendant.input = text.to_owned();
        self.press(key);
    }

    fn machine_in(&mut self) -> [f64; 3] {
        inches(self.mill.snapshot().scenery.machine.xyz_mm().into())
    }
}

fn inches(mm: [f64; 3]) -> [f64; 3] {
    mm.map(|mm| (mm / 25.4 * 1e5).round() / 1e5)
}

#[test]
fn nothing_runs_until_the_machine_is_reset_and_homed() {
    let mut operator = Operator::new();
    operator.press("power-off power-on emergency-stop reset");
    assert_eq!(*operator.mill.status(), Status::EmergencyStop);
    operator.press("emergency-stop reset cycle-start");
    assert_eq!(operator.mill.snapshot().panel.parts, 0);
    operator.press("power-up cycle-start");
    assert_eq!(operator.mill.snapshot().panel.parts, 1);
}

#[test]
fn each_increment_is_ten_times_the_last() {
    let mut operator = Operator::new();
    operator.press("handle-jog jog-y-");
    for increment in 1..=4 {
        operator.press(&format!("increment-{increment}"));
        operator.turn(-increment);
    }
    assert_eq!(operator.machine_in(), [0.0, -0.4321, 0.0]);
}

#[test]
fn a_touch_off_stores_machine_z_and_enter_adds_where_f1_replaces() {
    let mut operator = Operator::new();
    operator.press("handle-jog increment-4 jog-z-");
    operator.turn(-50);
    operator.press("tool-offset-measure");
    assert_eq!(operator.pendant.page, Page::Tools);
    let mut length_after = |typed, key| {
        operator.enter(typed, key);
        inches([operator.mill.snapshot().panel.memory.tool_offset(1).length_mm; 3])[0]
    };
    assert_eq!(length_after("-.004", "enter"), -5.004);
    assert_eq!(length_after("nan", "set"), -5.004);
    assert_eq!(length_after("-2", "set"), -2.0);
}

#[test]
fn a_third_press_of_part_zero_set_fills_z() {
    let mut operator = Operator::new();
    operator.press("handle-jog increment-4");
    for (axis, clicks) in [("jog-x-", -10), ("jog-y-", -20), ("jog-z-", -30)] {
        operator.press(axis);
        operator.turn(clicks);
    }
    let mut g54_after = |keys| {
        operator.press(keys);
        inches(operator.mill.snapshot().panel.memory.work_offset(WorkOffset::G54).xyz_mm().into())
    };
    assert_eq!(g54_after("part-zero-set part-zero-set"), [-1.0, -2.0, 0.0]);
    assert_eq!(g54_after("part-zero-set"), [-1.0, -2.0, -3.0]);
}

#[test]
fn mdi_keeps_its_blocks_until_they_are_erased() {
    let mut operator = Operator::new();
    operator.press("mdi");
    operator.enter("g91 g0 x-1.", "enter");
    operator.enter("y-2.", "cycle-start");
    operator.press("cycle-start erase cycle-start");
    assert_eq!(operator.machine_in(), [-2.0, -4.0, 0.0]);
}

#[test]
fn a_locked_jog_runs_until_the_next_axis_key() {
    let mut operator = Operator::new();
    operator.press("handle-jog increment-4 jog-lock");
    operator.key(Key::Jog(0, false));
    assert_eq!(operator.pendant.release(), None);
    operator.mill.advance(3.0);
    operator.press("jog-x-");
    assert!((operator.machine_in()[0] + 5.0).abs() < 0.1, "100 in/min for 3 s");
}

#[test]
fn the_wheel_can_set_the_feed_override() {
    let mut operator = Operator::new();
    operator.press("feed-down wheel-feed");
    operator.turn(-7);
    assert_eq!(operator.mill.snapshot().panel.keys.percent(Override::Feed), 83);
}

#[test]
fn a_held_program_goes_on_after_a_jog_away() {
    let mut operator = Operator::new();
    operator.mill.command(twin_sim::Command::Breakpoints(vec![7]));
    operator.press("cycle-start");
    assert_eq!(*operator.mill.status(), Status::Paused(Pause::Breakpoint));
    let left_at = operator.machine_in();
    operator.press("handle-jog increment-4 jog-z+");
    operator.turn(20);
    assert!((operator.machine_in()[2] - left_at[2] - 2.0).abs() < 1e-4);
    operator.press("memory cycle-start");
    assert_eq!(operator.machine_in(), left_at);
    operator.press("cycle-start");
    assert_eq!(operator.mill.snapshot().panel.parts, 1);
}

#[test]
fn a_restart_needs_a_line_and_its_approach_can_crash() {
    let mut operator = Operator::new();
    operator.press("restart");
    assert!(operator.pendant.remark.unwrap().contains("line"));
    // Line 7 starts from the middle of a slot that was never cut.
    operator.chosen_line = Some(7);
    operator.press("restart cycle-start");
    let scenery = operator.mill.snapshot().scenery;
    assert_eq!(scenery.crash.as_ref().map(|crash| crash.work[Axis::X].round()), Some(0.0));
}
