//! Fills in whatever a scene leaves out, from the program's comments and from a dry run of it.
//!
//! The order is forced: the control and units say how to read the program; a dry run says what
//! each tool does; the cutters then say what the stock must be; the stock says how long the tools
//! are; and all of it says which machine is large enough.

mod block;
mod choice;
mod compensation;
mod control;
mod cutters;
mod description;
mod dry_run;
mod guesses;
mod holding;
mod layout;
mod notes;
mod relief;
mod scan;
mod sizes;
mod survey;
mod tools;
mod top;
mod turned;
mod work;

use std::cell::LazyCell;
use std::collections::BTreeMap;

use twin_interp::{Axis, Library, Settings};
use twin_machines::Machine;

pub(crate) use self::cutters::cutter_named;
use self::dry_run::DryRun;
pub(crate) use self::guesses::{Guesses, Subject, ToolGuess};
use self::layout::{Piece, Plan};
use self::notes::Notes;
use self::scan::{Passage, Scan};
use self::survey::Survey;
use self::tools::Toolbox;
use crate::import::{self, ToolList};
use crate::load::Loading;
use crate::setup::offsets::Table;
use crate::setup::{self, machine::with_fittings};
use crate::{LoadError, Scene, ToolSpec};

/// What the program's text shows.
struct Reading {
    scan: Scan,
    passages: Vec<Passage>,
    notes: Notes,
}

pub(crate) fn complete(
    scene: &mut Scene,
    library: &Library,
    loading: &mut Loading,
) -> Result<Guesses, LoadError> {
    let mut guesses = Guesses::default();
    let reading = LazyCell::new(|| {
        let (scan, passages) = Scan::of(library);
        Reading { notes: Notes::of(&passages), scan, passages }
    });
    let stated =
        scene.machine.is_some().then(|| setup::machine::named(scene, loading)).transpose()?;
    let (control, why, fallback) = match &stated {
        Some(machine) => (machine.control, String::new(), &[][..]),
        None => control::likeliest(&reading.scan, &reading.notes),
    };
    if scene.units.is_none() {
        let mut settings = Settings::default();
        scene.settings.iter().for_each(|(name, value)| _ = settings.set(control, name, value));
        let known = settings.units().or(control::selected_units(&reading.scan, control));
        let units = *scene
            .units
            .insert(known.unwrap_or_else(|| control::likely_units(&reading.scan, &reading.notes)));
        guesses.units = known.is_none();
        if guesses.units {
            guesses.note(
                "units",
                format!(
                    "the unit is the {}, from the size of the numbers",
                    if units == twin_interp::Units::Inch { "inch" } else { "millimetre" }
                ),
            );
        }
    }
    let called = scan::tools_called(library);
    let mut listed = tool_lists(scene, loading)?;
    let wanted: Vec<u32> = called
        .iter()
        .flatten()
        .chain(&scene.in_spindle)
        .chain(scene.tools.keys())
        .copied()
        .collect();
    take_listed(scene, &mut listed, wanted);

    if let Some(machine) = &stated {
        let config = setup::machine::config(
            &with_fittings(machine.clone(), scene)?,
            scene,
            &guesses,
            loading,
        )?;
        work::list_written(scene, &config, loading)?;
        let is_whole = |tool: &ToolSpec| {
            tool.cutter.is_some() && tool.flute_length.is_some() && tool.has_stickout()
        };
        let has_tools = called.as_ref().is_some_and(|called| {
            (!called.is_empty() || scene.in_spindle.is_some())
                && called
                    .iter()
                    .chain(&scene.in_spindle)
                    .all(|number| scene.tools.get(number).is_some_and(is_whole))
        });
        if has_tools
            && scene.stock.is_some()
            && !scene.work_offsets.is_empty()
            && !work::is_loose(scene)
        {
            let survey = Survey::default();
            Toolbox::fill(scene, &survey, library, &BTreeMap::new(), &[], false).complete(
                scene,
                &survey,
                &[],
                &mut guesses,
            );
            return Ok(guesses);
        }
    }
    let mut dry_run = DryRun::first(
        scene,
        stated.as_ref(),
        (control, why, fallback),
        &reading,
        library,
        &mut guesses,
        loading,
    )?;
    // A run that stopped early has not met every tool.
    let stopped = dry_run.survey.alarm.is_some();
    for &number in called.iter().flatten().filter(|_| stopped) {
        dry_run.survey.tools.entry(number).or_default();
    }
    take_listed(scene, &mut listed, dry_run.survey.tools.keys().copied().collect());
    from_dry_run(scene, dry_run, &reading, library, &mut guesses, loading)?;
    scene.check().map_err(|error| {
        LoadError::new(format!("no set-up can be inferred from this program: {}", error.message))
            .with_hint("give a scene with `--scene`")
    })?;
    Ok(guesses)
}

