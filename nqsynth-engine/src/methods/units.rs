//! A change of units, by powers of two, that brings the terms of each polynomial to one size. It keeps every
//! solution, and the methods that guess in floats then see the same numbers whatever units the spec is in.

use super::task::{Kind, Task};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_numeric::arithmetic::dense::{Matrix, add_multiple, dot};
use nqsynth_numeric::arithmetic::floor;
use nqsynth_runtime::Values;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};

/// Units that are off by fewer octaves than this do no harm, and are kept.
const LEAST_EXPONENT: i64 = 10;
/// The fit takes the cube of the number of variables, so more than these keep their units.
const MOST_VARIABLES: usize = 64;
/// A loose bound or a small constant looks like a unit too. So new units must leave at most this share of the imbalance.
const MOST_LEFT: f64 = 0.25;
/// It picks the least change where several fit equally well, as for homogeneous polynomials.
const RIDGE: f64 = 1e-6;

/// The task in balanced units. Rational outputs keep theirs unless there is an objective, since they are to be simple.
pub fn balanced(task: Task) -> Task {
    let vars = task.vars(|kind| !kind.is_whole());
    let is_optimum = task.objective.is_some() && task.has(|kind| kind == Kind::Rational);
    if !task.has(Kind::is_float) && !is_optimum || vars.len() > MOST_VARIABLES {
        return task;
    }
    let formulas = task.definitions.iter().chain(&task.objective).map(|(_, own)| own).chain([&task.formula]);
    let polys: Vec<&Poly> = formulas.flat_map(|formula| formula.atoms().map(|(poly, _)| poly)).collected();
    // The objective's unit is changed in any case, since no search depends on it.
    let (all, objective) = (fit(&polys, &vars), fit(&polys, &task.vars(|kind| kind == Kind::Value)));
    let scales = if all.imbalance <= MOST_LEFT * objective.imbalance { all.scales } else { objective.scales };
    if scales.iter().all(|(_, exponent)| exponent.abs() < LEAST_EXPONENT) {
        return task;
    }
    let mut task = Task { scales, ..task };
    let scaled =
        |formula: &Formula| formula.map(|poly, signs| Formula::atom(in_units_of(&task, poly), signs));
    let named = |(var, formula): &(Var, Formula)| (*var, scaled(formula));
    let formula = scaled(&task.formula);
    let definitions = task.definitions.iter().map(named).collected();
    task.objective = task.objective.as_ref().map(named);
    Task { formula, definitions, ..task }
}

/// Values of the task's variables, in the units of the spec.
pub fn restored(task: &Task, mut values: Values) -> Values {
    for (var, value) in values.iter_mut().filter(|(var, _)| task.scale(*var) != 0) {
        *value = (&*value * &Rat::dyadic(&Int::ONE, task.scale(*var))).reduced();
    }
    values
}

/// Values in the units of the spec, as those of the task's variables.
pub fn converted(task: &Task, mut values: Values) -> Values {
    for (var, value) in &mut values {
        *value = (&*value * &Rat::dyadic(&Int::ONE, -task.scale(*var))).reduced();
    }
    values
}

/// A positive multiple of a polynomial of the spec, in the variables of the task.
pub fn in_units_of(task: &Task, poly: &Poly) -> Poly {
    let shift =
        |powers: &[(Var, u32)]| powers.iter().map(|&(var, e)| task.scale(var) * i64::from(e)).sum::<i64>();
    let terms = poly.terms();
    let least = terms.iter().map(|(powers, _)| shift(powers)).min().unwrap_or(0);
    let mut scaled = Poly::ZERO;
    for (powers, n) in terms {
        scaled.add_term(&powers, n << (shift(&powers) - least) as u64);
    }
    scaled
}

struct Fit {
    scales: Vec<(Var, i64)>,
    /// The sum of the squared distances, in octaves, of each term from the mean of its polynomial.
    imbalance: f64,
}

/// The exponents for `vars` that leave the least imbalance, by least squares (Curtis and Reid, 1972).
fn fit(polys: &[&Poly], vars: &[Var]) -> Fit {
    let n = vars.len();
    let (mut normal, mut pull, mut imbalance) = (Matrix::filled(0.0, n, n), vec![0.0; n], 0.0);
    for term in polys.iter().flat_map(|poly| centred_terms(poly, vars)) {
        let (exponents, size) = (&term[..n], term[n]);
        for place in (0..n).filter(|&place| exponents[place] != 0.0) {
            add_multiple(&mut normal[place], exponents[place], exponents);
        }
        add_multiple(&mut pull, -size, exponents);
        imbalance += size * size;
    }
    if !normal.cholesky(RIDGE) {
        return Fit { scales: Vec::new(), imbalance };
    }
    normal.forward(&mut pull, n);
    imbalance -= dot(&pull, &pull);
    normal.backward(&mut pull, n);
    Fit { scales: vars.iter().zip(pull).map(|(&var, k)| (var, floor(k + 0.5) as i64)).collected(), imbalance }
}

/// For each term, its exponents of `vars` and then the bits of its coefficient, less their means over all terms.
fn centred_terms(poly: &Poly, vars: &[Var]) -> Vec<Vec<f64>> {
    let (mut terms, mut sum) = (Vec::new(), vec![0.0; vars.len() + 1]);
    for (powers, n) in poly.terms() {
        let exponent =
            |var: &Var| powers.iter().find(|(own, _)| own == var).map_or(0.0, |(_, e)| f64::from(*e));
        let term: Vec<f64> = vars.iter().map(exponent).chain([n.bits() as f64]).collected();
        add_multiple(&mut sum, 1.0, &term);
        terms.push(term);
    }
    let share = -1.0 / terms.len() as f64;
    for term in terms.iter_mut() {
        add_multiple(term, share, &sum);
    }
    terms
}
