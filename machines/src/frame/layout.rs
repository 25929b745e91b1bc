//! The main sizes of a vertical frame, in millimetres in the world frame. Whatever does not come
//! from the machine's file is an estimate, chosen to leave real gaps at the ends of travel.

use std::collections::BTreeMap;

use twin_interp::Axis;

use super::Palette;
use crate::AxisLimits;
use crate::changer::{ChangerSize, taper_scale};
use crate::file::{MachineSpec, Style, VerticalSpec};

pub(super) struct Layout {
    pub style: Style,
    pub palette: Palette,
    /// The builder's name, and the model's.
    pub builder: String,
    pub model: String,
    pub open: bool,
    pub table_half: [f64; 2],
    /// The Y of each T-slot.
    pub slots: Vec<f64>,
    /// Half the travel of X and of Y.
    pub stroke_half: [f64; 2],
    pub nose_at_zero: f64,
    /// The height of the nose with the head, or the arm, at the top of its travel.
    pub nose_at_top: f64,
    pub quill_travel: Option<f64>,
    /// The size of the spindle, where a 40 taper is 1.
    pub scale: f64,
    /// The Y of the column's face.
    pub throat: f64,
    pub column_half: f64,
    pub floor: f64,
    /// The inside of the enclosure: its half width, front, back and roof.
    pub side: f64,
    pub front: f64,
    pub back: f64,
    pub roof: f64,
}

impl Layout {
    pub fn new(
        given: &VerticalSpec,
        spec: &MachineSpec,
        axes: &BTreeMap<Axis, AxisLimits>,
        taper: u32,
        changer: &ChangerSize,
    ) -> Layout {
        let mm = |length| spec.units.to_mm(length);
        let span = |axis| axes[&axis].travel[1] - axes[&axis].travel[0];
        let table_half = given.table.map(|size| mm(size) / 2.0);
        let stroke_half = [span(Axis::X) / 2.0, span(Axis::Y) / 2.0];
        let (count, pitch) = given.slots;
        let nose_at_zero = mm(given.nose_to_table);
        let has_arm = axes.contains_key(&Axis::W);
        let scale = taper_scale(taper);
        let [changer_left, changer_half_depth] = changer.reach_mm();
        let swept = [0, 1].map(|i| table_half[i] + stroke_half[i]);
        let throat = (swept[1] + 100.0).max(330.0 * scale);
        let (builder, model) = spec.name.split_once(' ').unwrap_or((&spec.name, ""));
        Layout {
            builder: builder.to_uppercase(),
            model: model.to_uppercase(),
            style: given.style,
            palette: Palette::of(given.style),
            open: given.open,
            table_half,
            slots: (0..count)
                .map(|slot| (f64::from(slot) - f64::from(count - 1) / 2.0) * mm(pitch))
                .collect(),
            stroke_half,
            nose_at_zero,
            nose_at_top: nose_at_zero + axes[if has_arm { &Axis::W } else { &Axis::Z }].travel[1],
            quill_travel: has_arm.then(|| span(Axis::Z)),
            scale,
            throat,
            column_half: if has_arm { 330.0 } else { 190.0 } * scale,
            floor: -940.0,
            side: (swept[0] + 200.0).max(if given.open { 0.0 } else { changer_left + 40.0 }),
            front: -(swept[1] + 330.0).max(changer_half_depth + 60.0),
            back: (throat + 120.0).max(changer_half_depth + 60.0),
            roof: (nose_at_zero + 480.0 * scale).max(860.0),
        }
    }
}
