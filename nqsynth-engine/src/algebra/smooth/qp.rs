//! Strictly convex quadratic programs in floating point, by the dual active-set method of Goldfarb and
//! Idnani (1983). In the coordinates of the Cholesky factor, the program is a projection.

use crate::algebra::dense::{Matrix, Vector, add_multiple, dot, filled};
use nqsynth_runtime::number::sqrt;

/// Linear constraints `slopes[i] * d + values[i] <= 0`, of which the first `equations` are `= 0`.
pub struct Linear {
    pub slopes: Matrix,
    pub values: Vector,
    pub equations: usize,
}

/// The constraints that hold as equations, with their multipliers.
pub struct Active {
    pub rows: Vector<usize>,
    pub multipliers: Vector,
    factor: Matrix,
    /// An orthonormal basis of their normals, and the lower triangle of the normals in that basis.
    basis: Matrix,
    triangle: Matrix,
}

impl Active {
    /// `factor` is the Cholesky factor of the objective's Hessian.
    #[inline]
    pub fn new(factor: Matrix) -> Self {
        let square = || Matrix::filled(0.0, factor.width, factor.width);
        Self { rows: Vector::new(), multipliers: Vector::new(), basis: square(), triangle: square(), factor }
    }

    /// The minimiser, for an objective with this gradient at zero. `None` if there is none: then the
    /// multipliers combine the rows into a contradiction, unless rounding has led in circles.
    pub fn minimise(&mut self, gradient: &[f64], constraints: &Linear) -> Option<Vector> {
        let mut step: Vector = gradient.iter().map(|slope| -slope).collect();
        self.factor.forward(&mut step);
        self.factor.backward(&mut step);
        let count = constraints.values.len();
        let excess = |row: usize, step: &[f64]| {
            let (slopes, value) = (&constraints.slopes[row], constraints.values[row]);
            let (sum, size) = slopes
                .iter()
                .zip(step)
                .fold((value, value.abs()), |(sum, size), (a, d)| (sum + a * d, size + (a * d).abs()));
            if sum.abs() > 1e-14 * size { sum } else { 0.0 }
        };
        for row in 0..constraints.equations {
            self.enter(row, excess(row, &step), constraints, &mut step)?;
        }
        for _ in 0..8 + 4 * count {
            let mut worst = (0.0, 0, 0.0);
            for row in constraints.equations..count {
                let excess = excess(row, &step);
                if excess > 0.0 && !self.rows.contains(&row) {
                    let distance = excess * excess / dot(&constraints.slopes[row], &constraints.slopes[row]);
                    worst = if distance > worst.0 { (distance, row, excess) } else { worst };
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
    #[inline]
    fn resolve(&self, slopes: &[f64]) -> (Vector, Vector) {
        let mut rest = Vector::from_slice(slopes);
        self.factor.forward(&mut rest);
        let mut shares = filled(0.0, self.rows.len());
        for (k, share) in shares.iter_mut().enumerate() {
            *share = dot(&self.basis[k], &rest);
            add_multiple(&mut rest, -*share, &self.basis[k]);
        }
        (shares, rest)
    }

    #[inline]
    fn append(&mut self, row: usize, shares: &[f64], rest: &[f64]) {
        let (k, length) = (self.rows.len(), sqrt(dot(rest, rest)));
        self.basis[k].iter_mut().zip(rest).for_each(|(entry, x)| *entry = x / length);
        self.triangle[k][..k].copy_from_slice(shares);
        self.triangle[k][k] = length;
        self.rows.push(row);
    }

    /// Moves until the row holds as an equation, and drops those whose multipliers reach zero on the way.
    fn enter(&mut self, row: usize, mut excess: f64, constraints: &Linear, step: &mut [f64]) -> Option<()> {
        let mut multiplier = 0.0;
        loop {
            let (shares, rest) = self.resolve(&constraints.slopes[row]);
            let (mut rates, length) = (shares.clone(), dot(&rest, &rest));
            self.triangle.backward(&mut rates);
            let is_new = self.rows.len() < step.len() && length > 1e-22 * dot(&shares, &shares);
            let falling =
                (0..rates.len()).filter(|&k| rates[k] > 0.0 && self.rows[k] >= constraints.equations);
            let leaving = falling
                .map(|k| (self.multipliers[k] / rates[k], k))
                .reduce(|a, b| if b.0 < a.0 { b } else { a });
            let leaving = leaving.filter(|(distance, _)| !is_new || *distance < excess / length);
            if !is_new && leaving.is_none() {
                if excess == 0.0 {
                    return Some(());
                }
                self.multipliers = rates
                    .iter()
                    .map(|rate| -rate)
                    .chain([1.0])
                    .map(|weight| weight * 1f64.copysign(excess))
                    .collect();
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
                let (shares, rest) = self.resolve(&constraints.slopes[later]);
                self.append(later, &shares, &rest);
            }
        }
    }

    /// The move that cancels a gradient of the Lagrangian and the values of the active rows, and the
    /// change of their multipliers.
    pub fn correction(&self, gradient: &[f64], values: &[f64]) -> (Vector, Vector) {
        let (mut shares, mut step) = self.resolve(gradient);
        let mut along = Vector::from_slice(values);
        self.triangle.forward(&mut along);
        for (k, (share, along)) in shares.iter_mut().zip(along).enumerate() {
            add_multiple(&mut step, along, &self.basis[k]);
            *share = along - *share;
        }
        step.iter_mut().for_each(|x| *x = -*x);
        self.factor.backward(&mut step);
        self.triangle.backward(&mut shares);
        (step, shares)
    }
}
