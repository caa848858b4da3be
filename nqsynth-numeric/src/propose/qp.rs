//! Strictly convex quadratic programs in floating point, by the dual active-set method of Goldfarb and
//! Idnani (1983). In the coordinates of the Cholesky factor, the program is a projection.

use crate::arithmetic::dense::{Matrix, Size, add_multiple, dot};
use nqsynth_runtime::number::sqrt;
use smallvec::SmallVec;

/// Each round looks at every row. So among very many rows, a method that goes in circles is stopped sooner.
const MOST_ROUNDS: usize = 3_000;
const ROUNDS_PER_VARIABLE: usize = 100;

/// The most rounds for so many variables and rows. Each makes one row active.
#[inline]
pub fn most_steps(width: usize, rows: usize) -> usize {
    let entries = rows.saturating_mul(width + 1);
    entries.saturating_add(4).saturating_mul(2).min(MOST_ROUNDS + ROUNDS_PER_VARIABLE * width)
}

/// Room for the entries of [`Linear`].
pub type Entries = SmallVec<[f64; 192]>;

/// Constraints `slopes * d + value <= 0`, of which the first `equations` are `= 0`.
#[derive(Clone, Copy)]
pub struct Linear<'a> {
    /// The slopes and then the value of each row.
    pub entries: &'a [f64],
    pub equations: usize,
}

/// The constraints that hold as equations, with their multipliers.
pub struct Active<S: Size = usize> {
    count: usize,
    rows: S::Row<usize>,
    multipliers: S::Row<f64>,
    /// A row that contradicts those, with its weight.
    conflict: Option<(usize, f64)>,
    factor: Matrix<f64, S>,
    /// An orthonormal basis of their normals, and the lower triangle of the normals in that basis.
    basis: Matrix<f64, S>,
    triangle: Matrix<f64, S>,
}

impl<S: Size> Active<S> {
    /// `factor` is the Cholesky factor of the objective's Hessian.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(factor: Matrix<f64, S>) -> Self {
        let size = factor.width;
        let (basis, triangle) =
            (Matrix::filled(0.0, size.get(), size), Matrix::filled(0.0, size.get(), size));
        let (rows, multipliers) = (size.row(usize::MAX), size.row(0.0));
        Self { count: 0, rows, multipliers, conflict: None, basis, triangle, factor }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rows(&self) -> &[usize] {
        &self.rows[..self.count.min(self.rows.len())]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn has(&self, row: usize) -> bool {
        self.rows.iter().fold(false, |has, &own| has | (own == row))
    }

    /// One for each row, and then zeros.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    /// Passes each row with its multiplier, and last any that contradicts them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn for_each(&self, mut f: impl FnMut(usize, f64)) {
        for (&row, &weight) in self.rows().iter().zip(self.multipliers()) {
            f(row, weight);
        }
        if let Some((row, weight)) = self.conflict {
            f(row, weight);
        }
    }

