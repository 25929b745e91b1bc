//! `twin engrave` and `twin library`.

use std::fs;

use crate::bench_top::{BenchTop, SCENE};

/// The program that `twin engrave` prints, over the bench's bar, with a fine tool as T1.
fn engraving(arguments: &str) -> BenchTop {
    let top = BenchTop::with("");
    top.write("part.nc", top.twin(&format!("engrave {arguments}")).out);
    top.write(
        "part.ron",
        SCENE.replace("3: (cutter: Flat(diameter: 0.25)", "1: (cutter: Flat(diameter: 0.02)"),
    );
    top
}

fn feed_ends(top: &BenchTop, options: &str) -> Vec<[f64; 2]> {
    let rows = top.twin(&format!("trace part.nc --format json {options}")).rows();
    assert_eq!(rows.last().unwrap()["kind"], "end");
    let feeds = rows.iter().filter(|row| row["kind"] == "feed");
    feeds.map(|row| ["x", "y"].map(|axis| row["work"][axis].as_f64().unwrap())).collect()
}

#[test]
fn the_printed_program_cuts_text_of_the_size_that_it_states() {
    let top = engraving("height-t --height 0.4 -x 1 -y -1.5 --align 7");
    assert!(
        fs::read_to_string(top.path("part.nc"))
            .unwrap()
            .contains("(8 CHARACTERS, 2.3000 BY 0.4000 IN)")
    );
    let ends = feed_ends(&top, "--lib engrave");
    let span = |axis: usize| {
        ends.iter().fold([9.0, -9.0], |[low, high], at| [at[axis].min(low), at[axis].max(high)])
    };
    for (got, want) in [span(0), span(1)].concat().into_iter().zip([1.0, 3.3, -1.5, -1.1]) {
        assert!((got - want).abs() < 2e-4, "{got} is not {want}");
    }
}

#[test]
fn with_a_memory_each_run_engraves_the_next_serial() {
    let top = engraving("{serial:2} -x 2 -y -1");
    let program = fs::read_to_string(top.path("part.nc")).unwrap();
    top.write("part.nc", program.replace("M30", "DPRNT[#800[20]*#801[20]]\nM30"));
    // The digits 0, 1, 2 and 3 have the codes 27 to 30.
    for codes in ["27 28", "27 29", "27 30"] {
        let rows = top.twin("trace part.nc --lib engrave --memory shop.ron --format json").rows();
        assert_eq!(rows.iter().find(|row| row["kind"] == "print").unwrap()["text"], codes);
    }
}

#[test]
fn a_text_that_cannot_be_engraved_is_refused_with_the_reason() {
    let top = BenchTop::with("");
    for (arguments, says) in [
        ("a~b", "no character '~'"),
        ("{serail}", "not a field"),
        ("{serial} --variable 501", "#501"),
        ("TOOLONG --arc 0.2 --height 0.3", "does not fit"),
        ("A --height NaN", "--height"),
    ] {
        let ran = top.twin(&format!("engrave {arguments}"));
        assert!(ran.status == 2 && ran.out.is_empty() && ran.err.contains(says), "{}", ran.err);
    }
}

#[test]
fn a_library_written_out_runs_like_the_bundled_one_and_edits_to_it_are_kept() {
    let top = engraving("B2 -x 2 -y -1");
    assert_eq!(top.twin("library --format json").rows()[0]["name"], "engrave");
    assert_eq!(top.twin("library engrave -o out/macros --stripped").status, 0);
    assert_eq!(feed_ends(&top, "--lib out/macros"), feed_ends(&top, "--lib engrave"));

    top.write("out/macros/O80090.nc", "my own logo");
    assert!(top.twin("library engrave -o out/macros --stripped").err.contains("--force"));
    assert_eq!(fs::read_to_string(top.path("out/macros/O80090.nc")).unwrap(), "my own logo");
    assert_eq!(top.twin("library engrave -o out/macros --force").status, 0);
}
