//! A variable that does no harm by moving toward one of its bounds can be put there.

use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::Var;

/// A formula in fewer variables that has a solution if this one has, or `None` if no variable goes.
pub fn relaxed(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Option<Formula>> {
    let mut smaller = None;
    for &var in vars {
        let current = smaller.as_ref().unwrap_or(formula);
        budget.spend(60 * current.weight())?;
        let is_bound = |part: &Formula| {
            part.as_atom().is_some_and(|(poly, signs)| {
                !signs.is_symmetric() && poly.total_degree(&|_| true) == 1 && poly.vars().len() == 1
            })
        };
        let (bounds, others): (Vec<_>, Vec<_>) = current.conjuncts().into_iter().partition(is_bound);
        let (own, rest): (Vec<_>, Vec<_>) = bounds.iter().cloned().partition(|bound| bound.has(var));
        let others = Formula::and(others);
        for (bound, side) in own.iter().filter_map(Formula::as_atom) {
            // Within the bounds, the signs of its terms show that no atom gains as the variable leaves this one.
            let is_harmless = |(poly, signs): (&nqsynth_runtime::poly::Poly, Signs)| {
                let gains = Formula::atom(
                    poly.derivative(var),
                    (signs & Signs::NE).flipped_if(side.meets(Signs::LT)),
                );
                !poly.has(var)
                    || !signs.is_symmetric()
                        && Formula::and(bounds.iter().cloned().chain([gains])).simplified().value()
                            == Some(false)
            };
            let is_tightest = |value: &Rat| {
                own.iter().filter_map(Formula::as_atom).all(|(other, signs)| {
                    other == bound
                        || signs.meets(Signs::GT) != side.meets(Signs::GT)
                        || other
                            .at(var, value, budget)
                            .is_ok_and(|there| Signs::of(there.leading_int().sign()).meets(signs))
                })
            };
            let value = Rat::new(-bound.constant_term(), bound.leading_int().clone());
            if others.has(var) && is_tightest(&value) && others.atoms().all(is_harmless) {
                smaller = Some(Formula::and(rest.into_iter().chain([others.at(&[(var, value)], budget)?])));
                break;
            }
        }
    }
    Ok(smaller)
}
