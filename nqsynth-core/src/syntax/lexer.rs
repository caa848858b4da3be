//! The tokens of infix specs.

use crate::error::{Error, Span, quoted};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Number,
    Name,
    /// An exponent written in superscript digits.
    Superscript,
    Plus,
    Minus,
    Times,
    Slash,
    Caret,
    Relation(Signs),
    And,
    Or,
    Not,
    Implies,
    Iff,
    Open,
    Close,
    Comma,
    /// Before a field or a method.
    Dot,
    Colons,
    Semicolon,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    /// `..`, or with the flag `..=`.
    Range(bool),
    End,
}

pub const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// A spelling comes before any that is a prefix of it.
const SYMBOLS: &[(&str, Token)] = &[
    ("+", Token::Plus),
    ("**", Token::Caret),
    ("*", Token::Times),
    ("^", Token::Caret),
    ("(", Token::Open),
    (")", Token::Close),
    ("->", Token::Implies),
    ("-", Token::Minus),
    ("/", Token::Slash),
    ("&&", Token::And),
    ("||", Token::Or),
    ("<->", Token::Iff),
    ("<=", Token::Relation(Signs::LE)),
    ("<", Token::Relation(Signs::LT)),
    (">=", Token::Relation(Signs::GE)),
    (">", Token::Relation(Signs::GT)),
    ("==", Token::Relation(Signs::EQ)),
    ("=", Token::Relation(Signs::EQ)),
    ("!=", Token::Relation(Signs::NE)),
    ("!", Token::Not),
    (",", Token::Comma),
    (";", Token::Semicolon),
    ("[", Token::OpenBracket),
    ("]", Token::CloseBracket),
    ("{", Token::OpenBrace),
    ("}", Token::CloseBrace),
    ("..=", Token::Range(true)),
    ("..", Token::Range(false)),
    (".", Token::Dot),
    ("::", Token::Colons),
    ("≤", Token::Relation(Signs::LE)),
    ("⩽", Token::Relation(Signs::LE)),
    ("≥", Token::Relation(Signs::GE)),
    ("⩾", Token::Relation(Signs::GE)),
    ("≠", Token::Relation(Signs::NE)),
    ("∧", Token::And),
    ("∨", Token::Or),
    ("¬", Token::Not),
    ("→", Token::Implies),
    ("⇒", Token::Implies),
    ("↔", Token::Iff),
    ("⇔", Token::Iff),
    ("−", Token::Minus),
    ("–", Token::Minus),
    ("×", Token::Times),
    ("·", Token::Times),
    ("⋅", Token::Times),
    ("÷", Token::Slash),
];

/// Slips from other notations, and what to write instead.
const MISTAKES: &[(&str, &str)] = &[
    ("=>", "write `>=` to compare, or `->` for implication"),
    ("=<", "write `<=`"),
    ("<>", "write `!=`"),
    ("&", "write `&&`"),
    ("|", "write `||` for a disjunction, or `abs(...)` for an absolute value"),
    ("√", "write `sqrt(...)`"),
    ("%", "for a remainder, add whole outputs `q` and `r` with `a == q*b + r && 0 <= r < b`"),
    ("\u{fffd}", "save the file as UTF-8"),
];

/// The names whose `.len()` an infix text takes.
pub fn measured_names(text: &str) -> Vec<&str> {
    let is_length =
        |window: &&[(Token, Span)]| window[1].0 == Token::Dot && &text[window[2].1.clone()] == "len";
    tokens(text).windows(3).filter(is_length).map(|window| &text[window[0].1.clone()]).collected()
}

/// A text that does not read gives those before the mistake.
fn tokens(text: &str) -> Vec<(Token, Span)> {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(|| lexer.next().ok().filter(|(token, _)| *token != Token::End)).collected()
}

/// The names that an infix text indexes.
pub fn indexed_names(text: &str) -> Vec<&str> {
    tokens(text)
        .windows(2)
        .filter(|pair| (pair[0].0, pair[1].0) == (Token::Name, Token::OpenBracket))
        .map(|pair| &text[pair[0].1.clone()])
        .collected()
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, position: 0 }
    }

    pub fn next(&mut self) -> Result<(Token, Span), Error> {
        let previous_end = self.position;
        self.skip_blanks()?;
        let (start, rest) = (self.position, &self.text[self.position..]);
        let Some(first) = rest.chars().next() else {
            let end = if previous_end == 0 { start } else { previous_end };
            return Ok((Token::End, end..end));
        };
        let symbol = SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol));
        let (token, length) = if first.is_ascii_digit()
            || first == '.' && !rest.starts_with("..") && !starts_a_name(&rest[1..])
        {
            (Token::Number, number_length(rest))
        } else if SUPERSCRIPTS.contains(first) {
            (Token::Superscript, run(rest, |c| SUPERSCRIPTS.contains(c)))
        } else if starts_a_name(rest) {
            let length = run(rest, |c| c == '_' || c.is_alphanumeric() && !SUPERSCRIPTS.contains(c));
            (keyword(&rest[..length]), length)
        } else if let Some((slip, advice)) = MISTAKES.iter().find(|(slip, _)| rest.starts_with(slip))
            && symbol.is_none_or(|(symbol, _)| symbol.len() < slip.len())
        {
            return Err(Error::at(&(start..start + slip.len()), format!("unexpected `{slip}`")).help(*advice));
        } else if let Some(&(symbol, token)) = symbol {
            (token, symbol.len())
        } else {
            let message =
                format!("unexpected character {} (U+{:04X})", quoted(&first.to_string()), u32::from(first));
            return Err(Error::at(&(start..start + first.len_utf8()), message));
        };
        self.position += length;
        Ok((token, start..self.position))
    }

    fn skip_blanks(&mut self) -> Result<(), Error> {
        loop {
            self.position += run(&self.text[self.position..], |c| {
                c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
            });
            let (before, rest) = self.text.split_at(self.position);
            // Within a line, `;` is more likely meant as "and", and must not swallow a condition.
            let opens_line =
                || matches!(before.trim_end_matches([' ', '\t']).chars().next_back(), None | Some('\n'));
            self.position +=
                if rest.starts_with('#') || rest.starts_with("//") || rest.starts_with(';') && opens_line() {
                    run(rest, |c| c != '\n')
                } else if let Some(comment) = rest.strip_prefix("/*") {
                    let unclosed =
                        || Error::at(&(self.position..self.position + 2), "this comment is never closed");
                    comment.find("*/").ok_or_else(unclosed)? + 4
                } else {
                    return Ok(());
                };
        }
    }
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

fn starts_a_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

fn keyword(word: &str) -> Token {
    match word {
        "and" => Token::And,
        "or" => Token::Or,
        "not" => Token::Not,
        _ => Token::Name,
    }
}

/// An `e` is an exponent only if digits follow, so `2e` and `2e - 3` multiply the variable `e`.
fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let belongs = |&at: &usize| match bytes[at] {
        // `2.x` is a product, and `2.0.sqrt()` a method.
        b'.' if bytes[..at].contains(&b'.') && starts_a_name(&text[at + 1..]) => false,
        b'.' => bytes.get(at + 1) != Some(&b'.'),
        b'_' => bytes.get(at + 1).is_some_and(u8::is_ascii_digit),
        other => other.is_ascii_digit(),
    };
    let mantissa = (0..bytes.len()).take_while(belongs).count();
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let digits = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
    match run(digits, |c| c.is_ascii_digit()) {
        0 => mantissa,
        count => text.len() - digits.len() + count,
    }
}
