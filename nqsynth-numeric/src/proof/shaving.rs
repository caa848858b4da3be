//! Shaving with a hull, which is also called 3B-CID (Trombettoni and Chabert, 2007).
//!
//! **Theorem.** Cut one side into slices that leave nothing out, and propagate in each. Every wanted solution lies in what is
//! left of some slice, so it lies in the hull of those. Unlike a split, that narrows all sides and leaves one region.

use super::{Narrowed, Region, propagation};
use crate::arithmetic::Interval;
use crate::arithmetic::dense::Vector;

/// `cuts` are the ends between the slices, in ascending order. One that is out of order is left out.
#[inline(never)]
pub fn shave(region: &mut Region, place: usize, cuts: &[f64]) -> Narrowed {
    let (side, mut hull) = (region.ranges[place], None::<(Vector<Interval>, f64)>);
    let mut start = side.lo;
    for end in cuts.iter().map(|&cut| side.nearest(cut)).filter(|cut| cut.is_finite()).chain([side.hi]) {
        if end < start {
            continue;
        }
        let mut slice = region.clone();
        let narrowed = slice
            .narrow(place, Interval { lo: start, hi: end })
            .and_then(|()| propagation::propagate(&mut slice));
        start = end;
        if narrowed.is_ok() {
            let (sides, least) =
                hull.get_or_insert_with(|| (Vector::from_slice(slice.sides()), slice.lower_bound));
            for (own, &other) in sides.iter_mut().zip(slice.sides()) {
                *own = own.hull(other);
            }
            *least = least.min(slice.lower_bound);
        }
    }
    let Some((sides, least)) = hull else { return region.discard() };
    sides.iter().enumerate().try_for_each(|(place, &side)| region.narrow(place, side))?;
    region.raise_lower_bound(least)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::testing::keeps;
    use crate::testing::{Planted, trials};

    #[test]
    fn a_planted_solution_stays_whatever_the_cuts() {
        trials(3_000, 5, |rng| {
            let mut planted = Planted::random(rng);
            let (sides, place) = (planted.sides(), rng.usize(..planted.point.len()));
            let (side, x) = (sides[place], planted.point[place]);
            let cuts = [(); 3]
                .map(|()| rng.choice([x, side.lo, side.middle(), side.hi, f64::NAN, f64::INFINITY]).unwrap());
            keeps(&planted, &sides, |region| shave(region, place, &cuts))
        });
    }
}
