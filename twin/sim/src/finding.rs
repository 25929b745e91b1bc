//! Something that went wrong, or nearly did.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use twin_interp::{Library, Origin, Position, ToolNumber};

use crate::program::Trouble;

/// One crash, alarm or warning.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// How bad it is.
    pub severity: Severity,
    /// What it is.
    pub kind: Kind,
    /// The block that did it.
    pub line: SourceLine,
    /// The bytes of that line at fault, when it is one word.
    pub span: Option<Range<usize>>,
    /// The blocks that called its subprogram, innermost first.
    pub callers: Vec<SourceLine>,
    /// The two things that met. Empty when nothing did.
    pub between: Vec<String>,
    /// The control's alarm number.
    pub code: Option<String>,
    /// The time since cycle start.
    pub seconds: f64,
    /// The tool in the spindle.
    pub tool: Option<ToolNumber>,
    /// The axes at first contact.
    pub machine: Position,
    /// The same, less the work offset and the length offset.
    pub work: Position,
    /// Where the two met, in the machine's fixed frame.
    pub point_mm: Option<DVec3>,
    /// Whether it rests on a guess about the set-up.
    pub assumed: bool,
    /// What happened.
    pub message: String,
    /// What to try.
    pub hint: String,
}

impl Finding {
    /// Whether the machine would stop here.
    pub(crate) fn stops_the_run(&self) -> bool {
        self.severity != Severity::Warning && self.kind != Kind::NotSimulated
    }

    /// A finding on a block, with no place, time or words yet.
    pub(crate) fn at(kind: Kind, origin: &Origin, library: &Library) -> Finding {
        Finding {
            severity: kind.severity(),
            kind,
            line: SourceLine::of(origin, library),
            span: None,
            callers: SourceLine::callers_of(origin, library),
            between: Vec::new(),
            code: None,
            seconds: 0.0,
            tool: None,
            machine: Position::ZERO,
            work: Position::ZERO,
            point_mm: None,
            assumed: false,
            message: String::new(),
            hint: String::new(),
        }
    }

    /// A finding that has its place and time, with the words of a refusal.
    pub(crate) fn of_trouble(trouble: &Trouble, place: Finding) -> Finding {
        let Trouble { code, message, hint, span, assumed, .. } = trouble.clone();
        let mut finding = Finding { code: Some(code), message, hint, span, ..place };
        if assumed {
            finding.assume();
        }
        finding
    }

    /// Makes this a warning, as one that rests on a guess must be.
    pub(crate) fn assume(&mut self) {
        self.severity = Severity::Warning;
        self.assumed = true;
    }
}

/// A line of a program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceLine {
    /// The file's name.
    pub file: Arc<str>,
    /// From 1. Zero stands for a move made by hand.
    pub number: u32,
    /// The text of the line.
    pub text: String,
}

impl SourceLine {
    fn of(origin: &Origin, library: &Library) -> SourceLine {
        if origin.line == 0 {
            return SourceLine { file: "pendant".into(), ..SourceLine::default() };
        }
        let source = library.source(origin.file);
        let text = source.line(origin.line).unwrap_or_default().to_owned();
        SourceLine { file: source.name().into(), number: origin.line, text }
    }

    fn callers_of(origin: &Origin, library: &Library) -> Vec<SourceLine> {
        let chain =
            std::iter::successors(origin.caller.as_deref(), |caller| caller.caller.as_deref());
        chain.map(|caller| SourceLine::of(caller, library)).collect()
    }
}

/// How bad a [`Finding`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Worth a look. The run goes on.
    Warning,
    /// The control stops, or the twin cannot say what it would do.
    Alarm,
    /// Something breaks.
    Crash,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Warning => "warning",
            Self::Alarm => "alarm",
            Self::Crash => "crash",
        })
    }
}

macro_rules! kinds {
    ($($variant:ident $name:literal $severity:ident $summary:literal,)*) => {
        /// What a [`Finding`] is about.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum Kind {
            $(#[doc = $summary] $variant,)*
        }

        impl Kind {
            /// Every kind.
            pub const ALL: &[Kind] = &[$(Self::$variant),*];

            /// The name that reports give it, such as `rapid_cut`.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Its severity when it rests on no guess.
            pub const fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }

            /// One sentence on what it means.
            pub const fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }
        }
    };
}

kinds! {
    Collision "collision" Crash "Two things meet that must not.",
    RapidCut "rapid_cut" Crash "A cutter enters stock in a rapid.",
    StoppedSpindle "stopped_spindle" Crash "A cutter feeds into stock without turning.",
    ReverseSpindle "reverse_spindle" Crash "A cutter feeds into stock turning the wrong way.",
    SideLoad "side_load" Crash "A drill or tap moves sideways in stock.",
    TapPitch "tap_pitch" Crash "Feed and speed do not match the pitch of the tap.",
    Gouge "gouge" Crash "A cut goes into the designed part by more than the tolerance.",
    Alarm "alarm" Alarm "The control refuses a block.",
    Overtravel "overtravel" Alarm "A move would pass the end of an axis.",
    Limit "limit" Alarm "The run does not end, or passes one of the twin's limits.",
    NotSimulated "not_simulated" Alarm "The control knows this code and the twin does not.",
    NearMiss "near_miss" Warning "Two things pass within a millimetre.",
    NoDecimalPoint "no_decimal_point" Warning "A dimension with no decimal point is read as counts.",
    NoLengthOffset "no_length_offset" Warning "A tool goes down with no length offset in force.",
    NoTool "no_tool" Warning "The program feeds with an empty spindle.",
    ArmPosition "arm_position" Warning "The arm is not placed, or not where the offsets were set.",
    MainLoops "main_loops" Warning "The main program loops, and was checked once round.",
    Doubtful "doubtful" Warning "A block is legal, and probably not what was meant.",
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
