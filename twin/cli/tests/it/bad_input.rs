use std::fs;
use std::process::Stdio;

use crate::bench_top::*;

#[track_caller]
fn assert_refused(ran: &Ran, parts: &[&str]) {
    assert_eq!((ran.status, ran.out.as_str()), (2, ""), "{}", ran.err);
    assert!(
        parts.iter().all(|part| ran.err.contains(part)) && !ran.err.contains("panicked"),
        "{}",
        ran.err
    );
}

#[test]
fn missing_empty_and_binary_files_are_named() {
    let top = BenchTop::with("");
    top.write(
        "photo.nc",
        (0..4096_u32)
            .map(|index| (index.wrapping_mul(2_654_435_761) >> 11) as u8)
            .collect::<Vec<_>>(),
    );
    for name in ["nowhere.nc", "part.nc", "photo.nc"] {
        assert_refused(&top.twin(&format!("check {name}")), &[name]);
    }
}

#[test]
fn a_misspelt_field_shows_its_line_and_the_nearest_name() {
    let top = BenchTop::with(GROOVE);
    top.write("part.ron", SCENE.replace("stickout", "stikout"));
    assert_refused(&top.twin("check part.nc"), &["part.ron:5", "`stickout`"]);
}

#[test]
fn options_that_make_no_sense_say_what_would() {
    let top = BenchTop::with(GROOVE);
    assert_refused(&top.twin("check part.nc --resolution 0.2"), &["0.2mm"]);
    assert_refused(&top.twin("check part.nc --resolution 0mm"), &["more than zero"]);
    assert_refused(&top.twin("check part.nc --var 500=nan"), &["not a number"]);
    assert_refused(&top.twin("check part.nc --resolution 0.0001mm"), &["MiB", "--limit grid-mib"]);
}

#[test]
fn an_export_never_replaces_the_program_or_leaves_a_draft() {
    let top = BenchTop::with(GROOVE);
    assert_refused(&top.twin("check part.nc --stl part.nc"), &["own files"]);
    assert_refused(&top.twin("check part.nc --stl nowhere/part.stl"), &["make its folder"]);
    assert_eq!(fs::read_to_string(top.path("part.nc")).unwrap(), GROOVE);
    assert_eq!(fs::read_dir(top.path("")).unwrap().count(), 2);
}

#[test]
fn a_closed_pipe_ends_a_trace_with_a_message() {
    let top = BenchTop::with(&format!("G91\n{}M30\n", "G00 X-0.1\nX0.1\n".repeat(5000)));
    let mut child = top
        .spawning("trace part.nc")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("closed early"));
}

#[test]
fn a_memory_file_that_cannot_be_read_is_left_as_it_is() {
    let top = BenchTop::with(GROOVE);
    top.write("control.mem", "my notes");
    assert_refused(&top.twin("check part.nc --memory control.mem"), &["control.mem"]);
    assert_eq!(fs::read_to_string(top.path("control.mem")).unwrap(), "my notes");
}
