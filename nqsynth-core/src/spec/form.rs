//! What the way an expression is written shows, and its expansion no longer does.

use crate::names::Names;
use crate::syntax::{Id, Op, Tree};
use nqsynth_runtime::collect::Collect;

#[derive(Clone, Copy)]
pub struct Shape {
    /// The degree in all but the inputs, where anything that is no polynomial has the largest.
    degree: u8,
    pub is_nonnegative: bool,
    /// Whether it is a convex, or a concave, polynomial for all inputs.
    pub is_convex: bool,
    pub is_concave: bool,
}

/// The shape of each node. That of a condition means nothing but its degree.
pub fn shapes(tree: &Tree, names: &Names) -> Vec<Shape> {
    let mut shapes: Vec<Shape> = Vec::with_capacity(tree.nodes.len());
    for node in &tree.nodes {
        let parts: Vec<Shape> = node.operands.iter().map(|&operand| shapes[operand]).collected();
        let all = |from: usize, has: fn(&Shape) -> bool| parts[from..].iter().all(has);
        let (highest, exponent) = (parts.iter().map(|part| part.degree).max().unwrap_or(0), || {
            tree.nodes[node.operands[1]].constant
        });
        let is_square = node.op == Op::Pow && exponent().is_some_and(|e| e % 2 == 0)
            || node.op == Op::Mul && matches!(node.operands[..], [a, b] if is_same(tree, a, b));
        let degree = match &node.op {
            Op::Variable(name) => {
                u8::from(names.number(name).is_none_or(|var| var as usize >= names.inputs().len()))
            }
            Op::Bound(_) => 1,
            Op::Add | Op::Sub | Op::Neg => highest,
            Op::Mul => parts.iter().fold(0, |sum: u8, part| sum.saturating_add(part.degree)),
            Op::Div if all(1, |part| part.degree == 0) => highest,
            Op::Pow => highest.saturating_mul(exponent().and_then(|e| e.try_into().ok()).unwrap_or(u8::MAX)),
            _ => highest.saturating_mul(u8::MAX),
        };
        let is_nonnegative = is_square
            || match &node.op {
                Op::Number(value) => !value.num.is_negative(),
                Op::Abs | Op::Sqrt => true,
                Op::Add | Op::Mul | Op::Div | Op::Min => all(0, |part| part.is_nonnegative),
                Op::Max => parts.iter().any(|part| part.is_nonnegative),
                Op::Pow => parts[0].is_nonnegative,
                Op::If | Op::Choose => all(1, |part| part.is_nonnegative),
                _ => false,
            };
        let bends = |own: fn(&Shape) -> bool, other: fn(&Shape) -> bool| {
            degree <= 1
                || degree == 2
                    && match &node.op {
                        Op::Add => all(0, own),
                        Op::Sub => own(&parts[0]) && all(1, other),
                        Op::Neg => other(&parts[0]),
                        Op::Mul | Op::Div => {
                            highest == 2
                                && parts.iter().all(|part| {
                                    if part.degree == 0 { part.is_nonnegative } else { own(part) }
                                })
                        }
                        _ => false,
                    }
        };
        let is_convex = is_square && degree == 2 || bends(|part| part.is_convex, |part| part.is_concave);
        shapes.push(Shape {
            degree,
            is_nonnegative,
            is_convex,
            is_concave: bends(|part| part.is_concave, |part| part.is_convex),
        });
    }
    shapes
}

fn is_same(tree: &Tree, a: Id, b: Id) -> bool {
    a == b || matches!(&tree.nodes[a].op, Op::Variable(_)) && tree.nodes[a].op == tree.nodes[b].op
}
