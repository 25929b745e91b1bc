//! How a Fadal spaces its letters. Lengths are in heights of the tool's path.

use glam::{DAffine2, DVec2};

use super::font::Glyph;
use super::stroke::Stroke;

const SPACE: f64 = 0.8823;

/// Each character's box: its width, and the clear space at its start and at its end.
#[rustfmt::skip]
const BOXES: &[(char, [f64; 3])] = &[
    ('A', [1.0506, 0.2279, 0.2279]), ('B', [0.9455, 0.2279, 0.1284]),
    ('C', [0.9471, 0.1837, 0.2677]), ('D', [0.9441, 0.2279, 0.1927]),
    ('E', [0.8853, 0.2279, 0.2280]), ('F', [0.9118, 0.2279, 0.2294]),
    ('G', [0.9588, 0.2153, 0.2282]), ('H', [0.9706, 0.2279, 0.2353]),
    ('I', [0.4559, 0.2279, 0.2280]), ('J', [0.9500, 0.2279, 0.2280]),
    ('K', [1.0249, 0.2279, 0.2278]), ('L', [0.8941, 0.2279, 0.2280]),
    ('M', [1.0824, 0.2279, 0.2280]), ('N', [0.9573, 0.2279, 0.2279]),
    ('O', [0.9647, 0.1779, 0.1779]), ('P', [0.9485, 0.2279, 0.2279]),
    ('Q', [0.9647, 0.1779, 0.1779]), ('R', [0.9749, 0.2279, 0.2278]),
    ('S', [0.9853, 0.2279, 0.2280]), ('T', [0.9485, 0.2279, 0.2279]),
    ('U', [1.0000, 0.2279, 0.2280]), ('V', [1.0147, 0.2279, 0.2280]),
    ('W', [1.2059, 0.2279, 0.2279]), ('X', [0.9559, 0.2279, 0.2280]),
    ('Y', [1.0441, 0.2279, 0.2280]), ('Z', [0.9441, 0.2279, 0.2280]),
    ('\\', [0.9559, 0.2279, 0.2280]), ('!', [0.7353, 0.3676, 0.3677]),
    ('#', [1.0441, 0.1926, 0.1927]), ('$', [0.9559, 0.2276, 0.2280]),
    ('%', [0.8676, 0.2279, 0.2280]), ('\'', [0.7353, 0.3676, 0.3677]),
    ('&', [0.9853, 0.2345, 0.1453]), ('(', [0.5855, 0.2279, 0.2279]),
    (')', [0.5855, 0.2279, 0.2279]), ('*', [0.9559, 0.2279, 0.2280]),
    ('+', [1.1029, 0.2279, 0.2280]), (',', [0.7353, 0.2941, 0.2960]),
    ('-', [1.1029, 0.2279, 0.2280]), ('.', [0.7353, 0.3676, 0.3677]),
    ('/', [0.9559, 0.2279, 0.2280]), ('0', [0.9647, 0.1779, 0.1779]),
    ('1', [0.6059, 0.2279, 0.2280]), ('2', [0.8926, 0.2279, 0.2271]),
    ('3', [0.9632, 0.2279, 0.2281]), ('4', [1.0779, 0.2279, 0.2279]),
    ('5', [0.9485, 0.2279, 0.2089]), ('6', [0.9118, 0.2153, 0.2267]),
    ('7', [0.9691, 0.2279, 0.2279]), ('8', [0.9706, 0.2271, 0.2282]),
    ('9', [0.9118, 0.2259, 0.2123]), (':', [0.7353, 0.3676, 0.3677]),
    (';', [0.7353, 0.2941, 0.2957]), ('"', [0.7704, 0.2274, 0.2274]),
    ('=', [1.1029, 0.2279, 0.2280]), ('?', [0.9853, 0.2279, 0.2280]),
];

fn letter_box(character: char) -> Option<[f64; 3]> {
    BOXES
        .iter()
        .find(|(known, _)| *known == character.to_ascii_uppercase())
        .map(|(_, sizes)| *sizes)
}

/// The first character that the control has no shape for. It leaves a space.
pub(super) fn first_unknown(text: &str) -> Option<char> {
    text.chars().find(|&character| character != ' ' && letter_box(character).is_none())
}

/// The strokes of a text whose first box starts at the origin.
pub(super) fn line(text: &str, bridge: Option<f64>) -> Vec<Stroke> {
    let (mut strokes, mut x) = (Vec::new(), 0.0);
    for character in text.chars() {
        let Some(([width, start, end], glyph)) =
            letter_box(character).zip(Glyph::of(character.to_ascii_uppercase()))
        else {
            x += SPACE;
            continue;
        };
        let ink = width - start - end;
        let place = DAffine2::from_translation(DVec2::X * (x + start));
        strokes.extend(
            glyph
                .fitted(if ink < 0.001 { 0.0 } else { ink }, bridge)
                .iter()
                .map(|stroke| stroke.placed(place)),
        );
        x += width;
    }
    strokes
}

#[cfg(test)]
mod tests {
    use super::super::stroke::x_extent;
    use super::*;

    #[test]
    fn every_character_starts_and_ends_where_the_table_says() {
        for &(character, [width, start, end]) in BOXES {
            let strokes = line(&character.to_string(), None);
            let [left, right] = x_extent(&strokes);
            assert!(
                (left - start).abs() < 1e-3 && (right - (width - end)).abs() < 1e-3,
                "{character}: {left} to {right}"
            );
            let next = x_extent(&line(&format!("{character}H"), None))[1];
            assert!((next - (width + 0.9706 - 0.2353)).abs() < 1e-3, "{character}");
        }
    }
}
