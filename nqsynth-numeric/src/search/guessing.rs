//! When to descend, and what becomes of the point that a descent ends at.

use super::known::are_within;
use super::relaxing::Promise;
use super::{Goal, Patience, Search};
use crate::arithmetic::Interval;
use crate::arithmetic::dense::{Size, Vector};
use crate::expression::{Choices, Domain};
use crate::proof::{Narrowed, Solution};
use crate::propose::{Descent, Ending, Guess, Starts, settle, short_solution};

/// How near a descent comes to a solution at which the equations are singular.
const SINGULAR_REACH: f64 = 1e-5;
/// A longer list is left to the exact methods.
const MOST_SOLUTIONS: usize = 2_000;

pub(super) struct Guesses {
    starts: Starts,
    /// The part of the search's work that has gone into descents.
    work: u64,
    has_met_singular: bool,
}

impl Guesses {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new() -> Self {
        Self { starts: Starts::default(), work: 0, has_met_singular: false }
    }
}

impl Search<'_, '_> {
    /// Descends, if that is due. A region that is one point of whole numbers is a solution, or holds none.
    pub(super) fn look_for_solutions(&mut self, round: usize) -> Narrowed {
        if self.is_discrete() && self.are_whole_variables_fixed() {
            self.descend(&self.problem.width().map(self.sides(), 0.0, |side| side.lo))?;
            return if self.is_over { Ok(()) } else { self.break_ties() };
        }
        if self.is_descent_due(round) { self.descend_in_region() } else { Ok(()) }
    }

    /// Descents get a share of the work, which is larger while they are likely to find something.
    pub(super) fn is_descent_due(&self, round: usize) -> bool {
        /// A region that shrinks for so many rounds is closing in on something, unless an optimum lies within so
        /// many widths of it.
        const CLOSING_ROUNDS: usize = 3;
        const REACH_OF_OPTIMUM: f64 = 2.0;
        if self.is_discrete() {
            return self.hints.promise == Promise::Sure;
        }
        let holds_known_point = self.listed_near(0.0).is_some() || self.optimum_near(0.0).is_some();
        let has_incumbent = self.cover.incumbent().solution().is_some();
        if self.hints.promise == Promise::Sure {
            return !holds_known_point || has_incumbent;
        }
        if holds_known_point || self.hints.has_descended {
            return false;
        }
        let took_less_than_one_in = |parts: u64| self.guesses.work * parts <= self.work;
        if round > 0 {
            let is_likely = self.hints.promise == Promise::Likely && took_less_than_one_in(3);
            return (round >= CLOSING_ROUNDS || is_likely) && self.optimum_near(REACH_OF_OPTIMUM).is_none();
        }
        match self.goal {
            _ if !self.are_whole_variables_fixed() => false,
            _ if self.problem.has(Domain::Whole) && !has_incumbent => true,
            Goal::All => self.examined > 1 && took_less_than_one_in(10),
            _ if has_incumbent => took_less_than_one_in(20),
            // A brief search that has found no solution from its first start is more likely to prove that there is none.
            _ if self.patience == Patience::Brief => took_less_than_one_in(10),
            _ => took_less_than_one_in(3),
        }
    }

    /// From the best point of the region's relaxation, or else from the next of the starts.
    pub(super) fn descend_in_region(&mut self) -> Narrowed {
        // Its first step is not interrupted, and among hundreds of variables that alone can be far beyond a firm budget.
        if self.is_firm && self.work + self.work_of_an_expansion() > self.allowance {
            self.is_over = true;
            return Ok(());
        }
        let sides = self.cover.region().sides();
        let mut start = self.hints.take_start().unwrap_or_else(|| self.guesses.starts.next_in(sides));
        for (x, side) in start.iter_mut().zip(sides) {
            *x = side.nearest(*x);
        }
        let before = self.work;
        let narrowed = self.descend(&start);
        self.guesses.work += self.work - before;
        narrowed
    }

