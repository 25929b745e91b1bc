use crate::shop::*;
use glam::{DVec3, Vec3, dvec3};
use twin_stock::{Design, Outline, Sweep, Tag};

fn slot(tag: u32, x: f64, z: f64) -> Sweep {
    Sweep { tag: Tag(tag), ..line(&tool(Outline::flat(6.0, 20.0)), [x, -25.0, z], [x, 25.0, z]) }
}

/// The block with slots 3 deep at X -10 and X 10.
fn design() -> Design {
    let mesh = cut(block(0.5), &[slot(0, -10.0, -3.0), slot(0, 10.0, -3.0)]).mesh();
    let vertices: Vec<DVec3> = mesh.positions.iter().map(|&p| Vec3::from(p).as_dvec3()).collect();
    Design::new(&vertices, &mesh.triangles).unwrap()
}

#[test]
fn a_part_within_tolerance_has_no_gouge_and_nothing_left() {
    let found =
        cut(block(0.2), &[slot(1, -10.03, -3.0), slot(2, 10.0, -2.97)]).compare(&design(), 0.05);
    assert_eq!((found.gouges, found.thickest_left), (vec![], None));
}

#[test]
fn a_gouge_names_its_cut_and_material_left_is_measured() {
    let found =
        cut(block(0.2), &[slot(1, -10.0, -3.4), slot(2, 10.0, -2.0)]).compare(&design(), 0.05);
    let ([gouge], Some(left)) = (&found.gouges[..], found.thickest_left) else {
        panic!("{found:?}")
    };
    assert_eq!((gouge.tag, left.tag), (Tag(1), Tag(2)));
    assert_near(gouge.distance_mm, 0.4, 0.002);
    assert_near(gouge.point.z, -3.4, 0.002);
    assert_near(left.distance_mm, 1.0, 0.002);
    assert_near(found.gouged_mm3, 0.4 * 180.0, 0.5);
    assert_near(found.left_mm3, 180.0, 1.0);
}

#[test]
fn deviation_is_negative_inside_the_design() {
    assert_near(design().deviation_mm(dvec3(0.0, 0.0, -1.0)), -1.0, 1e-3);
    assert_near(design().deviation_mm(dvec3(10.0, 0.0, -1.0)), 2.0, 1e-3);
}
