//! Infix specs, by precedence climbing.

mod cursor;
mod forms;
mod places;
mod postfix;
mod ranges;
mod scope;

use super::lexer::{Lexer, SUPERSCRIPTS, Token};
use super::warnings::Hidden;
use super::{Id, Op, Tree};
use crate::error::{Error, Span, quoted};
use crate::limits;
use crate::names::Names;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use scope::Scope;
use std::collections::HashMap;

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Iff,
    Implies,
    Or,
    And,
    Relation,
    Sum,
    Product,
    Power,
}

/// The objective, with whether it is maximised, sees the `let`s at the start of the spec. Also returns the names that the spec binds.
pub fn parse<'a>(
    text: &'a str,
    objective: Option<(&'a str, bool)>,
    names: &'a Names,
    hidden: &mut Hidden,
) -> Result<(Tree, Vec<String>), Error> {
    let mut tree = Tree::default();
    let (root, scope) = read(text, "spec", &mut tree, Scope::default(), names, hidden)?;
    let bound = scope.names().into_iter().map(str::to_owned).collected();
    let objective = objective
        .map(|(text, maximize)| Ok((expression(text, &mut tree, scope, names, hidden)?, maximize)))
        .transpose()?;
    Ok((tree.finish(root, objective)?, bound))
}

/// Adds an objective to a tree.
pub fn expression<'a>(
    text: &'a str,
    tree: &mut Tree,
    scope: Scope<'a>,
    names: &'a Names,
    hidden: &mut Hidden,
) -> Result<Id, Error> {
    Ok(read(text, "objective", tree, scope, names, hidden)?.0)
}

fn read<'a>(
    text: &'a str,
    what: &'a str,
    tree: &mut Tree,
    scope: Scope<'a>,
    names: &'a Names,
    hidden: &mut Hidden,
) -> Result<(Id, Scope<'a>), Error> {
    let mut lexer = Lexer::new(text);
    let (token, span) = lexer.next()?;
    if token == Token::End {
        return Err(Error::at(&span, format!("the {what} is empty")));
    }
    let mut parser = Parser {
        text,
        what,
        names,
        scope,
        hidden: std::mem::take(hidden),
        lexer,
        token,
        span,
        previous: (Token::End, 0),
        tree: std::mem::take(tree),
        depth: 0,
        ranges: 0,
        bytes: 0,
        conjunctions: HashMap::new(),
    };
    let root = parser.whole_text();
    *tree = parser.tree;
    *hidden = parser.hidden;
    Ok((root?, parser.scope))
}

struct Parser<'a> {
    what: &'a str,
    names: &'a Names,
    scope: Scope<'a>,
    hidden: Hidden,
    /// The number of ranges around this token.
    ranges: usize,
    /// The bytes read so far, counting each time that the body of a range is read.
    bytes: usize,
    text: &'a str,
    lexer: Lexer<'a>,
    token: Token,
    span: Span,
    /// The token before this one, and where it ends.
    previous: (Token, usize),
    tree: Tree,
    depth: usize,
    /// The operands of each `&&`, with their texts.
    conjunctions: HashMap<Id, Vec<(Id, Span)>>,
}

impl<'a> Parser<'a> {
    fn whole_text(&mut self) -> Result<Id, Error> {
        self.lets()?;
        let (start, root) = (self.span.start, self.expression(Binding::Iff)?);
        if self.token != Token::End {
            return Err(self.missing_operator("an operator"));
        }
        if self.what != "spec" {
            return Ok(root);
        }
        let root = self.tree.expect(root, true)?;
        let mut pending = vec![(root, self.since(start))];
        while let Some((id, span)) = pending.pop() {
            // A `let` that names a conjunction is one conjunct.
            match self.conjunctions.get(&id).filter(|parts| span.contains(&parts[0].1.start)) {
                Some(parts) => pending.extend(parts.iter().rev().cloned()),
                None => self.tree.conjuncts.push((id, span)),
            }
        }
        Ok(root)
    }

    fn push(&mut self, op: Op, operands: Vec<Id>, start: usize) -> Result<Id, Error> {
        self.tree.push(op, operands, &self.since(start))
    }

