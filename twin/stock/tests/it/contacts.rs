use crate::shop::*;
use glam::{DVec2, DVec3, dvec3};
use twin_stock::{Bounds, Outline, Path, Stock, Sweep};

#[track_caller]
fn tip_at_contact(stock: &Stock, sweep: &Sweep, depth: f64) -> DVec3 {
    sweep.path.at(stock.first_contact(sweep, depth).expect("a contact").share).0
}

#[test]
fn a_side_contact_is_placed_at_any_pitch() {
    let flat = tool(Outline::flat(6.0, 20.0));
    for pitch in [0.1, 0.4, 1.0] {
        let tip = tip_at_contact(
            &block(pitch),
            &line(&flat, [-300.0, 1.0, -2.0], [300.0, 1.0, -2.0]),
            DEPTH,
        );
        assert_near(tip.x, -23.0 + DEPTH, 0.002);
    }
}

#[test]
fn a_probe_touches_flat_faces_to_two_microns() {
    let (probe, mut random) = (tool(Outline::sphere(4.0)), fastrand::Rng::with_seed(4));
    let way = DVec2::from_angle(0.6).extend(0.0);
    let slot = line(
        &tool(Outline::flat(12.0, 20.0)),
        way * -40.0 - DVec3::Z * 8.0,
        way * 40.0 - DVec3::Z * 8.0,
    );
    let (plain, slotted) = (block(0.5), cut(block(0.5), &[slot]));
    for _ in 0..30 {
        let p = random_point(&mut random, [1.0; 3]) - DVec3::Z * 6.0;
        let touch =
            |stock, from: DVec3, to: DVec3| tip_at_contact(stock, &line(&probe, from, to), 0.0);
        assert_near(touch(&plain, p + DVec3::Z * 20.0, p).z, 0.0, 0.002);
        assert_near(touch(&plain, p + DVec3::X * 40.0, p).x, 22.0, 0.002);
        assert_near(touch(&slotted, p, p + DVec3::Y * 10.0).cross(way).z, -4.0, 0.002);
    }
}

#[test]
fn a_probe_measures_a_bore() {
    let bore = cut(
        block(0.4),
        &[line(&tool(Outline::flat(20.0, 20.0)), [0.0, 0.0, 1.0], [0.0, 0.0, -11.0])],
    );
    let (probe, middle) = (tool(Outline::sphere(4.0)), dvec3(0.0, 0.0, -6.0));
    for step in 0..24 {
        let out = middle + DVec2::from_angle(f64::from(step) * 0.27).extend(0.0) * 12.0;
        assert_near(
            tip_at_contact(&bore, &line(&probe, middle, out), 0.0).truncate().length(),
            8.0,
            0.005,
        );
    }
}

#[test]
fn a_sharp_point_is_caught_at_the_surface_between_the_rays() {
    let (vee, mut random) =
        (tool(Outline::cone(6.0, 30.0, 0.0, 20.0)), fastrand::Rng::with_seed(5));
    for _ in 0..30 {
        let p = random_point(&mut random, [9.0, 9.0, 0.0]);
        assert_near(
            tip_at_contact(&block(0.5), &line(&vee, p + DVec3::Z * 5.0, p - DVec3::Z * 5.0), DEPTH)
                .z,
            -0.05,
            0.05,
        );
    }
}

#[test]
fn a_drill_thinner_than_the_pitch_is_caught_but_may_return_to_its_own_hole() {
    let (drill, mut random) =
        (tool(Outline::cone(0.2, 118.0, 0.0, 5.0)), fastrand::Rng::with_seed(6));
    for _ in 0..30 {
        let p = random_point(&mut random, [9.0, 9.0, 0.0]);
        let plunge = line(&drill, p + DVec3::Z, p - DVec3::Z * 2.0);
        assert_near(tip_at_contact(&block(0.5), &plunge, DEPTH).z, -DEPTH, 0.02);
        assert_eq!(
            cut(block(0.5), std::slice::from_ref(&plunge)).first_contact(&plunge, DEPTH),
            None
        );
    }
}

#[test]
fn no_tool_touches_what_it_has_just_cut() {
    let mut random = fastrand::Rng::with_seed(7);
    for cutter in cutters() {
        let [a, b] = [(); 2].map(|()| random_point(&mut random, [12.0, 9.0, 3.0]) - DVec3::Z * 4.0);
        let tilt = dvec3(0.3, -0.2, 1.0).normalize();
        let moves = [
            line(&cutter, a, b),
            arc(&cutter, a.into(), 130.0, 0.0),
            arc(&cutter, b.into(), -400.0, -2.0),
            sweep(&cutter, Path::Turning { from: (a, DVec3::Z), to: (a + DVec3::X, tilt) }),
        ];
        for sweep in moves {
            assert!(block(0.4).first_contact(&sweep, DEPTH).is_some());
            let stock = cut(block(0.4), std::slice::from_ref(&sweep));
            assert_eq!(stock.first_contact(&sweep, DEPTH), None, "{sweep:?}");
        }
    }
}

#[test]
fn sliding_on_a_floor_is_clear_and_dipping_into_it_is_not() {
    let flat = tool(Outline::flat(6.0, 20.0));
    let stock = cut(block(0.4), &[line(&flat, [0.0, -25.0, -3.0], [0.0, 25.0, -3.0])]);
    let contact =
        |x: f64, z: f64| stock.first_contact(&line(&flat, [x, -25.0, z], [x, 9.0, z]), DEPTH);
    assert!(contact(0.0, -3.0).is_none() && contact(0.015, -3.015).is_none());
    assert!(contact(0.0, -3.03).is_some() && contact(0.03, -3.0).is_some());
}

