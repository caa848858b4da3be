//! The split of a spec's variables into inputs and outputs.

use crate::error::{Error, Subject, closest, printable, quoted};
use crate::limits;
use crate::syntax::Tree;
use nqsynth_runtime::poly::Var;
use std::collections::HashMap;

/// The inputs, then the outputs. A variable's number is its position.
#[derive(Clone, Debug)]
pub struct Names {
    names: Vec<String>,
    numbers: HashMap<String, Var>,
    inputs: usize,
}

/// Reads `a, b`. A name in bars, as SMT-LIB quotes it, may hold commas.
pub fn split_names(list: &str) -> Vec<String> {
    let mut in_bars = false;
    let names = list.split(|c| {
        in_bars ^= c == '|';
        c == ',' && !in_bars
    });
    let unquoted = |name: &str| {
        name.strip_prefix('|').and_then(|name| name.strip_suffix('|')).unwrap_or(name).to_owned()
    };
    names.map(str::trim).filter(|name| !name.is_empty()).map(unquoted).collect()
}

/// Checks the lists alone: there is an output, and no name is repeated.
pub fn check_names(inputs: &[String], outputs: &[String]) -> Result<(), Error> {
    Names::new(inputs, outputs).map(drop)
}

impl Names {
    pub fn new(inputs: &[String], outputs: &[String]) -> Result<Self, Error> {
        if outputs.is_empty() {
            return Err(Error::new(Subject::Outputs, "a spec needs at least one output"));
        }
        let names = [inputs, outputs].concat();
        if names.len() > limits::VARIABLES {
            let message = format!("the spec is past the variable limit of {}", limits::VARIABLES);
            return Err(Error::new(Subject::Outputs, message));
        }
        let mut numbers = HashMap::new();
        for (number, name) in names.iter().enumerate() {
            let Some(earlier) = numbers.insert(name.clone(), number as Var) else { continue };
            let (was_input, is_input) = ((earlier as usize) < inputs.len(), number < inputs.len());
            let subject = if is_input { Subject::Inputs } else { Subject::Outputs };
            return Err(if was_input == is_input {
                Error::new(subject, format!("{} is listed twice", quoted(name)))
            } else {
                Error::new(subject, format!("{} is both an input and an output", quoted(name)))
                    .help("remove it from one of the lists")
            });
        }
        Ok(Self { names, numbers, inputs: inputs.len() })
    }

    /// Checks that every variable of the spec is listed.
    pub fn check(&self, tree: &Tree) -> Result<(), Error> {
        let Some((name, span)) = tree.variables().find(|(name, _)| self.number(name).is_none()) else {
            return Ok(());
        };
        let used: std::collections::HashSet<&str> = tree.variables().map(|(name, _)| name).collect();
        let listed = || self.names.iter().map(String::as_str);
        let near = closest(name, listed().filter(|name| !used.contains(name)))
            .or_else(|| closest(name, listed().filter(|_| name.len() > 1)));
        let letters: Vec<String> = name.chars().take(4).map(String::from).collect();
        let distinct = letters.windows(2).all(|pair| pair[0] != pair[1]);
        let is_product = letters.concat() == name
            && distinct
            && letters.iter().all(|letter| self.number(letter).is_some());
        let error = Error::at(span, format!("{} is neither an input nor an output", quoted(name)));
        Err(match near {
            _ if is_product => error.help(format!("for a product, write `{}`", letters.join("*"))),
            Some(near) => error.help(format!("did you mean {}?", quoted(near))),
            None => error.help("add it to the inputs or the outputs"),
        })
    }

    pub fn number(&self, name: &str) -> Option<Var> {
        self.numbers.get(name).copied()
    }

    pub fn inputs(&self) -> &[String] {
        &self.names[..self.inputs]
    }

    pub fn outputs(&self) -> &[String] {
        &self.names[self.inputs..]
    }

    pub fn count(&self) -> Var {
        self.names.len() as Var
    }

    /// The name to show for a variable. Auxiliary variables are `helper1`, `helper2` and so on.
    pub fn show(&self, var: Var) -> String {
        match self.names.get(var as usize) {
            Some(name) if name.chars().all(|c| c.is_alphanumeric() || c == '_') => name.clone(),
            Some(name) => format!("|{}|", name.chars().map(printable).collect::<String>()),
            None => {
                let mut name = format!("helper{}", var + 1 - self.count());
                while self.numbers.contains_key(&name) {
                    name.push('_');
                }
                name
            }
        }
    }
}
