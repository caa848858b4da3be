//! Floats first. An ordinary input of a query with float outputs is answered here, with error bounds
//! in place of big numbers, and without allocating. `None` leaves the call to the exact methods.

mod least;
mod lifted;
pub mod sketch;

pub use least::least;
pub use lifted::{all, one};

use super::convex::inside::facts;
use super::task::Kind;
use crate::algebra::dense::{Vector, largest};
use crate::algebra::model::Model;
use crate::algebra::smooth::{Program, Stationary, exactly};
use nqsynth_runtime::formula::{Node, Signs, holds};
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::program::{Call, Shape, System};

/// A system whose variables are its outputs, in order, and perhaps a bound on the objective.
#[derive(Clone, Copy)]
pub struct Outputs<'a> {
    pub system: &'a System<Shape>,
    pub kinds: &'a [Kind],
}

impl Outputs<'_> {
    /// A row for each polynomial of the system. `inputs` are those of the call.
    #[inline]
    fn fill(&self, model: &mut Model, call: &Call, inputs: &[Wide]) {
        for shape in self.system.polys.iter() {
            call.with_wide_slots(shape, inputs, |slots| {
                for term in shape.terms.iter() {
                    model.add_term(slots[term.slot as usize].times(term.factor), &term.powers, |var| {
                        var as usize - inputs.len()
                    });
                }
            });
            model.end_row();
        }
    }

    /// Whether the floats are as near to the exact point as their types promise, with room to spare.
    #[inline]
    fn is_near(&self, floats: &[f64], exact: &[Wide]) -> bool {
        let error = |kind: Kind| if kind == Kind::Single { 5e-7 } else { 5e-13 } * largest(floats);
        floats
            .iter()
            .zip(exact)
            .zip(self.kinds)
            .all(|((x, exact), &kind)| (x - exact.high).abs() + exact.ball().radius <= error(kind))
    }

    /// Floats near a stationary point of the conjuncts that keep the promise for the whole formula.
    #[inline]
    fn settled(&self, program: &Program, stationary: &Stationary) -> Option<(Vector, Vector<Wide>)> {
        let (floats, exact) = program.settle(stationary, |place, value| self.kinds[place].round(value))?;
        let (point, formula) = (exactly(&floats), &self.system.formula);
        let is_fact = |row, signs| signs != Signs::NE && facts(formula).any(|fact| fact == (row, signs));
        let is_conjunction =
            matches!(formula[0], Node::And(below) if below as usize == program.constraints.len());
        let holds = is_conjunction || holds_at(formula, program.model, [&point, &exact], is_fact);
        (holds && self.is_near(&floats, &exact)).then_some((floats, point))
    }
}

#[inline]
fn wide_inputs(call: &Call) -> Vector<Wide> {
    call.point.inputs().iter().map(|input| input.wide()).collect()
}

/// Whether the formula holds both at the floats and at an exact point. `is_proved` tells the atoms that
/// are known to hold, equations among them.
#[inline]
fn holds_at(
    formula: &[Node<u32>],
    model: &Model,
    points: [&[Wide]; 2],
    is_proved: impl Fn(usize, Signs) -> bool,
) -> bool {
    holds(formula, &mut |&row, signs| {
        is_proved(row as usize, signs)
            || points.iter().all(|at| {
                model.value(row as usize, at).sign().is_some_and(|sign| Signs::of(sign).meets(signs))
            })
    })
}
