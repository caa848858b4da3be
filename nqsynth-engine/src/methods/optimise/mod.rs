//! The best solution. `docs/optimisation.md` has the argument for `Best`.

mod boxes;
mod continuous;
mod linear;
mod record;
mod taylor;
mod whole;

pub use record::{Tolerance, polynomial, value};

use super::TypedTop;
use super::task::{Kind, Task};
use crate::limits::MAX_IMPROVEMENTS;
use continuous::Verdict;
use nqsynth_runtime::budget::{Budget, Effort, Exhausted, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat, dyadic_between};
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::roots::Root;
use nqsynth_runtime::{Optimum, Outcome, Values};
use record::Record;

/// `floor` is a number that the objective is known not to be below.
pub fn solve(
    task: &Task,
    tolerance: &Tolerance,
    floor: Option<Rat>,
    top: &dyn TypedTop,
    effort: Effort,
) -> Optimum<Values> {
    let mut record = Record { task, tolerance, best: None, floor, is_exact: false };
    match (improve(&mut record, top, effort), record.is_closed(), record.best) {
        (Ok(Verdict::Unbounded), ..) => Optimum::Unbounded,
        (_, true, Some((values, _))) => Optimum::Best(values),
        (_, false, Some((values, _))) => Optimum::Feasible(values),
        (Ok(Verdict::Infeasible), ..) => Optimum::Infeasible,
        _ => Optimum::Unknown,
    }
}

/// Asks for better solutions until there is none: in turn for any that beats the tolerance, and for one
/// that halves the gap to the floor.
fn improve(record: &mut Record, top: &dyn TypedTop, effort: Effort) -> Metered<Verdict> {
    let (task, budget) = (record.task, effort.main);
    let is_continuous = |kind: Kind| kind.is_output() && kind != Kind::Whole;
    let first = match task.has(Kind::is_whole) {
        true => whole::on_a_line(record, budget)?,
        false => continuous::solve(record, top, effort)?,
    };
    if first != Verdict::Open {
        return Ok(first);
    }
    let (mut stride, rounds) =
        (Rat::from(Int::ONE), if task.has(is_continuous) { MAX_IMPROVEMENTS } else { usize::MAX });
    for round in 0..rounds {
        if record.is_closed() {
            break;
        }
        let target = match (&record.best, record.cutoff(), &record.floor) {
            // The floor of a continuous problem is usually the optimum, and only the rounding has failed.
            (_, _, Some(floor)) if round == 0 && !task.has(Kind::is_whole) => {
                Some(Root::exact(floor + &(&record.tolerance.allowance(floor) * &Rat::dyadic(&Int::ONE, -2))))
            }
            (Some(_), Some(cutoff), Some(floor)) if round % 2 == 1 => {
                Some(Root::exact(middle(floor, &cutoff)))
            }
            (Some(_), Some(cutoff), None) if round % 2 == 1 => {
                stride = &stride * &stride.clone().clamp(Int::from(4).into(), Rat::dyadic(&Int::ONE, 64));
                Some(Root::exact((&cutoff - &stride).floor().into()))
            }
            (Some((_, value)), ..) if record.tolerance.ratio == 0.0 => Some(value.clone()),
            (_, cutoff, _) => cutoff.map(Root::exact),
        };
        let before = record.best.as_ref().map(|(values, _)| values.clone());
        match (below(task, target.as_ref(), top, effort)?, target) {
            (Outcome::Found(values), _) => {
                let is_better = record.offer(values, budget)?;
                if whole::is_unbounded(record, before, round, effort)?
                    || whole::polish(record, top, effort)? == Verdict::Unbounded
                {
                    return Ok(Verdict::Unbounded);
                }
                if !is_better && round > 0 {
                    break;
                }
            }
            (Outcome::Infeasible, None) => return Ok(Verdict::Infeasible),
            (Outcome::Infeasible, Some(target)) if target.as_exact().is_none() => record.is_exact = true,
            (Outcome::Infeasible, Some(target)) => record.raise_floor(Some(target.lower().clone())),
            (Outcome::Unknown, Some(_)) if round == 0 => {}
            (Outcome::Unknown, _) => break,
        }
    }
    Ok(Verdict::Open)
}

/// A short number in the middle half between `lo < hi`.
fn middle(lo: &Rat, hi: &Rat) -> Rat {
    let quarter = &(hi - lo) * &Rat::dyadic(&Int::ONE, -2);
    let (lo, hi) = (lo + &quarter, hi - &quarter);
    dyadic_between(Some(&lo), Some(&hi))
}

/// The formula that the objective is below `bound`.
fn under(task: &Task, bound: &Rat, budget: &Budget) -> Metered<Formula> {
    let (var, epigraph) = task.objective.as_ref().ok_or(Exhausted)?;
    epigraph
        .map(|poly, signs| {
            Formula::atom(poly.clone(), if poly.has(*var) { signs & Signs::NE } else { signs })
        })
        .at(&[(*var, bound.clone())], budget)
}

/// A solution whose value is below `target`, or any if there is no target.
fn below(task: &Task, target: Option<&Root>, top: &dyn TypedTop, effort: Effort) -> Metered<Outcome<Values>> {
    let Some(target) = target else { return top.find(task, &Formula::constant(true), effort) };
    let (Some(poly), Some((var, epigraph))) = (target.poly(), &task.objective) else {
        return top.find(task, &under(task, target.lower(), effort.main)?, effort);
    };
    // Below an irrational root: left of its interval, or inside that with the sign of the left end.
    let poly = Poly::from_univariate(*var, poly);
    let left = Signs::of(poly.at(*var, target.lower(), effort.main)?.leading_int().sign());
    let before = |end: &Rat| Formula::atom(Poly::minus(*var, end), Signs::LT);
    let is_below = Formula::or([
        before(target.lower()),
        Formula::and([before(target.upper()), Formula::atom(poly, left)]),
    ]);
    let mut task = task.clone();
    task.kinds.retain(|(own, _)| own != var);
    task.kinds.insert(task.unknowns().len(), (*var, Kind::Witness));
    top.find(&task, &Formula::and([epigraph.clone(), is_below]), effort)
}