fn tool_lists(scene: &mut Scene, loading: &mut Loading) -> Result<ToolList, LoadError> {
    let units = scene.units.unwrap_or_default();
    for spec in scene.tools.values_mut() {
        if let Some(path) = &spec.bit {
            *spec = spec.clone().or(import::tool_bit(
                &loading.folder,
                path,
                units,
                &mut loading.reader,
            )?);
        }
    }
    let mut listed = ToolList::new();
    for path in scene.tool_lists.iter().rev() {
        listed.extend(import::tool_list(&loading.folder, path, units, &mut loading.reader)?);
    }
    Ok(listed)
}

/// A list may hold a whole shop's tools, and only the job's go into the changer.
fn take_listed(scene: &mut Scene, listed: &mut ToolList, wanted: Vec<u32>) {
    for (number, tool) in wanted.into_iter().filter_map(|number| listed.remove_entry(&number)) {
        let own = scene.tools.remove(&number).unwrap_or_default();
        scene.tools.insert(number, own.or(tool));
    }
}

fn from_dry_run(
    scene: &mut Scene,
    mut dry_run: DryRun,
    reading: &Reading,
    library: &Library,
    guesses: &mut Guesses,
    loading: &mut Loading,
) -> Result<(), LoadError> {
    let units = scene.units.unwrap_or_default();
    let tops = |survey: &Survey| {
        (0..survey.sites.len())
            .map(|site| top::top_mm(survey.runs_at(site), top::SKIN_MM))
            .collect::<Vec<_>>()
    };
    let listed = reading.notes.tool_list(units);
    let toolbox = Toolbox::fill(
        scene,
        &dry_run.survey,
        library,
        &listed,
        &tops(&dry_run.survey),
        dry_run.d_is_radius(),
    );
    dry_run.settle_rows(scene, &toolbox, &reading.scan, guesses);
    let DryRun { survey, machine, jogged_mm, .. } = dry_run;

    let mut stated = reading.notes.stock(&reading.passages, units);
    stated.diameter_mm = reading
        .scan
        .wrap_diameter
        .map(|diameter| units.to_mm(diameter))
        .filter(|&size| size > 0.0)
        .or(stated.diameter_mm);
    let pieces = work::pieces(scene, &survey, &toolbox.cutters, &stated, &machine);
    work::hold_loose_stock(scene, &survey, &toolbox.cutters, &pieces, guesses, loading)?;
    (guesses.stock, guesses.fixtures) = (scene.stock.is_none(), scene.fixtures.is_none());
    guesses.offsets = scene.work_offsets.is_empty()
        || guesses.stock
            && scene.work_offsets.values().any(|zero| matches!(zero, crate::Zero::Stock { .. }));
    let is_arm_guessed = guesses.offsets && scene.setup_position.is_empty();
    if let Some(arm_mm) = survey.arm_mm.filter(|_| is_arm_guessed)
        && let Some(limits) = machine.axes.get(&Axis::W)
    {
        let arm = sizes::shown(arm_mm.clamp(limits.travel[0], limits.travel[1]), units);
        scene.setup_position.insert("W".to_owned(), arm);
        guesses.note(
            "setup_position",
            format!("the offsets were set with the arm at W{arm}, where the program first cuts"),
        );
    }

    let mut fitting = Fitting {
        survey: &survey,
        pieces: &pieces,
        scan: &reading.scan,
        lengths_mm: BTreeMap::new(),
        free_tools: Vec::new(),
        is_arm_guessed,
        loading,
    };
    let mut tops_mm = tops(&survey);
    pieces.iter().for_each(|piece| tops_mm[piece.site] = piece.block.max.z);
    if !guesses.stock {
        tops_mm = fitting
            .plan(scene.clone(), &machine, |plan, loading| plan.tops_mm(loading, &tops_mm))?;
    }
    toolbox.complete(scene, &survey, &tops_mm, guesses);
    for (&number, spec) in &scene.tools {
        let tool = setup::tools::real_tool(spec, ToolGuess::default(), units);
        fitting.lengths_mm.insert(
            number,
            tool.map_err(|error| error.under(format!("{number}:")).under("tools"))?.length_mm(),
        );
    }
    let is_free =
        |number: &u32| guesses.tools[number].holder && scene.tools[number].length.is_none();
    fitting.free_tools = scene.tools.keys().copied().filter(is_free).collect();
    tools::agree_lengths(scene, &survey, &fitting.free_tools, &mut fitting.lengths_mm, guesses);
    fitting.choose(scene, machine, jogged_mm, guesses)
}

