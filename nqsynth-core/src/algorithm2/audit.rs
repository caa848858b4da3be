//! A check on the solvers: a program built on their word must not answer `Infeasible` where this
//! crate's own methods find a solution. It catches a broken solver; it is no proof.

use crate::context::Context;
use crate::deadline::budget_until;
use nqsynth_engine::methods::Mode;
use nqsynth_engine::planner::Plan;
use nqsynth_engine::top::{compile, solve};
use nqsynth_runtime::budget::{Budget, Effort};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::{BigRational, Outcome, Values};

const WORK: u64 = 3_000_000;
const SMALL_VALUES: [(i64, i64); 11] =
    [(0, 1), (1, 1), (-1, 1), (2, 1), (1, 2), (13, 1), (-3, 2), (5, 1), (1, 100), (100, 1), (-7, 1)];

fn attempt(context: &Context, f: impl FnOnce(&Budget) -> Option<(Formula, Vec<Var>)>) -> Outcome<Values> {
    let budget = budget_until(WORK, context.deadline);
    let solved = f(&budget)
        .and_then(|(formula, vars)| solve(&formula, &vars, Mode::Limited, Effort::within(&budget)).ok());
    solved.unwrap_or(Outcome::Unknown)
}

/// Solves the spec for one input, with little effort.
pub fn solve_at(context: &Context, inputs: &Values) -> Outcome<Values> {
    attempt(context, |budget| {
        Some((context.spec.formula.at(inputs, budget).ok()?, context.spec.unknowns.clone()))
    })
}

/// Tries the plan on `known` inputs, on one that has a solution, and on small values.
pub fn passes(plan: &Plan, context: &Context, known: &[Values]) -> bool {
    let spec = context.spec;
    let witness = attempt(context, |_| Some((spec.formula.clone(), (0..spec.variable_count()).collected())));
    let witness = witness.found().map(|values| values[..spec.inputs as usize].to_vec());
    let small = (0..2 * SMALL_VALUES.len()).map(|row| {
        let pick = |var: Var| {
            SMALL_VALUES[(row + var as usize * (row / SMALL_VALUES.len() + 1)) % SMALL_VALUES.len()]
        };
        (0..spec.inputs).map(|var| (var, Rat::new(pick(var).0.into(), pick(var).1.into()))).collected()
    });
    let compiled = compile(plan);
    known.iter().cloned().chain(witness).chain(small).all(|inputs: Values| {
        let values: Vec<BigRational> = inputs.iter().map(|(_, value)| value.clone().into()).collected();
        compiled.run(&values.iter().collected::<Vec<_>>(), 0) != Outcome::Infeasible
            || solve_at(context, &inputs).found().is_none()
    })
}
