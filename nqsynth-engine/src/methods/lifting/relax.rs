//! Shows that no real solution lies over irrational roots, without algebraic numbers: relax each
//! `p >= 0` to `p + ε > 0`. The relaxed set is open and holds the original, so if gaps alone find it
//! empty, the original is empty.

use super::{Cells, Verdict, lift};
use crate::methods::Top;
use alloc::vec::Vec;
use nqsynth_runtime::algorithm1::{Cell, Line};
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};

/// True only if `formula` has no real solution whose first variable is one of `roots`.
pub fn refutes(
    formula: &Formula,
    vars: &[Var],
    line: &mut Line,
    roots: &[Cell],
    top: &dyn Top,
    effort: Effort,
) -> Metered<bool> {
    let minus = |end: &Rat| Poly::minus(vars[0], end);
    let mut near = Vec::new();
    for &root in roots {
        let [lo, hi] = line.surround(root, effort.main)?;
        near.push(Formula::and([Formula::atom(minus(&lo), Signs::GT), Formula::atom(minus(&hi), Signs::LT)]));
    }
    let near = Formula::or(near);
    let bits = formula.atoms().map(|(poly, _)| poly.bits()).max().unwrap_or(0);
    // A smaller ε proves more and costs more.
    for precision in [8, 4 * bits + 64] {
        let relaxed = Formula::and([near.clone(), relaxed(formula, &(&Int::ONE << precision))]);
        if !matches!(lift(&relaxed, vars, Cells::Open, false, top, effort)?, Verdict::Found(_)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The formula relaxed by `ε = 1 / scale`.
fn relaxed(formula: &Formula, scale: &Int) -> Formula {
    formula.map(|poly, signs| {
        if signs.is_strict() {
            return Formula::atom(poly.clone(), signs);
        }
        let above =
            (!signs.meets(Signs::LT)).then(|| Formula::atom(poly.scaled(scale) + &Poly::ONE, Signs::GT));
        let below =
            (!signs.meets(Signs::GT)).then(|| Formula::atom(poly.scaled(scale) - &Poly::ONE, Signs::LT));
        Formula::and(above.into_iter().chain(below))
    })
}
