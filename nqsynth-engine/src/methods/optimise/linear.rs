//! Linear constraints with a linear or convex quadratic objective, in exact arithmetic.

use super::continuous::{Branch, Relaxed};
use super::record::Record;

use crate::algebra::dense::filled;
use crate::algebra::smooth::Ending;
use crate::algebra::solution::Solution;
use crate::limits::CUTTING_ROUNDS;
use crate::methods::convex::{Smooth, is_convex_function, tips};
use crate::methods::simplex;
use crate::methods::task::Kind;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;

fn feasible(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Option<Values>> {
    let system = System::new(formula, vars);
    Ok(simplex::solve(&system.formula, &system.polys, vars, budget)?.found())
}

/// Whether the formula is a conjunction of linear atoms, and a linear objective falls in a direction
/// that none of them limits.
pub fn has_ray(formula: &Formula, objective: &Poly, vars: &[Var], budget: &Budget) -> Metered<bool> {
    let facts = formula.facts();
    if facts.len() < formula.atoms().count()
        || facts
            .iter()
            .chain(&[(objective, Signs::LT)])
            .any(|(poly, signs)| poly.degree_in(vars) > 1 || *signs == Signs::NE)
    {
        return Ok(false);
    }
    let rate = |poly: &Poly, signs| Formula::atom(poly.clone() - &poly.constant_term().clone().into(), signs);
    let rays = Formula::and(
        facts
            .into_iter()
            .map(|(poly, signs)| rate(poly, signs | Signs::EQ))
            .chain([rate(objective, Signs::LT)]),
    );
    Ok(feasible(&rays, vars, budget)?.is_some())
}

/// The minimiser over the closure of some linear atoms; `None` if that is empty or unbounded.
fn minimiser(
    Branch { objective, scale, vars, .. }: &Branch,
    mut facts: Vec<(&Poly, Signs)>,
    budget: &Budget,
) -> Metered<Option<Values>> {
    facts.sort_by_key(|(_, signs)| *signs != Signs::EQ);
    let program = simplex::program(objective, &facts, vars);
    // Floats usually know which constraints are active, and then one linear system is left.
    let guessed =
        match Smooth::new(facts, objective, scale, vars).descend(&filled(0.0, vars.len()), budget)? {
            Ending::Stationary(stationary) => program.minimiser_on(stationary.active.rows(), budget)?,
            _ => None,
        };
    let point = if guessed.is_some() { guessed } else { program.minimiser(budget)? };
    Ok(point.map(|point| vars.iter().copied().zip(point).collect()))
}

impl Branch<'_> {
    fn value_at(&self, point: &Values, budget: &Budget) -> Metered<Rat> {
        let var = crate::methods::cases::fresh(self.vars);
        let line = (Poly::var(var).scaled(self.scale) - self.objective).at_all(point, budget)?.univariate();
        Ok(Rat::new(-&line[0], line[1].clone()))
    }

    /// Offers the best point at the tips of the cones, and returns a floor from planes around them (Kelley).
    pub(super) fn around_tips(&self, record: &mut Record, budget: &Budget) -> Metered<Option<Rat>> {
        let cones = tips::cones(&self.formula, self.vars, budget)?;
        if cones.is_empty() || !is_convex_function(self.objective, self.vars, budget)? {
            return Ok(None);
        }
        let with = |parts: Vec<Formula>| Branch {
            formula: Formula::and(parts.into_iter().chain([self.formula.clone()])),
            ..*self
        };
        for chosen in cones.chunks(1).chain((cones.len() > 1).then_some(&cones[..])) {
            with(chosen.iter().map(tips::Cone::tip).collect()).relax_to_linear(record, budget)?;
        }
        let (mut cuts, mut floor) = (Vec::new(), None);
        for _ in 0..CUTTING_ROUNDS {
            let Relaxed::Bounded { least, point, .. } = with(cuts.clone()).relax_to_linear(record, budget)?
            else {
                break;
            };
            let count = cuts.len();
            for cone in &cones {
                cuts.extend((cone.atom.at(&point, budget)?.value() == Some(false)).then(|| cone.cut(&point)));
            }
            floor = Some(least);
            if count == cuts.len() || record.best.is_some() && floor >= record.cutoff() {
                break;
            }
        }
        Ok(floor)
    }

    /// Minimises a convex objective over the linear conjuncts, and offers the result if it is a solution.
    pub(super) fn relax_to_linear(&self, record: &mut Record, budget: &Budget) -> Metered<Relaxed> {
        let facts: Vec<_> = self
            .formula
            .facts()
            .into_iter()
            .filter(|(poly, signs)| poly.degree_in(self.vars) == 1 && *signs != Signs::NE)
            .collect();
        let relaxed = Formula::and(facts.iter().map(|&(poly, signs)| Formula::atom(poly.clone(), signs)));
        let holds = |formula: &Formula, point: &Values| Ok(formula.at(point, budget)?.value() == Some(true));
        let Some(mut point) = minimiser(self, facts, budget)? else {
            return Ok(if feasible(&relaxed, self.vars, budget)?.is_some() {
                Relaxed::Unbounded
            } else {
                Relaxed::Empty
            });
        };
        let least = self.value_at(&point, budget)?;
        if !holds(&relaxed, &point)? {
            // The minimiser lies on a strict bound. A small step toward any solution leaves it.
            let Some(inside) = feasible(&relaxed, self.vars, budget)? else { return Ok(Relaxed::Empty) };
            let allowance = record.tolerance.allowance(&least);
            let excess = &self.value_at(&inside, budget)? - &least;
            let bits =
                (excess.log2() + 4 - if allowance.num.is_zero() { -60 } else { allowance.log2() }).max(1);
            let share = Rat::dyadic(&Int::ONE, -bits - if record.task.has(Kind::is_float) { 40 } else { 0 });
            point
                .iter_mut()
                .zip(inside)
                .for_each(|((_, x), (_, y))| *x = (&*x + &(&share * &(&y - x))).reduced());
        }
        let is_solution = holds(&self.formula, &point)?;
        if is_solution {
            record.offer_near(&mut Solution::from(&point[..]), budget)?;
        }
        Ok(Relaxed::Bounded { least, point, is_solution })
    }
}
