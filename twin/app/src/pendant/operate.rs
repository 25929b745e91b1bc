//! What each key does. This turns presses into commands, and needs no display.

use bevy::prelude::Resource;
use twin_interp::{Axis, Direction, ToolNumber, Units, WorkOffset};
use twin_scenes::Job;
use twin_sim::{Cell, Command, Mode, Override, Pause, Snapshot, Status};

use super::key::Key;
use crate::session::tool_column;

/// A page of the control's screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Page {
    #[default]
    Position,
    Codes,
    Tools,
    Work,
    Settings,
    Variables,
    Timers,
    Alarms,
    Mdi,
}

/// What the pendant looks at when a key is pressed.
#[derive(Clone, Copy)]
pub(crate) struct Machine<'a> {
    pub job: &'a Job,
    pub now: &'a Snapshot,
    /// The line of the main program that is chosen in the listing.
    pub chosen_line: Option<u32>,
}

impl Machine<'_> {
    pub fn units(&self) -> Units {
        self.now.panel.settings.units().unwrap_or(self.job.units)
    }

    pub fn axes(&self) -> impl Iterator<Item = Axis> + Clone {
        self.job.machine.axes.keys().copied()
    }

    /// The work offset in force.
    pub fn work_offset(&self) -> String {
        let active = self.now.scenery.modes.work_offset.parse().unwrap_or(WorkOffset::G54);
        active.on(self.job.config.control).unwrap_or(active).to_string()
    }
}

/// What the pendant itself remembers.
#[derive(Resource)]
pub(crate) struct Pendant {
    pub page: Page,
    /// The lit cell of the offset and variable pages.
    pub cursor: Cell,
    /// The line being typed.
    pub input: String,
    /// Why the last key did nothing.
    pub remark: Option<&'static str>,
    /// How far the wheel has been turned.
    pub wheel_clicks: i32,
    /// Which of X, Y, Z and the fourth axis the wheel moves.
    slot: usize,
    /// Which of the axes past Z is on the fourth-axis keys.
    fourth: usize,
    increment: usize,
    jog_lock: bool,
    is_jogging: bool,
    wheel_feeds: bool,
    known_tool: Option<ToolNumber>,
}

impl Default for Pendant {
    fn default() -> Pendant {
        Pendant {
            page: Page::default(),
            cursor: Cell::Length(1),
            input: String::new(),
            remark: None,
            wheel_clicks: 0,
            slot: 0,
            fourth: 0,
            increment: 2,
            jog_lock: false,
            is_jogging: false,
            wheel_feeds: false,
            known_tool: None,
        }
    }
}

/// One click of the wheel, and the rate of a held key for a minute, in the control's units.
pub(crate) fn jog_sizes(units: Units, increment: usize) -> (f64, f64) {
    let (finest, slowest) = if units == Units::Inch { (0.0001, 0.1) } else { (0.001, 2.5) };
    let scale = 10f64.powi(increment as i32);
    (finest * scale, slowest * scale)
}

impl Pendant {
    /// The axis on one of the four pairs of jog keys.
    pub fn axis_of(&self, slot: usize, machine: Machine) -> Option<Axis> {
        let others = machine.axes().count().saturating_sub(3).max(1);
        machine.axes().nth(if slot < 3 { slot } else { 3 + self.fourth % others })
    }

    /// The axis that the wheel moves.
    pub fn axis(&self, machine: Machine) -> Axis {
        self.axis_of(self.slot, machine).unwrap_or(Axis::X)
    }

    /// Turns to a page, with the cursor where an operator would start.
    pub fn turn_to(&mut self, page: Page, machine: Machine) {
        self.page = page;
        match (page, &self.cursor) {
            (Page::Tools, cursor) if tool_column(cursor).is_none() => self.light_tool(machine),
            (Page::Work, Cell::Work(..)) | (Page::Variables, Cell::Variable(_)) => {}
            (Page::Work, _) => self.cursor = Cell::Work(machine.work_offset(), Axis::X),
            (Page::Variables, _) => self.cursor = Cell::Variable(500),
            _ => {}
        }
    }

    /// Moves the cursor to the row of a tool that has just been loaded.
    pub fn follow(&mut self, machine: Machine) {
        let tool = machine.now.scenery.tool;
        if std::mem::replace(&mut self.known_tool, tool) != tool
            && tool_column(&self.cursor).is_some()
        {
            self.light_tool(machine);
        }
    }

    fn light_tool(&mut self, machine: Machine) {
        self.cursor = Cell::Length(machine.now.scenery.tool.map_or(1, |tool| tool.0));
    }

