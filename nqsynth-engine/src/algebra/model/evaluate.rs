//! The values and derivatives of rows, in any kind of number.

use super::{Model, Monomial};
use crate::algebra::interval::Interval;
use core::ops::{Add, Mul};
use nqsynth_runtime::number::{Ball, Sum, Wide, power};

/// A float, or a float with an error bound.
pub trait Scalar: Copy + Add<Output = Self> + Mul<Output = Self> {
    fn of(wide: Wide) -> Self;

    #[inline]
    fn exact(value: f64) -> Self {
        Self::of(Wide::exact(value))
    }

    /// The power for `exponent >= 1`.
    #[inline]
    fn raised(self, exponent: u32) -> Self {
        power(self, exponent, Mul::mul)
    }
}

impl Scalar for f64 {
    #[inline]
    fn of(wide: Wide) -> Self {
        wide.high
    }
}

impl Scalar for Ball {
    #[inline]
    fn of(wide: Wide) -> Self {
        wide.ball()
    }
}

impl Scalar for Wide {
    #[inline]
    fn of(wide: Wide) -> Self {
        wide
    }
}

impl Scalar for Interval {
    fn of(wide: Wide) -> Self {
        let (lo, hi) = wide.ball().ends();
        Self { lo, hi }
    }

    fn raised(self, exponent: u32) -> Self {
        self.pow(exponent)
    }
}

impl Model {
    /// `start` times a monomial, differentiated by the factors at the positions `by`.
    #[inline(never)]
    fn derived<N: Scalar>(factors: &[(u16, u16)], by: &[usize], x: &[N], start: N) -> N {
        factors.iter().enumerate().fold(start, |mut product, (position, &(place, mut exponent))| {
            for _ in by.iter().filter(|&&own| own == position) {
                product = if exponent == 1 { product } else { product * N::exact(exponent.into()) };
                exponent = exponent.saturating_sub(1);
            }
            if exponent == 0 { product } else { product * x[place as usize].raised(exponent.into()) }
        })
    }

    #[inline(always)]
    fn term<N: Scalar>(&self, &(coefficient, monomial): &(Wide, Monomial), x: &[N]) -> N {
        let c = N::of(coefficient);
        match monomial {
            Monomial::One => c,
            Monomial::Linear(i) => c * x[i as usize],
            Monomial::Square(i) => c * x[i as usize].raised(2),
            Monomial::Product(i, j) => c * x[i as usize] * x[j as usize],
            Monomial::Higher(start, end) => {
                Self::derived(&self.factors[start as usize..end as usize], &[], x, c)
            }
        }
    }

    #[inline]
    pub fn value<N: Scalar>(&self, row: usize, x: &[N]) -> N {
        let Some((first, rest)) = self.terms(row).split_first() else { return N::exact(0.0) };
        let mut sum = self.term(first, x);
        for own in rest {
            sum = sum + self.term(own, x);
        }
        sum
    }

    /// The root of a row that is linear in one variable, or its square if the row is linear in that.
    pub fn solve_for(&self, x: &mut [f64], place: usize, row: usize) -> f64 {
        x[place] = 0.0;
        let at_zero = self.precise_value(row, x).high;
        x[place] = 1.0;
        let own = self.terms(row).iter().filter(|&&(_, monomial)| self.holds(monomial, |i| i == place));
        let rate: f64 = own.map(|term| self.term(term, x)).sum();
        Some(-at_zero / rate).filter(|root| root.is_finite()).unwrap_or(0.0)
    }

    /// The value at floats, to double length.
    pub fn precise_value(&self, row: usize, x: &[f64]) -> Wide {
        let (mut sum, terms) = match self.terms(row) {
            [(constant, Monomial::One), rest @ ..] => (Sum::new(*constant), rest),
            terms => (Sum::new(Wide::ZERO), terms),
        };
        for &(c, monomial) in terms {
            match monomial {
                Monomial::One => sum.add(c),
                Monomial::Linear(i) => sum.add_product(c, x[i as usize]),
                Monomial::Square(i) => sum.add_products(c, x[i as usize], x[i as usize]),
                Monomial::Product(i, j) => sum.add_products(c, x[i as usize], x[j as usize]),
                Monomial::Higher(start, end) => {
                    let times = |product, &(i, exponent): &(u16, u16)| {
                        product * Wide::exact(x[i as usize]).pow(exponent.into())
                    };
                    sum.add(self.factors[start as usize..end as usize].iter().fold(c, times));
                }
            }
        }
        sum.total()
    }

    /// Adds `weight` times the gradient.
    #[inline]
    pub fn add_gradient<N: Scalar>(&self, row: usize, weight: N, x: &[N], gradient: &mut [N]) {
        self.add_slopes(row, |c| c * weight, x, gradient);
    }

    /// Adds the gradient of the row with the coefficients that `scale` gives.
    #[inline]
    pub fn add_slopes<N: Scalar>(&self, row: usize, scale: impl Fn(N) -> N, x: &[N], gradient: &mut [N]) {
        let mut add = |place: u16, slope: N| gradient[place as usize] = gradient[place as usize] + slope;
        for &(coefficient, monomial) in self.terms(row) {
            let c = || scale(N::of(coefficient));
            match monomial {
                Monomial::One => {}
                Monomial::Linear(i) => add(i, c()),
                Monomial::Square(i) => add(i, c() * (x[i as usize] + x[i as usize])),
                Monomial::Product(i, j) => {
                    add(i, c() * x[j as usize]);
                    add(j, c() * x[i as usize]);
                }
                Monomial::Higher(start, end) => {
                    let factors = &self.factors[start as usize..end as usize];
                    factors
                        .iter()
                        .enumerate()
                        .for_each(|(by, &(i, _))| add(i, Self::derived(factors, &[by], x, c())));
                }
            }
        }
    }

    /// Adds `weight` times the second derivatives to a square matrix of the width of `x`.
    #[inline]
    pub fn add_hessian<N: Scalar>(&self, row: usize, weight: N, x: &[N], hessian: &mut [N]) {
        let mut add = |i: u16, j: u16, value: N| {
            let entry = &mut hessian[i as usize * x.len() + j as usize];
            *entry = *entry + value;
        };
        for &(coefficient, monomial) in if self.degree(row) < 2 { &[] } else { self.terms(row) } {
            let c = || N::of(coefficient) * weight;
            match monomial {
                Monomial::One | Monomial::Linear(_) => {}
                Monomial::Square(i) => add(i, i, c() + c()),
                Monomial::Product(i, j) => [(i, j), (j, i)].into_iter().for_each(|(i, j)| add(i, j, c())),
                Monomial::Higher(start, end) => {
                    let factors = &self.factors[start as usize..end as usize];
                    for (p, &(i, exponent)) in factors.iter().enumerate() {
                        for (q, &(j, _)) in
                            factors.iter().enumerate().filter(|&(q, _)| q != p || exponent > 1)
                        {
                            add(i, j, Self::derived(factors, &[p, q], x, c()));
                        }
                    }
                }
            }
        }
    }
}
