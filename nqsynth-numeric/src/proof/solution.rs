//! Points that are proved to be solutions.
//!
//! **Theorem.** A [`Witness`] encloses an exact solution: each atom that its choices require has the right sign
//! all over it, or is an equation that Krawczyk's test has solved there. A [`Solution`] adds floats that keep the
//! promise of their types: they have the witness's digits, and meet every such atom that is no equation.

use super::digits::{Digits, digits};
use super::krawczyk;
use crate::arithmetic::Interval;
use crate::arithmetic::dense::{Size, Vector};
use crate::expression::{Domain, Point, Problem};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::Wide;

/// Below this, every integer is a float.
pub(super) const LARGEST_WHOLE: f64 = 9_007_199_254_740_992.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejected {
    /// The atom at this place is not proved to hold.
    Atom(u32),
    /// The equations are singular, or the point is too far from a solution, or its type cannot hold it.
    Point,
}

#[derive(Clone, Debug)]
pub struct Witness {
    point: Point,
    /// The objective there, or zero if there is none.
    value: Wide,
}

impl Witness {
    /// The point itself.
    pub fn at(problem: &Problem, point: Point) -> Result<Self, Rejected> {
        let atoms = problem.formula.required(&point.choices).ok_or(Rejected::Point)?;
        let value = check(problem, &point, atoms.iter().copied())?;
        Ok(Self { point, value })
    }

    /// A point, or else a zero of the equations next to it. `units` says which variables may move, and how far.
    pub fn near(problem: &Problem, start: Point, units: &[f64]) -> Result<Self, Rejected> {
        let atoms = problem.formula.required(&start.choices).ok_or(Rejected::Point)?;
        let equations =
            atoms.iter().copied().filter(|&index| problem.formula.atom(index).is_equation()).collected();
        let krawczyk::Zero { point, equations: solved } =
            krawczyk::zero_near(problem, equations, start, units).ok_or(Rejected::Point)?;
        let value = check(problem, &point, atoms.iter().copied().filter(|index| !solved.contains(index)))?;
        Ok(Self { point, value })
    }

    pub fn point(&self) -> &Point {
        &self.point
    }
}

/// The objective at a point, if these atoms hold there. Intervals decide most, and cost less than double length.
fn check(
    problem: &Problem,
    point: &Point,
    atoms: impl Iterator<Item = u32> + Clone,
) -> Result<Wide, Rejected> {
    if !point.coordinates.iter().all(|x| x.magnitude().is_finite()) {
        return Err(Rejected::Point);
    }
    if problem.objective.is_none() && atoms.clone().next().is_none() {
        return Ok(Wide::ZERO);
    }
    if problem.objective.is_none() {
        let ranges = problem.values(&point.choices, |place| Interval::from(point.coordinates[place]));
        let mut all_hold = true;
        for index in atoms.clone() {
            let atom = problem.formula.atom(index);
            let signs = problem.signs(atom, &ranges);
            if !signs.meets(atom.signs) {
                return Err(Rejected::Atom(index));
            }
            all_hold &= signs.within(atom.signs);
        }
        if all_hold {
            return Ok(Wide::ZERO);
        }
    }
    let values = problem.precise_values(point);
    for index in atoms {
        let atom = problem.formula.atom(index);
        if !problem.precise_signs(atom, point, &values).within(atom.signs) {
            return Err(Rejected::Atom(index));
        }
    }
    Ok(problem.objective.map_or(Wide::ZERO, |node| values[node as usize]))
}

#[derive(Clone, Debug)]
pub struct Solution {
    witness: Witness,
    floats: Vector,
    /// The objective at the floats.
    value: Wide,
    digits: Digits,
}

impl Solution {
    /// With the nearest floats. A coordinate that has no certain sign becomes zero.
    pub fn nearest(problem: &Problem, witness: &Witness) -> Result<Self, Rejected> {
        let nearest = |x: Wide| if x.sign().is_some() { x.high } else { 0.0 };
        Self::new(problem, witness, &problem.width().map(&witness.point.coordinates, 0.0, nearest))
    }

