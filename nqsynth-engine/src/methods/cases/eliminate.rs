//! Eliminates a variable that an equation defines.

use super::{Case, equation, without};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::Step;
use nqsynth_runtime::sorted::Map;

/// The equation and variable whose elimination makes the fewest cases and the smallest formula.
pub fn best_definition<'a>(formula: &'a Formula, vars: &[Var]) -> Option<(&'a Poly, Var)> {
    let mut uses = Map::new();
    let equations = formula.facts().into_iter().filter(|&(_, signs)| signs == Signs::EQ);
    let choices = equations.flat_map(|(poly, _)| vars.iter().rev().map(move |&var| (poly, var)));
    choices.filter(|(poly, var)| poly.degree(*var) == 1).min_by_key(|(poly, var)| {
        let factor = &poly.coefficients(*var)[1];
        let uses: u32 =
            *uses.or_insert_with(*var, |_| formula.atoms().map(|(other, _)| other.degree(*var)).sum());
        (factor.degree_in(vars), !factor.is_const(), poly.degree_in(vars), uses, poly.term_count())
    })
}

/// The cases of `formula`, which has the conjunct `a * var + b = 0`: `var = -b / a`, or `a = b = 0`.
pub fn eliminate(
    formula: &Formula,
    vars: &[Var],
    poly: &Poly,
    var: Var,
    budget: &Budget,
) -> Metered<Vec<Case>> {
    let parts = poly.coefficients(var);
    let (b, a) = (&parts[0], &parts[1]);
    let defined =
        |formula| Case { formula, vars: without(vars, &[var]), then: vec![Step::Define(var, poly.clone())] };
    budget.spend(4 * poly.weight())?;
    let mut cases: Vec<Case> =
        substitute(formula, &[(var, -b)], a, budget)?.into_iter().map(defined).collected();
    if !a.is_const() {
        let rest = formula
            .map(|other, signs| Formula::atom(if other == poly { Poly::ZERO } else { other.clone() }, signs));
        let formula = Formula::and([equation(a.clone()), equation(b.clone()), rest]);
        cases.push(Case { formula, vars: vars.to_vec(), then: Vec::new() });
    }
    Ok(cases)
}

/// Formulas whose disjunction says that `den` is not zero and that `formula` holds with each variable
/// replaced by its numerator over `den`. There is one for each sign of `den`, if the sign matters.
pub fn substitute(
    formula: &Formula,
    fractions: &[(Var, Poly)],
    den: &Poly,
    budget: &Budget,
) -> Metered<Vec<Formula>> {
    let with_sign = |den_signs: Signs| -> Metered<Formula> {
        let body = formula.try_map(|poly, signs| {
            budget.spend(12 * poly.weight())?;
            if fractions.iter().all(|(var, _)| !poly.has(*var)) {
                return Ok(Formula::atom(poly.clone(), signs));
            }
            let (mut cleared, mut degree) = poly.compose(fractions, den, budget)?;
            // Work on a polynomial grows with the depth of its variables.
            budget.spend(4 * cleared.weight() * cleared.vars().len() as u64)?;
            // Factors of the denominator only raise the degree.
            while degree > 0 && !den.is_const() && !cleared.is_zero() {
                let Some(quotient) = cleared.try_div(den, budget)? else { break };
                (cleared, degree) = (quotient, degree - 1);
            }
            let flip = den_signs == Signs::LT && degree % 2 == 1;
            Ok(Formula::atom(cleared, signs.flipped_if(flip)))
        })?;
        Ok(body)
    };
    let given = |signs: Signs, body: Formula| Formula::and([Formula::atom(den.clone(), signs), body]);
    if let Some(constant) = den.as_const() {
        return Ok(vec![with_sign(Signs::of(constant.sign()))?]);
    }
    let (positive, negative) = (with_sign(Signs::GT)?, with_sign(Signs::LT)?);
    Ok(if positive == negative {
        vec![given(Signs::NE, positive)]
    } else {
        vec![given(Signs::GT, positive), given(Signs::LT, negative)]
    })
}
