//! A quadratic objective under linear constraints, and the steps that it suggests.

use super::qp::{Active, Entries, Linear};
use crate::arithmetic::dense::{Elimination, Matrix, Size, Vector, add_multiple, dot, largest, sized};
use nqsynth_runtime::collect::Collect;
use smallvec::SmallVec;

/// Each row is at most zero, and the first `equations` are zero. The columns are scaled to be of one size.
pub struct Model {
    pub width: usize,
    pub gradient: Vector,
    pub hessian: Matrix,
    /// The slopes and then the value of each row.
    pub entries: Entries,
    pub equations: usize,
}

pub struct Step {
    pub direction: Vector,
    /// The rows that it makes zero, with their multipliers.
    pub active: SmallVec<[(usize, f64); 8]>,
    /// Whether it has used the true Hessian.
    pub is_newton: bool,
}

impl Step {
    pub fn greatest_multiplier(&self) -> f64 {
        self.active.iter().fold(0.0, |most, (_, weight)| weight.abs().max(most))
    }
}

/// Weights with which some rows contradict each other.
pub type Conflict = SmallVec<[(usize, f64); 8]>;

/// A row counts as met if it fails by less than this share of its terms.
const NOISE: f64 = 1e-12;

impl Model {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(width: usize) -> Self {
        let hessian = Matrix::filled(0.0, width, width);
        Self { width, gradient: width.row(0.0), hessian, entries: Entries::new(), equations: 0 }
    }

