//! A root of one equation in one variable, by the intermediate value theorem.
//!
//! **Theorem.** Let the equation's node be continuous on an interval, and on either side of its level at the two ends, or on it at one.
//! Then the equation holds somewhere inside. If the rest of the formula holds all over the interval, that point is a
//! solution, and each float in the interval that has its digits stands for it. A pole is no root, since a node that
//! has one is not smooth.

use super::digits::{Digits, digits};
use crate::arithmetic::{Interval, wide_signs};
use crate::expression::{Atom, Domain, Problem};
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::Wide;

/// A float that stands for a solution.
pub struct Root(f64);

impl Root {
    pub fn float(&self) -> f64 {
        self.0
    }
}

/// The root next to a guess, if there is one. `equation` is one of the formula's conjuncts.
#[inline(never)]
pub fn root_near(problem: &Problem, equation: Atom, guess: f64) -> Option<Root> {
    /// The radius of the interval, relative to the guess. The wider it is, the more rounding its ends can bear.
    const RADIUS: f64 = 4e-13;
    let &[variable] = problem.variables else { return None };
    if !equation.is_equation()
        || problem.has_selects()
        || !matches!(variable.domain, Domain::Double | Domain::Single)
    {
        return None;
    }
    let (float, choices) = (variable.domain.round(guess), problem.formula.choices());
    let exact = Wide { high: guess, low: 0.0, radius: RADIUS * guess.abs() };
    let side = Interval::from(exact).hull(Interval::point(float));
    let ranges = problem.values(&choices, |_| side);
    let fails = |atom: Atom| atom != equation && !problem.signs(atom, &ranges).within(atom.signs);
    if digits([variable.domain].into_iter(), &[float], &[exact]) != Digits::Own
        || !problem.smooth_nodes(&choices, &ranges)[equation.node as usize]
        || problem.formula.may_fail(fails)
    {
        return None;
    }
    let sign_at = |x: f64| match problem.signs(equation, &problem.values(&choices, |_| Interval::point(x))) {
        sign @ (Signs::LT | Signs::GT) => sign,
        _ => wide_signs(problem.residual(equation, &problem.values(&choices, |_| Wide::exact(x)))),
    };
    // These two are within the radius, however they are rounded.
    let ends = [-0.99, 0.99].map(|share| sign_at(guess + share * exact.radius));
    matches!(ends, [Signs::LT, Signs::GT] | [Signs::GT, Signs::LT] | [Signs::EQ, _]).then_some(Root(float))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::elementary::TAN;
    use crate::expression::Function;
    use crate::testing::{Planted, any_scale, float, trials, whole};
    use core::f64::consts::FRAC_PI_2;
    use nqsynth_runtime::number::Rat;

    #[test]
    fn only_a_guess_with_the_digits_of_a_root_is_taken() {
        trials(3_000, 8, |rng| {
            let scale = any_scale(rng);
            let root = float(rng, scale);
            let mut planted = Planted::at(rng, &[root], Domain::Double, scale);
            let cube = planted.power(0, 3);
            planted.require_tight(cube, Signs::EQ);
            let error = rng.choice([0.0, 1e-16, 3e-13, 6e-13, 2e-12, 1e-3]).unwrap();
            let found =
                planted.with(|problem| root_near(problem, problem.formula.atom(0), root * (1.0 + error)));
            assert!(found.is_none() || error < 1e-12 || root == 0.0);
            found.is_some()
        });
    }

    #[test]
    fn a_pole_is_no_root() {
        for (function, pole) in [(Function::Elementary(&TAN), FRAC_PI_2), (Function::Reciprocal, 0.0)] {
            let mut planted = Planted::at(&mut fastrand::Rng::with_seed(1), &[0.0], Domain::Double, 0);
            let operand = planted.sum(whole(-1), &[(whole(1), 0)]);
            let node = planted.push(crate::expression::Node::Apply(function, operand), Rat::ZERO);
            planted.require(node, Rat::ZERO, Signs::EQ);
            assert!(
                planted.with(|problem| root_near(problem, problem.formula.atom(0), pole + 1.0)).is_none()
            );
        }
    }
}
