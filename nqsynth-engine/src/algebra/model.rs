//! Polynomials with floating-point coefficients, and their derivatives, in any kind of number.

use super::interval::{Interval, floor};
use crate::limits::ROOM_FOR_ATOMS;
use core::ops::{Add, Mul};
use nqsynth_runtime::number::{Ball, Sum, Wide, power};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::{Shape, Term};
use smallvec::SmallVec;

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
        if lo.is_finite() && hi.is_finite() { Self { lo, hi } } else { Self::ALL }
    }

    fn raised(self, exponent: u32) -> Self {
        self.pow(exponent)
    }
}

#[derive(Clone, Copy)]
pub enum Monomial {
    One,
    Linear(u16),
    Square(u16),
    Product(u16, u16),
    /// A range of the model's factors.
    Higher(u32, u32),
}

/// A list of polynomials, called rows, in variables that are numbered from zero.
#[derive(Clone)]
pub struct Model {
    pub width: usize,
    terms: SmallVec<[(Wide, Monomial); 6 * ROOM_FOR_ATOMS]>,
    pub(super) factors: SmallVec<[(u16, u16); 2 * ROOM_FOR_ATOMS]>,
    /// Where each row's terms end, and its degree.
    rows: SmallVec<[(u32, u32); ROOM_FOR_ATOMS]>,
    degree: u32,
}

impl Model {
    #[inline(always)]
    pub fn new(width: usize) -> Self {
        Self { width, terms: SmallVec::new(), factors: SmallVec::new(), rows: SmallVec::new(), degree: 0 }
    }

