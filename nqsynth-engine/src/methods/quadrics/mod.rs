//! Rational points on quadrics in any number of variables, and on chains of them. A descent gives a
//! real point; the equations are then solved one after another, each near that point.

mod near;

use super::Top;
use super::cases::{best_definition, equation, substitute, without};
use super::search::{Proposal, Search};
use crate::algebra::quadratic::Form;
use crate::limits::{BRIEF_WORK, EARLY_STARTS, PRECISIONS};
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::{Outcome, Values};

fn quadrics<'a>(formula: &'a Formula, vars: &[Var]) -> Vec<&'a Poly> {
    formula
        .facts()
        .into_iter()
        .filter(|(poly, signs)| *signs == Signs::EQ && poly.degree_in(vars) == 2)
        .map(|(poly, _)| poly)
        .collected()
}

/// Whether the formula has an equation of degree two in at least three of `vars`, and none of higher degree.
pub fn applies(formula: &Formula, vars: &[Var]) -> bool {
    quadrics(formula, vars).iter().any(|poly| vars.iter().filter(|&&var| poly.has(var)).count() > 2)
        && formula.facts().iter().all(|(poly, signs)| *signs != Signs::EQ || poly.degree_in(vars) <= 2)
}

/// Whether each equation of degree two is linear in some variable, for which a search can solve it.
pub fn are_solvable(formula: &Formula, vars: &[Var]) -> bool {
    quadrics(formula, vars).iter().all(|poly| vars.iter().any(|&var| poly.degree(var) == 1))
}

/// A rational solution of a formula without parameters, or a proof that one of its quadrics has no
/// rational point.
pub fn solve(formula: &Formula, vars: &[Var], top: &dyn Top, effort: Effort) -> Metered<Outcome<Values>> {
    for poly in quadrics(formula, vars) {
        let form = Form::of(poly, &Vec::from_iter(poly.vars()));
        let is_regular = form.diagonal(effort.main)?.iter().all(|(value, _)| !value.is_zero());
        if is_regular
            && effort.factoring.share(effort.factoring.left() / 2, |budget| form.zero(budget)) == Ok(None)
        {
            return Ok(Outcome::Infeasible);
        }
    }
    let Some(mut search) = Search::new(formula, vars, effort)? else { return Ok(Outcome::Infeasible) };
    let finish = |proposal: &Proposal| {
        let equations = Formula::and(proposal.equations().iter().map(|own| equation(own.poly.clone())));
        for precision in PRECISIONS {
            let values =
                effort.briefly(BRIEF_WORK, 4, |effort| chain(&equations, vars, proposal, precision, effort));
            if let Ok(Some(values)) = values
                && proposal.holds(&values, effort)?
            {
                return Ok(Some(values));
            }
        }
        Ok(None)
    };
    search.first(EARLY_STARTS, top, effort, finish).map(Outcome::Found)
}

/// Values of `vars` near the proposal that satisfy the equations.
fn chain(
    equations: &Formula,
    vars: &[Var],
    proposal: &Proposal,
    precision: i64,
    effort: Effort,
) -> Metered<Option<Values>> {
    let place = |var: Var| proposal.vars.iter().position(|&own| own == var).unwrap_or(0);
    let target = |var: Var| (proposal.guess.x[place(var)], proposal.tolerance(place(var), precision));
    if let Some(holds) = equations.value() {
        return Ok(holds.then(|| {
            vars.iter()
                .map(|&var| (var, super::search::simplest_near(target(var).0, target(var).1).1))
                .collected()
        }));
    }
    if let Some((poly, _)) = best_definition(equations, vars).filter(|(poly, _)| poly.degree_in(vars) == 1) {
        // The variable with the largest coefficient moves least.
        let Some((&var, _)) = vars.iter().zip(poly.linear_part(vars)).max_by_key(|(_, n)| n.abs()) else {
            return Ok(None);
        };
        let parts = poly.coefficients(var);
        let rest = Formula::or(substitute(equations, &[(var, -&parts[0])], &parts[1], effort.main)?);
        let Some(mut values) = chain(&rest, &without(vars, &[var]), proposal, precision, effort)? else {
            return Ok(None);
        };
        let [b, a] = &poly.at_all(&values, effort.main)?.univariate()[..] else { return Ok(None) };
        values.push((var, Rat::new(-b, a.clone()).reduced()));
        return Ok(Some(values));
    }
    let Some(poly) = quadrics(equations, vars).into_iter().min_by_key(|poly| poly.vars().len()) else {
        return Ok(None);
    };
    let own = Vec::from_iter(poly.vars());
    let Some(point) = near::point(
        &Form::of(poly, &own),
        &own.iter().map(|&var| target(var)).collected::<Vec<_>>(),
        effort,
    )?
    else {
        return Ok(None);
    };
    let values: Values = own.iter().copied().zip(point).collected();
    Ok(chain(&equations.at(&values, effort.main)?, &without(vars, &own), proposal, precision, effort)?
        .map(|rest| [values, rest].concat()))
}
