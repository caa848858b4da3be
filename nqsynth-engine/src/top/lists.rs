//! One call of a spec with lists. It is unrolled into a graph, which then goes through stages as any other does.

use super::answer::{Answer, Doubt};
use super::exactly::Exactly;
use super::query::Staged;
use super::run::{Run, Turn};
use crate::limits::{MOST_WORK_FOR_LISTS, QUICK_EFFORT, QUICK_EFFORT_PER_NODE, SEARCH_WORK_PER_NODE};
use crate::planner::query::Goal;
use crate::planner::stages::Limit;
use nqsynth_numeric::closed_form::{Gathered, Gathering, Program, Project};
use nqsynth_numeric::expression::{Lists, Obstacle, Template, Unrolled};
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::program::Input;

pub struct Listed<'a> {
    pub goal: Goal,
    pub template: &'a Template,
    pub stages: &'a [Turn],
    pub exactly: Option<Exactly>,
    pub limit: Limit,
}

impl Listed<'_> {
    /// The stage of the polyhedron, which generated code calls with the code of its table.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn polyhedron<'i>(
        &self,
        project: Project,
        gathering: &Gathering,
        inputs: &[Input],
        lists: &impl Fn(u32, &[usize]) -> Option<Input<'i>>,
        fill: &impl Fn(u32, &[Wide], &mut [Wide]),
    ) -> Option<Answer> {
        let Goal::Least { tolerance, nonnegative } = &self.goal else { return None };
        let mut gathered = Gathered::empty();
        gathering.gather(inputs, lists, fill, self.limit.for_ranges(), &mut gathered)?;
        let is_strict = |row: usize| gathering.is_strict(&gathered, row);
        let program = Program {
            table: &gathered.table,
            is_strict: &is_strict,
            tolerance,
            is_nonnegative: *nonnegative,
        };
        Answer::decided(project(&program, self.template.start.outputs))
    }

    #[inline(never)]
    pub fn call<'i>(&self, inputs: &[Input<'i>], lists: Lists<'_, 'i>) -> Answer {
        let Self { goal, template, stages, exactly, limit } = *self;
        if stages.is_empty() {
            return Doubt::Degenerate.into();
        }

        let Unrolled { spec, inputs, work } = match template.unroll(inputs, lists, limit.for_ranges()) {
            Ok(unrolled) => unrolled,
            Err(obstacle) => return doubt(obstacle).into(),
        };
        let size = (spec.nodes.len() + spec.formula.len()) as u64;
        let most_work = match limit {
            Limit::Usual => None,
            Limit::Work(most) => Some(most.saturating_sub(work)),
            Limit::Quick => Some(QUICK_EFFORT + QUICK_EFFORT_PER_NODE * size),
        };
        let staged = Staged { goal, stages, spec: Some(&spec), query: None, exactly, most_work };
        let more_work = (SEARCH_WORK_PER_NODE * size).min(MOST_WORK_FOR_LISTS);
        let mut answer = Run::new(&staged, &alloc::vec::Vec::new(), &inputs, more_work).answer();
        answer.work += work;
        answer
    }
}

fn doubt(obstacle: Obstacle) -> Doubt {
    match obstacle {
        Obstacle::Index => Doubt::Index,
        Obstacle::Tie => Doubt::Degenerate,
        Obstacle::NotANumber => Doubt::NotANumber,
        Obstacle::TooLong => Doubt::Limit,
    }
}
