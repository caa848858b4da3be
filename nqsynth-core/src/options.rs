//! The options that the macro and the command share.

use crate::error::quoted;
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
