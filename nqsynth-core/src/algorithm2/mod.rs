//! Algorithm 2 of the paper: take a model from z3, fix all outputs but one to its values, get each
//! such line's guard from QEPCAD, and go on with the inputs that no guard covers.
//!
//! An unsatisfiable residual under the paper's guards shows only that every input with a *real*
//! solution has one on some line. So the loop has two goals: that one, which proves `Infeasible`
//! where all guards fail, and then coverage by guards that imply a *rational* output, which proves
//! `complete`.

mod audit;
mod line;
mod model;

use crate::context::Context;
use crate::deadline::budget_until;
use crate::options::{SolverUse, Strategy};
use crate::solver::{Answer, Failure};
use line::{Goal, Line};
use nqsynth_runtime::Values;

use nqsynth_engine::planner::Plan;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::Step;
use std::time::{Duration, Instant};

/// When the loop gives up.
#[derive(Clone, Copy)]
pub struct Patience {
    /// Time for one query, and for the whole of the rational goal.
    query: Duration,
    proof: Duration,
    /// Rounds for the rational goal. Where the solutions move with the input, each round covers a
    /// sliver and the loop never ends; loops that end do so within a few rounds.
    rounds: usize,
}

impl Patience {
    pub fn paper(timeout: Duration) -> Self {
        Self { query: timeout / 3, proof: timeout / 4, rounds: 12 }
    }

    pub fn auto(timeout: Duration) -> Self {
        Self { query: timeout / 20, proof: timeout / 10, rounds: 8 }
    }

    /// For a proof that nothing requires: 0.4 s at the default timeout.
    pub fn hurried(timeout: Duration) -> Self {
        Self { proof: timeout / 75, ..Self::auto(timeout) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The residual is unsatisfiable.
    Covered,
    /// An input has real solutions and no rational one, so rational guards can never cover it.
    Irrational,
    NotConverging,
    Failed(Failure),
}

pub struct Search<'a> {
    context: &'a Context<'a>,
    patience: Patience,
    lines: Vec<Line>,
    /// Outputs taken from models, each with the condition on the inputs under which it is a solution.
    points: Vec<(Values, Formula)>,
    /// Conditions that every rational point meets, and that exclude irrational models.
    blocks: Vec<Formula>,
    /// The rational inputs of the models.
    inputs: Vec<Values>,
    /// The real guards, once they are known to cover every input with a solution.
    real_cover: Option<Formula>,
    pub covers_reals: bool,
    /// How the rational goal ended, or the real one if that was not reached.
    pub ending: Ending,
    pub failures: Vec<Failure>,
}

/// Algorithm 1 for the whole spec, behind its guard if QEPCAD gives one soon. The guard only saves time.
pub fn single_output(context: &Context, output: Var) -> Plan {
    let mut line = Line::new(context.spec.formula.simplified(), output, Vec::new());
    if context.options.solvers != SolverUse::None {
        let deadline = context.deadline.min(Instant::now() + Patience::auto(context.options.timeout).query);
        let _ = line.find_guard(Goal::Real, context.solvers, deadline);
    }
    let step = line.step();
    if audit::passes(&step, context, &[]) { step } else { Step::line(&context.spec.formula, output) }
}

impl<'a> Search<'a> {
    pub fn run(context: &'a Context<'a>, patience: Patience) -> Self {
        let mut search = Self {
            context,
            patience,
            lines: Vec::new(),
            points: Vec::new(),
            blocks: Vec::new(),
            inputs: Vec::new(),
            real_cover: None,
            covers_reals: false,
            ending: Ending::Covered,
            failures: Vec::new(),
        };
        if context.options.strategy == Strategy::Paper {
            search.ending = search.pursue(Goal::Real, usize::MAX, context.deadline);
            if search.ending == Ending::Covered {
                search.real_cover =
                    Some(Formula::or(search.lines.iter().filter_map(|line| line.guard(Goal::Real)).cloned()));
            }
        }
        if search.ending == Ending::Covered {
            search.ending = search.pursue(
                Goal::Rational,
                patience.rounds,
                context.deadline.min(Instant::now() + patience.proof),
            );
        }
        search.covers_reals = search.real_cover.is_some() || search.ending == Ending::Covered;
        if search.covers_reals && !audit::passes(&search.decision_list(), context, &search.inputs) {
            (search.covers_reals, search.real_cover) = (false, None);
            search.ending = Ending::Failed(Failure::Broken(
                "the solvers' answers exclude an input that has a solution".into(),
            ));
        }
        if let Ending::Failed(failure) = &search.ending {
            search.failures.push(failure.clone());
        }
        search
    }

