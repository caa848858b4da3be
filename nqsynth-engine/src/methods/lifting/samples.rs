//! The rationals in some gaps, from the simplest up.

use nqsynth_runtime::algorithm1::{Cell, Line, simplest_in_gap};
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::roots::Root;
use nqsynth_runtime::sorted::Map;

pub struct Samples {
    /// The intervals not yet visited, by the complexity of their simplest fraction.
    intervals: Map<((Int, bool), Rat), Interval>,
}

struct Interval {
    gap: usize,
    ends: [Option<Root>; 2],
}

impl Samples {
    /// The rationals in each gap other than the one given with it.
    pub fn beside<'a>(
        line: &Line,
        gaps: impl Iterator<Item = (Cell, &'a Rat)>,
        budget: &Budget,
    ) -> Metered<Self> {
        let mut samples = Self { intervals: Map::new() };
        for (gap, (cell, sample)) in gaps.enumerate() {
            samples.split(Interval { gap, ends: line.ends(cell) }, sample, budget)?;
        }
        Ok(samples)
    }

    /// The next rational, and the position of its gap among those given.
    pub fn next(&mut self, budget: &Budget) -> Metered<(usize, Rat)> {
        let ((_, sample), interval) = self.intervals.pop_first().ok_or(Exhausted)?;
        let gap = interval.gap;
        self.split(interval, &sample, budget)?;
        Ok((gap, sample))
    }

    fn split(
        &mut self,
        Interval { gap, ends: [left, right] }: Interval,
        at: &Rat,
        budget: &Budget,
    ) -> Metered<()> {
        let middle = Some(Root::exact(at.clone()));
        for [mut left, mut right] in [[left, middle.clone()], [middle, right]] {
            let sample = simplest_in_gap(left.as_mut(), right.as_mut(), budget)?;
            self.intervals.insert((sample.complexity(), sample), Interval { gap, ends: [left, right] });
        }
        Ok(())
    }
}
