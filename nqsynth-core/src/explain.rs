//! Why a program has its guarantee, and what would raise it.

use crate::options::{Options, SolverUse, Strategy};
use crate::program::Program;
use crate::show;
use crate::solver::INSTALL_ADVICE;
use crate::spec::Names;
use nqsynth_engine::methods::lifting::{Cells, Tower};
use nqsynth_engine::planner::{Method, Plan, guarantee};
use nqsynth_runtime::Guarantee;
use nqsynth_runtime::program::Step;

/// The promise, as a sentence for the function's documentation.
pub fn promise(guarantee: Guarantee) -> &'static str {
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
    let weakest = guarantee(&program.plan);
    let mut reasons: Vec<String> = Vec::new();
    for leaf in program.plan.leaves().into_iter().filter(|leaf| guarantee(leaf) == weakest) {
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
    let why = match leaf {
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
        Step::Unknown => {
            return Some(
                "the branches are not proved to find a rational output for every input that has one".into(),
            );
        }
        _ => return None,
    };
    let mut outputs: Vec<_> = leaf.vars().iter().copied().filter(|&var| var < names.count()).collect();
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
    if options.strategy == Strategy::Paper {
        advice.push("use the strategy \"auto\"".into());
    } else if guarantee(&program.plan) == Guarantee::Interior {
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
    if options.solvers == SolverUse::None {
        advice.push("allow the solvers, which may prove that a few lines cover every input".into());
    } else if program.lacked_solver.is_some() {
        advice.push(INSTALL_ADVICE.into());
    }
    advice
}
