//! The run time of [nqsynth](https://docs.rs/nqsynth): numbers, polynomials, real roots, formulas,
//! Algorithm 1, and programs as data.
//!
//! Depend on `nqsynth`, not on this crate: only what `nqsynth` re-exports is stable.

#![cfg_attr(not(test), no_std)]

// UEFI targets lack SSE2 too, but compute floats in software. Stable Rust has no `cfg` for that itself.
#[cfg(all(
    target_arch = "x86",
    not(any(target_feature = "sse2", target_os = "uefi", target_abi = "softfloat"))
))]
compile_error!(
    "nqsynth needs IEEE 754 arithmetic, but 32-bit x86 without SSE2 computes floats on the x87 unit, \
     whose extra precision and range could make answers wrong; build for a target with SSE2, such as \
     `i686-unknown-linux-gnu`, or pass `-C target-feature=+sse2` to rustc"
);

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[doc(hidden)]
pub mod algorithm1;
#[doc(hidden)]
pub mod budget;
#[doc(hidden)]
pub mod collect;
#[doc(hidden)]
pub mod formula;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod list;
#[doc(hidden)]
pub mod number;
mod outcome;
#[doc(hidden)]
pub mod poly;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod roots;
#[doc(hidden)]
pub mod sort;
#[doc(hidden)]
pub mod sorted;

pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use number::{ParseRationalError, parse_rational, rational_from_f64};
#[doc(hidden)]
pub use outcome::Guarantee;
pub use outcome::{Optimum, Outcome, Solutions};

/// Values of some variables, in lowest terms.
#[doc(hidden)]
pub type Values = alloc::vec::Vec<(poly::Var, number::Rat)>;
