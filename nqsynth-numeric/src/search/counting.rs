//! When to look for all complex zeros of the equations, and to count them.

use super::{Goal, Search};
use crate::arithmetic::Complex;
use crate::arithmetic::dense::Vector;
use crate::expression::SquareSystem;
use crate::proof::{Narrowed, RealZeros};
use crate::propose::homotopy::{self, End, Tracker};
use alloc::vec::Vec;
use nqsynth_runtime::collect::Collect;

/// A search that ends within this work is quicker without.
const WORK_WITHOUT: u64 = 1_000_000;
/// The homotopy is due once the search has done this share of the work that it is likely to take.
const PARTS: u64 = 4;
/// More paths would take too much memory, and too long to compare.
const MOST_PATHS: u64 = 5_000;

pub(super) struct Counting {
    /// The search's work at which the homotopy is next considered.
    due: u64,
    /// The real ends of its paths, from which no descent has started yet.
    starts: Vec<Vector>,
    zeros: Option<RealZeros>,
}

impl Counting {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new() -> Self {
        Self { due: WORK_WITHOUT, starts: Vec::new(), zeros: None }
    }

    /// Whether all zeros are enclosed, so that no region reaches to infinity for long.
    pub fn is_whole(&self) -> bool {
        self.zeros.is_some()
    }
}

impl Search<'_, '_> {
    /// Descends from the real ends of the paths. If those are proved to be all, it narrows the region to them.
    pub(super) fn use_complex_zeros(&mut self) -> Narrowed {
        if self.work > self.counting.due {
            self.consider_homotopy();
        }
        while !self.is_over
            && self.work < self.allowance
            && let Some(start) = self.counting.starts.pop()
        {
            self.descend(&start)?;
        }
        let Some(zeros) = self.counting.zeros.as_ref().filter(|_| !self.is_over) else { return Ok(()) };
        self.work += 2 * (zeros.boxes() * self.problem.width()) as u64;
        zeros.narrow(self.cover.region_mut())?;
        self.propagate()
    }

    /// It is followed only if it is likely to end within half the work that is left, or all of that late in the search.
    #[inline(never)]
    fn consider_homotopy(&mut self) {
        self.counting.due = u64::MAX;
        let is_continuous = self.problem.variables.iter().all(|variable| variable.domain.is_continuous());
        if !is_continuous || matches!(self.goal, Goal::Leaves(..)) {
            return;
        }
        self.work += 10 * self.problem.size() * self.problem.width() as u64;
        let Some(system) = SquareSystem::of(self.problem) else { return };
        let (usual, left) = (homotopy::usual_work(&system), self.allowance.saturating_sub(self.work));
        let allowed = if self.work < self.late() { left / 2 } else { left };
        if system.bezout_number() > MOST_PATHS || usual > allowed {
            return;
        }
        if self.work < usual / PARTS {
            self.counting.due = usual / PARTS;
        } else {
            self.follow_paths(&system, allowed);
        }
    }

    /// One end that is not regular spoils the count. In a finite box the search may well do without the other paths, so
    /// they wait until it has used most of its work.
    fn follow_paths(&mut self, system: &SquareSystem, allowed: u64) {
        /// Checking a zero takes as long as so many evaluations in floats.
        const EVALUATIONS_FOR_A_PROOF: u64 = 30;
        let can_wait = self.work < self.late() && self.root.iter().all(|side| side.is_finite());
        let (mut tracker, mut points) = (Tracker::new(system), Vec::new());
        while tracker.work() < allowed
            && let Some(end) = tracker.next()
        {
            match end {
                End::Singular(_) | End::Infinite if can_wait => {
                    self.counting.due = self.late();
                    break;
                }
                End::Regular(point) | End::Singular(point) => points.push(point),
                End::Infinite => {}
            }
        }
        let count = points.len() as u64;
        self.work += tracker.work();
        if count == system.bezout_number() {
            self.work += count * (EVALUATIONS_FOR_A_PROOF * homotopy::work_of_an_evaluation(system) + count);
            self.counting.zeros = RealZeros::count(system, &points);
        }
        self.counting.starts = points.iter().filter_map(|end| self.real_start(end)).collected();
    }

    /// The work after which the search is unlikely to end with a verdict.
    fn late(&self) -> u64 {
        self.allowance / 3 * 2
    }

    /// The nearest point of the first box, if that is near. A singular end is known to few digits.
    fn real_start(&self, end: &[Complex]) -> Option<Vector> {
        const NEAR: f64 = 1e-4;
        let start: Vector = end.iter().zip(&self.root).map(|(z, side)| side.nearest(z.re)).collected();
        let size = end.iter().map(|z| z.norm()).sum::<f64>();
        let distance =
            end.iter().zip(&start).map(|(&z, &re)| (z - Complex { re, im: 0.0 }).norm()).sum::<f64>();
        (distance <= NEAR * NEAR * (1.0 + size)).then_some(start)
    }
}
