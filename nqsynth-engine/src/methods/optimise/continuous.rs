//! Objectives over rational or real outputs. Disjunctions are split, each branch is bounded by the
//! cheapest method that fits it, and a covering decides what is left.

use super::asking::middle;
use super::infimum;
use super::objective::{polynomial, under};
use super::record::{Record, Verdict};

use crate::limits::{BRIEF_WORK, MAX_LEVELS, SHORT_WORK};
use crate::methods::real::{self, Problem};
use crate::methods::rounding::round;
use crate::methods::task::Kind;
use crate::methods::{TypedTop, convex, numeric};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_numeric::expression::Tolerance;
use nqsynth_numeric::search::{self, Goal, Patience};
use nqsynth_runtime::budget::{Budget, Effort, Exhausted, Metered};
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};

use nqsynth_runtime::collect::Collect;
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
    AtLeast(Option<Rat>),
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
        Some(objective) => (above.split_by(&[*z]).1, objective, unknowns.clone()),
        None => (above.clone(), (Poly::var(*z), Int::ONE), [&unknowns[..], &[*z]].concat()),
    };
    let root = Branch { formula, objective: &objective, scale: &scale, vars: &vars };
    let is_linear = root.formula.atoms().all(|(poly, _)| poly.degree_in(&vars) <= 1);
    if inner.is_empty() && is_linear && convex::is_convex_function(&objective, &vars, effort.main)? {
        let verdict = branch(&root, record, effort.main)?;
        if let Some(infimum) = record.lower_bound.clone() {
            record.reach_infimum(infimum);
        }
        return Ok(verdict);
    }
    // One rational output gets its exact optimum, where that is rational.
    if !inner.is_empty() || unknowns.len() == 1 && task.has(|kind| kind == Kind::Rational) {
        return infimum::solve(record, &above, 0, top, effort);
    }
    take_turns(&root, &above, record, top, effort)
}

/// A way to find solutions or a lower bound.
#[derive(Clone, Copy)]
enum Method {
    /// Exact pivoting on the linear conjuncts.
    Relax,
    /// The numeric search.
    Search(Patience),
    /// The same with the work that is left.
    LastSearch,
    /// A covering, with the variables in the order of this rule.
    Cover(usize),
    /// Asking whether anything beats the best solution, or for any solution if there is none yet.
    Confirm,
}

/// Each method in turn, with the most work that it gets, and the parts of the extra work left of which it gets one.
const TURNS: [(Method, u64, u64); 8] = [
    (Method::Relax, u64::MAX, 6),
    (Method::Search(Patience::Brief), SHORT_WORK, 8),
    (Method::Cover(0), SHORT_WORK, 8),
    (Method::Confirm, BRIEF_WORK, 8),
    (Method::Search(Patience::Final), 8 * BRIEF_WORK, 4),
    (Method::Confirm, u64::MAX, 4),
    (Method::Cover(1), u64::MAX, 6),
    (Method::LastSearch, u64::MAX, 2),
];

/// Gives each method a share of the extra work, the cheap ones first, until one decides.
fn take_turns(
    root: &Branch,
    above: &Formula,
    record: &mut Record,
    top: &dyn TypedTop,
    effort: Effort,
) -> Metered<Verdict> {
    let (task, is_small) = (record.task, record.task.unknowns().len() < MAX_LEVELS);
    // The stages search float outputs on the spec as it is written. Only new units for the variables would differ.
    let repeats_a_stage =
        task.has(Kind::is_float) && task.scales.iter().all(|&(var, _)| task.is(var, Kind::Value));
    for (method, most, parts) in TURNS {
        let verdict = effort.briefly(most, parts, |effort| match method {
            Method::Relax => branch(root, record, effort.main),
            Method::Search(Patience::Brief) | Method::LastSearch if repeats_a_stage => Err(Exhausted),
            Method::Search(Patience::Final) | Method::LastSearch if task.thorough => {
                root.search(record, Patience::Full, effort.main)
            }
            Method::Search(patience) => root.search(record, patience, effort.main),
            Method::LastSearch => root.search(record, Patience::Final, effort.main),
            Method::Cover(_) if !is_small => Err(Exhausted),
            Method::Cover(rule) => infimum::solve(record, above, rule, top, effort),
            Method::Confirm => confirm(record, top, effort),
        });
        match (method, verdict) {
            // A covering that ends leaves nothing for a later method to find.
            (Method::Cover(_), Ok(verdict)) => return Ok(verdict),
            (_, Ok(verdict @ (Verdict::Infeasible | Verdict::Unbounded))) => return Ok(verdict),
            _ if record.is_closed() => return Ok(Verdict::Open),
            _ => {}
        }
    }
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
        Outcome::Infeasible => record.raise_lower_bound(bound),
        Outcome::Found(mut solution) => match (round(task, &mut solution, effort.main)?, bound) {
            (Some(rounded), Some(bound)) => record.offer_below(rounded, &bound, effort.main)?,
            (Some(rounded), None) => record.offer(rounded.values, effort.main)?,
            (None, _) => {}
        },
        Outcome::Unknown => {}
    }
    Ok(Verdict::Open)
}

