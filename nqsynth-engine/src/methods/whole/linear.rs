//! Linear formulas. Branch and bound on the simplex method usually ends at once. Where it does not, it may
//! be walking along a thin set that runs askew, and in a few dimensions slices take over.

use super::lattice::OnLattice;
use super::{Visit, boxes, line, slices, tightened};
use crate::limits::{BRANCHING_WORK, MOST_SLICED, SPLITTING_WORK};
use crate::methods::simplex;
use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
use nqsynth_runtime::sort;

pub fn enumerate(
    formula: &Formula,
    whole: &[Var],
    others: &[Var],
    budget: &Budget,
    visit: Visit,
) -> Metered<bool> {
    let Some(lattice) = OnLattice::new(formula, whole, others, budget)? else { return Ok(false) };
    let problem = Problem { formula: &lattice.formula, whole: &lattice.steps, others, budget };
    if let ([step], []) = (problem.whole, others) {
        let visit: Visit = &mut |steps| visit(&lattice.point(steps, budget)?);
        return line::enumerate(problem.formula, *step, &Vec::new(), budget, visit);
    }
    // One method takes over from another, and meets the same points again.
    let mut seen = BTreeSet::new();
    let mut once = |mut values: Values| {
        sort::by_key(&mut values, |(var, _)| *var);
        Ok(seen.insert(values.clone()) && visit(&values)?)
    };
    let is_sliced = problem.whole.len() <= MOST_SLICED;
    let first = match is_sliced {
        true => budget.share(BRANCHING_WORK, |budget| Problem { budget, ..problem }.branch_and_bound()),
        false => Ok(problem.branch_and_bound()?),
    };
    match first {
        Ok(None) => return Ok(false),
        Ok(Some(steps)) if once(lattice.point(&steps, budget)?)? => return Ok(true),
        Ok(Some(_)) | Err(Exhausted) => {}
    }
    if is_sliced {
        return problem.by_slices(&mut |steps| once(lattice.point(steps, budget)?));
    }
    // Splitting a box is far quicker for each solution, as long as they lie close together.
    let mut visited = Ok(false);
    let is_done = budget.share(SPLITTING_WORK, |part| {
        boxes::enumerate(formula, whole, others, part, &mut |values| {
            visited = once(values.clone());
            Ok(visited != Ok(false))
        })
    });
    if is_done.is_ok() {
        return visited;
    }
    problem.by_branching(&mut |steps| once(lattice.point(steps, budget)?))
}

#[derive(Clone, Copy)]
struct Problem<'a> {
    formula: &'a Formula,
    whole: &'a [Var],
    others: &'a [Var],
    budget: &'a Budget,
}

/// The size of the first cube that is searched, in bits. Each has four times those of the one before.
const FIRST_CUBE: u64 = 8;

impl Problem<'_> {
    /// Slices cubes that grow, until one holds all solutions or is so large that it would hold one.
    fn by_slices(self, visit: Visit) -> Metered<bool> {
        let (mut bits, mut has_solution) = (FIRST_CUBE, false);
        loop {
            let cube = self.cube(bits);
            let inside = Formula::and([self.formula.clone(), cube.clone()]);
            let noting: Visit = &mut |values| {
                has_solution = true;
                visit(values)
            };
            if slices::enumerate(&inside, self.whole, self.others, self.budget, noting)? {
                return Ok(true);
            }
            if !has_solution && bits >= self.enough_bits() || !self.reaches_beyond(cube)? {
                return Ok(false);
            }
            bits *= 4;
        }
    }

    /// Finds one solution after another, each in a region that leaves out those before.
    fn by_branching(self, visit: Visit) -> Metered<bool> {
        let mut pending = vec![self.formula.clone()];
        while let Some(region) = pending.pop() {
            let Some(found) = (Problem { formula: &region, ..self }).branch_and_bound()? else { continue };
            if visit(&found)? {
                return Ok(true);
            }
            // The rest of the region: where the first variables agree with this point, and the next does not.
            let mut agreeing = region;
            for (var, value) in &found {
                self.budget.spend(40 * agreeing.weight())?;
                let side =
                    |signs| Formula::and([agreeing.clone(), Formula::atom(Poly::minus(*var, value), signs)]);
                pending.extend([Signs::LT, Signs::GT].map(|signs| tightened(&side(signs), self.whole)));
                agreeing = side(Signs::EQ);
            }
        }
        Ok(false)
    }

    /// Values of the whole variables at some solution.
    fn branch_and_bound(self) -> Metered<Option<Values>> {
        let mut found = self.simplex(&self.centres(), 0)?;
        if found.is_none() && self.simplex(self.formula, 0)?.is_none() {
            return Ok(None);
        }
        // Cubes that grow keep the search from running off along an edge, and give small solutions.
        let mut bits = FIRST_CUBE;
        while found.is_none() {
            let cube = self.cube(bits);
            found = self.simplex(&Formula::and([self.formula.clone(), cube.clone()]), self.whole.len())?;
            if found.is_none() && (bits >= self.enough_bits() || !self.reaches_beyond(cube)?) {
                return Ok(None);
            }
            bits *= 4;
        }
        let half = Rat::dyadic(&Int::ONE, -1);
        let rounded = |(var, value): (Var, Rat)| (var, (&value + &half).floor().into());
        Ok(found.map(|values| values.into_iter().take(self.whole.len()).map(rounded).collected()))
    }

    /// A solution of `formula` in which the first `integers` variables are whole.
    fn simplex(self, formula: &Formula, integers: usize) -> Metered<Option<Values>> {
        let vars = [self.whole, self.others].concat();
        let system = System::new(formula, &vars);
        Ok(simplex::search(&system.formula, &system.polys, &vars, integers, self.budget, None)?.found())
    }

    /// The centres of the unit cubes that fit among the solutions. Any can be rounded (Bromberger and
    /// Weidenbach, 2016).
    fn centres(self) -> Formula {
        self.formula.map(|poly, signs| {
            let reach = poly.linear_part(self.whole).iter().fold(Int::ZERO, |sum, n| sum + n.abs());
            match signs {
                _ if reach.is_zero() => Formula::atom(poly.clone(), signs),
                Signs::EQ | Signs::NE => Formula::constant(false),
                _ => Formula::atom(
                    poly.scaled(&2.into()) + &if signs.meets(Signs::GT) { -reach } else { reach }.into(),
                    signs,
                ),
            }
        })
    }

    /// No whole variable is above `2^bits` in magnitude.
    fn cube(self, bits: u64) -> Formula {
        let side = |var, sign: i64| {
            Formula::atom(Poly::var(var).scaled(&sign.into()) + &(&Int::ONE << bits).into(), Signs::GE)
        };
        Formula::and(self.whole.iter().flat_map(|&var| [side(var, 1), side(var, -1)]))
    }

    /// Whether there is a real solution outside the cube.
    fn reaches_beyond(self, cube: Formula) -> Metered<bool> {
        Ok(self.simplex(&Formula::and([self.formula.clone(), !cube]), 0)?.is_some())
    }

    /// If there is a solution, there is one within the product of the largest rows (Hadamard's bound).
    fn enough_bits(self) -> u64 {
        let width = self.whole.len() + self.others.len();
        let mut sizes: Vec<u64> =
            self.formula.atoms().map(|(poly, _)| poly.bits() + width as u64).collected();
        sort::by(&mut sizes, &|a, b| b.cmp(a));
        sizes.iter().take(width + 1).sum::<u64>() + width as u64
    }
}
