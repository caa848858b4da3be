//! For systems too large for lifting. Floating point proposes and an exact check decides; interval
//! bounds, or lifting under a limit, may prove that there is no solution.

mod blocks;
mod round;

use super::{Top, numeric};
use crate::limits::{BRIEF_WORK, EARLY_STARTS, LATE_STARTS, MAX_LEVELS};
use crate::methods::lifting::{Cells, project_and_solve};
use alloc::boxed::Box;
use nqsynth_numeric::arithmetic::Interval;
use nqsynth_numeric::arithmetic::dense::Vector;
use nqsynth_numeric::expression::{Polynomials, Problem};
use nqsynth_numeric::propose::{Descent, Ending, Starts};
use nqsynth_runtime::budget::{Effort, Exhausted, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::{Outcome, Values};
pub use round::{Proposal, on_grid, simplest_near};

/// Descents from a fixed sequence of starts, for one formula.
pub struct Search<'a> {
    formula: &'a Formula,
    vars: &'a [Var],
    graph: Box<Polynomials>,
    /// A box around all solutions.
    limits: Vector<Interval>,
    starts: Starts,
}

impl<'a> Search<'a> {
    /// `None` if bounds show that there is no real solution.
    pub fn new(formula: &'a Formula, vars: &'a [Var], effort: Effort) -> Metered<Option<Self>> {
        let graph = Box::new(effort.attempt(4, |effort| numeric::of_reals(formula, vars, effort.main))?);
        let limits = nqsynth_numeric::search::enclosure(&graph.problem(None));
        Ok(limits.map(|limits| Self { formula, vars, graph, limits, starts: Starts::default() }))
    }

    pub fn problem(&self) -> Problem<'_> {
        self.graph.problem(None)
    }

    /// The first that `finish` makes of the ends of up to `count` descents.
    pub fn first<T>(
        &mut self,
        count: usize,
        top: &dyn Top,
        effort: Effort,
        mut finish: impl FnMut(&Proposal) -> Metered<Option<T>>,
    ) -> Metered<T> {
        let Self { formula, vars, graph, limits, starts } = self;
        let problem = &graph.problem(None);
        let choices = problem.formula.choices();
        for _ in 0..count {
            let mut descent = Descent::new(problem, limits, &choices, &starts.next_in(limits));
            let ending = descent.run(effort.main.left());
            effort.main.pay_for(descent.work)?;
            if ending == Ending::Converged
                && let Some(result) =
                    finish(&Proposal { formula, vars, problem, guess: &descent.guess, limits, top })?
            {
                return Ok(result);
            }
        }
        Err(Exhausted)
    }

    /// Whether branch and prune shows that there is no real solution.
    fn refutes(&self, effort: Effort) -> bool {
        matches!(numeric::real_solution(&self.problem(), self.vars, effort.main), Outcome::Infeasible)
    }

    fn rational(&mut self, count: usize, top: &dyn Top, effort: Effort) -> Metered<Values> {
        self.first(count, top, effort, |proposal| proposal.make_exact(effort))
    }
}

/// A short search, to come before a projection that may take long.
pub fn briefly(formula: &Formula, vars: &[Var], top: &dyn Top, effort: Effort) -> Outcome<Values> {
    let mut search = match Search::new(formula, vars, effort) {
        Ok(Some(search)) => search,
        Ok(None) => return Outcome::Infeasible,
        Err(Exhausted) => return Outcome::Unknown,
    };
    match effort.briefly(BRIEF_WORK, 8, |effort| search.rational(EARLY_STARTS, top, effort)) {
        Ok(values) => Outcome::Found(values),
        _ if effort.briefly(BRIEF_WORK, 8, |effort| search.refutes(effort)) => Outcome::Infeasible,
        _ => Outcome::Unknown,
    }
}

/// Solves a formula without parameters. Each stage takes a share of the extra work that is left.
pub fn solve(formula: &Formula, vars: &[Var], top: &dyn Top, effort: Effort) -> Outcome<Values> {
    stages(formula, vars, top, effort).unwrap_or(Outcome::Unknown)
}

fn stages(formula: &Formula, vars: &[Var], top: &dyn Top, effort: Effort) -> Metered<Outcome<Values>> {
    let Some(mut search) = Search::new(formula, vars, effort)? else { return Ok(Outcome::Infeasible) };
    if let Ok(values) = effort.attempt(6, |effort| search.rational(EARLY_STARTS, top, effort)) {
        return Ok(Outcome::Found(values));
    }
    // Equations may leave so few dimensions that eliminating and lifting decide.
    let equations = formula.facts().iter().filter(|&&(_, signs)| signs == Signs::EQ).count();
    let dimensions = vars.len().saturating_sub(equations);
    let exactly = || {
        effort.attempt(3, |effort| project_and_solve(formula, vars, Cells::of(formula, vars), top, effort))
    };
    if dimensions <= 2
        && let Ok(outcome @ (Outcome::Found(_) | Outcome::Infeasible)) = exactly()
    {
        return Ok(outcome);
    }
    if effort.attempt(4, |effort| search.refutes(effort)) {
        return Ok(Outcome::Infeasible);
    }
    if let Ok(values) = effort.attempt(4, |effort| search.rational(LATE_STARTS, top, effort)) {
        return Ok(Outcome::Found(values));
    }
    if dimensions == 3 || dimensions > 3 && vars.len() <= MAX_LEVELS {
        exactly()
    } else {
        Ok(Outcome::Unknown)
    }
}