    /// It may leave the region, but not the first box.
    pub(super) fn descend(&mut self, start: &[f64]) -> Narrowed {
        /// Two values within this share of each other may be in either order.
        const TIE: f64 = 1e-12;
        let (allowed, sides) = (Choices::from_slice(self.cover.region().choices()), self.sides());
        let limit = |place: usize| if sides[place].is_point() { sides[place] } else { self.root[place] };
        let limits = sides.len().each(Interval::ALL, limit);
        let mut descent = Descent::new(self.problem, &limits, &allowed, start);
        let ending = descent.run(self.most_work().saturating_sub(self.work));
        self.work += descent.work;
        if ending == Ending::Infeasible {
            self.refute_with(&descent.guess)?;
        }
        let is_better = descent.value() < self.cover.incumbent().value() + TIE * descent.value().abs();
        let is_nearly_solved = ending != Ending::Infeasible || descent.violation() < SINGULAR_REACH;
        let is_wanted = is_better && is_nearly_solved && !self.is_listed(&descent.guess.x);
        let before = self.problem.precise_work();
        let solution = if is_wanted { self.solution_near(&descent.guess, ending) } else { None };
        self.work += self.problem.precise_work() - before;
        match self.goal {
            Goal::Best(_) => self.use_optimum(descent.guess, ending, solution),
            _ => {
                if is_wanted && solution.is_none() && ending == Ending::Converged {
                    self.note_singular();
                }
                solution.map_or(Ok(()), |solution| self.use_solution(solution))
            }
        }
    }

    fn is_listed(&self, x: &[f64]) -> bool {
        const SAME: f64 = 1e-10;
        self.cover.list().solutions().iter().any(|known| are_within(SAME, known.floats(), x))
    }

    fn solution_near(&mut self, guess: &Guess, ending: Ending) -> Option<Solution> {
        let problem = self.problem;
        self.work += 1_000 + 50 * problem.size() + 10 * (problem.width() as u64).pow(3);
        if ending == Ending::Converged
            && let Some(solution) = settle(problem, guess)
        {
            return Some(solution);
        }
        let Some(short) = short_solution(problem, guess, SINGULAR_REACH) else {
            return if ending == Ending::Converged { None } else { settle(problem, guess) };
        };
        // No proof in floats clears the region around a singular solution.
        let is_singular = match self.goal {
            Goal::All => ending == Ending::Converged,
            _ => ending == Ending::Singular,
        };
        if is_singular && self.patience == Patience::Brief {
            self.give_up();
        }
        Some(short)
    }

    /// A point that seems to be a solution and cannot be proved one is singular. A brief search stops at the second.
    fn note_singular(&mut self) {
        if self.patience == Patience::Brief && self.guesses.has_met_singular {
            self.give_up();
        }
        self.guesses.has_met_singular = true;
    }

    fn use_solution(&mut self, solution: Solution) -> Narrowed {
        let count = self.cover.list().solutions().len();
        self.work += 20 * count as u64;
        self.is_over |= matches!(self.goal, Goal::One) || count >= MOST_SOLUTIONS;
        let is_new = self.cover.add(solution);
        if is_new && !self.is_over { self.use_known_points() } else { Ok(()) }
    }

    /// A local optimum bounds the regions around it, also where it is no better than the incumbent.
    fn use_optimum(&mut self, mut guess: Guess, ending: Ending, solution: Option<Solution>) -> Narrowed {
        if let Some(solution) = solution.as_ref().filter(|_| ending != Ending::Converged) {
            guess.x = Vector::from_slice(solution.floats());
        }
        let is_optimum = ending == Ending::Converged || solution.is_some();
        let is_incumbent = solution.is_some_and(|solution| self.cover.offer(solution));
        if is_optimum && !self.is_discrete() {
            self.use_new_optimum(guess)?;
        }
        if is_incumbent { self.propagate() } else { Ok(()) }
    }
}