    /// The polynomials in `vars`, each scaled by a power of two so that its largest coefficient is about one.
    pub fn of<'a>(polys: impl IntoIterator<Item = &'a Poly>, vars: &[Var]) -> Self {
        let mut model = Self::new(vars.len());
        for poly in polys {
            model.push(poly, vars, |n| Wide::scaled(n, poly.bits() as i64));
        }
        model
    }

    /// Adds a polynomial in `vars`, whose coefficients `number` converts.
    pub fn push(
        &mut self,
        poly: &Poly,
        vars: &[Var],
        number: impl Fn(&nqsynth_runtime::number::Int) -> Wide,
    ) {
        for (powers, n) in poly.terms() {
            self.add_term(number(n), &powers, |var| place(vars, var));
        }
        self.end_row();
    }

    /// Adds a compiled polynomial in `vars`, whose piece has emitted these slots.
    #[inline(always)]
    pub fn add_shape(&mut self, shape: &Shape, slots: &[impl Copy + Into<Wide>], vars: &[Var]) {
        for Term { factor, slot, powers } in shape.terms.iter() {
            self.add_term(slots[*slot as usize].into().times(*factor), powers, |var| place(vars, var));
        }
        self.end_row();
    }

    /// Adds a term to the row that is being built.
    #[inline(always)]
    pub fn add_term(&mut self, coefficient: Wide, powers: &[(Var, u32)], place: impl Fn(Var) -> usize) {
        let (monomial, degree) = match *powers {
            [] => (Monomial::One, 0),
            [(var, 1)] => (Monomial::Linear(place(var) as u16), 1),
            [(var, 2)] => (Monomial::Square(place(var) as u16), 2),
            [(a, 1), (b, 1)] => (Monomial::Product(place(a) as u16, place(b) as u16), 2),
            _ => self.add_factors(powers, &place),
        };
        self.terms.push((coefficient, monomial));
        self.degree = self.degree.max(degree);
    }

    fn add_factors(&mut self, powers: &[(Var, u32)], place: &dyn Fn(Var) -> usize) -> (Monomial, u32) {
        let start = self.factors.len() as u32;
        powers.iter().for_each(|&(var, exponent)| self.factors.push((place(var) as u16, exponent as u16)));
        (
            Monomial::Higher(start, self.factors.len() as u32),
            powers.iter().map(|(_, exponent)| exponent).sum(),
        )
    }

    #[inline]
    pub fn end_row(&mut self) {
        self.rows.push((self.terms.len() as u32, core::mem::take(&mut self.degree)));
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    #[inline]
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// The place, the slope and the constant of a linear row in one variable.
    #[inline]
    pub fn as_bound(&self, row: usize) -> Option<(usize, Ball, Ball)> {
        match *self.terms(row) {
            [(slope, Monomial::Linear(place))] => Some((place.into(), slope.ball(), Ball::ZERO)),
            [(constant, Monomial::One), (slope, Monomial::Linear(place))] => {
                Some((place.into(), slope.ball(), constant.ball()))
            }
            _ => None,
        }
    }

    #[inline]
    pub fn degree(&self, row: usize) -> u32 {
        self.rows[row].1
    }

    /// The places of a monomial's variables, with their exponents.
    #[inline]
    pub fn factors(&self, monomial: Monomial) -> SmallVec<[(u16, u16); 8]> {
        match monomial {
            Monomial::One => SmallVec::new(),
            Monomial::Linear(i) => SmallVec::from_slice(&[(i, 1)]),
            Monomial::Square(i) => SmallVec::from_slice(&[(i, 2)]),
            Monomial::Product(i, j) => SmallVec::from_slice(&[(i, 1), (j, 1)]),
            Monomial::Higher(start, end) => self.factors[start as usize..end as usize].into(),
        }
    }

    #[inline]
    fn holds(&self, monomial: Monomial, counts: impl Fn(usize) -> bool) -> bool {
        match monomial {
            Monomial::One => false,
            Monomial::Linear(i) | Monomial::Square(i) => counts(i.into()),
            Monomial::Product(i, j) => counts(i.into()) || counts(j.into()),
            Monomial::Higher(start, end) => {
                self.factors[start as usize..end as usize].iter().any(|&(i, _)| counts(i.into()))
            }
        }
    }

    /// Whether a row has any of the variables that `counts`.
    pub fn has(&self, row: usize, counts: impl Fn(usize) -> bool) -> bool {
        self.terms(row).iter().any(|&(_, monomial)| self.holds(monomial, &counts))
    }

    /// The coefficient of a variable's square, if the row has it nowhere else.
    pub fn lone_square(&self, row: usize, place: usize) -> Option<Wide> {
        let mut own = self.terms(row).iter().filter(|&&(_, monomial)| self.holds(monomial, |i| i == place));
        match (own.next()?, own.next()) {
            (&(c, Monomial::Square(_)), None) => Some(c),
            _ => None,
        }
    }

    /// Whether all coefficients of a row are integers.
    pub fn is_integral(&self, row: usize) -> bool {
        self.terms(row).iter().all(|(c, _)| c.ball().radius == 0.0 && floor(c.high) == c.high)
    }

    /// The coefficient of a row's first term, which for a polynomial is its leading one.
    pub fn leading(&self, row: usize) -> f64 {
        self.terms(row).first().map_or(0.0, |(coefficient, _)| coefficient.high)
    }

    /// The largest coefficient of a row's terms of the highest degree, unless it is a constant.
    #[inline]
    pub fn largest_slope(&self, row: usize) -> f64 {
        let counts = |monomial: &Monomial| match monomial {
            Monomial::One => false,
            Monomial::Linear(_) => self.degree(row) == 1,
            _ => true,
        };
        self.terms(row)
            .iter()
            .filter(|(_, monomial)| counts(monomial))
            .fold(0.0, |most, (c, _)| c.high.abs().max(most))
    }

    /// About the work of evaluating every row in floats.
    pub fn size(&self) -> u64 {
        (2 * self.terms.len() + 2 * self.factors.len() + 4 * self.rows.len()) as u64
    }

    #[inline(always)]
    pub fn terms(&self, row: usize) -> &[(Wide, Monomial)] {
        let rows = &self.rows[..=row];
        &self.terms[row.checked_sub(1).map_or(0, |before| rows[before].0 as usize)..rows[row].0 as usize]
    }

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

/// Where a variable is among `vars`. They are numbered in a row, unless the build has removed one.
#[inline(always)]
pub fn place(vars: &[Var], var: Var) -> usize {
    let guess = var.wrapping_sub(vars[0]) as usize;
    if vars.get(guess) == Some(&var) { guess } else { vars.iter().position(|&own| own == var).unwrap_or(0) }
}
