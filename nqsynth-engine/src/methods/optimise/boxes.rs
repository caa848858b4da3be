//! Branch and bound: boxes are narrowed by propagation, and dropped where a bound shows that they hold
//! nothing that beats the best solution by the tolerance.

use super::continuous::{Bound, Branch};
use super::record::Record;
use super::taylor::Dual;
use crate::algebra::dense::Vector;
use crate::algebra::interval::Interval;
use crate::limits::BOXES_PER_DESCENT;
use crate::methods::cases::fresh;
use crate::methods::convex::Smooth;
use crate::methods::search::bounds::Bounds;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::Poly;

impl Branch<'_> {
    pub(super) fn bisect(
        &self,
        smooth: &Smooth,
        mut optima: Vec<Dual>,
        record: &mut Record,
        budget: &Budget,
    ) -> Metered<Bound> {
        let (n, value) = (self.vars.len(), fresh(self.vars));
        let above = Formula::atom(Poly::var(value).scaled(self.scale) - self.objective, Signs::GE);
        let bounds = Bounds::new(
            &Formula::and([self.formula.clone(), above]),
            &[self.vars, &[value]].concat(),
            budget,
        )?;
        let Some(region) = bounds.enclosure(budget)? else { return Ok(Bound::Empty) };
        let cutoff_of = |record: &Record| {
            record.cutoff.as_ref().map_or(f64::INFINITY, |cutoff| cutoff.to_f64().next_up())
        };
        // The lowest bound first; floats are ordered as these integers are.
        let key = |bound: f64| bound.to_bits() as i64 ^ ((bound.to_bits() as i64 >> 63) & i64::MAX);
        let (mut pending, mut cutoff, mut count) =
            (BTreeMap::from([((0, 0), region)]), cutoff_of(record), 0usize);
        let mut sides: Option<Vector> = None;
        while let Some((_, mut region)) = pending.pop_first() {
            count += 1;
            budget.spend(120 * smooth.model.size() * (n as u64 + 2))?;
            region[n].hi = region[n].hi.min(cutoff);
            if region[n].lo > region[n].hi || !bounds.narrow(&mut region, budget)? {
                continue;
            }
            let centre: Vector = region[..n].iter().map(|bounds| bounds.middle()).collect();
            if count.is_power_of_two() || count.is_multiple_of(BOXES_PER_DESCENT) {
                self.descend(smooth, &centre, &mut optima, record, budget)?;
                cutoff = cutoff.min(cutoff_of(record));
            }
            let nearest = optima.iter().min_by(|a, b| a.distance(&region).total_cmp(&b.distance(&region)));
            let plain = Dual::plain(centre);
            for dual in nearest.into_iter().chain([&plain]) {
                region[n].lo = if region[n].lo < cutoff {
                    region[n].lo.max(dual.bound(smooth, &region[..n]))
                } else {
                    region[n].lo
                };
            }
            if region[n].lo >= cutoff {
                continue;
            }
            let sides = sides.get_or_insert_with(|| {
                region[..n]
                    .iter()
                    .map(|bounds| if bounds.width().is_finite() { bounds.width() + 1e-100 } else { 1.0 })
                    .collect()
            });
            let widest = (0..n)
                .max_by(|&i, &j| (region[i].width() / sides[i]).total_cmp(&(region[j].width() / sides[j])))
                .unwrap_or(0);
            let (Interval { lo, hi }, middle) = (region[widest], region[widest].middle());
            if middle <= lo || middle >= hi || middle.abs() > 1e30 {
                return Ok(Bound::Floor(None));
            }
            for (side, half) in
                [Interval { lo, hi: middle }, Interval { lo: middle, hi }].into_iter().enumerate()
            {
                region[widest] = half;
                pending.insert((key(region[n].lo), 2 * count + side), region.clone());
            }
        }
        // The cutoff only falls, so every box that was dropped is above the last one.
        Ok(if record.best.is_some() { Bound::Floor(Rat::from_f64(cutoff)) } else { Bound::Empty })
    }
}
