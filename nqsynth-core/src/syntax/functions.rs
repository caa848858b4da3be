//! The error for a function that specs do not have, with the polynomial way to say it.

use crate::error::{Error, Span, closest, quoted};

/// The error for a well-known function that is not polynomial.
pub fn not_polynomial(name: &str, span: &Span) -> Option<Error> {
    let advice = match name {
        "cbrt" => "for `cbrt(e)`, write `exists(s, s^3 == e && ...)`, or cube both sides",
        "hypot" => "write `sqrt(a^2 + b^2)`",
        "sin" | "cos" | "tan" => {
            "stand for the angle by its sine `s` and cosine `c`, with `s^2 + c^2 == 1`; few angles have rational ones, so make them `f64` (`:f64` for the command)"
        }
        "exp" | "ln" | "log" | "log2" | "log10" | "asin" | "acos" | "atan" | "atan2" | "sinh" | "cosh"
        | "tanh" => "pass its value as an input, or bound it by a polynomial",
        "pow" | "powi" => "write the power with `^` and a whole exponent",
        "floor" | "ceil" | "round" | "div" | "mod" => {
            "add an output `n` of an integer type, with `n <= e < n + 1`"
        }
        _ => return None,
    };
    Some(Error::at(span, format!("`{name}` is not polynomial")).help(advice))
}

pub fn unknown<'a>(name: &str, span: &Span, known: impl IntoIterator<Item = &'a str>) -> Error {
    not_polynomial(name, span).unwrap_or_else(|| {
        let error = Error::at(span, format!("unknown function {}", quoted(name)));
        match closest(name, known) {
            Some(near) => error.help(format!("did you mean {}?", quoted(near))),
            None => error,
        }
    })
}
