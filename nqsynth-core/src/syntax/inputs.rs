//! Turns the places of a finished tree into variables, and finds the inputs that they make.

use super::{Op, Tree};
use crate::error::{Error, Subject, quoted};
use crate::limits;
use crate::names::{Found, Names, Place};
use crate::types::Type;
use std::collections::HashSet;

/// A place stays one if a call must look it up in a list. `bound` are the names that the spec itself has bound.
pub fn settle(tree: &mut Tree, names: &mut Names, bound: &[&str]) -> Result<(), Error> {
    let places = || {
        tree.nodes
            .iter()
            .filter_map(|node| if let Op::Place(place) = &node.op { Some((place, node)) } else { None })
    };
    let flags: HashSet<&Place> = places().filter(|(_, node)| node.is_flag).map(|(place, _)| place).collect();
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    for (place, node) in places().filter(|(place, _)| seen.insert(*place)) {
        let Some(holder) = names.holder(place) else { continue };
        if place.indices().flatten().any(|index| index < 0) {
            let error = Error::at(&node.span, format!("{} is out of range", quoted(&place.to_string())));
            return Err(error.help("indices start at 0"));
        }
        let usual = if flags.contains(place) { Type::Bool } else { Type::Rational };
        let own = if place.is_length() { Type::Integer("usize") } else { holder.own.unwrap_or(usual) };
        found.push(Found { place: place.clone(), own, holder: holder.name });
    }
    let has_lists = tree.nodes.iter().any(|node| node.op.is_unrolled_by_a_call())
        || found.iter().any(|own| own.place.is_length() || own.place.indices().any(|index| index.is_none()))
        || found.len() > limits::PLACES.min(limits::VARIABLES - names.count() as usize);
    let is_column =
        |own: &Found| has_lists && (own.place.is_length() || own.place.indices().next().is_some());
    let (columns, scalars): (Vec<_>, _) = found.into_iter().partition(is_column);
    let looked_up: HashSet<&Place> = columns.iter().map(|own| &own.place).collect();
    for node in &mut tree.nodes {
        if let Op::Place(place) = &node.op
            && !looked_up.contains(place)
        {
            node.op = Op::Variable(place.to_string());
        }
    }
    names.admit(scalars, columns, &tree.variables());
    if names.count() as usize > limits::VARIABLES {
        let message = format!("the spec is past the variable limit of {}", limits::VARIABLES);
        return Err(Error::new(Subject::Spec, message));
    }
    names.check(&tree.variables(), bound)
}
