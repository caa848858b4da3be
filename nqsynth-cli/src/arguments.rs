//! The command line.

use crate::failure::Failure;
use clap::{ArgGroup, Args, Parser, ValueEnum};
use nqsynth_core::{Guarantee, Limit, Objective, Options, Request, SolverUse, Source, Strategy};
use nqsynth_core::{parse_effort, parse_guarantee, parse_timeout, parse_tolerance, split_names};
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

const ENVIRONMENT: &str = "Environment:
  NQSYNTH_Z3, NQSYNTH_QEPCAD  Paths of the solvers [default: looked up in PATH]
  NQSYNTH_CACHE_DIR           Folder for finished programs [default: the user's cache]";

/// Finds outputs that satisfy a spec: one, the best or all, with a proof.
#[derive(Parser)]
#[command(name = "nqsynth", version, after_help = ENVIRONMENT)]
pub enum Command {
    /// Synthesise a program, and show it with its guarantee
    Synth {
        #[command(flatten)]
        spec: SpecArguments,
        /// What to print
        #[arg(long, value_enum, default_value_t = Format::Text)]
        format: Format,
        /// Also ask QEPCAD for the inputs on which real outputs exist
        #[arg(long)]
        precondition: bool,
    },
    /// Answer each row of a CSV file whose header names the inputs
    Run {
        #[command(flatten)]
        spec: SpecArguments,
        /// The rows [default: standard input]
        #[arg(long, value_name = "FILE.csv")]
        rows: Option<PathBuf>,
        /// Print rationals as decimals, rounded to this many places
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=10_000))]
        digits: Option<u32>,
        /// Add a column with the conditions that conflict, or the reason for a doubt
        #[arg(long)]
        why: bool,
    },
    /// Draw where the function answers, or the solutions and what it picks
    Plot {
        #[command(flatten)]
        spec: SpecArguments,
        /// Two variables with their ranges, as in 'x=-2..2,y=0..1', or one input
        #[arg(long, value_name = "X=LO..HI,Y=LO..HI", required = true)]
        axes: Vec<String>,
        /// The values of the other inputs, as in 'a=1,b=0.5'
        #[arg(long, value_name = "A=VALUE")]
        at: Vec<String>,
        /// The picture
        #[arg(long, value_name = "FILE.svg|FILE.png")]
        out: PathBuf,
    },
    /// Fill, check or prune the programs pinned in a package's nqsynth-cache folder, or in a whole workspace
    Cache {
        action: Action,
        /// The folder that holds the Cargo.toml of the package or the workspace
        #[arg(default_value = ".")]
        package: PathBuf,
        /// Arguments for `cargo check` [default: --all-targets --all-features]
        #[arg(last = true)]
        cargo_arguments: Vec<OsString>,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Rust,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Action {
    /// Create the folder, and pin every function that is not pinned yet
    Fill,
    /// Fail if an entry is missing, damaged or unused; change nothing
    Check,
    /// Delete the entries that no function uses
    Prune,
}

#[derive(Args)]
#[command(group = ArgGroup::new("source").required(true))]
pub struct SpecArguments {
    /// The spec: SMT-LIB if it ends in .smt2 or .smt, else infix
    #[arg(group = "source")]
    file: Option<PathBuf>,
    /// The spec itself, instead of a file
    #[arg(long, group = "source", value_name = "TEXT", allow_hyphen_values = true)]
    spec: Option<String>,
    /// The inputs, separated by commas, as in 'p[3],r,on:bool,xs[]:f64' [default: none]
    #[arg(long, value_name = "A,B")]
    inputs: Vec<String>,
    /// The outputs, as in 'x:f64,n:u32,v[3]:f64'. Without a type, one is rational
    #[arg(long, value_name = "Y,Z", required = true)]
    outputs: Vec<String>,
    /// Find the solution at which this expression is least
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true, conflicts_with = "maximize")]
    minimize: Option<String>,
    /// Find the solution at which this expression is greatest
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true)]
    maximize: Option<String>,
    /// By how much a `best` solution may be beaten [default: 1e-9, or 0 for integer outputs]
    #[arg(long, value_name = "RATIO", value_parser = parse_tolerance)]
    tolerance: Option<f64>,
    /// Find all solutions
    #[arg(long, conflicts_with_all = ["minimize", "maximize"])]
    all: bool,
    /// "paper" is Algorithms 1 and 2 alone
    #[arg(long, value_name = "auto|paper", default_value = "auto")]
    strategy: Strategy,
    /// Whether z3 and QEPCAD are used to raise the guarantee
    #[arg(long, value_name = "auto|none|required", default_value = "auto")]
    solvers: SolverUse,
    /// Time for synthesis; running out keeps the sound program built so far
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = parse_timeout)]
    timeout: Duration,
    /// Fail below this guarantee
    #[arg(long, value_name = "complete|interior|sound", value_parser = parse_guarantee)]
    require: Option<Guarantee>,
    /// The most work that one call may do, in units of about a nanosecond; "quick" uses floats alone
    #[arg(long, value_name = "UNITS|quick", value_parser = parse_effort)]
    effort: Option<Limit>,
}

impl SpecArguments {
    pub fn request(&self) -> Result<Request, Failure> {
        let source = match &self.file {
            Some(path) => Source::read(path, &path.to_string_lossy())?,
            None => Source::inline(self.spec.as_deref().unwrap_or_default()),
        };
        let names = |lists: &[String]| lists.iter().flat_map(|list| split_names(list)).collect();
        let objective = self.minimize.as_ref().or(self.maximize.as_ref());
        let options = Options {
            objective: objective
                .map(|text| Objective { text: text.clone(), maximize: self.maximize.is_some() }),
            tolerance: self.tolerance,
            all: self.all,
            strategy: self.strategy,
            solvers: self.solvers,
            timeout: self.timeout,
            require: self.require,
            effort: self.effort.unwrap_or_default(),
            ..Options::default()
        };
        Ok(Request { source, inputs: names(&self.inputs), outputs: names(&self.outputs), options })
    }
}
