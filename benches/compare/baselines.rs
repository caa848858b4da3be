//! The paper's two baselines. Each tells whether it finished a spec by the deadline.

use crate::Result;
use nqsynth_core::solver::{Answer, Failure, Real, Solvers, process, z3};
use nqsynth_engine::methods::task::Task;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};
use std::path::Path;
use std::time::Instant;

pub type Baseline = fn(&Task, Var, Instant) -> Result<bool>;

pub const BASELINES: [(&str, Baseline); 2] =
    [("ModEnum", model_enumeration), ("QEPCAD, then cvc5", syntax_guided)];

/// A solver that cannot run is an error, and any other failure a spec not solved.
fn answered<T>(result: std::result::Result<T, Failure>) -> Result<Option<T>> {
    match result {
        Err(Failure::Unusable(reason)) => Err(reason.into()),
        other => Ok(other.ok()),
    }
}

/// Each model's outputs serve the inputs at which they satisfy the spec. This repeats on the other inputs,
/// until none has a solution. A model with an irrational output is blocked.
fn model_enumeration(task: &Task, inputs: Var, deadline: Instant) -> Result<bool> {
    let (mut residual, count) = (task.formula.clone(), inputs + task.kinds.len() as Var);
    loop {
        let model = match answered(Solvers::from_env().check(&residual, count, deadline))? {
            Some(Answer::Model(model)) if Instant::now() < deadline => model,
            answer => return Ok(answer == Some(Answer::Unsatisfiable)),
        };
        let (mut values, mut elsewhere) = (Values::new(), Vec::new());
        for (var, value) in (0..).zip(model).skip(inputs as usize) {
            match value {
                Real::Rational(value) => values.push((var, value)),
                Real::Root(poly, _) => {
                    elsewhere.push(Formula::atom(Poly::from_univariate(var, &poly), Signs::NE))
                }
            }
        }
        let served =
            || task.formula.at(&values, &Budget::unlimited()).map_err(|_| "a substitution is too large");
        residual =
            Formula::and([residual, if elsewhere.is_empty() { !served()? } else { Formula::or(elsewhere) }]);
    }
}

/// QEPCAD gives the precondition, and cvc5 is asked for functions that satisfy the spec under it.
fn syntax_guided(task: &Task, inputs: Var, deadline: Instant) -> Result<bool> {
    let outputs = task.unknowns();
    let Some(precondition) = answered(Solvers::from_env().eliminate(&task.formula, &outputs, deadline))?
    else {
        return Ok(false);
    };
    let each = |text: fn(Var) -> String| (0..inputs).map(text).collect::<String>();
    let (parameters, arguments) = (each(|var| format!("(v{var} Real)")), each(|var| format!(" v{var}")));
    let call = |var| if inputs == 0 { format!("f{var}") } else { format!("(f{var}{arguments})") };
    let script = format!(
        "(set-logic NRA){}{}(constraint (let ({}) (=> {} {})))(check-synth)",
        outputs.iter().map(|var| format!("(synth-fun f{var} ({parameters}) Real)")).collect::<String>(),
        each(|var| format!("(declare-var v{var} Real)")),
        outputs.iter().map(|var| format!("(v{var} {})", call(var))).collect::<String>(),
        z3::term(&precondition),
        z3::term(&task.formula),
    );
    match answered(process::run("cvc5", Path::new("cvc5"), &["--lang=sygus2".into()], &script, deadline))? {
        Some(finished) if finished.output.contains("Parse Error") => Err(finished.output.into()),
        finished => Ok(finished.is_some_and(|finished| finished.output.contains("define-fun"))),
    }
}
