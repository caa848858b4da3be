//! One call of a spec with lists. It is unrolled into a graph, which then goes through stages as any other does.

use super::answer::{Answer, Doubt};
use super::query::{Exactly, Staged};
use crate::limits::{MOST_WORK_FOR_LISTS, SEARCH_WORK_PER_NODE};
use crate::methods::expansion;
use crate::planner::query::Goal;
use crate::planner::stages;
use nqsynth_numeric::closed_form::{Gathered, Gathering, Program, Project};
use nqsynth_numeric::expression::{Lists, Obstacle, Template, Unrolled};
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::program::Input;

pub struct Listed<'a> {
    pub goal: Goal,
    pub template: &'a Template,
    /// `None` if the spec has elementary functions.
    pub exactly: Option<Exactly>,
}

impl Listed<'_> {
    /// The stage of the polyhedron, which generated code calls with the code of its table.
    #[inline(always)]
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
        gathering.gather(inputs, lists, fill, &mut gathered)?;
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
        let Unrolled { spec, inputs } = match self.template.unroll(inputs, lists) {
            Ok(unrolled) => unrolled,
            Err(obstacle) => return doubt(obstacle).into(),
        };
        let stages = stages::of_unrolled(self.goal, &spec);
        let staged = Staged { goal: self.goal, stages: &stages, spec: Some(&spec), query: None };
        let expand = |budget: &Budget| Some((expansion::task(&spec, &inputs, budget)?, self.exactly?));
        let size = (spec.nodes.len() + spec.formula.len()) as u64;
        staged.call_unrolled(&inputs, &expand, (SEARCH_WORK_PER_NODE * size).min(MOST_WORK_FOR_LISTS))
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
