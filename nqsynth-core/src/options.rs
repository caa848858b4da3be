//! The options that the macro and the command share.

use crate::error::quoted;
use nqsynth_engine::planner::stages::Limit;
use nqsynth_runtime::Guarantee;
use nqsynth_runtime::collect::Collect;
use std::str::FromStr;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Auto,
    /// Algorithms 1 and 2 alone.
    Paper,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolverUse {
    /// Used where they can raise the guarantee, if installed.
    Auto,
    None,
    /// As `Auto`, but a missing solver is an error.
    Required,
}

/// An expression to make small or large.
#[derive(Clone, Debug)]
pub struct Objective {
    pub text: String,
    pub maximize: bool,
}

impl Objective {
    /// The name of the argument that gave it.
    pub fn verb(&self) -> &'static str {
        if self.maximize { "maximize" } else { "minimize" }
    }
}

#[derive(Clone, Debug)]
pub struct Options {
    pub objective: Option<Objective>,
    /// By default 1e-9, and zero where all outputs are whole.
    pub tolerance: Option<f64>,
    /// Whether all solutions are wanted.
    pub all: bool,
    pub strategy: Strategy,
    pub solvers: SolverUse,
    pub timeout: Duration,
    pub require: Option<Guarantee>,
    /// It picks and limits the stages of a call. The program is the same with any.
    pub effort: Limit,
    /// Whether the spec stands in Rust code, and so may read its constants and any place in a parameter.
    pub is_in_rust: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            objective: None,
            tolerance: None,
            all: false,
            strategy: Strategy::Auto,
            solvers: SolverUse::Auto,
            timeout: Duration::from_secs(30),
            require: None,
            effort: Limit::Usual,
            is_in_rust: false,
        }
    }
}

impl Options {
    pub(crate) fn is_met_by(&self, guarantee: Guarantee) -> bool {
        self.require.is_none_or(|least| guarantee >= least)
    }
}

fn one_of<T: Copy>(word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    choices.iter().find(|(name, _)| *name == word).map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<String> = choices.iter().map(|(name, _)| format!("\"{name}\"")).collected();
        format!("expected one of {}, found {}", names.join(", "), quoted(word))
    })
}

impl FromStr for Strategy {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        one_of(word, &[("auto", Self::Auto), ("paper", Self::Paper)])
    }
}

impl FromStr for SolverUse {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        one_of(word, &[("auto", Self::Auto), ("none", Self::None), ("required", Self::Required)])
    }
}

pub fn parse_guarantee(word: &str) -> Result<Guarantee, String> {
    one_of(
        word,
        &[("complete", Guarantee::Complete), ("interior", Guarantee::Interior), ("sound", Guarantee::Sound)],
    )
}

/// Reads a number of seconds. More than a year counts as a year, so that deadlines cannot overflow.
pub fn parse_timeout(word: &str) -> Result<Duration, String> {
    const YEAR: f64 = 365.0 * 86_400.0;
    let seconds = word.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    let seconds = seconds.ok_or_else(|| format!("expected a number of seconds, found {}", quoted(word)))?;
    Ok(Duration::from_millis((seconds.min(YEAR) * 1000.0).ceil() as u64))
}

pub fn parse_tolerance(word: &str) -> Result<f64, String> {
    let value = nqsynth_runtime::parse_rational(word)
        .ok()
        .map(|value| nqsynth_runtime::number::Rat::from(&value).to_f64());
    value.filter(|value| (0.0..1.0).contains(value)).ok_or_else(|| {
        format!("expected a tolerance from 0 to below 1, such as 1e-6, found {}", quoted(word))
    })
}

/// Reads `quick`, or a number of units such as `20_000` or `1e9`.
pub fn parse_effort(word: &str) -> Result<Limit, String> {
    /// Thirty years of work. More counts as this, so that it is a limit still, and sums of it cannot overflow.
    const MOST: f64 = 1e18;
    if word == "quick" {
        return Ok(Limit::Quick);
    }
    let digits = word.replace('_', "");
    match digits.parse::<f64>() {
        Ok(units) if units >= 1.0 && units.fract() == 0.0 => Ok(Limit::Work(units.min(MOST) as u64)),
        _ => Err(format!(
            "expected \"quick\", or a positive integer for the units of work, such as 1_000_000, found {}",
            quoted(word)
        )),
    }
}
