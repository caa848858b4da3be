//! One box: the signs that its rows have and must have, and what that leaves of it.

use super::{Aim, Boxes, Pending, Scene, clearing};
use crate::algebra::dense::Size;
use crate::algebra::interval::Interval;
use nqsynth_runtime::formula::{Node, Signs, can_hold, holds, operands};
use nqsynth_runtime::number::Ball;

/// Narrows the signs that each row must have. An operand of a disjunction counts if no other can hold, or
/// with `guesses` if it is the first that can.
pub fn require(formula: &[Node<u32>], known: &[Signs], guesses: bool, wanted: &mut [Signs]) {
    match formula[0] {
        Node::Atom(row, signs) => wanted[row as usize] = wanted[row as usize] & signs,
        Node::And(_) => operands(formula).for_each(|part| require(part, known, guesses, wanted)),
        Node::Or(_) => {
            let mut open = operands(formula).filter(|part| can_hold(part, known));
            if let Some(first) = open.next().filter(|_| guesses || open.next().is_none()) {
                require(first, known, guesses, wanted);
            }
        }
    }
}

impl<S: Size> Boxes<'_, S> {
    /// Whether the row counts, and its sign varies in the box in hand. Then it has been expanded.
    #[inline(always)]
    pub(super) fn is_open(&self, row: usize) -> bool {
        row < self.rows() && self.signs[row] == Signs::ANY && self.bounds >> row & 1 == 0
    }

    /// Takes a box in hand, and finds the signs that its rows have and must have. `None` if it has no solution.
    #[inline(always)]
    pub(super) fn look(&mut self, decided: &mut [u64; 2]) -> Option<()> {
        let (Scene { model, formula, aim, .. }, rows) = (self.scene, self.rows());
        let lasting = if let Aim::Bound(first) = aim { first } else { rows };
        for (row, expansion) in self.expansions[..rows].iter_mut().enumerate() {
            let mut sign = [Signs::ANY, Signs::LT, Signs::GT, Signs::EQ]
                [(decided[0] >> row & 1 | (decided[1] >> row & 1) << 1) as usize];
            if sign == Signs::ANY && self.bounds >> row & 1 == 0 {
                expansion.expand(model, row, &self.centre, &self.radii);
                sign = expansion.signs();
                // Only double length can show that a row of fixed variables is zero.
                if expansion.value.abs() <= expansion.error
                    && !model.has(row, |place| self.radii[place] > 0.0)
                {
                    sign = model.precise_value(row, &self.centre).sign().map_or(Signs::ANY, Signs::of);
                }
                if sign != Signs::ANY && row < lasting {
                    decided[0] |= u64::from(sign != Signs::GT) << row;
                    decided[1] |= u64::from(sign != Signs::LT) << row;
                }
            }
            (!self.is_flat || sign.meets(self.wanted[row])).then_some(())?;
            self.signs[row] = sign;
        }
        if !self.is_flat {
            can_hold(formula, &self.signs).then_some(())?;
            self.wanted.fill(Signs::ANY);
            require(formula, &self.signs, false, &mut self.wanted);
        }
        Some(())
    }

    /// Expands the objective, less any cutoff.
    #[inline(always)]
    pub(super) fn look_at_objective(&mut self) {
        let row = self.rows();
        let own = &mut self.expansions[row];
        own.expand(self.scene.model, row, &self.centre, &self.radii);
        if self.cutoff < f64::INFINITY {
            own.lower(self.cutoff);
        }
    }

    /// Narrows a box, and tells whether it is promising. `None` if nothing is left.
    #[inline(always)]
    pub(super) fn examine(&mut self, own: &mut Pending<S>) -> Option<bool> {
        let has_aim = self.scene.aim == Aim::Row;
        (!has_aim || own.key <= self.cutoff).then_some(())?;
        self.fix_bound(&mut own.region);
        self.cleared
            .iter()
            .try_for_each(|cleared| clearing::subtract(&mut own.region, cleared, self.scene.aim))?;
        for (j, side) in own.region.iter().enumerate() {
            Ball { mid: self.centre[j], radius: self.radii[j] } =
                if side.lo == side.hi { Ball::exact(side.lo) } else { Ball::between(side.lo, side.hi) };
        }
        if has_aim {
            self.look_at_objective();
            (self.cutoff == f64::INFINITY || self.expansions[self.rows()].signs() != Signs::GT)
                .then_some(())?;
        }
        self.look(&mut own.decided)?;
        let mut ends = self.size.row([-1.0, 1.0]);
        let relaxed = self.relax(&mut ends)?;
        for (j, (side, [lo, hi])) in own.region.iter_mut().zip(ends.iter()).enumerate() {
            let (x, r) = (self.centre[j], self.radii[j]);
            let slack = 4.0 * f64::EPSILON * (x.abs() + r) + 1e-300;
            *side = Interval { lo: side.lo.max(x + r * lo - slack), hi: side.hi.min(x + r * hi + slack) };
        }
        self.round(&mut own.region)?;
        own.key = relaxed.key;
        Some(relaxed.is_promising)
    }

    #[inline(always)]
    pub(super) fn holds_at_centre(&self) -> bool {
        let expansions = &self.expansions[..];
        let sign = |row: usize| match self.is_open(row) {
            true => expansions[row].value.partial_cmp(&0.0).map_or(Signs::NONE, Signs::of),
            false => self.signs[row],
        };
        (self.scene.aim != Aim::Row || self.cutoff == f64::INFINITY || expansions[self.rows()].value < 0.0)
            && holds(self.scene.formula, &mut |&row, signs| sign(row as usize).meets(signs))
    }
}
