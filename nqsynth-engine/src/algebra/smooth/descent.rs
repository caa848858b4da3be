//! Sequential quadratic programming, with a line search on the sum of the objective and the violations.

use super::qp::{Active, Entries, Linear};
use super::{Constraint, Program, Weighted, corrected, weights};
use crate::algebra::dense::{Matrix, Size, add_multiple, dot, largest};
use nqsynth_runtime::number::Wide;

/// A point at which the active constraints balance the objective, up to rounding.
pub struct Stationary<S: Size = usize> {
    pub x: S::Row<f64>,
    pub active: Active<S>,
}

pub enum Ending<S: Size = usize> {
    Stationary(Stationary<S>),
    /// The constraints contradict each other to first order at this point, with these weights.
    Inconsistent(S::Row<f64>, Weighted),
    Unfinished,
}

impl Program<'_> {
    /// Descends from `start`, by at most `steps` steps. `stops` sees each point with its multipliers.
    #[inline(never)]
    pub fn descend<S: Size>(
        &self,
        size: S,
        start: &[f64],
        steps: usize,
        stops: &mut dyn FnMut(&[f64], &Weighted) -> bool,
    ) -> Ending<S> {
        let (mut x, model) = (size.map(start, 0.0, |value| value), self.model);
        let is_quadratic = self.constraints.iter().all(|constraint| model.degree(constraint.row) < 2)
            && self.objective.is_none_or(|row| model.degree(row) <= 2);
        let (mut weighted, mut reach, mut penalty) = (Weighted::new(), 1.0 + largest(&x), 0.0f64);
        let mut entries = Entries::new();
        for _ in 0..steps {
            self.linearise(size, &x, &mut entries);
            let mut gradient = size.row(0.0);
            self.add_gradient(&[], &x, &mut gradient);
            if !self.distances.is_empty() {
                self.weigh_distances(&x, &mut weighted, &mut size.row(0.0));
            }
            let mut stiffened = Weighted::new();
            let Some((factor, is_exact)) =
                self.curvature(size, &x, &weighted, &mut gradient, reach, &mut stiffened)
            else {
                break;
            };
            let mut active = Active::new(factor);
            let Some(step) =
                active.minimise(&gradient, Linear { entries: &entries, equations: self.equations })
            else {
                return Ending::Inconsistent(x, self.weighted(&active));
            };
            let (length, before) = (largest(&step), x.clone());
            add_multiple(&mut x, 1.0, &step);
            if !stiffened.is_empty() {
                let values =
                    size.map(active.rows(), 0.0, |index| entries[(index + 1) * (size.get() + 1) - 1]);
                self.unstiffen(size, &mut active, &stiffened, &values);
            }
            if is_quadratic && is_exact || length <= 1e-9 * largest(&x) + 1e-30 {
                return Ending::Stationary(self.refined(Stationary { x, active }, size, &stiffened));
            }
            weighted = self.weighted(&active);
            if stops(&x, &weighted) || !length.is_finite() {
                break;
            }
            self.measure(&mut x);
            // Near a solution a whole step is right, even where it raises the violations.
            let scale =
                self.distances.iter().fold(largest(&x), |least, &(_, place)| least.min(before[place]));
            let mut share = 1.0;
            if length > 1e-3 * scale {
                let own = weighted.iter().filter(|(row, _)| self.distances.iter().all(|own| own.0 != *row));
                penalty = own.fold(0.5 * penalty, |most, (_, weight)| most.max(1.5 * weight.abs()));
                let values = entries.chunks_exact(size.get() + 1).map(|row| row[size.get()]);
                let start = self.lagrangian(&[], &before) + penalty * self.violation(values);
                let is_better = |x: &[f64]| self.merit(x, penalty) <= start;
                if !is_better(&x) {
                    share = self.retreat(size, [&before, &step], &active, &mut x, &is_better);
                }
            }
            reach = if share == 1.0 { 4.0 * reach } else { share * length };
        }
        Ending::Unfinished
    }

    /// Moves `x`, the end of a step that has failed, to a better point, and returns the share of the step that is
    /// left. A straight step leaves a curved constraint, so the path is bent back to the active ones.
    #[inline(never)]
    fn retreat<S: Size>(
        &self,
        size: S,
        [start, step]: [&[f64]; 2],
        active: &Active<S>,
        x: &mut S::Row<f64>,
        is_better: &dyn Fn(&[f64]) -> bool,
    ) -> f64 {
        let value = |own: Constraint| own.sign * self.model.value(own.row, x);
        let values = size.map(active.rows(), 0.0, |index| value(self.constraints[index]));
        let bend =
            Some(active.correction(&size.row(0.0), &values).0).filter(|bend| largest(bend) < largest(step));
        let (bend, mut share) = (bend.unwrap_or_else(|| size.row(0.0)), 1.0);
        loop {
            *x = size.each(0.0, |j| start[j] + share * (step[j] + share * bend[j]));
            self.measure(x);
            if share <= 1e-4 || is_better(x) {
                return share;
            }
            share *= 0.5;
        }
    }

    /// Curvature that was added across a constraint takes over a part of its multiplier, in a step that cancels
    /// these values of the active ones. This gives that part back.
    fn unstiffen<S: Size>(&self, size: S, active: &mut Active<S>, stiffened: &Weighted, values: &[f64]) {
        let change = |k: usize| {
            let row = self.constraints[*active.rows().get(k)?].row;
            stiffened.iter().find(|own| own.0 == row).map(|(_, weight)| -weight * values[k])
        };
        let changes = size.each(0.0, |k| change(k).unwrap_or(0.0));
        active.add_to_multipliers(&changes);
    }

    /// The entries of the constraints' tangents at `x`. Those of linear rows are kept if they are there.
    #[inline(always)]
    pub(super) fn linearise<S: Size>(&self, size: S, x: &[f64], entries: &mut Entries) {
        let (n, is_first) = (size.get(), entries.is_empty());
        if is_first {
            entries.resize(self.constraints.len() * (n + 1), 0.0);
        }
        for (own, row) in self.constraints.iter().zip(entries.chunks_exact_mut(n + 1)) {
            if is_first || self.model.degree(own.row) > 1 {
                row.fill(0.0);
                self.model.add_gradient(own.row, own.sign, x, row);
            }
            row[n] = own.sign * self.model.value(own.row, x);
        }
    }

    #[inline(always)]
    fn violation(&self, values: impl Iterator<Item = f64>) -> f64 {
        let counts = |(index, value): &(usize, f64)| *index < self.equations || *value > 0.0;
        values.enumerate().filter(counts).map(|(_, value)| value.abs()).sum()
    }

    fn merit(&self, x: &[f64], penalty: f64) -> f64 {
        let values = self.constraints.iter().map(|own| own.sign * self.model.value(own.row, x));
        self.lagrangian(&[], x) + penalty * self.violation(values)
    }

    /// The Cholesky factor of the Lagrangian's Hessian, and true. Where that is not definite, curvature
    /// is added across the active constraints, as `stiffened` records, and then in all directions, so
    /// much that a step is at most about `reach`.
    #[inline(always)]
    fn curvature<S: Size>(
        &self,
        size: S,
        x: &[f64],
        weighted: &Weighted,
        gradient: &mut [f64],
        reach: f64,
        stiffened: &mut Weighted,
    ) -> Option<(Matrix<f64, S>, bool)> {
        let (n, mut hessian) = (size.get(), Matrix::filled(0.0, size.get(), size));
        self.add_hessian(weighted, x, hessian.entries_mut());
        let (damping, noise) = (largest(gradient) / reach, 2e-15 * largest(hessian.entries()) * largest(x));
        let (scale, mut shift) =
            (Some(largest(hessian.entries()).max(damping)).filter(|&most| most > 0.0).unwrap_or(1.0), 0.0);
        for attempt in 0..16 {
            let mut factor = hessian.clone();
            if factor.cholesky(shift)
                && (0..n).all(|i| factor[i][i] * factor[i][i] * (hessian[i][i] + shift) < 1e11)
            {
                // Along a level valley, rounding noise would drive steps without end.
                if shift > 0.0 && largest(gradient) <= noise {
                    gradient.fill(0.0);
                }
                return Some((factor, attempt == 0));
            }
            for &(row, _) in weighted.iter().filter(|_| attempt == 0) {
                let mut normal = size.row(0.0);
                self.model.add_gradient(row, 1.0, x, &mut normal);
                let weight = 1e4 * scale / dot(&normal, &normal).max(f64::MIN_POSITIVE);
                (0..n).for_each(|i| add_multiple(&mut hessian[i], weight * normal[i], &normal));
                stiffened.push((row, weight));
            }
            shift = match attempt {
                0 => 0.0,
                1 => damping.max(1e-9 * scale),
                _ => (5.0 * shift).max(1e-4 * scale),
            };
        }
        None
    }

    /// One more step with residuals of double length, which gives the nearest floats.
    #[inline(always)]
    fn refined<S: Size>(
        &self,
        Stationary { mut x, mut active }: Stationary<S>,
        size: S,
        stiffened: &Weighted,
    ) -> Stationary<S> {
        let mut gradient = size.row(Wide::ZERO);
        // At a corner, the constraints alone fix the point.
        if active.rows().len() < size.get() {
            self.add_gradient(
                &weights(&self.weighted(&active)),
                &size.map(&x, Wide::ZERO, Wide::exact),
                &mut gradient,
            );
        } else {
            let mut floats = size.row(0.0);
            self.add_gradient(&self.weighted(&active), &x, &mut floats);
            gradient = size.map(&floats, Wide::ZERO, Wide::exact);
        }
        let values = size.map(active.rows(), 0.0, |index| {
            self.constraints[index].sign * self.model.precise_value(self.constraints[index].row, &x).high
        });
        let (step, change) = active.correction(&size.map(&gradient, 0.0, |slope| slope.high), &values);
        x = corrected(size, &x, &step);
        active.add_to_multipliers(&change);
        if !stiffened.is_empty() {
            self.unstiffen(size, &mut active, stiffened, &values);
        }
        Stationary { x, active }
    }
}
