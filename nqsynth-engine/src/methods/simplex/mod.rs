//! Formulas that are linear in their variables: the simplex method on the conjuncts, branching on what
//! the current vertex violates, and jumping back over choices that a conflict does not involve.

mod branch;
mod row;
mod tableau;

use crate::algebra::complementarity::Quadratic;
use alloc::vec;
use alloc::vec::Vec;
use branch::{Branch, Goal, Levels, Next, Problem};
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Node, Signs, fold};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::sort;
use nqsynth_runtime::{Outcome, Values};
use row::{Location, Row};

/// A polynomial, by its place in the list, with the signs that it is to have.
pub type Literal = (u32, Signs);

/// Decides a formula over `polys`, which are linear in `vars` and hold no other variable.
pub fn solve(
    formula: &[Node<u32>],
    polys: &[Poly],
    vars: &[Var],
    budget: &Budget,
) -> Metered<Outcome<Values>> {
    search(formula, polys, vars, 0, budget, None)
}

/// The program that minimises a convex quadratic over the closure of linear atoms, whose equations come first.
pub fn program(objective: &Poly, facts: &[(&Poly, Signs)], vars: &[Var]) -> Quadratic {
    let row = |poly: &Poly| [poly.linear_part(vars), vec![poly.constant_term().clone()]].concat();
    Quadratic {
        gradient: vars.iter().map(|&var| row(&objective.derivative(var))).collected(),
        constraints: facts
            .iter()
            .map(|&(poly, signs)| if signs.meets(Signs::LT) { row(&-poly) } else { row(poly) })
            .collected(),
        equations: facts.iter().filter(|(_, signs)| *signs == Signs::EQ).count(),
    }
}

/// Judges literals that make the formula true. It may name some of them that cannot hold together.
pub type Judge<'a> = &'a mut dyn FnMut(&[Literal]) -> Metered<Option<Vec<Literal>>>;

/// The same, where the first `whole` variables are integers, for a solution that `judge` accepts.
pub fn search(
    formula: &[Node<u32>],
    polys: &[Poly],
    vars: &[Var],
    whole: usize,
    budget: &Budget,
    mut judge: Option<Judge>,
) -> Metered<Outcome<Values>> {
    let (rows, scale) = Row::all(polys, vars);
    let mut problem = Problem::new(rows, scale, whole);
    let (mut branch, mut choices) = (Branch::new(vars.len(), formula), Vec::<Choice>::new());
    loop {
        let mut conflict = match branch.advance(&mut problem, budget)? {
            Next::Solved => {
                let vertex = branch.vertex();
                let refuted =
                    judge.as_mut().map(|judge| judge(&problem.implicant(formula, &vertex))).transpose()?;
                if let Some(literals) = refuted.flatten() {
                    problem.forbid(literals);
                    continue;
                }
                let (point, den) = finite_point(&vertex, &problem.scale, |at| problem.is_met(formula, at));
                let value = |num| Rat { num, den: &den * &problem.scale }.reduced();
                return Ok(Outcome::Found(
                    vars.iter().copied().zip(point.into_iter().map(value)).collected(),
                ));
            }
            Next::Choose(mut options, causes) => {
                options.reverse();
                choices.push(Choice { before: branch.clone(), options, taken: None, causes });
                None
            }
            Next::Conflict(levels) => Some(levels),
        };
        while let Some(mut levels) = conflict.take() {
            problem.learn(levels.iter().map(|&level| choices[level].taken).collected());
            let Some(level) = levels.pop_last() else { return Ok(Outcome::Infeasible) };
            choices.truncate(level + 1);
            let choice = &mut choices[level];
            if let Some((row, signs)) = choice.taken.filter(|(_, signs)| *signs != Signs::EQ) {
                choice.before.require(Goal::Sign(row, !signs), levels.clone());
            }
            choice.causes.extend(levels);
            conflict = choice.options.is_empty().then(|| choice.causes.clone());
        }
        let level = choices.len() - 1;
        let choice = &mut choices[level];
        budget.spend(8 * choice.before.weight())?;
        branch = choice.before.clone();
        if let Some(option) = choice.options.pop() {
            choice.taken = option.literal();
            branch.require(option, Levels::of(level));
        }
    }
}

/// A disjunction whose options are being tried. Its level is its place on the stack.
struct Choice<'a> {
    before: Branch<'a>,
    options: Vec<Goal<'a>>,
    /// The option in hand, if it is an atom.
    taken: Option<Literal>,
    /// The earlier choices that the disjunction, and the failure of each option so far, rest on.
    causes: Levels,
}

impl Problem {
    /// A few atoms that hold at a solution and make the formula true.
    fn implicant(&self, formula: &[Node<u32>], at: &Location) -> Vec<Literal> {
        let atom = |&row: &u32, signs| {
            Ok::<_, core::convert::Infallible>(self.holds((row, signs), at).then(|| vec![(row, signs)]))
        };
        let Ok(chosen) = fold(formula, atom, |and, parts: Vec<Option<Vec<Literal>>>| match and {
            true => parts.into_iter().collected::<Option<Vec<_>>>().map(|parts| parts.concat()),
            false => parts.into_iter().flatten().min_by_key(Vec::len),
        });
        let mut literals = chosen.unwrap_or_default();
        sort::ascending(&mut literals);
        literals.dedup();
        literals
    }
}

/// Replaces ε by `scale / 2^k` for growing `k` until `is_solution`, which holds for all small ε.
fn finite_point(vertex: &Location, scale: &Int, is_solution: impl Fn(&Location) -> bool) -> (Vec<Int>, Int) {
    let still = vec![Int::ZERO; vertex.point.len()];
    let mut k = 0;
    loop {
        let point: Vec<Int> =
            vertex.point.iter().zip(vertex.slope).map(|(p, slope)| (p << k) + slope * scale).collected();
        let den = vertex.den << k;
        if is_solution(&Location::new(&point, &still, &den)) {
            return (point, den);
        }
        k += 1 + k / 2;
    }
}
