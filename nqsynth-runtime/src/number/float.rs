//! Floating-point functions built from `+ - * / sqrt` alone. IEEE 754 fixes those results, whereas
//! `powi` and `powf` differ between platforms.

/// `x * 2^exponent`, saturating to zero or infinity.
#[inline]
pub fn times_two_to(x: f64, exponent: i64) -> f64 {
    let two_to = |e: i64| f64::from_bits(((e + 1023) as u64) << 52);
    let exponent = exponent.clamp(-2000, 2000);
    x * two_to(exponent / 2) * two_to(exponent - exponent / 2)
}

/// A finite float as an odd integer and an exponent of two. Both are zero for zero.
#[inline]
pub fn odd_and_exponent(x: f64) -> (i64, i64) {
    let (mantissa, exponent, sign) = num_traits::float::FloatCore::integer_decode(x);
    let zeros = mantissa.trailing_zeros();
    match mantissa.checked_shr(zeros) {
        Some(odd) => (i64::from(sign) * odd as i64, i64::from(exponent) + i64::from(zeros)),
        None => (0, 0),
    }
}

/// `base^exponent` for `exponent >= 1`, by repeated squaring with the given multiplication.
#[inline]
pub fn power<T: Copy>(base: T, exponent: u32, mul: impl Fn(T, T) -> T) -> T {
    match exponent {
        1 => return base,
        2 => return mul(base, base),
        _ => {}
    }
    let mut result = base;
    for bit in (0..exponent.ilog2()).rev() {
        result = mul(result, result);
        if exponent >> bit & 1 == 1 {
            result = mul(result, base);
        }
    }
    result
}

/// Approximately the `k`-th root of `x >= 0`.
pub fn root(mut x: f64, mut k: u32) -> f64 {
    while k.is_multiple_of(2) {
        (x, k) = (sqrt(x), k / 2);
    }
    if k == 1 || !x.is_normal() {
        return x;
    }
    // The bits of a float are nearly its logarithm.
    let one = 1f64.to_bits() as i64;
    let mut y = f64::from_bits((one + (x.to_bits() as i64 - one) / i64::from(k)) as u64);
    for _ in 0..100 {
        let step = (x / power(y, k - 1, |a, b| a * b) - y) / f64::from(k);
        y += step;
        if step.abs() <= 1e-10 * y {
            break;
        }
    }
    y
}

/// The correctly rounded square root.
#[inline]
pub fn sqrt(x: f64) -> f64 {
    #[cfg(feature = "std")]
    return x.sqrt();
    #[cfg(not(feature = "std"))]
    integer_sqrt(x)
}

/// `core` has no square root of floats. This one gives the same bits.
#[cfg(any(test, not(feature = "std")))]
fn integer_sqrt(x: f64) -> f64 {
    if x <= 0.0 || !x.is_finite() {
        return if x < 0.0 { f64::NAN } else { x };
    }
    let (mantissa, exponent, _) = num_traits::float::FloatCore::integer_decode(x);
    let shift = i64::from(mantissa.leading_zeros()) + 60;
    let shift = shift + (i64::from(exponent) - shift).rem_euclid(2);
    let square = u128::from(mantissa) << shift;
    // The lowest bit says that the root is inexact, so that the conversion rounds the right way.
    let root = square.isqrt() | u128::from(square.isqrt().pow(2) != square);
    times_two_to(root as f64, (i64::from(exponent) - shift) / 2)
}

/// The rounded sum and its exact error (Knuth).
#[inline]
pub fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

/// The rounded product and its error (Dekker). The error is exact for a product above 10^-280, and
/// not finite after an overflow.
#[inline]
pub fn two_product(a: f64, b: f64) -> (f64, f64) {
    let split = |x: f64| {
        let scaled = x * 134_217_729.0;
        let high = scaled - (scaled - x);
        (high, x - high)
    };
    let (product, (p, q), (r, s)) = (a * b, split(a), split(b));
    (product, ((p * r - product) + p * s + q * r) + q * s)
}

#[test]
fn the_square_root_without_std_has_the_same_bits() {
    let mut rng = fastrand::Rng::with_seed(1);
    let random =
        core::iter::repeat_with(|| f64::from_bits(rng.u64(..) >> rng.choice([1, 1, 1, 20]).unwrap()));
    for x in random.take(100_000).filter(|x| !x.is_nan()).chain([0.0, 5e-324, 4.0, f64::MAX, f64::INFINITY]) {
        assert_eq!(integer_sqrt(x), x.sqrt(), "{x:e}");
    }
}
