//! Linear constraints with a linear or convex quadratic objective, in exact arithmetic.

use super::continuous::{Branch, Relaxed};
use super::gap::relative_gap;
use super::record::Record;

use crate::algebra::solution::Solution;
use crate::methods::task::Kind;
use crate::methods::{numeric, simplex};
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Node, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
use nqsynth_runtime::sort;

fn feasible(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Option<Values>> {
    let system = System::new(formula, vars);
    Ok(simplex::solve(&system.formula, &system.polys, vars, budget)?.found())
}

/// Whether a linear objective falls in a direction in which a linear formula stays true. `outputs` are a solution,
/// or floats that stand for one. Such a direction is rational, so it leads through whole points.
pub fn has_ray(
    formula: &Formula,
    objective: &Poly,
    vars: &[Var],
    outputs: &Values,
    budget: &Budget,
) -> Metered<bool> {
    if formula.atoms().map(|(poly, _)| poly).chain([objective]).any(|poly| poly.degree_in(vars) > 1) {
        return Ok(false);
    }
    // Every solution meets every atom of a conjunction. Otherwise the outputs must show which are met.
    let is_conjunction = formula.facts().len() == formula.atoms().count();
    let rate = |poly: &Poly, signs| Formula::atom(poly.clone() - &poly.constant_term().clone().into(), signs);
    let rays = formula.try_map(|poly, signs| {
        let is_met =
            is_conjunction || Formula::atom(poly.at_all(outputs, budget)?, signs).value() == Some(true);
        Ok(if is_met { rate(poly, signs | Signs::EQ) } else { Formula::constant(false) })
    })?;
    Ok(feasible(&Formula::and([rays, rate(objective, Signs::LT)]), vars, budget)?.is_some())
}

/// The minimiser over the closure of some linear atoms; `None` if that is empty or unbounded.
fn minimiser(
    Branch { objective, scale, vars, .. }: &Branch,
    mut facts: Vec<(&Poly, Signs)>,
    budget: &Budget,
) -> Metered<Option<Values>> {
    sort::by_key(&mut facts, |(_, signs)| *signs != Signs::EQ);
    let program = simplex::program(objective, &facts, vars);
    // Floats usually know which constraints are active, and then one linear system is left.
    let conjunction = Formula::and(facts.iter().map(|&(poly, signs)| Formula::atom(poly.clone(), signs)));
    let mut graph = numeric::of_reals(&conjunction, vars, budget)?;
    let objective = numeric::add_objective(&mut graph, objective, scale, vars, budget)?;
    let place = |&index: &usize| {
        let Node::Atom(poly, signs) = &conjunction.nodes()[index] else { return None };
        facts.iter().position(|&fact| fact == (poly, *signs))
    };
    let guessed = match numeric::active_atoms(&graph.problem(Some(objective)), budget) {
        Ok(atoms) => program.minimiser_on(&atoms.iter().filter_map(place).collected::<Vec<_>>(), budget)?,
        Err(_) => None,
    };
    let point = if guessed.is_some() { guessed } else { program.minimiser(budget)? };
    Ok(point.map(|point| vars.iter().copied().zip(point).collected()))
}

/// A share of a step from the infimum `least` that keeps the value well within the tolerance, if the whole step
/// raises it by `excess`. Floats get a far smaller one, so that they come out next to the bound.
fn share_of_step(record: &Record, least: &Rat, excess: &Rat) -> Rat {
    // The share is two to the minus some bits: these with no tolerance, and otherwise what it needs and some to spare.
    const BITS_WITHOUT_TOLERANCE: i64 = 64;
    const SPARE_BITS: i64 = 4;
    const MORE_BITS_FOR_FLOATS: i64 = 40;
    let allowance = match least.num.is_zero() {
        true => relative_gap(record.tolerance, excess).min(record.absolute()),
        false => relative_gap(record.tolerance, least),
    };
    let bits = if allowance.num.is_zero() {
        BITS_WITHOUT_TOLERANCE
    } else {
        (excess.log2() + SPARE_BITS - allowance.log2()).max(1)
    };
    Rat::dyadic(&Int::ONE, -bits - if record.task.has(Kind::is_float) { MORE_BITS_FOR_FLOATS } else { 0 })
}

impl Branch<'_> {
    fn value_at(&self, point: &Values, budget: &Budget) -> Metered<Rat> {
        self.quotient_at(self.objective, self.scale, point, budget)
    }

    fn quotient_at(&self, poly: &Poly, scale: &Int, point: &Values, budget: &Budget) -> Metered<Rat> {
        let var = crate::methods::cases::fresh(self.vars);
        let line = (Poly::var(var).scaled(scale) - poly).at_all(point, budget)?.univariate();
        Ok(Rat::new(-&line[0], line[1].clone()))
    }

    /// Equations that hold where a convex quadratic has the same value and gradient as at a minimiser. Those points
    /// are all its minimisers: there its linear part and each of its slopes stay the same.
    fn as_good_as(&self, point: &Values, budget: &Budget) -> Metered<Formula> {
        let mut forms: Vec<Poly> = self.vars.iter().map(|&var| self.objective.derivative(var)).collected();
        let mut linear = Poly::ZERO;
        for (&var, slope) in self.vars.iter().zip(&forms) {
            linear.add_term(&[(var, 1)], slope.constant_term().clone());
        }
        forms.push(linear);
        let mut equations = Vec::new();
        for form in &forms {
            let value = self.quotient_at(form, &Int::ONE, point, budget)?;
            equations.push(Formula::atom(form.scaled(&value.den) - &value.num.into(), Signs::EQ));
        }
        Ok(Formula::and(equations))
    }

    /// Minimises a convex objective over the linear conjuncts, and offers the result if it is a solution.
    pub(super) fn relax_to_linear(&self, record: &mut Record, budget: &Budget) -> Metered<Relaxed> {
        let facts: Vec<_> = self
            .formula
            .facts()
            .into_iter()
            .filter(|(poly, signs)| poly.degree_in(self.vars) == 1 && *signs != Signs::NE)
            .collected();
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
        if !holds(&relaxed, &point)?
            && let Some(other) = feasible(
                &Formula::and([relaxed.clone(), self.as_good_as(&point, budget)?]),
                self.vars,
                budget,
            )?
        {
            point = other;
        }
        if !holds(&relaxed, &point)? {
            // Every minimiser lies on a strict bound. A small step toward any solution leaves it.
            let Some(inside) = feasible(&relaxed, self.vars, budget)? else { return Ok(Relaxed::Empty) };
            let excess = &self.value_at(&inside, budget)? - &least;
            let share = share_of_step(record, &least, &excess);
            for ((_, x), (_, y)) in point.iter_mut().zip(inside) {
                *x = (&*x + &(&share * &(&y - x))).reduced();
            }
        }
        let is_solution = holds(&self.formula, &point)?;
        if is_solution {
            record.offer_near(&mut Solution::from(&point[..]), &self.value_at(&point, budget)?, budget)?;
        }
        Ok(Relaxed::Bounded { least, point, is_solution })
    }
}
