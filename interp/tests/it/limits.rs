//! No text panics or hangs any control.

use proptest::prelude::*;
use twin_interp::*;

use crate::bench::*;

fn limited(limit: Limit, most: u64, text: &str) -> String {
    let alarm = haas().with(|config| config.limits.set(limit, most)).try_run(text).alarm.unwrap();
    assert_eq!(alarm.kind, AlarmKind::Limit);
    assert!(
        alarm.message.contains(limit.name())
            && alarm.hint.contains(&format!("--limit {}=N", limit.name())),
        "{alarm:?}"
    );
    alarm.code
}

#[test]
fn each_limit_names_itself_and_its_option() {
    let cases = [
        (Limit::LineLength, 20, "G0 X1. (A RATHER LONG REMARK)"),
        (Limit::ExpressionDepth, 3, "#1=[[[[1]]]]"),
        (Limit::CallDepth, 2, "N1 M97 P1"),
        (Limit::IdleSteps, 1000, "WHILE [#1 GE 0] DO1 | #1=#1+1 | END1"),
        (Limit::BlockMoves, 1000, "G83 Z-9. Q.0001 F9."),
        (Limit::LoopMoves, 1000, "WHILE [#1 GE 0] DO1 | #1=#1+1 | G91 X1. | END1"),
        (Limit::LoopSteps, 1000, "M97 P1 L9999 | M30 | N1 M97 P2 L9999 | M99 | N2 G91 X1. | M99"),
    ];
    for (limit, most, text) in cases {
        assert_eq!(limited(limit, most, text), limit.name());
    }
}

#[test]
fn a_file_over_the_limit_is_not_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), "G0 X1.\nM30\n").unwrap();
    let mut limits = Limits::default();
    limits.set(Limit::from_name("file-bytes").unwrap(), 10);
    assert!(
        Source::read(file.path(), &limits).unwrap_err().hint().contains("--limit file-bytes=N")
    );
}

#[test]
fn a_loop_that_changes_nothing_it_tests_is_stopped_early() {
    for text in [
        "N1 X1. | X0 | #1=#1+1 | GOTO1",
        "WHILE [1 EQ 1] DO1 | X1. | X0 | END1",
        "N1 G4 P1. | M99 P1",
        "WHILE [#1 LT 9] DO1 | #2=#2+1 | X#2 | END1",
        "N1 GOTO3 | N2 X1. | GOTO4 | N3 GOTO2 | N4 X0 | GOTO4",
    ] {
        let run = haas().try_run(text);
        assert!(run.len() < 20_000 && run.alarm.unwrap().kind == AlarmKind::Limit, "{text}");
    }
}

#[test]
fn a_long_loop_that_ends_is_not_stopped() {
    assert_eq!(
        haas().run("N1 #500=#500+1 | IF [#500 GE 30000] GOTO2 | GOTO1 | N2").memory.variable(500),
        Some(30_000.0)
    );
}

#[test]
fn a_long_way_between_two_backward_jumps_is_no_loop() {
    let body = ["X1. | X0"; 6000].join(" | ");
    assert_eq!(
        haas().run(&format!("GOTO3 | N1 M30 | N2 {body} | GOTO1 | N3 GOTO2")).moves().len(),
        12_000
    );
}

#[test]
fn a_step_comes_back_while_a_macro_grinds() {
    assert_eq!(haas().load("WHILE [#1 GE 0] DO1 | #1=#1+1 | END1").step(), Step::Busy);
}

#[test]
fn the_deepest_expression_and_the_longest_chain_fit_on_the_stack() {
    let bench =
        haas().with(|config| Limit::all().for_each(|limit| config.limits.set(limit, u64::MAX)));
    assert_eq!(
        bench.run(&format!("#500=0{}", "+1".repeat(100_000))).memory.variable(500),
        Some(1e5)
    );
    assert_eq!(
        bench.alarm(&format!("#1={}1", "ABS[1+2*-".repeat(100_000))),
        "expression-depth on 1"
    );
}

#[test]
fn numbers_that_overflow_are_alarms() {
    assert_eq!(haas().alarm("X1234567890123456789012345."), "331 on 1");
    assert_eq!(haas().alarm("#1=9999999999 | N2 #1=#1*#1 | GOTO2"), "331 on 2");
}

/// Words and statements that reach deep into each dialect when thrown together.
fn fragment() -> impl Strategy<Value = String> {
    const CODES: &str = "G0 G1 G1 G2 G3 G4 G10 G12 G13 G16 G17 G18 G19 G28 G29 G31 G35 G36 G37 G40 G41 G42 G43 G45 G47 G49 G51 G51.1 \
        G51.3 G52 G53 G60 G65 G66 G68 G70 G72 G73 G76 G77 G80 G81 G83 G84 G87 G90 G91 G92 G93 G95 G101 G107 G136 G150 G187 G234 G254 \
        M3 M6 M30 M45 M75 M95 M96 M97 M98 M99 M109 D1 H1 T1 P1 P2 L2 L100 L101 L9101 L9201 L9304 L9401 L9601 L9801 N1 N2 O2 E1 \
        GOTO1 IF[#1]THEN WHILE[#1LT3]DO1 END1 #1=#1+1 #5221=#1 #[#1]=#3001 DPRNT[#1[22]] #V1=V1*9+1 #R1=V1 #:A #GOTO:A X+R1 (#1) ; / %";
    let codes = prop::sample::select(CODES.split_whitespace().collect::<Vec<_>>());
    let letters = prop::sample::select(
        [
            "X", "X", "Y", "Y", "Z", "A", "B", "I", "J", "K", "R", "Q", "F", "S", "P", "L", ",R",
            ",C", "R0+", "R1+", "R2+", "R3+",
        ]
        .as_slice(),
    );
    let numbers = prop::sample::select(
        ["0", "1.", "1.", "-1.", "2.", ".5", ".0001", "3", "999.", "-9999999.", "#1", "[1/3]"]
            .as_slice(),
    );
    prop_oneof![
        codes.prop_map(String::from),
        (letters, numbers).prop_map(|(letter, number)| format!("{letter}{number}"))
    ]
}

