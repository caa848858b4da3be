//! Floats first. An ordinary input of a query with float or whole outputs is answered here, with error bounds
//! in place of big numbers, and without allocating. `None` leaves the call to the exact methods.

mod highest;
mod integers;
mod least;
mod lifted;
mod projection;
pub mod sketch;

pub use highest::least_highest;
pub use least::least;
pub use lifted::{all, one};

use super::optimise::Tolerance;
use super::task::Kind;
use crate::algebra::dense::{Vector, largest};
use crate::algebra::model::Model;
use crate::algebra::smooth::{Program, Stationary, exactly};
use nqsynth_runtime::formula::{Node, Signs, facts, holds};
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::{Call, Shape, Slots, System};

/// A system whose variables are its outputs, in order, and perhaps a bound on the objective.
#[derive(Clone, Copy)]
pub struct Outputs<'a> {
    pub system: &'a System<Shape>,
    pub kinds: &'a [Kind],
}

#[derive(Clone, Copy)]
pub struct Objective<'a> {
    /// The objective minus its bound, times a factor that holds no output. The bound's term is the last.
    pub above: &'a Shape,
    pub tolerance: &'a Tolerance,
}

impl<'a> Objective<'a> {
    #[inline(always)]
    fn terms<'s>(self, slots: &'s mut Slots) -> impl Iterator<Item = (Wide, &'s [(Var, u32)])>
    where
        'a: 's,
    {
        let (slots, terms) = (slots.of(self.above), &self.above.terms[..]);
        let (terms, bound) = (&terms[..terms.len() - 1], &terms[terms.len() - 1]);
        let scale = slots[bound.slot as usize].times(-bound.factor);
        let unit = (scale.high.abs() == 1.0 && scale.ball().radius == 0.0).then_some(scale.high as i64);
        let inverse = if unit.is_some() { scale } else { Wide::exact(1.0).over(scale) };
        terms.iter().map(move |term| {
            let coefficient = slots[term.slot as usize].times(term.factor * unit.unwrap_or(1));
            (if unit.is_some() { coefficient } else { coefficient * inverse }, &term.powers[..])
        })
    }
}

impl Outputs<'_> {
    /// A row for each polynomial of the system. `inputs` are those of the call.
    #[inline]
    fn fill(&self, model: &mut Model, call: &Call, inputs: &[Wide]) {
        let mut slots = call.wide_slots(inputs);
        for shape in self.system.polys.iter() {
            let slots = slots.of(shape);
            for term in shape.terms.iter() {
                model.add_term(slots[term.slot as usize].times(term.factor), &term.powers, |var| {
                    var as usize - inputs.len()
                });
            }
            model.end_row();
        }
    }

    /// Whether the floats are as near to the exact point as their types promise, with room to spare.
    #[inline]
    fn is_near(&self, floats: &[f64], exact: &[Wide]) -> bool {
        let scale = largest(&floats[..self.kinds.len() - usize::from(self.kinds.ends_with(&[Kind::Value]))]);
        let error = |kind: Kind| match kind {
            Kind::Single => 5e-7 * scale,
            Kind::Double => 5e-13 * scale,
            _ => f64::INFINITY,
        };
        scale.is_finite()
            && floats
                .iter()
                .zip(exact)
                .zip(self.kinds)
                .all(|((x, exact), &kind)| (x - exact.high).abs() + exact.ball().radius <= error(kind))
    }

    /// Floats near a stationary point of the conjuncts that keep the promise for the whole formula.
    #[inline]
    fn settled(&self, program: &Program, stationary: &Stationary) -> Option<Vector> {
        let (floats, exact) = program.settle(stationary, |place, value| self.kinds[place].round(value))?;
        let (point, formula) = (exactly(&floats), &self.system.formula);
        let is_fact = |row, signs| signs != Signs::NE && facts(formula).any(|fact| fact == (row, signs));
        let is_conjunction = facts(formula).filter(|(_, signs)| *signs != Signs::NE).count() + 1
            == formula.len()
            && matches!(formula[0], Node::And(_));
        let holds = is_conjunction || holds_at(formula, program.model, [&point, &exact], is_fact);
        (holds && self.is_near(&floats, &exact)).then_some(floats)
    }
}

#[inline(always)]
fn wide_inputs(call: &Call) -> smallvec::SmallVec<[Wide; 16]> {
    let mut inputs = smallvec::SmallVec::new();
    call.point.inputs().iter().for_each(|input| inputs.push(input.wide()));
    inputs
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
