//! All solutions, by lifting or else by bisection.

use super::problem::Problem;
use super::{Question, insert, lifted, whole};
use crate::algebra::dense::{Size, Vector, largest};
use crate::limits::LISTED_BOXES;
use crate::methods::boxes::{Boxes, Next, Sighting};
use crate::methods::task::Kind;
use nqsynth_runtime::number::Ball;

/// Appends the outputs of each solution in turn, with the solutions in ascending order.
pub fn all(question: &Question, found: &mut Vector) -> Option<()> {
    let mut problem = Problem::new(question);
    if question.kinds[0] == Kind::Whole {
        return whole::all(problem.fill(None)?, found);
    }
    lifted::all(question, &mut problem, found).or_else(|| {
        found.clear();
        question.kinds.iter().all(|&kind| kind == Kind::Double).then_some(())?;
        bisect(problem.fill(None)?, found)
    })
}

/// Around a small box, Krawczyk's test proves a region to hold at most one solution.
#[inline(never)]
fn bisect(problem: &Problem, found: &mut Vector) -> Option<()> {
    let width = problem.model.width;
    let (mut boxes, mut regions) =
        (Boxes::new(width, problem.scene(), LISTED_BOXES), Vector::<Vector<Ball>>::new());
    (boxes.start() && !boxes.is_partial).then_some(())?;
    loop {
        let region = match boxes.advance() {
            Next::Box(Sighting { share: 0.0, .. }) | Next::GaveUp => return None,
            Next::Box(Sighting { centre, radii, share: ..0.01, .. }) => {
                let least = 1e-8 * largest(centre) + 1e-30;
                width.each(Ball::ZERO, |j| Ball { mid: centre[j], radius: 2.0 * radii[j] + least })
            }
            Next::Box(_) => continue,
            Next::Empty => return Some(()),
        };
        let Some(floats) = problem.solution_in(&region, true) else { continue };
        boxes.exclude(&region);
        // A solution lies well within its own region, and is the only one there.
        let holds = |known: &Vector<Ball>| {
            floats.iter().zip(known).all(|(x, side)| (x - side.mid).abs() <= 0.995 * side.radius)
        };
        if !floats.is_empty() && !regions.iter().any(holds) {
            insert(found, &floats);
            regions.push(region);
        }
    }
}
