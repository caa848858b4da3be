//! The cache: one readable file for each program, with a checksum, written by rename.

mod key;
pub mod pins;
mod read;
mod write;

pub use key::Key;

use crate::error::{Error, Subject};
use crate::names::Names;
use crate::options::Options;
use crate::program::Program;
use crate::scratch::Scratch;
use crate::solver::{INSTALL_ADVICE, Solvers};
use nqsynth_engine::methods::lifting::Cells;
use nqsynth_engine::methods::task::Kind;
use nqsynth_engine::planner::query::Basis;
use pins::Census;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// An entry has the first of these versions that can express its program.
const FORMAT_VERSIONS: [&str; 3] = ["1", "2", "3"];
/// Raised when programs improve, so that the user's cache does not hold on to the old ones.
const PLANNER_REVISION: u32 = 6;
const EXTENSION: &str = "nqs";
const CELLS: [(&str, Cells); 4] =
    [("open", Cells::Open), ("flat", Cells::Flat), ("plane", Cells::Plane), ("general", Cells::General)];

const KINDS: [(&str, Kind); 10] = [
    ("rational", Kind::Rational),
    ("f64", Kind::Double),
    ("f32", Kind::Single),
    ("whole", Kind::Whole),
    ("defined", Kind::Defined),
    ("floor", Kind::Floor),
    ("witness", Kind::Witness),
    ("exists", Kind::Exists),
    ("forall", Kind::Forall),
    ("value", Kind::Value),
];
const BASES: [(&str, Basis); 8] = [
    ("line", Basis::Line),
    ("simplex", Basis::Simplex),
    ("pivoting", Basis::Pivoting),
    ("covering", Basis::Covering),
    ("rational-cells", Basis::RationalCells),
    ("lattice", Basis::Lattice),
    ("box", Basis::Box),
    ("search", Basis::Search),
];

/// The folder of pinned entries in a package. It has no leading dot, because vendoring drops those.
pub const PINNED_FOLDER: &str = "nqsynth-cache";

/// Where entries are looked up and stored. The default has no place, and so no effect.
#[derive(Clone, Debug, Default)]
pub struct Cache {
    /// A package's folder of pinned entries, which always win.
    pub pinned: Option<PathBuf>,
    /// The folder for entries that may be replaced. Without one, new entries are pinned.
    pub shared: Option<PathBuf>,
    /// Set while `nqsynth cache` builds this package.
    pub census: Option<Census>,
}

impl Cache {
    /// The cache for a macro in `package`, or for the command.
    pub fn from_env(package: Option<&Path>) -> Self {
        let census = package.and_then(Census::from_env);
        let pinned = package
            .map(|package| package.join(PINNED_FOLDER))
            .filter(|folder| folder.is_dir() || census.is_some());
        let shared = match (&pinned, &census) {
            (Some(_), Some(_)) => None,
            (Some(_), None) if package.is_some_and(pins::is_own_build) => path_from_env("NQSYNTH_CACHE_DIR"),
            _ => path_from_env("NQSYNTH_CACHE_DIR").or_else(user_cache),
        };
        Self { pinned, shared, census }
    }

    pub(crate) fn slot(&self, key: Key) -> Slot<'_> {
        Slot { cache: self, key, pinned: None, warnings: Vec::new() }
    }
}

fn path_from_env(variable: &str) -> Option<PathBuf> {
    std::env::var_os(variable).filter(|path| !path.is_empty()).map(PathBuf::from)
}

/// Programs here are replaced by a new release, which may plan better; pinned ones are not.
fn user_cache() -> Option<PathBuf> {
    let base = match std::env::consts::OS {
        "windows" => path_from_env("LOCALAPPDATA")?,
        "macos" => path_from_env("HOME")?.join("Library/Caches"),
        _ => path_from_env("XDG_CACHE_HOME").or_else(|| Some(path_from_env("HOME")?.join(".cache")))?,
    };
    Some(base.join("nqsynth").join(format!("{}-{PLANNER_REVISION}", env!("CARGO_PKG_VERSION"))))
}

/// The cache's dealings with one key.
pub(crate) struct Slot<'a> {
    cache: &'a Cache,
    key: Key,
    /// The pinned entry that was read or written.
    pinned: Option<PathBuf>,
    warnings: Vec<String>,
}

