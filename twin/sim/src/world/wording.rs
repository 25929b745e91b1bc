//! What a contact's finding says, and what it suggests.

use twin_interp::{Axis, Direction, Purpose, Rate};
use twin_kinematics::Motion;
use twin_machines::{JointId, Mount};
use twin_scenes::Cutter;

use super::World;
use super::cutting::Fault;
use super::tool_path::Chart;
use crate::Finding;
use crate::collision::{Body, How, Part, Role};

impl World {
    pub(super) fn length_text(&self, mm: f64) -> String {
        self.job.units.length_text(mm)
    }

    pub(super) fn word_fault(&self, finding: &mut Finding, fault: Fault, motion: &Motion) {
        let Some((tool, tooling)) = &self.at_work else { return };
        let (stock, cutter) = (&finding.between[1], &tooling.tool.cutter);
        let (message, hint) = match fault {
            Fault::Hit(Part::Shank) => (
                format!(
                    "the shank of {tool} rubs `{stock}`, above its {} of flute",
                    self.length_text(tooling.tool.flute_length_mm)
                ),
                "cut in shallower steps, or use a tool with longer flutes or a relieved neck"
                    .to_owned(),
            ),
            Fault::Hit(part) => (
                format!("the {} of {tool} hits `{stock}`", part.name()),
                format!(
                    "{tool} sticks out {}: pull it out to more than the shortest in the table of tools",
                    self.length_text(tooling.tool.stickout_mm)
                ),
            ),
            Fault::Probe => (
                format!("the probe {tool} hits `{stock}` outside a skip move"),
                "come up to the work with G31, which stops at a touch".to_owned(),
            ),
            Fault::NoHole => (
                format!("the {} {tool} meets solid metal in `{stock}`", cutter.kind_name()),
                "drill the hole first, and deeper than this tool goes".to_owned(),
            ),
            Fault::Rapid => (
                format!("{tool} enters `{stock}` in a rapid"),
                rapid_hint(motion, "feed in with G01"),
            ),
            Fault::Stopped => (
                format!("{tool} feeds into `{stock}` with the spindle stopped"),
                "start the spindle first, with an S and M03; a tool change and M00 both stop it"
                    .to_owned(),
            ),
            Fault::Reversed => (
                format!("{tool} feeds into `{stock}` turning backwards"),
                match self.spindle.direction {
                    Direction::Ccw => {
                        "use M03, or give a left-hand tool `hand: Left` in the scene".to_owned()
                    }
                    _ => "a left-hand tool needs M04, and a left-hand tap G74".to_owned(),
                },
            ),
            Fault::Sideways => (
                format!("the {} {tool} moves sideways in `{stock}`", cutter.kind_name()),
                "bring it out of the hole before any other axis moves".to_owned(),
            ),
            Fault::OffPitch { lead_mm } => {
                let pitch_mm =
                    if let Cutter::Tap { pitch, .. } = *cutter { pitch } else { lead_mm };
                let [lead, pitch] = [lead_mm, pitch_mm].map(|mm| self.length_text(mm));
                let (rpm, feed) =
                    (self.spindle.rpm, self.job.units.of_mm(pitch_mm * self.spindle.rpm));
                (
                    format!("the tap {tool} is fed {lead} a turn, and its pitch is {pitch}"),
                    format!("feed is speed times pitch: S{rpm:.0} needs F{feed:.3} a minute"),
                )
            }
            Fault::Stripped => (
                format!("the tap {tool} is pulled out of its thread in `{stock}`"),
                "reverse the spindle and feed out at the pitch, as a tapping cycle does".to_owned(),
            ),
        };
        let placed_wrongly =
            matches!(fault, Fault::Hit(_) | Fault::Rapid | Fault::Probe | Fault::NoHole);
        let hint = self.offset_hint(finding, motion).filter(|_| placed_wrongly).unwrap_or(hint);
        (finding.message, finding.hint) = (message, hint);
    }

