//! One whole variable: its values follow from the isolated roots.

use super::Visit;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::algorithm1::Line;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
use nqsynth_runtime::sort;

/// The least and the greatest of some consecutive integers. `None` stands for an infinite end.
pub type Span = [Option<Int>; 2];

/// The integers at which a formula in one variable holds, in spans that hold no root of `cut` inside
/// them; those nearest to zero first.
pub fn ranges(formula: &Formula, cut: &Poly, budget: &Budget) -> Metered<Vec<Span>> {
    let system = System::new(formula, &[]);
    let mut line = Line::new(system.polys.iter().chain([cut]).map(Poly::univariate), budget)?;
    let (mut spans, mut signs) = (Vec::new(), vec![Signs::ANY; system.polys.len()]);
    for candidate in line.candidates(&system.formula, &mut signs, 0..system.polys.len(), budget)? {
        spans.extend(line.integers(candidate.cell, budget)?);
    }
    sort::by_insertion(&mut spans, |a, b| {
        let key = |span| (central(span).abs(), central(span).is_negative());
        key(a) < key(b)
    });
    Ok(spans)
}

/// The integer of a span that is nearest to zero.
pub fn central([least, most]: &Span) -> Int {
    let above = least.clone().map_or(Int::ZERO, |least| least.max(Int::ZERO));
    most.clone().map_or(above.clone(), |most| most.min(above))
}

/// The integers of a span, from `start` outward.
pub fn outward(start: Int, [least, most]: &Span) -> impl Iterator<Item = Int> {
    let is_inside = move |n: &Int| {
        least.as_ref().is_none_or(|least| least <= n) && most.as_ref().is_none_or(|most| n <= most)
    };
    let rings = (0i64..).map(move |step| [&start + &step.into(), &start - &(step + 1).into()]);
    rings.take_while(move |ring| ring.iter().any(is_inside)).flatten().filter(is_inside)
}

/// Visits `fixed` with each value of `var`, from the middle of each span outward.
pub fn enumerate(
    formula: &Formula,
    var: Var,
    fixed: &Values,
    budget: &Budget,
    visit: Visit,
) -> Metered<bool> {
    let mut values = fixed.clone();
    for span in ranges(formula, &Poly::ONE, budget)? {
        for n in outward(central(&span), &span) {
            budget.spend(200)?;
            values.truncate(fixed.len());
            values.push((var, n.into()));
            if visit(&values)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
