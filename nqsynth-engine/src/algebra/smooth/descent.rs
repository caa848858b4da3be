//! Sequential quadratic programming, with a line search on the sum of the objective and the violations.

use super::qp::{Active, Linear};
use super::{Program, Weighted, exactly};
use crate::algebra::dense::{Matrix, Vector, add_multiple, dot, filled, largest};
use nqsynth_runtime::number::Wide;

/// A point at which the active constraints balance the objective, up to rounding.
pub struct Stationary {
    pub x: Vector,
    pub active: Active,
}

#[expect(clippy::large_enum_variant, reason = "a call must not allocate")]
pub enum Ending {
    Stationary(Stationary),
    /// The constraints contradict each other to first order at this point, with these weights.
    Inconsistent(Vector, Weighted),
    /// The point after the last step.
    Unfinished(Vector),
}

impl Program<'_> {
    /// Descends from `x`, by at most `steps` steps. `stops` sees each point with its multipliers.
    pub fn descend(
        &self,
        mut x: Vector,
        steps: usize,
        mut stops: impl FnMut(&[f64], &Weighted) -> bool,
    ) -> Ending {
        let (n, model) = (x.len(), self.model);
        let is_quadratic = self.constraints.iter().all(|constraint| model.degree(constraint.row) < 2)
            && self.objective.is_none_or(|row| model.degree(row) <= 2);
        let (mut weighted, mut reach, mut penalty) = (Weighted::new(), 1.0 + largest(&x), 0.0f64);
        let mut linear = Linear::default();
        for _ in 0..steps {
            self.linearise(&x, &mut linear);
            let mut gradient = filled(0.0, n);
            self.add_gradient(&[], &x, &mut gradient);
            let Some((factor, is_exact)) = self.curvature(&x, &weighted, largest(&gradient) / reach) else {
                break;
            };
            let mut active = Active::new(factor);
            let Some(step) = active.minimise(&gradient, &linear) else {
                return Ending::Inconsistent(x, self.weighted(&active));
            };
            let (length, before) = (largest(&step), x.clone());
            add_multiple(&mut x, 1.0, &step);
            if is_quadratic && is_exact || length <= 1e-9 * largest(&x) + 1e-30 {
                return Ending::Stationary(Stationary { x, active });
            }
            weighted = self.weighted(&active);
            if stops(&x, &weighted) || !length.is_finite() {
                break;
            }
            // Near a solution a whole step is right, even where it raises the violations.
            if length > 1e-3 * largest(&x) {
                penalty = (0.5 * penalty).max(1.5 * largest(&active.multipliers));
                let (start, mut share) = (self.merit(&before, penalty), 1.0);
                while share > 1e-4
                    && self.merit(&x, penalty).partial_cmp(&start).is_none_or(|order| order.is_gt())
                {
                    share *= 0.5;
                    add_multiple(&mut x, -share, &step);
                }
                reach = if share == 1.0 { 4.0 * reach } else { share * length };
            }
        }
        Ending::Unfinished(x)
    }

    #[inline]
    pub(super) fn linearise(&self, x: &[f64], Linear { slopes, values, equations }: &mut Linear) {
        slopes.resize(self.constraints.len() * x.len(), 0.0);
        slopes.fill(0.0);
        values.clear();
        for (own, slopes) in self.constraints.iter().zip(slopes.chunks_exact_mut(x.len().max(1))) {
            self.model.add_gradient(own.row, own.sign, x, slopes);
            values.push(own.sign * self.model.value(own.row, x));
        }
        *equations = self.equations;
    }

    fn merit(&self, x: &[f64], penalty: f64) -> f64 {
        let violation = |(index, constraint): (usize, &super::Constraint)| {
            let value = constraint.sign * self.model.value(constraint.row, x);
            if index < self.equations { value.abs() } else { value.max(0.0) }
        };
        self.lagrangian(&[], x) + penalty * self.constraints.iter().enumerate().map(violation).sum::<f64>()
    }

    /// The Cholesky factor of the Lagrangian's Hessian, and true. Where that is not definite, curvature
    /// is added across the active constraints, and then at least `damping` in all directions.
    #[inline]
    fn curvature(&self, x: &[f64], weighted: &Weighted, damping: f64) -> Option<(Matrix, bool)> {
        let (n, mut hessian) = (x.len(), Matrix::filled(0.0, x.len(), x.len()));
        self.add_hessian(weighted, x, hessian.entries_mut());
        let size = largest(hessian.entries()).max(damping);
        let factor = |hessian: &Matrix, shift: f64| {
            let mut factor = hessian.clone();
            (factor.cholesky(shift)
                && (0..n).all(|i| factor[i][i] * factor[i][i] > 1e-11 * (hessian[i][i] + shift)))
            .then_some(factor)
        };
        if let Some(factor) = factor(&hessian, 0.0) {
            return Some((factor, true));
        }
        let size = if size > 0.0 { size } else { 1.0 };
        for &(row, _) in weighted {
            let mut normal = filled(0.0, n);
            self.model.add_gradient(row, 1.0, x, &mut normal);
            let weight = 30.0 * size / dot(&normal, &normal).max(f64::MIN_POSITIVE);
            (0..n).for_each(|i| add_multiple(&mut hessian[i], weight * normal[i], &normal));
        }
        let shifts = core::iter::successors(Some(damping.max(1e-9 * size)), |shift| {
            Some((4.0 * shift).max(0.05 * size))
        });
        [0.0]
            .into_iter()
            .chain(shifts.take(12))
            .find_map(|shift| factor(&hessian, shift))
            .map(|factor| (factor, false))
    }

    /// One more step with residuals of double length, which gives the nearest floats.
    #[inline]
    pub fn refine(&self, Stationary { x, active }: &mut Stationary) {
        let (point, mut gradient) = (exactly::<Wide>(x), filled(Wide::ZERO, x.len()));
        let rows = || active.rows.iter().map(|&index| self.constraints[index]);
        let weighted: Weighted<Wide> = rows()
            .zip(&active.multipliers)
            .map(|(own, weight)| (own.row, Wide::exact(own.sign * weight)))
            .collect();
        self.add_gradient(&weighted, &point, &mut gradient);
        let values: Vector = rows().map(|own| own.sign * self.model.value(own.row, &point).high).collect();
        let (step, change) =
            active.correction(&gradient.iter().map(|slope| slope.high).collect::<Vector>(), &values);
        let noise = 1e-8 * largest(&step);
        for (x, step) in x.iter_mut().zip(step) {
            *x = if (*x + step).abs() < noise { 0.0 } else { *x + step };
        }
        add_multiple(&mut active.multipliers, 1.0, &change);
    }
}
