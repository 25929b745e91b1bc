//! The program: a listing that follows the run, and an editor.

mod lines;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Key, Modifiers, RichText, Ui};
use twin_interp::{FileId, Origin};
use twin_sim::Mode;

use crate::layout::{Desk, Place};
use crate::session::{Draft, Moment, Session};
use crate::side::Tab;
use crate::spots::Named;
use crate::theme;

#[derive(Resource, Default)]
pub(crate) struct Listing {
    /// The main file, which gets a new id each time that a lesson's control takes an edit.
    main: FileId,
    file: FileId,
    /// How many lines are above the top. An `f32` of pixels cannot count a million lines.
    scrolled: f64,
    chosen: Option<(FileId, u32)>,
    /// A line to bring into view.
    wanted: Option<u32>,
    /// The block that was last followed, so that a listing at rest can be scrolled away from it.
    followed: Option<(FileId, u32)>,
    search: String,
}

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Listing>().add_systems(EguiPrimaryContextPass, keys.in_set(Place::Menu));
}

fn keys(
    mut desk: Desk,
    mut listing: ResMut<Listing>,
    mut session: ResMut<Session>,
    mut tab: ResMut<Tab>,
) {
    let context = desk.context();
    let listens = desk.listens();
    let pressed =
        |modifiers, key| listens && context.input_mut(|input| input.consume_key(modifiers, key));
    if pressed(Modifiers::COMMAND, Key::E) {
        *tab = Tab::Program;
        listing.edit_or_apply(&mut session);
    }
    for (key, step) in [(Key::ArrowUp, -1), (Key::ArrowDown, 1)] {
        if !context.egui_wants_keyboard_input() && pressed(Modifiers::NONE, key) {
            let (file, line) = listing.chosen.or(listing.followed).unwrap_or((listing.main, 0));
            let last = session.shown().panel.library.source(file).line_count();
            listing.go_to(&mut session, file, line.saturating_add_signed(step).min(last).max(1));
        }
    }
}

impl Listing {
    pub fn chosen_main_line(&self) -> Option<u32> {
        self.chosen.filter(|chosen| chosen.0 == self.main).map(|chosen| chosen.1)
    }

    /// Marks a line and brings it into view.
    pub fn choose(&mut self, file: FileId, line: u32) {
        (self.file, self.chosen, self.wanted) = (file, Some((file, line)), Some(line));
    }

    /// The same, and shows the machine as it is when that line has run.
    pub fn go_to(&mut self, session: &mut Session, file: FileId, line: u32) {
        self.choose(file, line);
        session.look_at(Moment::Line(file, line));
    }

    fn edit_or_apply(&mut self, session: &mut Session) {
        if session.document.draft.is_some() {
            return session.apply_draft();
        }
        let line = self.chosen_main_line().unwrap_or(self.scrolled as u32 + 1);
        session.document.draft =
            Some(Draft::around(session.shown().panel.library.source(self.main), line));
        self.wanted = Some(line);
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let now = session.shown().clone();
        let main = now.panel.library.main().file;
        if std::mem::replace(&mut self.main, main) != main {
            (self.file, self.chosen) = (main, None);
        }
        let running = Some(&now.scenery.origin)
            .filter(|origin| origin.line > 0 && now.panel.mode != Mode::Mdi);
        let place = running.map(|origin| (origin.file, origin.line));
        if session.document.draft.is_none() && std::mem::replace(&mut self.followed, place) != place
        {
            (self.file, self.wanted) =
                (place.map_or(self.main, |place| place.0), place.map(|place| place.1));
        }
        let margin = egui::Margin::symmetric(8, 3);
        egui::Frame::new().inner_margin(margin).show(ui, |ui| {
            ui.horizontal(|ui| self.tools(ui, session));
            if let Some(origin) = running.filter(|origin| origin.caller.is_some()) {
                self.call_stack(ui, origin, &now.panel.library);
            }
        });
        let control = session.job().config.control;
        match &mut session.document.draft {
            Some(draft) => lines::edit(ui, draft, control, self.wanted.take()),
            None => lines::show(ui, self, session, place),
        }
    }

    fn tools(&mut self, ui: &mut Ui, session: &mut Session) {
        if let Some(draft) = &session.document.draft {
            let extent = (!draft.is_whole()).then(|| format!("from line {}", draft.first_line));
            if ui
                .add(theme::main_button("Apply"))
                .named(ui, "apply")
                .on_hover_text("Ctrl+E")
                .clicked()
            {
                session.apply_draft();
            }
            if ui.button("Discard").clicked() {
                session.document.draft = None;
            }
            ui.weak(extent.unwrap_or_default());
            return;
        }
        if ui.button("Edit").named(ui, "edit").on_hover_text("Ctrl+E").clicked() {
            self.edit_or_apply(session);
        }
        let library = session.shown().panel.library.clone();
        let source = library.source(self.file);
        if self.file != self.main
            && ui.button("Main").on_hover_text(format!("This is {}", source.name())).clicked()
        {
            (self.file, self.scrolled) = (self.main, 0.0);
        }
        let find = egui::TextEdit::singleline(&mut self.search).hint_text("Find text or line");
        let response = ui
            .add(find.desired_width(f32::INFINITY).margin(egui::vec2(6.0, 3.0)))
            .named(ui, "find");
        if response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            response.request_focus();
            let after =
                self.chosen.filter(|chosen| chosen.0 == self.file).map_or(0, |chosen| chosen.1);
            if let Some(line) = lines::find(&source, self.search.trim(), after) {
                self.go_to(session, self.file, line);
            }
        }
    }

    /// The calls that led to this block, outermost first.
    fn call_stack(&mut self, ui: &mut Ui, origin: &Origin, library: &twin_interp::Library) {
        let frames: Vec<_> =
            std::iter::successors(Some(origin), |origin| origin.caller.as_deref()).collect();
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            for (depth, frame) in frames.into_iter().rev().enumerate() {
                let source = library.source(frame.file);
                let name = source.name().rsplit(['/', '\\']).next().unwrap_or_default();
                if depth > 0 {
                    ui.weak("›");
                }
                let link =
                    RichText::new(format!("{name}:{}", frame.line)).size(11.5).color(theme::BLUE);
                if ui
                    .link(link)
                    .on_hover_text(source.line(frame.line).unwrap_or_default())
                    .clicked()
                {
                    self.choose(frame.file, frame.line);
                }
            }
        });
    }
}
