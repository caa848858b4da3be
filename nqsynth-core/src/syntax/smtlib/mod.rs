//! SMT-LIB scripts in QF_NRA. The spec is the conjunction of the assertions.

mod operators;
mod term;

use super::sexpr::{Document, Sexpr};
use super::{Id, Op, Tree};
use crate::error::{Error, quoted};
use std::collections::HashMap;

pub fn parse(text: &str) -> Result<Tree, Error> {
    let document = Document::parse(text)?;
    let mut reader = Reader::default();
    let mut assertions = Vec::new();
    for command in document.expressions() {
        let (name, arguments) =
            command.call().ok_or_else(|| malformed(command, "a command such as `(assert ...)`"))?;
        match (name, &arguments[..]) {
            ("assert", &[term]) => {
                assertions.push(reader.term(term)?);
                reader.tree.expect(assertions[assertions.len() - 1], true)?;
            }
            ("declare-const", &[name, sort]) => reader.declare(name, sort)?,
            ("declare-fun", &[name, parameters, sort]) => match parameters.list().as_deref() {
                Some([]) => reader.declare(name, sort)?,
                _ => {
                    return Err(Error::at(parameters.span(), "an unknown function is not polynomial")
                        .help("give it a body with `define-fun`"));
                }
            },
            ("define-const", &[name, sort, body]) => reader.define(name, &[], sort, body)?,
            ("define-fun", &[name, parameters, sort, body]) => {
                reader.define(name, &pairs(parameters)?, sort, body)?
            }
            ("define-sort", &[name, _, sort]) => drop(reader.sorts.insert(symbol(name)?, reader.sort(sort)?)),
            ("exit", []) => break,
            ("set-logic" | "set-info" | "set-option" | "check-sat" | "check-sat-using" | "echo", _) => {}
            _ if name.starts_with("get-") => {}
            (
                "assert" | "declare-const" | "declare-fun" | "define-const" | "define-fun" | "define-sort"
                | "exit",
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
    if assertions.is_empty() {
        return Err(Error::at(&(0..0), "the spec asserts nothing"));
    }
    let root = reader.tree.join(Op::And, assertions, &(0..0))?;
    reader.tree.finish(root)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Real,
    Int,
    Bool,
}

enum Definition<'a> {
    Variable,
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
    sorts: HashMap<&'a str, Sort>,
    /// The values that `let` and parameters give each name, innermost last.
    locals: HashMap<&'a str, Vec<Id>>,
    /// The results of the calls expanded so far.
    calls: HashMap<(&'a str, Vec<Id>), Id>,
    depth: usize,
    steps: usize,
}

impl<'a> Reader<'a> {
    fn sort(&self, sort: Sexpr) -> Result<Sort, Error> {
        match sort.symbol() {
            Some("Real") => Ok(Sort::Real),
            Some("Int") => Ok(Sort::Int),
            Some("Bool") => Ok(Sort::Bool),
            name => name.and_then(|name| self.sorts.get(name).copied()).ok_or_else(|| {
                Error::at(sort.span(), format!("the sort {} is not supported", quoted(sort.text())))
                    .help("use `Real`")
            }),
        }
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
        let (kind, advice) = match self.sort(sort)? {
            Sort::Real => return self.introduce(name, Definition::Variable),
            Sort::Int => (
                "Int",
                "variables range over the rationals: declare it `Real`, and list a few whole values as `(or (= n 1) (= n 2))`",
            ),
            Sort::Bool => ("Bool", "declare it `Real`, and write `(> p 0)` for `p`"),
        };
        Err(Error::at(sort.span(), format!("variables of sort `{kind}` are not supported")).help(advice))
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
            let is_condition = self.sort(sort)? == Sort::Bool;
            let op = if is_condition { Op::And } else { Op::Variable(parameter.to_owned()) };
            placeholders.push((parameter, self.tree.push(op, Vec::new(), sort.span())?));
            typed.push((parameter, is_condition));
        }
        // Reading the body now reports its mistakes here, and keeps it from calling itself.
        self.placeholders = placeholders.iter().map(|&(_, id)| id).collect();
        let value = self.with_bindings(&placeholders, body)?;
        self.placeholders.clear();
        self.tree.expect(value, self.sort(sort)? == Sort::Bool)?;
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