    /// With the members of the variables' types that are nearest to `near`.
    pub fn new(problem: &Problem, witness: &Witness, near: &[f64]) -> Result<Self, Rejected> {
        let (exact, width) = (&witness.point, problem.width());
        let floats = width.each(0.0, |place| problem.variables[place].domain.round(near[place]));
        let (mut rounded, mut has_moved) = (exact.clone(), false);
        for (place, (variable, &x)) in problem.variables.iter().zip(&floats).enumerate() {
            match variable.domain {
                Domain::Whole if x.abs() > LARGEST_WHOLE || !variable.range.contains(x) => {
                    return Err(Rejected::Point);
                }
                Domain::Rational if !exact.is_rational(place) => return Err(Rejected::Point),
                Domain::Double | Domain::Single if exact.float(place) != Some(x) => {
                    rounded.set(place, Wide::exact(x));
                    has_moved = true;
                }
                _ => {}
            }
        }
        let digits = digits(problem.variables.iter().map(|own| own.domain), &floats, &exact.coordinates);
        if digits == Digits::Wrong {
            return Err(Rejected::Point);
        }
        let mut value = witness.value;
        if has_moved {
            let atoms = problem.formula.required(&exact.choices).ok_or(Rejected::Point)?;
            let inequalities =
                atoms.iter().copied().filter(|&index| !problem.formula.atom(index).is_equation());
            value = check(problem, &rounded, inequalities)?;
        }
        Ok(Self { witness: witness.clone(), floats, value, digits })
    }

    /// The outputs, unless they are rational or real.
    pub fn floats(&self) -> &[f64] {
        &self.floats
    }

    /// The exact solution for which the floats stand.
    pub fn exact(&self) -> &Point {
        &self.witness.point
    }

    /// The objective at the floats, and at the exact solution.
    pub(super) fn values(&self) -> (Wide, Wide) {
        (self.value, self.witness.value)
    }

    /// Whether an output is zero only because double length cannot tell it from that.
    pub fn has_untold_zero(&self) -> bool {
        self.digits == Digits::UntoldZero
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expression::Choices;
    use crate::testing::{Planted, exact, float, trials, whole};
    use nqsynth_runtime::formula::Signs;

    #[test]
    fn a_point_that_just_fails_is_no_witness() {
        trials(1_000, 2, |rng| {
            let mut planted = Planted::random(rng);
            let is_witness =
                |planted: &Planted| planted.with(|problem| Witness::at(problem, planted.as_point()).is_ok());
            let (was_witness, node) = (is_witness(&planted), planted.any_sum());
            match rng.choice([Signs::EQ, Signs::LE, Signs::LT, Signs::NE]).unwrap() {
                signs if signs.is_strict() => planted.require_tight(node, signs),
                signs => planted.require_near(node, Signs::GT, signs),
            }
            assert!(!is_witness(&planted));
            was_witness
        });
    }

    /// The solution of `3 x == a` has a bound right at it, which half of the floats near it break.
    #[test]
    fn floats_meet_the_inequalities_themselves() {
        trials(1_000, 8, |rng| {
            let mut planted = Planted::variables(rng);
            let a = float(rng, planted.scale);
            let domain = rng.choice([Domain::Double, Domain::Single]).unwrap();
            planted.variables[0].domain = domain;
            let triple = planted.sum(whole(0), &[(whole(3), 0)]);
            planted.require(triple, exact(a), Signs::EQ);
            let bound = &exact(a) + &(&exact(a).abs() * &exact(1e-25));
            planted.require(triple, bound.clone(), Signs::LE);
            let mut x = planted.point.clone();
            x[0] = a / 3.0;
            let solution = planted.with(|problem| {
                let witness =
                    Witness::near(problem, Point::of_floats(&x, Choices::new()), &vec![1.0; x.len()]).ok()?;
                Solution::nearest(problem, &witness).ok()
            });
            solution.inspect(|solution| assert!(&whole(3) * &exact(solution.floats()[0]) <= bound)).is_some()
        });
    }
}
