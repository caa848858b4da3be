//! A map and a set as sorted vectors, with the interface of the standard B-trees.
//!
//! Each type of B-tree takes about seventy functions to compile, and these take a few. An insertion moves the later
//! entries, though, so they suit up to some thousand entries, or keys that come in ascending order.

use crate::collect::Collection;
use alloc::vec::{self, Vec};
use core::borrow::Borrow;
use core::ops::{BitOr, Deref, Index};
use core::{iter, slice};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Map<K, V>(Vec<(K, V)>);

/// It reads as a sorted slice.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Set<T>(Vec<T>);

/// The place of a key, or else the place at which it would be inserted.
fn search(length: usize, compare: &dyn Fn(usize) -> core::cmp::Ordering) -> Result<usize, usize> {
    let (mut start, mut end) = (0, length);
    while start < end {
        let middle = start.midpoint(end);
        match compare(middle) {
            core::cmp::Ordering::Less => start = middle + 1,
            core::cmp::Ordering::Equal => return Ok(middle),
            core::cmp::Ordering::Greater => end = middle,
        }
    }
    Err(start)
}

impl<K, V> Map<K, V> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> Iter<'_, K, V> {
        self.0.iter().map(|(key, value)| (key, value))
    }

    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &K> + Clone {
        self.0.iter().map(|(key, _)| key)
    }

    pub fn values(&self) -> impl Iterator<Item = &V> + Clone {
        self.0.iter().map(|(_, value)| value)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.0.iter_mut().map(|(_, value)| value)
    }

    pub fn retain(&mut self, mut keeps: impl FnMut(&K, &mut V) -> bool) {
        self.0.retain_mut(|(key, value)| keeps(key, value));
    }

    pub fn pop_first(&mut self) -> Option<(K, V)> {
        (!self.is_empty()).then(|| self.0.remove(0))
    }
}

impl<K: Ord, V> Map<K, V> {
    fn place<Q: Ord + ?Sized>(&self, key: &Q) -> Result<usize, usize>
    where
        K: Borrow<Q>,
    {
        search(self.0.len(), &|place| self.0[place].0.borrow().cmp(key))
    }

    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.0[self.place(key).ok()?].1)
    }

    pub fn contains_key(&self, key: &K) -> bool {
        self.place(key).is_ok()
    }

    /// Returns the value that it replaces.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.place(&key) {
            Ok(place) => return Some(core::mem::replace(&mut self.0[place].1, value)),
            Err(place) => self.0.insert(place, (key, value)),
        }
        None
    }

    /// The value of a key, which gets the result of `first` if it has none.
    pub fn or_insert_with(&mut self, key: K, first: impl FnOnce(&K) -> V) -> &mut V {
        let place = match self.place(&key) {
            Ok(place) => place,
            Err(place) => {
                let value = first(&key);
                self.0.insert(place, (key, value));
                place
            }
        };
        &mut self.0[place].1
    }

    pub fn or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.or_insert_with(key, |_| V::default())
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        let place = self.place(key).ok()?;
        Some(self.0.remove(place).1)
    }
}

impl<T> Set<T> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    pub fn of(only: T) -> Self {
        Self(alloc::vec![only])
    }

    pub fn pop_last(&mut self) -> Option<T> {
        self.0.pop()
    }
}

impl<T: Ord> Set<T> {
    fn place(&self, item: &T) -> Result<usize, usize> {
        search(self.0.len(), &|place| self.0[place].cmp(item))
    }

    pub fn contains(&self, item: &T) -> bool {
        self.place(item).is_ok()
    }

    /// False if it was there already.
    pub fn insert(&mut self, item: T) -> bool {
        let Err(place) = self.place(&item) else { return false };
        self.0.insert(place, item);
        true
    }

    /// False if it was not there.
    pub fn remove(&mut self, item: &T) -> bool {
        let Ok(place) = self.place(item) else { return false };
        self.0.remove(place);
        true
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.difference(other).next().is_none()
    }

    pub fn difference<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a T> {
        self.0.iter().filter(|item| !other.contains(item))
    }
}

type Iter<'a, K, V> = iter::Map<slice::Iter<'a, (K, V)>, fn(&'a (K, V)) -> (&'a K, &'a V)>;

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Ord, V> Index<&K> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the map has this key")
    }
}

impl<T> Deref for Set<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<K, V> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = vec::IntoIter<(K, V)>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, K, V> IntoIterator for &'a Map<K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T> IntoIterator for Set<T> {
    type Item = T;
    type IntoIter = vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Set<T> {
    type Item = &'a T;
    type IntoIter = slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<T: Ord> Extend<T> for Set<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        for item in items {
            self.insert(item);
        }
    }
}

/// The union, by a merge.
impl<T: Ord + Copy> BitOr for &Set<T> {
    type Output = Set<T>;

    fn bitor(self, other: Self) -> Set<T> {
        let (mut union, mut i, mut j) = (Vec::with_capacity(self.len() + other.len()), 0, 0);
        while let (Some(&a), Some(&b)) = (self.get(i), other.get(j)) {
            union.push(a.min(b));
            i += usize::from(a <= b);
            j += usize::from(b <= a);
        }
        union.extend_from_slice(&self[i..]);
        union.extend_from_slice(&other[j..]);
        Set(union)
    }
}

impl<K: Ord, V> Collection<(K, V)> for Map<K, V> {
    fn empty() -> Self {
        Self::new()
    }

    fn add(&mut self, (key, value): (K, V)) -> bool {
        self.insert(key, value);
        true
    }
}

impl<T: Ord> Collection<T> for Set<T> {
    fn empty() -> Self {
        Self::new()
    }

    fn add(&mut self, item: T) -> bool {
        self.insert(item);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::collections::{BTreeMap, BTreeSet};

    #[test]
    fn they_agree_with_the_standard_trees() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut map, mut tree) = (Map::new(), BTreeMap::new());
        let (mut set, mut keys) = (Set::new(), BTreeSet::new());
        for value in 0..2_000 {
            let key = rng.u8(..40);
            match rng.u8(..5) {
                0 => assert_eq!((map.remove(&key), set.remove(&key)), (tree.remove(&key), keys.remove(&key))),
                1 => assert_eq!(map.or_default(key), tree.entry(key).or_default()),
                2 => assert_eq!((map.pop_first(), set.pop_last()), (tree.pop_first(), keys.pop_last())),
                _ => assert_eq!(
                    (map.insert(key, value), set.insert(key)),
                    (tree.insert(key, value), keys.insert(key))
                ),
            }
            assert!(map.iter().eq(&tree) && set.iter().eq(&keys));
            assert!((&set | &Set::of(key)).iter().eq(&(&keys | &[key].into())));
            assert_eq!((map.get(&7), set.contains(&7)), (tree.get(&7), keys.contains(&7)));
        }
    }
}
