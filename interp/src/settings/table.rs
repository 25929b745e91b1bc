//! Every setting, its default on each control, and the controls on which it can be changed.

use crate::Control;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    /// One of these words. The value is its index.
    Choice(&'static [&'static str]),
    /// A number from the first to the second.
    Number(f64, f64),
    /// A length from zero to this many millimetres.
    Length(f64),
}

#[derive(Debug)]
pub(crate) struct Row {
    pub key: Key,
    /// Its number on a Haas, or 0.
    pub number: u32,
    pub name: &'static str,
    pub kind: Kind,
    /// By [`Control`]. A leading `=` marks a value that the control does not let one change.
    defaults: [&'static str; 4],
    pub about: &'static str,
}

impl Row {
    pub fn default(&self, control: Control) -> &'static str {
        self.defaults[control as usize].trim_start_matches('=')
    }

    pub fn is_on(&self, control: Control) -> bool {
        !self.defaults[control as usize].starts_with('=')
    }
}

macro_rules! settings {
    ($($key:ident $number:literal $name:literal $kind:expr, $defaults:expr, $about:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Key { $($key),* }

        pub(crate) const ROWS: &[Row] = &[$(
            Row { key: Key::$key, number: $number, name: $name, kind: $kind, defaults: $defaults, about: $about }
        ),*];
    };
}

const SWITCH: Kind = Kind::Choice(&["OFF", "ON"]);
const HAAS_OFF: [&str; 4] = ["OFF", "=OFF", "=OFF", "=OFF"];
const FEED_STEPS: Kind = Kind::Choice(&["DEFAULT", "INTEGER", ".1", ".01", ".001", ".0001"]);

// The defaults are for Haas, Fanuc 11M, Fanuc 0i and Fadal.
settings! {
    Units 9 "units" Kind::Choice(&["INCH", "MM"]), ["INCH"; 4],
        "The unit of programs and offsets";
    HMatchesT 15 "h-matches-t" SWITCH, ["ON", "=OFF", "=OFF", "=OFF"],
        "An H other than the spindle tool's number is an alarm";
    PeckGap 22 "peck-gap" Kind::Length(760.0), ["0.05in", "1mm", "1mm", "0.05in"],
        "How far G73 lifts, and how far above the last peck G83 stops its rapid";
    ShiftDirection 27 "shift-direction" Kind::Choice(&["X+", "X-", "Y+", "Y-"]), ["X+", "X+", "X+", "=Y+"],
        "The way that Q shifts a boring bar";
    CycleWithoutXy 28 "cycle-without-xy" SWITCH, ["ON", "=ON", "=ON", "ON"],
        "A cycle block with no X or Y makes a hole (on a Fadal, in format 2 only)";
    OneShotG91 29 "one-shot-g91" SWITCH, HAAS_OFF,
        "G91 lasts for one block";
    Coordinates 33 "coordinates" Kind::Choice(&["FANUC", "HAAS", "YASNAC"]), ["FANUC", "=FANUC", "=FANUC", "=FANUC"],
        "How G52 and G92 work";
    FourthDiameter 34 "fourth-diameter" Kind::Length(1270.0), ["1in", "=0", "=0", "=0"],
        "The diameter at which the A axis moves at the programmed feed";
    Overshoot 35 "overshoot" Kind::Length(25.4), ["0", "0.04in", "1mm", "0.015in"],
        "How far a one-way approach passes its target before it comes back";
    RestartScans 36 "restart-scans" SWITCH, ["ON"; 4],
        "A start in mid-program first reads the blocks before it";
    DMeasure 40 "d-measure" Kind::Choice(&["DIAMETER", "RADIUS"]), ["DIAMETER", "=RADIUS", "RADIUS", "DIAMETER"],
        "What a D offset holds";
    StopAfterChange 42 "stop-after-change" SWITCH, HAAS_OFF, "The program stops after every tool change";
    EntryType 43 "entry-type" Kind::Choice(&["A", "B"]), ["A", "A", "A", "=A"],
        "How cutter compensation starts and ends at an outside corner";
    LeastArcFeed 44 "least-arc-feed" Kind::Number(1.0, 100.0), ["50", "=100", "=100", "=100"],
        "The percentage to which compensation may slow an inside arc";
    MirrorX 45 "mirror-x" SWITCH, HAAS_OFF, "Mirror X about work zero";
    MirrorY 46 "mirror-y" SWITCH, HAAS_OFF, "Mirror Y about work zero";
    MirrorZ 47 "mirror-z" SWITCH, HAAS_OFF, "Mirror Z about work zero";
    MirrorA 48 "mirror-a" SWITCH, HAAS_OFF, "Mirror A about work zero";
    RetractAboveR 52 "retract-above-r" Kind::Length(760.0), ["0", "=0", "=0", "=0"],
        "How far above the R plane a peck cycle clears its chips";
    EndRestoresModes 56 "end-restores-modes" SWITCH, ["ON", "ON", "ON", "=ON"],
        "M30 and reset bring back the default G codes";
    ExactStopCycles 57 "exact-stop-cycles" SWITCH, ["OFF", "=ON", "=ON", "=ON"],
        "A cycle's XY move stops exactly before Z moves";
    CornerStyle 58 "corner-style" Kind::Choice(&["FANUC", "YASNAC"]), ["FANUC", "=FANUC", "=FANUC", "=YASNAC"],
        "Compensation passes outside corners on straight lines or on an arc";
    ProbePlusX 59 "probe-x-plus" Kind::Length(760.0), ["0", "=0", "=0", "=0"], "The stylus's reach toward X+, for G36";
    ProbeMinusX 60 "probe-x-minus" Kind::Length(760.0), ["0", "=0", "=0", "=0"], "The stylus's reach toward X-";
    ProbePlusY 61 "probe-y-plus" Kind::Length(760.0), ["0", "=0", "=0", "=0"], "The stylus's reach toward Y+";
    ProbeMinusY 62 "probe-y-minus" Kind::Length(760.0), ["0", "=0", "=0", "=0"], "The stylus's reach toward Y-";
    ProbeWidth 63 "probe-width" Kind::Length(760.0), ["0", "=0", "=0", "=0"], "The width of the tool probe, for G35";
    DefaultScale 71 "default-scale" Kind::Number(0.001, 8383.0), ["1", "1", "1", "=1"],
        "The factor of a G51 with no P";
    DefaultRotation 72 "default-rotation" Kind::Number(-360.0, 360.0), ["0", "0", "0", "=0"],
        "The angle of a G68 with no R";
    RotationAdds 73 "rotation-adds" SWITCH, ["OFF", "OFF", "OFF", "=OFF"],
        "Under G91 the angle of G68 adds to the last";
    FeedStep 77 "feed-step" FEED_STEPS, ["DEFAULT", "DEFAULT", "INTEGER", "=INTEGER"],
        "What an F with no decimal point counts";
    FifthDiameter 79 "fifth-diameter" Kind::Length(1270.0), ["1in", "=0", "=0", "=0"],
        "The diameter at which the B or C axis moves at the programmed feed";
    MirrorB 80 "mirror-b" SWITCH, HAAS_OFF, "Mirror B about work zero";
    CornerRounding 85 "corner-rounding" Kind::Length(6.35), ["0.025in", "0.005in", "0.005in", "0.005in"],
        "How far the path may be rounded between two feeds";
    QuickRotaryHome 108 "quick-rotary-home" SWITCH, ["OFF", "=OFF", "OFF", "=OFF"],
        "G28 in G91 drops a rotary's whole turns and goes home the short way";
    LoopCounts 118 "loop-counts" SWITCH, HAAS_OFF, "An M99 in the main program counts a part, as M30 does";
    TapRetract 130 "tap-retract" Kind::Number(0.0, 9.0), ["1", "=1", "1", "=1"],
        "How many times faster a rigid tap comes out";
    WholeUnits 162 "whole-units" SWITCH, ["OFF"; 4],
        "A dimension with no decimal point is in whole units";
    Smoothness 191 "smoothness" Kind::Choice(&["ROUGH", "MEDIUM", "FINISH"]), ["MEDIUM", "=MEDIUM", "=MEDIUM", "=MEDIUM"],
        "Rough allows four times the corner rounding, finish a quarter";
    StraightRapids 335 "straight-rapids" SWITCH, ["OFF", "OFF", "OFF", "=OFF"],
        "Rapids move in a straight line";
    AutoLength 0 "auto-length" SWITCH, ["OFF"; 4],
        "A tool change applies the new tool's length offset with no G43, and H0 means that offset too";
    LengthMoves 0 "length-moves" SWITCH, ["=OFF", "ON", "OFF", "ON"],
        "A change of length offset moves Z in a block with no Z word (on a Fadal, in format 1 only)";
    Format 0 "format" Kind::Choice(&["1", "2"]), ["=2", "=2", "=2", "1"],
        "Fadal's own dialect, or its Fanuc-like one";
}
