//! Finds all that a motion would run into, before any of it happens.

use glam::DVec3;
use smallvec::SmallVec;
use twin_interp::{Origin, Purpose};
use twin_kinematics::{Motion, Planned, What};
use twin_machines::JointId;
use twin_scenes::Cutter;

use super::World;
use super::cutting::{Fault, Pass};
use super::material::Touch;
use crate::collision::{How, Meeting, NEAR_MM, Part, Records, Role};
use crate::{Approach, Finding, Kind, Severity};

/// Why a motion ends early.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Halt {
    Crash,
    /// The probe touched.
    Touch,
}

/// What lies along one motion.
#[derive(Clone, Default)]
pub(crate) struct Passage {
    pub halt: Option<(f64, Halt)>,
    /// The last comes first.
    sights: Vec<Sight>,
    /// The blanks that it cuts.
    pub(super) cuts: SmallVec<[usize; 2]>,
    /// The shares at which crashes that the run went through were logged.
    pub crashes: Vec<(f64, Finding)>,
}

#[derive(Clone)]
struct Sight {
    share: f64,
    finding: Option<Finding>,
    meeting: Option<Meeting>,
}

impl World {
    #[inline]
    pub fn examine(&mut self, planned: &Planned) -> Passage {
        let mut passage = Passage::default();
        if let What::Motion(motion) = &planned.what {
            if let Some(finding) = self.judge_habits(motion, &planned.origin) {
                passage.sights.push(Sight { share: 0.0, finding: Some(finding), meeting: None });
            }
            let mut records = self.tally.current().map_or_else(Records::default, |tool| Records {
                stickout_mm: tool.stickout_mm,
                needed_stickout_mm: tool.min_stickout_mm,
                closest_mm: tool.closest.as_ref().map(|closest| closest.distance_mm),
            });
            let meetings = self.obstacles.examine(motion, &mut records, &mut self.workpieces);
            for meeting in meetings {
                self.sight_meeting(meeting, motion, &planned.origin, &mut passage);
            }
            self.follow(&motion.segment);
            self.examine_stock(motion, &planned.origin, &mut records, &mut passage);
            if !passage.sights.is_empty() {
                self.order(&mut passage);
            }
            // The rest of a move that ends at a probe's touch never happens.
            if let Some(tool) = self.tally.current().filter(|_| motion.purpose != Purpose::Skip) {
                tool.min_stickout_mm = records.needed_stickout_mm;
            }
        }
        passage
    }

    fn order(&self, passage: &mut Passage) {
        passage.sights.sort_by(|a, b| a.share.total_cmp(&b.share));
        let stops = |sight: &&Sight| {
            sight.finding.as_ref().is_some_and(Finding::stops_the_run) && !self.keep_going
        };
        if let Some(crash) = passage.sights.iter().find(stops)
            && passage.halt.is_none_or(|(share, _)| crash.share < share)
        {
            passage.halt = Some((crash.share, Halt::Crash));
        }
        passage.sights.reverse();
    }

    #[inline]
    fn examine_stock(
        &mut self,
        motion: &Motion,
        origin: &Origin,
        records: &mut Records,
        passage: &mut Passage,
    ) {
        let Some((_, tooling)) = &self.at_work else { return };
        if !twin_interp::Axis::ALL.into_iter().any(|axis| motion.segment.moves(JointId::Axis(axis)))
        {
            return;
        }
        let pass = Pass { tooling, motion, spindle: self.spindle };
        let (mut faults, mut low_holder) = (Vec::new(), None);
        for (blank, work) in self.workpieces.iter_mut().enumerate() {
            let engagement = pass.engage(blank, work, &mut self.thread);
            if motion.purpose != Purpose::Skip {
                let known_mm = records.needed_stickout_mm;
                records.needed_stickout_mm = pass.stickout_mm(work, known_mm);
                let spare_mm = records.stickout_mm - records.needed_stickout_mm;
                if records.needed_stickout_mm > known_mm && spare_mm < NEAR_MM {
                    low_holder = Some((blank, spare_mm));
                }
            }
            faults
                .extend(engagement.faults.into_iter().map(|(fault, touch)| (blank, fault, touch)));
            passage.cuts.extend(engagement.cuts.then_some(blank));
            if let Some(touch) = engagement.signal {
                signal(passage, touch.share);
            }
        }
        if let Some((blank, spare_mm)) = low_holder.filter(|_| faults.is_empty()) {
            let finding = self.holder_near_stock(blank, spare_mm, motion, origin);
            passage.sights.push(Sight { share: 1.0, finding, meeting: None });
        }
        if !(faults.is_empty() && self.buried.is_empty()) {
            self.sight_faults(&faults, motion, origin, passage);
        }
    }

    #[cold]
    fn holder_near_stock(
        &self,
        blank: usize,
        spare_mm: f64,
        motion: &Motion,
        origin: &Origin,
    ) -> Option<Finding> {
        let (stock, (tool, tooling)) = (&self.job.blanks[blank], self.at_work.as_ref()?);
        let guessed = tooling.tool.holder_assumed || stock.assumed || self.job.guessed.offsets;
        let gap = self.length_text(spare_mm.max(0.0));
        (!guessed).then(|| Finding {
            between: vec![Part::Holder.name().to_owned(), stock.name.clone()],
            message: format!("the holder of {tool} comes down to {gap} from `{}`", stock.name),
            hint: "pull the tool farther out of its holder".to_owned(),
            ..self.finding_along(Kind::NearMiss, origin, motion, 1.0, None)
        })
    }

