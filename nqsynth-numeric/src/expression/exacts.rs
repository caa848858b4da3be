//! The constants of a graph as fractions. They are computed only for a tie, and in bounded time and memory.

use super::{Graph, Node};
use crate::arithmetic::Exact;
use crate::arithmetic::elementary::Literal;
use alloc::vec::Vec;
use nqsynth_runtime::program::Input;

/// The usual limit, which only long lists reach.
pub const WORK_FOR_FRACTIONS: u64 = 2_000_000_000;
/// A word that is kept counts as this much work, which bounds the memory.
const WORK_OF_A_WORD: u64 = 128;

pub(super) struct Exacts {
    pub values: Vec<Exact>,
    /// How many of the values are inputs.
    inputs: usize,
    work: u64,
    most_work: u64,
}

impl Exacts {
    /// Past `most_work`, the remaining constants are not known.
    pub fn new(most_work: u64) -> Self {
        Self { values: Vec::new(), inputs: 0, work: 0, most_work }
    }

    /// Adds those of the literals and the constants that it does not have yet.
    pub fn extend(&mut self, literals: &[Literal], constants: &[Node], graph: Graph, inputs: &[Input]) {
        self.values.extend(literals.iter().skip(self.values.len()).map(|literal| literal.exact()));
        for &node in &constants[self.values.len() - literals.len()..] {
            let value = match node {
                Node::Variable => {
                    self.inputs += 1;
                    inputs.get(self.inputs - 1).map(Input::exact).into()
                }
                _ if self.work > self.most_work => Exact::UNKNOWN,
                _ => graph.constant(node, &self.values),
            };
            let (words, mut operands) = (value.words(), 0);
            graph.for_each_operand(node, |_| operands += 1);
            self.work += words * (WORK_OF_A_WORD + operands * words);
            self.values.push(value);
        }
    }
}
