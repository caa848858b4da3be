//! All of [nqsynth](https://docs.rs/nqsynth) that goes beyond the paper's run time.
//!
//! Depend on `nqsynth`, not on this crate: it has no stable interface.
//!
//! It has four folders, each of which uses only those before it: `algebra`, `methods`, `planner` and
//! `top`. The planner runs at build time with the inputs as parameters, and again during a call.

#![cfg_attr(not(test), no_std)]

extern crate alloc;

#[doc(hidden)]
pub mod algebra;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod methods;
#[doc(hidden)]
pub mod planner;
pub mod quotient;
#[doc(hidden)]
pub mod top;
