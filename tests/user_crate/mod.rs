//! A crate outside the checkout that depends on nqsynth. Each test crate uses a part of this.
#![allow(dead_code)]

use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

pub struct UserCrate {
    home: TempDir,
    name: String,
}

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .find(|folder| folder.join("Cargo.lock").exists())
        .unwrap()
}

/// Standard output and standard error of a command, which must succeed or fail as stated.
pub fn expect(succeeds: bool, command: &mut Command) -> (String, String) {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.success(), succeeds, "{command:?}\n{stdout}\n{stderr}");
    (stdout, stderr)
}

/// A program that prints the answer at `x = 9` of a function with these arguments.
pub fn program(arguments: &str) -> String {
    format!(
        r#"use nqsynth::{{BigRational, Outcome}};

#[nqsynth::synthesize({arguments}, outputs = [y, z])]
fn f(x: &BigRational) -> Outcome<(BigRational, BigRational)>;

fn main() {{
    println!("{{:?}}", f(&BigRational::from_integer(9.into())).map(|(y, z)| format!("{{y}} {{z}}")));
}}
"#
    )
}

impl UserCrate {
    /// All such crates share a target folder, so each needs a name of its own.
    pub fn new(name: &str, main: &str) -> Self {
        let user = Self { home: tempfile::tempdir().unwrap(), name: name.into() };
        let package = format!("[package]\nname = \"{name}\"\nversion = \"1.0.0\"\nedition = \"2021\"\n");
        user.write(
            "Cargo.toml",
            &format!("{package}[dependencies]\nnqsynth = {{ path = {:?} }}\n", checkout()),
        );
        user.write("Cargo.lock", &std::fs::read_to_string(checkout().join("Cargo.lock")).unwrap());
        user.write("src/main.rs", main);
        user
    }

    /// Adds features of nqsynth, and lines of dependencies. Those may have to be fetched.
    pub fn depend_on(&self, features: &[&str], lines: &str) {
        let manifest = std::fs::read_to_string(self.path("Cargo.toml")).unwrap();
        self.write(
            "Cargo.toml",
            &(manifest.replace(" }\n", &format!(", features = {features:?} }}\n")) + lines),
        );
        expect(true, self.cargo("fetch").env_remove("CARGO_NET_OFFLINE"));
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.home.path().join(&self.name).join(file)
    }

    pub fn shared_cache(&self) -> PathBuf {
        self.home.path().join("cache")
    }

    pub fn write(&self, file: &str, text: &str) {
        std::fs::create_dir_all(self.path(file).parent().unwrap()).unwrap();
        std::fs::write(self.path(file), text).unwrap();
    }

    /// The names and contents of the files in a folder.
    pub fn files(folder: &Path) -> Vec<(PathBuf, String)> {
        let paths = std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
        let mut files: Vec<_> =
            paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect();
        files.sort();
        files
    }

    /// A command in the crate's folder, with a cache of its own and no solver.
    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.path(""));
        command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("user"));
        command.envs([("CARGO_NET_OFFLINE", "true"), ("CARGO_TERM_COLOR", "never")]);
        // Nothing here is debugged or built twice, and these save a quarter of each build.
        command.envs([("CARGO_INCREMENTAL", "0"), ("CARGO_PROFILE_DEV_DEBUG", "false")]);
        command.envs([("NQSYNTH_Z3", "no-z3"), ("NQSYNTH_QEPCAD", "no-qepcad")]);
        command.env("NQSYNTH_CACHE_DIR", self.shared_cache());
        command
    }

    pub fn cargo(&self, verb: &str) -> Command {
        self.command(env!("CARGO"), &[verb, "--quiet"])
    }

    /// Makes cargo compile the crate again.
    pub fn touch(&self) {
        let main = std::fs::read_to_string(self.path("src/main.rs")).unwrap();
        self.write("src/main.rs", &format!("{main}\n"));
    }
}
