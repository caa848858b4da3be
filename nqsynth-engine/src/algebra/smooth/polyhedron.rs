//! The least value of a strictly convex quadratic under linear inequalities. Its proofs are those of
//! `duality.rs`, on dense rows, in which no derivative has to be taken.

use super::least_eigenvalue;
use super::qp::{Active, Linear};
use crate::algebra::dense::{Matrix, Size, add_multiple, dot, largest};
use nqsynth_runtime::Outcome;
use nqsynth_runtime::number::{Ball, Wide};
use smallvec::SmallVec;

/// Minimise `x·H·x / 2 + g·x` where each row is at most zero.
pub struct Polyhedron<S: Size> {
    pub hessian: Matrix<Wide, S>,
    pub gradient: S::Row<Wide>,
    /// The slopes and then the constant of each row.
    pub rows: SmallVec<[Wide; 96]>,
    pub strict: SmallVec<[bool; 32]>,
}

impl<S: Size> Polyhedron<S> {
    #[inline(always)]
    pub fn new(size: S) -> Self {
        let hessian = Matrix::filled(Wide::ZERO, size.get(), size);
        Self { hessian, gradient: size.row(Wide::ZERO), rows: SmallVec::new(), strict: SmallVec::new() }
    }

    #[inline(always)]
    fn row(&self, index: usize) -> &[Wide] {
        let length = self.hessian.width.get() + 1;
        &self.rows[index * length..][..length]
    }

    #[inline(always)]
    fn value(&self, index: usize, x: &[f64]) -> Wide {
        self.row(index)[x.len()].plus_products(self.row(index).iter().copied().zip(x.iter().copied()))
    }

    /// The Lagrangian's slope along one variable.
    #[inline(always)]
    fn slope(&self, place: usize, x: &[f64], active: &Active<S>) -> Wide {
        let pushes = active
            .rows
            .iter()
            .zip(&active.multipliers)
            .map(|(&index, &weight)| (self.row(index)[place], weight));
        let own =
            self.gradient[place].plus_products(self.hessian[place].iter().copied().zip(x.iter().copied()));
        if active.rows.is_empty() { own } else { own.plus_products(pushes) }
    }

    /// Floats that meet every row, and that no solution beats by more than `allowance`.
    #[inline(always)]
    pub fn solve(&self, allowance: f64) -> Outcome<S::Row<f64>> {
        let (size, n, mut linear) = (self.hessian.width, self.hessian.width.get(), Linear::default());
        for row in self.rows.chunks_exact(n + 1) {
            row[..n].iter().for_each(|slope| linear.slopes.push(slope.high));
            linear.values.push(row[n].high);
        }
        let mut factor = Matrix::filled(0.0, n, size);
        factor
            .entries_mut()
            .iter_mut()
            .zip(self.hessian.entries())
            .for_each(|(mid, entry)| *mid = entry.high);
        if !factor.cholesky(0.0) {
            return Outcome::Unknown;
        }
        let mut active = Active::new(factor);
        match active.minimise(&size.map(&self.gradient, 0.0, |slope| slope.high), &linear) {
            Some(x) => {
                self.certified(x, &active, &linear, allowance).map_or(Outcome::Unknown, Outcome::Found)
            }
            None if self.contradict(&active.rows).is_some() => Outcome::Infeasible,
            None => Outcome::Unknown,
        }
    }

