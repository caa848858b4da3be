//! Drops a variable that can always be chosen last.

use crate::methods::cases::{Case, without};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::Step;

/// The case without `var`, if a simple formula says exactly when a rational value for it exists.
pub fn choose_last(formula: &Formula, vars: &[Var], var: Var) -> Option<Case> {
    // The leading coefficient in `var` of each atom that holds it, where that is a constant.
    let mut ends = Vec::new();
    for (poly, signs) in formula.atoms().filter(|(poly, _)| poly.has(var)) {
        let parts = poly.coefficients(var);
        ends.push((Signs::of(parts.last()?.as_const()?.sign()), parts.len().is_multiple_of(2), signs));
    }
    let (own, others) = formula.split_by(&[var]);
    let holds_far =
        |left: bool| ends.iter().all(|&(sign, odd, signs)| signs.meets(sign.flipped_if(left && odd)));
    let condition = if holds_far(false) || holds_far(true) {
        own.map(
            |poly, signs| {
                if poly.has(var) { Formula::constant(true) } else { Formula::atom(poly.clone(), signs) }
            },
        )
    } else {
        bounds_are_ordered(&own, var)?
    };
    let formula = Formula::and([others, condition]);
    Some(Case { formula, vars: without(vars, &[var]), then: vec![Step::line(&own, var)] })
}

/// Fourier-Motzkin elimination, where the conjuncts are linear bounds and it adds no atoms.
fn bounds_are_ordered(own: &Formula, var: Var) -> Option<Formula> {
    // Each bound is `rest + factor * var >= 0`, or `> 0`.
    let (mut lower, mut upper): (Vec<(Poly, Poly, bool)>, Vec<_>) = (Vec::new(), Vec::new());
    for conjunct in own.conjuncts() {
        let (poly, signs) = conjunct.as_atom().filter(|(_, signs)| !signs.is_symmetric())?;
        let oriented = if signs.meets(Signs::GT) { poly.clone() } else { -poly };
        let [rest, factor] = oriented.coefficients(var).try_into().ok()?;
        let side = if factor.as_const()?.is_negative() { &mut upper } else { &mut lower };
        side.push((rest, factor, signs.is_strict()));
    }
    if lower.len() * upper.len() > lower.len() + upper.len() {
        return None;
    }
    let pairs = lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high)));
    Some(Formula::and(pairs.map(|(low, high)| {
        Formula::atom(
            &high.0 * &low.1 - &(&low.0 * &high.1),
            if low.2 || high.2 { Signs::GT } else { Signs::GE },
        )
    })))
}
