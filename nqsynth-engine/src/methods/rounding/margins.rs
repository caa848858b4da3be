//! Where floats cannot stand for a solution, the spec is narrowed to solutions for which they can.
//!
//! Rounding changes each term of a polynomial by a small share of its magnitude. An inequality that has failed
//! must from then on hold by such a share of each term, taken with the sign that it has at that solution. That
//! is no more than the share of the magnitudes, so a solution with room for rounding is never lost.

use super::Rounding;
use super::float::Float;
use crate::algebra::algebraic::enclose;
use crate::algebra::solution::Solution;
use crate::limits::BOX_PRECISION;
use crate::methods::cases::equation;
use crate::methods::task::{Kind, Task};
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};

#[derive(Default)]
pub struct Margins {
    /// Atoms of the spec, each with a stronger one.
    inequalities: Vec<((Poly, Signs), Formula)>,
    /// Outputs that are kept to the range of their types.
    ranges: Vec<(Var, Formula)>,
}

impl Margins {
    /// The task with the margins.
    pub fn narrow(&self, task: &Task) -> Task {
        let formula = task.formula.map(|poly, signs| {
            let stronger = self.of(poly, signs).cloned();
            Formula::and(stronger.chain([Formula::atom(poly.clone(), signs)]))
        });
        let ranges = self.ranges.iter().map(|(_, range)| range.clone());
        Task { formula: Formula::and(ranges.chain([formula])), ..task.clone() }
    }

    fn of(&self, poly: &Poly, signs: Signs) -> impl Iterator<Item = &Formula> {
        let own = self.inequalities.iter().filter(move |(atom, _)| atom.0 == *poly && atom.1 == signs);
        own.map(|(_, stronger)| stronger)
    }

    /// Adds what rules out a solution that could not be rounded. False if the cause is not to be had.
    pub fn exclude(&mut self, task: &Task, solution: &mut Solution, budget: &Budget) -> Metered<bool> {
        let mut rounding = Rounding::new(task, solution, budget)?;
        let (ranges, inequalities) = (self.ranges.len(), self.inequalities.len());
        for float in rounding.floats.iter().filter(|float| float.is_out_of_range()) {
            if self.ranges.iter().all(|(var, _)| *var != float.var) {
                self.ranges.push((float.var, range(float)));
            }
        }
        if self.ranges.len() > ranges {
            return Ok(true);
        }
        let Some(mut candidate) = rounding.candidate(&rounding.nearest())? else { return Ok(false) };
        for (poly, signs) in rounding.outer.clone().atoms().filter(|(_, signs)| *signs != Signs::EQ) {
            let has_failed = !rounding.sign_at(&mut candidate, poly)?.meets(signs)
                && rounding.solution.signs(poly, budget)?.meets(signs);
            if has_failed {
                let failures = self.of(poly, signs).count() as i64;
                let stronger = rounding.with_margin(poly, signs, failures)?;
                self.inequalities.push(((poly.clone(), signs), stronger));
            }
        }
        Ok(self.inequalities.len() > inequalities)
    }
}

/// The output is zero or a normal number of its type.
fn range(float: &Float) -> Formula {
    let [least, most] = float.range();
    let is = |signs, end: f64| {
        Formula::atom(Poly::minus(float.var, &float.exactly(end).unwrap_or(Rat::ZERO)), signs)
    };
    let is_normal =
        Formula::or([is(Signs::GE, least), is(Signs::LE, -least), equation(Poly::var(float.var))]);
    Formula::and([is(Signs::LE, most), is(Signs::GE, -most), is_normal])
}

impl Rounding<'_> {
    /// The atom with a margin, which doubles with each earlier failure.
    fn with_margin(&mut self, poly: &Poly, signs: Signs, failures: i64) -> Metered<Formula> {
        let moving = self.task.vars(|kind| kind.is_float() || kind == Kind::Defined);
        let floats =
            self.floats.iter().filter(|float| poly.has(float.var) || !self.task.definitions.is_empty());
        let epsilon = floats.map(|float| float.kind.floats().epsilon()).fold(f64::EPSILON, f64::max);
        let share = &Rat::from_f64(epsilon).unwrap_or(Rat::ZERO) * &Rat::dyadic(&Int::ONE, failures);

        let mut margin = Poly::ZERO;
        for (powers, n) in poly.terms() {
            let (mut size, mut degree) = (n.abs(), 0);
            for &(var, exponent) in &powers {
                let is_negative = self.solution.bounds(var, self.budget)?[1].num.is_negative();
                size = if is_negative && exponent % 2 == 1 { -size } else { size };
                degree += if moving.contains(&var) { exponent } else { 0 };
            }
            margin.add_term(&powers, size * Int::from(i64::from(degree)) * &share.num);
        }
        margin = margin + &(&self.error_of_definitions(poly)? * &share.den.clone().into()).floor().into();
        let scaled = poly.scaled(&share.den);
        let above = Formula::atom(scaled.clone() - &margin, Signs::GT);
        let below = Formula::atom(scaled + &margin, Signs::LT);
        Ok(match signs {
            Signs::NE => Formula::or([above, below]),
            _ if signs.meets(Signs::GT) => above,
            _ => below,
        })
    }

    /// Twice the magnitude of a polynomial at the nearest floats, if it has a defined variable. Cancellation
    /// can change one of those by more than a share of itself.
    fn error_of_definitions(&self, poly: &Poly) -> Metered<Rat> {
        let own: Vec<Var> =
            self.task.vars(|kind| kind == Kind::Defined).into_iter().filter(|&var| poly.has(var)).collected();
        let Some((values, mut defined)) = self.values(&self.nearest())?.filter(|_| !own.is_empty()) else {
            return Ok(Rat::ZERO);
        };
        let point = self.enclosures(&values, &mut defined)?;
        let [lo, hi] = enclose(poly, &point, 2 * BOX_PRECISION, self.budget)?.ends();
        Ok(&lo.abs() + &hi.abs())
    }
}
