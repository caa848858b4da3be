//! Multipliers that cancel the slopes along unbounded variables exactly. A slope of 10^-17 along one of those would
//! leave no bound.
//!
//! **Theorem.** At any solution, an atom's residual is that at the centre plus its slopes times `x - c`. Let `A` be
//! those slopes along the unbounded variables, and `g` the minorant's. If `|I - R A| <= k < 1` for some `R`, then
//! `A δ = -g` has a solution with `|δ| <= |R g| / (1 - k)`. Adding `δ` to the multipliers keeps the minorant valid as
//! long as no inequality's changes its sign, and leaves no slope along those variables.

use super::{Minorant, Multiplier};
use crate::arithmetic::Interval;
use crate::arithmetic::dense::{Elimination, Matrix, Size, Vector};
use nqsynth_runtime::collect::Collect;

impl Minorant<'_, '_, '_> {
    /// For the multipliers from which it was made. It does nothing unless the theorem applies.
    #[inline]
    pub(super) fn balance(&mut self, multipliers: &[Multiplier]) {
        let sides = self.expansion.region.sides();
        let escapes = |&place: &usize| {
            !sides[place].is_finite()
                && self.quadratic.is_flat_in(place)
                && (self.quadratic.slopes[place] * sides[place]).lo == f64::NEG_INFINITY
        };
        let unbounded: Vector<usize> = (0..sides.len()).filter(escapes).collected();
        if !unbounded.is_empty() && unbounded.len() <= multipliers.len() {
            self.cancel_slopes(&unbounded, multipliers);
        }
    }

    #[inline(never)]
    fn cancel_slopes(&mut self, unbounded: &[usize], multipliers: &[Multiplier]) -> Option<()> {
        let (expansion, count) = (&*self.expansion, unbounded.len());
        let weighted = |&own: &Multiplier| {
            Some((expansion.weighted_atom(own)?, own.weight)).filter(|_| own.weight != 0.0)
        };
        let atoms: Vector<_> = multipliers.iter().filter_map(weighted).collected();
        let (mut slopes, mut middles) =
            (Matrix::filled(Interval::ZERO, count, atoms.len()), Matrix::filled(0.0, count, atoms.len()));
        for (k, (atom, weight)) in atoms.iter().enumerate() {
            for (place, slope) in expansion.slopes(atom.node).iter() {
                if let Some(row) = unbounded.iter().position(|&own| own == place) {
                    slopes[row][k] = slope * weight.abs();
                    middles[row][k] = slopes[row][k].middle();
                }
            }
        }
        // The unknowns are the changes of the multipliers, each as a share of its own.
        let elimination = Elimination::of(&mut middles, count);
        let columns: Vector<usize> = elimination.pivots.iter().copied().collected::<Option<_>>()?;
        let (mut contraction, mut step) = (Interval::ZERO, Interval::ZERO);
        for row in 0..count {
            let combined = |entry: &dyn Fn(usize) -> Interval| {
                (0..count)
                    .fold(Interval::ZERO, |sum, other| sum + entry(other) * elimination.weights[row][other])
            };
            let identity = |k: usize| if k == row { Interval::ONE } else { Interval::ZERO };
            let rests =
                count.each(Interval::ZERO, |k| identity(k) - combined(&|other| slopes[other][columns[k]]));
            contraction = contraction.max(rests.iter().fold(Interval::ZERO, |sum, rest| sum + rest.abs()));
            step = step.max(combined(&|other| self.quadratic.slopes[unbounded[other]]).abs());
        }
        let share = (step * 2.0).hi;

        if contraction.hi > 0.5 || share > 0.5 {
            return None;
        }
        self.share_left = 0.5;
        for &column in &columns {
            let (atom, weight) = atoms[column];
            let change = Interval { lo: -share, hi: share } * weight;
            self.quadratic.value += change * expansion.residual(atom);
            expansion.slopes(atom.node).add_to(change, &mut self.quadratic.slopes);
        }
        for &place in unbounded.iter() {
            self.quadratic.slopes[place] = Interval::ZERO;
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use crate::arithmetic::Interval;
    use crate::proof::testing::expansion_keeps;
    use crate::proof::{Multiplier, Source};
    use crate::testing::{Planted, exact, trials, whole};
    use nqsynth_runtime::formula::Signs;
    use std::cell::Cell;

    /// The objective is a negative combination of linear atoms, some of which it may then not have a bound under. The
    /// multipliers are near the true ones.
    #[test]
    fn a_linear_program_gets_no_bound_above_a_planted_solution() {
        trials(2_000, 8, |rng| {
            let mut planted = Planted::variables(rng);
            let (width, mut terms, mut multipliers) = (planted.point.len(), Vec::new(), Vec::new());
            for index in 0..width as u32 {
                let slopes: Vec<_> = (0..width as u32).map(|place| (planted.any_factor(), place)).collect();
                let node = planted.sum(whole(0), &slopes);
                match rng.bool() {
                    true => planted.require_tight(node, Signs::LE),
                    false => planted.require_near(node, Signs::LT, Signs::LE),
                }
                let (weight, error) = (rng.f64(), rng.choice([0.0, 0.0, 1e-15, 1e-3, 0.6]).unwrap());
                terms.push((exact(-weight + error), node));
                multipliers.push(Multiplier { source: Source::Atom(index), weight });
            }
            planted.objective = Some(planted.sum(whole(0), &terms));
            let is_bounded = Cell::new(false);
            expansion_keeps(&planted, &vec![Interval::ALL; width], rng, |expansion, _| {
                expansion.minorant(&multipliers).unwrap().narrow()?;
                is_bounded.set(expansion.region.lower_bound.is_finite());
                Ok(())
            });
            is_bounded.get()
        });
    }
}
