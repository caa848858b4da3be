//! The forms that the search in floats cannot take. The variable of an `exists` is one more unknown to it, as long as
//! the spec only ever wants that `exists` to hold.

use super::ranges::Dependence;
use crate::error::Error;
use crate::syntax::{Op, Tree};

pub fn check(tree: &Tree) -> Result<(), Error> {
    // Whether the spec may want each condition to hold, and to fail.
    let mut wishes = vec![[false; 2]; tree.nodes.len()];
    wishes[tree.root][0] = true;
    let (dependence, kind) =
        (Dependence::of(tree), if tree.has_lists() { "with lists" } else { "that is not polynomial" });
    for (id, node) in tree.nodes.iter().enumerate().rev() {
        let [holds, fails] = wishes[id];
        let refusal = match node.op {
            Op::Forall(_) => Some((
                "`forall` cannot be decided",
                "state the worst case itself, list the cases with `all`, or ask a second function for a counterexample",
            )),
            Op::Exists(_) if fails => Some((
                "an `exists` that may have to fail cannot be decided",
                "take it out of the `!`, `->`, `<->` or `if` around it, and ask a second function whether it holds",
            )),
            Op::Exists(_) if !dependence.free[id].is_empty() => Some((
                "an `exists` cannot depend on an index",
                "each element would need an unknown of its own; solve for it in the spec, or call a function for each element",
            )),
            Op::Floor => Some((
                "a whole part cannot be taken",
                "add an output `n` of an integer type, with `n <= e < n + 1`",
            )),
            _ => None,
        };
        if let Some((message, advice)) = refusal {
            return Err(Error::at(&node.span, format!("{message} in a spec {kind}")).help(advice));
        }
        for (position, &operand) in node.operands.iter().enumerate() {
            let own = match node.op {
                Op::Not => [fails, holds],
                Op::Iff => [true; 2],
                Op::If | Op::Choose if position == 0 => [true; 2],
                _ => [holds, fails],
            };
            wishes[operand] = [0, 1].map(|wish| wishes[operand][wish] || own[wish]);
        }
    }
    Ok(())
}
