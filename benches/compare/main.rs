//! Measures nqsynth beside other solvers. `docs/benchmarks.md` has the method and the current figures.
//!
//! ```text
//! cargo bench -- [SECTION...] [FOLDER...] [SPECS.toml...] [PROBLEMS.jsonl...] [--peer=NAME...] [--limit=SECONDS]
//! ```

mod baselines;
mod builds;
mod calls;
mod clean;
mod corpus;
mod everyday;
mod fit;
mod functions;
mod lists;
mod plot;
mod probe;
mod problem;
mod python;
mod roots;
mod scaling;
mod size;
mod statistics;
mod suites;
mod synth;
mod timing;
mod user_crate;
mod work;
mod z3;

use std::path::{Path, PathBuf};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const SECTIONS: [&str; 15] = [
    "everyday",
    "quick",
    "stack",
    "fit",
    "functions",
    "lists",
    "suites",
    "calls",
    "roots",
    "builds",
    "clean",
    "size",
    "scaling",
    "work",
    "synth",
];
/// Adds the paper's strategy and its baselines to `synth`. They are slow, so they run only on request.
const PAPER: &str = "paper";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn scratch() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("compare")
}

fn main() -> Result<()> {
    let mut words: Vec<String> = std::env::args().skip(1).collect();
    if words.first().is_some_and(|word| word == probe::FLAG) {
        return probe::serve(&words[1..]);
    }
    if words.first().is_some_and(|word| word == problem::FLAG) {
        return problem::serve();
    }
    // `cargo test --all-targets` runs this program too, without the flag.
    if words.extract_if(.., |word| word == "--bench").count() == 0 {
        return Ok(());
    }
    let chosen: Vec<String> =
        words.extract_if(.., |word| SECTIONS.contains(&word.as_str()) || word == PAPER).collect();
    let has = |section: &str| chosen.iter().any(|word| word == section);
    let wants = |section: &str| chosen.iter().all(|word| word == PAPER) || has(section);
    let mut files: Vec<PathBuf> =
        words.extract_if(.., |word| word.ends_with(".toml")).map(PathBuf::from).collect();
    files.extend(files.is_empty().then(|| root().join("benches/everyday.toml")));
    let problems: Vec<PathBuf> =
        words.extract_if(.., |word| word.ends_with(".jsonl")).map(PathBuf::from).collect();
    let peers: Vec<String> = words
        .extract_if(.., |word| word.starts_with("--peer="))
        .map(|word| word.replace("--peer=", ""))
        .collect();
    let limit = words
        .extract_if(.., |word| word.starts_with("--limit="))
        .last()
        .map_or(Ok(20.0), |word| word.replace("--limit=", "").parse())?;
    let folders = if words.is_empty() {
        vec![root().join("benches/specs")]
    } else {
        words.iter().map(PathBuf::from).collect()
    };
    let specs = corpus::read(&folders)?;
    std::fs::create_dir_all(scratch())?;
    if ["everyday", "quick", "stack"].into_iter().any(wants) {
        let (cases, user) = everyday::build(&files)?;
        if wants("everyday") {
            everyday::measure(&user, &cases, &peers)?;
        }
        if wants("quick") {
            everyday::quick::measure(&user, &cases)?;
        }
        if wants("stack") {
            everyday::stack::measure(&user, &cases)?;
        }
    }
    if wants("fit") {
        fit::measure()?;
    }
    if wants("functions") {
        functions::measure()?;
    }
    if wants("lists") {
        lists::measure()?;
    }
    if has("suites") && problems.is_empty() {
        return Err("`suites` needs one or more `.jsonl` files of problems".into());
    }
    if wants("suites") && !problems.is_empty() {
        suites::measure(&problems, limit)?;
    }
    if wants("calls") {
        calls::measure(&specs)?;
    }
    if wants("roots") {
        roots::measure()?;
    }
    if wants("builds") {
        builds::measure(&specs)?;
    }
    if wants("clean") {
        clean::measure()?;
    }
    if wants("size") {
        size::measure()?;
    }
    if wants("scaling") {
        scaling::measure()?;
    }
    if wants("work") {
        work::measure(&specs, &problems, limit)?;
    }
    // Last, since the paper's baselines take longer than all the rest.
    if wants("synth") || has(PAPER) {
        synth::measure(&specs, has(PAPER), limit)?;
    }
    Ok(())
}
