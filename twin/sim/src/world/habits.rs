//! Warnings about moves that hit nothing here and often do on the floor.

use twin_interp::{Axis, Notice, NoticeKind, Origin, Purpose, Rate};
use twin_kinematics::Motion;

use super::World;
use crate::{Finding, Kind};

/// What has been looked at already.
#[derive(Clone, Default)]
pub(super) struct Habits {
    /// For the tool now in the spindle.
    pub length_offset_judged: bool,
    empty_spindle_said: bool,
    /// The arm's place at the last warning.
    arm_said_mm: Option<f64>,
}

impl World {
    #[inline]
    pub(super) fn judge_habits(&mut self, motion: &Motion, origin: &Origin) -> Option<Finding> {
        if motion.by_changer || motion.purpose == Purpose::Machine || origin.line == 0 {
            return None;
        }
        let (kind, message, hint) = self
            .length_offset(motion)
            .or_else(|| self.empty_spindle(motion))
            .or_else(|| self.arm(motion))?;
        Some(Finding {
            message,
            hint,
            work: self.joints.position() - motion.offset,
            ..self.finding(kind, origin)
        })
    }

    #[inline]
    fn length_offset(&mut self, motion: &Motion) -> Option<(Kind, String, String)> {
        let (from_mm, to_mm) = (motion.segment.from[Axis::Z], motion.segment.to[Axis::Z]);
        if self.habits.length_offset_judged
            || self.modes.length_offset.is_some_and(|number| number != 0)
            || to_mm >= from_mm
        {
            return None;
        }
        let tool = self.tool().filter(|_| to_mm < self.job.config.home[Axis::Z])?;
        self.habits.length_offset_judged = true;
        // Where every length is in the work offset, the program has no use for one.
        let needs_one = self.job.memory.tool_offset(tool.0).length_mm != 0.0;
        let hint = format!("call its length before the first Z move, as in G43 H{:02}", tool.0);
        needs_one.then(|| {
            (Kind::NoLengthOffset, format!("{tool} goes down with no length offset in force"), hint)
        })
    }

    #[inline]
    fn empty_spindle(&mut self, motion: &Motion) -> Option<(Kind, String, String)> {
        if self.at_work.is_some()
            || motion.rate == Rate::Rapid
            || std::mem::replace(&mut self.habits.empty_spindle_said, true)
        {
            return None;
        }
        let hint = "change to a tool first, or give the scene an `in_spindle` tool".to_owned();
        Some((
            Kind::NoTool,
            "this feeds with no tool in the spindle, so it cuts nothing".to_owned(),
            hint,
        ))
    }

    #[inline]
    fn arm(&mut self, motion: &Motion) -> Option<(Kind, String, String)> {
        let at_mm = motion.segment.to[Axis::W];
        if motion.rate == Rate::Rapid
            || self.habits.arm_said_mm == Some(at_mm)
            || at_mm != motion.segment.from[Axis::W]
        {
            return None;
        }
        self.habits.arm_said_mm = Some(at_mm);
        self.job.machine.axes.get(&Axis::W)?;
        let word = |mm: f64| format!("W{:.*}", self.job.units.decimals(), self.job.units.of_mm(mm));
        let set_mm = self.job.setup_position[Axis::W];
        let message = if !self.modes.arm_placed {
            "this cuts before the program has placed the arm, so its depth depends on where the last job left W".to_owned()
        } else if (at_mm - set_mm).abs() > 0.0025 && !self.job.guessed.offsets {
            format!(
                "this cuts with the arm at {}, and the offsets were set at {}",
                word(at_mm),
                word(set_mm)
            )
        } else {
            return None;
        };
        Some((
            Kind::ArmPosition,
            message,
            format!("place the arm in the safe start: G60 {}", word(set_mm)),
        ))
    }

    /// The finding for a remark of the control's.
    pub(super) fn noticed(&self, notice: &Notice) -> Finding {
        let kind = match notice.kind {
            NoticeKind::NoDecimalPoint => Kind::NoDecimalPoint,
            NoticeKind::NotSimulated => Kind::NotSimulated,
            NoticeKind::MainLoops => Kind::MainLoops,
            NoticeKind::AssumedAlarm(_) => Kind::Alarm,
            _ => Kind::Doubtful,
        };
        let mut finding = Finding {
            message: notice.message.clone(),
            hint: notice.hint.clone(),
            ..self.finding(kind, &self.origin)
        };
        if let NoticeKind::AssumedAlarm(code) = &notice.kind {
            finding.code = Some(code.clone());
            finding.assume();
        }
        finding
    }
}
