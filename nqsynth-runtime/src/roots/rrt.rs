//! The rational root theorem (RRT), without factoring: a rational root times the leading
//! coefficient is an integer, so a narrow enough interval leaves one candidate.

use super::Root;
use crate::budget::{Budget, Metered};
use crate::collect::Collect;
use crate::number::{Int, Rat};
use alloc::vec::Vec;

impl Root {
    /// The root in lowest terms, if it is rational.
    pub fn rational(&mut self, budget: &Budget) -> Metered<Option<Rat>> {
        if let Some(bracket) = self.bracket() {
            budget.spend(500 * bracket.poly.len() as u64)?;
            bracket.irrational = bracket.irrational || has_no_root_modulo_a_prime(&bracket.poly);
        }
        while let Some(bracket) = self.bracket().filter(|bracket| !bracket.irrational) {
            let leading = bracket.poly[bracket.poly.len() - 1].abs();
            if (&bracket.hi.num - &bracket.lo.num) * &leading > bracket.lo.den {
                self.refine(budget)?;
                continue;
            }
            let num = (&bracket.lo.num * &leading).div_mod(&bracket.lo.den).0 + Int::ONE;
            if self.compare_to(&Rat { num, den: leading }, budget)?.is_ne() {
                return Ok(None);
            }
        }
        Ok(self.as_exact().map(|value| value.clone().reduced()))
    }
}

/// A rational root is a root modulo every prime that does not divide the leading coefficient.
fn has_no_root_modulo_a_prime(poly: &[Int]) -> bool {
    const PRIMES: [u32; 7] = [7, 11, 13, 17, 19, 23, 29];
    let product = PRIMES.iter().product();
    let residues: Vec<u32> = poly.iter().rev().map(|c| c.residue(product) as u32).collected();
    // Unrolled for each prime, this loop would be 11 kB of code.
    core::hint::black_box(&PRIMES[..]).iter().any(|&prime| {
        let value = |x| residues.iter().fold(0, |sum, c| (sum * x + c) % prime);
        !residues[0].is_multiple_of(prime) && (0..prime).all(|x| value(x) != 0)
    })
}
