//! What the tool cuts between one plunge and the next lift.

use glam::{DAffine2, DVec2};

/// Lines and arcs, end to end.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stroke {
    pub spans: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub from: DVec2,
    pub to: DVec2,
    pub bend: Option<Bend>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bend {
    pub center: DVec2,
    /// Counter-clockwise positive.
    pub sweep_rad: f64,
}

/// Points nearer than this, in character heights, are one.
const SAME: f64 = 1e-6;
/// A span is searched at this many places.
const SAMPLES: u32 = 24;

impl Span {
    pub fn at(&self, share: f64) -> DVec2 {
        match self.bend {
            None => self.from.lerp(self.to, share),
            Some(Bend { center, sweep_rad }) => {
                center + DVec2::from_angle(sweep_rad * share).rotate(self.from - center)
            }
        }
    }

    fn part(&self, from: f64, to: f64) -> Span {
        let bend = self.bend.map(|bend| Bend { sweep_rad: bend.sweep_rad * (to - from), ..bend });
        Span { from: self.at(from), to: self.at(to), bend }
    }

    /// The shares at which the span passes into or out of a region, with 0 and 1.
    fn crossings(&self, inside: impl Fn(DVec2) -> bool) -> Vec<f64> {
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
            stroke.extend(Span { from: pen, to: start, bend: None });
            pen = start;
            if setback > SAME {
                let center = start + heading.perp() * setback / (turn(i) / 2.0).tan();
                pen = corners[i].0 + edge(i).normalize() * setback;
                stroke.extend(Span {
                    from: start,
                    to: pen,
                    bend: Some(Bend { center, sweep_rad: turn(i) }),
                });
            }
        }
        Some(stroke)
    }

    /// Adds a span, joining two arcs of one circle up to a half turn.
    fn extend(&mut self, span: Span) {
        if span.from.distance(span.to) < SAME {
            return;
        }
        if let (Some(Span { to, bend: Some(last), .. }), Some(next)) =
            (self.spans.last_mut(), span.bend)
            && last.center.distance(next.center) < SAME
            && (last.sweep_rad + next.sweep_rad).abs() < std::f64::consts::PI + SAME
        {
            (*to, last.sweep_rad) = (span.to, last.sweep_rad + next.sweep_rad);
        } else {
            self.spans.push(span);
        }
    }

    pub fn start(&self) -> DVec2 {
        self.spans[0].from
    }

    /// The stroke moved, turned and scaled alike in both directions.
    pub fn placed(&self, place: DAffine2) -> Stroke {
        let span = |span: &Span| Span {
            from: place.transform_point2(span.from),
            to: place.transform_point2(span.to),
            bend: span
                .bend
                .map(|bend| Bend { center: place.transform_point2(bend.center), ..bend }),
        };
        Stroke { spans: self.spans.iter().map(span).collect() }
    }

    /// Points along it, close enough to draw it by.
    pub fn points(&self) -> impl Iterator<Item = DVec2> + '_ {
        let along = |span: &Span| {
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
            for shares in span.crossings(&inside).windows(2) {
                let part = span.part(shares[0], shares[1]);
                // A scrap too short to see is dropped, since a control could round its arc into a full circle.
                if inside(part.at(0.5)) || (part.from.distance(part.to) < 0.004 && part != *span) {
                    continue;
                }
                match strokes.last_mut().filter(|last| {
                    last.spans.last().is_some_and(|last| last.to.distance(part.from) < SAME)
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
