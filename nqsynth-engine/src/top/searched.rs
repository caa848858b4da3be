//! The numeric search as a stage of a call.

use super::answer::{Answer, Status};
use crate::planner::query::Goal;
use alloc::vec::Vec;
use nqsynth_numeric::arithmetic::dense::Vector;
use nqsynth_numeric::expression::{Domain, Spec, Tolerance};
use nqsynth_numeric::proof::Solution;
use nqsynth_numeric::search::{self, Patience, Report};
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::program::Input;
use nqsynth_runtime::sort;

/// What a search has come to.
pub struct Searched {
    /// `Unproved` for solutions without a verdict, and `Unknown` for neither.
    pub answer: Answer,
    /// Whether an output is zero only because double length cannot tell it from that.
    pub has_untold_zero: bool,
    /// Whether it has met a region that floats cannot decide.
    pub is_stuck: bool,
    /// The floats near a real solution, where the outputs are rational and that one is not known to be.
    pub near: Option<Vector>,
}

/// `None` if an input is no number.
#[inline(never)]
pub fn search(
    spec: &Spec,
    goal: Goal,
    inputs: &[Input],
    patience: Patience,
    budget: &Budget,
) -> Option<Searched> {
    spec.with_inputs(inputs, |problem| {
        let aim = match goal {
            Goal::One => search::Goal::One,
            Goal::All => search::Goal::All,
            // An objective in whole outputs alone gets its exact optimum, whatever is beside them.
            Goal::Least { .. } if problem.has_discrete_objective() => search::Goal::Best(Tolerance::NONE),
            Goal::Least { tolerance, .. } => search::Goal::Best(tolerance),
        };
        search::run(problem, aim, patience, budget, |report| read(spec, goal, &report))
    })
}

fn read(spec: &Spec, goal: Goal, report: &Report) -> Searched {
    let mut solutions: Vector<&Solution> = report.solutions.iter().collected();
    sort::by_insertion(&mut solutions, |a, b| a.floats() < b.floats());
    let status = match (goal, &report.verdict, solutions.is_empty()) {
        (Goal::All, _, false) if spec.is_periodic => Status::Unproved,
        (Goal::One, _, false) | (Goal::All, Some(_), _) | (_, Some(_), false) => Status::Found,
        (_, Some(_), true) => Status::Infeasible,
        (_, None, false) => Status::Unproved,
        (_, None, true) => Status::Unknown,
    };
    let mut searched = Searched {
        answer: Status::Unknown.into(),
        has_untold_zero: solutions.iter().any(|solution| solution.has_untold_zero()),
        is_stuck: report.is_stuck,
        near: None,
    };
    let outputs = &spec.variables[..spec.outputs];
    if !outputs.iter().any(|own| matches!(own.domain, Domain::Rational | Domain::Real)) {
        searched.answer = Answer::floats(
            status,
            solutions.iter().flat_map(|own| &own.floats()[..outputs.len()]).copied().collected(),
        );
        return searched;
    }
    let fractions = |solution: &&Solution| {
        let value = |place: u32| Some((place, solution.exact().exact(place as usize)?.reduced()));
        (0..outputs.len() as u32).map(value).collected::<Option<Vec<_>>>()
    };
    match solutions.iter().map(fractions).collected::<Option<Vec<_>>>() {
        Some(values) => searched.answer = Answer::exact(status, values),
        None => searched.near = Some(solutions[0].floats().into()),
    }
    searched
}
