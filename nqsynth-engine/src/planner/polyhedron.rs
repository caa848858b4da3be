//! The table of a quadratic objective under linear inequalities.

use crate::limits::POLYHEDRON_ENTRIES;
use alloc::vec::Vec;
use nqsynth_numeric::closed_form::padded;
use nqsynth_runtime::formula::{Signs, facts, is_flat};
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::program::System;

/// The entries that the closed form takes, for the objective `objective / scale`; `None` if the query has another form.
pub fn table(system: &System<Poly>, objective: &Poly, scale: &Int) -> Option<Vec<Poly>> {
    let vars = system.vars.split_last()?.1;
    let is_linear =
        |(row, signs): (usize, Signs)| !signs.is_symmetric() && system.polys[row].degree_in(vars) <= 1;
    let width = padded(vars.len());
    let size = (system.formula.len() + width) * (width + 1);
    let applies =
        is_flat(&system.formula) && facts(&system.formula).all(is_linear) && objective.degree_in(vars) == 2;
    (applies && size <= POLYHEDRON_ENTRIES).then_some(())?;
    let sides = facts(&system.formula).map(|(row, signs)| match signs.meets(Signs::GT) {
        true => -&system.polys[row],
        false => system.polys[row].clone(),
    });
    let entries = |row: Poly| {
        let constant = vars
            .iter()
            .fold(row.clone(), |rest, &var| rest.coefficients(var).into_iter().next().unwrap_or(Poly::ZERO));
        let mut entries: Vec<Poly> = vars.iter().map(|&var| row.derivative(var)).collect();
        entries.resize(width, Poly::ZERO);
        entries.push(constant);
        entries
    };
    let mut slopes: Vec<Vec<Poly>> = vars.iter().map(|&var| entries(objective.derivative(var))).collect();
    // A spare variable is in no row, and is least at zero.
    for place in vars.len()..width {
        slopes.push(entries(Poly::ZERO));
        slopes[place][place] = slopes[0][0].clone();
    }
    Some(
        [scale.clone().into()]
            .into_iter()
            .chain(slopes.into_iter().chain(sides.map(entries)).flatten())
            .collect(),
    )
}
