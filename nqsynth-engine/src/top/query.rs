//! One call of a query, through its stages.

use super::answer::{Answer, Doubt, Status};
use super::searched::{self, Searched};
use super::{Engine, find, list, survey, vertex};
use crate::limits::{
    BRIEF_WORK, COUNTED_VARIABLES, FACTORING_WORK, FIRST_SEARCH_WORK, LONGER, QUERY_WORK, QUICK_WORK,
    SEARCH_WORK_PER_VARIABLE,
};
use crate::methods::task::{Kind, Task};
use crate::methods::{optimise, units};
use crate::planner::query::{Basis, Goal, Query};
use crate::planner::stages::Stage;
use nqsynth_numeric::arithmetic::dense::Vector;
use nqsynth_numeric::closed_form::{Angles, Link, Program, Project, Triangular};
use nqsynth_numeric::expression::Spec;
use nqsynth_numeric::search::{Patience, line};
use nqsynth_runtime::budget::{Budget, Effort};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Node, conjuncts};
use nqsynth_runtime::number::{Ball, Rat, Wide};
use nqsynth_runtime::program::{Call, Code, Input, Point, Shape};
use nqsynth_runtime::{Optimum, Outcome, Solutions, Values};

/// The exact methods for one goal, given what a search has found. Generated code names one, and links no other.
pub type Exactly = fn(&Task, Goal, Option<&Searched>, Effort) -> Answer;

/// All that a call of a query needs, but for the code of its coefficients.
pub struct Staged<'a> {
    pub goal: Goal,
    pub stages: &'a [Stage],
    /// The spec as it is written, and expanded.
    pub spec: Option<&'a Spec>,
    pub query: Option<(&'a Query<Shape>, Exactly)>,
}

impl Staged<'_> {
    /// The stage of the polyhedron, which generated code calls with its table.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn polyhedron(&self, project: Project, table: &[Wide], inputs: &[Input]) -> Option<Answer> {
        let (Goal::Least { tolerance, nonnegative }, Some((query, _))) = (&self.goal, self.query) else {
            return None;
        };
        if !inputs.iter().all(Input::is_number) {
            return None;
        }
        let atoms = conjuncts(&query.system.formula);
        let is_strict = |index: usize| matches!(atoms[index], Node::Atom(_, signs) if signs.is_strict());
        let program = Program { table, is_strict: &is_strict, tolerance, is_nonnegative: *nonnegative };
        Answer::decided(project(&program, query.system.vars.len() - 1))
    }

    /// The same for the triangular form, whose first table this is.
    pub fn triangular(
        &self,
        links: &[Link],
        definitions: usize,
        first: &[Ball],
        code: &dyn Code,
        inputs: &[Input],
    ) -> Option<Answer> {
        let (system, variables, mut found) = (&self.query?.0.system, &self.spec?.variables, Vector::new());
        let wants_all = matches!(self.goal, Goal::All);
        let most = if wants_all { usize::MAX } else { 1 };
        Triangular { system, links, variables, code, inputs, definitions, most }.solve(first, &mut found)?;
        Some(Answer::floats(
            if found.is_empty() && !wants_all { Status::Infeasible } else { Status::Found },
            found,
        ))
    }

    /// The same for the triangular form in cosines and sines.
    pub fn angles(&self, angles: &Angles, code: &dyn Code, inputs: &[Input]) -> Option<Answer> {
        let (spec, wants_all) = (self.spec?, matches!(self.goal, Goal::All));
        let found = spec.with_inputs(inputs, |problem| {
            angles.solve(problem, code, if wants_all { usize::MAX } else { 1 })
        })??;
        let status = match (found.is_empty(), wants_all) {
            (true, false) => Status::Infeasible,
            (false, true) if spec.is_periodic => Status::Unproved,
            _ => Status::Found,
        };
        let count = if wants_all { found.len() } else { found.len().min(spec.outputs) };
        let mut answer = Answer::floats(status, Vector::from_slice(&found[..count]));
        // Nothing else leaves its list unproved.
        answer.doubt = Doubt::Periodic;
        Some(answer)
    }

    /// The other stages, until one decides.
    pub fn call(&self, code: &dyn Code, inputs: &[Input]) -> Answer {
        let expand = |_: &Budget| {
            let (query, exactly) = self.query?;
            Some((query.task_at(code, inputs)?, exactly))
        };
        Run { staged: self, code, inputs, expand: &expand, more_work: 0, searched: None, work: 0 }.answer()
    }

    /// The same for a graph that a call has built. It has no query, and its search gets `more_work`.
    pub(super) fn call_unrolled(&self, inputs: &[Input], expand: Expand, more_work: u64) -> Answer {
        let code = &alloc::vec::Vec::new();
        Run { staged: self, code, inputs, expand, more_work, searched: None, work: 0 }.answer()
    }
}

