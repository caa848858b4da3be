//! A first box around all solutions.

use super::growth::{confine, outgrow};
use super::{Aim, Boxes, Pending, ROWS, Scene, orientations, require};
use crate::algebra::dense::Size;
use crate::algebra::interval::Interval;
use crate::algebra::taylor::{MAX_DEGREE, MAX_MAGNITUDE, Taylor};
use crate::limits::{MOST_BOXED, PARTIAL_REACH, PARTIAL_WHOLE};
use crate::methods::task::Kind;
use nqsynth_runtime::formula::{Node, Signs, operands};

impl<S: Size> Boxes<'_, S> {
    /// Finds the first box. False if there is none of moderate size, or the problem is too large.
    #[inline(never)]
    pub fn start(&mut self) -> bool {
        let Scene { model, formula, .. } = self.scene;
        if model.width > MOST_BOXED
            || model.height() > ROWS
            || formula.len() > 4 * ROWS
            || (0..model.height()).any(|row| model.degree(row) > MAX_DEGREE)
        {
            return false;
        }
        require(formula, &self.signs, false, &mut self.wanted);
        let mut region = self.size.row(Interval::ALL);
        self.fix_bound(&mut region);
        self.bounds = enclose(self.scene, &self.wanted[..self.rows()], self.cutoff, &mut region);
        // A bound that is also part of a choice must be watched.
        for part in operands(formula).filter(|part| !self.is_flat && part.len() > 1) {
            part.iter()
                .for_each(|node| self.bounds &= if let Node::Atom(row, _) = node { !(1 << row) } else { !0 });
        }
        self.equations = self.whole_equations();
        while self.round(&mut region).is_some() {
            // An end that is given may bound the other variables.
            let open = (0..region.len()).filter(|&place| region[place].width() == f64::INFINITY);
            let Some(place) = open.min_by_key(|&place| region[place] == Interval::ALL) else {
                return self.enter(region);
            };
            let (side, scale) =
                (region[place], if self.scene.kinds[place] == Kind::Whole { PARTIAL_WHOLE } else { 1.0 });
            let nearest = 0f64.clamp(side.lo, side.hi);
            let step = self.align(&mut region).map_or(0, |classes| classes[place].step);
            let reach = PARTIAL_REACH * (scale + nearest.abs()) + (step - 1) as f64;
            (region[place], self.is_partial) =
                (Interval { lo: side.lo.max(nearest - reach), hi: side.hi.min(nearest + reach) }, true);
            if reach > MAX_MAGNITUDE {
                return false;
            }
            enclose(self.scene, &self.wanted[..self.rows()], self.cutoff, &mut region);
        }
        true
    }

    fn enter(&mut self, region: S::Row<Interval>) -> bool {
        self.expansions.resize(self.scene.model.height(), Taylor::zero(self.size));
        self.root = region.clone();
        self.pending.push(Pending { region, key: f64::NEG_INFINITY, decided: [0; 2] });
        self.root.iter().all(|side| side.magnitude() < 0.1 * MAX_MAGNITUDE)
    }
}

/// A box around the solutions whose objective is at most the cutoff, at any size. It may be infinite.
pub fn surround(scene: Scene, wanted: &[Signs], cutoff: f64, region: &mut [Interval]) {
    enclose(scene, &wanted[..wanted.len() - 1], cutoff, region);
}

/// Narrows the region by rows that must have the `wanted` signs, until it is finite if that can be had.
/// Returns the set of rows that are mere bounds.
fn enclose(Scene { model, aim, .. }: Scene, wanted: &[Signs], cutoff: f64, region: &mut [Interval]) -> u64 {
    let mut bounds = 0;
    for (row, &signs) in
        wanted.iter().enumerate().filter(|(_, signs)| !signs.meets(Signs::LT) || !signs.meets(Signs::GT))
    {
        let is_lasting = !matches!(aim, Aim::Bound(first) if row >= first);
        let Some((place, slope, constant)) = model.as_bound(row).filter(|_| is_lasting) else { continue };
        // A far bound, such as that of a 64-bit type, is left to others that may be nearer.
        let (lo, hi) = if constant.is_zero() { (0.0, 0.0) } else { constant.over(slope).times(-1).ends() };
        if slope.sign().is_some_and(|sign| sign.is_ne()) && lo.abs() + hi.abs() < 0.1 * MAX_MAGNITUDE {
            let (side, signs) = (&mut region[place], signs.flipped_if(slope.mid < 0.0));
            side.hi = if signs.meets(Signs::GT) { side.hi } else { side.hi.min(hi) };
            side.lo = if signs.meets(Signs::LT) { side.lo } else { side.lo.max(lo) };
            bounds |= 1u64.checked_shl(row as u32).unwrap_or(0);
        }
    }
    let objective = (aim == Aim::Row && cutoff.is_finite()).then_some((wanted.len(), Signs::LE, cutoff));
    for pass in 0..MOST_BOXED {
        let rows = wanted.iter().enumerate().map(|(row, &signs)| (row, signs, 0.0)).chain(objective);
        for (row, signs, level) in
            rows.filter(|&(row, ..)| row == wanted.len() || model.as_bound(row).is_none())
        {
            for sign in orientations(signs).map(i64::from) {
                match model.degree(row) {
                    ..=2 => confine(model, row, sign, level, region),
                    _ => outgrow(model, row, sign, level, region),
                };
            }
        }
        let open = region.iter().filter(|side| side.width() == f64::INFINITY).count();
        if open == 0 || pass > 1 && open == region.len() {
            break;
        }
    }
    bounds
}
