//! When to use the proofs that need no slopes: propagation, residues, ties, growth and poles.

use super::{Patience, Search};
use crate::arithmetic::Interval;
use crate::arithmetic::dense::Vector;
use crate::expression::Domain;
use crate::proof::{Narrowed, growth, poles, propagation, residues};
use nqsynth_runtime::collect::Collect;

impl Search<'_, '_> {
    pub(super) fn propagate(&mut self) -> Narrowed {
        self.pay_for_a_pass();
        propagation::propagate(self.cover.region_mut())?;
        self.narrow_whole_variables()
    }

    pub(super) fn narrow_whole_variables(&mut self) -> Narrowed {
        if self.has_residues {
            let before = Vector::from_slice(self.sides());
            self.work += 300;
            residues::narrow(self.cover.region_mut())?;
            if before[..] != *self.sides() {
                self.pay_for_a_pass();
                propagation::propagate(self.cover.region_mut())?;
            }
        }
        if self.problem.has(Domain::Whole) && self.has_tie() {
            self.break_ties()?;
        }
        Ok(())
    }

    pub(super) fn break_ties(&mut self) -> Narrowed {
        self.work += 60 * self.problem.size();
        self.cover.break_ties()
    }

    /// Whether an inequality or the objective is left open by rounding alone.
    fn has_tie(&self) -> bool {
        const ROUNDING: f64 = 1e-13;
        /// Terms that cancel are taken to be at least this large.
        const LEAST_SIZE: f64 = 1e-3;
        let region = self.cover.region();
        let is_narrow = |range: Interval| range.width() <= ROUNDING * range.magnitude().max(LEAST_SIZE);
        let objective = self.problem.objective.map(|node| region.range(node));
        objective.is_some_and(|range| range.contains(region.cutoff()) && is_narrow(range))
            || region.constraints().any(|(_, atom)| !atom.is_equation() && is_narrow(region.range(atom.node)))
    }

    /// Bounds the unbounded variables by growth.
    pub(super) fn confine(&mut self) -> Narrowed {
        let is_left_to_pivoting =
            || self.patience == Patience::Brief && self.examined > 0 && self.is_linear();
        if !self.is_bounded() && !is_left_to_pivoting() {
            let evaluations = growth::confine(self.cover.region_mut(), f64::MAX)?;
            self.work += 20 * evaluations * self.problem.size();
            if self.is_bounded() {
                self.propagate()?;
            }
        }
        if self.examined == 1 {
            self.root = Vector::from_slice(self.sides());
        }
        Ok(())
    }

    /// For elementary functions, which overflow early and have no exact method to fall back on.
    pub(super) fn examine_infinities(&mut self) -> Narrowed {
        /// An exponential can overflow beyond this.
        const REACH: f64 = 16.0;
        const HUGE: f64 = 1e300;
        const MOST_POLES: usize = 4;
        let region = self.cover.region();
        let poles: Vector<_> = poles::candidates(region).take(MOST_POLES).collected();
        let has_overflowed =
            (0..self.problem.graph.nodes.len() as u32).any(|node| region.range(node).magnitude() > HUGE);
        if has_overflowed && self.sides().iter().any(|side| side.magnitude() > REACH) {
            let reach = if self.is_bounded() { REACH } else { f64::MAX };
            let evaluations = growth::confine(self.cover.region_mut(), reach)?;
            self.work += 20 * evaluations * self.problem.size();
        }
        for pole in poles {
            self.work += 150 * self.problem.size();
            poles::discard_beside(self.cover.region_mut(), pole)?;
        }
        Ok(())
    }

    /// Whether the region has lost enough of its volume to be worth another round.
    pub(super) fn has_shrunk(&self, before: &[Interval]) -> bool {
        const SHARE_LEFT: f64 = 0.4;
        self.share_kept(before) < SHARE_LEFT
    }

    /// The share of its volume that the region has kept.
    pub(super) fn share_kept(&self, before: &[Interval]) -> f64 {
        /// A side that is this share of its magnitude has nothing left to lose.
        const NARROW: f64 = 1e-9;
        let kept = |(old, new): (&Interval, &Interval)| match old.is_finite() {
            true if old.width() > NARROW * old.magnitude() => new.width() / old.width(),
            false if propagation::has_shrunk(*old, *new) => 0.0,
            _ => 1.0,
        };
        before.iter().zip(self.sides()).map(kept).product()
    }
}
