//! Regions around a planted solution.

use super::{Expansion, Narrowed, Region, propagation};
use crate::arithmetic::Interval;
use crate::expression::Problem;
use crate::testing::{Planted, float_above};
use fastrand::Rng;

/// A region with these sides, whose cutoff is the least at which the planted solution is wanted. It has not been
/// narrowed. Half of them have the planted choices. `None` if intervals show that an atom fails.
pub fn region<'a>(problem: &'a Problem<'a>, planted: &Planted, sides: &[Interval]) -> Option<Region<'a>> {
    let mut region = Region::whole(problem);
    region.ranges[..sides.len()].copy_from_slice(sides);
    region.cutoff = planted.objective.map_or(f64::INFINITY, |node| float_above(&planted.value(node)));
    if planted.rng.clone().bool() {
        region.choices = planted.choices.clone();
    }
    problem.evaluate(&region.choices, &mut region.ranges);
    propagation::choose(&mut region, |atom, ranges| problem.signs(atom, ranges)).ok()?;
    Some(region)
}

/// Asserts that a proof keeps the planted solution, and tells whether it narrows the box.
pub fn keeps(planted: &Planted, sides: &[Interval], prove: impl FnOnce(&mut Region) -> Narrowed) -> bool {
    planted.with(|problem| {
        let mut region = region(problem, planted, sides).unwrap();
        assert!(prove(&mut region).is_ok(), "{sides:?} was discarded, but holds {:?}", planted.point);
        let is_kept = region.sides().iter().zip(&planted.point).all(|(side, &x)| side.contains(x));
        assert!(is_kept, "{:?} has lost {:?}", region.sides(), planted.point);
        region.sides() != sides
    })
}

/// The same for an expansion around a centre in the box or beside it.
pub fn expansion_keeps(
    planted: &Planted,
    sides: &[Interval],
    rng: &mut Rng,
    prove: impl FnOnce(&mut Expansion, &mut Rng) -> Narrowed,
) -> bool {
    let centre = |(side, &x): (&Interval, &f64)| match rng.u8(..4) {
        0 => x,
        1 if side.width().is_finite() => side.lo + side.width() * (1.4 * rng.f64() - 0.2),
        _ => side.middle(),
    };
    let centre: Vec<f64> = sides.iter().zip(&planted.point).map(centre).collect();
    keeps(planted, sides, |region| {
        if rng.bool() {
            propagation::propagate(region)?;
        }
        Expansion::around(region, &centre, |expansion| prove(expansion, rng))
    })
}
