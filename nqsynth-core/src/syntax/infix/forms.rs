//! The forms that start with a name: calls, `if` and quantifiers.

use super::ranges::FOLDS;
use super::{Binding, Parser};
use crate::error::{Error, Span, quoted};
use crate::syntax::lexer::Token;
use crate::syntax::warnings::Binder;
use crate::syntax::{Id, Op, functions};
use nqsynth_numeric::arithmetic::elementary::Named;

const FUNCTIONS: [(&str, Op); 4] = [("abs", Op::Abs), ("min", Op::Min), ("max", Op::Max), ("sqrt", Op::Sqrt)];

impl<'a> Parser<'a> {
    /// What starts with the name that has just been read.
    pub(super) fn named(&mut self, name: &'a str, span: &Span) -> Result<Id, Error> {
        let is_word = !self.is_own(name);
        let is_applied = matches!(self.token, Token::Name | Token::Number) && !self.is_at_tuple_field();
        match name {
            _ if self.token == Token::Colons => return self.place(name, span),
            "if" if is_word => return self.choice(span.start),
            "minimize" | "maximize" | "minimise" | "maximise" if is_word => {
                let verb = name.replace("ise", "ize");
                let advice =
                    format!("write `{verb} = \"...\"` beside `spec`, or pass `--{verb}` to the command");
                return Err(Error::at(
                    span,
                    "the objective is an argument of its own, not a part of the spec",
                )
                .help(advice));
            }
            "let" if is_word => {
                return Err(Error::at(span, "a `let` must come first")
                    .help("put it at the start of the spec, or of a part in parentheses"));
            }
            _ if is_applied && (name == "sqrt" || is_word && functions::names().any(|own| own == name)) => {
                return Err(Error::at(span, format!("`{name}` needs parentheses"))
                    .help(format!("write `{name}(...)`")));
            }
            _ if self.token == Token::Open => return self.call(name, span),
            "pi" | "PI" | "π" if is_word => return self.tree.push(Op::Named(Named::Pi), Vec::new(), span),
            _ => functions::refused(name, span).filter(|_| is_applied && is_word).map_or(Ok(()), Err)?,
        }
        match self.scope.value(name) {
            Some(value) => self.bound(value, name, span),
            None if is_word && self.scope.function(name).is_some() => {
                let error = Error::at(span, format!("{} is a function", quoted(name)));
                Err(error.help(format!("write {}", quoted(&format!("{name}(...)")))))
            }
            None => self.place(name, span),
        }
    }

    fn braces(&mut self) -> Result<Id, Error> {
        self.take(Token::OpenBrace, "`{`")?;
        let value = self.block(&[])?;
        self.take(Token::CloseBrace, "`}`").map(|_| value)
    }

    /// An `if` and each `else if` after it.
    fn choice(&mut self, start: usize) -> Result<Id, Error> {
        let mut arms = Vec::new();
        let last = loop {
            let condition = self.nested(Binding::Iff)?;
            arms.push((self.tree.expect(condition, true)?, self.braces()?));
            if !self.is_at("else") {
                return Err(self.expected("`else`").help(
                    "an `if` has a value either way; for a condition that applies only then, write `a -> b`",
                ));
            }
            self.advance()?;
            if !self.is_at("if") {
                break self.braces()?;
            }
            self.advance()?;
        };
        arms.into_iter().rev().try_fold(last, |otherwise, (condition, then)| {
            match self.tree.nodes[condition].constant {
                Some(holds) => Ok(if holds == 1 { then } else { otherwise }),
                None => self.push(Op::Choose, vec![condition, then, otherwise], start),
            }
        })
    }

    fn call(&mut self, name: &str, span: &Span) -> Result<Id, Error> {
        if let Some(function) = self.scope.function(name) {
            return self.expand(&function, name, span);
        }
        if let Some((_, fold)) = FOLDS.into_iter().find(|(known, _)| *known == name) {
            return self.fold(fold, span.start);
        }
        if name == "exists" || name == "forall" {
            let (_, open) = self.advance()?;
            let (variable, place) = self.take(Token::Name, "the name of a variable")?;
            self.hidden.note(variable, Binder::Quantifier, self.names);
            self.take(Token::Comma, "`,`")?;
            let (number, bound) = self.tree.bind(&place)?;
            let body = self.block(&[(variable, bound)])?;
            self.close(&open)?;
            return self.push(
                if name == "exists" { Op::Exists(number) } else { Op::Forall(number) },
                vec![body],
                span.start,
            );
        }
        if functions::names().any(|own| own == name) {
            let arguments = self.arguments()?;
            let span = self.since(span.start);
            return functions::call(&mut self.tree, name, &arguments, &span);
        }
        let Some((_, op)) = FUNCTIONS.into_iter().find(|(known, _)| *known == name) else {
            return Err(functions::refused(name, span).unwrap_or_else(|| self.unknown_function(name, span)));
        };
        let arguments = self.arguments()?;
        let is_unary = matches!(op, Op::Abs | Op::Sqrt);
        if is_unary != (arguments.len() == 1) {
            let count = if is_unary { "one argument" } else { "two or more arguments" };
            return Err(Error::at(&self.since(span.start), format!("`{name}` takes {count}")));
        }
        self.push(op, arguments, span.start)
    }

    fn unknown_function(&self, name: &str, span: &Span) -> Error {
        let mut known = vec!["exists", "forall"];
        known.extend(FUNCTIONS.map(|(own, _)| own));
        known.extend(FOLDS.map(|(own, _)| own));
        known.extend(self.scope.names().into_iter().filter(|own| self.scope.function(own).is_some()));
        functions::unknown(name, span, known).help(
            "the functions are `abs`, `min`, `max`, `sqrt`, `sin`, `exp`, `ln` and their kin; \
             to multiply, write `*` before `(`",
        )
    }

    pub(super) fn arguments(&mut self) -> Result<Vec<Id>, Error> {
        let (_, open) = self.advance()?;
        let mut arguments = vec![self.block(&[])?];
        while self.token == Token::Comma {
            self.advance()?;
            arguments.push(self.block(&[])?);
        }
        self.close(&open)?;
        Ok(arguments)
    }
}
