//! Smooth programs in floating point. A descent proposes a point and multipliers, and checks in balls
//! prove what can be proved from them.

mod cone;
mod descent;
mod distances;
mod duality;
mod interior;
mod polyhedron;
pub mod qp;
mod settle;
mod valley;

pub use cone::Cone;
pub use descent::{Ending, Stationary};
pub use duality::{curvature_of, least_eigenvalue};
pub use interior::Interior;
pub use polyhedron::Polyhedron;
pub use settle::Settled;
pub use valley::{convex_floor, write_faces};

use super::dense::Size;
use super::model::{Model, Scalar};
use smallvec::SmallVec;

/// `sign * row <= 0`.
#[derive(Clone, Copy)]
pub struct Constraint {
    pub row: usize,
    pub sign: f64,
    pub strict: bool,
}

/// A row of the model with its weight in a Lagrangian.
pub type Weighted<N = f64> = SmallVec<[(usize, N); 8]>;

/// Minimise a row of the model. The first `equations` constraints are `= 0`.
pub struct Program<'a> {
    pub model: &'a Model,
    pub objective: Option<usize>,
    pub constraints: SmallVec<[Constraint; crate::limits::ROOM_FOR_ATOMS]>,
    pub equations: usize,
    /// How many of those only define a variable.
    pub definitions: usize,
    /// Rows that bound a variable which is defined as their extreme, and so hold without a check.
    pub pieces: (usize, usize),
    /// The rows that define distances, with their places. A descent keeps those at their values.
    pub distances: &'a [(usize, usize)],
}

impl<'a> Program<'a> {
    /// From the signs that each row must have. Rows that must only not be zero are left out.
    #[inline]
    pub fn new(
        model: &'a Model,
        objective: Option<usize>,
        rows: impl Iterator<Item = (usize, nqsynth_runtime::formula::Signs)>,
    ) -> Self {
        use nqsynth_runtime::formula::Signs;
        let mut program = Self {
            model,
            objective,
            constraints: SmallVec::new(),
            equations: 0,
            definitions: 0,
            pieces: (0, 0),
            distances: &[],
        };
        for (row, signs) in rows.filter(|(_, signs)| *signs != Signs::NE) {
            let constraint = Constraint {
                row,
                sign: if signs.meets(Signs::GT) { -1.0 } else { 1.0 },
                strict: signs.is_strict(),
            };
            if signs == Signs::EQ {
                program.constraints.insert(program.equations, constraint);
                program.equations += 1;
            } else {
                program.constraints.push(constraint);
            }
        }
        program
    }

    /// The rows of the constraints with these multipliers, without any that has the wrong sign or has overflowed.
    #[inline]
    pub fn weighted<S: Size>(&self, active: &qp::Active<S>) -> Weighted {
        let (mut weighted, constraints) = (Weighted::new(), &self.constraints[..]);
        active.for_each(|index, weight| {
            if weight.is_finite() && (weight > 0.0 || index < self.equations && weight != 0.0) {
                weighted.push((constraints[index].row, constraints[index].sign * weight));
            }
        });
        weighted
    }

    /// Adds the gradient of the objective, if there is one, and of the weighted rows.
    #[inline]
    pub fn add_gradient<N: Scalar>(&self, weighted: &[(usize, N)], x: &[N], gradient: &mut [N]) {
        if let Some(row) = self.objective {
            self.model.add_slopes(row, core::convert::identity, x, gradient);
        }
        for &(row, weight) in weighted {
            self.model.add_gradient(row, weight, x, gradient);
        }
    }

    /// The same for the second derivatives.
    #[inline]
    pub fn add_hessian<N: Scalar>(&self, weighted: &[(usize, N)], x: &[N], hessian: &mut [N]) {
        if let Some(row) = self.objective {
            self.model.add_hessian(row, N::exact(1.0), x, hessian);
        }
        for &(row, weight) in weighted {
            self.model.add_hessian(row, weight, x, hessian);
        }
    }

    /// The same for the value.
    #[inline]
    pub fn lagrangian<N: Scalar>(&self, weighted: &[(usize, N)], x: &[N]) -> N {
        let start = self.objective.map_or(N::exact(0.0), |row| self.model.value(row, x));
        weighted.iter().fold(start, |sum, &(row, weight)| sum + weight * self.model.value(row, x))
    }
}

/// A point after its last small step. A coordinate that is no more than the noise of that step is zero, unless the
/// step has left its leading digits alone.
#[inline(always)]
fn corrected<S: Size>(size: S, x: &[f64], step: &[f64]) -> S::Row<f64> {
    // A step is right to about half the digits of a float, and the residuals that it cancels to double length.
    const STEP_ERROR: f64 = 1e-8;
    const RESIDUAL_ERROR: f64 = 1e-29;
    // A coordinate of this many times its own step has leading digits of its own.
    const CONFIRMED: f64 = 1e6;
    let noise = size
        .each(0.0, |place| STEP_ERROR * step[place].abs() + RESIDUAL_ERROR * x[place].abs())
        .iter()
        .sum::<f64>();
    size.each(0.0, |place| {
        let moved = x[place] + step[place];
        if moved.abs() >= noise.min(CONFIRMED * step[place].abs()) { moved + 0.0 } else { 0.0 }
    })
}

/// The weights as numbers of another kind.
#[inline]
fn weights<N: Scalar>(weighted: &[(usize, f64)]) -> Weighted<N> {
    let mut weights = Weighted::new();
    weighted.iter().for_each(|&(row, weight)| weights.push((row, N::exact(weight))));
    weights
}

/// The floats as numbers of another kind.
#[inline]
pub fn exactly<N: Scalar>(x: &[f64]) -> super::dense::Vector<N> {
    let mut numbers = super::dense::filled(N::exact(0.0), x.len());
    numbers.iter_mut().zip(x).for_each(|(number, &value)| *number = N::exact(value));
    numbers
}
