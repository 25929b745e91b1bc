//! What O80088 queues.

use super::super::library::{PROGRAMS, SYMBOLS};
use super::super::{DetailBlock, DetailError, stripped};
use super::{Ran, haas, job, library, run, run_job};
use crate::{Library, Memory, Source};

const CALL: &str = "G65 P80089 B2000. X0 Y0";

/// One call of O80088 for each group of words between commas.
fn calls(details: &str) -> String {
    details.split(',').map(|words| format!("G65 P80088 {words}\n")).collect()
}

fn details(details: &str) -> Ran {
    run_job(CALL, &calls(details))
}

/// What each of several parts gets, with the memory kept between them.
fn parts(first: Option<f64>, details: &str, count: usize) -> String {
    let mut memory = Memory::default();
    memory.set_variable(110, first);
    let part = |_| {
        let ran = run(haas(), library(&job(CALL, &calls(details))), memory.clone()).clean();
        memory = ran.memory.clone();
        ran.queued()
    };
    (0..count).map(part).collect::<Vec<_>>().join(" ")
}

#[test]
fn words_are_base_26_with_no_zero() {
    for (words, text) in [
        ("A1.", "A"),
        ("A26.", "Z"),
        ("A27.", "AA"),
        ("A52.", "AZ"),
        ("A703.", "AAA"),
        ("A234896.", "MILL"),
        ("A1.,A0,A2.", "A B"),
    ] {
        assert_eq!(details(words).clean().queued(), text);
    }
}

#[test]
fn numbers_keep_their_sign_and_up_to_four_decimals() {
    for (words, text) in [
        ("B0", "0"),
        ("B900100.", "900100"),
        ("B-7.25", "-7.25"),
        ("B0.0405", "0.0405"),
        ("B[2/3]", "0.6667"),
        ("B[9.99999]", "10"),
        ("B[-0.00001]", "0"),
    ] {
        assert_eq!(details(words).clean().queued(), text);
    }
}

#[test]
fn padding_prefixes_and_spaces_dress_a_detail() {
    for (words, text) in [
        ("B7. E4.", "0007"),
        ("B4321. E2.", "4321"),
        ("B-3.5 E2.", "-03.5"),
        ("A2. E4.", "B"),
        ("B9. K1. E2.", "-09"),
        ("B9. K2.", "#9"),
        ("B1.5 K18.", "Ø1.5"),
        ("A1. S2.,A2.", "A  B"),
        ("A1.,B5. K2. S-1.", "A #5"),
    ] {
        assert_eq!(details(words).clean().queued(), text);
    }
}

#[test]
fn every_character_of_the_code_sheet_is_queued_and_cut() {
    let text = format!("THE FIVE BOXING WIZARDS JUMP QUICKLY 0123456789 007{SYMBOLS}");
    let block = DetailBlock::new(&text, 505).unwrap();
    let ran = run_job(CALL, &block.blocks.join("\n")).clean();
    assert_eq!((ran.queued(), block.characters), (text.clone(), text.chars().count()));
}

#[test]
fn serials_step_and_start_again_past_their_highest_value() {
    assert_eq!(parts(Some(98.0), "D110. E3.", 3), "098 099 100");
    assert_eq!(parts(Some(0.0), "D110. H3. M7. R2.", 6), "0 3 6 2 5 2");
    assert_eq!(parts(Some(25.0), "D110. F1. E3.", 3), "Y Z AA");
    assert_eq!(parts(Some(1.0), "D110. F1. H0.5 M2.", 5), "A A B B A");
    assert_eq!(parts(Some(4.0), "D110. H[1/3]", 7), "4 4 4 5 5 5 6");
    assert_eq!(parts(Some(4.0), "D110. H0", 2), "4 4");
}

#[test]
fn a_serial_that_was_never_set_is_left_off_the_first_part() {
    assert_eq!(parts(None, "A14.,D110. K1.", 2), "N N-1");
}

