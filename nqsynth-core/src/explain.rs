//! Why a program has its guarantee, and what would raise it.

use crate::names::Names;
use crate::options::{Options, SolverUse, Strategy};
use crate::program::{Body, Obstacle, Program};
use crate::show;
use crate::solver::INSTALL_ADVICE;
use nqsynth_engine::methods::lifting::{Cells, Tower};
use nqsynth_engine::methods::task::Kind;
use nqsynth_engine::planner::query::{Basis, Goal, Query};
use nqsynth_engine::planner::{Method, Plan, guarantee};
use nqsynth_runtime::Guarantee;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::program::Step;

/// The promise, as a sentence for the function's documentation.
pub fn promise(program: &Program, guarantee: Guarantee) -> &'static str {
    let (goal, kinds) = match &program.body {
        Body::Steps(_) => return rational_promise(guarantee),
        Body::Query(query) => (query.goal, &query.kinds[..]),
        Body::Unexpanded(goal, _) => (*goal, &[][..]),
    };
    let has = |is_wanted: fn(Kind) -> bool| kinds.iter().copied().any(is_wanted);
    match (goal, guarantee, has(Kind::is_float)) {
        (Goal::One, Guarantee::Complete, true) => {
            "It finds outputs whenever a real solution exists. It answers `Unknown` only where the solutions are too thin or too large to be told in floats."
        }
        (Goal::One, Guarantee::Complete, _) if has(|kind| kind == Kind::Whole) => {
            "It finds outputs whenever some of their types exist, and never answers `Unknown`."
        }
        (Goal::One, guarantee, _) => rational_promise(guarantee),
        (Goal::All, Guarantee::Complete, true) => {
            "It answers `All` wherever the real solutions are finitely many and at most 10,000, unless one is too thin or too large to be told in floats."
        }
        (Goal::All, Guarantee::Complete, _) => {
            "It answers `All` wherever the solutions are finitely many and at most 10,000."
        }
        (Goal::All, Guarantee::Interior, _) => {
            "It answers `All` wherever the real solutions are finitely many and at most 10,000."
        }
        (Goal::All, ..) => "It may answer `Partial` even where the solutions are few.",
        (_, Guarantee::Complete, true) => {
            "It answers `Best`, `Unbounded` or `Infeasible`, and `Unknown` only where the best solutions are too thin or too large to be told in floats."
        }
        (_, Guarantee::Complete, _) => {
            "It answers `Best`, `Unbounded` or `Infeasible`, and never `Feasible` or `Unknown`."
        }
        _ => "It may answer `Feasible` or `Unknown`, even where a best solution exists.",
    }
}

fn query_reason(query: &Query<Poly>) -> &'static str {
    let optimises = matches!(query.goal, Goal::Least { .. });
    match query.basis {
        Basis::Line if optimises => "one output, so its roots and critical points decide",
        Basis::Line => "one output, so its roots and the gaps between them decide",
        Basis::Simplex => "linear, so the simplex method decides",
        Basis::Pivoting => {
            "linear with a convex objective, so an active-set method finds the optimum, and multipliers or exact pivoting prove it"
        }
        Basis::Covering if optimises => {
            "lifting is affordable, so a covering with the objective's value as its first level decides what a certificate does not"
        }
        Basis::Covering => "lifting is affordable, so a covering of the real solutions decides",
        Basis::RationalCells => {
            "a covering finds the real solutions, but no method decides whether a curve or surface of them has a rational point"
        }
        Basis::Lattice => "linear, so lattice reduction and branch and bound decide",
        Basis::Box => "the integer outputs lie in a box that can be searched",
        Basis::Search if optimises => {
            "no exact method is known to be affordable, so each call descends, and proves its result by a certificate of convexity or by branch and bound, under an effort limit"
        }
        Basis::Search => {
            "no exact method is known to be affordable, so each call searches and proves under an effort limit"
        }
    }
}

fn rational_promise(guarantee: Guarantee) -> &'static str {
    match guarantee {
        Guarantee::Complete => {
            "It finds an output whenever a rational one exists, and never answers `Unknown`."
        }
        Guarantee::Interior => {
            "It finds an output whenever the real solutions have an interior point, or are finitely many and one is rational."
        }
        Guarantee::Sound => "It may find nothing, and answer `Unknown`, even where an output exists.",
    }
}