    pub fn is_lit(&self, key: Key, machine: Machine) -> bool {
        let (panel, scenery) = (&machine.now.panel, &machine.now.scenery);
        match key {
            Key::PowerOn => panel.status != Status::Off,
            _ if panel.status == Status::Off => false,
            Key::EmergencyStop => panel.status == Status::EmergencyStop,
            Key::CycleStart => panel.status == Status::Running,
            Key::FeedHold => matches!(panel.status, Status::Paused(_)),
            Key::Mode(mode) => panel.mode == mode,
            Key::Switch(switch) => panel.keys.is_on(switch),
            Key::Restart => panel.restart_line.is_some(),
            Key::Doors => panel.doors_open,
            Key::Coolant => scenery.coolant.flood,
            Key::Spindle(way) => way != Direction::Off && scenery.spindle.direction == way,
            Key::Increment(increment) => panel.mode == Mode::Jog && self.increment == increment,
            Key::Jog(slot, _) => panel.mode == Mode::Jog && self.slot == slot,
            Key::JogLock => self.jog_lock,
            Key::WheelFeeds => self.wheel_feeds,
            Key::Percent(of, percent) => percent < 100 && panel.keys.percent(of) == percent,
            Key::Nudge(of, by) => (i32::from(panel.keys.percent(of)) - 100) * i32::from(by) > 0,
            _ => false,
        }
    }

    pub fn press(&mut self, key: Key, machine: Machine) -> Vec<Command> {
        self.remark = None;
        self.obey(key, machine).unwrap_or_else(|remark| {
            self.remark = Some(remark);
            Vec::new()
        })
    }

    /// An axis key has been down for long enough to mean a jog.
    pub fn hold(&mut self, key: Key, machine: Machine) -> Option<Command> {
        let Key::Jog(slot, plus) = key else { return None };
        if self.jog_lock {
            return None;
        }
        self.start_jog(slot, plus, machine)
    }

    pub fn release(&mut self) -> Option<Command> {
        (!self.jog_lock && std::mem::take(&mut self.is_jogging)).then_some(Command::JogRelease)
    }

    fn start_jog(&mut self, slot: usize, plus: bool, machine: Machine) -> Option<Command> {
        let axis = self.axis_of(slot, machine)?;
        let rate = self.jog_amounts(axis, machine).1;
        self.is_jogging = true;
        Some(Command::JogHold { axis, per_min: if plus { rate } else { -rate } })
    }

    /// [`jog_sizes`] in millimetres or degrees. A rotary steps as a metric slide does.
    fn jog_amounts(&self, axis: Axis, machine: Machine) -> (f64, f64) {
        let units = if axis.is_rotary() { Units::Mm } else { machine.units() };
        let (step, rate) = jog_sizes(units, self.increment);
        (units.to_mm(step), units.to_mm(rate))
    }

