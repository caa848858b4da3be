//! Real root isolation (RRI): closed forms for degrees 1 and 2, else Descartes' rule of signs on
//! the square-free part.

use super::{Root, clusters, derivative, descartes, evaluate, gcd};
use crate::budget::{Budget, Metered};
use crate::collect::Collect;
use crate::number::{Int, Rat};
use crate::poly::{Poly, modular::Image};
use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;

/// A real root of a polynomial.
#[derive(Debug)]
pub struct Isolated {
    pub root: Root,
    /// Whether the polynomial changes sign there.
    pub crosses: bool,
}

/// The distinct real roots in ascending order, each exact or alone in an open interval.
/// The zero polynomial has none.
pub fn isolate(poly: &[Int], budget: &Budget) -> Metered<Vec<Isolated>> {
    let zeros = poly.iter().take_while(|c| c.is_zero()).count();
    let mut roots = match &poly[zeros..] {
        [] | [_] => Vec::new(),
        [b, a] => vec![simple(Root::exact(Rat::new(-b, a.clone())))],
        quadratic @ [_, _, _] => quadratic_roots(quadratic, budget)?,
        rest => general_roots(rest, budget)?,
    };
    if zeros > 0 {
        let negative = roots.iter().take_while(|found| found.root.lower().num.is_negative()).count();
        roots.insert(negative, Isolated { root: Root::exact(Rat::ZERO), crosses: zeros % 2 == 1 });
    }
    Ok(roots)
}

fn simple(root: Root) -> Isolated {
    Isolated { root, crosses: true }
}

fn quadratic_roots(poly: &[Int], budget: &Budget) -> Metered<Vec<Isolated>> {
    let upward: Rc<[Int]> = poly.iter().map(|n| if poly[2].is_negative() { -n } else { n.clone() }).collect();
    let (c, b, a) = (&upward[0], &upward[1], &upward[2]);
    budget.spend(8 * (a.weight() + b.weight() + c.weight()).pow(2))?;
    let discriminant = b * b - (&(a * c) << 2);
    let den = a << 1;
    if discriminant.is_negative() {
        return Ok(Vec::new());
    }
    if discriminant.is_zero() {
        return Ok(vec![Isolated { root: Root::exact(Rat { num: -b, den }), crosses: false }]);
    }
    // Extra bits are free while the square root stays in machine arithmetic.
    let extra = 100u64.saturating_sub(discriminant.bits()) / 2;
    let (discriminant, centre, den) = (&discriminant << (2 * extra), -(b << extra), &den << extra);
    let offset = discriminant.sqrt();
    let (left, right) = (&centre - &offset, centre + &offset);
    let roots = if &offset * &offset == discriminant {
        [left, right].map(|num| Root::exact(Rat { num, den: den.clone() }))
    } else {
        [(left - Int::ONE, false), (right, true)].map(|(lo, rising)| {
            let hi = &lo + &Int::ONE;
            Root::between(upward.clone(), lo, hi, den.clone(), rising).known_irrational()
        })
    };
    Ok(roots.map(simple).into())
}

fn general_roots(poly: &[Int], budget: &Budget) -> Metered<Vec<Isolated>> {
    let Some(square_free) = without_repeats(poly, budget)? else {
        let roots = match descartes::roots(poly, budget)? {
            Some(roots) => roots,
            None => clusters::roots(poly, isolate(&derivative(poly), budget)?, budget)?,
        };
        return Ok(roots.into_iter().map(simple).collected());
    };
    let mut roots = isolate(&square_free, budget)?;
    for found in &mut roots {
        found.crosses = crosses(poly, &found.root, budget)?;
    }
    Ok(roots)
}

/// The square-free part, or `None` if every real root is simple already.
fn without_repeats(poly: &[Int], budget: &Budget) -> Metered<Option<Vec<Int>>> {
    if descartes::has_one_root_a_side_at_most(poly) {
        return Ok(None);
    }
    budget.spend(4 * (poly.len() as u64).pow(2))?;
    let image = Image::of_ints(poly);
    if image.is_coprime_to(&image.derivative()) {
        return Ok(None);
    }
    let repeated = gcd(poly, &derivative(poly), budget)?;
    if repeated.is_const() {
        return Ok(None);
    }
    Ok(Some(Poly::from_univariate(0, poly).div_exact(&repeated, budget)?.univariate()))
}

fn crosses(poly: &[Int], root: &Root, budget: &Budget) -> Metered<bool> {
    let sign = |poly: &[Int], x: &Rat| Ok(evaluate(poly, &x.num, &x.den, budget)?.sign());
    let Some(value) = root.as_exact() else {
        return Ok(sign(poly, root.lower())? != sign(poly, root.upper())?);
    };
    let (mut slope, mut odd) = (derivative(poly), true);
    while sign(&slope, value)?.is_eq() {
        (slope, odd) = (derivative(&slope), !odd);
    }
    Ok(odd)
}
