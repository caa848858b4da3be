//! Atoms and objectives whose variables are all fixed. Intervals cannot tell their value from a level that it
//! equals, or nearly does.
//!
//! **Theorem.** Double length and fractions enclose a node's value all over the box, as intervals do. So the signs
//! that they show may narrow the choices in the same way. A box whose objective is not below the incumbent's holds
//! nothing that is wanted.

use super::{Incumbent, Narrowed, Region, propagation};
use crate::expression::Point;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::Ball;

#[inline(never)]
pub(super) fn decide(region: &mut Region, incumbent: &Incumbent) -> Narrowed {
    let problem = region.problem;
    let coordinates = region.sides().iter().map(|&side| Ball::from(side).into()).collected();
    let point = Point::new(coordinates, region.choices.clone());
    let values = problem.precise_values(&point);
    if let Some(objective) = problem.objective
        && incumbent.is_no_worse_than(problem, &point, values[objective as usize])
    {
        return region.discard();
    }
    propagation::choose(region, |atom, ranges| match problem.signs(atom, ranges) {
        signs if signs.within(atom.signs) || !signs.meets(atom.signs) => signs,
        _ => problem.precise_signs(atom, &point, &values),
    })?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::Interval;
    use crate::expression::Tolerance;
    use crate::proof::testing::{keeps, region};
    use crate::testing::{Planted, trials};
    use nqsynth_runtime::formula::Signs;

    #[test]
    fn a_point_is_discarded_only_if_it_fails() {
        trials(1_000, 3, |rng| {
            let (mut planted, incumbent) = (Planted::random(rng), Incumbent::new(Tolerance::NONE));
            let sides: Vec<Interval> = planted.point.iter().map(|&x| Interval::point(x)).collect();
            keeps(&planted, &sides, |region| decide(region, &incumbent));
            let node = planted.any_sum();
            planted.require_tight(node, Signs::LT);
            planted.with(|problem| {
                region(problem, &planted, &sides).is_none_or(|mut own| decide(&mut own, &incumbent).is_err())
            })
        });
    }
}
