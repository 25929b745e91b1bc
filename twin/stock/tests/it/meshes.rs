use crate::shop::*;
use glam::{DAffine3, DVec3, dvec3};
use std::f64::consts::PI;
use twin_stock::{Detail, Mesh, Outline, Path, Shape, Stock, Sweep, Tag};

fn mauled(seed: u64) -> Stock {
    let mut random = fastrand::Rng::with_seed(seed);
    let sweeps = cutters().into_iter().map(|cutter| {
        let [from, to] =
            [(); 2].map(|()| random_point(&mut random, [22.0, 17.0, 6.0]) - DVec3::Z * 5.0);
        let axis =
            if random.bool() { DVec3::Z } else { random_point(&mut random, [1.0; 3]).normalize() };
        sweep(&cutter, Path::Straight { from, to, axis })
    });
    cut(block(0.3), &sweeps.collect::<Vec<_>>())
}

#[test]
fn a_large_blank_is_light_and_exact() {
    let size = dvec3(200.0, 150.0, 40.0);
    let mesh = Stock::new(&Shape::Box { min: DVec3::ZERO, max: size }, 0.2, LIMIT).unwrap().mesh();
    assert!(mesh.triangles.len() < 6000, "{}", mesh.triangles.len());
    assert_near(enclosed_volume(&mesh), size.element_product(), 2.0);
    assert!(corners(&mesh).flatten().any(|corner| corner.distance(size) < 1e-3));
}

#[test]
fn a_bar_is_round() {
    let mesh = bar(0.4).mesh();
    assert!(is_closed(corners(&mesh)));
    assert_near(enclosed_volume(&mesh), PI * 3000.0, 3.0);
}

#[test]
fn any_cuts_leave_a_closed_mesh_of_the_right_volume() {
    for stock in (0..12).map(mauled) {
        let mesh = stock.mesh();
        assert!(is_closed(corners(&mesh)));
        assert_near(enclosed_volume(&mesh), stock.volume_mm3(), 0.005 * stock.removed_mm3());
    }
}

#[test]
fn chunks_join_up_and_only_those_near_a_cut_change() {
    let detail = Detail::new(0.01, u32::MAX);
    let before = mauled(1);
    let after = cut(
        before.clone(),
        &[line(&tool(Outline::ball(3.0, 9.0)), [17.0, 12.0, 1.0], [17.0, 12.0, -9.0])],
    );
    let ids: Vec<_> = before.chunks().map(|(id, _)| id).collect();
    let mut meshes = before.chunk_meshes(&ids, detail);
    assert!(is_closed(meshes.iter().flat_map(corners)));
    let mut changed = 0;
    for ((old, new), mesh) in before.chunks().zip(after.chunks()).zip(&mut meshes) {
        if old != new {
            *mesh = after.chunk_meshes(&[new.0], detail).remove(0);
            changed += 1;
        }
    }
    assert!(changed > 0 && changed < ids.len());
    assert!(meshes == after.chunk_meshes(&ids, detail));
}

#[test]
fn triangles_carry_the_tag_of_their_cut_and_a_retract_takes_none() {
    let flat = tool(Outline::flat(6.0, 20.0));
    let moves = [([0.0, -25.0, -3.0], [0.0, 0.0, -3.0]), ([0.0, 0.0, -3.0], [0.0, 0.0, 5.0])];
    let sweeps =
        [0, 1].map(|i| Sweep { tag: Tag(i as u32), ..line(&flat, moves[i].0, moves[i].1) });
    let mesh = cut(block(0.4), &sweeps).mesh_with(Detail::new(0.002, u32::MAX));
    for ([a, b, c], &tag) in corners(&mesh).zip(&mesh.tags) {
        let middle = (a + b + c) / 3.0;
        let in_slot = middle.x.abs() < 3.01
            && (-14.99..3.01).contains(&middle.y)
            && (-3.01..-0.01).contains(&middle.z);
        assert!(
            (b - a).cross(c - a).length() < 0.02
                || tag == if in_slot { Tag(0) } else { Tag::BLANK },
            "{middle} {tag:?}"
        );
    }
}

#[test]
fn an_stl_is_closed_after_scaling_and_rounding() {
    let (stock, mut bytes) = (mauled(2), Vec::new());
    let inches = DAffine3::from_scale(DVec3::splat(1.0 / 25.4))
        * DAffine3::from_translation(dvec3(900.0, 0.0, 0.0));
    Mesh::write_stl(&[(&stock.mesh(), inches)], &mut bytes).unwrap();
    let number = |at: usize| f64::from(f32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()));
    let count = u32::from_le_bytes(bytes[80..84].try_into().unwrap()) as usize;
    assert_eq!(bytes.len(), 84 + 50 * count);
    let triangles = (0..count).map(|t| {
        [12, 24, 36].map(|corner| DVec3::from([0, 4, 8].map(|i| number(84 + 50 * t + corner + i))))
    });
    assert!(is_closed(triangles.clone()));
    let volume: f64 = triangles.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
    assert_near(volume * 25.4_f64.powi(3), stock.volume_mm3(), 12.0);
}

#[test]
fn a_stock_that_is_cut_away_has_no_mesh() {
    let stock =
        cut(block(0.5), &[line(&tool(Outline::flat(80.0, 20.0)), [0.0; 3], [0.0, 0.0, -11.0])]);
    assert!(stock.mesh().triangles.is_empty());
    assert_near(stock.volume_mm3(), 0.0, 6.0);
}
