//! The one branch and prune. It takes a region, lets proofs narrow it and guesses look for solutions in it, and
//! splits what is left. It decides only the order: a verdict comes from the [`Cover`].

mod counting;
mod guessing;
mod known;
pub mod line;
mod propagating;
mod queue;
mod relaxing;
mod shaving;
mod split;
mod stopping;

use crate::arithmetic::Interval;
use crate::arithmetic::dense::Vector;
use crate::expression::{Domain, Problem, Tolerance};
use crate::proof::{Cover, Empty, Narrowed, Solution, Verdict, propagation, residues};
use counting::Counting;
use guessing::Guesses;
use known::Optima;
use nqsynth_runtime::budget::Budget;
use queue::Queue;
use relaxing::{Hints, Promise};

/// Sees a box, and returns true to stop.
pub type Visit<'a> = &'a mut dyn FnMut(&[Interval]) -> bool;

pub enum Goal<'a> {
    One,
    All,
    Best(Tolerance),
    /// Boxes that together hold every solution, in each of which at most so many whole variables are left to
    /// choose, or floats cannot tell them apart. Other variables are not split.
    Leaves(usize, Visit<'a>),
}

/// What a search does where floats cannot decide.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// It stops, since an exact method comes next.
    Brief,
    /// It goes on with the other regions.
    Full,
    /// The same, and it settles for the widest gap once it has worked long.
    Final,
}

pub struct Report<'a> {
    /// The one, all that were found, or the best.
    pub solutions: &'a [Solution],
    /// That there is no other solution, or none better.
    pub verdict: Option<Verdict>,
    /// No solution's objective is below this.
    pub lower_bound: f64,
    /// Whether more work would not have helped.
    pub is_stuck: bool,
    /// That every solution lies in a leaf that was visited.
    pub is_exhausted: bool,
}

/// A region is examined again before it is split, so many times at most, while that narrows it.
const MOST_ROUNDS: usize = 8;

/// The budget is consulted between regions. One region may take this much beyond one that is not firm, which matters
/// among hundreds of variables. There a unit takes a fifth of its usual time.
const OVERDRAFT: u64 = 8_000_000_000;

/// Searches until it has a verdict or the budget is spent, and passes what it has to `read`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run<T>(
    problem: &Problem,
    goal: Goal,
    patience: Patience,
    budget: &Budget,
    read: impl FnOnce(Report) -> T,
) -> T {
    let mut search = Search::new(problem, goal, patience);
    search.run(budget);
    let cover = &search.cover;
    let solutions = match cover.incumbent().solution() {
        Some(best) => core::slice::from_ref(best),
        None => cover.list().solutions(),
    };
    read(Report {
        solutions,
        verdict: cover.verdict(),
        lower_bound: cover.lower_bound(),
        is_stuck: search.given_up > 0,
        is_exhausted: cover.is_exhausted(),
    })
}

/// A box around all solutions, by propagation and growth alone; `None` if there is no solution.
pub fn enclosure(problem: &Problem) -> Option<Vector<Interval>> {
    let mut search = Search::new(problem, Goal::One, Patience::Brief);
    propagation::start(search.cover.region_mut()).and_then(|()| search.confine()).ok()?;
    Some(Vector::from_slice(search.sides()))
}

struct Search<'a, 'g> {
    problem: &'a Problem<'a>,
    goal: Goal<'g>,
    patience: Patience,
    cover: Cover<'a>,
    queue: Queue,
    /// The first box, once it was narrowed.
    root: Vector<Interval>,
    guesses: Guesses,
    optima: Optima,
    hints: Hints,
    counting: Counting,
    /// How well shaving has paid lately.
    shaving_credit: i32,
    /// Whether some equation keeps whole variables to classes of residues.
    has_residues: bool,
    /// Numbers of regions.
    examined: u64,
    discarded: u64,
    given_up: u32,
    /// In the units of a budget.
    work: u64,
    /// The work that the budget allows.
    allowance: u64,
    /// Whether the budget is a user's own, and so may not be overdrawn.
    is_firm: bool,
    is_over: bool,
}

