//! What Rust writes after an operand: methods, casts and the types of literals.

use super::Parser;
use crate::error::{Error, Span, quoted};
use crate::syntax::lexer::Token;
use crate::syntax::{Id, Op, methods};
use crate::types::Type;
use nqsynth_runtime::number::Rat;

impl Parser<'_> {
    /// Any methods and casts after a value that starts here.
    pub(super) fn postfix(&mut self, mut value: Id, start: usize) -> Result<Id, Error> {
        loop {
            value = if self.token == Token::Dot {
                self.method(value, start)?
            } else if self.is_at("as") && !(self.is_juxtaposed() && self.is_own("as")) {
                self.cast(value, start)?
            } else {
                return Ok(value);
            };
        }
    }

    fn method(&mut self, receiver: Id, start: usize) -> Result<Id, Error> {
        self.advance()?;
        let (name, span) = self.take(Token::Name, "the name of a method")?;
        if self.token != Token::Open {
            let error =
                Error::at(&span, format!("this value is a number, and has no field {}", quoted(name)));
            return Err(error.help(format!("for a method, write {}", quoted(&format!(".{name}()")))));
        }
        let mut operands = vec![receiver];
        if matches!(self.lexer.clone().next(), Ok((Token::Close, _))) {
            self.advance()?;
            self.advance()?;
        } else if methods::names().any(|own| own == name) {
            operands.extend(self.arguments()?);
        }
        let whole = self.since(start);
        methods::call(&mut self.tree, name, &operands, &whole)?.ok_or_else(|| methods::unknown(name, &span))
    }

    /// A cast keeps the value, so one that might round it to a whole number is refused.
    fn cast(&mut self, value: Id, start: usize) -> Result<Id, Error> {
        self.advance()?;
        let (name, span) = self.take(Token::Name, "a type after `as`")?;
        let Some(target) = Type::named(name).filter(|own| own.is_primitive_number()) else {
            return Err(
                Error::at(&span, format!("{} is no type of number", quoted(name))).help("write `as f64`")
            );
        };
        if self.tree.is_condition(value) {
            let (one, zero) = (self.tree.integer(1, &span)?, self.tree.integer(0, &span)?);
            return self.push(Op::Choose, vec![value, one, zero], start);
        }
        if target.is_whole() && !self.tree.nodes[value].is_whole {
            let error =
                Error::at(&self.since(start), "a cast does not round, and this value may not be whole");
            return Err(error.help(
                "leave the cast out; to round `e` down, add an output `n` of an integer type, with `n <= e < n + 1`",
            ));
        }
        Ok(value)
    }

    /// A number that has just been read. With the suffix of a float type, it is the nearest such float, as in Rust.
    pub(super) fn literal(&mut self, text: &str, span: &Span) -> Result<Id, Error> {
        let (digits, next) = (text.replace('_', ""), &self.text[self.span.clone()]);
        let suffix = Type::named(next.strip_prefix('_').unwrap_or(next))
            .filter(|own| own.is_primitive_number() && self.is_juxtaposed() && !self.is_own(next));
        let exact = self.tree.number(&digits, span)?;
        let Some(own) = suffix else { return Ok(exact) };
        self.advance()?;
        let ascii = digits.replace('−', "-");
        let value = match own {
            Type::F64 => ascii.parse().ok().and_then(Rat::from_f64),
            Type::F32 => ascii.parse::<f32>().ok().and_then(|float| Rat::from_f64(float.into())),
            _ if self.tree.nodes[exact].is_whole => return Ok(exact),
            _ => None,
        };
        let misfit =
            || Error::at(&self.since(span.start), format!("this number does not fit the type `{own}`"));
        self.push(Op::Number(value.ok_or_else(misfit)?.reduced()), Vec::new(), span.start)
    }
}
