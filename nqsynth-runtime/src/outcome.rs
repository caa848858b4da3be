//! What a call returns, and what a function promises about its calls.

use crate::collect::Collect;
use alloc::vec::Vec;
use core::fmt;

/// The answer of a synthesised function for one input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub enum Outcome<T> {
    /// Outputs that satisfy the spec: exactly, or for floats as the function's documentation states.
    Found(T),
    /// It is proved that no outputs of their types satisfy the spec; for floats, that no real ones do.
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

/// The answer of a synthesised function with an objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub enum Optimum<T> {
    /// A solution. It is proved that none beats it by more than the tolerance times the greater of one
    /// and the magnitude of its value. Floats that are too coarse for that are judged at the exact solution for
    /// which they stand.
    Best(T),
    /// The best solution that was found, with no such proof.
    Feasible(T),
    /// It is proved that there are solutions, and no bound on how good they get.
    Unbounded,
    /// It is proved that there is no solution.
    Infeasible,
    /// Nothing was found and nothing was proved.
    Unknown,
}

impl<T> Optimum<T> {
    /// The outputs, if any were found, whether or not they are proved best.
    pub fn found(self) -> Option<T> {
        match self {
            Self::Best(outputs) | Self::Feasible(outputs) => Some(outputs),
            Self::Unbounded | Self::Infeasible | Self::Unknown => None,
        }
    }

    /// Applies `f` to the outputs, if any were found.
    pub fn map<U>(self, f: impl FnOnce(T) -> U) -> Optimum<U> {
        match self {
            Self::Best(outputs) => Optimum::Best(f(outputs)),
            Self::Feasible(outputs) => Optimum::Feasible(f(outputs)),
            Self::Unbounded => Optimum::Unbounded,
            Self::Infeasible => Optimum::Infeasible,
            Self::Unknown => Optimum::Unknown,
        }
    }
}

/// The answer of a synthesised function that lists solutions. They are in ascending order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[must_use]
pub enum Solutions<T> {
    /// It is proved that these are all. The list is empty if there is none.
    All(Vec<T>),
    /// There are infinitely many or more than 10,000, or it is not proved that these are all.
    Partial(Vec<T>),
}

impl<T> Solutions<T> {
    /// The solutions that were found, whether or not they are all.
    pub fn found(self) -> Vec<T> {
        let (Self::All(solutions) | Self::Partial(solutions)) = self;
        solutions
    }

    /// Applies `f` to each solution.
    pub fn map<U>(self, f: impl FnMut(T) -> U) -> Solutions<U> {
        match self {
            Self::All(solutions) => Solutions::All(solutions.into_iter().map(f).collected()),
            Self::Partial(solutions) => Solutions::Partial(solutions.into_iter().map(f).collected()),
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
