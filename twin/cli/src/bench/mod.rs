//! `twin bench`: times the checker on generated jobs, against its targets.

mod jobs;
mod measure;

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use serde_json::json;
use twin_sim::TickStats;

use crate::args::Format;
use crate::failure::{Exit, Failure};
use crate::format::{json::rounded, table};
use crate::output;
use jobs::Jobs;
use measure::{Cost, best_of};

/// The size of the finishing job that the targets are set for. The other jobs scale with it.
const FULL_BLOCKS: u32 = 1_000_000;

#[derive(Args)]
pub struct Arguments {
    /// Blocks in the finishing job. The targets hold for the default
    #[arg(long, value_name = "N", default_value_t = FULL_BLOCKS, value_parser = clap::value_parser!(u32).range(10_000..=2_000_000))]
    blocks: u32,
    /// Runs of each job, of which the quickest counts
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=100))]
    runs: u32,
    /// How long to watch the 1 kHz tick on each of its two jobs
    #[arg(long, value_name = "SECONDS", default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..=120))]
    tick_seconds: u64,
    /// Write the jobs into this new folder, and leave them there
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
    /// How to print the figures
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// One piece of work, and what it may cost.
struct Row {
    work: String,
    cost: Cost,
    /// What its time is compared with, if that could be measured, and the most that it may be of it.
    against: Option<(&'static str, Cost, f64)>,
    most_mib: Option<f64>,
}

impl Row {
    fn ratio(&self) -> Option<f64> {
        self.against.map(|(_, other, _)| self.cost.seconds / other.seconds)
    }

