//! Plans independent groups of variables apart.

use super::Plan;
use crate::methods::cases::groups;
use alloc::vec;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::Step;

/// Tests what holds none of `vars` first, then solves each group as `plan` says.
/// A variable that does not occur gets zero.
pub fn plan_each<E>(
    formula: &Formula,
    vars: &[Var],
    mut plan: impl FnMut(&Formula, &[Var]) -> Result<Plan, E>,
) -> Result<Plan, E> {
    let (guard, groups) = groups(&formula.simplified(), vars);
    let mut steps = vec![Step::test(&guard)];
    for (formula, vars) in groups {
        steps.push(if formula.value().is_some() {
            Step::constant(vars[0], &Rat::ZERO)
        } else {
            plan(&formula, &vars)?
        });
    }
    Ok(Step::all(steps))
}
