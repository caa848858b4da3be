//! Linear programs without a least value.

use super::problem::Problem;
use crate::algebra::model::{Model, Monomial};
use crate::methods::boxes::Aim;
use crate::methods::convex::inside;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Node, Signs, facts, is_flat};
use nqsynth_runtime::number::{Ball, short_float_between};
use smallvec::SmallVec;

/// Whether it is proved that linear inequalities have a solution, and a direction in which none of them
/// gets tighter and a linear objective falls.
#[inline(never)]
pub fn is_unbounded(problem: &Problem) -> bool {
    let (model, formula) = (&problem.model, problem.formula());
    if problem.aim != Aim::Row
        || !problem.is_plain()
        || !is_flat(formula)
        || (0..model.height()).any(|row| model.degree(row) > 1)
        || facts(formula).any(|(_, signs)| signs.is_symmetric())
    {
        return false;
    }
    let mut rates = Model::new(model.width);
    for row in 0..model.height() {
        for &(c, monomial) in model.terms(row) {
            if let Monomial::Linear(place) = monomial {
                rates.add_term(c, &[(0, 1)], |_| place.into());
            }
        }
        rates.end_row();
    }
    let mut ray = SmallVec::<[_; crate::limits::ROOM_FOR_ATOMS]>::new();
    ray.extend([Node::And(0), Node::Atom(model.height() as u32 - 1, Signs::LT)]);
    let moving = facts(formula).filter(|&(row, _)| model.degree(row) == 1);
    ray.extend(moving.map(|(row, signs)| Node::Atom(row as u32, signs | Signs::EQ)));
    ray[0] = Node::And(ray.len() as u32 - 1);
    let choose = |_, lo, hi| short_float_between(lo, hi).map(|x| ((), Ball::exact(x)));
    [(&ray[..], &rates), (formula, model)]
        .into_iter()
        .all(|(formula, model)| matches!(inside::solve(formula, model, choose), Outcome::Found(_)))
}
