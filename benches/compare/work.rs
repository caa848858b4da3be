//! The time that a unit of work takes. A limit bounds the time of a call only if no step is paid for too little.
//!
//! A problem file has a line of JSON for each call: its `name`, the command's `spec`, `inputs`, `outputs`, `minimize`,
//! `maximize`, `tolerance` and `all`, and a `row` with a number for each input.

use crate::Result;
use crate::corpus::Spec;
use crate::statistics::{mean, median, rounded};
use nqsynth_core::cache::Cache;
use nqsynth_core::solver::Solvers;
use nqsynth_core::{Objective, Options, Request, SolverUse, Source, Type, parse_tolerance, split_names};
use nqsynth_runtime::program::Input;
use nqsynth_runtime::{BigRational, parse_rational, rational_from_f64};
use serde_json::{Value, json};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// With this as its first argument, the benchmark makes the one call on its standard input.
pub const FLAG: &str = "--work";
/// A shorter call says more about the methods in floats, which count boxes and steps, than about the units.
const LEAST_SECONDS: f64 = 0.02;
const SHOWN: usize = 5;

struct Call {
    name: String,
    seconds: f64,
    units: f64,
}

impl Call {
    fn nanoseconds_per_unit(&self) -> f64 {
        1e9 * self.seconds / self.units.max(1.0)
    }
}

pub fn measure(specs: &[Spec], files: &[PathBuf], limit: f64) -> Result<()> {
    let mut problems = Vec::new();
    for spec in specs {
        let text = Source::read(&spec.file, &spec.name)?.text;
        for row in &spec.rows {
            let row: Value = spec.inputs.iter().zip(row.inputs.iter().map(String::as_str)).collect();
            let (inputs, outputs) = (spec.inputs.join(","), spec.outputs.join(","));
            problems.push(
                json!({"name": spec.name, "spec": text, "inputs": inputs, "outputs": outputs, "row": row}),
            );
        }
    }
    for file in files {
        let text = std::fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?;
        for line in text.lines() {
            problems
                .push(serde_json::from_str(line).map_err(|error| format!("{}: {error}", file.display()))?);
        }
    }
    let (mut calls, mut ended, mut refused) = (Vec::new(), Vec::new(), 0);
    for problem in &problems {
        let name = problem["name"].as_str().unwrap_or_default().to_owned();
        let Some(report) = in_a_process(problem, limit)? else {
            ended.push(name);
            continue;
        };
        match report.trim().split_once(' ') {
            Some((seconds, units)) => {
                calls.push(Call { name, seconds: seconds.parse()?, units: units.parse()? })
            }
            None => refused += 1,
        }
    }
    println!("\n## Work\n\n{} calls; {refused} more were refused.", calls.len());
    println!(
        "Still running after {limit} s: {}.",
        if ended.is_empty() { "none".into() } else { ended.join(", ") }
    );
    calls.retain(|call| call.seconds >= LEAST_SECONDS);
    calls.sort_by(|a, b| b.nanoseconds_per_unit().total_cmp(&a.nanoseconds_per_unit()));
    let each = || calls.iter().map(Call::nanoseconds_per_unit);
    let longest = calls.iter().map(|call| call.seconds).fold(0.0, f64::max);
    println!(
        "On the {} that take {LEAST_SECONDS} s or more, a unit takes {} ns in the median and {} in the mean. The longest takes {} s.\n",
        calls.len(),
        rounded(median(each())),
        rounded(mean(each())),
        rounded(longest)
    );
    println!("| call | seconds | million units | ns for a unit |\n|---|--:|--:|--:|");
    for call in calls.iter().take(SHOWN) {
        let figures = [call.seconds, call.units / 1e6, call.nanoseconds_per_unit()].map(rounded);
        println!("| {} | {} |", call.name, figures.join(" | "));
    }
    Ok(())
}

/// What [`serve`] prints for a problem; `None` if it has not ended within `limit` seconds.
fn in_a_process(problem: &Value, limit: f64) -> Result<Option<String>> {
    let mut child = Command::new(std::env::current_exe()?)
        .arg(FLAG)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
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
        return Err(format!("the call of {} failed", problem["name"]).into());
    }
    Ok(Some(String::from_utf8(output.stdout)?))
}

/// Prints the seconds and the units of one call, or nothing if its spec is refused.
pub fn serve() -> Result<()> {
    let mut text = String::new();
    std::io::stdin().read_to_string(&mut text)?;
    let problem: Value = serde_json::from_str(&text)?;
    let Ok(synthesis) = request(&problem)?.synthesize(&Cache::default(), &Solvers::from_env(), &|_| {})
    else {
        return Ok(());
    };
    let (names, program) = (&synthesis.names, synthesis.compile());
    let values =
        names.inputs().iter().zip(names.input_types()).map(|(name, &own)| number(&problem["row"][name], own));
    let values = values.collect::<Result<Vec<_>>>()?;
    let inputs: Vec<Input> = values.iter().map(Input::Rational).collect();
    let start = Instant::now();
    let units = program.answer(&inputs).work;
    println!("{} {units}", start.elapsed().as_secs_f64());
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
