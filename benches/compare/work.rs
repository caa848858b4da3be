//! The time that a unit of work takes. A limit bounds the time of a call only if no step is paid for too little.

use crate::Result;
use crate::corpus::Spec;
use crate::problem::{self, Call, Ending};
use crate::statistics::{mean, median, rounded};
use nqsynth_core::Source;
use serde_json::{Value, json};
use std::path::PathBuf;

/// A shorter call says more about the methods in floats, which count boxes and steps, than about the units.
const LEAST_SECONDS: f64 = 0.02;
const SHOWN: usize = 5;

fn nanoseconds_per_unit(call: &Call) -> f64 {
    1e9 * call.seconds / call.units.max(1.0)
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
        problems.extend(problem::read(file)?);
    }
    let (mut calls, mut ended, mut refused) = (Vec::new(), Vec::new(), 0);
    for problem in &problems {
        match problem::call(problem, limit)? {
            Ending::Answered(call) => calls.push((problem::name(problem), call)),
            Ending::Refused => refused += 1,
            Ending::Stopped => ended.push(problem::name(problem)),
        }
    }
    println!("\n## Work\n\n{} calls; {refused} more were refused.", calls.len());
    println!(
        "Still running after {limit} s: {}.",
        if ended.is_empty() { "none".into() } else { ended.join(", ") }
    );
    calls.retain(|(_, call)| call.seconds >= LEAST_SECONDS);
    calls.sort_by(|(_, a), (_, b)| nanoseconds_per_unit(b).total_cmp(&nanoseconds_per_unit(a)));
    let each = || calls.iter().map(|(_, call)| nanoseconds_per_unit(call));
    let longest = calls.iter().map(|(_, call)| call.seconds).fold(0.0, f64::max);
    println!(
        "On the {} that take {LEAST_SECONDS} s or more, a unit takes {} ns in the median and {} in the mean. The longest takes {} s.\n",
        calls.len(),
        rounded(median(each())),
        rounded(mean(each())),
        rounded(longest)
    );
    println!("| call | seconds | million units | ns for a unit |\n|---|--:|--:|--:|");
    for (name, call) in calls.iter().take(SHOWN) {
        let figures = [call.seconds, call.units / 1e6, nanoseconds_per_unit(call)].map(rounded);
        println!("| {name} | {} |", figures.join(" | "));
    }
    Ok(())
}
