//! The elementary functions by name, and the errors for functions that specs do not have.

use super::{Id, Op, Tree};
use crate::error::{Error, Span, closest, quoted};
use nqsynth_numeric::arithmetic::elementary::*;

static UNARY: [&Unary; 13] =
    [&SIN, &COS, &TAN, &ASIN, &ACOS, &ATAN, &SINH, &COSH, &TANH, &EXP, &LN, &ERF, &CBRT];

/// The names that both languages have.
pub fn names() -> impl Iterator<Item = &'static str> {
    UNARY.iter().map(|function| function.name).chain(["log2", "log10", "atan2", "hypot"])
}

/// A call of the function with one of those names.
pub fn call(tree: &mut Tree, name: &str, arguments: &[Id], span: &Span) -> Result<Id, Error> {
    let unary = UNARY.into_iter().find(|function| function.name == name);
    match (unary, name, arguments) {
        (Some(function), _, &[operand]) => tree.push(Op::Apply(function), vec![operand], span),
        (_, "log2" | "log10", &[operand]) => {
            let logarithm = tree.push(Op::Apply(&LN), vec![operand], span)?;
            let base = tree.push(
                Op::Named(if name == "log2" { Named::Ln2 } else { Named::Ln10 }),
                Vec::new(),
                span,
            )?;
            tree.push(Op::Div, vec![logarithm, base], span)
        }
        (_, "atan2", &[y, x]) => tree.push(Op::Atan2, vec![y, x], span),
        (_, "hypot", &[a, b]) => {
            let two = tree.integer(2, span)?;
            let squares =
                vec![tree.push(Op::Pow, vec![a, two], span)?, tree.push(Op::Pow, vec![b, two], span)?];
            let sum = tree.push(Op::Add, squares, span)?;
            tree.push(Op::Sqrt, vec![sum], span)
        }
        (_, "atan2" | "hypot", _) => Err(Error::at(span, format!("`{name}` takes two arguments"))),
        _ => Err(Error::at(span, format!("`{name}` takes one argument"))),
    }
}

/// The error for a well-known function that is written in another way.
pub fn refused(name: &str, span: &Span) -> Option<Error> {
    let advice = match name {
        "log" => {
            let error = Error::at(span, "`log` is read in two ways, so it is refused");
            return Some(
                error.help("write `ln`, `log2` or `log10`; for another base `b`, write `ln(x)/ln(b)`"),
            );
        }
        "pow" | "powi" | "powf" => "write the power as `x^n` or `x.powi(n)`",
        "arcsin" | "arccos" | "arctan" | "arctan2" => "write `asin`, `acos`, `atan` or `atan2`",
        "sec" | "csc" | "cot" => "write `1/cos(x)`, `1/sin(x)` or `cos(x)/sin(x)`",
        "asinh" | "acosh" | "atanh" => {
            "write it with `ln`, or use the inverse: `sinh(y) == x` for `y == asinh(x)`"
        }
        "len" | "length" => "write `xs.len()`",
        "erfc" => "write `1 - erf(x)`",
        "floor" | "ceil" | "round" | "div" | "mod" => {
            "add an output `n` of an integer type, with `n <= e < n + 1`"
        }
        _ => return None,
    };
    Some(Error::at(span, format!("specs have no function `{name}`")).help(advice))
}

pub fn unknown<'a>(name: &str, span: &Span, known: impl IntoIterator<Item = &'a str>) -> Error {
    refused(name, span).unwrap_or_else(|| {
        let error = Error::at(span, format!("unknown function {}", quoted(name)));
        match closest(name, known.into_iter().chain(names().map(|own| own as &str))) {
            Some(near) => error.help(format!("did you mean {}?", quoted(near))),
            None => error,
        }
    })
}