    #[cold]
    fn sight_faults(
        &mut self,
        faults: &[(usize, Fault, Touch)],
        motion: &Motion,
        origin: &Origin,
        passage: &mut Passage,
    ) {
        let was_buried = std::mem::take(&mut self.buried);
        for &(blank, fault, touch) in faults {
            let finding = self.stock_finding(blank, fault, touch, motion, origin);
            let contact = (finding.kind, finding.between.clone());
            let goes_on = self.keep_going || !finding.stops_the_run();
            if !(goes_on
                && was_buried.contains(&contact)
                && touch.share * motion.segment.length_mm() < 0.5)
            {
                passage.sights.push(Sight {
                    share: touch.share,
                    finding: Some(finding),
                    meeting: None,
                });
            }
            self.buried.push(contact);
        }
    }

    fn stock_finding(
        &self,
        blank: usize,
        fault: Fault,
        touch: Touch,
        motion: &Motion,
        origin: &Origin,
    ) -> Finding {
        let (work, stock) = (&self.workpieces[blank], &self.job.blanks[blank]);
        let world_from_stock = self.rig.world_from_link(&motion.segment.at(touch.share), work.link)
            * work.link_from_stock;
        let point_mm = world_from_stock.transform_point3(touch.point_mm);
        let mut finding =
            self.finding_along(fault.kind(), origin, motion, touch.share, Some(point_mm));
        finding.between = vec![fault.part().name().to_owned(), stock.name.clone()];
        self.word_fault(&mut finding, fault, motion);
        let tool_is_guessed = self.at_work.as_ref().is_some_and(|(_, tooling)| {
            let tool = &tooling.tool;
            // A left-hand cycle says more about a tap than a scene that gives it no hand.
            let tapping =
                matches!(tool.cutter, Cutter::Tap { .. }) && motion.purpose == Purpose::Tap;
            fault.part().is_assumed(tool)
                || (fault == Fault::Reversed && tapping && tool.hand.is_none())
        });
        if tool_is_guessed || stock.assumed || self.job.guessed.offsets {
            finding.assume();
        }
        finding
    }

    #[cold]
    fn sight_meeting(
        &self,
        meeting: Meeting,
        motion: &Motion,
        origin: &Origin,
        passage: &mut Passage,
    ) {
        let bodies = meeting.bodies.map(|id| self.obstacles.body(id));
        let guessed = bodies.iter().any(|body| body.assumed) || self.job.guessed.offsets;
        let kind = match meeting.how {
            How::Signal => return signal(passage, meeting.share),
            How::Hit => Some(Kind::Collision),
            How::Near { distance_mm } => {
                (distance_mm < NEAR_MM && !guessed && motion.purpose != Purpose::Skip)
                    .then_some(Kind::NearMiss)
            }
        };
        let finding = kind.filter(|_| !self.is_probing(meeting)).map(|kind| {
            let mut finding =
                self.finding_along(kind, origin, motion, meeting.share, meeting.point_mm);
            finding.between = bodies.iter().map(|body| body.name.to_string()).collect();
            self.word_meeting(&mut finding, bodies, meeting.how, motion);
            if guessed {
                finding.assume();
            }
            finding
        });
        passage.sights.push(Sight { share: meeting.share, finding, meeting: Some(meeting) });
    }

    /// A probe's ball is meant to come near things.
    fn is_probing(&self, meeting: Meeting) -> bool {
        let is_probe = self
            .at_work
            .as_ref()
            .is_some_and(|(_, tooling)| matches!(tooling.tool.cutter, Cutter::Probe { .. }));
        is_probe && meeting.how != How::Hit
    }

    fn finding_along(
        &self,
        kind: Kind,
        origin: &Origin,
        motion: &Motion,
        share: f64,
        point_mm: Option<DVec3>,
    ) -> Finding {
        let machine = motion.segment.at(share).position();
        let seconds = self.seconds + motion.segment.time_at(share);
        Finding {
            machine,
            work: machine - motion.offset,
            seconds,
            point_mm,
            ..self.finding(kind, origin)
        }
    }

    /// Logs all that lies along a passage up to a share.
    #[inline]
    pub fn pass(&mut self, origin: &Origin, passage: &mut Passage, reached: f64) {
        self.origin.clone_from(origin);
        let reached = passage.halt.map_or(reached, |(share, _)| share.min(reached));
        while let Some(sight) = passage.sights.pop_if(|sight| sight.share <= reached) {
            self.see(sight, passage);
        }
    }

    #[cold]
    fn see(&mut self, sight: Sight, passage: &mut Passage) {
        let stops = sight.finding.as_ref().is_some_and(Finding::stops_the_run) && !self.keep_going;
        if let Some(meeting) = &sight.meeting {
            self.record_approach(meeting);
            if !stops {
                self.obstacles.pass(meeting);
            }
        }
        let Some(finding) = sight.finding else { return };
        if stops {
            passage.sights.clear();
            self.crash = Some(finding.clone());
        }
        if self.log.add(finding.clone()) && finding.severity == Severity::Crash && !stops {
            passage.crashes.push((sight.share, finding));
        }
    }

    fn record_approach(&mut self, meeting: &Meeting) {
        let bodies = meeting.bodies.map(|id| self.obstacles.body(id));
        let distance_mm =
            if let How::Near { distance_mm } = meeting.how { distance_mm } else { 0.0 };
        let (Role::Tool(number, _), Some(tool)) = (bodies[0].role, self.tally.current()) else {
            return;
        };
        if number == tool.number
            && tool.closest.as_ref().is_none_or(|closest| distance_mm < closest.distance_mm)
        {
            tool.closest = Some(Approach {
                distance_mm,
                between: bodies.map(|body| body.name.to_string()),
                line: self.origin.line,
            });
        }
    }
}

fn signal(passage: &mut Passage, share: f64) {
    if passage.halt.is_none_or(|(earlier, _)| share < earlier) {
        passage.halt = Some((share, Halt::Touch));
    }
}