/// What does not change from one machine to the next.
struct Fitting<'a, 'l> {
    survey: &'a Survey,
    pieces: &'a [Piece],
    scan: &'a Scan,
    lengths_mm: BTreeMap<u32, f64>,
    free_tools: Vec<u32>,
    is_arm_guessed: bool,
    loading: &'a mut Loading<'l>,
}

impl Fitting<'_, '_> {
    fn plan<T>(
        &mut self,
        scene: Scene,
        machine: &Machine,
        read: impl FnOnce(Plan, &mut Loading) -> Result<T, LoadError>,
    ) -> Result<T, LoadError> {
        let (table, survey, lengths_mm) =
            (Table::new(machine, &scene)?, self.survey, &self.lengths_mm);
        let mut plan = Plan {
            machine,
            table,
            survey,
            lengths_mm,
            free_tools: &self.free_tools,
            is_arm_guessed: self.is_arm_guessed,
            scene,
            notes: Vec::new(),
            zeros_mm: BTreeMap::new(),
            short_mm: 0.0,
        };
        plan.set_up(self.pieces, self.scan.has_g(234) || self.scan.has_g(254), self.loading)?;
        read(plan, self.loading)
    }

    /// Sets the job up on the first machine that it fits, or on the one that it fits best.
    fn choose(
        &mut self,
        scene: &mut Scene,
        usual: Machine,
        jogged_mm: Option<glam::DVec3>,
        guesses: &mut Guesses,
    ) -> Result<(), LoadError> {
        let finish = |mut plan: Plan, _: &mut Loading| {
            if let Some(work_mm) = jogged_mm {
                plan.start_at(work_mm);
            }
            Ok((
                plan.short_mm + choice::too_slow_mm(plan.machine, plan.survey),
                plan.scene,
                plan.notes,
                plan.machine.clone(),
            ))
        };
        let mut best = self.plan(scene.clone(), &usual, finish)?;
        if guesses.machine && best.0 > 0.0 {
            for (id, other) in choice::others(&usual.id) {
                let mut trial = Scene {
                    machine: Some(id),
                    rotary: scene.rotary.clone().filter(|_| !guesses.rotary),
                    ..scene.clone()
                };
                let planned = choice::with_rotary(other, &mut trial, self.scan)
                    .and_then(|other| self.plan(trial, &other, finish));
                // Only a clear gain is worth leaving the usual machine for.
                best = planned
                    .ok()
                    .filter(|other| other.0 < 0.5 * best.0 || other.0 < best.0 && best.0 < 10.0)
                    .unwrap_or(best);
                if best.0 == 0.0 {
                    break;
                }
            }
        }
        let (_, planned, notes, machine) = best;
        *scene = planned;
        if guesses.machine {
            guesses.note(
                "machine",
                format!("the machine is a {}, for its travel and speeds", machine.name),
            );
            if let Some(changer) =
                choice::changer_for(&machine, scene).filter(|_| scene.changer.is_none())
            {
                guesses.note("changer", format!("the changer is a {changer}, to take these tools"));
                scene.changer = Some(changer);
            }
        }
        if let Some(rotary) = scene.rotary.as_ref().filter(|_| guesses.rotary) {
            guesses.note(
                "rotary",
                format!("a rotary {} is on the table, as the program has an A axis", rotary.model),
            );
        }
        notes.into_iter().for_each(|(field, line)| guesses.note(field, line));
        Ok(())
    }
}
