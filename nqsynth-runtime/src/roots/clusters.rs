//! Roots that bisection is slow to tell apart. A polynomial is monotone between its critical points
//! (Rolle), those cluster less, and refining one doubles its precision at each step.

use super::{Isolated, Root, evaluate};
use crate::budget::{Budget, Metered};
use crate::number::{Int, Rat};
use crate::sort;
use alloc::rc::Rc;
use alloc::vec::Vec;

/// The real roots, ascending, of a polynomial with no root at zero and no repeated real root.
/// `critical` are the roots of its derivative.
pub fn roots(poly: &[Int], critical: Vec<Isolated>, budget: &Budget) -> Metered<Vec<Root>> {
    let bound = Rat::from(&Int::ONE << super::descartes::magnitude_exponent(poly).max(0) as u64);
    // Stretches that hold no root, with at most one root between neighbours.
    let mut stretches = Vec::new();
    for point in [-&bound, Rat::ZERO, bound] {
        stretches.push([point.clone(), point]);
    }
    for Isolated { mut root, .. } in critical.into_iter().filter(|point| point.crosses) {
        while !keeps_sign(poly, &root, budget)? {
            root.refine(budget)?;
        }
        stretches.push([root.lower().clone(), root.upper().clone()]);
    }
    sort::by_insertion(&mut stretches, |a, b| a < b);
    let (shared, mut roots): (Rc<[Int]>, _) = (poly.into(), Vec::new());
    let is_negative = |x: &Rat| Ok(evaluate(poly, &x.num, &x.den, budget)?.is_negative());
    for pair in stretches.windows(2) {
        let (lo, hi) = (&pair[0][1], &pair[1][0]);
        let rising = is_negative(lo)?;
        if rising != is_negative(hi)? {
            let den = &lo.den / &lo.den.gcd(&hi.den) * &hi.den;
            let (lo, hi) = (&den / &lo.den * &lo.num, &den / &hi.den * &hi.num);
            roots.push(Root::between(shared.clone(), lo, hi, den, rising));
        }
    }
    Ok(roots)
}

/// Whether the polynomial has no root in the closed interval around one of its critical points. There
/// it varies by at most the squared width times a bound on its second derivative.
fn keeps_sign(poly: &[Int], point: &Root, budget: &Budget) -> Metered<bool> {
    let (lo, hi, degree) = (point.lower(), point.upper(), poly.len() as i64 - 1);
    if point.as_exact().is_some() {
        return Ok(true);
    }
    let log_above = |num: &Int| num.bits() as i64 - lo.den.bits() as i64 + 1;
    let (width, reach) = (log_above(&(&hi.num - &lo.num)), log_above(&lo.num).max(log_above(&hi.num)));
    let terms = poly.iter().zip(-2i64..).skip(2).filter(|(c, _)| !c.is_zero());
    let largest = terms.map(|(c, power)| c.bits() as i64 + power * reach).max().unwrap_or(0);
    let variation = largest + 3 * (i64::from(degree.ilog2()) + 1) + 2 * width;
    let value = evaluate(poly, &lo.num, &lo.den, budget)?;
    Ok(!value.is_zero() && value.bits() as i64 - 2 - degree * lo.den.bits() as i64 > variation)
}
