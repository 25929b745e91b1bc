//! The umbrella: a flat carousel that hangs left of the head and slides along X. Sizes are estimates.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::{ChangerSize, Mechanism, Seat, pocket_turn};
use crate::frame::Frame;
use crate::link::{attach, shift};
use crate::{Body, Finish, JointId, Link, Piece, Solid};

/// Parked, the nearest pocket stands this far from the spindle, clear of the head.
fn stroke_mm(size: &ChangerSize) -> f64 {
    190.0 * size.scale + size.changer.max_lone_diameter_mm / 2.0
}

pub(super) fn reach_mm(size: &ChangerSize) -> [f64; 2] {
    let rim = size.radius_mm() + size.changer.max_lone_diameter_mm / 2.0;
    [stroke_mm(size) + size.radius_mm() + rim, rim]
}

pub(super) fn fit(
    size: &ChangerSize,
    frame: &mut Frame,
    carrier_from_gauge: DAffine3,
) -> Mechanism {
    let (radius, stroke_mm, scale) = (size.radius_mm(), stroke_mm(size), size.scale);
    let hub_x = -stroke_mm - radius;
    let (rail_z, rail_end) = (250.0 * scale, -radius + 55.0);

    let bracket = [
        Piece::casting(
            [hub_x - 130.0, -90.0, rail_z + 30.0],
            [rail_end, 90.0, rail_z + 90.0],
            12.0,
        ),
        Piece::prism(
            [
                [hub_x, 90.0],
                [rail_end, 90.0],
                [-170.0 * scale - 25.0, frame.throat_mm + 150.0],
                [rail_end - 130.0, frame.throat_mm + 150.0],
            ]
            .map(|[x, y]| [x, y, rail_z + 35.0]),
            [0.0, 0.0, 50.0],
        ),
    ];
    let rails = [-55.0, 55.0]
        .map(|y| Piece::rod([hub_x - 120.0, y, rail_z + 15.0], [rail_end, y, rail_z + 15.0], 14.0));
    let fixed = [
        Body::solid("changer", frame.palette.casting, bracket),
        Body::trim("changer", Finish::GROUND, rails),
    ];
    frame.links[frame.changer_carrier.0]
        .bodies
        .extend(fixed.map(|body| body.placed(carrier_from_gauge)));

    let motor = Piece::rod([-130.0, 0.0, 90.0 * scale], [-130.0, 0.0, rail_z - 20.0], 50.0);
    let carriage = [
        Piece::rod([0.0, 0.0, 90.0 * scale], [0.0, 0.0, rail_z - 20.0], 45.0),
        Piece::casting([-100.0, -80.0, rail_z - 25.0], [50.0, 80.0, rail_z + 22.0], 8.0),
    ];
    let bodies = vec![
        Body::solid(
            "changer",
            frame.palette.cover,
            [cover(radius + 55.0 * scale, radius - 95.0 * scale, scale)],
        ),
        Body::solid("changer", Finish::IRON, carriage),
        Body::trim("changer", Finish::BLACK, [motor]),
    ];
    let shuttle = Link::fixed(
        "shuttle",
        Some(frame.changer_carrier),
        carrier_from_gauge * shift(hub_x, 0.0, 0.0),
        bodies,
    )
    .sliding(JointId::Shuttle, carrier_from_gauge.transform_vector3(DVec3::X));
    let shuttle = attach(&mut frame.links, shuttle);

    // The forks close round the holders, so only the plate inside them collides.
    let [low, high] = [-16.0 * scale, -7.0 * scale];
    let plate_radius = radius - size.changer.max_lone_diameter_mm / 2.0 - 10.0;
    let pockets = size.changer.pockets as usize;
    let forks = (0..pockets).flat_map(|pocket| {
        [-1.0, 1.0].map(|side| {
            let corner = [plate_radius - 10.0, side * 27.0 * scale, low];
            Piece::block(corner, [radius + 18.0 * scale, side * 36.0 * scale, high])
                .placed(pocket_turn(pocket, pockets))
        })
    });
    let bodies = vec![
        Body::solid(
            "changer",
            Finish::STAINLESS,
            [Piece::rod([0.0, 0.0, low - 6.0], [0.0, 0.0, high], plate_radius.max(1.0))],
        ),
        Body::trim("changer", Finish::BLACK, forks),
    ];
    let carousel = Link::fixed("carousel", Some(shuttle), DAffine3::IDENTITY, bodies)
        .turning(JointId::Carousel, DVec3::Z);
    let carousel =
        Seat { link: attach(&mut frame.links, carousel), link_from_gauge: shift(radius, 0.0, 0.0) };
    Mechanism::Umbrella { carousel, stroke_mm, lift_mm: 101.6 * scale }
}

/// The drum over the tapers, cut off flat at `flat_x` to let the spindle in.
fn cover(radius: f64, flat_x: f64, scale: f64) -> Piece {
    const SIDES: usize = 32;
    let ring = |radius: f64, z: f64| {
        let start = (flat_x / radius).clamp(-1.0, 1.0).acos();
        (0..=SIDES).map(move |i| {
            (DVec2::from_angle(start + (TAU - 2.0 * start) * i as f64 / SIDES as f64) * radius)
                .extend(z)
        })
    };
    let points = ring(radius, 2.0)
        .chain(ring(radius, 85.0 * scale))
        .chain(ring(radius - 45.0, 110.0 * scale));
    Piece::new(Solid::Hull(points.collect()))
}
