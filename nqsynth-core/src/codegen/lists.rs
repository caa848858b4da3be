//! The constants and the call of a spec with lists.

use super::graph::{constant, node};
use super::steps::{self, inline, signs};
use super::{Parts, coefficients};
use crate::interpreter::{CompiledLists, Linking};
use nqsynth_engine::planner::stages::Stage;
use nqsynth_numeric::closed_form::{Adds, Bound, Gathering, Pass, Read};
use nqsynth_numeric::expression::{Atom, Home, Operation, Part, Range, Step, Template};

const LISTS: &str = "rt::lists";

/// The body gives an `Answer`.
pub(super) fn parts(CompiledLists { goal, template, gathering, stages, limit }: &CompiledLists) -> Parts {
    let mut constant = format!(
        "static LISTED: {LISTS}::Listed<'static> = {LISTS}::Listed {{\n    goal: {},\n    template: &TEMPLATE,\n    {},\n    limit: rt::Limit::{limit:?},\n}};\n\nstatic TEMPLATE: {LISTS}::Template = {};",
        steps::goal(*goal),
        super::linked(Linking::of(*goal, stages, None)),
        of_template(template)
    );
    let mut answer = match stages[..] {
        [Stage::Polyhedron] => super::GIVE_UP.to_owned(),
        _ => "LISTED.call(inputs, &lists)".to_owned(),
    };
    if let Some((gathering, tables)) = gathering {
        constant += &format!("\n\nstatic GATHERING: {LISTS}::Gathering = {};", of_gathering(gathering));
        constant += &format!("\n\n{}", coefficients::tables(tables));
        let fill = "&|piece, point, table| tables(piece, &mut rt::Filler::over(point, table))";
        let project = super::project(template.start.outputs);
        answer = format!(
            "LISTED.polyhedron({project}, &GATHERING, inputs, &lists, {fill}).unwrap_or_else(|| {answer})"
        );
    }
    Parts { code: None, constant, body: format!("    {answer}") }
}

fn of_template(Template { start, steps, terms, ranges, parts, objective, slots }: &Template) -> String {
    let range = |&Range { first, end, home: own, slots }: &Range| {
        format!("{LISTS}::Range {{ first: {first}, end: {end}, home: {}, slots: {slots} }}", home(own))
    };
    format!(
        "{LISTS}::Template {{\n    start: {},\n    steps: {},\n    terms: {},\n    ranges: {},\n    parts: {},\n    objective: ::core::option::Option::{objective:?},\n    slots: {slots},\n}}",
        constant(start),
        inline(steps.iter().map(step)),
        inline(terms.iter().map(|term| format!("rt::graph::{term:?}"))),
        inline(ranges.iter().map(range)),
        inline(parts.iter().map(part)),
    )
}

fn home(Home { range, slot }: Home) -> String {
    format!("{LISTS}::Home {{ range: ::core::option::Option::{range:?}, slot: {slot} }}")
}

fn step(&Step { operation, is_constant, home: own }: &Step) -> String {
    let operation = match operation {
        Operation::Node(own) => format!("Node({})", node(&own)),
        other => format!("{other:?}").replace("Term", "rt::graph::Term"),
    };
    format!(
        "{LISTS}::Step {{ operation: {LISTS}::Operation::{operation}, is_constant: {is_constant}, home: {} }}",
        home(own)
    )
}

fn part(part: &Part) -> String {
    let text = match *part {
        Part::Atom(Atom { node, level, signs: own }) => {
            format!("Atom(rt::graph::Atom {{ node: {node}, level: {level}, signs: {} }})", signs(own))
        }
        Part::Test(level, own) => format!("Test({level}, {})", signs(own)),
        other => format!("{other:?}"),
    };
    format!("{LISTS}::Part::{text}")
}

fn of_gathering(Gathering { places, reads: own, entries, are_strict, row, passes }: &Gathering) -> String {
    format!(
        "{LISTS}::Gathering {{ places: {places}, reads: {}, entries: {entries}, are_strict: {}, row: {row}, passes: {} }}",
        reads(own),
        inline(are_strict.iter().map(bool::to_string)),
        inline(passes.iter().map(pass))
    )
}

fn reads(reads: &[Read]) -> String {
    inline(reads.iter().map(|read| format!("{LISTS}::{read:?}")))
}

fn pass(Pass { first, end, index, reads: own, adds }: &Pass) -> String {
    let bound = |Bound { place, offset }: &Bound| {
        format!("{LISTS}::Bound {{ place: ::core::option::Option::{place:?}, offset: {offset} }}")
    };
    let adds = match adds {
        Adds::Rows(are_strict) => format!("Rows({})", inline(are_strict.iter().map(bool::to_string))),
        Adds::Terms(count, targets) => {
            format!("Terms({count}, {})", inline(targets.iter().map(|pair| format!("{pair:?}"))))
        }
    };
    format!(
        "{LISTS}::Pass {{ first: {}, end: {}, index: {index}, reads: {}, adds: {LISTS}::Adds::{adds} }}",
        bound(first),
        bound(end),
        reads(own)
    )
}
