//! The best solution so far, and what is proved about the objective.

use super::objective::{bounds, value};
use super::tolerance::{LAST_DIGIT, LAST_SINGLE_DIGIT, Tolerance};
use crate::algebra::solution::Solution;
use crate::methods::rounding::{self, Rounded, Standing};
use crate::methods::task::{Kind, Task};
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::roots::Root;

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
    pub floor: Option<Rat>,
    /// Whether the best one is proved so in another way than by a floor.
    pub is_proved: bool,
    /// Whether solutions come as near to zero as one likes, and none is below.
    is_infimum_zero: bool,
}

impl<'a> Record<'a> {
    pub fn new(task: &'a Task, tolerance: &'a Tolerance, floor: Option<Rat>) -> Self {
        Self { task, tolerance, best: None, cutoff: None, floor, is_proved: false, is_infimum_zero: false }
    }

    /// The value of some outputs, or a little more if there is a tolerance.
    fn value(&self, values: &Values, budget: &Budget) -> Metered<Root> {
        if self.tolerance.ratio == 0.0 {
            return value(self.task, values, budget);
        }
        bounds(self.task, values, self.tolerance.bits(), budget).map(|[_, most]| Root::exact(most))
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
        let Some(rounded) = rounding::round(self.task, solution, budget)? else { return Ok(()) };
        let own = self.value(&rounded.values, budget)?;
        let loss = own.upper() - exact;
        let is_fine = !loss.num.is_negative() && &loss + &loss <= self.tolerance.relative_to(exact);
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
        let bits = if self.task.has(|kind| kind == Kind::Single) { LAST_SINGLE_DIGIT } else { LAST_DIGIT };
        let most = &self.sensitivity(values, bits, budget) * &Int::from(values.len() as i64).into();
        Ok(self.value(values, budget)?.upper() - exact <= most)
    }

    /// Keeps outputs with the value by which they are judged, if that is the least so far.
    pub fn keep(&mut self, values: Values, mut judged: Root, budget: &Budget) -> Metered<()> {
        if let Some((_, best)) = &mut self.best
            && judged.compare(best, budget)?.is_ge()
        {
            return Ok(());
        }
        judged.narrow(self.tolerance.bits(), budget)?;
        let value = judged.upper().clone();
        self.lower_cutoff(&value - &self.allowance(&values, &value, budget));
        self.best = Some((values, judged));
        self.accept_zero();
        Ok(())
    }

    /// The gap that outputs with this value may leave.
    fn allowance(&self, values: &Values, value: &Rat, budget: &Budget) -> Rat {
        let relative = self.tolerance.relative_to(value);
        if value.abs() > self.absolute() || value.abs() > self.sensitivity(values, LAST_DIGIT, budget) {
            return relative;
        }
        relative.max(self.gap_of_terms(values, budget))
    }

    /// The tolerance relative to the objective's terms at some outputs, but no more than its absolute term.
    fn gap_of_terms(&self, values: &Values, budget: &Budget) -> Rat {
        self.tolerance.relative_to(&self.sensitivity(values, 1, budget)).min(self.absolute())
    }

    /// The exponent of the objective's unit: that of the spec or of the task, whichever is less.
    fn unit(&self) -> i64 {
        self.task.objective.as_ref().map_or(0, |(var, _)| -self.task.scale(*var).max(0))
    }

    /// The absolute term of the tolerance, in that unit.
    pub fn absolute(&self) -> Rat {
        &Rat::from_f64(self.tolerance.promised(0.0)).unwrap_or(Rat::ZERO)
            * &Rat::dyadic(&Int::ONE, self.unit())
    }

    /// The most that the objective changes when one output that is not whole changes by `2^-bits` of itself. The
    /// lesser of the two directions counts, since the other may cross a jump.
    fn sensitivity(&self, values: &Values, bits: i64, budget: &Budget) -> Rat {
        let at = |values: &Values| {
            bounds(self.task, values, self.tolerance.bits(), budget).ok().map(|[_, most]| most)
        };
        let (Some(own), mut most) = (at(values), Rat::ZERO) else { return Rat::ZERO };
        for (place, (var, x)) in values.iter().enumerate() {
            if self.task.is(*var, Kind::Whole) || x.num.is_zero() {
                continue;
            }
            let change = |side: i64| {
                let mut moved = values.clone();
                moved[place].1 = x + &(x * &Rat::dyadic(&side.into(), -bits));
                Some((&at(&moved)? - &own).abs())
            };
            most = most.max([1, -1].into_iter().filter_map(change).min().unwrap_or(Rat::ZERO));
        }
        most
    }

    pub fn lower_cutoff(&mut self, cutoff: Rat) {
        self.cutoff = self.cutoff.take().into_iter().chain([cutoff]).min();
    }

    pub fn raise_floor(&mut self, floor: Option<Rat>) {
        self.floor = self.floor.take().max(floor);
    }

    /// Takes a floor that the values of real solutions come as near to as one likes.
    pub fn reach_floor(&mut self, infimum: Rat) {
        self.is_infimum_zero = infimum.num.is_zero();
        self.raise_floor(Some(infimum));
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

    /// The gap that a solution may leave above the floor, if that is the infimum.
    pub fn allowance_at_floor(&self) -> Option<Rat> {
        let floor = self.floor.as_ref()?;
        Some(if self.is_infimum_zero { self.absolute() } else { self.tolerance.relative_to(floor) })
    }

    /// Measures the gap against the objective's terms, after a search has failed to close it relative to the value.
    /// The absolute term serves for a value that is lost in the last digit of the objective's unit.
    pub fn widen_gap(&mut self, budget: &Budget) {
        if let Some((values, value)) = &self.best {
            let is_noise = value.upper().abs() <= Rat::dyadic(&Int::ONE, self.unit() - LAST_DIGIT);
            let gap = if is_noise { self.absolute() } else { self.gap_of_terms(values, budget) };
            self.lower_cutoff(value.upper() - &gap);
        }
    }

    pub fn is_closed(&self) -> bool {
        self.best.is_some() && (self.is_proved || self.floor >= self.cutoff)
    }
}
