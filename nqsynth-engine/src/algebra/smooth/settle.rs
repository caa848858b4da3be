//! From a stationary point to floats at which every inequality is proved to hold.

use super::{Constraint, Program, Stationary, exactly};
use crate::algebra::dense::{Vector, add_multiple, filled, largest};
use crate::algebra::newton::enclose_zero;
use nqsynth_runtime::number::{Ball, Wide};

impl Program<'_> {
    /// Floats near the stationary point, and an exact solution within a few units of their last place.
    /// Both meet every inequality. `round` takes a float to the type of its place.
    pub fn settle(
        &self,
        Stationary { x, active }: &Stationary,
        round: impl Fn(usize, f64) -> f64,
    ) -> Option<(Vector, Vector<Wide>)> {
        let (mut margins, mut point) = (filled(0.0f64, active.rows.len()), x.clone());
        let equations: Vector<usize> =
            self.constraints[..self.equations].iter().map(|equation| equation.row).collect();
        for attempt in 0..40 {
            point.iter_mut().enumerate().for_each(|(place, value)| *value = round(place, *value));
            let floats = exactly::<Wide>(&point);
            let exact = match equations.is_empty() {
                true => floats.clone(),
                false => enclose_zero(self.model, &equations, &point, &[], &self.pinned(active, &point))?,
            };
            let balls = exactly::<Ball>(&point);
            let fails = |&index: &usize| {
                let own = self.constraints[index];
                let is_clear = || {
                    equations.is_empty()
                        && !active.rows.contains(&index)
                        && self.model.value(own.row, &balls).sign().is_some_and(|sign| own.accepts(sign))
                };
                let holds =
                    |at: &[Wide]| self.model.value(own.row, at).sign().is_some_and(|sign| own.accepts(sign));
                !(is_clear() || holds(&floats) && (equations.is_empty() || holds(&exact)))
            };
            let Some(failed) = (self.equations..self.constraints.len()).find(fails) else {
                return Some((point, exact));
            };
            let (k, mut slopes) =
                (active.rows.iter().position(|&index| index == failed)?, filled(0.0, x.len()));
            self.model.add_gradient(self.constraints[failed].row, 1.0, x, &mut slopes);
            let grain: f64 = slopes.iter().zip(x).map(|(slope, x)| (slope * x).abs()).sum();
            let grain =
                if grain > 0.0 && attempt < 20 { grain } else { largest(&slopes) * largest(x).max(1e-30) };
            margins[k] = (2.0 * margins[k]).max(0.5 * f64::EPSILON * grain);
            point = x.clone();
            add_multiple(&mut point, 1.0, &active.correction(&filled(0.0, x.len()), &margins).0);
        }
        None
    }

    /// The variables that an active bound holds at a float.
    fn pinned(&self, active: &super::qp::Active, x: &[f64]) -> Vector<usize> {
        let place = |&index: &usize| {
            let (row, mut slopes) = (self.constraints[index].row, filled(0.0, x.len()));
            self.model.add_gradient(row, 1.0, x, &mut slopes);
            let mut places = (0..x.len()).filter(|&place| slopes[place] != 0.0);
            places.next().filter(|_| index >= self.equations && places.next().is_none())
        };
        active.rows.iter().filter_map(place).collect()
    }
}

impl Constraint {
    #[inline]
    fn accepts(self, sign: core::cmp::Ordering) -> bool {
        if sign.is_eq() { !self.strict } else { sign.is_lt() == (self.sign > 0.0) }
    }
}
