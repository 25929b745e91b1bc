//! Names on the sheet metal, in the engraving font.

use glam::{DAffine3, DVec2, DVec3};
use twin_interp::engraving::lettering;

use crate::Piece;

/// Bold letters on a face that looks toward -Y, as large as fits in `room` round `centre`.
pub(super) fn badge(text: &str, centre: [f64; 3], room: [f64; 2]) -> Vec<Piece> {
    const LONGEST: usize = 24;
    let strokes = lettering(&text.chars().take(LONGEST).collect::<String>());
    let width = strokes.iter().flatten().fold(0.5, |width, point| point.x.max(width));
    let height = room[1].min(room[0] / width).max(1.0);
    let pen = height * 0.075;
    let bar = |ends: &[DVec2]| {
        let [from, to] =
            [ends[0], ends[1]].map(|end| (end - DVec2::new(width / 2.0, 0.5)) * height);
        let place =
            DAffine3::from_translation(DVec3::from(centre) + DVec3::new(from.x, 0.0, from.y))
                * DAffine3::from_rotation_y(-(to - from).to_angle());
        Piece::block([-pen * 0.7, -1.5, -pen], [from.distance(to) + pen * 0.7, 0.0, pen])
            .placed(place)
    };
    strokes.iter().flat_map(|stroke| stroke.windows(2).map(bar)).collect()
}
