//! `nqsynth cache`: fills, checks and prunes the pinned programs of a package or a workspace.

use crate::arguments::Action;
use crate::failure::Failure;
use crate::workspace::{self, Package, cargo};
use nqsynth_core::cache::PINNED_FOLDER;
use nqsynth_core::cache::pins::{self, Census};
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;

const REBUILD_NOTE: &str = "note: cargo does not rebuild a package when a pin is added to it; run `cargo clean -p NAME` \
    once, or print `cargo::rerun-if-changed=nqsynth-cache` from the package's build script";

const NOTHING_COVERED: &str = "the build compiled no function of nqsynth in the chosen packages\n  \
    = help: after `--`, choose the packages, targets and features that hold the functions";

pub fn manage(action: Action, folder: &Path, cargo_arguments: &[OsString]) -> Result<(), Failure> {
    let scope = workspace::scope(folder, cargo_arguments)?;
    if let [package] = &scope.packages[..] {
        let pinned = package.folder.join(PINNED_FOLDER);
        if action == Action::Fill {
            std::fs::create_dir_all(&pinned).map_err(about(&pinned))?;
        } else if cargo_arguments.is_empty() && !pinned.is_dir() {
            return Err(
                format!("`{}` does not exist\n  = help: run `nqsynth cache fill`", pinned.display()).into()
            );
        }
    }
    let used = census(action != Action::Check, folder, &scope.packages, &scope.arguments)?;
    let mut failures = Vec::new();
    let mut covered = 0;
    for (package, used) in scope.packages.iter().zip(used) {
        let pinned = package.folder.join(PINNED_FOLDER);
        if used.is_empty() && !pinned.is_dir() {
            continue;
        }
        // A package that left no mark may not have been built.
        if used.is_empty() && !package.is_surely_built {
            let _ = writeln!(
                io::stderr(),
                "note: `{}` is passed over, since these arguments may not build its package",
                pinned.display()
            );
            continue;
        }
        covered += 1;
        match settle(action, &pinned, &used) {
            Ok(report) => writeln!(io::stdout(), "{}: {report}", pinned.display())?,
            Err(failure) => failures.push(failure),
        }
    }
    if covered == 0 {
        if action == Action::Check {
            return Err(format!("nothing was checked: {NOTHING_COVERED}").into());
        }
        let _ = writeln!(io::stderr(), "warning: {NOTHING_COVERED}");
    } else if action != Action::Prune {
        let _ = writeln!(io::stderr(), "{REBUILD_NOTE}");
    }
    if failures.is_empty() { Ok(()) } else { Err(failures.join("\nerror: ").into()) }
}

fn about(folder: &Path) -> impl Fn(io::Error) -> String {
    move |error| format!("`{}`: {error}", folder.display())
}

/// Compares one folder of pins with the entries in use.
fn settle(action: Action, folder: &Path, used: &[String]) -> Result<String, String> {
    let present = pins::entries(folder).map_err(about(folder))?;
    if let Some(name) = used.iter().find(|name| !present.contains(name)) {
        return Err(format!("cannot write `{}`", folder.join(name).display()));
    }
    let unused: Vec<&str> = present.iter().filter(|name| !used.contains(name)).map(String::as_str).collect();
    let fate = match action {
        Action::Check if !unused.is_empty() => {
            let (folder, names) = (folder.display(), unused.join(", "));
            return Err(format!("`{folder}`: no function uses {names}\n  = help: run `nqsynth cache prune`"));
        }
        Action::Prune => {
            unused
                .iter()
                .try_for_each(|name| std::fs::remove_file(folder.join(name)))
                .map_err(about(folder))?;
            "removed"
        }
        Action::Fill | Action::Check => "unused",
    };
    Ok(format!("{} pinned, {} {fate}", used.len(), unused.len()))
}

/// Builds, and returns for each package the names of the entries that its functions use.
fn census(
    fills: bool,
    folder: &Path,
    packages: &[Package],
    arguments: &[OsString],
) -> Result<Vec<Vec<String>>, String> {
    let build = || -> io::Result<Option<Vec<Vec<String>>>> {
        let home = tempfile::tempdir()?;
        let census = Census { fills, marks: home.path().to_owned() };
        let marks = packages
            .iter()
            .map(|package| census.marks_of(&package.folder))
            .collect::<io::Result<Vec<_>>>()?;
        marks.iter().try_for_each(std::fs::create_dir)?;
        let mut cargo = cargo(folder);
        cargo.args(["check", "--quiet"]).args(arguments).env(pins::VARIABLE, census.encode());
        // A compiler cache could answer without running the macro.
        cargo.env("RUSTC_WRAPPER", "");
        cargo
            .status()?
            .success()
            .then(|| marks.iter().map(|marks| pins::entries(marks)).collect())
            .transpose()
    };
    build()
        .map_err(|error| format!("cannot run `cargo check`: {error}"))?
        .ok_or_else(|| "`cargo check` failed".to_owned())
}
