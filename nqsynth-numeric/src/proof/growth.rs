//! Bounds on variables that no constraint bounds by itself, from how the nodes grow far out.
//!
//! **Theorem.** Let `t` be the greatest magnitude of the variables that reach far, and at least some `R >= 1`. Then one
//! of them is `t` or `-t`, and each other is `t` times a number from -1 to 1. In each such chart, every node is a
//! [far value](Far): a power and an exponential of `t`, times a number from an interval. If that
//! shows in every chart that a required atom fails, or that the objective is above the cutoff, then no wanted
//! solution has a variable beyond `R`.

use super::{Narrowed, Region};
use crate::arithmetic::dense::{Size, Vector};
use crate::arithmetic::{Far, Interval, Number};
use crate::expression::{Function, Id, Node, Table};

use nqsynth_runtime::formula::Signs;

/// If nothing is proved beyond this, no radius is tried.
const FARTHEST: f64 = 1e30;
/// The most times that a chart is halved, at one radius.
const MOST_HALVINGS: u32 = 40;
/// Nor is a side of a chart halved below this width.
const NARROWEST: f64 = 0.1;

/// Shortens the sides that go beyond `reach`, if it can. Returns the number of times that it has evaluated the graph.
#[inline(never)]
pub fn confine(region: &mut Region, reach: f64) -> Result<u64, super::Empty> {
    let mut charts = Charts { region, reach, evaluations: 0 };
    let radius = charts.least_radius();
    let evaluations = charts.evaluations;
    if let Some(radius) = radius {
        confine_to(region, reach, radius)?;
    }
    Ok(evaluations)
}

fn confine_to(region: &mut Region, reach: f64, radius: f64) -> Narrowed {
    for place in 0..region.problem.width() {
        if region.ranges[place].magnitude() > reach {
            region.narrow(place, Interval { lo: -radius, hi: radius })?;
        }
    }
    Ok(())
}

struct Charts<'a> {
    region: &'a Region<'a>,
    reach: f64,
    evaluations: u64,
}

impl Charts<'_> {
    /// Each radius that is tried is the last one to the power 1.5, times two.
    fn least_radius(&mut self) -> Option<f64> {
        if !self.are_empty(FARTHEST) {
            return None;
        }
        let mut radius = 3.0;
        while radius < FARTHEST && !self.are_empty(radius) {
            radius *= 2.0 * Number::sqrt(radius);
        }
        Some(radius.min(FARTHEST))
    }

    fn are_empty(&mut self, radius: f64) -> bool {
        let (sides, small) =
            (self.region.sides(), Interval { lo: 0.0, hi: Interval::point(radius).reciprocal().hi });
        let unit = Interval { lo: -1.0, hi: 1.0 };
        let factors = sides.len().map(sides, unit, |side| (side * small).intersection(unit).unwrap_or(unit));
        let mut halvings = MOST_HALVINGS;
        let reach = self.reach;
        for place in (0..sides.len()).filter(|&place| sides[place].magnitude() > reach) {
            for sign in [-1.0, 1.0].into_iter().filter(|&sign| factors[place].contains(sign)) {
                let mut chart = factors.clone();
                chart[place] = Interval::point(sign);
                if !self.is_empty(chart, radius, &mut halvings) {
                    return false;
                }
            }
        }
        true
    }

    /// Halves the chart where it cannot tell.
    fn is_empty(&mut self, mut factors: Vector<Interval>, radius: f64, halvings: &mut u32) -> bool {
        if self.fails(&factors, radius) {
            return true;
        }
        let unbounded =
            (0..factors.len()).filter(|&place| self.region.ranges[place].magnitude() > self.reach);
        let widest = unbounded.max_by(|&a, &b| factors[a].width().total_cmp(&factors[b].width()));
        let Some(place) = widest.filter(|&place| *halvings > 0 && factors[place].width() > NARROWEST) else {
            return false;
        };
        *halvings -= 1;
        let (mut upper, middle) = (factors.clone(), factors[place].middle());
        factors[place].hi = middle;
        upper[place].lo = middle;
        self.is_empty(factors, radius, halvings) && self.is_empty(upper, radius, halvings)
    }

    fn fails(&mut self, factors: &[Interval], radius: f64) -> bool {
        self.evaluations += 1;
        let given = |place: usize| match *self.region.sides().get(place)? {
            side if side.magnitude() > self.reach => Some(Far::new(1.0, factors[place], radius)),
            side => Some(Far::new(0.0, side, radius)),
        };
        chart_fails(self.region, radius, given, None)
    }
}

/// Whether a chart holds no wanted solution. Every variable is `given`, and any other node may be. It also fails where a
/// node that is defined at every solution has no value.
#[inline]
pub(super) fn chart_fails(
    region: &Region,
    radius: f64,
    given: impl Fn(usize) -> Option<Far>,
    are_defined: Option<&[bool]>,
) -> bool {
    let (problem, mut values) = (region.problem, Table::<Far>::new());
    let bounded = |factor: Interval| Far::new(0.0, factor, radius);
    let constant = |id: Id| bounded(problem.constant(id));
    for (id, &node) in problem.graph.nodes.iter().enumerate() {
        if are_defined.is_some_and(|all| all[id]) && has_no_value(node, &values) {
            return true;
        }
        values
            .push(given(id).unwrap_or_else(|| problem.graph.value(node, constant, &region.choices, &values)));
    }
    let signs =
        |node: Id, level: Far| (values[node as usize] + -level).factor().signs_against(Interval::ZERO);
    let is_beaten = |objective| !signs(objective, bounded(Interval::point(region.cutoff))).meets(Signs::LT);
    problem.objective.is_some_and(is_beaten)
        || region.constraints().any(|(_, atom)| !signs(atom.node, constant(atom.level)).meets(atom.signs))
}

fn has_no_value(node: Node, values: &[Far]) -> bool {
    let range = |operand: Id| values[operand as usize].range();
    match node {
        Node::Apply(Function::Reciprocal, operand) => range(operand) == Interval::ZERO,
        Node::Apply(function, operand) => function.preimage(range(operand), Interval::ALL).is_none(),
        Node::Binary(function, a, b) => (function.preimage)([range(a), range(b)], Interval::ALL).is_none(),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::testing::keeps;
    use crate::testing::{Planted, trials};

    #[test]
    fn a_planted_solution_stays_however_far_out() {
        trials(2_000, 10, |rng| {
            let mut planted = Planted::random(rng);
            let opened = |side: Interval| {
                rng.choice([Interval::ALL, Interval::at_least(side.lo), Interval::at_most(side.hi), side])
                    .unwrap()
            };
            let sides: Vec<Interval> = planted.sides().into_iter().map(opened).collect();
            let reach = rng.choice([f64::MAX, f64::MAX, 1.0]).unwrap();
            keeps(&planted, &sides, |region| confine(region, reach).map(|_| ()))
        });
    }
}
