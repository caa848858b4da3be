//! Asking again: the spec is solved with a bound on the objective. A solution is a better one, and a proof that
//! there is none makes it a lower bound.

use super::objective::under;
use super::record::Record;
use crate::limits::BOX_PRECISION;
use crate::methods::TypedTop;
use crate::methods::rounding::Rounded;
use crate::methods::task::{Kind, Task};
use nqsynth_runtime::Outcome;
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat, dyadic_between};
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::roots::Root;

/// Asks for a solution whose value is below `target`, or for any if there is none, and records the answer.
pub fn ask(
    record: &mut Record,
    target: Option<&Root>,
    top: &dyn TypedTop,
    effort: Effort,
) -> Metered<Outcome<Rounded>> {
    let outcome = below(record.task, target, top, effort)?;
    match (&outcome, target) {
        (Outcome::Found(found), Some(target)) => {
            record.offer_below(found.clone(), target.upper(), effort.main)?
        }
        (Outcome::Found(found), None) => record.offer(found.values.clone(), effort.main)?,
        // An irrational target is the best value itself.
        (Outcome::Infeasible, Some(target)) if target.as_exact().is_none() => record.is_proved = true,
        (Outcome::Infeasible, Some(target)) => record.raise_lower_bound(Some(target.lower().clone())),
        _ => {}
    }
    Ok(outcome)
}

/// Asks for a solution just above the lower bound. That is usually the infimum, and only the way to outputs is missing.
/// True if the lower bound has risen instead.
pub fn approach(record: &mut Record, top: &dyn TypedTop, effort: Effort) -> Metered<bool> {
    let Some(target) = above_lower_bound(record) else { return Ok(false) };
    Ok(ask(record, Some(&Root::exact(target)), top, effort)? == Outcome::Infeasible)
}

/// A number so near the lower bound that any solution below it is the best.
pub fn above_lower_bound(record: &Record) -> Option<Rat> {
    let (lower_bound, allowance) = (record.lower_bound.as_ref()?, record.allowance_at_lower_bound()?);
    // With no tolerance, this can only step over a value that no outputs reach.
    let least = Rat::dyadic(&Int::ONE, lower_bound.log2() - BOX_PRECISION as i64 / 2);
    let gap = if record.tolerance.ratio == 0.0 { least } else { &allowance * &Rat::dyadic(&Int::ONE, -2) };
    (!gap.num.is_zero()).then(|| middle(lower_bound, &(lower_bound + &gap)))
}

/// Just what beats the best solution. If nothing is below this, the search is over.
pub fn modest_target(record: &Record) -> Option<Root> {
    let (_, value) = record.best.as_ref()?;
    if record.tolerance.ratio == 0.0 { Some(value.clone()) } else { record.cutoff.clone().map(Root::exact) }
}

/// Targets far below the best value, which keep the number of rounds to that of its digits.
#[derive(Default)]
pub struct Bold {
    /// By how many octaves the last stride was longer than the value that it started from.
    octaves: i64,
    /// A target at which nothing was decided.
    pub undecided: Option<Rat>,
}

impl Bold {
    const MOST_OCTAVES: i64 = 64;

    /// Halfway to the lower bound, or to an undecided target above that. If there is neither, a stride down, and each is longer than the last.
    pub fn target(&mut self, record: &Record) -> Option<Root> {
        let cutoff = record.cutoff.as_ref()?;
        let undecided = self.undecided.clone().filter(|target| target < cutoff);
        let far = match record.lower_bound.clone().max(undecided) {
            Some(far) => far,
            None => {
                self.octaves = (2 * self.octaves).clamp(2, Self::MOST_OCTAVES);
                cutoff - &Rat::dyadic(&Int::ONE, cutoff.log2() + self.octaves)
            }
        };
        Some(Root::exact(middle(&far, cutoff)))
    }
}

/// A short number in the middle half between `lo < hi`.
pub fn middle(lo: &Rat, hi: &Rat) -> Rat {
    let quarter = &(hi - lo) * &Rat::dyadic(&Int::ONE, -2);
    let (lo, hi) = (lo + &quarter, hi - &quarter);
    dyadic_between(Some(&lo), Some(&hi))
}

/// A solution whose value is below `target`, or any if there is no target.
pub fn below(
    task: &Task,
    target: Option<&Root>,
    top: &dyn TypedTop,
    effort: Effort,
) -> Metered<Outcome<Rounded>> {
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
