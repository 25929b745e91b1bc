//! A tool's shapes, as the stock needs them.

use std::sync::Arc;

use twin_scenes::{Cutter, Tool};
use twin_stock::{Outline, StockError};

use crate::collision::Part;

/// A boring bar is taken to be this share of the hole that it cuts, where the scene gives no thinner shank.
const BAR_SHARE: f64 = 0.4;

/// The outlines of one tool.
pub(super) struct Tooling {
    pub tool: Tool,
    pub length_mm: f64,
    /// What it sweeps as it turns.
    pub cutter: Arc<Outline>,
    /// What stands there when it does not: less, for a single-point bar.
    pub at_rest: Arc<Outline>,
    /// The middle of a tap or a boring tool, which cuts nothing and needs a hole.
    pub core: Option<Arc<Outline>>,
    pub shank: Option<Arc<Outline>>,
    pub holder: Option<Arc<Outline>>,
    /// Shank and holder together, to clear most moves with one question.
    pub upper: Option<Arc<Outline>>,
    /// Each rim of the holder that is wider than all below it, as `(radius, height above its face)`.
    pub rims_mm: Vec<(f64, f64)>,
}

impl Tooling {
    pub fn new(tool: &Tool) -> Result<Tooling, StockError> {
        let (diameter_mm, flutes_mm) = (tool.cutter.diameter(), tool.flute_length_mm);
        let cutter = Arc::new(match tool.cutter {
            Cutter::Ball { .. } if flutes_mm >= diameter_mm / 2.0 => {
                Outline::ball(diameter_mm, flutes_mm)?
            }
            Cutter::Probe { .. } if flutes_mm <= diameter_mm * 1.001 => {
                Outline::sphere(diameter_mm)?
            }
            Cutter::Probe { .. } => Outline::ball(diameter_mm, flutes_mm)?,
            _ => Outline::profile(&tool.cutter_profile_mm())?,
        });
        let rod = |diameter_mm: f64| Outline::flat(diameter_mm, flutes_mm).map(Arc::new);
        let mut shank = Part::Shank.outline_mm(tool);
        let (at_rest, core) = match tool.cutter {
            Cutter::Bore { .. } => {
                if tool.shank_diameter_mm >= diameter_mm {
                    shank.iter_mut().for_each(|point| point.0 = diameter_mm * BAR_SHARE / 2.0);
                }
                let bar = rod((diameter_mm * BAR_SHARE).min(tool.shank_diameter_mm))?;
                (bar.clone(), Some(bar))
            }
            // Well under any tap drill, which is the diameter less one pitch.
            Cutter::Tap { pitch, .. } => {
                (cutter.clone(), Some(rod((diameter_mm - 2.0 * pitch).max(diameter_mm / 2.0))?))
            }
            _ => (cutter.clone(), None),
        };
        let holder = Part::Holder.outline_mm(tool);
        let solid = |points: &[(f64, f64)]| match (points.first(), points.last()) {
            (Some(bottom), Some(top)) if top.1 > bottom.1 + 1e-6 => {
                Outline::profile(points).map(|outline| Some(Arc::new(outline)))
            }
            _ => Ok(None),
        };
        Ok(Tooling {
            length_mm: tool.length_mm(),
            cutter,
            at_rest,
            core,
            shank: solid(&shank)?,
            holder: solid(&holder)?,
            upper: solid(&[&shank[..], &holder].concat())?,
            rims_mm: rims_mm(&holder, tool.stickout_mm),
            tool: tool.clone(),
        })
    }
}

/// A cone is taken as a few steps, each as wide as its top.
fn rims_mm(holder: &[(f64, f64)], face_mm: f64) -> Vec<(f64, f64)> {
    const STEPS: usize = 4;
    let mut rims: Vec<(f64, f64)> = Vec::new();
    for ends in holder.chunks_exact(2) {
        let at = |step: usize| {
            let share = step as f64 / STEPS as f64;
            (
                ends[0].0 + (ends[1].0 - ends[0].0) * share,
                ends[0].1 + (ends[1].1 - ends[0].1) * share - face_mm,
            )
        };
        for step in 0..STEPS {
            let radius_mm = at(step).0.max(at(step + 1).0);
            if rims.last().is_none_or(|last| radius_mm > last.0) {
                rims.push((radius_mm, at(step).1));
            }
        }
    }
    rims
}
