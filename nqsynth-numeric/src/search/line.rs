//! One solution of one equation in one float, before any box is examined.

use crate::expression::{Atom, Domain, Formula, Node, Problem, Spec};
use crate::proof::sign_change::{Root, root_near};
use crate::propose::bracketing::root_in;

fn equation(formula: Formula) -> Option<Atom> {
    formula.conjuncts().find(|atom| atom.is_equation())
}

pub fn has_one_float(spec: &Spec) -> bool {
    matches!(spec.variables[..], [only] if matches!(only.domain, Domain::Double | Domain::Single))
}

pub fn applies(spec: &Spec) -> bool {
    has_one_float(spec)
        && equation(Formula(&spec.formula)).is_some()
        && !spec.nodes.iter().any(|node| matches!(node, Node::Select(..)))
}

pub fn root(problem: &Problem) -> Option<Root> {
    let equation = equation(problem.formula)?;
    let (level, mut values) = (problem.constant::<f64>(equation.level), problem.table(0.0));
    let choices = problem.formula.choices();
    let residual = |x: f64| {
        values[0] = x;
        problem.evaluate(&choices, &mut values);
        values[equation.node as usize] - level
    };
    root_near(problem, equation, root_in(problem.bounds(0)?, residual)?)
}
