//! The pendant's keys: what each says, where it sits, and its key on the keyboard.

use bevy_egui::egui::{Key as K, KeyboardShortcut, Modifiers};
use twin_interp::Direction;
use twin_sim::{Mode, Override, Switch};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Key {
    PowerOn,
    PowerOff,
    EmergencyStop,
    CycleStart,
    FeedHold,
    Reset,
    PowerUp,
    HomeAll,
    HomeAxis,
    ToolOffsetMeasure,
    NextTool,
    PartZeroSet,
    Mode(Mode),
    Switch(Switch),
    Restart,
    Doors,
    Coolant,
    ChangeTool,
    Erase,
    Spindle(Direction),
    /// From 0, the finest, to 3.
    Increment(usize),
    Set,
    Enter,
    /// X, Y, Z or the fourth axis, from 0; and whether toward plus.
    Jog(usize, bool),
    JogLock,
    OtherAxis,
    /// Up or down by ten per cent.
    Nudge(Override, i16),
    Percent(Override, u16),
    WheelFeeds,
    /// Clicks of the handwheel.
    Wheel(i32),
}

/// A key as it is made.
pub(crate) struct Cap {
    pub key: Key,
    /// What lessons and scripts call it.
    pub name: &'static str,
    pub legend: &'static str,
    pub shortcut: KeyboardShortcut,
    pub about: &'static str,
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;

macro_rules! caps {
    ($($key:expr, $name:literal, $legend:literal, $with:ident $letter:ident, $about:literal;)*) => {
        &[$(Cap {
            key: $key,
            name: $name,
            legend: $legend,
            shortcut: KeyboardShortcut::new($with, K::$letter),
            about: $about,
        }),*]
    };
}

pub(crate) const COLUMNS: usize = 7;

/// The keypad, row by row.
pub(crate) const KEYPAD: &[Cap] = caps! {
    Key::Reset, "reset", "RESET", PLAIN Escape, "Stop, clear alarms and go to the top of the program";
    Key::PowerUp, "power-up", "POWER\nUP", PLAIN F10, "Home every axis and load the first tool";
    Key::HomeAll, "zero-return", "HOME\nALL", PLAIN Home, "Zero return of every axis, Z first";
    Key::HomeAxis, "zero-axis", "HOME\nAXIS", SHIFT Home, "Zero return of the jog axis";
    Key::ToolOffsetMeasure, "tool-offset-measure", "TOOL\nOFFSET\nMEASURE", PLAIN T, "Store machine Z as the tool's length";
    Key::NextTool, "next-tool", "NEXT\nTOOL", PLAIN N, "Go up and load the next tool";
    Key::PartZeroSet, "part-zero-set", "PART\nZERO\nSET", PLAIN P, "Store the machine position in the lit work offset";

    Key::Mode(Mode::Memory), "memory", "MEM", PLAIN F2, "Run the program";
    Key::Switch(Switch::SingleBlock), "single-block", "SINGLE\nBLOCK", PLAIN S, "One block for each cycle start";
    Key::Switch(Switch::DryRun), "dry-run", "DRY\nRUN", PLAIN D, "Feeds and rapids at the dry-run rate";
    Key::Switch(Switch::OptionalStop), "optional-stop", "OPTION\nSTOP", PLAIN O, "Stop at M01";
    Key::Switch(Switch::BlockDelete), "block-delete", "BLOCK\nDELETE", PLAIN B, "Skip blocks that start with /";
    Key::Restart, "restart", "RESTART", PLAIN R, "Begin the next cycle at the chosen line";
    Key::Doors, "doors", "DOORS", PLAIN G, "Open or close the doors";

    Key::Mode(Mode::Mdi), "mdi", "MDI", PLAIN F3, "Run typed blocks";
    Key::Erase, "erase", "ERASE", SHIFT Delete, "Erase the MDI blocks";
    Key::ChangeTool, "change-tool", "ATC\nFWD", SHIFT T, "Load the tool whose number is typed, or the next";
    Key::Coolant, "coolant", "COOLANT", PLAIN C, "Coolant on or off";
    Key::Spindle(Direction::Cw), "spindle-cw", "SPINDLE\nCW", PLAIN F5, "Spindle forward, at the last speed";
    Key::Spindle(Direction::Off), "spindle-stop", "SPINDLE\nSTOP", PLAIN F6, "Stop the spindle";
    Key::Spindle(Direction::Ccw), "spindle-ccw", "SPINDLE\nCCW", PLAIN F7, "Spindle in reverse";

    Key::Mode(Mode::Jog), "handle-jog", "HANDLE\nJOG", PLAIN F4, "Move by hand";
    Key::Increment(0), "increment-1", "", PLAIN Num1, "Finest step and slowest jog";
    Key::Increment(1), "increment-2", "", PLAIN Num2, "Fine step";
    Key::Increment(2), "increment-3", "", PLAIN Num3, "Coarse step";
    Key::Increment(3), "increment-4", "", PLAIN Num4, "Coarsest step and fastest jog";
    Key::Set, "set", "F1\nSET", PLAIN F1, "Replace the lit cell with the typed number";
    Key::Enter, "enter", "ENTER", PLAIN Enter, "Add the typed number to the lit cell, or the block to MDI";

    Key::Jog(3, true), "jog-4th+", "", PLAIN A, "Choose the fourth axis; hold to jog it toward plus";
    Key::Jog(2, true), "jog-z+", "", PLAIN Z, "Choose Z; hold to jog up";
    Key::Jog(1, false), "jog-y-", "", SHIFT Y, "Choose Y; hold to jog toward minus";
    Key::Nudge(Override::Feed, -10), "feed-down", "−10%\nFEED", SHIFT F, "Feed override down";
    Key::Percent(Override::Feed, 100), "feed-100", "100%\nFEED", ALT F, "Feed as programmed";
    Key::Nudge(Override::Feed, 10), "feed-up", "+10%\nFEED", PLAIN F, "Feed override up";
    Key::WheelFeeds, "wheel-feed", "HANDLE\nFEED", PLAIN W, "The wheel sets the feed override, 1% a click";

    Key::Jog(0, true), "jog-x+", "", PLAIN X, "Choose X; hold to jog toward plus";
    Key::JogLock, "jog-lock", "JOG\nLOCK", PLAIN L, "An axis key jogs until it is pressed again";
    Key::Jog(0, false), "jog-x-", "", SHIFT X, "Choose X; hold to jog toward minus";
    Key::Nudge(Override::Spindle, -10), "speed-down", "−10%\nSPINDLE", SHIFT U, "Spindle override down";
    Key::Percent(Override::Spindle, 100), "speed-100", "100%\nSPINDLE", ALT U, "Speed as programmed";
    Key::Nudge(Override::Spindle, 10), "speed-up", "+10%\nSPINDLE", PLAIN U, "Spindle override up";
    Key::OtherAxis, "other-axis", "4TH\n5TH", PLAIN V, "Put the next of A, B, C and W on the fourth-axis keys";

    Key::Jog(1, true), "jog-y+", "", PLAIN Y, "Choose Y; hold to jog toward plus";
    Key::Jog(2, false), "jog-z-", "", SHIFT Z, "Choose Z; hold to jog down";
    Key::Jog(3, false), "jog-4th-", "", SHIFT A, "Choose the fourth axis; hold to jog it toward minus";
    Key::Percent(Override::Rapid, 5), "rapid-5", "5%\nRAPID", PLAIN Num5, "Rapids at 5%";
    Key::Percent(Override::Rapid, 25), "rapid-25", "25%\nRAPID", PLAIN Num6, "Rapids at 25%";
    Key::Percent(Override::Rapid, 50), "rapid-50", "50%\nRAPID", PLAIN Num7, "Rapids at 50%";
    Key::Percent(Override::Rapid, 100), "rapid-100", "100%\nRAPID", PLAIN Num8, "Rapids at full speed";
};

/// The round buttons and the wheel. Of two with one key, the first is drawn.
pub(crate) const BUTTONS: &[Cap] = caps! {
    Key::PowerOn, "power-on", "ON", PLAIN F9, "Power on";
    Key::PowerOff, "power-off", "OFF", SHIFT F9, "Power off";
    Key::EmergencyStop, "emergency-stop", "E-STOP", PLAIN F12, "Emergency stop: push in, or pull out";
    Key::CycleStart, "cycle-start", "CYCLE START", PLAIN Space, "Cycle start";
    Key::CycleStart, "cycle-start", "CYCLE START", PLAIN F8, "Cycle start, even while typing";
    Key::FeedHold, "feed-hold", "FEED HOLD", PLAIN H, "Feed hold";
    Key::Wheel(1), "wheel+", "+", PLAIN ArrowRight, "One click of the wheel toward plus";
    Key::Wheel(-1), "wheel-", "−", PLAIN ArrowLeft, "One click of the wheel toward minus";
    Key::Wheel(10), "wheel+", "+", SHIFT ArrowRight, "Ten clicks toward plus";
    Key::Wheel(-10), "wheel-", "−", SHIFT ArrowLeft, "Ten clicks toward minus";
};

pub(crate) fn all_caps() -> impl Iterator<Item = &'static Cap> {
    BUTTONS.iter().chain(KEYPAD)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_keys_share_a_shortcut() {
        for cap in all_caps() {
            let alike = all_caps().filter(|other| other.shortcut == cap.shortcut);
            assert_eq!(alike.count(), 1, "{}", cap.name);
        }
    }
}
