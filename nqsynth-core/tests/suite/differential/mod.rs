//! Random specs against planted solutions, an independent evaluator and z3.
//!
//! `DIFFERENTIAL_SCALE=100` runs a hundred times as many seeds.

mod generate;
mod invariance;
mod oracle;
mod term;
mod typed;

use crate::common;
use generate::{Family, INPUTS, Problem};
use nqsynth_core::{SolverUse, Strategy};
use nqsynth_runtime::{Guarantee, Outcome};
use oracle::Opinion;
use std::collections::BTreeMap;

const FEW: Family = Family { outputs: 1..=3, atoms: 1..=4, is_linear: false };
const MANY: Family = Family { outputs: 4..=7, atoms: 3..=7, is_linear: false };
const LINEAR: Family = Family { outputs: 2..=8, atoms: 4..=20, is_linear: true };

#[derive(Clone, Copy, PartialEq)]
enum Against {
    Planted,
    Z3,
    /// z3, with programs from the paper's loop.
    Z3OnPaper,
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("DIFFERENTIAL_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

fn check(family: &Family, count: u64, against: Against) {
    let mut tally = BTreeMap::new();
    for seed in seeds(count) {
        let seed = seed << 2 | against as u64;
        check_problem(&generate::problem(family, seed), seed, against, &mut tally);
    }
    println!("{tally:?}");
    assert!(tally["found"] > count && tally["infeasible"] > 0, "the generator has gone stale: {tally:?}");
}

fn check_problem(
    Problem { claim, point, rows }: &Problem,
    seed: u64,
    against: Against,
    tally: &mut BTreeMap<&str, u64>,
) {
    let names: Vec<String> = (0..point.len()).map(|var| format!("v{var}")).collect();
    // Half of the seeds go through each reader.
    let declarations: String = names.iter().map(|name| format!("(declare-const {name} Real)")).collect();
    let text =
        if seed & 4 == 0 { claim.infix() } else { format!("{declarations}(assert {})", claim.smt(false)) };
    let mut request = common::request(&text, &names[..INPUTS].join(","), &names[INPUTS..].join(","));
    if against == Against::Z3OnPaper {
        (request.options.strategy, request.options.solvers) = (Strategy::Paper, SolverUse::Required);
        request.options.timeout = std::time::Duration::from_secs(1);
    }
    let synthesis = common::synthesize(&request).unwrap();
    let (guarantee, program) = (synthesis.guarantee(), synthesis.compile());
    assert!(guarantee == Guarantee::Complete || point.len() > INPUTS + 1, "one output: {}", claim.infix());
    for row in rows {
        let context = format!("seed {seed}, {guarantee}, inputs {},{}: {}", row[0], row[1], claim.infix());
        let outcome = program.run(&row.iter().collect::<Vec<_>>(), point.len() - INPUTS);
        let is_planted = claim.holds(&[row, &point[INPUTS..]].concat());
        let ask =
            |strict| (against != Against::Planted).then(|| oracle::ask(claim, strict, row, point.len()));
        let kind = match outcome {
            Outcome::Found(outputs) => {
                assert!(claim.holds(&[&row[..], &outputs].concat()), "wrong outputs {outputs:?}; {context}");
                let is_denied = synthesis.warnings.iter().any(|warning| warning.contains("no solution"));
                assert!(!is_denied, "called unsatisfiable; {context}");
                "found"
            }
            Outcome::Infeasible => {
                assert!(!is_planted, "missed the planted point; {context}");
                let opinion = ask(false);
                assert_ne!(opinion, Some(Opinion::RationalModel), "{context}");
                if opinion == Some(Opinion::IrrationalModel) {
                    assert!(
                        matches!(ask(true), Some(Opinion::NoRealSolution | Opinion::None)),
                        "missed an interior; {context}"
                    );
                }
                "infeasible"
            }
            Outcome::Unknown => {
                assert_ne!(guarantee, Guarantee::Complete, "{context}");
                let has_interior =
                    matches!(ask(true), Some(Opinion::RationalModel | Opinion::IrrationalModel));
                assert!(guarantee == Guarantee::Sound || !has_interior, "missed an interior; {context}");
                match ask(false) {
                    Some(Opinion::NoRealSolution) => "unknown, no real solution",
                    _ if has_interior => "unknown, has an interior",
                    _ => "unknown",
                }
            }
        };
        *tally.entry(kind).or_default() += 1;
    }
}

/// The rows of the guarantees table that promise `complete` from the form of a spec.
#[test]
fn one_output_linear_and_strict_specs_are_complete() {
    let one = Family { outputs: 1..=1, atoms: 8..=16, is_linear: false };
    let two = Family { outputs: 2..=2, atoms: 1..=3, is_linear: false };
    for seed in seeds(40) {
        for (family, is_strict) in [(&one, false), (&LINEAR, false), (&two, true)] {
            let Problem { claim, point, .. } = generate::problem(family, seed);
            let spec = claim.infix();
            let spec = if is_strict {
                spec.replace("<=", "<").replace(">=", ">").replace(" = ", " != ")
            } else {
                spec
            };
            let outputs: Vec<String> = (INPUTS..point.len()).map(|var| format!("v{var}")).collect();
            let synthesis = common::synthesize(&common::request(&spec, "v0,v1", &outputs.join(","))).unwrap();
            assert_eq!(synthesis.guarantee(), Guarantee::Complete, "{spec}");
        }
    }
}

#[test]
fn few_outputs_find_planted_points() {
    check(&FEW, 400, Against::Planted);
}

#[test]
fn many_outputs_find_planted_points() {
    check(&MANY, 25, Against::Planted);
}

#[test]
fn linear_specs_find_planted_points() {
    check(&LINEAR, 100, Against::Planted);
}

#[test]
#[ignore = "needs z3"]
fn few_outputs_agree_with_z3() {
    check(&FEW, 300, Against::Z3);
}

#[test]
#[ignore = "needs z3"]
fn many_outputs_agree_with_z3() {
    check(&MANY, 15, Against::Z3);
}

#[test]
#[ignore = "needs z3"]
fn linear_specs_agree_with_z3() {
    check(&LINEAR, 60, Against::Z3);
}

#[test]
#[ignore = "needs z3 and QEPCAD"]
fn the_papers_loop_agrees_with_z3() {
    check(&FEW, 25, Against::Z3OnPaper);
}
