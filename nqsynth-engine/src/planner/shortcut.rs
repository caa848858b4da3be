//! Forms of a query that generated code tabulates, so that a call starts with its numbers in place. A
//! shortcut follows from the query, and is not stored with it.

use super::polyhedron;
use super::query::{Goal, Query};
use super::triangular;
use crate::limits::MAX_LEVELS;
use crate::methods::optimise::polynomial;
use crate::methods::task::Kind;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_numeric::closed_form::{Angles, Link};
use nqsynth_runtime::poly::Poly;

#[derive(Clone, Debug)]
pub enum Shortcut {
    /// A quadratic objective under linear inequalities.
    Polyhedron(polyhedron::Form),
    Triangular(Vec<Link>),
    /// The same in cosines and sines. It follows from the graph, since such a spec has no query.
    Angles(Angles),
}

/// The shortcut with its tables.
pub fn shortcut(query: &Query<Poly>) -> Option<(Shortcut, Vec<Vec<Poly>>)> {
    let (system, are_all) =
        (&query.system, |fits: fn(Kind) -> bool| query.kinds.iter().all(|&kind| fits(kind)));
    if let Goal::Least { .. } = query.goal {
        (query.kinds.len() > 1 && are_all(|kind| matches!(kind, Kind::Double | Kind::Value))).then_some(())?;
        let (objective, scale) = polynomial(&query.task())?;
        let table = polyhedron::table(system, &objective, &scale)?;
        let form = polyhedron::Form::of(&table, query.kinds.len() - 1, query.is_polyhedron());
        return Some((Shortcut::Polyhedron(form), vec![table]));
    }
    (are_all(Kind::is_float) && (1..=MAX_LEVELS).contains(&system.vars.len())).then_some(())?;
    let (links, tables) = triangular::forms(system).into_iter().next()?;
    Some((Shortcut::Triangular(links), tables))
}
