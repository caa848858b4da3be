//! SMT-LIB scripts over reals, integers and Booleans. The spec is the conjunction of the assertions.

mod extras;
mod indexed;
mod operators;
mod term;
mod transcendental;

use super::sexpr::{Document, Sexpr};
use super::warnings::{Binder, Hidden};
use super::{Id, Op, Parsed, Tree, infix};
use crate::error::{Error, quoted};
use crate::names::Names;
use crate::types::Type;
use nqsynth_runtime::collect::Collect;
use std::collections::HashMap;

/// An objective that is `given` apart is in infix, or else a term.
pub fn parse(
    text: &str,
    given: Option<(&str, bool)>,
    inputs: &[String],
    outputs: &[String],
) -> Result<Parsed, Error> {
    let (document, apart) = (Document::parse(text)?, given.and_then(|(text, _)| Document::parse(text).ok()));
    let mut reader = Reader::default();
    let (mut assertions, mut objective, mut warnings) = (Vec::new(), None, Vec::new());
    for command in document.expressions() {
        let (name, arguments) =
            command.call().ok_or_else(|| malformed(command, "a command such as `(assert ...)`"))?;
        match (name, &arguments[..]) {
            ("assert", &[term]) => {
                let value = reader.term(term)?;
                let assertion = reader.tree.expect(value, true)?;
                assertions.push(assertion);
                reader.tree.conjuncts.push((assertion, term.span().clone()));
            }
            ("minimize" | "maximize", &[term, ..]) if objective.is_some() || given.is_some() => {
                return Err(Error::at(term.span(), "this is a second objective")
                    .help("add them up with weights, or keep one"));
            }
            ("minimize" | "maximize", &[term, ref rest @ ..]) => {
                extras::check_objective(name, rest)?;
                objective = Some((reader.term(term)?, name == "maximize"))
            }
            ("reset", []) => {
                warnings.push(
                    "the script ends at its first `reset`; what follows is not part of the spec".to_owned(),
                );
                break;
            }
            ("declare-const", &[name, sort]) => reader.declare(name, sort)?,
            ("declare-fun", &[name, parameters, sort]) => match parameters.list().as_deref() {
                Some([]) => reader.declare(name, sort)?,
                _ => {
                    return Err(Error::at(parameters.span(), "a function without a body is not supported")
                        .help("give it a body with `define-fun`"));
                }
            },
            ("define-const", &[name, sort, body]) => reader.define(name, &[], sort, body)?,
            ("define-fun", &[name, parameters, sort, body]) => {
                reader.define(name, &pairs(parameters)?, sort, body)?
            }
            ("define-sort", &[name, parameters, sort]) => reader.define_sort(name, parameters, sort)?,
            ("exit", []) => break,
            ("set-logic" | "set-info" | "set-option" | "check-sat" | "check-sat-using" | "echo", _) => {
                extras::check_ignored(name, &arguments)?
            }
            _ if name.starts_with("get-") => extras::check_ignored(name, &arguments)?,
            (
                "assert" | "declare-const" | "declare-fun" | "define-const" | "define-fun" | "define-sort"
                | "exit" | "reset" | "minimize" | "maximize",
                _,
            ) => {
                return Err(Error::at(command.span(), format!("`{name}` has the wrong number of arguments")));
            }
            _ => {
                let error =
                    Error::at(command.span(), format!("the command {} is not supported", quoted(name)));
                return Err(error.help("a spec is one set of declarations, definitions and assertions"));
            }
        }
    }
    if assertions.is_empty() && objective.is_none() {
        return Err(Error::at(&(0..0), "the spec asserts nothing"));
    }
    let root = reader.tree.join(Op::And, assertions, &(0..0))?;
    let sort = |name: &str| {
        if let Some(&(_, Definition::Variable(sort))) = reader.globals.get(name) { Some(sort) } else { None }
    };
    let names = Names::new(inputs, outputs, &sort)?;
    // Only definitions count. Tools write `let`s, parameters and quantifiers with any names, and mean it.
    let mut hidden = Hidden::default();
    for (name, (_, definition)) in &reader.globals {
        if matches!(definition, Definition::Value(_)) {
            hidden.note(name, Binder::Definition, &names);
        }
    }
    if let Some((text, maximize)) = given {
        let values = reader.globals.iter().filter_map(|(&name, (_, own))| {
            if let Definition::Value(id) = own { Some((name, *id)) } else { None }
        });
        let as_infix = infix::expression(text, &mut reader.tree, values.collect(), &names, &mut hidden);
        objective = Some(match (as_infix, apart.as_ref().map(Document::expressions).as_deref()) {
            (Err(_), Some(&[term]))
                if term.call().is_some_and(|(head, _)| !names.has(head))
                    || term.word().is_none() && term.symbol().is_some() =>
            {
                (reader.term(term)?, maximize)
            }
            (as_infix, _) => (as_infix?, maximize),
        });
    }
    warnings.extend(hidden.warnings(&names));
    Ok(Parsed { tree: reader.tree.finish(root, objective)?, names, warnings })
}

