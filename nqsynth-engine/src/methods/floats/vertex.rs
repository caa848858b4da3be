//! The exact optimum of rational outputs under linear constraints. A descent in floats tells which are active,
//! so that only those are needed in big numbers.

use super::problem::Problem;
use super::{Objective, Question, polynomial};
use crate::algebra::complementarity::Quadratic;
use crate::algebra::dense::{Matrix, Size, filled};
use crate::algebra::model::place;
use crate::algebra::smooth::{Ending, curvature_of};
use crate::limits::QUICK_STEPS;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::formula::{Signs, holds, is_flat};
use nqsynth_runtime::number::{Ball, Int, Rat};
use nqsynth_runtime::program::{Call, Point, Shape};

/// For a linear or convex quadratic objective.
#[inline(never)]
pub fn vertex(question: &Question, objective: Objective) -> Option<Outcome<Vec<Rat>>> {
    let (mut problem, above) = (Problem::new(question), polynomial(objective.above)?);
    (problem.is_plain() && is_flat(problem.formula())).then_some(())?;
    let problem = problem.fill(Some(objective))?;
    let (model, system) = (&problem.model, question.system);
    let (n, last) = (model.width, model.height() - 1);
    ((0..last).all(|row| model.degree(row) < 2) && model.degree(last) <= 2).then_some(())?;
    let program = problem.program(&problem.facts());
    let stationary = match program.descend(n, &filled(0.0, n), QUICK_STEPS, &mut |_, _| false) {
        Ending::Stationary(stationary) => stationary,
        Ending::Inconsistent(x, weighted) if program.is_refuted_by(n, &x, &weighted) => {
            return Some(Outcome::Infeasible);
        }
        _ => return None,
    };
    let mut hessian = Matrix::filled(Ball::ZERO, n, n);
    model.add_hessian(last, Ball::ONE, &filled(Ball::ZERO, n), hessian.entries_mut());
    curvature_of(&hessian, 1e-10)?;

    let mut point = Point::new(question.inputs);
    point.prepare(0).then_some(())?;
    let (call, mut active) =
        (Call { code: question.code, point: &mut point }, stationary.active.rows().to_vec());
    active.sort_unstable();
    let constraint = |&index: &usize| {
        let (own, mut row) = (program.constraints[index], vec![Int::ZERO; n + 1]);
        call.each_term(&system.polys[own.row], &mut |powers, c| {
            row[powers.first().map_or(n, |&(var, _)| place(&system.vars, var))] =
                if own.sign > 0.0 { -c } else { c };
        });
        row
    };
    let quadratic = Quadratic {
        gradient: gradient(&call, above, &system.vars)?,
        constraints: active.iter().map(constraint).collect(),
        equations: active.partition_point(|&index| index < program.equations),
    };
    let x = quadratic.minimiser_on(&Vec::from_iter(0..active.len()), &Budget::unlimited()).ok()??;
    let balls = n.each(Ball::ZERO, |j| Ball::from(&x[j]));
    let is_met = &mut |&row: &u32, signs: Signs| {
        let sign = match active.iter().any(|&index| program.constraints[index].row == row as usize) {
            true => Some(Signs::EQ),
            false => model.value(row as usize, &balls).sign().map(Signs::of),
        };
        sign.is_some_and(|sign| sign.meets(signs))
    };
    holds(problem.formula(), is_met).then_some(Outcome::Found(x))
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
    });
    for row in &mut rows {
        row.iter_mut().filter(|_| !scale.is_negative()).for_each(|entry| *entry = -&*entry);
    }
    (!scale.is_zero()).then_some(rows)
}
