//! What generated code needs for the types that a macro cannot see.
//!
//! Method resolution tries the implementation with the most references first, and passes over one whose bounds fail. So
//! `Length` and `Number` have a rule for the type itself, then some for what it points to, and last one for any type.

use core::ops::Deref;
use nqsynth_runtime::program::{AsInput, Input};

/// It stands for an element that a list is too short to have, and makes the answer `Unknown`.
pub const MISSING: Input<'static> = Input::Float(f64::NAN);

#[inline]
pub fn length(length: usize) -> Input<'static> {
    Input::Whole(false, [length as u64, 0])
}

pub struct Unseen<'a, T: ?Sized>(pub &'a T);

type Once<T> = <T as Deref>::Target;
type Twice<T> = Once<Once<T>>;
type Thrice<T> = Once<Twice<T>>;

/// `(&&&&Unseen(&place)).length()` is the length of any collection. A type without one, such as a vector of three
/// coordinates, is indexed as Rust would index it.
pub trait Length {
    fn length(self) -> usize;
}

/// `(&&&&&Unseen(&parameter)).number()` sees through smart pointers. Where it finds no number, it gives the parameter itself.
pub trait Number<'a> {
    type Target: ?Sized;

    fn number(self) -> &'a Self::Target;
}

/// Holds for `T` itself, and gives a clear error for any other type.
#[diagnostic::on_unimplemented(
    message = "a macro cannot see through a type alias, and took the one in `{Self}` for `BigRational`",
    label = "write the output types out",
    note = "name them directly, as in `f64`, `u32` or `[f64; 3]`",
    note = "for a struct, write `outputs = Name {{ a: f64, b: f64 }}`; for an alias or a vector, `outputs = [a: f64, b: f64]`"
)]
pub trait Alias<T> {
    fn of(value: T) -> Self;
}

impl<T> Alias<T> for T {
    fn of(value: T) -> Self {
        value
    }
}

macro_rules! lengths {
    ($($unseen:ty, $target:ty, [$($bound:tt)*], [$($star:tt)*];)*) => {$(
        impl<'a, T: ?Sized + $($bound)*> Length for $unseen
        where
            &'a $target: IntoIterator<IntoIter: ExactSizeIterator>,
        {
            #[inline]
            fn length(self) -> usize {
                (&$($star)* self.0).into_iter().len()
            }
        }
    )*};
}

lengths! {
    &&&&Unseen<'a, T>, T, [], [*];
    &&&Unseen<'a, T>, Once<T>, [Deref], [**];
    &&Unseen<'a, T>, Twice<T>, [Deref<Target: Deref>], [***];
}

impl<T: ?Sized> Length for &Unseen<'_, T> {
    #[inline]
    fn length(self) -> usize {
        usize::MAX
    }
}

macro_rules! numbers {
    ($($unseen:ty, $target:ty, [$($bound:tt)*];)*) => {$(
        impl<'a, T: ?Sized + $($bound)*> Number<'a> for $unseen
        where
            $target: AsInput,
        {
            type Target = $target;

            #[inline]
            fn number(self) -> &'a $target {
                self.0
            }
        }
    )*};
}

numbers! {
    &&&&&Unseen<'a, T>, T, [];
    &&&&Unseen<'a, T>, Once<T>, [Deref];
    &&&Unseen<'a, T>, Twice<T>, [Deref<Target: Deref>];
    &&Unseen<'a, T>, Thrice<T>, [Deref<Target: Deref<Target: Deref>>];
}

impl<'a, T: ?Sized> Number<'a> for &Unseen<'a, T> {
    type Target = T;

    fn number(self) -> &'a T {
        self.0
    }
}
