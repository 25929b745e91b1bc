//! Scenes that a person wrote in full.

use glam::DVec3;
use twin_interp::{ToolNumber, WorkOffset};
use twin_scenes::{Job, LoadError, Request};

const TOOLS: &str = "tools: {
    1: (cutter: Flat(diameter: 0.5), flute_length: 1, stickout: 2, holder: Steps([(diameter: 2, length: 3)])),
    2: (cutter: Ball(diameter: 0.25), flute_length: 1, stickout: 1, holder: Steps([(diameter: 2, length: 3)]), h: [22]),
}";

fn load(fields: &str) -> Result<Job, LoadError> {
    Request::text(
        "T1 M6\nM30",
        Some(&format!("Scene(\nversion: 1, units: Inch,\n{fields},\n{TOOLS})")),
    )
    .load()
}

const BLOCK: &str =
    r#"machine: "haas-vf-2", stock: [(name: "blank", shape: Box(size: (4, 2, 1)), at: (1, 0, 5))]"#;

#[track_caller]
fn assert_inches(found_mm: DVec3, wanted: [f64; 3]) {
    assert!(
        (found_mm / 25.4).abs_diff_eq(wanted.into(), 1e-4),
        "{} is not {wanted:?}",
        found_mm / 25.4
    );
}

fn lengths(job: &Job) -> DVec3 {
    DVec3::from([1, 2, 22].map(|row| job.memory.tool_offset(row).length_mm))
}

#[test]
fn touched_off_tools_carry_the_height_of_the_part() {
    let job = load(&format!(
        r#"{BLOCK}, work_offsets: {{"G54": Stock(x: Min, y: Max, z: Max), "G55": Table(0, 0, 2)}}"#
    ))
    .unwrap();
    assert_inches(job.memory.work_offset(WorkOffset::G54).xyz_mm(), [-16.0, -7.0, 0.0]);
    assert_inches(job.memory.work_offset("G55".parse().unwrap()).xyz_mm(), [-15.0, -8.0, -4.0]);
    // The nose is 20 above the table, the part 6, and the tools are 5 and 4 long.
    assert_inches(lengths(&job), [-9.0, -10.0, -10.0]);
    assert_eq!(job.assumptions, [""; 0]);
}

#[test]
fn gauge_lengths_put_the_height_in_the_work_offset() {
    let job = load(&format!(
        r#"{BLOCK}, work_offsets: {{"G54": Stock(x: Mid, y: Mid, z: Max)}}, tool_lengths: Gauge"#
    ))
    .unwrap();
    assert_inches(job.memory.work_offset(WorkOffset::G54).xyz_mm(), [-14.0, -8.0, -14.0]);
    assert_inches(lengths(&job), [5.0, 4.0, 4.0]);
}

