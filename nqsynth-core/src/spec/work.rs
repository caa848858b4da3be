//! The allowance of one expansion, and the limits that it can run into.

use crate::error::{Error, Span};
use crate::limits;
use nqsynth_engine::methods::elimination::without_root;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::sorted::Map;
use std::cell::{Cell, RefCell};

pub type Expanded<T> = Result<T, Excess>;

/// The limit that an expansion ran into.
#[derive(Clone, Copy, Debug)]
pub enum Excess {
    Degree,
    Terms,
    Constant,
    Formula,
    Variables,
    Work,
    Unsupported(&'static str),
}

impl From<Exhausted> for Excess {
    fn from(_: Exhausted) -> Self {
        Self::Work
    }
}

impl Excess {
    pub fn at(self, span: &Span) -> Error {
        match self {
            Self::Unsupported(message) => Error::at(span, message),
            Self::Degree => Error::limit(span, "degree", limits::DEGREE),
            Self::Terms => {
                Error::limit(span, "expansion", format!("{} terms in a polynomial", limits::TERMS))
            }
            Self::Constant => Error::limit(span, "constant size", format!("{} bits", limits::CONSTANT_BITS)),
            Self::Formula => {
                Error::limit(span, "formula size", format!("{} atoms and connectives", limits::FORMULA_NODES))
            }
            Self::Variables => Error::limit(span, "variable", limits::VARIABLES),
            Self::Work => {
                Error::limit(span, "expansion", format!("{} units of work on terms", limits::EXPANSION_WORK))
            }
        }
    }
}

pub struct Work {
    /// Whether outputs are floats, for which equations and inequalities must stay apart.
    pub has_floats: bool,
    /// Whether the spec has a form that entries before format 3 hold wrongly.
    pub was_misread: Cell<bool>,
    budget: Budget,
    /// The powers of each base that have been multiplied out, from the first up.
    powers: RefCell<Map<Poly, Vec<Poly>>>,
}

impl std::ops::Deref for Work {
    type Target = Budget;

    fn deref(&self) -> &Budget {
        &self.budget
    }
}

impl Work {
    pub fn new(has_floats: bool) -> Self {
        Self {
            has_floats,
            was_misread: Cell::new(false),
            budget: Budget::new(limits::EXPANSION_WORK),
            powers: RefCell::default(),
        }
    }

    /// Squares a root away. Floats may miss an equation, so for them no inequality becomes one.
    pub fn without_root(
        &self,
        formula: &Formula,
        root: Var,
        radicand: &Poly,
        budget: &Budget,
    ) -> Metered<Formula> {
        if !self.has_floats {
            return without_root(formula, root, radicand, Signs::NE, budget);
        }
        let squared = without_root(formula, root, radicand, Signs::GT, budget)?;
        let tests = [Signs::GT, Signs::LE].map(|signs| Formula::atom(radicand.clone(), signs));
        if squared.atoms().any(|atom| tests.iter().any(|test| test.as_atom() == Some(atom))) {
            self.was_misread.set(true);
        }
        Ok(squared)
    }

    /// `poly * base^exponent`.
    pub fn times_power(&self, poly: Poly, base: &Poly, exponent: u32) -> Expanded<Poly> {
        if exponent == 0 {
            return Ok(poly);
        }
        if exponent == 1 || base.term_count() == 1 {
            return Ok(poly.times(&base.pow(exponent, self)?, self)?);
        }
        let mut known = self.powers.borrow_mut();
        let powers = known.or_insert_with(base.clone(), |_| vec![base.clone()]);
        while powers.len() < exponent as usize {
            powers.push(checked(powers[powers.len() - 1].times(base, self)?)?);
        }
        Ok(poly.times(&powers[exponent as usize - 1], self)?)
    }
}

pub fn degree(poly: &Poly) -> u32 {
    poly.total_degree(&|_| true)
}

pub fn checked(poly: Poly) -> Expanded<Poly> {
    match poly {
        _ if degree(&poly) > limits::DEGREE => Err(Excess::Degree),
        _ if poly.term_count() > limits::TERMS => Err(Excess::Terms),
        _ if poly.bits() > limits::CONSTANT_BITS => Err(Excess::Constant),
        _ => Ok(poly),
    }
}
