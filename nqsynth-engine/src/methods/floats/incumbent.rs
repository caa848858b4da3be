//! The best solution that the methods in floats have found, and the cutoff that proves it best.

use super::Objective;
use super::problem::Problem;
use crate::algebra::dense::{Size, Vector};
use crate::methods::boxes::Aim;
use crate::methods::optimise::LAST_DIGIT;
use crate::methods::task::Kind;
use nqsynth_runtime::formula::{Node, Signs, operands};
use nqsynth_runtime::number::{Ball, Wide, times_two_to};

pub struct Incumbent<'a> {
    problem: &'a Problem<'a>,
    objective: Objective<'a>,
    /// The kinds of the variables, with `f64` in place of `f32`. A solution is found in these first.
    pub doubles: Vector<Kind>,
    /// The answer, if no solution's value is below the cutoff.
    pub outputs: Option<Vector>,
    pub cutoff: f64,
    /// The point at which it is judged.
    judged: Vector<Wide>,
}

impl<'a> Incumbent<'a> {
    #[inline]
    pub fn new(problem: &'a Problem<'a>, objective: Objective<'a>) -> Self {
        let widened = |kind| if kind == Kind::Single { Kind::Double } else { kind };
        let doubles = problem.kinds().len().map(problem.kinds(), Kind::Double, widened);
        Self { problem, objective, doubles, outputs: None, cutoff: f64::INFINITY, judged: Vector::new() }
    }

    /// Whether some outputs are `f32`, and so too coarse to be judged as they are.
    #[inline]
    pub fn is_coarse(&self) -> bool {
        self.problem.kinds().contains(&Kind::Single)
    }

    /// Keeps floats that keep the promise, if they are the best so far.
    pub fn offer(&mut self, floats: &[Wide]) {
        self.keep(floats, floats);
    }

    /// The same for `f32` outputs, which are judged at the exact solution `exact` if they stand for it and their own
    /// value is not nearly as good.
    pub fn offer_coarse(&mut self, floats: &[Wide], exact: &[Wide]) {
        let (own, there) = (self.value(floats).ends().1, self.value(exact).ends().1);
        let is_fine = own >= there && 2.0 * (own - there) <= self.objective.tolerance.relative(there.abs());
        let is_judged_there = !is_fine && self.problem.is_near(self.problem.kinds(), floats, exact);
        self.keep(floats, if is_judged_there { exact } else { floats });
    }

    fn keep(&mut self, floats: &[Wide], judged: &[Wide]) {
        let cutoff = self.cutoff_at(judged);
        if cutoff < self.cutoff && cutoff.is_finite() {
            self.outputs = Some(self.problem.outputs(floats));
            self.judged = Vector::from_slice(judged);
            self.cutoff = cutoff;
        }
    }

    /// Measures the gap against the objective's terms, where cancellation has left the value smaller than those.
    /// True if that lowers the cutoff.
    pub fn widen_gap(&mut self) -> bool {
        if self.outputs.is_none() {
            return false;
        }
        let cutoff = (self.value(&self.judged).ends().1 - self.gap_of_terms(&self.judged)).next_up();
        let is_lower = cutoff < self.cutoff;
        self.cutoff = self.cutoff.min(cutoff);
        is_lower
    }

    /// The tolerance relative to the objective's terms at a point, but no more than its absolute term.
    fn gap_of_terms(&self, point: &[Wide]) -> f64 {
        let tolerance = self.objective.tolerance;
        tolerance.relative(self.sensitivity(point, 1)).min(tolerance.promised(0.0))
    }

    /// The objective at a point, or the bound on it that the point has.
    fn value(&self, point: &[Wide]) -> Ball {
        let (model, row) = (&self.problem.model, self.problem.model.height() - 1);
        match point.iter().all(|x| x.low == 0.0 && x.radius == 0.0) {
            true => model.precise_value(row, &point.len().map(point, 0.0, |x| x.high)).ball(),
            false => model.value(row, point).ball(),
        }
    }

    /// A number that the value at a point is above by no more than the tolerance.
    fn cutoff_at(&self, point: &[Wide]) -> f64 {
        let (tolerance, (least, most)) = (self.objective.tolerance, self.value(point).ends());
        let size = least.max(-most).max(0.0);
        // A bound on the objective may be above its true value, but not by more than it is above the cutoff.
        let mut allowance = tolerance.relative(size - tolerance.relative(size));
        let magnitude = most.max(-least);
        if magnitude <= tolerance.promised(0.0) && magnitude <= self.sensitivity(point, LAST_DIGIT) {
            allowance = allowance.max(self.gap_of_terms(point));
        }
        if allowance == 0.0 { most } else { (most - allowance).next_up() }
    }

    /// About the most that the objective changes when one output changes by `2^-bits` of itself. The lesser of the
    /// two directions counts, since the other may cross a jump.
    #[cold]
    fn sensitivity(&self, point: &[Wide], bits: i64) -> f64 {
        let x = point.len().map(point, 0.0, |x| x.high);
        let (own, mut most) = (self.estimate(&x), 0.0f64);
        for place in (0..x.len()).filter(|&place| self.doubles[place] == Kind::Double) {
            let change = |side: f64| {
                let mut moved = x.clone();
                moved[place] += side * times_two_to(x[place], -bits);
                (self.estimate(&moved) - own).abs()
            };
            most = most.max(change(1.0).min(change(-1.0)));
        }
        most
    }

    /// About the objective at the outputs among `x`; NaN where it is not to be had.
    fn estimate(&self, x: &[f64]) -> f64 {
        let Some(point) = self.problem.round(&self.doubles, x) else { return f64::NAN };
        let Aim::Bound(first) = self.problem.aim else { return self.value(&point).mid };
        // An atom that bounds the last variable holds from its root up, and any other for all values or for none.
        let (model, last, mut x) = (&self.problem.model, x.len() - 1, x.len().map(&point, 0.0, |x| x.high));
        let mut least_bound = |row: usize, signs: Signs| {
            let row = first + row;
            if model.has(row, |place| place == last) {
                return model.solve_for(&mut x, last, row);
            }
            let holds =
                model.value(row, &x).partial_cmp(&0.0).is_some_and(|sign| Signs::of(sign).meets(signs));
            if holds { f64::NEG_INFINITY } else { f64::INFINITY }
        };
        let value = threshold(&self.objective.above.formula, &mut least_bound);
        if value.is_finite() { value } else { f64::NAN }
    }
}

/// The number from which on a formula holds, given that for each of its atoms.
fn threshold(formula: &[Node<u32>], of_atom: &mut dyn FnMut(usize, Signs) -> f64) -> f64 {
    match formula[0] {
        Node::Atom(row, signs) => of_atom(row as usize, signs),
        Node::And(_) => {
            operands(formula).map(|part| threshold(part, of_atom)).fold(f64::NEG_INFINITY, f64::max)
        }
        Node::Or(_) => operands(formula).map(|part| threshold(part, of_atom)).fold(f64::INFINITY, f64::min),
    }
}
