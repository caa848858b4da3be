//! Guesses: points, multipliers and simple candidates. Nothing here has to be right, since a proof checks each.

#![allow(
    clippy::result_large_err,
    reason = "a conflict is smaller than a step, and boxing it would allocate"
)]

pub mod bracketing;
mod descent;
pub mod homotopy;
mod inward;
mod kinks;
mod linearise;
mod merit;
mod model;
pub mod qp;
pub mod relaxation;
mod settle;
mod short;
mod starts;
mod steps;

pub use descent::{Descent, Ending, Guess};
pub use settle::{settle, short_solution};
pub use short::{Candidate, with_round_angles};
pub use starts::Starts;
