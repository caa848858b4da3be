//! Runs a solver under a deadline and leaves no process behind.
//!
//! This code lives inside rustc, so it installs no signal handler, inherits no stdio, and uses files
//! instead of pipes: a write to a pipe whose reader has crashed could kill the compiler.

use super::Failure;
use crate::scratch::Scratch;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

const MOST_OUTPUT: u64 = 8 << 20;

pub struct Finished {
    pub status: ExitStatus,
    /// Standard output and standard error together.
    pub output: String,
}

/// Whole seconds that outlast `deadline`, for a solver's own time limit.
pub fn seconds_beyond(deadline: Instant) -> u64 {
    deadline.saturating_duration_since(Instant::now()).as_secs().min(1_000_000) + 2
}

pub fn run(
    name: &'static str,
    program: &Path,
    arguments: &[String],
    input: &str,
    deadline: Instant,
) -> Result<Finished, Failure> {
    if Instant::now() >= deadline {
        return Err(Failure::Timeout(name));
    }
    let attempt = || -> io::Result<Result<Finished, Failure>> {
        let (mut stdin, mut stdout) = (Scratch::anonymous()?, Scratch::anonymous()?);
        stdin.file.write_all(input.as_bytes())?;
        stdin.file.rewind()?;
        let mut command = Command::new(program);
        command
            .args(arguments)
            .stdin(stdin.file.try_clone()?)
            .stdout(stdout.file.try_clone()?)
            .stderr(stdout.file.try_clone()?);
        let mut running = Running::start(command)?;
        let mut pause = Duration::from_micros(500);
        let status = loop {
            let status = running.solver.try_wait()?;
            if stdout.file.metadata()?.len() > MOST_OUTPUT {
                return Ok(Err(Failure::Broken(format!(
                    "{name} printed more than {} MiB",
                    MOST_OUTPUT >> 20
                ))));
            }
            match status {
                // A shell's codes for a program that it cannot start, and a kill by the system.
                Some(status) if matches!(status.code(), Some(126 | 127)) || was_killed(status) => {
                    return Ok(Err(Failure::Unusable(format!("{name} could not be run ({status})"))));
                }
                Some(status) => break status,
                None if Instant::now() >= deadline => return Ok(Err(Failure::Timeout(name))),
                None => std::thread::sleep(pause),
            }
            pause = (pause * 5 / 4).min(Duration::from_millis(10));
        };
        drop(running);
        let mut bytes = Vec::new();
        stdout.file.rewind()?;
        (&stdout.file).take(MOST_OUTPUT).read_to_end(&mut bytes)?;
        Ok(Ok(Finished { status, output: String::from_utf8_lossy(&bytes).into_owned() }))
    };
    attempt().unwrap_or_else(|error| Err(Failure::Unusable(format!("{name} could not be run: {error}"))))
}

#[cfg(unix)]
fn was_killed(status: ExitStatus) -> bool {
    matches!(std::os::unix::process::ExitStatusExt::signal(&status), Some(9 | 15))
}

#[cfg(not(unix))]
fn was_killed(_: ExitStatus) -> bool {
    false
}

struct Running {
    solver: Child,
    watchdog: Option<Child>,
}

impl Running {
    fn start(mut command: Command) -> io::Result<Self> {
        let mut watchdog = watchdog(&mut command, "/proc");
        match command.spawn() {
            Ok(solver) => Ok(Self { solver, watchdog }),
            Err(error) => {
                watchdog.as_mut().map(Child::wait);
                Err(error)
            }
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Waiting closes the watchdog's input, which sets it off.
        self.watchdog.as_mut().map(Child::wait);
        let _ = self.solver.kill();
        let _ = self.solver.wait();
    }
}

/// Starts a shell that kills the solver and its descendants when its input closes, which also happens
/// if this process is killed. The solver joins the shell's process group. QEPCAD starts Singular
/// outside that group, so descendants are also found by an inherited variable: in the folder `proc`, or
/// where there is none, as on macOS, by `ps`.
#[cfg(unix)]
fn watchdog(solver: &mut Command, proc: &str) -> Option<Child> {
    use std::os::unix::process::CommandExt;
    use std::process::Stdio;
    const SCRIPT: &str = r#"read _
PATH=$PATH:/usr/bin:/bin
if [ -r "$2/self/environ" ]; then
    for file in $(grep -lsF "NQSYNTH_SOLVER_RUN=$1." "$2"/[0-9]*/environ); do
        file=${file%/environ}
        kill -9 "${file##*/}"
    done
else
    ps axeww -o pid= -o command= | grep "NQSYNTH_SOLVER_RUN=$1[.]" | while read -r pid _; do
        kill -9 "$pid"
    done
fi
kill -9 0"#;
    let mark = crate::scratch::unique_word();
    let mut shell = Command::new("/bin/sh");
    shell
        .args(["-c", SCRIPT, "nqsynth-watchdog", &mark, proc])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let shell = shell.process_group(0).spawn().ok()?;
    solver.process_group(shell.id() as i32).env("NQSYNTH_SOLVER_RUN", format!("{mark}."));
    Some(shell)
}

#[cfg(not(unix))]
fn watchdog(_: &mut Command, _: &str) -> Option<Child> {
    None
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use std::io::BufRead;
    use std::process::Stdio;

    #[test]
    fn without_proc_a_child_that_left_the_group_is_killed() {
        let mut command = Command::new("sh");
        command.args(["-c", "setsid sh -c 'echo ready; sleep 20; echo alive' & wait"]).stdout(Stdio::piped());
        command.env("PATH", "/usr/bin:/bin");
        let watchdog = watchdog(&mut command, "/absent");
        let mut running = Running { solver: command.spawn().unwrap(), watchdog };
        let mut output = io::BufReader::new(running.solver.stdout.take().unwrap());
        let mut lines = String::new();
        output.read_line(&mut lines).unwrap();
        drop(running);
        output.read_to_string(&mut lines).unwrap();
        assert_eq!(lines, "ready\n");
    }
}
