//! Polynomials over the integers, in any number of variables.

mod arithmetic;

mod gcd;
pub mod modular;
mod subresultant;
mod substitute;
mod terms;

pub use subresultant::{Last, discriminant, pseudo_remainder, remainders, resultant};
pub use terms::Powers;

use crate::collect::Collect;
use crate::number::{Int, Rat};
use crate::sorted::Set;
use alloc::vec;
use alloc::vec::Vec;

/// A variable. Inputs are numbered first, then outputs, then auxiliary variables.
pub type Var = u32;

/// A polynomial in recursive form. Equal polynomials have equal representations.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Poly {
    Const(Int),
    /// The coefficients of the powers of the highest variable, from the constant term up. There
    /// are at least two, the last is not zero, and they hold only lower variables.
    In(Var, Vec<Poly>),
}

impl Poly {
    pub const ZERO: Self = Self::Const(Int::ZERO);
    pub const ONE: Self = Self::Const(Int::ONE);

    pub fn var(var: Var) -> Self {
        Self::In(var, vec![Self::ZERO, Self::ONE])
    }

    /// A positive multiple of `var - value`.
    pub fn minus(var: Var, value: &Rat) -> Self {
        Self::In(var, vec![Self::Const(-&value.num), Self::Const(value.den.clone())])
    }

    /// The polynomial with these coefficients, which must hold only variables below `var`.
    pub fn dense(var: Var, mut coefficients: Vec<Self>) -> Self {
        while coefficients.last().is_some_and(Self::is_zero) {
            coefficients.pop();
        }
        match coefficients.len() {
            0 | 1 => coefficients.pop().unwrap_or(Self::ZERO),
            _ => Self::In(var, coefficients),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Const(Int::Small(0)))
    }

    #[inline]
    pub fn as_const(&self) -> Option<&Int> {
        match self {
            Self::Const(n) => Some(n),
            Self::In(..) => None,
        }
    }

    pub fn is_const(&self) -> bool {
        self.as_const().is_some()
    }

    pub fn top_var(&self) -> Option<Var> {
        match self {
            Self::Const(_) => None,
            Self::In(var, _) => Some(*var),
        }
    }

    /// The coefficients in `var`, which must not be below any variable of this polynomial.
    pub fn top_coefficients(&self, var: Var) -> &[Self] {
        match self {
            Self::In(top, coefficients) if *top == var => coefficients,
            _ => core::slice::from_ref(self),
        }
    }

    /// The coefficients in any `var`, from the constant term up; never empty.
    pub fn coefficients(&self, var: Var) -> Vec<Self> {
        match self {
            Self::In(top, parts) if *top > var => {
                let mut rows: Vec<Vec<Self>> = Vec::new();
                for (power, part) in parts.iter().enumerate().filter(|(_, part)| !part.is_zero()) {
                    for (row, entry) in part.coefficients(var).into_iter().enumerate() {
                        if rows.len() <= row {
                            rows.push(Vec::new());
                        }
                        if !entry.is_zero() {
                            rows[row].resize(power, Self::ZERO);
                            rows[row].push(entry);
                        }
                    }
                }
                rows.into_iter().map(|row| Self::dense(*top, row)).collected()
            }
            _ => self.top_coefficients(var).to_vec(),
        }
    }

    /// The inverse of [`Self::coefficients`].
    pub fn from_coefficients(var: Var, coefficients: Vec<Self>) -> Self {
        if coefficients.iter().all(|c| c.top_var() < Some(var)) {
            return Self::dense(var, coefficients);
        }
        let x = Self::var(var);
        coefficients.iter().rev().fold(Self::ZERO, |sum, c| &sum * &x + c)
    }

    /// The integer coefficients of a polynomial in at most one variable; empty for zero.
    pub fn univariate(&self) -> Vec<Int> {
        match self {
            Self::Const(n) if n.is_zero() => Vec::new(),
            Self::Const(n) => vec![n.clone()],
            Self::In(_, parts) => {
                debug_assert!(parts.iter().all(Self::is_const));
                parts.iter().map(|part| part.leading_int().clone()).collected()
            }
        }
    }

    pub fn from_univariate(var: Var, coefficients: &[Int]) -> Self {
        Self::dense(var, coefficients.iter().cloned().map(Self::Const).collected())
    }

    pub fn degree(&self, var: Var) -> u32 {
        match self {
            Self::In(top, parts) if *top == var => parts.len() as u32 - 1,
            Self::In(top, parts) if *top > var => parts.iter().map(|p| p.degree(var)).max().unwrap_or(0),
            _ => 0,
        }
    }

    /// The total degree in the variables that `counts` accepts.
    pub fn total_degree(&self, counts: &dyn Fn(Var) -> bool) -> u32 {
        let Self::In(top, parts) = self else { return 0 };
        let step = u32::from(counts(*top));
        let degrees = parts.iter().zip(0..).filter(|(part, _)| !part.is_zero());
        degrees.map(|(part, power)| power * step + part.total_degree(counts)).max().unwrap_or(0)
    }

    /// The total degree in `vars`.
    pub fn degree_in(&self, vars: &[Var]) -> u32 {
        self.total_degree(&|var| vars.contains(&var))
    }

    pub fn has(&self, var: Var) -> bool {
        match self {
            Self::Const(_) => false,
            Self::In(top, parts) => *top == var || *top > var && parts.iter().any(|p| p.has(var)),
        }
    }

    pub fn vars(&self) -> Set<Var> {
        fn collect(poly: &Poly, vars: &mut Set<Var>) {
            if let Poly::In(top, parts) = poly {
                vars.insert(*top);
                for part in parts.iter() {
                    collect(part, vars);
                }
            }
        }
        let mut vars = Set::new();
        collect(self, &mut vars);
        vars
    }

    /// The integer in the lexicographically highest term.
    pub fn leading_int(&self) -> &Int {
        match self {
            Self::Const(n) => n,
            Self::In(_, parts) => parts[parts.len() - 1].leading_int(),
        }
    }

    /// Folds the non-zero integer coefficients.
    pub fn fold_ints<T>(&self, start: T, f: &impl Fn(T, &Int) -> T) -> T {
        match self {
            Self::Const(n) if n.is_zero() => start,
            Self::Const(n) => f(start, n),
            Self::In(_, parts) => parts.iter().fold(start, |state, part| part.fold_ints(state, f)),
        }
    }

    pub fn term_count(&self) -> usize {
        self.fold_ints(0, &|count, _| count + 1)
    }

    /// The bit length of the largest coefficient.
    pub fn bits(&self) -> u64 {
        self.fold_ints(0, &|most, n| most.max(n.bits()))
    }

    /// A size whose product for two polynomials is about the work of multiplying them.
    pub fn weight(&self) -> u64 {
        match self {
            Self::Const(n) if n.is_zero() => 0,
            Self::Const(n) => n.weight(),
            Self::In(_, parts) => 1 + parts.len() as u64 / 4 + parts.iter().map(Self::weight).sum::<u64>(),
        }
    }
}

impl From<Int> for Poly {
    fn from(n: Int) -> Self {
        Self::Const(n)
    }
}

impl From<i64> for Poly {
    fn from(n: i64) -> Self {
        Self::Const(n.into())
    }
}
