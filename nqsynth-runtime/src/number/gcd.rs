//! Greatest common divisors by Lehmer's algorithm (Knuth, TAOCP 4.5.2, Algorithm L).
//! `BigInt::gcd` is binary and takes a pass over the operands for every bit.

use super::Int;
use num_integer::Integer;

impl Int {
    /// The non-negative greatest common divisor.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_one() || other.is_one() {
            return Self::ONE;
        }
        let (mut a, mut b) = (self.abs(), other.abs());
        if a < b {
            core::mem::swap(&mut a, &mut b);
        }
        while !b.is_zero() {
            if let (Some(a), Some(b)) = (a.to_i64(), b.to_i64()) {
                return (a % b).gcd(&b).into();
            }
            if let (Self::Small(a), Self::Small(b)) = (&a, &b) {
                return Self::Small((a % b).gcd(b));
            }
            (a, b) = match leading_steps(&a, &b) {
                Some([p, q, r, s]) => (&a * &p + &b * &q, a * r + b * s),
                None => {
                    let remainder = a.modulo(&b);
                    (b, remainder)
                }
            };
        }
        a
    }
}

/// The matrix of the Euclidean steps that the leading bits of `a >= b` determine, if any.
fn leading_steps(a: &Int, b: &Int) -> Option<[Int; 4]> {
    let shift = a.bits() - 62;
    let (mut x, mut y) = ((a >> shift).to_i64()?, (b >> shift).to_i64()?);
    let (mut p, mut q, mut r, mut s) = (1, 0, 0, 1);
    while y + r != 0 && y + s != 0 {
        let quotient = (x + p) / (y + r);
        if quotient != (x + q) / (y + s) {
            break;
        }
        (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
        (x, y) = (y, x - quotient * y);
    }
    (q != 0).then(|| [p, q, r, s].map(Int::from))
}
