//! The result of synthesis, as the cache stores it.

use nqsynth_engine::planner::query::{Goal, Query};
use nqsynth_engine::planner::{Plan, guarantee};
use nqsynth_runtime::Guarantee;
use nqsynth_runtime::poly::Poly;
use std::time::Duration;

#[derive(Clone, Debug, PartialEq)]
pub enum Body {
    /// For rational outputs and one solution.
    Steps(Plan),
    Query(Query<Poly>),
    /// The numeric search alone serves it, so it is never stored.
    Unexpanded(Goal, Obstacle),
}

/// Why a spec has no expansion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    Size,
    Functions,
    Lists,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    pub body: Body,
    /// Whether auxiliary variables stand for piecewise values of the spec.
    pub has_auxiliaries: bool,
    /// Whether the spec is one that entries before format 3 hold wrongly, and this program holds rightly.
    pub is_corrected: bool,
    /// Whether Algorithm 2 ended on an unsatisfiable residual.
    pub covers_reals: bool,
    /// Whether it is proved that no input has a solution.
    pub unsatisfiable: bool,
    /// What the solvers did, or why they could not.
    pub solver_note: Option<String>,
    /// The timeout, if a longer one might give a better program.
    pub timed_out: Option<Duration>,
    /// Whether the timeout cut short work that would have ended, so that raising it is good advice.
    pub cut_short: bool,
    /// Whether the solvers were stopped early, because no `require` asked for their proof.
    pub hurried: bool,
    /// The fingerprint of the solvers, if one was missing or failed.
    pub lacked_solver: Option<String>,
    /// Whether a solver could not run in this environment. Such a program is never stored.
    pub provisional: bool,
}

impl Program {
    pub fn new(body: Body) -> Self {
        Self {
            body,
            has_auxiliaries: false,
            is_corrected: false,
            covers_reals: false,
            unsatisfiable: false,
            solver_note: None,
            timed_out: None,
            cut_short: false,
            hurried: false,
            lacked_solver: None,
            provisional: false,
        }
    }
    pub fn guarantee(&self) -> Guarantee {
        let plan = match &self.body {
            Body::Steps(plan) => plan,
            Body::Query(query) => return query.basis.guarantee(),
            Body::Unexpanded(..) => return Guarantee::Sound,
        };
        match guarantee(plan) {
            // An auxiliary variable is tied by an equation, so the solutions with it have no interior.
            Guarantee::Interior if self.has_auxiliaries => Guarantee::Sound,
            guarantee => guarantee,
        }
    }
}
