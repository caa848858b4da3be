//! Branch and bound in floats, for a few variables and without allocating. A box is dropped or narrowed
//! on the evidence of Taylor expansions. `docs/optimisation.md` has the argument.

mod clearing;
mod congruence;
mod enclosure;
mod examine;
mod growth;
mod relaxation;

pub use enclosure::surround;
pub use examine::require;

use crate::algebra::dense::{Size, sized};
use crate::algebra::interval::{Interval, floor};
use crate::algebra::model::Model;
use crate::algebra::taylor::{MAX_MAGNITUDE, Taylor};
use crate::limits::{MOST_PENDING, MOST_VALLEYS};
use crate::methods::task::Kind;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Node, Signs, is_flat};
use smallvec::SmallVec;

/// The most rows, so that a set of them is a word.
const ROWS: usize = 64;

/// What is to be made small.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    Nothing,
    /// The model's last row.
    Row,
    /// The last variable, which is also the last row. It occurs in no row before this one.
    Bound(usize),
}

/// A formula over the rows of a model.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub model: &'a Model,
    pub formula: &'a [Node<u32>],
    pub kinds: &'a [Kind],
    pub aim: Aim,
}

#[derive(Clone)]
struct Pending<S: Size> {
    region: S::Row<Interval>,
    /// The box with the least key is next.
    key: f64,
    /// The rows that are known to be negative and positive in it. One that is zero is in both.
    decided: [u64; 2],
}

/// A box that may hold a solution.
pub struct Sighting<'a> {
    pub centre: &'a [f64],
    pub radii: &'a [f64],
    /// The best point of its relaxation.
    pub best: &'a [f64],
    /// Its longest side, as a share of the first box's. At zero it is a point, which the caller must decide.
    pub share: f64,
    /// Whether its centre seems to be a solution.
    pub holds: bool,
    /// Whether its relaxation has a solution with room to spare.
    pub is_promising: bool,
    pub signs: &'a [Signs],
}

pub enum Next<'a> {
    Box(Sighting<'a>),
    /// There is no solution but at the points sighted and in the regions excluded.
    Empty,
    GaveUp,
}

/// A search for solutions whose objective is at most a cutoff, which may fall as it goes on.
pub struct Boxes<'a, S: Size> {
    size: S,
    scene: Scene<'a>,
    pub cutoff: f64,
    root: S::Row<Interval>,
    pending: SmallVec<[Pending<S>; MOST_PENDING]>,
    /// Regions that are proved to hold no solution, or none but those known.
    cleared: SmallVec<[S::Row<Interval>; MOST_VALLEYS]>,
    boxes_left: u32,
    /// The rows that only bound the first box.
    bounds: u64,
    /// The rows that keep whole variables to classes of residues.
    equations: u64,
    /// Whether no box has been dropped yet.
    is_diving: bool,
    is_flat: bool,
    /// Whether the first box had to be cut down to a finite one, so that it may miss solutions.
    pub is_partial: bool,
    // The box in hand.
    centre: S::Row<f64>,
    radii: S::Row<f64>,
    best: S::Row<f64>,
    expansions: SmallVec<[Taylor<S>; ROWS / 2]>,
    signs: [Signs; ROWS],
    wanted: [Signs; ROWS],
}

/// The signs by which a row that must have these `signs` is multiplied to be at most zero.
#[inline(always)]
pub fn orientations(signs: Signs) -> impl Iterator<Item = i8> {
    [(1, Signs::GT), (-1, Signs::LT)].into_iter().filter(move |own| !signs.meets(own.1)).map(|own| own.0)
}

/// Passes at most `most` boxes to `takes` until that has a verdict. `Infeasible` from it only rules out a point.
pub fn find(scene: Scene, most: u32, takes: &mut dyn FnMut(&Sighting) -> Option<Outcome<()>>) -> Outcome<()> {
    let size = scene.model.width;
    sized!(size in 2 3 => {
        let mut boxes = Boxes::new(size, scene, most);
        let mut next = boxes.start().then(|| boxes.advance());
        while let Some(Next::Box(sighting)) = &next {
            match takes(sighting) {
                Some(outcome @ (Outcome::Found(()) | Outcome::Unknown)) => return outcome,
                None if sighting.share == 0.0 => return Outcome::Unknown,
                _ => next = Some(boxes.advance()),
            }
        }
        if matches!(next, Some(Next::Empty)) { Outcome::Infeasible } else { Outcome::Unknown }
    })
}

impl<'a, S: Size> Boxes<'a, S> {
    #[inline(always)]
    pub fn new(size: S, scene: Scene<'a>, most: u32) -> Self {
        Self {
            size,
            scene,
            cutoff: f64::INFINITY,
            root: size.row(Interval::ALL),
            pending: SmallVec::new(),
            cleared: SmallVec::new(),
            boxes_left: most,
            bounds: 0,
            equations: 0,
            is_diving: scene.aim == Aim::Nothing,
            is_flat: is_flat(scene.formula),
            is_partial: false,
            centre: size.row(0.0),
            radii: size.row(0.0),
            best: size.row(0.0),
            expansions: SmallVec::new(),
            signs: [Signs::ANY; ROWS],
            wanted: [Signs::ANY; ROWS],
        }
    }

