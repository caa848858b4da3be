//! Interval Newton, in the form of Hansen and Sengupta.
//!
//! **Theorem.** The mean value form holds for any weighted sum of nodes: the weighted slopes times `x - c` lie in
//! the weighted changes. Weights that nearly invert the slopes leave one variable in each sum, but any will do.

use super::expansion::narrow_linear;
use super::{Expansion, Narrowed};
use crate::arithmetic::Interval;
use crate::arithmetic::dense::{Elimination, Matrix, Size, Vector};
use crate::expression::{Id, Row};
use nqsynth_runtime::collect::Collect;

impl Expansion<'_, '_> {
    /// Narrows the region by its equations together.
    #[inline(never)]
    pub fn narrow_by_newton(&mut self) -> Narrowed {
        let equations = self.constraints().filter(|(_, atom)| atom.is_equation());
        let mut nodes: Vector<Id> = equations.map(|(_, atom)| atom.node).collected();
        Elimination::shortlist(&mut nodes, self.problem.width());
        if nodes.len() < 2 {
            return Ok(());
        }
        let mut offsets = self.offsets();
        let elimination = self.eliminate(&nodes, &offsets);
        for row in 0..nodes.len() {
            let weights = &elimination.weights[row];
            let mut change = Interval::ZERO;
            for (&node, &weight) in nodes.iter().zip(weights) {
                change += (self.region.range(node) - self.value(node)) * weight;
            }
            let entries = &self.weighted_slopes(&nodes, weights);
            if narrow_linear(Row { start: 0, entries }, change, &mut offsets).is_none() {
                return self.region.discard();
            }
        }
        self.keep(&offsets)
    }

    /// Weights for the nodes, from the middles of their slopes in units of the box.
    pub(super) fn eliminate(&self, nodes: &[Id], offsets: &[Interval]) -> Elimination {
        let mut middles = Matrix::filled(0.0, nodes.len(), offsets.len());
        for (row, &node) in nodes.iter().enumerate() {
            for (column, slope) in self.slopes(node).iter() {
                middles[row][column] = slope.middle() * unit(offsets[column]);
            }
        }
        Elimination::of(&mut middles, nodes.len())
    }

    pub(super) fn weighted_slopes(&self, nodes: &[Id], weights: &[f64]) -> Vector<Interval> {
        let mut sum = self.problem.width().row(Interval::ZERO);
        for (&node, &weight) in nodes.iter().zip(weights).filter(|(_, weight)| **weight != 0.0) {
            self.slopes(node).add_to(Interval::point(weight), &mut sum);
        }
        sum
    }
}

/// The length by which a variable is measured in a box. It is zero only if the variable is fixed.
#[inline]
pub fn unit(offset: Interval) -> f64 {
    if offset.is_finite() { offset.magnitude() } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use crate::proof::testing::expansion_keeps;
    use crate::testing::{Planted, trials};
    use nqsynth_runtime::formula::Signs;

    #[test]
    fn a_planted_zero_stays() {
        trials(2_000, 3, |rng| {
            let mut planted = Planted::random(rng);
            for _ in 0..rng.usize(2..4) {
                let node = planted.any_sum();
                planted.require_tight(node, Signs::EQ);
            }
            let sides = planted.sides();
            expansion_keeps(&planted, &sides, rng, |expansion, _| expansion.narrow_by_newton())
        });
    }
}
