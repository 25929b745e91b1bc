//! The findings and notes of a run, with repeats left out.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use twin_interp::ToolNumber;

use crate::{Finding, Kind, Note, Severity};

/// How many findings of one kind, and how many notes, a report lists.
const MOST_OF_A_KIND: usize = 200;
const MOST_NOTES: usize = 10_000;

/// What makes two findings the same trouble.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Subject {
    Line(Arc<str>, u32, Vec<String>),
    Tool(Option<ToolNumber>, Vec<String>),
}

#[derive(Clone, Default)]
pub(crate) struct Log {
    pub findings: Arc<Vec<Finding>>,
    pub notes: Arc<Vec<Note>>,
    pub left_out: usize,
    seen: FxHashSet<(Kind, Severity, Subject)>,
    counts: FxHashMap<(Kind, Severity), usize>,
}

impl Log {
    /// Adds a finding, and says whether it was new. A block says each thing once, however often it
    /// runs; a contact that rests on a guess, and a near miss, are said once for each tool.
    pub fn add(&mut self, finding: Finding) -> bool {
        let subject = match finding.between.clone() {
            between if finding.kind == Kind::NearMiss => {
                Subject::Tool(finding.tool, between[1..].into())
            }
            between if finding.severity == Severity::Warning && !between.is_empty() => {
                Subject::Tool(finding.tool, between)
            }
            between if between.is_empty() => Subject::Line(
                finding.line.file.clone(),
                finding.line.number,
                Vec::from_iter(finding.code.clone()),
            ),
            between => Subject::Line(finding.line.file.clone(), finding.line.number, between),
        };
        if !self.seen.insert((finding.kind, finding.severity, subject)) && finding.line.number > 0 {
            return false;
        }
        let count = self.counts.entry((finding.kind, finding.severity)).or_default();
        *count += 1;
        if *count > MOST_OF_A_KIND {
            self.left_out += 1;
            return false;
        }
        let findings = Arc::make_mut(&mut self.findings);
        if finding.kind == Kind::Collision {
            // What came near and then hit is one trouble.
            findings.retain(|near| {
                (near.kind, near.tool, near.between.last())
                    != (Kind::NearMiss, finding.tool, finding.between.last())
            });
        }
        findings.push(finding);
        true
    }

    pub fn note(&mut self, note: Note) {
        if self.notes.len() < MOST_NOTES {
            Arc::make_mut(&mut self.notes).push(note);
        }
    }
}
