//! Unrolls steps into constants and nodes.

use super::{EMPTY, Obstacle, Unroller};
use crate::arithmetic::dense::Vector;
use crate::arithmetic::{Interval, small_integer};
use crate::expression::template::{Operation, Step};
use crate::expression::{Function, Id, Node, ONE, Term, Terms, ZERO};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::{Rat, Wide};
use nqsynth_runtime::program::Input;

/// A higher power of any float but one is out of range.
const MOST_EXPONENT: u64 = 1 << 20;

impl Unroller<'_, '_> {
    /// The constant or the node that a step is in the frames in hand.
    pub(super) fn value(&mut self, step: Id) -> Result<Id, Obstacle> {
        let Step { operation, is_constant, home } = self.template.steps[step as usize];
        if let Operation::Known(id) = operation {
            return Ok(id);
        }
        let slot = self.slot(home);
        if self.slots[slot] == EMPTY {
            self.slots[slot] = self.unroll(operation, is_constant)?;
        }
        Ok(self.slots[slot])
    }

    /// The value of an index, a bound or an exponent.
    pub(super) fn whole(&mut self, step: Id) -> Result<i64, Obstacle> {
        if let Operation::Index(range) = self.template.steps[step as usize].operation {
            return Ok(self.frames[range as usize].index);
        }
        let constant = self.value(step)?;
        let exactly = |fraction: &Rat| small_integer(Wide::from(&fraction.clone().reduced()));
        small_integer(self.wides[constant as usize])
            .or_else(|| exactly(self.fraction(constant)?))
            .ok_or(Obstacle::Index)
    }

    fn is_whole(&mut self, step: Id) -> Result<bool, Obstacle> {
        let constant = self.value(step)?;
        let wide = self.wides[constant as usize];
        if small_integer(wide).is_some() || Interval::from(wide).whole_part().is_none() {
            return Ok(small_integer(wide).is_some());
        }
        Ok(self.fraction(constant).ok_or(Obstacle::Tie)?.clone().reduced().den.is_one())
    }

    fn position(&mut self, step: Id) -> Result<usize, Obstacle> {
        self.whole(step)?.try_into().map_err(|_| Obstacle::Index)
    }

    fn unroll(&mut self, operation: Operation, is_constant: bool) -> Result<Id, Obstacle> {
        let template = self.template;
        match operation {
            Operation::Known(id) => Ok(id),
            Operation::Node(node) => self.node(node).map(|node| self.add_node(node, is_constant)),
            Operation::Index(range) => {
                let index = self.frames[range as usize].index;
                self.add_input(Input::Whole(index < 0, [index.unsigned_abs(), 0]))
            }
            Operation::Element(column, indices) => {
                let indices = template.terms(indices).iter().map(|term| self.position(term.1));
                let indices = indices.collected::<Result<Vector<usize>, _>>()?;
                self.add_input((self.lists)(column, &indices).ok_or(Obstacle::Index)?)
            }
            Operation::Total(range, term) => self.total(range, term, is_constant),
            Operation::Product(range, factor) => self.product(range, factor, is_constant),
            Operation::Pick(position, among) => {
                let picked = template.terms(among).get(self.position(position)?).ok_or(Obstacle::Index)?;
                self.value(picked.1)
            }
            Operation::Truth(part) => Ok(if self.decide(part as usize)? { ONE } else { ZERO }),
            Operation::IsWhole(number) => Ok(if self.is_whole(number)? { ONE } else { ZERO }),
            Operation::Choice => Ok(self.new_choice()),
            Operation::Power(base, exponent) => self.power(base, exponent, is_constant),
        }
    }

    fn node(&mut self, node: Node) -> Result<Node, Obstacle> {
        Ok(match node {
            Node::Variable => Node::Variable,
            Node::Sum(start, terms) => Node::Sum(self.value(start)?, self.terms_of(terms)?),
            Node::Norm(start, terms) => Node::Norm(self.value(start)?, self.terms_of(terms)?),
            Node::Max(terms) => Node::Max(self.terms_of(terms)?),
            Node::Abs(terms) => Node::Abs(self.terms_of(terms)?),
            Node::Product(a, b) => Node::Product(self.value(a)?, self.value(b)?),
            Node::Apply(function, a) => Node::Apply(function, self.value(a)?),
            Node::Binary(function, a, b) => Node::Binary(function, self.value(a)?, self.value(b)?),
            Node::Select(choice, a, b) => Node::Select(self.value(choice)?, self.value(a)?, self.value(b)?),
        })
    }

    fn term(&mut self, Term(coefficient, operand): Term) -> Result<Term, Obstacle> {
        Ok(Term(self.value(coefficient)?, self.value(operand)?))
    }

    fn terms_of(&mut self, terms: Terms) -> Result<Terms, Obstacle> {
        let terms = self.template.terms(terms).iter().map(|&term| self.term(term));
        let terms = terms.collected::<Result<Vector<Term>, _>>()?;
        Ok(self.add_terms(&terms))
    }

    fn add_terms(&mut self, terms: &[Term]) -> Terms {
        let start = self.terms.len() as u32;
        self.terms.extend_from_slice(terms);
        Terms(start, self.terms.len() as u32)
    }

    fn one(&mut self, is_constant: bool) -> Id {
        self.add_node(Node::Sum(ONE, Terms(0, 0)), is_constant)
    }

    fn total(&mut self, range: u32, term: Term, is_constant: bool) -> Result<Id, Obstacle> {
        let mut terms = Vector::new();
        self.for_each(range, &mut |own| own.term(term).map(|term| terms.push(term)))?;
        let terms = self.add_terms(&terms);
        Ok(self.add_node(Node::Sum(ZERO, terms), is_constant))
    }

    fn product(&mut self, range: u32, factor: Id, is_constant: bool) -> Result<Id, Obstacle> {
        let mut product = None;
        self.for_each(range, &mut |own| {
            let factor = own.value(factor)?;
            product = Some(
                product.map_or(factor, |others| own.add_node(Node::Product(others, factor), is_constant)),
            );
            Ok(())
        })?;
        Ok(product.unwrap_or_else(|| self.one(is_constant)))
    }

    fn power(&mut self, base: Id, exponent: Id, is_constant: bool) -> Result<Id, Obstacle> {
        let (base, exponent) = (self.value(base)?, self.whole(exponent)?);
        let power = match exponent.unsigned_abs() {
            0 => self.one(is_constant),
            1 => base,
            size @ ..MOST_EXPONENT => {
                self.add_node(Node::Apply(Function::Power(size as u32), base), is_constant)
            }
            _ => return Err(Obstacle::Index),
        };
        Ok(if exponent < 0 {
            self.add_node(Node::Apply(Function::Reciprocal, power), is_constant)
        } else {
            power
        })
    }
}
