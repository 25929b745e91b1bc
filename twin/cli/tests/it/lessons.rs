use twin_sim::Command;
use twin_sim::training::{Attempt, Lesson};

use crate::bench_top::*;

#[test]
fn ten_lessons_are_listed_and_a_wrong_name_gets_the_nearest() {
    let top = BenchTop::with(GROOVE);
    assert_eq!(top.twin("lesson --format json").rows().len(), 10);
    let wrong = top.twin("lesson touchoff");
    assert!(wrong.status == 2 && wrong.err.contains("touch-off"), "{}", wrong.err);
}

#[test]
fn a_class_is_marked_from_an_instructors_own_file() {
    let top = BenchTop::with(GROOVE);
    top.write("flange.ron", top.twin("lesson bolt-circle --print").out);
    let answer = Lesson::load("bolt-circle").unwrap().answer.unwrap();
    top.write("ana.nc", &answer);
    top.write("=ben.nc", answer.replace("G98", "G99"));
    top.write("cy.nc", answer.replace("Z-0.75", "Z-0.9"));
    let ran = top.twin("grade flange.ron ana.nc =ben.nc cy.nc --format csv --html marks.html");
    let rows: Vec<&str> = ran.out.lines().collect();
    assert_eq!(ran.status, 1);
    assert!(rows[1].starts_with("ana,flange,pass,"), "{}", rows[1]);
    assert!(rows[2].starts_with("'=ben,flange,fail,") && rows[2].contains("clamp"), "{}", rows[2]);
    assert!(rows[3].starts_with("cy,flange,fail,") && rows[3].contains("too deep"), "{}", rows[3]);
    assert!(std::fs::read_to_string(top.path("marks.html")).unwrap().contains("<td>=ben</td>"));
}

#[test]
fn a_recorded_attempt_is_marked_by_playing_it_again() {
    let top = BenchTop::with(GROOVE);
    let mut attempt = Attempt::new(Lesson::load("power-up").unwrap(), 3).unwrap();
    attempt.hint();
    attempt.advance(2.5);
    [Command::PowerOn, Command::EmergencyStop(false), Command::Reset]
        .into_iter()
        .for_each(|key| attempt.command(key));
    top.write("attempt.ron", attempt.record("Dee").to_ron());
    let ran = top.twin("grade 1 attempt.ron missing.nc --format json");
    let rows = ran.rows();
    assert_eq!(
        (ran.status, &rows[0]["student"], &rows[0]["steps_done"], &rows[0]["hints"]),
        (2, &"Dee".into(), &1.into(), &1.into())
    );
    assert_near(&rows[0]["time"], 2.5, 1e-9);
    assert!(rows[1]["remark"].as_str().unwrap().contains("cannot read"));
}
