//! Montgomery arithmetic modulo an odd number of at most `N` words.

use alloc::vec::Vec;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::Int;
use num_bigint::BigUint;

/// A residue times `2^(64 N)`, least significant word first.
pub type Residue<const N: usize> = [u64; N];

pub struct Ring<const N: usize> {
    modulus: Int,
    words: Residue<N>,
    /// `-1 / modulus` modulo 2^64.
    inverse: u64,
}

fn words<const N: usize>(n: &Int) -> Residue<N> {
    let digits = n.to_big().magnitude().to_u64_digits();
    core::array::from_fn(|i| digits.get(i).copied().unwrap_or(0))
}

/// `a + b`, or `a - b` if `subtract`, and the carry out.
#[inline]
fn add_words<const N: usize>(a: Residue<N>, b: Residue<N>, subtract: bool) -> (Residue<N>, bool) {
    let mut carry = u128::from(subtract);
    let sum = core::array::from_fn(|i| {
        let word = u128::from(a[i]) + u128::from(if subtract { !b[i] } else { b[i] }) + carry;
        carry = word >> 64;
        word as u64
    });
    (sum, carry == 1)
}

impl<const N: usize> Ring<N> {
    /// The modulus must be below `2^(64 N - 1)`.
    pub fn new(modulus: &Int) -> Self {
        let words = words::<N>(modulus);
        let inverse = (0..6).fold(1u64, |x, _| x.wrapping_mul(2u64.wrapping_sub(words[0].wrapping_mul(x))));
        Self { modulus: modulus.clone(), words, inverse: inverse.wrapping_neg() }
    }

    pub fn residue(&self, n: &Int) -> Residue<N> {
        words(&(n << (64 * N as u64)).modulo(&self.modulus))
    }

    /// The gcd of the residue and the modulus.
    pub fn gcd(&self, a: Residue<N>) -> Int {
        let bytes: Vec<u8> = a.iter().flat_map(|word| word.to_le_bytes()).collected();
        Int::from(BigUint::from_bytes_le(&bytes)).gcd(&self.modulus)
    }

    #[inline]
    fn reduce(&self, a: Residue<N>) -> Residue<N> {
        let (less, fits) = add_words(a, self.words, true);
        core::array::from_fn(|i| core::hint::select_unpredictable(fits, less[i], a[i]))
    }

    #[inline]
    pub fn add(&self, a: Residue<N>, b: Residue<N>) -> Residue<N> {
        self.reduce(add_words(a, b, false).0)
    }

    #[inline]
    pub fn sub(&self, a: Residue<N>, b: Residue<N>) -> Residue<N> {
        self.add(a, add_words(self.words, b, true).0)
    }

    #[inline]
    pub fn mul(&self, a: Residue<N>, b: Residue<N>) -> Residue<N> {
        let mut sum = [0u64; N];
        for word in a {
            let factor = sum[0].wrapping_add(word.wrapping_mul(b[0])).wrapping_mul(self.inverse);
            let (mut carry, mut reduction_carry) = (0, 0);
            for i in 0..N {
                let product = u128::from(word) * u128::from(b[i]) + u128::from(sum[i]) + carry;
                let reduced = u128::from(factor) * u128::from(self.words[i])
                    + u128::from(product as u64)
                    + reduction_carry;
                (carry, reduction_carry) = (product >> 64, reduced >> 64);
                if i > 0 {
                    sum[i - 1] = reduced as u64;
                }
            }
            sum[N - 1] = (carry + reduction_carry) as u64;
        }
        self.reduce(sum)
    }
}
