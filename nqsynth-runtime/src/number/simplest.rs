//! The simplest fraction in an interval, by continued fractions.

use super::{Int, Rat};

/// The fraction of least denominator, then least magnitude, strictly between `lo < hi`.
/// `None` stands for an infinite end. The result is in lowest terms.
pub fn simplest_between(lo: Option<&Rat>, hi: Option<&Rat>) -> Rat {
    match (lo, hi) {
        (Some(lo), _) if !lo.num.is_negative() => above(lo.clone(), hi.cloned()),
        (_, Some(hi)) if hi.num.sign().is_le() => -&above(-hi, lo.map(|lo| -lo)),
        _ => Rat::ZERO,
    }
}

/// A short binary fraction strictly between `lo < hi`, which a float holds if the interval is not too narrow.
pub fn dyadic_between(lo: Option<&Rat>, hi: Option<&Rat>) -> Rat {
    let above = |lo: Rat, hi: Option<Rat>| {
        let mut exponent = (lo.log2() - 20).max(0);
        loop {
            let steps = (&lo * &Rat::dyadic(&Int::ONE, -exponent)).floor() + Int::ONE;
            let candidate = Rat::dyadic(&steps, exponent);
            match &hi {
                Some(hi) if candidate >= *hi => exponent = (exponent - 1).min((hi - &lo).log2() + 2),
                _ => return candidate.reduced(),
            }
        }
    };
    match (lo, hi) {
        (Some(lo), _) if !lo.num.is_negative() => above(lo.clone(), hi.cloned()),
        (_, Some(hi)) if hi.num.sign().is_le() => -&above(-hi, lo.map(|lo| -lo)),
        _ => Rat::ZERO,
    }
}

fn above(mut lo: Rat, hi: Option<Rat>) -> Rat {
    let mut hi = hi.unwrap_or(Rat { num: Int::ONE, den: Int::ZERO });
    let (mut p, mut q, mut p_before, mut q_before) = (Int::ONE, Int::ZERO, Int::ZERO, Int::ONE);
    loop {
        let (whole, lo_rest) = lo.num.div_mod(&lo.den);
        let hi_rest = hi.num - &whole * &hi.den;
        if hi_rest > hi.den {
            let term = whole + Int::ONE;
            return Rat { num: p * &term + p_before, den: q * &term + q_before };
        }
        (p, p_before) = (&p * &whole + p_before, p);
        (q, q_before) = (&q * &whole + q_before, q);
        (lo, hi) = (Rat { num: hi.den, den: hi_rest }, Rat { num: lo.den, den: lo_rest });
    }
}

/// The same in floating point, as `(numerator, denominator)` in lowest terms. It is a proposal:
/// rounding may put it just outside. `None` if the interval is empty or the terms pass 2^53.
#[inline]
pub fn simplest_between_floats(lo: f64, hi: f64) -> Option<(i64, i64)> {
    const LIMIT: f64 = (1u64 << 53) as f64;
    if lo < 0.0 && hi > 0.0 {
        return Some((0, 1));
    }
    let (sign, mut lo, mut hi) = if hi <= 0.0 { (-1, -hi, -lo) } else { (1, lo, hi) };
    let (mut p, mut q, mut p_before, mut q_before) = (1.0, 0.0, 0.0, 1.0);
    while lo < hi && lo < LIMIT && p < LIMIT && q < LIMIT {
        let whole = lo as i64 as f64;
        if whole + 1.0 < hi {
            let (p, q) = (p * (whole + 1.0) + p_before, q * (whole + 1.0) + q_before);
            return (p < LIMIT && q < LIMIT).then_some((sign * p as i64, q as i64));
        }
        (p, p_before) = (p * whole + p_before, p);
        (q, q_before) = (q * whole + q_before, q);
        (lo, hi) = (1.0 / (hi - whole), 1.0 / (lo - whole).abs());
    }
    None
}

/// A float of few bits strictly between `lo` and `hi`. Below 10^9 it is an integer if there is one.
#[inline]
pub fn short_float_between(lo: f64, hi: f64) -> Option<f64> {
    if lo < 0.0 && hi > 0.0 {
        return Some(0.0);
    }
    let (sign, lo, hi) = if hi <= 0.0 { (-1.0, -hi, -lo) } else { (1.0, lo, hi) };
    let whole =
        if lo < 1e9 { (lo as i64 + 1) as f64 } else { f64::from_bits(((lo.to_bits() >> 22) + 1) << 22) };
    // Floats are ordered as their bits are, so keep those that the ends share, and the first that differs.
    let (low, high) = (lo.abs().to_bits(), hi.to_bits().checked_sub(1)?);
    let shift = (low ^ high).checked_ilog2()?.min(52);
    let sample = if whole < hi { whole } else { f64::from_bits(high >> shift << shift) };

    (lo < sample && sample < hi).then_some(sign * sample)
}