/// Takes the bound that the linear conjuncts give.
fn branch(root: &Branch, record: &mut Record, budget: &Budget) -> Metered<Verdict> {
    match root.least(record, budget)? {
        Bound::Empty if record.best.is_none() => return Ok(Verdict::Infeasible),
        Bound::Unbounded => return Ok(Verdict::Unbounded),
        Bound::AtLeast(lower_bound) => record.raise_lower_bound(lower_bound),
        Bound::Empty | Bound::Split(_) => {}
    }
    Ok(Verdict::Open)
}

impl Branch<'_> {
    /// Bounds the objective over the linear conjuncts, and splits the disjunctions that their optimum violates. The
    /// record is offered each solution on the way.
    pub(super) fn least(&self, record: &mut Record, budget: &Budget) -> Metered<Bound> {
        if !convex::is_convex_function(self.objective, self.vars, budget)? {
            return Ok(Bound::AtLeast(None));
        }
        // The least of the lower bounds so far; there is none while every branch was empty.
        let (mut pending, mut lower_bound) = (vec![self.formula.clone()], None::<Option<Rat>>);
        while let Some(formula) = pending.pop() {
            budget.spend(40 * formula.weight())?;
            match (Branch { formula: formula.simplified(), ..*self }).bound(record, budget)? {
                Bound::Empty => {}
                Bound::Unbounded => return Ok(Bound::Unbounded),
                Bound::AtLeast(own) => lower_bound = lower_bound.into_iter().chain([own]).min(),
                Bound::Split(parts) => pending.extend(parts.into_iter().rev()),
            }
        }
        Ok(lower_bound.map_or(Bound::Empty, Bound::AtLeast))
    }

    /// The cases of the first disjunction or `!=` that `is_violated`.
    fn split(&self, mut is_violated: impl FnMut(&Formula) -> bool) -> Option<Bound> {
        let mut conjuncts = self.formula.conjuncts();
        let place = conjuncts.iter().position(|part| part.options().is_some() && is_violated(part))?;
        let options = conjuncts.remove(place).options()?;
        Some(Bound::Split(
            options
                .into_iter()
                .map(|option| Formula::and(conjuncts.iter().cloned().chain([option])))
                .collected(),
        ))
    }

    fn bound(&self, record: &mut Record, budget: &Budget) -> Metered<Bound> {
        if self.formula.value() == Some(false) {
            return Ok(Bound::Empty);
        }
        let is_linear = self.formula.facts().iter().all(|(poly, _)| poly.degree_in(self.vars) <= 1);
        Ok(match self.relax_to_linear(record, budget)? {
            Relaxed::Empty => Bound::Empty,
            Relaxed::Unbounded if is_linear => self.split(|_| true).unwrap_or(Bound::Unbounded),
            Relaxed::Unbounded => Bound::AtLeast(None),
            // Only a tie is cut off, so that the optimum of a linear spec is exact.
            Relaxed::Bounded { least, is_solution, .. }
                if is_solution || record.best.as_ref().is_some_and(|(_, best)| least >= *best.upper()) =>
            {
                Bound::AtLeast(Some(least))
            }
            Relaxed::Bounded { least, point, .. } => {
                let is_violated =
                    |part: &Formula| part.at(&point, budget).is_ok_and(|part| part.value() == Some(false));
                self.split(is_violated).unwrap_or(Bound::AtLeast(Some(least)))
            }
        })
    }

    /// Offers the outputs near the best real solution that the numeric search finds, and takes its lower bound.
    fn search(&self, record: &mut Record, patience: Patience, budget: &Budget) -> Metered<Verdict> {
        /// The search's share of the tolerance. The rest is for rounding its solution.
        const SHARE: f64 = 0.1;
        /// Floats can close no finer gap.
        const FINEST: f64 = 1e-14;
        let mut graph = numeric::of_reals(&self.formula, self.vars, budget)?;
        let objective = numeric::add_objective(&mut graph, self.objective, self.scale, self.vars, budget)?;
        let goal = Goal::Best(Tolerance {
            ratio: (SHARE * record.tolerance.ratio).max(FINEST),
            ..*record.tolerance
        });
        let (best, lower_bound) = budget.share(budget.left() / 8 * 7, |budget| {
            search::run(&graph.problem(Some(objective)), goal, patience, budget, |report| {
                (
                    report.solutions.first().and_then(|best| numeric::exact_solution(best, self.vars)),
                    report.lower_bound,
                )
            })
        });
        if lower_bound == f64::INFINITY {
            return Ok(Verdict::Infeasible);
        }
        record.raise_lower_bound(Rat::from_f64(lower_bound));
        if let Some(mut solution) = best {
            let [_, most] = solution.range(self.objective, budget)?;
            record.offer_near(&mut solution, &Rat { num: most.num, den: most.den * self.scale }, budget)?;
        }
        if patience == Patience::Final && !record.is_closed() {
            record.widen_gap(budget);
        }
        Ok(Verdict::Open)
    }
}
