//! The solutions that are known, and regions that hold no other.
//!
//! **Theorem.** Let `s` be a solution of some equations that a region requires, and `S` their slopes from `s`. Any
//! solution `x` in the region has `S (x - s) = 0`. Suppose that for each variable that can move, a weighted sum of
//! the equations has a slope by that variable which outweighs its slopes by all others, in some positive units.
//! Then `x = s`: otherwise take the variable that differs most in those units, and its sum is not zero.
//!
//! So the region holds nothing that is wanted if `s` is listed, or if a required atom fails at `s`.

use super::{Expansion, Narrowed, Region, Solution, krawczyk};
use crate::arithmetic::Interval;
use crate::arithmetic::dense::{Elimination, Size, Vector};
use crate::expression::{Id, Node, Point};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use smallvec::SmallVec;

/// How often the units are adjusted before the test is given up.
const MOST_ADJUSTMENTS: usize = 3;
/// An adjustment keeps this share of each unit, so that none becomes zero.
const SHARE_KEPT: f64 = 0.1;

/// Solutions that are proved to differ from each other in an output.
pub struct List(SmallVec<[Solution; 8]>);

impl List {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new() -> Self {
        Self(SmallVec::new())
    }

    pub fn solutions(&self) -> &[Solution] {
        &self.0
    }

    /// One that may be listed already is left out. If it is new, the region that holds it is never discarded.
    pub(super) fn add(&mut self, solution: Solution, outputs: usize) -> bool {
        let differs = |known: &Solution| {
            let mut pairs = known.exact().coordinates[..outputs].iter().zip(&solution.exact().coordinates);
            pairs.any(|(&a, &b)| (a + -b).sign().is_some_and(|sign| sign.is_ne()))
        };
        let is_new = self.0.iter().all(differs);
        if is_new {
            self.0.push(solution);
        }
        is_new
    }

    #[inline(never)]
    pub(super) fn discard_around(&self, index: usize, region: &mut Region) -> Narrowed {
        let (problem, point) = (region.problem, self.0[index].exact());
        let is_there =
            |(place, side): (usize, &Interval)| side.is_point() && point.float(place) == Some(side.lo);
        if region.sides()[..problem.outputs].iter().enumerate().all(is_there) {
            return region.discard();
        }
        let takes_another_branch = |node: &Node| match *node {
            Node::Select(choice, ..) => {
                let own = point.choices[choice as usize].first;
                region.choices[choice as usize].fixed().is_some_and(|operand| operand != own)
            }
            _ => false,
        };
        let Some(met) = problem.formula.required(&point.choices) else { return Ok(()) };
        if problem.graph.nodes.iter().any(takes_another_branch) {
            return Ok(());
        }
        Expansion::precisely(region, point, |expansion| {
            let mut nodes = Vector::new();
            for &index in &expansion.region.required {
                let atom = problem.formula.atom(index);
                if atom.is_equation()
                    && expansion.are_smooth[atom.node as usize]
                    && (met.binary_search(&index).is_ok() || expansion.residual(atom) == Interval::ZERO)
                {
                    nodes.push(atom.node);
                }
            }
            if expansion.is_injective(nodes) { expansion.region.discard() } else { Ok(()) }
        })
    }
}

/// Discards a region whose equations have only one zero there, next to `start`, if another atom fails at that.
#[inline(never)]
pub fn discard_around_outsider(region: &mut Region, start: Point, units: &[f64]) -> Narrowed {
    let (problem, required) = (region.problem, region.required.clone());
    let atom = |index: u32| problem.formula.atom(index);
    let equations: Vector<u32> =
        required.iter().copied().filter(|&index| atom(index).is_equation()).collected();
    let start = Some(start).filter(|start| start.choices == region.choices);
    let Some(zero) = start.and_then(|start| krawczyk::zero_near(problem, equations.clone(), start, units))
    else {
        return Ok(());
    };
    let values = problem.precise_values(&zero.point);
    let signs = |index: u32| problem.precise_signs(atom(index), &zero.point, &values);
    if required.iter().all(|&index| signs(index).meets(atom(index).signs)) {
        return Ok(());
    }
    Expansion::precisely(region, &zero.point, |expansion| {
        let is_met = |index: &u32| zero.equations.contains(index) || signs(*index) == Signs::EQ;
        let nodes = equations.iter().copied().filter(is_met).map(|index| atom(index).node);
        let nodes: Vector<Id> = nodes.filter(|&node| expansion.are_smooth[node as usize]).collected();
        if expansion.is_injective(nodes) { expansion.region.discard() } else { Ok(()) }
    })
}

