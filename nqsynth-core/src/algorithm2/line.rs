//! A line: all outputs but one fixed to constants. Algorithm 1 solves it.

use crate::deadline::budget_until;
use crate::solver::{Failure, Solvers};
use nqsynth_runtime::Values;

use nqsynth_engine::methods::cases::substitute;
use nqsynth_engine::methods::lifting::real_implies_rational;
use nqsynth_engine::planner::Plan;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::Step;
use std::time::Instant;

/// What a guard says of an input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// Exactly that the line holds a real solution. Where it is false, the line has nothing.
    Real,
    /// That the line holds a rational solution. Where it is false, the line may still have one.
    Rational,
}

pub struct Line {
    pub formula: Formula,
    pub free: Var,
    pub fixed: Values,
    /// For each goal: `None` until QEPCAD is asked, then its guard if it gave one.
    guards: [Option<Option<Formula>>; 2],
}

/// Asks for the guards that are still missing, several at once. `deadline` gives that of a query.
pub fn find_guards(
    lines: &mut [Line],
    goal: Goal,
    solvers: &Solvers,
    deadline: &(impl Fn() -> Instant + Sync),
) -> Vec<Failure> {
    const AT_ONCE: usize = 4;
    let mut lacking: Vec<_> =
        lines.iter_mut().filter(|line| line.guards[line.slot(goal)].is_none()).collected();
    let mut failures = vec![None; lacking.len()];
    for (lines, failures) in lacking.chunks_mut(AT_ONCE).zip(failures.chunks_mut(AT_ONCE)) {
        std::thread::scope(|scope| {
            for (line, failure) in lines.iter_mut().zip(failures) {
                // Without a thread the line stays without a guard, which is sound.
                let builder = std::thread::Builder::new().stack_size(crate::limits::STACK_BYTES);
                let _ = builder
                    .spawn_scoped(scope, move || *failure = line.find_guard(goal, solvers, deadline()).err());
            }
        });
    }
    failures.into_iter().flatten().collected()
}

impl Line {
    pub fn new(formula: Formula, free: Var, fixed: Values) -> Self {
        Self { formula, free, fixed, guards: [None, None] }
    }

    fn slot(&self, goal: Goal) -> usize {
        usize::from(goal == Goal::Rational && !real_implies_rational(&self.formula, &[self.free]))
    }

    pub fn guard(&self, goal: Goal) -> Option<&Formula> {
        self.guards[self.slot(goal)].as_ref()?.as_ref()
    }

    /// Asks QEPCAD for the guard, unless it has been asked before.
    pub fn find_guard(&mut self, goal: Goal, solvers: &Solvers, deadline: Instant) -> Result<(), Failure> {
        let slot = self.slot(goal);
        if self.guards[slot].is_none() {
            let guard = if slot == 0 {
                solvers.eliminate(&self.formula, &[self.free], deadline)
            } else {
                self.rational_guard(solvers, deadline)
            };
            self.guards[slot] = Some(guard.clone().ok());
            guard?;
        }
        Ok(())
    }

    /// The strict formula has a solution, or the root of an atom that is linear in the output is one.
    fn rational_guard(&self, solvers: &Solvers, deadline: Instant) -> Result<Formula, Failure> {
        // Dropping zero is valid only because the formula is in negation normal form.
        let strict = self.formula.map(|poly, signs| {
            Formula::atom(poly.clone(), if poly.has(self.free) { signs & Signs::NE } else { signs })
        });
        let mut guards = vec![solvers.eliminate(&strict, &[self.free], deadline)?];
        let budget = budget_until(u64::MAX, deadline);
        for (poly, _) in self.formula.atoms().filter(|(_, signs)| !signs.is_strict()) {
            if let [b, a] = &poly.coefficients(self.free)[..] {
                let at_root = substitute(&self.formula, &[(self.free, -b)], a, &budget);
                guards.extend(at_root.map_err(|_| Failure::Timeout("QEPCAD"))?);
            }
        }
        Ok(Formula::or(guards))
    }

    pub fn step(&self) -> Plan {
        let (own, others) = self.formula.split_by(&[self.free]);
        // The conjuncts on the inputs alone are tested here whatever QEPCAD said: they are part of the spec.
        let guard = Formula::and([others].into_iter().chain(self.guard(Goal::Real).cloned())).simplified();
        let constants = self.fixed.iter().map(|(var, value)| Step::constant(*var, value));
        let solve = Step::line(&own, self.free);
        Step::then([Step::test(&guard)].into_iter().chain(constants).chain([solve]).collected())
    }
}
