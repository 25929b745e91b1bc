//! Clamps, plates, chucks and a tailstock. Every figure is an estimate of a common size.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2};
use twin_machines::{Piece, Solid};

use super::{Catalog, find};
use crate::LoadError;

pub(super) enum Clamp {
    /// A bar on a stud and a step block, as its length, width and thickness.
    Strap([f64; 3]),
    /// A low block that pushes on the side of the work, as its length, width and height.
    Toe([f64; 3]),
}

pub(super) const CLAMPS: Catalog<Clamp> = &[
    ("strap-small", Clamp::Strap([63.5, 25.4, 12.7])),
    ("strap", Clamp::Strap([101.6, 31.75, 19.05])),
    ("strap-long", Clamp::Strap([152.4, 31.75, 22.2])),
    ("toe", Clamp::Toe([60.0, 28.0, 16.0])),
];

/// A clamp that reaches toward -X over an edge at X0, and presses at `height_mm`.
pub(crate) fn clamp(model: &str, height_mm: f64) -> Result<Vec<Piece>, LoadError> {
    Ok(match *find("clamp", CLAMPS, model)? {
        Clamp::Toe([length, width, height]) => {
            vec![Piece::block(
                [0.0, -width / 2.0, 0.0],
                [length, width / 2.0, height.min(height_mm * 0.75)],
            )]
        }
        Clamp::Strap([length, width, thickness]) => {
            let (toe, half, top) = (-length * 0.1, width / 2.0, height_mm + thickness);
            let (heel, stud) = (toe + length, length * 0.25);
            vec![
                Piece::block([toe, -half, height_mm], [heel, half, top]),
                Piece::block(
                    [heel - length * 0.25, -half * 0.8, 0.0],
                    [heel, half * 0.8, height_mm],
                ),
                Piece::rod([stud, 0.0, 0.0], [stud, 0.0, top + width * 0.75], width * 0.2),
                Piece::rod([stud, 0.0, top], [stud, 0.0, top + width * 0.5], width * 0.4),
            ]
        }
    })
}

/// The size of each, and the thickness of its two walls if it is an angle plate.
pub(super) const PLATES: Catalog<([f64; 3], Option<f64>)> = &[
    ("plate-12x8", ([304.8, 203.2, 25.4], None)),
    ("plate-20x12", ([508.0, 304.8, 25.4], None)),
    ("plate-400x300", ([400.0, 300.0, 25.0], None)),
    ("1-2-3-block", ([76.2, 50.8, 25.4], None)),
    ("2-4-6-block", ([152.4, 101.6, 50.8], None)),
    ("angle-plate-6", ([152.4, 152.4, 152.4], Some(25.4))),
];

pub(crate) fn plate(model: &str) -> Result<Vec<Piece>, LoadError> {
    let &([length, width, height], wall) = find("plate", PLATES, model)?;
    let (x, y) = (length / 2.0, width / 2.0);
    let foot = Piece::block([-x, -y, 0.0], [x, y, wall.unwrap_or(height)]);
    Ok([foot]
        .into_iter()
        .chain(wall.map(|wall| Piece::block([-x, -y, wall], [x, wall - y, height])))
        .collect())
}

/// A three-jaw chuck.
pub(crate) struct Chuck {
    pub diameter_mm: f64,
    pub body_mm: f64,
    pub jaw_mm: f64,
}

pub(super) const CHUCKS: Catalog<Chuck> = &[
    ("4-inch", Chuck { diameter_mm: 100.0, body_mm: 55.0, jaw_mm: 16.0 }),
    ("6-inch", Chuck { diameter_mm: 160.0, body_mm: 65.0, jaw_mm: 30.0 }),
    ("8-inch", Chuck { diameter_mm: 200.0, body_mm: 75.0, jaw_mm: 35.0 }),
];

impl Chuck {
    pub fn named(model: &str) -> Result<&'static Chuck, LoadError> {
        find("chuck", CHUCKS, model)
    }

    pub fn pieces(&self, opening_mm: f64) -> Result<Vec<Piece>, LoadError> {
        if opening_mm > self.diameter_mm {
            let most = self.diameter_mm;
            return Err(LoadError::new(format!(
                "this chuck opens to {most:.0} mm ({:.2} in)",
                most / 25.4
            )));
        }
        let (inner, half, reach) =
            (opening_mm / 2.0, self.diameter_mm * 0.065, self.diameter_mm * 0.1);
        let jaws = (0..3).flat_map(|jaw| {
            (1..=3).map(move |step| {
                let (step, turn) =
                    (f64::from(step), DAffine3::from_rotation_z(TAU * f64::from(jaw) / 3.0));
                let top = self.body_mm + self.jaw_mm * (4.0 - step) / 3.0;
                Piece::block(
                    [inner + reach * (step - 1.0), -half, self.body_mm],
                    [inner + reach * step, half, top],
                )
                .placed(turn)
            })
        });
        Ok([Piece::rod([0.0; 3], [0.0, 0.0, self.body_mm], self.diameter_mm / 2.0)]
            .into_iter()
            .chain(jaws)
            .collect())
    }
}

/// A tailstock whose 60 degree centre points along +X, with its point above the origin.
pub(crate) fn tailstock(height_mm: f64) -> Vec<Piece> {
    let centre = Solid::Revolved(vec![DVec2::ZERO, DVec2::new(12.0, 20.8), DVec2::new(12.0, 35.0)]);
    let along_minus_x = DAffine3::from_translation([0.0, 0.0, height_mm].into())
        * DAffine3::from_rotation_y(-TAU / 4.0);
    vec![
        Piece::new(centre).placed(along_minus_x),
        Piece::rod([-35.0, 0.0, height_mm], [-205.0, 0.0, height_mm], 19.0),
        Piece::rod([-205.0, 0.0, height_mm], [-220.0, 0.0, height_mm], 42.0),
        Piece::block([-185.0, -32.0, 0.0], [-70.0, 32.0, height_mm + 28.0]),
        Piece::block([-195.0, -60.0, 0.0], [-60.0, 60.0, (height_mm * 0.2).min(25.0)]),
    ]
}
