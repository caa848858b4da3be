//! What the value of a node comes from, and whether it is plainly whole.

use super::tree::{Fold, Id, Op, Tree};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sources {
    /// The length of a list, or the index of a range that a call goes through.
    pub counts: bool,
    pub inputs: bool,
    /// Outputs, or variables of quantifiers.
    pub unknowns: bool,
}

impl Sources {
    pub const COUNTS: Self = Self { counts: true, inputs: false, unknowns: false };
    pub const INPUTS: Self = Self { counts: false, inputs: true, unknowns: false };
    pub const UNKNOWNS: Self = Self { counts: false, inputs: false, unknowns: true };

    pub fn of(tree: &Tree, op: &Op, operands: &[Id]) -> Self {
        match op {
            Op::Index => Self::COUNTS,
            Op::Bound(_) | Op::Variable(_) => Self::UNKNOWNS,
            _ => operands.iter().map(|&id| tree.nodes[id].sources).fold(Self::default(), |a, b| Self {
                counts: a.counts || b.counts,
                inputs: a.inputs || b.inputs,
                unknowns: a.unknowns || b.unknowns,
            }),
        }
    }

    /// Whether a call knows it before it solves, though the build does not.
    pub fn is_known_at_a_call(self) -> bool {
        !self.unknowns && (self.counts || self.inputs)
    }
}

pub fn is_whole(tree: &Tree, op: &Op, operands: &[Id]) -> bool {
    let are_whole = |ids: &[Id]| ids.iter().all(|&id| tree.nodes[id].is_whole);
    match op {
        Op::Number(value) => value.den.is_one(),
        Op::Index | Op::Floor => true,
        Op::Neg | Op::Add | Op::Sub | Op::Mul | Op::Abs | Op::Min | Op::Max => are_whole(operands),
        Op::Pow => are_whole(operands) && tree.nodes[operands[1]].constant.is_some_and(|own| own >= 0),
        Op::If | Op::Choose | Op::Pick | Op::Fold(Fold::Sum | Fold::Product) => are_whole(&operands[1..]),
        _ => false,
    }
}
