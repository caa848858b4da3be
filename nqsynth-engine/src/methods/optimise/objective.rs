//! The objective as a polynomial, and its exact value.

use crate::limits::BOX_PRECISION;
use crate::methods::task::Task;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::roots::Root;

/// The objective as a polynomial over a positive integer, if it is one.
pub fn polynomial(task: &Task) -> Option<(Poly, Int)> {
    let (var, epigraph) = task.objective.as_ref()?;
    let [rest, Poly::Const(scale)] = &epigraph.as_atom()?.0.coefficients(*var)[..] else { return None };
    Some(if scale.is_negative() { (rest.clone(), -scale) } else { (-rest, scale.clone()) })
}

/// The objective at these outputs.
pub fn value(task: &Task, values: &Values, budget: &Budget) -> Metered<Root> {
    let (var, epigraph) = task.objective.as_ref().ok_or(Exhausted)?;
    let above = epigraph.at(values, budget)?;
    if let Some((poly, _)) = above.as_atom().filter(|(poly, _)| poly.vars().len() == 1)
        && let [b, a] = &poly.univariate()[..]
    {
        return Ok(Root::exact(Rat::new(-b, a.clone())));
    }
    let mut defined = task.define(values, budget)?.ok_or(Exhausted)?;
    let mut roots = Vec::new();
    for (poly, _) in above.atoms().filter(|(poly, _)| poly.has(*var)) {
        roots.extend(defined.roots(poly, *var, budget)?);
    }
    let mut least: Option<Root> = None;
    for number in roots {
        let mut root = number.root.clone();
        defined.push(*var, number, budget)?;
        let atom = |poly: &Poly, signs| Ok(Signs::of(defined.sign(poly, budget)?).meets(signs));
        let holds =
            nqsynth_runtime::formula::fold(above.nodes(), atom, |and, parts| parts.contains(&!and) != and)?;
        defined.pop();
        if holds
            && least
                .as_mut()
                .map(|least| root.compare(least, budget))
                .transpose()?
                .is_none_or(|order| order.is_lt())
        {
            least = Some(root);
        }
    }
    let mut least = least.ok_or(Exhausted)?;
    least.rational(budget)?;
    least.narrow(BOX_PRECISION, budget)?;
    Ok(least)
}

/// The formula that the objective is below `bound`.
pub fn under(task: &Task, bound: &Rat, budget: &Budget) -> Metered<Formula> {
    let (var, epigraph) = task.objective.as_ref().ok_or(Exhausted)?;
    let strictly = |poly: &Poly, signs| {
        Formula::atom(poly.clone(), if poly.has(*var) { signs & Signs::NE } else { signs })
    };
    epigraph.map(strictly).at(&[(*var, bound.clone())], budget)
}
