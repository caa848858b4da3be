//! Exact rationals from text and from `f64`.

use super::{Int, Rat};
use crate::limits::MAX_DIGITS;
use core::fmt;
use num_bigint::BigUint;
use num_rational::BigRational;

/// Why a string is not a rational number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseRationalError {
    /// It is neither a decimal nor a fraction.
    Malformed,
    /// It is a fraction over zero.
    ZeroDenominator,
    /// It has more than 100,000 digits, counting the zeros that its exponent stands for.
    TooLarge,
}

impl fmt::Display for ParseRationalError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Malformed => f.write_str("expected a number such as 9/4, 2.25 or 225e-2"),
            Self::ZeroDenominator => f.write_str("the denominator is zero"),
            Self::TooLarge => write!(f, "the number is past the size limit of {MAX_DIGITS} digits"),
        }
    }
}

impl core::error::Error for ParseRationalError {}

/// Reads a decimal (`-2.25`, `225e-2`) or a fraction (`9/4`) exactly.
///
/// # Errors
/// If the text is neither, divides by zero, or has more than 100,000 digits.
pub fn parse_rational(text: &str) -> Result<BigRational, ParseRationalError> {
    let value = match text.split_once('/') {
        None => decimal(text)?,
        Some((top, bottom)) => {
            let (top, bottom) = (decimal(top)?, decimal(bottom)?);
            if bottom.num.is_zero() {
                return Err(ParseRationalError::ZeroDenominator);
            }
            Rat::new(top.num * bottom.den, top.den * bottom.num)
        }
    };
    Ok(value.reduced().into())
}

/// The exact value of a float; `None` for an infinity or NaN.
///
/// The float `0.1` is 3602879701896397/2^55. For one tenth, call [`parse_rational`] on `"0.1"`.
pub fn rational_from_f64(value: f64) -> Option<BigRational> {
    Rat::from_f64(value).map(Into::into)
}

fn signed(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn decimal(text: &str) -> Result<Rat, ParseRationalError> {
    let (negative, text) = signed(text.trim());
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (shrinks, exponent) = signed(exponent);
    let digits = [whole, fraction].concat();
    if [&digits, exponent].iter().any(|part| part.is_empty() || !part.bytes().all(|b| b.is_ascii_digit())) {
        return Err(ParseRationalError::Malformed);
    }
    let exponent: u32 = exponent.parse().map_err(|_| ParseRationalError::TooLarge)?;
    if digits.len().saturating_add(exponent as usize) > MAX_DIGITS {
        return Err(ParseRationalError::TooLarge);
    }
    let magnitude = match digits.parse() {
        Ok(small) => Int::Small(small),
        Err(_) => digits.parse::<BigUint>().map_err(|_| ParseRationalError::Malformed)?.into(),
    };
    let (up, down) = if shrinks { (0, exponent) } else { (exponent, 0) };
    let ten = Int::Small(10);
    let num = magnitude * ten.pow(up);
    Ok(Rat { num: if negative { -num } else { num }, den: ten.pow(down + fraction.len() as u32) })
}
