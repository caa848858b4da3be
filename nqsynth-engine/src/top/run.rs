//! One call on its way through the stages that follow the closed forms, and the work that each of them gets.
//!
//! Each stage is a function. Generated code names those that it has, and links no other.

use super::answer::{Answer, Doubt, Status};
use super::query::Staged;
use super::searched::{self, Searched};
use super::{survey, vertex};
use crate::limits::{
    BRIEF_WORK, COUNTED_VARIABLES, FACTORING_WORK, FIRST_SEARCH_WORK, LONGER, QUERY_WORK,
    SEARCH_WORK_PER_VARIABLE, SHORT_WORK,
};
use crate::methods::task::Task;
use crate::methods::{expansion, units};
use crate::planner::query::{Basis, Goal};
use crate::planner::stages::Stage;
use core::cmp::Ordering;
use nqsynth_numeric::arithmetic::dense::Vector;
use nqsynth_numeric::search::{Patience, line};
use nqsynth_runtime::budget::{Budget, Effort};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::program::{Code, Input};

/// A stage. It returns the answer with which the call ends, or `None` to let the next one try.
pub type Turn = fn(&mut Run) -> Option<Answer>;

/// The function of a stage with its name. A closed form has none, since it comes before the others with its table.
pub fn link(stage: Stage) -> Option<(Turn, &'static str)> {
    Some(match stage {
        Stage::Polyhedron | Stage::Triangular | Stage::Angles => return None,
        Stage::SignChange => (sign_change, "sign_change"),
        Stage::Survey => (survey, "survey"),
        Stage::Vertex => (vertex, "vertex"),
        Stage::BriefSearch => (brief_search, "brief_search"),
        Stage::BriefExact => (brief_exact, "brief_exact"),
        Stage::LongerSearch => (longer_search, "longer_search"),
        Stage::LongerExact => (longer_exact, "longer_exact"),
        Stage::Search => (search, "search"),
        Stage::Exact => (exact, "exact"),
    })
}

pub struct Run<'a> {
    staged: &'a Staged<'a>,
    code: &'a dyn Code,
    inputs: &'a [Input<'a>],
    /// What the last search gets beyond the usual, for the length of the lists.
    more_work: u64,
    /// What the latest search has come to, with the work that it took.
    searched: Option<Searched>,
    searched_for: u64,
    /// That of all stages so far.
    work: u64,
}

pub fn sign_change(run: &mut Run) -> Option<Answer> {
    let spec = run.staged.spec.filter(|spec| line::applies(spec))?;
    let root = spec.with_inputs(run.inputs, line::root)??;
    Some(Answer::floats(Status::Found, Vector::from_slice(&[root.float()])))
}

pub fn survey(run: &mut Run) -> Option<Answer> {
    let budget = run.budget(u64::MAX);
    let answer = survey::one(run.staged.query?, run.code, run.inputs, &budget);
    run.work += budget.spent();
    answer
}

pub fn vertex(run: &mut Run) -> Option<Answer> {
    let budget = run.budget(u64::MAX);
    let optimum = vertex::optimum(run.staged.query?, run.code, run.inputs, &budget);
    run.work += budget.spent();
    Some(match optimum? {
        Some(values) => Answer::exact(Status::Found, [(0..).zip(values).collected()]),
        None => Status::Infeasible.into(),
    })
}

pub fn brief_search(run: &mut Run) -> Option<Answer> {
    run.search(Patience::Brief, SHORT_WORK)
}

pub fn brief_exact(run: &mut Run) -> Option<Answer> {
    run.exact_within(BRIEF_WORK)
}

pub fn longer_search(run: &mut Run) -> Option<Answer> {
    if run.are_floats_futile() { None } else { run.search(Patience::Brief, LONGER * SHORT_WORK) }
}

pub fn longer_exact(run: &mut Run) -> Option<Answer> {
    if run.are_floats_futile() { None } else { run.exact_within(LONGER * BRIEF_WORK) }
}

