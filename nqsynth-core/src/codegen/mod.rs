//! Rust code for a program: straight-line code for its coefficients, constants for its steps, and a
//! call into the runtime.
//!
//! All of it sits in a module of its own, which none of the user's names can reach into.

mod coefficients;
mod docs;
mod graph;
mod returns;
mod steps;

pub use docs::documentation;
pub use returns::{Layout, Returns, Wrapper};

use crate::interpreter::{CompiledQuery, Runnable};
use crate::source::Source;
use crate::synthesis::Synthesis;
use crate::types::Type;
use nqsynth_engine::planner::Plan;
use nqsynth_engine::planner::query::Goal;
use nqsynth_engine::planner::shortcut::Shortcut;

use nqsynth_runtime::program::{Coefficients, Compiled};

/// The module's name. Its function `call` takes a slice of the inputs.
pub const MODULE: &str = "nqsynth_generated";

/// The items of the module, which must also import the facade's `__private` as `rt`.
pub fn module_items(synthesis: &Synthesis, returns: &Returns) -> String {
    let Parts { code, methods, constant, body } = match synthesis.runnable() {
        Runnable::Steps(plan) => of_steps(plan, synthesis.names.count(), returns),
        Runnable::Query(query) => of_query(*query, synthesis.names.inputs().len(), returns),
    };
    let pointer_sized = synthesis.names.output_types().iter().any(|own| own.name().ends_with("size"));
    let check = "const _: () = ::core::assert!(usize::BITS == 64, \"an output of type `usize` or `isize` needs a 64-bit target; use a type of fixed size\");\n\n";
    let (code, check, result) = (
        coefficients::function("coefficients", code.chunks(1)),
        if pointer_sized { check } else { "" },
        returns.spell("rt::"),
    );
    format!(
        "{check}{code}

struct Native;

impl rt::Code for Native {{
    fn approximate(&self, piece: u32, m: &mut rt::Approximate<'_>) {{
        coefficients(piece, m);
    }}

    fn exact(&self, piece: u32, m: &mut rt::Exact<'_>) {{
        coefficients(piece, m);
    }}{methods}
}}

{constant}

pub(super) fn call(inputs: &[rt::Input<'_>]) -> {result} {{
{body}
}}
"
    )
}

const TABLE_METHOD: &str =
    "\n\n    fn table(&self, piece: u32, m: &mut rt::Precise<'_>) {\n        tables(piece, m);\n    }";

struct Parts {
    code: Vec<Coefficients>,
    /// Those of `Code` that only some programs need.
    methods: String,
    /// The constant that holds the program, and any more items.
    constant: String,
    /// The body of `call`.
    body: String,
}

fn of_steps(plan: &Plan, named: u32, returns: &Returns) -> Parts {
    let (Compiled { root, code, variables }, mut outputs) = (Compiled::new(plan, Clone::clone), 0..);
    let found =
        returns.layout.expression(&mut || format!("point.output({})", outputs.next().unwrap_or_default()));
    let arms = match returns.wrapper {
        Wrapper::Option => {
            format!("::core::option::Option::Some({found}),\n        _ => ::core::option::Option::None")
        }
        _ => format!(
            "rt::Outcome::Found({found}),\n        rt::Outcome::Infeasible => rt::Outcome::Infeasible,\n        rt::Outcome::Unknown => rt::Outcome::Unknown"
        ),
    };
    let body = format!(
        "    let mut point = rt::Point::new(inputs);\n    match point.run(&STEPS, &Native, {}) {{\n        rt::Outcome::Found(()) => {arms},\n    }}",
        variables.max(named)
    );
    let constant = format!("static STEPS: rt::Step<rt::Shape, rt::Linked> = {};", steps::constant(&root));
    Parts { code, methods: String::new(), constant, body }
}

