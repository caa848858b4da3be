//! A slice that generated code can write as a constant and the planner can own.

use alloc::vec::Vec;
use core::ops::Deref;

/// Like `Cow<'static, [T]>`, which cannot appear in recursive types.
#[derive(Clone, Debug)]
pub enum List<T: 'static> {
    Static(&'static [T]),
    Owned(Vec<T>),
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Static(items) => items,
            Self::Owned(items) => items,
        }
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(items: Vec<T>) -> Self {
        Self::Owned(items)
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::Owned(items.into_iter().collect())
    }
}

impl<T: PartialEq> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

/// A stable sort by binary insertion, for lists that are short or nearly sorted. Each use of the
/// standard sorts adds about 15 kB to a binary.
pub fn sort_by<T>(items: &mut [T], mut precedes: impl FnMut(&T, &T) -> bool) {
    for last in 1..items.len() {
        let place = items[..last].partition_point(|item| !precedes(&items[last], item));
        (place..last).rev().for_each(|index| items.swap(index, index + 1));
    }
}
