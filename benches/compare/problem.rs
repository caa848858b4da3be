//! Problem files, and one call in a process of its own.
//!
//! A file has a line of JSON for each call: its `name`, the command's `spec`, `inputs`, `outputs`, `minimize`,
//! `maximize`, `tolerance` and `all`, and a `row` with a number for each input. It may give a limit in `seconds`, and
//! the known answer: the `count` of solutions, or the optimal `value` with its relative `slack`.

use crate::Result;
use crate::probe::peak_megabytes;
use nqsynth_core::cache::Cache;
use nqsynth_core::solver::Solvers;
use nqsynth_core::{Objective, Options, Request, SolverUse, Source, Type, parse_tolerance, split_names};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::program::Input;
use nqsynth_runtime::{BigRational, parse_rational, rational_from_f64};
use serde_json::Value;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// With this as its first argument, the benchmark makes the one call on its standard input.
pub const FLAG: &str = "--problem";

pub enum Ending {
    Answered(Call),
    Refused,
    /// It was still running at the limit.
    Stopped,
}

pub struct Call {
    pub is_proved: bool,
    pub synthesis_seconds: f64,
    pub seconds: f64,
    pub units: f64,
    pub megabytes: f64,
    /// The objective's value if there is one, and else the number of solutions.
    pub figure: f64,
}

pub fn read(file: &Path) -> Result<Vec<Value>> {
    let text = std::fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?;
    let problem = |(number, line)| {
        serde_json::from_str(line).map_err(|error| format!("{}:{number}: {error}", file.display()).into())
    };
    (1..).zip(text.lines()).map(problem).collect()
}

pub fn name(problem: &Value) -> &str {
    problem["name"].as_str().unwrap_or_default()
}

/// What a command prints when it is given the problem; `None` if it has not ended within `limit` seconds.
pub fn give_to(command: &mut Command, problem: &Value, limit: f64) -> Result<Option<String>> {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    child.stdin.take().ok_or("no pipe")?.write_all(problem.to_string().as_bytes())?;
    let start = Instant::now();
    while child.try_wait()?.is_none() {
        if start.elapsed().as_secs_f64() > limit {
            child.kill()?;
            child.wait()?;
            return Ok(None);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    let output = child.wait_with_output()?;
    if !output.status.success() {
        return Err(format!("{command:?} failed on {}", name(problem)).into());
    }
    Ok(Some(String::from_utf8(output.stdout)?))
}

pub fn call(problem: &Value, limit: f64) -> Result<Ending> {
    let Some(report) = give_to(Command::new(std::env::current_exe()?).arg(FLAG), problem, limit)? else {
        return Ok(Ending::Stopped);
    };
    let words: Vec<&str> = report.split_whitespace().collect();
    let [is_proved, synthesis_seconds, seconds, units, megabytes, figure] = words[..] else {
        return Ok(Ending::Refused);
    };
    Ok(Ending::Answered(Call {
        is_proved: is_proved.parse()?,
        synthesis_seconds: synthesis_seconds.parse()?,
        seconds: seconds.parse()?,
        units: units.parse()?,
        megabytes: megabytes.parse()?,
        figure: figure.parse()?,
    }))
}

/// Prints the fields of a [`Call`], or nothing if the spec is refused.
pub fn serve() -> Result<()> {
    let mut text = String::new();
    std::io::stdin().read_to_string(&mut text)?;
    let problem: Value = serde_json::from_str(&text)?;
    let start = Instant::now();
    let Ok(synthesis) = request(&problem)?.synthesize(&Cache::default(), &Solvers::from_env(), &|_| {})
    else {
        return Ok(());
    };
    let (names, program) = (&synthesis.names, synthesis.compile());
    let synthesis_seconds = start.elapsed().as_secs_f64();
    let values =
        names.inputs().iter().zip(names.input_types()).map(|(name, &own)| number(&problem["row"][name], own));
    let values = values.collect::<Result<Vec<_>>>()?;
    let inputs: Vec<Input> = values.iter().map(Input::Rational).collect();
    let start = Instant::now();
    let mut answer = program.answer(&inputs);
    let (seconds, megabytes) = (start.elapsed().as_secs_f64(), peak_megabytes());
    let figure = if synthesis.maximizes.is_none() {
        (answer.len() / names.outputs().len().max(1)) as f64
    } else if answer.is_empty() {
        f64::NAN
    } else {
        let outputs: Vec<Rat> = names.outputs().iter().map(|_| answer.take()).collect();
        program.objective(&inputs, &outputs).map_or(f64::NAN, |(value, _)| value.to_f64())
    };
    println!("{} {synthesis_seconds} {seconds} {} {megabytes} {figure}", answer.is_decided(), answer.work);
    Ok(())
}

fn request(problem: &Value) -> Result<Request> {
    let text = |field: &str| problem[field].as_str();
    let objective = text("minimize").or(text("maximize"));
    let options = Options {
        objective: objective.map(|own| Objective { text: own.into(), maximize: text("maximize").is_some() }),
        tolerance: text("tolerance").map(parse_tolerance).transpose()?,
        all: problem["all"] == true,
        solvers: SolverUse::None,
        ..Options::default()
    };
    let names = |field| split_names(text(field).unwrap_or_default());
    let source = Source::inline(text("spec").ok_or("a problem has no `spec`")?);
    Ok(Request { source, inputs: names("inputs"), outputs: names("outputs"), options })
}

fn number(value: &Value, own: Type) -> Result<BigRational> {
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let float = match own {
        Type::F64 => text.parse::<f64>()?,
        Type::F32 => text.parse::<f32>()?.into(),
        Type::Bool => f64::from(text == "true" || text == "1"),
        _ => return Ok(parse_rational(&text)?),
    };
    Ok(rational_from_f64(float).ok_or_else(|| format!("{text} is no finite number"))?)
}