/// The last turn of the search.
pub fn search(run: &mut Run) -> Option<Answer> {
    let Staged { goal, spec, query, exactly, .. } = *run.staged;
    // A brief search stops at a point that merely seems singular, so a list or an optimum of floats still gets the full one.
    let has_whole = query.is_some_and(|query| query.kinds.iter().any(|kind| kind.is_whole()));
    let needs_full_search = goal != Goal::One && !has_whole;
    if run.has_real_solution() || (run.are_floats_futile() && !needs_full_search) {
        return None;
    }
    // The exact methods search for one solution too.
    let usual = run.more_work
        + match goal {
            Goal::One if query.is_some() => FIRST_SEARCH_WORK,
            _ => {
                SEARCH_WORK_PER_VARIABLE
                    * spec?.variables.len().clamp(COUNTED_VARIABLES.0, COUNTED_VARIABLES.1) as u64
            }
        };
    let work = match run.left() {
        None => usual,
        // It shares a stub's own limit with the exact methods, as it does the usual one.
        Some(left) if exactly.is_some() => {
            (left as f64 * (usual as f64 / (usual + QUERY_WORK) as f64)) as u64
        }
        Some(left) => left,
    };
    let has_guarantee = run.is_thorough() && !run.has_own_limit();
    run.search(if has_guarantee { Patience::Full } else { Patience::Final }, work)
}

/// The last turn of the exact methods. Where it proves nothing either, the answer with more solutions stands.
pub fn exact(run: &mut Run) -> Option<Answer> {
    if run.has_own_limit() { exact_on_what_is_left(run) } else { exact_as_usual(run) }
}

/// Under a stub's `effort`. Without a verdict, their answer replaces the search's only if it is at least as good.
fn exact_on_what_is_left(run: &mut Run) -> Option<Answer> {
    let answer = run.exactly_on(u64::MAX)?;
    let Some(searched) = run.searched.as_ref().filter(|_| !answer.is_decided()) else { return Some(answer) };
    let is_as_good = match answer.len().cmp(&searched.answer.len()) {
        Ordering::Less => false,
        // Methods that carry a guarantee start without the search's solution, so theirs may be worse. The others improve on it.
        Ordering::Equal => !run.is_thorough(),
        Ordering::Greater => true,
    };
    is_as_good.then_some(answer)
}

/// Without an `effort`. The steps of a guarantee have no limit.
fn exact_as_usual(run: &mut Run) -> Option<Answer> {
    let (extra, unlimited, factoring) =
        (&Budget::new(QUERY_WORK), &Budget::unlimited(), &Budget::new(FACTORING_WORK));
    let main = if run.is_thorough() { unlimited } else { extra };
    let answer = run.staged.exactly?(run, Effort { main, extra, factoring });
    run.work += extra.spent() + unlimited.spent() + factoring.spent();
    let answer = answer?;
    // Those steps have the last word, except on a list that cannot be whole. The search may have found more of that.
    if answer.is_decided() || (run.is_thorough() && run.staged.goal != Goal::All) {
        return Some(answer);
    }
    let has_search_found_more =
        run.searched.as_ref().is_some_and(|searched| searched.answer.len() > answer.len());
    if has_search_found_more { None } else { Some(answer) }
}

impl<'a> Run<'a> {
    #[inline]
    pub(super) fn new(staged: &'a Staged, code: &'a dyn Code, inputs: &'a [Input], more_work: u64) -> Self {
        Self { staged, code, inputs, more_work, searched: None, searched_for: 0, work: 0 }
    }

    #[inline]
    pub(super) fn answer(mut self) -> Answer {
        let decided = self.staged.stages.iter().find_map(|stage| stage(&mut self));
        let doubt = decided.as_ref().is_none_or(|answer| !answer.is_decided()).then(|| self.doubt());
        let mut answer =
            decided.or(self.searched.map(|searched| searched.answer)).unwrap_or(Status::Unknown.into());
        answer.work = self.work;
        answer.doubt = doubt.unwrap_or(answer.doubt);
        answer
    }

