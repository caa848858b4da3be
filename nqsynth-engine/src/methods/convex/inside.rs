//! Convex inequalities in floats first: a simple point inside them, or a proof that there is none.

use crate::algebra::dense::Vector;
use crate::algebra::model::Model;
use crate::algebra::smooth::{Interior, Program};
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Node, Signs, facts, holds};
use nqsynth_runtime::number::Ball;

/// Whether the formula is certain to hold all over a box.
#[inline]
pub fn holds_on(formula: &[Node<u32>], model: &Model, at: &[Ball]) -> bool {
    holds(formula, &mut |&row, signs| {
        model.value(row as usize, at).sign().is_some_and(|sign| Signs::of(sign).meets(signs))
    })
}

/// A solution of a formula over the rows of a model. `choose` picks each coordinate from an interval.
#[inline]
pub fn solve<T: Copy>(
    formula: &[Node<u32>],
    model: &Model,
    choose: impl Fn(usize, f64, f64) -> Option<(T, Ball)>,
) -> Outcome<Vector<T>> {
    let (x, room) =
        match Program::new(model, None, facts(formula).filter(|(_, signs)| *signs != Signs::EQ)).interior() {
            Interior::Inside(x, room) => (x, room),
            Interior::Empty => return Outcome::Infeasible,
            Interior::Unknown => return Outcome::Unknown,
        };
    for share in [0.9, 0.1, 1e-2, 1e-4, 1e-8] {
        let choice = |(place, &x): (usize, &f64)| {
            let reach = share * room.min(1.0 + x.abs());
            choose(place, x - reach, x + reach)
        };
        let Some((values, balls)) =
            x.iter().enumerate().map(choice).collect::<Option<(Vector<T>, Vector<Ball>)>>()
        else {
            break;
        };
        if holds_on(formula, model, &balls) {
            return Outcome::Found(values);
        }
    }
    Outcome::Unknown
}
