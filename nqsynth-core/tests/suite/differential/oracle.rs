//! z3's opinion of a claim at given inputs.

use super::term::{Claim, smt_number};
use nqsynth_core::solver::Solvers;
use nqsynth_runtime::BigRational;
use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opinion {
    NoRealSolution,
    RationalModel,
    IrrationalModel,
    None,
}

/// Each way to ask, with the milliseconds that it gets. z3's time depends so much on its order of variables that several
/// short tries decide as many questions as one of three seconds does.
const TRIES: [(&str, u64); 5] = [
    ("(check-sat)", 500),
    ("(check-sat-using smt)", 200),
    ("(check-sat-using (with qfnra-nlsat :shuffle_vars true :seed 1))", 200),
    ("(check-sat-using (with qfnra-nlsat :shuffle_vars true :seed 2))", 200),
    ("(check-sat-using (with qfnra-nlsat :reorder false))", 200),
];

thread_local! {
    /// Most questions take z3 less time than starting it does, so each test keeps one.
    static Z3: RefCell<Session> = RefCell::new(Session::start());
}

struct Session {
    process: Child,
    lines: Receiver<String>,
}

impl Session {
    fn start() -> Self {
        let mut command = Command::new(Solvers::from_env().z3);
        let mut process =
            command.arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("z3 is installed");
        let (output, (sender, lines)) = (BufReader::new(process.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self { process, lines }
    }

    /// What z3 prints for a script, or `timeout`. Its own limit does not stop every long step, so it is started again then.
    fn answer(&mut self, script: &str, patience: Duration) -> String {
        writeln!(self.process.stdin.as_ref().unwrap(), "{script}(reset)(echo \"done\")").unwrap();
        let (deadline, mut output) = (Instant::now() + patience, String::new());
        loop {
            match self.lines.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(line) if line == "done" => return output,
                Ok(line) => output += &(line + "\n"),
                Err(RecvTimeoutError::Disconnected) => panic!("z3 ended with {output:?} on {script}"),
                Err(RecvTimeoutError::Timeout) => {
                    *self = Self::start();
                    return "timeout".into();
                }
            }
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub fn ask(claim: &Claim, strict: bool, inputs: &[BigRational], variables: usize) -> Opinion {
    ask_with(&claim.smt(strict), inputs, variables)
}

pub fn ask_with(formula: &str, inputs: &[BigRational], variables: usize) -> Opinion {
    let define = |var: usize| match inputs.get(var) {
        Some(value) => format!("(define-fun v{var} () Real {})", smt_number(value)),
        None => format!("(declare-fun v{var} () Real)"),
    };
    let definitions: String = (0..variables).map(define).collect();
    for (check, milliseconds) in TRIES {
        let script = format!("(set-logic QF_NRA){definitions}(assert {formula}){check}(get-model)");
        let output = Z3.with_borrow_mut(|z3| z3.answer(&script, Duration::from_millis(milliseconds)));
        match output.lines().next() {
            Some("unsat") => return Opinion::NoRealSolution,
            Some("sat") if output.contains("root-obj") => return Opinion::IrrationalModel,
            Some("sat") => return Opinion::RationalModel,
            Some("unknown" | "timeout") => {}
            _ => panic!("z3 printed {output:?} for {script}"),
        }
    }
    Opinion::None
}
