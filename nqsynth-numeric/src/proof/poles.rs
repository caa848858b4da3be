//! Regions beside a zero of a divisor, or of the operand of a logarithm. Intervals see zero times infinity there.
//!
//! **Theorem.** Let a node `u` be defined at every solution, and at most `1/R` in magnitude. Then it is zero, or `1/t`
//! or `-1/t` for some `t >= R`. In each of those charts the other nodes are [far values](Far). If each chart fails, the
//! region holds no wanted solution.
//!
//! Where `u` is a variable, a smooth node that is zero wherever `u` is equals `u` times a derivative. That gives
//! `(exp(u) - 1)/u` its limit.

use super::growth::chart_fails;
use super::{Narrowed, Region};
use crate::arithmetic::{Far, Interval};
use crate::expression::{Gradients, Id, Node, Table};
use nqsynth_runtime::number::{Ball, Wide};

/// The greatest magnitude of a node that is tried as `u`.
const SMALL: f64 = 0.5;

/// The nodes that are worth trying: none, unless a function may be singular in the region.
pub fn candidates<'r>(region: &'r Region) -> impl Iterator<Item = Id> + 'r {
    let nodes = region.problem.graph.nodes;
    let is_singular = |node: &Node| match *node {
        Node::Apply(function, operand) => !function.is_smooth_on(region.range(operand)),
        Node::Binary(function, a, b) => !(function.is_smooth_on)(region.range(a), region.range(b)),
        _ => false,
    };
    let count = if nodes.iter().any(is_singular) { nodes.len() as Id } else { 0 };
    (0..count).filter(|&id| {
        matches!(nodes[id as usize], Node::Variable | Node::Sum(..)) && is_small(region.range(id))
    })
}

fn is_small(range: Interval) -> bool {
    range.contains(0.0) && range.magnitude() <= SMALL
}

#[inline(never)]
pub fn discard_beside(region: &mut Region, u: Id) -> Narrowed {
    let (range, are_defined) = (region.range(u), region.defined_nodes());
    if !is_small(range) || !are_defined[u as usize] {
        return Ok(());
    }
    let radius = Interval { lo: 0.0, hi: range.magnitude() }.reciprocal().lo.max(1.0 / SMALL);
    let multiples = multiples_of(region, u);
    // The chart in which `u` is this sign over `t`.
    let fails_with_sign = |sign: f64| {
        let given = |id: usize| match multiples[id] {
            Some(factor) => Some(Far::new(-1.0, factor * sign, radius)),
            None => region.sides().get(id).map(|&side| Far::new(0.0, side, radius)),
        };
        chart_fails(region, radius, given, Some(&are_defined))
    };
    let is_empty = (range.hi == 0.0 || fails_with_sign(1.0))
        && (range.lo == 0.0 || fails_with_sign(-1.0))
        && fails_with_sign(0.0);
    if is_empty { region.discard() } else { Ok(()) }
}

/// For each node that is known to be a multiple of `u`, the factor.
fn multiples_of(region: &Region, u: Id) -> Table<Option<Interval>> {
    let (problem, choices, sides) = (region.problem, &region.choices[..], region.sides());
    let mut multiples = problem.table(None);
    if problem.is_variable(u) {
        let ranges = problem.values(choices, |place| sides[place]);
        let on_face =
            |place: usize| if place == u as usize { Wide::ZERO } else { Ball::from(sides[place]).into() };
        let (at_zero, are_smooth) =
            (problem.values::<Wide>(choices, on_face), problem.smooth_nodes(choices, &ranges));
        let mut gradients = Gradients::new(problem.layout());
        gradients.differentiate(problem, choices, &ranges);
        for (id, node) in problem.graph.nodes.iter().enumerate() {
            if matches!(node, Node::Sum(..)) && are_smooth[id] && at_zero[id].ball().is_zero() {
                multiples[id] =
                    gradients.row(id as Id).iter().find(|entry| entry.0 == u as usize).map(|entry| entry.1);
            }
        }
    }
    multiples[u as usize] = Some(Interval::ONE);
    multiples
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::testing::{keeps, region};
    use crate::testing::{Planted, trials};

    #[test]
    fn a_planted_solution_stays_beside_any_zero() {
        trials(6_000, 10, |rng| {
            let mut planted = Planted::random(rng);
            let sides: Vec<Interval> =
                planted.sides().into_iter().map(|side| side.hull(Interval::ZERO)).collect();
            keeps(&planted, &sides, |region| {
                (0..region.ranges.len() as Id).try_for_each(|u| discard_beside(region, u))
            });
            // The same box without the planted solution's cutoff shows that the proof can have an effect.
            planted.with(|problem| {
                let mut region = region(problem, &planted, &sides).unwrap();
                region.cutoff = -1e3;
                (0..region.ranges.len() as Id).any(|u| discard_beside(&mut region, u).is_err())
            })
        });
    }
}
