//! Lower bounds by weak duality. On the solutions, the objective is at least the Lagrangian of any
//! multipliers of the right signs. If that is a convex quadratic, its least value can be enclosed.

use super::{Program, Weighted, exactly, weights};
use crate::algebra::dense::{Matrix, Size, Vector, add_multiple, filled, largest};
use crate::algebra::interval::floor;
use crate::algebra::newton::enclose_linear;
use nqsynth_runtime::number::{Ball, Wide, simplest_between_floats};

/// This `share` of the trace, if it is below the eigenvalues of every symmetric matrix in the balls;
/// and the Cholesky factor that proves it. A factorisation that succeeds in floats is
/// exact for a matrix within `(n + 2) ε` times the trace (Higham, 2002, theorem 10.3).
#[inline(always)]
pub fn least_eigenvalue<S: Size>(
    entry: impl Fn(usize, usize) -> Ball,
    size: S,
    share: f64,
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
    let least = share * trace;
    let shift = 1.01 * (least + spread) + 2.0 * (n + 2) as f64 * f64::EPSILON * trace;
    (n == 0 || (1e-100..1e100).contains(&trace) && factor.cholesky(-shift)).then_some((least, factor))
}

/// The same among the variables that a Hessian has. Those in which a quadratic is linear take no part.
#[inline(always)]
pub fn curvature_of<S: Size>(hessian: &Matrix<Ball, S>, share: f64) -> Option<(f64, Matrix<f64, S>)> {
    let (size, is_flat) = (hessian.width, flat_in(hessian));
    let filler = (0..size.get()).fold(1e-90, |most, i| hessian[i][i].mid.max(most));
    least_eigenvalue(
        |i, j| if i == j && is_flat[i] { Ball::exact(filler) } else { hessian[i][j] },
        size,
        share,
    )
}

/// Whether each variable is absent from a Hessian.
#[inline(always)]
pub fn flat_in<S: Size>(hessian: &Matrix<Ball, S>) -> S::Row<bool> {
    hessian.width.each(false, |i| hessian[i].iter().all(|entry| entry.is_zero()))
}

impl Program<'_> {
    /// A number that the objective is not below on any solution; zero stands for no objective. It is
    /// sharp if `x` and the multipliers are nearly optimal.
    #[inline(never)]
    pub fn lower_bound<S: Size>(&self, size: S, x: &[f64], weighted: &Weighted) -> Option<f64> {
        let (n, mut rows) = (size.get(), self.objective.iter().chain(weighted.iter().map(|(row, _)| row)));
        // A row of weight zero would hide its variables from the derivatives, until balancing gave it a weight.
        (rows.all(|&row| self.model.degree(row) <= 2) && weighted.iter().all(|(_, weight)| *weight != 0.0))
            .then_some(())?;
        let (mut x, mut weights) = (size.map(x, 0.0, |value| value), weights::<Ball>(weighted));
        let slopes = |weights: &Weighted<Ball>, x: &[f64]| {
            let mut gradient = size.row(Ball::ZERO);
            self.add_gradient(weights, &size.map(x, Ball::ZERO, Ball::exact), &mut gradient);
            gradient
        };
        let bends = |weights: &Weighted<Ball>| {
            let mut hessian = Matrix::filled(Ball::ZERO, n, size);
            self.add_hessian(weights, &size.row(Ball::ZERO), hessian.entries_mut());
            hessian
        };
        let mut hessian = bends(&weights);
        // A variable in which the Lagrangian is linear takes no part, once its slope is zero.
        let (is_flat, curve) = (flat_in(&hessian), |hessian: &Matrix<Ball, S>| curvature_of(hessian, 1e-10));
        let (mut least, mut factor) = curve(&hessian)?;
        let mut gradient = slopes(&weights, &x);
        let sloped: Vector<usize> = (0..n).filter(|&i| is_flat[i] && !gradient[i].is_zero()).collect();
        if !sloped.is_empty() {
            if self.balance(&mut weights, &sloped, &gradient, &exactly(&x)).is_none() {
                return self.bound_by_fractions(weighted);
            }
            (gradient, hessian) = (slopes(&weights, &x), bends(&weights));
            (least, factor) = curve(&hessian)?;
        }
        for _ in (0..2).filter(|_| self.objective.is_none() && is_flat.contains(&false)) {
            let mut step = size.each(0.0, |i| if is_flat[i] { 0.0 } else { gradient[i].mid });
            factor.forward(&mut step, n);
            factor.backward(&mut step, n);
            add_multiple(&mut x, -1.0, &step);
            gradient = slopes(&weights, &x);
        }
        let (start, precise) =
            (self.objective.map(|row| (row, Ball::ONE)), |row| self.model.precise_value(row, &x));
        let value = start
            .iter()
            .chain(&weights)
            .fold(Wide::ZERO, |sum, &(row, weight)| sum + Wide::from(weight) * precise(row));
        let squares =
            (0..n).filter(|&i| !is_flat[i]).map(|i| gradient[i].magnitude() * gradient[i].magnitude());
        // Half of the loss would do; the rest covers its rounding.
        let bound = match is_flat.contains(&false) {
            true => (value.ball().ends().0 - squares.sum::<f64>() / least - 1e-190).next_down(),
            false => value.ball().ends().0,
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

    /// Where the best points of a linear program are many, fewer weights than variables must cancel its slopes.
    /// Balls cannot show that. Simple fractions often do it exactly, if the slopes are constants of the spec.
    #[cold]
    fn bound_by_fractions(&self, weighted: &Weighted) -> Option<f64> {
        let most = weighted.iter().fold(0.0, |most, (_, weight)| weight.abs().max(most));
        let unit = if self.objective.is_some() { 1.0 } else { most };
        let mut scale = 1.0;
        for (_, weight) in weighted {
            let share = weight / unit * scale;
            scale *= simplest_between_floats(share - 1e-9 * scale, share + 1e-9 * scale)?.1 as f64;
            (scale < 1e6).then_some(())?;
        }
        let (origin, mut slopes, mut value) =
            (filled(Wide::ZERO, self.model.width), filled(Wide::ZERO, self.model.width), Wide::ZERO);
        let whole = weighted
            .iter()
            .map(|&(row, weight)| (row, floor(weight.abs() / unit * scale + 0.5).copysign(weight)));
        for (row, weight) in whole.chain(self.objective.map(|row| (row, scale))) {
            (self.model.degree(row) < 2).then_some(())?;
            self.model.add_gradient(row, Wide::exact(weight), &origin, &mut slopes);
            value = value + Wide::exact(weight) * self.model.value(row, &origin);
        }
        let bound = value.over(Wide::exact(scale)).ball().ends().0;
        (slopes.iter().all(|slope| slope.ball().is_zero()) && bound.is_finite()).then_some(bound)
    }

    /// Whether the weighted constraints add up to something that is positive everywhere.
    pub fn is_refuted_by<S: Size>(&self, size: S, x: &[f64], weighted: &Weighted) -> bool {
        let bare =
            Program { objective: None, constraints: self.constraints[..self.equations].into(), ..*self };
        bare.lower_bound(size, x, weighted).is_some_and(|bound| bound > 0.0)
    }
}
