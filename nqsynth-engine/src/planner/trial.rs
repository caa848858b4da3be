//! Whether exact methods are affordable, judged at ordinary values of the inputs.

use crate::limits::{LIFTING_WORK, MAX_LEVELS, TRIAL_WORK};

use crate::methods::lifting::{Cells, Tower};
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs, has_equation, is_flat};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
use nqsynth_runtime::sorted::Set;

/// The atoms that hold some of `vars`, with ordinary values for all other variables. The equations among
/// the conjuncts stay equations; no other atom can make the result false.
pub fn generic(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Formula> {
    let facts = formula.facts();
    let polys: Vec<Poly> =
        formula.distinct_polys().into_iter().filter(|poly| poly.degree_in(vars) > 0).collected();
    let monomials = |poly: &Poly| {
        let own = poly.terms().into_iter().map(|(powers, _)| {
            powers.into_iter().filter(|(var, _)| vars.contains(var)).collected::<Vec<_>>()
        });
        own.collected::<Set<_>>().len()
    };
    // The values follow from the formula, so that no fixed point is special; and no term may vanish.
    let mut state = polys.iter().fold(1, |state, poly| {
        poly.fold_ints(state, &|state: u64, n| state.wrapping_mul(31) ^ n.residue(65_521))
    });
    for _ in 0..8 {
        let mut ordinary = |var: Var| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (
                var,
                Rat::new((i64::from(var) * 46 + 30 + (state >> 33) as i64 % 46).into(), 29.into()).reduced(),
            )
        };
        let values: Values =
            formula.vars().into_iter().filter(|var| !vars.contains(var)).map(&mut ordinary).collected();
        let fixed = polys.iter().map(|poly| poly.at_all(&values, budget)).collected::<Metered<Vec<_>>>()?;
        if polys.iter().zip(&fixed).all(|(poly, fixed)| monomials(poly) == fixed.term_count()) {
            let signs = |poly| if facts.contains(&(poly, Signs::EQ)) { Signs::EQ } else { Signs::NE };
            return Ok(Formula::and(
                polys.iter().zip(fixed).map(|(poly, fixed)| Formula::atom(fixed, signs(poly))),
            ));
        }
    }
    Err(Exhausted)
}

/// The projection, if a call can afford to lift through it.
pub fn affordable((tower, system): (Tower, System<Poly>)) -> Metered<(Tower, System<Poly>)> {
    if tower.estimated_work(&system) <= LIFTING_WORK { Ok((tower, system)) } else { Err(Exhausted) }
}

/// Succeeds if a call can afford to project `vars` away and to lift.
pub fn project(formula: &Formula, vars: &[Var], cells: Cells, budget: &Budget) -> Metered<()> {
    if vars.len() > MAX_LEVELS {
        return Err(Exhausted);
    }
    affordable(budget.share(TRIAL_WORK, |budget| Tower::project(formula, vars, cells, budget))?).map(drop)
}

/// Whether a formula in several variables seems to be convex inequalities, for which a descent is
/// quicker than lifting. Nothing rests on this but speed.
pub fn prefers_descent(formula: &Formula, vars: &[Var], budget: &Budget) -> bool {
    let atoms = formula.atoms().filter(|(poly, _)| poly.degree_in(vars) > 0).count();
    (vars.len() > 2 || vars.len() == 2 && atoms > crate::limits::MOST_LIFTED_CONVEX)
        && is_convex(formula, vars, budget)
}

/// Whether a system is a choice among inequalities in so few variables that bisection is quick.
pub fn prefers_bisection(System { vars, formula, .. }: &System<Poly>) -> bool {
    vars.len() <= 3 && !is_flat(formula) && !has_equation(formula)
}

/// Whether a formula is convex inequalities at some ordinary inputs.
fn is_convex(formula: &Formula, vars: &[Var], budget: &Budget) -> bool {
    let (own, _) = formula.split_by(vars);
    let ordinary = |var: Var| (var, Rat::new((i64::from(var) * 46 + 37).into(), 29.into()));
    let values: Values = own.vars().into_iter().filter(|var| !vars.contains(var)).map(ordinary).collected();
    let at = |poly: &Poly, signs| poly.at_all(&values, budget).map(|poly| Formula::atom(poly, signs));
    budget.share(TRIAL_WORK, |budget| crate::methods::convex::is_convex_set(&own.try_map(at)?, vars, budget))
        == Ok(true)
}