impl<'a, 'g> Search<'a, 'g> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(problem: &'a Problem<'a>, goal: Goal<'g>, patience: Patience) -> Self {
        let tolerance = if let Goal::Best(tolerance) = goal { tolerance } else { Tolerance::NONE };
        let mut atoms = (0..problem.formula.0.len() as u32).map(|index| problem.formula.atom(index));
        Self {
            has_residues: problem.has(Domain::Whole) && atoms.any(|atom| residues::applies(problem, atom)),
            problem,
            goal,
            patience,
            cover: Cover::new(problem, tolerance),
            queue: Queue::new(),
            root: Vector::new(),
            guesses: Guesses::new(),
            optima: Optima::new(),
            hints: Hints::new(),
            counting: Counting::new(),
            shaving_credit: 0,
            examined: 0,
            discarded: 0,
            given_up: 0,
            work: 0,
            allowance: 0,
            is_firm: false,
            is_over: false,
        }
    }

    #[inline(never)]
    fn run(&mut self, budget: &Budget) {
        self.allowance = budget.left();
        self.is_firm = budget.is_firm();
        if self.is_firm {
            self.problem.limit_precise_work(self.allowance);
        }
        let mut paid = 0;
        self.examine_regions(budget, &mut paid);
        if self.is_firm {
            let _ = budget.pay_for(self.work - paid);
        }
    }

    #[inline]
    fn examine_regions(&mut self, budget: &Budget, paid: &mut u64) {
        let mut patience_ends =
            (self.patience == Patience::Final).then_some(budget.left().min(stopping::LONGEST_UNBOUNDED) / 2);
        let mut narrowed = propagation::start(self.cover.region_mut());
        self.root = Vector::from_slice(self.sides());
        loop {
            self.examined += 1;
            match narrowed.and_then(|()| self.examine()) {
                Ok(()) if self.is_over => return,
                Ok(()) => self.branch(),
                Err(Empty { .. }) => self.discarded += 1,
            }
            self.pay_for_a_pass();
            if patience_ends.is_some_and(|work| self.work > work || self.given_up > 0) {
                self.cover.widen_gap();
                patience_ends = None;
            }
            if self.is_lost_far_out() {
                self.give_up();
                self.is_over = true;
            }
            let payment = budget.pay_for(self.work - core::mem::replace(paid, self.work));
            if payment.is_err() || self.is_over {
                return;
            }
            let Some(next) = self.queue.pop() else { return };
            narrowed = self.cover.take(next);
        }
    }

    /// The proofs and guesses for one region, the cheap ones first.
    fn examine(&mut self) -> Narrowed {
        if !matches!(self.goal, Goal::Leaves(..)) {
            self.shave()?;
        }
        self.hints.clear();
        self.narrow_whole_variables()?;
        if let Goal::Leaves(..) = self.goal {
            return if self.examined == 1 { self.confine() } else { Ok(()) };
        }
        self.use_complex_zeros()?;
        if self.is_over {
            return Ok(());
        }
        for round in 0..MOST_ROUNDS {
            let before = Vector::from_slice(self.sides());
            self.use_known_points()?;
            self.look_for_solutions(round)?;
            self.is_over |= self.work + 2 * self.work_of_an_expansion() > self.most_work();
            if self.is_over {
                return Ok(());
            }
            if round == 0 && self.examined.is_power_of_two() {
                self.confine()?;
            }
            self.relax()?;
            if self.has_shrunk(&before) {
                self.propagate()?;
            } else if self.hints.promise == Promise::None || !self.is_descent_due(round + 1) {
                break;
            }
        }
        if self.problem.has_functions {
            self.examine_infinities()?;
        }
        if !self.is_discrete() && !self.can_split() {
            // An earlier descent may have ended elsewhere, before the region was this small.
            if !self.hints.has_descended || self.listed_near(0.0).is_none() && matches!(self.goal, Goal::All)
            {
                self.descend_in_region()?;
            }
            self.exclude_round_outsider()?;
        }
        Ok(())
    }

    /// Those of the region in hand.
    #[inline]
    fn sides(&self) -> &[Interval] {
        self.cover.region().sides()
    }

    fn is_discrete(&self) -> bool {
        (0..self.problem.width()).all(|place| self.problem.is_whole(place as u32))
    }

    fn are_whole_variables_fixed(&self) -> bool {
        (0..).zip(self.sides()).all(|(place, side)| side.is_point() || !self.problem.is_whole(place))
    }

    /// Whether nothing but continuous variables is left to choose in the region.
    fn is_continuous(&self) -> bool {
        self.cover.region().open_disjunctions().is_empty() && self.are_whole_variables_fixed()
    }

    /// Whether the region has as many equations as it has variables that can move.
    fn is_square(&self) -> bool {
        let moving = self.sides().iter().filter(|side| !side.is_point()).count();
        self.cover.region().constraints().filter(|(_, atom)| atom.is_equation()).count() >= moving
    }

    /// The work at which it stops even within a region.
    fn most_work(&self) -> u64 {
        if self.is_firm { self.allowance } else { self.allowance.saturating_add(OVERDRAFT) }
    }

    fn pay_for_a_pass(&mut self) {
        self.work += 100 + 30 * self.problem.size();
    }

    fn pay_for_an_expansion(&mut self) {
        self.work += self.work_of_an_expansion();
    }

    fn work_of_an_expansion(&self) -> u64 {
        let entries = self.problem.layout().entries as u64;
        500 + 40 * self.problem.size() + 15 * entries + 6 * (self.problem.width() as u64).pow(3)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Planted, exact, trials, whole};
    use nqsynth_runtime::number::Rat;

    fn in_a_box(rng: &mut fastrand::Rng) -> Planted {
        let mut planted = Planted::random(rng);
        if rng.bool() {
            let sides = planted.sides();
            planted.variables.iter_mut().zip(sides).for_each(|(variable, side)| variable.range = side);
        }
        planted
    }

    fn search<T>(planted: &Planted, goal: Goal, read: impl FnOnce(Report) -> T) -> T {
        planted.with(|problem| run(problem, goal, Patience::Final, &Budget::new(300_000), read))
    }

    #[test]
    fn a_list_that_is_proved_holds_the_planted_solution() {
        trials(600, 20, |rng| {
            let mut planted = in_a_box(rng);
            planted.objective = None;
            let size = planted.point.iter().fold(0.0, |most, x| x.abs().max(most));
            let is_planted = |own: &Solution| {
                own.floats().iter().zip(&planted.point).all(|(a, b)| (a - b).abs() <= 1e-12 * size)
            };
            search(&planted, Goal::All, |report| {
                report.verdict.inspect(|_| assert!(report.solutions.iter().any(is_planted))).is_some()
            })
        });
    }

    #[test]
    fn no_lower_bound_is_above_the_planted_solution() {
        trials(600, 5, |rng| {
            let planted = in_a_box(rng);
            let value = planted.value(planted.objective.unwrap());
            search(&planted, Goal::Best(Tolerance { ratio: 1e-9, rooted: false }), |report| {
                let most = &value + &(&exact(1e-25) * &value.abs().max(whole(1)));
                let bound = report.lower_bound;
                assert!(
                    bound == f64::NEG_INFINITY || Rat::from_f64(bound).is_some_and(|own| own <= most),
                    "{bound}"
                );
                report.verdict.is_some()
            })
        });
    }
}
