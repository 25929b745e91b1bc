//! `twin open`, and `twin` alone: the window.

use std::path::PathBuf;

use clap::Args;
use twin_scenes::Request;

use crate::args::{OneJob, SetUp};
use crate::failure::{Exit, Failure};
use crate::{check, output};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    job: OneJob,
    /// Show the machine and the stock as they are when this line has run
    #[arg(long, value_name = "N")]
    at_line: Option<u32>,
    /// Save a picture of the window as PNG, and close it
    #[arg(long, value_name = "FILE")]
    screenshot: Option<PathBuf>,
    #[command(flatten)]
    set_up: SetUp,
}

/// The demo job in the window, or its check where no window can open.
pub fn demo() -> Result<Exit, Failure> {
    if let Some(reason) = why_no_window() {
        output::remark(&format!("No window: {reason}. This is the check of the demo job.\n\n"));
        return check::demo();
    }
    window(Request::demo(), None)
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    if let Some(reason) = why_no_window() {
        return Err(Failure::new(
            format!("cannot open a window: {reason}"),
            "`twin check` needs none",
        ));
    }
    window(arguments.set_up.request(arguments.job.input()), Some(arguments))
}

fn why_no_window() -> Option<&'static str> {
    Some("this twin was built without one")
}

fn window(_request: Request, _arguments: Option<&Arguments>) -> Result<Exit, Failure> {
    Err(Failure::new("this twin was built without the window", "`twin check` needs none"))
}