#[test]
fn lengths_from_a_reference_tool_are_differences() {
    let job = load(&format!(r#"{BLOCK}, work_offsets: {{"G54": Stock(x: Mid, y: Mid, z: Max)}}, tool_lengths: Reference(1)"#)).unwrap();
    assert_inches(job.memory.work_offset(WorkOffset::G54).xyz_mm(), [-14.0, -8.0, -9.0]);
    assert_inches(lengths(&job), [0.0, -1.0, -1.0]);
}

#[test]
fn the_arm_of_a_monarch_counts_where_it_stood_for_the_set_up() {
    let fields = BLOCK.replace("haas-vf-2", "monarch-vmc-75");
    let job = load(&format!(r#"{fields}, work_offsets: {{"G55": Stock(x: Mid, y: Mid, z: Max)}}, setup_position: {{"W": -12}}"#)).unwrap();
    assert_inches(lengths(&job), [-7.75, -8.75, -8.75]);
    assert_eq!(job.memory.tool_offset(1).diameter_mm, 6.35, "its D is a radius");
}

#[test]
fn a_bar_on_the_rotary_lies_along_x() {
    let job = load(
        r#"machine: "haas-vf-2", rotary: (model: "hrt-160", at: (8, 0, 0)),
        stock: [(shape: Cylinder(diameter: 2, length: 4), at: (0, 0, 0), on: Rotary)],
        work_offsets: {"G54": Stock(x: Min, y: Mid, z: Max)}"#,
    );
    assert_inches(job.unwrap().part_origin_mm, [4.0, 0.0, 6.0]);
}

#[test]
fn held_stock_stands_on_its_parallels_between_the_jaws() {
    let job = Request::demo().load().unwrap();
    assert_inches(job.blanks[0].mount_from_stock.translation, [0.0, 0.0, 2.875 + 1.5]);
    assert_eq!(
        job.fixtures.iter().map(|fixture| fixture.name.as_str()).collect::<Vec<_>>(),
        ["vise", "parallels"]
    );
    assert_inches(job.fixtures[1].pieces[1].bounds_mm().1, [3.0, 1.5, 4.375]);
    assert!((job.tools[&ToolNumber(2)].length_mm() - 4.6 * 25.4).abs() < 1e-9);
}

#[test]
fn errors_show_the_line_and_the_nearest_name() {
    let zero = r#"work_offsets: {"G54": Table(0, 0, 1)}"#;
    let cases = [
        (format!("{BLOCK},\nfixturs: []"), 4, "fixtures"),
        (format!("{BLOCK},\nfixtures: [(shape: Bax(size: (1, 1, 1)))]"), 4, "`Box`"),
        (
            format!(
                "{BLOCK}, {zero},\n\nfixtures: [(name: \"v\", shape: Vise(model: \"6-in\", opening: 1))]"
            ),
            5,
            "6-inch",
        ),
        (
            format!(
                "{BLOCK},\nfixtures: [(name: \"a\", shape: Box(size: (1, 1, 1))),\n(name: \"b\", shape: Box(size: (1, NaN, 1)))]"
            ),
            5,
            "NaN",
        ),
        (
            format!(
                "{BLOCK},\nwork_offsets: {{\"G54\": Stock(x: Min, y: Min, z: Min, name: \"blnk\")}}"
            ),
            4,
            "blank",
        ),
        (format!("{BLOCK}, {zero},\nsettings: {{\"15\": \"MAYBE\"}}"), 4, "OFF"),
        (format!("{BLOCK},\nvariables: {{500: 1,\n500: 2}}"), 5, "twice"),
        ("\nmachine: \"haas-vf2\"".to_owned(), 4, "haas-vf-2"),
    ];
    for (fields, line, words) in cases {
        let error = load(&fields).err().expect(&fields);
        assert!(error.line == Some(line) && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_newer_version_is_refused_before_its_fields_are() {
    let error = Request::text("M30", Some("Scene(robots: 2, version: 2)")).load().err().unwrap();
    assert!(error.message.contains("version 2"), "{error}");
}

#[test]
fn every_name_in_the_tooling_library_can_be_used() {
    let names = twin_scenes::tooling();
    let shapes = [
        (&names.vises, "Vise(model: \"M\", opening: 2)"),
        (&names.clamps, "Clamp(model: \"M\", height: 1)"),
        (&names.plates, "Plate(model: \"M\")"),
        (&names.chucks, "Chuck(model: \"M\", opening: 1)"),
    ];
    let named = shapes
        .iter()
        .flat_map(|(models, shape)| models.iter().map(|model| shape.replace('M', model)));
    let others = ["Tailstock(height: 5)", "Parallels(height: 1, width: 2)"].map(str::to_owned);
    let fixtures: String = named.chain(others).map(|shape| format!("(shape: {shape}),")).collect();
    let mut job = load(&format!(
        r#"{BLOCK}, fixtures: [{fixtures}], work_offsets: {{"G54": Table(0, 0, 6)}}"#
    ))
    .unwrap();
    for fixture in &job.fixtures {
        let lowest_mm =
            fixture.pieces.iter().map(|piece| piece.bounds_mm().0.z).fold(f64::INFINITY, f64::min);
        assert!(lowest_mm.abs() < 1e-9, "{} stands on the table", fixture.name);
    }
    for name in names.holders {
        let mut scene = job.scene.clone();
        scene.tools.get_mut(&1).unwrap().holder = Some(twin_scenes::Holder::Named(name.to_owned()));
        job = job.with_scene(scene).unwrap();
        assert!(job.tools[&ToolNumber(1)].holder.iter().all(|step| step.length_mm > 0.0), "{name}");
    }
}

#[test]
fn saved_memory_outranks_the_scene_and_an_option_outranks_both() {
    let folder = tempfile::tempdir().unwrap();
    let scene = format!(
        r#"Scene(units: Inch, {BLOCK}, {TOOLS}, work_offsets: {{"G54": Table(0, 0, 6)}}, variables: {{500: 1, 501: 1, 502: 1}})"#
    );
    let mut saved = twin_interp::Memory::default();
    [501, 502].into_iter().for_each(|number| saved.set_variable(number, Some(2.0)));
    saved.save(&folder.path().join("memory.ron"), twin_interp::Control::Haas).unwrap();
    let mut request = Request::text("T1 M6", Some(&scene));
    (request.memory, request.variables) =
        (Some(folder.path().join("memory.ron")), vec![(502, 3.0)]);
    assert_eq!(request.load().unwrap().memory.variables(), [(500, 1.0), (501, 2.0), (502, 3.0)]);
}
