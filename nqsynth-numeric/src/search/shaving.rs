//! When and where to shave.

use super::Search;
use super::split::split_point;
use crate::arithmetic::Interval;
use crate::arithmetic::dense::Vector;
use crate::proof::{Narrowed, shaving};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::sort;

/// A search that ends within so many regions is quicker without.
const REGIONS_WITHOUT: u64 = 300;

/// More sides, or more slices of each, narrow too little to pay.
const MOST_SIDES: usize = 3;

/// Shaving has paid if it leaves less than this share of the volume. It then gains a credit, and otherwise loses one.
const SHARE_LEFT: f64 = 0.1;
const MOST_CREDIT: i32 = 30;

/// Without credit, it is tried once in so many regions.
const PROBATION: u64 = 32;

impl Search<'_, '_> {
    /// It goes on while it pays, and is otherwise tried now and then.
    pub(super) fn shave(&mut self) -> Narrowed {
        let is_due = self.shaving_credit > 0 || self.examined.is_multiple_of(PROBATION);
        if !is_due
            || self.examined < REGIONS_WITHOUT
            || self.problem.width() <= MOST_SIDES
            || self.is_discrete()
        {
            return Ok(());
        }
        let before = Vector::from_slice(self.sides());
        let narrowed = self.shave_sides();
        let has_paid = narrowed.is_err() || self.share_kept(&before) < SHARE_LEFT;
        self.shaving_credit = (self.shaving_credit + if has_paid { 1 } else { -1 }).clamp(0, MOST_CREDIT);
        narrowed
    }

    /// Those with the greatest smears in the last region, which is usually the parent, each in four slices.
    fn shave_sides(&mut self) -> Narrowed {
        let smear = |place: usize| self.hints.smears.get(place).copied().unwrap_or(0.0);
        let mut places: Vector<usize> =
            (0..self.problem.width()).filter(|&place| !self.sides()[place].is_point()).collected();
        sort::by_insertion(&mut places, |&a, &b| smear(a) > smear(b));
        for &place in places.iter().take(MOST_SIDES) {
            let Interval { lo, hi } = self.sides()[place];
            let middle = split_point(Interval { lo, hi });
            let cuts =
                [split_point(Interval { lo, hi: middle }), middle, split_point(Interval { lo: middle, hi })];
            self.work += (cuts.len() as u64 + 1) * (100 + 50 * self.problem.size());
            shaving::shave(self.cover.region_mut(), place, &cuts)?;
        }
        self.propagate()
    }
}
