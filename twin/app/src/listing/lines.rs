//! Draws the lines of a program. Only those in view cost anything.

use std::collections::BTreeMap;

use bevy_egui::egui::text::{CCursor, CCursorRange, LayoutJob};
use bevy_egui::egui::{self, Align2, Color32, FontId, Rect, Sense, TextFormat, Ui, pos2, vec2};
use twin_interp::{Control, FileId, Source, TokenKind, explain, tokens};
use twin_sim::Finding;

use super::Listing;
use crate::session::{Draft, Session};
use crate::{spots, theme};

const ROW: f32 = 17.0;
const FONT: FontId = FontId::monospace(12.0);
const BAR_WIDTH: f32 = 10.0;
/// More of a line than a panel is ever wide.
const MOST_LETTERS: usize = 200;

pub(super) fn show(
    ui: &mut Ui,
    listing: &mut Listing,
    session: &mut Session,
    running: Option<(FileId, u32)>,
) {
    let now = session.shown().clone();
    let (file, timeline) = (listing.file, session.review.timeline.clone());
    let source = now.panel.library.source(file);
    let checked = timeline.iter().flat_map(|timeline| &timeline.outcome().report.findings);
    let mut marks: BTreeMap<u32, &Finding> = BTreeMap::new();
    for finding in checked
        .chain(now.scenery.findings.iter())
        .filter(|finding| *finding.line.file == *source.name())
    {
        let worst = marks.entry(finding.line.number).or_insert(finding);
        *worst = std::cmp::max_by_key(finding, *worst, |finding| finding.severity);
    }

    let whole = ui.allocate_exact_size(ui.available_size(), Sense::hover()).0;
    let (area, bar) = whole.split_left_right_at_x(whole.right() - BAR_WIDTH);
    ui.painter().rect_filled(whole, 0.0, theme::WELL);
    let response = ui.interact(area, ui.id().with("lines"), Sense::CLICK);
    let (count, rows) = (source.line_count(), f64::from(area.height() / ROW));
    if ui.rect_contains_pointer(whole) {
        listing.scrolled -= f64::from(ui.input(|input| input.smooth_scroll_delta.y) / ROW);
    }
    if let Some(line) = listing.wanted.take() {
        listing.scrolled = revealing(line, listing.scrolled, rows);
    }
    scroll_bar(ui, bar, &mut listing.scrolled, (count, rows), &marks);

    let painter = ui.painter_at(area);
    let gutter = 22.0 + 7.3 * count.max(100).ilog10() as f32 + 7.3;
    let first = listing.scrolled as u32 + 1;
    for line in first..=count.min(first + rows as u32 + 1) {
        let top = area.top() + (f64::from(line - 1) - listing.scrolled) as f32 * ROW;
        let row = Rect::from_min_size(pos2(area.left(), top.round()), vec2(area.width(), ROW));
        spots::mark(ui, &format!("line-{line}"), row);
        let colour = marks.get(&line).map(|finding| theme::of_severity(finding.severity));
        let is_running = running == Some((file, line));
        let ground =
            colour.map(|colour| colour.gamma_multiply(if is_running { 0.4 } else { 0.16 }));
        if let Some(ground) = ground.or(is_running.then_some(theme::CHOSEN.gamma_multiply(0.8))) {
            painter.rect_filled(row, 0.0, ground);
            painter.rect_filled(
                row.with_max_x(row.left() + 3.0),
                0.0,
                colour.unwrap_or(theme::BLUE),
            );
        }
        if listing.chosen == Some((file, line)) {
            painter.rect_stroke(row, 2.0, (1.0, theme::BLUE), egui::StrokeKind::Inside);
        }
        if file == listing.main && session.breakpoints().contains(&line) {
            painter.circle_filled(row.left_center() + vec2(9.0, 0.0), 4.5, theme::RED);
        }
        let ink = if is_running { theme::TEXT } else { theme::FAINT.gamma_multiply(0.7) };
        painter.text(
            row.left_center() + vec2(gutter - 8.0, 0.0),
            Align2::RIGHT_CENTER,
            line,
            FONT,
            ink,
        );
        let text: String =
            source.line(line).unwrap_or_default().chars().take(MOST_LETTERS).collect();
        let control = session.job().config.control;
        let galley = painter.layout_job(coloured(control, &text));
        let corner = row.left_center() + vec2(gutter, -galley.size().y / 2.0);
        painter.galley(corner, galley.clone(), theme::TEXT);

        let Some(pointer) =
            response.hover_pos().filter(|pointer| row.y_range().contains(pointer.y))
        else {
            continue;
        };
        match (response.clicked(), pointer.x < corner.x) {
            (true, true) if file == listing.main => session.toggle_breakpoint(line),
            (true, _) => {
                listing.go_to(session, file, line);
                listing.wanted = None;
            }
            (false, in_gutter) => {
                let column = ((pointer.x - corner.x) / galley.size().x
                    * text.chars().count() as f32) as usize;
                let meaning = meaning_at(control, &text, column).filter(|_| !in_gutter);
                let advice = (in_gutter && file == listing.main)
                    .then(|| "Click to stop before this line".to_owned());
                let finding = marks.get(&line).map(|finding| theme::sentence(&finding.message));
                let whole_line = (corner.x + galley.size().x > area.right()).then(|| text.clone());
                if let Some(tip) = meaning.or(advice).or(finding).or(whole_line) {
                    response.clone().on_hover_text_at_pointer(tip);
                }
            }
        }
    }
}

