//! Turns a floating-point solution into an exact one.

use super::blocks::{Block, Equation, blocks};
use crate::limits::PRECISIONS;
use crate::methods::cases::equation;
use crate::methods::{Mode, Top};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_numeric::arithmetic::Interval;
use nqsynth_numeric::arithmetic::dense::largest;
use nqsynth_numeric::expression::{Atom, Gradients, Problem};
use nqsynth_numeric::propose::Guess;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::formula::{Formula, Node, Signs};
use nqsynth_runtime::number::{Int, Rat, simplest_between_floats, times_two_to};
use nqsynth_runtime::poly::{Poly, Var};

pub struct Proposal<'a> {
    pub formula: &'a Formula,
    pub vars: &'a [Var],
    pub problem: &'a Problem<'a>,
    /// The end of a descent.
    pub guess: &'a Guess,
    /// A box around all solutions.
    pub limits: &'a [Interval],
    pub top: &'a dyn Top,
}

type Rounding = fn(f64, f64) -> (f64, Rat);

impl Proposal<'_> {
    /// Rounds to ever finer fractions until the formula holds exactly. Failing that, it rounds only some
    /// variables, and solves the equations exactly for the others, or else the formula for the last ones.
    pub fn make_exact(&self, effort: Effort) -> Metered<Option<Values>> {
        for precision in PRECISIONS {
            let (floats, values) = self.rounded(precision, simplest_near);
            effort.main.spend(self.formula.weight() + 100 * self.vars.len() as u64)?;
            if self.seems_to_hold(&floats) && self.holds(&values, effort)? {
                return Ok(Some(values));
            }
        }
        let equations = self.equations();
        effort.main.spend(self.formula.weight() * (self.vars.len() * equations.len()) as u64)?;
        let blocks = blocks(equations, self.vars);
        for precision in PRECISIONS {
            let attempt = |effort: Effort| match &blocks[..] {
                [] => self.solve_last(precision, effort),
                blocks => self.solve_blocks(blocks, precision, effort),
            };
            if let Ok(Some(values)) = effort.attempt(8, attempt) {
                return Ok(Some(values));
            }
        }
        Ok(None)
    }

    /// Whether the formula holds at some floats, up to rounding.
    fn seems_to_hold(&self, x: &[f64]) -> bool {
        const NOISE: Interval = Interval { lo: 1.0 - 1e-13, hi: 1.0 + 1e-13 };
        let (problem, choices) = (self.problem, self.problem.formula.choices());
        let ranges = problem.values(&choices, |place| NOISE * x[place]);
        let fails = |atom: Atom| f64::from(!problem.signs(atom, &ranges).meets(atom.signs));
        problem.formula.costs(&choices, fails)[0] <= 0.0
    }

    /// The equations on which the formula's truth at the guess rests.
    pub fn equations(&self) -> Vec<Equation<'_>> {
        let (problem, Guess { x, choices, .. }) = (self.problem, self.guess);
        let (mut gradients, mut equations) = (Gradients::new(problem.layout()), Vec::<Equation>::new());
        gradients.differentiate(problem, choices, &problem.values(choices, |place| x[place]));
        for index in problem.formula.required(choices).unwrap_or_default() {
            if let Node::Atom(poly, Signs::EQ) = &self.formula.nodes()[index as usize]
                && equations.iter().all(|known| known.poly != poly)
            {
                let (row, mut slopes) = (gradients.row(problem.formula.atom(index).node), vec![0.0; x.len()]);
                for (place, slope) in row.iter() {
                    slopes[place] = slope * self.tolerance(place, 0);
                }
                let steepest = largest(&slopes).max(f64::MIN_POSITIVE);
                for slope in slopes.iter_mut() {
                    *slope /= steepest;
                }
                equations.push(Equation { poly, slopes });
            }
        }
        equations
    }

    pub fn holds(&self, values: &Values, effort: Effort) -> Metered<bool> {
        Ok(self.formula.at(values, effort.main)?.value() == Some(true))
    }

    pub fn tolerance(&self, place: usize, precision: i64) -> f64 {
        let size = self.guess.x[place].abs();
        let scale = (0.5 * self.limits[place].width()).max(1e-9 * size).min(1.0 + size);
        times_two_to(scale, -precision)
    }

    fn rounded(&self, precision: i64, round: Rounding) -> (Vec<f64>, Values) {
        let each = self.vars.iter().enumerate().map(|(place, &var)| {
            let (float, exact) = round(self.guess.x[place], self.tolerance(place, precision));
            (float, (var, exact))
        });
        each.unzip()
    }

    /// Solves the whole formula for the last variable, or the last two, which can reach a boundary.
    fn solve_last(&self, precision: i64, effort: Effort) -> Metered<Option<Values>> {
        for (count, round) in [(1, simplest_near as Rounding), (2, on_grid)] {
            let Some(kept) = self.vars.len().checked_sub(count).filter(|&kept| kept > 0) else { break };
            let mut values = self.rounded(precision, round).1;
            values.truncate(kept);
            let rest = self.formula.at(&values, effort.main)?;
            if let Outcome::Found(last) = self.top.solve(&rest, &self.vars[kept..], Mode::Thorough, effort)? {
                values.extend(last);
                return Ok(Some(values));
            }
        }
        Ok(None)
    }

    fn solve_blocks(&self, blocks: &[Block], precision: i64, effort: Effort) -> Metered<Option<Values>> {
        // A grid keeps the common denominator small, and with it the numbers that a conic factors.
        let round = if blocks.iter().all(Block::is_linear) { simplest_near } else { on_grid };
        let mut values = self.rounded(precision, round).1;
        values.retain(|(var, _)| blocks.iter().all(|block| !block.vars.contains(var)));
        for block in blocks {
            let equations = Formula::and(block.equations.iter().map(|&poly| equation(poly.clone())));
            let mut parts = vec![equations.at(&values, effort.main)?];
            if !block.is_linear() {
                // Rounding the other variables has moved the curve, so the box is wider than their error.
                parts.extend(block.vars.iter().map(|&var| self.near(var, precision * 3 / 4)));
            }
            match self.top.solve(&Formula::and(parts), &block.vars, Mode::Thorough, effort)? {
                Outcome::Found(more) => values.extend(more),
                _ => return Ok(None),
            }
        }
        Ok(self.holds(&values, effort)?.then_some(values))
    }

    /// An open interval around the variable's proposed value.
    fn near(&self, var: Var, precision: i64) -> Formula {
        let place = self.vars.iter().position(|&other| other == var).unwrap_or(0);
        let reach = self.tolerance(place, precision);
        Formula::and([(-reach, Signs::GT), (reach, Signs::LT)].map(|(offset, signs)| {
            Formula::atom(Poly::minus(var, &on_grid(self.guess.x[place] + offset, reach / 2.0).1), signs)
        }))
    }
}

pub fn simplest_near(x: f64, tolerance: f64) -> (f64, Rat) {
    match simplest_between_floats(x - tolerance, x + tolerance) {
        Some((num, den)) => (num as f64 / den as f64, Rat { num: num.into(), den: den.into() }),
        None => on_grid(x, tolerance),
    }
}

/// The nearest multiple of a power of two that is at most `tolerance`, or as close to that as `x` allows.
pub fn on_grid(x: f64, tolerance: f64) -> (f64, Rat) {
    let exponent = (tolerance.max(x.abs() * f64::EPSILON).to_bits() >> 52) as i64 - 1023;
    let steps = (times_two_to(x, -exponent) + 0.5f64.copysign(x)) as i64;
    (times_two_to(steps as f64, exponent), Rat::dyadic(&Int::from(steps), exponent).reduced())
}