    fn pursue(&mut self, goal: Goal, rounds: usize, deadline: Instant) -> Ending {
        let Context { spec, solvers, progress, .. } = *self.context;
        let query = self.patience.query;
        let soon = || deadline.min(Instant::now() + query);
        for round in 0..=rounds {
            progress(&format!("solvers: round {}, {} lines", round + 1, self.lines.len()));
            self.failures.extend(line::find_guards(&mut self.lines, goal, solvers, &soon));
            if let Some(failure @ Failure::Unusable(_)) = self.failures.last() {
                return Ending::Failed(failure.clone());
            }
            let guards = self
                .lines
                .iter()
                .filter_map(|line| line.guard(goal))
                .chain(self.points.iter().map(|(_, guard)| guard));
            let uncovered = guards.map(|guard| !guard.clone());
            let residual = Formula::and(
                [spec.formula.clone()].into_iter().chain(uncovered).chain(self.blocks.iter().cloned()),
            );
            let model = match solvers.check(&residual, spec.variable_count(), soon()) {
                Ok(Answer::Unsatisfiable) => return Ending::Covered,
                Ok(Answer::Model(model)) => model,
                Err(failure) => return Ending::Failed(failure),
            };
            let budget = budget_until(u64::MAX, deadline);
            match self.learn(&model, goal, &budget) {
                Ok(None) => {}
                Ok(Some(ending)) => return ending,
                Err(_) => return Ending::Failed(Failure::Timeout("z3")),
            }
        }
        Ending::NotConverging
    }

    /// The lines in turn, then the verdict that the loop has earned. Each point lies on a line.
    pub fn decision_list(&self) -> Plan {
        let mut branches: Vec<_> = self.lines.iter().map(Line::step).collected();
        match &self.real_cover {
            _ if self.ending == Ending::Covered => {}
            Some(cover) => branches.push(Step::then(vec![Step::test(cover), Step::Unknown])),
            None => branches.push(Step::Unknown),
        }
        Step::any(branches)
    }

    /// A few branches worth trying before a search.
    pub fn shortcuts(&self) -> Vec<Plan> {
        const EACH: usize = 3;
        let lines = self.lines.iter().rev().step_by(self.context.spec.unknowns.len() + 1).map(Line::step);
        self.points.iter().map(point_step).take(EACH).chain(lines.take(EACH)).collected()
    }

    pub fn summary(&self) -> String {
        let lines = self.lines.len();
        let stopped = match &self.ending {
            Ending::Covered => {
                return format!(
                    "z3 and QEPCAD proved that {lines} lines cover every input with a rational solution"
                );
            }
            Ending::Irrational => "some inputs have only irrational solutions".into(),
            Ending::NotConverging => "it was not converging".into(),
            Ending::Failed(failure) => failure.to_string(),
        };
        let reals = if self.covers_reals { "the lines cover the real solutions, but " } else { "" };
        format!("{reals}the solver loop stopped short of a proof: {stopped}")
    }
}

fn point_step((values, guard): &(Values, Formula)) -> Plan {
    let constants = values.iter().map(|(var, value)| Step::constant(*var, value));
    Step::then([Step::test(guard)].into_iter().chain(constants).collected())
}
