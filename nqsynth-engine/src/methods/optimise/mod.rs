//! The best solution. `docs/optimisation.md` has the argument for `Best`.

mod asking;

mod continuous;
mod gap;
mod infimum;
mod linear;
mod objective;
pub mod polyhedron;
mod record;
mod whole;

use nqsynth_numeric::expression::Tolerance;
pub use objective::{bounds, polynomial, value};

use super::TypedTop;
use super::task::{Kind, Task};
use crate::limits::{BRIEF_WORK, MAX_IMPROVEMENTS};
use alloc::vec::Vec;
use asking::{Bold, approach, ask, below, modest_target};
use nqsynth_runtime::formula::Formula;
use objective::under;

use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::roots::Root;
use nqsynth_runtime::{Optimum, Outcome, Values};
use record::{Record, Verdict};

/// `lower_bound` is a number that the objective is known not to be below, and `start` the outputs of a solution.
pub fn solve(
    task: &Task,
    tolerance: &Tolerance,
    lower_bound: Option<Rat>,
    start: Option<Values>,
    top: &dyn TypedTop,
    effort: Effort,
) -> Optimum<Values> {
    // An objective in whole outputs alone gets its exact optimum, whatever is beside them.
    let is_discrete = task.objective.as_ref().is_some_and(|(bound, above)| {
        above.vars().iter().all(|var| var == bound || task.is(*var, Kind::Whole))
    });
    let exact = Tolerance { ratio: 0.0, ..*tolerance };
    let is_exact = is_discrete && task.has(Kind::is_whole) && task.has(is_continuous);
    let mut record = Record::new(task, if is_exact { &exact } else { tolerance }, lower_bound);
    if let Some(values) = start {
        // If that runs out, the methods below start without it.
        let _ = effort.attempt(8, |effort| record.offer(values, effort.main));
    }
    let verdict = improve(&mut record, top, effort);
    record.into_optimum(verdict, effort.main)
}

/// Takes the method that fits the task, and then asks for better solutions until there is none.
fn improve(record: &mut Record, top: &dyn TypedTop, effort: Effort) -> Metered<Verdict> {
    let task = record.task;
    let first = match task.has(Kind::is_whole) {
        true => whole::on_a_line(record, effort.main)?,
        false => continuous::solve(record, top, effort)?,
    };
    if first != Verdict::Open {
        return Ok(first);
    }
    if !record.is_closed() && !task.has(Kind::is_whole) {
        approach(record, top, effort)?;
    }
    // Under a guarantee, whole outputs beside others have few choices, and one pass through them is the proof.
    let has_few_choices = task.thorough
        && task.has(is_continuous)
        && task.has(Kind::is_whole)
        && !task.has(|kind| kind == Kind::Floor);
    if !has_few_choices {
        return ask_again(record, top, effort);
    }
    match effort.briefly(4 * BRIEF_WORK, 4, |effort| ask_again(record, top, effort)) {
        Ok(verdict) if verdict != Verdict::Open || record.is_closed() => Ok(verdict),
        _ => try_each_choice(record, top, effort),
    }
}

fn is_continuous(kind: Kind) -> bool {
    kind.is_output() && kind != Kind::Whole
}

/// Asks in turn for any solution that beats the best one, and for one that is far better.
fn ask_again(record: &mut Record, top: &dyn TypedTop, effort: Effort) -> Metered<Verdict> {
    let (rounds, mut bold) =
        (if record.task.has(is_continuous) { MAX_IMPROVEMENTS } else { usize::MAX }, Bold::default());
    for round in 0..rounds {
        if record.is_closed() {
            break;
        }
        let is_bold = round % 2 == 1;
        let target = if is_bold { bold.target(record) } else { modest_target(record) };
        let before = record.best.clone();
        match ask(record, target.as_ref(), top, effort)? {
            Outcome::Found(found) => {
                if polish(record, &found.values, top, effort)?.0 == Verdict::Unbounded
                    || whole::is_unbounded(record, before.as_ref().map(|(values, _)| values), round, effort)?
                {
                    return Ok(Verdict::Unbounded);
                }
                let upper =
                    |best: &Option<(Values, Root)>| best.as_ref().map(|(_, value)| value.upper().clone());
                if upper(&before) == upper(&record.best) {
                    break;
                }
            }
            Outcome::Infeasible if target.is_none() => return Ok(Verdict::Infeasible),
            Outcome::Infeasible => {}
            Outcome::Unknown if is_bold => bold.undecided = target.map(|target| target.lower().clone()),
            Outcome::Unknown => break,
        }
    }
    Ok(Verdict::Open)
}

/// Optimises the other outputs for each choice of the whole ones that can beat the best solution.
fn try_each_choice(record: &mut Record, top: &dyn TypedTop, effort: Effort) -> Metered<Verdict> {
    let task = record.task;
    let better = record.cutoff.as_ref().map(|cutoff| under(task, cutoff, effort.main)).transpose()?;
    // The choices whose best solution is not to be had. A later one may beat all their solutions.
    let mut undecided = Vec::new();
    let is_beaten = |record: &Record, fixed: &Values| {
        let outcome = below(&task.at(fixed, effort.main)?, modest_target(record).as_ref(), top, effort)?;
        Ok(outcome == Outcome::Infeasible)
    };
    let is_unbounded =
        top.choices(task, &better.unwrap_or(Formula::constant(true)), effort.main, &mut |fixed| {
            if is_beaten(record, fixed)? {
                return Ok(false);
            }
            let (verdict, is_closed) = polish(record, fixed, top, effort)?;
            if verdict == Verdict::Open && !is_closed {
                undecided.push(fixed.clone());
            }
            Ok(verdict == Verdict::Unbounded)
        })?;
    if is_unbounded {
        return Ok(Verdict::Unbounded);
    }
    for fixed in &undecided {
        if !is_beaten(record, fixed)? {
            return Ok(Verdict::Open);
        }
    }
    record.is_proved = true;
    Ok(if record.best.is_some() { Verdict::Open } else { Verdict::Infeasible })
}

/// Optimises the other outputs for the whole ones among `values`, and tells whether it has found their best.
fn polish(
    record: &mut Record,
    values: &Values,
    top: &dyn TypedTop,
    effort: Effort,
) -> Metered<(Verdict, bool)> {
    let task = record.task;
    let is_whole = |(var, _): &&(_, Rat)| task.is(*var, Kind::Whole);
    let fixed: Values = values.iter().filter(is_whole).cloned().collected();
    if fixed.is_empty() || !task.has(is_continuous) || task.has(|kind| kind == Kind::Floor) {
        return Ok((Verdict::Open, false));
    }
    let rest = task.at(&fixed, effort.main)?;
    let mut own = Record::new(&rest, record.tolerance, record.lower_bound.clone());
    let verdict = if task.thorough {
        improve(&mut own, top, effort)
    } else {
        effort.attempt(4, |effort| improve(&mut own, top, effort))
    };
    let is_closed = own.is_closed();
    if let (Some((others, value)), Some(cutoff)) = (own.best, own.cutoff) {
        record.keep(task.joined(&fixed, others), value, effort.main)?;
        record.lower_cutoff(cutoff);
    }
    Ok((verdict.unwrap_or(Verdict::Open), is_closed))
}
