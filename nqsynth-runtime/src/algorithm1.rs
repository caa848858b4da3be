//! Algorithm 1 of the paper, for any Boolean combination of atoms in one variable.
//!
//! RRI cuts the line at the roots of the polynomials. Each polynomial has one sign in each gap and
//! at each root, and those signs follow from the order of the roots, so nothing is evaluated. A gap
//! always holds a rational; RRT tells whether a root is one. A polynomial that is constant, or
//! zero, after substitution has no roots and the same sign in every cell.

use crate::budget::{Budget, Metered};
use crate::formula::{Node, Signs, can_hold};
use crate::number::{Int, Rat, simplest_between};
use crate::poly::Poly;
use crate::roots::{Isolated, Root, isolate};
use crate::sort;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;
use smallvec::{SmallVec, smallvec};

/// A rational at which the formula holds, if there is one. Its atoms index `polys`, which have at
/// most one variable.
pub fn solve(formula: &[Node<u32>], polys: &[Poly], budget: &Budget) -> Metered<Option<Rat>> {
    let mut line = Line::new(polys.iter().map(Poly::univariate), budget)?;
    let mut signs: SmallVec<[Signs; 16]> = crate::list::filled(Signs::ANY, polys.len());
    for Candidate { cell, .. } in line.candidates(formula, &mut signs, 0..polys.len(), budget)? {
        if let Some(sample) = line.sample(cell, budget)? {
            return Ok(Some(sample));
        }
    }
    Ok(None)
}

/// A cell on which a formula can hold, with the signs of the line's atoms.
pub struct Candidate {
    pub cell: Cell,
    pub signs: SmallVec<[Signs; 16]>,
}

/// The real line, cut at the roots of some polynomials.
pub struct Line {
    cuts: Vec<Cut>,
    /// The sign of each polynomial left of every root.
    leftmost: Vec<Signs>,
}

struct Cut {
    root: Root,
    /// The polynomials that vanish here, and whether each changes sign.
    vanishing: SmallVec<[(u32, bool); 2]>,
}

/// A root, or the gap to the left of it. The last gap has the index of no root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Gap(usize),
    Root(usize),
}

impl Line {
    pub fn new(polys: impl Iterator<Item = Vec<Int>>, budget: &Budget) -> Metered<Self> {
        let mut line = Self { cuts: Vec::new(), leftmost: Vec::new() };
        for poly in polys {
            line.add(&poly, budget)?;
        }
        Ok(line)
    }

