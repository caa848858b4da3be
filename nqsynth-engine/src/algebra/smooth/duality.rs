//! Lower bounds by weak duality. On the solutions, the objective is at least the Lagrangian of any
//! multipliers of the right signs. If that is a convex quadratic, its least value can be enclosed.

use super::{Program, Weighted, exactly};
use crate::algebra::dense::{Matrix, Size, Vector, add_multiple, filled, largest};
use crate::algebra::newton::enclose_linear;
use nqsynth_runtime::number::{Ball, Wide};

/// A positive number below the eigenvalues of every symmetric matrix in the balls;
/// and the Cholesky factor that proves it. A factorisation that succeeds in floats is
/// exact for a matrix within `(n + 1) ε` times the trace (Higham, 2002, theorem 10.3).
#[inline(always)]
pub fn least_eigenvalue<S: Size>(
    entry: impl Fn(usize, usize) -> Ball,
    size: S,
) -> Option<(f64, Matrix<f64, S>)> {
    let (n, mut factor) = (size.get(), Matrix::filled(0.0, size.get(), size));
    let (mut trace, mut spread) = (0.0, 0.0f64);
    for i in 0..n {
        let mut sum = 0.0;
        for (j, slot) in factor[i].iter_mut().enumerate() {
            let Ball { mid, radius } = entry(i, j);
            (*slot, sum) = (mid, sum + radius);
        }
        (trace, spread) = (trace + factor[i][i], largest(&[spread, sum]));
    }
    let least = 1e-10 * trace;
    let shift = 1.01 * (least + spread) + 2.0 * (n + 2) as f64 * f64::EPSILON * trace;
    (n == 0 || (1e-100..1e100).contains(&trace) && factor.cholesky(-shift)).then_some((least, factor))
}

impl Program<'_> {
    /// A number that the objective is not below on any solution; zero stands for no objective. It is
    /// sharp if `x` and the multipliers are nearly optimal.
    pub fn lower_bound(&self, x: &[f64], weighted: &Weighted) -> Option<f64> {
        let n = x.len();
        if self
            .objective
            .iter()
            .chain(weighted.iter().map(|(row, _)| row))
            .any(|&row| self.model.degree(row) > 2)
        {
            return None;
        }
        let mut point = exactly::<Ball>(x);
        // A row of weight zero would hide its variables from the derivatives, until balancing gave it a weight.
        let mut weights: Weighted<Ball> = weighted
            .iter()
            .filter(|(_, weight)| *weight != 0.0)
            .map(|&(row, weight)| (row, Ball::exact(weight)))
            .collect();
        let derivatives = |weights: &Weighted<Ball>, point: &[Ball]| {
            let (mut gradient, mut hessian) = (filled(Ball::ZERO, n), Matrix::filled(Ball::ZERO, n, n));
            self.add_gradient(weights, point, &mut gradient);
            self.add_hessian(weights, point, hessian.entries_mut());
            (gradient, hessian)
        };
        let (mut gradient, mut hessian) = derivatives(&weights, &point);
        let (flat, curved): (Vector<usize>, Vector<usize>) =
            (0..n).partition(|&i| hessian[i].iter().all(|entry| entry.is_zero()));
        let flat: Vector<usize> = flat.into_iter().filter(|&i| !gradient[i].is_zero()).collect();
        if !flat.is_empty() {
            self.balance(&mut weights, &flat, &gradient, &point)?;
            (gradient, hessian) = derivatives(&weights, &point);
        }
        let (least, factor) = least_eigenvalue(|i, j| hessian[curved[i]][curved[j]], curved.len())?;
        let mut x = Vector::from_slice(x);
        let loss = |gradient: &[Ball]| {
            curved.iter().map(|&i| gradient[i].magnitude() * gradient[i].magnitude()).sum::<f64>() / least
        };
        for _ in (0..2).filter(|_| self.objective.is_none() && !curved.is_empty()) {
            let mut step: Vector = curved.iter().map(|&i| gradient[i].mid).collect();
            factor.forward(&mut step);
            factor.backward(&mut step);
            let mut moves = filled(0.0, n);
            curved.iter().zip(step).for_each(|(&i, step)| moves[i] = step);
            add_multiple(&mut x, -1.0, &moves);
            point = exactly(&x);
            gradient.fill(Ball::ZERO);
            self.add_gradient(&weights, &point, &mut gradient);
        }
        let value = match self.objective {
            None => self.lagrangian(&weights, &point),
            Some(_) => self
                .lagrangian(
                    &weights
                        .iter()
                        .map(|&(row, weight)| (row, Wide::from(weight)))
                        .collect::<Weighted<Wide>>(),
                    &exactly(&x),
                )
                .ball(),
        };
        // Half of the loss would do; the rest covers its rounding.
        let bound = if curved.is_empty() {
            value.ends().0
        } else {
            (value.ends().0 - loss(&gradient) - 1e-190).next_down()
        };
        bound.is_finite().then_some(bound)
    }

    /// Widens the weights to hold some with which the Lagrangian does not depend on the variables in
    /// which it is linear. No weight may change its sign.
    fn balance(
        &self,
        weights: &mut Weighted<Ball>,
        flat: &[usize],
        gradient: &[Ball],
        point: &[Ball],
    ) -> Option<()> {
        // Without an objective, weights of zero would balance.
        let movable = weights.len().checked_sub(usize::from(self.objective.is_none()))?;
        let mut slopes = Matrix::filled(Ball::ZERO, flat.len(), movable);
        for (k, &(row, _)) in weights[..movable].iter().enumerate() {
            let mut own = filled(Ball::ZERO, point.len());
            self.model.add_gradient(row, Ball::ONE, point, &mut own);
            flat.iter().enumerate().for_each(|(i, &place)| slopes[i][k] = own[place]);
        }
        let changes =
            enclose_linear(&slopes, &flat.iter().map(|&i| gradient[i].times(-1)).collect::<Vector<Ball>>())?;
        for ((row, weight), change) in weights.iter_mut().zip(changes) {
            let is_equation = self.constraints[..self.equations].iter().any(|equation| equation.row == *row);
            (is_equation || (*weight + change).sign() == weight.sign()).then_some(())?;
            *weight = *weight + change;
        }
        Some(())
    }

    /// Whether the weighted constraints add up to something that is positive everywhere.
    pub fn is_refuted_by(&self, x: &[f64], weighted: &Weighted) -> bool {
        let bare =
            Program { objective: None, constraints: self.constraints[..self.equations].into(), ..*self };
        bare.lower_bound(x, weighted).is_some_and(|bound| bound > 0.0)
    }
}
