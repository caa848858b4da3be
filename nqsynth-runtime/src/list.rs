//! A slice that generated code can write as a constant and the planner can own.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Deref;
use smallvec::SmallVec;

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

impl<T: PartialEq> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

/// Copies of a value. A constant number of stores is quicker than a loop.
#[inline(always)]
pub fn filled<T: Copy, const ROOM: usize>(value: T, length: usize) -> SmallVec<[T; ROOM]> {
    if length <= ROOM {
        SmallVec::from_buf_and_len([value; ROOM], length)
    } else {
        SmallVec::from_vec(vec![value; length])
    }
}

/// A stable sort by binary insertion, for lists that are short or nearly sorted. Each use of the
/// standard sorts adds about 15 kB to a binary.
pub fn sort_by<T>(items: &mut [T], mut precedes: impl FnMut(&T, &T) -> bool) {
    for last in 1..items.len() {
        if !precedes(&items[last], &items[last - 1]) {
            continue;
        }
        let place = items[..last - 1].partition_point(|item| !precedes(&items[last], item));
        if last - place > 16 {
            items[place..=last].rotate_right(1);
        } else {
            (place..last).rev().for_each(|index| items.swap(index, index + 1));
        }
    }
}
