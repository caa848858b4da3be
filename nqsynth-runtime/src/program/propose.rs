//! The fast path: lifting in floating point, through gaps only, without allocating.
//!
//! Floats merely propose simple fractions. A point is accepted on signs that are certain, from error
//! bounds or else from exact evaluation, and finding nothing here proves nothing.

use super::call::Call;
use super::{Level, Shape, System, Term};
use crate::budget::Budget;
use crate::formula::{Signs, can_hold, holds};
use crate::limits::{MARGIN, MAX_FLOAT_DEGREE, MAX_TRIES};

use crate::list::sort_by;
use crate::number::{Ball, Rat, root, simplest_between_floats};
use crate::poly::Var;
use crate::roots::{FloatRoots, approximate_roots};
use smallvec::SmallVec;

/// True if it has put a solution into the call's point.
pub fn find(call: &mut Call, system: &System<Shape>, levels: &[Level]) -> bool {
    let fixed = &system.polys[..levels[0].all().start];
    let mut signs: SmallVec<[Signs; 32]> =
        SmallVec::from_elem(Signs::ANY, levels[levels.len() - 1].all().end);
    signs.iter_mut().zip(fixed).for_each(|(sign, shape)| *sign = call.sign(shape));
    Proposer { call, system, levels, signs, tries_left: MAX_TRIES }.descend(0)
}

struct Proposer<'a, 'c, 'p> {
    call: &'a mut Call<'c, 'p>,
    system: &'a System<Shape>,
    levels: &'a [Level],
    signs: SmallVec<[Signs; 32]>,
    tries_left: u32,
}

type Fraction = (i64, i64);

impl Proposer<'_, '_, '_> {
    /// Tries the cheapest candidates first: zero, then gaps between the atoms' roots, then all gaps.
    fn descend(&mut self, depth: usize) -> bool {
        let (level, var) = (self.levels[depth], self.system.vars[depth]);
        let shapes = &self.system.polys;
        let mut atoms = Univariates::default();
        shapes[level.atoms()].iter().for_each(|shape| atoms.push(shape, var, self.call));
        if self.accepts(depth, &atoms, (0, 1)) {
            return true;
        }
        let mut tried: SmallVec<[Fraction; 8]> = SmallVec::from_slice(&[(0, 1)]);
        let mut roots = FloatRoots::new();
        atoms.roots(&mut roots);
        let mut found = self.try_gaps(depth, &atoms, &mut roots, &mut tried);
        if !found && !level.cuts().is_empty() && self.tries_left > 0 {
            let mut cuts = Univariates::default();
            shapes[level.cuts()].iter().for_each(|shape| cuts.push(shape, var, self.call));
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
        sort_by(roots, |a, b| a < b);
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
            atoms.guess_signs(inside, &mut self.signs[own.clone()]);
            if can_hold(&self.system.formula, &self.signs) {
                tried.extend(
                    simplest_between_floats(lo, hi).filter(|sample| !tried[..start].contains(sample)),
                );
            }
        }
        let key = |&(num, den): &Fraction| (num.abs() + den, num < 0, den);
        sort_by(&mut tried[start..], |a, b| key(a) < key(b));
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
        let mut vars = self.system.vars.iter();
        let at =
            |poly: crate::poly::Poly, &var| poly.at(var, self.call.point.value(var), &Budget::unlimited());
        vars.try_fold(self.call.poly(shape), at)
            .map_or(Signs::NONE, |value| Signs::of(value.leading_int().sign()))
    }
}

/// Polynomials in one variable, each as coefficients of the powers of `x^stride`.
#[derive(Default)]
struct Univariates {
    coefficients: SmallVec<[Ball; 32]>,
    /// Where each polynomial's coefficients end, and its stride.
    ends: SmallVec<[(u32, u32); 8]>,
}

impl Univariates {
    #[inline]
    fn push(&mut self, shape: &Shape, var: Var, call: &Call) {
        let (Shape { stride, terms, .. }, start, point) =
            (shape, self.coefficients.len(), call.point.balls());
        call.with_slots(shape, |slots| {
            for Term { factor, slot, powers } in terms.iter() {
                let (mut value, mut place) = (slots[*slot as usize].times(*factor), start);
                for &(other, exponent) in powers.iter() {
                    if other == var {
                        place += (exponent / stride) as usize;
                    } else {
                        value = value * point[other as usize].pow(exponent);
                    }
                }
                while self.coefficients.len() < place {
                    self.coefficients.push(Ball::ZERO);
                }
                match self.coefficients.get_mut(place) {
                    Some(sum) => *sum = *sum + value,
                    None => self.coefficients.push(value),
                }
            }
        });
        self.ends.push((self.coefficients.len() as u32, *stride));
    }

    #[inline]
    fn iter(&self) -> impl Iterator<Item = (&[Ball], u32)> {
        let (coefficients, mut start) = (&self.coefficients[..], 0);
        self.ends.iter().map(move |&(end, stride)| {
            (&coefficients[core::mem::replace(&mut start, end as usize)..end as usize], stride)
        })
    }

    fn roots(&self, roots: &mut FloatRoots) {
        for (coefficients, stride) in
            self.iter().filter(|(coefficients, _)| coefficients.len() <= MAX_FLOAT_DEGREE + 1)
        {
            let mut mids = [0.0; MAX_FLOAT_DEGREE + 1];
            mids.iter_mut().zip(coefficients).for_each(|(mid, ball)| *mid = ball.mid);
            let start = roots.len();
            approximate_roots(&mids[..coefficients.len()], roots);
            for index in (start..roots.len()).filter(|_| stride > 1) {
                let power = roots[index];
                if stride % 2 == 1 {
                    roots[index] = root(power.abs(), stride).copysign(power);
                } else {
                    // A negative power gives NaN, which is dropped later.
                    roots[index] = root(power, stride);
                    roots.push(-roots[index]);
                }
            }
        }
    }

    /// The signs that are certain at `x`, and `ANY` for the rest.
    #[inline]
    fn signs(&self, x: Ball, signs: &mut [Signs]) {
        for ((coefficients, stride), sign) in self.iter().zip(signs) {
            let value = if x.mid == 0.0 {
                coefficients.first().copied()
            } else {
                let power = x.pow(stride);
                coefficients.iter().rev().copied().reduce(|sum, c| sum * power + c)
            };
            *sign = value.and_then(Ball::sign).map_or(Signs::ANY, Signs::of);
        }
    }

    #[inline]
    fn guess_signs(&self, x: f64, signs: &mut [Signs]) {
        for ((coefficients, stride), sign) in self.iter().zip(signs) {
            let power = crate::number::power(x, stride, |a, b| a * b);
            let value = coefficients.iter().rev().fold(0.0, |sum, c| sum * power + c.mid);
            *sign = value.partial_cmp(&0.0).map_or(Signs::ANY, Signs::of);
        }
    }
}
