//! The tests of this crate are one program, which links once and runs them side by side.

mod columns;
mod common;
mod effort;
mod lists;
mod packages;
mod pins;
mod plot;
mod rounding;
mod run;
mod synth;
#[path = "../../../tests/user_crate/mod.rs"]
mod user_crate;
