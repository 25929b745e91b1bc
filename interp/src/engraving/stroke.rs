//! What the tool cuts between one plunge and the next lift.

use glam::{DAffine2, DVec2};

use crate::path::{Bend, Curve};

/// Lines and arcs, end to end.
#[derive(Clone, Debug)]
pub(crate) struct Stroke {
    pub spans: Vec<Curve>,
}

/// Points nearer than this, in character heights, are one.
const SAME: f64 = 1e-6;
/// A span is searched at this many places.
const SAMPLES: u32 = 24;

impl Curve {
    fn between(&self, from: f64, to: f64) -> Curve {
        let bend = self.bend.map(|bend| Bend { sweep_rad: bend.sweep_rad * (to - from), ..bend });
        Curve { start: self.at(from), end: self.at(to), bend }
    }

    /// The shares at which the span passes into or out of a region, with 0 and 1.
    fn shares_crossing(&self, inside: impl Fn(DVec2) -> bool) -> Vec<f64> {
        let mut shares = vec![0.0];
        for step in 0..SAMPLES {
            let [mut low, mut high] =
                [step, step + 1].map(|step| f64::from(step) / f64::from(SAMPLES));
            let starts_inside = inside(self.at(low));
            if starts_inside != inside(self.at(high)) {
                while high - low > 1e-9 {
                    let middle = (low + high) / 2.0;
                    *if inside(self.at(middle)) == starts_inside { &mut low } else { &mut high } =
                        middle;
                }
                shares.push(low);
            }
        }
        shares.push(1.0);
        shares
    }
}

impl Stroke {
    /// The path through these corners, each rounded with a tangent arc of up to its radius. It is
    /// none when the corners are all one point.
    pub fn rounded(corners: impl IntoIterator<Item = (DVec2, f64)>) -> Option<Stroke> {
        let mut corners: Vec<_> = corners.into_iter().collect();
        corners.dedup_by(|a, b| a.0.distance(b.0) < SAME);
        let edge = |i: usize| corners[i + 1].0 - corners[i].0;
        let last = corners.len().checked_sub(1).filter(|&last| last > 0)?;
        let turn = |i: usize| if i == 0 || i == last { 0.0 } else { edge(i - 1).angle_to(edge(i)) };
        // How far before and after its corner each arc would touch. A stroke that doubles back has no arc.
        let wanted: Vec<_> =
            (0..=last)
                .map(|i| {
                    if turn(i).abs() < 3.1 {
                        corners[i].1 * (turn(i).abs() / 2.0).tan()
                    } else {
                        0.0
                    }
                })
                .collect();
        let room = |i: usize| (edge(i).length() / (wanted[i] + wanted[i + 1])).min(1.0);

        let mut stroke = Stroke { spans: Vec::new() };
        let mut pen = corners[0].0;
        for i in 1..=last {
            let setback = if i < last { wanted[i] * room(i - 1).min(room(i)) } else { 0.0 };
            let heading = edge(i - 1).normalize();
            let start = corners[i].0 - heading * setback;
            stroke.extend(Curve { start: pen, end: start, bend: None });
            pen = start;
            if setback > SAME {
                let center = start + heading.perp() * setback / (turn(i) / 2.0).tan();
                pen = corners[i].0 + edge(i).normalize() * setback;
                stroke.extend(Curve {
                    start,
                    end: pen,
                    bend: Some(Bend { center, sweep_rad: turn(i) }),
                });
            }
        }
        Some(stroke)
    }

    /// Adds a span, joining two arcs of one circle up to a half turn.
    fn extend(&mut self, span: Curve) {
        if span.start.distance(span.end) < SAME {
            return;
        }
        if let (Some(Curve { end, bend: Some(last), .. }), Some(next)) =
            (self.spans.last_mut(), span.bend)
            && last.center.distance(next.center) < SAME
            && (last.sweep_rad + next.sweep_rad).abs() < std::f64::consts::PI + SAME
        {
            (*end, last.sweep_rad) = (span.end, last.sweep_rad + next.sweep_rad);
        } else {
            self.spans.push(span);
        }
    }

    pub fn start(&self) -> DVec2 {
        self.spans[0].start
    }

    /// The stroke moved, turned and scaled alike in both directions.
    pub fn placed(&self, place: DAffine2) -> Stroke {
        let span = |span: &Curve| Curve {
            start: place.transform_point2(span.start),
            end: place.transform_point2(span.end),
            bend: span
                .bend
                .map(|bend| Bend { center: place.transform_point2(bend.center), ..bend }),
        };
        Stroke { spans: self.spans.iter().map(span).collect() }
    }

    /// Points along it, close enough to draw it by.
    pub fn points(&self) -> impl Iterator<Item = DVec2> + '_ {
        let along = |span: &Curve| {
            let (span, steps) = (
                *span,
                span.bend.map_or(1, |bend| (bend.sweep_rad.abs() / 0.2618).ceil().max(1.0) as u32),
            );
            (1..=steps).map(move |step| span.at(f64::from(step) / f64::from(steps)))
        };
        std::iter::once(self.start()).chain(self.spans.iter().flat_map(along))
    }

    /// What is left outside a region.
    pub fn outside(&self, inside: impl Fn(DVec2) -> bool) -> Vec<Stroke> {
        let mut strokes: Vec<Stroke> = Vec::new();
        for span in &self.spans {
            for shares in span.shares_crossing(&inside).windows(2) {
                let part = span.between(shares[0], shares[1]);
                // A scrap too short to see is dropped, since a control could round its arc into a full circle.
                if inside(part.at(0.5))
                    || (part.start.distance(part.end) < 0.004 && shares != [0.0, 1.0])
                {
                    continue;
                }
                match strokes.last_mut().filter(|last| {
                    last.spans.last().is_some_and(|last| last.end.distance(part.start) < SAME)
                }) {
                    Some(last) => last.spans.push(part),
                    None => strokes.push(Stroke { spans: vec![part] }),
                }
            }
        }
        strokes
    }
}

/// The least and greatest x of these strokes.
pub(crate) fn x_extent(strokes: &[Stroke]) -> [f64; 2] {
    let xs = strokes.iter().flat_map(Stroke::points).map(|point| point.x);
    xs.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)])
}
