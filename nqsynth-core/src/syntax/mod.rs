//! The two spec languages, read into one tree.

mod constant;
mod functions;
mod infix;
mod inputs;
mod lexer;
mod methods;
pub mod sexpr;
mod smtlib;
mod sources;
mod tree;
mod warnings;

pub use lexer::{indexed_names, measured_names};
pub use sources::Sources;
pub use tree::{Fold, Id, Op, Tree};

use crate::error::Error;
use crate::limits;
use crate::names::Names;
use crate::options::Objective;
use crate::source::Language;
use nqsynth_runtime::collect::Collect;
use warnings::{Hidden, unused_outputs};

/// A spec with its lists of variables, and with an objective that is given apart from it.
pub struct Text<'a> {
    pub spec: &'a str,
    pub inputs: &'a [String],
    pub outputs: &'a [String],
    pub objective: Option<&'a Objective>,
    pub is_in_rust: bool,
}

pub struct Parsed {
    pub tree: Tree,
    pub names: Names,
    pub warnings: Vec<String>,
}

impl Text<'_> {
    /// Where the objective starts. Spans count as if it followed the spec on a line of its own.
    pub fn objective_start(&self) -> usize {
        self.spec.len() + 1
    }

    /// Deep nesting needs a stack of [`limits::STACK_BYTES`].
    pub fn parse(&self, language: Language) -> Result<Parsed, Error> {
        let objective = self.objective.map_or("", |objective| &objective.text);
        if self.spec.len() + objective.len() > limits::FILE_BYTES {
            return Err(Error::limit(&(0..0), "file size", format!("{} MiB", limits::FILE_BYTES >> 20)));
        }
        let shifted = format!(
            "{}\n{objective}",
            " ".repeat(if self.objective.is_some() { self.spec.len() } else { 0 })
        );
        let objective = self.objective.map(|objective| (&*shifted, objective.maximize));
        let (mut parsed, bound) = match language {
            Language::Infix => {
                let mut names = Names::new(self.inputs, self.outputs, &|_| None)?;
                names.is_in_rust = self.is_in_rust;
                let mut hidden = Hidden::default();
                let (tree, bound) = infix::parse(self.spec, objective, &names, &mut hidden)?;
                (Parsed { tree, warnings: hidden.warnings(&names), names }, bound)
            }
            Language::SmtLib => (smtlib::parse(self.spec, objective, self.inputs, self.outputs)?, Vec::new()),
        };
        let bound: Vec<&str> = bound.iter().map(String::as_str).collected();
        inputs::settle(&mut parsed.tree, &mut parsed.names, &bound)?;
        parsed.warnings.extend(unused_outputs(&parsed.tree, &parsed.names));
        Ok(parsed)
    }
}
