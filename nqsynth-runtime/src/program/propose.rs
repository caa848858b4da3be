//! The fast path: lifting in floating point, through gaps only, without allocating.
//!
//! Floats merely propose simple fractions. A point is accepted on signs that are certain, from error
//! bounds or else from exact evaluation, and finding nothing here proves nothing.

use super::{Call, Known, Level, Shape, System};
use crate::budget::{Budget, Metered};
use crate::formula::{Signs, can_hold, facts, holds};
use crate::limits::{MARGIN, MAX_TRIES};
use crate::poly::Poly;

use super::univariates::Univariates;
use crate::number::{Ball, Rat, simplest_between_floats};
use crate::roots::FloatRoots;
use crate::sort;
use smallvec::SmallVec;

/// True if it has put a solution into the call's point.
pub fn find(call: &mut Call, system: &System<Shape>, levels: &[Level]) -> bool {
    let signs = call.first_signs(system, levels);
    Proposer { call, system, levels, signs, tries_left: MAX_TRIES }.descend(0)
}

struct Proposer<'a, 'c, 'p> {
    call: &'a mut Call<'c, 'p>,
    system: &'a System<Shape>,
    levels: &'a [Level],
    signs: Known,
    tries_left: u32,
}

type Fraction = (i64, i64);

impl Proposer<'_, '_, '_> {
    /// Tries the cheapest candidates first: zero, then gaps between the atoms' roots, then all gaps.
    fn descend(&mut self, depth: usize) -> bool {
        let (level, var) = (self.levels[depth], self.system.vars[depth]);
        let shapes = &self.system.polys;
        let mut atoms = Univariates::default();
        for shape in shapes[level.atoms()].iter() {
            atoms.push(shape, var, self.call);
        }
        if self.accepts(depth, &atoms, (0, 1)) {
            return true;
        }
        // No gap meets an equation whose polynomial is not zero throughout.
        let rules_out = |(index, signs): (usize, Signs)| {
            signs == Signs::EQ && level.atoms().contains(&index) && !self.signs[index].meets(Signs::EQ)
        };
        if facts(&self.system.formula).any(rules_out) {
            self.signs[level.atoms()].fill(Signs::ANY);
            return false;
        }
        let mut tried: SmallVec<[Fraction; 8]> = SmallVec::from_slice(&[(0, 1)]);
        let mut roots = FloatRoots::new();
        atoms.roots(&mut roots);
        let mut found = self.try_gaps(depth, &atoms, &mut roots, &mut tried);
        if !found && !level.cuts().is_empty() && self.tries_left > 0 {
            let mut cuts = Univariates::default();
            for shape in shapes[level.cuts()].iter() {
                cuts.push(shape, var, self.call);
            }
            cuts.roots(&mut roots);
            found = self.try_gaps(depth, &atoms, &mut roots, &mut tried);
        }
        self.signs[level.atoms()].fill(Signs::ANY);
        found
    }

    fn try_gaps(
        &mut self,
        depth: usize,
        atoms: &Univariates,
        roots: &mut FloatRoots,
        tried: &mut SmallVec<[Fraction; 8]>,
    ) -> bool {
        let own = self.levels[depth].atoms();
        roots.retain(|root| root.is_finite());
        sort::by_insertion(roots, |a, b| a < b);
        let start = tried.len();
        for gap in 0..=roots.len() {
            let lo = gap
                .checked_sub(1)
                .map_or(f64::NEG_INFINITY, |index| roots[index] + MARGIN * roots[index].abs());
            let hi = roots.get(gap).map_or(f64::INFINITY, |root| root - MARGIN * root.abs());
            if lo >= hi || lo < 0.0 && hi > 0.0 {
                continue;
            }
            let inside = 0.5 * (lo.max(-2.0 * hi.abs() - 2.0) + hi.min(2.0 * lo.abs() + 2.0));
            let sign = |index: usize| {
                if own.contains(&index) {
                    atoms.guess_sign(index - own.start, inside)
                } else {
                    self.signs[index]
                }
            };
            if holds(&self.system.formula, &mut |&index, signs| sign(index as usize).meets(signs)) {
                tried.extend(
                    simplest_between_floats(lo, hi).filter(|sample| !tried[..start].contains(sample)),
                );
            }
        }
        let key = |&(num, den): &Fraction| (num.abs() + den, num < 0, den);
        sort::by_insertion(&mut tried[start..], |a, b| key(a) < key(b));
        tried[start..].iter().any(|&sample| self.accepts(depth, atoms, sample))
    }

    /// Whether a solution was found with this value at `depth`.
    fn accepts(&mut self, depth: usize, atoms: &Univariates, (num, den): Fraction) -> bool {
        let Some(tries_left) = self.tries_left.checked_sub(1) else { return false };
        self.tries_left = tries_left;
        let (system, level) = (self.system, self.levels[depth]);
        atoms.signs(Ball::fraction(num, den), &mut self.signs[level.atoms()]);
        if !can_hold(&system.formula, &self.signs) {
            return false;
        }
        self.call.point.set(system.vars[depth], Rat { num: num.into(), den: den.into() });
        if depth + 1 < system.vars.len() {
            return self.descend(depth + 1);
        }
        holds(&system.formula, &mut |&index, signs| match self.signs[index as usize] {
            Signs::ANY => self.exact_sign(&system.polys[index as usize]).meets(signs),
            known => known.meets(signs),
        })
    }

    #[cold]
    fn exact_sign(&self, shape: &Shape) -> Signs {
        let unlimited = &Budget::unlimited();
        let budget = if self.call.budget.is_firm() { self.call.budget } else { unlimited };
        let value = || -> Metered<Poly> {
            let mut poly = self.call.poly(shape)?;
            for &var in self.system.vars.iter() {
                poly = poly.at(var, self.call.point.value(var), budget)?;
            }
            Ok(poly)
        };
        // No atom holds for `NONE`, so a point that cannot be checked is not taken.
        value().map_or(Signs::NONE, |value| Signs::of(value.leading_int().sign()))
    }
}
