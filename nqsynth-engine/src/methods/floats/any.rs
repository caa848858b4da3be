//! One solution, by the first method that decides: lifting, a descent, or bisection.

use super::problem::Problem;
use super::{Question, lifted};
use crate::algebra::dense::{Size, Vector, largest};
use crate::algebra::smooth::Ending;
use crate::limits::{QUICK_BOXES, QUICK_STEPS};
use crate::methods::boxes::{self, Sighting};
use crate::methods::convex::inside;
use crate::methods::task::Kind;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Node, Signs};
use nqsynth_runtime::number::{Ball, short_float_between};

#[inline]
pub fn one(question: &Question) -> Outcome<Vector> {
    let mut problem = Problem::new(question);
    match question.sketch.map(|sketch| lifted::one(question, sketch, &mut problem)) {
        None => problem.fill(None).map_or(Outcome::Unknown, |problem| search(problem, true)),
        Some(Outcome::Unknown) if question.kinds.len() > 1 => {
            problem.fill(None).map_or(Outcome::Unknown, |problem| search(problem, false))
        }
        Some(outcome) => outcome,
    }
}

#[inline(never)]
fn search(problem: &Problem, descends: bool) -> Outcome<Vector> {
    let (formula, kinds) = (problem.formula(), problem.kinds());
    let choose = |place: usize, lo: f64, hi: f64| {
        let x = if kinds[place] == Kind::Whole {
            Some((0.5 * (lo + hi) + 0.5f64.copysign(lo + hi)) as i64 as f64)
        } else {
            short_float_between(lo, hi)
        };
        x.map(|x| kinds[place].round(x)).map(|x| (x, Ball::exact(x)))
    };
    let has_equations = formula.iter().any(|node| matches!(node, Node::Atom(_, Signs::EQ)));
    if descends && !kinds.contains(&Kind::Whole) {
        match problem.definitions.is_empty().then(|| inside::solve(formula, &problem.model, choose)) {
            None | Some(Outcome::Unknown) => {}
            Some(outcome) => return outcome,
        }
        if let Some(floats) = (has_equations || kinds.len() > 3).then(|| descend(problem)).flatten() {
            return Outcome::Found(floats);
        }
    }
    let (mut found, mut wait, mut patience) = (None, 0, 0);
    let outcome = boxes::find(
        problem.scene(),
        QUICK_BOXES,
        &mut |&Sighting { centre, radii, share, holds, .. }| {
            if radii.iter().zip(kinds).any(|(&radius, &kind)| kind == Kind::Whole && radius > 0.0) {
                return None;
            }
            if share == 0.0 && problem.definitions.is_empty() && !kinds.contains(&Kind::Single) {
                found = Some(Vector::from_slice(centre));
                return problem
                    .holds_at(centre)
                    .map(|holds| if holds { Outcome::Found(()) } else { Outcome::Infeasible });
            }
            let near = || inside::simple_near(formula, &problem.model, centre, largest(radii), choose);
            found = (holds && problem.definitions.is_empty()).then(near).flatten();
            // Newton's method is tried ever more rarely, until a box is small.
            wait = u32::saturating_sub(wait, 1);
            if found.is_none() && has_equations && (wait == 0 || share < 1e-4) {
                let region = centre.len().each(Ball::ZERO, |j| Ball { mid: centre[j], radius: radii[j] });
                (found, wait, patience) = (problem.solution_in(&region, false), patience, patience + 1);
            }
            found.as_ref().map(|_| Outcome::Found(()))
        },
    );
    outcome.map(|()| found.unwrap_or_default())
}

fn descend(problem: &Problem) -> Option<Vector> {
    let (wanted, width) = (problem.facts(), problem.model.width);
    // Any start will do that has no symmetry.
    let (program, start) =
        (problem.program(&wanted), width.each(0.0, |place| 0.3 + (place * 7 % 11) as f64 / 16.0));
    let Ending::Stationary(stationary) = program.descend(width, &start, QUICK_STEPS, &mut |_, _| false)
    else {
        return None;
    };
    problem.settled(width, &program, &wanted, &stationary).map(|settled| problem.outputs(&settled.floats))
}
