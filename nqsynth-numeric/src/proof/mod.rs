//! A file for each theorem. The fields of every type here are private to this folder, so nothing outside it can
//! narrow a [`Region`], make a [`Solution`] or reach a [`Verdict`].

mod balance;
mod bezout;
mod cover;
pub mod digits;
mod expansion;
pub mod growth;
mod incumbent;
mod krawczyk;
mod lagrangian;
mod newton;
pub mod poles;
pub mod propagation;
mod quadratic;
mod region;
pub mod residues;
pub mod shaving;
pub mod sign_change;
mod solution;
#[cfg(test)]
mod testing;
mod ties;
mod uniqueness;

pub use bezout::RealZeros;
pub use cover::{Cover, Cut, Verdict};
pub use expansion::Expansion;
pub use incumbent::Incumbent;
pub use lagrangian::{Minorant, Multiplier, Multipliers, Source};
pub use newton::unit;
pub use region::{Empty, Narrowed, Region};
pub use solution::{Rejected, Solution, Witness};
pub use uniqueness::{List, discard_around_outsider};
