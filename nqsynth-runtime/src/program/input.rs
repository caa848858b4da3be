//! An input in the caller's type.

use crate::number::{Ball, Int, Rat, Wide};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;

#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    Rational(&'a BigRational),
    Big(&'a BigInt),
    /// Whether it is negative, and the low and the high word of its magnitude.
    Whole(bool, [u64; 2]),
    Float(f64),
}

impl Input<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_number(&self) -> bool {
        match *self {
            Self::Rational(value) => value.denom().sign() != Sign::NoSign,
            Self::Float(value) => value.is_finite(),
            Self::Big(_) | Self::Whole(..) => true,
        }
    }

    /// Its exact value, if it is a number.
    pub fn exact(&self) -> Rat {
        match *self {
            Self::Rational(value) => value.into(),
            Self::Big(n) => Int::from(n).into(),
            Self::Whole(negative, [low, high]) => {
                let magnitude = (&Int::Small(high.into()) << 64) + Int::Small(low.into());
                if negative { -magnitude } else { magnitude }.into()
            }
            Self::Float(value) => Rat::from_f64(value).unwrap_or(Rat::ZERO),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn as_float(&self) -> Option<f64> {
        match *self {
            Self::Float(value) => Some(value),
            Self::Whole(negative, [n, 0]) if n < 1 << 53 => {
                Some(if negative { -(n as f64) } else { n as f64 })
            }
            _ => None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ball(&self) -> Ball {
        match (*self, self.as_float()) {
            (_, Some(float)) => Ball::exact(float),
            (Self::Rational(value), _) => value.into(),
            _ => self.long_ball(),
        }
    }

    #[inline(never)]
    fn long_ball(&self) -> Ball {
        Ball::from(&self.exact())
    }

    /// NaN if it is no number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn wide(&self) -> Wide {
        match self.as_float() {
            Some(float) => Wide::exact(float),
            None => self.long_wide(),
        }
    }

    #[inline(never)]
    fn long_wide(&self) -> Wide {
        if self.is_number() { Wide::from(&self.exact()) } else { Wide::exact(f64::NAN) }
    }
}

/// The types of numbers that a spec can read. It is not for other crates to implement.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an input",
    label = "the spec uses this as a number",
    note = "an input is a `BigRational`, a `BigInt`, an integer, a float or a `bool`",
    note = "name each number in a larger value, as in `p.x`, `v[i]` or `m[(i, j)]`; a product of matrices or vectors is written with `sum(j in 0..3, ...)`"
)]
pub trait AsInput {
    #[doc(hidden)]
    fn as_input(&self) -> Input<'_>;
}

#[diagnostic::do_not_recommend]
impl<T: AsInput + ?Sized> AsInput for &T {
    #[inline]
    fn as_input(&self) -> Input<'_> {
        (**self).as_input()
    }
}

macro_rules! inputs {
    ($($($type:ty)*: $value:ident => $input:expr;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl AsInput for $type {
            #[inline]
            fn as_input(&self) -> Input<'_> {
                let $value = self;
                $input
            }
        }
    )*)*};
}

#[inline]
fn whole(negative: bool, magnitude: u128) -> Input<'static> {
    Input::Whole(negative, [magnitude as u64, (magnitude >> 64) as u64])
}

inputs! {
    BigRational: value => Input::Rational(value);
    BigInt: n => Input::Big(n);
    f32: value => Input::Float(f64::from(*value));
    f64: value => Input::Float(*value);
    i8 i16 i32 i64 isize: n => whole(*n < 0, n.unsigned_abs() as u128);
    i128: n => whole(*n < 0, n.unsigned_abs());
    bool u8 u16 u32 u64 usize: n => whole(false, *n as u128);
    u128: n => whole(false, *n);
}