#[test]
fn a_fin_between_two_rows_of_rays_still_stops_a_tool() {
    let flat = tool(Outline::flat(10.0, 20.0));
    let stock =
        cut(block(1.0), &[-5.05, 5.05].map(|x| line(&flat, [x, -25.0, -5.0], [x, 25.0, -5.0])));
    let across = line(&tool(Outline::flat(4.0, 20.0)), [-5.0, 0.0, -4.0], [5.0, 0.0, -4.0]);
    assert_near(tip_at_contact(&stock, &across, DEPTH).x, -2.03, 0.01);
}

#[test]
fn an_arc_hits_what_its_chord_misses() {
    let flat = tool(Outline::flat(6.0, 20.0));
    let (from, center) = (dvec3(30.0, -10.0, -2.0), dvec3(30.0, 0.0, 0.0));
    let half_turn = |angle_rad| {
        sweep(&flat, Path::Arc { from, center, axis: DVec3::Z, angle_rad, rise_mm: 0.0 })
    };
    assert_near(tip_at_contact(&block(0.4), &half_turn(-3.1), DEPTH).x, 23.0 - DEPTH, 0.005);
    assert_eq!(block(0.4).first_contact(&half_turn(3.1), DEPTH), None);
}

#[test]
fn the_search_agrees_with_dense_sampling() {
    let mut random = fastrand::Rng::with_seed(8);
    let stock =
        cut(block(0.4), &[arc(&tool(Outline::ball(12.0, 20.0)), [7.0, 0.0, -7.0], 300.0, 2.0)]);
    for cutter in cutters().iter().cycle().take(40) {
        let [from, to] =
            [6.0, -5.0].map(|z| random_point(&mut random, [22.0, 17.0, 3.0]) + DVec3::Z * z);
        let path = Path::Straight { from, to, axis: DVec3::Z };
        let is_in = |step: &u32| {
            let tip = path.at(f64::from(*step) / 1000.0).0;
            stock.first_contact(&line(cutter, tip, tip), DEPTH).is_some()
        };
        let sampled = (0..=1000).find(is_in).map(|step| f64::from(step) / 1000.0);
        let found = stock.first_contact(&sweep(cutter, path), DEPTH).map(|contact| contact.share);
        assert_eq!(
            [found.is_some(), stock.touches(&sweep(cutter, path), DEPTH)],
            [sampled.is_some(); 2]
        );
        if let (Some(found), Some(sampled)) = (found, sampled) {
            let early_mm = (sampled - found) * from.distance(to);
            assert!((-0.001..1.0).contains(&early_mm), "{early_mm}");
        }
    }
}

#[test]
fn a_holder_is_tested_where_it_is_and_not_at_the_tip() {
    let holder = tool(Outline::profile(&[(8.0, 6.0), (8.0, 20.0), (25.0, 20.0), (25.0, 60.0)]));
    let plunge = line(&holder, [0.0, 0.0, 5.0], [0.0, 0.0, -30.0]);
    assert_near(tip_at_contact(&block(0.4), &plunge, DEPTH).z, -6.0 - DEPTH, 0.002);
    let bored =
        cut(block(0.4), &[line(&tool(Outline::flat(17.0, 20.0)), [0.0; 3], [0.0, 0.0, -11.0])]);
    assert_near(tip_at_contact(&bored, &plunge, DEPTH).z, -20.0 - DEPTH, 0.002);
}

#[test]
fn the_highest_material_under_a_holder_follows_the_cuts() {
    let stock = cut(
        block(0.4),
        &[line(&tool(Outline::flat(20.0, 20.0)), [0.0, -30.0, -3.0], [0.0, 30.0, -3.0])],
    );
    let path =
        Path::Straight { from: dvec3(0.0, 0.0, 0.0), to: dvec3(0.0, 2.0, -8.0), axis: DVec3::Z };
    assert_near(stock.highest_under(&path, 9.0, 0.0).unwrap(), 5.0, 0.003);
    assert_near(stock.highest_under(&path, 11.0, 0.0).unwrap(), 8.0, 0.003);
    assert_eq!(stock.highest_under(&path, 9.0, 5.0), None);
    let radial = wrap(&tool(Outline::flat(1.0, 1.0)), 7.0, 15.0, 40).pop().unwrap().path;
    assert_near(bar(0.2).highest_under(&radial, 5.0, 0.0).unwrap(), 3.005, 0.01);
}

#[test]
fn a_convex_region_meets_only_material_that_is_left() {
    let stock = cut(
        block(0.4),
        &[line(&tool(Outline::cone(20.0, 90.0, 0.0, 20.0)), [0.0, -30.0, -6.0], [0.0, 30.0, -6.0])],
    );
    let bounds = Bounds { min: dvec3(-50.0, -5.0, -50.0), max: dvec3(50.0, 5.0, 50.0) };
    let wedge = |depth: f64| [(dvec3(1.0, 0.0, -1.0), depth), (dvec3(-1.0, 0.0, -1.0), depth)];
    assert_eq!(stock.meets(&wedge(5.99), bounds), None);
    let point = stock.meets(&wedge(6.05), bounds).unwrap();
    assert_near(point.x.abs() - point.z, 6.025, 0.026);
}
