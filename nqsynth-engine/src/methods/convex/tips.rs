//! Cones, for an optimum at a tip, where no tangent plane is to be had.

use super::shape::Shape;
use crate::algebra::quadratic::Form;
use crate::methods::cases::equation;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};

/// `sqrt(square) <= sqrt(weight) * side`, where `form` is twice the square.
pub struct Cone<'a> {
    pub atom: Formula,
    form: Form,
    weight: Int,
    side: Poly,
    vars: &'a [Var],
}

/// The conjuncts that are cones.
pub fn cones<'a>(formula: &Formula, vars: &'a [Var], budget: &Budget) -> Metered<Vec<Cone<'a>>> {
    let (facts, mut cones) = (formula.facts(), Vec::new());
    for &(poly, signs) in &facts {
        if let Some(Shape::Cone { square, weight, side }) = Shape::of((poly, signs), &facts, vars, budget)? {
            cones.push(Cone {
                atom: Formula::atom(poly.clone(), signs),
                form: Form::of(&square, vars),
                weight,
                side,
                vars,
            });
        }
    }
    Ok(cones)
}

impl Cone<'_> {
    fn linear(&self, row: &[Int]) -> Poly {
        let mut poly = Poly::from(row[self.vars.len()].clone());
        self.vars
            .iter()
            .zip(row)
            .filter(|(_, n)| !n.is_zero())
            .for_each(|(&var, n)| poly.add_term(&[(var, 1)], n.clone()));
        poly
    }

    /// Linear equations for the points at which both sides are zero.
    pub fn tip(&self) -> Formula {
        Formula::and(self.form.0.iter().map(|row| self.linear(row)).chain([self.side.clone()]).map(equation))
    }

    /// A half-space that holds the cone, by Cauchy and Schwarz, and faces the point.
    pub fn cut(&self, point: &Values) -> Formula {
        let unit = Rat::dyadic(&Int::ONE, 60);
        let towards: Vec<Int> =
            point.iter().map(|(_, x)| (x * &unit).floor()).chain([unit.floor()]).collect();
        let length = (&(self.form.pair(&towards, &towards) * &self.weight) << 1).sqrt() + Int::ONE;
        Formula::atom(self.linear(&self.form.times(&towards)) - &self.side.scaled(&length), Signs::LE)
    }
}