/// Gives the task of a call and the exact methods for it, if it has those.
pub(super) type Expand<'a> = &'a dyn Fn(&Budget) -> Option<(Task, Exactly)>;

struct Run<'a> {
    staged: &'a Staged<'a>,
    code: &'a dyn Code,
    inputs: &'a [Input<'a>],
    expand: Expand<'a>,
    more_work: u64,
    searched: Option<Searched>,
    work: u64,
}

impl Run<'_> {
    #[inline]
    fn answer(mut self) -> Answer {
        let decided = self.staged.stages.iter().find_map(|&stage| self.stage(stage));
        let doubt = decided.as_ref().is_none_or(|answer| !answer.is_decided()).then(|| self.doubt());
        let mut answer =
            decided.or(self.searched.map(|searched| searched.answer)).unwrap_or(Status::Unknown.into());
        answer.work = self.work;
        answer.doubt = doubt.unwrap_or(answer.doubt);
        answer
    }

    #[cold]
    fn doubt(&self) -> Doubt {
        let Staged { goal, spec, query, .. } = *self.staged;
        if !self.inputs.iter().all(Input::is_number) {
            Doubt::NotANumber
        } else if goal == Goal::All && spec.is_some_and(|spec| spec.is_periodic) {
            Doubt::Periodic
        } else if query.is_some_and(|(query, _)| query.basis != Basis::Search) {
            Doubt::Unfit
        } else if self.searched.as_ref().is_some_and(|searched| searched.is_stuck || searched.near.is_some())
        {
            Doubt::Degenerate
        } else {
            Doubt::Limit
        }
    }

    fn stage(&mut self, stage: Stage) -> Option<Answer> {
        let (query, code, inputs) = (self.staged.query.map(|(query, _)| query), self.code, self.inputs);
        let is_complete = query.is_some_and(|query| query.basis != Basis::Search);
        // A brief search stops at a point that merely seems singular, so a list or an optimum of floats still gets the full one.
        let has_whole = |query: &Query<Shape>| query.kinds.iter().any(|kind| kind.is_whole());
        let is_long_anyway =
            stage == Stage::Search && self.staged.goal != Goal::One && !query.is_some_and(has_whole);
        let is_futile = |searched: &Searched| {
            searched.near.is_some() || searched.is_stuck && is_complete && !is_long_anyway
        };
        match stage {
            Stage::Polyhedron | Stage::Triangular | Stage::Angles => None,
            Stage::SignChange => {
                let root = self.staged.spec?.with_inputs(inputs, line::root)??;
                Some(Answer::floats(Status::Found, Vector::from_slice(&[root.float()])))
            }
            Stage::Survey => survey::one(query?, code, inputs),
            Stage::Vertex => match vertex::optimum(query?, code, inputs)? {
                Some(values) => Some(Answer::exact(Status::Found, [(0..).zip(values).collected()])),
                None => Some(Status::Infeasible.into()),
            },
            Stage::BriefSearch => self.search(Patience::Brief, QUICK_WORK),
            Stage::BriefExact => self.exact_within(BRIEF_WORK),
            Stage::LongerSearch | Stage::LongerExact | Stage::Search
                if self.searched.as_ref().is_some_and(is_futile) =>
            {
                None
            }
            Stage::LongerSearch => self.search(Patience::Brief, LONGER * QUICK_WORK),
            Stage::LongerExact => self.exact_within(LONGER * BRIEF_WORK),
            Stage::Search => {
                // The exact methods search for one solution too.
                let work = if self.staged.goal == Goal::One && query.is_some() {
                    FIRST_SEARCH_WORK
                } else {
                    SEARCH_WORK_PER_VARIABLE
                        * self.staged.spec?.variables.len().clamp(COUNTED_VARIABLES.0, COUNTED_VARIABLES.1)
                            as u64
                };
                self.search(if is_complete { Patience::Full } else { Patience::Final }, work + self.more_work)
            }
            Stage::Exact => self.exact(),
        }
    }

    fn search(&mut self, patience: Patience, work: u64) -> Option<Answer> {
        let budget = Budget::new(work);
        let searched = searched::search(self.staged.spec?, self.staged.goal, self.inputs, patience, &budget)?;
        self.work += budget.spent();
        if !searched.answer.is_decided() {
            self.searched = Some(searched);
            return None;
        }
        // The exact methods get a brief try at a zero that floats could not tell.
        let sharper = if searched.has_untold_zero { self.exact_within(BRIEF_WORK) } else { None };
        sharper.filter(|answer| answer.status == Status::Found).or(Some(searched.answer))
    }

    #[inline(never)]
    fn exact_within(&mut self, work: u64) -> Option<Answer> {
        let budget = Budget::new(work);
        let (task, exactly) = (self.expand)(&budget)?;
        let task = units::balanced(task);
        let answer = exactly(&task, self.staged.goal, self.searched.as_ref(), Effort::within(&budget));
        self.work += budget.spent();
        Some(answer).filter(Answer::is_decided)
    }

    /// Where it proves nothing either, the answer with more solutions stands.
    #[inline(never)]
    fn exact(&mut self) -> Option<Answer> {
        let (extra, unlimited, factoring) =
            (&Budget::new(QUERY_WORK), &Budget::unlimited(), &Budget::new(FACTORING_WORK));
        let (task, exactly) = (self.expand)(extra)?;
        let task = units::balanced(task);
        let main = if task.thorough { unlimited } else { extra };
        let answer =
            exactly(&task, self.staged.goal, self.searched.as_ref(), Effort { main, extra, factoring });
        self.work += extra.spent() + unlimited.spent() + factoring.spent();
        let is_final = answer.is_decided() || task.thorough && self.staged.goal != Goal::All;
        let has_more = |searched: &Searched| searched.answer.len() > answer.len();
        (is_final || !self.searched.as_ref().is_some_and(has_more)).then_some(answer)
    }
}

