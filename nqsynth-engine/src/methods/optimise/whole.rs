//! What is particular to whole outputs.

use super::objective::polynomial;
use super::record::{Record, Verdict};
use crate::limits::{BRIEF_WORK, ROUNDS_BEFORE_RAYS};

use crate::methods::cases::fresh;
use crate::methods::task::Kind;
use crate::methods::whole::ranges;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Effort, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::{Int, Rat};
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
    record.is_proved = true;
    Ok(if spans.is_empty() { Verdict::Infeasible } else { Verdict::Open })
}

/// Whether the objective is proved to have no lower bound, once the search has gone on for a while:
/// along the ray through the last two solutions, or because it is linear and has none over the reals.
pub fn is_unbounded(record: &Record, before: Option<&Values>, round: usize, effort: Effort) -> Metered<bool> {
    let task = record.task;
    let (Some((objective, _)), Some(before), Some((now, _))) = (polynomial(task), before, &record.best)
    else {
        return Ok(false);
    };
    if round < ROUNDS_BEFORE_RAYS
        || record.lower_bound.is_some()
        || !task.has(Kind::is_whole)
        || task.has(|kind| !kind.is_output() && kind != Kind::Value)
    {
        return Ok(false);
    }
    let (vars, t) = (task.unknowns(), fresh(&task.vars(|_| true)));
    let den = now.iter().chain(before).fold(Int::ONE, |product, (_, x)| product * &x.den);
    let whole = |x: &Rat| &den / &x.den * &x.num;
    let along = |((var, to), (_, from)): (&(Var, Rat), &(Var, Rat))| {
        (*var, Poly::from_univariate(t, &[whole(to), whole(to) - whole(from)]))
    };
    let ray: Vec<(Var, Poly)> = now.iter().zip(before).map(along).collected();
    let test = |effort: Effort| {
        let along = |poly: &Poly| poly.compose(&ray, &den.clone().into(), effort.main).map(|(poly, _)| poly);
        let formula = task.formula.try_map(|poly, signs| Ok(Formula::atom(along(poly)?, signs)))?;
        Ok(falls(&along(&objective)?, true)
            && ranges(&formula, &Poly::ONE, effort.main)?.iter().any(|[_, most]| most.is_none())
            || super::linear::has_ray(&task.formula, &objective, &vars, now, effort.main)?)
    };
    Ok(effort.briefly(BRIEF_WORK, 8, test) == Metered::Ok(true))
}
