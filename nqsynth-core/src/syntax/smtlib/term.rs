//! SMT-LIB terms: names, binders and calls of defined functions.

use super::indexed::{DIVISIBLE_USAGE, is_divisible};
use super::{Definition, Reader, extras, malformed, operators, pairs, transcendental};
use crate::error::{Error, Span, closest, quoted};
use crate::limits;
use crate::syntax::sexpr::Sexpr;
use crate::syntax::{Id, Op, functions};
use crate::types::Type;
use nqsynth_numeric::arithmetic::elementary::Named;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::sort;

impl<'a> Reader<'a> {
    pub(super) fn term(&mut self, term: Sexpr<'a>) -> Result<Id, Error> {
        self.steps += 1;
        if self.steps > 2 * limits::OPERATIONS {
            return Err(Error::limit(term.span(), "size", format!("{} operations", limits::OPERATIONS)));
        }
        if let Some(name) = term.symbol() {
            return self.leaf(name, term);
        }
        if self.depth == limits::NESTING {
            return Err(Error::limit(term.span(), "nesting", format!("{} levels", limits::NESTING)));
        }
        self.depth += 1;
        let value = self.compound(term);
        self.depth -= 1;
        value
    }

    fn leaf(&mut self, name: &'a str, term: Sexpr) -> Result<Id, Error> {
        let span = term.span();
        let is_numeric = |text: &str| term.word().is_some() && text.starts_with(|c: char| c.is_ascii_digit());
        if is_numeric(name) {
            return self.tree.number(name, span);
        }
        if let Some(&value) = self.locals.get(name).and_then(|values| values.last()) {
            return Ok(value);
        }
        let op = match (self.global(name).map(|(_, definition)| definition), name) {
            (Some(Definition::Open), _) => {
                return Err(Error::at(
                    span,
                    format!("{} names a term that holds a function's parameter", quoted(name)),
                ));
            }
            (Some(Definition::Value(value)), _) => return Ok(*value),
            (Some(Definition::Function(..)), _) => {
                return Err(Error::at(span, format!("{} needs arguments", quoted(name))));
            }
            (Some(&Definition::Variable(sort)), _) => {
                return self.tree.variable(name.to_owned(), sort == Type::Bool, span);
            }
            (None, "true") => Op::And,
            (None, "false") => Op::Or,
            (None, "real.pi" | "pi") => Op::Named(Named::Pi),
            // The standard spells it `(- 1)`, but solvers accept `-1`.
            _ if name.strip_prefix('-').is_some_and(is_numeric) => return self.tree.number(name, span),
            _ => {
                let error = Error::at(span, format!("{} is not declared", quoted(name)));
                return Err(match closest(name, self.global_names()).filter(|_| name.len() > 1) {
                    Some(near) => error.help(format!("did you mean {}?", quoted(near))),
                    None => error.help("declare it with `(declare-const NAME Real)`"),
                });
            }
        };
        self.tree.push(op, Vec::new(), span)
    }

