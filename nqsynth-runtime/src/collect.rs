//! `collect` as a plain loop.
//!
//! The standard one specialises itself for each kind of iterator, which makes about fifteen functions for each use.
//! Over the six hundred uses in these crates, that would be a fifth of what a user's debug build compiles.

use crate::list::List;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::string::String;
use alloc::vec::Vec;
use smallvec::SmallVec;

pub trait Collect: Iterator + Sized {
    /// The same as [`Iterator::collect`].
    #[inline]
    fn collected<C: Collection<Self::Item>>(mut self) -> C {
        let mut collection = C::empty();
        while let Some(item) = self.next()
            && collection.add(item)
        {}
        collection
    }
}

impl<I: Iterator> Collect for I {}

pub trait Collection<T> {
    fn empty() -> Self;
    /// False if it takes no more.
    fn add(&mut self, item: T) -> bool;
}

impl<T> Collection<T> for Vec<T> {
    #[inline]
    fn empty() -> Self {
        Self::new()
    }

    #[inline]
    fn add(&mut self, item: T) -> bool {
        self.push(item);
        true
    }
}

impl<T, const ROOM: usize> Collection<T> for SmallVec<[T; ROOM]> {
    #[inline]
    fn empty() -> Self {
        Self::new()
    }

    #[inline]
    fn add(&mut self, item: T) -> bool {
        self.push(item);
        true
    }
}

impl<T> Collection<T> for List<T> {
    fn empty() -> Self {
        Self::Owned(Vec::new())
    }

    fn add(&mut self, item: T) -> bool {
        match self {
            Self::Owned(items) => items.add(item),
            Self::Static(_) => false,
        }
    }
}

impl<T: Ord> Collection<T> for BTreeSet<T> {
    fn empty() -> Self {
        Self::new()
    }

    fn add(&mut self, item: T) -> bool {
        self.insert(item);
        true
    }
}

impl<K: Ord, V> Collection<(K, V)> for BTreeMap<K, V> {
    fn empty() -> Self {
        Self::new()
    }

    fn add(&mut self, (key, value): (K, V)) -> bool {
        self.insert(key, value);
        true
    }
}

impl<T> Collection<T> for String
where
    Self: Extend<T>,
{
    fn empty() -> Self {
        Self::new()
    }

    fn add(&mut self, item: T) -> bool {
        self.extend([item]);
        true
    }
}

/// It stops at the first error.
impl<T, E, C: Collection<T>> Collection<Result<T, E>> for Result<C, E> {
    fn empty() -> Self {
        Ok(C::empty())
    }

    fn add(&mut self, item: Result<T, E>) -> bool {
        match (&mut *self, item) {
            (Ok(collection), Ok(item)) => return collection.add(item),
            (_, Err(error)) => *self = Err(error),
            (Err(_), Ok(_)) => {}
        }
        false
    }
}

/// It stops at the first `None`.
impl<T, C: Collection<T>> Collection<Option<T>> for Option<C> {
    fn empty() -> Self {
        Some(C::empty())
    }

    fn add(&mut self, item: Option<T>) -> bool {
        match (&mut *self, item) {
            (Some(collection), Some(item)) => return collection.add(item),
            _ => *self = None,
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_standard_collect() {
        let pairs = || [(2, 'a'), (1, 'b'), (2, 'c')].into_iter();
        assert_eq!(pairs().collected::<Vec<_>>(), pairs().collect::<Vec<_>>());
        assert_eq!(pairs().collected::<BTreeMap<_, _>>(), pairs().collect::<BTreeMap<_, _>>());
        assert_eq!(pairs().map(|(_, c)| c).collected::<String>(), "abc");
        assert_eq!(pairs().map(Some).collected::<Option<SmallVec<[_; 2]>>>().unwrap().len(), 3);
    }

    #[test]
    fn it_stops_at_the_first_failure() {
        let numbers = || (0..u64::MAX).map(|n| if n < 3 { Ok(n) } else { Err(n) });
        assert_eq!(numbers().collected::<Result<Vec<_>, _>>(), Err(3));
        assert_eq!(numbers().map(Result::ok).collected::<Option<Vec<_>>>(), None);
    }
}