    fn expected(&self, what: &str) -> Error {
        let found = if self.token == Token::End {
            format!("the end of the {}", self.what)
        } else {
            quoted(&self.text[self.span.clone()])
        };
        let advice = match self.token {
            Token::Semicolon => "join conditions with `&&`",
            Token::OpenBracket | Token::OpenBrace => "group with `(` and `)`",
            _ => return Error::at(&self.span, format!("expected {what}, found {found}")),
        };
        Error::at(&self.span, format!("unexpected {found}")).help(advice)
    }

    fn missing_operator(&self, what: &str) -> Error {
        match self.token {
            Token::Close => Error::at(&self.span, "this `)` closes nothing"),
            Token::Semicolon | Token::OpenBracket | Token::OpenBrace => self.expected(what),
            _ => self
                .expected(what)
                .help("write `*` between factors, `&&` between conditions, and `.` in decimals"),
        }
    }

    /// Whether the token multiplies what it touches, as in `2x` and `(x + 1)(x - 1)`. A blank would
    /// also allow `x > 0 y > 0`, which is a missing `&&`.
    fn is_juxtaposed(&self) -> bool {
        matches!(self.previous.0, Token::Number | Token::Close | Token::Superscript)
            && matches!(self.token, Token::Name | Token::Open)
            && self.previous.1 == self.span.start
    }

    fn binding(&self) -> Option<Binding> {
        Some(match self.token {
            Token::Iff => Binding::Iff,
            Token::Implies => Binding::Implies,
            Token::Or => Binding::Or,
            Token::And => Binding::And,
            Token::Relation(_) => Binding::Relation,
            Token::Plus | Token::Minus => Binding::Sum,
            Token::Times | Token::Slash => Binding::Product,
            Token::Caret | Token::Superscript => Binding::Power,
            _ if self.is_at_in() => Binding::Relation,
            _ => return self.is_juxtaposed().then_some(Binding::Product),
        })
    }

