//! The best solution. `docs/optimisation.md` has the argument for `Best`.

mod asking;
mod boxes;
mod continuous;
mod infimum;
mod linear;
mod objective;
mod record;
mod taylor;
mod tolerance;
mod whole;

pub use objective::{bounds, polynomial, value};
pub use tolerance::{LAST_DIGIT, Tolerance};

use super::TypedTop;
use super::task::{Kind, Task};
use crate::limits::MAX_IMPROVEMENTS;
use asking::{approach, ask, middle};

use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::roots::Root;
use nqsynth_runtime::{Optimum, Outcome, Values};
use record::{Record, Verdict};

/// `floor` is a number that the objective is known not to be below.
pub fn solve(
    task: &Task,
    tolerance: &Tolerance,
    floor: Option<Rat>,
    top: &dyn TypedTop,
    effort: Effort,
) -> Optimum<Values> {
    let mut record = Record::new(task, tolerance, floor);
    // Exact methods without a limit fail only where floats cannot stand for the best solutions.
    let is_beyond_floats = task.thorough && task.has(Kind::is_float) && tolerance.ratio > 0.0;
    match (improve(&mut record, top, effort), record.is_closed(), record.best) {
        (Ok(Verdict::Unbounded), ..) => Optimum::Unbounded,
        (_, true, Some((values, _))) => Optimum::Best(values),
        (_, false, Some((values, _))) if !is_beyond_floats => Optimum::Feasible(values),
        (Ok(Verdict::Infeasible), _, None) => Optimum::Infeasible,
        _ => Optimum::Unknown,
    }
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
    let is_continuous = |kind: Kind| kind.is_output() && kind != Kind::Whole;
    let (rounds, mut stride) =
        (if task.has(is_continuous) { MAX_IMPROVEMENTS } else { usize::MAX }, Stride::default());
    for round in 0..rounds {
        if record.is_closed() {
            break;
        }
        let target = if round % 2 == 0 { modest_target(record) } else { bold_target(record, &mut stride) };
        let before = record.best.clone();
        match ask(record, target.as_ref(), top, effort)? {
            Outcome::Found(found) => {
                if polish(record, &found.values, top, effort)? == Verdict::Unbounded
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
            Outcome::Unknown => break,
        }
    }
    Ok(Verdict::Open)
}

/// Just what beats the best solution. If nothing is below this, the search is over.
fn modest_target(record: &Record) -> Option<Root> {
    let (_, value) = record.best.as_ref()?;
    if record.tolerance.ratio == 0.0 { Some(value.clone()) } else { record.cutoff.clone().map(Root::exact) }
}

/// Halfway to the floor, or a stride down if there is none.
fn bold_target(record: &Record, stride: &mut Stride) -> Option<Root> {
    let cutoff = record.cutoff.as_ref()?;
    let far = record.floor.clone().unwrap_or_else(|| cutoff - &stride.next(cutoff));
    Some(Root::exact(middle(&far, cutoff)))
}

/// Steps that start at the size of the value, and grow ever faster.
#[derive(Default)]
struct Stride {
    octaves: i64,
}

impl Stride {
    /// The most octaves by which one step is longer than the value that it starts from.
    const MOST: i64 = 64;

    fn next(&mut self, value: &Rat) -> Rat {
        self.octaves = (2 * self.octaves).clamp(2, Self::MOST);
        Rat::dyadic(&Int::ONE, value.log2() + self.octaves)
    }
}

/// Optimises the other outputs for the whole ones of a solution.
fn polish(record: &mut Record, values: &Values, top: &dyn TypedTop, effort: Effort) -> Metered<Verdict> {
    let task = record.task;
    let is_whole = |(var, _): &&(_, Rat)| task.kinds.contains(&(*var, Kind::Whole));
    let fixed: Values = values.iter().filter(is_whole).cloned().collect();
    if fixed.is_empty() || fixed.len() == values.len() || task.has(|kind| kind == Kind::Floor) {
        return Ok(Verdict::Open);
    }
    let rest = task.at(&fixed, effort.main)?;
    let mut own = Record::new(&rest, record.tolerance, record.floor.clone());
    let verdict = if task.thorough {
        improve(&mut own, top, effort)
    } else {
        effort.attempt(4, |effort| improve(&mut own, top, effort))
    };
    if let (Some((others, value)), Some(cutoff)) = (own.best, own.cutoff) {
        let mut values = [fixed, others].concat();
        values.sort_by_key(|(var, _)| *var);
        record.keep(values, value, effort.main)?;
        record.lower_cutoff(cutoff);
    }
    Ok(verdict.unwrap_or(Verdict::Open))
}
