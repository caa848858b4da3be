//! Cold `nqsynth synth` against one run of z3, the specs solved, and peak memory.

use crate::baselines::{BASELINES, Baseline};
use crate::corpus::Spec;
use crate::statistics::{median, quantile, rounded};
use crate::user_crate::{remove, timed};
use crate::{Result, plot, probe, root, scratch};
use nqsynth_core::solver::Solvers;
use nqsynth_core::{Options, Request, Source};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

const SETTINGS: [(&str, &[&str]); 3] = [
    ("default", &[]),
    ("no solvers", &["--solvers", "none"]),
    ("paper's strategy", &["--strategy", "paper"]),
];

struct Score {
    seconds: f64,
    is_complete: bool,
    covers_reals: bool,
    /// The guarantee is at least `interior`, and every known verdict is given.
    is_solved: bool,
}

/// With `with_paper`, every tool gets `limit` seconds for a spec.
pub fn measure(specs: &[Spec], with_paper: bool, limit: f64) -> Result<()> {
    let command = build_command()?;
    let mut z3 = Vec::new();
    for spec in specs {
        // z3 exits with an error when a file asks for the model of an unsatisfiable formula.
        let start = Instant::now();
        Command::new(Solvers::from_env().z3)
            .arg("-T:10")
            .arg(&spec.file)
            .output()
            .map_err(|error| format!("z3: {error}"))?;
        z3.push(start.elapsed().as_secs_f64());
    }
    println!(
        "\n## Cold synthesis ({} specs; z3's median is {} ms)\n",
        specs.len(),
        rounded(1e3 * median(z3.iter().copied()))
    );
    println!(
        "| setting | solved | complete | median, ms | median ratio to z3 | slowest, s | all, s |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    let (mut curves, mut notes) = (Vec::new(), Vec::new());
    for (name, flags) in &SETTINGS[..2 + usize::from(with_paper)] {
        let timeout = format!("--timeout={limit}");
        let flags: Vec<&str> =
            flags.iter().copied().chain(flags.contains(&"paper").then_some(&*timeout)).collect();
        let mut scores =
            specs.iter().map(|spec| score(&command, spec, &flags)).collect::<Result<Vec<_>>>()?;
        scores.iter_mut().for_each(|score| score.is_solved &= !with_paper || score.seconds <= limit);
        let times = || scores.iter().map(|score| score.seconds);
        let solved: Vec<f64> =
            scores.iter().filter(|score| score.is_solved).map(|score| score.seconds).collect();
        let complete = scores.iter().filter(|score| score.is_complete).count();
        let figures = [
            1e3 * median(times()),
            median(times().zip(&z3).map(|(ours, z3)| ours / z3)),
            quantile(times(), 1.0),
            times().sum(),
        ];
        println!("| {name} | {} | {complete} | {} |", solved.len(), figures.map(rounded).join(" | "));
        if flags.contains(&"paper") {
            let covered = |among: fn(&Spec) -> bool| {
                specs.iter().zip(&scores).filter(|(spec, score)| among(spec) && score.covers_reals).count()
            };
            let finished = specs.iter().filter(|spec| spec.paper_solved).count();
            notes.push(format!(
                "covers_reals: {} in all; {} of the {finished} that the paper's tool finished",
                covered(|_| true),
                covered(|spec| spec.paper_solved)
            ));
        }
        curves.push((*name, solved));
    }
    for (name, baseline) in BASELINES.into_iter().filter(|_| with_paper) {
        let runs = specs.iter().map(|spec| finishes(baseline, spec, limit)).collect::<Result<Vec<_>>>()?;
        let solved: Vec<f64> = runs.into_iter().flatten().collect();
        println!("| {name} | {} | | | | | |", solved.len());
        curves.push((name, solved));
    }
    let memory = specs
        .iter()
        .map(|spec| Ok(probe::run(&spec.file, &spec.inputs, &spec.outputs, "auto", &[])?.megabytes));
    notes.push(format!(
        "Largest peak memory, solvers aside: {} MB",
        rounded(quantile(memory.collect::<Result<Vec<_>>>()?, 1.0))
    ));
    let picture = scratch().join("solved.svg");
    let counted = format!("specs solved, of {}", specs.len());
    let panel = plot::Panel { counted, total: specs.len(), limit, curves };
    plot::against_time(&picture, &[panel], "cold synthesis time for one spec")?;
    println!("\n{}\nPlot: {}", notes.join("\n"), picture.display());
    Ok(())
}

/// The seconds that a baseline takes, if it finishes.
fn finishes(baseline: Baseline, spec: &Spec, limit: f64) -> Result<Option<f64>> {
    let (start, source) = (Instant::now(), Source::read(&spec.file, &spec.name)?);
    let request = Request {
        source,
        inputs: spec.inputs.clone(),
        outputs: spec.outputs.clone(),
        options: Options::default(),
    };
    let is_solved =
        baseline(&request.task()?.1, spec.inputs.len() as u32, start + Duration::from_secs_f64(limit))?;
    Ok(is_solved.then(|| start.elapsed().as_secs_f64()))
}

fn build_command() -> Result<PathBuf> {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("..");
    timed(
        Command::new(env!("CARGO"))
            .args(["build", "--release", "-p", "nqsynth-cli", "--target-dir"])
            .arg(&target)
            .current_dir(root()),
    )?;
    Ok(target.join("release/nqsynth"))
}

fn score(command: &Path, spec: &Spec, flags: &[&str]) -> Result<Score> {
    let cache = scratch().join("cache");
    remove(&cache)?;
    let nqsynth = |verb: &str| {
        let mut nqsynth = Command::new(command);
        nqsynth.arg(verb).arg(&spec.file).args([
            "--inputs",
            &spec.inputs.join(","),
            "--outputs",
            &spec.outputs.join(","),
        ]);
        nqsynth.args(flags).env("NQSYNTH_CACHE_DIR", &cache);
        nqsynth
    };
    let (report, seconds) = timed(nqsynth("synth").args(["--format", "json"]))?;
    let (answers, _) = timed(nqsynth("run").arg("--rows").arg(spec.file.with_extension("csv")))?;
    let statuses = answers.lines().skip(1).map(|line| line.split(',').nth(spec.inputs.len()));
    let agrees = spec
        .rows
        .iter()
        .zip(statuses)
        .all(|(row, status)| row.expected.is_none() || row.expected.as_deref() == status);
    Ok(Score {
        seconds,
        is_complete: report.contains(r#""guarantee": "complete""#),
        covers_reals: report.contains(r#""covers_reals": true"#),
        is_solved: agrees && !report.contains(r#""guarantee": "sound""#),
    })
}
