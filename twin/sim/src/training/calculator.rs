//! Speeds, feeds and tap drills. Lengths are in the units given, and a surface speed is in feet a
//! minute for inches and metres a minute for millimetres. A result that has no meaning is `None`.

use std::f64::consts::PI;

use twin_interp::Units;

/// The full depth of a 60 degree thread across its diameter, in pitches.
const THREAD_DEPTH: f64 = 1.299;

fn positive(value: f64) -> Option<f64> {
    (value.is_finite() && value > 0.0).then_some(value)
}

/// Inches in a foot, or millimetres in a metre.
fn per_surface_unit(units: Units) -> f64 {
    if units == Units::Inch { 12.0 } else { 1000.0 }
}

/// The spindle speed that gives a surface speed.
pub fn rpm(surface_speed: f64, diameter: f64, units: Units) -> Option<f64> {
    positive(surface_speed * per_surface_unit(units) / (PI * positive(diameter)?))
}

/// The surface speed at a spindle speed.
pub fn surface_speed(rpm: f64, diameter: f64, units: Units) -> Option<f64> {
    positive(rpm * PI * positive(diameter)? / per_surface_unit(units))
}

/// The feed a minute that gives each tooth this chip.
pub fn feed(chip_load: f64, teeth: u32, rpm: f64) -> Option<f64> {
    positive(chip_load * f64::from(teeth) * positive(rpm)?)
}

/// The chip that each tooth takes at a feed.
pub fn chip_load(feed: f64, teeth: u32, rpm: f64) -> Option<f64> {
    positive(feed / (f64::from(teeth) * positive(rpm)?))
}

/// The volume cut in a minute.
pub fn removal_rate(width: f64, depth: f64, feed: f64) -> Option<f64> {
    positive(positive(width)? * positive(depth)? * feed)
}

/// The feed a minute of a tap. The pitch of an inch thread is one over its threads to the inch.
pub fn tapping_feed(pitch: f64, rpm: f64) -> Option<f64> {
    positive(positive(pitch)? * rpm)
}

/// The drill that leaves this percentage of a full thread. 75 is usual.
pub fn tap_drill(major_diameter: f64, pitch: f64, percent: f64) -> Option<f64> {
    positive(major_diameter - THREAD_DEPTH * positive(pitch)? * positive(percent)? / 100.0)
}

/// The percentage of a full thread that a drill leaves.
pub fn thread_percent(major_diameter: f64, pitch: f64, drill: f64) -> Option<f64> {
    positive(100.0 * (major_diameter - positive(drill)?) / (THREAD_DEPTH * positive(pitch)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_agree_with_the_charts_on_a_shop_wall() {
        let cases = [
            (rpm(250.0, 0.5, Units::Inch), 1910.0),
            (rpm(100.0, 10.0, Units::Mm), 3183.0),
            (surface_speed(1000.0, 1.0, Units::Inch), 262.0),
            (feed(0.003, 4, 1910.0), 22.92),
            (chip_load(30.0, 3, 5000.0), 0.002),
            (removal_rate(0.5, 0.25, 40.0), 5.0),
            (tapping_feed(1.0 / 18.0, 540.0), 30.0),
            (tap_drill(0.25, 0.05, 75.0), 0.2013),
            (tap_drill(6.0, 1.0, 77.0), 5.0),
            (thread_percent(0.25, 0.05, 0.201), 75.44),
        ];
        for (found, wanted) in cases {
            assert!((found.unwrap() / wanted - 1.0).abs() < 1e-3, "{found:?} is not {wanted}");
        }
    }

    #[test]
    fn nonsense_has_no_result() {
        assert_eq!(
            [rpm(250.0, 0.0, Units::Inch), chip_load(30.0, 0, 500.0), tap_drill(1.0, 2.0, 75.0)],
            [None; 3]
        );
    }
}
