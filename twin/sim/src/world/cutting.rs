//! The tool at work against the stock: whether it may cut, and what else of it gets into the material.

use glam::DVec3;
use twin_interp::{Direction, Purpose, Rate, Spindle};
use twin_kinematics::Motion;
use twin_scenes::{Cutter, Hand, Tool};
use twin_stock::Path;

use super::material::{Touch, Workpiece};
use super::tooling::Tooling;
use crate::Kind;
use crate::collision::{DEPTH_MM, Part};

/// How far feed over speed may be from a tap's pitch: a rounded F in a solid holder, and the
/// few per cent of underfeed that a floating one is programmed with.
const RIGID_PITCH_SHARE: f64 = 0.02;
const FLOATING_PITCH_SHARE: f64 = 0.1;

/// Why a part of the tool may not be where it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    Hit(Part),
    Probe,
    NoHole,
    Rapid,
    Stopped,
    Reversed,
    Sideways,
    /// With the advance in one turn.
    OffPitch {
        lead_mm: f64,
    },
    /// A tap in its thread is moved without being screwed along it.
    Stripped,
}

impl Fault {
    pub fn kind(self) -> Kind {
        match self {
            Self::Hit(_) | Self::Probe | Self::NoHole => Kind::Collision,
            Self::Rapid => Kind::RapidCut,
            Self::Stopped => Kind::StoppedSpindle,
            Self::Reversed => Kind::ReverseSpindle,
            Self::Sideways => Kind::SideLoad,
            Self::OffPitch { .. } | Self::Stripped => Kind::TapPitch,
        }
    }

    pub fn part(self) -> Part {
        if let Self::Hit(part) = self { part } else { Part::Cutter }
    }
}

/// Where a tap entered the thread that it is in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Thread {
    pub blank: usize,
    mouth_mm: DVec3,
}

/// What one move does to one blank.
#[derive(Default)]
pub(super) struct Engagement {
    pub faults: Vec<(Fault, Touch)>,
    /// The touch that ends a skip move.
    pub signal: Option<Touch>,
    /// Whether the cutter takes material.
    pub cuts: bool,
}

/// One move of a tool, with the blank's path already followed.
pub(super) struct Pass<'a> {
    pub tooling: &'a Tooling,
    pub motion: &'a Motion,
    pub spindle: Spindle,
}

