//! Stable sorts that are cheap to compile. Each use of a standard sort adds about 15 kB to a binary.

use crate::collect::Collect;
use alloc::vec::Vec;
use core::cmp::Ordering;

/// Binary insertion, for lists that are short or nearly sorted. It does not allocate.
pub fn by_insertion<T>(items: &mut [T], mut precedes: impl FnMut(&T, &T) -> bool) {
    for last in 1..items.len() {
        if !precedes(&items[last], &items[last - 1]) {
            continue;
        }
        let (mut place, mut end) = (0, last - 1);
        while place < end {
            let middle = place.midpoint(end);
            if precedes(&items[last], &items[middle]) { end = middle } else { place = middle + 1 }
        }
        move_last_to_front(&mut items[place..=last]);
    }
}

#[inline]
fn move_last_to_front<T>(items: &mut [T]) {
    for index in (1..items.len()).rev() {
        items.swap(index - 1, index);
    }
}

pub fn ascending<T: Ord>(items: &mut [T]) {
    by(items, &T::cmp);
}

/// Each key is computed once.
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl FnMut(&T) -> K) {
    let keys: Vec<K> = items.iter().map(key).collected();
    permute(items, order(keys.len(), &|a, b| keys[a].cmp(&keys[b])));
}

pub fn by<T>(items: &mut [T], compare: &dyn Fn(&T, &T) -> Ordering) {
    let order = order(items.len(), &|a, b| compare(&items[a], &items[b]));
    permute(items, order);
}

/// The places of a list in sorted order. This is the one use of the standard sort that all others share.
fn order(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places: Vec<usize> = (0..length).collected();
    places.sort_by(|&a, &b| compare(a, b));
    places
}

/// Brings the item at `sources[place]` to each place, one cycle after another.
fn permute<T>(items: &mut [T], mut sources: Vec<usize>) {
    for start in 0..items.len() {
        let mut place = start;
        while sources[place] != start {
            let source = core::mem::replace(&mut sources[place], place);
            items.swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_agrees_with_the_standard_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in (0..60).chain([1_000]) {
            let items: Vec<(u8, usize)> = (0..length).map(|place| (rng.u8(..9), place)).collect();
            let [mut expected, mut inserted, mut keyed, mut whole] = [(); 4].map(|()| items.clone());
            expected.sort_by_key(|item| item.0);
            by_insertion(&mut inserted, |a, b| a.0 < b.0);
            by_key(&mut keyed, |item| item.0);
            ascending(&mut whole);
            assert_eq!([&inserted, &keyed, &whole], [&expected; 3]);
        }
    }
}
