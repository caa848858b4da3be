//! The spec as a graph for the numeric solver. It follows from the text at each build, so it is not stored.

mod emit;
mod items;
mod linear;
mod logic;
mod reader;

use crate::names::Names;
use crate::syntax::{Op, Tree};
use items::Items;
use nqsynth_engine::methods::optimise::polynomial;
use nqsynth_engine::methods::task::Kind;
use nqsynth_engine::planner::query::Query;
use nqsynth_numeric::expression::Spec;
use nqsynth_runtime::formula::fold;
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::program::System;

/// The graph of a spec as it is written, or else of its expansion, if that has removed its quantifiers. `None` if it
/// has a form or a number that floats cannot hold.
pub fn of(tree: &Tree, names: &Names, query: Option<&Query<Poly>>) -> Option<Spec> {
    if names.outputs().is_empty() {
        return None;
    }
    let has_hidden_variables = tree
        .nodes
        .iter()
        .any(|node| matches!(node.op, Op::Floor | Op::Bound(_) | Op::Exists(_) | Op::Forall(_)));
    if has_hidden_variables { of_expansion(query?, names) } else { reader::read(tree, names) }
}

fn of_expansion(query: &Query<Poly>, names: &Names) -> Option<Spec> {
    if query.kinds.iter().any(|&kind| !kind.is_output() && kind != Kind::Value) {
        return None;
    }
    let (task, mut items) = (query.task(System::to_formula), Items::new(names));
    let atom = |poly: &Poly, signs| {
        let difference = items.polynomial(poly).ok_or(())?;
        items.atom(difference, signs).ok_or(())
    };
    let logic = fold(task.formula.nodes(), atom, logic::Logic::join).ok()?;
    let objective = match task.objective {
        None => None,
        Some(_) => {
            let (poly, scale) = polynomial(&task)?;
            let value =
                items.polynomial(&poly)?.scaled(&nqsynth_runtime::number::Rat::new(1.into(), scale))?;
            Some(items.node(&value)?)
        }
    };
    emit::spec(&items, &logic, objective, 0, names)
}
