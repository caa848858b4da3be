//! Powers, square roots and primality modulo an integer.

use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::number::Int;

fn power(base: &Int, exponent: &Int, modulus: &Int, budget: &Budget) -> Metered<Int> {
    budget.spend(4 * exponent.bits() * modulus.weight().pow(2))?;
    let (Some(exponent), Some(_)) = (exponent.to_i64(), modulus.to_i64()) else {
        return Ok(base.to_big().modpow(&exponent.to_big(), &modulus.to_big()).into());
    };
    let base = base.modulo(modulus);
    Ok((0..64 - exponent.leading_zeros()).rev().fold(Int::ONE, |result, bit| {
        let square = (&result * &result).modulo(modulus);
        if exponent >> bit & 1 == 1 { (square * &base).modulo(modulus) } else { square }
    }))
}

/// `(odd, k)` with `n - 1 = odd * 2^k`.
fn predecessor(n: &Int) -> (Int, u64) {
    let even = n - &Int::ONE;
    let zeros = even.trailing_zeros().unwrap_or(0);
    (&even >> zeros, zeros)
}

/// The Miller-Rabin test for an odd `n > 41`. Its bases make it exact below 3 * 10^24.
pub fn is_probable_prime(n: &Int, budget: &Budget) -> Metered<bool> {
    let ((odd, zeros), minus_one) = (predecessor(n), n - &Int::ONE);
    for base in [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41] {
        let first = power(&base.into(), &odd, n, budget)?;
        let mut squares =
            core::iter::successors(Some(first.clone()), |x| Some((x * x).modulo(n))).take(zeros as usize);
        if !first.is_one() && !squares.any(|x| x == minus_one) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The Jacobi symbol, for an odd positive `n`.
pub fn jacobi(a: &Int, n: &Int) -> i8 {
    let (mut a, mut n, mut symbol) = (a.modulo(n), n.clone(), 1);
    while let Some(zeros) = a.trailing_zeros() {
        a = &a >> zeros;
        if (zeros % 2 == 1 && matches!(n.residue(8), 3 | 5)) != (a.residue(4) == 3 && n.residue(4) == 3) {
            symbol = -symbol;
        }
        (a, n) = (n.modulo(&a), a);
    }
    if n.is_one() { symbol } else { 0 }
}

/// A square root of `a` modulo a prime (Tonelli and Shanks); `None` if the Jacobi symbol is -1.
/// Fails if the modulus turns out not to be prime.
pub fn square_root(a: &Int, prime: &Int, budget: &Budget) -> Metered<Option<Int>> {
    let a = a.modulo(prime);
    if a.is_zero() || a.is_one() {
        return Ok(Some(a));
    }
    if jacobi(&a, prime) == -1 {
        return Ok(None);
    }
    let times = |x: &Int, y: &Int| (x * y).modulo(prime);
    let (odd, mut order) = predecessor(prime);
    let non_residue = (2..100_000).map(Int::from).find(|n| jacobi(n, prime) == -1).ok_or(Exhausted)?;
    let mut generator = power(&non_residue, &odd, prime, budget)?;
    let mut root = power(&a, &(&(&odd + &Int::ONE) >> 1), prime, budget)?;
    let mut error = power(&a, &odd, prime, budget)?;
    while !error.is_one() {
        budget.spend(4 * order * prime.weight().pow(2))?;
        let mut squares =
            core::iter::successors(Some(error.clone()), |x| Some(times(x, x))).take(order as usize);
        let lower = squares.position(|x| x.is_one()).ok_or(Exhausted)? as u64;
        let step = (lower + 1..order).fold(generator, |x, _| times(&x, &x));
        (root, generator, order) = (times(&root, &step), times(&step, &step), lower);
        error = times(&error, &generator);
    }
    Ok(Some(root))
}
