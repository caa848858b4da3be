//! Who may write pinned entries, and how `nqsynth cache` learns which are used: it builds with a
//! variable set, and each use of the macro leaves an empty file named like its entry in a folder that
//! the command made for that package.

use super::EXTENSION;
use crate::scratch::Scratch;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::sort;
use std::io;
use std::path::{Path, PathBuf};

/// Generated code mentions this variable, so that cargo expands the macro again when it changes.
pub const VARIABLE: &str = "NQSYNTH_CENSUS";

#[derive(Clone, Debug)]
pub struct Census {
    /// Whether missing entries are written. Otherwise they are errors.
    pub fills: bool,
    /// The folder that holds a folder of marks for each package.
    pub marks: PathBuf,
}

impl Census {
    /// The value of [`VARIABLE`].
    pub fn encode(&self) -> String {
        format!("{}|{}", if self.fills { "fill" } else { "check" }, self.marks.display())
    }

    /// The folder of a package's marks. The census covers the packages for which it exists.
    pub fn marks_of(&self, package: &Path) -> io::Result<PathBuf> {
        Ok(self.marks.join(crate::digest::digest(&package.canonicalize()?.to_string_lossy())))
    }

    /// The census under way, narrowed to this package, if it is one of those being counted.
    pub(super) fn from_env(package: &Path) -> Option<Self> {
        let value = std::env::var(VARIABLE).ok().filter(|_| is_primary())?;
        let (mode, marks) = value.split_once('|')?;
        let census = Self { fills: mode == "fill", marks: marks.into() };
        let marks = census.marks_of(package).ok().filter(|marks| marks.is_dir())?;
        Some(Self { marks, ..census })
    }

    pub(super) fn record(&self, name: &str) -> io::Result<()> {
        std::fs::write(self.marks.join(name), "")
    }
}

/// Whether cargo was asked for the package in hand, rather than for one that depends on it.
fn is_primary() -> bool {
    std::env::var_os("CARGO_PRIMARY_PACKAGE").is_some()
}

/// Whether this process is the compiler, making code of the user's own package. An editor expands
/// half-typed specs, in a server of its own or by `cargo check`, and makes no code.
pub(super) fn is_own_build(package: &Path) -> bool {
    let arguments: Vec<_> = std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collected();
    let links =
        arguments.iter().filter_map(|word| word.strip_prefix("--emit=")).any(|kinds| kinds.contains("link"));
    // Cargo owns packaged, vendored and fetched sources, and checks that builds leave them alone.
    let is_copy = ["Cargo.toml.orig", ".cargo-checksum.json"].iter().any(|mark| package.join(mark).exists())
        || package.ancestors().any(|folder| folder.join(".cargo-ok").exists());
    links && is_primary() && !is_copy
}

/// The names, sorted, of the entries in a folder and of the files that interrupted writes left there.
pub fn entries(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for file in std::fs::read_dir(folder)? {
        let name = file?.file_name().to_string_lossy().into_owned();
        match name.rsplit_once('.') {
            Some((_, EXTENSION)) => names.push(name),
            Some((stem, Scratch::EXTENSION)) if stem.starts_with("nqsynth-") => names.push(name),
            _ => {}
        }
    }
    sort::ascending(&mut names);
    Ok(names)
}