    /// The minimiser, for an objective with this gradient at zero. `None` if there is none: then the
    /// multipliers combine the rows into a contradiction, unless rounding has led in circles.
    #[inline(never)]
    pub fn minimise(&mut self, gradient: &[f64], constraints: Linear) -> Option<S::Row<f64>> {
        let (size, n) = (self.factor.width, self.factor.width.get());
        let mut step = size.map(&gradient[..n], 0.0, |slope| -slope);
        self.factor.forward(&mut step, n);
        self.factor.backward(&mut step, n);
        let excess = |row: &[f64], step: &[f64]| {
            let add = |(sum, size): (f64, f64), (a, d): (&f64, &f64)| (sum + a * d, size + (a * d).abs());
            let (sum, size) = row.iter().zip(step).fold((row[n], row[n].abs()), add);
            if sum.abs() > 1e-14 * size { sum } else { 0.0 }
        };
        let (equations, inequalities) = constraints.entries.split_at(constraints.equations * (n + 1));
        for round in 0..most_steps(n, constraints.entries.len() / (n + 1)) {
            let mut worst = (0.0, round, 0.0);
            if round < constraints.equations {
                worst = (1.0, round, excess(&equations[round * (n + 1)..][..=n], &step));
            } else {
                for (row, index) in inequalities.chunks_exact(n + 1).zip(constraints.equations..) {
                    if row[n] + dot(&row[..n], &step) > 0.0 && !self.has(index) {
                        let excess = excess(row, &step);
                        let distance = excess * excess.abs() / dot(&row[..n], &row[..n]);
                        worst = if distance > worst.0 { (distance, index, excess) } else { worst };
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn resolve(&self, slopes: &[f64]) -> (S::Row<f64>, S::Row<f64>) {
        let (size, n) = (self.factor.width, self.factor.width.get());
        let (mut shares, mut rest) = (size.row(0.0), size.map(&slopes[..n], 0.0, |slope| slope));
        self.factor.forward(&mut rest, n);
        for k in 0..n {
            if k < self.count {
                shares[k] = dot(&self.basis[k], &rest);
                add_multiple(&mut rest, -shares[k], &self.basis[k]);
            }
        }
        (shares, rest)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn append(&mut self, (row, multiplier): (usize, f64), shares: &[f64], rest: &[f64]) {
        let (k, scale) = (self.count, 1.0 / sqrt(dot(rest, rest)));
        for (entry, x) in self.basis[k].iter_mut().zip(rest) {
            *entry = x * scale;
        }
        self.triangle[k].copy_from_slice(shares);
        self.triangle[k][k] = scale;
        (self.rows[k], self.multipliers[k], self.count) = (row, multiplier, k + 1);
    }

    /// Moves until the row holds as an equation, and drops those whose multipliers reach zero on the way.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self, row: usize, mut excess: f64, constraints: Linear, step: &mut [f64]) -> Option<()> {
        let (n, mut multiplier) = (self.factor.width.get(), 0.0);
        loop {
            let (shares, rest) = self.resolve(&constraints.entries[row * (n + 1)..]);
            let (mut rates, length) = (shares.clone(), dot(&rest, &rest));
            self.triangle.backward(&mut rates, self.count);
            let is_new = self.count < n && length > 1e-22 * dot(&shares, &shares);
            let (mut distance, mut leaving) = (if is_new { excess / length } else { f64::INFINITY }, None);
            for k in 0..n {
                let falls = rates[k] > 0.0 && self.rows[k] >= constraints.equations;
                if falls && self.multipliers[k] < distance * rates[k] {
                    (distance, leaving) = (self.multipliers[k] / rates[k], Some(k));
                }
            }
            if !is_new && leaving.is_none() {
                if excess == 0.0 {
                    return Some(());
                }
                let sign = 1f64.copysign(excess);
                self.multipliers = self.factor.width.map(&rates, 0.0, |rate| -sign * rate);
                self.conflict = Some((row, sign));
                return None;
            }
            for k in (0..n).filter(|&k| k < self.count) {
                self.multipliers[k] -= distance * rates[k];
            }
            multiplier += distance;
            if is_new {
                let mut direction = rest.clone();
                self.factor.backward(&mut direction, n);
                add_multiple(step, -distance, &direction);
                excess -= distance * length;
            }
            match leaving {
                Some(k) => self.drop(k, constraints),
                None => {
                    self.append((row, multiplier), &shares, &rest);
                    return Some(());
                }
            }
        }
    }

    #[inline(never)]
    fn drop(&mut self, place: usize, constraints: Linear) {
        let (length, end) = (self.factor.width.get() + 1, core::mem::replace(&mut self.count, place));
        for k in place + 1..end {
            let (shares, rest) = self.resolve(&constraints.entries[self.rows[k] * length..]);
            self.append((self.rows[k], self.multipliers[k]), &shares, &rest);
        }
        (self.rows[end - 1], self.multipliers[end - 1]) = (usize::MAX, 0.0);
    }

    /// The move that cancels a gradient of the Lagrangian and the values of the active rows, and the
    /// change of their multipliers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn correction(&self, gradient: &[f64], values: &[f64]) -> (S::Row<f64>, S::Row<f64>) {
        let ((mut shares, mut step), n) = (self.resolve(gradient), self.factor.width.get());
        let mut along = self.factor.width.map(values, 0.0, |value| value);
        self.triangle.forward(&mut along, self.count);
        for k in 0..n {
            if k < self.count {
                add_multiple(&mut step, along[k], &self.basis[k]);
                shares[k] = along[k] - shares[k];
            }
        }
        for x in step.iter_mut() {
            *x = -*x;
        }
        self.factor.backward(&mut step, n);
        self.triangle.backward(&mut shares, self.count);
        (step, shares)
    }
}
