//! Which stages a query gets, and in what order. The first that decides ends a call.

use super::query::{Basis, Goal, Query};
use super::shortcut::Shortcut;
use crate::methods::task::Kind;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_numeric::expression::{Domain, Spec};
use nqsynth_numeric::search::line;
use nqsynth_runtime::formula::{has_equation, is_flat};
use nqsynth_runtime::poly::Poly;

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

/// `query` is the expanded spec, if it has one, and `graph` is the spec for the search.
pub fn stages(
    goal: Goal,
    query: Option<&Query<Poly>>,
    shortcut: Option<&Shortcut>,
    graph: Option<&Spec>,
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
        Some(Shortcut::Polyhedron) => stages.push(Polyhedron),
        Some(Shortcut::Triangular(_)) if has_graph => stages.push(Triangular),
        _ => {}
    }
    if is_lifted_in_floats(query) {
        stages.push(Survey);
    }
    if is_rational_polyhedron(query) {
        stages.push(Vertex);
    }
    let suits_floats = !is_whole_line(query) && !needs_exact_fractions(query);
    stages.extend_from_slice(match query.basis {
        _ if !has_graph => &[Exact],
        // No exact method is known to be quick, so the search gets most of the work.
        Basis::Search | Basis::Box if suits_floats => &[LongerSearch, BriefExact, Search, Exact],
        _ if suits_floats => &[BriefSearch, BriefExact, LongerSearch, LongerExact, Search, Exact],
        Basis::Search if goal != Goal::All => &[BriefExact, Search, Exact],
        _ => &[Exact],
    });
    stages
}

/// Those of a spec with lists, once a call has unrolled it.
pub fn of_unrolled(goal: Goal, spec: &Spec) -> Vec<Stage> {
    use Stage::*;
    let is_rational = spec.variables.iter().any(|variable| variable.domain == Domain::Rational);
    let mut stages = if goal == Goal::One && line::applies(spec) { vec![SignChange] } else { Vec::new() };
    stages.extend_from_slice(match (spec.has_functions, is_rational) {
        (true, _) => &[Search],
        (_, true) => &[BriefExact, Search, Exact],
        _ => &[LongerSearch, BriefExact, Search, Exact],
    });
    stages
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
    query.basis == Basis::Pivoting
        && query.kinds.iter().all(|kind| matches!(kind, Kind::Rational | Kind::Value))
        && query.definitions.iter().all(|above| above.formula.len() == 1)
        && is_flat(&query.system.formula)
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
