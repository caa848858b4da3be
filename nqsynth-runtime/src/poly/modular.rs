//! Images modulo a prime, which prove most pairs of polynomials coprime cheaply.

use super::{Poly, Var};
use crate::collect::Collect;
use crate::number::Int;
use alloc::vec;
use alloc::vec::Vec;

/// Below 2^31, and not near it: modulo 2^31 - 1, powers of two repeat and binary fractions collide.
const PRIME: u64 = 2_038_074_743;

/// A non-zero polynomial's coefficients modulo the prime, from the constant term up.
#[derive(Clone)]
pub struct Image(Vec<u64>);

impl Image {
    /// The image in `var`, with fixed arbitrary values for the other variables.
    pub fn of(poly: &Poly, var: Var) -> Self {
        fn accumulate(poly: &Poly, var: Var, power: usize, mut factor: u64, image: &mut [u64]) {
            match poly {
                Poly::Const(n) => image[power] = (image[power] + factor * n.residue(PRIME as u32)) % PRIME,
                Poly::In(top, parts) => {
                    let value = (u64::from(*top) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) % PRIME;
                    for (k, part) in parts.iter().enumerate() {
                        if *top == var {
                            accumulate(part, var, k, factor, image);
                        } else {
                            accumulate(part, var, power, factor, image);
                            factor = factor * value % PRIME;
                        }
                    }
                }
            }
        }
        let mut image = vec![0; poly.degree(var) as usize + 1];
        accumulate(poly, var, 0, 1, &mut image);
        Self(image)
    }

    pub fn of_ints(coefficients: &[Int]) -> Self {
        Self(coefficients.iter().map(|n| n.residue(PRIME as u32)).collected())
    }

    pub fn derivative(&self) -> Self {
        Self(self.0.iter().zip(0..).skip(1).map(|(c, power)| c * power % PRIME).collected())
    }

    /// True only if the polynomials have no common factor of positive degree in the variable.
    pub fn is_coprime_to(&self, other: &Self) -> bool {
        // A common factor keeps its degree in the image unless both leading coefficients vanish.
        if self.0.last() == Some(&0) && other.0.last() == Some(&0) {
            return false;
        }
        let trim = |p: &mut Vec<u64>| p.truncate(p.iter().rposition(|&c| c != 0).map_or(0, |i| i + 1));
        let (mut a, mut b) = (self.0.clone(), other.0.clone());
        trim(&mut a);
        trim(&mut b);
        while let Some(&leading) = b.last() {
            while a.len() >= b.len() {
                let (shift, top) = (a.len() - b.len(), PRIME - a[a.len() - 1]);
                for c in a[..shift].iter_mut() {
                    *c = *c * leading % PRIME;
                }
                for (c, d) in a[shift..].iter_mut().zip(&b) {
                    *c = (*c * leading + top * d) % PRIME;
                }
                trim(&mut a);
            }
            core::mem::swap(&mut a, &mut b);
        }
        a.len() == 1
    }
}
