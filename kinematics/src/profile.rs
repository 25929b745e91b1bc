//! How fast a segment is travelled.
//!
//! ```text
//! rate      ______________ peak
//!          /              \
//!   entry /                \ exit
//!        |rising| cruising |falling|
//! ```
//!
//! Distance is the share of the segment, 0 to 1. Under constant acceleration a, the square of the
//! rate grows by 2·a for the whole segment, so the two ramps meet at peak² = a + (entry² + exit²)/2.

/// A trapezoid of rate against time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Profile {
    entry: f64,
    peak: f64,
    exit: f64,
    acceleration: f64,
    pub seconds: f64,
}

impl Profile {
    /// Rates are in shares a second. `entry` and `exit` must be within reach of each other.
    #[inline]
    pub fn new(entry: f64, top: f64, exit: f64, acceleration: f64) -> Profile {
        let ends_squared = (entry * entry + exit * exit) / 2.0;
        let peak = (acceleration + ends_squared).sqrt().min(top).max(entry).max(exit);
        let cruise_share = (1.0 - (peak * peak - ends_squared) / acceleration).max(0.0);
        let seconds = (2.0 * peak - entry - exit) / acceleration + cruise_share / peak;
        Profile { entry, peak, exit, acceleration, seconds }
    }

    /// From rest to rest in this time, with a third of it on each ramp.
    pub fn eased(seconds: f64) -> Profile {
        if seconds < 1e-9 {
            Profile::default()
        } else {
            Profile::new(0.0, 1.5 / seconds, 0.0, 4.5 / (seconds * seconds))
        }
    }

    fn rising_seconds(&self) -> f64 {
        (self.peak - self.entry) / self.acceleration
    }

    fn falling_seconds(&self) -> f64 {
        (self.peak - self.exit) / self.acceleration
    }

    pub fn share_at(&self, seconds: f64) -> f64 {
        let left = self.seconds - seconds;
        if left <= 0.0 {
            1.0
        } else if seconds <= 0.0 {
            0.0
        } else if seconds < self.rising_seconds() {
            (self.entry + self.acceleration * seconds / 2.0) * seconds
        } else if left < self.falling_seconds() {
            1.0 - (self.exit + self.acceleration * left / 2.0) * left
        } else {
            self.peak * seconds - (self.peak - self.entry) * self.rising_seconds() / 2.0
        }
    }

    pub fn time_at(&self, share: f64) -> f64 {
        if share >= 1.0 || self.seconds == 0.0 {
            return self.seconds;
        }
        let share = share.max(0.0);
        let (up, down) = self.ramp_rates(share);
        let seconds = if up <= self.peak.min(down) {
            (up - self.entry) / self.acceleration
        } else if down < self.peak {
            self.seconds - (down - self.exit) / self.acceleration
        } else {
            (share + (self.peak - self.entry) * self.rising_seconds() / 2.0) / self.peak
        };
        seconds.clamp(0.0, self.seconds)
    }

    fn ramp_rates(&self, share: f64) -> (f64, f64) {
        let after = |rate: f64, share: f64| (rate * rate + 2.0 * self.acceleration * share).sqrt();
        (after(self.entry, share), after(self.exit, 1.0 - share))
    }

    pub fn rate_at(&self, share: f64) -> f64 {
        let (up, down) = self.ramp_rates(share.clamp(0.0, 1.0));
        up.min(down).min(self.peak)
    }

    /// The stretch between two shares, as a profile of its own.
    pub fn part(&self, from: f64, to: f64) -> Profile {
        let width = to - from;
        if width <= 0.0 || self.seconds == 0.0 {
            return Profile::default();
        }
        Profile::new(
            self.rate_at(from) / width,
            self.peak / width,
            self.rate_at(to) / width,
            self.acceleration / width,
        )
    }
}
