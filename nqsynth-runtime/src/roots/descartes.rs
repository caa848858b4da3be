//! Bisection by Descartes' rule of signs, on integer coefficients in the Bernstein basis, where one
//! pass of de Casteljau's scheme gives both halves and their sign counts.

use super::dyadic::Place;
use super::{Root, sampling};
use crate::budget::{Budget, Metered};
use crate::collect::Collect;
use crate::limits::{FEWEST_SAMPLED_ROOTS, IDLE_BISECTIONS, IDLE_OCTAVES};
use crate::number::Int;
use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;

/// The real roots, ascending, of a polynomial with no root at zero and no repeated real root.
/// `None` if bisection stalls on a cluster.
pub fn roots(poly: &[Int], budget: &Budget) -> Metered<Option<Vec<Root>>> {
    let shared: Rc<[Int]> = poly.into();
    let mirrored = mirror(poly);
    let Some(positive) = positive_roots(poly, budget)? else { return Ok(None) };
    let negative = if mirrored == poly { Some(positive.clone()) } else { positive_roots(&mirrored, budget)? };
    let Some(negative) = negative else { return Ok(None) };
    let negative = negative.iter().rev().map(|place| place.root(&shared, true));
    Ok(Some(negative.chain(positive.iter().map(|place| place.root(&shared, false))).collected()))
}

/// An exponent `e` with every real root of magnitude below `2^e`.
pub fn magnitude_exponent(poly: &[Int]) -> i64 {
    bound_exponent(poly).max(bound_exponent(&mirror(poly)))
}

/// Whether the rule of signs allows at most one positive and one negative root, with multiplicity.
pub fn has_one_root_a_side_at_most(poly: &[Int]) -> bool {
    variations(poly) <= 1 && variations(&mirror(poly)) <= 1
}

#[inline(never)]
fn mirror(poly: &[Int]) -> Vec<Int> {
    poly.iter().enumerate().map(|(power, c)| if power % 2 == 1 { -c } else { c.clone() }).collected()
}

#[inline(never)]
fn variations(coefficients: &[Int]) -> usize {
    let mut signs = coefficients.iter().map(Int::sign).filter(|sign| sign.is_ne());
    let Some(mut last) = signs.next() else { return 0 };
    signs.filter(|&sign| core::mem::replace(&mut last, sign) != sign).count()
}

/// An exponent `e` with every positive root below `2^e` (Kioustelidis' bound).
#[inline(never)]
fn bound_exponent(poly: &[Int]) -> i64 {
    let (leading, degree) = (&poly[poly.len() - 1], poly.len() as i64 - 1);
    let opposed = poly.iter().zip(0i64..).filter(|(c, _)| c.sign() == leading.sign().reverse());
    let exponents = opposed.map(|(c, power)| {
        let ratio = c.bits() as i64 - leading.bits() as i64 + 1;
        -(-ratio).div_euclid(degree - power)
    });
    exponents.max().unwrap_or(0) + 1
}

fn positive_roots(poly: &[Int], budget: &Budget) -> Metered<Option<Vec<Place>>> {
    let exponent = bound_exponent(poly);
    let most = variations(poly);
    let witnesses = match most {
        0 => Vec::new(),
        1 => vec![Place { index: Int::ZERO, exponent, rising: Some(poly[0].is_negative()) }],
        _ => witnesses(poly, exponent, most, budget)?,
    };
    // As many places with a root as the rule of signs allows: each holds exactly one.
    if witnesses.len() == most {
        return Ok(Some(witnesses));
    }
    let mut pending = vec![(Int::ZERO, exponent, Some(bernstein(poly, exponent, budget)?), (most, 0))];
    let mut found = Vec::new();
    while let Some((index, exponent, coefficients, (before, idle))) = pending.pop() {
        let Some(coefficients) = coefficients else {
            found.push(Place { index, exponent, rising: None });
            continue;
        };
        let (first, last) = (&coefficients[0], &coefficients[coefficients.len() - 1]);
        let inside = || witnesses.iter().filter(|place| place.is_inside(&index, exponent));
        match variations(&coefficients) {
            0 => {}
            most if inside().count() == most => found.extend(inside().cloned()),
            // An interval must not end at a root: signs at its ends steer later refinement.
            1 if !first.is_zero() && !last.is_zero() => {
                found.push(Place { index, exponent, rising: Some(first.is_negative()) });
            }
            count if idle > if index.is_zero() { IDLE_OCTAVES } else { IDLE_BISECTIONS } + 2 * count => {
                return Ok(None);
            }
            count => {
                let progress = (count, if count == before { idle + 1 } else { 0 });
                budget.spend(pass_work(&coefficients))?;
                let (left, right) = halves(coefficients);
                let (start, middle) = (&index << 1, (&index << 1) + Int::ONE);
                let splits_at_root = right[0].is_zero();
                pending.push((middle.clone(), exponent - 1, Some(right), progress));
                pending.extend(splits_at_root.then_some((middle, exponent - 1, None, progress)));
                pending.push((start, exponent - 1, Some(left), progress));
            }
        }
    }
    Ok(Some(found))
}

