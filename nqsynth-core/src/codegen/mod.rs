//! Rust code for a program: straight-line code for its coefficients, constants for its steps, and a
//! call into the runtime.
//!
//! All of it sits in a module of its own, which none of the user's names can reach into.

mod coefficients;
mod docs;
mod steps;

pub use docs::documentation;

use crate::source::Source;
use crate::synthesis::Synthesis;

/// The module's name. Its function `call` takes a slice of references to the inputs.
pub const MODULE: &str = "nqsynth_generated";

/// How the function returns its outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Returns {
    /// `Outcome` rather than `Option`.
    pub outcome: bool,
    pub grouping: Grouping,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    Single,
    Tuple,
    Array,
}

impl Returns {
    /// The type, with `prefix` before the names that nqsynth exports.
    fn spell(self, prefix: &str, outputs: usize) -> String {
        let number = format!("{prefix}BigRational");
        let inner = match self.grouping {
            Grouping::Array => format!("[{number}; {outputs}]"),
            _ => self.group(vec![number; outputs]),
        };
        if self.outcome {
            format!("{prefix}Outcome<{inner}>")
        } else {
            format!("::core::option::Option<{inner}>")
        }
    }

    fn group(self, items: Vec<String>) -> String {
        match (self.grouping, items.len()) {
            (Grouping::Single, _) => items.concat(),
            (Grouping::Tuple, 1) => format!("({},)", items[0]),
            (Grouping::Tuple, _) => format!("({})", items.join(", ")),
            (Grouping::Array, _) => format!("[{}]", items.join(", ")),
        }
    }
}

/// The items of the module, which must also import the facade's `__private` as `rt`.
pub fn module_items(synthesis: &Synthesis, returns: Returns) -> String {
    let compiled = synthesis.compile_with(Clone::clone);
    let outputs = synthesis.names.outputs().len();
    let found = returns.group((0..outputs).map(|index| format!("point.output({index})")).collect());
    let arms = if returns.outcome {
        format!(
            "rt::Outcome::Found({found}),\n        rt::Outcome::Infeasible => rt::Outcome::Infeasible,\n        rt::Outcome::Unknown => rt::Outcome::Unknown"
        )
    } else {
        format!("::core::option::Option::Some({found}),\n        _ => ::core::option::Option::None")
    };
    let (code, steps) = (coefficients::function(&compiled.code), steps::constant(&compiled.root));
    let (result, variables) = (returns.spell("rt::", outputs), compiled.variables);
    format!(
        "{code}

struct Native;

impl rt::Code for Native {{
    fn approximate(&self, piece: u32, m: &mut rt::Approximate<'_>) {{
        coefficients(piece, m);
    }}

    fn exact(&self, piece: u32, m: &mut rt::Exact<'_>) {{
        coefficients(piece, m);
    }}
}}

static STEPS: rt::Step<rt::Shape, rt::Linked> = {steps};

pub(super) fn call(inputs: &[&rt::BigRational]) -> {result} {{
    let mut point = rt::Point::new(inputs);
    match point.run(&STEPS, &Native, {variables}) {{
        rt::Outcome::Found(()) => {arms},
    }}
}}
"
    )
}

/// A whole function named `name`, to paste into a crate that depends on `nqsynth`.
pub fn standalone(synthesis: &Synthesis, source: &Source, name: &str) -> String {
    let (inputs, outputs) = (synthesis.names.inputs(), synthesis.names.outputs().len());
    let returns =
        Returns { outcome: true, grouping: if outputs == 1 { Grouping::Single } else { Grouping::Tuple } };
    let mut arguments: Vec<String> = Vec::new();
    for (index, input) in inputs.iter().enumerate() {
        let numbered = format!("input_{index}");
        arguments.push(if is_plain_identifier(input) && !input.starts_with("input_") {
            input.clone()
        } else {
            numbered
        });
    }
    let parameters: Vec<String> =
        arguments.iter().map(|name| format!("{name}: &::nqsynth::BigRational")).collect();
    let indent = |text: String, prefix: &str| {
        text.lines().map(|line| format!("{}\n", format!("{prefix}{line}").trim_end())).collect::<String>()
    };
    format!(
        "{}#[allow(clippy::pedantic, clippy::too_many_arguments, clippy::type_complexity)]
pub fn {name}({}) -> {} {{
    mod {MODULE} {{
        use ::nqsynth::__private as rt;

{}    }}
    {MODULE}::call(&[{}])
}}
",
        indent(documentation(synthesis, source), "/// "),
        parameters.join(", "),
        returns.spell("::nqsynth::", outputs),
        indent(module_items(synthesis, returns), "        "),
        arguments.join(", "),
    )
}

/// Whether `name` is in snake case and is no keyword of any edition.
fn is_plain_identifier(name: &str) -> bool {
    const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
        final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct \
        super trait true try type typeof unsafe unsized use virtual where while yield";
    name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_')
        && !KEYWORDS.split(' ').any(|keyword| keyword == name)
}
