//! Rational points on the plane curves that carry the only solutions over a gap.

use super::{Cells, Verdict, lift};
use crate::algebra::basis::coprime_basis;
use crate::methods::cases::{eliminate, equation, fresh};
use crate::methods::{Top, conics};
use nqsynth_runtime::Outcome;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::{Poly, Var};

/// Decides whether `formula` has a rational solution on the curves that are true over `samples`,
/// which are values of the first variable with no true open cell over them.
pub fn solve(
    formula: &Formula,
    vars: [Var; 2],
    samples: &[&Rat],
    top: &dyn Top,
    effort: Effort,
) -> Metered<Outcome<Values>> {
    let ([y, z], budget) = (vars, effort.main);
    // The factors of strict atoms join in, since they may split the others further.
    let (basis, _) =
        coprime_basis(formula.atoms().map(|(poly, _)| poly).filter(|poly| poly.has(z)), z, budget)?;
    let mut outcome = Outcome::Infeasible;
    for factor in basis.iter().filter(|factor| factor.has(y)) {
        // A factor free of `y` is a level line, and its rational points were seen over the samples.
        let (_, curve) = factor.split_content(y, budget)?;
        let on_curve = Formula::and([formula.clone(), equation(curve.clone())]);
        let mut is_true = false;
        for &sample in samples {
            let fibre = on_curve.at(&[(y, sample.clone())], budget)?;
            is_true =
                is_true || !matches!(lift(&fibre, &[z], Cells::Flat, true, top, effort)?, Verdict::Empty);
        }
        if is_true {
            match on_rational_curve(&on_curve, vars, &curve, top, effort)? {
                Outcome::Infeasible => {}
                Outcome::Unknown => outcome = Outcome::Unknown,
                found => return Ok(found),
            }
        }
    }
    Ok(outcome)
}

/// Parametrises a curve that is linear in a variable, or a conic, and solves for the parameter.
fn on_rational_curve(
    formula: &Formula,
    vars: [Var; 2],
    curve: &Poly,
    top: &dyn Top,
    effort: Effort,
) -> Metered<Outcome<Values>> {
    let cases = if let Some(&var) = vars.iter().find(|&&var| curve.degree(var) == 1) {
        // The curve is primitive, so its two coefficients never vanish together.
        let mut cases = eliminate(formula, &vars, curve, var, effort.main)?;
        cases.retain(|case| case.vars.len() == 1);
        cases
    } else if conics::is_conic(curve, &vars)
        && let Ok(cases) = conics::cases(formula, &vars, curve, fresh(&vars), effort)
    {
        cases
    } else {
        return Ok(Outcome::Unknown);
    };
    top.solve_cases(cases, &vars, effort)
}
