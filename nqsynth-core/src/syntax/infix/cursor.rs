//! How the parser moves through its tokens.

use super::Parser;
use crate::error::{Error, Span};
use crate::limits;
use crate::syntax::lexer::{Lexer, Token};

/// A point in a text, from which to read again.
#[derive(Clone)]
pub(super) struct Position<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    token: Token,
    span: Span,
    previous: (Token, usize),
}

impl<'a> Parser<'a> {
    /// Moves on, and returns the text and place of the token that it leaves.
    pub(super) fn advance(&mut self) -> Result<(&'a str, Span), Error> {
        self.previous = (self.token, self.span.end);
        let (token, span) = self.lexer.next()?;
        self.bytes += span.end.saturating_sub(self.span.end) + 1;
        if self.bytes > 4 * limits::FILE_BYTES {
            return Err(Error::limit(
                &span,
                "size",
                format!("{} MiB with its ranges unrolled", (4 * limits::FILE_BYTES) >> 20),
            ));
        }
        self.token = token;
        let left = std::mem::replace(&mut self.span, span);
        Ok((&self.text[left.clone()], left))
    }

    pub(super) fn position(&self) -> Position<'a> {
        let Self { text, token, previous, .. } = *self;
        Position { text, lexer: self.lexer.clone(), token, span: self.span.clone(), previous }
    }

    pub(super) fn go_to(&mut self, position: &Position<'a>) {
        Position {
            text: self.text,
            lexer: self.lexer,
            token: self.token,
            span: self.span,
            previous: self.previous,
        } = position.clone();
    }

    /// Passes over tokens up to this one, or to a closing bracket. What lies within brackets does not count.
    pub(super) fn skip_to(&mut self, wanted: Token) -> Result<(), Error> {
        let mut depth = 0usize;
        loop {
            let closes = matches!(self.token, Token::Close | Token::CloseBrace | Token::CloseBracket);
            if self.token == Token::End || depth == 0 && (closes || self.token == wanted) {
                return Ok(());
            }
            depth += usize::from(matches!(self.token, Token::Open | Token::OpenBrace | Token::OpenBracket));
            depth -= usize::from(closes);
            self.advance()?;
        }
    }

    pub(super) fn is_at(&self, word: &str) -> bool {
        self.token == Token::Name && &self.text[self.span.clone()] == word
    }

    /// Whether the spec has given a name a meaning, which wins over any that the language has for it.
    pub(super) fn is_own(&self, name: &str) -> bool {
        self.scope.value(name).is_some() || self.names.has(name)
    }

    pub(super) fn take(&mut self, token: Token, what: &str) -> Result<(&'a str, Span), Error> {
        if self.token == token { self.advance() } else { Err(self.expected(what)) }
    }

    pub(super) fn since(&self, start: usize) -> Span {
        start..self.previous.1
    }
}