/// One reason for each of the weakest steps, then what the solvers did.
pub fn reasons(program: &Program, names: &Names) -> Vec<String> {
    const MOST: usize = 6;
    let plan = match &program.body {
        Body::Steps(plan) => plan,
        Body::Query(query) => {
            return [query_reason(query).to_owned()]
                .into_iter()
                .chain(program.solver_note.clone())
                .collected();
        }
        Body::Unexpanded(_, Obstacle::Functions) => {
            return vec!["the spec is not polynomial, so no exact method decides it, and each call searches in floats under an effort limit".into()];
        }
        Body::Unexpanded(_, Obstacle::Lists) => {
            return vec!["only a call knows its lengths, so each call unrolls the spec and solves it under an effort limit".into()];
        }
        Body::Unexpanded(_, Obstacle::Size) => {
            return vec![
                "the spec is too large to expand, so each call searches in floats under an effort limit"
                    .into(),
            ];
        }
    };
    let weakest = guarantee(plan);
    let mut reasons: Vec<String> = Vec::new();
    for leaf in plan.leaves().into_iter().filter(|leaf| guarantee(leaf) == weakest) {
        reasons
            .extend(reason(leaf, names).filter(|reason| reasons.len() < MOST && !reasons.contains(reason)));
    }
    if program.guarantee() < weakest {
        reasons.push(
            "so many `abs`, `min`, `max` or `ite` cases combine that extra outputs stand for them".into(),
        );
    }
    if reasons.is_empty() {
        reasons.push("equations and tests on the inputs decide every output".into());
    }
    reasons.extend(program.solver_note.clone());
    reasons
}

fn reason(leaf: &Plan, names: &Names) -> Option<String> {
    let exact = match leaf {
        Step::Method(Method::Convex(exact), system) => Some(Step::Method((**exact).clone(), system.clone())),
        _ => None,
    };
    let why = match exact.as_ref().unwrap_or(leaf) {
        Step::Line(..) => "one variable, so its gaps and rational roots decide (Algorithm 1)",
        Step::Method(Method::Lift(Tower { cells, .. }) | Method::Project(cells), _) => match cells {
            Cells::Open => "only strict atoms, so a rational in each open cell decides",
            Cells::Flat => {
                "each non-strict atom is linear or has one output, but for at most one quadratic inequality, so one rational in each cell decides"
            }
            Cells::Plane => {
                "every curve that can hold the only solutions is linear in one output, so substitution decides"
            }
            Cells::General => {
                "the only solutions may lie on a curve or surface, and no method decides whether each of those has a rational point"
            }
        },
        Step::Method(Method::Simplex, _) => "linear, so the simplex method decides",
        Step::Method(Method::Replan | Method::Search, _) => {
            "lifting is over budget, so each call simplifies and searches under an effort limit"
        }
        Step::Method(Method::Quadrics(_), _) => {
            "each quadric gets a rational point or a proof that it has none, but no method decides that for several at once, or within other bounds"
        }
        Step::Unknown => {
            return Some(
                "the branches are not proved to find a rational output for every input that has one".into(),
            );
        }
        _ => return None,
    };
    let mut outputs: Vec<_> = leaf.vars().iter().copied().filter(|&var| var < names.count()).collected();
    if outputs.is_empty() {
        outputs.extend(names.inputs().len() as u32..names.count());
    }
    Some(format!("{}: {why}", show::variables(&outputs, names)))
}

/// What might give a stronger guarantee.
pub fn advice(program: &Program, options: &Options) -> Vec<String> {
    let mut advice = Vec::new();
    if program.guarantee() == Guarantee::Complete {
        return advice;
    }
    let (is_steps, has_whole) = match &program.body {
        Body::Steps(_) => (true, false),
        Body::Unexpanded(_, Obstacle::Functions) => {
            return vec![
  "ask for no more than `sound`, which still proves each answer, and handle `Unknown`".into(),
  "or write a polynomial: pass a function of the inputs as an input, and stand for an angle by `c` and `s` with `c^2 + s^2 == 1`".into(),
 ];
        }
        Body::Unexpanded(_, Obstacle::Lists) => {
            return vec![
                "ask for no more than `sound`, which still proves each answer, and handle `Unknown`".into(),
                "or give each array a fixed length, and each range bounds that are numbers".into(),
            ];
        }
        Body::Unexpanded(_, Obstacle::Size) => (false, false),
        Body::Query(query) => (false, query.kinds.iter().any(|kind| kind.is_whole())),
    };
    if options.strategy == Strategy::Paper {
        advice.push("use the strategy \"auto\"".into());
    } else if has_whole {
        advice.push("bound the integer outputs by constants, to a box of at most ten million points".into());
    } else if program.guarantee() == Guarantee::Interior {
        advice.push(
            "make the non-strict atoms strict, and give equations a tolerance, as in `abs(e) < 1e-9`".into(),
        );
    } else {
        advice.push(
            "turn some outputs into inputs, or split the spec into functions with fewer outputs".into(),
        );
    }
    if program.hurried {
        advice.push("require `complete`, which lets the solvers try for longer".into());
    }
    if let Some(timeout) = program.timed_out.filter(|_| program.cut_short) {
        advice.push(format!("raise the timeout from {} s", timeout.as_secs_f64()));
    }
    if options.solvers == SolverUse::None && is_steps {
        advice.push("allow the solvers, which may prove that a few lines cover every input".into());
    } else if program.lacked_solver.is_some() {
        advice.push(INSTALL_ADVICE.into());
    }
    advice
}
