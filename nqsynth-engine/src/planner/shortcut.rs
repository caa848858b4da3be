//! Forms of a query that generated code tabulates, so that a call starts with its numbers in place. A
//! shortcut follows from the query, and is not stored with it.

use super::polyhedron;
use super::query::{Goal, Query};
use super::triangular::{self, Coefficients};
use crate::limits::{CHAIN_WORK, MAX_LEVELS, MOST_REORDERED};
use crate::methods::covering::order;
use crate::methods::optimise::polynomial;
use crate::methods::task::Kind;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_numeric::closed_form::Link;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;

pub enum Shortcut {
    /// A quadratic objective under linear inequalities.
    Polyhedron,
    Triangular(Vec<Link>),
}

/// The shortcut with its tables.
pub fn shortcut(query: &Query<Poly>) -> Option<(Shortcut, Vec<Vec<Poly>>)> {
    let (system, are_all) =
        (&query.system, |fits: fn(Kind) -> bool| query.kinds.iter().all(|&kind| fits(kind)));
    if let Goal::Least { .. } = query.goal {
        (query.kinds.len() > 1 && are_all(|kind| matches!(kind, Kind::Double | Kind::Value))).then_some(())?;
        let (objective, scale) = polynomial(&query.task(System::to_formula))?;
        return Some((Shortcut::Polyhedron, vec![polyhedron::table(system, &objective, &scale)?]));
    }
    (are_all(Kind::is_float) && (1..=MAX_LEVELS).contains(&system.vars.len())).then_some(())?;
    // The order decides the size of the polynomials, so a few outputs are tried in each.
    let mut orders = vec![order(&system.to_formula(), &system.vars, 0)];
    for last in (1..system.vars.len()).filter(|_| system.vars.len() <= MOST_REORDERED) {
        let swapped = |(mut order, place): (Vec<_>, usize)| {
            order.swap(place, last);
            order
        };
        orders.extend(
            orders
                .iter()
                .flat_map(|order| (0..last).map(|place| (order.clone(), place)))
                .map(swapped)
                .collect::<Vec<_>>(),
        );
    }
    let shortest = |coefficients| {
        let budget = Budget::new(CHAIN_WORK);
        let derive = |order: &Vec<Var>| {
            budget
                .share(CHAIN_WORK / 6, |budget| triangular::derive(system, order, coefficients, budget))
                .ok()
        };
        orders
            .iter()
            .filter_map(derive)
            .min_by_key(|(_, tables)| tables.iter().flatten().map(Poly::term_count).sum::<usize>())
    };
    let (links, tables) = shortest(Coefficients::Expanded).or_else(|| shortest(Coefficients::Named))?;
    Some((Shortcut::Triangular(links), tables))
}
