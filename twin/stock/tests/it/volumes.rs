use crate::shop::*;
use glam::{DVec3, dvec3};
use std::f64::consts::PI;
use twin_stock::{Outline, Path, Sweep, Tag};

#[track_caller]
fn assert_removes(sweeps: &[Sweep], want: f64) {
    assert_near(cut(block(0.2), sweeps).removed_mm3(), want, want * 0.003);
}

#[test]
fn a_slot_removes_its_cross_section_times_its_length() {
    let sections = [
        (Outline::flat(6.1, 20.0), 6.1 * 4.0),
        (Outline::ball(6.0, 20.0), 4.5 * PI + 6.0),
        (Outline::bull(6.0, 1.0, 20.0), 24.0 - 2.0 * (1.0 - PI / 4.0)),
        (Outline::cone(10.0, 90.0, 0.0, 20.0), 16.0),
        (Outline::profile(&[(4.0, 0.0), (4.0, 2.0), (1.0, 2.0), (1.0, 9.0)]), 16.0 + 4.0),
        (Outline::profile(&[(4.0, 0.0), (2.0, 2.0), (2.0, 9.0)]), 12.0 + 8.0),
    ];
    for (outline, area) in sections {
        assert_removes(&[line(&tool(outline), [0.3, -25.0, -4.0], [0.3, 25.0, -4.0])], area * 30.0);
    }
}

#[test]
fn a_drill_leaves_a_cylinder_and_a_cone() {
    let drill = tool(Outline::cone(8.0, 90.0, 0.0, 30.0));
    assert_removes(
        &[line(&drill, [1.0, 2.0, 3.0], [1.0, 2.0, -9.0])],
        PI * 16.0 * (5.0 + 4.0 / 3.0),
    );
}

#[test]
fn a_buried_sphere_sweeps_a_capsule_in_any_direction() {
    let (sphere, mut random) = (tool(Outline::sphere(4.0)), fastrand::Rng::with_seed(1));
    for _ in 0..20 {
        let [a, b] =
            [(); 2].map(|()| random_point(&mut random, [15.0, 10.0, 2.5]) - DVec3::Z * 7.0);
        let want = PI * 4.0 * a.distance(b) + PI * 32.0 / 3.0;
        assert_near(cut(block(0.2), &[line(&sphere, a, b)]).removed_mm3(), want, want * 0.005);
    }
}

#[test]
fn a_buried_cylinder_at_any_tilt_sweeps_its_shadow_along_the_move() {
    let (puck, mut random) = (tool(Outline::flat(4.0, 2.0)), fastrand::Rng::with_seed(2));
    for _ in 0..20 {
        let [from, to] =
            [(); 2].map(|()| random_point(&mut random, [15.0, 10.0, 2.0]) - DVec3::Z * 5.0);
        let axis = random_point(&mut random, [1.0; 3]).normalize();
        let want =
            PI * 4.0 * (2.0 + (to - from).dot(axis).abs()) + 8.0 * (to - from).cross(axis).length();
        let stock = cut(block(0.1), &[sweep(&puck, Path::Straight { from, to, axis })]);
        assert_near(stock.removed_mm3(), want, want * 0.005);
    }
}

#[test]
fn an_arc_removes_its_sector_and_two_half_ends() {
    let (flat, ball) = (tool(Outline::flat(4.0, 20.0)), tool(Outline::ball(4.0, 20.0)));
    for degrees in [35.0_f64, -90.0, 200.0, -300.0] {
        let length = 10.0 * degrees.abs().to_radians();
        assert_removes(
            &[arc(&flat, [6.0, 8.0, -3.0], degrees, 0.0)],
            (4.0 * length + 4.0 * PI) * 3.0,
        );
        assert_removes(
            &[arc(&ball, [6.0, 8.0, -2.0], degrees, 0.0)],
            2.0 * PI * length + PI * 16.0 / 3.0,
        );
    }
}

#[test]
fn a_circle_tighter_than_the_cutter_leaves_no_core() {
    let flat = tool(Outline::flat(10.0, 20.0));
    assert_removes(&[arc(&flat, [2.0, 0.0, -3.0], 360.0, 0.0)], PI * 49.0 * 3.0);
}

