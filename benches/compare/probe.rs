//! Synthesises and calls one spec in a process of its own, so that its peak memory is that spec's.

use crate::Result;
use crate::timing::seconds_per_call;
use crate::user_crate::timed;
use nqsynth::{BigRational, Outcome, parse_rational};
use nqsynth_core::cache::Cache;
use nqsynth_core::solver::Solvers;
use nqsynth_core::{Options, Request, Source, split_names};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

pub const FLAG: &str = "--probe";

pub struct Report {
    pub guarantee: String,
    pub synthesis_seconds: f64,
    pub megabytes: f64,
    /// Each row's status and seconds in the interpreter.
    pub calls: Vec<(String, f64)>,
}

pub fn run(
    file: &Path,
    inputs: &[String],
    outputs: &[String],
    solvers: &str,
    rows: &[String],
) -> Result<Report> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg(FLAG).arg(file).args([inputs.join(","), outputs.join(","), solvers.to_owned()]).args(rows);
    let (output, _) = timed(&mut command)?;
    let words: Vec<&str> = output.split_whitespace().collect();
    let [guarantee, seconds, calls @ .., megabytes] = &words[..] else {
        return Err("the probe printed too little".into());
    };
    let calls =
        calls.chunks(2).map(|pair| Ok((pair[0].to_owned(), pair[1].parse()?))).collect::<Result<_>>()?;
    Ok(Report {
        guarantee: (*guarantee).to_owned(),
        synthesis_seconds: seconds.parse()?,
        megabytes: megabytes.parse()?,
        calls,
    })
}

pub fn serve(words: &[String]) -> Result<()> {
    let [file, inputs, outputs, solvers, rows @ ..] = words else {
        return Err("the probe needs more arguments".into());
    };
    let start = Instant::now();
    let options = Options { solvers: solvers.parse()?, ..Options::default() };
    let request = Request {
        source: Source::read(Path::new(file), file)?,
        inputs: split_names(inputs),
        outputs: split_names(outputs),
        options,
    };
    let synthesis = request.synthesize(&Cache::default(), &Solvers::from_env(), &|_| {})?;
    let program = synthesis.compile();
    println!("{} {}", synthesis.guarantee(), start.elapsed().as_secs_f64());
    for row in rows {
        let values: Vec<BigRational> =
            row.split(',').map(parse_rational).collect::<std::result::Result<_, _>>()?;
        let (values, mut status): (Vec<_>, _) = (values.iter().collect(), "");
        let seconds = seconds_per_call(|| {
            status = match program.run(&values, request.outputs.len()) {
                Outcome::Found(_) => "found",
                Outcome::Infeasible => "infeasible",
                Outcome::Unknown => "unknown",
            }
        });
        println!("{status} {seconds}");
    }
    println!("{}", peak_megabytes());
    Ok(())
}

/// The peak resident memory of this process, which only Linux reports.
pub fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok());
    kibibytes.unwrap_or(f64::NAN) * 1024.0 / 1e6
}
