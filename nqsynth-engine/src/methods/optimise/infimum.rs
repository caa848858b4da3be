//! The infimum by a covering whose first level is a bound on the objective.

use super::asking::approach;
use super::objective::{polynomial, under};
use super::record::{Record, Verdict};
use crate::algebra::solution::Solution;
use crate::methods::TypedTop;
use crate::methods::cases::reduced;
use crate::methods::covering::{self, Axis, Least, Range, Role, axes};
use crate::methods::rounding::round;
use crate::methods::task::{Kind, Task};
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Effort, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::roots::Root;

/// The least bound on the objective that `above` allows. `rule` picks the order of the variables.
fn least(task: &Task, above: &Formula, rule: usize, budget: &Budget) -> Metered<Least<Solution>> {
    let (bound, _) = task.objective.as_ref().ok_or(Exhausted)?;
    let mut least = Least::Empty;
    for case in reduced(above, &task.unknowns(), budget)? {
        let mut vars = task.unknowns();
        vars.retain(|&var| case.keeps(var));
        let order = [&[*bound], &covering::order(&case.formula, &vars, rule)[..]].concat();
        let axes: Vec<Axis> =
            axes(&order, Range::Real, Role::Witness).chain(task.axes(Kind::is_inner)).collected();
        let (mut infimum, attained) = match covering::least(&case.formula, &axes, budget)? {
            Least::Empty => continue,
            Least::Unbounded => return Ok(Least::Unbounded),
            Least::At(infimum, attained) => (infimum, attained),
        };
        if let Least::At(known, solution) = &mut least {
            let order = infimum.compare(known, budget)?;
            if order.is_gt() || order.is_eq() && solution.is_some() {
                continue;
            }
        }
        least = Least::At(infimum, attained.map(|point| case.extend(point, budget)).transpose()?);
    }
    Ok(least)
}

/// Finds the infimum by a covering, and outputs at it or near it. Rational outputs may have none there, if it is
/// the value of an isolated point. Then it goes on above that.
pub fn solve(
    record: &mut Record,
    above: &Formula,
    rule: usize,
    top: &dyn TypedTop,
    effort: Effort,
) -> Metered<Verdict> {
    let (task, mut above) = (record.task, above.clone());
    loop {
        match least(task, &above, rule, effort.main)? {
            Least::Empty => return Ok(Verdict::Infeasible),
            // Values fall along a real curve, which need not have rational points.
            Least::Unbounded if !is_dense(record, &above) => return Ok(Verdict::Open),
            Least::Unbounded => return Ok(Verdict::Unbounded),
            Least::At(infimum, attained) => take_infimum(record, &above, infimum, attained, effort.main)?,
        }
        let may_be_isolated = task.has(|kind| kind == Kind::Rational) && is_dense(record, &above);
        if record.is_closed() || !may_be_isolated || !approach(record, top, effort)? {
            return Ok(Verdict::Open);
        }
        let (Some(lower_bound), Some((_, epigraph))) = (&record.lower_bound, &task.objective) else {
            return Ok(Verdict::Open);
        };
        above = task.working(&Formula::and([epigraph.clone(), !under(task, lower_bound, effort.main)?]));
    }
}

/// Records the least bound on the objective that `above` allows, and offers the outputs of a solution there.
fn take_infimum(
    record: &mut Record,
    above: &Formula,
    mut infimum: Root,
    attained: Option<Solution>,
    budget: &Budget,
) -> Metered<()> {
    let task = record.task;
    let exact = infimum.rational(budget)?;
    infimum.narrow(super::gap::bits(record.tolerance), budget)?;
    record.reach_infimum(infimum.lower().clone());
    let rounded = attained.map(|mut solution| round(task, &mut solution, budget)).transpose()?;
    match rounded.flatten() {
        Some(rounded) if record.stands_for(&rounded, infimum.upper(), budget)? => {
            record.best = None;
            record.keep(rounded.values, infimum, budget)?;
            record.is_proved = true;
        }
        Some(rounded) => record.offer(rounded.values, budget)?,
        None => {}
    }
    // Of several best points, one may be rational.
    if record.best.as_ref().is_none_or(|(_, best)| best.as_exact() != exact.as_ref())
        && let (Some(value), Some((bound, _)), true) =
            (exact, &task.objective, task.has(|kind| kind == Kind::Rational))
    {
        let best = above.at(&[(*bound, value)], budget)?;
        covering::survey(&best, &task.listing(&best), budget, &mut |event| {
            let covering::Event::Solution(point) = event else { return Ok(false) };
            task.rational_outputs(&point.clone().into())
                .map_or(Ok(false), |values| record.offer(values, budget).map(|()| true))
        })?;
    }
    Ok(())
}

/// Whether all but finitely many real solutions have solutions of the outputs' types nearby.
fn is_dense(record: &Record, formula: &Formula) -> bool {
    let task = record.task;
    let is_plain = !task.has(|kind| kind.is_hidden() || kind.is_inner()) && polynomial(task).is_some();
    let vars = task.vars(Kind::is_output);
    !task.has(|kind| kind == Kind::Rational)
        || vars.len() == 1
        || is_plain && crate::methods::lifting::real_implies_rational(&task.formula, &vars)
        || formula.atoms().all(|(poly, _)| poly.total_degree(&|_| true) <= 1)
}
