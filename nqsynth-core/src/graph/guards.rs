//! Conditions on indices and lengths that decide a connective, as `i != j` does in `i != j && on[i] -> ...`.

use super::logic::Logic;
use super::reader::{Equations, Reader};
use crate::syntax::{Id, Op};
use nqsynth_runtime::collect::Collect;

impl Reader<'_> {
    /// Where indices and lengths alone give a condition this truth, whatever its inputs and outputs are.
    pub(super) fn guard(&mut self, id: Id, truth: bool) -> Option<Logic> {
        self.items.spend(1)?;
        let node = &self.tree.nodes[id];
        if !node.sources.inputs && !node.sources.unknowns {
            let mut parts = vec![self.condition(id, truth, Equations::AsWritten)?];
            self.require_defined_here(id, &mut parts)?;
            return Some(Logic::join(true, parts));
        }
        match (&node.op, &node.operands[..]) {
            _ if !node.sources.counts => Some(Logic::constant(false)),
            (Op::Not, &[operand]) => self.guard(operand, !truth),
            (op @ (Op::And | Op::Or), operands) => {
                let parts = operands.iter().map(|&operand| self.guard(operand, truth));
                Some(Logic::join((*op == Op::And) == truth, parts.collected::<Option<_>>()?))
            }
            (Op::Choose, &[test, then, otherwise]) => {
                let mut cases = Vec::new();
                for (passes, branch) in [(true, then), (false, otherwise)] {
                    cases
                        .push(Logic::join(true, vec![self.guard(test, passes)?, self.guard(branch, truth)?]));
                }
                Some(Logic::join(false, cases))
            }
            _ => Some(Logic::constant(false)),
        }
    }
}