#[test]
fn a_helix_through_the_block_cuts_a_ring() {
    let flat = tool(Outline::flat(4.0, 20.0));
    assert_removes(&[arc(&flat, [8.0, 0.0, 0.0], -1080.0, -18.0)], PI * (100.0 - 36.0) * 10.0);
}

#[test]
fn a_turn_of_the_bar_cuts_a_groove_all_round() {
    // Pappus: a half disc of radius 1.5 under a strip 0.5 deep.
    let want = 2.0 * PI * (PI * 1.125 * (9.5 - 2.0 / PI) + 1.5 * 9.75);
    let stock = cut(bar(0.1), &wrap(&tool(Outline::ball(3.0, 12.0)), 8.0, 15.0, 360));
    assert_near(stock.removed_mm3(), want, want * 0.003);
}

#[test]
fn each_sweep_is_credited_with_what_it_alone_removed() {
    let flat = tool(Outline::flat(6.0, 20.0));
    let pass = |x: f64, z: f64| line(&flat, [x, -25.0, z], [x, 25.0, z]);
    let passes =
        [pass(0.0, 1.0), pass(0.0, -2.0), pass(0.0, -2.0), pass(1.0, -2.0), pass(1.02, -2.0)];
    let removed = block(0.2).cut(&passes).unwrap();
    assert_eq!([removed[0], removed[2]], [0.0, 0.0]);
    assert_near(removed[1], 360.0, 1.0);
    assert_near(removed[3], 60.0, 1.0);
    assert!(removed[4] > 0.0, "a skim between two rays still counts as a cut");
}

fn relief() -> Vec<Sweep> {
    let ball = tool(Outline::ball(3.0, 12.0));
    let point = |i: u32| {
        let (row, column) =
            (i / 100, if (i / 100).is_multiple_of(2) { i % 100 } else { 99 - i % 100 });
        let (x, y) = (f64::from(column) * 0.3 - 15.0, f64::from(row) * 0.4 - 8.0);
        dvec3(x, y, (x / 3.0).sin() * (y / 4.0).cos() - 3.0)
    };
    (0..3999).map(|i| Sweep { tag: Tag(i), ..line(&ball, point(i), point(i + 1)) }).collect()
}

#[test]
fn the_result_is_the_same_for_any_number_of_threads() {
    let [one, five] = [1, 5].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut stock = block(0.2);
            (stock.cut(&relief()).unwrap(), stock.removed_mm3(), stock.mesh())
        })
    });
    assert!(one == five);
}

#[test]
fn small_batches_cut_the_same_shape_as_one_large_batch() {
    let whole = cut(block(0.2), &relief());
    let piecemeal = relief().chunks(7).fold(block(0.2), cut);
    assert_near(piecemeal.removed_mm3(), whole.removed_mm3(), 0.02);
}

#[test]
fn cutting_a_stock_leaves_its_clones_alone() {
    let before = cut(block(0.2), &relief()[..500]);
    let removed = before.removed_mm3();
    let after = cut(before.clone(), &relief());
    assert_eq!(before.removed_mm3(), removed);
    assert!(after.removed_mm3() > 2.0 * removed);
}

#[test]
fn moves_that_are_not_numbers_or_are_far_away_cut_nothing() {
    let flat = tool(Outline::flat(6.0, 20.0));
    let moves = [
        line(&flat, [f64::NAN, 0.0, -1.0], [0.0, 0.0, -1.0]),
        line(&flat, [1e300, 0.0, -1.0], [0.0, 0.0, -1.0]),
        line(&flat, [1e6, 0.0, -1.0], [1e6, 1e6, -1.0]),
        arc(&flat, [5.0, 0.0, -1.0], f64::INFINITY, 0.0),
        sweep(&flat, Path::Straight { from: DVec3::ZERO, to: -DVec3::Z, axis: DVec3::ZERO }),
    ];
    assert!(moves.iter().all(|sweep| block(0.5).first_contact(sweep, DEPTH).is_none()));
    assert_eq!(block(0.5).cut(&moves).unwrap(), [0.0; 5]);
}
