//! A spec with its inputs known.

use super::{Choice, Formula, Function, Graph, Id, Judge, Layout, Multiple, Node, Table, Term};
use crate::arithmetic::{Interval, Number, floor};
use core::cell::{Cell, OnceCell};
use nqsynth_runtime::number::Wide;
use smallvec::SmallVec;

/// An entry for each constant.
pub(super) type Constants<N> = SmallVec<[N; 128]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Double,
    Single,
    Whole,
    /// The value must be known exactly. What is proved of all solutions is proved of the real ones.
    Rational,
    /// An enclosure of the value is enough.
    Real,
}

impl Domain {
    /// The nearest member.
    #[inline]
    pub fn round(self, x: f64) -> f64 {
        match self {
            Self::Single => f64::from(x as f32) + 0.0,
            Self::Whole => floor(x + 0.5) + 0.0,
            _ => x + 0.0,
        }
    }

    /// Whether an equation may move it to a value that is only enclosed.
    #[inline]
    pub fn is_continuous(self) -> bool {
        !matches!(self, Self::Whole | Self::Rational)
    }

    /// The relative distance between neighbouring floats of its type.
    #[inline]
    pub fn epsilon(self) -> f64 {
        if self == Self::Single { f32::EPSILON.into() } else { f64::EPSILON }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variable {
    pub domain: Domain,
    /// The ends of a whole type, rounded outward.
    pub range: Interval,
}

impl Variable {
    pub fn unbounded(domain: Domain) -> Self {
        Self { domain, range: Interval::ALL }
    }
}

/// A solution is a value for each variable and an operand for each choice, at which every required atom holds.
///
/// The formula must itself say where roots, quotients and other functions are defined. So at a solution, the objective and the nodes
/// of the required atoms are defined, and so are the operands that those need. Any other node may not be, as in the
/// branch of an `if` that is not taken. What is claimed of a node holds only where it is defined.
pub struct Problem<'a> {
    pub variables: &'a [Variable],
    /// Two solutions are the same if they agree in so many first variables.
    pub outputs: usize,
    pub graph: Graph<'a>,
    pub formula: Formula<'a>,
    /// The node to make small.
    pub objective: Option<Id>,
    /// Whether it or its constants have an elementary function, so that no exact method can take over.
    pub has_functions: bool,
    pub multiples: &'a [Multiple],
    pub(super) judge: Option<&'a dyn Judge>,
    wides: &'a [Wide],
    intervals: Constants<Interval>,
    /// Whether each node is always an integer. It is empty if no variable is.
    whole_nodes: Table<bool>,
    layout: OnceCell<Layout>,
    /// The number of nodes that are elementary functions.
    functions: u64,
    /// The work of evaluating it at points so far, to double length or exactly.
    pub(super) precise_work: Cell<u64>,
    pub(super) most_precise_work: Cell<u64>,
}

/// A kind of number in which a problem has its constants.
pub trait Stored: Number + Copy {
    fn constant(problem: &Problem, id: Id) -> Self;
}

impl Stored for f64 {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn constant(problem: &Problem, id: Id) -> Self {
        problem.wides[id as usize].high
    }
}

impl Stored for Interval {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn constant(problem: &Problem, id: Id) -> Self {
        problem.intervals[id as usize]
    }
}

impl Stored for Wide {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn constant(problem: &Problem, id: Id) -> Self {
        problem.wides[id as usize]
    }
}

impl<'a> Problem<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(
        variables: &'a [Variable],
        graph: Graph<'a>,
        formula: Formula<'a>,
        constants: &'a [Wide],
    ) -> Self {
        let mut problem = Self {
            variables,
            outputs: variables.len(),
            graph,
            formula,
            objective: None,
            has_functions: false,
            multiples: &[],
            judge: None,
            wides: constants,
            intervals: Constants::new(),
            whole_nodes: Table::new(),
            layout: OnceCell::new(),
            precise_work: Cell::new(0),
            most_precise_work: Cell::new(super::point::MOST_PRECISE_WORK),
            functions: graph.nodes.iter().filter(|node| node.is_elementary()).count() as u64,
        };
        problem.intervals.extend(constants.iter().map(|&constant| Interval::from(constant)));
        if problem.has(Domain::Whole) {
            problem.find_whole_nodes();
        }
        problem
    }

    fn find_whole_nodes(&mut self) {
        for (id, &node) in self.graph.nodes.iter().enumerate() {
            let are_whole = |terms| {
                let mut terms = self.graph.terms(terms).iter();
                terms.all(|&Term(constant, node)| self.integer(constant).is_some() && self.is_whole(node))
            };
            let is_whole = match node {
                Node::Variable => self.variables[id].domain == Domain::Whole,
                Node::Sum(start, terms) => self.integer(start).is_some() && are_whole(terms),
                Node::Max(terms) | Node::Abs(terms) => are_whole(terms),
                Node::Product(a, b) | Node::Select(_, a, b) => self.is_whole(a) && self.is_whole(b),
                Node::Apply(Function::Power(_), base) => self.is_whole(base),
                Node::Apply(..) | Node::Binary(..) | Node::Norm(..) => false,
            };
            self.whole_nodes.push(is_whole);
        }
    }

    /// The number of variables.
    #[inline]
    pub fn width(&self) -> usize {
        self.variables.len()
    }

    /// That of gradients with a column for each variable.
    pub fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| Layout::new(self, &|id| self.is_variable(id).then_some(id as usize)))
    }

    /// The number of nodes, terms and clauses, to which the work of a pass over them is proportional.
    #[inline]
    pub fn size(&self) -> u64 {
        /// An elementary function takes as long as so many other nodes.
        const SIZE_OF_FUNCTION: u64 = 12;
        (self.graph.nodes.len() + self.graph.terms.len() + self.formula.0.len()) as u64
            + SIZE_OF_FUNCTION * self.functions
    }

    #[inline]
    pub fn has(&self, domain: Domain) -> bool {
        self.variables.iter().any(|variable| variable.domain == domain)
    }

    #[inline]
    pub fn is_variable(&self, node: Id) -> bool {
        (node as usize) < self.width()
    }

    #[inline]
    pub fn is_whole(&self, node: Id) -> bool {
        self.whole_nodes.get(node as usize) == Some(&true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn constant<N: Stored>(&self, id: Id) -> N {
        N::constant(self, id)
    }

    /// Whether there are whole variables and others, and the objective depends on the whole ones alone.
    pub fn has_discrete_objective(&self) -> bool {
        let is_continuous = |node: Id| self.is_variable(node) && !self.is_whole(node);
        let is_mixed = self.has(Domain::Whole) && (0..self.width() as Id).any(is_continuous);
        is_mixed && self.objective.is_some_and(|objective| !self.depends_on(objective, is_continuous))
    }

    /// Whether a node has one that `counts` below it. A choice between two nodes may depend on anything.
    fn depends_on(&self, node: Id, counts: impl Fn(Id) -> bool) -> bool {
        let mut depends = self.table(false);
        for (id, &own) in (0..=node).zip(self.graph.nodes) {
            let mut found = counts(id) || matches!(own, Node::Select(..));
            self.graph.for_each_operand(own, |operand| found |= depends[operand as usize]);
            depends[id as usize] = found;
        }
        depends[node as usize]
    }

    /// Whether the value of some node depends on a choice.
    pub fn has_selects(&self) -> bool {
        self.graph.nodes.iter().any(|node| matches!(node, Node::Select(..)))
    }

    /// An interval around the values that the conjuncts on a variable alone allow it; `None` if there are none.
    #[inline]
    pub fn bounds(&self, variable: Id) -> Option<Interval> {
        let mut atoms = self.formula.conjuncts().filter(|atom| atom.node == variable);
        atoms.try_fold(Interval::ALL, |bounds, atom| {
            bounds.intersection(self.constant::<Interval>(atom.level).extended_by(atom.signs))
        })
    }

    /// A constant that is known to be a whole float.
    #[inline]
    pub fn integer(&self, id: Id) -> Option<f64> {
        let Interval { lo, hi } = self.constant(id);
        (lo == hi && floor(lo) == lo).then_some(lo)
    }

    /// Fills in the value of every node, after those of the variables.
    #[inline(never)]
    pub fn evaluate<N: Stored>(&self, choices: &[Choice], values: &mut [N]) {
        for (id, &node) in self.graph.nodes.iter().enumerate().skip(self.width()) {
            values[id] = self.graph.value(node, |constant| self.constant(constant), choices, values);
        }
    }

    /// The value of every node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn values<N: Stored>(&self, choices: &[Choice], variable: impl Fn(usize) -> N) -> Table<N> {
        let mut values = self.table(self.constant(super::ZERO));
        for (place, value) in values[..self.width()].iter_mut().enumerate() {
            *value = variable(place);
        }
        self.evaluate(choices, &mut values);
        values
    }

    /// The same entry for every node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn table<T: Copy>(&self, entry: T) -> Table<T> {
        Table::from_elem(entry, self.graph.nodes.len())
    }
}
