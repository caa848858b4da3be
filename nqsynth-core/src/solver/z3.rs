//! Queries to z3, and its answers.

use super::process::{self, Finished};
use super::{Failure, variable_name};
use crate::error::quoted;
use crate::syntax::sexpr::{Document, Sexpr};
use crate::{limits, show};
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::parse_rational;
use nqsynth_runtime::poly::{Poly, Var};
use std::path::Path;
use std::time::Instant;

#[derive(Debug, PartialEq)]
pub enum Answer {
    Unsatisfiable,
    Model(Vec<Real>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Real {
    Rational(Rat),
    /// The real root of a polynomial at this position from the left, counting from zero.
    /// z3 gives such values even where rational models exist.
    Root(Vec<Int>, usize),
}

pub(super) fn check(
    program: &Path,
    formula: &Formula,
    variables: Var,
    deadline: Instant,
) -> Result<Answer, Failure> {
    let arguments =
        ["-smt2".into(), "-in".into(), "-model".into(), format!("-T:{}", process::seconds_beyond(deadline))];
    let Finished { status, output } =
        process::run("z3", program, &arguments, &script(formula, variables), deadline)?;
    if !status.success() {
        return Err(Failure::Broken(format!("z3 failed ({status})")));
    }
    read_answer(&output, variables)
}

fn script(formula: &Formula, variables: Var) -> String {
    let declarations: String =
        (0..variables).map(|var| format!("(declare-fun {} () Real)\n", variable_name(var))).collected();
    format!("(set-logic QF_NRA)\n{declarations}(assert {})\n(check-sat)\n", term(formula))
}

/// The formula in SMT-LIB.
pub fn term(formula: &Formula) -> String {
    let atom = |poly: &Poly, signs: Signs| match signs {
        Signs::NE => format!("(not (= {} 0))", sum(poly)),
        _ => format!("({} {} 0)", signs.symbol(), sum(poly)),
    };
    show::render(formula.nodes(), atom, |and, parts| match parts.len() {
        0 => and.to_string(),
        _ => format!("({} {})", if and { "and" } else { "or" }, parts.join(" ")),
    })
}

/// In standard SMT-LIB, which has no powers and no negative numerals.
fn sum(poly: &Poly) -> String {
    let apply = |op, mut parts: Vec<String>| {
        if parts.len() == 1 { parts.remove(0) } else { format!("({op} {})", parts.join(" ")) }
    };
    let terms = poly.terms().into_iter().map(|(powers, n)| {
        let coefficient = if n.is_negative() { format!("(- {})", n.abs()) } else { n.to_string() };
        let factors = powers
            .into_iter()
            .flat_map(|(var, exponent)| std::iter::repeat_n(variable_name(var), exponent as usize));
        apply("*", [coefficient].into_iter().chain(factors).collected())
    });
    apply("+", terms.collected())
}

/// Reads the output of `z3 -model`. A variable that the model leaves out is zero.
pub fn read_answer(output: &str, variables: Var) -> Result<Answer, Failure> {
    let nonsense = || Failure::Broken(format!("z3 printed {}", quoted(output.trim())));
    let document = Document::parse(output).map_err(|_| nonsense())?;
    let expressions = document.expressions();
    let (verdict, rest) = expressions.split_first().ok_or_else(nonsense)?;
    match (verdict.word(), rest) {
        (Some("unsat"), []) => Ok(Answer::Unsatisfiable),
        (Some("unknown"), _) => Err(Failure::GaveUp("z3 answered `unknown`".into())),
        (Some("timeout"), _) => Err(Failure::Timeout("z3")),
        (Some("sat"), &[model]) => read_model(model, variables).map(Answer::Model).ok_or_else(nonsense),
        _ => Err(nonsense()),
    }
}

fn read_model(model: Sexpr, variables: Var) -> Option<Vec<Real>> {
    let mut values = vec![Real::Rational(Rat::ZERO); variables as usize];
    // Releases before 4.8.10 start the list with the word `model`.
    for definition in model.list()?.into_iter().filter(|item| item.word() != Some("model")) {
        let ("define-fun", parts) = definition.call()? else { return None };
        let [name, _, _, value] = parts[..] else { return None };
        let slot = values.get_mut(name.word()?.strip_prefix('v')?.parse::<usize>().ok()?)?;
        *slot = match value.call() {
            Some(("root-obj", parts)) => {
                let [poly, index] = parts[..] else { return None };
                let (poly, _) = read_term(poly, 0, &Budget::new(limits::EXPANSION_WORK))?;
                Real::Root(
                    Some(poly).filter(|poly| !poly.is_const())?.univariate(),
                    index.word()?.parse::<usize>().ok()?.checked_sub(1)?,
                )
            }
            _ => {
                let (num, den) = read_term(value, 0, &Budget::new(limits::EXPANSION_WORK))?;
                Real::Rational(Rat::new(num.as_const()?.clone(), den).reduced())
            }
        };
    }
    Some(values)
}

/// A polynomial in `x` over a non-zero integer.
fn read_term(term: Sexpr, depth: usize, budget: &Budget) -> Option<(Poly, Int)> {
    const DEEPEST: usize = 16;
    if let Some(word) = term.word() {
        budget.spend((word.len() as u64).pow(2) / 100).ok()?;
        let number = || {
            parse_rational(word).ok().filter(|_| !word.contains(['e', 'E'])).map(|value| Rat::from(&value))
        };
        return if word == "x" {
            Some((Poly::var(0), Int::ONE))
        } else {
            number().map(|value| (value.num.into(), value.den))
        };
    }
    let (op, parts) = term.call().filter(|_| depth < DEEPEST)?;
    let mut operands = parts.iter().map(|&part| read_term(part, depth + 1, budget));
    let first = operands.next()??;
    if (op, parts.len()) == ("-", 1) {
        return Some((-&first.0, first.1));
    }
    operands.try_fold(first, |(a, m), operand| {
        let (b, n) = operand?;
        let times = |p: &Poly, q: &Poly| p.times(q, budget).ok();
        Some(match op {
            "+" if m.is_one() && n.is_one() => (a + &b, m),
            "-" if m.is_one() && n.is_one() => (a - &b, m),
            "*" if m.is_one() && n.is_one() => (times(&a, &b)?, m),
            "/" if m.is_one() && n.is_one() && !b.is_zero() => (a, b.as_const()?.clone()),
            "^" if a == Poly::var(0) && m.is_one() && n.is_one() => (
                a.pow(u32::try_from(b.as_const()?.to_i64()?).ok().filter(|&e| e <= limits::DEGREE)?, budget)
                    .ok()?,
                m,
            ),
            _ => return None,
        })
    })
}
