//! Other solvers on the everyday specs.

use super::cases::Case;
use crate::user_crate::timed;
use crate::z3::Z3;
use crate::{Result, python, scratch};
use nqsynth_core::solver::z3::term;
use nqsynth_engine::methods::optimise::polynomial;
use nqsynth_engine::methods::task::Kind;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::Poly;

/// The seconds that a warm z3 takes on each row.
pub fn z3(Case { task, names, .. }: &Case, rows: &[&[f64]]) -> Result<Vec<f64>> {
    let inputs: Vec<String> = (0..names.inputs().len()).map(|var| format!("v{var}")).collect();
    let mut script: String = inputs.iter().map(|name| format!("(declare-const {name} Real)")).collect();
    for (var, kind) in &task.kinds {
        script += &format!("(declare-const v{var} {})", if kind.is_whole() { "Int" } else { "Real" });
    }
    script += &format!("(assert {})", term(&Formula::and([task.formula.clone(), task.defined()])));
    let mut z3 = Z3::load(&script, task.has(Kind::is_whole))?;
    let exact = |row: &[f64]| row.iter().filter_map(|&x| nqsynth::rational_from_f64(x)).collect::<Vec<_>>();
    rows.iter().map(|row| z3.seconds(&inputs, &exact(row))).collect()
}

/// The seconds that a solver of `peers.py` reports for each row.
pub fn numerical(peer: &str, case: &Case, rows: &[&[f64]]) -> Result<Vec<f64>> {
    let file = scratch().join("problems.json");
    let (objective, scale) = polynomial(&case.task).ok_or("the objective is not a polynomial")?;
    let problem = |row: &&[f64]| {
        let facts = case
            .task
            .formula
            .facts()
            .into_iter()
            .map(|(poly, signs)| json(signs.symbol(), poly, &Int::ONE, row));
        format!(
            "[{}]\n",
            [json("", &objective, &scale, row)].into_iter().chain(facts).collect::<Vec<_>>().join(",")
        )
    };
    std::fs::write(&file, rows.iter().map(problem).collect::<String>())?;
    let (output, _) = timed(python::script("peers.py")?.arg(peer).arg(file))?;
    output.lines().map(|line| Ok(line.parse()?)).collect()
}

/// A polynomial over `scale`, with the inputs substituted.
fn json(relation: &str, poly: &Poly, scale: &Int, row: &[f64]) -> String {
    let mut terms = std::collections::BTreeMap::<Vec<usize>, f64>::new();
    for (powers, n) in poly.terms() {
        let (mut coefficient, mut factors) = (Rat::new(n.clone(), scale.clone()).to_f64(), Vec::new());
        for (var, exponent) in powers {
            match row.get(var as usize) {
                Some(x) => coefficient *= x.powi(exponent as i32),
                None => factors.extend([var as usize - row.len()].repeat(exponent as usize)),
            }
        }
        *terms.entry(factors).or_default() += coefficient;
    }
    let terms: Vec<_> =
        terms.iter().map(|(factors, coefficient)| format!("[{coefficient:?},{factors:?}]")).collect();
    format!("[{relation:?},[{}]]", terms.join(","))
}
