//! Regions that together hold every wanted solution.
//!
//! **Theorem.** Once no region is left, no solution is wanted: there is none, or all are listed, or none is below
//! the incumbent's cutoff. The first region holds every solution, proofs keep the wanted ones, and the two parts
//! of a cut leave nothing out. A region that is given up counts against the verdict, unless the cutoff later
//! falls to its lower bound.

use super::{Incumbent, List, Narrowed, Region, Solution, propagation, ties};
use crate::arithmetic::{Interval, floor};
use crate::expression::{Choice, Problem, Tolerance};
use smallvec::SmallVec;

/// Where a region is divided.
#[derive(Clone, Copy)]
pub enum Cut {
    /// A variable, and the end of the lower part.
    Side(usize, f64),
    /// A choice, and the last operand of the lower part.
    Choice(usize, u32),
}

/// That nothing is wanted any more. Only [`Cover::verdict`] makes one.
pub struct Verdict(());

#[derive(Clone, Copy)]
enum Slot {
    Waiting(f64),
    Free(Option<u32>),
}

pub struct Cover<'a> {
    region: Region<'a>,
    /// For each slot, the lower bound of the region that waits in it, or else the next slot that is free.
    slots: SmallVec<[Slot; 96]>,
    free: Option<usize>,
    sides: SmallVec<[Interval; 384]>,
    choices: SmallVec<[Choice; 128]>,
    /// The least lower bound of the regions that were given up.
    given_up: Option<f64>,
    has_handed_over: bool,
    incumbent: Incumbent,
    list: List,
}

impl<'a> Cover<'a> {
    /// The region in hand holds every solution.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(problem: &'a Problem<'a>, tolerance: Tolerance) -> Self {
        Self {
            region: Region::whole(problem),
            slots: SmallVec::new(),
            free: None,
            sides: SmallVec::new(),
            choices: SmallVec::new(),
            given_up: None,
            has_handed_over: false,
            incumbent: Incumbent::new(tolerance),
            list: List::new(),
        }
    }

    #[inline]
    pub fn region(&self) -> &Region<'a> {
        &self.region
    }

    #[inline]
    pub fn region_mut(&mut self) -> &mut Region<'a> {
        &mut self.region
    }

    pub fn incumbent(&self) -> &Incumbent {
        &self.incumbent
    }

    pub fn list(&self) -> &List {
        &self.list
    }

    /// Takes a waiting region in hand, in place of one that is empty, split or else given up.
    pub fn take(&mut self, slot: usize) -> Narrowed {
        self.give_up();
        let (width, region) = (self.region.problem.width(), &mut self.region);
        let Slot::Waiting(lower_bound) = self.slots[slot] else { return region.discard() };
        self.slots[slot] = Slot::Free(self.free.replace(slot).map(|next| next as u32));
        let count = region.choices.len();
        region.ranges[..width].copy_from_slice(&self.sides[slot * width..][..width]);
        if count > 0 {
            region.choices.copy_from_slice(&self.choices[slot * count..][..count]);
        }
        region.is_empty = false;
        region.lower_bound = f64::NEG_INFINITY;
        region.raise_lower_bound(lower_bound)?;
        propagation::propagate(region)
    }

    /// Lets the lower and the upper part of the region in hand wait, and returns their slots.
    pub fn split(&mut self, cut: Cut) -> [usize; 2] {
        let slots = [true, false].map(|is_lower| {
            let slot = self.store();
            match cut {
                Cut::Side(place, at) => {
                    let problem = self.region.problem;
                    let side = &mut self.sides[slot * problem.width()..][..problem.width()][place];
                    *side = part_of(*side, at, problem.is_whole(place as u32), is_lower);
                }
                Cut::Choice(number, last) => {
                    let count = self.region.choices.len();
                    let choice = &mut self.choices[slot * count..][..count][number];
                    let last = last.clamp(choice.first, choice.last);
                    if is_lower { choice.last = last } else { choice.first = choice.last.min(last + 1) }
                }
            }
            slot
        });
        self.region.is_empty = true;
        slots
    }

    /// Copies the region in hand into a free slot.
    fn store(&mut self) -> usize {
        let (sides, choices) = (self.region.sides(), &self.region.choices[..]);
        let waiting = Slot::Waiting(self.region.lower_bound);
        let Some((slot, Slot::Free(next))) = self.free.map(|slot| (slot, self.slots[slot])) else {
            self.slots.push(waiting);
            self.sides.extend_from_slice(sides);
            self.choices.extend_from_slice(choices);
            return self.slots.len() - 1;
        };
        self.free = next.map(|next| next as usize);
        self.slots[slot] = waiting;
        self.sides[slot * sides.len()..][..sides.len()].copy_from_slice(sides);
        if !choices.is_empty() {
            self.choices[slot * choices.len()..][..choices.len()].copy_from_slice(choices);
        }
        slot
    }

    /// Leaves the region in hand undecided.
    pub fn give_up(&mut self) {
        if !self.region.is_empty {
            let bound = self.region.lower_bound;
            self.given_up = Some(self.given_up.map_or(bound, |least| least.min(bound)));
            self.region.is_empty = true;
        }
    }

    /// Leaves the region in hand to `visit`, which sees its sides.
    pub fn hand_over<T>(&mut self, visit: impl FnOnce(&[Interval]) -> T) -> T {
        self.has_handed_over = true;
        self.region.is_empty = true;
        visit(self.region.sides())
    }

    /// Keeps a solution if it is the best so far, and tells whether it is.
    pub fn offer(&mut self, solution: Solution) -> bool {
        let is_best = self.incumbent.offer(self.region.problem, solution);
        self.region.cutoff = self.incumbent.cutoff();
        is_best
    }

    /// Settles for the widest gap that the tolerance allows.
    pub fn widen_gap(&mut self) {
        self.incumbent.widen_gap(self.region.problem);
        self.region.cutoff = self.incumbent.cutoff();
    }

    /// Lists a solution if it is new, and tells whether it is.
    pub fn add(&mut self, solution: Solution) -> bool {
        self.list.add(solution, self.region.problem.outputs)
    }

    /// Discards the region in hand if it can hold no solution but this listed one.
    pub fn discard_listed(&mut self, index: usize) -> Narrowed {
        self.list.discard_around(index, &mut self.region)
    }

    /// Decides what rounding has left open in the region in hand.
    pub fn break_ties(&mut self) -> Narrowed {
        ties::decide(&mut self.region, &self.incumbent)
    }

    /// No solution has an objective below this, but for the incumbent.
    pub fn lower_bound(&self) -> f64 {
        if self.has_handed_over {
            f64::NEG_INFINITY
        } else {
            self.lower_bounds().fold(self.region.cutoff, f64::min)
        }
    }

    /// Whether every wanted solution lies in a region that was handed over.
    pub fn is_exhausted(&self) -> bool {
        self.lower_bounds().all(|bound| bound >= self.region.cutoff)
    }

    pub fn verdict(&self) -> Option<Verdict> {
        (self.is_exhausted() && !self.has_handed_over).then_some(Verdict(()))
    }

    fn lower_bounds(&self) -> impl Iterator<Item = f64> {
        let in_hand = (!self.region.is_empty).then_some(self.region.lower_bound);
        self.waiting().chain(in_hand).chain(self.given_up)
    }

    fn waiting(&self) -> impl Iterator<Item = f64> {
        self.slots.iter().filter_map(|slot| if let Slot::Waiting(bound) = slot { Some(*bound) } else { None })
    }
}

