//! A variable with any fields, indices and length after it.

use super::Parser;
use crate::error::{Error, Span, quoted};
use crate::limits;
use crate::names::{Access, Index, LENGTHS, Place};
use crate::syntax::lexer::Token;
use crate::syntax::{Id, Op};

/// A place, with a node for each index that only a call knows.
#[derive(Clone)]
struct Path {
    place: Place,
    indices: Vec<Id>,
}

impl Parser<'_> {
    /// The place that starts with the name that has just been read.
    pub(super) fn place(&mut self, name: &str, span: &Span) -> Result<Id, Error> {
        let mut root = name.to_owned();
        while self.token == Token::Colons {
            self.advance()?;
            root = format!("{root}::{}", self.take(Token::Name, "a name after `::`")?.0);
        }
        if self.token == Token::Open {
            let error = Error::at(&self.since(span.start), "a spec cannot call a Rust function");
            return Err(error.help(
                "write a function of the spec, as in `sqrt(x)` or `x.sqrt()`, or pass the result as an input",
            ));
        }
        self.extended(Path { place: Place::of(&root), indices: Vec::new() }, span.start)
    }

    /// The value of a bound name that has just been read. If that is a place, it may go on.
    pub(super) fn bound(&mut self, value: Id, name: &str, span: &Span) -> Result<Id, Error> {
        let node = &self.tree.nodes[value];
        match &node.op {
            Op::Place(place) if !place.is_length() && self.is_at_access() => {
                self.extended(Path { place: place.clone(), indices: node.operands.clone() }, span.start)
            }
            _ if self.token == Token::OpenBracket => {
                Err(Error::at(span, format!("{} names one value, and cannot be indexed", quoted(name))))
            }
            _ => Ok(value),
        }
    }

    /// The lexer takes the `.0` of `pair.0` for a number.
    pub(super) fn is_at_tuple_field(&self) -> bool {
        let text = &self.text[self.span.clone()];
        let is_index = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        self.token == Token::Number
            && self.previous.1 == self.span.start
            && text.strip_prefix('.').is_some_and(|rest| rest.split('.').all(is_index))
    }

    fn is_at_access(&self) -> bool {
        let mut lexer = self.lexer.clone();
        let mut next = || lexer.next().map_or((Token::End, ""), |(token, span)| (token, &self.text[span]));
        match self.token {
            Token::OpenBracket => true,
            Token::Dot => match (next(), next()) {
                ((Token::Name, name), (Token::Open, _)) => LENGTHS.contains(&name),
                ((token, _), _) => token == Token::Name,
            },
            _ => self.is_at_tuple_field(),
        }
    }

    fn extended(&mut self, mut path: Path, start: usize) -> Result<Id, Error> {
        while !path.place.is_length() && self.is_at_access() {
            if path.place.accesses.len() > limits::ACCESSES {
                return Err(Error::limit(
                    &self.since(start),
                    "place",
                    format!("{} fields and indices", limits::ACCESSES),
                ));
            }
            let token = self.token;
            let (text, _) = self.advance()?;
            match token {
                Token::OpenBracket => {
                    let access = self.brackets(&mut path.indices)?;
                    path.place.accesses.push(access);
                }
                Token::Dot => path.place.accesses.push(self.field_or_length()?),
                _ => path.place.accesses.extend(text[1..].split('.').map(|own| Access::Field(own.into()))),
            }
        }
        self.node_of(path, &self.since(start))
    }

    fn field_or_length(&mut self) -> Result<Access, Error> {
        let (name, _) = self.advance()?;
        let Some(method) = LENGTHS.into_iter().find(|own| *own == name && self.token == Token::Open) else {
            return Ok(Access::Field(name.into()));
        };
        self.advance()?;
        self.take(Token::Close, "`)`").map(|_| Access::Length(method))
    }

    /// What follows a `[`.
    fn brackets(&mut self, indices: &mut Vec<Id>) -> Result<Access, Error> {
        let access = if self.is_at_pair()? {
            self.advance()?;
            let row = self.index(indices)?;
            self.take(Token::Comma, "`,`")?;
            let column = self.index(indices)?;
            self.take(Token::Close, "`)`")?;
            Access::Entry(row, column)
        } else {
            Access::Element(self.index(indices)?)
        };
        self.take(Token::CloseBracket, "`]`").map(|_| access)
    }

    /// Whether a parenthesis opens here that has a comma of its own.
    fn is_at_pair(&mut self) -> Result<bool, Error> {
        if self.token != Token::Open {
            return Ok(false);
        }
        let start = self.position();
        self.advance()?;
        self.skip_to(Token::Comma)?;
        let is_pair = self.token == Token::Comma;
        self.go_to(&start);
        Ok(is_pair)
    }

    fn index(&mut self, indices: &mut Vec<Id>) -> Result<Index, Error> {
        let id = self.whole_number("an index")?;
        let constant = self.tree.nodes[id].constant;
        indices.extend(constant.is_none().then_some(id));
        Ok(constant)
    }

    /// An array of known length has that as a number, and a call picks among its elements.
    fn node_of(&mut self, path: Path, span: &Span) -> Result<Id, Error> {
        let (place, accesses) = (&path.place, &path.place.accesses);
        if accesses.last() == Some(&Access::Length("len"))
            && path.indices.is_empty()
            && let Some(length) = self.names.length(&place.prefix(accesses.len() - 1))
        {
            return self.tree.integer(length as i64, span);
        }
        let open = accesses.iter().position(|access| *access == Access::Element(None));
        let array = open.and_then(|at| Some((at, self.names.length(&place.prefix(at))?)));
        let Some((at, length)) = array.filter(|_| !self.names.is_array(place)) else {
            return self.tree.place(path.place, path.indices, self.names, span);
        };
        let mut operands = vec![path.indices[0]];
        for index in 0..length as i64 {
            let mut element = Path { place: place.clone(), indices: path.indices[1..].to_vec() };
            element.place.accesses[at] = Access::Element(Some(index));
            operands.push(self.node_of(element, span)?);
        }
        self.tree.push(Op::Pick, operands, span)
    }
}
