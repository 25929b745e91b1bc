//! The world as a picture, and as a report.

use twin_interp::{Origin, Position, Rate};
use twin_kinematics::{Joints, Planned, What};
use twin_stock::{Comparison, Design, Stock};

use super::{Passage, World};
use crate::{CutBlank, DesignReport, Error, Finding, Kind, Report, Scenery};

/// How many gouges a report lists, the deepest first chosen.
const MOST_GOUGES: usize = 50;

/// The stock with part of a motion cut, kept from one picture to the next so that each cuts only what is new.
#[derive(Clone, Default)]
pub(crate) struct Shown {
    stocks: Vec<Stock>,
    share: f64,
}

impl World {
    /// The machine at rest.
    pub fn scenery(&mut self) -> Scenery {
        let stocks = self.workpieces.iter_mut().map(|work| work.as_cut().clone()).collect();
        self.scenery_at(self.joints, stocks)
    }

    /// The machine part of the way through a planned thing that has been examined.
    pub fn scenery_during(
        &mut self,
        planned: &Planned,
        passage: &Passage,
        share: f64,
        shown: &mut Shown,
    ) -> Scenery {
        let What::Motion(motion) = &planned.what else {
            let waited =
                if let What::Wait { seconds } = planned.what { seconds * share } else { 0.0 };
            return Scenery {
                origin: planned.origin.clone(),
                seconds: self.seconds + waited,
                ..self.scenery()
            };
        };
        if shown.stocks.is_empty() {
            shown.stocks = self.workpieces.iter_mut().map(|work| work.as_cut().clone()).collect();
        }
        if let Some((number, tooling)) =
            self.at_work.clone().filter(|_| share > shown.share && !passage.cuts.is_empty())
        {
            let tag = self.tags.write(number, &planned.origin);
            self.follow(&motion.segment.part(shown.share, share));
            for &blank in &passage.cuts {
                self.workpieces[blank].cut_copy(&mut shown.stocks[blank], &tooling.cutter, tag);
            }
            self.follow(&motion.segment);
        }
        shown.share = shown.share.max(share);
        let joints = motion.segment.at(share);
        Scenery {
            seconds: self.seconds + motion.segment.time_at(share),
            offset: motion.offset,
            to_go: if motion.by_changer { Position::ZERO } else { motion.end - joints.position() },
            feed_mm_per_min: if let Rate::Feed { mm_per_min, .. } = motion.rate {
                Some(mm_per_min)
            } else {
                None
            },
            origin: planned.origin.clone(),
            ..self.scenery_at(joints, shown.stocks.clone())
        }
    }

    fn scenery_at(&self, joints: Joints, stocks: Vec<Stock>) -> Scenery {
        let mut links = Vec::new();
        self.rig.frames(&joints, &mut links);
        let blanks = self.workpieces.iter().zip(stocks).map(|(work, stock)| CutBlank {
            stock,
            frame: links[work.link.0] * work.link_from_stock,
        });
        Scenery {
            seconds: self.seconds,
            joints,
            machine: joints.position(),
            offset: self.offset,
            to_go: self.to_go,
            feed_mm_per_min: None,
            spindle: self.spindle,
            coolant: self.coolant,
            modes: self.modes.clone(),
            origin: self.origin.clone(),
            tool: self.tool(),
            tools: self
                .magazine
                .placed()
                .map(|seat| (seat.tool, links[seat.link.0] * seat.link_from_gauge))
                .collect(),
            released: self.magazine.fallen().to_vec(),
            blanks: blanks.collect(),
            findings: self.log.findings.clone(),
            notes: self.log.notes.clone(),
            crash: self.crash.clone(),
            timers: self.timers,
            tags: self.tags.clone(),
            links,
        }
    }

