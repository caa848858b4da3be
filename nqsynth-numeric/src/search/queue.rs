//! The order in which waiting regions get their turn.

use smallvec::SmallVec;

/// A binary heap. The least key is next, and of equal keys the newest. That of `alloc` would allocate.
pub(super) struct Queue {
    entries: SmallVec<[Entry; 96]>,
    pushed: u32,
}

#[derive(Clone, Copy)]
struct Entry {
    key: f64,
    age: u32,
    slot: u32,
}

impl Entry {
    #[inline]
    fn precedes(self, other: Self) -> bool {
        self.key < other.key || self.key == other.key && self.age > other.age
    }
}

impl Queue {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new() -> Self {
        Self { entries: SmallVec::new(), pushed: 0 }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn push(&mut self, slot: usize, key: f64) {
        self.pushed = self.pushed.wrapping_add(1);
        self.entries.push(Entry { key, age: self.pushed, slot: slot as u32 });
        let entries = &mut self.entries[..];
        let mut place = entries.len() - 1;
        while place > 0 && entries[place].precedes(entries[(place - 1) / 2]) {
            entries.swap(place, (place - 1) / 2);
            place = (place - 1) / 2;
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let first = (!self.entries.is_empty()).then(|| self.entries.swap_remove(0))?;
        let (entries, mut place) = (&mut self.entries[..], 0);
        loop {
            let children = 2 * place + 1..entries.len().min(2 * place + 3);
            let next = children
                .fold(place, |best, child| if entries[child].precedes(entries[best]) { child } else { best });
            if next == place {
                return Some(first.slot as usize);
            }
            entries.swap(place, next);
            place = next;
        }
    }
}
