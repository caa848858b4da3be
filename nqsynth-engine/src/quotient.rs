//! Polynomials with rational coefficients, as the expansion of a graph gives them.

use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::Poly;

/// A polynomial over a positive integer.
#[derive(Clone)]
pub struct Quotient {
    pub num: Poly,
    pub den: Int,
}

impl Quotient {
    pub fn of(num: Poly) -> Self {
        Self { num, den: Int::ONE }
    }

    pub fn plus(&self, other: &Self) -> Self {
        let common = self.den.gcd(&other.den);
        let (mine, theirs) = (&other.den / &common, &self.den / &common);
        Self { num: self.num.scaled(&mine) + &other.num.scaled(&theirs), den: &self.den * &mine }
    }

    pub fn negated(&self) -> Self {
        Self { num: -&self.num, den: self.den.clone() }
    }
}