fn straight_move() -> impl Strategy<Value = String> {
    r"N[1-9] (G0 |G01 )?(X-?[0-9]\.[0-9]{0,3})?(Y0|Y\.5)?( Z-?[0-9]{1,2}\.)?( F[0-9]{1,2}\.)?"
}

/// Runs each line in turn, clearing any alarm, so that a program's later lines are reached too.
fn survives(control: Control, text: &str, guessed: bool) -> Result<(), TestCaseError> {
    let bench = Bench::new(control).wall(Axis::X, 0.5).with(|config| {
        [Limit::IdleSteps, Limit::BlockMoves, Limit::LoopMoves, Limit::LoopSteps]
            .into_iter()
            .for_each(|limit| config.limits.set(limit, 2000));
        config.axes.extend([Axis::A, Axis::B]);
        config.rotaries.push(RotaryAxis {
            axis: Axis::A,
            direction: glam::DVec3::X,
            through_mm: glam::DVec3::ZERO,
        });
        (config.guessed.machine, config.guessed.diameters) = (guessed, guessed);
    });
    let mut lines: Vec<&str> = text.lines().collect();
    while let Ok(source) = Source::new("fuzz.nc", lines.join("\n")) {
        let run = bench.drive(&mut Interpreter::new(
            bench.config.clone(),
            Library::new(source),
            bench.memory.clone(),
        ));
        for step in run.moves() {
            prop_assert!(Axis::ALL.iter().all(|&axis| step.to[axis].is_finite()), "{step:?}");
            prop_assert!(
                !matches!(step.rate, Rate::Feed { seconds, .. } if !(0.0..f64::INFINITY).contains(&seconds)),
                "{step:?}"
            );
            prop_assert!(
                !matches!(step.path, Path::Arc(circle) if !(circle.sweep_rad + circle.center_mm[0]).is_finite()),
                "{step:?}"
            );
        }
        prop_assert!(
            run.moves()
                .windows(2)
                .all(|pair| pair[0].to.xyz_mm().distance(pair[1].from.xyz_mm()) < 1e-3),
            "a jump in {lines:?}"
        );
        let Some(line) = run
            .alarm
            .map(|alarm| alarm.origin.line as usize)
            .filter(|line| (1..=lines.len()).contains(line))
        else {
            break;
        };
        lines.remove(line - 1);
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(10), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_jumble_of_words_breaks_a_control(blocks in prop::collection::vec(prop::collection::vec(fragment(), 1..6), 1..30), guessed: bool) {
        let text: String = blocks.iter().map(|block| block.join(" ") + "\n").collect();
        Control::ALL.iter().try_for_each(|&control| survives(control, &format!("F9. S9\n{text}"), guessed))?;
    }

    #[test]
    fn no_jumble_of_characters_breaks_a_control(text in r#"([GXYRNOP#:<>%/;,.=*'"()\[\]\n 0-9é\u{2013}-]|IF|DO|ATAN|PRINT|DPRNT|SET|V){0,120}"#) {
        for &control in Control::ALL {
            survives(control, &text, false)?;
            for line in text.lines() {
                prop_assert_eq!(tokens(control, line).into_iter().map(|token| &line[token.range]).collect::<String>(), line);
                explain(control, line);
            }
        }
    }

    /// A comment sends a block the long way round.
#[test]
fn streamed_moves_are_those_of_the_full_path(blocks in prop::collection::vec(prop_oneof![fragment(), straight_move(), straight_move()], 1..40)) {
    for &control in Control::ALL {
        let bench = Bench::new(control).with(|config| (config.guessed.machine, config.max_feed_mm_per_min) = (true, 1000.0));
        let mut bench = bench.with(|config| config.limits.set(Limit::LoopSteps, 2000));
        bench.config.axes.push(Axis::A);
        let [short, long] = [" | ", " () | "].map(|end| {
            let lines: String = blocks.iter().map(|block| format!("{block}{}", if block.starts_with('N') { end } else { " | " })).collect();
            bench.try_run(&format!("F9. S9 | {lines}G40 | M30"))
        });
        prop_assert_eq!(&*short, &*long);
        prop_assert_eq!(short.alarm.map(|alarm| alarm.to_string()), long.alarm.map(|alarm| alarm.to_string()));
    }
}

    #[test]
    fn no_bytes_break_the_reader(bytes in prop::collection::vec(prop_oneof![any::<u8>(), 32..127u8, 32..127u8, Just(0), Just(b'\r')], 0..200)) {
        if let Ok(text) = decode(bytes) {
            prop_assert!(!text.contains(['\r', '\0']));
            survives(Control::Haas, &text, false)?;
        }
    }
}
