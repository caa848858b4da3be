//! Which packages `nqsynth cache` covers.

use serde_json::Value;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Scope {
    /// The folder of each package.
    pub packages: Vec<PathBuf>,
    /// The arguments for `cargo check`.
    pub arguments: Vec<OsString>,
    /// Whether those arguments are known to build each of the packages.
    pub builds_all: bool,
}

pub fn cargo(folder: &Path) -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(folder);
    cargo
}

/// Every member if `folder` is the root of a workspace, and else its own package.
pub fn scope(folder: &Path, given: &[OsString]) -> Result<Scope, String> {
    let output = cargo(folder)
        .args(["metadata", "--no-deps", "--format-version", "1"])
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run `cargo metadata`: {error}"))?;
    let metadata: Value =
        serde_json::from_slice(&output.stdout).map_err(|_| "`cargo metadata` failed".to_owned())?;
    let here = folder.canonicalize().ok();
    let is_here = |path: &Path| path.canonicalize().ok() == here;
    let is_root = metadata["workspace_root"].as_str().is_some_and(|root| is_here(Path::new(root)));
    let members = metadata["packages"].as_array().into_iter().flatten();
    let packages = members
        .filter_map(|member| Path::new(member["manifest_path"].as_str()?).parent())
        .filter(|package| is_root || is_here(package))
        .map(|package| if is_here(package) { folder.to_owned() } else { package.to_owned() })
        .collect();
    let has = |flag: &str| given.iter().any(|word| word.to_string_lossy().starts_with(flag));
    let selects = has("-p") || has("--package") || has("--manifest-path");
    let mut arguments = given.to_vec();
    if given.is_empty() {
        arguments.extend(["--all-targets".into(), "--all-features".into()]);
    }
    if is_root && !selects && !has("--workspace") && !given.contains(&"--all".into()) {
        arguments.push("--workspace".into());
    }
    Ok(Scope { packages, arguments, builds_all: !selects && !has("--exclude") })
}
