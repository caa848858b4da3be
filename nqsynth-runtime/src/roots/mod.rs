//! Real roots of integer polynomials in one variable, given as coefficients from the constant term
//! up with a non-zero last one.

mod approximate;
mod clusters;
mod descartes;
mod dyadic;
mod enclose;
mod root;
mod rri;
mod rrt;
mod sampling;

pub use approximate::{FloatRoots, approximate_roots};
pub use enclose::{Cluster, Clusters, enclose_in_powers, enclose_roots};
pub use root::Root;
pub use rri::{Isolated, isolate};

use crate::budget::{Budget, Metered};
use crate::collect::Collect;
use crate::number::{Enclosure, Int, Rat};
use crate::poly::Poly;
use alloc::vec::Vec;

/// `den^degree * poly(num / den)`, with the right sign and at least as many right bits as `num` has.
pub fn evaluate(poly: &[Int], num: &Int, den: &Int, budget: &Budget) -> Metered<Int> {
    let Some((leading, lower)) = poly.split_last() else { return Ok(Int::ZERO) };
    let (degree, point) = (lower.len() as u64, num.weight().max(den.weight()));
    // The exact value is `degree` times as long as the point. At a long point, most of that is not needed.
    let (wanted, exact) = (num.bits() + 64, degree * num.bits().max(den.bits()));
    let mut precision = 2 * wanted;
    while exact > 8_000 && 3 * precision < exact {
        budget.spend(4 * degree * (precision / 64 + 4).pow(2))?;
        let x = Rat { num: num.clone(), den: den.clone() };
        let terms = poly
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, c)| !c.is_zero())
            .map(|(power, c)| (power, c.clone().into()));
        let scale = Enclosure::from(den.clone()).pow(degree as u32, precision);
        let value = Enclosure::between(&x, &x, precision).horner(terms, precision).times(&scale, precision);
        if value.mid.bits() > value.radius.bits() + wanted && value.exponent >= 0 {
            return Ok(&value.mid << value.exponent as u64);
        }
        precision *= 2;
    }
    budget.spend(degree * point * (2 * leading.weight() + degree * (point - 3)))?;
    let (mut sum, mut scale, mut skipped) = (leading.clone(), Int::ONE, 0);
    for (power, c) in lower.iter().enumerate().rev() {
        skipped += 1;
        if !c.is_zero() || power == 0 {
            (sum, scale) = match skipped {
                1 => (sum * num, scale * den),
                _ => (sum * num.pow(skipped), scale * den.pow(skipped)),
            };
            sum = if scale.is_one() { sum + c } else { sum + c * &scale };
            skipped = 0;
        }
    }
    Ok(sum)
}

fn derivative(poly: &[Int]) -> Vec<Int> {
    poly.iter().zip(0i64..).skip(1).map(|(c, power)| c * &power.into()).collected()
}

fn gcd(a: &[Int], b: &[Int], budget: &Budget) -> Metered<Poly> {
    Poly::from_univariate(0, a).gcd(&Poly::from_univariate(0, b), budget)
}
