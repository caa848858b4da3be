//! The table of a quadratic objective under linear inequalities.

use crate::limits::POLYHEDRON_ENTRIES;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Signs, facts, is_flat};
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;

/// The entries that the closed form takes, for the objective `objective / scale`; `None` if the query has another form.
pub fn table(system: &System<Poly>, objective: &Poly, scale: &Int) -> Option<Vec<Poly>> {
    let vars = system.vars.split_last()?.1;
    if objective.degree_in(vars) != 2 {
        return None;
    }
    let (rows, _) = rows(system, vars)?;
    Some([vec![scale.clone().into()], slopes(objective, vars)?, rows].concat())
}

/// The entries of linear inequalities, and whether each is strict.
pub fn rows(system: &System<Poly>, vars: &[Var]) -> Option<(Vec<Poly>, Vec<bool>)> {
    let is_linear =
        |(row, signs): (usize, Signs)| !signs.is_symmetric() && system.polys[row].degree_in(vars) <= 1;
    let width = vars.len();
    let is_small = (system.formula.len() + width) * (width + 1) <= POLYHEDRON_ENTRIES;
    if !(is_small && is_flat(&system.formula) && facts(&system.formula).all(is_linear)) {
        return None;
    }
    let sides = facts(&system.formula).map(|(row, signs)| match signs.meets(Signs::GT) {
        true => -&system.polys[row],
        false => system.polys[row].clone(),
    });
    let are_strict = facts(&system.formula).map(|(_, signs)| signs.is_strict()).collected();
    Some((sides.flat_map(|side| entries(side, vars)).collected(), are_strict))
}

/// The entries of an objective's slope along each variable.
pub fn slopes(objective: &Poly, vars: &[Var]) -> Option<Vec<Poly>> {
    if objective.degree_in(vars) > 2 {
        return None;
    }
    Some(vars.iter().flat_map(|&var| entries(objective.derivative(var), vars)).collected())
}

/// The slopes of a linear function, and then its constant.
fn entries(function: Poly, vars: &[Var]) -> Vec<Poly> {
    let mut entries: Vec<Poly> = vars.iter().map(|&var| function.derivative(var)).collected();
    entries.push(
        vars.iter()
            .fold(function, |rest, &var| rest.coefficients(var).into_iter().next().unwrap_or(Poly::ZERO)),
    );
    entries
}
