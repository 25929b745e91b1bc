//! Findings as SARIF 2.1.0, which code-review tools show beside the lines.

use serde_json::{Value, json};
use twin_sim::{Finding, Kind, Severity};

use crate::check::Checked;

pub fn log(jobs: &[Checked]) -> String {
    let rules = Kind::ALL.iter().map(|kind| {
        let level = level(kind.severity());
        json!({"id": kind.name(), "shortDescription": {"text": kind.summary()}, "defaultConfiguration": {"level": level}})
    });
    let results =
        jobs.iter().filter_map(|job| job.result.as_ref().ok()).flat_map(|report| &report.findings);
    let failures: Vec<Value> = jobs
        .iter()
        .filter_map(|job| job.result.as_ref().err())
        .map(
            |failure| json!({"level": "error", "message": {"text": plain(&failure.0.to_string())}}),
        )
        .collect();
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "twin", "version": env!("CARGO_PKG_VERSION"), "rules": rules.collect::<Value>()}},
            "invocations": [{"executionSuccessful": failures.is_empty(), "toolExecutionNotifications": failures}],
            "results": results.map(result).collect::<Value>(),
        }],
    });
    format!("{log:#}\n")
}

fn level(severity: Severity) -> &'static str {
    if severity == Severity::Warning { "warning" } else { "error" }
}

fn result(finding: &Finding) -> Value {
    let place = |line: &twin_sim::SourceLine| json!({"physicalLocation": {"artifactLocation": {"uri": uri(&line.file)}, "region": {"startLine": line.number.max(1)}}});
    json!({
        "ruleId": finding.kind.name(),
        "level": level(finding.severity),
        "message": {"text": plain(&format!("{}. {}", finding.message, finding.hint))},
        "locations": [place(&finding.line)],
        "relatedLocations": finding.callers.iter().map(place).collect::<Value>(),
        "properties": {"assumed": finding.assumed},
    })
}

/// SARIF reads square brackets in a message as a link.
fn plain(text: &str) -> String {
    text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]")
}

fn uri(path: &str) -> String {
    let byte = |byte: u8| match byte {
        b'\\' if cfg!(windows) => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    path.trim_start_matches("./").bytes().map(byte).collect()
}