    pub fn height(&self) -> usize {
        self.entries.len() / (self.width + 1)
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[f64] {
        &self.entries[index * (self.width + 1)..][..=self.width]
    }

    /// Adds a row of zeros, to be filled in.
    #[inline]
    pub fn push_row(&mut self) -> &mut [f64] {
        let start = self.entries.len();
        self.entries.extend(core::iter::repeat_n(0.0, self.width + 1));
        &mut self.entries[start..]
    }

    /// Newton's step to the least point on which these rows are zero. `None` unless that is a strict minimum, meets
    /// the other rows, and has multipliers of the right signs.
    pub fn newton_step(&self, active: &[usize]) -> Option<Step> {
        let step = self.step_on(active, None)?;
        (self.has_right_signs(&step) && self.room(&self.width.row(0.0), &step) >= 1.0).then_some(step)
    }

    /// Goes on from the step of a convex program, along its active rows and with the true Hessian, until another
    /// row is in the way.
    pub fn extended(&self, mut step: Step, reach: f64) -> Step {
        let active: Vector<usize> = step.active.iter().map(|(index, _)| *index).collected();
        let Some(further) = self.step_on(&active, Some(reach)) else { return step };
        let share = self.room(&step.direction, &further).min(1.0);
        if share == 1.0 && further.is_newton && self.has_right_signs(&further) {
            return further;
        }
        let change = self.width.each(0.0, |i| further.direction[i] - step.direction[i]);
        if dot(&self.gradient_at(&step.direction), &change) < 0.0 {
            add_multiple(&mut step.direction, share, &change);
        }
        step
    }

    fn has_right_signs(&self, step: &Step) -> bool {
        let least = -NOISE * step.greatest_multiplier();
        step.active.iter().all(|&(index, weight)| index < self.equations || weight >= least)
    }

    /// The share of the way from `start` to the end of a step that the other rows allow. It is at least one if they
    /// all hold at that end.
    fn room(&self, start: &[f64], step: &Step) -> f64 {
        let (n, length, mut room) = (self.width, largest(&step.direction), 1.0f64);
        for (index, row) in self.entries.chunks_exact(n + 1).enumerate().skip(self.equations) {
            let value = row[n] + dot(row, &step.direction);
            if value > NOISE * (row[n].abs() + length) && step.active.iter().all(|own| own.0 != index) {
                let slack = (-row[n] - dot(row, start)).max(0.0);
                room = room.min(slack / (slack + value));
            }
        }
        room
    }

    /// The least point on which these rows are zero, by the null-space method. Where the objective does not curve up
    /// along them, the step goes downhill by `reach`, if that is given.
    #[inline(never)]
    fn step_on(&self, active: &[usize], reach: Option<f64>) -> Option<Step> {
        let (n, m) = (self.width, active.len());
        let mut reduced = Matrix::filled(0.0, m, n);
        for (k, &index) in active.iter().enumerate() {
            reduced[k].copy_from_slice(&self.row(index)[..n]);
        }
        let elimination = Elimination::of(&mut reduced, m);
        let (values, mut direction) = (m.map(active, 0.0, |index| self.row(index)[n]), n.row(0.0));
        for (k, column) in elimination.pairs() {
            direction[column] = -dot(&elimination.weights[k], &values);
        }

        let (mut basis, mut count) = (Matrix::filled(0.0, n - elimination.pairs().count(), n), 0);
        for column in (0..n).filter(|&column| !elimination.pivots.contains(&Some(column))) {
            let own = &mut basis[count];
            own[column] = 1.0;
            for (k, pivot) in elimination.pairs() {
                own[pivot] = -reduced[k][column];
            }
            count += 1;
        }
        let is_newton = count == 0 || self.minimise_along(&basis, count, &mut direction).is_some();
        if !is_newton {
            self.descend_along(&basis, count, reach?, &mut direction);
        }

        let (gradient, mut weights) = (self.gradient_at(&direction), m.row(0.0));
        for (k, column) in elimination.pairs() {
            add_multiple(&mut weights, -gradient[column], &elimination.weights[k]);
        }
        let active = active.iter().copied().zip(weights.iter().copied()).collected();
        largest(&direction).is_finite().then_some(Step { direction, active, is_newton })
    }

    /// A move that cancels these values of some rows.
    pub fn correction(&self, active: &[usize], values: &[f64]) -> Vector {
        let (mut reduced, mut direction) =
            (Matrix::filled(0.0, active.len(), self.width), self.width.row(0.0));
        for (k, &index) in active.iter().enumerate() {
            reduced[k].copy_from_slice(&self.row(index)[..self.width]);
        }
        let elimination = Elimination::of(&mut reduced, active.len());
        for (k, column) in elimination.pairs() {
            direction[column] = -dot(&elimination.weights[k], values);
        }
        direction
    }

    /// Adds the steepest combination of the basis, up to `reach` or to where the objective rises again.
    fn descend_along(&self, basis: &Matrix, count: usize, reach: f64, direction: &mut [f64]) {
        let (gradient, mut steepest) = (self.gradient_at(direction), self.width.row(0.0));
        for i in 0..count {
            add_multiple(&mut steepest, -dot(&gradient, &basis[i]), &basis[i]);
        }
        let curvature: f64 = (0..self.width).map(|i| steepest[i] * dot(&self.hessian[i], &steepest)).sum();
        let length = largest(&steepest);
        if length > NOISE * largest(&gradient) {
            let least = if curvature > 0.0 { -dot(&gradient, &steepest) / curvature } else { f64::INFINITY };
            add_multiple(direction, least.min(reach / length), &steepest);
        }
    }

    fn gradient_at(&self, direction: &[f64]) -> Vector {
        self.width.each(0.0, |i| self.gradient[i] + dot(&self.hessian[i], direction))
    }

    /// Adds the combination of the basis that makes the objective least.
    fn minimise_along(&self, basis: &Matrix, count: usize, direction: &mut [f64]) -> Option<()> {
        let (gradient, mut curvatures) = (self.gradient_at(direction), Matrix::filled(0.0, count, count));
        for i in 0..count {
            let bent = self.width.each(0.0, |k| dot(&self.hessian[k], &basis[i]));
            for j in 0..=i {
                curvatures[i][j] = dot(&bent, &basis[j]);
            }
        }
        let factor = cholesky(curvatures, 0.0)?;
        let mut shares = count.each(0.0, |i| -dot(&gradient, &basis[i]));
        factor.forward(&mut shares, count);
        factor.backward(&mut shares, count);
        for i in 0..count {
            add_multiple(direction, shares[i], &basis[i]);
        }
        Some(())
    }

    /// The least point under all rows, if the Hessian is definite and the model small.
    #[inline(never)]
    pub fn exact_step(&self, reach: f64) -> Option<Step> {
        let size = self.width;
        if size > 4 || self.is_flat(reach) {
            return None;
        }
        sized!(size in 1 2 3 4 => self.solve(cholesky(self.hessian_in(size), 0.0)?, true).ok())
    }

    /// Whether some variable has so little curvature that a step would go many times the reach.
    fn is_flat(&self, reach: f64) -> bool {
        const MANY: f64 = 1e4;
        let damping = largest(&self.gradient) / reach;
        self.hessian.entries().iter().step_by(self.width + 1).any(|curvature| MANY * curvature <= damping)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hessian_in<S: Size>(&self, size: S) -> Matrix<f64, S> {
        let mut hessian = Matrix::filled(0.0, size.get(), size);
        hessian.entries_mut().copy_from_slice(self.hessian.entries());
        hessian
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn solve<S: Size>(&self, factor: Matrix<f64, S>, is_newton: bool) -> Result<Step, Conflict> {
        let (mut solver, mut active) = (Active::new(factor), SmallVec::new());
        let direction =
            solver.minimise(&self.gradient, Linear { entries: &self.entries, equations: self.equations });
        solver.for_each(|index, weight| active.push((index, weight)));
        match direction {
            Some(direction) => {
                Ok(Step { direction: self.width.map(&direction, 0.0, |d| d), active, is_newton })
            }
            None => Err(active),
        }
    }

    /// The shortest step that makes the equations zero, but for those that depend on others.
    pub fn step_to_equations(&self) -> Option<Step> {
        let mut rows = self.equations.each(0, |index| index);
        Elimination::shortlist(&mut rows, self.width);
        if self.equations < self.width {
            return self.step_on(&rows, None);
        }
        let direction =
            self.correction(&rows, &rows.len().map(&rows, 0.0, |index| self.row(index)[self.width]));
        largest(&direction).is_finite().then(|| Step { direction, active: SmallVec::new(), is_newton: true })
    }

    /// The least point under all rows. Where the Hessian is not definite, or would send the step far beyond `reach`,
    /// a multiple of the identity is added.
    #[inline(never)]
    pub fn convex_step(&self, reach: f64) -> Result<Step, Conflict> {
        let size = self.width;
        sized!(size in 1 2 3 4 => self.convex_step_in(size, reach))
    }

    fn convex_step_in<S: Size>(&self, size: S, reach: f64) -> Result<Step, Conflict> {
        /// Each shift that fails is multiplied by this.
        const GROWTH: f64 = 5.0;
        /// Shares of the greatest curvature: the first shift where the gradient suggests none, and the second.
        const LEAST_SHIFTS: [f64; 2] = [1e-8, 0.05];
        let hessian = self.hessian_in(size);
        let (curvature, damping) = (largest(hessian.entries()), largest(&self.gradient) / reach);

        let first =
            Some(damping.max(LEAST_SHIFTS[0] * curvature)).filter(|&shift| shift > 0.0).unwrap_or(1.0);
        let mut shift = if self.is_flat(reach) { first } else { 0.0 };
        let factor = loop {
            if let Some(factor) = cholesky(hessian.clone(), shift) {
                break factor;
            }
            shift = if shift == 0.0 { first } else { (GROWTH * shift).max(LEAST_SHIFTS[1] * curvature) };
            if !(shift + curvature).is_finite() {
                return Err(Conflict::new());
            }
        };
        self.solve(factor, shift == 0.0)
    }

    /// Moves each inequality out by the noise of rounding, which may be all that keeps them from a common point.
    pub fn loosen(&mut self) {
        let rows = self.entries.chunks_exact_mut(self.width + 1).skip(self.equations);
        for row in rows {
            row[row.len() - 1] -= NOISE;
        }
    }

    /// The step of Levenberg and Marquardt against the rows that fail.
    #[inline(never)]
    pub fn least_squares_step(&self, damping: f64) -> Option<Step> {
        let n = self.width;
        let (mut normal, mut direction) = (Matrix::filled(0.0, n, n), n.row(0.0));
        let mut active = SmallVec::new();
        for index in (0..self.height()).filter(|&index| index < self.equations || self.row(index)[n] > 0.0) {
            let row = self.row(index);
            for i in (0..n).filter(|&i| row[i] != 0.0) {
                add_multiple(&mut normal[i][..=i], row[i], row);
            }
            add_multiple(&mut direction, -row[n], row);
            active.push((index, row[n]));
        }
        let shift = damping * largest(normal.entries());
        let factor = cholesky(normal, shift)?;
        factor.forward(&mut direction, n);
        factor.backward(&mut direction, n);
        Some(Step { direction, active, is_newton: false })
    }
}

/// The factor of a matrix plus `shift` times the identity, unless a pivot is lost in rounding.
#[cfg_attr(not(debug_assertions), inline(always))]
fn cholesky<S: Size>(mut matrix: Matrix<f64, S>, shift: f64) -> Option<Matrix<f64, S>> {
    const MOST_CANCELLATION: f64 = 1e12;
    let diagonal = matrix.width.each(0.0, |i| matrix[i][i] + shift);
    let is_clear =
        |matrix: &Matrix<f64, S>, i: usize| matrix[i][i] * matrix[i][i] * diagonal[i] < MOST_CANCELLATION;
    (matrix.cholesky(shift) && (0..diagonal.len()).all(|i| is_clear(&matrix, i))).then_some(matrix)
}
