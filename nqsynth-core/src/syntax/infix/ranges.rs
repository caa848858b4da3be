//! `sum`, `product`, `all` and `any` over a range.

use super::{Binding, Parser};
use crate::error::{Error, Span};
use crate::limits;
use crate::syntax::lexer::Token;
use crate::syntax::warnings::Binder;
use crate::syntax::{Fold, Id, Op};
use std::ops::Range;

pub(super) const FOLDS: [(&str, Fold); 4] =
    [("sum", Fold::Sum), ("product", Fold::Product), ("all", Fold::All), ("any", Fold::Any)];

impl<'a> Parser<'a> {
    /// `(i in a..b, body)`.
    pub(super) fn fold(&mut self, fold: Fold, start: usize) -> Result<Id, Error> {
        let (_, open) = self.advance()?;
        let (index, place) = self.take(Token::Name, "an index, as in `i in 0..3`")?;
        self.hidden.note(index, Binder::Index, self.names);
        if !self.is_at("in") {
            return Err(self.expected("`in` and a range, as in `i in 0..3`"));
        }
        self.advance()?;
        let first = self.whole_number("the bound of a range")?;
        let Token::Range(inclusive) = self.token else { return Err(self.expected("`..` or `..=`")) };
        self.advance()?;
        let mut end = self.whole_number("the bound of a range")?;
        if inclusive {
            let one = self.tree.integer(1, &place)?;
            end = self.push(Op::Add, vec![end, one], place.start)?;
        }
        let range = self.since(place.start);
        self.take(Token::Comma, "`,`")?;
        let (op, operands) = match [first, end].map(|bound| self.tree.nodes[bound].constant) {
            [Some(first), Some(end)] if end.saturating_sub(first) > limits::OPERATIONS as i64 => {
                return Err(Error::limit(&range, "size", format!("{} operations", limits::OPERATIONS)));
            }
            [Some(first), Some(end)] => (fold.operation(), self.unrolled(index, &place, first..end)?),
            _ => {
                let counter = self.tree.push(Op::Index, vec![first, end], &place)?;
                (Op::Fold(fold), vec![counter, self.body(index, counter)?])
            }
        };
        self.close(&open)?;
        match op {
            Op::Add | Op::Mul if operands.is_empty() => {
                self.tree.integer((op == Op::Mul).into(), &self.since(start))
            }
            _ => self.push(op, operands, start),
        }
    }

    /// The body is read once for each value of the index. That of an empty range is passed over.
    fn unrolled(&mut self, index: &'a str, place: &Span, values: Range<i64>) -> Result<Vec<Id>, Error> {
        let (body, mut parts) = (self.position(), Vec::new());
        for value in values {
            self.go_to(&body);
            let value = self.tree.integer(value, place)?;
            parts.push(self.body(index, value)?);
        }
        if parts.is_empty() {
            self.skip_to(Token::Close)?;
        }
        Ok(parts)
    }

    fn body(&mut self, index: &'a str, value: Id) -> Result<Id, Error> {
        self.ranges += 1;
        let body = self.block(&[(index, value)])?;
        self.ranges -= 1;
        Ok(body)
    }

    /// An index or a bound: a whole constant, or a value that a call knows before it solves.
    pub(super) fn whole_number(&mut self, what: &str) -> Result<Id, Error> {
        let (start, id) = (self.span.start, self.nested(Binding::Sum)?);
        let node = &self.tree.nodes[id];
        if node.is_condition || node.constant.is_none() && !node.sources.is_known_at_a_call() {
            let error = Error::at(
                &self.since(start),
                format!("{what} must be a whole number that no output decides"),
            );
            return Err(
                error.help("it may use numbers, inputs, lengths, and the indices of the ranges around it")
            );
        }
        Ok(id)
    }
}
