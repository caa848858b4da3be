//! Quantifier elimination by QEPCAD B, and its answers.
//!
//! Its input language has no `*`, no `_` in names and only integer coefficients, and it crashes on a
//! syntax error.

use super::process::{self, Finished};
use super::{Failure, variable_name};
use crate::error::quoted;
use crate::show;
use crate::source::Language;
use crate::spec::Expansion;
use crate::syntax::{Parsed, Text};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};
use std::path::Path;
use std::time::Instant;

/// Sizes of its garbage-collected space. The largest takes 0.4 s to set up, so they are tried in turn.
const CELLS: [u32; 3] = [1_000_000, 10_000_000, 100_000_000];
const ANSWER_START: &str = "An equivalent quantifier-free formula:";

/// QEPCAD reports a faulty installation as it does a hard query. An easy query tells them apart.
pub(super) fn eliminate(
    program: &Path,
    formula: &Formula,
    bound: &[Var],
    deadline: Instant,
) -> Result<Formula, Failure> {
    query(program, formula, bound, deadline).map_err(|failure| {
        let easy = Formula::atom(&Poly::var(1) * &Poly::var(1) - &Poly::var(0), Signs::LT);
        match query(program, &easy, &[1], deadline) {
            Ok(_) => failure,
            Err(timeout @ Failure::Timeout(_)) => timeout,
            Err(cause) => Failure::Unusable(format!("QEPCAD does not work here: {cause}")),
        }
    })
}

fn query(program: &Path, formula: &Formula, bound: &[Var], deadline: Instant) -> Result<Formula, Failure> {
    let (bound, free): (Vec<Var>, Vec<Var>) = formula.vars().into_iter().partition(|var| bound.contains(var));
    let ask = |hong: bool| {
        for cells in CELLS {
            let arguments = [
                "-noecho".into(),
                format!("+N{cells}"),
                "-t".into(),
                process::seconds_beyond(deadline).to_string(),
            ];
            let Finished { status, output } =
                process::run("QEPCAD", program, &arguments, &script(formula, &free, &bound, hong), deadline)?;
            match status.code() {
                Some(0) => return Ok(output),
                _ if output.contains("Too few cells reclaimed") => {}
                _ => {
                    let reason =
                        output.split_once("Reason for the failure:").map_or(&*output, |(_, rest)| rest);
                    let reason = quoted(reason.trim().lines().next().unwrap_or_default());
                    return Err(Failure::GaveUp(format!("QEPCAD stopped ({status}) with {reason}")));
                }
            }
        }
        Err(Failure::GaveUp("QEPCAD ran out of memory".into()))
    };
    let mut output = ask(false)?;
    if has_warning(&output) && free.len() + bound.len() > 3 {
        output = ask(true)?;
    }
    read_answer(&output, &free)
}

/// With `hong`, uses Hong's projection above three variables, which the manual prescribes when
/// McCallum's cannot be shown valid.
fn script(formula: &Formula, free: &[Var], bound: &[Var], hong: bool) -> String {
    let names: Vec<String> = free.iter().chain(bound).map(|&var| variable_name(var)).collected();
    let prefix: String = names[free.len()..].iter().map(|name| format!("(E {name})")).collected();
    let atom = |poly: &Poly, signs: Signs| {
        format!("{} {} 0", show::poly(poly, " ", &variable_name), signs.symbol().replace('!', "/"))
    };
    let body = show::render(formula.nodes(), atom, |and, parts| {
        format!("[{}]", parts.join(if and { " /\\ " } else { " \\/ " }))
    });
    let operators: Vec<&str> = (1..names.len()).map(|level| if level <= 2 { "m" } else { "h" }).collected();
    let choice = if hong { format!("go\nproj-operator ({})\n", operators.join(",")) } else { String::new() };
    format!("[]\n({})\n{}\n{prefix}[{body}].\n{choice}finish\n", names.join(","), free.len())
}

/// Warnings come before the answer, and say that the projection or the simplified formula may be wrong.
fn has_warning(output: &str) -> bool {
    let output = output.to_lowercase();
    ["warning", "error", "may not be valid"].iter().any(|word| output.contains(word))
}

/// Reads QEPCAD's output, whose answer may hold only the variables `free`.
pub fn read_answer(output: &str, free: &[Var]) -> Result<Formula, Failure> {
    if has_warning(output) {
        return Err(Failure::GaveUp("QEPCAD warned that its answer may be wrong".into()));
    }
    let answer = output
        .split_once(ANSWER_START)
        .and_then(|(_, rest)| rest.split_once("===="))
        .map(|(answer, _)| answer.trim());
    let nonsense = || Failure::Broken(format!("QEPCAD printed {}", quoted(answer.unwrap_or(output).trim())));
    let answer = answer.ok_or_else(nonsense)?;
    if answer.contains("_root_") {
        return Err(Failure::GaveUp("QEPCAD's answer needs indexed roots".into()));
    }
    let all: Vec<String> = (0..=free.iter().copied().max().unwrap_or(0)).map(variable_name).collected();
    let formula = || {
        let text =
            Text { spec: &to_infix(answer)?, inputs: &[], outputs: &all, objective: None, is_in_rust: false };
        let Parsed { tree, names, .. } = text.parse(Language::Infix).ok()?;
        Some(Expansion::of(&tree, &names).ok()?.task.formula)
            .filter(|formula| formula.vars().iter().all(|var| free.contains(var)))
    };
    formula().ok_or_else(nonsense)
}

/// Respells an answer in the infix spec language; `None` if it holds anything unexpected.
fn to_infix(answer: &str) -> Option<String> {
    const DEEPEST: usize = 100;
    let (mut infix, mut after_factor, mut depth) = (String::new(), false, 0usize);
    for word in answer.replace('[', " [ ").replace(']', " ] ").split_whitespace() {
        let unsigned = word.strip_prefix('-').unwrap_or(word);
        let (base, exponent) = unsigned.split_once('^').unwrap_or((unsigned, "1"));
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let is_factor = is_digits(base.strip_prefix('v').unwrap_or(base)) && is_digits(exponent);
        infix += if is_factor && after_factor && unsigned == word { "*" } else { " " };
        depth = depth
            .checked_add_signed(isize::from(word == "[") - isize::from(word == "]"))
            .filter(|&depth| depth < DEEPEST)?;
        infix += match word {
            "[" => "(",
            "]" => ")",
            "/\\" => "&&",
            "\\/" => "||",
            "/=" => "!=",
            "TRUE" => "true",
            "FALSE" => "false",
            "+" | "-" | "<" | "<=" | "=" | ">=" | ">" => word,
            _ => is_factor.then_some(word)?,
        };
        after_factor = is_factor;
    }
    Some(infix)
}
