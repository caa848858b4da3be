//! What a call returns, and what a function promises about its calls.

use core::fmt;

/// The answer of a synthesised function for one input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub enum Outcome<T> {
    /// Outputs that satisfy the spec exactly.
    Found(T),
    /// It is proved that no rational outputs satisfy the spec.
    Infeasible,
    /// Nothing was found and nothing was proved.
    Unknown,
}

impl<T> Outcome<T> {
    /// The outputs, if any were found.
    pub fn found(self) -> Option<T> {
        match self {
            Self::Found(outputs) => Some(outputs),
            Self::Infeasible | Self::Unknown => None,
        }
    }

    /// Applies `f` to the outputs, if any were found.
    pub fn map<U>(self, f: impl FnOnce(T) -> U) -> Outcome<U> {
        match self {
            Self::Found(outputs) => Outcome::Found(f(outputs)),
            Self::Infeasible => Outcome::Infeasible,
            Self::Unknown => Outcome::Unknown,
        }
    }
}

/// When a program may answer [`Outcome::Unknown`]. Ordered from weakest to strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Guarantee {
    /// Anywhere.
    Sound,
    /// Not where the real solutions have an interior point, or are finitely many and one is rational.
    Interior,
    /// Never.
    Complete,
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Sound => "sound",
            Self::Interior => "interior",
            Self::Complete => "complete",
        })
    }
}
