//! Convex inequalities in floats first: a simple point inside them, or a proof that there is none.

use crate::algebra::dense::{Size, Vector, filled};
use crate::algebra::model::Model;
use crate::algebra::smooth::{Interior, Program};
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Node, Signs, facts, holds};
use nqsynth_runtime::number::Ball;

/// Whether the formula is certain to hold all over a box.
#[inline]
fn holds_on(formula: &[Node<u32>], model: &Model, at: &[Ball]) -> bool {
    holds(formula, &mut |&row, signs| {
        let is_point = || at.iter().all(|side| side.radius == 0.0);
        let precise = || {
            is_point().then(|| model.precise_value(row as usize, &at.len().map(at, 0.0, |x| x.mid)).sign())?
        };
        model.value(row as usize, at).sign().or_else(precise).is_some_and(|sign| Signs::of(sign).meets(signs))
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
    simple_near(formula, model, &x, room, choose).map_or(Outcome::Unknown, Outcome::Found)
}

/// A solution within `room` of a point that seems to be one, as simple as `choose` can make it.
#[inline]
pub fn simple_near<T: Copy>(
    formula: &[Node<u32>],
    model: &Model,
    x: &[f64],
    room: f64,
    choose: impl Fn(usize, f64, f64) -> Option<(T, Ball)>,
) -> Option<Vector<T>> {
    for share in [0.9, 0.1, 1e-2, 1e-4, 1e-8] {
        let (mut values, mut balls) = (Vector::new(), filled(Ball::ZERO, x.len()));
        for (place, (&x, ball)) in x.iter().zip(&mut balls).enumerate() {
            let reach = share * room.min(1.0 + x.abs());
            let (value, own) = choose(place, x - reach, x + reach)?;
            values.push(value);
            *ball = own;
        }
        if holds_on(formula, model, &balls) {
            return Some(values);
        }
    }
    None
}
