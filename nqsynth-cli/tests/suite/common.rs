//! Runs the command.

use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

pub const NQSYNTH: &str = env!("CARGO_BIN_EXE_nqsynth");

#[derive(Debug)]
pub struct Finished {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// The command for a spec, with no solver. `flags` starts with the verb and is split at spaces.
pub fn command(flags: &str, spec: &str, cache: &Path) -> Command {
    let mut command = Command::new(NQSYNTH);
    command.args(flags.split(' ')).args(["--spec", spec]);
    command.env("NQSYNTH_CACHE_DIR", cache).env("NQSYNTH_Z3", "no-z3").env("NQSYNTH_QEPCAD", "no-qepcad");
    command
}

pub fn nqsynth(flags: &str, spec: &str, stdin: impl AsRef<[u8]>) -> Finished {
    let (cache, mut input) = (tempfile::tempdir().unwrap(), tempfile::tempfile().unwrap());
    input.write_all(stdin.as_ref()).unwrap();
    input.rewind().unwrap();
    let output = command(flags, spec, cache.path()).stdin(input).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Finished { code: output.status.code().unwrap(), stdout, stderr }
}
