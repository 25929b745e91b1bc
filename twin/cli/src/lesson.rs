//! `twin lesson`: the list of lessons, or one in the window.

use std::time::{SystemTime, UNIX_EPOCH};

use clap::Args;
use serde_json::json;
use twin_sim::training::{Best, Lesson, Progress, lessons};

use crate::args::Format;
use crate::failure::{Exit, Failure};
use crate::{format, open, output};

#[derive(Args)]
pub struct Arguments {
    /// The lesson to open: its name, its number in the list, or a lesson file
    lesson: Option<String>,
    /// Plant the same faults as another attempt had [default: new ones each time]
    #[arg(long, value_name = "N", requires = "lesson")]
    seed: Option<u64>,
    /// Print the lesson's file, to start your own from
    #[arg(long, requires = "lesson", conflicts_with = "seed")]
    print: bool,
    /// How to print the list
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    window: open::Window,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let Some(name) = &arguments.lesson else { return list(arguments.format) };
    let lesson = Lesson::load(name)?;
    if arguments.print {
        return output::print(lesson.text()).map(|()| Exit::Pass);
    }
    let by_the_clock =
        || SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().subsec_micros().into();
    open::lesson(name, arguments.seed.unwrap_or_else(by_the_clock), &arguments.window)
}

fn list(format: Format) -> Result<Exit, Failure> {
    let progress = Progress::folder()
        .map(|folder| Progress::load(&folder))
        .transpose()
        .unwrap_or_else(|error| {
            output::remark(&format!("warning: {}\n", format::printable(&error.to_string())));
            None
        });
    let best = |lesson: &Lesson| {
        progress
            .as_ref()
            .and_then(|progress| progress.lessons.get(&lesson.name))
            .copied()
            .unwrap_or_default()
    };
    let object = |lesson: &Lesson| {
        let Best { attempts, passes, seconds, .. } = best(lesson);
        let object = json!({
            "name": lesson.name, "title": lesson.title, "summary": lesson.summary,
            "attempts": attempts, "passes": passes, "best_time": seconds,
        });
        format!("{object}\n")
    };
    let row = |(lesson, number): (&Lesson, u32)| {
        let standing = match best(lesson) {
            Best { seconds: Some(seconds), .. } => format!("passed in {}", format::clock(seconds)),
            Best { attempts: 1.., .. } => "tried".to_owned(),
            _ => String::new(),
        };
        vec![number.to_string(), lesson.name.clone(), lesson.title.clone(), standing]
    };
    output::print(&match format {
        Format::Json => lessons().iter().map(object).collect(),
        Format::Text => {
            let table = format::table(
                &["", "Lesson", "Title", "Progress"],
                lessons().iter().zip(1..).map(row),
                4,
            );
            table + "\nOpen one with `twin lesson NAME`.\n"
        }
    })?;
    Ok(Exit::Pass)
}
