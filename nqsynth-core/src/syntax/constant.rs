//! The values of indices, of the bounds of ranges, and of conditions on them.

use super::tree::{Id, Op, Tree};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;

/// The value of an operation on small integers, if it is one too.
pub fn value(tree: &Tree, op: &Op, operands: &[Id]) -> Option<i64> {
    let values =
        operands.iter().map(|&operand| tree.nodes[operand].constant).collected::<Option<Vec<i64>>>()?;
    let fold = |f: fn(i64, i64) -> Option<i64>| {
        values[1..].iter().try_fold(values[0], |left, &right| f(left, right))
    };
    match op {
        Op::Number(value) => value.num.to_i64().filter(|_| value.den.is_one()),
        Op::Neg => values[0].checked_neg(),
        Op::Abs => values[0].checked_abs(),
        Op::Add => fold(i64::checked_add),
        Op::Sub => fold(i64::checked_sub),
        Op::Mul => fold(i64::checked_mul),
        Op::Div => fold(|a, b| a.checked_div(b).filter(|_| a % b == 0)),
        Op::Pow => fold(|a, b| a.checked_pow(b.try_into().ok()?)),
        Op::Min => values.into_iter().min(),
        Op::Max => values.into_iter().max(),
        Op::If | Op::Choose => Some(values[if values[0] == 1 { 1 } else { 2 }]),
        Op::Compare(signs) => Some(Signs::of(values[0].cmp(&values[1])).meets(*signs).into()),
        Op::Not => Some(1 - values[0]),
        Op::And => Some((!values.contains(&0)).into()),
        Op::Or => Some(values.contains(&1).into()),
        Op::Iff => Some((values[0] == values[1]).into()),
        Op::Variable(_)
        | Op::Place(_)
        | Op::Index
        | Op::Fold(_)
        | Op::Pick
        | Op::WholePow
        | Op::IsWhole
        | Op::Sqrt
        | Op::Named(_)
        | Op::Apply(_)
        | Op::Atan2
        | Op::Floor
        | Op::Bound(_)
        | Op::Exists(_)
        | Op::Forall(_) => None,
    }
}
