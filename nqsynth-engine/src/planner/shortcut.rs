//! Forms of a query that generated code tabulates, so that a call starts with its numbers in place. A
//! shortcut follows from the query, and is not stored with it.

use super::query::{Goal, Query};
use crate::limits::{CHAIN_WORK, MAX_LEVELS};
use crate::methods::covering::order;
use crate::methods::floats::chain::{self, Link};
use crate::methods::floats::projection;
use crate::methods::optimise::polynomial;
use crate::methods::task::Kind;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::program::System;

pub enum Shortcut {
    /// A quadratic objective under linear inequalities.
    Polyhedron,
    Chain(Vec<Link>),
}

/// The shortcut with its tables.
pub fn shortcut(query: &Query<Poly>) -> Option<(Shortcut, Vec<Vec<Poly>>)> {
    let (system, are_all) =
        (&query.system, |fits: fn(Kind) -> bool| query.kinds.iter().all(|&kind| fits(kind)));
    if let Goal::Least { .. } = query.goal {
        (query.kinds.len() > 1 && are_all(|kind| matches!(kind, Kind::Double | Kind::Value))).then_some(())?;
        let (objective, scale) = polynomial(&query.task(System::to_formula))?;
        return Some((Shortcut::Polyhedron, vec![projection::table(system, &objective, &scale)?]));
    }
    (are_all(Kind::is_float) && (1..=MAX_LEVELS).contains(&system.vars.len())).then_some(())?;
    let order = order(&system.to_formula(), &system.vars, 0);
    let (links, tables) = chain::derive(system, &order, &Budget::new(CHAIN_WORK)).ok()?;
    Some((Shortcut::Chain(links), tables))
}
