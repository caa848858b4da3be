//! The subresultant remainder sequence (Collins; Brown and Traub), for resultants and gcds.

use super::{Poly, Var};
use crate::budget::{Budget, Metered};
use crate::collect::Collect;
use alloc::vec::Vec;

/// How a remainder sequence ends.
pub enum Last {
    /// The resultant, up to sign. It is not zero.
    Resultant(Poly),
    /// The gcd times a polynomial free of the variable. Its degree is positive.
    Divisor(Poly),
}

/// The resultant in `var`, up to sign, of two polynomials that both hold `var`.
pub fn resultant(a: &Poly, b: &Poly, var: Var, budget: &Budget) -> Metered<Poly> {
    Ok(match last_remainder(a, b, var, budget)? {
        Last::Resultant(resultant) => resultant,
        Last::Divisor(_) => Poly::ZERO,
    })
}

/// The discriminant in `var`, up to sign; one for a linear polynomial.
pub fn discriminant(poly: &Poly, var: Var, budget: &Budget) -> Metered<Poly> {
    match &poly.coefficients(var)[..] {
        [] | [_] | [_, _] => Ok(Poly::ONE),
        [c, b, a] => Ok(b.times(b, budget)? - &a.times(c, budget)?.scaled(&4.into())),
        [.., leading] => resultant(poly, &poly.derivative(var), var, budget)?.div_exact(leading, budget),
    }
}

pub fn last_remainder(a: &Poly, b: &Poly, var: Var, budget: &Budget) -> Metered<Last> {
    remainders(a, b, var, budget, &mut |_, _| {})
}

/// Visits each remainder of positive degree, from the lesser of `a` and `b` on, with the leading
/// coefficient of the subresultant that is a multiple of it.
pub fn remainders(
    a: &Poly,
    b: &Poly,
    var: Var,
    budget: &Budget,
    visit: &mut dyn FnMut(&[Poly], &Poly),
) -> Metered<Last> {
    let (mut a, mut b) = (a.coefficients(var), b.coefficients(var));
    if a.len() < b.len() {
        core::mem::swap(&mut a, &mut b);
    }
    let (mut g, mut h) = (Poly::ONE, Poly::ONE);
    // `top^n / h^(n - 1)`
    let advance = |h: Poly, top: &Poly, n: u32| match n {
        0 => Ok(h),
        _ => top.pow(n, budget)?.div_exact(&h.pow(n - 1, budget)?, budget),
    };
    while b.len() > 1 {
        let gap = (a.len() - b.len()) as u32;
        let principal = advance(h.clone(), &b[b.len() - 1], gap)?;
        visit(&b, &principal);
        let remainder = pseudo_remainder(a, &b, budget)?;
        if remainder.is_empty() {
            return Ok(Last::Divisor(Poly::from_coefficients(var, b)));
        }
        let divisor = g.times(&h.pow(gap, budget)?, budget)?;
        a = b;
        b = remainder.iter().map(|c| c.div_exact(&divisor, budget)).collected::<Metered<_>>()?;
        g = a[a.len() - 1].clone();
        h = principal;
    }
    Ok(Last::Resultant(advance(h, &b[0], a.len() as u32 - 1)?))
}

/// The remainder of `lc(b)^(deg a - deg b + 1) * a` by `b`; empty for zero.
pub fn pseudo_remainder(mut a: Vec<Poly>, b: &[Poly], budget: &Budget) -> Metered<Vec<Poly>> {
    let (leading, lower) = (&b[b.len() - 1], &b[..b.len() - 1]);
    let lower_weight: u64 = lower.iter().map(Poly::weight).sum();
    while a.len() >= b.len() {
        let top = -&a.remove(a.len() - 1);
        if *leading != Poly::ONE {
            for c in &mut a {
                *c = c.times(leading, budget)?;
            }
        }
        budget.spend(top.weight().saturating_mul(lower_weight))?;
        let shift = a.len() - lower.len();
        for (c, d) in a[shift..].iter_mut().zip(lower) {
            c.add_product(&top, d);
        }
    }
    while a.last().is_some_and(Poly::is_zero) {
        a.pop();
    }
    Ok(a)
}
