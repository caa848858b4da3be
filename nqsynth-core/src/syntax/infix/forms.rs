//! The forms that start with a name: variables, calls, `let`, `if`, ranges and quantifiers.

use super::{Binding, Parser};
use crate::error::{Error, Span, quoted};
use crate::limits;
use crate::syntax::lexer::Token;
use crate::syntax::warnings::Binder;
use crate::syntax::{Id, Op, functions};
use crate::types::Type;
use nqsynth_numeric::arithmetic::elementary::Named;
use nqsynth_runtime::formula::Signs;

const FUNCTIONS: [(&str, Op); 4] = [("abs", Op::Abs), ("min", Op::Min), ("max", Op::Max), ("sqrt", Op::Sqrt)];
const FOLDS: [(&str, Op); 4] = [("sum", Op::Add), ("product", Op::Mul), ("all", Op::And), ("any", Op::Or)];

impl<'a> Parser<'a> {
    fn is_at(&self, word: &str) -> bool {
        self.token == Token::Name && &self.text[self.span.clone()] == word
    }

    fn take(&mut self, token: Token, what: &str) -> Result<(&'a str, Span), Error> {
        if self.token == token { self.advance() } else { Err(self.expected(what)) }
    }

    /// Reads any `let`s, and returns their names, which stay bound.
    pub(super) fn lets(&mut self) -> Result<Vec<&'a str>, Error> {
        let mut bound = Vec::new();
        while self.is_at("let") && matches!(self.lexer.clone().next(), Ok((Token::Name, _))) {
            self.advance()?;
            let (name, _) = self.advance()?;
            self.take(Token::Relation(Signs::EQ), "`=`")?;
            let value = self.nested(Binding::Iff)?;
            self.take(Token::Semicolon, "`;` after the value of a `let`")?;
            self.scope.entry(name).or_default().push(value);
            self.hidden.note(name, Binder::Let, self.names);
            bound.push(name);
        }
        Ok(bound)
    }

    /// An expression after any `let`s of its own, with `name` standing for a node.
    pub(super) fn block(&mut self, binding: Option<(&'a str, Id)>) -> Result<Id, Error> {
        binding.iter().for_each(|&(name, value)| self.scope.entry(name).or_default().push(value));
        let (bound, value) = (self.lets()?, self.nested(Binding::Iff)?);
        for name in bound.into_iter().chain(binding.map(|(name, _)| name)) {
            self.scope.get_mut(name).and_then(Vec::pop);
        }
        Ok(value)
    }

    /// What starts with the name that has just been read.
    pub(super) fn named(&mut self, name: &'a str, span: &Span) -> Result<Id, Error> {
        let bound = self.scope.get(name).and_then(|values| values.last()).copied();
        let is_word = bound.is_none() && !self.names.has(name);
        let is_applied = matches!(self.token, Token::Name | Token::Number);
        match name {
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
        if let Some(value) = bound {
            return match self.token {
                Token::OpenBracket => {
                    Err(Error::at(span, format!("{} names one value, and cannot be indexed", quoted(name))))
                }
                _ => Ok(value),
            };
        }
        let mut element = name.to_owned();
        while self.token == Token::OpenBracket {
            self.advance()?;
            element += &format!("[{}]", self.whole_number("an index")?);
            self.take(Token::CloseBracket, "`]`")?;
        }
        let is_flag = self.names.type_of(&element) == Some(Type::Bool);
        self.tree.variable(element, is_flag, &self.since(span.start))
    }

    fn whole_number(&mut self, what: &str) -> Result<i64, Error> {
        let (start, id) = (self.span.start, self.nested(Binding::Sum)?);
        let error = || {
            Error::at(&self.since(start), format!("{what} must be a whole constant"))
                .help("it may use numbers, and the indices of the ranges around it")
        };
        self.tree.nodes[id].constant.filter(|_| !self.tree.is_condition(id)).ok_or_else(error)
    }

    fn braces(&mut self) -> Result<Id, Error> {
        self.take(Token::OpenBrace, "`{`")?;
        let value = self.block(None)?;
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
        let find =
            |table: [(&str, Op); 4]| table.into_iter().find(|(known, _)| *known == name).map(|(_, op)| op);
        if let Some(op) = find(FOLDS) {
            return self.fold(op, span.start);
        }
        if name == "exists" || name == "forall" {
            let (_, open) = self.advance()?;
            let (variable, place) = self.take(Token::Name, "the name of a variable")?;
            self.hidden.note(variable, Binder::Quantifier, self.names);
            self.take(Token::Comma, "`,`")?;
            let (number, bound) = self.tree.bind(&place)?;
            let body = self.block(Some((variable, bound)))?;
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
        let Some(op) = find(FUNCTIONS) else {
            return Err(functions::refused(name, span).unwrap_or_else(|| {
                let known =
                    FUNCTIONS.into_iter().chain(FOLDS).map(|(known, _)| known).chain(["exists", "forall"]);
                functions::unknown(name, span, known).help(
                    "the functions are `abs`, `min`, `max`, `sqrt`, `sin`, `exp`, `ln` and their kin; to multiply, write `*` before `(`",
                )
            }));
        };
        let arguments = self.arguments()?;
        let is_unary = matches!(op, Op::Abs | Op::Sqrt);
        if is_unary != (arguments.len() == 1) {
            let count = if is_unary { "one argument" } else { "two or more arguments" };
            return Err(Error::at(&self.since(span.start), format!("`{name}` takes {count}")));
        }
        self.push(op, arguments, span.start)
    }

    fn arguments(&mut self) -> Result<Vec<Id>, Error> {
        let (_, open) = self.advance()?;
        let mut arguments = vec![self.block(None)?];
        while self.token == Token::Comma {
            self.advance()?;
            arguments.push(self.block(None)?);
        }
        self.close(&open)?;
        Ok(arguments)
    }

    /// `(i in a..b, body)`. The body is read once for each value of the index.
    fn fold(&mut self, op: Op, start: usize) -> Result<Id, Error> {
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
        let end = self.whole_number("the bound of a range")?.saturating_add(inclusive.into());
        if end.saturating_sub(first) > limits::OPERATIONS as i64 {
            return Err(Error::limit(
                &self.since(place.start),
                "size",
                format!("{} operations", limits::OPERATIONS),
            ));
        }
        self.take(Token::Comma, "`,`")?;
        let (body, mut parts) =
            ((self.lexer.clone(), self.token, self.span.clone(), self.previous), Vec::new());
        self.unrolling += 1;
        for value in first..end {
            (self.lexer, self.token, self.span, self.previous) = body.clone();
            let value = self.tree.integer(value, &place)?;
            parts.push(self.block(Some((index, value)))?);
        }
        self.unrolling -= 1;
        // The body of an empty range is passed over.
        let mut depth = 0;
        while parts.is_empty() && self.token != Token::End && (depth > 0 || self.token != Token::Close) {
            depth += i32::from(self.token == Token::Open) - i32::from(self.token == Token::Close);
            self.advance()?;
        }
        self.close(&open)?;
        match op {
            Op::Add | Op::Mul if parts.is_empty() => {
                self.tree.integer((op == Op::Mul).into(), &self.since(start))
            }
            _ => self.push(op, parts, start),
        }
    }
}
