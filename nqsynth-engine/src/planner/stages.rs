//! Which stages a query gets, and in what order. The first that decides ends a call.

use super::polyhedron::{Form, has_strict_bound_at_zero};
use super::query::{Basis, Goal, Query};
use super::shortcut::Shortcut;
use crate::limits::{PARTS_FOR_FRACTIONS, QUICK_EFFORT};
use crate::methods::task::Kind;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_numeric::expression::{Domain, Spec};
use nqsynth_numeric::search::line;
use nqsynth_runtime::formula::has_equation;
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::program::System;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Polyhedron,
    Triangular,
    Angles,
    SignChange,
    Survey,
    Vertex,
    BriefSearch,
    BriefExact,
    LongerSearch,
    LongerExact,
    Search,
    Exact,
}

/// The argument `effort` of a stub.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Limit {
    /// Each stage has its own, and the steps of a guarantee have none.
    #[default]
    Usual,
    /// So much work for the whole call.
    Work(u64),
    /// Only the stages in floats, briefly.
    Quick,
}

impl Limit {
    /// The most work for going through the ranges of a spec with lists.
    #[inline]
    pub fn for_ranges(self) -> u64 {
        if let Self::Work(most) = self { most } else { u64::MAX }
    }

    /// The spec with as much arithmetic in fractions as this allows.
    pub fn restrict(self, spec: Spec) -> Spec {
        match self {
            Self::Usual => spec,
            Self::Work(most) => {
                Spec { work_for_fractions: spec.work_for_fractions.min(most / PARTS_FOR_FRACTIONS), ..spec }
            }
            Self::Quick => Spec { judge: None, ..spec },
        }
    }

    /// That of a whole call, for a spec without lists.
    pub fn most_work(self) -> Option<u64> {
        match self {
            Self::Usual => None,
            Self::Work(most) => Some(most),
            Self::Quick => Some(QUICK_EFFORT),
        }
    }
}

/// `query` is the expanded spec, if it has one, and `graph` is the spec for the search.
pub fn stages(
    goal: Goal,
    query: Option<&Query<Poly>>,
    shortcut: Option<&Shortcut>,
    graph: Option<&Spec>,
    limit: Limit,
) -> Vec<Stage> {
    use Stage::*;
    let Some(query) = query else {
        return match shortcut {
            Some(_) => vec![Angles, Search],
            None if goal == Goal::One && graph.is_some_and(line::applies) => vec![SignChange, Search],
            None => vec![Search],
        };
    };
    let (mut stages, has_graph) = (Vec::new(), graph.is_some());
    match shortcut {
        Some(Shortcut::Polyhedron(_)) => stages.push(Polyhedron),
        Some(Shortcut::Triangular(_)) if has_graph => stages.push(Triangular),
        _ => {}
    }
    if is_lifted_in_floats(query) {
        stages.push(Survey);
    }
    if is_rational_polyhedron(query) {
        stages.push(Vertex);
    }
    // What the closed form leaves of a strictly convex polyhedron is degenerate, and seldom yields to a search.
    let form = if let Some(Shortcut::Polyhedron(form)) = shortcut { *form } else { Form::default() };
    let suits_floats = !is_whole_line(query) && !needs_exact_fractions(query);
    stages.extend_from_slice(match query.basis {
        _ if limit == Limit::Quick && !has_graph => &[],
        _ if limit == Limit::Quick => &[Search],
        _ if !has_graph || form.is_strictly_convex && form.is_small => &[Exact],
        // No exact method is known to be quick, so the search gets most of the work.
        Basis::Search | Basis::Box if suits_floats => &[LongerSearch, BriefExact, Search, Exact],
        _ if suits_floats => &[BriefSearch, BriefExact, LongerSearch, LongerExact, Search, Exact],
        Basis::Search if goal != Goal::All => &[BriefExact, Search, Exact],
        _ => &[Exact],
    });
    stages
}

/// Those of a spec with lists, of which `start` is the part that needs no list. `polyhedron` is its closed form.
pub fn with_lists(goal: Goal, start: &Spec, polyhedron: Option<Form>, limit: Limit) -> Vec<Stage> {
    use Stage::*;
    let mut stages = Vec::new();
    if let Some(form) = polyhedron {
        stages.push(Polyhedron);
        if form.is_strictly_convex && limit == Limit::Quick {
            return stages;
        }
    }
    if goal == Goal::One && line::has_one_float(start) {
        stages.push(SignChange);
    }
    let is_rational = start.variables.iter().any(|variable| variable.domain == Domain::Rational);
    stages.extend_from_slice(match is_rational {
        _ if start.has_functions || limit == Limit::Quick => &[Search],
        true => &[BriefExact, Search, Exact],
        false => &[LongerSearch, BriefExact, Search, Exact],
    });
    stages
}

/// Leaves out the search of a quick function if its closed form `decides_ordinary_inputs`. A system in several outputs
/// keeps it, since its triangular form fails wherever two solutions share a coordinate, as round inputs often make them.
/// So does a polyhedron with a strict bound at zero, which the trial inputs may never reach.
pub fn spare_the_search(
    stages: &mut Vec<Stage>,
    system: &System<Poly>,
    decides_ordinary_inputs: &dyn Fn() -> bool,
) {
    let may_suffice = match stages.first() {
        Some(Stage::Polyhedron) => !has_strict_bound_at_zero(system),
        Some(Stage::Triangular) => system.vars.len() == 1,
        _ => false,
    };
    if may_suffice && decides_ordinary_inputs() {
        stages.retain(|&stage| stage != Stage::Search);
    }
}

/// A sample of a gap cannot meet an equation in several outputs.
fn is_lifted_in_floats(query: &Query<Poly>) -> bool {
    let has_samples = !has_equation(&query.system.formula) || query.kinds.len() == 1;
    query.goal == Goal::One && query.projection.is_some() && has_samples
}

/// Exact roots find one whole output as quickly as a search does.
fn is_whole_line(query: &Query<Poly>) -> bool {
    query.basis == Basis::Line && query.kinds.iter().all(|kind| matches!(kind, Kind::Whole | Kind::Value))
}

/// Floats seldom meet an equation, and a rational optimum is to be exact where it can be.
fn needs_exact_fractions(query: &Query<Poly>) -> bool {
    let has = |kind: Kind| query.kinds.contains(&kind);
    has(Kind::Rational)
        && (query.goal != Goal::One || has_equation(&query.system.formula) && !has(Kind::Whole))
}

fn is_rational_polyhedron(query: &Query<Poly>) -> bool {
    query.is_polyhedron() && !query.kinds.iter().any(|kind| kind.is_float())
}

impl Stage {
    pub fn description(self) -> &'static str {
        match self {
            Self::Polyhedron => "closed form: the least point of a polyhedron",
            Self::Triangular => "closed form: the roots of a triangular system",
            Self::Angles => "closed form: a triangular system in cosines and sines",
            Self::SignChange => "a change of sign in the one output",
            Self::Survey => "lifting in floats",
            Self::Vertex => "a descent for the active constraints, and their exact optimum",
            Self::BriefSearch => "branch and prune in floats, briefly",
            Self::BriefExact => "exact algebra, briefly",
            Self::LongerSearch => "branch and prune in floats, for longer",
            Self::LongerExact => "exact algebra, for longer",
            Self::Search => "branch and prune in floats, under the effort limit",
            Self::Exact => "exact algebra",
        }
    }
}
