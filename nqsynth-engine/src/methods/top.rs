//! What a method may ask of the folder `top`.

use super::cases::Case;
use super::rounding::Rounded;
use super::task::Task;
use super::whole::Visit;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Effort, Metered};
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::{Outcome, Values};

/// When a plan is made, which decides what becomes of parts that cannot be simplified.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// With the inputs as parameters. Lifting is chosen where it is affordable.
    Build,
    /// During a call that must keep a guarantee: always lifting.
    Thorough,
    /// During a call without a guarantee: search.
    Limited,
}

/// Plans and runs subproblems. None of them has parameters.
pub trait Top {
    /// Rational values of `vars` that satisfy the formula.
    fn solve(&self, formula: &Formula, vars: &[Var], mode: Mode, effort: Effort) -> Metered<Outcome<Values>>;

    /// Rational values, thoroughly, for the first of some cases that has any.
    fn solve_cases(&self, cases: Vec<Case>, vars: &[Var], effort: Effort) -> Metered<Outcome<Values>>;
}

/// Typed subproblems too. It is a trait of its own, so that only functions with an objective link them.
pub trait TypedTop: Top {
    /// Outputs of their types that satisfy a task and `extra`. Floats may stand for a solution that
    /// meets `extra`, and not meet it themselves.
    fn find(&self, task: &Task, extra: &Formula, effort: Effort) -> Metered<Outcome<Rounded>>;

    /// Visits each choice of the whole variables for which the task and `extra` may have a solution, until `visit`
    /// returns true.
    fn choices(&self, task: &Task, extra: &Formula, budget: &Budget, visit: Visit) -> Metered<bool>;
}
