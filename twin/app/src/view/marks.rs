//! What is written over the picture: work zeros, the point of a crash, the tape, and legends.

use bevy_egui::egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, Vec2, vec2};
use glam::DVec3;
use twin_interp::Units;
use twin_machines::Mount;

use super::View;
use super::canvas::Screen;
use super::cast::Shown;
use super::orbit::Orbit;
use super::shape::{GOUGED, LEFT_OVER, ON_SIZE, tool_colour};
use super::spec::Colouring;

const AXES: [(&str, Color32); 3] = [
    ("X", Color32::from_rgb(240, 84, 80)),
    ("Y", Color32::from_rgb(96, 205, 96)),
    ("Z", Color32::from_rgb(90, 150, 255)),
];
const INK: Color32 = Color32::from_rgb(236, 239, 243);
const PLATE: Color32 = Color32::from_rgba_premultiplied(16, 18, 22, 205);
const TAPE: Color32 = Color32::from_rgb(255, 214, 64);
const CRASH: Color32 = Color32::from_rgb(190, 24, 24);

struct Pen<'a> {
    painter: &'a Painter,
    screen: Screen,
    orbit: Orbit,
}

impl Pen<'_> {
    fn at(&self, point_mm: DVec3) -> Option<Pos2> {
        self.orbit.project(point_mm).map(|place| self.screen.point(place))
    }

    /// Text on a plate, kept inside the picture.
    fn label(&self, at: Pos2, anchor: Align2, text: &str, plate: Color32) -> Rect {
        let text = self.painter.layout_no_wrap(text.into(), FontId::proportional(12.0), INK);
        let (margin, inside) = (vec2(5.0, 2.0), self.screen.0.shrink(4.0));
        let wanted = anchor.anchor_size(at, text.size() + 2.0 * margin);
        let rect = Rect::from_min_size(
            wanted.min.min(inside.max - wanted.size()).max(inside.min),
            wanted.size(),
        );
        self.painter.rect_filled(rect, 3.0, plate);
        self.painter.galley(rect.min + margin, text, INK);
        rect
    }

    /// A label on a leader, for a point that is in the picture.
    fn callout(&self, point_mm: DVec3, reach: Vec2, text: &str, plate: Color32) -> Option<Pos2> {
        let at = self.at(point_mm).filter(|at| self.screen.0.contains(*at))?;
        self.painter.line_segment([at, at + reach], Stroke::new(1.2, INK));
        self.label(at + reach, Align2::LEFT_BOTTOM, text, plate);
        Some(at)
    }

    fn triad(&self, at: Pos2, length: f32, lettered: bool) {
        let seen = self.orbit.axes().transpose();
        for (axis, (letter, colour)) in AXES.into_iter().enumerate() {
            let along = vec2(seen.col(axis).x as f32, -seen.col(axis).y as f32);
            self.painter.line_segment([at, at + along * length], Stroke::new(1.8, colour));
            if lettered && along.length() > 0.2 {
                let end = at + along * length + along.normalized() * 7.0;
                self.painter.text(
                    end,
                    Align2::CENTER_CENTER,
                    letter,
                    FontId::proportional(11.0),
                    colour,
                );
            }
        }
    }
}

pub(super) fn paint(view: &View, painter: &Painter, screen: Screen) {
    let Some(shown) = &view.shown else { return };
    let pen = Pen { painter, screen, orbit: view.camera.orbit() };
    let units = shown.job.units;
    pen.triad(screen.0.left_bottom() + vec2(34.0, -30.0), 20.0, true);
    // From afar a work zero would only cover the work.
    if view.options.work_zeros && pen.orbit.span_mm < 2000.0 {
        work_zeros(&pen, shown);
    }
    legend(&pen, shown, view.options.colouring);
    if let Some((pin, text)) = &view.pointer.note
        && let Some(point) = pin.world_mm(shown)
        && let Some(at) = pen.callout(point, vec2(14.0, -18.0), text, PLATE)
    {
        painter.circle_filled(at, 2.5, INK);
    }
    if let Some((point, by)) = view.pointer.dragged_mm() {
        pen.callout(point, vec2(14.0, -18.0), &components(by, units), PLATE);
    }
    if let Some(pins) = &view.pointer.tape {
        let ends: Vec<_> = pins.iter().filter_map(|pin| pin.world_mm(shown)).collect();
        tape(&pen, &ends, units);
    }
    if let Some(crash) = &shown.scenery.crash
        && let Some(point) = crash.point_mm
        && let Some(at) =
            pen.callout(point, vec2(46.0, -42.0), &crash.between.join(" hits "), CRASH)
    {
        painter.circle_stroke(at, 11.0, Stroke::new(4.5, PLATE));
        painter.circle_stroke(at, 11.0, Stroke::new(2.2, TAPE));
        painter.circle_filled(at, 2.5, TAPE);
    }
    if view.options.frame_rate {
        pen.label(screen.0.center_bottom(), Align2::CENTER_BOTTOM, &view.pace.summary(), PLATE);
    }
}

