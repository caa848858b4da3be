//! Greatest common divisors: by shifts in machine integers, and above those by Lehmer's algorithm, in place.
//! `BigInt::gcd` is binary and takes a pass over the operands for every bit.

use super::Int;
use alloc::vec::Vec;
use smallvec::SmallVec;

/// The words of a magnitude, least significant first. The last is not zero.
type Words = SmallVec<[u64; 8]>;

impl Int {
    /// The non-negative greatest common divisor.
    pub fn gcd(&self, other: &Self) -> Self {
        match (self, other) {
            _ if self.is_one() || other.is_one() => Self::ONE,
            (Self::Small(a), Self::Small(b)) => Self::Small(gcd(a.unsigned_abs(), b.unsigned_abs()) as i128),
            _ => lehmer(words(self), words(other)),
        }
    }
}

/// Stein's algorithm.
fn gcd(mut a: u128, mut b: u128) -> u128 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a.min(b) >> 64 != 0 && a != b {
        let difference = a.abs_diff(b);
        (a, b) = (a.min(b), difference >> difference.trailing_zeros());
    }
    if a == b || a.min(b) == 1 {
        return a.min(b) << twos;
    }
    let (mut a, mut b) = (a.min(b) as u64, (a.max(b) % a.min(b)) as u64);
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    u128::from(a) << twos
}

fn words(n: &Int) -> Words {
    let mut words = Words::new();
    match n {
        Int::Small(n) => [0, 64].into_iter().for_each(|shift| words.push((n.unsigned_abs() >> shift) as u64)),
        Int::Big(n) => n.iter_u64_digits().for_each(|word| words.push(word)),
    }
    trim(&mut words);
    words
}

#[inline(never)]
fn trim(words: &mut Words) {
    while words.last() == Some(&0) {
        words.pop();
    }
}

/// The 128 bits from the word at `place` up.
fn pair(words: &[u64], place: usize) -> u128 {
    let word = |place: usize| u128::from(words.get(place).copied().unwrap_or(0));
    word(place + 1) << 64 | word(place)
}

#[inline(never)]
fn number(words: &[u64]) -> Int {
    if words.len() <= 2 && pair(words, 0) >> 127 == 0 {
        return Int::Small(pair(words, 0) as i128);
    }
    let mut digits = Vec::with_capacity(2 * words.len());
    for &word in words.iter() {
        digits.extend_from_slice(&[word as u32, (word >> 32) as u32]);
    }
    Int::from_digits(false, &digits)
}

#[inline(never)]
fn lehmer(mut a: Words, mut b: Words) -> Int {
    loop {
        if a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev())).is_lt() {
            core::mem::swap(&mut a, &mut b);
        }
        if b.is_empty() {
            return number(&a);
        }
        if a.len() <= 2 {
            let common = gcd(pair(&a, 0), pair(&b, 0));
            return number(&[common as u64, (common >> 64) as u64]);
        }
        let leading =
            |words: &[u64]| (pair(words, a.len() - 2) << a[a.len() - 1].leading_zeros() >> 66) as i64;
        let Some([p, q, r, s]) = leading_steps(leading(&a), leading(&b)) else {
            a = words(&number(&a).modulo(&number(&b)));
            continue;
        };
        for _ in b.len()..a.len() {
            b.push(0);
        }
        let (mut first, mut second) = (0, 0);
        for (a, b) in a.iter_mut().zip(&mut b) {
            let (x, y) = (i128::from(*a), i128::from(*b));
            (first, second) = ((first >> 64) + p * x + q * y, (second >> 64) + r * x + s * y);
            (*a, *b) = (first as u64, second as u64);
        }
        trim(&mut a);
        trim(&mut b);
    }
}

/// The matrix of the Euclidean steps that the leading bits `x >= y` of two numbers determine, if any.
/// A step is sure while its remainders exceed their cofactors (Collins's condition).
fn leading_steps(mut x: i64, mut y: i64) -> Option<[i128; 4]> {
    let (mut p, mut q, mut r, mut s) = (1, 0, 0, 1i64);
    while y != 0 {
        let (quotient, rest) = (x / y, x % y);
        let next = q - quotient * s;
        if rest < next.abs() || y - rest < (next - s).abs() {
            break;
        }
        (p, q, r, s, x, y) = (r, s, p - quotient * r, next, y, rest);
    }
    (q != 0).then(|| [p, q, r, s].map(i128::from))
}
