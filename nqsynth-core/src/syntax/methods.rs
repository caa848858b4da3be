//! The methods of Rust's numbers, as the functions that they are.

use super::{Id, Op, Tree, functions};
use crate::error::{Error, Span, closest, quoted};
use nqsynth_numeric::arithmetic::elementary::Named;

/// Those that are no elementary function, each with the number of its arguments.
const METHODS: [(&str, usize); 12] = [
    ("abs", 0),
    ("sqrt", 0),
    ("min", 1),
    ("max", 1),
    ("clamp", 2),
    ("powi", 1),
    ("pow", 1),
    ("powf", 1),
    ("recip", 0),
    ("mul_add", 2),
    ("to_radians", 0),
    ("to_degrees", 0),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    METHODS.into_iter().map(|(name, _)| name).chain(functions::names())
}

/// The operands are the receiver and then the arguments. `None` if there is no such method.
pub fn call(tree: &mut Tree, name: &str, operands: &[Id], span: &Span) -> Result<Option<Id>, Error> {
    let is_function = functions::names().any(|own| own == name);
    let count = match METHODS.into_iter().find(|(own, _)| *own == name) {
        Some((_, count)) => count,
        None if is_function => usize::from(matches!(name, "atan2" | "hypot")),
        None => return Ok(None),
    };
    if operands.len() != 1 + count {
        let count = ["no argument", "one argument", "two arguments"][count];
        return Err(Error::at(span, format!("the method `{name}` takes {count}")));
    }
    let x = operands[0];
    let (op, operands) = match name {
        "abs" => (Op::Abs, vec![x]),
        "sqrt" => (Op::Sqrt, vec![x]),
        "min" => (Op::Min, operands.to_vec()),
        "max" => (Op::Max, operands.to_vec()),
        "clamp" => (Op::Min, vec![tree.push(Op::Max, operands[..2].to_vec(), span)?, operands[2]]),
        "powi" | "pow" => (whole_power(tree, operands[1])?, operands.to_vec()),
        "powf" => return tree.power(x, operands[1], span).map(Some),
        "recip" => (Op::Div, vec![tree.integer(1, span)?, x]),
        "mul_add" => (Op::Add, vec![tree.push(Op::Mul, operands[..2].to_vec(), span)?, operands[2]]),
        "to_radians" | "to_degrees" => {
            let (pi, half_turn) =
                (tree.push(Op::Named(Named::Pi), Vec::new(), span)?, tree.integer(180, span)?);
            let (factor, divisor) = if name == "to_radians" { (pi, half_turn) } else { (half_turn, pi) };
            (Op::Div, vec![tree.push(Op::Mul, vec![x, factor], span)?, divisor])
        }
        _ => return functions::call(tree, name, operands, span).map(Some),
    };
    tree.push(op, operands, span).map(Some)
}

/// Unlike a real power, it allows a negative base.
fn whole_power(tree: &Tree, exponent: Id) -> Result<Op, Error> {
    let node = &tree.nodes[exponent];
    match node.constant {
        Some(_) => Ok(Op::Pow),
        None if node.sources.is_known_at_a_call() => Ok(Op::WholePow),
        None => Err(Error::at(&node.span, "this exponent must be a whole number that the inputs decide")
            .help("for any other, write `.powf(...)` or `^`, which need a base that is not negative")),
    }
}

pub fn unknown(name: &str, span: &Span) -> Error {
    let error = Error::at(span, format!("specs have no method {}", quoted(name)));
    match name {
        "dot" | "cross" | "norm" | "norm_squared" | "length" | "length_squared" | "distance"
        | "transpose" => {
            error.help("write it out in numbers, as in `a.x*b.x + a.y*b.y` or `sum(i in 0..3, a[i]*b[i])`")
        }
        "iter" | "sum" | "map" | "all" | "any" | "contains" => error.help(
            "write a range, as in `sum(i in 0..xs.len(), xs[i])` or `all(i in 0..xs.len(), xs[i] < y)`",
        ),
        "is_empty" => error.help("write `xs.len() == 0`"),
        "len" => error.help("only an array, a slice or a `Vec` among the inputs or outputs has a length"),
        _ => functions::refused(name, span).unwrap_or_else(|| match closest(name, names()) {
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None => error
                .help("a spec cannot call Rust code; pass the result as an input, or write it with `let`"),
        }),
    }
}
