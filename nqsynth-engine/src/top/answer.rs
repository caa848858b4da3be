//! The answer of a query, and how generated code reads it in the caller's types.

use alloc::vec::Vec;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::{BigInt, BigRational, Optimum, Outcome, Solutions, Values};
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// A solution, the best one, or all of them, as the goal asks.
    Found,
    /// Solutions that are not proved to be the best, or all.
    Unproved,
    Unbounded,
    Infeasible,
    Unknown,
}

/// Why an answer is not decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// The work has run out, or no method applies.
    Limit,
    /// Floats cannot decide some point, and no exact method has.
    Degenerate,
    /// An output is kept to one period.
    Periodic,
    /// The exact methods have decided, but floats or a list cannot hold the result.
    Unfit,
    NotANumber,
    /// An index is out of range, or not whole.
    Index,
}

/// The outputs of each solution in turn, all as floats or all as fractions.
#[derive(Debug)]
pub struct Answer {
    pub status: Status,
    /// The units of work that the search and the exact methods took.
    pub work: u64,
    /// It means nothing if the answer is decided.
    pub doubt: Doubt,
    floats: SmallVec<[f64; 8]>,
    fractions: Vec<Rat>,
    taken: usize,
}

impl From<Status> for Answer {
    #[inline]
    fn from(status: Status) -> Self {
        Self::floats(status, SmallVec::new())
    }
}

impl From<Doubt> for Answer {
    #[inline]
    fn from(doubt: Doubt) -> Self {
        Self { doubt, ..Status::Unknown.into() }
    }
}

impl Answer {
    /// That of a closed form, if it has one.
    #[inline]
    pub fn decided(outcome: Outcome<SmallVec<[f64; 8]>>) -> Option<Self> {
        match outcome {
            Outcome::Found(floats) => Some(Self::floats(Status::Found, floats)),
            Outcome::Infeasible => Some(Status::Infeasible.into()),
            Outcome::Unknown => None,
        }
    }

    #[inline]
    pub fn floats(status: Status, floats: SmallVec<[f64; 8]>) -> Self {
        Self { status, work: 0, doubt: Doubt::Limit, floats, fractions: Vec::new(), taken: 0 }
    }

    pub fn exact(status: Status, solutions: impl IntoIterator<Item = Values>) -> Self {
        Self {
            fractions: solutions.into_iter().flatten().map(|(_, value)| value).collected(),
            ..status.into()
        }
    }

    #[inline]
    pub fn is_decided(&self) -> bool {
        !matches!(self.status, Status::Unproved | Status::Unknown)
    }

    /// The number of outputs that have not been taken.
    pub fn len(&self) -> usize {
        (self.floats.len() + self.fractions.len()).saturating_sub(self.taken)
    }

    /// All of its outputs.
    pub(super) fn fractions(&self) -> impl Iterator<Item = Rat> {
        self.floats.iter().filter_map(|&float| Rat::from_f64(float)).chain(self.fractions.iter().cloned())
    }

    /// Whether every output has been taken.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.taken >= self.floats.len() + self.fractions.len()
    }

    #[inline]
    pub fn take<T: Output>(&mut self) -> T {
        self.taken += 1;
        match self.floats.get(self.taken - 1) {
            Some(&float) => T::from_float(float),
            None => T::from_fraction(
                self.fractions
                    .get_mut(self.taken - 1)
                    .map_or(Rat::ZERO, |value| core::mem::replace(value, Rat::ZERO)),
            ),
        }
    }

    /// The same where every output is known to be a float. It links no big numbers.
    #[inline]
    pub fn take_float<T: Output>(&mut self) -> T {
        self.taken += 1;
        T::from_float(self.floats[self.taken - 1])
    }

    #[inline]
    pub fn outcome<T>(mut self, read: fn(&mut Self) -> T) -> Outcome<T> {
        match self.status {
            Status::Found => Outcome::Found(read(&mut self)),
            Status::Infeasible => Outcome::Infeasible,
            _ => Outcome::Unknown,
        }
    }

    #[inline]
    pub fn optimum<T>(mut self, read: fn(&mut Self) -> T) -> Optimum<T> {
        match self.status {
            Status::Found => Optimum::Best(read(&mut self)),
            Status::Unproved => Optimum::Feasible(read(&mut self)),
            Status::Unbounded => Optimum::Unbounded,
            Status::Infeasible => Optimum::Infeasible,
            Status::Unknown => Optimum::Unknown,
        }
    }

    #[inline]
    pub fn solutions<T>(mut self, read: fn(&mut Self) -> T) -> Solutions<T> {
        // Room for four is what the first push would take.
        let mut solutions = if self.is_empty() { Vec::new() } else { Vec::with_capacity(4) };
        while !self.is_empty() {
            solutions.push(read(&mut self));
        }
        if self.status == Status::Found { Solutions::All(solutions) } else { Solutions::Partial(solutions) }
    }
}

/// The type of an output. It is given only values that it holds exactly.
pub trait Output: Sized {
    fn from_fraction(value: Rat) -> Self;

    fn from_float(value: f64) -> Self {
        Self::from_fraction(Rat::from_f64(value).unwrap_or(Rat::ZERO))
    }
}

impl Output for Rat {
    fn from_fraction(value: Rat) -> Self {
        value
    }
}

impl Output for BigRational {
    fn from_fraction(value: Rat) -> Self {
        value.into()
    }
}

impl Output for BigInt {
    fn from_fraction(value: Rat) -> Self {
        value.floor().into()
    }
}

impl Output for bool {
    fn from_fraction(value: Rat) -> Self {
        !value.num.is_zero()
    }

    #[inline]
    fn from_float(value: f64) -> Self {
        value != 0.0
    }
}

macro_rules! floats {
    ($($type:ty)*) => {$(
        impl Output for $type {
            fn from_fraction(value: Rat) -> Self { value.to_f64() as Self }

            #[inline]
            fn from_float(value: f64) -> Self { value as Self }
        }
    )*};
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Output for $type {
            fn from_fraction(value: Rat) -> Self {
                match value.floor() {
                    Int::Small(n) => n as Self,
                    Int::Big(n) => Self::try_from(n).unwrap_or_default(),
                }
            }

            #[inline]
            fn from_float(value: f64) -> Self { value as Self }
        }
    )*};
}

floats!(f32 f64);
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
