//! Strictly convex quadratic programs in floating point, by the dual active-set method of Goldfarb and
//! Idnani (1983). In the coordinates of the Cholesky factor, the program is a projection.

use crate::algebra::dense::{Matrix, Size, Vector, add_multiple, dot};
use nqsynth_runtime::number::sqrt;
use smallvec::SmallVec;

/// Linear constraints `slopes[i] * d + values[i] <= 0`, of which the first `equations` are `= 0`.
#[derive(Default)]
pub struct Linear {
    /// Row after row.
    pub slopes: SmallVec<[f64; 128]>,
    pub values: SmallVec<[f64; 32]>,
    pub equations: usize,
}

/// The constraints that hold as equations, with their multipliers.
pub struct Active<S: Size = usize> {
    pub rows: Vector<usize>,
    pub multipliers: Vector,
    factor: Matrix<f64, S>,
    /// An orthonormal basis of their normals, and the lower triangle of the normals in that basis.
    basis: Matrix<f64, S>,
    triangle: Matrix<f64, S>,
}

impl<S: Size> Active<S> {
    /// `factor` is the Cholesky factor of the objective's Hessian.
    #[inline(always)]
    pub fn new(factor: Matrix<f64, S>) -> Self {
        let square = || Matrix::filled(0.0, factor.width.get(), factor.width);
        Self { rows: Vector::new(), multipliers: Vector::new(), basis: square(), triangle: square(), factor }
    }

    /// The minimiser, for an objective with this gradient at zero. `None` if there is none: then the
    /// multipliers combine the rows into a contradiction, unless rounding has led in circles.
    #[inline]
    pub fn minimise(&mut self, gradient: &[f64], constraints: &Linear) -> Option<S::Row<f64>> {
        let (size, slopes, values) = (self.factor.width, &constraints.slopes[..], &constraints.values[..]);
        let (mut step, normal) =
            (size.map(gradient, 0.0, |slope| -slope), |row: usize| &slopes[row * size.get()..][..size.get()]);
        self.factor.forward(&mut step);
        self.factor.backward(&mut step);
        let excess = |row: usize, step: &[f64]| {
            let (sum, size) =
                normal(row).iter().zip(step).fold((values[row], values[row].abs()), |(sum, size), (a, d)| {
                    (sum + a * d, size + (a * d).abs())
                });
            if sum.abs() > 1e-14 * size { sum } else { 0.0 }
        };
        for round in 0..8 + 5 * values.len() {
            let mut worst = (0.0, round, 0.0);
            if round < constraints.equations {
                worst = (1.0, round, excess(round, &step));
            } else {
                for (row, value) in values.iter().enumerate().skip(constraints.equations) {
                    if value + dot(normal(row), &step) > 0.0 && !self.rows.contains(&row) {
                        let excess = excess(row, &step).max(0.0);
                        let distance = excess * excess / dot(normal(row), normal(row));
                        worst = if distance > worst.0 { (distance, row, excess) } else { worst };
                    }
                }
            }
            if worst.0 == 0.0 {
                return Some(step);
            }
            self.enter(worst.1, worst.2, constraints, &mut step)?;
        }
        None
    }

    /// A row's normal as coordinates in the basis, and the part that is left over.
    #[inline(always)]
    fn resolve(&self, slopes: &[f64]) -> (S::Row<f64>, S::Row<f64>) {
        let size = self.factor.width;
        let (mut shares, mut rest) = (size.row(0.0), size.map(&slopes[..size.get()], 0.0, |slope| slope));
        self.factor.forward(&mut rest);
        for (k, share) in shares.iter_mut().enumerate().take(self.rows.len()) {
            *share = dot(&self.basis[k], &rest);
            add_multiple(&mut rest, -*share, &self.basis[k]);
        }
        (shares, rest)
    }

    #[inline(always)]
    fn append(&mut self, row: usize, shares: &[f64], rest: &[f64]) {
        let (k, length) = (self.rows.len(), sqrt(dot(rest, rest)));
        self.basis[k].iter_mut().zip(rest).for_each(|(entry, x)| *entry = x / length);
        self.triangle[k].copy_from_slice(shares);
        self.triangle[k][k] = length;
        self.rows.push(row);
    }

    /// Moves until the row holds as an equation, and drops those whose multipliers reach zero on the way.
    #[inline(always)]
    fn enter(&mut self, row: usize, mut excess: f64, constraints: &Linear, step: &mut [f64]) -> Option<()> {
        let mut multiplier = 0.0;
        loop {
            let (shares, rest) = self.resolve(&constraints.slopes[row * step.len()..]);
            let (mut rates, length, count) = (shares.clone(), dot(&rest, &rest), self.rows.len());
            self.triangle.backward(&mut rates[..count]);
            let is_new = count < step.len() && length > 1e-22 * dot(&shares, &shares);
            let falling = (0..count).filter(|&k| rates[k] > 0.0 && self.rows[k] >= constraints.equations);
            let leaving = falling
                .map(|k| (self.multipliers[k] / rates[k], k))
                .reduce(|a, b| if b.0 < a.0 { b } else { a });
            let leaving = leaving.filter(|(distance, _)| !is_new || *distance < excess / length);
            if !is_new && leaving.is_none() {
                if excess == 0.0 {
                    return Some(());
                }
                let sign = 1f64.copysign(excess);
                self.multipliers
                    .iter_mut()
                    .zip(rates.iter())
                    .for_each(|(weight, rate)| *weight = -sign * rate);
                self.multipliers.push(sign);
                self.rows.push(row);
                return None;
            }
            let distance = leaving.map_or(excess / length, |(distance, _)| distance);
            add_multiple(&mut self.multipliers, -distance, &rates);
            multiplier += distance;
            if is_new {
                let mut direction = rest.clone();
                self.factor.backward(&mut direction);
                add_multiple(step, -distance, &direction);
                excess -= distance * length;
            }
            let Some((_, leaving)) = leaving else {
                self.append(row, &shares, &rest);
                self.multipliers.push(multiplier);
                return Some(());
            };
            self.multipliers.remove(leaving);
            for later in self.rows.drain(leaving..).skip(1).collect::<Vector<usize>>() {
                let (shares, rest) = self.resolve(&constraints.slopes[later * step.len()..]);
                self.append(later, &shares, &rest);
            }
        }
    }

    /// The move that cancels a gradient of the Lagrangian and the values of the active rows, and the
    /// change of their multipliers.
    #[inline(always)]
    pub fn correction(&self, gradient: &[f64], values: &[f64]) -> (S::Row<f64>, S::Row<f64>) {
        let ((mut shares, mut step), count) = (self.resolve(gradient), self.rows.len());
        let mut along = self.factor.width.map(values, 0.0, |value| value);
        self.triangle.forward(&mut along[..count]);
        for (k, (share, &along)) in shares.iter_mut().zip(along.iter()).enumerate().take(count) {
            add_multiple(&mut step, along, &self.basis[k]);
            *share = along - *share;
        }
        step.iter_mut().for_each(|x| *x = -*x);
        self.factor.backward(&mut step);
        self.triangle.backward(&mut shares[..count]);
        (step, shares)
    }
}