#[test]
fn fields_read_the_clock_and_take_a_variable_for_each_serial() {
    let text =
        "{date} {date:us} {time} {time:seconds} {year} {year:2} {month} {day} a{serial:3}{letters}";
    let block = DetailBlock::new(text, 505).unwrap();
    let ran = run_job(&format!("#505=12\n#506=3\n{CALL}"), &block.blocks.join("\n")).clean();
    assert_eq!(ran.queued(), "2026-03-09 03/09/26 14:05 14:05:09 2026 26 03 09 A012C");
    assert_eq!((block.characters, block.serial_variables), (ran.queued().len(), vec![505, 506]));
}

#[test]
fn a_text_that_cannot_be_queued_says_why() {
    let error = |text| DetailBlock::new(text, 505).unwrap_err();
    assert_eq!(error("  "), DetailError::Empty);
    assert_eq!(error("naïve"), DetailError::Character('ï'));
    for field in ["{serial:0}", "{serial", "{", "{é}"] {
        assert_eq!(error(field), DetailError::Field(field.into()));
    }
}

#[test]
fn the_pass_through_words_reach_a_detail_block_inside_the_main_program() {
    let text = "O7\nIF [#1 EQ 55] GOTO55\n#500=800\n#503=9\nT1 M06\nG65 P80089 B7. X0 Y0 C55. K31.\nM30\nN55 G65 P80088 B#2 S1.\nG65 P80088 B#3\nM99";
    assert_eq!(run(haas(), library(text), Memory::default()).clean().queued(), "31 55");
    let with_no_point = run(haas(), library(&text.replace("B7.", "B0007")), Memory::default());
    assert_eq!(with_no_point.queued(), "31 55");
}

#[test]
fn the_queue_fills_to_its_length_and_writes_nothing_past_it() {
    let filled = |words| run_job(&format!("#503=4\n{CALL}"), &calls(words));
    assert_eq!(filled("B123.,C1.").clean().queued(), "123.");
    for words in ["B12345.", "B1234.,C1.", "A1. S9."] {
        let ran = filled(words);
        assert_eq!((ran.alarm().code.as_str(), ran.memory.variable(804)), ("1002", None));
    }
}

#[test]
fn a_wrong_detail_raises_its_alarm() {
    for (words, code, says) in [
        ("E3.", "1001", "MISSING MANDATORY INPUT"),
        ("A1. B1.", "1001", "MISSING MANDATORY INPUT"),
        ("D110. M3. R4.", "1003", "R CANNOT BE GREATER THAN M"),
        ("D110. H-1.", "1005", "NEGATIVE"),
    ] {
        let ran = details(words);
        assert!(ran.alarm().code == code && ran.alarm().message.contains(says), "{:?}", ran.alarm);
    }
    assert_eq!(run_job(&format!("#500=#0\n{CALL}"), &calls("A1.")).alarm().code, "1004");
}

#[test]
fn the_stripped_library_is_smaller_and_does_the_same() {
    let bare = |text: &str| {
        let mut library = Library::new(Source::new("test.nc", text).unwrap());
        for (number, program) in PROGRAMS {
            assert!(stripped(program).len() < program.len());
            library.add(Source::new(number.to_string(), stripped(program)).unwrap());
        }
        run(haas(), library, Memory::default())
    };
    let text = job(
        &format!("#110=5\n{CALL} U2. R2.\n{CALL} U3. R2."),
        &calls("A234896. S1.,B-1.5,C101.,D110. E2."),
    );
    assert_eq!(bare(&text).clean().moves, run(haas(), library(&text), Memory::default()).moves);
    assert!(bare(&job(CALL, "")).alarm().message.contains("NO DETAILS IN SUB"));
}

#[test]
fn a_call_without_the_library_is_told_that_it_is_bundled() {
    let ran = run(
        haas(),
        Library::new(Source::new("test.nc", job(CALL, "")).unwrap()),
        Memory::default(),
    );
    assert!(ran.alarm().hint.contains("--lib engrave"), "{:?}", ran.alarm);
}
