//! z3 and QEPCAD as subprocesses. They see only variables named `v0`, `v1` and so on.

pub mod process;
pub mod qepcad;
pub mod z3;

pub use z3::{Answer, Real};

use crate::digest::digest;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::poly::Var;
use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Instant;

pub const INSTALL_ADVICE: &str = "install z3 and QEPCAD (Debian: `apt-get install --no-install-recommends z3 qepcad`), \
    or give their paths in NQSYNTH_Z3 and NQSYNTH_QEPCAD";

/// Why a solver gave no answer. It lowers the guarantee, and never becomes `Infeasible`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The named solver ran out of time.
    Timeout(&'static str),
    /// It works, but this query is beyond it.
    GaveUp(String),
    /// It crashed or printed nonsense, and will again until it is replaced.
    Broken(String),
    /// It cannot run in this environment, which may be mended in ways that leave no trace.
    Unusable(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Timeout(solver) => write!(f, "{solver} ran out of time"),
            Self::GaveUp(reason) | Self::Broken(reason) | Self::Unusable(reason) => f.write_str(reason),
        }
    }
}

/// The solvers' paths, or names to look up in `PATH`.
#[derive(Clone, Debug)]
pub struct Solvers {
    pub z3: PathBuf,
    pub qepcad: PathBuf,
}

impl Solvers {
    pub fn from_env() -> Self {
        let choose = |variable, name: &str| {
            std::env::var_os(variable).filter(|path| !path.is_empty()).map_or(name.into(), PathBuf::from)
        };
        Self { z3: choose("NQSYNTH_Z3", "z3"), qepcad: choose("NQSYNTH_QEPCAD", "qepcad") }
    }

    fn located(&self) -> [(&'static str, Option<PathBuf>); 2] {
        [("z3", locate(&self.z3)), ("QEPCAD", locate(&self.qepcad))]
    }

    /// A clause naming the solvers that are not installed, if any.
    pub fn missing(&self) -> Option<String> {
        let names: Vec<&str> =
            self.located().into_iter().filter(|(_, path)| path.is_none()).map(|(name, _)| name).collected();
        (!names.is_empty()).then(|| {
            format!("{} {} not found", names.join(" and "), if names.len() == 1 { "was" } else { "were" })
        })
    }

    /// A word that changes when a solver is installed or replaced. Starts no process.
    pub(crate) fn fingerprint(&self) -> String {
        let stamp = |path: PathBuf| path.metadata().map(|data| (data.len(), data.modified().ok(), path)).ok();
        digest(&format!("{:?}", self.located().map(|(_, path)| path.and_then(stamp))))[..16].to_owned()
    }

    /// Asks z3 for a model of `formula` that gives the first `variables` variables values.
    pub fn check(&self, formula: &Formula, variables: Var, deadline: Instant) -> Result<Answer, Failure> {
        z3::check(&self.z3, formula, variables, deadline)
    }

    /// Asks QEPCAD for a formula that holds exactly where real values of `vars` satisfy `formula`.
    pub fn eliminate(&self, formula: &Formula, vars: &[Var], deadline: Instant) -> Result<Formula, Failure> {
        let bound = |part: &Formula| vars.iter().any(|&var| part.has(var));
        let (inner, mut outer): (Vec<_>, Vec<_>) =
            formula.simplified().conjuncts().into_iter().partition(bound);
        if !inner.is_empty() {
            outer.push(qepcad::eliminate(&self.qepcad, &Formula::and(inner), vars, deadline)?);
        }
        Ok(Formula::and(outer).simplified())
    }
}

fn locate(program: &Path) -> Option<PathBuf> {
    if program.components().count() > 1 {
        return program.is_file().then(|| program.to_owned());
    }
    let mut name = program.as_os_str().to_owned();
    if program.extension().is_none() {
        name.push(std::env::consts::EXE_SUFFIX);
    }
    std::env::split_paths(&std::env::var_os("PATH")?)
        .map(|folder| folder.join(&name))
        .find(|path| path.is_file())
}

fn variable_name(var: Var) -> String {
    format!("v{var}")
}
