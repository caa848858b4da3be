//! Checks that the arguments which the reader passes over do not change what a script means.

use crate::error::{Error, quoted};
use crate::syntax::sexpr::Sexpr;

/// With these, OptiMathSAT restricts the values of an objective.
const BOUNDS: [&str; 4] = [":lower", ":upper", ":local-lb", ":local-ub"];
/// The commands whose loss would change the spec and cause no other error.
const CONSTRAINING: [&str; 4] = ["assert", "assert-soft", "minimize", "maximize"];

fn is_keyword(item: Sexpr) -> bool {
    item.word().is_some_and(|word| word.starts_with(':'))
}

/// The items that are neither a keyword nor the value that follows one.
fn non_attributes<'a>(items: &[Sexpr<'a>]) -> Vec<Sexpr<'a>> {
    let mut found = Vec::new();
    let mut follows_keyword = false;
    for &item in items {
        if !is_keyword(item) && !follows_keyword {
            found.push(item);
        }
        follows_keyword = is_keyword(item);
    }
    found
}

/// Checks what follows the term of `minimize` or `maximize`.
pub fn check_objective(verb: &str, rest: &[Sexpr]) -> Result<(), Error> {
    if let Some(extra) = non_attributes(rest).first() {
        let message = format!("`{verb}` takes one term, and {} is a second", quoted(extra.text()));
        return Err(Error::at(extra.span(), message).help("add them up with weights, or keep one"));
    }
    if let Some(bound) = rest.iter().find(|item| BOUNDS.contains(&item.text())) {
        let message = format!("the attribute {} is not supported", quoted(bound.text()));
        return Err(Error::at(bound.span(), message).help("state the objective's bound with `assert`"));
    }
    Ok(())
}

/// Checks what follows the term of `!`.
pub fn check_annotation(rest: &[Sexpr]) -> Result<(), Error> {
    if let Some(extra) = non_attributes(rest).first() {
        let message = format!("`!` takes one term, and {} is a second", quoted(extra.text()));
        return Err(Error::at(extra.span(), message)
            .help("join conditions with `and`; only attributes, such as `:named a`, may follow the term"));
    }
    Ok(())
}

/// Checks the arguments of a command that is ignored. A misplaced `)` can put another command there.
pub fn check_ignored(command: &str, arguments: &[Sexpr]) -> Result<(), Error> {
    for argument in non_attributes(arguments) {
        if let Some((inner, _)) = argument.call().filter(|(inner, _)| CONSTRAINING.contains(inner)) {
            let message = format!("this `{inner}` is inside {}, which is ignored", quoted(command));
            return Err(Error::at(argument.span(), message).help("close the command before it with `)`"));
        }
    }
    // z3 takes the arguments of `check-sat` for assumptions.
    if let ("check-sat", [assumption, ..]) = (command, arguments) {
        return Err(Error::at(assumption.span(), "`check-sat` takes no arguments")
            .help("state an assumption with `assert`"));
    }
    Ok(())
}
