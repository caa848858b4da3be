//! The square-free part of an integer, with its primes.
//!
//! Factoring is done here rather than by a crate because an effort limit gives the same answer on
//! every run only if no choice is random.

mod ecm;
mod montgomery;
pub mod residues;

use crate::limits::TRIAL_LIMIT;
use alloc::vec;
use alloc::vec::Vec;
use ecm::find_divisor;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::number::Int;
use residues::is_probable_prime;

/// A non-zero integer as `value * root^2`.
#[derive(Debug)]
pub struct SquareFree {
    /// The product of `primes`, with the integer's sign.
    pub value: Int,
    pub primes: Vec<Int>,
    pub root: Int,
}

impl SquareFree {
    /// `hints` are non-negative numbers that may share factors with `n`.
    pub fn of(n: &Int, hints: &[Int], budget: &Budget) -> Metered<Self> {
        let mut parts = Self { value: Int::ONE, primes: Vec::new(), root: Int::ONE };
        let mut rest = n.abs();
        for divisor in [2].into_iter().chain((3..TRIAL_LIMIT).step_by(2)) {
            while rest.residue(divisor) == 0 {
                budget.spend(8 * rest.weight())?;
                rest = rest / Int::from(i64::from(divisor));
                parts.include(i64::from(divisor).into());
            }
        }
        let (mut pending, mut hints) = (vec![rest], hints.to_vec());
        while let Some(part) = pending.pop() {
            budget.spend(part.weight().pow(2) * 8 * (hints.len() as u64 + 4))?;
            let shared = || hints.iter().map(|hint| part.gcd(hint)).find(|g| !g.is_one() && *g != part);
            let divisor = if let Some(root) = part.exact_sqrt() {
                parts.root = parts.root * root;
                continue;
            } else if let Some(twin) = pending.iter().position(|other| *other == part) {
                parts.root = parts.root * pending.remove(twin);
                continue;
            } else if let Some(divisor) = shared() {
                divisor
            } else if part < i64::from(TRIAL_LIMIT.pow(2)).into() || is_probable_prime(&part, budget)? {
                parts.include(part);
                continue;
            } else {
                find_divisor(&part, budget)?
            };
            pending.extend([part / &divisor, divisor.clone()]);
            hints.push(divisor);
        }
        let sign = Int::from(n.sign() as i64);
        parts.value = parts.primes.iter().fold(sign, |product, prime| product * prime);
        Ok(parts)
    }

    fn include(&mut self, prime: Int) {
        match self.primes.iter().position(|known| *known == prime) {
            Some(index) => self.root = self.primes.remove(index) * &self.root,
            None => self.primes.push(prime),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nqsynth_runtime::limits::FACTORING_WORK;

    fn prime(rng: &mut fastrand::Rng, bits: u32) -> Int {
        let mut candidates = core::iter::repeat_with(|| Int::from(rng.i64(1 << (bits - 1)..1 << bits) | 1));
        candidates.find(|n| is_probable_prime(n, &Budget::unlimited()).unwrap()).unwrap()
    }

    fn check_semiprimes(count: usize, bits: u32) -> u64 {
        let mut rng = fastrand::Rng::with_seed(bits.into());
        let work = (0..count).map(|_| {
            let mut planted = [prime(&mut rng, bits), prime(&mut rng, bits)];
            let budget = Budget::new(FACTORING_WORK);
            let mut found =
                SquareFree::of(&(&planted[0] * &planted[1] * Int::from(-9)), &[], &budget).unwrap();
            planted.sort();
            found.primes.sort();
            assert_eq!(found.primes, planted);
            assert_eq!(found.root, Int::from(3));
            assert!(found.value.is_negative());
            FACTORING_WORK - budget.left()
        });
        work.sum::<u64>() / count as u64
    }

    #[test]
    fn finds_planted_primes() {
        for bits in [14, 20, 28, 36] {
            check_semiprimes(10, bits);
        }
    }

    /// Curves succeed independently, so the limit is reached with probability about `e^-18`.
    #[test]
    fn the_limit_is_far_above_the_mean_work_for_100_bits() {
        assert!(18 * check_semiprimes(60, 50) < FACTORING_WORK);
    }

    #[test]
    fn splits_prime_powers() {
        let p = Int::from(1_000_003);
        let found = SquareFree::of(&p.pow(5), &[], &Budget::new(FACTORING_WORK)).unwrap();
        assert_eq!((found.root, found.value), (p.pow(2), p));
    }
}
