//! The operators of SMT-LIB's Core and Reals_Ints theories, and z3's `^`.

use crate::error::{Error, Span};
use crate::syntax::{Id, Op, Tree};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;

pub const NAMES: [&str; 27] = [
    "div", "mod", "to_int", "is_int", "sqrt", "+", "-", "*", "/", "^", "<", "<=", ">", ">=", "=", "distinct",
    "and", "or", "not", "=>", "implies", "xor", "ite", "to_real", "abs", "min", "max",
];

pub fn apply(tree: &mut Tree, name: &str, operands: &[Id], span: &Span) -> Result<Id, Error> {
    let op = match (name, operands) {
        ("and", _) => return tree.join(Op::And, operands.to_vec(), span),
        ("or", _) => return tree.join(Op::Or, operands.to_vec(), span),
        ("+" | "*" | "to_real", &[only]) => return tree.expect(only, false),
        ("sqrt", [_]) => Op::Sqrt,
        ("to_int", [_]) => Op::Floor,
        ("is_int", &[value]) => {
            let floor = tree.push(Op::Floor, vec![value], span)?;
            return tree.relate(Signs::EQ, value, floor, span);
        }
        ("div", [first, rest @ ..]) if !rest.is_empty() => {
            return rest.iter().try_fold(*first, |left, &right| quotient(tree, left, right, span));
        }
        ("mod", &[dividend, divisor]) => {
            let quotient = quotient(tree, dividend, divisor, span)?;
            let multiple = tree.push(Op::Mul, vec![divisor, quotient], span)?;
            return tree.push(Op::Sub, vec![dividend, multiple], span);
        }
        ("-", [_]) => Op::Neg,
        ("abs", [_]) => Op::Abs,
        ("not", [_]) => Op::Not,
        ("^", [_, _]) => Op::Pow,
        ("ite", [_, _, _]) => Op::If,
        ("+", [_, _, ..]) => Op::Add,
        ("-", [_, _, ..]) => Op::Sub,
        ("*", [_, _, ..]) => Op::Mul,
        ("/", [_, _, ..]) => Op::Div,
        ("min", [_, _, ..]) => Op::Min,
        ("max", [_, _, ..]) => Op::Max,
        ("=>" | "implies", [premises @ .., last]) if !premises.is_empty() => {
            return premises
                .iter()
                .rev()
                .try_fold(*last, |conclusion, &premise| tree.implies(premise, conclusion, span));
        }
        ("xor", [first, rest @ ..]) if !rest.is_empty() => {
            let first = tree.expect(*first, true)?;
            return rest.iter().try_fold(first, |left, &right| tree.relate(Signs::NE, left, right, span));
        }
        ("distinct", [_, _, ..]) => {
            let pairs = operands
                .iter()
                .enumerate()
                .flat_map(|(i, &a)| operands[i + 1..].iter().map(move |&b| (a, b)));
            return relate_all(tree, Signs::NE, pairs, span);
        }
        _ => match Signs::RELATIONS.iter().find(|(_, symbol)| *symbol == name) {
            Some(&(signs, _)) if operands.len() > 1 => {
                return relate_all(tree, signs, operands.windows(2).map(|pair| (pair[0], pair[1])), span);
            }
            _ => return Err(Error::at(span, format!("`{name}` cannot take {} arguments", operands.len()))),
        },
    };
    tree.push(op, operands.to_vec(), span)
}

/// The quotient whose remainder is not negative: rounded down for a positive divisor, and else up.
fn quotient(tree: &mut Tree, dividend: Id, divisor: Id, span: &Span) -> Result<Id, Error> {
    let (size, zero) = (tree.push(Op::Abs, vec![divisor], span)?, tree.integer(0, span)?);
    let ratio = tree.push(Op::Div, vec![dividend, size], span)?;
    let floor = tree.push(Op::Floor, vec![ratio], span)?;
    let (is_positive, negated) =
        (tree.relate(Signs::GT, divisor, zero, span)?, tree.push(Op::Neg, vec![floor], span)?);
    tree.push(Op::If, vec![is_positive, floor, negated], span)
}

fn relate_all(
    tree: &mut Tree,
    signs: Signs,
    pairs: impl Iterator<Item = (Id, Id)>,
    span: &Span,
) -> Result<Id, Error> {
    let links =
        pairs.map(|(left, right)| tree.relate(signs, left, right, span)).collected::<Result<_, _>>()?;
    tree.join(Op::And, links, span)
}
