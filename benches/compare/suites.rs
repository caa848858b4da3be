//! Lists and optima of problem files, beside PHCpack and SCIP. Each file is a suite.

use crate::plot::{self, Panel};
use crate::problem::{self, Ending};
use crate::statistics::{mean, median, quantile, rounded};
use crate::{Result, python, scratch};
use serde_json::Value;
use std::path::{Path, PathBuf};

/// The time that Python may take around a peer's own.
const PYTHON_SECONDS: f64 = 30.0;
/// The slack of a known optimum that gives none.
const USUAL_SLACK: f64 = 1e-6;

/// What became of one problem. A time is there if the solver has decided it and given the known answer.
#[derive(Default)]
struct Row {
    ours: Option<f64>,
    peer: Option<f64>,
    is_fit_for_peer: bool,
    /// Whether our answer is the known one, with a proof or without.
    is_reached: bool,
    megabytes: f64,
}

struct Suite {
    name: String,
    peer: &'static str,
    limit: f64,
    rows: Vec<Row>,
}

pub fn measure(files: &[PathBuf], limit: f64) -> Result<()> {
    println!("\n## Suites\n");
    let suites = files.iter().map(|file| Suite::run(file, limit)).collect::<Result<Vec<_>>>()?;
    println!(
        "\n| suite | problems | proved | known answer | most MB | peer | it takes | it decides | both | times faster: median | mean | least |"
    );
    println!("|---|--:|--:|--:|--:|---|--:|--:|--:|--:|--:|--:|");
    suites.iter().for_each(Suite::print);
    let picture = scratch().join("suites.svg");
    let panels: Vec<Panel> = suites.iter().map(Suite::panel).collect();
    plot::against_time(&picture, &panels, "time for one problem")?;
    println!("\nThe plot is {}.", picture.display());
    Ok(())
}

impl Suite {
    fn run(file: &Path, usual_limit: f64) -> Result<Self> {
        let problems = problem::read(file)?;
        let limit = |problem: &Value| problem["seconds"].as_f64().unwrap_or(usual_limit);
        Ok(Self {
            name: file.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            peer: if problems.iter().all(|problem| problem["all"] == true) { "PHCpack" } else { "SCIP" },
            limit: problems.iter().map(limit).fold(0.0, f64::max),
            rows: problems.iter().map(|problem| row(problem, limit(problem))).collect::<Result<_>>()?,
        })
    }

    fn print(&self) {
        let count = |counts: fn(&Row) -> bool| self.rows.iter().filter(|row| counts(row)).count();
        let ratios = || self.rows.iter().filter_map(|row| Some(row.peer? / row.ours?));
        println!(
            "| {} | {} | {} | {} | {} | {} | {} | {} | {} | {} |",
            self.name,
            self.rows.len(),
            count(|row| row.ours.is_some()),
            count(|row| row.is_reached),
            rounded(self.rows.iter().map(|row| row.megabytes).fold(0.0, f64::max)),
            self.peer,
            count(|row| row.is_fit_for_peer),
            count(|row| row.peer.is_some()),
            ratios().count(),
            [median(ratios()), mean(ratios()), quantile(ratios(), 0.0)].map(rounded).join(" | "),
        );
    }

    fn panel(&self) -> Panel<'_> {
        Panel {
            counted: format!("{}: decided, of {}", self.name, self.rows.len()),
            total: self.rows.len(),
            limit: self.limit,
            curves: vec![
                ("nqsynth", self.rows.iter().filter_map(|row| row.ours).collect()),
                (self.peer, self.rows.iter().filter_map(|row| row.peer).collect()),
            ],
        }
    }
}

/// Our time includes synthesis with an empty cache.
fn row(problem: &Value, limit: f64) -> Result<Row> {
    let (name, mut row) = (problem::name(problem), Row::default());
    match problem::call(problem, limit)? {
        Ending::Answered(call) => {
            let seconds = call.synthesis_seconds + call.seconds;
            row.is_reached = is_known_answer(problem, call.figure);
            row.megabytes = call.megabytes;
            match (call.is_proved, row.is_reached) {
                (true, true) => row.ours = Some(seconds),
                (true, false) => {
                    println!("- {name}: we prove {}, which is not the known answer", call.figure)
                }
                (false, _) => println!("- {name}: unproved after {} s", rounded(seconds)),
            }
        }
        Ending::Refused => println!("- {name}: refused"),
        Ending::Stopped => println!("- {name}: still running after {limit} s"),
    }
    let mut peer = python::script("suites.py")?;
    let report = problem::give_to(peer.arg(limit.to_string()), problem, limit + PYTHON_SECONDS)?;
    let report = report.unwrap_or_default();
    row.is_fit_for_peer = report.trim() != "unfit";
    if let Some((seconds, figure)) = report.trim().split_once(' ') {
        match is_known_answer(problem, figure.parse()?) {
            true => row.peer = Some(seconds.parse()?),
            false => println!("- {name}: the peer gives {figure}, which is not the known answer"),
        }
    }
    Ok(row)
}

/// Whether a count or an optimum agrees with what the problem knows. A better optimum does.
fn is_known_answer(problem: &Value, figure: f64) -> bool {
    let Some(value) = problem["value"].as_f64() else {
        return problem["count"].as_f64().is_none_or(|count| count == figure);
    };
    let excess = if problem["maximize"].is_string() { value - figure } else { figure - value };
    excess <= problem["slack"].as_f64().unwrap_or(USUAL_SLACK) * value.abs().max(1.0)
}
