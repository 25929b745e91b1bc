//! The cut surface against exact shapes. `--nocapture` prints the errors that the docs quote.

use crate::shop::*;
use glam::{DVec2, DVec3, Vec3, dvec2, dvec3};
use twin_stock::{Outline, Path, Stock, Sweep, Tag};

/// The worst distances from an exact surface, of the mesh's vertices and of its triangles' middles.
fn worst_errors(name: &str, stock: &Stock, error: impl Fn(DVec3) -> Option<f64>) -> [f64; 2] {
    let mesh = stock.mesh();
    let worst = |points: Vec<DVec3>| {
        let errors: Vec<_> = points.into_iter().filter_map(&error).collect();
        assert!(errors.len() >= 4, "{name}: nothing was measured");
        errors.into_iter().map(f64::abs).fold(0.0, f64::max)
    };
    let errors = [
        worst(mesh.positions.iter().map(|&p| Vec3::from(p).as_dvec3()).collect()),
        worst(corners(&mesh).map(|[a, b, c]| (a + b + c) / 3.0).collect()),
    ];
    println!(
        "{name}, pitch {}: vertices {:.4} mm, faces {:.4} mm",
        stock.pitch_mm(),
        errors[0],
        errors[1]
    );
    errors
}

/// The signed distance from the uncut block.
fn from_block(point: DVec3) -> f64 {
    let beyond = (point + DVec3::Z * 5.0).abs() - dvec3(20.0, 15.0, 5.0);
    beyond.max(DVec3::ZERO).length() + beyond.max_element().min(0.0)
}

#[test]
fn a_slanting_slot_has_flat_faces_and_sharp_edges() {
    let way = DVec2::from_angle(1.1);
    let slot = line(
        &tool(Outline::flat(6.0, 20.0)),
        (way * -40.0).extend(-3.0),
        (way * 40.0).extend(-3.0),
    );
    let from_slot = |p: DVec3| (p.truncate().perp_dot(way).abs() - 3.0).max(-3.0 - p.z);
    let errors = worst_errors("slanting slot", &cut(block(0.2), &[slot]), |p| {
        Some(from_block(p).max(-from_slot(p)))
    });
    assert!(errors[0] < 0.002 && errors[1] < 0.05);
}

#[test]
fn a_ball_on_a_slope_leaves_a_true_cylinder() {
    let (from, to) = (dvec3(-30.0, -9.0, -1.0), dvec3(30.0, 7.0, -2.8));
    let stock = cut(block(0.2), &[line(&tool(Outline::ball(6.0, 20.0)), from, to)]);
    let from_groove =
        |p: DVec3| (p - from - DVec3::Z * 3.0).cross((to - from).normalize()).length() - 3.0;
    let errors =
        worst_errors("ball on a slope", &stock, |p| (from_block(p) < -0.3).then(|| from_groove(p)));
    assert!(errors[0] < 0.001 && errors[1] < 0.005);
}

#[test]
fn a_bull_nose_on_a_circle_leaves_true_fillets() {
    let stock =
        cut(block(0.2), &[arc(&tool(Outline::bull(8.0, 2.0, 20.0)), [9.0, 0.0, -4.0], 360.0, 0.0)]);
    let from_groove = |p: DVec3| {
        dvec2((p.truncate().length() - 9.0).abs() - 2.0, -2.0 - p.z).max(DVec2::ZERO).length() - 2.0
    };
    let errors = worst_errors("bull nose on a circle", &stock, |p| {
        (from_block(p) < -0.3).then(|| from_groove(p))
    });
    assert!(errors[0] < 0.003 && errors[1] < 0.007);
}

#[test]
fn a_helical_bore_is_round() {
    let stock =
        cut(block(0.2), &[arc(&tool(Outline::flat(10.0, 30.0)), [4.0, 0.0, 0.0], 1440.0, -16.0)]);
    let errors = worst_errors("helical bore", &stock, |p| {
        (from_block(p) < -0.3).then(|| p.truncate().length() - 9.0)
    });
    assert!(errors[0] < 0.003 && errors[1] < 0.006);
}

#[test]
fn a_turning_sweep_keeps_within_its_error_bound() {
    // One move swings the ball through a quarter turn while its tip stands still.
    let (tip, from, to) = (
        dvec3(0.0, 0.0, -6.0),
        dvec3(-1.0, 0.0, 1.0).normalize(),
        dvec3(1.0, 0.0, 1.0).normalize(),
    );
    let stock = cut(
        block(0.2),
        &[sweep(
            &tool(Outline::ball(4.0, 30.0)),
            Path::Turning { from: (tip, from), to: (tip, to) },
        )],
    );
    let errors = worst_errors("turning ball", &stock, |p| {
        let seen = dvec3(p.x.abs(), p.y, p.z) - tip;
        let is_on_flank = seen.dot(to) > 2.5 && seen.x > seen.z && from_block(p) < -0.3;
        is_on_flank.then(|| seen.cross(to).length() - 2.0)
    });
    assert!(errors[0] < 0.005 && errors[1] < 0.011);
}

