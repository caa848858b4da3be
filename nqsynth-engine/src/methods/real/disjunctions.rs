//! Many disjunctions of curved atoms. The simplex method, with a variable for each monomial, chooses
//! atoms. Their conjunction is then solved, or a small part of it is forbidden.

use super::{Answer, Problem, eliminate_and_cover};
use crate::limits::{BRIEF_WORK, SHORT_WORK};
use crate::methods::Top;
use crate::methods::cases::fresh;
use crate::methods::simplex::{self, Literal};
use alloc::vec::Vec;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::budget::Effort;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Powers, Var};
use nqsynth_runtime::program::System;
use nqsynth_runtime::sorted::{Map, Set};

/// With `relaxed_only`, the simplex method's verdict is all that is wanted.
pub fn solve(
    Problem { formula, vars, .. }: Problem,
    relaxed_only: bool,
    top: &dyn Top,
    effort: Effort,
) -> Answer {
    let monomials: Set<Powers> = formula
        .atoms()
        .flat_map(|(poly, _)| poly.terms())
        .map(|(powers, _)| powers)
        .filter(|powers| !powers.is_empty())
        .collected();
    let names: Map<&Powers, Var> = monomials.iter().zip(fresh(vars)..).collected();
    effort.main.spend(20 * (names.len() as u64).pow(2))?;
    let squares = monomials.iter().filter(|powers| powers.iter().all(|(_, exponent)| exponent % 2 == 0)).map(
        |powers| {
            let mut square = Poly::ZERO;
            square.add_term(powers, Int::ONE);
            Formula::atom(square, Signs::GE)
        },
    );
    let system = System::new(&Formula::and(squares.chain([formula.clone()])), vars);
    let linear = |poly: &Poly| {
        let mut sum = Poly::ZERO;
        for (powers, n) in poly.terms().into_iter().rev() {
            sum.add_term(names.get(&powers).map(|&name| (name, 1)).as_slice(), n.clone());
        }
        sum
    };
    let conjunction = |literals: &[Literal]| {
        Formula::and(
            literals.iter().map(|&(index, signs)| Formula::atom(system.polys[index as usize].clone(), signs)),
        )
    };
    let mut verdict = Outcome::Infeasible;
    let mut judge = |literals: &[Literal]| {
        let problem = Problem { formula: &conjunction(literals), vars, inner: &[] };
        let answer = if relaxed_only {
            Ok(Outcome::Unknown)
        } else {
            effort.briefly(4 * BRIEF_WORK, 3, |effort| super::solve(problem, top, effort))
        };
        if let Ok(Outcome::Infeasible) = answer {
            let is_refuted = |literals: &[Literal]| {
                let problem = Problem { formula: &conjunction(literals), ..problem };
                matches!(
                    effort.briefly(SHORT_WORK / 2, 16, |effort| eliminate_and_cover(problem, 0, top, effort)),
                    Ok(Outcome::Infeasible)
                )
            };
            return Ok(Some(shrunk(literals.to_vec(), is_refuted)));
        }
        verdict = answer.unwrap_or(Outcome::Unknown);
        Ok((!relaxed_only && matches!(verdict, Outcome::Unknown)).then(|| literals.to_vec()))
    };
    let (rows, columns): (Vec<Poly>, Vec<Var>) =
        (system.polys.iter().map(linear).collected(), names.values().copied().collected());
    let _ = simplex::search(&system.formula, &rows, &columns, 0, effort.main, Some(&mut judge))?;
    Ok(verdict)
}

/// Drops ever smaller runs of literals while the rest is still refuted.
fn shrunk(mut literals: Vec<Literal>, is_refuted: impl Fn(&[Literal]) -> bool) -> Vec<Literal> {
    let mut run = literals.len() / 2;
    while run > 0 {
        let mut start = 0;
        while start < literals.len() {
            let rest = [&literals[..start], &literals[literals.len().min(start + run)..]].concat();
            if is_refuted(&rest) { literals = rest } else { start += run }
        }
        run /= 2;
    }
    literals
}
