//! What is particular to whole outputs.

use super::continuous::{self, Verdict};
use super::record::{Record, polynomial};
use crate::limits::{BRIEF_WORK, ROUNDS_BEFORE_RAYS};
use crate::methods::TypedTop;
use crate::methods::cases::fresh;
use crate::methods::task::Kind;
use crate::methods::whole::ranges;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Effort, Metered};
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Var};

/// Whether a polynomial in one variable falls without bound to the right, or else to the left.
fn falls(poly: &Poly, rightward: bool) -> bool {
    let degree = poly.total_degree(&|_| true);
    degree > 0 && poly.leading_int().is_negative() == (rightward || degree.is_multiple_of(2))
}

/// One output and a polynomial objective. That is monotone between its critical points, so the best
/// value is at the end of a span.
pub fn on_a_line(record: &mut Record, budget: &Budget) -> Metered<Verdict> {
    let (Some((objective, _)), &[(var, Kind::Whole), _]) = (polynomial(record.task), &record.task.kinds[..])
    else {
        return Ok(Verdict::Open);
    };
    let spans = ranges(&record.task.formula, &objective.derivative(var), budget)?;
    for span in &spans {
        if span
            .iter()
            .zip([false, true])
            .any(|(end, rightward)| end.is_none() && falls(&objective, rightward))
        {
            return Ok(Verdict::Unbounded);
        }
        for n in span.iter().flatten().chain((*span == [None, None]).then_some(&Int::ZERO)) {
            record.offer(vec![(var, n.clone().into())], budget)?;
        }
    }
    record.is_exact = true;
    Ok(if spans.is_empty() { Verdict::Infeasible } else { Verdict::Open })
}

/// Optimises the other outputs for the whole ones of the best solution.
pub fn polish(record: &mut Record, top: &dyn TypedTop, effort: Effort) -> Metered<Verdict> {
    let (task, whole) = (record.task, record.task.vars(|kind| kind == Kind::Whole));
    let Some((values, _)) =
        record.best.as_ref().filter(|(values, _)| !whole.is_empty() && values.len() > whole.len())
    else {
        return Ok(Verdict::Open);
    };
    let fixed: Values = values.iter().filter(|(var, _)| whole.contains(var)).cloned().collect();
    let rest = task.at(&fixed, effort.main)?;
    if rest.has(Kind::is_whole) {
        return Ok(Verdict::Open);
    }
    let mut own = Record {
        task: &rest,
        tolerance: record.tolerance,
        best: None,
        floor: record.floor.clone(),
        is_exact: false,
    };
    let verdict = if task.thorough {
        continuous::solve(&mut own, top, effort)
    } else {
        effort.attempt(4, |effort| continuous::solve(&mut own, top, effort))
    };
    if let Some((values, _)) = own.best {
        let mut values = [fixed, values].concat();
        values.sort_by_key(|(var, _)| *var);
        record.offer(values, effort.main)?;
    }
    Ok(verdict.unwrap_or(Verdict::Open))
}

/// Whether the objective is proved to have no lower bound, once the search has gone on for a while:
/// along the ray through the last two solutions, or because it is linear and has none over the reals.
pub fn is_unbounded(record: &Record, before: Option<Values>, round: usize, effort: Effort) -> Metered<bool> {
    let task = record.task;
    let (Some((objective, _)), Some(before), Some((now, _))) = (polynomial(task), before, &record.best)
    else {
        return Ok(false);
    };
    if round < ROUNDS_BEFORE_RAYS
        || record.floor.is_some()
        || task.has(|kind| kind != Kind::Whole && kind != Kind::Value)
    {
        return Ok(false);
    }
    let (vars, t) = (task.unknowns(), fresh(&task.vars(|_| true)));
    let ray: Vec<(Var, Poly)> = now
        .iter()
        .zip(&before)
        .map(|((var, to), (_, from))| {
            (*var, Poly::from_univariate(t, &[to.num.clone(), &to.num - &from.num]))
        })
        .collect();
    let test = |effort: Effort| {
        let along = |poly: &Poly| poly.compose(&ray, &Poly::ONE, effort.main).map(|(poly, _)| poly);
        let formula = task.formula.try_map(|poly, signs| Ok(Formula::atom(along(poly)?, signs)))?;
        Ok(falls(&along(&objective)?, true)
            && ranges(&formula, &Poly::ONE, effort.main)?.iter().any(|[_, most]| most.is_none())
            || super::linear::has_ray(&task.formula, &objective, &vars, effort.main)?)
    };
    Ok(effort.briefly(BRIEF_WORK, 8, test) == Metered::Ok(true))
}
