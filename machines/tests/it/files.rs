use std::path::Path;

use glam::DVec3;
use twin_interp::{Axis, BuilderEffect, Position, Units};
use twin_machines::{Machine, MachineError, MeshError, Mount, TriMesh, catalog_ron};

const GANTRY: &str = include_str!("gantry.ron");
const TRIANGLE: &str = "solid t\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 0 3 1\nendloop\nendfacet\nendsolid t\n";

fn edited(text: &str, old: &str, new: &str) -> Result<Machine, MachineError> {
    assert!(text.contains(old), "{old}");
    Machine::from_ron(&text.replacen(old, new, 1), Path::new("mine.ron"))
}

#[track_caller]
fn assert_fault(text: &str, (old, new): (&str, &str), says: &str) {
    let error = edited(text, old, new).unwrap_err();
    let line = text[..text.find(old).unwrap()].matches('\n').count() + 1;
    assert!(
        error.to_string().starts_with(&format!("mine.ron:{line}:")),
        "not on line {line}: {error}"
    );
    assert!(error.to_string().contains(says) && !error.hint.is_empty(), "{error}");
}

#[test]
fn a_wrong_figure_is_reported_with_its_field_and_line() {
    let vf2 = catalog_ron("haas-vf-2").unwrap();
    for (edit, says) in [
        (("(-16, 0)", "(0, -16)"), "`axes.Y.travel`"),
        (("(-16, 4)", "(-16, -4)"), "home"),
        (("rapid: 1000", "rapid: 0"), "`axes.X.rapid`"),
        (("rapid: 1000", "rapid: NaN"), "`axes.X.rapid`"),
        (("rapid: 1000", "rapid: \"fast\""), "`rapid`"),
        (("max_feed: 650", "max_feed: 1e300"), "`max_feed`"),
        (("max_feed", "max_fed"), "did you mean `max_feed`"),
        (("pockets: 20", "pockets: 4000000"), "`changer.pockets`"),
        (("Umbrella", "Umbrela"), "did you mean `Umbrella`"),
        (("(3, 4.92)", "(9, 4.92)"), "`frame.slots`"),
        (("(1, 8100)", "(8100, 1)"), "`spindle.rpm`"),
        (("version: 1,", "version: 2, novelty: 1,"), "version 1, not 2"),
        (("max_feed", "rotary: (model: \"hrt160\"), max_feed"), "`hrt-160`"),
    ] {
        assert_fault(vf2, edit, says);
    }
}

#[test]
fn a_wrong_tree_is_reported_with_its_link_and_line() {
    for (edit, says) in [
        (("parent: \"bridge\"", "parent: \"brige\""), "did you mean `bridge`"),
        (("direction: (0, 1, 0)", "direction: (0, 0, 0)"), "`frame.links.carriage.direction`"),
        (("axis: Z", "axis: Y"), "drives another link"),
        (("size: (60, 60, 300)", "size: (60, -60, 300)"), "size"),
        (("spindle_link: \"spindle\"", "spindle_link: \"quill\""), "`frame.spindle_link`"),
    ] {
        assert_fault(GANTRY, edit, says);
    }
    assert!(
        edited(GANTRY, "direction: (0, 1, 0)", "direction: (1, 0, 0)")
            .unwrap_err()
            .message
            .contains("one plane")
    );
}

#[test]
fn a_file_cut_short_anywhere_is_an_error() {
    let whole = GANTRY.trim_end();
    for end in (0..whole.len()).step_by(7) {
        assert!(Machine::from_ron(&whole[..end], Path::new("cut.ron")).is_err());
    }
}

#[test]
fn a_gantry_with_a_tilting_head_is_only_a_file() {
    let gantry = Machine::from_ron(GANTRY, Path::new("gantry.ron")).unwrap();
    let at = Position::ZERO.with_xyz_mm(DVec3::new(100.0, 50.0, -20.0)).with(Axis::B, 90.0);
    let table_from_world =
        gantry.world_from_link(&at, gantry.mount(Mount::Table).unwrap()).inverse();
    let nose = (table_from_world * gantry.world_from_link(&at, gantry.spindle_link())).translation;
    // The nose hangs 150 below a pivot that is 450 above the table, and swings to the left.
    assert!(
        nose.distance(DVec3::new(-500.0 + 100.0 - 150.0, -300.0 + 50.0, 450.0 - 20.0)) < 1e-9,
        "{nose}"
    );
    let codes = gantry.config().m_codes;
    assert_eq!((codes[0].code, codes[0].effect), (10, BuilderEffect::Auxiliary { seconds: 2.0 }));
}

#[test]
fn an_stl_body_is_read_from_beside_the_machine_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, stl) = (folder.path().join("mine.ron"), folder.path().join("setter.stl"));
    let body = r#"bodies: {"table": [(name: "setter", shape: Mesh(path: "setter.stl"), at: (10, 0, 0))]}, max_feed"#;
    std::fs::write(&path, catalog_ron("haas-vf-2").unwrap().replace("max_feed", body)).unwrap();
    assert!(Machine::from_file(&path).unwrap_err().message.contains("`bodies.table.setter.path`"));

    std::fs::write(&stl, TRIANGLE).unwrap();
    let machine = Machine::from_file(&path).unwrap();
    let setter = machine.links[machine.mount(Mount::Table).unwrap().0].bodies.last().unwrap();
    assert!(setter.pieces[0].bounds_mm().1.distance(DVec3::new(12.0, 3.0, 1.0) * 25.4) < 1e-9);
    assert_eq!(machine.mesh_files(), [stl]);
}

#[test]
fn binary_stl_is_read_even_when_it_begins_like_text() {
    let mut bytes = format!("{:80}", "solid part").into_bytes();
    bytes.extend(1u32.to_le_bytes());
    bytes.extend(
        [0f32, 0.0, 1.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 3.0, 0.0]
            .iter()
            .flat_map(|value| value.to_le_bytes()),
    );
    bytes.extend([0, 0]);
    assert_eq!(
        TriMesh::from_stl(&bytes, Units::Mm).unwrap().bounds_mm().1,
        DVec3::new(2.0, 3.0, 0.0)
    );

    bytes[..5].fill(0);
    bytes[80..84].copy_from_slice(&u32::MAX.to_le_bytes());
    assert!(matches!(TriMesh::from_stl(&bytes, Units::Mm), Err(MeshError::NotStl(_))));
    assert!(TriMesh::from_stl(b"", Units::Mm).is_err());
    assert!(TriMesh::from_stl(TRIANGLE.replace("3 1", "3 NaN").as_bytes(), Units::Mm).is_err());
}
