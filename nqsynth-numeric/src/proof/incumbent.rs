//! The best solution so far.
//!
//! **Theorem.** If no solution is below both the cutoff and the incumbent's value, none beats the incumbent by more
//! than the tolerance. The cutoff is at least that value less the gap. It only falls, and a solution replaces the
//! incumbent only if it is proved to be better, so what was discarded for one incumbent is not wanted for the next.

use super::Solution;
use crate::arithmetic::Interval;
use crate::expression::{Domain, Function, Id, Node, Point, Problem, Scales, Tolerance};
use core::cmp::Ordering;
use nqsynth_runtime::number::{Wide, times_two_to};

pub struct Incumbent {
    tolerance: Tolerance,
    best: Option<Judged>,
    cutoff: f64,
}

/// A solution with the point at which it is judged: its floats, or where `f32` is too coarse for the tolerance,
/// the exact solution for which they stand, unless the objective may jump between the two.
struct Judged {
    solution: Solution,
    point: Point,
    value: Wide,
}

impl Incumbent {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(tolerance: Tolerance) -> Self {
        Self { tolerance, best: None, cutoff: f64::INFINITY }
    }

    pub fn solution(&self) -> Option<&Solution> {
        self.best.as_ref().map(|best| &best.solution)
    }

    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    /// About its objective.
    pub fn value(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.value.high)
    }

    pub(super) fn offer(&mut self, problem: &Problem, solution: Solution) -> bool {
        let Some(objective) = problem.objective else { return false };
        let mut judged = self.judged(problem, solution);
        let is_exact = self.tolerance.ratio == 0.0;
        if is_exact
            && judged.value.sign().is_none()
            && problem.compare(objective, &judged.point, None) == Some(Ordering::Equal)
        {
            judged.value = Wide::ZERO;
        }
        let is_better = |best: &Judged| {
            let exactly = || problem.compare(objective, &judged.point, Some(&best.point));
            (judged.value + -best.value).sign().or_else(|| is_exact.then(exactly)?) == Some(Ordering::Less)
        };
        if !judged.value.magnitude().is_finite() || !self.best.as_ref().is_none_or(is_better) {
            return false;
        }
        let gap = self.tolerance.gap(&Around { problem, objective, judged: &judged });
        // A whole objective that is better at all is better by one.
        let step = if problem.is_whole(objective) { 0.5 } else { 0.0 };
        self.best = Some(judged);
        self.lower_cutoff(gap.max(step));
        true
    }

    pub(super) fn widen_gap(&mut self, problem: &Problem) {
        if let (Some(judged), Some(objective)) = (&self.best, problem.objective) {
            self.lower_cutoff(self.tolerance.widest_gap(&Around { problem, objective, judged }));
        }
    }

    /// Whether it is proved to be at least as good as a point with this value.
    pub(super) fn is_no_worse_than(&self, problem: &Problem, point: &Point, value: Wide) -> bool {
        let (Some(best), Some(objective)) = (&self.best, problem.objective) else { return false };
        (best.value + -value)
            .sign()
            .or_else(|| problem.compare(objective, &best.point, Some(point)))
            .is_some_and(Ordering::is_le)
    }

    fn lower_cutoff(&mut self, gap: f64) {
        if let Some(best) = &self.best {
            let value = Interval::from(best.value);
            let cutoff = if gap > 0.0 { (value - Interval::point(gap)).hi } else { value.hi };
            self.cutoff = self.cutoff.min(cutoff);
        }
    }

    fn judged(&self, problem: &Problem, solution: Solution) -> Judged {
        let (own, exact) = solution.values();
        let loss = own.high - exact.high;
        let is_fine = loss >= 0.0 && 2.0 * loss <= self.tolerance.relative(exact.high.abs());
        let has_floats = problem.has(Domain::Double) || problem.has(Domain::Single);
        if has_floats && (is_fine || !problem.has(Domain::Single) || may_pass_a_pole(problem, &solution)) {
            let point = Point::of_floats(solution.floats(), solution.exact().choices.clone());
            Judged { solution, point, value: own }
        } else {
            Judged { point: solution.exact().clone(), solution, value: exact }
        }
    }
}

/// Whether the objective may have a pole or a cut between a solution's floats and its exact point. Both take the same
/// branches, so there is no other way for the objective to jump.
fn may_pass_a_pole(problem: &Problem, solution: &Solution) -> bool {
    let exact = solution.exact();
    let both = |place: usize| {
        Interval::from(exact.coordinates[place]).hull(Interval::point(solution.floats()[place]))
    };
    let ranges = problem.values(&exact.choices, both);
    let is_needed = problem.graph.needed_by(problem.objective, &exact.choices);
    problem.graph.nodes.iter().zip(is_needed).any(|(&node, is_needed)| match node {
        Node::Apply(function @ (Function::Reciprocal | Function::Elementary(_)), operand) => {
            is_needed && !function.is_smooth_on(ranges[operand as usize])
        }
        Node::Binary(function, a, b) => {
            is_needed && !(function.is_smooth_on)(ranges[a as usize], ranges[b as usize])
        }
        _ => false,
    })
}

struct Around<'a> {
    problem: &'a Problem<'a>,
    objective: Id,
    judged: &'a Judged,
}

impl Scales for Around<'_> {
    type Size = f64;

    fn value(&self) -> f64 {
        Interval::from(self.judged.value).mignitude()
    }

    #[cold]
    fn sensitivity(&self, bits: i64) -> f64 {
        let Self { problem, objective, judged } = *self;
        let mut most = 0.0f64;
        for place in (0..problem.width()).filter(|&place| !problem.is_whole(place as Id)) {
            let change = |side: f64| {
                let mut moved = judged.point.clone();
                let x = moved.coordinates[place].high;
                moved.set(place, Wide::exact(x + side * times_two_to(x, -bits)));
                (problem.precise_values(&moved)[objective as usize] + -judged.value).high.abs()
            };
            most = most.max(change(1.0).min(change(-1.0)));
        }
        most
    }

    fn times(&self, size: f64, factor: f64) -> f64 {
        (Interval::point(size) * factor).lo.max(0.0)
    }

    fn unit(&self) -> f64 {
        1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::Witness;
    use crate::testing::{Planted, exact, trials, whole};

    #[test]
    fn the_cutoff_is_within_the_tolerance_of_the_exact_value() {
        trials(1_000, 3, |rng| {
            let planted = Planted::random(rng);
            let tolerance = Tolerance { ratio: rng.choice([0.0, 1e-15, 1e-9, 1e-3]).unwrap(), rooted: false };
            let (mut incumbent, value) =
                (Incumbent::new(tolerance), planted.value(planted.objective.unwrap()));
            planted.with(|problem| {
                let Ok(witness) = Witness::at(problem, planted.as_point()) else { return false };
                let solution = Solution::nearest(problem, &witness).unwrap();
                if !incumbent.offer(problem, solution.clone()) {
                    return false;
                }
                assert!(!incumbent.offer(problem, solution), "an equal has replaced it");
                incumbent.widen_gap(problem);
                let gap = &exact(tolerance.ratio) * &value.abs().max(whole(1));
                assert!(exact(incumbent.cutoff()) >= &value - &gap);
                true
            })
        });
    }
}
