//! Finds a divisor: Pollard's rho for small ones, then Lenstra's elliptic curve method on Montgomery
//! curves with Suyama's parametrisation, tuned for divisors of 50 bits.

use super::montgomery::{Residue, Ring};
use crate::limits::{CURVE_COST, RHO_STEPS, STAGE_ONE, STAGE_TWO};
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::Int;
use num_integer::Integer;

const WHEEL: u64 = 210;

/// A proper divisor of an odd composite. Fails at once beyond 511 bits.
pub fn find_divisor(n: &Int, budget: &Budget) -> Metered<Int> {
    match n.bits() {
        0..128 => search::<2>(n, budget),
        128..256 => search::<4>(n, budget),
        256..512 => search::<8>(n, budget),
        _ => Err(Exhausted),
    }
}

fn search<const N: usize>(n: &Int, budget: &Budget) -> Metered<Int> {
    let ring = Ring::<N>::new(n);
    let work = 2 * (N * N) as u64;
    let proper = |divisor: &Int| !divisor.is_one() && divisor != n;
    for increment in 1..=8 {
        budget.spend(4 * RHO_STEPS * work)?;
        match rho(&ring, increment) {
            divisor if proper(&divisor) => return Ok(divisor),
            divisor if divisor.is_one() => break,
            _ => {}
        }
    }
    let sieve = (2..=STAGE_ONE).filter(|&p| (2..=p.isqrt()).all(|d| p % d != 0));
    let prime_powers: Vec<u64> = sieve.map(|p| p.pow(STAGE_ONE.ilog(p))).collected();
    let mut sigma = 5;
    loop {
        budget.spend(CURVE_COST * work)?;
        sigma += 1;
        let (curve, start) = Curve::suyama(&ring, sigma);
        let point = prime_powers.iter().fold(start, |point, &k| curve.multiple(point, k));
        let first = ring.gcd(point.1);
        let divisor = if first.is_one() { ring.gcd(curve.stage_two(point)) } else { first };
        if proper(&divisor) {
            return Ok(divisor);
        }
    }
}

/// The first gcd other than one along the walk `x -> x^2 + increment`, or one.
fn rho<const N: usize>(ring: &Ring<N>, increment: i64) -> Int {
    let increment = ring.residue(&increment.into());
    let step = |x| ring.add(ring.mul(x, x), increment);
    let (mut slow, mut fast, mut product) = (increment, increment, increment);
    for count in 1..=RHO_STEPS {
        (slow, fast) = (step(slow), step(step(fast)));
        product = ring.mul(product, ring.sub(slow, fast));
        // Tests thin out as the walk grows, but stay close enough to keep two divisors apart.
        if count.is_multiple_of(count.next_power_of_two().div_ceil(16)) {
            let divisor = ring.gcd(product);
            if !divisor.is_one() {
                return divisor;
            }
        }
    }
    Int::ONE
}

/// Projective `x` and `z` coordinates.
type Point<const N: usize> = (Residue<N>, Residue<N>);

struct Curve<'a, const N: usize> {
    ring: &'a Ring<N>,
    /// `(A + 2) / 4` as a numerator and a denominator.
    a24: (Residue<N>, Residue<N>),
}

impl<'a, const N: usize> Curve<'a, N> {
    fn suyama(ring: &'a Ring<N>, sigma: i64) -> (Self, Point<N>) {
        let (u, v) = (Int::from(sigma * sigma - 5), Int::from(4 * sigma));
        let num = (&v - &u).pow(3) * (&u * &Int::from(3) + &v);
        let den = &(u.pow(3) * &v) << 4;
        (
            Self { ring, a24: (ring.residue(&num), ring.residue(&den)) },
            (ring.residue(&u.pow(3)), ring.residue(&v.pow(3))),
        )
    }

    fn double(&self, (x, z): Point<N>) -> Point<N> {
        let r = self.ring;
        let (sum, difference) = (r.add(x, z), r.sub(x, z));
        let (s, d) = (r.mul(sum, sum), r.mul(difference, difference));
        let (cross, scaled) = (r.sub(s, d), r.mul(d, self.a24.1));
        (r.mul(s, scaled), r.mul(cross, r.add(scaled, r.mul(cross, self.a24.0))))
    }

    /// `p + q`, given `p - q`.
    fn add(&self, p: Point<N>, q: Point<N>, difference: Point<N>) -> Point<N> {
        let r = self.ring;
        let (a, b) = (r.mul(r.sub(p.0, p.1), r.add(q.0, q.1)), r.mul(r.add(p.0, p.1), r.sub(q.0, q.1)));
        let (plus, minus) = (r.add(a, b), r.sub(a, b));
        (r.mul(difference.1, r.mul(plus, plus)), r.mul(difference.0, r.mul(minus, minus)))
    }

    fn multiple(&self, point: Point<N>, k: u64) -> Point<N> {
        let ladder = (0..k.ilog2()).rev().fold((point, self.double(point)), |(low, high), bit| {
            let sum = self.add(high, low, point);
            if k >> bit & 1 == 1 { (sum, self.double(high)) } else { (self.double(low), sum) }
        });
        ladder.0
    }

    /// A product that vanishes modulo each prime for which the point's order is a prime below the bound.
    fn stage_two(&self, point: Point<N>) -> Residue<N> {
        let r = self.ring;
        let babies: Vec<_> =
            (1..WHEEL / 2).filter(|j| j.gcd(&WHEEL) == 1).map(|j| self.multiple(point, j)).collected();
        let stride = self.multiple(point, WHEEL);
        let (mut giant, mut next, mut product) = (stride, self.double(stride), point.1);
        for _ in 0..STAGE_TWO / WHEEL {
            for baby in &babies {
                product = r.mul(product, r.sub(r.mul(giant.0, baby.1), r.mul(baby.0, giant.1)));
            }
            (giant, next) = (next, self.add(next, stride, giant));
        }
        product
    }
}
