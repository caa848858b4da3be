//! Evaluates coefficients in integers. Powers of two are kept apart, so a float's denominator costs nothing.

use super::{Machine, Operand, Point};
use crate::budget::{Budget, Exhausted, Metered};
use crate::number::Int;
use crate::poly::Var;
use core::cell::Cell;
use core::ops::Range;
use smallvec::SmallVec;

/// `n * 2^twos`.
pub(super) struct Shifted {
    pub n: Int,
    pub twos: u64,
}

impl Shifted {
    #[inline(never)]
    pub fn of(n: &Int) -> Self {
        let twos = n.trailing_zeros().unwrap_or(0);
        Self { n: n >> twos, twos }
    }

    #[inline(never)]
    fn multiply(&mut self, other: &Self) {
        self.twos += other.twos;
        if !other.n.is_one() {
            self.n = if self.n.is_one() { other.n.clone() } else { &self.n * &other.n };
        }
    }

    /// The quotient by `2^twos`, which must be at most its own power unless it is zero.
    #[inline(never)]
    fn over(&mut self, twos: u64) -> Int {
        match self.twos.saturating_sub(twos) {
            0 => core::mem::replace(&mut self.n, Int::ZERO),
            shift => &self.n << shift,
        }
    }

    /// Zero is a multiple of every power.
    fn order(&self) -> u64 {
        if self.n.is_zero() { u64::MAX } else { self.twos }
    }
}

/// Values are positions in an arena, so generated code has nothing to drop.
pub struct Exact<'a> {
    point: &'a Point<'a>,
    /// Only a firm one is charged. Once it has run out, products are skipped and there are no results.
    budget: &'a Budget,
    is_exhausted: Cell<bool>,
    arena: SmallVec<[Shifted; 16]>,
    /// The positions of the results.
    results: SmallVec<[u32; 16]>,
}

impl<'a> Exact<'a> {
    pub(super) fn new(point: &'a Point<'a>, budget: &'a Budget) -> Self {
        Self {
            point,
            budget,
            is_exhausted: Cell::new(false),
            arena: SmallVec::new(),
            results: SmallVec::new(),
        }
    }

    /// Takes the results, without the power of two that they share.
    pub(super) fn results(&mut self) -> Metered<SmallVec<[Int; 16]>> {
        let orders = self.results.iter().map(|&place| self.arena[place as usize].order());
        let (twos, mut results) = (orders.min().unwrap_or(0), SmallVec::new());
        for &place in &self.results {
            let result = self.arena[place as usize].over(twos);
            // Each goes into a gcd next.
            self.pay_for_a_product(result.bits());
            results.push(result);
        }
        if self.is_exhausted.get() { Err(Exhausted) } else { Ok(results) }
    }

    /// For a product of so many bits.
    #[inline(never)]
    fn pay_for_a_product(&self, bits: u64) {
        let words = bits / 64 + 4;
        if self.budget.is_firm() && self.budget.spend(words.saturating_mul(words)).is_err() {
            self.is_exhausted.set(true);
        }
    }

    #[inline(never)]
    fn keep(&mut self, value: Shifted) -> usize {
        self.arena.push(value);
        self.arena.len() - 1
    }

    /// `k * a * n^up * d^down`.
    #[inline(never)]
    fn product(&self, var: Var, (k, a, up): Operand<usize>, down: u32) -> Shifted {
        let mut product = Shifted { n: k.into(), twos: 0 };
        for (is_numer, exponent) in [(true, up), (false, down)] {
            if exponent > 0 {
                let Shifted { n, twos } = self.point.part(var, is_numer);
                self.pay_for_a_product(n.bits() * u64::from(exponent));
                if !self.is_exhausted.get() {
                    product.multiply(&Shifted { n: n.pow(exponent), twos: twos * u64::from(exponent) });
                }
            }
        }
        if a != Self::ONE && !self.is_exhausted.get() {
            self.pay_for_a_product(product.n.bits() + self.arena[a].n.bits());
            product.multiply(&self.arena[a]);
        }
        product
    }
}

impl Machine for Exact<'_> {
    type Value = usize;
    const ONE: usize = usize::MAX;

    fn constant(&mut self, n: &Int) -> usize {
        self.keep(Shifted::of(n))
    }

    fn raise(&mut self, var: Var, a: usize, up: u32, down: u32) -> usize {
        self.keep(self.product(var, (1, a, up), down))
    }

    fn clear(&mut self, vars: Range<Var>, a: usize, down: u32) -> usize {
        // With no powers, this is a copy of `a`.
        let mut product = self.product(0, (1, a, 0), 0);
        for var in vars {
            product.multiply(&self.product(var, (1, Self::ONE, 0), down));
        }
        self.keep(product)
    }

    fn horner(&mut self, var: Var, higher: Operand<usize>, (k, b, down): Operand<usize>) -> usize {
        let (mut higher, mut term) = (self.product(var, higher, 0), self.product(var, (k, b, 0), down));
        let twos = higher.order().min(term.order()).min(higher.twos.max(term.twos));
        self.keep(Shifted { n: higher.over(twos) + term.over(twos), twos })
    }

    fn emit(&mut self, k: i64, a: usize) {
        let place = self.keep(self.product(0, (k, a, 0), 0));
        self.results.push(place as u32);
    }
}
