//! Starting points for the descent: pseudo-random, and the same on every run.

use crate::algebra::interval::Interval;
use alloc::vec::Vec;
use nqsynth_runtime::number::times_two_to;
use nqsynth_runtime::poly::Poly;

pub struct Starts {
    region: Vec<Interval>,
    /// Likely magnitudes, for variables that the region does not bound.
    magnitudes: Vec<f64>,
    count: usize,
    state: u64,
}

impl Starts {
    pub fn new(polys: &[Poly], region: &[Interval]) -> Self {
        // The size at which a polynomial's terms of highest and lowest degree balance.
        let balance = |poly: &Poly| {
            let sizes = poly
                .terms()
                .into_iter()
                .map(|(powers, n)| (powers.iter().map(|&(_, e)| i64::from(e)).sum::<i64>(), n.bits() as i64));
            let (low, high) = (sizes.clone().min_by_key(|&(degree, bits)| (degree, -bits))?, sizes.max()?);
            (low.1 - high.1).checked_div(high.0 - low.0)
        };
        let mut exponents: Vec<i64> = polys.iter().filter_map(balance).chain([0]).collect();
        exponents.sort_unstable();
        let picks = [exponents.len() / 2, exponents.len() - 1, exponents.len() / 2, 0];
        let magnitudes = picks.iter().map(|&index| times_two_to(2.0, exponents[index])).collect();
        Self { region: region.to_vec(), magnitudes, count: 0, state: 0 }
    }

    /// A number from 0 up to 1 (Knuth's linear congruential generator).
    fn uniform(&mut self) -> f64 {
        self.state =
            self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        times_two_to((self.state >> 11) as f64, -53)
    }

    /// A point, and the distance over which each variable may have to move.
    pub fn next(&mut self) -> (Vec<f64>, Vec<f64>) {
        let magnitude = self.magnitudes[self.count % self.magnitudes.len()];
        // Every third start ignores bounds that are far wider than the magnitude.
        let trusts_bounds = self.count % 3 != 2;
        self.count += 1;
        let region = self.region.clone();
        let place = |bounds: &Interval| {
            let centre = 0.0f64.max(bounds.lo).min(bounds.hi);
            let (lo, hi) = match bounds.width().is_finite() && trusts_bounds {
                true => (bounds.lo, bounds.hi),
                false => (bounds.lo.max(centre - magnitude), bounds.hi.min(centre + magnitude)),
            };
            (lo + (hi - lo) * self.uniform(), (0.5 * (hi - lo)).max(1e-9 * centre.abs()))
        };
        region.iter().map(place).unzip()
    }
}