    pub(super) fn word_meeting(
        &self,
        finding: &mut Finding,
        bodies: [&Body; 2],
        how: How,
        motion: &Motion,
    ) {
        let [first, second] = bodies.map(|body| match body.role {
            Role::Tool(tool, part) if Some(tool) == self.tool() => {
                format!("the {} of {tool}", part.name())
            }
            Role::Tool(tool, part) => format!("the {} of {tool}, in the changer,", part.name()),
            Role::Machine => format!("the {}", body.name),
            Role::Fixture | Role::Blank(_) => format!("`{}`", body.name),
        });
        let second = second.trim_end_matches(',');
        if let How::Near { distance_mm } = how {
            finding.message =
                format!("{first} passes {} from {second}", self.length_text(distance_mm));
            finding.hint = "a small error in the set-up would make this a crash".to_owned();
            return;
        }
        finding.message = format!("{first} hits {second}");
        let parked = matches!(bodies[0].role, Role::Tool(tool, _) if Some(tool) != self.tool());
        let turns = [Axis::A, Axis::B, Axis::C]
            .into_iter()
            .any(|axis| motion.segment.moves(JointId::Axis(axis)));
        finding.hint = if motion.by_changer {
            "move the table so that the work is clear of the changer before the tool change"
                .to_owned()
        } else if parked || &*bodies[0].name == "changer" {
            "a tool hangs from the changer even when parked: take it out, or put the work farther from it".to_owned()
        } else if let Some(hint) = self.offset_hint(finding, motion) {
            hint
        } else if turns {
            "retract far enough to clear all that turns before the rotary moves".to_owned()
        } else if motion.rate == Rate::Rapid {
            rapid_hint(motion, "go round it")
        } else {
            "change the path or its depth, or move what it hits".to_owned()
        };
    }

    /// Says so when the tool is not where the readout puts it, which explains most crashes.
    fn offset_hint(&self, finding: &Finding, motion: &Motion) -> Option<String> {
        if motion.purpose == Purpose::Machine {
            let hint = "this move goes by machine coordinates, so the readout is no guide to it: send Z home by itself first";
            return Some(hint.to_owned());
        }
        let (tool, tooling) = self.at_work.as_ref().filter(|_| finding.line.number > 0)?;
        let offset = &self.modes.work_offset;
        let Some(zero_mm) = self.job.work_zeros_mm.get(&offset.parse().ok()?) else {
            let unset = self.job.memory.work_offset(offset.parse().ok()?)
                == motion.offset.with(Axis::Z, 0.0);
            return unset.then(|| format!("the scene sets no {offset}, so this moves from machine zero: check the work offset"));
        };
        let table = Chart::new(
            self.rig.clone(),
            self.job.machine.mount(Mount::Table)?,
            glam::DAffine3::IDENTITY,
        );
        let error_mm = table.pose(&finding.machine.into(), tooling.length_mm).0
            - *zero_mm
            - finding.work.xyz_mm();
        let height = format!(
            "{} {}",
            self.length_text(error_mm.z.abs()),
            if error_mm.z < 0.0 { "lower" } else { "higher" }
        );
        if error_mm.z.abs() > 0.05 {
            Some(match self.modes.length_offset.filter(|&number| number != 0) {
                None => format!(
                    "no length offset is in force, so the tip is {height} than the readout says: add G43 H{:02}",
                    tool.0
                ),
                Some(number) if number != tool.0 => format!(
                    "H{number:02} is in force with {tool}, and the tip is {height} than the readout says"
                ),
                Some(number) => {
                    let arm = if self.job.machine.axes.contains_key(&Axis::W) {
                        ", the arm W"
                    } else {
                        ""
                    };
                    format!(
                        "the tip is {height} than the readout says: check the length in H{number:02}{arm} and the Z of {offset}"
                    )
                }
            })
        } else {
            let aside_mm = error_mm.truncate().length();
            (aside_mm > 0.05).then(|| {
                format!(
                    "the tool is {} to the side of where the readout says: check {offset}",
                    self.length_text(aside_mm)
                )
            })
        }
    }
}

fn rapid_hint(motion: &Motion, otherwise: &str) -> String {
    let moving = [Axis::X, Axis::Y, Axis::Z]
        .into_iter()
        .filter(|&axis| motion.segment.moves(JointId::Axis(axis)))
        .count();
    if moving > 1 || !motion.ends_move {
        "a rapid does not go straight, as each axis runs at its own top speed: retract in Z first, then move over".to_owned()
    } else {
        format!("keep the rapid higher (in a cycle: a higher R plane, or G98), or {otherwise}")
    }
}