fn work_zeros(pen: &Pen, shown: &Shown) {
    let table = shown.mount(Mount::Table).unwrap_or_default();
    let mut labelled: Vec<Pos2> = Vec::new();
    for (offset, zero) in &shown.job.work_zeros_mm {
        let at = pen.at(table.transform_point3(*zero));
        let Some(at) = at.filter(|at| pen.screen.0.contains(*at)) else { continue };
        pen.triad(at, 22.0, false);
        // Until there is room for it, the name of a lone zero would only cover the cutter.
        let is_named = shown.job.work_zeros_mm.len() > 1 || pen.orbit.span_mm < 400.0;
        if is_named && labelled.iter().all(|other| other.distance(at) > 26.0) {
            pen.label(at + vec2(-4.0, 4.0), Align2::RIGHT_TOP, &offset.to_string(), PLATE);
            labelled.push(at);
        }
    }
}

fn tape(pen: &Pen, ends_mm: &[DVec3], units: Units) {
    let points: Vec<_> = ends_mm.iter().filter_map(|end| pen.at(*end)).collect();
    for point in &points {
        pen.painter.circle(*point, 3.5, TAPE, Stroke::new(1.0, PLATE));
    }
    if let (&[from, to], &[start, end]) = (ends_mm, &points[..]) {
        pen.painter.line_segment([start, end], Stroke::new(1.8, TAPE));
        let above = start.lerp(end, 0.5) + vec2(8.0, -8.0);
        pen.label(above, Align2::LEFT_BOTTOM, &reading(to - from, units), PLATE);
    } else {
        let hint =
            if ends_mm.is_empty() { "Click the first point" } else { "Click the second point" };
        pen.label(
            pen.screen.0.center_bottom() - vec2(0.0, 28.0),
            Align2::CENTER_BOTTOM,
            hint,
            PLATE,
        );
    }
}

/// One decimal fewer than the control shows: a click is no finer than that.
fn length(mm: f64, units: Units) -> String {
    let text = format!("{:.*}", units.decimals() - 1, units.of_mm(mm));
    if text.contains(|digit| ('1'..='9').contains(&digit)) { text } else { text.replace('-', "") }
}

fn components(by_mm: DVec3, units: Units) -> String {
    [0, 1, 2].map(|axis| format!("{} {}", AXES[axis].0, length(by_mm[axis], units))).join("   ")
}

fn reading(by_mm: DVec3, units: Units) -> String {
    format!("{} {}\n{}", length(by_mm.length(), units), units.symbol(), components(by_mm, units))
}

fn legend(pen: &Pen, shown: &Shown, colouring: Colouring) {
    let job = &shown.job;
    let entries: Vec<_> = match (colouring, &job.design) {
        (Colouring::ByTool, _) => {
            let tools = job.tools.keys().enumerate().take(16);
            tools.map(|(place, tool)| (tool_colour(place), tool.to_string())).collect()
        }
        (Colouring::AgainstDesign, Some(design)) => {
            let band =
                format!("within {} {}", length(design.tolerance_mm, job.units), job.units.symbol());
            vec![(LEFT_OVER, "left on".into()), (ON_SIZE, band), (GOUGED, "gouged".into())]
        }
        _ => Vec::new(),
    };
    let mut corner = pen.screen.0.right_bottom() - vec2(22.0, 6.0);
    for ([red, green, blue], text) in entries.into_iter().rev() {
        let rect = pen.label(corner, Align2::RIGHT_BOTTOM, &text, PLATE);
        let swatch =
            Rect::from_center_size(rect.right_center() + vec2(9.0, 0.0), Vec2::splat(12.0));
        pen.painter.rect_filled(swatch, 2.0, Color32::from_rgb(red, green, blue));
        corner.y = rect.top() - 2.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tape_reads_in_the_jobs_units() {
        let by_mm = DVec3::new(76.2, -0.0001, -101.6);
        assert_eq!(reading(by_mm, Units::Inch), "5.000 in\nX 3.000   Y 0.000   Z -4.000");
    }
}
