//! The polynomials through which a call lifts in floats.

use crate::algebra::basis::coprime_basis;
use crate::limits::{FACTORED_GROWTH, MOST_PROJECTED, PROJECTION_TERMS, PROJECTION_WORK};

use crate::methods::lifting::{Cells, Tower};

use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::list::List;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::{Level, System};

/// A system with the solutions of the spec, and its levels. Each level has its projection, or else an
/// equation, so that no gap of it can hold a solution.
#[derive(Clone, Debug, PartialEq)]
pub struct Projection<P: 'static> {
    pub levels: List<Level>,
    pub system: System<P>,
}

/// `None` if the outputs are many, or the polynomials too large for generated code.
pub fn projection(formula: &Formula, vars: &[Var], budget: &Budget) -> Option<Projection<Poly>> {
    if vars.len() > MOST_PROJECTED {
        return None;
    }
    let factored = budget.share(PROJECTION_WORK / 4, |budget| without_common_factors(formula, vars, budget));
    let formula = factored.as_ref().unwrap_or(formula);
    let terms = |system: &System<Poly>| system.polys.iter().map(Poly::term_count).sum::<usize>();
    let most = terms(&System::new(formula, vars)) + PROJECTION_TERMS;
    let projected =
        budget.share(PROJECTION_WORK / 4, |budget| Tower::project(formula, vars, Cells::General, budget));
    let (Tower { levels, .. }, system) = projected.ok()?;
    (terms(&system) <= most).then_some(Projection { levels, system })
}

/// The formula in one variable, over polynomials that share no factor. Floats cannot see that two roots are
/// the same. It fails where there is nothing to do.
fn without_common_factors(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Formula> {
    let (&[var], polys) = (vars, formula.distinct_polys()) else { return Err(Exhausted) };
    let (basis, _) = coprime_basis(polys.iter().filter(|poly| poly.has(var)), var, budget)?;
    let mut shared = Vec::new();
    for factor in basis {
        let quotients =
            polys.iter().map(|poly| poly.try_div(&factor, budget)).collected::<Metered<Vec<_>>>()?;
        shared.extend((quotients.iter().flatten().count() > 1).then_some(factor));
    }
    let factored = formula.try_map(|poly, signs| sign_of_product(poly, signs, &shared, budget))?;
    let is_small = factored.nodes().len() <= FACTORED_GROWTH * formula.nodes().len();
    (!shared.is_empty() && is_small).then_some(factored).ok_or(Exhausted)
}

/// The atom, by cases on the signs of those of `factors` that divide its polynomial.
fn sign_of_product(poly: &Poly, signs: Signs, factors: &[Poly], budget: &Budget) -> Metered<Formula> {
    budget.spend(2_000)?;
    let Some((factor, later)) = factors.split_first() else { return Ok(Formula::atom(poly.clone(), signs)) };
    let Some(rest) = poly.try_div(factor, budget)? else {
        return sign_of_product(poly, signs, later, budget);
    };
    let case = |own: Signs| {
        let rest = match own == Signs::EQ {
            true => Formula::constant(signs.meets(Signs::EQ)),
            false => sign_of_product(&rest, signs.flipped_if(own == Signs::LT), factors, budget)?,
        };
        Ok(Formula::and([Formula::atom(factor.clone(), own), rest]))
    };
    match rest.is_const() {
        true => Ok(Formula::atom(poly.clone(), signs)),
        false => Ok(Formula::or(
            [Signs::LT, Signs::EQ, Signs::GT].map(case).into_iter().collected::<Metered<Vec<_>>>()?,
        )),
    }
}