/// Samples signs if there may be many roots, and they are not spread over many more octaves.
fn witnesses(poly: &[Int], exponent: i64, most: usize, budget: &Budget) -> Metered<Vec<Place>> {
    if most >= FEWEST_SAMPLED_ROOTS {
        let lowest = -bound_exponent(&poly.iter().rev().cloned().collected::<Vec<_>>());
        if exponent - lowest <= 2 * most as i64 {
            return sampling::witnesses(poly, lowest..exponent, most, budget);
        }
    }
    Ok(Vec::new())
}

#[inline(never)]
fn pass_work(coefficients: &[Int]) -> u64 {
    (coefficients.len() as u64 + 8) * coefficients.iter().map(Int::weight).sum::<u64>()
}

/// A positive multiple of the Bernstein coefficients on the interval from 0 to `2^exponent`.
fn bernstein(poly: &[Int], exponent: i64, budget: &Budget) -> Metered<Vec<Int>> {
    let degree = poly.len() - 1;
    let shift =
        |power: usize| exponent.unsigned_abs() * if exponent < 0 { degree - power } else { power } as u64;
    let mut binomials = vec![Int::ONE];
    for k in 1..=degree {
        binomials.push(&binomials[k - 1] * &Int::from((degree + 1 - k) as i64) / Int::from(k as i64));
    }
    let common = binomials[..=degree / 2].iter().fold(Int::ONE, |lcm, b| b / &lcm.gcd(b) * lcm);
    let scaled = poly.iter().zip(&binomials).enumerate();
    let mut coefficients: Vec<Int> = scaled.map(|(k, (c, b))| &(&common / b * c) << shift(k)).collected();
    budget.spend(pass_work(&coefficients))?;
    for start in 1..=degree {
        for k in (start..=degree).rev() {
            let (lower, upper) = coefficients.split_at_mut(k);
            upper[0] += &lower[k - 1];
        }
    }
    Ok(coefficients)
}

fn halves(mut right: Vec<Int>) -> (Vec<Int>, Vec<Int>) {
    let degree = right.len() - 1;
    let mut left = Vec::with_capacity(degree + 1);
    for remaining in (0..=degree).rev() {
        left.push(right[0].clone());
        for k in 0..remaining {
            let (lower, upper) = right.split_at_mut(k + 1);
            lower[k] += &upper[0];
        }
    }
    rescale(&mut left, |k| degree - k);
    rescale(&mut right, |k| k);
    (left, right)
}

/// Multiplies entry `k` by `2^shift(k)` and divides out the common power of two.
fn rescale(coefficients: &mut [Int], shift: impl Fn(usize) -> usize) {
    let zeros =
        coefficients.iter().enumerate().filter_map(|(k, c)| Some(c.trailing_zeros()? + shift(k) as u64));
    let common = zeros.min().unwrap_or(0);
    for (k, c) in coefficients.iter_mut().enumerate() {
        match (shift(k) as u64).checked_sub(common) {
            Some(0) => {}
            Some(up) => *c = &*c << up,
            None => *c = &*c >> (common - shift(k) as u64),
        }
    }
}
