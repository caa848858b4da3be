//! The objective as a polynomial, and its exact value.

use crate::limits::BOX_PRECISION;
use crate::methods::task::Task;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::formula::{Formula, Signs, fold};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::roots::Root;

/// The objective as a polynomial over a positive integer, if it is one.
pub fn polynomial(task: &Task) -> Option<(Poly, Int)> {
    let (var, epigraph) = task.objective.as_ref()?;
    let [rest, Poly::Const(scale)] = &epigraph.as_atom()?.0.coefficients(*var)[..] else { return None };
    Some(if scale.is_negative() { (rest.clone(), -scale) } else { (-rest, scale.clone()) })
}

/// Numbers around the objective at these outputs, which agree in about `bits` bits. With several
/// square roots this is far quicker than [`value`], whose polynomial doubles in degree with each.
pub fn bounds(task: &Task, values: &Values, bits: u64, budget: &Budget) -> Metered<[Rat; 2]> {
    let (var, epigraph) = task.objective.as_ref().ok_or(Exhausted)?;
    let mut defined = task.define(values, budget)?.ok_or(Exhausted)?;
    let atom = |poly: &Poly, signs: Signs| {
        let parts = poly.coefficients(*var);
        if parts.len() > 1 && defined.sign(&parts[1], budget)?.is_ne() {
            return Ok(defined.root_of_linear(poly, *var, bits, budget)?.map(Threshold::From));
        }
        let holds = Signs::of(defined.sign(&parts[0], budget)?).meets(signs);
        Ok(if holds { [Threshold::Always, Threshold::Always] } else { [Threshold::Never, Threshold::Never] })
    };
    let join = |and, parts: Vec<[Threshold; 2]>| {
        [0, 1].map(|end| {
            let ends = parts.iter().map(|part| part[end].clone());
            if and { ends.max().unwrap_or(Threshold::Always) } else { ends.min().unwrap_or(Threshold::Never) }
        })
    };
    match fold(epigraph.at(values, budget)?.nodes(), atom, join)? {
        [Threshold::From(least), Threshold::From(most)] => Ok([least, most]),
        _ => Err(Exhausted),
    }
}

/// For which bounds on the objective a part of its formula holds. An atom that would hold below its root stands
/// beside a false one on the sign of a divisor, so it does not count.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Threshold {
    Always,
    From(Rat),
    Never,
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
        let holds = fold(above.nodes(), atom, |and, parts| parts.contains(&!and) != and)?;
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
