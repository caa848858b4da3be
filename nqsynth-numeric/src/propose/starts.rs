//! Starting points for descents: pseudo-random, and the same on every run.

use crate::arithmetic::Interval;
use crate::arithmetic::dense::{Size, Vector};
use nqsynth_runtime::number::times_two_to;

/// How far from zero, or from the end nearest to it, an unbounded variable starts. Each is taken in turn.
const MAGNITUDES: [f64; 6] = [1.0, 4.0, 1.0, 50.0, 0.1, 1e4];
/// A side that is wider than this many magnitudes counts as unbounded, two times in three.
const LOOSE: f64 = 1e5;

#[derive(Default)]
pub struct Starts {
    count: usize,
    state: u64,
}

impl Starts {
    /// A number from 0 up to 1 (Knuth's linear congruential generator).
    fn uniform(&mut self) -> f64 {
        self.state =
            self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        times_two_to((self.state >> 11) as f64, -53)
    }

    /// A point in a box. The first is near its middle, but has no symmetry.
    pub fn next_in(&mut self, sides: &[Interval]) -> Vector {
        let (count, magnitude) = (self.count, MAGNITUDES[self.count % MAGNITUDES.len()]);
        self.count += 1;
        sides.len().each(0.0, |place| {
            let (side, nearest) = (sides[place], sides[place].nearest(0.0));
            let reach = magnitude * (1.0 + nearest.abs());
            let is_trusted = side.width() < LOOSE * reach || side.is_finite() && count % 3 == 2;
            let (lo, hi) = match is_trusted {
                true => (side.lo, side.hi),
                false => (side.lo.max(nearest - reach), side.hi.min(nearest + reach)),
            };
            let share = if count == 0 { 0.52 + 0.1 * self.uniform() } else { self.uniform() };
            side.nearest((1.0 - share) * lo + share * hi)
        })
    }
}
