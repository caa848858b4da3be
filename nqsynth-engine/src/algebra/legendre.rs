//! Legendre's equation, by Lagrange's descent with lattice reduction (Cremona and Rusin, 2003).
//! Each step leaves a number of at most half the size to factor.

use super::factoring::SquareFree;
use super::factoring::residues::square_root;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::number::Int;

/// A solution `[x, y, z]` of `x^2 - a y^2 = b z^2` with `z != 0`, or `None` if there is none.
/// Neither `a` nor `b` is zero. `hints` are numbers that may share factors with them.
pub fn solve(a: &Int, b: &Int, hints: &[Int], budget: &Budget) -> Metered<Option<[Int; 3]>> {
    if let Some(root) = b.exact_sqrt() {
        return Ok(Some([root, Int::ZERO, Int::ONE]));
    }
    if let Some(root) = a.exact_sqrt() {
        return Ok(Some([(b + &Int::ONE) * &root, b - &Int::ONE, &root << 1]));
    }
    if a.is_negative() && b.is_negative() {
        return Ok(None);
    }
    let (a, b) = (SquareFree::of(a, hints, budget)?, SquareFree::of(b, hints, budget)?);
    let unscale = |[x, y, z]: [Int; 3]| [x.abs() * &a.root * &b.root, y.abs() * &b.root, z.abs() * &a.root];
    Ok(descend(&a, &b, budget)?.map(unscale))
}

/// A non-zero solution of `x^2 = a y^2 + b z^2` for the square-free parts.
fn descend(a: &SquareFree, b: &SquareFree, budget: &Budget) -> Metered<Option<[Int; 3]>> {
    if a.value.is_one() {
        return Ok(Some([Int::ONE, Int::ONE, Int::ZERO]));
    }
    if a.value.is_negative() && b.value.is_negative() {
        return Ok(None);
    }
    if b.value.is_one() || a.value.abs() > b.value.abs() {
        return Ok(descend(b, a, budget)?.map(|[x, z, y]| [x, y, z]));
    }
    let (mut root, mut modulus) = (Int::ZERO, Int::ONE);
    for prime in &b.primes {
        let Some(local) = square_root(&a.value, prime, budget)? else {
            // A Jacobi symbol of -1 rules solutions out even if `prime` only seems to be one.
            return if (&b.value / prime).gcd(prime).is_one() { Ok(None) } else { Err(Exhausted) };
        };
        let inverse = modulus.to_big().modinv(&prime.to_big()).ok_or(Exhausted)?;
        root = ((local - &root) * Int::from(inverse)).modulo(prime) * &modulus + root;
        modulus = modulus * prime;
    }
    let [u, v] = shortest([modulus, Int::ZERO], [root, Int::ONE], &a.value.abs());
    let smaller = SquareFree::of(&((&u * &u - &a.value * &v * &v) / &b.value), &a.primes, budget)?;
    Ok(descend(a, &smaller, budget)?
        .map(|[x, y, z]| [&x * &u + &a.value * &y * &v, x * &v + y * &u, z * &smaller.value * &smaller.root]))
}

/// The shortest vector of a plane lattice under the norm `u^2 + weight * v^2` (Gauss).
fn shortest(mut long: [Int; 2], mut short: [Int; 2], weight: &Int) -> [Int; 2] {
    let dot = |p: &[Int; 2], q: &[Int; 2]| &p[0] * &q[0] + &p[1] * &q[1] * weight;
    loop {
        let norm = dot(&short, &short);
        let (nearest, _) = ((&dot(&long, &short) << 1) + &norm).div_mod(&(&norm << 1));
        long = [0, 1].map(|i| &long[i] - &(&nearest * &short[i]));
        if dot(&long, &long) >= norm {
            return short;
        }
        core::mem::swap(&mut long, &mut short);
    }
}
