//! The best of whole outputs or all of them, by branch and bound down to single points.

use super::problem::Problem;
use crate::algebra::dense::{Size, Vector};
use crate::limits::{LISTED_BOXES, QUICK_BOXES};
use crate::methods::boxes::{self, Boxes, Next};
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::{Optimum, Outcome};

/// Appends the outputs of each solution in turn, with the solutions in ascending order.
pub fn all(problem: &Problem, found: &mut Vector) -> Option<()> {
    let outcome = boxes::find(problem.scene(), LISTED_BOXES, &mut |sighting| {
        if sighting.share == 0.0 && problem.holds_at(sighting.centre)? {
            super::insert(found, sighting.centre);
        }
        Some(Outcome::Infeasible)
    });
    (outcome == Outcome::Infeasible).then_some(())
}

/// For a polynomial objective.
#[inline(never)]
pub fn least<S: Size>(size: S, problem: &Problem) -> Option<Optimum<Vector>> {
    let (model, row) = (&problem.model, problem.model.height() - 1);
    let (mut boxes, mut best) = (Boxes::new(size, problem.scene(), QUICK_BOXES), None::<(Vector, Wide)>);
    (boxes.start() && !boxes.is_partial).then_some(())?;
    loop {
        let x = match boxes.advance() {
            Next::Box(sighting) if sighting.share == 0.0 => Vector::from_slice(sighting.centre),
            Next::Box(_) => continue,
            Next::Empty => return Some(best.map_or(Optimum::Infeasible, |(x, _)| Optimum::Best(x))),
            Next::GaveUp => return None,
        };
        let value = model.precise_value(row, &x);
        let is_better =
            best.as_ref().map_or(Some(true), |(_, known)| Some((value + -*known).sign()?.is_lt()))?;
        if is_better && problem.holds_at(&x)? {
            // A better value of such a row is less by at least one.
            let step = if model.is_integral(row) { 0.5 } else { 0.0 };
            boxes.cutoff =
                Some((value + Wide::exact(-step)).ball().ends().1).filter(|cutoff| cutoff.is_finite())?;
            best = Some((x, value));
        }
    }
}
