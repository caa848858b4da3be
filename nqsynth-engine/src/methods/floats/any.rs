//! One solution, by the first method that decides: lifting, a descent, or bisection.

use super::definitions::has_equation;
use super::problem::Problem;
use super::{Question, lifted};
use crate::algebra::dense::{Size, Vector, largest};
use crate::algebra::interval::floor;
use crate::algebra::smooth::Ending;
use crate::limits::{EARLY_BOXES, QUICK_BOXES, QUICK_STEPS};
use crate::methods::boxes::{self, Sighting};
use crate::methods::convex::inside;
use crate::methods::task::Kind;
use nqsynth_runtime::Outcome;

use nqsynth_runtime::number::{Ball, short_float_between};

/// Where rational outputs are left to exact methods, `near` may get the outputs of a real solution.
#[inline]
pub fn one(question: &Question, near: &mut Option<Vector>) -> Outcome<Vector> {
    let mut problem = Problem::new(question);
    match question.sketch.map(|sketch| lifted::one(question, sketch, &mut problem)) {
        None => problem.fill(None).map_or(Outcome::Unknown, |problem| search(problem, true, near)),
        Some(Outcome::Unknown) if question.kinds[0] != Kind::Whole => {
            // One output may have a degree that is too high to survey.
            problem
                .fill(None)
                .map_or(Outcome::Unknown, |problem| search(problem, question.kinds.len() == 1, near))
        }
        Some(outcome) => outcome,
    }
}

/// A value of the kind from about `lo` to `hi`, of few digits.
fn simple(kind: Kind, lo: f64, hi: f64) -> Option<(f64, Ball)> {
    let x = if kind == Kind::Whole {
        floor(0.5 * (lo + hi) + 0.5)
    } else {
        kind.round(short_float_between(lo, hi)?)
    };
    Some((x, Ball::exact(x)))
}

#[inline(never)]
fn search(problem: &Problem, descends: bool, near: &mut Option<Vector>) -> Outcome<Vector> {
    let (formula, kinds) = (problem.formula(), problem.kinds());
    let choose = |place: usize, lo, hi| simple(kinds[place], lo, hi);
    if descends && !kinds.contains(&Kind::Rational) && !kinds.contains(&Kind::Whole) {
        let found =
            match problem.definitions.is_empty().then(|| inside::solve(formula, &problem.model, choose)) {
                Some(Outcome::Found(mut x)) if !problem.is_plain() => problem.solution_at(&mut x),
                None | Some(Outcome::Unknown) => {
                    (has_equation(formula) || kinds.len() > 3).then(|| descend(problem)).flatten()
                }
                Some(outcome) => return outcome,
            };
        if let Some(floats) = found {
            return Outcome::Found(floats);
        }
    }
    bisect(problem, near)
}

fn bisect(problem: &Problem, near: &mut Option<Vector>) -> Outcome<Vector> {
    let (formula, kinds) = (problem.formula(), problem.kinds());
    let choose = |place: usize, lo, hi| simple(kinds[place], lo, hi);
    // A float is a rational, but one that is near a solution of an equation is no use as such.
    let (has_equations, is_rational) =
        (has_equation(&problem.question.system.formula), kinds.contains(&Kind::Rational));
    let (mut found, mut wait, mut patience) = (None, 0, 0);
    let most = if is_rational && has_equations {
        EARLY_BOXES
    } else {
        QUICK_BOXES * (1 + 2 * problem.definitions.len() as u32)
    };
    let outcome =
        boxes::find(problem.scene(), most, &mut |&Sighting { centre, radii, share, holds, .. }| {
            if radii.iter().zip(kinds).any(|(&radius, &kind)| kind == Kind::Whole && radius > 0.0) {
                return None;
            }
            if share == 0.0 && problem.is_plain() && !kinds.contains(&Kind::Single) {
                found = Some(Vector::from_slice(centre));
                return problem
                    .holds_at(centre)
                    .map(|holds| if holds { Outcome::Found(()) } else { Outcome::Infeasible });
            }
            let nearby = || inside::simple_near(formula, &problem.model, centre, largest(radii), choose);
            found = (holds && problem.is_plain()).then(nearby).flatten();
            if found.is_none() && !problem.is_plain() {
                let short = |j: usize| {
                    choose(j, centre[j] - 0.5 * radii[j], centre[j] + 0.5 * radii[j])
                        .map_or(centre[j], |own| own.0)
                };
                found = problem.solution_at(&mut centre.len().each(0.0, short));
            }
            // Newton's method is tried ever more rarely, until a box is small.
            wait = u32::saturating_sub(wait, 1);
            if found.is_none() && has_equations && (wait == 0 || share < 1e-4) {
                let region = centre.len().each(Ball::ZERO, |j| Ball { mid: centre[j], radius: radii[j] });
                (found, wait, patience) = (problem.solution_in(&region, false), patience, patience + 1);
                // There is a real solution, so nothing will be proved.
                if is_rational && found.is_some() {
                    *near = found.take();
                    return Some(Outcome::Unknown);
                }
            }
            found.as_ref().map(|_| Outcome::Found(()))
        });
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
    problem
        .settled(width, problem.kinds(), &program, &wanted, &stationary)
        .map(|settled| problem.outputs(&settled.floats))
}
