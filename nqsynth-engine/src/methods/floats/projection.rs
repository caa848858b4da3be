//! The best solution under linear inequalities, for a strictly convex quadratic objective.

use crate::algebra::dense::{Vector, sized};
use crate::algebra::smooth::Polyhedron;
use crate::limits::POLYHEDRON_ENTRIES;
use crate::methods::optimise::Tolerance;
use alloc::vec::Vec;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Node, Signs, conjuncts, facts, is_flat};
use nqsynth_runtime::number::{Int, Wide};
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::program::{Shape, System};

/// The number of variables with the spare ones, which make it a size that has code of its own.
fn padded(width: usize) -> usize {
    if (4..=16).contains(&width) { width.next_multiple_of(4) } else { width }
}

/// The entries that [`project`] takes, for the objective `objective / scale`; `None` if the query has another form.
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

/// For outputs of the type `f64`.
pub fn project(
    system: &System<Shape>,
    table: &[Wide],
    tolerance: &Tolerance,
    is_nonnegative: bool,
) -> Outcome<Vector> {
    let (size, Some((scale, rows))) = (padded(system.vars.len() - 1), table.split_first()) else {
        return Outcome::Unknown;
    };
    let (slopes, rows) = rows.split_at(size * (size + 1));
    let atoms = conjuncts(&system.formula);
    let is_strict = &|index: usize| matches!(atoms[index], Node::Atom(_, signs) if signs.is_strict());
    let size_at = |rise: f64| if is_nonnegative && rise > 0.0 { rise / scale.high } else { 0.0 };
    let allowance = &|rise: f64| tolerance.promised(size_at(rise)) * scale.high.min(1e100);
    sized!(size in 1 2 3 4 8 12 16 => Polyhedron { size, slopes, rows, is_strict, allowance }.solve(system.vars.len() - 1))
}
