//! The best solution so far, and what is proved about the objective.

use crate::algebra::solution::Solution;
use crate::limits::BOX_PRECISION;
use alloc::vec::Vec;

use crate::methods::rounding;
use crate::methods::task::Task;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::roots::Root;

/// By how much a solution may be beaten and still count as best.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    /// Relative to the greater of one and the objective's magnitude.
    pub ratio: f64,
    /// Whether the user's objective is the square root of the magnitude of the one in hand.
    pub rooted: bool,
}

impl Tolerance {
    /// An amount by which a solution may be beaten, if its value is at least this large in magnitude.
    #[inline]
    pub fn at_least(&self, size: f64) -> f64 {
        let least =
            if self.rooted { nqsynth_runtime::number::sqrt(size).max(self.ratio).min(1.0) } else { 1.0 };
        0.99 * self.ratio * size.max(least)
    }

    /// The same as a power of two, or zero.
    pub fn allowance(&self, value: &Rat) -> Rat {
        let excess = (value.log2() - 900).max(0);
        let size = (value * &Rat::dyadic(&Int::ONE, -excess)).abs().to_f64();
        let power = f64::from_bits(self.at_least(size).min(f64::MAX).to_bits() >> 52 << 52);
        &Rat::from_f64(power).unwrap_or(Rat::ZERO) * &Rat::dyadic(&Int::ONE, excess)
    }
}

pub struct Record<'a> {
    pub task: &'a Task,
    pub tolerance: &'a Tolerance,
    pub best: Option<(Values, Root)>,
    /// No solution has a value below this.
    pub floor: Option<Rat>,
    /// Whether no solution beats the best one at all.
    pub is_exact: bool,
}

/// The objective as a polynomial over a positive integer, if it is one.
pub fn polynomial(task: &Task) -> Option<(Poly, Int)> {
    let (var, epigraph) = task.objective.as_ref()?;
    let [rest, Poly::Const(scale)] = &epigraph.as_atom()?.0.coefficients(*var)[..] else { return None };
    Some(if scale.is_negative() { (rest.clone(), -scale) } else { (-rest, scale.clone()) })
}

/// The objective at these outputs.
pub fn value(task: &Task, values: &Values, budget: &Budget) -> Metered<Root> {
    let (var, epigraph) = task.objective.as_ref().ok_or(Exhausted)?;
    let above = epigraph.at(values, budget)?;
    if let Some((poly, _)) = above.as_atom().filter(|(poly, _)| poly.vars().len() == 1)
        && let [b, a] = &poly.univariate()[..]
    {
        return Ok(Root::exact(Rat::new(-b, a.clone())));
    }
    let mut defined = task.define(values, budget)?.ok_or(Exhausted)?;
    let mut roots = Vec::new();
    for (poly, _) in above.atoms().filter(|(poly, _)| poly.has(*var)) {
        roots.extend(defined.roots(poly, *var, budget)?);
    }
    let mut least: Option<Root> = None;
    for number in roots {
        let mut root = number.root.clone();
        defined.push(*var, number, budget)?;
        let atom = |poly: &Poly, signs| Ok(Signs::of(defined.sign(poly, budget)?).meets(signs));
        let holds =
            nqsynth_runtime::formula::fold(above.nodes(), atom, |and, parts| parts.contains(&!and) != and)?;
        defined.pop();
        if holds
            && least
                .as_mut()
                .map(|least| root.compare(least, budget))
                .transpose()?
                .is_none_or(|order| order.is_lt())
        {
            least = Some(root);
        }
    }
    let mut least = least.ok_or(Exhausted)?;
    least.rational(budget)?;
    least.narrow(BOX_PRECISION, budget)?;
    Ok(least)
}

impl Record<'_> {
    /// Keeps the outputs if they are better than the best so far, and tells whether they were.
    pub fn offer(&mut self, values: Values, budget: &Budget) -> Metered<bool> {
        let mut value = value(self.task, &values, budget)?;
        let is_better = self
            .best
            .as_mut()
            .map(|(_, best)| value.compare(best, budget))
            .transpose()?
            .is_none_or(|order| order.is_lt());
        if is_better {
            self.best = Some((values, value));
        }
        Ok(is_better)
    }

    /// Offers the outputs near a real solution, and tells whether there are any.
    pub fn offer_near(&mut self, solution: &mut Solution, budget: &Budget) -> Metered<bool> {
        let Some(values) = rounding::round(self.task, solution, budget)? else { return Ok(false) };
        self.offer(values, budget).map(|_| true)
    }

    pub fn raise_floor(&mut self, floor: Option<Rat>) {
        self.floor = self.floor.take().max(floor);
    }

    /// What a solution must be below to beat the best one by more than the tolerance.
    pub fn cutoff(&self) -> Option<Rat> {
        self.best.as_ref().map(|(_, value)| value.upper() - &self.tolerance.allowance(value.upper()))
    }

    pub fn is_closed(&self) -> bool {
        self.best.is_some() && (self.is_exact || self.floor >= self.cutoff())
    }
}
