//! Rust code for a program: straight-line code for its coefficients, constants for its steps, and a
//! call into the runtime.
//!
//! All of it sits in a module of its own, which none of the user's names can reach into.

mod coefficients;
mod docs;
mod graph;
mod lists;
mod returns;
mod standalone;
mod steps;

pub use docs::documentation;
pub use returns::{Layout, Returns, Wrapper};
pub use standalone::standalone;

use crate::interpreter::{CompiledQuery, Linking, Runnable};
use crate::synthesis::Synthesis;
use nqsynth_engine::planner::Plan;
use nqsynth_engine::planner::query::Goal;
use nqsynth_engine::planner::shortcut::Shortcut;
use nqsynth_engine::planner::stages::{Limit, Stage};
use nqsynth_numeric::closed_form::MOST_UNROLLED;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::program::{Coefficients, Compiled};

/// The module's name. Its function `call` takes a slice of the inputs, and after that any lists.
pub const MODULE: &str = "nqsynth_generated";

/// The items of the module, which must also import the facade's `__private` as `rt`.
pub fn module_items(synthesis: &Synthesis, returns: &Returns) -> String {
    let limit = synthesis.options.effort;
    let (Parts { code, constant, body }, signature) = match synthesis.runnable() {
        Runnable::Steps(plan) => (of_steps(plan, synthesis.names.count(), limit, returns), PLAIN),
        Runnable::Query(query) => {
            let goal = query.goal;
            (of_query(*query, synthesis.names.inputs().len()).read(goal, limit, returns), PLAIN)
        }
        Runnable::Lists(program) => (lists::parts(&program).read(program.goal, limit, returns), WITH_LISTS),
    };
    let pointer_sized = synthesis.names.output_types().iter().any(|own| own.name().ends_with("size"));
    let check = "const _: () = ::core::assert!(usize::BITS == 64, \"an output of type `usize` or `isize` needs a 64-bit target; use a type of fixed size\");\n\n";
    let (check, code, result) =
        (if pointer_sized { check } else { "" }, code.unwrap_or_default(), returns.spell("rt::"));
    format!("{check}{code}{constant}\n\npub(super) fn call{signature} -> {result} {{\n{body}\n}}\n")
}

/// The answer where a polyhedron is the only stage, and has not decided.
const GIVE_UP: &str = "rt::Doubt::Degenerate.into()";
const PLAIN: &str = "(inputs: &[rt::Input<'_>])";
const WITH_LISTS: &str = "<'i>(inputs: &[rt::Input<'i>], lists: impl ::core::ops::Fn(u32, &[usize]) -> ::core::option::Option<rt::Input<'i>>)";

/// The type `Native`, which runs this code. `methods` are those of `Code` that only some programs need.
fn native(code: &[Coefficients], methods: &str) -> String {
    format!(
        "{}

struct Native;

impl rt::Code for Native {{
    fn approximate(&self, piece: u32, m: &mut rt::Approximate<'_>) {{
        coefficients(piece, m);
    }}{methods}
}}

",
        coefficients::pieces(code)
    )
}

const EXACT_METHOD: &str =
    "\n\n    fn exact(&self, piece: u32, m: &mut rt::Exact<'_>) {\n        coefficients(piece, m);\n    }";