/// Every closed form is checked against the one simplest case, a tool standing still.
#[test]
fn a_sweep_holds_every_stamp_of_its_tool_and_little_else() {
    let mut random = fastrand::Rng::with_seed(3);
    for (index, cutter) in cutters().iter().cycle().take(48).enumerate() {
        let [from, mut to] =
            [(); 2].map(|()| random_point(&mut random, [5.0, 5.0, 3.0]) - DVec3::Z * 5.0);
        let mut axis = DVec3::Z;
        match index / 8 {
            0 => to.z = from.z,
            1 => axis = (random_point(&mut random, [1.0; 3]) + DVec3::Z * 0.5).normalize(),
            2 => axis = -DVec3::Y,
            _ => {}
        }
        let path = match index / 8 {
            4 | 5 => {
                let axis = if index / 8 == 4 { DVec3::Z } else { DVec3::X };
                Path::Arc {
                    from,
                    center: to,
                    axis,
                    angle_rad: random.f64() * 4.0 - 2.0,
                    rise_mm: 0.0,
                }
            }
            _ => Path::Straight { from, to, axis },
        };
        let stamp = |step: u32| {
            let (tip, axis) = path.at(f64::from(step) / 600.0);
            sweep(cutter, Path::Straight { from: tip, to: tip, axis })
        };
        let stamps: Vec<Sweep> = (0..=600).map(stamp).collect();
        let (swept, stamped) = (cut(block(0.5), &[sweep(cutter, path)]), cut(block(0.5), &stamps));
        assert!(stamps.iter().all(|stamp| !swept.touches(stamp, 0.0002)), "{index}: {path:?}");
        assert!(stamped.first_contact(&sweep(cutter, path), DEPTH).is_none(), "{index}: {path:?}");
        assert_near(swept.removed_mm3(), stamped.removed_mm3(), 0.02 * swept.removed_mm3());
    }
}

#[test]
fn the_quick_forms_for_round_noses_agree_with_the_general_one() {
    // Cut in two, an outline is no longer recognised as a nose. The short ones are buried.
    let noses = [
        Outline::ball(6.0, 20.0),
        Outline::ball(6.0, 4.0),
        Outline::bull(6.0, 1.0, 20.0),
        Outline::bull(6.0, 0.3, 3.5),
    ]
    .map(tool);
    let mut random = fastrand::Rng::with_seed(9);
    let scales = [
        [9.0; 3],
        [0.2; 3],
        [9.0, 0.0, 0.0],
        [0.0, 9.0, 1e-4],
        [1e-4, 0.0, 4.0],
        [0.0, 0.0, 4.0],
        [0.0; 3],
    ];
    for (scale, nose) in scales.into_iter().cycle().zip(noses.iter().cycle()).take(56) {
        let pieces = [[0.0, 0.2], [0.2, 99.0]].map(|[low, high]| tool(Ok(nose.slice(low, high))));
        let from = random_point(&mut random, [15.0, 9.0, 2.0]) - DVec3::Z * 5.0;
        let to = from + random_point(&mut random, scale);
        let (whole, pieces) =
            ([line(nose, from, to)], pieces.each_ref().map(|piece| line(piece, from, to)));
        let (mut quick, general) = (cut(block(0.3), &whole), cut(block(0.3), &pieces));
        assert_near(quick.removed_mm3(), general.removed_mm3(), 0.001 * general.removed_mm3());
        assert_near(quick.cut(&pieces).unwrap().iter().sum(), 0.0, 0.005);
        assert!(!general.touches(&whole[0], 0.0005));
    }
}

#[test]
fn a_line_of_sight_finds_the_face_and_who_cut_it() {
    let vee = Sweep {
        tag: Tag(7),
        ..line(&tool(Outline::cone(10.0, 90.0, 0.0, 9.0)), [0.0, -20.0, -3.0], [0.0, 20.0, -3.0])
    };
    let stock = cut(block(0.4), &[vee]);
    let flank = stock.ray(dvec3(1.0, 2.0, 10.0), -DVec3::Z).unwrap();
    assert_near(flank.distance, 12.0, 1e-3);
    assert!(
        flank.normal.abs_diff_eq(dvec3(-1.0, 0.0, 1.0).normalize(), 1e-3) && flank.tag == Tag(7)
    );
    let side = stock.ray(dvec3(-23.0, 0.0, -9.0), dvec3(3.0, 0.0, 4.0)).unwrap();
    assert_near(side.distance, 5.0, 1e-3);
    assert_eq!(side.tag, Tag::BLANK);
    assert_eq!(stock.ray(dvec3(0.0, -30.0, -1.0), DVec3::Y), None);
    assert!(stock.contains(dvec3(1.0, 2.0, -2.02)) && !stock.contains(dvec3(1.0, 2.0, -1.98)));
    assert!(stock.contains(dvec3(9.0, 2.0, -5.0)) && !stock.contains(dvec3(0.0, 2.0, -0.5)));
}
