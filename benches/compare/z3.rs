//! A warm z3 process.

use crate::Result;
use nqsynth::BigRational;
use nqsynth_core::solver::Solvers;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

/// The ways to ask again after `(push)`. The faster one counts.
const CHECKS: [&str; 2] =
    ["(check-sat-using qfnra-nlsat)", "(check-sat-using (then simplify solve-eqs qfnra-nlsat))"];

const WHOLE_CHECKS: [&str; 2] = ["(check-sat)", "(check-sat-using (then simplify solve-eqs smt))"];

pub struct Z3 {
    checks: [&'static str; 2],
    process: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Z3 {
    /// Starts z3 and loads the spec. Each query may take a second.
    pub fn load(script: &str, has_integers: bool) -> Result<Self> {
        let mut command = Command::new(Solvers::from_env().z3);
        let mut process = command
            .args(["-in", "-t:1000"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|error| format!("z3: {error}"))?;
        let (input, output) = process.stdin.take().zip(process.stdout.take()).ok_or("z3 has no pipes")?;
        let mut z3 = Self {
            checks: if has_integers { WHOLE_CHECKS } else { CHECKS },
            process,
            input,
            output: BufReader::new(output),
        };
        z3.exchange(&script.replace("(check-sat)", "").replace("(exit)", ""))?;
        Ok(z3)
    }

    fn exchange(&mut self, commands: &str) -> Result<()> {
        self.input.write_all(format!("{commands}\n(echo \"done\")\n").as_bytes())?;
        let mut line = String::new();
        while !line.contains("done") {
            line.clear();
            if self.output.read_line(&mut line)? == 0
                || line.starts_with("(error") && !line.contains("cancel")
            {
                return Err(format!("z3 failed: {line}").into());
            }
        }
        Ok(())
    }

    /// Seconds to decide a row: the best of two tries of each way. Reading the model is not counted.
    pub fn seconds(&mut self, inputs: &[String], row: &[BigRational]) -> Result<f64> {
        let mut assertions = String::new();
        for (name, value) in inputs.iter().zip(row) {
            let size = format!("(/ {} {})", value.numer().magnitude(), value.denom());
            assertions += &format!(
                "(assert (= {name} {}))",
                if value.numer() < &0.into() { format!("(- {size})") } else { size }
            );
        }
        let mut best = f64::INFINITY;
        for check in self.checks.repeat(2) {
            let start = Instant::now();
            self.exchange(&format!("(push){assertions}{check}(pop)"))?;
            best = best.min(start.elapsed().as_secs_f64());
            if best > 0.5 {
                break;
            }
        }
        Ok(best)
    }
}

impl Drop for Z3 {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
