//! The exact optimum of rational outputs under linear constraints. A descent in floats tells which are active,
//! so that only those are needed in big numbers.

use super::fractions::{add_terms, place, require};
use crate::algebra::complementarity::Quadratic;
use crate::limits::EARLY_WORK;
use crate::methods::numeric::active_atoms;
use crate::planner::query::Query;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_numeric::arithmetic::Interval;
use nqsynth_numeric::expression::{Domain, Polynomials, Variable};
use nqsynth_numeric::search::{self, Goal, Patience, Report};
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Node, Signs};
use nqsynth_runtime::number::{Ball, Int, Rat};
use nqsynth_runtime::program::{Call, Code, Input, Point, Shape};

/// For a conjunction of linear atoms, and an objective that the build has shown to be linear or a convex quadratic.
/// `Some(None)` if there is no solution.
#[inline(never)]
pub fn optimum(
    query: &Query<Shape>,
    code: &dyn Code,
    inputs: &[Input],
    budget: &Budget,
) -> Option<Option<Vec<Rat>>> {
    let (system, mut point) = (&query.system, Point::new(inputs));
    let (above, (&bound, vars)) = (query.definitions.last()?.polys.first()?, system.vars.split_last()?);
    let (last, terms) = above.terms.split_last()?;
    if *last.powers != [(bound, 1)] || !point.prepare(0) {
        return None;
    }
    let call = Call { code, point: &mut point, budget };
    let mut graph = Polynomials::new(vars.iter().map(|_| Variable::unbounded(Domain::Real)).collected());
    require(&mut graph, system, &call);
    add_terms(&mut graph, above, terms.iter().map(|term| (-last.factor.signum(), term)), vars, &call);
    let objective = graph.end_value();
    let problem = graph.problem(Some(objective));
    let Ok(active) = active_atoms(&problem, budget) else {
        let is_infeasible = |report: Report| report.verdict.is_some() && report.solutions.is_empty();
        let refute = |budget: &Budget| {
            search::run(&graph.problem(None), Goal::One, Patience::Brief, budget, is_infeasible)
        };
        return budget.share(EARLY_WORK, refute).then_some(None);
    };

    let constraint = |&index: &usize| {
        let Node::Atom(poly, signs) = system.formula[index] else { return None };
        let mut row = vec![Int::ZERO; vars.len() + 1];
        call.each_term(&system.polys[poly as usize], &mut |powers, c| {
            let place = powers.first().map_or(vars.len(), |&(var, _)| place(vars, var));
            row[place] = if signs.meets(Signs::GT) { c } else { -c };
        })
        .ok()?;
        Some(row).filter(|_| !signs.is_strict())
    };
    let quadratic = Quadratic {
        gradient: gradient(&call, above, &system.vars)?,
        constraints: active.iter().map(constraint).collected::<Option<_>>()?,
        equations: active
            .iter()
            .take_while(|&&index| problem.formula.atom(index as u32).is_equation())
            .count(),
    };
    let x = quadratic.minimiser_on(&(0..active.len()).collected::<Vec<_>>(), budget).ok()??;
    let ranges = problem.values(&[], |place| Interval::from(Ball::from(&x[place])));
    let holds = |index: u32| {
        let atom = problem.formula.atom(index);
        active.contains(&(index as usize)) || problem.signs(atom, &ranges).within(atom.signs)
    };
    problem.formula.required(&[])?.into_iter().all(holds).then_some(Some(x))
}

/// A positive multiple of the objective's gradient, from its difference to its bound, which is the last of `vars`.
fn gradient(call: &Call, above: &Shape, vars: &[u32]) -> Option<Vec<Vec<Int>>> {
    let n = vars.len() - 1;
    let (mut rows, mut scale) = (vec![vec![Int::ZERO; n + 1]; n], Int::ZERO);
    call.each_term(above, &mut |powers, c| match *powers {
        [(var, 1)] if var == vars[n] => scale = c,
        [(var, 1)] => rows[place(vars, var)][n] = c,
        [(var, 2)] => rows[place(vars, var)][place(vars, var)] = &c << 1,
        [(a, 1), (b, 1)] => {
            rows[place(vars, a)][place(vars, b)] = c.clone();
            rows[place(vars, b)][place(vars, a)] = c;
        }
        _ => {}
    })
    .ok()?;
    for row in &mut rows {
        for entry in row.iter_mut().filter(|_| !scale.is_negative()) {
            *entry = -&*entry;
        }
    }
    (!scale.is_zero()).then_some(rows)
}