    /// An expression whose operators bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: Binding) -> Result<Id, Error> {
        let start = self.span.start;
        let mut left = self.operand()?;
        while self.binding().is_some_and(|binding| binding >= weakest) {
            left = match self.token {
                Token::And => self.list(Op::And, left, Binding::Relation, start)?,
                Token::Or => self.list(Op::Or, left, Binding::And, start)?,
                Token::Relation(_) => self.chain(left, start)?,
                _ if self.is_at_in() => self.one_of(left, start)?,
                _ => self.binary(left, start)?,
            };
        }
        Ok(left)
    }

    /// As [`Self::expression`], for the operands that can nest without end.
    fn nested(&mut self, weakest: Binding) -> Result<Id, Error> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(Error::limit(&self.span, "nesting", format!("{} levels", limits::NESTING)));
        }
        let inner = self.expression(weakest);
        self.depth -= 1;
        inner
    }

    fn list(&mut self, op: Op, first: Id, tighter: Binding, start: usize) -> Result<Id, Error> {
        let (separator, mut parts, mut spans) = (self.token, vec![first], vec![self.since(start)]);
        while self.token == separator {
            self.advance()?;
            let start = self.span.start;
            parts.push(self.expression(tighter)?);
            spans.push(self.since(start));
        }
        if let Some(decisive) = self.decided(&parts, (op == Op::Or).into()) {
            return Ok(decisive);
        }
        let id = self.push(op, parts, start)?;
        if separator == Token::And && self.ranges == 0 {
            self.conjunctions.insert(id, self.tree.nodes[id].operands.iter().copied().zip(spans).collected());
        }
        Ok(id)
    }

    /// In a range, a condition on the indices with this value decides a connective, so that its other
    /// operands may be out of range.
    fn decided(&self, parts: &[Id], value: i64) -> Option<Id> {
        let decides =
            |&part: &Id| self.tree.is_condition(part) && self.tree.nodes[part].constant == Some(value);
        parts.iter().copied().find(decides).filter(|_| self.ranges > 0)
    }

    fn chain(&mut self, mut left: Id, start: usize) -> Result<Id, Error> {
        let mut links = Vec::new();
        while let Token::Relation(signs) = self.token {
            self.advance()?;
            let right = self.expression(Binding::Sum)?;
            links.push(self.tree.relate(signs, left, right, &self.since(start))?);
            left = right;
        }
        self.tree.join(Op::And, links, &self.since(start))
    }

    fn is_at_in(&self) -> bool {
        self.is_at("in") && !(self.is_juxtaposed() && self.is_own("in"))
    }

    /// `in [a, b, c]`.
    fn one_of(&mut self, value: Id, start: usize) -> Result<Id, Error> {
        self.advance()?;
        if self.token != Token::OpenBracket {
            return Err(self.expected("`[` and a list of values").help(
                "write a range as `a <= x < b`, and an element of a list as `any(i in 0..xs.len(), x == xs[i])`",
            ));
        }
        self.advance()?;
        let mut cases = Vec::new();
        while self.token != Token::CloseBracket {
            let member = self.nested(Binding::Sum)?;
            cases.push(self.push(Op::Compare(Signs::EQ), vec![value, member], start)?);
            if self.token != Token::CloseBracket {
                self.take(Token::Comma, "`,` or `]`")?;
            }
        }
        self.advance()?;
        self.tree.join(Op::Or, cases, &self.since(start))
    }

    fn binary(&mut self, left: Id, start: usize) -> Result<Id, Error> {
        let (token, juxtaposed) = (self.token, self.is_juxtaposed());
        let (text, span) = if juxtaposed { ("", 0..0) } else { self.advance()? };
        let (op, right) = match token {
            Token::Implies => {
                let conclusion = self.nested(Binding::Implies)?;
                if self.decided(&[left], 0).is_some() {
                    return self.push(Op::Not, vec![left], start);
                }
                return self.tree.implies(left, conclusion, &self.since(start));
            }
            Token::Iff => (Op::Iff, self.expression(Binding::Implies)?),
            Token::Plus => (Op::Add, self.expression(Binding::Product)?),
            Token::Minus => (Op::Sub, self.expression(Binding::Product)?),
            Token::Slash => (Op::Div, self.expression(Binding::Power)?),
            Token::Caret => {
                let exponent = self.nested(Binding::Power)?;
                return self.tree.power(left, exponent, &self.since(start));
            }
            Token::Superscript => {
                let digit = |c| {
                    SUPERSCRIPTS.chars().zip('0'..).find_map(|(raised, plain)| (raised == c).then_some(plain))
                };
                (Op::Pow, self.tree.number(&text.chars().filter_map(digit).collected::<String>(), &span)?)
            }
            _ => (Op::Mul, self.expression(Binding::Power)?),
        };
        if op == Op::Div && self.is_juxtaposed() {
            let error = Error::at(
                &(span.start..self.span.end),
                "it is unclear whether this factor belongs to the divisor",
            );
            return Err(error.help("write `(1/2)*x` or `1/(2*x)`"));
        }
        self.push(op, vec![left, right], start)
    }

    fn operand(&mut self) -> Result<Id, Error> {
        let token = self.token;
        if !matches!(
            token,
            Token::Number | Token::Name | Token::Open | Token::Minus | Token::Plus | Token::Not
        ) {
            return Err(self.expected("a number, a name or `(`"));
        }
        let (text, span) = self.advance()?;
        let value = match (token, text) {
            (Token::Number, _) => self.literal(text, &span)?,
            (Token::Plus, _) => return self.nested(Binding::Power),
            (Token::Open, _) => {
                let inner = self.block(&[])?;
                self.close(&span).map(|()| inner)?
            }
            (Token::Minus, _) => {
                let operand = self.nested(Binding::Power)?;
                return self.push(Op::Neg, vec![operand], span.start);
            }
            (Token::Not, _) => {
                let operand = self.nested(Binding::Relation)?;
                return self.push(Op::Not, vec![operand], span.start);
            }
            (_, "true") => self.push(Op::And, Vec::new(), span.start)?,
            (_, "false") => self.push(Op::Or, Vec::new(), span.start)?,
            _ => self.named(text, &span)?,
        };
        self.postfix(value, span.start)
    }

    fn close(&mut self, open: &Span) -> Result<(), Error> {
        match self.token {
            Token::Close => self.advance().map(drop),
            Token::End => Err(Error::at(open, "this `(` is never closed")),
            _ => Err(self.missing_operator("an operator or `)`")),
        }
    }
}
