//! Polynomials, formulas and programs as text for people.

use crate::names::Names;
use crate::program::Body;
use nqsynth_engine::methods::task::Kind;
use nqsynth_engine::planner::query::{Goal, Query};
use nqsynth_engine::planner::{Method, Plan, guarantee};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Node, Signs, fold};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::{Step, System};
use std::convert::Infallible;
use std::fmt::Write;

/// The terms of a polynomial, each as whether it is negative and its factors joined by `times`.
pub fn terms(poly: &Poly, times: &str, name: &dyn Fn(Var) -> String) -> Vec<(bool, String)> {
    let term = |(powers, n): (Vec<(Var, u32)>, &nqsynth_runtime::number::Int)| {
        let coefficient =
            Some(n.abs()).filter(|size| !size.is_one() || powers.is_empty()).map(|size| size.to_string());
        let factors = powers
            .iter()
            .rev()
            .map(|&(var, e)| if e == 1 { name(var) } else { format!("{}^{e}", name(var)) });
        (n.is_negative(), coefficient.into_iter().chain(factors).collected::<Vec<_>>().join(times))
    };
    poly.terms().into_iter().map(term).collected()
}

pub fn poly(poly: &Poly, times: &str, name: &dyn Fn(Var) -> String) -> String {
    let mut text = String::new();
    for (negative, term) in terms(poly, times, name) {
        text += match (text.is_empty(), negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &term;
    }
    if text.is_empty() { "0".into() } else { text }
}

/// A formula as text. `join` is told whether the connective is `And`.
pub fn render<P>(
    nodes: &[Node<P>],
    atom: impl Fn(&P, Signs) -> String,
    join: impl Fn(bool, Vec<String>) -> String,
) -> String {
    let Ok(text) = fold(nodes, |poly, signs| Ok::<_, Infallible>(atom(poly, signs)), join);
    text
}

/// The formula in the infix spec language.
pub fn formula(formula: &Formula, names: &Names) -> String {
    let atom =
        |p: &Poly, signs: Signs| format!("{} {} 0", poly(p, "*", &|var| names.show(var)), signs.symbol());
    let text = render(formula.nodes(), atom, |and, parts| match parts.len() {
        0 => and.to_string(),
        _ => format!("({})", parts.join(if and { " && " } else { " || " })),
    });
    text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(&text).to_owned()
}

pub fn variables(vars: &[Var], names: &Names) -> String {
    vars.iter().map(|&var| names.show(var)).collected::<Vec<_>>().join(", ")
}

pub fn program(body: &Body, names: &Names) -> String {
    match body {
        Body::Steps(plan) => decision_list(plan, names),
        Body::Query(own) => query(own, names),
        Body::Unexpanded(..) => "  the spec as it is written\n".into(),
    }
}

fn query(query: &Query<Poly>, names: &Names) -> String {
    let task = query.task();
    let verb = if query.goal == Goal::All { "list" } else { "find" };
    let mut lines = vec![format!("{verb} {}", variables(&task.vars(Kind::is_output), names))];
    lines.extend(task.objective.iter().map(|(var, above)| {
        format!("with the least {} for which {}", names.show(*var), formula(above, names))
    }));
    lines.extend(
        task.definitions
            .iter()
            .map(|(var, own)| format!("where {} is defined by {}", names.show(*var), formula(own, names))),
    );
    let quantified = task.kinds.iter().filter(|(_, kind)| kind.is_inner() || *kind == Kind::Witness);
    lines.extend(quantified.map(|(var, kind)| {
        format!("for {} {}", if *kind == Kind::Forall { "every" } else { "some" }, names.show(*var))
    }));
    lines.push(format!("such that {}", formula(&task.formula, names)));
    lines.iter().map(|line| format!("  {line}\n")).collected()
}

fn decision_list(plan: &Plan, names: &Names) -> String {
    let mut listing = Listing { names, text: String::new() };
    let outputs: Vec<Var> = (names.inputs().len() as Var..names.count()).collected();
    let branches = if let Step::Any(branches) = plan { &branches[..] } else { std::slice::from_ref(plan) };
    for branch in branches {
        let depth = listing.step(branch, 1);
        if !branch.leaves().contains(&&Step::Unknown) {
            listing.line(depth, &format!("return {} if found", variables(&outputs, names)));
        }
    }
    if branches.last() != Some(&Step::Unknown) {
        listing.line(
            1,
            if guarantee(plan) == nqsynth_runtime::Guarantee::Complete {
                "return infeasible"
            } else {
                "return infeasible if proved, else unknown"
            },
        );
    }
    if plan.leaves().iter().flat_map(|leaf| leaf.vars()).any(|&var| var >= names.count()) {
        listing.line(1, "(a helper stands for a part of the spec, or for the parameter of a curve)");
    }
    listing.text
}

struct Listing<'a> {
    names: &'a Names,
    text: String,
}

impl Listing<'_> {
    fn line(&mut self, depth: usize, line: &str) {
        let _ = writeln!(self.text, "{}{line}", "  ".repeat(depth));
    }

    /// Returns the depth of what follows the step: a guard indents the rest of its branch.
    fn step(&mut self, step: &Plan, depth: usize) -> usize {
        let (method, system) = match step {
            Step::All(steps) | Step::Then(steps) => {
                return steps.iter().fold(depth, |depth, step| self.step(step, depth));
            }
            Step::Any(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    self.line(depth, if index == 0 { "try:" } else { "or else:" });
                    self.step(branch, depth + 1);
                }
                return depth;
            }
            Step::Test(guard) => {
                self.line(depth, &format!("if {}:", formula(&guard.to_formula(), self.names)));
                return depth + 1;
            }
            Step::Define(var, definition) => {
                self.line(depth, &format!("{} := {}", self.names.show(*var), self.root(definition, *var)));
                return depth;
            }
            Step::Unknown => {
                self.line(depth, "return unknown");
                return depth;
            }
            Step::Line(_, system) => ("solve", system),
            Step::Method(Method::Lift(_), system) => ("lift", system),
            Step::Method(Method::Project(_), system) => ("project and lift", system),
            Step::Method(Method::Simplex, system) => ("simplex", system),
            Step::Method(Method::Quadrics(_), system) => ("quadrics", system),
            Step::Method(Method::Convex(_), system) => ("descend", system),
            Step::Method(Method::Replan | Method::Search, system) => ("search", system),
        };
        self.line(depth, &self.assignment(method, system));
        if let Step::Method(Method::Lift(tower), _) = step {
            for (level, &var) in tower.levels.iter().zip(system.vars.iter()) {
                for cut in &system.polys[level.cuts()] {
                    self.line(depth + 1, &format!("cut {} at {} = 0", self.names.show(var), self.poly(cut)));
                }
            }
        }
        depth
    }

    fn assignment(&self, method: &str, system: &System<Poly>) -> String {
        format!(
            "{} := {method} {}",
            variables(&system.vars, self.names),
            formula(&system.to_formula(), self.names)
        )
    }

    fn poly(&self, p: &Poly) -> String {
        poly(p, "*", &|var| self.names.show(var))
    }

    fn root(&self, definition: &Poly, var: Var) -> String {
        match &definition.coefficients(var)[..] {
            [Poly::Const(b), Poly::Const(a)] => Rat::new(-b, a.clone()).to_string(),
            [b, a] if *a == Poly::ONE => self.poly(&-b),
            [b, a] if -a == Poly::ONE => self.poly(b),
            [b, a] => format!("({}) / ({})", self.poly(&-b), self.poly(a)),
            _ => format!("the root of {}", self.poly(definition)),
        }
    }
}
