//! Compiled polynomials: a table of terms in a step's variables, over coefficients that code evaluates.

use super::horner::{Coefficients, small_factor};
use super::{Linked, Point, Step};
use crate::collect::Collect;
use crate::list::List;
use crate::number::Int;
use crate::outcome::Outcome;
use crate::poly::{Poly, Powers, Var};
use crate::sort;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use num_rational::BigRational;

/// A polynomial in a step's variables.
#[derive(Clone, Debug)]
pub struct Shape {
    /// The piece of code that emits the coefficients.
    pub piece: u32,
    /// It divides the exponents of the last of the step's variables that occurs.
    pub stride: u32,
    pub terms: List<Term>,
}

/// `factor` times the coefficient emitted at `slot` times a monomial.
#[derive(Clone, Debug)]
pub struct Term {
    pub factor: i64,
    pub slot: u32,
    pub powers: List<(Var, u32)>,
}

/// The pieces of code that some polynomials need, each with its number.
#[derive(Default)]
pub struct Pieces(BTreeMap<Coefficients, u32>);

impl Pieces {
    /// Compiles a polynomial in `vars`.
    pub fn shape(&mut self, poly: &Poly, vars: &[Var]) -> Shape {
        let (coefficients, terms) = separate(poly, vars);
        let next = self.0.len() as u32;
        let stride = vars.iter().rev().map(|&var| poly.stride(var)).find(|&stride| stride > 0);
        Shape {
            piece: *self.0.entry(coefficients).or_insert(next),
            stride: stride.unwrap_or(1),
            terms: terms.into(),
        }
    }

    /// What each piece evaluates.
    pub fn into_code(self) -> Vec<Coefficients> {
        let mut code: Vec<_> = self.0.into_iter().collected();
        sort::by_key(&mut code, |(_, number)| *number);
        code.into_iter().map(|(coefficients, _)| coefficients).collected()
    }
}

/// A plan with its polynomials compiled.
pub struct Compiled<M: 'static = Linked> {
    pub root: Step<Shape, M>,
    pub code: Vec<Coefficients>,
    /// One more than the highest variable that a step gives a value.
    pub variables: u32,
}

impl<M> Compiled<M> {
    /// `link` converts each method.
    pub fn new<N>(plan: &Step<Poly, N>, link: impl Fn(&N) -> M) -> Self {
        let mut pieces = Pieces::default();
        let root = plan.map(&mut |poly, vars| pieces.shape(poly, vars), &link);
        let variables = plan.leaves().into_iter().flat_map(Step::vars).max().map_or(0, |var| var + 1);
        Self { root, code: pieces.into_code(), variables }
    }
}

impl Compiled {
    /// Interprets the program, and returns its first `outputs` outputs.
    pub fn run(&self, inputs: &[&BigRational], outputs: usize) -> Outcome<Vec<BigRational>> {
        let inputs: Vec<_> = inputs.iter().map(|input| super::Input::Rational(input)).collected();
        let mut point = Point::new(&inputs);
        let outcome = point.run(&self.root, &self.code, self.variables, None);
        outcome.map(|()| (0..outputs).map(|index| point.output(index)).collected())
    }
}

/// Collects the terms by their monomial in `vars`. Coefficients that differ by a small factor share a slot.
fn separate(poly: &Poly, vars: &[Var]) -> (Coefficients, Vec<Term>) {
    let mut collected: BTreeMap<Powers, Poly> = BTreeMap::new();
    for (powers, n) in poly.terms() {
        let (own, parameters): (Powers, Powers) = powers.into_iter().partition(|(var, _)| vars.contains(var));
        collected.entry(own).or_insert(Poly::ZERO).add_term(&parameters, n.clone());
    }
    let mut slots: Vec<Poly> = Vec::new();
    let mut terms = Vec::new();
    for (powers, coefficient) in collected {
        let factor = small_factor(&coefficient.int_content()).unwrap_or(1);
        let coefficient =
            if factor == 1 { coefficient } else { coefficient.map_ints(&|n| n / &Int::from(factor)) };
        let slot = slots.iter().position(|known| *known == coefficient).unwrap_or_else(|| {
            slots.push(coefficient);
            slots.len() - 1
        });
        terms.push(Term { factor, slot: slot as u32, powers: powers.into() });
    }
    (Coefficients::new(slots), terms)
}