    fn add(&mut self, poly: &[Int], budget: &Budget) -> Metered<()> {
        let index = self.leftmost.len() as u32;
        let rightmost = poly.last().map_or(Signs::EQ, |leading| Signs::of(leading.sign()));
        self.leftmost.push(rightmost.flipped_if(poly.len().is_multiple_of(2)));
        let mut start = 0;
        'roots: for Isolated { mut root, crosses } in isolate(poly, budget)? {
            budget.spend(200 + 2 * self.cuts.len() as u64)?;
            let mut end = self.cuts.len();
            while start < end {
                let middle = start.midpoint(end);
                match root.compare(&mut self.cuts[middle].root, budget)? {
                    Ordering::Less => end = middle,
                    Ordering::Greater => start = middle + 1,
                    Ordering::Equal => {
                        self.cuts[middle].vanishing.push((index, crosses));
                        start = middle + 1;
                        continue 'roots;
                    }
                }
            }
            self.cuts.insert(start, Cut { root, vanishing: smallvec![(index, crosses)] });
            start += 1;
        }
        Ok(())
    }

    /// Visits every cell from left to right, with the signs of the polynomials on it.
    pub fn sweep(&self, mut visit: impl FnMut(Cell, &[Signs])) {
        let mut signs = self.leftmost.clone();
        let mut beyond: SmallVec<[Signs; 4]> = SmallVec::new();
        for (index, cut) in self.cuts.iter().enumerate() {
            visit(Cell::Gap(index), &signs);
            for &(poly, crosses) in &cut.vanishing {
                beyond.push(core::mem::replace(&mut signs[poly as usize], Signs::EQ).flipped_if(crosses));
            }
            visit(Cell::Root(index), &signs);
            for (&(poly, _), sign) in cut.vanishing.iter().zip(beyond.drain(..)) {
                signs[poly as usize] = sign;
            }
        }
        visit(Cell::Gap(self.cuts.len()), &signs);
    }

    /// The cells on which the formula can hold: gaps before roots, and nearest to zero first. The
    /// line's first polynomials are the `atoms` of the formula, and `known` has the signs of the others.
    pub fn candidates(
        &self,
        formula: &[Node<u32>],
        known: &mut [Signs],
        atoms: Range<usize>,
        budget: &Budget,
    ) -> Metered<Vec<Candidate>> {
        budget.spend(self.cell_count() * (formula.len() as u64 + 10))?;
        let mut candidates = Vec::new();
        self.sweep(|cell, signs| {
            let signs = &signs[..atoms.len()];
            known[atoms.clone()].copy_from_slice(signs);
            if can_hold(formula, known) {
                candidates.push(Candidate { cell, signs: SmallVec::from_slice(signs) });
            }
        });
        known[atoms].fill(Signs::ANY);
        let key = |candidate: &Candidate| {
            (matches!(candidate.cell, Cell::Root(_)), self.remoteness(candidate.cell))
        };
        sort::by_insertion(&mut candidates, |a, b| key(a) < key(b));
        Ok(candidates)
    }

    /// The simplest rational in a cell; `None` for an irrational root.
    pub fn sample(&mut self, cell: Cell, budget: &Budget) -> Metered<Option<Rat>> {
        match cell {
            Cell::Root(index) => self.cuts[index].root.rational(budget),
            Cell::Gap(index) => self.sample_gap(index, budget).map(Some),
        }
    }

    fn sample_gap(&mut self, index: usize, budget: &Budget) -> Metered<Rat> {
        let (below, above) = self.cuts.split_at_mut(index);
        let (left, right) = (below.last_mut(), above.first_mut());
        simplest_in_gap(left.map(|cut| &mut cut.root), right.map(|cut| &mut cut.root), budget)
    }

    pub fn cell_count(&self) -> u64 {
        2 * self.cuts.len() as u64 + 1
    }

    /// The roots that bound a cell.
    fn bounds(&self, cell: Cell) -> [Option<&Root>; 2] {
        let (first, last) = match cell {
            Cell::Gap(index) => (index.checked_sub(1), index),
            Cell::Root(index) => (Some(index), index),
        };
        [first, Some(last)].map(|index| Some(&self.cuts.get(index?)?.root))
    }

    /// The roots at the ends of a cell. `None` stands for an infinite end.
    pub fn ends(&self, cell: Cell) -> [Option<Root>; 2] {
        self.bounds(cell).map(Option::<&Root>::cloned)
    }

    /// The least and the greatest integer in a cell, if it holds any. `None` stands for an infinite end.
    pub fn integers(&mut self, cell: Cell, budget: &Budget) -> Metered<Option<[Option<Int>; 2]>> {
        let mut floor = |index: Option<usize>| {
            index.and_then(|index| self.cuts.get_mut(index)).map(|cut| cut.root.floor(budget)).transpose()
        };
        Ok(match cell {
            Cell::Root(index) => {
                floor(Some(index))?.filter(|(_, exact)| *exact).map(|(n, _)| [Some(n.clone()), Some(n)])
            }
            Cell::Gap(index) => {
                let least = floor(index.checked_sub(1))?.map(|(n, _)| n + Int::ONE);
                let most = floor(Some(index))?.map(|(n, exact)| if exact { n - Int::ONE } else { n });
                (most.is_none() || least <= most).then_some([least, most])
            }
        })
    }

    /// A key that grows with a cell's distance from zero, and puts a cell before its mirror image.
    pub fn remoteness(&self, cell: Cell) -> u64 {
        let [left, right] = self.bounds(cell);
        let above = left.map_or(0.0, |root| root.enclosure().0);
        let below = right.map_or(0.0, |root| -root.enclosure().1);
        let distance = above.max(2.0 * below);
        if distance > 0.0 { distance.to_bits() } else { 0 }
    }

    /// Rationals on either side of a root, whose closed interval holds no other root.
    pub fn surround(&mut self, cell: Cell, budget: &Budget) -> Metered<[Rat; 2]> {
        let (Cell::Root(index) | Cell::Gap(index)) = cell;
        Ok([self.sample_gap(index, budget)?, self.sample_gap(index + 1, budget)?])
    }
}

/// The simplest fraction strictly between two roots. `None` stands for an infinite end.
pub fn simplest_in_gap(left: Option<&mut Root>, right: Option<&mut Root>, budget: &Budget) -> Metered<Rat> {
    choose_in_gap(left, right, simplest_between, budget)
}

/// A fraction strictly between two roots, as `between` picks one between two fractions.
pub fn choose_in_gap(
    mut left: Option<&mut Root>,
    mut right: Option<&mut Root>,
    between: fn(Option<&Rat>, Option<&Rat>) -> Rat,
    budget: &Budget,
) -> Metered<Rat> {
    loop {
        let (lo, hi) = (left.as_deref().map(Root::lower), right.as_deref().map(Root::upper));
        let candidate = between(lo, hi);
        let size = lo.or(hi).map_or(1, |end| end.den.weight());
        budget.spend((candidate.den.bits() + 4) * 8 * size)?;
        let mut inside = true;
        for (end, side) in [(left.as_deref_mut(), Ordering::Less), (right.as_deref_mut(), Ordering::Greater)]
        {
            if let Some(root) = end
                && root.compare_to(&candidate, budget)? != side
            {
                root.refine(budget)?;
                inside = false;
            }
        }
        if inside {
            return Ok(candidate);
        }
    }
}
