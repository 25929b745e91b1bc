use crate::shop::*;
use glam::{DVec3, dvec3};
use twin_stock::{Outline, Shape, Stock, StockError};

/// With its six tips `size` from `middle`.
pub fn octahedron(middle: DVec3, size: f64) -> (Vec<DVec3>, Vec<[u32; 3]>) {
    let tips = [DVec3::X, DVec3::Y, -DVec3::X, -DVec3::Y, DVec3::Z, -DVec3::Z];
    let faces = (0..4).flat_map(|i| [[i, (i + 1) % 4, 4], [(i + 1) % 4, i, 5]]);
    (tips.map(|tip| middle + tip * size).into(), faces.collect())
}

fn stock_of((vertices, triangles): (Vec<DVec3>, Vec<[u32; 3]>)) -> Result<Stock, StockError> {
    Stock::new(&Shape::Mesh { vertices, triangles }, 0.2, LIMIT)
}

#[test]
fn a_mesh_blank_is_solid_whichever_way_it_is_wound() {
    let (vertices, outward) = octahedron(DVec3::ZERO, 9.0);
    let inward = outward.iter().map(|&[a, b, c]| [a, c, b]).collect();
    for triangles in [outward, inward] {
        let stock = stock_of((vertices.clone(), triangles)).unwrap();
        assert_near(stock.volume_mm3(), 972.0, 1e-6);
        assert_near(enclosed_volume(&stock.mesh()), 972.0, 0.5);
        let faced = cut(
            stock,
            &[line(&tool(Outline::flat(30.0, 20.0)), [-30.0, 0.0, 3.0], [30.0, 0.0, 3.0])],
        );
        assert_near(faced.removed_mm3(), 144.0, 1.0);
    }
}

#[test]
fn what_one_operation_leaves_is_the_next_one_s_blank() {
    let first =
        cut(block(0.3), &[arc(&tool(Outline::ball(6.0, 20.0)), [9.0, 0.0, -4.0], 270.0, 1.0)]);
    let second = Stock::new(&first.mesh().to_shape(), 0.25, LIMIT).unwrap();
    assert_near(enclosed_volume(&second.mesh()), first.volume_mm3(), 3.0);
}

#[test]
fn open_flat_and_broken_meshes_are_refused() {
    let (vertices, triangles) = octahedron(DVec3::ZERO, 9.0);
    let open = stock_of((vertices.clone(), triangles[1..].to_vec())).unwrap_err();
    assert!(matches!(open, StockError::OpenMesh { edges: 3, .. }), "{open}");
    let flat = vertices.iter().map(|p| p.with_z(p.x)).collect();
    let not_numbers = vertices.iter().map(|p| *p * f64::NAN).collect();
    for mesh in [
        (flat, triangles.clone()),
        (not_numbers, triangles.clone()),
        (vec![], triangles),
        (vertices, vec![]),
    ] {
        assert!(matches!(stock_of(mesh), Err(StockError::DegenerateMesh(_))));
    }
}

#[test]
fn unusable_sizes_are_refused() {
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let cube = |side| Shape::Box { min: DVec3::ZERO, max: DVec3::splat(side) };
        assert!(matches!(Stock::new(&cube(bad), 0.2, LIMIT), Err(StockError::Size { .. })));
        assert!(matches!(Stock::new(&cube(9.0), bad, LIMIT), Err(StockError::Size { .. })));
        assert!(Outline::ball(bad, 9.0).is_err() && Outline::cone(6.0, bad, 0.0, 9.0).is_err());
    }
    assert!(Outline::profile(&[(1.0, 2.0), (1.0, 0.0)]).is_err() && Outline::profile(&[]).is_err());
}

#[test]
fn memory_follows_what_is_cut_and_is_refused_before_it_is_taken() {
    let plate = Shape::Box { min: dvec3(0.0, 0.0, -20.0), max: dvec3(400.0, 300.0, 0.0) };
    assert!(matches!(Stock::new(&plate, 1e-6, LIMIT), Err(StockError::TooLarge { .. })));
    let mut stock = Stock::new(&plate, 0.05, 64 << 20).unwrap();
    stock
        .cut(&[line(&tool(Outline::ball(0.4, 3.0)), [100.0, 100.0, -0.1], [130.0, 120.0, -0.1])])
        .unwrap();
    assert!(stock.removed_mm3() > 0.8 && stock.memory_bytes() < 8 << 20);
    let facing = line(&tool(Outline::flat(80.0, 9.0)), [0.0, 150.0, -1.0], [400.0, 150.0, -1.0]);
    assert!(matches!(stock.cut(&[facing]), Err(StockError::TooLarge { .. })));
    assert!(stock.memory_bytes() < 8 << 20);
}
