//! The area that a closed outline winds round, and back-and-forth strokes that clear it.
//!
//! An outline reaches an island along a channel, and leaves along another that overlaps it. The
//! outline winds twice round the overlap and not at all round the island, so the pocket is where
//! the winding number is not zero, and a wall is where that changes.

use glam::DVec2;

use crate::path::Curve;

const CHORD_TOLERANCE_MM: f64 = 0.002;
const MOST_CHORDS: usize = 256;
/// How far to each side of an edge the winding number is read.
const BESIDE_MM: f64 = 1e-4;

type Edge = [DVec2; 2];

pub(super) struct Region {
    edges: Vec<Edge>,
    walls: Vec<Edge>,
    /// How far the edges may be from the true outline.
    pub error_mm: f64,
}

impl Region {
    pub fn of(outline: &[Curve]) -> Region {
        let (mut points, mut error_mm) = (Vec::new(), 0.0f64);
        for curve in outline {
            let chords = curve.chords(CHORD_TOLERANCE_MM).min(MOST_CHORDS);
            let share = 1.0 / chords as f64;
            error_mm =
                error_mm.max(curve.at(share / 2.0).distance(curve.start.midpoint(curve.at(share))));
            points.extend((0..chords).map(|chord| curve.at(chord as f64 * share)));
        }
        let edges =
            points.iter().zip(points.iter().cycle().skip(1)).map(|(&a, &b)| [a, b]).collect();
        let mut region = Region { edges, walls: Vec::new(), error_mm };
        region.walls = region
            .edges
            .iter()
            .flat_map(|&edge| region.pieces(edge))
            .filter(|&piece| region.is_wall(piece))
            .collect();
        region
    }

    /// An edge, cut wherever another meets it.
    fn pieces(&self, [a, b]: Edge) -> Vec<Edge> {
        let mut shares: Vec<f64> = self
            .edges
            .iter()
            .filter_map(|&other| meeting([a, b], other))
            .chain([0.0, 1.0])
            .collect();
        shares.sort_by(f64::total_cmp);
        shares.dedup_by(|later, earlier| *later - *earlier < 1e-9);
        shares.windows(2).map(|pair| [a.lerp(b, pair[0]), a.lerp(b, pair[1])]).collect()
    }

    fn is_wall(&self, [a, b]: Edge) -> bool {
        let aside = (b - a).perp().normalize_or_zero() * BESIDE_MM;
        self.holds(a.midpoint(b) + aside) != self.holds(a.midpoint(b) - aside)
    }

    pub fn holds(&self, point: DVec2) -> bool {
        let crossing =
            |&[a, b]: &Edge| match (a.y <= point.y, b.y <= point.y, (b - a).perp_dot(point - a)) {
                (true, false, side) if side > 0.0 => 1,
                (false, true, side) if side < 0.0 => -1,
                _ => 0,
            };
        self.edges.iter().map(crossing).sum::<i32>() != 0
    }

    /// Whether the outline runs counter-clockwise.
    pub fn is_counter_clockwise(&self) -> bool {
        self.edges.iter().map(|[a, b]| a.perp_dot(*b)).sum::<f64>() > 0.0
    }

    /// Whether a straight move stays in the pocket, this far from every wall.
    pub fn is_clear(&self, from: DVec2, to: DVec2, clearance_mm: f64) -> bool {
        let is_near = |&[a, b]: &Edge| {
            let gaps = [(from, to, a), (from, to, b), (a, b, from), (a, b, to)];
            gaps.into_iter().any(|(start, end, point)| {
                Curve::line(start, end).distance_to(point) < clearance_mm
            }) || meeting([from, to], [a, b]).is_some()
        };
        self.holds(from.midpoint(to)) && !self.walls.iter().any(is_near)
    }

    /// The least and greatest reach of the walls in a direction.
    pub fn extent(&self, direction: DVec2) -> (f64, f64) {
        let reaches = self.walls.iter().flatten().map(|point| point.dot(direction));
        reaches
            .fold((f64::MAX, f64::MIN), |(least, most), reach| (least.min(reach), most.max(reach)))
    }

    /// The stretches of a line that lie in the pocket, this far from every wall, in order.
    pub fn free_stretches(&self, through: DVec2, along: DVec2, clearance_mm: f64) -> Vec<Edge> {
        let local = |point: DVec2| {
            DVec2::new((point - through).dot(along), along.perp_dot(point - through))
        };
        let mut blocked: Vec<_> = self
            .walls
            .iter()
            .filter_map(|wall| near_stretch(wall.map(local), clearance_mm))
            .collect();
        blocked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut free, mut reached) = (Vec::new(), blocked.first().map_or(0.0, |first| first.1));
        for (start, end) in blocked {
            if start > reached && self.holds(through + along * (start + reached) / 2.0) {
                free.push([through + along * reached, through + along * start]);
            }
            reached = reached.max(end);
        }
        free
    }
}

/// The share of the first edge at which the second meets it.
fn meeting([a, b]: Edge, [c, d]: Edge) -> Option<f64> {
    let turn = (b - a).perp_dot(d - c);
    let (share, other) = ((c - a).perp_dot(d - c) / turn, (c - a).perp_dot(b - a) / turn);
    (turn.abs() > 1e-12 && (0.0..=1.0).contains(&share) && (-1e-9..=1.0 + 1e-9).contains(&other))
        .then_some(share)
}

/// The stretch of the X axis that is within a radius of an edge.
fn near_stretch([a, b]: Edge, radius: f64) -> Option<(f64, f64)> {
    let round = [a, b].into_iter().filter(|end| end.y.abs() < radius).flat_map(|end| {
        let half = (radius * radius - end.y * end.y).sqrt();
        [end.x - half, end.x + half]
    });
    let aside = (b - a).perp().normalize_or_zero() * radius;
    let sides = [[a + aside, b + aside], [a - aside, b - aside]]
        .into_iter()
        .filter(|[p, q]| (p.y < 0.0) != (q.y < 0.0));
    let straight = sides.map(|[p, q]| p.x + (q.x - p.x) * p.y / (p.y - q.y));
    round.chain(straight).map(|x| (x, x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}
