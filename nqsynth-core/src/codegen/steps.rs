//! A program's steps as a constant expression.

use nqsynth_engine::planner::Method;
use nqsynth_engine::planner::query::{Goal, Query};
use nqsynth_numeric::closed_form::{Angles, Form, Link};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Node, Signs};
use nqsynth_runtime::program::{Level, Shape, Step, System, Term};

pub fn constant(root: &Step<Shape, Method>) -> String {
    step(root, 0)
}

pub fn goal(goal: Goal) -> String {
    let goal = match goal {
        Goal::Least { tolerance, nonnegative } => {
            format!("Least {{ tolerance: rt::{tolerance:?}, nonnegative: {nonnegative} }}")
        }
        other => format!("{other:?}"),
    };
    format!("rt::Goal::{goal}")
}

pub fn query(query: &Query<Shape>) -> String {
    let goal = goal(query.goal);
    let (kinds, basis) = (inline(query.kinds.iter().map(|kind| format!("rt::Kind::{kind:?}"))), query.basis);
    let (main, definitions) =
        (system(&query.system, 1), lines(query.definitions.iter().map(|own| system(own, 2)), 1));
    let projection = query.projection.as_ref().map_or("None".into(), |own| {
        format!(
            "Some(rt::Projection {{ levels: {}, system: {} }})",
            levels(&own.levels),
            system(&own.system, 1)
        )
    });
    format!(
        "rt::Query {{\n    goal: {goal},\n    basis: rt::Basis::{basis:?},\n    kinds: {kinds},\n    system: {main},\n    definitions: {definitions},\n    projection: ::core::option::Option::{projection},\n}}"
    )
}

pub fn links(links: &[Link]) -> String {
    let link = |Link { place, rows, has_checks }: &Link| {
        let rows = inline(rows.iter().map(u32::to_string));
        format!("rt::Link {{ place: {place}, rows: {rows}, has_checks: {has_checks} }}")
    };
    format!("&[{}]", links.iter().map(link).collected::<Vec<_>>().join(", "))
}

pub fn angles(Angles { parameters, are_angles, forms }: &Angles) -> String {
    let form = |Form { links: own, start, definitions }: &Form| {
        format!(
            "rt::Form {{ links: rt::Static({}), start: {start}, definitions: {definitions} }}",
            links(own)
        )
    };
    format!(
        "rt::Angles {{ parameters: {}, are_angles: {}, forms: {} }}",
        inline(parameters.iter().map(u32::to_string)),
        inline(are_angles.iter().map(bool::to_string)),
        inline(forms.iter().map(form))
    )
}

pub fn inline(items: impl Iterator<Item = String>) -> String {
    format!("rt::Static(&[{}])", items.collected::<Vec<_>>().join(", "))
}

fn lines(items: impl Iterator<Item = String>, depth: usize) -> String {
    let indent = "    ".repeat(depth);
    format!(
        "rt::Static(&[\n{}{indent}])",
        items.map(|item| format!("{indent}    {item},\n")).collected::<String>()
    )
}

fn step(current: &Step<Shape, Method>, depth: usize) -> String {
    let each = |steps: &[Step<Shape, Method>]| lines(steps.iter().map(|part| step(part, depth + 1)), depth);
    let (variant, fields) = match current {
        Step::All(steps) => ("All", each(steps)),
        Step::Then(steps) => ("Then", each(steps)),
        Step::Any(steps) => ("Any", each(steps)),
        Step::Test(parts) => ("Test", system(parts, depth)),
        Step::Line(level, parts) => ("Line", format!("rt::{level:?}, {}", system(parts, depth))),
        Step::Method(name, parts) => {
            ("Method", format!("rt::Linked::Static(&{}), {}", method(name), system(parts, depth)))
        }
        Step::Define(var, poly) => ("Define", format!("{var}, {}", shape(poly))),
        Step::Unknown => return "rt::Step::Unknown".into(),
    };
    format!("rt::Step::{variant}({fields})")
}

fn method(method: &Method) -> String {
    match method {
        Method::Lift(tower) => {
            format!("rt::Tower {{ cells: rt::Cells::{:?}, levels: {} }}", tower.cells, levels(&tower.levels))
        }
        Method::Convex(exact) => format!("rt::Convex(rt::Linked::Static(&{}))", self::method(exact)),
        Method::Project(cells) => format!("rt::Project(rt::Cells::{cells:?})"),
        Method::Simplex | Method::Replan | Method::Search | Method::Quadrics(_) => format!("rt::{method:?}"),
    }
}

fn levels(levels: &[Level]) -> String {
    inline(levels.iter().map(|level| format!("rt::{level:?}")))
}

fn system(system: &System<Shape>, depth: usize) -> String {
    let indent = "    ".repeat(depth);
    let (vars, formula) =
        (inline(system.vars.iter().map(u32::to_string)), inline(system.formula.iter().map(node)));
    let polys = lines(system.polys.iter().map(shape), depth + 1);
    format!(
        "rt::System {{\n{indent}    vars: {vars},\n{indent}    formula: {formula},\n{indent}    polys: {polys},\n{indent}}}"
    )
}

fn node(node: &Node<u32>) -> String {
    let Node::Atom(poly, signs) = node else { return format!("rt::{node:?}") };
    format!("rt::Atom({poly}, {})", self::signs(*signs))
}

pub fn signs(signs: Signs) -> String {
    let names = Signs::RELATIONS.iter().zip(["LT", "LE", "EQ", "NE", "GE", "GT"]);
    let name: String = names.filter(|((known, _), _)| *known == signs).map(|(_, name)| name).collected();
    format!("rt::Signs::{name}")
}

fn shape(Shape { piece, stride, terms }: &Shape) -> String {
    let term = |Term { factor, slot, powers }: &Term| {
        let powers = inline(powers.iter().map(|power| format!("{power:?}")));
        format!("rt::Term {{ factor: {factor}, slot: {slot}, powers: {powers} }}")
    };
    format!("rt::Shape {{ piece: {piece}, stride: {stride}, terms: {} }}", inline(terms.iter().map(term)))
}
