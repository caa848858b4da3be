//! The mean value form.
//!
//! **Theorem.** Take any centre `c` at which a node is smooth. At each solution `x`, the node's value is that at
//! `c` plus `s·(x - c)`, for some `s` among its slopes. So that product lies in the node's range less its value at
//! the centre, which bounds each `x - c` by the others.

use super::{Narrowed, Region};
use crate::arithmetic::Interval;
use crate::arithmetic::dense::{Size, Vector};
use crate::expression::{Atom, Gradients, Id, Point, Problem, Row, Table};
use nqsynth_runtime::number::Wide;

/// A region, with the values of all nodes at a centre and their slopes from there. The centre may lie outside it.
pub struct Expansion<'r, 'a> {
    pub(super) region: &'r mut Region<'a>,
    pub(super) problem: &'a Problem<'a>,
    pub(super) centre: Table<Interval>,
    /// The same to double length, if they were asked for. Otherwise it is empty.
    precise: &'r [Wide],
    pub(super) are_smooth: Table<bool>,
    pub(super) slopes: Gradients<'r, Interval>,
}

impl<'r, 'a> Expansion<'r, 'a> {
    /// Passes the expansion around some floats to `prove`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn around<T>(region: &mut Region<'a>, centre: &[f64], prove: impl FnOnce(&mut Expansion) -> T) -> T {
        let mut own = Expansion::new(region, &[]);
        for (side, &x) in own.centre[..centre.len()].iter_mut().zip(centre) {
            *side = Interval::point(x);
        }
        own.problem.evaluate(&own.region.choices, &mut own.centre);
        own.take_slopes();
        prove(&mut own)
    }

    /// The same to double length, for a centre near which values cancel.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn precisely<T>(
        region: &mut Region<'a>,
        centre: &Point,
        prove: impl FnOnce(&mut Expansion) -> T,
    ) -> T {
        let precise = region.problem.values(&region.choices, |place| centre.coordinates[place]);
        let mut own = Expansion::new(region, &precise);
        for (interval, &value) in own.centre.iter_mut().zip(&precise) {
            *interval = value.into();
        }
        own.take_slopes();
        prove(&mut own)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(region: &'r mut Region<'a>, precise: &'r [Wide]) -> Self {
        let problem = region.problem;
        let (centre, slopes) = (problem.table(Interval::ALL), Gradients::new(problem.layout()));
        Self { region, problem, centre, precise, are_smooth: Table::new(), slopes }
    }

    fn take_slopes(&mut self) {
        let Region { choices, ranges, .. } = &*self.region;
        self.are_smooth = self.problem.smooth_nodes(choices, &self.centre);
        self.slopes.take_slopes(self.problem, choices, &self.centre, ranges);
    }

    pub fn region(&self) -> &Region<'a> {
        self.region
    }

    /// A node's value at the centre.
    #[inline]
    pub fn value(&self, node: Id) -> Interval {
        self.centre[node as usize]
    }

    #[inline]
    pub fn slopes(&self, node: Id) -> Row<'_, Interval> {
        self.slopes.row(node)
    }

    /// An atom's node less its level, at the centre.
    #[inline]
    pub fn residual(&self, atom: Atom) -> Interval {
        match self.precise.is_empty() {
            true => self.value(atom.node) - self.problem.constant(atom.level),
            false => self.problem.residual(atom, self.precise).into(),
        }
    }

    /// The region's constraints that have slopes, but for bounds on one variable.
    pub fn constraints(&self) -> impl Iterator<Item = (u32, Atom)> + Clone {
        let counts = |node: Id| self.are_smooth[node as usize] && !self.problem.is_variable(node);
        self.region.constraints().filter(move |(_, atom)| counts(atom.node))
    }

    /// The values of `x - c`.
    #[inline]
    pub fn offsets(&self) -> Vector<Interval> {
        self.problem.width().each(Interval::ZERO, |place| self.region.ranges[place] - self.centre[place])
    }

    /// Narrows the region by each constraint alone.
    #[inline(never)]
    pub fn narrow_by_slopes(&mut self) -> Narrowed {
        let mut offsets = self.offsets();
        let can_hold = self.constraints().all(|(_, atom)| {
            let change = self.region.range(atom.node) - self.value(atom.node);
            narrow_linear(self.slopes(atom.node), change, &mut offsets).is_some()
        });
        if can_hold { self.keep(&offsets) } else { self.region.discard() }
    }

    /// Narrows the region to these offsets.
    pub(super) fn keep(&mut self, offsets: &[Interval]) -> Narrowed {
        for (place, &offset) in offsets.iter().enumerate() {
            self.region.narrow(place, self.centre[place] + offset)?;
        }
        Ok(())
    }
}

/// Narrows the offsets to those whose product with some slopes can lie in `allowed`. `None` if there are none.
#[inline]
pub(super) fn narrow_linear(
    slopes: Row<Interval>,
    allowed: Interval,
    offsets: &mut [Interval],
) -> Option<()> {
    let offsets = &mut offsets[slopes.start..][..slopes.entries.len()];
    let (mut parts, mut rest) = (Vector::<(Interval, Interval)>::new(), allowed);
    for (&slope, &offset) in slopes.entries.iter().zip(&*offsets) {
        let term = slope * offset;
        parts.push((term, rest));
        rest = rest - term;
    }
    if !rest.contains(0.0) {
        return None;
    }
    let mut later = Interval::ZERO;
    for ((&(term, rest), &slope), offset) in parts.iter().zip(slopes.entries).zip(offsets).rev() {
        let allowed = rest - later;
        if !term.is_within(allowed) {
            *offset = offset.with_product_in(slope, allowed)?;
        }
        later += term;
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use crate::proof::testing::expansion_keeps;
    use crate::testing::{Planted, encloses, trials};

    #[test]
    fn slopes_reach_the_value_at_a_planted_solution() {
        trials(2_000, 3, |rng| {
            let mut planted = Planted::random(rng);
            let sides = planted.sides();
            expansion_keeps(&planted, &sides, rng, |expansion, _| {
                let offset =
                    |place: usize| super::Interval::point(planted.point[place]) - expansion.centre[place];
                let is_defined = |&node: &usize| expansion.are_smooth[node];
                for node in (0..planted.values.len()).filter(is_defined) {
                    let changes =
                        expansion.slopes(node as u32).iter().map(|(place, slope)| slope * offset(place));
                    assert!(
                        encloses(expansion.centre[node].plus_all(changes), &planted.values[node]),
                        "node {node}"
                    );
                }
                expansion.narrow_by_slopes()
            })
        });
    }
}
