//! `nqsynth synth`.

use crate::arguments::{Format, SpecArguments};
use crate::failure::Failure;
use crate::progress::Progress;
use nqsynth_core::cache::Cache;
use nqsynth_core::solver::Solvers;
use nqsynth_core::{Request, Strategy, Synthesis, codegen};
use serde_json::json;
use std::io::Write;

pub fn synth(arguments: &SpecArguments, format: Format, wants_precondition: bool) -> Result<(), Failure> {
    let request = arguments.request()?;
    let synthesis = synthesize(&request)?;
    let (precondition, failure) = match wants_precondition.then(|| precondition(&request)) {
        Some(Err(failure)) => (None, Err(failure)),
        asked => (asked.transpose()?, Ok(())),
    };
    let report = match format {
        Format::Text => text(&synthesis, precondition),
        Format::Json => json(&request, &synthesis, precondition),
        Format::Rust => {
            let comment =
                precondition.map(|formula| format!("// Real outputs exist exactly where: {formula}\n"));
            comment.unwrap_or_default() + &codegen::standalone(&synthesis, &request.source, "synthesized")
        }
    };
    std::io::stdout().write_all(report.as_bytes())?;
    failure
}

/// Synthesises with a progress line, and prints any warnings.
pub fn synthesize(request: &Request) -> Result<Synthesis, Failure> {
    let progress = Progress::stages("reading the spec");
    let synthesis =
        request.synthesize(&Cache::from_env(None), &Solvers::from_env(), &|stage| progress.stage(stage))?;
    drop(progress);
    for warning in &synthesis.warnings {
        let _ = writeln!(std::io::stderr(), "warning: {warning}");
    }
    Ok(synthesis)
}

fn precondition(request: &Request) -> Result<String, Failure> {
    let _progress = Progress::stages("asking QEPCAD for the precondition");
    Ok(request.precondition(&Solvers::from_env())?)
}

fn text(synthesis: &Synthesis, precondition: Option<String>) -> String {
    let section = |title: &str, lines: Vec<String>| match lines.is_empty() {
        true => String::new(),
        false => format!("{title}:\n  {}\n", lines.join("\n  ")),
    };
    [
        format!("guarantee: {}\n  {}\n", synthesis.guarantee(), synthesis.promise()),
        section("effort", synthesis.bound().into_iter().collect()),
        section("why", synthesis.reasons()),
        section("to raise it", synthesis.advice()),
        section("stages of a call", synthesis.stages().into_iter().map(str::to_owned).collect()),
        section("weakest precondition over the reals", precondition.into_iter().collect()),
        format!("program:\n{}", synthesis.listing()),
    ]
    .concat()
}

fn json(request: &Request, synthesis: &Synthesis, precondition: Option<String>) -> String {
    let mut report = json!({
        "guarantee": synthesis.guarantee().to_string(),
        "inputs": synthesis.names.inputs(), "outputs": synthesis.names.outputs(),
        "reasons": synthesis.reasons(),
        "advice": synthesis.advice(),
        "warnings": synthesis.warnings,
        "stages": synthesis.stages(),
    });
    if let Some(bound) = synthesis.bound() {
        report["effort"] = bound.into();
    }
    if request.options.strategy == Strategy::Paper {
        report["covers_reals"] = synthesis.covers_reals().into();
    }
    if let Some(formula) = precondition {
        report["precondition"] = formula.into();
    }
    format!("{report:#}\n")
}
