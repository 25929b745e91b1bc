//! Why a control refuses a block, and the code that each control shows for it.

use crate::Control;

macro_rules! causes {
    ($($cause:ident $haas:literal $fanuc_11m:literal $fanuc_0i:literal $fadal:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Cause { $($cause),* }

        const CODES: &[[&str; 4]] = &[$([$haas, $fanuc_11m, $fanuc_0i, $fadal]),*];
    };
}

// A Fadal's errors have names and no numbers. Where no source gives a control's code for a cause,
// the row has that of the nearest kind.
causes! {
    BadWord          "386" "PS011" "PS0009" "ERROR",
    BadRField        "386" "PS011" "PS0009" "BAD R FIELD",
    TooManyDigits    "331" "PS003" "PS0003" "NUMBER OUT OF RANGE",
    PointNotAllowed  "386" "PS007" "PS0007" "ERROR",
    Repeated         "339" "PS011" "PS0009" "INCOMPATIBLE G CODES",
    TooManyM         "339" "PS011" "PS0009" "TOO MANY M FUNCTIONS",
    UnknownG         "310" "PS010" "PS0010" "UNSUPPORTED G CODE",
    UnknownM         "329" "PS011" "PS0009" "M FUNCTION TOO LARGE",
    BadRepeat        "327" "PS011" "PS0009" "ERROR",
    NoAxis           "336" "PS011" "PS0009" "ERROR",
    NoOption         "391" "PS010" "PS0010" "UNSUPPORTED G CODE",
    InchRequired     "383" "PS010" "PS0010" "INCHES MODE REQUIRED",
    MetricRequired   "384" "PS010" "PS0010" "METRIC MODE REQUIRED",
    NoFeed           "320" "PS187" "PS0011" "Z, Q, OR F MISSING",
    FeedTooHigh      "309" "PS187" "PS0011" "INCREMENT TOO LARGE",
    NoSpeed          "390" "PS011" "PS0200" "NUMBER OUT OF RANGE",
    SpeedRange       "331" "PS003" "PS0003" "NUMBER OUT OF RANGE",
    ArcRadiusShort   "302" "PS191" "PS0020" "CALCULATED RADIUS ERROR",
    ArcEnd           "303" "PS191" "PS0020" "I, J, OR K MUST BE SPECIFIED",
    ArcOffCircle     "304" "PS191" "PS0020" "BAD CIRCLE OR MISSING G",
    ArcUndefined     "338" "PS191" "PS0022" "I, J, OR K MUST BE SPECIFIED",
    BadCorner        "386" "PS011" "PS0055" "ERROR",
    DwellTooLong     "324" "PS003" "PS0003" "P WORD TOO LARGE",
    DwellMissing     "326" "PS011" "PS0009" "ERROR",
    BadTool          "328" "PS003" "PS0003" "BAD T WORD",
    BadOffset        "331" "PS193" "PS0030" "D OR H TOO LARGE",
    BadWorkOffset    "315" "PS193" "PS0030" "FIXTURE OFFSET OUT OF RANGE",
    HNotT            "332" "PS193" "PS0030" "D OR H TOO LARGE",
    BadG10           "385" "PS193" "PS0031" "BAD DATA",
    NotAtHome        "316" "PS181" "PS0224" "ERROR",
    HomeCheck        "316" "PS185" "PS0092" "ERROR",
    PlaneInRotation  "389" "PS010" "PS0010" "INCOMPATIBLE G CODES",
    BadScale         "315" "PS003" "PS0142" "NUMBER OUT OF RANGE",
    BadMapping       "386" "PS011" "PS0175" "BAD DATA",
    BadPeck          "305" "PS011" "PS0045" "Z, Q, OR F MISSING IN CANNED CYCLE",
    BadCycleData     "306" "PS011" "PS0009" "Z, Q, OR F MISSING IN CANNED CYCLE",
    BadLevels        "306" "PS011" "PS0009" "BAD Z OR R0 IN CANNED CYCLE",
    CycleInverseTime "348" "PS011" "PS0009" "INCOMPATIBLE G CODES",
    ChangeInCycle    "372" "PS011" "PS0009" "SUBR. NESTING ERROR",
    CompStartsOnArc  "340" "PS270" "PS0034" "BAD INTERPOLATION TYPE",
    CompEndsOnArc    "341" "PS270" "PS0034" "BAD INTERPOLATION TYPE",
    CompPlane        "344" "PS271" "PS0037" "SWITCH PLANE DURING CRC",
    CompStop         "349" "PS270" "PS0035" "CHANGE TOOL WHILE IN CRC",
    CompIdle         "350" "PS272" "PS0041" "FILE OVERFLOW",
    CompInterferes   "367" "PS272" "PS0041" "TOOL DIAMETER TOO LARGE",
    CompGroove       "368" "PS272" "PS0041" "TOOL DIAMETER TOO LARGE",
    CompToolTooBig   "369" "PS272" "PS0041" "TOOL DIAMETER TOO LARGE",
    CompNoCrossing   "367" "PS276" "PS0033" "TOOL DIAMETER TOO LARGE",
    BadCirclePocket  "359" "PS011" "PS0009" "IMPROPER USE OF CANNED SUBR.",
    BadPocketOutline "370" "PS011" "PS0009" "IMPROPER USE OF CANNED SUBR.",
    BadPocketData    "371" "PS011" "PS0009" "IMPROPER USE OF CANNED SUBR.",
    SkipWithComp     "349" "PS270" "PS0035" "G31 WITH AN INCOMPATIBLE WORD OR MODE",
    BadProbing       "386" "PS011" "PS0009" "G31 WITH AN INCOMPATIBLE WORD OR MODE",
    SkipFound        "378" "PS011" "PS0009" "ERROR",
    SkipNotFound     "379" "PS011" "PS0080" "NO TOUCH OR INCOMPLETED POINT",
    CallsTooDeep     "307" "PS121" "PS0077" "TOO MANY SUBR. CALLS",
    MacrosTooDeep    "531" "PS121" "PS0077" "TOO MANY SUBR. CALLS",
    NoReturn         "312" "PS076" "PS5010" "SUBR. NESTING ERROR",
    CallWithoutP     "313" "PS076" "PS0076" "SUBR. DOES NOT EXIST",
    NoProgram        "314" "PS076" "PS0078" "SUBR. DOES NOT EXIST",
    BadP             "315" "PS011" "PS0009" "P WORD TOO LARGE",
    NoLabel          "337" "PS060" "PS0060" "UNDEFINED MACRO ERROR",
    DivideByZero     "508" "PS112" "PS0112" "DIVISION BY ZERO",
    BadVariable      "509" "PS115" "PS0115" "ARRAY EXCEEDS ALLOWABLE NUMBER",
    BadExpression    "510" "PS114" "PS0114" "UNDEFINED MACRO ERROR",
    Overflow         "331" "PS111" "PS0111" "NUMBER OUT OF RANGE",
    BadCondition     "516" "PS114" "PS0114" "UNDEFINED MACRO ERROR",
    BadArgument      "521" "PS119" "PS0119" "SQR OF A NEGATIVE NUMBER",
    BadCallArgument  "529" "PS011" "PS0129" "ERROR",
    BracketsTooDeep  "510" "PS118" "PS0118" "UNDEFINED MACRO ERROR",
    EndWithoutDo     "524" "PS124" "PS0124" "UNDEFINED MACRO ERROR",
    DoWithoutEnd     "538" "PS124" "PS0124" "UNDEFINED MACRO ERROR",
    BadGoto          "539" "PS128" "PS0128" "UNDEFINED MACRO ERROR",
}

impl Cause {
    pub fn code(self, control: Control) -> &'static str {
        CODES[self as usize][control as usize]
    }

    /// Whether a smaller D offset might have avoided it.
    pub fn rests_on_diameter(self) -> bool {
        matches!(
            self,
            Self::CompInterferes | Self::CompGroove | Self::CompToolTooBig | Self::CompNoCrossing
        )
    }
}
