//! A spec's graph as a constant expression.

use super::steps::{inline, signs};
use nqsynth_numeric::arithmetic::elementary::Literal;
use nqsynth_numeric::expression::{Atom, Clause, Function, Node, Spec, Variable};

const ELEMENTARY: &str = "rt::graph::elementary";

pub fn constant(spec: &Spec) -> String {
    let fields = [
        ("literals", inline(spec.literals.iter().map(literal))),
        ("constants", inline(spec.constants.iter().map(node))),
        ("variables", inline(spec.variables.iter().map(variable))),
        ("outputs", spec.outputs.to_string()),
        ("is_periodic", spec.is_periodic.to_string()),
        ("has_functions", spec.has_functions.to_string()),
        ("nodes", inline(spec.nodes.iter().map(node))),
        ("terms", inline(spec.terms.iter().map(|term| format!("rt::graph::{term:?}")))),
        ("multiples", inline(spec.multiples.iter().map(|multiple| format!("rt::graph::{multiple:?}")))),
        ("formula", inline(spec.formula.iter().map(clause))),
        ("objective", format!("::core::option::Option::{:?}", spec.objective)),
        ("judge", super::option(spec.judge.map(|_| "rt::graph::in_fractions".into()))),
        ("work_for_fractions", spec.work_for_fractions.to_string()),
    ];
    format!(
        "rt::graph::Spec {{\n{}}}",
        fields.map(|(name, value)| format!("    {name}: {value},\n")).concat()
    )
}

/// By its bits, since a lint may take a literal for a mistyped constant.
fn float(x: f64) -> String {
    format!("f64::from_bits({:#x})", x.to_bits())
}

fn literal(literal: &Literal) -> String {
    match *literal {
        Literal::Float(x) => format!("{ELEMENTARY}::Literal::Float({})", float(x)),
        Literal::Named(named) => format!("{ELEMENTARY}::Literal::Named({ELEMENTARY}::Named::{named:?})"),
    }
}

fn variable(Variable { domain, range }: &Variable) -> String {
    let range = format!("rt::graph::Interval {{ lo: {}, hi: {} }}", float(range.lo), float(range.hi));
    format!("rt::graph::Variable {{ domain: rt::graph::Domain::{domain:?}, range: {range} }}")
}

pub(super) fn node(node: &Node) -> String {
    let table = |name: &str| format!("&{ELEMENTARY}::{}", name.to_uppercase());
    let text = match node {
        Node::Apply(Function::Elementary(function), operand) => {
            format!("Apply(rt::graph::Function::Elementary({}), {operand})", table(function.name))
        }
        Node::Binary(function, a, b) => format!("Binary({}, {a}, {b})", table(function.name)),
        Node::Apply(function, operand) => format!("Apply(rt::graph::Function::{function:?}, {operand})"),
        _ => format!("{node:?}").replace("Terms(", "rt::graph::Terms("),
    };
    format!("rt::graph::Node::{text}")
}

fn clause(clause: &Clause) -> String {
    let Clause::Atom(Atom { node, level, signs: own }) = clause else {
        return format!("rt::graph::Clause::{clause:?}");
    };
    format!(
        "rt::graph::Clause::Atom(rt::graph::Atom {{ node: {node}, level: {level}, signs: {} }})",
        signs(*own)
    )
}
