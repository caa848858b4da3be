//! Floats first. An ordinary input of a query with float or whole outputs is answered here, with error bounds
//! in place of big numbers, and without allocating. `Unknown` leaves the call to the exact methods.

mod any;
pub mod fractions;
mod least;
mod lifted;
mod problem;
pub mod projection;
pub mod sketch;
mod whole;

pub use any::one;
pub use least::least;
pub use lifted::all;

use super::optimise::Tolerance;
use super::task::Kind;
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::{Code, Input, Shape, Slots, System};
use sketch::Sketch;
use smallvec::SmallVec;

/// One call of a query.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub system: &'a System<Shape>,
    /// One for each defined variable: a conjunction with one equation.
    pub definitions: &'a [System<Shape>],
    /// Those of the outputs, of the defined variables, and of any bound on the objective.
    pub kinds: &'a [Kind],
    pub sketch: Option<&'a Sketch<Shape>>,
    pub code: &'a dyn Code,
    pub inputs: &'a [Input<'a>],
}

#[derive(Clone, Copy)]
pub struct Objective<'a> {
    /// It says that the objective is at most its bound, which is the last variable.
    pub above: &'a System<Shape>,
    pub tolerance: &'a Tolerance,
    pub is_nonnegative: bool,
}

/// The objective minus its bound, times a factor that holds no variable, if that is all that `above` has.
/// The bound's term is the last.
#[inline]
pub fn polynomial(System { polys, formula, vars }: &System<Shape>) -> Option<&Shape> {
    let ([shape], [_], bound) = (&polys[..], &formula[..], vars.last()?) else { return None };
    (vars.iter().all(|var| var <= bound) && *shape.terms.last()?.powers == [(*bound, 1)]).then_some(shape)
}

/// Passes each term of the objective, given its [`polynomial`].
#[inline(always)]
fn for_each_term(above: &Shape, slots: &mut Slots, mut f: impl FnMut(Wide, &[(Var, u32)])) {
    let (slots, Some((bound, terms))) = (slots.of(above), above.terms.split_last()) else { return };
    let scale = slots[bound.slot as usize].times(-bound.factor);
    let unit =
        (scale.high.abs() == 1.0 && scale.low.abs() + scale.radius == 0.0).then_some(scale.high as i64);
    let inverse = if unit.is_some() { scale } else { reciprocal(scale) };
    for term in terms {
        let coefficient = slots[term.slot as usize].times(term.factor * unit.unwrap_or(1));
        f(if unit.is_some() { coefficient } else { product(coefficient, inverse) }, &term.powers);
    }
}

#[inline(never)]
fn reciprocal(x: Wide) -> Wide {
    Wide::exact(1.0).over(x)
}

#[inline(never)]
fn product(a: Wide, b: Wide) -> Wide {
    a * b
}

/// The inputs to double length, unless one is no number.
#[inline(always)]
fn wide_inputs<'a>(inputs: &[Input], room: &'a mut SmallVec<[Wide; 16]>) -> Option<&'a [Wide]> {
    for input in inputs {
        room.push(input.is_number().then(|| input.wide())?);
    }
    Some(room)
}
