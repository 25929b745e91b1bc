//! The font of `font.txt`. Lengths here are in character heights.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use glam::{DAffine2, DVec2};

use super::stroke::{Stroke, x_extent};

/// A line of text in the engraving font, as rows of points to join. The capitals are one high, and
/// the text starts at the origin on its baseline. A character that the font lacks is a space.
pub fn lettering(text: &str) -> Vec<Vec<DVec2>> {
    proportional(text).0.iter().map(|stroke| stroke.points().collect()).collect()
}

/// Text with an even gap between characters, and the x at which more text would start.
pub(super) fn proportional(text: &str) -> (Vec<Stroke>, f64) {
    const STRETCH: f64 = 1.15;
    const GAP: f64 = 0.22;
    const SPACE: f64 = 0.5;
    let (mut line, mut x) = (Vec::new(), 0.0);
    for character in text.chars() {
        let Some(glyph) = Glyph::of(character) else {
            x += SPACE;
            continue;
        };
        let strokes = glyph.strokes(STRETCH);
        let [left, right] = x_extent(&strokes);
        line.extend(
            strokes
                .iter()
                .map(|stroke| stroke.placed(DAffine2::from_translation(DVec2::X * (x - left)))),
        );
        x += right - left + GAP;
    }
    (line, x)
}

/// One character, in a box half as wide as it is high.
#[derive(Debug, Default)]
pub(super) struct Glyph {
    /// Each corner of each stroke, with its radius.
    outlines: Vec<Vec<(DVec2, f64)>>,
    bridges: Vec<DVec2>,
}

static FONT: LazyLock<BTreeMap<char, Glyph>> = LazyLock::new(|| {
    let lines = include_str!("font.txt").lines().filter(|line| !line.starts_with("--"));
    lines.map(|line| Glyph::parse(line).expect("a test reads the whole font")).collect()
});

impl Glyph {
    pub fn of(character: char) -> Option<&'static Glyph> {
        FONT.get(&character)
    }

    fn parse(line: &str) -> Option<(char, Glyph)> {
        let number = |text: &str| text.parse::<f64>().ok().map(|grid| grid / 20.0);
        let (name, drawing) = line.split_once(' ')?;
        let mut glyph = Glyph::default();
        for stroke in drawing.split('|') {
            let mut outline = Vec::new();
            for word in stroke.split_whitespace() {
                let (point, radius) = word.split_once(['r', 'o']).unwrap_or((word, "0"));
                let (x, y) = point.trim_start_matches('/').split_once(',')?;
                let (point, radius) = (DVec2::new(number(x)?, number(y)?), number(radius)?);
                if word.starts_with('/') {
                    glyph.bridges.push(point);
                    continue;
                }
                let square =
                    [[0.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [0.0, -1.0]];
                let offsets = if word.contains('o') { &square[..] } else { &[[0.0; 2]] };
                outline.extend(
                    offsets.iter().map(|&offset| (point + DVec2::from(offset) * radius, radius)),
                );
            }
            glyph.outlines.push(outline);
        }
        Some((name.chars().next()?, glyph))
    }

    /// Its strokes with the box widened by this factor. At zero, only upright strokes are left.
    pub fn strokes(&self, stretch: f64) -> Vec<Stroke> {
        let corner =
            |&(point, radius): &(DVec2, f64)| (point.with_x(point.x * stretch), radius * stretch);
        self.outlines
            .iter()
            .filter_map(|outline| Stroke::rounded(outline.iter().map(corner)))
            .collect()
    }

    /// Its strokes made exactly this wide, from x = 0. With a `bridge` width they are those of the
    /// stencil font, in which no stroke closes round an island.
    pub fn fitted(&self, width: f64, bridge: Option<f64>) -> Vec<Stroke> {
        // Rounded corners make the width not quite proportional to the stretch.
        let stretch = (0..4).fold(1.0, |stretch, _| {
            let [left, right] = x_extent(&self.strokes(stretch));
            if right > left { stretch * width / (right - left) } else { stretch }
        });
        let mut strokes = self.strokes(stretch);
        let to_origin = DAffine2::from_translation(DVec2::NEG_X * x_extent(&strokes)[0]);
        if let Some(bridge) = bridge {
            let bridged = |point: DVec2| {
                self.bridges
                    .iter()
                    .any(|at| point.distance(at.with_x(at.x * stretch)) < bridge / 2.0)
            };
            strokes = strokes.iter().flat_map(|stroke| stroke.outside(bridged)).collect();
        }
        strokes.iter().map(|stroke| stroke.placed(to_origin)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_printable_ascii_character_is_drawn_in_unbroken_lines_and_true_arcs() {
        for character in ('!'..='~').chain(['°', '±', 'Ø']) {
            for stretch in [0.8, 1.0, 1.5] {
                let strokes = Glyph::of(character).unwrap().strokes(stretch);
                assert!(!strokes.is_empty(), "{character}");
                for stroke in strokes {
                    assert!(
                        stroke
                            .spans
                            .windows(2)
                            .all(|pair| pair[0].end.distance(pair[1].start) < 1e-5),
                        "{character}"
                    );
                    assert!(
                        stroke.spans.iter().all(|span| span.at(1.0).distance(span.end) < 1e-5),
                        "{character}"
                    );
                }
            }
        }
    }

    #[test]
    fn all_but_the_lower_case_stays_inside_its_box() {
        for (character, glyph) in FONT.iter().filter(|(character, _)| !character.is_lowercase()) {
            for point in glyph.strokes(1.0).iter().flat_map(Stroke::points) {
                assert!(
                    point.min_element() > -1e-9 && point.x < 0.5 + 1e-9 && point.y < 1.0 + 1e-9,
                    "{character} {point}"
                );
            }
        }
    }

    #[test]
    fn a_stencil_o_is_two_halves_with_the_bridge_between() {
        let strokes = Glyph::of('O').unwrap().fitted(0.6, Some(0.2));
        let gap = strokes
            .iter()
            .flat_map(Stroke::points)
            .map(|point| (point.x - 0.3).abs())
            .fold(1.0, f64::min);
        assert!((gap - 0.1).abs() < 0.002, "{gap}");
        let [left, right] = x_extent(&strokes);
        assert!(left.abs() < 1e-6 && (right - 0.6).abs() < 1e-6);
    }
}