/// The parts share their end, unless the variable is whole and the next integer is a float.
fn part_of(side: Interval, at: f64, is_whole: bool, is_lower: bool) -> Interval {
    let at =
        side.nearest(Interval { lo: f64::MIN, hi: f64::MAX }.nearest(if is_whole { floor(at) } else { at }));
    if is_lower {
        return Interval { lo: side.lo, hi: at };
    }
    let next = if is_whole && at.abs() < super::solution::LARGEST_WHOLE { at + 1.0 } else { at };
    Interval { lo: next.min(side.hi), hi: side.hi }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expression::Domain;
    use crate::testing::{Planted, float, trials};

    /// Cuts fall on the planted point, beside it, and on numbers that are none.
    #[test]
    fn the_parts_of_any_cuts_leave_nothing_out() {
        trials(1_000, 1, |rng| {
            let mut planted = Planted::random(rng);
            planted.objective = None;
            if planted.point[0].fract() == 0.0 {
                planted.variables[0].domain = Domain::Whole;
            }
            planted.with(|problem| {
                let (mut cover, mut waiting) = (Cover::new(problem, Tolerance::NONE), Vec::new());
                let holds_it = |cover: &Cover| {
                    cover.region.sides().iter().zip(&planted.point).all(|(side, &x)| side.contains(x))
                };
                for _ in 0..12 {
                    let (place, count) = (rng.usize(..problem.width()), planted.choices.len());
                    let x = planted.point[place];
                    let at = rng
                        .choice([
                            x,
                            x - 1.0,
                            x.next_down(),
                            float(&mut rng.clone(), 0),
                            f64::NAN,
                            f64::INFINITY,
                        ])
                        .unwrap();
                    let cut = if count > 0 && rng.bool() {
                        Cut::Choice(rng.usize(..count), rng.u32(..3))
                    } else {
                        Cut::Side(place, at)
                    };
                    waiting.extend(cover.split(cut));
                    while cover.take(waiting.swap_remove(rng.usize(..waiting.len()))).is_err() {}
                }
                let mut is_found = holds_it(&cover);
                for slot in waiting {
                    is_found |= cover.take(slot).is_ok() && holds_it(&cover);
                }
                cover.give_up();
                assert!(is_found && !cover.is_exhausted() && cover.verdict().is_none());
                true
            })
        });
    }
}
