//! Atoms in whole variables, with their constants rounded inward.

use alloc::vec::Vec;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::Var;

/// A formula with the same solutions where `whole` are integers. Atoms in those alone have no strict
/// inequality, and no factor common to all terms but the constant.
pub fn tightened(formula: &Formula, whole: &[Var]) -> Formula {
    formula.map(|poly, signs| {
        if !poly.vars().iter().all(|var| whole.contains(var)) {
            return Formula::atom(poly.clone(), signs);
        }
        let constant = poly.constant_term().clone();
        let rest = poly.clone() - &constant.clone().into();
        // The polynomial is `content * (rest - bound)`, and `bound` lies from `floor` to `ceiling`.
        let (floor, remainder) = (-constant).div_mod(&rest.int_content());
        let ceiling = if remainder.is_zero() { floor.clone() } else { &floor + &Int::ONE };
        let atom = |bound: Int, signs| Formula::atom(rest.clone().normalised() - &bound.into(), signs);
        match signs {
            Signs::GE => atom(ceiling, signs),
            Signs::GT => atom(floor + Int::ONE, Signs::GE),
            Signs::LE => atom(floor, signs),
            Signs::LT => atom(ceiling - Int::ONE, Signs::LE),
            _ if floor != ceiling => Formula::constant(signs == Signs::NE),
            Signs::EQ => atom(floor, signs),
            _ => Formula::or([atom(&floor - &Int::ONE, Signs::LE), atom(floor + Int::ONE, Signs::GE)]),
        }
    })
}

/// Those of `whole` that a tightened formula only compares with constants, as it does a `bool`. Any
/// real value of one can be rounded down.
pub fn isolated(formula: &Formula, whole: &[Var]) -> Vec<Var> {
    let mut isolated = whole.to_vec();
    for (poly, _) in
        formula.atoms().filter(|(poly, _)| poly.vars().len() > 1 || poly.total_degree(&|_| true) > 1)
    {
        isolated.retain(|&var| !poly.has(var));
    }
    isolated
}