    fn global_names(&self) -> Vec<&'a str> {
        let mut names: Vec<&str> = self.globals.keys().copied().collected();
        sort::ascending(&mut names);
        names
    }

    fn compound(&mut self, term: Sexpr<'a>) -> Result<Id, Error> {
        let Some((head, arguments)) = term.call() else { return self.indexed_application(term) };
        match (head, &arguments[..]) {
            ("let", &[bindings, body]) => {
                // The bindings are parallel: none sees another.
                let values = pairs(bindings)?.into_iter().map(|(name, value)| Ok((name, self.term(value)?)));
                let values = values.collected::<Result<Vec<_>, Error>>()?;
                self.with_bindings(&values, body)
            }
            ("let", _) => Err(malformed(term, "`(let ((name value) ...) body)`")),
            ("!", [inner, attributes @ ..]) => {
                extras::check_annotation(attributes)?;
                let value = self.term(*inner)?;
                // The name was introduced when the function was first read.
                let is_new = self.horizon.is_none();
                for pair in attributes.windows(2).filter(|pair| is_new && pair[0].word() == Some(":named")) {
                    let is_open = self.tree.depends_on(value, &self.placeholders);
                    self.introduce(
                        pair[1],
                        if is_open { Definition::Open } else { Definition::Value(value) },
                    )?;
                }
                Ok(value)
            }
            ("as", &[inner, sort]) => self.sort(sort).and_then(|_| self.term(inner)),
            ("forall" | "exists", &[variables, body]) => {
                let (mut numbers, mut bindings) = (Vec::new(), Vec::new());
                for (name, sort) in pairs(variables)? {
                    if self.sort(sort)? != Type::Rational {
                        let error = Error::at(sort.span(), "quantifiers range over `Real` only");
                        return Err(error.help("outputs are already existential: declare an `exists` variable with `declare-const` and list it as an output"));
                    }
                    let (number, variable) = self.tree.bind(sort.span())?;
                    numbers.push(number);
                    bindings.push((name, variable));
                }
                let (body, quantifier) = (
                    self.with_bindings(&bindings, body)?,
                    if head == "exists" { Op::Exists } else { Op::Forall },
                );
                numbers.into_iter().rev().try_fold(body, |body, number| {
                    self.tree.push(quantifier(number), vec![body], term.span())
                })
            }
            ("forall" | "exists", _) => Err(malformed(term, "variables with their sorts, and a body")),
            ("_", _) if is_divisible(term) => {
                Err(Error::at(term.span(), "`divisible` needs an argument").help(DIVISIBLE_USAGE))
            }
            _ => self.application(head, &arguments, term.span()),
        }
    }

    fn application(&mut self, head: &'a str, arguments: &[Sexpr<'a>], span: &Span) -> Result<Id, Error> {
        let defined = match self.global(head) {
            Some((position, Definition::Function(parameters, body))) => {
                Some((*position, parameters.clone(), *body))
            }
            _ if operators::NAMES.contains(&head) || transcendental::is_function(head) => None,
            _ if head == "divisible" => {
                return Err(Error::at(span, "`divisible` needs an index").help(DIVISIBLE_USAGE));
            }
            _ => {
                return Err(functions::unknown(
                    head,
                    span,
                    self.global_names().into_iter().chain(operators::NAMES),
                ));
            }
        };
        let values =
            arguments.iter().map(|&argument| self.term(argument)).collected::<Result<Vec<_>, _>>()?;
        let Some((position, parameters, body)) = defined else {
            let apply =
                if transcendental::is_function(head) { transcendental::apply } else { operators::apply };
            return apply(&mut self.tree, head, &values, span);
        };
        if parameters.len() != values.len() {
            return Err(Error::at(
                span,
                format!("{} takes {} arguments, not {}", quoted(head), parameters.len(), values.len()),
            ));
        }
        let call = (head, values);
        if let Some(&value) = self.calls.get(&call) {
            return Ok(value);
        }
        let mut bindings = Vec::new();
        for ((name, is_condition), &value) in parameters.into_iter().zip(&call.1) {
            bindings.push((name, self.tree.expect(value, is_condition)?));
        }
        // The body sees its parameters and earlier definitions, and none of the lets around the call.
        let outer = (std::mem::take(&mut self.locals), self.horizon.replace(position));
        let value = self.with_bindings(&bindings, body)?;
        (self.locals, self.horizon) = outer;
        self.calls.insert(call, value);
        Ok(value)
    }

    pub(super) fn with_bindings(&mut self, bindings: &[(&'a str, Id)], body: Sexpr<'a>) -> Result<Id, Error> {
        for &(name, value) in bindings {
            self.locals.entry(name).or_default().push(value);
        }
        let value = self.term(body)?;
        for (name, _) in bindings {
            self.locals.get_mut(name).and_then(Vec::pop);
        }
        Ok(value)
    }
}
