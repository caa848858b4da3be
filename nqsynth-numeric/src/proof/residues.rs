//! Linear equations in whole variables.
//!
//! **Theorem.** In an equation with whole coefficients, one term plus the constant is a multiple of the gcd of the
//! other coefficients. That keeps the term's variable to one class of residues, or shows that there is no
//! solution. The ends of its side may move in to that class.

use super::{Narrowed, Region};
use crate::arithmetic::Interval;
use crate::arithmetic::dense::{Size, Vector};
use crate::expression::{Atom, Node, Problem, Term};
use num_integer::{ExtendedGcd, Integer};

/// Products of three numbers below this fit an `i128`, and floats hold sums of two.
const LIMIT: i64 = 1 << 40;

/// The numbers `origin + step * k`.
#[derive(Clone, Copy)]
struct Class {
    origin: i64,
    step: i64,
}

fn small(n: i128) -> Option<i64> {
    (n.abs() < LIMIT.into()).then_some(n as i64)
}

fn small_float(x: f64) -> Option<i64> {
    (x.abs() < LIMIT as f64).then_some(x as i64)
}

/// Whether an atom is an equation in whole variables with whole coefficients.
pub fn applies(problem: &Problem, atom: Atom) -> bool {
    let is_linear = |terms| problem.graph.terms(terms).iter().all(|term| problem.is_variable(term.1));
    atom.is_equation()
        && problem.is_whole(atom.node)
        && matches!(problem.graph.nodes[atom.node as usize], Node::Sum(_, terms) if is_linear(terms))
}

#[inline(never)]
pub fn narrow(region: &mut Region) -> Narrowed {
    let (problem, all) = (region.problem, Class { origin: 0, step: 1 });
    let mut classes = problem.width().map(region.sides(), all, |side| match small_float(side.lo) {
        Some(origin) if side.is_point() => Class { origin, step: 0 },
        _ => all,
    });
    let fails = |(_, atom)| applies(problem, atom) && restrict(problem, atom, &mut classes) == Some(false);
    if region.constraints().any(fails) {
        return region.discard();
    }
    for (place, &Class { origin, step }) in classes.iter().enumerate().filter(|(_, class)| class.step > 1) {
        let side = region.ranges[place];
        let lo = small_float(side.lo).map_or(side.lo, |lo| (lo + (origin - lo).rem_euclid(step)) as f64);
        let hi = small_float(side.hi).map_or(side.hi, |hi| (hi - (hi - origin).rem_euclid(step)) as f64);
        region.narrow(place, Interval::at_least(lo))?;
        region.narrow(place, Interval::at_most(hi))?;
    }
    Ok(())
}

/// Narrows each class by one equation, and tells whether that can hold. `None` where numbers grow too large.
fn restrict(problem: &Problem, atom: Atom, classes: &mut [Class]) -> Option<bool> {
    let Node::Sum(start, terms) = problem.graph.nodes[atom.node as usize] else { return None };
    let integer = |id| small_float(problem.integer(id)?).map(i128::from);
    // The equation in the multiples of the steps is `constant + rates * k = 0`.
    let mut rates: Vector<i64> = classes.len().row(0);
    let mut constant = integer(start)? - integer(atom.level)?;
    for &Term(coefficient, place) in problem.graph.terms(terms) {
        let (coefficient, Class { origin, step }) = (integer(coefficient)?, classes[place as usize]);
        let rate = &mut rates[place as usize];
        *rate = small(i128::from(*rate) + coefficient * i128::from(step))?;
        constant += coefficient * i128::from(origin);
    }
    let constant = small(constant)?;
    for (place, class) in classes.iter_mut().enumerate().filter(|(place, _)| rates[*place] != 0) {
        let others = rates.iter().enumerate().filter(|&(other, _)| other != place);
        let modulus = others.fold(0, |common, (_, rate)| rate.gcd(&common));
        let ExtendedGcd { gcd: common, x: inverse, .. } = rates[place].extended_gcd(&modulus);
        if constant % common != 0 {
            return Some(false);
        }
        let period = i128::from(modulus / common);
        if period > 1 {
            let first = (i128::from(inverse) * i128::from(-constant / common)).rem_euclid(period);
            let step = i128::from(class.step);
            *class = Class {
                origin: small(i128::from(class.origin) + step * first)?,
                step: small(step * period)?,
            };
        }
    }
    Some(true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expression::Domain;
    use crate::proof::testing::keeps;
    use crate::testing::{Planted, trials, whole};
    use nqsynth_runtime::formula::Signs;

    #[test]
    fn a_planted_solution_stays() {
        trials(3_000, 10, |rng| {
            let [far, steep] = [(); 2].map(|()| 1 << rng.choice([3, 3, 3, 19, 39, 52]).unwrap());
            let point: Vec<f64> = (0..rng.usize(1..5)).map(|_| rng.i64(-far..far) as f64).collect();
            let mut planted = Planted::at(rng, &point, Domain::Whole, 0);
            for _ in 0..rng.usize(1..3) {
                let terms: Vec<_> =
                    (0..point.len() as u32).map(|place| (whole(rng.i64(-steep..steep)), place)).collect();
                let node = planted.sum(whole(rng.i64(-9..9)), &terms);
                planted.require_tight(node, Signs::EQ);
            }
            let mut reach = || if rng.u8(..3) == 0 { 0.0 } else { f64::from(rng.u8(..40)) };
            let sides: Vec<Interval> =
                point.iter().map(|x| Interval { lo: x - reach(), hi: x + reach() }).collect();
            keeps(&planted, &sides, narrow)
        });
    }
}
