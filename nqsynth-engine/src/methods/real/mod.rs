//! Real solutions of a formula without parameters. `docs/real-solutions.md` has the argument.

mod decompose;
mod disjunctions;
mod monotone;

use super::cases::differences;
use super::covering::{self, Axis, ORDERS, Range, Role, axes};
use super::search::Proposal;
use super::search::Search;
use super::{Top, numeric};
use crate::algebra::solution::Solution;
use crate::limits::{BRIEF_WORK, EARLY_STARTS, LATE_STARTS, MOST_COVERED_FIRST, SHORT_WORK};
use alloc::vec;
use alloc::vec::Vec;
use decompose::{Depth, decompose};
use nqsynth_numeric::propose::settle;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Node};
use nqsynth_runtime::poly::Var;

pub use decompose::generic_parts;

/// A formula to solve for `vars`, with quantified variables inside them.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub formula: &'a Formula,
    pub vars: &'a [Var],
    pub inner: &'a [Axis],
}

type Answer = Metered<Outcome<Solution>>;

/// Never `Unknown` if the main budget lasts.
pub fn solve(problem: Problem, top: &dyn Top, effort: Effort) -> Answer {
    let formula = &differences(problem.formula, effort.main)?;
    decompose(Problem { formula, ..problem }, Depth::Linear, effort, &|part, effort| {
        take_turns(part, top, effort)
    })
}

/// Visits the solutions that descents from many starts lead to. One may come several times.
pub fn sample(
    formula: &Formula,
    vars: &[Var],
    top: &dyn Top,
    effort: Effort,
    visit: &mut dyn FnMut(Solution) -> Metered<()>,
) -> Metered<()> {
    let Some(mut search) = Search::new(formula, vars, effort)? else { return Ok(()) };
    search.first(LATE_STARTS, top, effort, |proposal| {
        solution_near(proposal, effort)?.map(&mut *visit).transpose()?;
        Ok(None)
    })
}

/// A solution next to the end of a descent: one that the numeric solver proves, or else a rational one, which needs
/// no equation to be regular.
fn solution_near(proposal: &Proposal, effort: Effort) -> Metered<Option<Solution>> {
    effort.main.spend(300 * proposal.problem.size() + 30 * (proposal.vars.len() as u64).pow(3))?;
    if let Some(solution) = settle(proposal.problem, proposal.guess) {
        return Ok(numeric::exact_solution(&solution, proposal.vars));
    }
    let values = effort.briefly(SHORT_WORK, 4, |effort| proposal.make_exact(effort));
    Ok(values.ok().flatten().map(|values| Solution::from(&values[..])))
}

fn is_decided(answer: &Answer) -> bool {
    matches!(answer, Ok(Outcome::Found(_) | Outcome::Infeasible))
}

#[derive(Clone, Copy)]
enum Method {
    /// Descents from so many more starts.
    Descend(usize),
    /// Branch and prune in floats.
    Prune,
    /// A covering of what is left once equations are substituted.
    Eliminate,
    /// The simplex method on the monomials. For a conjunction, it can only refute.
    Linearise,
    /// A covering, with the variables in the order of this rule.
    Cover(usize),
}

/// Each method in turn, with the most work that it gets, and the parts of the extra work left of which it gets one.
fn turns(is_conjunction: bool) -> Vec<(Method, u64, u64)> {
    let mut turns = vec![(Method::Descend(EARLY_STARTS), 4 * BRIEF_WORK, 12), (Method::Prune, SHORT_WORK, 6)];
    for (most, starts) in [(BRIEF_WORK, LATE_STARTS / 4), (u64::MAX, LATE_STARTS)] {
        turns.push((Method::Eliminate, most, 8));
        if !is_conjunction || most == BRIEF_WORK {
            turns.push((Method::Linearise, most.saturating_mul(4), 3));
        }
        turns.extend((0..ORDERS).map(|rule| (Method::Cover(rule), most, 8)));
        turns.extend([(Method::Descend(starts), most, 6), (Method::Prune, most, 6)]);
    }
    turns
}

/// Gives each method a share of the extra work, the cheap ones first, until one decides.
fn take_turns(problem: Problem, top: &dyn Top, effort: Effort) -> Answer {
    let Problem { formula, vars, inner } = problem;
    if vars.len() + inner.len() == 1 || !inner.is_empty() {
        return cover(problem, 0, effort);
    }
    if vars.len() <= MOST_COVERED_FIRST {
        let answer = effort.briefly(SHORT_WORK, 16, |effort| cover(problem, 0, effort));
        if is_decided(&answer) {
            return answer;
        }
    }
    let mut search = match Search::new(formula, vars, effort) {
        Ok(None) => return Ok(Outcome::Infeasible),
        search => search.ok().flatten(),
    };
    let is_conjunction = !formula.nodes().iter().any(|node| matches!(node, Node::Or(_)));
    for (method, most, parts) in turns(is_conjunction) {
        let answer = effort.briefly(most, parts, |effort| match (method, &mut search) {
            (Method::Descend(count), Some(search)) => descend(search, count, top, effort),
            (Method::Prune, Some(search)) => Ok(numeric::real_solution(&search.problem(), vars, effort.main)),
            (Method::Descend(_) | Method::Prune, None) => Ok(Outcome::Unknown),
            (Method::Eliminate, _) => eliminate_and_cover(problem, 0, top, effort),
            (Method::Linearise, _) => disjunctions::solve(problem, is_conjunction, top, effort),
            (Method::Cover(rule), _) => cover(problem, rule, effort),
        });
        if is_decided(&answer) {
            return answer;
        }
    }
    eliminate_and_cover(problem, 1, top, effort)
}

fn descend(search: &mut Search, count: usize, top: &dyn Top, effort: Effort) -> Answer {
    search.first(count, top, effort, |proposal| solution_near(proposal, effort)).map(Outcome::Found)
}

/// A covering whose variables are in the order that `rule` gives.
fn cover(Problem { formula, vars, inner }: Problem, rule: usize, effort: Effort) -> Answer {
    let order = covering::order(formula, vars, rule);
    let axes: Vec<Axis> = axes(&order, Range::Real, Role::Witness).chain(inner.iter().copied()).collected();
    Ok(covering::find(formula, &axes, effort.main)?
        .map_or(Outcome::Infeasible, |point| Outcome::Found(Solution::from(point))))
}

/// Eliminates every variable that an equation defines. Equations that depended on others are gone then,
/// so a descent gets another chance.
fn eliminate_and_cover(problem: Problem, rule: usize, top: &dyn Top, effort: Effort) -> Answer {
    decompose(problem, Depth::Curved, effort, &|part, effort| {
        if part.vars.len() > 2
            && part.inner.is_empty()
            && let Some(formula) = monotone::relaxed(part.formula, part.vars, effort.main)?
        {
            let relaxed = Problem { formula: &formula, ..part };
            if let Ok(Outcome::Infeasible) =
                effort.attempt(2, |effort| eliminate_and_cover(relaxed, rule, top, effort))
            {
                return Ok(Outcome::Infeasible);
            }
        }
        if part.vars.len() > 2 && part.vars.len() < problem.vars.len() {
            match Search::new(part.formula, part.vars, effort) {
                Ok(None) => return Ok(Outcome::Infeasible),
                Ok(Some(mut search)) => {
                    let answer = effort
                        .briefly(SHORT_WORK, 8, |effort| descend(&mut search, EARLY_STARTS, top, effort));
                    if is_decided(&answer) {
                        return answer;
                    }
                }
                Err(_) => {}
            }
        }
        cover(part, rule, effort)
    })
}