impl Pass<'_> {
    #[inline]
    pub fn engage(
        &self,
        blank: usize,
        work: &mut Workpiece,
        thread: &mut Option<Thread>,
    ) -> Engagement {
        let (tooling, mut engagement) = (self.tooling, Engagement::default());
        let fault = self.fault(work);
        if let Cutter::Tap { .. } = tooling.tool.cutter {
            engagement.faults.extend(self.follow_thread(blank, work, thread));
        }
        match fault {
            None => engagement.cuts = true,
            Some(fault) => {
                let outline = if self.turning() { &tooling.cutter } else { &tooling.at_rest };
                match work.first_touch(outline, DEPTH_MM) {
                    Some(touch)
                        if self.motion.purpose == Purpose::Skip
                            && matches!(fault, Fault::Probe | Fault::Stopped) =>
                    {
                        engagement.signal = work.first_touch(outline, 0.0).or(Some(touch));
                    }
                    Some(touch) => {
                        engagement.faults.push((fault, touch));
                        engagement.cuts = fault != Fault::Probe;
                    }
                    None => {}
                }
            }
        }
        if let Some(core) = tooling.core.as_ref().filter(|_| engagement.cuts) {
            engagement
                .faults
                .extend(work.first_touch(core, DEPTH_MM).map(|touch| (Fault::NoHole, touch)));
        }
        if tooling.upper.as_ref().is_some_and(|upper| work.first_touch(upper, DEPTH_MM).is_some()) {
            for (part, outline) in [(Part::Shank, &tooling.shank), (Part::Holder, &tooling.holder)]
            {
                let touch = outline.as_ref().and_then(|outline| match engagement.cuts {
                    true => work.first_touch_behind(
                        outline,
                        &tooling.cutter,
                        &self.motion.segment,
                        tooling.length_mm,
                    ),
                    false => work.first_touch(outline, DEPTH_MM),
                });
                engagement.faults.extend(touch.map(|touch| (Fault::Hit(part), touch)));
            }
        }
        engagement
    }

    /// The stick-out that keeps the holder off the blank in this move, if more than `known_mm`.
    #[inline]
    pub fn stickout_mm(&self, work: &mut Workpiece, known_mm: f64) -> f64 {
        let cutter_radius_mm = self.tooling.tool.cutter.diameter() / 2.0;
        // A rim no wider than the cutter follows in its cut.
        let rims = self.tooling.rims_mm.iter().filter(|rim| rim.0 > cutter_radius_mm);
        rims.fold(known_mm, |needed_mm, &(radius_mm, above_mm)| {
            work.highest_under(radius_mm, needed_mm + above_mm)
                .map_or(needed_mm, |height_mm| height_mm - above_mm)
        })
    }

    fn turning(&self) -> bool {
        self.spindle.direction != Direction::Off && self.spindle.rpm > 0.0
    }

    /// What would be wrong if the cutter met material in this move.
    #[inline]
    fn fault(&self, work: &Workpiece) -> Option<Fault> {
        let tool = &self.tooling.tool;
        let only_plunges =
            matches!(tool.cutter, Cutter::Drill { .. } | Cutter::Tap { .. } | Cutter::Bore { .. });
        match self.motion.rate {
            _ if matches!(tool.cutter, Cutter::Probe { .. }) => Some(Fault::Probe),
            Rate::Rapid => Some(Fault::Rapid),
            _ if !self.turning() => Some(Fault::Stopped),
            _ if self.spindle.direction != cutting_direction(tool) => Some(Fault::Reversed),
            _ if only_plunges
                && work.stretches.iter().any(|stretch| goes_sideways(&stretch.path)) =>
            {
                Some(Fault::Sideways)
            }
            _ => self.off_pitch(),
        }
    }

    fn off_pitch(&self) -> Option<Fault> {
        let (Cutter::Tap { pitch, .. }, Rate::Feed { mm_per_min, .. }) =
            (&self.tooling.tool.cutter, self.motion.rate)
        else {
            return None;
        };
        let lead_mm = mm_per_min / self.spindle.rpm;
        let share =
            if self.tooling.tool.floating { FLOATING_PITCH_SHARE } else { RIGID_PITCH_SHARE };
        ((lead_mm / pitch - 1.0).abs() > share).then_some(Fault::OffPitch { lead_mm })
    }

    /// A tap's hole is cut to its full diameter, so the way out is judged by where the thread began.
    fn follow_thread(
        &self,
        blank: usize,
        work: &mut Workpiece,
        thread: &mut Option<Thread>,
    ) -> Option<(Fault, Touch)> {
        let (from, axis) = work.stretches.first()?.path.at(0.0);
        let rise_mm = (work.stretches.last()?.path.at(1.0).0 - from).dot(axis);
        let Some(held) =
            thread.filter(|held| held.blank == blank && (held.mouth_mm - from).dot(axis) > 0.1)
        else {
            if thread.is_none_or(|held| held.blank == blank) {
                let touch =
                    work.first_touch(&self.tooling.cutter, DEPTH_MM).filter(|_| rise_mm < 0.0);
                *thread = touch
                    .map(|touch| Thread { blank, mouth_mm: from + axis * rise_mm * touch.share });
            }
            return None;
        };
        let unscrews =
            self.turning() && self.spindle.direction != cutting_direction(&self.tooling.tool);
        let fault = match self.motion.rate {
            // A tapping cycle keeps the way out in step by itself.
            _ if rise_mm < 0.01 || self.motion.purpose == Purpose::Tap => None,
            Rate::Feed { .. } if unscrews => self.off_pitch(),
            _ => Some(Fault::Stripped),
        };
        if rise_mm > (held.mouth_mm - from).dot(axis) {
            *thread = None;
        }
        Some((fault?, Touch { share: 0.0, point_mm: held.mouth_mm }))
    }
}

fn cutting_direction(tool: &Tool) -> Direction {
    if tool.hand == Some(Hand::Left) { Direction::Ccw } else { Direction::Cw }
}

fn goes_sideways(path: &Path) -> bool {
    let Path::Straight { from, to, axis } = *path else { return true };
    let across_mm = (to - from).cross(axis).length();
    across_mm > 0.005 || across_mm > 0.02 * from.distance(to)
}
