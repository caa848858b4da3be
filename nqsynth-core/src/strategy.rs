//! The two strategies: which of the planner and Algorithm 2 run, and how their results combine.

use crate::algorithm2::{self, Ending, Patience, Search};
use crate::context::Context;
use crate::deadline::budget_until;
use crate::error::{Error, Subject};
use crate::options::{Options, SolverUse, Strategy};
use crate::program::{Body, Program};
use crate::solver::{Failure, Solvers};
use crate::spec::Expansion;
use nqsynth_engine::limits::PLANNING_WORK;
use nqsynth_engine::methods::Mode;
use nqsynth_engine::planner::query::{self, Basis, Goal};
use nqsynth_engine::planner::{Planner, guarantee};
use nqsynth_engine::top::solve;
use nqsynth_runtime::budget::Effort;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::Step;
use nqsynth_runtime::{Guarantee, Outcome};
use std::time::Instant;

/// Work spent on seeing whether any input has a solution, for a warning.
const SATISFIABILITY_WORK: u64 = 200_000;

/// The program for a spec. Steps need rational outputs and one solution; all else is a query.
pub fn synthesize(
    expansion: &Expansion,
    goal: Goal,
    options: &Options,
    solvers: &Solvers,
    deadline: Instant,
    progress: &(dyn Fn(&str) + Sync),
) -> Result<Program, Error> {
    let query = || {
        progress("projecting");
        let query =
            query::plan(&expansion.task, goal, expansion.form, &budget_until(PLANNING_WORK, deadline));
        let cut_short = query.basis == Basis::Search && Instant::now() >= deadline;
        Program {
            cut_short,
            timed_out: cut_short.then_some(options.timeout),
            ..Program::new(Body::Query(query))
        }
    };
    let Some(spec) = expansion.rational.as_ref().filter(|_| goal == Goal::One) else {
        if options.strategy == Strategy::Paper {
            let message =
                "the paper's strategy finds one rational solution of a polynomial spec, and no more";
            return Err(Error::new(Subject::Spec, message).help("use the strategy \"auto\""));
        }
        let unsatisfiable = expansion.task.formula.simplified().value() == Some(false);
        return Ok(Program { unsatisfiable, ..query() });
    };
    // Steps treat the variables of piecewise values as more outputs, which can lose a guarantee.
    let better = |program: &Program| {
        spec.has_auxiliaries.then(query).filter(|own| own.guarantee() > program.guarantee())
    };
    Ok(Context { spec, options, solvers, deadline, progress }.synthesize(&better))
}

impl Context<'_> {
    fn synthesize(&self, better: &dyn Fn(&Program) -> Option<Program>) -> Program {
        let mut program = Program {
            has_auxiliaries: self.spec.has_auxiliaries,
            ..Program::new(Body::Steps(Step::Unknown))
        };
        match (self.options.strategy, &self.spec.unknowns[..]) {
            (Strategy::Auto, _) => self.auto(&mut program, better),
            (Strategy::Paper, &[output]) => {
                // The one line is the whole spec, so no residual is left whatever its guard.
                program.body = Body::Steps(algorithm2::single_output(self, output));
                program.covers_reals = true;
            }
            (Strategy::Paper, _) => {
                if let Some(search) = self.run_solvers(Patience::paper(self.options.timeout), &mut program) {
                    program.body = Body::Steps(search.decision_list());
                    // The rational goal ends by its count of rounds, so only the real one gains from time.
                    program.cut_short = !search.covers_reals && program.timed_out.is_some();
                }
            }
        }
        program.unsatisfiable =
            matches!(&program.body, Body::Steps(plan) if plan.is_infeasible()) || self.is_unsatisfiable();
        if program.guarantee() == Guarantee::Complete {
            (program.timed_out, program.lacked_solver) = (None, None);
            (program.hurried, program.cut_short, program.provisional) = (false, false, false);
        } else if Instant::now() >= self.deadline {
            (program.timed_out, program.cut_short) = (Some(self.options.timeout), true);
        }
        program
    }

    fn auto(&self, program: &mut Program, better: &dyn Fn(&Program) -> Option<Program>) {
        (self.progress)("projecting");
        let budget = budget_until(PLANNING_WORK, self.deadline);
        let mut planner = Planner::new(Mode::Build, Effort::within(&budget), self.spec.variable_count());
        program.body = Body::Steps(planner.plan(&self.spec.formula, &self.spec.unknowns));
        if program.guarantee() < Guarantee::Complete
            && let Some(better) = better(program)
        {
            *program = better;
        }
        if program.guarantee() == Guarantee::Complete {
            return;
        }
        let is_needed = !self.options.is_met_by(program.guarantee());
        let patience = if is_needed { Patience::auto } else { Patience::hurried };
        let Some(search) = self.run_solvers(patience(self.options.timeout), program) else { return };
        program.hurried = !is_needed && program.timed_out.is_some();
        if search.ending == Ending::Covered {
            program.body = Body::Steps(search.decision_list());
        } else if let Body::Steps(plan) = &mut program.body
            && guarantee(plan) == Guarantee::Sound
        {
            let mut branches = search.shortcuts();
            branches.push(std::mem::replace(plan, Step::Unknown));
            *plan = Step::any(branches);
        }
    }

    /// Runs Algorithm 2 if the solvers may be used and are there, and records how it went.
    fn run_solvers(&self, patience: Patience, program: &mut Program) -> Option<Search<'_>> {
        if self.options.solvers == SolverUse::None {
            return None;
        }
        if let Some(missing) = self.solvers.missing() {
            program.solver_note = Some(missing);
            program.lacked_solver = Some(self.solvers.fingerprint());
            return None;
        }
        let search = Search::run(self, patience);
        program.covers_reals = search.covers_reals;
        program.solver_note = Some(search.summary());
        for failure in &search.failures {
            match failure {
                Failure::Timeout(_) => program.timed_out = Some(self.options.timeout),
                Failure::Broken(_) => program.lacked_solver = Some(self.solvers.fingerprint()),
                Failure::Unusable(_) => {
                    (program.lacked_solver, program.provisional) = (Some(self.solvers.fingerprint()), true);
                }
                Failure::GaveUp(_) => {}
            }
        }
        Some(search)
    }

    fn is_unsatisfiable(&self) -> bool {
        let vars: Vec<Var> = (0..self.spec.variable_count()).collected();
        let budget = budget_until(SATISFIABILITY_WORK, self.deadline);
        budget.spend(20 * self.spec.formula.weight()).is_ok()
            && solve(&self.spec.formula, &vars, Mode::Limited, Effort::within(&budget))
                == Ok(Outcome::Infeasible)
    }
}
