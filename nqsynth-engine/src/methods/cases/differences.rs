//! Equations that share their terms of highest degree, as those of two spheres do.

use super::equation;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::Poly;

/// The same formula, with each such equation after the first replaced by their difference, which has a lower degree.
pub fn differences(formula: &Formula, budget: &Budget) -> Metered<Formula> {
    let degree = |poly: &Poly| poly.total_degree(&|_| true);
    let leading = |poly: &Poly| -> Option<Int> {
        let mut terms = poly.terms().into_iter();
        terms
            .find(|(powers, _)| powers.iter().map(|(_, exponent)| exponent).sum::<u32>() == degree(poly))
            .map(|(_, n)| n.clone())
    };
    let (mut curved, mut parts) = (Vec::<(Poly, Int)>::new(), formula.conjuncts());
    for part in &mut parts {
        let Some((poly, Signs::EQ)) = part.as_atom().filter(|(poly, _)| degree(poly) > 1) else { continue };
        let Some(own) = leading(poly) else { continue };
        budget.spend(20 * poly.weight() * curved.len() as u64)?;
        let mut rests = curved.iter().map(|(other, theirs)| poly.scaled(theirs) - &other.scaled(&own));
        match rests.find(|rest| degree(rest) < degree(poly)) {
            Some(rest) => *part = equation(rest),
            None => curved.push((poly.clone(), own)),
        }
    }
    Ok(Formula::and(parts))
}
