//! What generated code holds of a query, and the closed forms with which a call starts.

use super::answer::{Answer, Doubt, Status};
use super::exactly::Exactly;
use super::run::{Run, Turn};
use crate::methods::task::Task;
use crate::planner::query::{Goal, Query};
use nqsynth_numeric::arithmetic::dense::Vector;
use nqsynth_numeric::closed_form::{Angles, Link, Program, Project, Triangular};
use nqsynth_numeric::expression::Spec;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::formula::{Node, conjuncts};
use nqsynth_runtime::number::{Ball, Wide};
use nqsynth_runtime::program::{Call, Code, Input, Point, Shape};

/// All that a call of a query needs, but for the code of its coefficients.
pub struct Staged<'a> {
    pub goal: Goal,
    pub stages: &'a [Turn],
    /// The spec as it is written, and expanded.
    pub spec: Option<&'a Spec>,
    pub query: Option<&'a Query<Shape>>,
    pub exactly: Option<Exactly>,
    /// A limit for all stages together, in place of the usual ones.
    pub most_work: Option<u64>,
}

impl Staged<'_> {
    /// The stage of the polyhedron, which generated code calls with its table.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn polyhedron(&self, project: Project, table: &[Wide], inputs: &[Input]) -> Option<Answer> {
        let (Goal::Least { tolerance, nonnegative }, Some(query)) = (&self.goal, self.query) else {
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
        let (system, variables, mut found) = (&self.query?.system, &self.spec?.variables, Vector::new());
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
        Run::new(self, code, inputs, 0).answer()
    }
}

impl Query<Shape> {
    /// The task at these inputs; `None` if one is not a number, or if the budget is firm and runs out.
    pub fn task_at(&self, code: &dyn Code, inputs: &[Input], budget: &Budget) -> Option<Task> {
        let mut point = Point::new(inputs);
        if !point.prepare(0) {
            return None;
        }
        let call = Call { code, point: &mut point, budget };
        self.try_task(|system| call.formula(system)).ok()
    }
}
