//! Warnings about a spec that is valid, but probably does not say what was meant.

use super::Tree;
use crate::error::quoted;
use crate::names::Names;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::sorted::Set;
use std::collections::HashSet;

/// What gives a name a meaning within a spec.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binder {
    Let,
    Index,
    Quantifier,
    /// A constant that an SMT-LIB script defines.
    Definition,
}

/// The inputs and outputs whose names a spec gives another meaning. It is a set, because the body of a
/// range is read many times.
#[derive(Default)]
pub struct Hidden(Set<(String, Binder)>);

impl Hidden {
    /// Records the name if it is that of an input or an output.
    pub fn note(&mut self, name: &str, binder: Binder, names: &Names) {
        if names.has(name) {
            self.0.insert((name.to_owned(), binder));
        }
    }

    pub fn warnings(&self, names: &Names) -> Vec<String> {
        self.0.iter().map(|(name, binder)| hiding(name, *binder, names)).collected()
    }
}

fn hiding(name: &str, binder: Binder, names: &Names) -> String {
    let is_output = names.outputs().iter().any(|output| output == name || names.listed_name(output) == name);
    let role = if is_output { "output" } else { "input" };
    let (subject, advice) = match binder {
        Binder::Let => ("a `let`", format!("rename it, or constrain the {role} with `==`")),
        Binder::Index => ("the index of a range", "rename the index".to_owned()),
        Binder::Quantifier => ("the variable of a quantifier", "rename that variable".to_owned()),
        Binder::Definition => {
            ("a definition", format!("rename it, or declare the {role} and assert its value"))
        }
    };
    format!("{subject} hides the {role} {}; {advice}", quoted(name))
}

/// A warning for each output, or array of outputs, that the finished tree leaves out.
pub fn unused_outputs(tree: &Tree, names: &Names) -> Vec<String> {
    let used: HashSet<&str> = tree.variables().into_iter().map(|(name, _)| name).collect();
    let place = if tree.objective.is_some() { "the spec or the objective" } else { "the spec" };
    let mut warnings = Vec::new();
    for elements in names.outputs().chunk_by(|a, b| names.listed_name(a) == names.listed_name(b)) {
        let unused: Vec<&String> = elements.iter().filter(|name| !used.contains(name.as_str())).collected();
        let subject = match unused[..] {
            [] => continue,
            [first, ..] if unused.len() == elements.len() => {
                format!("the output {} is", quoted(names.listed_name(first)))
            }
            [only] => format!("the output {} is", quoted(only)),
            [first, ..] => {
                format!("the output {} and {} more of its array are", quoted(first), unused.len() - 1)
            }
        };
        warnings.push(format!(
            "{subject} never used in {place}, so any value will do; add a condition, or list fewer outputs"
        ));
    }
    warnings
}
