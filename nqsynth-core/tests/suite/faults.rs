//! Solvers that are missing, crash, print nonsense, lie or hang.
#![cfg(unix)]

use crate::common::{answer, request};
#[cfg(target_os = "linux")]
use crate::processes;
use nqsynth_core::cache::Cache;
use nqsynth_core::solver::Solvers;
use nqsynth_core::{Error, Guarantee, Request, SolverUse, Strategy, Synthesis};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use tempfile::TempDir;

/// Lifting finds (1, 2) at x = 9 but is not complete, so the solvers are asked.
const CUBES: &str = "y^3 + z^3 == x";
const MODEL: &str =
    "echo 'sat ((define-fun v0 () Real 9.0) (define-fun v1 () Real 1.0) (define-fun v2 () Real 2.0))'";

fn script(folder: &Path, name: &str, body: &str) -> PathBuf {
    // A shell writes it: a file that this process had open could still be busy in another test's child.
    let path = folder.join(name);
    let write = r#"printf '#!/bin/sh\ncd "%s"\n%s\n' "$1" "$2" > "$0" && chmod +x "$0""#;
    assert!(
        Command::new("sh").args(["-c", write]).arg(&path).arg(folder).arg(body).status().unwrap().success()
    );
    path
}

fn fake(z3: &str, qepcad: &str) -> (Solvers, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    (Solvers { z3: script(folder.path(), "z3", z3), qepcad: script(folder.path(), "qepcad", qepcad) }, folder)
}

fn cubes(strategy: Strategy) -> Request {
    let mut request = request(CUBES, "x", "y,z");
    (request.options.strategy, request.options.solvers) = (strategy, SolverUse::Auto);
    request
}

fn with(request: &Request, solvers: &Solvers) -> Result<Synthesis, Error> {
    request.synthesize(&Cache::default(), solvers, &|_| {})
}

/// Checks both strategies, and returns the reasons that they give.
fn survives(solvers: &Solvers) -> String {
    let mut reasons = Vec::new();
    for (strategy, guarantee) in [(Strategy::Auto, Guarantee::Interior), (Strategy::Paper, Guarantee::Sound)]
    {
        let mut request = cubes(strategy);
        request.options.timeout = Duration::from_secs(if strategy == Strategy::Auto { 30 } else { 6 });
        let synthesis = with(&request, solvers).unwrap();
        assert_eq!(synthesis.guarantee(), guarantee);
        for x in ["9", "35", "1729"] {
            assert_ne!(answer(&synthesis, &request, x), "infeasible");
        }
        reasons.extend(synthesis.reasons());
    }
    reasons.join("\n")
}

#[test]
fn a_missing_solver_lowers_the_guarantee_or_fails_where_required() {
    let solvers = Solvers { z3: "no-z3".into(), qepcad: "/no/qepcad".into() };
    assert!(survives(&solvers).contains("z3 and QEPCAD were not found"));
    let mut request = cubes(Strategy::Auto);
    request.options.solvers = SolverUse::Required;
    assert!(with(&request, &solvers).unwrap_err().to_string().contains("apt-get install"));
}

#[test]
fn a_crash_is_no_answer_whatever_came_before_it() {
    assert!(survives(&fake("echo unsat; kill -SEGV $$", "exit 0").0).contains("z3 failed"));
    let crash = "printf 'An equivalent quantifier-free formula:\\nFALSE\\n====\\n'; kill -SEGV $$";
    survives(&fake(MODEL, crash).0);
}

#[test]
fn nonsense_is_no_answer() {
    assert!(survives(&fake("printf '\\377((unsat'", "exit 0").0).contains("z3 printed"));
    assert!(survives(&fake("yes unsat", "exit 0").0).contains("printed more than"));
    survives(&fake(MODEL, "echo TRUE").0);
}

#[test]
fn a_false_proof_is_caught() {
    assert!(survives(&fake("echo unsat", "exit 0").0).contains("exclude an input that has a solution"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_hanging_solver_is_killed_with_children_that_left_its_group() {
    let hang = "setsid sleep 600 & echo $! $$ >> pids; exec sleep 600";
    for (solvers, folder) in [fake(hang, "exit 0"), fake(MODEL, hang)] {
        survives(&solvers);
        let pids = std::fs::read_to_string(folder.path().join("pids")).unwrap();
        assert!(!pids.is_empty());
        assert!(processes::all_end(&pids));
    }
}

#[test]
fn no_solver_starts_for_a_complete_plan_or_a_cache_hit_until_one_is_replaced() {
    let (solvers, folder) = fake("echo >> calls; exit 1", "exit 1");
    let cache = Cache { shared: Some(folder.path().join("cache")), ..Cache::default() };
    let calls_after = |request: &Request| {
        request.synthesize(&cache, &solvers, &|_| {}).unwrap();
        std::fs::read(folder.path().join("calls")).map_or(0, |calls| calls.len())
    };
    let mut strict = cubes(Strategy::Auto);
    strict.source.text = CUBES.replace("==", "<");
    assert_eq!([&strict, &cubes(Strategy::Auto), &cubes(Strategy::Auto)].map(calls_after), [0, 1, 1]);
    script(folder.path(), "z3", "echo >> calls; echo unknown");
    assert_eq!(calls_after(&cubes(Strategy::Auto)), 2);
}

#[test]
fn a_fault_of_the_environment_is_not_remembered() {
    let undefined = "echo 'Reason for the failure: qe is undefined'; exit 1";
    for (z3, qepcad) in [("exit 127", "exit 0"), ("kill -9 $$", "exit 0"), (MODEL, undefined)] {
        let (solvers, folder) = fake(z3, qepcad);
        let cache = Cache { shared: Some(folder.path().join("cache")), ..Cache::default() };
        let mut request = cubes(Strategy::Paper);
        request.options.timeout = Duration::from_secs(600);
        let reasons = request.synthesize(&cache, &solvers, &|_| {}).unwrap().reasons().join("\n");
        assert!(reasons.contains("could not be run") || reasons.contains("qe is undefined"), "{reasons}");
        assert!(!folder.path().join("cache").exists());
    }
}

#[test]
fn a_hurried_proof_is_tried_again_once_it_is_required() {
    let (solvers, folder) = fake("echo >> calls; exec sleep 600", "exit 0");
    let cache = Cache { shared: Some(folder.path().join("cache")), ..Cache::default() };
    let mut request = cubes(Strategy::Auto);
    let advice = request.synthesize(&cache, &solvers, &|_| {}).unwrap().advice().join("\n");
    assert!(advice.contains("require `complete`") && !advice.contains("timeout"), "{advice}");
    std::fs::write(folder.path().join("calls"), "").unwrap();
    request.options.require = Some(Guarantee::Complete);
    let error = request.synthesize(&cache, &solvers, &|_| {}).unwrap_err().to_string();
    assert!(!error.contains("timeout"), "{error}");
    assert_eq!(std::fs::read(folder.path().join("calls")).unwrap().len(), 1);
}