impl Query<Shape> {
    /// The task at these inputs; `None` if one is not a number.
    pub fn task_at(&self, code: &dyn Code, inputs: &[Input]) -> Option<Task> {
        let mut point = Point::new(inputs);
        if !point.prepare(0) {
            return None;
        }
        let call = Call { code, point: &mut point };
        Some(self.task(|system| call.formula(system)))
    }
}

pub fn one(task: &Task, _: Goal, searched: Option<&Searched>, effort: Effort) -> Answer {
    match find::from(task, searched.and_then(|searched| searched.near.as_deref()), effort) {
        Ok(Outcome::Found(values)) => exact(task, Status::Found, [values]),
        Ok(Outcome::Infeasible) => Status::Infeasible.into(),
        _ => Status::Unknown.into(),
    }
}

pub fn all(task: &Task, _: Goal, _: Option<&Searched>, effort: Effort) -> Answer {
    match list::list(task, effort) {
        Solutions::All(solutions) => exact(task, Status::Found, solutions),
        Solutions::Partial(solutions) => exact(task, Status::Unproved, solutions),
    }
}

pub fn least(task: &Task, goal: Goal, searched: Option<&Searched>, effort: Effort) -> Answer {
    let Goal::Least { tolerance, nonnegative } = &goal else { return Status::Unknown.into() };
    // Under a guarantee, the exact methods need no start, and their own answer may be the simpler one.
    let incumbent = searched.filter(|searched| !task.thorough && !searched.answer.is_empty());
    let outputs = task.vars(Kind::is_output).into_iter();
    let start = incumbent
        .map(|searched| units::converted(task, outputs.zip(searched.answer.fractions()).collected()));
    match optimise::solve(task, tolerance, nonnegative.then_some(Rat::ZERO), start, &Engine, effort) {
        Optimum::Best(values) => exact(task, Status::Found, [values]),
        Optimum::Feasible(values) => exact(task, Status::Unproved, [values]),
        Optimum::Unbounded => Status::Unbounded.into(),
        Optimum::Infeasible => Status::Infeasible.into(),
        Optimum::Unknown => Status::Unknown.into(),
    }
}

/// The answer with these solutions of a task.
fn exact(task: &Task, status: Status, solutions: impl IntoIterator<Item = Values>) -> Answer {
    Answer::exact(status, solutions.into_iter().map(|values| units::restored(task, values)))
}
