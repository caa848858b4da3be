//! A crate that depends on nqsynth, as a user's does.

use crate::{Result, root, scratch};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

pub struct UserCrate {
    pub folder: PathBuf,
}

/// Runs a command that must succeed, and returns its output and the seconds that it took.
pub fn timed(command: &mut Command) -> Result<(String, f64)> {
    let start = Instant::now();
    let Output { status, stdout, stderr } =
        command.output().map_err(|error| format!("{}: {error}", command.get_program().display()))?;
    let seconds = start.elapsed().as_secs_f64();
    if !status.success() {
        return Err(format!("{command:?}: {status}\n{}", String::from_utf8_lossy(&stderr)).into());
    }
    Ok((String::from_utf8(stdout)?, seconds))
}

pub fn remove(folder: &Path) -> Result<()> {
    Ok(if folder.exists() { std::fs::remove_dir_all(folder) } else { Ok(()) }?)
}

/// A stub named `name` for a spec file.
pub fn stub(name: &str, file: &Path, inputs: &[String], outputs: &[String]) -> String {
    let parameters: Vec<String> =
        inputs.iter().map(|input| format!("{input}: &nqsynth::BigRational")).collect();
    format!(
        "#[allow(non_snake_case)]\n#[nqsynth::synthesize(spec_file = {file:?}, outputs = {:?})]\npub fn {name}({}) -> nqsynth::Outcome<[nqsynth::BigRational; {}]>;\n",
        outputs.join(","),
        parameters.join(", "),
        outputs.len()
    )
}

impl UserCrate {
    pub fn new(name: &str) -> Result<Self> {
        Self::with(name, "")
    }

    /// With more lines of dependencies.
    pub fn with(name: &str, dependencies: &str) -> Result<Self> {
        Self::without_nqsynth(name, &format!("nqsynth = {{ path = {:?} }}\n{dependencies}", root()))
    }

    /// With these lines of dependencies alone.
    pub fn without_nqsynth(name: &str, dependencies: &str) -> Result<Self> {
        let folder = scratch().join(name);
        std::fs::create_dir_all(folder.join("src"))?;
        let manifest = format!(
            "[package]\nname = \"{name}\"\nedition = \"2024\"\n[dependencies]\n{dependencies}\n[workspace]\n"
        );
        std::fs::write(folder.join("Cargo.toml"), manifest)?;
        std::fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
        let user = Self { folder };
        user.forget_programs()?;
        Ok(user)
    }

    pub fn forget_programs(&self) -> Result<()> {
        remove(&self.folder.join("cache"))
    }

    pub fn cargo(&self, arguments: &[&str]) -> Command {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments).arg("--quiet").current_dir(&self.folder);
        cargo
            .env("CARGO_TARGET_DIR", self.folder.join("target"))
            .env("NQSYNTH_CACHE_DIR", self.folder.join("cache"));
        cargo
    }

    /// The command for its program, as last built in this profile.
    pub fn program(&self, profile: &str) -> Command {
        let path = self.folder.join("target").join(profile).join(self.folder.file_name().unwrap_or_default());
        let mut program = Command::new(path.with_extension(std::env::consts::EXE_EXTENSION));
        program.current_dir(&self.folder);
        program
    }

    /// Builds this program for release, and prints what each of its functions adds to the build.
    pub fn build_release(&self, main: &str, functions: usize) -> Result<()> {
        let seconds = |main: &str| -> Result<f64> {
            std::fs::write(self.folder.join("src/main.rs"), main)?;
            Ok(timed(&mut self.cargo(&["build", "--release"]))?.1)
        };
        seconds("fn main() {}")?;
        let (empty, full) = (seconds("fn main() { }")?, seconds(main)?);
        let each = (full - empty) / functions as f64;
        println!(
            "\nA cold release build of {functions} functions takes {full:.1} s: each adds {:.0} ms, or {each_share:.1} times an empty program's build",
            1e3 * each,
            each_share = each / empty
        );
        Ok(())
    }

    /// Seconds for a default debug build of this library, with nothing to reuse from the last one.
    pub fn build(&self, library: &str) -> Result<f64> {
        std::fs::write(self.folder.join("src/lib.rs"), library)?;
        remove(&self.folder.join("target/debug/incremental"))?;
        Ok(timed(&mut self.cargo(&["build"]))?.1)
    }
}