/// No stage of a quick function asks for exact coefficients.
const QUICK_METHODS: &str = "

    fn exact(&self, _: u32, _: &mut rt::Exact<'_>) {}

    fn judge(&self) -> ::core::option::Option<rt::Judge> {
        ::core::option::Option::None
    }";
const TABLE_METHOD: &str =
    "\n\n    fn table(&self, piece: u32, m: &mut rt::Precise<'_>) {\n        tables(piece, m);\n    }";

struct Parts {
    /// The items that evaluate coefficients, if it has those.
    code: Option<String>,
    /// The constant that holds the program, and any more items.
    constant: String,
    /// The body of `call`.
    body: String,
}

impl Parts {
    /// Makes a body that gives an `Answer` return it in the caller's types.
    fn read(mut self, goal: Goal, limit: Limit, returns: &Returns) -> Self {
        let wrap = match goal {
            Goal::One => "outcome",
            Goal::All => "solutions",
            Goal::Least { .. } => "optimum",
        };
        let take = if limit == Limit::Quick { "a.take_float()" } else { "a.take()" };
        let read = returns.layout.expression(&mut || take.into());
        let fold = if returns.wrapper == Wrapper::Option { ".found()" } else { "" };
        self.body += &format!(".{wrap}(|a| {read}){fold}");
        self
    }
}

/// The fields that name the stages and the exact methods.
fn linked(Linking { turns, exactly }: Linking) -> String {
    let stages: Vec<String> = turns.iter().map(|(_, name)| format!("rt::stages::{name}")).collected();
    let exactly = option(exactly.map(|(_, name)| format!("rt::exactly::{name}")));
    format!("stages: &[{}],\n    exactly: {exactly}", stages.join(", "))
}

fn most_work(limit: Limit) -> String {
    option(limit.most_work().map(|most| most.to_string()))
}

/// The closed form for a polyhedron in so many variables.
fn project(width: usize) -> String {
    if width <= MOST_UNROLLED { format!("rt::project_unrolled::<{width}>") } else { "rt::project".into() }
}

fn option(value: Option<String>) -> String {
    format!("::core::option::Option::{}", value.map_or("None".into(), |value| format!("Some({value})")))
}

fn of_steps(plan: &Plan, named: u32, limit: Limit, returns: &Returns) -> Parts {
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
        "    let mut point = rt::Point::new(inputs);\n    match point.run(&STEPS, &Native, {}, {}) {{\n        rt::Outcome::Found(()) => {arms},\n    }}",
        variables.max(named),
        most_work(limit)
    );
    let constant = format!("static STEPS: rt::Step<rt::Shape, rt::Linked> = {};", steps::constant(&root));
    Parts { code: Some(native(&code, EXACT_METHOD)), constant, body }
}

fn of_query(compiled: CompiledQuery, inputs: usize) -> Parts {
    let CompiledQuery { goal, stages, spec, query, pieces, shortcut, tables, limit } = compiled;
    let spec = spec.filter(|_| stages.iter().any(|stage| matches!(stage, Stage::Search | Stage::Triangular)));
    let mut constant = format!(
        "static STAGED: rt::Staged<'static> = rt::Staged {{\n    goal: {},\n    {},\n    spec: {},\n    query: {},\n    most_work: {},\n}};",
        steps::goal(goal),
        linked(Linking::of(goal, &stages, query.as_ref())),
        option(spec.as_ref().map(|_| "&SPEC".into())),
        option(query.as_ref().map(|_| "&QUERY".into())),
        most_work(limit),
    );
    if let Some(spec) = &spec {
        constant += &format!("\n\nstatic SPEC: rt::graph::Spec = {};", graph::constant(spec));
    }
    if let Some(query) = &query {
        constant += &format!("\n\nstatic QUERY: rt::Query<rt::Shape> = {};", steps::query(query));
    }
    let is_closed_form_alone = stages == [Stage::Polyhedron];
    let mut answer = if is_closed_form_alone { GIVE_UP } else { "STAGED.call(&Native, inputs)" }.to_owned();
    let (mut methods, mut start) = (String::new(), String::new());
    if let Some(shortcut) = shortcut {
        let (first, call) = match shortcut {
            Shortcut::Polyhedron(_) => {
                let project = project(query.as_ref().map_or(0, |query| query.kinds.len() - 1));
                (Some(("wide", "Wide")), format!("polyhedron({project}, &table, inputs)"))
            }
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
        constant += &format!("\n\n{}", coefficients::tables(&tables));
        if let Some((read, number)) = first {
            let point: Vec<String> = (0..inputs).map(|place| format!("inputs[{place}].{read}()")).collected();
            start = format!(
                "    let point = [{}];\n    let mut table = [rt::{number}::ZERO; {}];\n    tables(0, &mut rt::Filler::over(&point, &mut table));\n",
                point.join(", "),
                tables[0].len()
            );
        }
        answer = format!("STAGED.{call}.unwrap_or_else(|| {answer})");
    }
    let code = match limit {
        Limit::Quick if stages.contains(&Stage::Survey) => native(&pieces, &(methods + QUICK_METHODS)),
        Limit::Quick => native(&[], &(methods + QUICK_METHODS)),
        _ => native(&pieces, &(EXACT_METHOD.to_owned() + &methods)),
    };
    Parts { code: (!is_closed_form_alone).then_some(code), constant, body: format!("{start}    {answer}") }
}