    fn obey(&mut self, key: Key, machine: Machine) -> Result<Vec<Command>, &'static str> {
        let panel = &machine.now.panel;
        let nudged = |of, by: i32| {
            Command::Override(of, (i32::from(panel.keys.percent(of)) + by).clamp(0, 999) as u16)
        };
        let command = match key {
            Key::PowerOn => Command::PowerOn,
            Key::PowerOff => Command::PowerOff,
            Key::EmergencyStop => Command::EmergencyStop(panel.status != Status::EmergencyStop),
            Key::CycleStart if self.page == Page::Mdi && !self.input.trim().is_empty() => {
                return Ok(vec![self.enter(true, machine)?, Command::CycleStart]);
            }
            Key::CycleStart => Command::CycleStart,
            Key::FeedHold => Command::FeedHold,
            Key::Reset => Command::Reset,
            Key::PowerUp => Command::PowerUp,
            Key::HomeAll => Command::ZeroReturn(None),
            Key::HomeAxis => Command::ZeroReturn(Some(self.axis(machine))),
            Key::NextTool => Command::NextTool,
            Key::ToolOffsetMeasure => {
                if self.page != Page::Tools {
                    self.light_tool(machine);
                }
                self.turn_to(Page::Tools, machine);
                let Cell::Length(row) = self.cursor else {
                    return Err("Light a LENGTH cell first");
                };
                Command::ToolOffsetMeasure(ToolNumber(row))
            }
            Key::PartZeroSet => self.part_zero_set(machine)?,
            Key::Mode(mode) => {
                if mode == Mode::Mdi || self.page == Page::Mdi {
                    self.page = if mode == Mode::Mdi { Page::Mdi } else { Page::Position };
                }
                Command::Mode(mode)
            }
            Key::Switch(switch) => Command::Switch(switch, !panel.keys.is_on(switch)),
            Key::Restart => Command::RestartAt(
                machine.chosen_line.ok_or("Click a line of the main program first")?,
            ),
            Key::Doors => Command::Doors(!panel.doors_open),
            Key::Coolant => Command::Coolant(!machine.now.scenery.coolant.flood),
            Key::ChangeTool if self.input.trim().is_empty() => Command::NextTool,
            Key::ChangeTool => {
                let number = self.input.trim().trim_start_matches(['T', 't']).parse();
                let tool = ToolNumber(number.map_err(|_| "Type a tool number, such as T2")?);
                self.input.clear();
                Command::ChangeTool(tool)
            }
            Key::Erase => Command::Mdi(String::new()),
            Key::Spindle(direction) => Command::Spindle(direction),
            Key::Set | Key::Enter => self.enter(key == Key::Enter, machine)?,
            Key::Nudge(of, by) => nudged(of, by.into()),
            Key::Percent(of, percent) => Command::Override(of, percent),
            Key::Wheel(clicks) => {
                self.wheel_clicks = self.wheel_clicks.wrapping_add(clicks);
                let axis = self.axis(machine);
                match self.wheel_feeds {
                    true => nudged(Override::Feed, clicks),
                    false => Command::Jog {
                        axis,
                        by: self.jog_amounts(axis, machine).0 * f64::from(clicks),
                    },
                }
            }
            Key::Increment(_) | Key::Jog(..) | Key::JogLock | Key::OtherAxis | Key::WheelFeeds => {
                return Ok(self.choose_jog(key, machine)?.into_iter().collect());
            }
        };
        Ok(vec![command])
    }

    /// The keys that set up a jog. Any of them ends a locked one.
    fn choose_jog(&mut self, key: Key, machine: Machine) -> Result<Option<Command>, &'static str> {
        let was_jogging = std::mem::take(&mut self.is_jogging);
        match key {
            Key::Increment(increment) => self.increment = increment,
            Key::JogLock => self.jog_lock = !self.jog_lock,
            Key::OtherAxis => self.fourth += 1,
            Key::WheelFeeds => self.wheel_feeds = !self.wheel_feeds,
            Key::Jog(slot, plus) if !was_jogging => {
                self.axis_of(slot, machine).ok_or("This machine has no fourth axis")?;
                (self.slot, self.wheel_feeds) = (slot, false);
                if self.jog_lock {
                    return Ok(self.start_jog(slot, plus, machine));
                }
            }
            _ => {}
        }
        Ok(was_jogging.then_some(Command::JogRelease))
    }

    /// Each press fills the lit cell and lights the next, so a third press fills Z, as it does
    /// on the real control.
    fn part_zero_set(&mut self, machine: Machine) -> Result<Command, &'static str> {
        self.turn_to(Page::Work, machine);
        let Cell::Work(offset, axis) = self.cursor.clone() else {
            return Err("Light a work offset first");
        };
        let next = machine.axes().find(|other| *other > axis).unwrap_or(axis);
        self.cursor = Cell::Work(offset.clone(), next);
        Ok(Command::PartZeroSet { offset, axis })
    }

    fn enter(&mut self, add: bool, machine: Machine) -> Result<Command, &'static str> {
        let typed = self.input.trim();
        if typed.is_empty() {
            return Err("Type on the input line first");
        }
        let panel = &machine.now.panel;
        let command = match (&panel.status, self.page) {
            (Status::Paused(Pause::Prompt(_)), _) => Command::Answer(typed.to_uppercase()),
            (_, Page::Mdi) => {
                let blocks = panel.mdi.lines().chain(typed.split(';')).map(str::trim);
                Command::Mdi(
                    blocks
                        .filter(|block| !block.is_empty())
                        .map(|block| block.to_uppercase() + "\n")
                        .collect(),
                )
            }
            (_, Page::Settings) => {
                let (name, value) =
                    typed.split_once('=').ok_or("Type a setting and its value, as in 15=OFF")?;
                Command::Setting { name: name.trim().to_owned(), value: value.trim().to_owned() }
            }
            (_, Page::Variables) if typed.contains('=') => {
                let (name, value) = typed.split_once('=').unwrap_or_default();
                let variable = name.trim().trim_start_matches('#').parse();
                self.cursor = Cell::Variable(
                    variable.map_err(|_| "Type a variable and its value, as in #500=2")?,
                );
                Command::Enter { cell: self.cursor.clone(), value: number(value)?, add: false }
            }
            (_, Page::Tools | Page::Work | Page::Variables) => {
                let (cell, value) = (self.cursor.clone(), number(typed)?);
                match cell {
                    Cell::Variable(_) => Command::Enter { cell, value, add: false },
                    Cell::Work(_, axis) if axis.is_rotary() => Command::Enter { cell, value, add },
                    _ => Command::Enter { cell, value: machine.units().to_mm(value), add },
                }
            }
            _ => return Err("Turn to MDI or an offset page first"),
        };
        self.input.clear();
        Ok(command)
    }
}

fn number(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|value: &f64| value.abs() < 1e9).ok_or("That is not a number")
}