/// The scroll that shows `line` with some lines about it, and is no change if it does already.
fn revealing(line: u32, scrolled: f64, rows: f64) -> f64 {
    let row = f64::from(line) - 1.0 - scrolled;
    match row {
        _ if row < 0.0 || row > rows => (f64::from(line) - rows / 2.0).floor(),
        _ if row > 0.7 * rows => (f64::from(line) - 0.7 * rows).floor(),
        _ => scrolled,
    }
}

fn scroll_bar(
    ui: &Ui,
    bar: Rect,
    scrolled: &mut f64,
    (count, rows): (u32, f64),
    marks: &BTreeMap<u32, &Finding>,
) {
    let most = (f64::from(count) - rows + 1.0).max(0.0);
    let length = (bar.height() * (rows / (most + rows)) as f32).max(24.0);
    let response = ui.interact(bar, ui.id().with("bar"), Sense::DRAG);
    if let Some(pointer) = response.interact_pointer_pos() {
        *scrolled =
            f64::from((pointer.y - bar.top() - length / 2.0) / (bar.height() - length).max(1.0))
                * most;
    }
    *scrolled = scrolled.clamp(0.0, most);
    if most > 0.0 {
        let top = bar.top() + (*scrolled / most) as f32 * (bar.height() - length);
        let handle = Rect::from_min_size(pos2(bar.left(), top), vec2(bar.width(), length));
        ui.painter().rect_filled(
            handle.shrink(2.0),
            3.0,
            if response.hovered() { theme::FAINT } else { theme::RULE },
        );
        for (line, finding) in marks {
            let y = bar.top() + bar.height() * *line as f32 / count as f32;
            ui.painter().hline(bar.x_range(), y, (2.0, theme::of_severity(finding.severity)));
        }
    }
}

