//! The cells of the grid that hold a solution. Boxes are decided exactly and split, so that a curve or a
//! single point shows as a region does.

use super::axes::{Axis, CELLS};
use super::tiles;
use nqsynth_core::Section;
use std::ops::Range;

/// A tile has this many cells on each side.
const TILE: usize = 25;
/// The undecided questions after which the rest of a tile counts as undecided.
const PATIENCE: usize = 40;

type Block = [Range<usize>; 2];

#[derive(Default)]
pub struct Set {
    pub cells: Vec<[usize; 2]>,
    pub undecided: Vec<[usize; 2]>,
    failures: usize,
}

pub struct Finder<'a> {
    pub section: &'a Section,
    pub axes: [&'a Axis; 2],
    /// Cells that need no answer.
    pub is_known: &'a (dyn Fn([usize; 2]) -> bool + Sync),
}

fn cells([columns, rows]: &Block) -> impl Iterator<Item = [usize; 2]> {
    rows.clone().flat_map(|row| columns.clone().map(move |column| [column, row]))
}

impl Finder<'_> {
    pub fn find(&self) -> Set {
        let (count, mut all) = (CELLS / TILE, Set::default());
        let tile = |index: usize| {
            let mut set = Set::default();
            self.visit(
                [index % count, index / count].map(|place| place * TILE..(place + 1) * TILE),
                &mut set,
            );
            set
        };
        for set in tiles::map("finding the solutions", count * count, tile) {
            all.cells.extend(set.cells);
            all.undecided.extend(set.undecided);
        }
        for cells in [&mut all.cells, &mut all.undecided] {
            cells.sort_by_key(|&[column, row]| (row, column));
        }
        all
    }

    fn visit(&self, block: Block, set: &mut Set) {
        let known = cells(&block).filter(|&cell| (self.is_known)(cell)).count();
        let (size, middle) =
            (block[0].len() * block[1].len(), block.each_ref().map(|side| side.start + side.len() / 2));
        if known == size {
            return;
        }
        if set.failures >= PATIENCE {
            return set.undecided.extend(cells(&block));
        }
        let verdict =
            match known > 0 || self.section.holds_at([0, 1].map(|i| self.axes[i].at(2 * middle[i] + 1))) {
                true => Some(true),
                false => self.section.meets(
                    [0, 1].map(|i| [block[i].start, block[i].end].map(|end| self.axes[i].at(2 * end))),
                ),
            };
        set.failures += usize::from(verdict.is_none());
        match verdict {
            Some(false) => {}
            Some(true) if size == 1 => set.cells.push(middle),
            None if size == 1 => set.undecided.push(middle),
            _ => {
                let halves = |i: usize| [block[i].start..middle[i], middle[i]..block[i].end];
                for columns in halves(0) {
                    halves(1).into_iter().for_each(|rows| self.visit([columns.clone(), rows], set));
                }
            }
        }
    }
}
