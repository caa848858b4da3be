//! The elementary functions under the names of dReal and cvc5.

use crate::error::{Error, Span};
use crate::syntax::{Id, Op, Tree, functions};

/// Those that infix specs spell in another way, or do not have.
const NAMES: [&str; 12] = [
    "log", "pow", "arcsin", "arccos", "arctan", "arctan2", "sec", "csc", "cot", "arcsec", "arccsc", "arccot",
];

pub fn is_function(name: &str) -> bool {
    NAMES.into_iter().chain(functions::names()).any(|own| own == name)
}

pub fn apply(tree: &mut Tree, name: &str, operands: &[Id], span: &Span) -> Result<Id, Error> {
    let count = if matches!(name, "pow" | "atan2" | "arctan2" | "hypot") { 2 } else { 1 };
    if operands.len() != count {
        return Err(Error::at(span, format!("`{name}` cannot take {} arguments", operands.len())));
    }
    let call = |tree: &mut Tree, name: &str, operands: &[Id]| functions::call(tree, name, operands, span);
    let reciprocal = |tree: &mut Tree, value: Id| {
        let one = tree.integer(1, span)?;
        tree.push(Op::Div, vec![one, value], span)
    };
    match name {
        "log" => call(tree, "ln", operands),
        "pow" => tree.push(Op::Pow, operands.to_vec(), span),
        "arcsin" | "arccos" | "arctan" | "arctan2" => call(tree, &name.replace("arc", "a"), operands),
        "sec" | "csc" => {
            let divisor = call(tree, if name == "sec" { "cos" } else { "sin" }, operands)?;
            reciprocal(tree, divisor)
        }
        "cot" => {
            let parts = vec![call(tree, "cos", operands)?, call(tree, "sin", operands)?];
            tree.push(Op::Div, parts, span)
        }
        "arcsec" | "arccsc" => {
            let operand = reciprocal(tree, operands[0])?;
            call(tree, if name == "arcsec" { "acos" } else { "asin" }, &[operand])
        }
        // Its values are from 0 to π.
        "arccot" => {
            let one = tree.integer(1, span)?;
            call(tree, "atan2", &[one, operands[0]])
        }
        _ => call(tree, name, operands),
    }
}