impl Expansion<'_, '_> {
    fn is_injective(&self, mut nodes: Vector<Id>) -> bool {
        Elimination::shortlist(&mut nodes, self.problem.width());
        let nodes = &nodes[..];
        let offsets = self.offsets();
        let elimination = self.eliminate(nodes, &offsets);
        let moving = (0..offsets.len()).filter(|&place| offsets[place] != Interval::ZERO);
        if !moving.clone().all(|place| elimination.pivots.contains(&Some(place))) {
            return false;
        }
        let sum = |(row, place)| (place, self.weighted_slopes(nodes, &elimination.weights[row]));
        let sums: SmallVec<[_; 4]> = elimination.pairs().map(sum).collected();
        let mut units = offsets.len().map(&offsets, 0.0, super::unit);
        for _ in 0..MOST_ADJUSTMENTS {
            let (mut next, mut is_dominant) = (units.clone(), true);
            for (place, slopes) in &sums {
                let mut others = Interval::ZERO;
                for other in moving.clone().filter(|other| other != place) {
                    others += slopes[other].abs() * units[other];
                }
                let own = slopes[*place].abs();
                is_dominant &= others.hi < (own * units[*place]).lo;
                next[*place] = SHARE_KEPT * units[*place] + others.hi / own.lo;
            }
            if is_dominant {
                return true;
            }
            units = next;
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::Witness;
    use crate::proof::testing::{keeps, region};
    use crate::testing::{Planted, exact, side_around, trials, whole};

    /// Each equation is a combination of the products `(x - a) (x - b)`, so both the planted `a` and this `b` are zeros.
    fn with_second_zero(rng: &mut fastrand::Rng) -> (Planted, Vec<f64>) {
        let mut planted = Planted::variables(rng);
        let second: Vec<f64> = planted.sides().iter().map(|side| side.hi).collect();
        let mut products = Vec::new();
        for (place, &other) in second.iter().enumerate() {
            let [a, b] =
                [planted.point[place], other].map(|x| planted.sum(exact(-x), &[(whole(1), place as Id)]));
            products.push(planted.product(a, b));
        }
        for _ in 0..second.len() {
            let terms: Vec<_> = products.iter().map(|&node| (planted.any_factor(), node)).collect();
            let node = planted.sum(whole(0), &terms);
            planted.require_tight(node, Signs::EQ);
        }
        (planted, second)
    }

    #[test]
    fn a_zero_that_fails_a_bound_clears_no_region_with_a_solution() {
        trials(2_000, 8, |rng| {
            let (mut planted, outsider) = with_second_zero(rng);
            let signs = if outsider[0] == planted.point[0] { Signs::LE } else { Signs::LT };
            planted.require(0, exact(outsider[0]), signs);
            let start = Point::of_floats(&outsider, planted.choices.clone());
            let (sides, units) = (planted.sides(), vec![1.0; outsider.len()]);
            keeps(&planted, &sides, |region| discard_around_outsider(region, start.clone(), &units));
            let around: Vec<_> = outsider.iter().map(|&x| side_around(rng, x, planted.scale - 12)).collect();
            planted.with(|problem| {
                region(problem, &planted, &around)
                    .is_some_and(|mut own| discard_around_outsider(&mut own, start, &units).is_err())
            })
        });
    }

    #[test]
    fn a_region_with_another_solution_stays() {
        trials(2_000, 5, |rng| {
            let (mut planted, listed) = with_second_zero(rng);
            let (sides, scale) = (planted.sides(), planted.scale);
            planted.with(|problem| {
                let Ok(witness) = Witness::at(problem, Point::of_floats(&listed, planted.choices.clone()))
                else {
                    return false;
                };
                let list = List(Solution::nearest(problem, &witness).into_iter().collect());
                let is_cleared = |sides: &[Interval]| {
                    region(problem, &planted, sides)
                        .is_none_or(|mut own| list.discard_around(0, &mut own).is_err())
                };
                assert!(listed == planted.point || !is_cleared(&sides));
                is_cleared(&listed.iter().map(|&x| side_around(rng, x, scale - 12)).collect::<Vec<_>>())
            })
        });
    }
}
