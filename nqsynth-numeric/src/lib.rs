//! The solver in floats behind [nqsynth](https://docs.rs/nqsynth).
//!
//! Depend on `nqsynth`, not on this crate: it has no stable interface.
//!
//! | folder | job | must be trusted |
//! |---|---|---|
//! | `arithmetic` | Intervals, double length and elementary functions. No other folder bounds a rounding error. | yes |
//! | `expression` | The spec as a graph, with its values and slopes. | yes |
//! | `proof` | A file for each theorem. Only these can drop a box, accept a point or make a verdict. | yes |
//! | `propose` | Descents and other guesses. | no |
//! | `search` | Branch and prune: which proof or guess comes next. | no |
//! | `closed_form` | Polyhedra and triangular systems, also in angles, which need no search. | yes |
//!
//! Each folder uses only those above it.

#![cfg_attr(not(test), no_std)]

extern crate alloc;

#[doc(hidden)]
pub mod arithmetic;
#[doc(hidden)]
pub mod closed_form;
#[doc(hidden)]
pub mod expression;
#[doc(hidden)]
pub mod proof;
#[doc(hidden)]
pub mod propose;
#[doc(hidden)]
pub mod search;
#[cfg(test)]
mod testing;
