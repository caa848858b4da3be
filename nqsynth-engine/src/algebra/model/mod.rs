//! Polynomials with floating-point coefficients.

mod evaluate;

pub use evaluate::Scalar;

use super::interval::floor;
use crate::limits::ROOM_FOR_ATOMS;
use nqsynth_runtime::number::{Ball, Wide};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::{Shape, Term};
use smallvec::SmallVec;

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
}

/// Where a variable is among `vars`. They are numbered in a row, unless the build has removed one.
#[inline(always)]
pub fn place(vars: &[Var], var: Var) -> usize {
    let guess = var.wrapping_sub(vars[0]) as usize;
    if vars.get(guess) == Some(&var) { guess } else { vars.iter().position(|&own| own == var).unwrap_or(0) }
}
