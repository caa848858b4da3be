//! The best solution so far, and what is proved about the objective.

use super::gap::{Around, LAST_SINGLE_DIGIT, bits, relative_gap, unit};
use super::objective::{bounds, value};
use crate::algebra::solution::Solution;
use crate::methods::rounding::{self, Rounded, Standing};
use crate::methods::task::{Kind, Task};
use nqsynth_numeric::expression::{LAST_DIGIT, Scales, Tolerance};
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::roots::Root;
use nqsynth_runtime::{Optimum, Values};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Infeasible,
    Unbounded,
    /// The record has all that is known.
    Open,
}

pub struct Record<'a> {
    pub task: &'a Task,
    pub tolerance: &'a Tolerance,
    /// The outputs, and the value by which they are judged: their own, or where floats are too coarse, one that is
    /// at least that of the exact solution for which they stand.
    pub best: Option<(Values, Root)>,
    /// What a solution must be below to beat the best one by more than the tolerance. It only falls.
    pub cutoff: Option<Rat>,
    /// No solution has a value below this.
    pub lower_bound: Option<Rat>,
    /// Whether the best one is proved so in another way than by a lower bound.
    pub is_proved: bool,
    /// The least of the real solutions that have been offered, with its value, whether or not outputs are near it.
    pub offered: Option<(Rat, Solution)>,
    /// Whether solutions come as near to zero as one likes, and none is below.
    is_infimum_zero: bool,
}

impl<'a> Record<'a> {
    pub fn new(task: &'a Task, tolerance: &'a Tolerance, lower_bound: Option<Rat>) -> Self {
        Self {
            task,
            tolerance,
            best: None,
            cutoff: None,
            lower_bound,
            is_proved: false,
            offered: None,
            is_infimum_zero: false,
        }
    }

    /// The value of some outputs, or a little more if there is a tolerance.
    fn value(&self, values: &Values, budget: &Budget) -> Metered<Root> {
        if self.tolerance.ratio == 0.0 {
            return value(self.task, values, budget);
        }
        bounds(self.task, values, bits(self.tolerance), budget).map(|[_, most]| Root::exact(most))
    }

    /// Keeps the outputs if they are better than the best so far.
    pub fn offer(&mut self, values: Values, budget: &Budget) -> Metered<()> {
        let own = self.value(&values, budget)?;
        self.keep(values, own, budget)
    }

    /// The same for outputs that come from a solution whose value is at most `most`.
    pub fn offer_below(&mut self, rounded: Rounded, most: &Rat, budget: &Budget) -> Metered<()> {
        let own = self.value(&rounded.values, budget)?;
        let is_too_coarse = own.upper() > most && self.stands_for(&rounded, most, budget)?;
        self.keep(rounded.values, if is_too_coarse { Root::exact(most.clone()) } else { own }, budget)
    }

    /// Offers the outputs near a real solution, whose value is `exact` or very little less.
    pub fn offer_near(&mut self, solution: &mut Solution, exact: &Rat, budget: &Budget) -> Metered<()> {
        if self.offered.as_ref().is_none_or(|(least, _)| exact < least) {
            self.offered = Some((exact.clone(), solution.clone()));
        }
        let Some(rounded) = rounding::round(self.task, solution, budget)? else { return Ok(()) };
        let own = self.value(&rounded.values, budget)?;
        let loss = own.upper() - exact;
        let is_fine = !loss.num.is_negative() && &loss + &loss <= relative_gap(self.tolerance, exact);
        let is_too_coarse = !is_fine && self.stands_for(&rounded, exact, budget)?;
        self.keep(rounded.values, if is_too_coarse { Root::exact(exact.clone()) } else { own }, budget)
    }

    /// Whether outputs may be judged at the solution that they come from, whose value is `exact`. On another piece of
    /// the objective, they may lose no more than their last digits account for.
    pub fn stands_for(
        &self,
        Rounded { values, standing, .. }: &Rounded,
        exact: &Rat,
        budget: &Budget,
    ) -> Metered<bool> {
        if *standing != Standing::OnAnotherPiece {
            return Ok(*standing == Standing::Near);
        }
        let digit = if self.task.has(|kind| kind == Kind::Single) { LAST_SINGLE_DIGIT } else { LAST_DIGIT };
        let most =
            &self.around(values, exact, budget).sensitivity(digit) * &Int::from(values.len() as i64).into();
        Ok(self.value(values, budget)?.upper() - exact <= most)
    }

