//! A box, and what is known of the solutions in it.

use crate::arithmetic::Interval;
use crate::expression::{Atom, Choice, Choices, Id, Indices, Problem, Table};

/// A region has been proved to hold nothing that is wanted.
#[derive(Debug)]
pub struct Empty(());

pub type Narrowed = Result<(), Empty>;

/// A side for each variable, and the operands that are open to each choice.
///
/// A solution is *wanted* if its objective is below the cutoff and below the incumbent's, and it is not listed yet.
/// A proof may narrow a region as long as every wanted solution in it stays, if need be with other choices.
#[derive(Clone)]
pub struct Region<'a> {
    pub(super) problem: &'a Problem<'a>,
    /// The value of each node at those wanted solutions at which it is defined. The first are the sides. Only
    /// [`Self::defined_nodes`] are defined at all of them.
    pub(super) ranges: Table<Interval>,
    pub(super) choices: Choices,
    /// The atoms that every solution in it meets, in order.
    pub(super) required: Indices,
    /// Those among them that may fail somewhere in the box.
    pub(super) constraints: Indices,
    /// The disjunctions that every solution in it meets, and whose choice is open.
    pub(super) open: Indices,
    pub(super) cutoff: f64,
    /// No wanted solution in it has an objective below this.
    pub(super) lower_bound: f64,
    pub(super) is_empty: bool,
}

impl<'a> Region<'a> {
    /// It holds every solution.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn whole(problem: &'a Problem<'a>) -> Self {
        let mut region = Self {
            problem,
            ranges: problem.table(Interval::ALL),
            choices: problem.formula.choices(),
            required: Indices::new(),
            constraints: Indices::new(),
            open: Indices::new(),
            cutoff: f64::INFINITY,
            lower_bound: f64::NEG_INFINITY,
            is_empty: false,
        };
        for (side, variable) in region.ranges.iter_mut().zip(problem.variables) {
            *side = variable.range;
        }
        region
    }

    #[inline]
    pub fn problem(&self) -> &'a Problem<'a> {
        self.problem
    }

    #[inline]
    pub fn sides(&self) -> &[Interval] {
        &self.ranges[..self.problem.width()]
    }

    #[inline]
    pub fn range(&self, node: Id) -> Interval {
        self.ranges[node as usize]
    }

    #[inline]
    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    /// The required atoms that may fail somewhere in the box, with their places.
    #[inline]
    pub fn constraints(&self) -> impl Iterator<Item = (u32, Atom)> + Clone {
        self.constraints.iter().map(|&index| (index, self.problem.formula.atom(index)))
    }

    #[inline]
    pub fn open_disjunctions(&self) -> &[u32] {
        &self.open
    }

    #[inline]
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    #[inline]
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    pub(super) fn requires(&self, atom: u32) -> bool {
        self.required.binary_search(&atom).is_ok()
    }

    /// Whether each node is certain to be defined at every solution in it.
    pub(super) fn defined_nodes(&self) -> Table<bool> {
        let problem = self.problem;
        let atoms = self.required.iter().map(|&index| problem.formula.atom(index).node);
        problem.graph.needed_by(atoms.chain(problem.objective), &self.choices)
    }

    pub(super) fn discard(&mut self) -> Narrowed {
        self.is_empty = true;
        Err(Empty(()))
    }

    /// Keeps the part of a side within `allowed`.
    #[inline]
    pub(super) fn narrow(&mut self, place: usize, allowed: Interval) -> Narrowed {
        let mut side = self.ranges[place].intersection(allowed);
        if self.problem.is_whole(place as Id) {
            side = side.and_then(Interval::whole_part);
        }
        match side {
            Some(side) => self.ranges[place] = side,
            None => return self.discard(),
        }
        Ok(())
    }

    #[inline]
    pub(super) fn raise_lower_bound(&mut self, bound: f64) -> Narrowed {
        self.lower_bound = self.lower_bound.max(bound);
        if self.lower_bound >= self.cutoff { self.discard() } else { Ok(()) }
    }
}