    pub(super) fn goal(&self) -> Goal {
        self.staged.goal
    }

    pub(super) fn searched(&self) -> Option<&Searched> {
        self.searched.as_ref()
    }

    /// What the exact methods are to solve; `None` if the spec cannot be expanded at these inputs.
    pub(super) fn task(&self, budget: &Budget) -> Option<Task> {
        let task = match self.staged.query {
            Some(query) => query.task_at(self.code, self.inputs, budget),
            None => expansion::task(self.staged.spec?, self.inputs, budget),
        };
        task.map(units::balanced)
    }

    /// Whether the stub has an `effort`.
    fn has_own_limit(&self) -> bool {
        self.staged.most_work.is_some()
    }

    /// What remains of that.
    fn left(&self) -> Option<u64> {
        Some(self.staged.most_work?.saturating_sub(self.work))
    }

    fn budget(&self, usual: u64) -> Budget {
        self.left().map_or(Budget::new(usual), |left| Budget::firm(usual.min(left)))
    }

    /// Whether the exact methods decide every input, given the time.
    fn is_thorough(&self) -> bool {
        self.staged.query.is_some_and(|query| query.basis != Basis::Search)
    }

    /// Whether only the way from a real solution to rational outputs is missing.
    fn has_real_solution(&self) -> bool {
        self.searched.as_ref().is_some_and(|searched| searched.near.is_some())
    }

    fn is_stuck(&self) -> bool {
        self.searched.as_ref().is_some_and(|searched| searched.is_stuck)
    }

    fn are_floats_futile(&self) -> bool {
        self.has_real_solution() || (self.is_stuck() && self.is_thorough())
    }

    #[cold]
    fn doubt(&self) -> Doubt {
        let Staged { goal, spec, exactly, .. } = *self.staged;
        let has_closed_forms_alone = self.searched.is_none() && exactly.is_none() && self.left() != Some(0);
        if !self.inputs.iter().all(Input::is_number) {
            Doubt::NotANumber
        } else if goal == Goal::All && spec.is_some_and(|spec| spec.is_periodic) {
            Doubt::Periodic
        } else if self.is_thorough() && !self.has_own_limit() {
            Doubt::Unfit
        } else if self.is_stuck() || self.has_real_solution() || has_closed_forms_alone {
            Doubt::Degenerate
        } else {
            Doubt::Limit
        }
    }

    fn search(&mut self, patience: Patience, work: u64) -> Option<Answer> {
        let budget = self.budget(work);
        // A search that can do no more than the last one would only lose what that has found.
        if budget.left() <= self.searched_for && self.has_own_limit() {
            return None;
        }
        let searched = searched::search(self.staged.spec?, self.staged.goal, self.inputs, patience, &budget)?;
        self.work += budget.spent();
        if !searched.answer.is_decided() {
            self.searched = Some(searched);
            self.searched_for = budget.spent();
            return None;
        }
        // The exact methods get a brief try at a zero that floats could not tell.
        let sharper = if searched.has_untold_zero { self.exact_within(BRIEF_WORK) } else { None };
        sharper.filter(|answer| answer.status == Status::Found).or(Some(searched.answer))
    }

    fn exact_within(&mut self, work: u64) -> Option<Answer> {
        self.exactly_on(work).filter(Answer::is_decided)
    }

    /// Runs the exact methods with one budget for all that they do.
    #[inline(never)]
    fn exactly_on(&mut self, work: u64) -> Option<Answer> {
        let budget = self.budget(work);
        if budget.left() == 0 {
            return None;
        }
        let answer = self.staged.exactly?(self, Effort::within(&budget));
        self.work += budget.spent();
        answer
    }
}
