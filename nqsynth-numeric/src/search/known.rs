//! What listed solutions and local optima prove about the regions near them.

use super::Search;
use crate::arithmetic::Interval;
use crate::arithmetic::dense::Size;
use crate::expression::{Choices, Point};
use crate::proof::{Expansion, Narrowed, Solution, discard_around_outsider};
use crate::propose::{Candidate, Guess, with_round_angles};
use smallvec::SmallVec;

const MOST_OPTIMA: usize = 6;
/// Two descents that end within this share of each coordinate have found the same point.
const SAME: f64 = 1e-8;

/// The local optima that are remembered.
pub(super) struct Optima {
    /// The newest is last.
    guesses: SmallVec<[Guess; MOST_OPTIMA]>,
    /// The size of the last region that their multipliers have failed to discard.
    failed_size: f64,
}

impl Optima {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new() -> Self {
        Self { guesses: SmallVec::new(), failed_size: f64::INFINITY }
    }
}

pub(super) fn are_within(share: f64, a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() <= share * a.abs())
}

/// Whether a point lies in a box, or within `share` of its widths from it.
fn is_near(x: impl Iterator<Item = f64>, sides: &[Interval], share: f64) -> bool {
    const ROUNDING: f64 = 1e-9;
    x.zip(sides).all(|(x, side)| {
        side.contains(x) || (x - side.nearest(x)).abs() <= share * side.width() + ROUNDING * x.abs()
    })
}

impl Search<'_, '_> {
    /// Tries to discard the region by a listed solution or a local optimum that lies in it or beside it.
    pub(super) fn use_known_points(&mut self) -> Narrowed {
        /// How many widths from the region each is still tried.
        const REACH_OF_SOLUTION: f64 = 0.5;
        const REACH_OF_OPTIMUM: f64 = 0.1;
        /// A lone optimum that has failed is tried again on a region of this share of the size.
        const RETRY: f64 = 0.75;
        self.work += 4 * self.cover.list().solutions().len() as u64;
        if let Some(index) = self.listed_near(REACH_OF_SOLUTION) {
            self.pay_for_an_expansion();
            self.cover.discard_listed(index)?;
        }
        if let Some(index) = self.optimum_near(REACH_OF_OPTIMUM)
            && (self.optima.guesses.len() > 1 || self.size() < RETRY * self.optima.failed_size)
        {
            self.bound_from_optimum(index)?;
        }
        Ok(())
    }

    /// A tiny region may lie around a zero of the equations that is just on the wrong side of a bound, as `-π` is for `-π < a`.
    pub(super) fn exclude_round_outsider(&mut self) -> Narrowed {
        const REACH: f64 = 1e-9;
        if !self.problem.has_functions || self.is_over {
            return Ok(());
        }
        let middle = self.problem.width().map(self.sides(), 0.0, Interval::middle);
        let choices = Choices::from_slice(self.cover.region().choices());
        for Candidate { point, units } in with_round_angles(self.problem, &middle, &choices, REACH) {
            self.work += 300 * self.problem.size();
            discard_around_outsider(self.cover.region_mut(), point, &units)?;
        }
        Ok(())
    }

    pub(super) fn listed_near(&self, share: f64) -> Option<usize> {
        let is_beside = |solution: &Solution| {
            is_near(solution.exact().coordinates.iter().map(|x| x.high), self.sides(), share)
        };
        self.cover.list().solutions().iter().position(is_beside)
    }

    pub(super) fn optimum_near(&self, share: f64) -> Option<usize> {
        let open = self.cover.region().choices();
        let is_allowed =
            |guess: &Guess| guess.choices.iter().zip(open).all(|(own, open)| open.allows(own.first));
        self.optima
            .guesses
            .iter()
            .rposition(|guess| is_near(guess.x.iter().copied(), self.sides(), share) && is_allowed(guess))
    }

    /// Remembers a local optimum, in place of the oldest that is not the incumbent, and bounds the region by it.
    pub(super) fn use_new_optimum(&mut self, guess: Guess) -> Narrowed {
        /// The incumbent's floats may be of `f32`.
        const SAME_AS_INCUMBENT: f64 = 1e-6;
        let optima = &mut self.optima.guesses;
        optima.retain(|known| !are_within(SAME, &known.x, &guess.x));
        if optima.len() == MOST_OPTIMA {
            let best = self.cover.incumbent().solution().map(Solution::floats).unwrap_or_default();
            optima.remove(usize::from(are_within(SAME_AS_INCUMBENT, &optima[0].x, best)));
        }
        optima.push(guess);
        self.bound_from_optimum(self.optima.guesses.len() - 1)
    }

    fn bound_from_optimum(&mut self, index: usize) -> Narrowed {
        self.pay_for_an_expansion();
        let (guess, problem) = (&self.optima.guesses[index], self.problem);
        let centre = Point::of_floats(&guess.x, Choices::new());
        Expansion::precisely(self.cover.region_mut(), &centre, |expansion| {
            let Some(mut minorant) = expansion.minorant(&guess.multipliers) else { return Ok(()) };
            minorant.narrow()?;
            minorant.add_penalties();
            minorant.narrow_if_convex(&problem.width().row(0.0))
        })?;
        self.optima.failed_size = if self.is_continuous() { self.size() } else { f64::INFINITY };
        Ok(())
    }

    /// Tries the multipliers of a descent that has found no solution.
    pub(super) fn refute_with(&mut self, guess: &Guess) -> Narrowed {
        self.pay_for_an_expansion();
        let problem = self.problem;
        Expansion::around(self.cover.region_mut(), &guess.x, |expansion| {
            let mut surrogate = expansion.surrogate(&guess.multipliers);
            surrogate.narrow()?;
            surrogate.narrow_if_convex(&problem.width().row(0.0))
        })
    }
}
