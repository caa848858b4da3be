//! The table of a quadratic objective under linear inequalities.

use crate::limits::{POLYHEDRON_ENTRIES, SMALL_POLYHEDRON};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_numeric::arithmetic::is_positive_definite;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Signs, facts, is_flat};
use nqsynth_runtime::number::{Ball, Int};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::{Approximate, Coefficients, System};

/// What the build knows of a polyhedron.
#[derive(Clone, Copy, Debug, Default)]
pub struct Form {
    /// For all inputs but degenerate ones.
    pub is_strictly_convex: bool,
    pub is_small: bool,
}

impl Form {
    /// That of a table in `width` variables. `is_convex` says that the objective is convex for all inputs.
    ///
    /// This only picks stages, so it is enough that the Hessian is definite at one input with nothing special about it.
    pub fn of(table: &[Poly], width: usize, is_convex: bool) -> Self {
        let hessian = |i: usize, j: usize| &table[1 + i * (width + 1) + j];
        let entries: Vec<Poly> =
            (0..width * width).map(|place| hessian(place / width, place % width).clone()).collected();
        let inputs = entries.iter().filter_map(Poly::top_var).max().map_or(0, |var| var + 1);
        let point: Vec<Ball> = (0..inputs).map(|var| Ball::exact(ordinary(var))).collected();
        let mut machine = Approximate::new(&point);
        Coefficients::new(entries).evaluate(&mut machine);
        let is_definite = is_positive_definite(|i, j| machine.results()[i * width + j].into(), width);
        let terms: usize = table.iter().map(Poly::term_count).sum();
        Self {
            is_strictly_convex: is_definite && (is_convex || inputs == 0),
            is_small: width <= SMALL_POLYHEDRON.0 && terms <= SMALL_POLYHEDRON.1,
        }
    }
}

/// A number between one and two. Those of different inputs have no simple relation.
fn ordinary(input: Var) -> f64 {
    const MODULUS: u64 = 65_537;
    let square = (u64::from(input) + 257).pow(2) % MODULUS;
    1.0 + (square * square * 31 % MODULUS) as f64 / MODULUS as f64
}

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

/// Whether an inequality such as `x > 0` is among the rows of a polyhedron. The closed form moves a point off a strict
/// bound by a few units in its last place, which zero does not have.
pub fn has_strict_bound_at_zero(system: &System<Poly>) -> bool {
    let Some((_, vars)) = system.vars.split_last() else { return false };
    let Some((entries, are_strict)) = rows(system, vars) else { return false };
    entries.chunks(vars.len() + 1).zip(are_strict).any(|(row, is_strict)| {
        let (slopes, constant) = (&row[..vars.len()], &row[vars.len()]);
        is_strict && constant.is_zero() && slopes.iter().filter(|slope| !slope.is_zero()).count() == 1
    })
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
