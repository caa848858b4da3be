//! A graph with ranges whose length only a call knows. [Unrolling](super::unroll) turns it into a plain one.

use super::{Atom, Id, Node, Spec, Term, Terms};
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::list::List;
use nqsynth_runtime::program::Input;

/// The caller's lists: the number in a column at some indices, or `None` if one of those is out of range.
/// A column is a place such as `walls[].nx`, or the length of a list.
pub type Lists<'a, 'i> = &'a dyn Fn(u32, &[usize]) -> Option<Input<'i>>;

/// Every [`Id`] in it is the position of a step. The first three steps are zero, one and minus one.
#[derive(Clone, Debug)]
pub struct Template {
    /// The graph that unrolling adds to. It has the literals, the inputs and the variables.
    pub start: Spec,
    pub steps: List<Step>,
    pub terms: List<Term>,
    pub ranges: List<Range>,
    /// In prefix order: the formula, and after it the tests of [`Operation::Truth`].
    pub parts: List<Part>,
    pub objective: Option<Id>,
    /// The number of slots outside every range.
    pub slots: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub operation: Operation,
    /// Whether it becomes a constant, and not a node.
    pub is_constant: bool,
    pub home: Home,
}

/// Where unrolling keeps what a step has become. It has one such slot for each value of the innermost index that it depends on.
#[derive(Clone, Copy, Debug)]
pub struct Home {
    pub range: Option<u32>,
    pub slot: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    /// This constant or node of the start.
    Known(Id),
    /// The choice of a `Select` is a step too.
    Node(Node),
    /// The index of a range.
    Index(u32),
    /// A column, at the indices that are the nodes of these terms.
    Element(u32, Terms),
    /// The sum of a term over a range.
    Total(u32, Term),
    Product(u32, Id),
    /// Of the nodes of these terms, the one at a position. The others are not unrolled.
    Pick(Id, Terms),
    /// One if the part at this position holds, and else zero. It has no variable.
    Truth(u32),
    /// One if a constant is an integer, and else zero.
    IsWhole(Id),
    /// A new choice.
    Choice,
    /// A base, and a whole exponent.
    Power(Id, Id),
}

#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub first: Id,
    pub end: Id,
    pub home: Home,
    /// The number of slots for each value of its index.
    pub slots: u32,
}

/// A connective is followed by its operands, and holds the number of parts that those take.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    Atom(Atom),
    /// Zero less a constant has one of these signs.
    Test(Id, Signs),
    All(u32),
    Any(u32),
    /// The cases of an `if`, with the step of the choice on which its value depends.
    Cases(Id, u32),
    /// Its one operand holds at each index of a range, or at some.
    ForAll(u32, u32),
    ForAny(u32, u32),
}

impl Template {
    pub(super) fn terms(&self, Terms(start, end): Terms) -> &[Term] {
        &self.terms[start as usize..end as usize]
    }

    /// The positions of a connective's operands.
    pub(super) fn operands(&self, position: usize) -> impl Iterator<Item = usize> {
        let end = self.end(position);
        let next = move |own: usize| (own < end).then_some(own);
        core::iter::successors(next(position + 1), move |&own| next(self.end(own)))
    }

    fn end(&self, position: usize) -> usize {
        let below = match self.parts[position] {
            Part::Atom(_) | Part::Test(..) => 0,
            Part::All(below) | Part::Any(below) => below,
            Part::Cases(_, below) | Part::ForAll(_, below) | Part::ForAny(_, below) => below,
        };
        position + 1 + below as usize
    }
}
