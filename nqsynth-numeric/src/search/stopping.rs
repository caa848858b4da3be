//! When to leave a region, or the whole problem, to the exact methods.

use super::{Goal, Patience, Search};
use crate::expression::{Domain, Node};

/// The most regions that are given up before the search is.
const MOST_GIVEN_UP: u32 = 200;

/// The work after which a region that reaches to infinity ends the search.
pub(super) const LONGEST_UNBOUNDED: u64 = 1_000_000_000;

impl Search<'_, '_> {
    /// Leaves the region in hand undecided.
    pub(super) fn give_up(&mut self) {
        self.cover.give_up();
        self.given_up += 1;
        self.is_over |= self.patience == Patience::Brief || self.given_up > MOST_GIVEN_UP;
    }

    /// Splitting seldom gets to the end of a box that growth has not bounded, and never does for linear atoms.
    pub(super) fn is_lost_far_out(&self) -> bool {
        const FEW_REGIONS: u64 = 24;
        /// A whole variable may need a region for each of its digits.
        const FEW_WHOLE_REGIONS: u64 = 500;
        const LONGEST_WHOLE_SIDE: f64 = 1e9;
        if self.queue.len() == 0 || self.counting.is_whole() {
            return false;
        }
        if self.patience != Patience::Brief {
            return self.work > LONGEST_UNBOUNDED && !self.is_bounded();
        }
        if self.is_discrete() {
            let is_long = self.sides().iter().any(|side| side.magnitude() > LONGEST_WHOLE_SIDE);
            return is_long && self.examined > FEW_WHOLE_REGIONS;
        }
        !self.is_bounded() && (self.examined > FEW_REGIONS || self.is_linear())
    }

    /// A listed solution with too few equations is most likely one of a continuum, which no list can hold.
    pub(super) fn holds_a_continuum(&self) -> bool {
        matches!(self.goal, Goal::All)
            && self.is_continuous()
            && !self.is_square()
            && self.listed_near(0.0).is_some()
    }

    /// Whether it is a conjunction of linear atoms in continuous variables.
    pub(super) fn is_linear(&self) -> bool {
        self.cover.region().choices().is_empty()
            && !self.problem.has(Domain::Whole)
            && self.problem.graph.nodes.iter().all(|node| matches!(node, Node::Variable | Node::Sum(..)))
    }

    pub(super) fn is_bounded(&self) -> bool {
        self.sides().iter().all(|side| side.is_finite())
    }
}