/// The editor, with its cursor put on `line` if one is given.
pub(super) fn edit(ui: &mut Ui, draft: &mut Draft, control: Control, line: Option<u32>) {
    let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, _: f32| {
        ui.painter().layout_job(coloured(control, text.as_str()))
    };
    ui.painter().rect_filled(ui.available_rect_before_wrap(), 0.0, theme::WELL);
    spots::mark(ui, "editor", ui.available_rect_before_wrap());
    let size = ui.available_size();
    egui::ScrollArea::both().id_salt("editor").auto_shrink(false).show(ui, |ui| {
        let edit = egui::TextEdit::multiline(&mut draft.text)
            .code_editor()
            .min_size(size)
            .desired_width(f32::INFINITY);
        let mut output =
            edit.frame(egui::Frame::new().inner_margin(8)).layouter(&mut layouter).show(ui);
        if let Some(line) = line {
            let before = draft
                .text
                .split_inclusive('\n')
                .take(line.saturating_sub(draft.first_line) as usize);
            let cursor = CCursor::new(before.map(|line| line.chars().count()).sum::<usize>());
            let place =
                output.galley.pos_from_cursor(cursor).translate(output.galley_pos.to_vec2());
            ui.scroll_to_rect(place.expand2(vec2(8.0, 80.0)), None);
            output.state.cursor.set_char_range(Some(CCursorRange::one(cursor)));
            output.state.store(ui.ctx(), output.response.id);
            output.response.request_focus();
        }
    });
}

fn coloured(control: Control, text: &str) -> LayoutJob {
    let mut job = LayoutJob::default();
    for line in text.split_inclusive('\n') {
        for token in tokens(control, line) {
            job.append(&line[token.range], 0.0, TextFormat::simple(FONT, ink_of(token.kind)));
        }
    }
    if text.is_empty() {
        job.append("", 0.0, TextFormat::simple(FONT, theme::TEXT));
    }
    job
}

fn ink_of(kind: TokenKind) -> Color32 {
    match kind {
        TokenKind::Comment => Color32::from_rgb(122, 160, 126),
        TokenKind::Label => theme::FAINT,
        TokenKind::GCode => Color32::from_rgb(112, 186, 255),
        TokenKind::MCode => Color32::from_rgb(224, 148, 240),
        TokenKind::Speed => Color32::from_rgb(246, 204, 116),
        TokenKind::Tool => Color32::from_rgb(255, 156, 104),
        TokenKind::Macro => Color32::from_rgb(104, 216, 204),
        TokenKind::Word => Color32::from_rgb(176, 190, 210),
        _ => theme::TEXT,
    }
}

/// What the code under a column of a line does.
fn meaning_at(control: Control, line: &str, column: usize) -> Option<String> {
    let byte = line.char_indices().nth(column)?.0;
    let code =
        &line[tokens(control, line).into_iter().find(|token| token.range.contains(&byte))?.range];
    explain(control, code).map(|meaning| format!("{code}: {meaning}"))
}

/// The line with this number, or the next after `after` that holds this text in any case.
pub(super) fn find(source: &Source, wanted: &str, after: u32) -> Option<u32> {
    let count = source.line_count();
    if let Ok(number) = wanted.parse::<u32>() {
        return (1..=count).contains(&number).then_some(number);
    }
    let wanted = Some(wanted.as_bytes()).filter(|wanted| !wanted.is_empty())?;
    let holds = |line: &str| {
        line.as_bytes().windows(wanted.len()).any(|part| part.eq_ignore_ascii_case(wanted))
    };
    (after + 1..=count).chain(1..=after).find(|&line| source.line(line).is_some_and(holds))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_millionth_line_scrolls_to_the_middle_and_a_near_one_moves_nothing() {
        assert_eq!(revealing(1_000_000, 0.0, 40.0), 999_980.0);
        assert_eq!(revealing(1_000_001, 999_980.0, 40.0), 999_980.0);
    }

    #[test]
    fn a_search_wraps_round_and_a_number_is_a_line() {
        let source = Source::new("a.nc", "T1 M6\nG0 X1.\nT2 M6\nM30\n").unwrap();
        assert_eq!([1, 3].map(|after| find(&source, "m6", after)), [Some(3), Some(1)]);
        assert_eq!(["4", "99", "G83"].map(|text| find(&source, text, 0)), [Some(4), None, None]);
    }

    #[test]
    fn a_code_is_explained_but_not_one_in_a_comment() {
        let line = "G83 Z-1. (G81 é)";
        assert!(meaning_at(Control::Haas, line, 1).unwrap().to_lowercase().contains("peck"));
        assert_eq!(meaning_at(Control::Haas, line, 11), None);
    }
}
