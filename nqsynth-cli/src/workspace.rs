//! Which packages `nqsynth cache` covers.

use crate::cargo_flags::CargoFlags;
use serde_json::Value;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Scope {
    /// The packages that the arguments choose.
    pub packages: Vec<Package>,
    /// The arguments for `cargo check`.
    pub arguments: Vec<OsString>,
}

pub struct Package {
    pub folder: PathBuf,
    /// Whether the arguments are known to compile one of its targets.
    pub is_surely_built: bool,
}

pub fn cargo(folder: &Path) -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(folder);
    cargo
}

/// The packages that `given` chooses. If it chooses none: every member if `folder` is the root of a
/// workspace, and else its own package.
pub fn scope(folder: &Path, given: &[OsString]) -> Result<Scope, String> {
    let given_flags = CargoFlags::read(given);
    if !folder.is_dir() || !given_flags.has("--manifest-path") && !folder.join("Cargo.toml").is_file() {
        return Err(format!("`{}` holds no `Cargo.toml`", folder.display()));
    }
    let metadata = metadata(folder, &given_flags)?;
    let here = folder.canonicalize().ok();
    let is_here = |path: &Path| path.canonicalize().ok() == here;

    let mut arguments = given.to_vec();
    if given.is_empty() {
        arguments.extend(["--all-targets".into(), "--all-features".into()]);
    }
    if is_here(Path::new(text(&metadata["workspace_root"]))) && !given_flags.chooses_packages() {
        arguments.push("--workspace".into());
    }

    let flags = CargoFlags::read(&arguments);
    let mut packages = Vec::new();
    for member in chosen_members(folder, &flags, &metadata)? {
        let own = folder_of(member);
        packages.push(Package {
            folder: if is_here(own) { folder.to_owned() } else { own.to_owned() },
            is_surely_built: list(&member["targets"]).iter().any(|target| is_surely_built(target, &flags)),
        });
    }
    Ok(Scope { packages, arguments })
}

fn metadata(folder: &Path, flags: &CargoFlags) -> Result<Value, String> {
    let arguments = [vec!["--no-deps", "--format-version", "1"], flags.for_metadata()].concat();
    let json = ask_cargo(folder, "metadata", &arguments)?;
    serde_json::from_str(&json).map_err(|error| format!("cannot read what `cargo metadata` printed: {error}"))
}

/// The roots that `cargo tree` prints, so that names, globs and versions mean what they do to cargo.
fn chosen_members<'a>(
    folder: &Path,
    flags: &CargoFlags,
    metadata: &'a Value,
) -> Result<Vec<&'a Value>, String> {
    let roots_only = vec!["--quiet", "--depth=0", "--edges=no-dev", "--prefix=none", "--color=never"];
    let roots = ask_cargo(folder, "tree", &[roots_only, flags.for_tree()].concat())?;
    let mut chosen = Vec::new();
    for root in roots.lines().filter(|line| !line.is_empty()) {
        let Some(member) = list(&metadata["packages"]).iter().find(|member| is_shown_as(member, root)) else {
            return Err(format!(
                "the package `{root}` is no member of this workspace\n  = help: choose members only, or run `nqsynth cache` in that package's folder"
            ));
        };
        if !chosen.contains(&member) {
            chosen.push(member);
        }
    }
    Ok(chosen)
}

/// `cargo tree` shows a member as `NAME vVERSION (FOLDER)`, and may put other notes in parentheses.
fn is_shown_as(member: &Value, line: &str) -> bool {
    let start = format!("{} v{} ", text(&member["name"]), text(&member["version"]));
    line.starts_with(&start) && line.contains(&format!("({})", folder_of(member).display()))
}

/// Whether `cargo check` is known to compile this target of a chosen package.
fn is_surely_built(target: &Value, flags: &CargoFlags) -> bool {
    let may_lack_features = !list(&target["required-features"]).is_empty() && !flags.has("--all-features");
    if flags.may_skip_packages() || may_lack_features {
        return false;
    }
    match text(&target["kind"][0]) {
        "custom-build" | "bench" => false,
        "example" => flags.has("--all-targets"),
        "test" => flags.has("--all-targets") && target["test"] == true,
        _ => true,
    }
}

/// What a command of cargo prints. Its errors go to the user.
fn ask_cargo(folder: &Path, verb: &str, arguments: &[&str]) -> Result<String, String> {
    let output = cargo(folder)
        .arg(verb)
        .args(arguments)
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run `cargo {verb}`: {error}"))?;
    if !output.status.success() {
        return Err(format!("`cargo {verb}` failed, so the packages to cover are not known"));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn folder_of(member: &Value) -> &Path {
    let manifest = Path::new(text(&member["manifest_path"]));
    manifest.parent().unwrap_or(manifest)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
