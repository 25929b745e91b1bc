use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::bench_top::*;

/// A good job, a subprogram, a crash one folder down, and a broken scene.
fn repository() -> BenchTop {
    let top = BenchTop::with(GROOVE);
    top.write("O00700.nc", "O00700\nG01 X1.\nM99\n");
    top.write("old/a&b.nc", GROOVE.replace("G01 Y-2.5 F30.", "Y-2.5"));
    top.write("old/a&b.ron", SCENE.replace("\"bar\"", "\"<bar>\""));
    top
}

#[test]
fn a_folder_gives_one_report_for_each_main_program_and_the_worst_status() {
    let top = repository();
    let ran = top.twin("check . --format json");
    assert_eq!(
        ran.rows().iter().map(|row| row["verdict"].clone()).collect::<Vec<_>>(),
        ["pass", "fail"]
    );
    assert_eq!(ran.status, 1);
    let ran = top.twin("check . missing.nc");
    assert!(ran.status == 2 && ran.out.contains("1 of 3 jobs pass"), "{}", ran.out);
}

#[test]
fn sarif_places_a_finding_on_its_line() {
    let log: Value =
        serde_json::from_str(&repository().twin("check . --format sarif").out).unwrap();
    let result = &log["runs"][0]["results"][0];
    assert_eq!((&result["ruleId"], &result["level"]), (&json!("rapid_cut"), &json!("error")));
    let place = json!({"artifactLocation": {"uri": "old/a%26b.nc"}, "region": {"startLine": 6}});
    assert_eq!(result["locations"][0]["physicalLocation"], place);
}

#[test]
fn junit_is_well_formed_whatever_things_are_called() {
    let text = repository().twin("check . --format junit").out;
    let document = roxmltree::Document::parse(&text).unwrap();
    assert_eq!(document.root_element().attribute("failures"), Some("1"));
    let failure = document.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert!(failure.attribute("message").unwrap().contains("`<bar>`"));
}

#[test]
fn watch_checks_again_after_a_save() {
    let top = BenchTop::with(GROOVE);
    let mut child = top
        .spawning("check part.nc --watch --format json")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut rows = BufReader::new(child.stdout.take().unwrap()).lines();
    let first = rows.next().unwrap().unwrap();
    top.write("part.nc", GROOVE.replace("G01 Y-2.5 F30.", "Y-2.5"));
    let second = rows.next().unwrap().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(
        first.starts_with(r#"{"verdict":"pass""#) && second.starts_with(r#"{"verdict":"fail""#)
    );
}
