//! Formulas that are linear in their variables: the simplex method on the conjuncts, branching on a
//! disjunction only when the current vertex fails it.

mod row;
mod tableau;

use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Node, Signs, holds, operands};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use row::{Location, Row};
use tableau::{Constraint, Tableau};

/// Decides a formula over `polys`, which are linear in `vars` and hold no other variable.
pub fn solve(
    formula: &[Node<u32>],
    polys: &[Poly],
    vars: &[Var],
    budget: &Budget,
) -> Metered<Outcome<Values>> {
    let (rows, scale) = Row::all(polys, vars);
    let is_met = |nodes: &[Node<u32>], at: &Location| {
        holds(nodes, &mut |&row, signs| at.sign(&rows[row as usize]).meets(signs))
    };
    let start = Branch { tableau: Tableau::new(vars.len()), choices: Vec::new() };
    let mut pending = vec![(start, Goal::Formula(formula))];
    while let Some((mut branch, goal)) = pending.pop() {
        branch.require(goal, &rows);
        if !branch.tableau.restore(budget)? {
            continue;
        }
        let vertex = branch.tableau.vertex();
        let Some(failed) = branch.choices.iter().position(|nodes| !is_met(nodes, &vertex)) else {
            let (point, den) = finite_point(&vertex, &scale, |at| is_met(formula, at));
            let value = |num| Rat { num, den: &den * &scale }.reduced();
            return Ok(Outcome::Found(vars.iter().copied().zip(point.into_iter().map(value)).collect()));
        };
        let options: Vec<Goal> = match branch.choices.remove(failed) {
            [Node::Atom(row, _)] => vec![Goal::Sign(*row, Signs::GT), Goal::Sign(*row, Signs::LT)],
            disjunction => operands(disjunction).map(Goal::Formula).collect(),
        };
        budget.spend(8 * branch.tableau.weight() * options.len() as u64)?;
        pending.extend(options.into_iter().rev().map(|option| (branch.clone(), option)));
    }
    Ok(Outcome::Infeasible)
}

enum Goal<'a> {
    Formula(&'a [Node<u32>]),
    Sign(u32, Signs),
}

#[derive(Clone)]
struct Branch<'a> {
    tableau: Tableau<'a>,
    /// Disjunctions and `!=` atoms that must hold and are not in the tableau.
    choices: Vec<&'a [Node<u32>]>,
}

impl<'a> Branch<'a> {
    fn require(&mut self, goal: Goal<'a>, rows: &'a [Row]) {
        match goal {
            Goal::Sign(row, signs) => {
                for (flipped, side) in [(false, Signs::LT), (true, Signs::GT)] {
                    if !signs.meets(side) {
                        self.tableau.add(Constraint {
                            row: &rows[row as usize],
                            flipped,
                            strict: signs.is_strict(),
                        });
                    }
                }
            }
            Goal::Formula(nodes) => match nodes[0] {
                Node::Or(_) | Node::Atom(_, Signs::NE) => self.choices.push(nodes),
                Node::Atom(row, signs) => self.require(Goal::Sign(row, signs), rows),
                Node::And(_) => {
                    operands(nodes).for_each(|operand| self.require(Goal::Formula(operand), rows))
                }
            },
        }
    }
}

/// Replaces ε by `scale / 2^k` for growing `k` until `is_solution`, which holds for all small ε.
fn finite_point(vertex: &Location, scale: &Int, is_solution: impl Fn(&Location) -> bool) -> (Vec<Int>, Int) {
    let still = vec![Int::ZERO; vertex.point.len()];
    let mut k = 0;
    loop {
        let point: Vec<Int> =
            vertex.point.iter().zip(vertex.slope).map(|(p, slope)| (p << k) + slope * scale).collect();
        let den = vertex.den << k;
        if is_solution(&Location::new(&point, &still, &den)) {
            return (point, den);
        }
        k += 1 + k / 2;
    }
}
