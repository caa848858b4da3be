//! Convex problems, at any size. A descent proposes a point and multipliers, and a check in balls
//! proves it best or proves the problem empty. `docs/optimisation.md` has the argument.

pub mod inside;
mod shape;
pub mod tips;

pub use shape::is_convex_function;

use super::cases::fresh;
use crate::algebra::dense::filled;
use crate::algebra::model::Model;
use crate::algebra::newton::enclose_zero;
use crate::algebra::smooth::{Ending, Program, Stationary};
use crate::limits::DESCENT_STEPS;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat, Wide};
use nqsynth_runtime::poly::{Poly, Var};
use shape::Shape;

/// Whether a formula without parameters is a conjunction of convex inequalities of degree at most two.
pub fn is_convex_set(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<bool> {
    let facts = formula.facts();
    for &(poly, signs) in &facts {
        if signs.is_symmetric()
            || !is_convex_function(&if signs.meets(Signs::GT) { -poly } else { poly.clone() }, vars, budget)?
        {
            return Ok(false);
        }
    }
    Ok(facts.len() == formula.atoms().count())
}

/// Minimise `objective / scale` where each polynomial has one of its signs.
pub struct Smooth<'a> {
    pub facts: Vec<(&'a Poly, Signs)>,
    pub objective: &'a Poly,
    pub vars: &'a [Var],
    /// A row for each fact, and last the objective.
    pub model: Model,
}

impl<'a> Smooth<'a> {
    pub fn new(facts: Vec<(&'a Poly, Signs)>, objective: &'a Poly, scale: &Int, vars: &'a [Var]) -> Self {
        let mut model = Model::of(facts.iter().map(|(poly, _)| *poly), vars);
        model.push(objective, vars, |n| Wide::from(&Rat { num: n.clone(), den: scale.clone() }));
        Self { facts, objective, vars, model }
    }

    pub fn program(&self) -> Program<'_> {
        Program::new(
            &self.model,
            Some(self.facts.len()),
            self.facts.iter().map(|(_, signs)| *signs).enumerate(),
        )
    }

    /// A descent that is paid for.
    pub fn descend(&self, start: &[f64], budget: &Budget) -> Metered<Ending> {
        let (program, n) = (self.program(), self.vars.len() as u64);
        let work = 20 * self.model.size() + 2 * n * n * (n + self.facts.len() as u64) + 500;
        budget.spend(work)?;
        Ok(program
            .descend(self.vars.len(), start, 2 * DESCENT_STEPS, &mut |_, _| budget.spend(work).is_err()))
    }

    /// A lower bound that is sharp if the point is best.
    pub fn lower_bound(&self, stationary: &Stationary, budget: &Budget) -> Metered<Option<f64>> {
        let program = self.program();
        match program.lower_bound(self.vars.len(), &stationary.x, &program.weighted(&stationary.active)) {
            None if is_convex_function(self.objective, self.vars, budget)? => {
                self.bound_by_tangents(stationary, budget)
            }
            bound => Ok(bound),
        }
    }

    /// Proves that some point balances the objective exactly against active constraints that are convex
    /// sets. Each set lies on one side of its tangent plane there, so nothing in them is better.
    fn bound_by_tangents(&self, stationary: &Stationary, budget: &Budget) -> Metered<Option<f64>> {
        let (weighted, n) = (self.program().weighted(&stationary.active), self.vars.len());
        budget.spend(100 * ((n + weighted.len()) as u64).pow(3))?;
        let vars: Vec<Var> =
            self.vars.iter().copied().chain((fresh(self.vars)..).take(weighted.len())).collect();
        let (mut sides, mut lagrangian) = (Vec::new(), self.objective.clone());
        for (&(row, _), &multiplier) in weighted.iter().zip(&vars[n..]) {
            match Shape::of(self.facts[row], &self.facts, self.vars, budget)? {
                None => return Ok(None),
                Some(shape) => sides.extend(shape.side()),
            }
            lagrangian = lagrangian + &(self.facts[row].0 * &Poly::var(multiplier));
        }
        let conditions: Vec<Poly> =
            vars.iter().map(|&var| lagrangian.derivative(var)).filter(|poly| !poly.is_zero()).collect();
        // The model's rows are multiples of the polynomials, and their multipliers differ accordingly.
        let ratio =
            |row: usize, poly: &Poly| self.model.leading(row) / Wide::scaled(poly.leading_int(), 0).high;
        let unit = ratio(self.facts.len(), self.objective);
        let multipliers = weighted.iter().map(|&(row, weight)| weight * ratio(row, self.facts[row].0) / unit);
        let scales: Vec<f64> = [1.0].repeat(n).into_iter().chain(multipliers).collect();
        let start: Vec<f64> = stationary.x.iter().copied().chain([1.0].repeat(weighted.len())).collect();
        let Some(model) = rescaled(&conditions, &vars, &scales, budget)? else { return Ok(None) };
        let Some(zero) = enclose_zero(&model, &(0..conditions.len()).collect::<Vec<_>>(), &start, &[], &[])
        else {
            return Ok(None);
        };
        let is_positive = |value: Wide| value.sign().is_some_and(|sign| sign.is_gt());
        let pushes = weighted
            .iter()
            .zip(&zero[n..])
            .all(|(&(row, _), &share)| self.facts[row].1 == Signs::EQ || is_positive(share));
        let on_their_sides =
            sides.iter().all(|side| is_positive(Model::of([side], self.vars).value(0, &zero[..n])));
        Ok(Some(self.model.value(self.facts.len(), &zero[..n]).ball().ends().0)
            .filter(|bound| pushes && on_their_sides && bound.is_finite()))
    }
}

/// The model of polynomials in which each variable stands for its scale times itself.
fn rescaled(polys: &[Poly], vars: &[Var], scales: &[f64], budget: &Budget) -> Metered<Option<Model>> {
    let mut polys = polys.to_vec();
    for (&var, &scale) in vars.iter().zip(scales).filter(|(_, scale)| **scale != 1.0) {
        let Some(Rat { num, den }) = Rat::from_f64(scale) else { return Ok(None) };
        for poly in polys.iter_mut().filter(|poly| poly.has(var)) {
            let parts = poly.coefficients(var);
            *poly = parts[0].scaled(&den) + &parts[1].times(&Poly::var(var).scaled(&num), budget)?;
        }
    }
    Ok(Some(Model::of(&polys, vars)))
}

/// Whether the convex conjuncts are proved to have no common point: the least amount by which they
/// must all be loosened is positive.
pub fn refutes(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<bool> {
    let (facts, slack) = (formula.facts(), Poly::var(fresh(vars)));
    let mut loosened = vec![(slack.clone() + &Poly::ONE, Signs::GE)];
    for &fact in &facts {
        loosened.extend(
            Shape::of(fact, &facts, vars, budget)?.into_iter().flat_map(|shape| shape.loosened(fact, &slack)),
        );
    }
    if loosened.iter().all(|(poly, _)| poly.degree_in(vars) < 2) {
        return Ok(false);
    }
    let vars = [vars, &[fresh(vars)]].concat();
    let smooth =
        Smooth::new(loosened.iter().map(|(poly, signs)| (poly, *signs)).collect(), &slack, &Int::ONE, &vars);
    let mut start = filled(0.0, vars.len());
    let program = smooth.program();
    let is_inside = |x: &[f64]| {
        program.constraints[program.equations..]
            .iter()
            .all(|own| own.sign * smooth.model.value(own.row, x) < 0.0)
    };
    while !is_inside(&start) && start[vars.len() - 1] < 1e30 {
        start[vars.len() - 1] = 2.0 * start[vars.len() - 1] + 1.0;
    }
    Ok(match smooth.descend(&start, budget)? {
        Ending::Stationary(stationary) => {
            stationary.x[vars.len() - 1] > 0.0
                && smooth.lower_bound(&stationary, budget)?.is_some_and(|bound| bound > 0.0)
        }
        _ => false,
    })
}
