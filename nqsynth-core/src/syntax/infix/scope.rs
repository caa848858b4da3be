//! What `let`s, indices and quantifiers make of names.

use super::cursor::Position;
use super::{Binding, Parser};
use crate::error::{Error, Span, quoted};
use crate::syntax::Id;
use crate::syntax::lexer::Token;
use crate::syntax::warnings::Binder;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::sort;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone)]
enum Meaning<'a> {
    Value(Id),
    Function(Rc<Function<'a>>),
}

/// That of a `let f(a, b) = ...;`. Its body is read at each use.
pub(super) struct Function<'a> {
    parameters: Vec<&'a str>,
    body: Position<'a>,
    /// The number of bindings before it, and those of them that it cannot see.
    horizon: usize,
    unseen: Vec<Range<usize>>,
}

#[derive(Default)]
pub struct Scope<'a> {
    /// Each binding with its number, innermost last.
    bindings: HashMap<&'a str, Vec<(usize, Meaning<'a>)>>,
    count: usize,
    /// In the body of a function, the bindings between its definition and its use.
    unseen: Vec<Range<usize>>,
}

impl<'a> FromIterator<(&'a str, Id)> for Scope<'a> {
    fn from_iter<I: IntoIterator<Item = (&'a str, Id)>>(values: I) -> Self {
        let mut scope = Self::default();
        for (name, value) in values {
            scope.bind(name, Meaning::Value(value));
        }
        scope
    }
}

impl<'a> Scope<'a> {
    fn bind(&mut self, name: &'a str, meaning: Meaning<'a>) {
        self.bindings.entry(name).or_default().push((self.count, meaning));
        self.count += 1;
    }

    fn meanings(&self, name: &str) -> impl Iterator<Item = &Meaning<'a>> {
        let is_seen = |number: &usize| !self.unseen.iter().any(|range| range.contains(number));
        let bindings = self.bindings.get(name).into_iter().flatten().rev();
        bindings.filter(move |(number, _)| is_seen(number)).map(|(_, meaning)| meaning)
    }

    pub(super) fn value(&self, name: &str) -> Option<Id> {
        self.meanings(name).find_map(|own| if let Meaning::Value(id) = own { Some(*id) } else { None })
    }

    pub(super) fn function(&self, name: &str) -> Option<Rc<Function<'a>>> {
        self.meanings(name)
            .find_map(|own| if let Meaning::Function(f) = own { Some(f.clone()) } else { None })
    }

    /// Every name that has been bound so far, in order.
    pub(super) fn names(&self) -> Vec<&'a str> {
        let mut names: Vec<&str> = self.bindings.keys().copied().collected();
        sort::ascending(&mut names);
        names
    }
}

impl<'a> Parser<'a> {
    /// Reads any `let`s, and returns their names, which stay bound.
    pub(super) fn lets(&mut self) -> Result<Vec<&'a str>, Error> {
        let mut bound = Vec::new();
        while self.is_at("let") && matches!(self.lexer.clone().next(), Ok((Token::Name, _))) {
            self.advance()?;
            let (name, _) = self.advance()?;
            let meaning = if self.token == Token::Open {
                Meaning::Function(Rc::new(self.definition()?))
            } else {
                self.take(Token::Relation(Signs::EQ), "`=`")?;
                self.hidden.note(name, Binder::Let, self.names);
                Meaning::Value(self.nested(Binding::Iff)?)
            };
            self.take(Token::Semicolon, "`;` after the value of a `let`")?;
            self.scope.bind(name, meaning);
            bound.push(name);
        }
        Ok(bound)
    }

    /// `(a, b) = body`.
    fn definition(&mut self) -> Result<Function<'a>, Error> {
        let mut parameters = Vec::new();
        while parameters.is_empty() || self.token == Token::Comma {
            self.advance()?;
            let (name, span) = self.take(Token::Name, "the name of a parameter")?;
            if parameters.contains(&name) {
                return Err(Error::at(&span, format!("the parameter {} is listed twice", quoted(name))));
            }
            parameters.push(name);
        }
        self.take(Token::Close, "`,` or `)`")?;
        self.take(Token::Relation(Signs::EQ), "`=`")?;
        let body = self.position();
        self.skip_to(Token::Semicolon)?;
        Ok(Function { parameters, body, horizon: self.scope.count, unseen: self.scope.unseen.clone() })
    }

    /// The body of a function whose name has just been read, with the arguments that follow.
    pub(super) fn expand(&mut self, function: &Function<'a>, name: &str, span: &Span) -> Result<Id, Error> {
        let (arguments, count) = (self.arguments()?, function.parameters.len());
        if arguments.len() != count {
            let plural = if count == 1 { "" } else { "s" };
            let message = format!("{} takes {count} argument{plural}", quoted(name));
            return Err(Error::at(&self.since(span.start), message));
        }
        let mut unseen = function.unseen.clone();
        unseen.push(function.horizon..self.scope.count);
        let (after, outer) = (self.position(), std::mem::replace(&mut self.scope.unseen, unseen));
        self.go_to(&function.body);
        let bindings: Vec<_> = function.parameters.iter().copied().zip(arguments).collected();
        let value = self.block(&bindings)?;
        if self.token != Token::Semicolon {
            return Err(self.missing_operator("an operator or `;`"));
        }
        self.go_to(&after);
        self.scope.unseen = outer;
        Ok(value)
    }

    /// An expression after any `let`s of its own, with some names standing for nodes.
    pub(super) fn block(&mut self, bindings: &[(&'a str, Id)]) -> Result<Id, Error> {
        for &(name, value) in bindings.iter() {
            self.scope.bind(name, Meaning::Value(value));
        }
        let (bound, value) = (self.lets()?, self.nested(Binding::Iff)?);
        for name in bound.into_iter().chain(bindings.iter().map(|(name, _)| *name)) {
            self.scope.bindings.get_mut(name).and_then(Vec::pop);
        }
        Ok(value)
    }
}
