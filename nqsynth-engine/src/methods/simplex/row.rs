//! Linear forms and their signs at a point, filtered in floating point.

use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Ball, Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};

/// A linear form with integer coefficients.
pub struct Row {
    /// The position of each variable that occurs, with its coefficient.
    terms: Vec<(usize, Int)>,
    constant: Int,
    /// The coefficients and then the constant, scaled so that the largest coefficient is about one.
    estimates: Vec<Ball>,
}

impl Row {
    /// The rows of linear polynomials in the variables `scale * y`, and that scale. It takes over the
    /// denominators of the constant terms, which keeps the inverse of a basis small.
    pub fn all(polys: &[Poly], vars: &[Var]) -> (Vec<Self>, Int) {
        let forms: Vec<_> = polys.iter().map(|poly| split(poly, vars)).collected();
        let scale = forms.iter().fold(Int::ONE, |lcm, (_, _, content)| content / &lcm.gcd(content) * lcm);
        let rows = forms.into_iter().map(|(terms, constant, content)| {
            let terms: Vec<_> = terms.into_iter().map(|(place, n)| (place, n / &content)).collected();
            let constant = &scale / &content * constant;
            let bits = terms.iter().map(|(_, n)| n.bits()).max().unwrap_or(0);
            let estimates =
                terms.iter().map(|(_, n)| n).chain([&constant]).map(|n| Ball::scaled(n, bits)).collected();
            Self { terms, constant, estimates }
        });
        (rows.collected(), scale)
    }

    /// The variable at `place`, minus `value`.
    pub fn bound(place: usize, value: Int) -> Self {
        Self {
            estimates: vec![Ball::ONE, Ball::scaled(&-&value, 0)],
            terms: vec![(place, Int::ONE)],
            constant: -value,
        }
    }

    /// The linear part at `direction`.
    pub fn rate(&self, direction: &[Int]) -> Int {
        self.terms.iter().fold(Int::ZERO, |sum, (place, n)| sum + n * &direction[*place])
    }

    /// `den` times the value at `point / den`.
    pub fn value(&self, point: &[Int], den: &Int) -> Int {
        self.rate(point) + &self.constant * den
    }
}

/// The terms, the constant, and the positive gcd of the terms' coefficients.
fn split(mut poly: &Poly, vars: &[Var]) -> (Vec<(usize, Int)>, Int, Int) {
    let mut terms = Vec::new();
    while let Poly::In(var, parts) = poly {
        terms.extend(vars.iter().position(|v| v == var).map(|place| (place, parts[1].leading_int().clone())));
        poly = &parts[0];
    }
    let content = terms.iter().fold(Int::ZERO, |content, (_, n)| content.gcd(n));
    (terms, poly.leading_int().clone(), content.max(Int::ONE))
}

/// The point `(point + ε * slope) / den`.
pub struct Location<'a> {
    pub point: &'a [Int],
    pub slope: &'a [Int],
    pub den: &'a Int,
    estimates: Vec<Ball>,
}

impl<'a> Location<'a> {
    pub fn new(point: &'a [Int], slope: &'a [Int], den: &'a Int) -> Self {
        let estimates =
            point.iter().map(|num| Ball::from(&Rat { num: num.clone(), den: den.clone() })).collected();
        Self { point, slope, den, estimates }
    }

    /// A positive multiple of the row's value, without the ε part.
    pub fn estimate(&self, row: &Row) -> Ball {
        let products =
            row.terms.iter().zip(&row.estimates).map(|((place, _), &n)| n * self.estimates[*place]);
        products.fold(row.estimates[row.terms.len()], |sum, product| sum + product)
    }

    pub fn sign(&self, row: &Row) -> Signs {
        let sign = self.estimate(row).sign().unwrap_or_else(|| row.value(self.point, self.den).sign());
        Signs::of(sign.then_with(|| row.rate(self.slope).sign()))
    }
}