enum Definition<'a> {
    /// With the widest type of its sort.
    Variable(Type),
    Value(Id),
    /// A `:named` term that holds a parameter of the function around it, and so has no value outside.
    Open,
    /// The parameters, each with whether it is a condition, and the body.
    Function(Vec<(&'a str, bool)>, Sexpr<'a>),
}

#[derive(Default)]
struct Reader<'a> {
    tree: Tree,
    /// Each definition, after the number of those that came before it.
    globals: HashMap<&'a str, (usize, Definition<'a>)>,
    /// While a call is expanded: the number of definitions that came before its function.
    horizon: Option<usize>,
    /// While a function is first read: the nodes that stand for its parameters.
    placeholders: Vec<Id>,
    sorts: HashMap<&'a str, Type>,
    /// The values that `let` and parameters give each name, innermost last.
    locals: HashMap<&'a str, Vec<Id>>,
    /// The results of the calls expanded so far.
    calls: HashMap<(&'a str, Vec<Id>), Id>,
    depth: usize,
    steps: usize,
}

impl<'a> Reader<'a> {
    fn sort(&self, sort: Sexpr) -> Result<Type, Error> {
        match sort.symbol() {
            Some("Real") => Ok(Type::Rational),
            Some("Int") => Ok(Type::BigInt),
            Some("Bool") => Ok(Type::Bool),
            name => name.and_then(|name| self.sorts.get(name).copied()).ok_or_else(|| {
                Error::at(sort.span(), format!("the sort {} is not supported", quoted(sort.text())))
                    .help("use `Real`, `Int` or `Bool`")
            }),
        }
    }

    fn define_sort(&mut self, name: Sexpr<'a>, parameters: Sexpr, sort: Sexpr) -> Result<(), Error> {
        let Some(parameters) = parameters.list() else {
            return Err(malformed(parameters, "a list of parameters, such as `()`"));
        };
        let (name, sort) = (symbol(name)?, self.sort(sort)?);
        // A sort with parameters is refused only where it is used.
        if parameters.is_empty() {
            self.sorts.insert(name, sort);
        }
        Ok(())
    }

    fn global(&self, name: &str) -> Option<&(usize, Definition<'a>)> {
        self.globals.get(name).filter(|(position, _)| self.horizon.is_none_or(|horizon| *position < horizon))
    }

    fn introduce(&mut self, name: Sexpr<'a>, definition: Definition<'a>) -> Result<(), Error> {
        match self.globals.insert(symbol(name)?, (self.globals.len(), definition)) {
            Some(_) => Err(Error::at(name.span(), format!("{} is already declared", quoted(name.text())))),
            None => Ok(()),
        }
    }

    fn declare(&mut self, name: Sexpr<'a>, sort: Sexpr) -> Result<(), Error> {
        self.introduce(name, Definition::Variable(self.sort(sort)?))
    }

    fn define(
        &mut self,
        name: Sexpr<'a>,
        parameters: &[(&'a str, Sexpr<'a>)],
        sort: Sexpr,
        body: Sexpr<'a>,
    ) -> Result<(), Error> {
        let (mut typed, mut placeholders) = (Vec::new(), Vec::new());
        for &(parameter, sort) in parameters {
            let is_condition = self.sort(sort)? == Type::Bool;
            let op = if is_condition { Op::And } else { Op::Variable(parameter.to_owned()) };
            placeholders.push((parameter, self.tree.push(op, Vec::new(), sort.span())?));
            typed.push((parameter, is_condition));
        }
        // Reading the body now reports its mistakes here, and keeps it from calling itself.
        self.placeholders = placeholders.iter().map(|&(_, id)| id).collected();
        let value = self.with_bindings(&placeholders, body)?;
        self.placeholders.clear();
        let value = self.tree.expect(value, self.sort(sort)? == Type::Bool)?;
        self.introduce(
            name,
            if typed.is_empty() { Definition::Value(value) } else { Definition::Function(typed, body) },
        )
    }
}

fn malformed(found: Sexpr, expected: &str) -> Error {
    Error::at(found.span(), format!("expected {expected}, found {}", quoted(found.text())))
}

fn symbol(sexpr: Sexpr<'_>) -> Result<&str, Error> {
    let is_numeral = sexpr.word().is_some_and(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    sexpr.symbol().filter(|_| !is_numeral).ok_or_else(|| malformed(sexpr, "a name"))
}

/// Reads `((name item) ...)` with distinct names.
fn pairs(list: Sexpr<'_>) -> Result<Vec<(&str, Sexpr<'_>)>, Error> {
    let mut seen = std::collections::HashSet::new();
    let mut pairs = Vec::new();
    for pair in list.list().ok_or_else(|| malformed(list, "a list of `(name ...)` pairs"))? {
        let Some(&[name, item]) = pair.list().as_deref() else { return Err(malformed(pair, "`(name ...)`")) };
        if !seen.insert(symbol(name)?) {
            return Err(Error::at(name.span(), format!("{} is bound twice", quoted(name.text()))));
        }
        pairs.push((symbol(name)?, item));
    }
    Ok(pairs)
}
