//! The spec as a graph for the numeric solver. It follows from the text at each build, so it is not stored.

mod emit;
mod functions;
mod items;
mod linear;
mod logic;
mod periods;
mod quantifiers;
mod reader;
mod variables;

use crate::error::Error;
use crate::names::Names;
use crate::syntax::{Op, Tree};
use crate::types::Type;
use items::Items;
use logic::Logic;
use nqsynth_engine::methods::optimise::polynomial;
use nqsynth_engine::methods::task::Kind;
use nqsynth_engine::planner::query::Query;
use nqsynth_numeric::expression::Spec;
use nqsynth_runtime::formula::{Signs, fold};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
use reader::Reading;
use variables::Variables;

/// The graph of a polynomial spec as it is written, or else of its expansion, if that has removed its quantifiers. `None`
/// if it has a form or a number that floats cannot hold.
pub fn beside_expansion(tree: &Tree, names: &Names, query: &Query<Poly>) -> Option<Spec> {
    let is_hidden = |op: &Op| matches!(op, Op::Floor | Op::Bound(_) | Op::Exists(_) | Op::Forall(_));
    let mut reading = match tree.nodes.iter().any(|node| is_hidden(&node.op)) {
        true => of_expansion(query, names)?,
        false => reader::read(tree, names, Variables::of(names)).ok().filter(|own| !own.has_real_power)?,
    };
    // Rational outputs seldom meet an equation as floats. There a real solution is a hint for the exact methods.
    if reading.items.has_continuous_equation(&reading.logic) {
        reading
            .items
            .variables
            .types
            .iter_mut()
            .for_each(|own| *own = own.filter(|&own| own != Type::Rational));
    }
    emit::spec(&reading)
}

/// The graph of a spec that the search in floats serves alone. `lists` is whether all solutions are wanted.
pub fn alone(tree: &Tree, names: &Names, lists: bool) -> Result<Spec, Error> {
    quantifiers::check(tree)?;
    let reading = reader::read(tree, names, Variables::of(names))?;
    in_one_turn(reading, lists).ok_or_else(|| reader::too_large(tree, tree.root))
}

/// The same for the real solutions in a box along two axes, with no objective. Four more inputs are the lower and the
/// upper end of each side. The box holds only its lower ends.
pub fn section(tree: &Tree, names: &Names, axes: [Var; 2]) -> Option<Spec> {
    let mut reading = reader::read(tree, names, Variables::along(names, axes)).ok()?;
    let (items, mut parts) = (&mut reading.items, vec![reading.logic]);
    for (axis, signs) in axes.into_iter().flat_map(|axis| [(axis, Signs::GE), (axis, Signs::LT)]) {
        let end = items.variables.add_input();
        let end = items.keep(end);
        let excess = items.variable(axis).plus(&items.value(end).negated());
        parts.push(items.atom(excess, signs)?);
    }
    in_one_turn(Reading { logic: Logic::join(true, parts), objective: None, ..reading }, false)
}

fn in_one_turn(mut reading: Reading, lists: bool) -> Option<Spec> {
    let mut turns = periods::one_turn(&mut reading.items, &reading.logic, reading.objective, lists)?;
    turns.bounds.insert(0, reading.logic);
    reading.logic = Logic::join(true, turns.bounds);
    Some(Spec { is_periodic: turns.hides_outputs, ..emit::spec(&reading)? })
}

fn of_expansion(query: &Query<Poly>, names: &Names) -> Option<Reading> {
    if query.kinds.iter().any(|&kind| !kind.is_output() && kind != Kind::Value) {
        return None;
    }
    let (task, mut items) = (query.task(System::to_formula), Items::new(Variables::of(names)));
    let atom = |poly: &Poly, signs| {
        let difference = items.polynomial(poly).ok_or(())?;
        items.atom(difference, signs).ok_or(())
    };
    let logic = fold(task.formula.nodes(), atom, Logic::join).ok()?;
    let objective = match task.objective {
        None => None,
        Some(_) => {
            let (poly, scale) = polynomial(&task)?;
            let value =
                items.polynomial(&poly)?.scaled(&nqsynth_runtime::number::Rat::new(1.into(), scale))?;
            Some(items.node(&value)?)
        }
    };
    Some(Reading { items, logic, objective, selects: 0, has_real_power: false })
}
