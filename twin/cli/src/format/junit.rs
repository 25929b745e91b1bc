//! Jobs as JUnit test cases, which build servers count and chart.

use twin_sim::{Finding, Severity};

use super::printable;
use crate::check::Checked;
use crate::failure::Exit;

pub fn suite(jobs: &[Checked]) -> String {
    let count = |exit| jobs.iter().filter(|job| job.exit() == exit).count();
    let (tests, failures, errors) = (jobs.len(), count(Exit::Fail), count(Exit::CouldNotRun));
    let counts = format!(r#"name="twin" tests="{tests}" failures="{failures}" errors="{errors}""#);
    let cases: String = jobs.iter().map(case).collect();
    let head = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
    format!(
        "{head}\n<testsuites {counts}>\n<testsuite {counts}>\n{cases}</testsuite>\n</testsuites>\n"
    )
}

fn case(job: &Checked) -> String {
    let body = match &job.result {
        Err(failure) => format!(r#"<error message="{}"/>"#, escaped(&failure.0.to_string())),
        Ok(report) => {
            let lines: String =
                report.findings.iter().map(|finding| line(finding) + "\n").collect();
            let worst =
                report.findings.iter().find(|finding| finding.severity != Severity::Warning);
            match worst.or(report.findings.first()) {
                Some(first) if job.exit() == Exit::Fail => {
                    format!(
                        r#"<failure type="{}" message="{}">{lines}</failure>"#,
                        first.kind,
                        line(first)
                    )
                }
                Some(_) => format!("<system-out>{lines}</system-out>"),
                None => String::new(),
            }
        }
    };
    format!("<testcase classname=\"twin\" name=\"{}\">{body}</testcase>\n", escaped(&job.name))
}

fn line(finding: &Finding) -> String {
    let Finding { line, severity, kind, message, .. } = finding;
    escaped(&format!("{}:{}: {severity}[{kind}]: {message}", line.file, line.number))
}

fn escaped(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
