//! Plans: programs with symbolic polynomials, whose methods are plain data.

use crate::methods::lifting::{Cells, Tower};
use alloc::boxed::Box;
use nqsynth_runtime::Guarantee;
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::program::Step;

pub type Plan = Step<Poly, Method>;

#[derive(Clone, Debug, PartialEq)]
pub enum Method {
    /// Lifting over rational cells.
    Lift(Tower),
    /// Lifting, with the projection made during the call.
    Project(Cells),
    /// For a system that is linear in its variables.
    Simplex,
    /// For a system too large to plan with parameters: it is planned during the call, under a limit.
    Replan,
    /// For a system without parameters that is too large for lifting.
    Search,
    /// Points on quadrics, before the call plans the system: thoroughly if the flag is set, else under a limit.
    Quadrics(bool),
    /// A descent in floats, for convex inequalities, and bisection for a choice among them; and this method
    /// where those decide nothing.
    Convex(Box<Method>),
}

impl Method {
    fn guarantee(&self) -> Guarantee {
        match self {
            Self::Lift(Tower { cells, .. }) | Self::Project(cells) => cells.guarantee(),
            Self::Simplex => Guarantee::Complete,
            Self::Quadrics(true) => Guarantee::Interior,
            Self::Replan | Self::Search | Self::Quadrics(false) => Guarantee::Sound,
            Self::Convex(exact) => exact.guarantee(),
        }
    }
}

/// What a plan promises. Each kind of leaf has its argument in `docs/how-it-works.md`.
pub fn guarantee(plan: &Plan) -> Guarantee {
    let of_leaf = |leaf: &Plan| match leaf {
        Step::Method(method, _) => method.guarantee(),
        Step::Unknown => Guarantee::Sound,
        _ => Guarantee::Complete,
    };
    plan.leaves().into_iter().map(of_leaf).min().unwrap_or(Guarantee::Complete)
}

/// Whether the first branches, which take all but degenerate inputs, lead to a search.
pub(super) fn usually_searches(plan: &Plan) -> bool {
    match plan {
        Step::All(steps) | Step::Then(steps) => steps.iter().any(usually_searches),
        Step::Any(branches) => branches.first().is_some_and(usually_searches),
        leaf => matches!(leaf, Step::Method(Method::Replan | Method::Search, _)),
    }
}
