//! The arithmetic operators of [`Int`].
//!
//! They are not inlined: with their overflow checks and drops, that would add a tenth to every binary.

use super::Int::{self, Big, Small};
use core::ops::{Add, AddAssign, Div, Mul, Neg, Shl, Shr, Sub};
use num_bigint::BigInt;
use num_traits::Signed;

#[inline]
fn checked_mul(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

#[inline]
fn checked_div(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) if a != i64::MIN => Some((a / b).into()),
        _ => a.checked_div(b),
    }
}

/// `$in_place` takes a `BigInt`, which it may reuse. `$apart` takes two, where copying one would be a waste.
macro_rules! operator {
    ($trait:ident, $method:ident, $checked:path, $in_place:ident, $apart:expr) => {
        // Inlined at each use, this would be a fifth of the runtime's code.
        #[inline(never)]
        fn $in_place(a: BigInt, b: &Int) -> Int {
            match b {
                Big(b) => a.$method(b),
                Small(b) => a.$method(*b),
            }
            .into()
        }

        impl $trait<&Int> for &Int {
            type Output = Int;

            #[inline(never)]
            fn $method(self, other: &Int) -> Int {
                #[inline(never)]
                fn wide(a: &Int, b: &Int) -> Int {
                    let apart: fn(&BigInt, &BigInt) -> Option<BigInt> = $apart;
                    if let (Big(a), Big(b)) = (a, b)
                        && let Some(result) = apart(a, b)
                    {
                        return result.into();
                    }
                    $in_place(a.to_big().into_owned(), b)
                }
                if let (Small(a), Small(b)) = (self, other)
                    && let Some(result) = $checked(*a, *b)
                    && result != i128::MIN
                {
                    return Small(result);
                }
                wide(self, other)
            }
        }

        impl $trait<&Int> for Int {
            type Output = Int;

            #[inline(never)]
            fn $method(self, other: &Int) -> Int {
                match self {
                    Big(a) => $in_place(a, other),
                    Small(a) => (&Small(a)).$method(other),
                }
            }
        }

        impl $trait<Int> for Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: Int) -> Int {
                self.$method(&other)
            }
        }
    };
}

operator!(Add, add, i128::checked_add, add_to, |_, _| None);
operator!(Sub, sub, i128::checked_sub, subtract_from, |_, _| None);
operator!(Mul, mul, checked_mul, multiply, |a, b| Some(a * b));
operator!(Div, div, checked_div, divide, |_, _| None);

impl AddAssign<&Int> for Int {
    #[inline(never)]
    fn add_assign(&mut self, other: &Int) {
        *self = core::mem::replace(self, Int::ZERO) + other;
    }
}

impl Neg for Int {
    type Output = Int;

    #[inline(never)]
    fn neg(self) -> Int {
        match self {
            Small(n) => Small(-n),
            Big(n) => Big(-n),
        }
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline(never)]
    fn neg(self) -> Int {
        -self.clone()
    }
}

impl Shl<u64> for &Int {
    type Output = Int;

    #[inline(never)]
    fn shl(self, bits: u64) -> Int {
        match self {
            Small(0) => Int::ZERO,
            Small(n) if self.bits() + bits < 128 => Small(n << bits),
            _ => Big(&*self.to_big() << bits),
        }
    }
}

/// Shifts the magnitude, so the result is rounded toward zero.
impl Shr<u64> for &Int {
    type Output = Int;

    #[inline(never)]
    fn shr(self, bits: u64) -> Int {
        match self {
            Small(n) => Small(n.signum() * (n.abs() >> bits.min(127))),
            Big(n) if n.is_negative() => -Int::from(n.magnitude() >> bits),
            Big(n) => (n >> bits).into(),
        }
    }
}
