//! Objectives over rational or real outputs. Disjunctions are split, each branch is bounded by the
//! cheapest method that fits it, and a covering decides what is left.

use super::asking::middle;
use super::infimum;
use super::objective::{polynomial, under};
use super::record::{Record, Verdict};

use crate::algebra::dense::filled;
use crate::algebra::smooth::{Ending, Settled, exactly};
use crate::algebra::solution::Solution;
use crate::limits::{BRIEF_WORK, EARLY_STARTS, MAX_LEVELS, QUICK_WORK};
use crate::methods::TypedTop;
use crate::methods::convex::{self, Smooth};

use crate::methods::real::{self, Problem};
use crate::methods::rounding::round;
use crate::methods::search::Search;
use crate::methods::task::Kind;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Effort, Exhausted, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;

use nqsynth_runtime::{Outcome, Values};

/// Minimise `objective / scale` where the formula holds.
#[derive(Clone)]
pub struct Branch<'a> {
    pub formula: Formula,
    pub objective: &'a Poly,
    pub scale: &'a Int,
    pub vars: &'a [Var],
}

/// What the linear conjuncts of a branch allow.
pub enum Relaxed {
    Empty,
    Unbounded,
    Bounded { least: Rat, point: Values, is_solution: bool },
}

/// What is proved of a branch.
pub enum Bound {
    Empty,
    Unbounded,
    /// No value is below this; `None` if nothing is proved.
    Floor(Option<Rat>),
    /// It is the union of these.
    Split(Vec<Formula>),
}

pub fn solve(record: &mut Record, top: &dyn TypedTop, effort: Effort) -> Metered<Verdict> {
    let task = record.task;
    let (z, epigraph) = task.objective.as_ref().ok_or(Exhausted)?;
    let (unknowns, inner) = (task.unknowns(), task.axes(Kind::is_inner));
    let above = task.working(epigraph);
    let (formula, (objective, scale), vars) = match polynomial(task) {
        // The objective takes part in relaxing the definitions, and then its atom goes.
        Some(objective) => (
            Formula::and(above.conjuncts().into_iter().filter(|part| !part.has(*z))),
            objective,
            unknowns.clone(),
        ),
        None => (above.clone(), (Poly::var(*z), Int::ONE), [&unknowns[..], &[*z]].concat()),
    };
    let root = Branch { formula, objective: &objective, scale: &scale, vars: &vars };
    let is_linear = root.formula.atoms().all(|(poly, _)| poly.degree_in(&vars) <= 1);
    if inner.is_empty() && is_linear && convex::is_convex_function(&objective, &vars, effort.main)? {
        let verdict = branch(&root, record, Patience::Local, top, effort)?;
        if let Some(infimum) = record.floor.clone() {
            record.reach_floor(infimum);
        }
        return Ok(verdict);
    }
    // One rational output gets its exact optimum, where that is rational.
    if !inner.is_empty() || unknowns.len() == 1 && task.has(|kind| kind == Kind::Rational) {
        return infimum::solve(record, &above, 0, top, effort);
    }
    take_turns(&root, &above, record, top, effort)
}

/// Gives each method a share of the extra work, the cheap ones first, until one decides.
fn take_turns(
    root: &Branch,
    above: &Formula,
    record: &mut Record,
    top: &dyn TypedTop,
    effort: Effort,
) -> Metered<Verdict> {
    let (task, is_small) = (record.task, record.task.unknowns().len() < MAX_LEVELS);
    // Returns from the function if a search has a verdict, or has closed the gap.
    macro_rules! search {
        ($attempt:expr) => {
            let verdict = $attempt.unwrap_or(Verdict::Open);
            if verdict != Verdict::Open || record.is_closed() {
                return Ok(verdict);
            }
        };
    }
    // A covering that ends leaves nothing for a later method to find.
    macro_rules! cover {
        ($attempt:expr) => {
            if is_small && let Ok(verdict) = $attempt {
                return Ok(verdict);
            }
        };
    }
    search!(effort.attempt(6, |effort| branch(root, record, Patience::Local, top, effort)));
    cover!(effort.briefly(QUICK_WORK, 8, |effort| infimum::solve(record, above, 0, top, effort)));
    search!(effort.briefly(8 * BRIEF_WORK, 4, |effort| branch(root, record, Patience::Global, top, effort)));
    if !task.thorough {
        record.widen_gap(effort.main);
    }
    search!(effort.attempt(4, |effort| confirm(record, top, effort)));
    cover!(effort.attempt(6, |effort| infimum::solve(record, above, 1, top, effort)));
    search!(effort.attempt(1 + u64::from(is_small), |effort| branch(
        root,
        record,
        Patience::Global,
        top,
        effort
    )));
    if is_small || task.thorough { infimum::solve(record, above, 0, top, effort) } else { Ok(Verdict::Open) }
}