fn of_query(compiled: CompiledQuery, inputs: usize, returns: &Returns) -> Parts {
    let CompiledQuery { goal, stages, spec, query, pieces, shortcut, tables } = compiled;
    let (exactly, wrap) = match goal {
        Goal::One => ("one", "outcome"),
        Goal::All => ("all", "solutions"),
        Goal::Least { .. } => ("least", "optimum"),
    };
    let option = |value: Option<String>| {
        format!("::core::option::Option::{}", value.map_or("None".into(), |value| format!("Some({value})")))
    };
    let stages: Vec<String> = stages.iter().map(|stage| format!("rt::Stage::{stage:?}")).collect();
    let mut constant = format!(
        "static STAGED: rt::Staged<'static> = rt::Staged {{\n    goal: {},\n    stages: &[{}],\n    spec: {},\n    query: {},\n}};",
        steps::goal(goal),
        stages.join(", "),
        option(spec.as_ref().map(|_| "&SPEC".into())),
        option(query.as_ref().map(|_| format!("(&QUERY, rt::exactly::{exactly})"))),
    );
    if let Some(spec) = &spec {
        constant += &format!("\n\nstatic SPEC: rt::graph::Spec = {};", graph::constant(spec));
    }
    if let Some(query) = &query {
        constant += &format!("\n\nstatic QUERY: rt::Query<rt::Shape> = {};", steps::query(query));
    }
    let (mut methods, mut start, mut answer) =
        (String::new(), String::new(), "STAGED.call(&Native, inputs)".to_owned());
    if let Some(shortcut) = shortcut {
        let (first, call) = match shortcut {
            Shortcut::Polyhedron => (Some(("wide", "Wide")), "polyhedron(&table, inputs)".to_owned()),
            Shortcut::Angles(angles) => {
                methods += TABLE_METHOD;
                constant += &format!("\n\nstatic ANGLES: rt::Angles = {};", steps::angles(&angles));
                (None, "angles(&ANGLES, &Native, inputs)".to_owned())
            }
            Shortcut::Triangular(links) => {
                methods += TABLE_METHOD;
                constant += &format!("\n\nstatic LINKS: &[rt::Link] = {};", steps::links(&links));
                match tables.len() - 2 * links.len() {
                    0 => (Some(("ball", "Ball")), "triangular(LINKS, 0, &table, &Native, inputs)".to_owned()),
                    definitions => (None, format!("triangular(LINKS, {definitions}, &[], &Native, inputs)")),
                }
            }
        };
        constant += &format!("\n\n{}", coefficients::function("tables", tables.iter().map(Vec::as_slice)));
        if let Some((read, number)) = first {
            let point: Vec<String> = (0..inputs).map(|place| format!("inputs[{place}].{read}()")).collect();
            start = format!(
                "    let point = [{}];\n    let mut table = [rt::{number}::ZERO; {}];\n    tables(0, &mut rt::Filler::over(&point, &mut table));\n",
                point.join(", "),
                tables[0].len()
            );
        }
        answer = format!("STAGED.{call}.unwrap_or_else(|| {answer})");
    }
    let read = returns.layout.expression(&mut || "a.take()".into());
    let fold = if returns.wrapper == Wrapper::Option { ".found()" } else { "" };
    Parts { code: pieces, methods, constant, body: format!("{start}    {answer}.{wrap}(|a| {read}){fold}") }
}

/// A whole function named `name`, to paste into a crate that depends on `nqsynth`.
pub fn standalone(synthesis: &Synthesis, source: &Source, name: &str) -> String {
    let names = &synthesis.names;
    let wrapper = if synthesis.lists() {
        Wrapper::Solutions
    } else if synthesis.maximizes.is_some() {
        Wrapper::Optimum
    } else {
        Wrapper::Outcome
    };
    let layout = match names.output_types() {
        &[only] => Layout::Number(only),
        all @ &[first, ..] if all.len() > 12 && all.iter().all(|own| *own == first) => {
            Layout::Array(Box::new(Layout::Number(first)), all.len())
        }
        all => Layout::Tuple(all.iter().copied().map(Layout::Number).collect()),
    };
    let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
    for (index, (input, &own)) in names.inputs().iter().zip(names.input_types()).enumerate() {
        let name = if is_plain_identifier(input) && !input.starts_with("input_") {
            input.clone()
        } else {
            format!("input_{index}")
        };
        let (declared, passed) =
            if matches!(own, Type::Rational | Type::BigInt) { ("&", "") } else { ("", "&") };
        parameters.push(format!("{name}: {declared}{}", returns::spell(own, "::nqsynth::")));
        arguments.push(format!("::nqsynth::__private::AsInput::as_input({passed}{name})"));
    }
    let returns = Returns { wrapper, layout };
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
        returns.spell("::nqsynth::"),
        indent(module_items(synthesis, &returns), "        "),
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