    /// Keeps outputs with the value by which they are judged, if that is the least so far.
    pub fn keep(&mut self, values: Values, mut judged: Root, budget: &Budget) -> Metered<()> {
        if let Some((_, best)) = &mut self.best
            && judged.compare(best, budget)?.is_ge()
        {
            return Ok(());
        }
        judged.narrow(bits(self.tolerance), budget)?;
        let value = judged.upper().clone();
        self.lower_cutoff(&value - &self.tolerance.gap(&self.around(&values, &value, budget)));
        self.best = Some((values, judged));
        self.accept_zero();
        Ok(())
    }

    fn around<'s>(&'s self, values: &'s Values, value: &'s Rat, budget: &'s Budget) -> Around<'s> {
        Around { task: self.task, tolerance: self.tolerance, values, value, budget }
    }

    /// The absolute term of the tolerance.
    pub fn absolute(&self) -> Rat {
        self.absolute_in(&unit(self.task))
    }

    fn absolute_in(&self, unit: &Rat) -> Rat {
        &Rat::from_f64(self.tolerance.promised(0.0)).unwrap_or(Rat::ZERO) * unit
    }

    pub fn lower_cutoff(&mut self, cutoff: Rat) {
        self.cutoff = self.cutoff.take().into_iter().chain([cutoff]).min();
    }

    pub fn raise_lower_bound(&mut self, lower_bound: Option<Rat>) {
        self.lower_bound = self.lower_bound.take().max(lower_bound);
    }

    /// Takes a lower bound that the values of real solutions come as near to as one likes.
    pub fn reach_infimum(&mut self, infimum: Rat) {
        self.is_infimum_zero = infimum.num.is_zero();
        self.raise_lower_bound(Some(infimum));
        self.accept_zero();
    }

    /// No gap is small relative to an infimum of zero, so there the absolute term serves.
    fn accept_zero(&mut self) {
        if self.is_infimum_zero
            && self.best.as_ref().is_some_and(|(_, value)| *value.upper() <= self.absolute())
        {
            self.lower_cutoff(Rat::ZERO);
        }
    }

    /// The gap that a solution may leave above the lower bound, if that is the infimum.
    pub fn allowance_at_lower_bound(&self) -> Option<Rat> {
        let lower_bound = self.lower_bound.as_ref()?;
        Some(if self.is_infimum_zero { self.absolute() } else { relative_gap(self.tolerance, lower_bound) })
    }

    /// Settles for the widest gap, after a search has failed to close the other.
    pub fn widen_gap(&mut self, budget: &Budget) {
        if let Some((values, value)) = &self.best {
            let gap = self.tolerance.widest_gap(&self.around(values, value.upper(), budget));
            self.lower_cutoff(value.upper() - &gap);
        }
    }

    /// Settles for the absolute term of the tolerance in the units of the spec, which is all that `Best` promises.
    fn accept_promised_gap(&mut self) {
        if let (Some((_, value)), Some((var, _))) = (&self.best, &self.task.objective) {
            let unit_of_the_spec = Rat::dyadic(&Int::ONE, -self.task.scale(*var));
            self.lower_cutoff(value.upper() - &self.absolute_in(&unit_of_the_spec));
        }
    }

    /// The answer, once methods that have run on `budget` have come to this.
    pub fn into_optimum(mut self, verdict: Metered<Verdict>, budget: &Budget) -> Optimum<Values> {
        // Exact methods without a limit fail only where floats cannot stand for the best solutions.
        let is_beyond_floats = self.task.thorough
            && !budget.is_limited()
            && self.task.has(Kind::is_float)
            && self.tolerance.ratio > 0.0;
        if is_beyond_floats {
            self.accept_promised_gap();
        }
        match (verdict, self.is_closed(), self.best) {
            (Ok(Verdict::Unbounded), ..) => Optimum::Unbounded,
            (_, true, Some((values, _))) => Optimum::Best(values),
            (_, false, Some((values, _))) if !is_beyond_floats => Optimum::Feasible(values),
            (Ok(Verdict::Infeasible), _, None) => Optimum::Infeasible,
            _ => Optimum::Unknown,
        }
    }

    pub fn is_closed(&self) -> bool {
        self.best.is_some() && (self.is_proved || self.lower_bound >= self.cutoff)
    }
}
