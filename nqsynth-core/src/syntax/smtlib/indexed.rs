//! Indexed operators. The theory of integers has one, `(_ divisible n)`.

use super::{Reader, malformed, operators};
use crate::error::{Error, Span, quoted};
use crate::syntax::Id;
use crate::syntax::sexpr::Sexpr;
use nqsynth_runtime::formula::Signs;

pub const DIVISIBLE_USAGE: &str = "write it as in `((_ divisible 4) n)`";

impl<'a> Reader<'a> {
    /// A term that does not start with a name. `((_ divisible n) t)` is `(= (mod t n) 0)`.
    pub(super) fn indexed_application(&mut self, term: Sexpr<'a>) -> Result<Id, Error> {
        let items = term.list().unwrap_or_default();
        let Some((&head, arguments)) = items.split_first().filter(|(head, _)| is_divisible(**head)) else {
            return Err(malformed(term, "a real or Boolean term"));
        };
        let index = positive_index(head)?;
        let &[argument] = arguments else {
            let message = format!("`divisible` takes one argument, not {}", arguments.len());
            return Err(Error::at(term.span(), message).help(DIVISIBLE_USAGE));
        };
        let dividend = self.term(argument)?;
        let divisor = self.tree.number(index.text(), index.span())?;
        self.divides(divisor, dividend, term.span())
    }

    fn divides(&mut self, divisor: Id, dividend: Id, span: &Span) -> Result<Id, Error> {
        let remainder = operators::apply(&mut self.tree, "mod", &[dividend, divisor], span)?;
        let zero = self.tree.integer(0, span)?;
        self.tree.relate(Signs::EQ, remainder, zero, span)
    }
}

/// Whether this is `(_ divisible ...)`.
pub fn is_divisible(operator: Sexpr) -> bool {
    let Some(("_", parts)) = operator.call() else { return false };
    parts.first().is_some_and(|name| name.symbol() == Some("divisible"))
}

fn positive_index(operator: Sexpr<'_>) -> Result<Sexpr<'_>, Error> {
    let Some(&[_, _, index]) = operator.list().as_deref() else {
        return Err(Error::at(operator.span(), "`divisible` takes one index").help(DIVISIBLE_USAGE));
    };
    let text = index.text();
    let is_numeral = text.bytes().all(|byte| byte.is_ascii_digit());
    let is_zero = text.bytes().all(|byte| byte == b'0');
    if !is_numeral || is_zero {
        let message = format!("the index of `divisible` must be a positive numeral, not {}", quoted(text));
        let advice = format!("{DIVISIBLE_USAGE}; for any other divisor `d`, write `(= (mod n d) 0)`");
        return Err(Error::at(index.span(), message).help(advice));
    }
    Ok(index)
}