    /// The report of the run so far. `seconds_at` says when a line ran.
    pub fn report(
        &mut self,
        finished: bool,
        seconds_at: impl Fn(&Origin) -> Option<f64>,
    ) -> Result<Report, Error> {
        self.count_chips(true);
        self.failure()?;
        let removed_mm3: f64 = self
            .workpieces
            .iter_mut()
            .map(|work| work.as_cut().removed_mm3())
            .fold(0.0, |all, one| all + one.max(0.0));
        let mut tools = self.tally.tools.clone();
        // A tool that only sat in the spindle until the first change has done nothing.
        let changed_to = |number| {
            self.tally.operations.iter().any(|at| at.tool == Some(number) && at.start_seconds > 0.0)
        };
        tools.retain(|tool| {
            tool.cut_seconds > 0.0 || changed_to(tool.number) || Some(tool.number) == self.tool()
        });
        // The tools' volumes are counted on the rays. They are brought to the precise total.
        let counted_mm3: f64 = tools.iter().map(|tool| tool.removed_mm3).sum();
        tools
            .iter_mut()
            .filter(|_| counted_mm3 > 0.0)
            .for_each(|tool| tool.removed_mm3 *= removed_mm3 / counted_mm3);
        let mut findings = self.log.findings.to_vec();
        let design = self.compare()?.map(|(comparison, tolerance_mm)| {
            findings.extend(self.gouges(&comparison, &seconds_at));
            findings.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
            DesignReport {
                tolerance_mm,
                deepest_gouge_mm: comparison.gouges.first().map_or(0.0, |gouge| gouge.distance_mm),
                thickest_left_mm: comparison.thickest_left.map_or(0.0, |left| left.distance_mm),
                left_mm3: comparison.left_mm3,
            }
        });
        Ok(Report {
            name: self.job.name.clone(),
            machine: self.job.machine.id.clone(),
            units: self.job.units,
            cycle_seconds: self.seconds,
            removed_mm3,
            resolution_mm: self.workpieces.first_mut().map_or(0.0, |work| work.as_cut().pitch_mm()),
            blocks: self.origin.block,
            finished,
            assumptions: self.job.assumptions.clone(),
            tools,
            findings,
            findings_left_out: self.log.left_out,
            notes: self.log.notes.to_vec(),
            extents: self.tally.extents(&self.job),
            operations: self.tally.operations.clone(),
            samples: self.tally.samples(),
            design,
        })
    }

    fn compare(&mut self) -> Result<Option<(Comparison, f64)>, Error> {
        let Some(drawn) = &self.job.design else { return Ok(None) };
        let design = Design::new(drawn.mesh.vertices_mm(), drawn.mesh.triangles())
            .map_err(Error::shape("the design"))?;
        Ok(Some((
            self.workpieces[drawn.blank].as_cut().compare(&design, drawn.tolerance_mm),
            drawn.tolerance_mm,
        )))
    }

    fn gouges(
        &mut self,
        comparison: &Comparison,
        seconds_at: impl Fn(&Origin) -> Option<f64>,
    ) -> Vec<Finding> {
        let Some(index) = self.job.design.as_ref().map(|design| design.blank) else {
            return Vec::new();
        };
        self.log.left_out += comparison.gouges.len().saturating_sub(MOST_GOUGES);
        let (work, blank) = (&self.workpieces[index], &self.job.blanks[index]);
        let world_from_stock =
            self.rig.world_from_link(&self.joints, work.link) * work.link_from_stock;
        let gouge = |gouge: &twin_stock::Deviation| {
            let depth = self.length_text(gouge.distance_mm);
            let Some((tool, origin)) = self.tags.read(gouge.tag) else {
                let message = format!("the design stands {depth} outside `{}`", blank.name);
                let hint = "place the design inside the stock, or use larger stock".to_owned();
                return Finding { message, hint, ..self.finding(Kind::Doubtful, &self.origin) };
            };
            let on_mount_mm = blank.mount_from_stock.transform_point3(gouge.point);
            let mount = |link| self.job.machine.world_from_link(&self.job.machine.home(), link);
            let table = self.job.machine.mount(twin_machines::Mount::Table).unwrap_or(work.link);
            let work_mm = (mount(table).inverse() * mount(work.link)).transform_point3(on_mount_mm)
                - self.job.part_origin_mm;
            let at = Position::ZERO.with_xyz_mm(work_mm);
            let mut finding = Finding {
                between: vec!["cutter".to_owned(), "design".to_owned()],
                message: format!("{tool} cuts {depth} into the design"),
                hint: "check the path, the tool's size and its offsets".to_owned(),
                seconds: seconds_at(&origin).unwrap_or(self.seconds),
                tool: Some(tool),
                work: at,
                machine: at + self.offset,
                point_mm: Some(world_from_stock.transform_point3(gouge.point)),
                ..self.finding(Kind::Gouge, &origin)
            };
            if self.job.guessed.offsets
                || self.job.tools.get(&tool).is_some_and(|tool| tool.assumed)
            {
                finding.assume();
            }
            finding
        };
        comparison.gouges.iter().take(MOST_GOUGES).map(gouge).collect()
    }
}
