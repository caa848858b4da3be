//! z3's opinion of a claim at given inputs.

use crate::term::{Claim, smt_number};
use nqsynth_core::solver::Solvers;
use nqsynth_runtime::BigRational;
use std::io::Write;
use std::process::{Command, Stdio};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opinion {
    NoRealSolution,
    RationalModel,
    IrrationalModel,
    None,
}

pub fn ask(claim: &Claim, strict: bool, inputs: &[BigRational], variables: usize) -> Opinion {
    ask_with(&claim.smt(strict), inputs, variables)
}

pub fn ask_with(formula: &str, inputs: &[BigRational], variables: usize) -> Opinion {
    let define = |var: usize| match inputs.get(var) {
        Some(value) => format!("(define-fun v{var} () Real {})", smt_number(value)),
        None => format!("(declare-fun v{var} () Real)"),
    };
    let script = format!(
        "(set-logic QF_NRA){}(assert {})(check-sat)",
        (0..variables).map(define).collect::<String>(),
        formula
    );
    let mut command = Command::new(Solvers::from_env().z3);
    let mut z3 = command
        .args(["-in", "-model", "-T:3"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("z3 is installed");
    z3.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    let output = String::from_utf8(z3.wait_with_output().unwrap().stdout).unwrap();
    match output.lines().next() {
        Some("unsat") => Opinion::NoRealSolution,
        Some("sat") if output.contains("root-obj") => Opinion::IrrationalModel,
        Some("sat") => Opinion::RationalModel,
        Some("unknown" | "timeout") => Opinion::None,
        _ => panic!("z3 printed {output:?} for {script}"),
    }
}
