//! The nodes of a graph, and their values.

use super::{Choice, Function};
use crate::arithmetic::Number;
use crate::arithmetic::elementary::Binary;
use smallvec::SmallVec;

/// The place of a node or of a constant.
pub type Id = u32;

/// An entry for each node. That of a small graph is on the stack.
pub type Table<T> = SmallVec<[T; 64]>;

/// Every list of constants starts with these three.
pub const ZERO: Id = 0;
pub const ONE: Id = 1;
pub const MINUS_ONE: Id = 2;

/// A constant and a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term(pub Id, pub Id);

/// Where some of the graph's terms start and end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Terms(pub u32, pub u32);

/// The operands of a node come before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    /// The variables are the first nodes.
    Variable,
    /// A constant plus each term's constant times its node.
    Sum(Id, Terms),
    Product(Id, Id),
    Apply(Function, Id),
    Binary(&'static Binary, Id, Id),
    /// The greatest of some terms, which are called its pieces.
    Max(Terms),
    /// The same, where the pieces are a node and its negative.
    Abs(Terms),
    /// The square root of a constant plus each term's constant times the square of its node. No constant is
    /// negative, so it is convex. Where it is zero it has an apex.
    Norm(Id, Terms),
    /// The first node where the choice with this number takes its first operand, and else the second.
    Select(u32, Id, Id),
}

impl Node {
    #[inline]
    pub fn is_elementary(self) -> bool {
        matches!(self, Self::Apply(Function::Elementary(_), _) | Self::Binary(..))
    }
}

/// A monomial of the variables that equals another times one variable, though its node is built in another way.
#[derive(Clone, Copy, Debug)]
pub struct Multiple {
    pub product: Id,
    pub factor: Id,
    pub variable: Id,
}

#[derive(Clone, Copy, Debug)]
pub struct Graph<'a> {
    pub nodes: &'a [Node],
    pub terms: &'a [Term],
}

impl<'a> Graph<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn terms(&self, Terms(start, end): Terms) -> &'a [Term] {
        &self.terms[start as usize..end as usize]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn for_each_operand(&self, node: Node, mut visit: impl FnMut(Id)) {
        match node {
            Node::Variable => {}
            Node::Apply(_, operand) => visit(operand),
            Node::Product(a, b) | Node::Binary(_, a, b) | Node::Select(_, a, b) => {
                [a, b].into_iter().for_each(visit)
            }
            Node::Sum(_, terms) | Node::Max(terms) | Node::Abs(terms) | Node::Norm(_, terms) => {
                for term in self.terms(terms).iter() {
                    visit(term.1);
                }
            }
        }
    }

    /// Whether each node is one of `roots`, or an operand that those cannot do without. A choice that is open needs
    /// neither of its nodes.
    pub fn needed_by(&self, roots: impl IntoIterator<Item = Id>, choices: &[Choice]) -> Table<bool> {
        let mut is_needed = Table::from_elem(false, self.nodes.len());
        for root in roots {
            is_needed[root as usize] = true;
        }
        for (id, &node) in self.nodes.iter().enumerate().rev() {
            match node {
                _ if !is_needed[id] => {}
                Node::Select(choice, first, second) => {
                    if let Some(operand) = choices[choice as usize].fixed() {
                        is_needed[if operand == 0 { first } else { second } as usize] = true;
                    }
                }
                _ => self.for_each_operand(node, |operand| is_needed[operand as usize] = true),
            }
        }
        is_needed
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sum<N: Number>(
        &self,
        start: Id,
        terms: Terms,
        constant: impl Fn(Id) -> N,
        value: impl Fn(Term) -> N,
    ) -> N {
        match (start, self.terms(terms)) {
            (ZERO, &[only]) => value(only),
            (_, &[only]) => constant(start) + value(only),
            (ZERO, &[first, second]) => value(first) + value(second),
            (_, terms) => N::sum(constant(start), terms.iter().map(|&term| value(term))),
        }
    }

    /// The value of a node in a graph of constants, whose operands and coefficients are all among the earlier ones.
    pub(super) fn constant<N: Number>(&self, node: Node, earlier: &[N]) -> N {
        self.value(node, |id| earlier[id as usize].clone(), &[], earlier)
    }

    /// The value of a node that is no variable, from those of its operands.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<N: Number>(
        &self,
        node: Node,
        constant: impl Fn(Id) -> N,
        choices: &[Choice],
        values: &[N],
    ) -> N {
        let value = |id: Id| values[id as usize].clone();
        let times = |coefficient: Id, value: N| match coefficient {
            ONE => value,
            MINUS_ONE => -value,
            _ => constant(coefficient) * value,
        };
        match node {
            Node::Variable => constant(ZERO),
            Node::Sum(start, terms) => {
                self.sum(start, terms, &constant, |Term(coefficient, id)| times(coefficient, value(id)))
            }
            Node::Product(a, b) => value(a) * value(b),
            Node::Apply(function, operand) => function.value(value(operand)),
            Node::Binary(function, a, b) => value(a).apply_binary(value(b), function),
            Node::Max(terms) => {
                let pieces = self.terms(terms).iter().map(|&Term(sign, id)| times(sign, value(id)));
                pieces.reduce(N::max).unwrap_or_else(|| constant(ZERO))
            }
            Node::Abs(terms) => value(self.terms(terms)[0].1).abs(),
            Node::Norm(start, terms) => {
                self.sum(start, terms, &constant, |Term(weight, id)| times(weight, value(id).pow(2))).sqrt()
            }
            Node::Select(choice, first, second) => match choices[choice as usize].fixed() {
                Some(0) => value(first),
                Some(_) => value(second),
                None => value(first).hull(value(second)),
            },
        }
    }
}

#[cfg(test)]
mod tests {

    use crate::expression::ZERO;
    use crate::testing::{Planted, encloses, trials, wide_encloses};

    #[test]
    fn each_kind_of_number_encloses_the_exact_values() {
        trials(1_000, 2, |rng| {
            let mut planted = Planted::random(rng);
            let (sides, point) = (planted.sides(), planted.as_point());
            planted.with(|problem| {
                let ranges = problem.values(&problem.formula.choices(), |place| sides[place]);
                let precise = problem.precise_values(&point);
                for (node, value) in planted.values.iter().enumerate() {
                    assert!(encloses(ranges[node], value), "node {node}: {:?}", ranges[node]);
                    assert!(wide_encloses(precise[node], value), "node {node}: {:?}", precise[node]);
                }
                let last = planted.values.len() as u32 - 1;
                let exact = problem.judge.unwrap().difference(&point, last, ZERO).fraction().cloned();
                exact.inspect(|exact| assert_eq!(*exact, planted.value(last))).is_some()
            })
        });
    }
}
