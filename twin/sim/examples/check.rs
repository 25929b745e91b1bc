//! Checks a program from Rust: `cargo run --release -p twin-sim --example check -- part.nc`.

use std::ops::ControlFlow;

use twin_sim::{Options, Request};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let request = std::env::args_os().nth(1).map_or_else(Request::demo, Request::file);
    let job = twin_sim::load(request)?;

    let mut options = Options::default();
    options.keep_going = true;
    let report = twin_sim::check(&job, &options, &mut |_| ControlFlow::Continue(()))?.report;

    for finding in &report.findings {
        println!("line {}: {}: {:?}", finding.line.number, finding.severity, finding.message);
    }
    println!("{} in {:.1} s", report.verdict(), report.cycle_seconds);
    Ok(())
}