/// Asks whether any real solution beats the best one by the tolerance. That needs one level fewer.
fn confirm(record: &mut Record, top: &dyn TypedTop, effort: Effort) -> Metered<Verdict> {
    let task = record.task;
    // A short bound keeps the numbers small.
    let bound = record.cutoff.clone().zip(record.best.as_ref()).map(|(cutoff, (_, best))| {
        if cutoff < *best.lower() { middle(&cutoff, best.lower()) } else { cutoff }
    });
    let better = bound
        .as_ref()
        .map(|bound| under(task, bound, effort.main))
        .transpose()?
        .unwrap_or(Formula::constant(true));
    match real::solve(
        Problem { formula: &task.working(&better), vars: &task.unknowns(), inner: &[] },
        top,
        effort,
    )? {
        Outcome::Infeasible if bound.is_none() => return Ok(Verdict::Infeasible),
        Outcome::Infeasible => record.raise_floor(bound),
        Outcome::Found(mut solution) => match (round(task, &mut solution, effort.main)?, bound) {
            (Some(rounded), Some(bound)) => record.offer_below(rounded, &bound, effort.main)?,
            (Some(rounded), None) => record.offer(rounded.values, effort.main)?,
            (None, _) => {}
        },
        Outcome::Unknown => {}
    }
    Ok(Verdict::Open)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Patience {
    /// Descents, and the bounds that they give.
    Local,
    /// Also branch and bound over boxes.
    Global,
}

fn branch(
    root: &Branch,
    record: &mut Record,
    patience: Patience,
    top: &dyn TypedTop,
    effort: Effort,
) -> Metered<Verdict> {
    // The least of the floors so far; there is none while every branch was empty.
    let (mut pending, mut floor) = (vec![root.formula.clone()], None::<Option<Rat>>);
    while let Some(formula) = pending.pop() {
        effort.main.spend(40 * formula.weight())?;
        match (Branch { formula: formula.simplified(), ..*root }).bound(record, patience, top, effort)? {
            Bound::Empty => {}
            Bound::Unbounded => return Ok(Verdict::Unbounded),
            Bound::Floor(own) => floor = floor.into_iter().chain([own]).min(),
            Bound::Split(parts) => pending.extend(parts.into_iter().rev()),
        }
    }
    let Some(floor) = floor else {
        return Ok(if record.best.is_some() { Verdict::Open } else { Verdict::Infeasible });
    };
    record.raise_floor(floor);
    Ok(Verdict::Open)
}

impl Branch<'_> {
    /// The cases of the first disjunction or `!=` that `is_violated`.
    fn split(&self, mut is_violated: impl FnMut(&Formula) -> bool) -> Option<Bound> {
        let mut conjuncts = self.formula.conjuncts();
        let place = conjuncts.iter().position(|part| part.options().is_some() && is_violated(part))?;
        let options = conjuncts.remove(place).options()?;
        Some(Bound::Split(
            options
                .into_iter()
                .map(|option| Formula::and(conjuncts.iter().cloned().chain([option])))
                .collect(),
        ))
    }

    fn bound(
        &self,
        record: &mut Record,
        patience: Patience,
        top: &dyn TypedTop,
        effort: Effort,
    ) -> Metered<Bound> {
        let (budget, mut floor) = (effort.main, None);
        if self.formula.value() == Some(false) {
            return Ok(Bound::Empty);
        }
        let is_linear = self.formula.facts().iter().all(|(poly, _)| poly.degree_in(self.vars) <= 1);
        if convex::is_convex_function(self.objective, self.vars, budget)? {
            let split = match self.relax_to_linear(record, budget)? {
                Relaxed::Empty => return Ok(Bound::Empty),
                Relaxed::Unbounded if is_linear => Some(self.split(|_| true).unwrap_or(Bound::Unbounded)),
                Relaxed::Unbounded => None,
                // Only a tie is cut off, so that the optimum of a linear spec is exact.
                Relaxed::Bounded { least, is_solution, .. }
                    if is_solution
                        || record.best.as_ref().is_some_and(|(_, best)| least >= *best.upper()) =>
                {
                    Some(Bound::Floor(Some(least)))
                }
                Relaxed::Bounded { least, point, .. } => {
                    floor = Some(least);
                    self.split(|part| part.at(&point, budget).is_ok_and(|part| part.value() == Some(false)))
                }
            };
            if let Some(bound) = split {
                return Ok(bound);
            }
        }
        let system = System::new(&self.formula, self.vars);
        let Some(mut search) = Search::new(&self.formula, &system, effort)? else { return Ok(Bound::Empty) };
        let smooth = Smooth::new(self.formula.facts(), self.objective, self.scale, self.vars);
        let mut optima = Vec::new();
        for attempt in 0..EARLY_STARTS {
            let start = if attempt == 0 {
                Some(filled(0.0, self.vars.len()).to_vec())
            } else {
                search.propose(budget)?.map(|[point, _]| point)
            };
            let Some(start) = start else { continue };
            if let Some(stationary) = self.descend(&smooth, &start, &mut optima, record, budget)? {
                floor = floor.max(smooth.lower_bound(&stationary, budget)?.and_then(Rat::from_f64));
            }
            if attempt == 0 && (record.best.is_none() || floor < record.cutoff) {
                floor = floor
                    .max(budget.share(BRIEF_WORK, |budget| self.around_tips(record, budget)).ok().flatten());
            }
            if record.best.is_some() && floor.clone().max(record.floor.clone()) >= record.cutoff {
                return Ok(Bound::Floor(floor));
            }
        }
        if optima.is_empty() && convex::refutes(&self.formula, self.vars, budget)? {
            return Ok(Bound::Empty);
        }
        if let Some(split) = self.split(|part| part.as_atom().is_none()) {
            return Ok(split);
        }
        if record.best.is_none()
            && let Ok(Outcome::Found(mut solution)) = effort.briefly(BRIEF_WORK, 4, |effort| {
                real::solve(Problem { formula: &self.formula, vars: self.vars, inner: &[] }, top, effort)
            })
        {
            self.offer(&mut solution, record, budget)?;
        }
        match patience {
            Patience::Local => Ok(Bound::Floor(floor)),
            Patience::Global => self.bisect(&smooth, optima, record, budget),
        }
    }

    /// Offers the outputs near one of its real solutions.
    fn offer(&self, solution: &mut Solution, record: &mut Record, budget: &Budget) -> Metered<()> {
        let [_, most] = solution.range(self.objective, budget)?;
        record.offer_near(solution, &Rat { num: most.num, den: most.den * self.scale }, budget)
    }

    /// Descends from `start` and offers where that ends. Returns a stationary point if it is new.
    pub(super) fn descend(
        &self,
        smooth: &Smooth,
        start: &[f64],
        optima: &mut Vec<super::taylor::Dual>,
        record: &mut Record,
        budget: &Budget,
    ) -> Metered<Option<crate::algebra::smooth::Stationary>> {
        let Ending::Stationary(stationary) = smooth.descend(start, budget)? else { return Ok(None) };
        let program = smooth.program();
        let dual = super::taylor::Dual::new(smooth, &stationary);
        if optima.iter().any(|known| known.is_near(&dual)) {
            return Ok(None);
        }
        let is_promising = record.best.as_ref().is_none_or(|(_, best)| dual.value < best.enclosure().1);
        optima.push(dual);
        if is_promising
            && let Some(Settled { exact, .. }) =
                program.settle(self.vars.len(), &stationary, f64::EPSILON, &|x| Some(exactly(x)))
            && let Some(mut solution) = Solution::boxed(self.vars, &exact)
        {
            let is_fact = |poly: &Poly, signs| smooth.facts.contains(&(poly, signs)) && signs != Signs::NE;
            let atom =
                |poly: &Poly, signs| Ok(is_fact(poly, signs) || solution.signs(poly, budget)?.within(signs));
            if nqsynth_runtime::formula::fold(self.formula.nodes(), atom, |and, parts| {
                parts.contains(&!and) != and
            })? {
                self.offer(&mut solution, record, budget)?;
            }
        }
        Ok(Some(stationary))
    }
}
