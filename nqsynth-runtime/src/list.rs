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
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn filled<T: Copy, const ROOM: usize>(value: T, length: usize) -> SmallVec<[T; ROOM]> {
    if length <= ROOM {
        SmallVec::from_buf_and_len([value; ROOM], length)
    } else {
        SmallVec::from_vec(vec![value; length])
    }
}
