//! Floats first. An ordinary input of a query with float or whole outputs is answered here, with error bounds
//! in place of big numbers, and without allocating. `Unknown` leaves the call to the exact methods.

mod any;
pub mod chain;
mod cones;
pub mod definitions;
mod digits;
pub mod fractions;
mod incumbent;
mod least;
mod lifted;
mod list;
mod problem;
pub mod projection;
mod promise;
mod ray;
pub mod sketch;
mod vertex;
mod whole;

pub use any::one;
pub use least::least;
pub use list::all;
pub use vertex::vertex;

use super::optimise::Tolerance;
use super::task::Kind;
use crate::algebra::dense::Vector;
use crate::limits::ROOM_FOR_VARIABLES;
use core::cell::Cell;
use nqsynth_runtime::number::Wide;

use nqsynth_runtime::program::{Code, Input, Shape, System};
use sketch::Sketch;
use smallvec::SmallVec;

/// Room for the variables, to double length.
type Wides = SmallVec<[Wide; ROOM_FOR_VARIABLES]>;

/// One call of a query.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub system: &'a System<Shape>,
    /// One for each defined variable. All are roots, or else all are extremes and the system has no equation.
    pub definitions: &'a [System<Shape>],
    /// Those of the outputs, of the defined variables, and of any bound on the objective.
    pub kinds: &'a [Kind],
    pub sketch: Option<&'a Sketch<Shape>>,
    pub code: &'a dyn Code,
    pub inputs: &'a [Input<'a>],
    /// It is set once an output is given as zero because double length cannot tell it from that.
    pub has_untold_zero: &'a Cell<bool>,
}

#[derive(Clone, Copy)]
pub struct Objective<'a> {
    /// It says that the objective is at most its bound, which is the last variable.
    pub above: &'a System<Shape>,
    pub tolerance: &'a Tolerance,
    pub is_nonnegative: bool,
    /// Whether the exact methods are sure to find the optimum.
    pub is_complete: bool,
}

/// The objective minus its bound, times a factor that holds no variable, if that is all that `above` has.
/// The bound's term is the last.
#[inline]
pub fn polynomial(System { polys, formula, vars }: &System<Shape>) -> Option<&Shape> {
    let ([shape], [_], bound) = (&polys[..], &formula[..], vars.last()?) else { return None };
    (vars.iter().all(|var| var <= bound) && *shape.terms.last()?.powers == [(*bound, 1)]).then_some(shape)
}

/// Adds a solution to those that are listed in ascending order.
#[inline(always)]
fn insert(found: &mut Vector, solution: &[f64]) {
    solution.iter().for_each(|&x| found.push(x));
    let (width, mut end, found) = (solution.len(), found.len(), &mut found[..]);
    while end > width && *solution < found[end - 2 * width..end - width] {
        (end - width..end).for_each(|place| found.swap(place, place - width));
        end -= width;
    }
}

/// The inputs to double length, unless one is no number.
#[inline(always)]
fn wide_inputs<'a>(inputs: &[Input], room: &'a mut Wides) -> Option<&'a [Wide]> {
    for input in inputs {
        room.push(input.is_number().then(|| input.wide())?);
    }
    Some(room)
}
