//! Rational outputs from the methods in floats. Each function puts a solution of simple fractions into the
//! call's point, or proves that there is no real one, or returns `None`.

use super::definitions::has_equation;
use crate::algebra::dense::{Vector, filled, largest};
use crate::algebra::model::Model;
use crate::limits::MOST_BOXED;
use crate::methods::boxes::{self, Aim, Scene, Sighting};
use crate::methods::convex::inside;
use crate::methods::task::Kind;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::Node;
use nqsynth_runtime::number::{Ball, Rat, simplest_between_floats};
use nqsynth_runtime::program::{Call, Shape, System};

type Fraction = (i64, i64);

/// By a descent, for convex inequalities.
pub fn inside(system: &System<Shape>, call: &mut Call) -> Option<Outcome<()>> {
    let mut model = Model::new(system.vars.len());
    fill(&mut model, system, call);
    keep(inside::solve(&system.formula, &model, choose), system, call)
}

/// By bisection, for inequalities in a few variables. The plans that a call makes have no inputs, and skip this.
pub fn bisect(system: &System<Shape>, call: &mut Call, most_boxes: u32) -> Option<Outcome<()>> {
    let (formula, width) = (&system.formula[..], system.vars.len());

    (width <= MOST_BOXED && !has_equation(formula) && !call.point.inputs().is_empty()).then_some(())?;
    let (mut model, mut found) = (Model::new(width), None);
    fill(&mut model, system, call);
    let scene = Scene { model: &model, formula, kinds: &filled(Kind::Rational, width), aim: Aim::Nothing };
    let outcome = boxes::find(scene, most_boxes, &mut |&Sighting { centre, radii, holds, .. }| {
        found = holds.then(|| inside::simple_near(formula, &model, centre, largest(radii), choose)).flatten();
        found.as_ref().map(|_| Outcome::Found(()))
    });
    keep(outcome.map(|()| found.unwrap_or_default()), system, call)
}

/// A row for each polynomial up to the last that an atom has.
fn fill(model: &mut Model, System { vars, polys, formula }: &System<Shape>, call: &Call) {
    let is_used = |index: usize| {
        formula.iter().any(|node| matches!(node, Node::Atom(own, _) if *own as usize == index))
    };
    let count = formula
        .iter()
        .map(|node| if let Node::Atom(index, _) = node { *index as usize + 1 } else { 0 })
        .max();
    for (index, shape) in polys.iter().enumerate().take(count.unwrap_or(0)) {
        // Those that projection has added stay empty.
        if polys.len() <= formula.len() || is_used(index) {
            call.with_slots(shape, |slots| model.add_shape(shape, slots, vars));
        } else {
            model.end_row();
        }
    }
}

fn choose(_: usize, lo: f64, hi: f64) -> Option<(Fraction, Ball)> {
    simplest_between_floats(lo, hi).map(|(num, den)| ((num, den), Ball::fraction(num, den)))
}

fn keep(outcome: Outcome<Vector<Fraction>>, system: &System<Shape>, call: &mut Call) -> Option<Outcome<()>> {
    let set =
        |(&var, (num, den)): (_, Fraction)| call.point.set(var, Rat { num: num.into(), den: den.into() });
    Some(outcome.map(|values| system.vars.iter().zip(values).for_each(set)))
        .filter(|own| *own != Outcome::Unknown)
}
