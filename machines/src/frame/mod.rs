//! Frames: the links and bodies of a machine, before its changer and rotary are fitted.

mod badge;
mod bed;
mod enclosure;
mod fittings;
mod head;
mod layout;
mod links;
mod palette;
mod pendant;

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3};
use twin_interp::Axis;

use layout::Layout;
pub(crate) use links::{add_bodies, from_links};
use palette::Palette;

use crate::changer::ChangerSize;
use crate::file::{MachineSpec, VerticalSpec};
use crate::link::{attach, shift};
use crate::{AxisLimits, JointId, Link, LinkId, Rotary};

pub(crate) struct Frame {
    pub links: Vec<Link>,
    pub table: LinkId,
    pub spindle: LinkId,
    pub changer_carrier: LinkId,
    pub rotary: Option<Rotary>,
    pub table_size_mm: [f64; 2],
    pub floor_mm: f64,
    /// From the spindle back to the column, which the changer's bracket must reach.
    pub throat_mm: f64,
    pub palette: Palette,
}

/// The C-frame that the catalog's machines share: base, saddle (Y), table (X), and a head (Z) or
/// an arm (W) with its quill (Z). The spindle is over the table's middle at mid-travel.
pub(crate) fn vertical(
    given: &VerticalSpec,
    spec: &MachineSpec,
    axes: &BTreeMap<Axis, AxisLimits>,
    taper: u32,
    changer: &ChangerSize,
) -> Frame {
    let layout = Layout::new(given, spec, axes, taper, changer);
    let middle = |axis| (axes[&axis].travel[0] + axes[&axis].travel[1]) / 2.0;
    let fixed = [
        bed::base(&layout),
        head::column(&layout),
        enclosure::bodies(&layout),
        fittings::bodies(&layout),
        pendant::bodies(&layout),
    ];
    let mut links = vec![Link::fixed("base", None, DAffine3::IDENTITY, fixed.concat())];
    let base = LinkId(0);
    let mut slide = |name, parent, place, bodies, axis, direction| {
        attach(
            &mut links,
            Link::fixed(name, Some(parent), place, bodies).sliding(JointId::Axis(axis), direction),
        )
    };

    // The work moves, and the axes count the tool's motion over it.
    let saddle = slide(
        "saddle",
        base,
        shift(0.0, middle(Axis::Y), 0.0),
        bed::saddle(&layout),
        Axis::Y,
        -DVec3::Y,
    );
    let table = slide(
        "table",
        saddle,
        shift(middle(Axis::X), 0.0, 0.0),
        bed::table(&layout),
        Axis::X,
        -DVec3::X,
    );
    let nose = shift(0.0, 0.0, layout.nose_at_zero);
    let (spindle, changer_carrier) = if layout.quill_travel.is_some() {
        let arm = slide("arm", base, nose, head::arm(&layout), Axis::W, DVec3::Z);
        (slide("quill", arm, DAffine3::IDENTITY, head::quill(&layout), Axis::Z, DVec3::Z), arm)
    } else {
        (slide("head", base, nose, head::head(&layout), Axis::Z, DVec3::Z), base)
    };
    Frame {
        links,
        table,
        spindle,
        changer_carrier,
        rotary: None,
        table_size_mm: layout.table_half.map(|half| half * 2.0),
        floor_mm: layout.floor,
        throat_mm: layout.throat,
        palette: layout.palette,
    }
}
