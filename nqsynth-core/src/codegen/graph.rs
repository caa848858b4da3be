//! A spec's graph as a constant expression.

use super::steps::{inline, signs};
use nqsynth_numeric::expression::{Atom, Clause, Node, Spec, Variable};

pub fn constant(spec: &Spec) -> String {
    let fields = [
        ("literals", inline(spec.literals.iter().map(|&literal| float(literal)))),
        ("constants", inline(spec.constants.iter().map(node))),
        ("variables", inline(spec.variables.iter().map(variable))),
        ("nodes", inline(spec.nodes.iter().map(node))),
        ("terms", inline(spec.terms.iter().map(|term| format!("rt::graph::{term:?}")))),
        ("multiples", inline(spec.multiples.iter().map(|multiple| format!("rt::graph::{multiple:?}")))),
        ("formula", inline(spec.formula.iter().map(clause))),
        ("objective", format!("::core::option::Option::{:?}", spec.objective)),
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

fn variable(Variable { domain, range }: &Variable) -> String {
    let range = format!("rt::graph::Interval {{ lo: {}, hi: {} }}", float(range.lo), float(range.hi));
    format!("rt::graph::Variable {{ domain: rt::graph::Domain::{domain:?}, range: {range} }}")
}

fn node(node: &Node) -> String {
    let text = match node {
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
