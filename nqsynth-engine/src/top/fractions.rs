//! The numeric search for a step's rational outputs.

use nqsynth_numeric::expression::{Domain, Id, Polynomials, Variable};
use nqsynth_numeric::search::{self, Goal, Patience, Report};
use nqsynth_runtime::Outcome;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::has_equation;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::{Call, Shape, System, Term};

/// For inequalities. Puts a solution of simple fractions into the call's point, or proves that there is no real
/// one, or returns `None`. The plans that a call makes have no inputs, and skip this.
#[inline(never)]
pub fn search(system: &System<Shape>, call: &mut Call, work: u64, budget: &Budget) -> Option<Outcome<()>> {
    if has_equation(&system.formula) || call.point.inputs().is_empty() {
        return None;
    }
    let mut graph =
        Polynomials::new(system.vars.iter().map(|_| Variable::unbounded(Domain::Rational)).collected());
    require(&mut graph, system, call);
    let read = |report: Report| {
        let Some(solution) = report.solutions.first() else {
            return report.verdict.map(|_| Outcome::Infeasible);
        };
        for (place, &var) in system.vars.iter().enumerate() {
            call.point.set(var, solution.exact().exact(place)?);
        }
        Some(Outcome::Found(()))
    };
    budget.share(work, |budget| search::run(&graph.problem(None), Goal::One, Patience::Brief, budget, read))
}

/// Adds a system's formula to a graph of its variables.
#[inline]
pub fn require(graph: &mut Polynomials, system: &System<Shape>, call: &Call) {
    graph.require(&system.formula, |graph, &index, signs| {
        let shape = &system.polys[index as usize];
        add_terms(graph, shape, shape.terms.iter().map(|term| (1, term)), &system.vars, call);
        graph.end_atom(signs)
    });
}

/// Adds some terms of a compiled polynomial, each with a sign, to the graph's polynomial in hand.
#[inline]
pub fn add_terms<'a>(
    graph: &mut Polynomials,
    shape: &Shape,
    terms: impl Iterator<Item = (i64, &'a Term)>,
    vars: &[Var],
    call: &Call,
) {
    let node = |&(var, exponent): &(Var, u32)| (place(vars, var) as Id, exponent);
    call.with_slots(shape, |slots| {
        for (sign, Term { factor, slot, powers }) in terms {
            graph.add_term(slots[*slot as usize].times(sign * factor).into(), powers.iter().map(node));
        }
    });
}

#[inline]
pub fn place(vars: &[Var], var: Var) -> usize {
    vars.iter().position(|&own| own == var).unwrap_or(0)
}
