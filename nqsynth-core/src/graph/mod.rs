//! The spec as a graph for the numeric solver. It follows from the text at each build, so it is not stored.

mod angles;
mod emit;
mod exponents;
mod functions;
mod guards;
mod items;
mod linear;
mod logic;
mod periods;
mod quantifiers;
mod ranges;
mod reader;
mod template;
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
use nqsynth_engine::planner::shortcut::Shortcut;
use nqsynth_numeric::closed_form::Angles;
use nqsynth_numeric::expression::{Spec, Template};
use nqsynth_runtime::formula::{Signs, fold};
use nqsynth_runtime::poly::{Poly, Var};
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
        for own in reading.items.variables.types.iter_mut() {
            *own = own.filter(|&own| own != Type::Rational);
        }
    }
    emit::spec(&reading, &[]).map(|(spec, _)| spec)
}

/// A closed form with its tables.
pub type Tabulated = (Shortcut, Vec<Vec<Poly>>);

/// The graph of a spec that the search in floats serves alone, with its closed form if it has one.
/// `lists` is whether all solutions are wanted.
pub fn alone(tree: &Tree, names: &Names, lists: bool) -> Result<(Spec, Option<Tabulated>), Error> {
    quantifiers::check(tree)?;
    let too_large = || reader::too_large(tree, tree.root);
    let mut reading = reader::read(tree, names, Variables::of(names))?;
    periods::keep_to_one_turn(&mut reading, lists).ok_or_else(too_large)?;
    let derived = angles::derive(&mut reading);
    let (spec, parameters) =
        emit::spec(&reading, derived.as_ref().map_or(&[], |own| &own.parameters)).ok_or_else(too_large)?;
    let tabulated = derived.map(|angles::Derived { are_angles, forms, tables, .. }| {
        let angles =
            Angles { parameters: parameters.into(), are_angles: are_angles.into(), forms: forms.into() };
        (Shortcut::Angles(angles), tables)
    });
    Ok((spec, tabulated))
}

/// The template of a spec with lists, and whether its objective is never negative.
pub fn with_lists(tree: &Tree, names: &Names, wants_all: bool) -> Result<(Template, bool), Error> {
    quantifiers::check(tree)?;
    let mut reading = reader::read(tree, names, Variables::of(names))?;
    periods::keep_to_one_turn(&mut reading, wants_all).ok_or_else(|| reader::too_large(tree, tree.root))?;
    let is_nonnegative =
        reading.objective.is_some_and(|id| reading.items.entries[id].signs.within(Signs::GE));
    let too_deep = || {
        let most = format!("{} levels in a spec with lists", template::MOST_DEPTH);
        Error::limit(&tree.nodes[tree.root].span, "nesting", most)
    };
    Ok((template::template(&reading).ok_or_else(too_deep)?, is_nonnegative))
}

/// As [`alone`], for the real solutions in a box along two axes, with no objective. Four more inputs are the lower and the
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
    let mut reading = Reading { logic: Logic::join(true, parts), objective: None, ..reading };
    periods::keep_to_one_turn(&mut reading, false)?;
    emit::spec(&reading, &[]).map(|(spec, _)| spec)
}

fn of_expansion(query: &Query<Poly>, names: &Names) -> Option<Reading> {
    if query.kinds.iter().any(|&kind| !kind.is_output() && kind != Kind::Value) {
        return None;
    }
    let (task, mut items) = (query.task(), Items::new(Variables::of(names)));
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
    Some(Reading { items, logic, objective, has_real_power: false, is_periodic: false })
}
