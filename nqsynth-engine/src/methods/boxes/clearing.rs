//! A region around a local optimum in which nothing beats the cutoff. Bisection alone would have to go on
//! there until the boxes were as small as the tolerance.

use super::{Aim, Boxes};
use crate::algebra::dense::{Size, add_multiple, dot};
use crate::algebra::interval::Interval;
use crate::algebra::smooth::least_eigenvalue;
use crate::algebra::taylor::Taylor;
use crate::limits::CLEARING_TRIES;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Ball, Sum, Wide, sqrt};

/// Takes a cleared region from a box, where that leaves a box. `None` if nothing is left.
#[inline(always)]
pub(super) fn subtract(region: &mut [Interval], cleared: &[Interval], aim: Aim) -> Option<()> {
    let width = region.len() - usize::from(matches!(aim, Aim::Bound(_)));
    let mut outside = (0..width).filter(|&j| region[j].lo < cleared[j].lo || region[j].hi > cleared[j].hi);
    if let (j, None) = (outside.next()?, outside.next()) {
        let (side, Interval { lo, hi }) = (&mut region[j], cleared[j]);
        if (lo..=hi).contains(&side.lo) {
            side.lo = hi;
        } else if (lo..=hi).contains(&side.hi) {
            side.hi = lo;
        }
    }
    Some(())
}

impl<S: Size> Boxes<'_, S> {
    /// Leaves out a region whose solutions the caller has dealt with.
    pub fn exclude(&mut self, region: &[Ball]) {
        let within = |Ball { mid, radius }| Interval {
            lo: (mid - 0.999 * radius).next_up(),
            hi: (mid + 0.999 * radius).next_down(),
        };
        self.cleared.push(self.size.map(region, Interval::ZERO, within));
    }
    /// Clears as large a region as it can around a stationary point, given its rows with their multipliers.
    #[inline(never)]
    pub fn clear(&mut self, x: &[f64], weighted: &[(usize, f64)]) {
        let mut point = self.size.map(x, Interval::ZERO, |x| Interval { lo: x, hi: x });
        self.fix_bound(&mut point);
        let is_near = |(own, root): (&Interval, &Interval)| own.lo.abs() < 10.0 * root.magnitude() + 1.0;
        let moving = point.len() - usize::from(matches!(self.scene.aim, Aim::Bound(_)));
        if self.cutoff.abs() >= 1e15
            || self.pending.is_empty()
            || !point.iter().zip(self.root.iter()).take(moving).all(is_near)
        {
            return;
        }
        self.centre = self.size.map(&point, 0.0, |side| side.lo);
        let (model, mut value) = (self.scene.model, Sum::new(Wide::ZERO));
        if self.scene.aim == Aim::Row {
            value.add(model.precise_value(self.rows(), &self.centre));
            value.add(Wide::exact(-self.cutoff));
        }
        weighted
            .iter()
            .for_each(|&(row, weight)| value.add_product(model.precise_value(row, &self.centre), weight));
        let value = value.total().ball().ends().0;
        self.radii = self
            .size
            .each(0.0, |j| if j < moving { 1.01 * self.root[j].width() + 1e-9 * x[j].abs() } else { 0.0 });
        let mut zoom = 1.0;
        for attempt in 0..CLEARING_TRIES {
            if value > 0.0 && self.is_clear(value, weighted, zoom) {
                return self.exclude(
                    &self.size.each(Ball::ZERO, |j| Ball { mid: self.centre[j], radius: self.radii[j] }),
                );
            }
            let factor = if attempt == 0 { 8.0 } else { 2.0 };
            self.radii.iter_mut().for_each(|radius| *radius /= factor);
            zoom *= factor;
        }
    }

    /// Whether the Lagrangian, which is at least `value` at the centre, is positive on the solutions in the box
    /// in hand. Where it bends downward across a constraint `g <= 0` of weight `λ`, the term `ρg²` is added:
    /// `λg + ρg²` is still at most zero while `ρ|g| <= λ`.
    #[inline(always)]
    fn is_clear(&mut self, value: f64, weighted: &[(usize, f64)], zoom: f64) -> bool {
        let (size, n, mut sum) = (self.size, self.size.get(), Taylor::zero(self.size));
        if !self.is_flat && self.look(&mut [0; 2]).is_none() {
            return true;
        }
        if self.scene.aim == Aim::Row {
            self.look_at_objective();
            sum.add(1.0, &self.expansions[self.rows()]);
        }
        for &(row, weight) in weighted {
            if self.wanted[row].meets(if weight > 0.0 { Signs::GT } else { Signs::LT })
                || !(1e-100..1e100).contains(&weight.abs())
            {
                return false;
            }
            self.expansions[row].expand(self.scene.model, row, &self.centre, &self.radii);
            sum.add(weight, &self.expansions[row]);
        }
        if sum.floor(1.0) > 0.0 {
            return true;
        }
        let bends = (0..n).map(|j| sum.bend(j)).sum::<f64>();
        let (mut value, mut total, mut drops) = (value, bends + sum.higher, size.row(sum.higher));
        for &(row, weight) in weighted {
            // The row is `s + q`, with `s` its tangent. Then `g² >= s²/2 - q²`, and `q² <= rest * |q|`.
            let own = &self.expansions[row];
            let ([slopes, bent], offset) = (own.swing(), own.value.abs() + own.error);
            let rest = 1.01 * (own.value.abs() + bent);
            if slopes > 2.0 * rest {
                let free = if self.wanted[row] == Signs::EQ { zoom * bends / slopes } else { 0.0 };
                let rho = (0.99 * weight.abs() + free) / (slopes + rest);
                for j in 0..n {
                    add_multiple(&mut sum.curvature[j], 0.5 * rho * own.slopes[j], &own.slopes);
                    drops[j] += rho * rest * (own.bend(j) + own.higher);
                }
                (value, total) = (value - rho * rest * offset, total + rho * (slopes * slopes + rest * rest));
            }
        }
        let entry = |i: usize, j: usize| match self.radii[i] == 0.0 {
            true if i == j => Ball::exact(total),
            _ => {
                Ball { mid: sum.curvature[i][j] - if i == j { drops[i] } else { 0.0 }, radius: 1e-13 * total }
            }
        };
        let slope = sqrt(dot(&sum.slopes, &sum.slopes)) + sum.error;
        // A quarter of the loss would do, and the rest covers its rounding.
        least_eigenvalue(entry, size, 1e-6).is_some_and(|(least, _)| slope * (slope / least) + 1e-90 < value)
    }
}