    /// None if there is nothing to judge its time by.
    fn is_met(&self) -> Option<bool> {
        let fits = self.cost.peak_mib.zip(self.most_mib).is_none_or(|(peak, most)| peak <= most);
        Some(self.ratio()? <= self.against?.2 && fits)
    }
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let no_folder = |error| {
        Failure::new(
            format!("cannot make a folder for the jobs: {error}"),
            "name a new one with --keep",
        )
    };
    let temporary;
    let folder = match &arguments.keep {
        Some(folder) => {
            std::fs::create_dir(folder).and_then(|()| folder.canonicalize()).map_err(no_folder)?
        }
        None => {
            temporary =
                tempfile::Builder::new().prefix("twin-bench-").tempdir().map_err(no_folder)?;
            temporary.path().to_owned()
        }
    };
    let jobs = Jobs(&folder);
    output::remark("writing the jobs\n");
    let finish = jobs.finish("finish", arguments.blocks, None)?;
    let rows = rows(arguments, &jobs, &finish)?;
    let mut ticks = Vec::new();
    for (work, program) in [("while cutting", finish), ("while a macro loops", jobs.macro_loop()?)]
    {
        output::remark(&format!("watching the tick {work}\n"));
        ticks.push((work, measure::tick(&program, Duration::from_secs(arguments.tick_seconds))?));
    }
    let is_full = arguments.blocks == FULL_BLOCKS;
    output::print(&match arguments.format {
        Format::Text => as_text(&rows, &ticks, is_full),
        Format::Json => as_json(&rows, &ticks, is_full),
    })?;
    let is_missed = is_full && rows.iter().any(|row| row.is_met() == Some(false));
    Ok(if is_missed || ticks.iter().any(|(_, tick)| lost(tick) > 0) {
        Exit::Fail
    } else {
        Exit::Pass
    })
}

fn rows(arguments: &Arguments, jobs: &Jobs<'_>, finish: &Path) -> Result<Vec<Row>, Failure> {
    let Arguments { blocks, runs, .. } = *arguments;
    let (rough_blocks, relief_blocks, triangles) = (blocks / 50, blocks / 200 * 3, blocks / 2);
    let (rough, relief) = (jobs.rough(rough_blocks)?, jobs.relief(relief_blocks)?);
    let (long, meshes) =
        (jobs.finish("long", blocks * 10, None)?, jobs.finish("meshes", blocks, Some(triangles))?);
    let mib =
        |path: &Path| path.metadata().map_or(0.0, |file| file.len() as f64 / f64::from(1 << 20));

    output::remark("timing rs274\n");
    let yardstick = measure::yardstick(finish, runs)?;
    let mut rows = Vec::from_iter(yardstick.map(|cost| Row {
        work: "rs274 -g reads finish".to_owned(),
        cost,
        against: None,
        most_mib: None,
    }));
    let mut time = |work: String, against, most_mib, run: &dyn Fn() -> Result<Cost, Failure>| {
        output::remark(&format!("timing: {work}\n"));
        best_of(runs, run).inspect(|&cost| rows.push(Row { work, cost, against, most_mib }))
    };
    let of_rs274 = |most: f64| yardstick.map(|cost| ("rs274", cost, most));
    let plain =
        time(format!("check finish, {blocks} blocks"), of_rs274(1.0), Some(400.0), &|| {
            measure::check(finish, None)
        })?;
    time(format!("check rough, {rough_blocks} blocks"), of_rs274(1.0), Some(400.0), &|| {
        measure::check(&rough, None)
    })?;
    let stl = relief.with_extension("stl");
    time(format!("relief to STL, {relief_blocks} blocks"), of_rs274(0.15), Some(150.0), &|| {
        measure::check(&relief, Some(&stl))
    })?;
    let with_text = plain.peak_mib.map(|peak| peak + mib(&long) - mib(finish));
    time(
        "finish, ten times the blocks".to_owned(),
        Some(("finish", plain, 11.0)),
        with_text,
        &|| measure::check(&long, None),
    )?;
    time(
        format!("finish, {triangles} fixture triangles"),
        Some(("finish", plain, 2.0)),
        None,
        &|| measure::check(&meshes, None),
    )?;
    // Last, because it runs in this process, whose size a child's peak memory starts from.
    time("interpret finish".to_owned(), of_rs274(0.1), None, &|| measure::interpret(finish))?;
    Ok(rows)
}

fn lost(tick: &TickStats) -> u64 {
    tick.setpoints_sent.saturating_sub(tick.setpoints_received)
}

fn as_text(rows: &[Row], ticks: &[(&str, TickStats)], is_full: bool) -> String {
    let cells = rows.iter().map(|row| {
        let figure = |value: Option<f64>, places: usize| {
            value.map(|value| format!("{value:.places$}")).unwrap_or_default()
        };
        let ratio =
            row.against.zip(row.ratio()).map(|((name, ..), ratio)| format!("{ratio:.2} x {name}"));
        let result =
            row.is_met().filter(|_| is_full).map(|is_met| if is_met { "met" } else { "MISSED" });
        vec![
            row.work.clone(),
            figure(Some(row.cost.seconds), 2),
            figure(row.cost.cpu_seconds, 2),
            ratio.unwrap_or_default(),
            figure(row.against.map(|(.., most)| most), 2),
            figure(row.cost.peak_mib, 0),
            figure(row.most_mib, 0),
            result.unwrap_or_default().to_owned(),
        ]
    });
    let late = ticks.iter().map(|(work, tick)| {
        let lateness = [tick.median_late, tick.rare_late, tick.worst_late]
            .map(|late| format!("{} µs", late.as_micros()));
        [
            &[(*work).to_owned()],
            &lateness[..],
            &[tick.setpoints_sent.to_string(), lost(tick).to_string()],
        ]
        .concat()
    });
    let mut parts = vec![
        table(&["Work", "Seconds", "CPU", "Time", "At most", "MiB", "At most", ""], cells, 1),
        table(&["The tick is late", "Median", "99.9%", "Worst", "Setpoints", "Lost"], late, 1),
        format!("On {} threads.\n", rayon::current_num_threads()),
    ];
    if rows.iter().all(|row| row.against.is_none_or(|(name, ..)| name != "rs274")) {
        parts.push(
            "Most targets are shares of the time of LinuxCNC's rs274, which is not on the PATH.\n"
                .to_owned(),
        );
    }
    parts.join("\n")
}

fn as_json(rows: &[Row], ticks: &[(&str, TickStats)], is_full: bool) -> String {
    let short = |value: Option<f64>| value.map(|value| rounded(value, 3));
    let rows = rows.iter().map(|row| {
        json!({
            "work": row.work,
            "seconds": rounded(row.cost.seconds, 3),
            "cpu_seconds": short(row.cost.cpu_seconds),
            "against": row.against.map(|(name, ..)| name),
            "ratio": short(row.ratio()),
            "most_ratio": row.against.map(|(.., most)| most),
            "peak_mib": short(row.cost.peak_mib),
            "most_mib": short(row.most_mib),
            "met": row.is_met().filter(|_| is_full),
        })
    });
    let ticks = ticks.iter().map(|(work, tick)| {
        let [median, rare, worst] = [tick.median_late, tick.rare_late, tick.worst_late].map(|late| late.as_secs_f64());
        let late = json!({"median": median, "99.9%": rare, "worst": worst});
        json!({"work": format!("tick {work}"), "late_seconds": late, "setpoints": tick.setpoints_sent, "lost": lost(tick)})
    });
    rows.chain(ticks).map(|row| format!("{row}\n")).collect()
}
