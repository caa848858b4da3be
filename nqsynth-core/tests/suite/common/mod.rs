//! Shorthand for the tests.

pub mod rows;

use nqsynth_core::cache::Cache;
use nqsynth_core::solver::Solvers;
use nqsynth_core::{
    Error, Interpreter, Objective, Options, Request, SolverUse, Source, Synthesis, split_names,
};
use nqsynth_engine::top::answer::Status;
use nqsynth_runtime::program::Input;
use nqsynth_runtime::{BigRational, Outcome, parse_rational};

/// A request that uses no solver.
pub fn request(spec: &str, inputs: &str, outputs: &str) -> Request {
    let options = Options { solvers: SolverUse::None, ..Options::default() };
    Request {
        source: Source::inline(spec),
        inputs: split_names(inputs),
        outputs: split_names(outputs),
        options,
    }
}

/// `goal` is `all`, `min E` or `max E`. Any other word asks for one solution.
pub fn set_goal(request: &mut Request, goal: &str) {
    request.options.all = goal == "all";
    request.options.objective =
        goal.split_once(' ').map(|(verb, text)| Objective { text: text.into(), maximize: verb == "max" });
}

/// Synthesises without a cache.
pub fn synthesize(request: &Request) -> Result<Synthesis, Error> {
    request.synthesize(&Cache::default(), &Solvers::from_env(), &|_| {})
}

pub fn numbers(list: &str) -> Vec<BigRational> {
    split_names(list).iter().map(|text| parse_rational(text).unwrap()).collect()
}

/// The outputs joined by commas, or `infeasible` or `unknown`.
pub fn answer(synthesis: &Synthesis, request: &Request, inputs: &str) -> String {
    match synthesis.compile().run(&numbers(inputs).iter().collect::<Vec<_>>(), request.outputs.len()) {
        Outcome::Found(values) => values.iter().map(ToString::to_string).collect::<Vec<_>>().join(","),
        Outcome::Infeasible => "infeasible".into(),
        Outcome::Unknown => "unknown".into(),
    }
}

#[derive(Debug, PartialEq)]
pub struct Reply {
    pub status: Status,
    pub solutions: Vec<Vec<BigRational>>,
}

/// The answer of a program with any goal and any types, as exact numbers.
pub fn reply(program: &Interpreter, inputs: &[BigRational], outputs: usize) -> Reply {
    let mut answer = program.answer(&inputs.iter().map(Input::Rational).collect::<Vec<_>>());
    let solutions =
        std::iter::from_fn(|| (!answer.is_empty()).then(|| (0..outputs).map(|_| answer.take()).collect()))
            .collect();
    Reply { status: answer.status, solutions }
}
