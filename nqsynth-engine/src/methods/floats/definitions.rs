//! The defined variables that floats can deal with: square roots, and the greatest or least of some pieces.

use crate::algebra::model::Model;
use core::cmp::Ordering;
use nqsynth_runtime::formula::{Node, Signs, facts, is_flat};
use nqsynth_runtime::number::{Wide, sqrt};
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::{Shape, System};

/// Whether a definition is a conjunction with one equation.
pub fn is_root(definition: &System<Shape>) -> bool {
    is_flat(&definition.formula)
        && facts(&definition.formula).filter(|(_, signs)| *signs == Signs::EQ).count() == 1
}

/// Whether each polynomial of a definition is a conjunct that bounds its variable. If all do so from one side,
/// the variable is at the nearest bound: any value beyond would share its signs with others, yet just one fits.
pub fn is_extreme(definition: &System<Shape>, var: Var) -> bool {
    let is_bound = |(index, shape): (usize, &Shape)| {
        let mut own = shape.terms.iter().filter(|term| term.powers.iter().any(|(other, _)| *other == var));
        own.next().is_some_and(|term| *term.powers == [(var, 1)])
            && own.next().is_none()
            && facts(&definition.formula).any(|fact| fact == (index, Signs::GE) || fact == (index, Signs::LE))
    };
    definition.polys.iter().enumerate().all(is_bound)
}

pub fn has_equation(formula: &[Node<u32>]) -> bool {
    formula.iter().any(|node| matches!(node, Node::Atom(_, Signs::EQ)))
}

/// The square root that a row defines at `place`. `point` has the earlier variables. The spec sees to it that
/// there is one, so a radicand of no certain sign is zero or more.
pub fn radical(model: &Model, row: usize, place: usize, point: &mut [Wide]) -> Option<Wide> {
    point[place] = Wide::ZERO;
    let square = -model.value(row, point).over(model.lone_square(row, place)?);
    match square.sign() {
        Some(Ordering::Greater) => Some(square.sqrt()),
        Some(Ordering::Equal) => Some(Wide::ZERO),
        Some(Ordering::Less) => None,
        None => Some(Wide { radius: sqrt(square.magnitude()).next_up(), ..Wide::ZERO }),
    }
    .filter(|root| root.magnitude().is_finite())
}

/// The value at `place` of an extreme, whose rows begin at `start`. `point` has the earlier variables.
pub fn extreme(
    definition: &System<Shape>,
    model: &Model,
    start: usize,
    place: usize,
    point: &mut [Wide],
) -> Option<Wide> {
    let mut best: Option<(Wide, i64)> = None;
    for (row, signs) in facts(&definition.formula) {
        let mut slopes = crate::algebra::dense::filled(Wide::ZERO, point.len());
        point[place] = Wide::ZERO;
        model.add_slopes(start + row, core::convert::identity, point, &mut slopes);
        let is_rising = slopes[place].sign().filter(|sign| sign.is_ne())?.is_gt();
        let (root, side) = (
            -model.value(start + row, point).over(slopes[place]),
            if is_rising == (signs == Signs::GE) { 1 } else { -1 },
        );
        let (known, _) = best.filter(|(_, own)| *own == side).or(best.is_none().then_some((root, side)))?;
        let gain = (root + -known).times(side).ball();
        let (kept, doubt) = if gain.mid > 0.0 { (root, gain.times(-1)) } else { (known, gain) };
        let excess = Some(doubt.ends().1)
            .filter(|excess| excess.is_finite() && matches!(signs, Signs::GE | Signs::LE))?;
        best = Some((Wide { radius: 1.001 * (kept.radius + excess.max(0.0)), ..kept }, side));
    }
    best.map(|(value, _)| value)
}
