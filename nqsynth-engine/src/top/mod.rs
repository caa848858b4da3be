//! The one place where a method's subproblem is planned and run.

pub mod answer;
mod cells;
pub mod exactly;
mod find;
mod floats;
mod fractions;
mod list;
pub mod lists;
mod mixed;
pub mod query;
pub mod run;
mod searched;
pub mod steps;
mod survey;
mod vertex;

use crate::methods::cases::{Case, fresh};
use crate::methods::rounding::Rounded;
use crate::methods::task::{Kind, Task};
use crate::methods::whole::Visit;
use crate::methods::{Mode, Top, TypedTop};
use crate::planner::{Plan, Planner};
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Effort, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::{Compiled, Point};
use nqsynth_runtime::{Outcome, Values};

struct Engine;

impl Top for Engine {
    fn solve(&self, formula: &Formula, vars: &[Var], mode: Mode, effort: Effort) -> Metered<Outcome<Values>> {
        solve(formula, vars, mode, effort)
    }

    fn solve_cases(&self, cases: Vec<Case>, vars: &[Var], effort: Effort) -> Metered<Outcome<Values>> {
        let next_var = cases.iter().map(|case| fresh(&case.vars)).fold(fresh(vars), Var::max);
        run(&Planner::new(Mode::Thorough, effort, next_var).cases(cases)?, vars, effort)
    }
}

impl TypedTop for Engine {
    fn find(&self, task: &Task, extra: &Formula, effort: Effort) -> Metered<Outcome<Rounded>> {
        if task.has(Kind::is_float) {
            return floats::find(task, extra, effort);
        }
        Ok(find::find(task, extra, effort)?.map(Rounded::from))
    }

    fn choices(&self, task: &Task, extra: &Formula, budget: &Budget, visit: Visit) -> Metered<bool> {
        mixed::each_whole(task, &task.working(extra), budget, &mut |fixed, _| visit(fixed))
    }
}

/// Plans and solves a formula without parameters over the rationals.
pub fn solve(formula: &Formula, vars: &[Var], mode: Mode, effort: Effort) -> Metered<Outcome<Values>> {
    run(&Planner::new(mode, effort, fresh(vars)).plan(formula, vars), vars, effort)
}

/// True only if the formula, in the variables of the task, has a real solution.
pub fn has_real_solution(task: &Task, formula: &Formula, budget: &Budget) -> bool {
    matches!(mixed::relaxation(task, formula, Effort::within(budget)), Ok(Outcome::Found(_)))
}

/// Whether the task has a solution at which `extra` holds too; `None` if the budget does not decide that.
pub fn has_solution(task: &Task, extra: &Formula, budget: &Budget) -> Option<bool> {
    let outcome = find::find(task, extra, Effort::within(budget)).ok()?;
    (outcome != Outcome::Unknown).then(|| outcome != Outcome::Infeasible)
}

/// The plan, ready to interpret.
pub fn compile(plan: &Plan) -> Compiled {
    Compiled::new(plan, steps::link)
}

/// Runs a plan without parameters, and returns the values of `vars`.
fn run(plan: &Plan, vars: &[Var], effort: Effort) -> Metered<Outcome<Values>> {
    let mut point = Point::new(&[]);
    let Compiled { root, code, variables } = compile(plan);
    let outcome = point.run_with(&root, &code, variables, effort)?;
    Ok(outcome.map(|()| vars.iter().map(|&var| (var, point.value(var).clone())).collected()))
}