impl Slot<'_> {
    fn load(&self, folder: &Path) -> Option<Result<Program, &'static str>> {
        let bytes = std::fs::read(folder.join(self.key.file_name())).ok()?;
        Some(read::entry(&String::from_utf8_lossy(&bytes), &self.key))
    }

    fn fills(&self) -> bool {
        self.cache.census.as_ref().is_some_and(|census| census.fills)
    }

    fn checks(&self) -> bool {
        self.cache.census.as_ref().is_some_and(|census| !census.fills)
    }

    /// The pinned program. Its absence is an error while pins are being checked.
    pub fn pinned(&mut self, solvers: &Solvers) -> Result<Option<Program>, Error> {
        let name = self.key.file_name();
        if let Some(census) = &self.cache.census {
            census.record(&name).map_err(|error| {
                Error::new(Subject::Spec, format!("cannot report to `nqsynth cache`: {error}"))
            })?;
        }
        let damage = match self.cache.pinned.as_ref().and_then(|folder| Some((folder, self.load(folder)?))) {
            // `nqsynth cache fill` replaces what was pinned while a solver was lacking.
            Some((_, Ok(program))) if self.fills() && has_new_solver(&program, solvers) => None,
            Some((folder, Ok(program))) => {
                self.pinned = Some(folder.join(name));
                return Ok(Some(program));
            }
            Some((_, Err(reason))) => Some(format!("`{PINNED_FOLDER}/{name}` is damaged: {reason}")),
            None => None,
        };
        if self.checks() {
            let message = damage.unwrap_or_else(|| format!("this spec has no entry in `{PINNED_FOLDER}/`"));
            return Err(Error::new(Subject::Spec, message).help("run `nqsynth cache fill`"));
        }
        self.warnings.extend(damage.map(|damage| format!("{damage}; the function was synthesised again")));
        Ok(None)
    }

    /// The shared program, unless it was weakened by a timeout that is now longer, by haste that
    /// `require` now rules out, or by solvers that have since been installed or replaced.
    pub fn reusable(&self, options: &Options, solvers: &Solvers) -> Option<Program> {
        let program = self.load(self.cache.shared.as_ref()?)?.ok()?;
        let more_time = program.timed_out.is_some_and(|timeout| options.timeout > timeout)
            || program.hurried && !options.is_met_by(program.guarantee());
        (!more_time && !has_new_solver(&program, solvers)).then_some(program)
    }

    /// A failed write is no error: the next build does the work again. A program that fails `require`
    /// or lacked a solver is not pinned, since it would stay after the cause is mended.
    pub fn store(&mut self, program: &Program, names: &Names, options: &Options) -> Result<(), Error> {
        let (text, name) = (write::entry(program, &self.key, names), self.key.file_name());
        match (&self.cache.shared, &self.cache.pinned) {
            (Some(_), _) if program.provisional => {}
            (Some(folder), _) => drop(replace(folder, &name, &text)),
            // A check changes nothing, not even an entry that is out of date.
            (None, Some(_)) if self.checks() => {}
            (None, Some(_)) if !options.is_met_by(program.guarantee()) => {}
            (None, Some(_)) if program.lacked_solver.is_some() => {
                let cause = program.solver_note.as_deref().unwrap_or("a solver failed");
                let message = format!("the program is not pinned, because {cause}");
                let advice = "to do without the solvers, write `solvers = \"none\"`";
                if self.fills() {
                    return Err(Error::new(Subject::Solvers, message).help(INSTALL_ADVICE).help(advice));
                }
                self.warnings.push(format!("{message}; {advice}"));
            }
            (None, Some(folder)) => {
                self.pinned = replace(folder, &name, &text).ok().map(|()| folder.join(name))
            }
            (None, None) => {}
        }
        Ok(())
    }

    /// The pinned entry in use, and any warnings.
    pub fn finish(self) -> (Option<PathBuf>, Vec<String>) {
        (self.pinned, self.warnings)
    }
}

fn has_new_solver(program: &Program, solvers: &Solvers) -> bool {
    program
        .lacked_solver
        .as_ref()
        .is_some_and(|old| solvers.missing().is_none() && *old != solvers.fingerprint())
}

fn replace(folder: &Path, name: &str, text: &str) -> io::Result<()> {
    std::fs::create_dir_all(folder)?;
    let mut scratch = Scratch::create(folder)?;
    scratch.file.write_all(text.as_bytes())?;
    std::fs::rename(&scratch.path, folder.join(name))
}