    /// The number of rows of the formula that count. Those of the objective need a cutoff.
    #[inline(always)]
    fn rows(&self) -> usize {
        match self.scene.aim {
            Aim::Bound(first) if self.cutoff == f64::INFINITY => first,
            aim => self.scene.model.height() - usize::from(aim != Aim::Nothing),
        }
    }

    #[inline(always)]
    fn fix_bound(&self, region: &mut [Interval]) {
        if let (Aim::Bound(_), [.., last]) = (self.scene.aim, region) {
            let value = if self.cutoff == f64::INFINITY { 0.0 } else { self.cutoff };
            *last = Interval { lo: value, hi: value };
        }
    }

    /// Moves the ends of whole variables to integers. `None` if nothing is left.
    #[inline(always)]
    fn round(&self, region: &mut [Interval]) -> Option<()> {
        for (side, &kind) in region.iter_mut().zip(self.scene.kinds) {
            *side = if kind == Kind::Whole {
                side.whole_part()
            } else {
                Some(*side).filter(|own| own.lo <= own.hi)
            }?;
        }
        if self.equations == 0 { Some(()) } else { self.align(region).map(drop) }
    }

    /// Goes on to the next box that cannot be dropped.
    #[inline(never)]
    pub fn advance(&mut self) -> Next<'_> {
        loop {
            // The best box is next, or where many wait the newest, whose parts are soon dealt with.
            let skipped = if self.pending.len() > MOST_PENDING / 4 { self.pending.len() - 1 } else { 0 };
            let least = |a: (usize, f64), b: (usize, f64)| if b.1 <= a.1 { b } else { a };
            let Some((index, _)) =
                self.pending.iter().map(|own| own.key).enumerate().skip(skipped).reduce(least)
            else {
                return if self.is_partial { Next::GaveUp } else { Next::Empty };
            };
            // The bound on the objective is a variable, too.
            let is_moderate = self.cutoff.abs() < MAX_MAGNITUDE
                || self.cutoff == f64::INFINITY
                || self.scene.aim == Aim::Row;
            if self.boxes_left == 0 || self.pending.len() == MOST_PENDING || !is_moderate {
                return Next::GaveUp;
            }
            self.boxes_left -= 1;
            let mut own = self.pending.swap_remove(index);
            let Some(is_promising) = self.examine(&mut own) else {
                self.is_diving = false;
                continue;
            };
            let (mut share, mut kept) = (0.0f64, 1.0);
            for (j, (&radius, side)) in
                self.radii.iter().zip(own.region.iter()).enumerate().filter(|(_, (radius, _))| **radius > 0.0)
            {
                (share, kept) = (share.max(self.share(j, 2.0 * radius)), kept * 0.5 * side.width() / radius);
            }
            if share > 0.0 && kept < 0.3 {
                self.pending.push(own);
            } else if share > 0.0 && self.split(own).is_none() {
                return Next::GaveUp;
            }
            let holds = self.holds_at_centre();
            let (centre, radii, best, signs) =
                (&self.centre[..], &self.radii[..], &self.best[..], &self.signs[..]);
            return Next::Box(Sighting { centre, radii, best, share, holds, is_promising, signs });
        }
    }

    /// A length as a share of the first box's side, for a variable that is split.
    #[inline(always)]
    fn share(&self, place: usize, length: f64) -> f64 {
        if length > 0.0 && self.scene.kinds[place] != Kind::Defined {
            length / self.root[place].width()
        } else {
            0.0
        }
    }

    /// Puts the halves of a box in line. `None` if it is too small.
    #[inline(always)]
    fn split(&mut self, own: Pending<S>) -> Option<()> {
        let is_whole =
            |place: usize| self.scene.kinds[place] == Kind::Whole && own.region[place].width() > 0.0;
        let urgency = self.size.each(0.0, |j| match is_whole(j) {
            true if self.scene.aim == Aim::Nothing => 2.0 + 1.0 / own.region[j].width(),
            true => 2.0 + own.region[j].width(),
            false => self.share(j, own.region[j].width()),
        });
        let place = (0..urgency.len()).reduce(|a, b| if urgency[b] > urgency[a] { b } else { a })?;
        let (Interval { lo, hi }, middle) =
            (own.region[place], 0.5 * own.region[place].lo + 0.5 * own.region[place].hi);
        let (end, start) = match is_whole(place) {
            true if lo < 0.0 && hi >= 0.0 => (-1.0, 0.0),
            // Until that fails, a whole variable gets the value nearest to zero at once.
            true if self.is_diving && lo >= 0.0 => (lo, lo + 1.0),
            true if self.is_diving => (hi - 1.0, hi),
            true => (floor(middle), floor(middle) + 1.0),
            false if urgency[place] > 1e-11 => (middle, middle),
            // It has just become a point.
            false if urgency[place] == 0.0 => {
                self.pending.push(own);
                return Some(());
            }
            false => return None,
        };
        // Of equals, the half nearer to zero is next.
        let mut halves = [Interval { lo, hi: end }, Interval { lo: start, hi }];
        halves.rotate_left(usize::from(end >= 0.0));
        for half in halves {
            let mut part = own.clone();
            part.region[place] = half;
            if self.equations == 0 || self.align(&mut part.region).is_some() {
                self.pending.push(part);
            }
        }
        Some(())
    }
}