    #[inline(always)]
    fn certified(
        &self,
        mut x: S::Row<f64>,
        active: &Active<S>,
        linear: &Linear,
        allowance: f64,
    ) -> Option<S::Row<f64>> {
        let (size, n) = (self.hessian.width, self.hessian.width.get());
        // One step with residuals of double length gives the nearest floats.
        let (start, mut slopes, mut values) = (x.clone(), size.row(Ball::ZERO), size.row(0.0));
        slopes
            .iter_mut()
            .enumerate()
            .for_each(|(place, slope)| *slope = self.slope(place, &x, active).ball());
        values.iter_mut().zip(&active.rows).for_each(|(value, &index)| *value = self.value(index, &x).high);
        let (mut step, _) = active.correction(&size.map(&slopes, 0.0, |slope| slope.mid), &values);
        let (noise, mut margins) = (1e-8 * largest(&step), size.row(0.0f64));
        let mut slack = None;
        for _ in 0..8 {
            for ((x, start), step) in x.iter_mut().zip(start.iter()).zip(step.iter()) {
                *x = if (start + step).abs() < noise { 0.0 } else { start + step };
            }
            slack = Some(0.0);
            for (k, (&index, weight)) in active.rows.iter().zip(&active.multipliers).enumerate() {
                let value = self.value(index, &x);
                slack = slack.filter(|_| *weight >= 0.0).map(|sum| sum + weight * value.magnitude());
                if !self.accepts(index, value) {
                    let grain = dot(
                        &size.map(&linear.slopes[index * n..][..n], 0.0, f64::abs),
                        &size.map(&x, 0.0, f64::abs),
                    );
                    (slack, margins[k]) = (None, margins[k].max(0.5 * f64::EPSILON * grain));
                }
            }
            if slack.is_some() {
                break;
            }
            add_multiple(&mut step, 1.0, &active.correction(&size.row(0.0), &margins).0);
        }
        let point = size.map(&x, Ball::ZERO, Ball::exact);
        largest(&x).is_finite().then_some(())?;
        for (index, row) in self.rows.chunks_exact(n + 1).enumerate() {
            let is_clear = || {
                let terms = row
                    .iter()
                    .zip(point.iter())
                    .filter(|(slope, _)| slope.high != 0.0 || slope.radius != 0.0);
                terms.fold(row[n].ball(), |sum, (slope, &x)| sum + slope.ball() * x).sign()
                    == Some(core::cmp::Ordering::Less)
            };
            (active.rows.contains(&index) || is_clear() || self.accepts(index, self.value(index, &x)))
                .then_some(())?;
        }
        let mut loss = 0.0;
        for (place, slope) in slopes.iter().enumerate() {
            let moves = self.hessian[place].iter().zip(x.iter().zip(start.iter()));
            let most = moves.fold(slope.magnitude(), |sum, (entry, (x, start))| {
                sum + entry.magnitude() * (x - start).abs()
            });
            loss += most * most;
        }
        let (least, _) = least_eigenvalue(|i, j| self.hessian[i][j].ball(), size)?;
        // Half of the loss would do, and the rest covers its rounding.
        (1.001 * slack? + loss / least + 1e-190 <= allowance).then_some(x)
    }

    #[inline(always)]
    fn accepts(&self, index: usize, value: Wide) -> bool {
        value.sign().is_some_and(|sign| sign.is_lt() || sign.is_eq() && !self.strict[index])
    }

    /// Succeeds if the rows have no common point. Gauss's elimination in balls encloses weights that cancel
    /// their slopes. None may be negative, and the constant that is left must be positive (Farkas).
    fn contradict(&self, indices: &[usize]) -> Option<()> {
        let length = self.hessian.width.get() + 1;
        let mut rows: SmallVec<[Ball; 16]> = SmallVec::new();
        indices.iter().flat_map(|&index| self.row(index)).for_each(|entry| rows.push(entry.ball()));
        // Row `k` of this holds the weights with which the given rows make up row `k` of those.
        let mut weights = Matrix::filled(Ball::ZERO, indices.len(), indices.len());
        (0..indices.len()).for_each(|k| weights[k][k] = Ball::ONE);
        let last = indices.len().checked_sub(1)?;
        for k in 0..last {
            let size = |place: &usize| rows[k * length + place].mid.abs();
            let pivot = (0..length - 1).max_by(|a, b| size(a).total_cmp(&size(b)))?;
            for other in k + 1..=last {
                if !rows[other * length + pivot].is_zero() {
                    let factor = rows[other * length + pivot].over(rows[k * length + pivot]).times(-1);
                    (0..length).for_each(|place| {
                        rows[other * length + place] =
                            rows[other * length + place] + factor * rows[k * length + place]
                    });
                    (0..=k).for_each(|place| {
                        weights[other][place] = weights[other][place] + factor * weights[k][place]
                    });
                    rows[other * length + pivot] = Ball::ZERO;
                }
            }
        }
        let (constant, slopes) = rows[last * length..].split_last()?;
        let is_positive = |ball: &Ball| ball.sign().is_some_and(|sign| sign.is_gt());
        (slopes.iter().all(|slope| slope.is_zero())
            && is_positive(constant)
            && weights[last].iter().all(|weight| weight.is_zero() || is_positive(weight)))
        .then_some(())
    }
}
