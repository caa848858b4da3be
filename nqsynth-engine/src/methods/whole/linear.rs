//! Linear formulas. Equations leave a lattice, whose basis is reduced to fit the thin directions of the
//! inequalities. Branch and bound on the simplex method then has few values to try in those.

use super::{Visit, line, tightened};
use crate::algebra::lattice::{Coset, Vector};
use crate::limits::MAX_LATTICE;
use crate::methods::cases::fresh;
use crate::methods::simplex;
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;

/// The conjuncts that are linear in `whole` and hold nothing else, each as its form and its constant.
fn facts(formula: &Formula, whole: &[Var]) -> Vec<(Vector, Int, Signs)> {
    let own = formula.facts().into_iter().filter(|(poly, _)| {
        poly.total_degree(&|_| true) == 1 && poly.vars().iter().all(|var| whole.contains(var))
    });
    own.map(|(poly, signs)| (poly.linear_part(whole), poly.constant_term().clone(), signs)).collect()
}

/// The whole solutions of the linear equations.
fn lattice(formula: &Formula, whole: &[Var], budget: &Budget) -> Metered<Option<Coset>> {
    let mut coset = Coset::whole_space(whole.len());
    for (form, constant, _) in facts(formula, whole).into_iter().filter(|(.., signs)| *signs == Signs::EQ) {
        if !coset.restrict(&form, &constant, budget)? {
            return Ok(None);
        }
    }
    Ok(Some(coset))
}

pub fn equations_fail(formula: &Formula, whole: &[Var], budget: &Budget) -> Metered<bool> {
    Ok(lattice(formula, whole, budget)?.is_none())
}

/// Forms under which the solutions are about as wide in every direction.
fn metric(formula: &Formula, whole: &[Var]) -> Vec<Vector> {
    let mut ends = BTreeMap::<Vector, [Option<Int>; 2]>::new();
    for (form, constant, signs) in facts(formula, whole).into_iter().filter(|(.., signs)| *signs != Signs::EQ)
    {
        let [least, most] = ends.entry(form).or_default();
        match signs {
            Signs::GE => *least = least.take().max(Some(-constant)),
            _ => *most = most.take().into_iter().chain([-constant]).min(),
        }
    }
    let width = |[least, most]: &[Option<Int>; 2]| Some((most.as_ref()? - least.as_ref()?).bits());
    let widest = ends.values().filter_map(width).max().unwrap_or(0);
    let scaled = ends.iter().filter_map(|(form, ends)| {
        width(ends).map(|bits| form.iter().map(|n| n << (widest - bits)).collect())
    });
    scaled.chain(Coset::whole_space(whole.len()).basis).collect()
}

pub fn enumerate(
    formula: &Formula,
    whole: &[Var],
    others: &[Var],
    budget: &Budget,
    visit: Visit,
) -> Metered<bool> {
    let Some(mut coset) = lattice(formula, whole, budget)? else { return Ok(false) };
    if coset.basis.len() <= MAX_LATTICE {
        coset.reduce(&metric(formula, whole), budget)?;
    }
    let steps: Vec<Var> = (fresh(&[whole, others].concat())..).take(coset.basis.len()).collect();
    let image = |(place, &var): (usize, &Var)| {
        let mut sum = Poly::from(coset.origin[place].clone());
        steps
            .iter()
            .zip(&coset.basis)
            .for_each(|(&step, vector)| sum.add_term(&[(step, 1)], vector[place].clone()));
        (var, sum)
    };
    let images: Vec<(Var, Poly)> = whole.iter().enumerate().map(image).collect();
    let moved = formula.try_map(|poly, signs| {
        let mut own = images.iter().zip(poly.linear_part(whole)).filter(|(_, n)| !n.is_zero());
        let replace = |sum: Poly, ((var, image), n): (&(Var, Poly), Int)| {
            Ok(sum + &(image.clone() - &Poly::var(*var)).times(&n.into(), budget)?)
        };
        Ok(Formula::atom(own.try_fold(poly.clone(), replace)?, signs))
    })?;
    let moved = tightened(&moved, &steps).simplified();
    let visit: Visit = &mut |at: &Values| {
        let value =
            |(var, image): &(Var, Poly)| Ok((*var, image.at_all(at, budget)?.leading_int().clone().into()));
        visit(&images.iter().map(value).collect::<Metered<_>>()?)
    };
    if let ([step], []) = (&steps[..], others) {
        return line::enumerate(&moved, *step, &Vec::new(), budget, visit);
    }
    let mut pending = vec![moved];
    while let Some(region) = pending.pop() {
        let Some(found) = find(&region, &steps, others, budget)? else { continue };
        if visit(&found)? {
            return Ok(true);
        }
        // The rest of the region: where the first variables agree with this point, and the next does not.
        let mut agreeing = region;
        for (var, value) in &found {
            let side =
                |signs| Formula::and([agreeing.clone(), Formula::atom(Poly::minus(*var, value), signs)]);
            pending.extend([Signs::LT, Signs::GT].map(|signs| tightened(&side(signs), &steps)));
            agreeing = side(Signs::EQ);
        }
    }
    Ok(false)
}

/// Values of the `whole` variables at some solution.
fn find(formula: &Formula, whole: &[Var], others: &[Var], budget: &Budget) -> Metered<Option<Values>> {
    let vars = [whole, others].concat();
    let search = |formula: &Formula, whole: usize| {
        let system = System::new(formula, &vars);
        Ok(simplex::search(&system.formula, &system.polys, &vars, whole, budget, None)?.found())
    };
    // Where a unit cube fits among the solutions, its centre can be rounded (Bromberger and Weidenbach, 2016).
    let centres = formula.map(|poly, signs| {
        let reach = poly.linear_part(whole).iter().fold(Int::ZERO, |sum, n| sum + n.abs());
        match signs {
            _ if reach.is_zero() => Formula::atom(poly.clone(), signs),
            Signs::EQ | Signs::NE => Formula::constant(false),
            _ => Formula::atom(
                poly.scaled(&2.into()) + &if signs.meets(Signs::GT) { -reach } else { reach }.into(),
                signs,
            ),
        }
    });
    let mut found = search(&centres, 0)?;
    // If there is a solution, there is one within the product of the largest rows (Hadamard's bound).
    let mut sizes: Vec<u64> = formula.atoms().map(|(poly, _)| poly.bits() + vars.len() as u64).collect();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    let enough = sizes.iter().take(vars.len() + 1).sum::<u64>() + vars.len() as u64;
    // Boxes that grow keep the search from running off along an edge, and give small solutions.
    let mut bits = if found.is_some() || search(formula, 0)?.is_none() { u64::MAX } else { 8 };
    while found.is_none() && bits / 4 < enough.max(4) {
        let side = |var, sign: i64| {
            Formula::atom(Poly::var(var).scaled(&sign.into()) + &(&Int::ONE << bits).into(), Signs::GE)
        };
        let cube = Formula::and(whole.iter().flat_map(|&var| [side(var, 1), side(var, -1)]));
        found = search(&Formula::and([formula.clone(), cube.clone()]), whole.len())?;
        let is_done = found.is_some() || search(&Formula::and([formula.clone(), !cube]), 0)?.is_none();
        bits = if is_done { u64::MAX } else { 4 * bits };
    }
    let half = Rat::dyadic(&Int::ONE, -1);
    Ok(found.map(|values| {
        values
            .into_iter()
            .take(whole.len())
            .map(|(var, value)| (var, (&value + &half).floor().into()))
            .collect()
    }))
}
