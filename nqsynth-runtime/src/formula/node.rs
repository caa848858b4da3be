//! Formulas as flat lists in prefix order, so that generated code holds no deep nesting.

use super::Signs;
use alloc::vec::Vec;
use smallvec::SmallVec;

/// A node of a formula in negation normal form. A connective holds the number of nodes below it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Node<P> {
    /// The sign of the polynomial is one of these.
    Atom(P, Signs),
    And(u32),
    Or(u32),
}

impl<P> Node<P> {
    /// The number of nodes in the subformula that starts here.
    #[inline]
    pub fn extent(&self) -> usize {
        match self {
            Self::Atom(..) => 1,
            Self::And(below) | Self::Or(below) => 1 + *below as usize,
        }
    }

    pub fn map<Q>(&self, f: impl FnOnce(&P) -> Q) -> Node<Q> {
        match self {
            Self::Atom(poly, signs) => Node::Atom(f(poly), *signs),
            Self::And(below) => Node::And(*below),
            Self::Or(below) => Node::Or(*below),
        }
    }
}

/// The operands of the connective that starts `nodes`.
pub fn operands<P>(nodes: &[Node<P>]) -> impl Iterator<Item = &[Node<P>]> {
    let mut rest = &nodes[1..nodes[0].extent()];
    core::iter::from_fn(move || {
        let (operand, later) = rest.split_at(rest.first()?.extent());
        rest = later;
        Some(operand)
    })
}

/// The nodes of a formula's conjuncts, one after another.
#[inline]
pub fn conjuncts<P>(nodes: &[Node<P>]) -> &[Node<P>] {
    &nodes[usize::from(matches!(nodes[0], Node::And(_)))..]
}

/// The atoms among the conjuncts of a formula.
#[inline]
pub fn facts(formula: &[Node<u32>]) -> impl Iterator<Item = (usize, Signs)> {
    let (formula, mut index) = (conjuncts(formula), 0);
    core::iter::from_fn(move || {
        loop {
            let node = formula.get(index)?;
            index += node.extent();
            if let &Node::Atom(row, signs) = node {
                return Some((row as usize, signs));
            }
        }
    })
}

/// Evaluates the formula that starts `nodes`, with short circuits.
///
/// The formula is monotone in its atoms: counting undecided atoms as true tells whether it can
/// hold, and counting them as false whether it must.
pub fn holds<P>(nodes: &[Node<P>], atom: &mut impl FnMut(&P, Signs) -> bool) -> bool {
    // The connective in hand: the value of an operand that decides it, and where it ends.
    let mut current = match &nodes[0] {
        Node::Atom(poly, signs) => return atom(poly, *signs),
        connective => (matches!(connective, Node::Or(_)), connective.extent()),
    };
    // Those around it are kept here, because a caller's stack may be too small to recurse on.
    let (mut around, mut index) = (SmallVec::<[(bool, usize); 8]>::new(), 1);
    loop {
        let value = match nodes[..current.1].get(index) {
            Some(Node::Atom(poly, signs)) => atom(poly, *signs),
            Some(inner) => {
                around.push(current);
                current = (matches!(inner, Node::Or(_)), index + inner.extent());
                !current.0
            }
            None => !current.0,
        };
        index += 1;
        while value == current.0 || index >= current.1 {
            index = current.1;
            let Some(outer) = around.pop() else { return value };
            current = outer;
        }
    }
}

/// Whether the formula can hold, given what is known of the sign of each polynomial.
#[inline]
pub fn can_hold(nodes: &[Node<u32>], known: &[Signs]) -> bool {
    // Most formulas are conjunctions of atoms.
    for node in conjuncts(nodes) {
        match *node {
            Node::Atom(poly, signs) if known[poly as usize].meets(signs) => {}
            Node::Atom(..) => return false,
            _ => return holds(nodes, &mut |&poly, signs| known[poly as usize].meets(signs)),
        }
    }
    true
}

/// Whether a formula is an atom or a conjunction of atoms.
#[inline]
pub fn is_flat(nodes: &[Node<u32>]) -> bool {
    conjuncts(nodes).iter().all(|node| matches!(node, Node::Atom(..)))
}

#[inline]
pub fn has_equation(nodes: &[Node<u32>]) -> bool {
    nodes.iter().any(|node| matches!(node, Node::Atom(_, Signs::EQ)))
}

/// Computes a value bottom-up without recursion. `join` is told whether the connective is `And`.
pub fn fold<P, T, E>(
    nodes: &[Node<P>],
    mut atom: impl FnMut(&P, Signs) -> Result<T, E>,
    mut join: impl FnMut(bool, Vec<T>) -> T,
) -> Result<T, E> {
    fold_with(nodes, &mut atom, &mut join)
}

/// It is compiled for each type of value, and not for each use.
fn fold_with<P, T, E>(
    nodes: &[Node<P>],
    atom: &mut dyn FnMut(&P, Signs) -> Result<T, E>,
    join: &mut dyn FnMut(bool, Vec<T>) -> T,
) -> Result<T, E> {
    let mut open: Vec<(bool, usize, Vec<T>)> = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let mut done = match node {
            Node::Atom(poly, signs) => Some(atom(poly, *signs)?),
            _ => {
                open.push((matches!(node, Node::And(_)), index + node.extent(), Vec::new()));
                None
            }
        };
        while let Some((and, end, mut parts)) = open.pop() {
            if let Some(value) = done.take() {
                parts.push(value);
            }
            if end > index + 1 {
                open.push((and, end, parts));
                break;
            }
            done = Some(join(and, parts));
        }
        if let Some(value) = done {
            return Ok(value);
        }
    }
    unreachable!("a formula holds all the nodes that its connectives count")
}
