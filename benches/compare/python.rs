//! The scripts that run numerical solvers.

use crate::user_crate::timed;
use crate::{Result, root, scratch};
use std::process::Command;

const PACKAGES: [&str; 4] = ["clarabel", "daqp", "pyscipopt", "scipy"];

/// The command for a script in `benches`. The solvers are installed at the first use.
pub fn script(name: &str) -> Result<Command> {
    let folder = scratch().join("python");
    if !folder.join("installed").exists() {
        timed(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
        timed(Command::new(folder.join("bin/pip")).arg("install").args(PACKAGES))?;
        std::fs::write(folder.join("installed"), "")?;
    }
    let mut command = Command::new(folder.join("bin/python"));
    command.arg(root().join("benches").join(name));
    Ok(command)
}
