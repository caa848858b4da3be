//! The table of a [polyhedron](super::project) whose rows or objective come from lists. Generated code fills in the part of
//! each element, so a call builds no graph, and a sum of squares collapses to its coefficients.

use crate::arithmetic::small_integer;
use nqsynth_runtime::list::List;
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::program::Input;
use smallvec::SmallVec;

/// The most entries that a range adds, or indices that it sums over.
const MOST_ENTRIES: usize = 20_000_000;

/// The work of filling one of them in.
const WORK_OF_AN_ENTRY: u64 = 30;

type Entries = SmallVec<[Wide; 64]>;

/// Its code reads a *point*: the inputs, and then a place for each index and each number of a list.
/// Piece 0 of the code gives the table for empty ranges, and each later one what an index of a range adds.
#[derive(Clone, Debug)]
pub struct Gathering {
    pub places: usize,
    /// The numbers of lists that need no index.
    pub reads: List<Read>,
    /// The length of the table for empty ranges, and whether each of its rows is strict.
    pub entries: usize,
    pub are_strict: List<bool>,
    /// The length of a row.
    pub row: usize,
    pub passes: List<Pass>,
}

/// A column, the place of the point that it goes to, and what is added to the index.
#[derive(Clone, Copy, Debug)]
pub struct Read {
    pub column: u32,
    pub place: usize,
    pub offset: i64,
}

/// A place of the point, if any, plus a number.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub place: Option<usize>,
    pub offset: i64,
}

/// A range, whose index goes to the place `index`.
#[derive(Clone, Debug)]
pub struct Pass {
    pub first: Bound,
    pub end: Bound,
    pub index: usize,
    pub reads: List<Read>,
    pub adds: Adds,
}

#[derive(Clone, Debug)]
pub enum Adds {
    /// Rows, each with whether it is strict.
    Rows(List<bool>),
    /// So many terms, and pairs of an entry of the objective and the term that is summed into it.
    Terms(usize, List<(usize, usize)>),
}

impl Bound {
    #[inline]
    fn at(self, point: &[Wide]) -> Option<i64> {
        self.place.map_or(Some(0), |place| small_integer(point[place]))?.checked_add(self.offset)
    }
}

/// A table, and the number of indices of each range.
pub struct Gathered {
    pub table: Entries,
    counts: SmallVec<[usize; 4]>,
}

impl Gathered {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn empty() -> Self {
        Self { table: Entries::new(), counts: SmallVec::new() }
    }
}

impl Gathering {
    /// Fills in an empty table. `None` if a number is missing or is none, or a range takes more than `most_work`.
    /// `fill` runs a piece of the code at a point.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn gather<'i>(
        &self,
        inputs: &[Input],
        lists: &impl Fn(u32, &[usize]) -> Option<Input<'i>>,
        fill: &impl Fn(u32, &[Wide], &mut [Wide]),
        most_work: u64,
        Gathered { table, counts }: &mut Gathered,
    ) -> Option<()> {
        let wide = |input: &Input| input.is_number().then(|| input.wide());
        let mut point = SmallVec::<[Wide; 32]>::from_elem(Wide::ZERO, self.places);
        let point = &mut point[..];
        for (place, input) in point.iter_mut().zip(inputs) {
            *place = wide(input)?;
        }
        for read in self.reads.iter() {
            point[read.place] = wide(&lists(read.column, &[])?)?;
        }
        table.resize(self.entries, Wide::ZERO);
        fill(0, point, table);
        for (piece, pass) in (1..).zip(self.passes.iter()) {
            let indices = pass.first.at(point)?..pass.end.at(point)?;
            let count = usize::try_from(indices.end.saturating_sub(indices.start).max(0)).ok()?;
            let mut fill_at = |index: i64, entries: &mut [Wide]| {
                point[pass.index] = Wide::exact(index as f64);
                for read in pass.reads.iter() {
                    point[read.place] =
                        wide(&lists(read.column, &[(index + read.offset).try_into().ok()?])?)?;
                }
                fill(piece, point, entries);
                Some(())
            };
            let size = match &pass.adds {
                Adds::Rows(are_strict) => are_strict.len() * self.row,
                Adds::Terms(..) => 1,
            };
            let entries = count.saturating_mul(size);
            if entries > MOST_ENTRIES || entries as u64 * WORK_OF_AN_ENTRY > most_work {
                return None;
            }
            counts.push(count);
            match &pass.adds {
                Adds::Rows(_) => {
                    let start = table.len();
                    table.resize(start + count * size, Wide::ZERO);
                    for (index, rows) in indices.zip(table[start..].chunks_exact_mut(size)) {
                        fill_at(index, rows)?;
                    }
                }
                &Adds::Terms(length, ref targets) => {
                    let mut both = Entries::from_elem(Wide::ZERO, 2 * length);
                    let (sums, terms) = both.split_at_mut(length);
                    for index in indices {
                        fill_at(index, terms)?;
                        for (sum, &term) in sums.iter_mut().zip(&*terms) {
                            *sum = sum.plus(term);
                        }
                    }
                    for &(entry, term) in targets.iter() {
                        table[entry] = table[entry].plus(sums[term]);
                    }
                }
            }
        }
        Some(())
    }

    pub fn has_strict_rows(&self) -> bool {
        let has_one =
            |pass: &Pass| matches!(&pass.adds, Adds::Rows(are_strict) if are_strict.contains(&true));
        self.are_strict.contains(&true) || self.passes.iter().any(has_one)
    }

    /// Whether a row of the table must not be zero.
    pub fn is_strict(&self, gathered: &Gathered, mut row: usize) -> bool {
        let of_passes =
            self.passes.iter().zip(&gathered.counts).filter_map(|(pass, &count)| match &pass.adds {
                Adds::Rows(are_strict) => Some((are_strict, count)),
                Adds::Terms(..) => None,
            });
        for (are_strict, count) in [(&self.are_strict, 1)].into_iter().chain(of_passes) {
            match row.checked_sub(count * are_strict.len()) {
                Some(later) => row = later,
                None => return are_strict[row % are_strict.len()],
            }
        }
        true
    }
}
