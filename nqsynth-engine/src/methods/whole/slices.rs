//! Lenstra's method (1983), for linear formulas that bound a few whole variables.
//!
//! A polytope is cut into slices across a direction in which it is thin. Every whole point lies in one. If the
//! slices are many even so, the middle one holds a whole point. So the work to find a point, or to show that
//! there is none, depends on the lengths of the numbers and not on their size.

use super::lattice::OnLattice;
use super::{Visit, line};
use crate::algebra::complementarity::Quadratic;
use crate::algebra::lattice::{Coset, Vector};
use crate::methods::cases::equation;
use crate::methods::simplex;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
use nqsynth_runtime::sort;

/// A direction in which a polytope is at most this wide is not worth improving on.
const THIN: i64 = 2;

/// Visits each choice of the whole variables that has a solution, once for each case of the formula that it is in.
pub fn enumerate(
    formula: &Formula,
    whole: &[Var],
    others: &[Var],
    budget: &Budget,
    visit: Visit,
) -> Metered<bool> {
    let mut cases = vec![formula.clone()];
    while let Some(case) = cases.pop() {
        budget.spend(40 * case.weight())?;
        let (convex, mut choices): (Vec<_>, Vec<_>) =
            case.simplified().conjuncts().into_iter().partition(|part| part.options().is_none());
        let polytope = Formula::and(convex);
        if choices.is_empty() {
            if in_polytope(&polytope, whole, others, budget, visit)? {
                return Ok(true);
            }
            continue;
        }
        // One whole point of the polytope shows whether a split is needed at all, and which.
        let mut point = Values::new();
        let keep: Visit = &mut |values| {
            point = values.clone();
            Ok(true)
        };
        if !in_polytope(&polytope, whole, others, budget, keep)? {
            continue;
        }
        let fails = |choice: &Formula| choice.at(&point, budget).is_ok_and(|own| own.value() == Some(false));
        let choice = choices.remove(choices.iter().position(fails).unwrap_or(0));
        let rest = Formula::and(choices.into_iter().chain([polytope]));
        let options = choice.options().unwrap_or_default();
        cases.extend(options.into_iter().rev().map(|option| Formula::and([rest.clone(), option])));
    }
    Ok(false)
}

/// The same for a conjunction of equations and inequalities.
fn in_polytope(
    formula: &Formula,
    whole: &[Var],
    others: &[Var],
    budget: &Budget,
    visit: Visit,
) -> Metered<bool> {
    let Some(lattice) = OnLattice::new(formula, whole, others, budget)? else { return Ok(false) };
    let (formula, steps) = (&lattice.formula, &lattice.steps[..]);
    let visit: Visit = &mut |values| visit(&lattice.point(values, budget)?);
    if let ([step], []) = (steps, others) {
        return line::enumerate(formula, *step, &Vec::new(), budget, visit);
    }
    let vars = [steps, others].concat();
    let system = System::new(formula, &vars);
    if simplex::solve(&system.formula, &system.polys, &vars, budget)?.found().is_none() {
        return Ok(false);
    }
    if steps.is_empty() {
        return visit(&Values::new());
    }
    let Some(Extent { direction, lowest, highest }) =
        Polytope::new(formula, steps.len(), &vars).thin_extent(budget)?
    else {
        return Ok(false);
    };
    let (least, most) = (-(-&height(&direction, &lowest)).floor(), height(&direction, &highest).floor());
    let mut form = Poly::ZERO;
    for (&step, n) in steps.iter().zip(direction) {
        form.add_term(&[(step, 1)], n);
    }
    let middle = (&least + &most).div_mod(&2.into()).0;
    for level in line::outward(middle, &[Some(least), Some(most)]) {
        let slice = Formula::and([formula.clone(), equation(form.clone() - &level.into())]);
        if in_polytope(&slice, steps, others, budget, visit)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The closure of some linear atoms, seen in its first `dimension` coordinates.
struct Polytope {
    program: Quadratic,
    dimension: usize,
}

/// The points of a polytope that are lowest and highest in a direction.
struct Extent {
    direction: Vector,
    lowest: Vec<Rat>,
    highest: Vec<Rat>,
}

fn height(direction: &[Int], point: &[Rat]) -> Rat {
    direction.iter().zip(point).fold(Rat::ZERO, |sum, (n, x)| &sum + &(x * &n.clone().into()))
}

impl Polytope {
    fn new(formula: &Formula, dimension: usize, vars: &[Var]) -> Self {
        let mut facts = formula.facts();
        sort::by_key(&mut facts, |(_, signs)| *signs != Signs::EQ);
        Self { program: simplex::program(&Poly::ZERO, &facts, vars), dimension }
    }

    fn lowest(&mut self, direction: &[Int], budget: &Budget) -> Metered<Option<Vec<Rat>>> {
        let constant = self.program.gradient.len();
        for (row, n) in self.program.gradient.iter_mut().zip(direction) {
            row[constant] = n.clone();
        }
        Ok(self.program.minimiser(budget)?.map(|point| point[..self.dimension].to_vec()))
    }

    fn extent(&mut self, direction: Vector, budget: &Budget) -> Metered<Option<Extent>> {
        let opposite: Vector = direction.iter().map(|n| -n).collected();
        let ends = self.lowest(&direction, budget)?.zip(self.lowest(&opposite, budget)?);
        Ok(ends.map(|(lowest, highest)| Extent { direction, lowest, highest }))
    }

    /// The extent in a whole direction that is the thinnest up to a factor that depends on the dimension alone.
    ///
    /// Each chord joins the ends of an extent at right angles to the chords before it. Together they span a body
    /// that is as wide as the polytope in every direction, up to such a factor. Lattice reduction then finds a
    /// direction in which all chords are short.
    fn thin_extent(&mut self, budget: &Budget) -> Metered<Option<Extent>> {
        let (mut normals, mut chords) = (Coset::whole_space(self.dimension), Vec::<Vec<Rat>>::new());
        while let Some(normal) = normals.basis.first() {
            let Some(extent) = self.extent(normal.clone(), budget)? else { return Ok(None) };
            let chord: Vec<Rat> =
                extent.highest.iter().zip(&extent.lowest).map(|(a, b)| (a - b).reduced()).collected();
            if self.dimension == 1 || height(&extent.direction, &chord) <= Int::from(THIN).into() {
                return Ok(Some(extent));
            }
            normals.restrict(&without_denominators(core::slice::from_ref(&chord))[0], &Int::ZERO, budget)?;
            chords.push(chord);
        }
        let mut directions = Coset::whole_space(self.dimension);
        directions.reduce(&without_denominators(&chords), budget)?;
        self.extent(directions.basis.swap_remove(0), budget)
    }
}

/// The vectors, all times the same positive integer.
fn without_denominators(vectors: &[Vec<Rat>]) -> Vec<Vector> {
    let common = vectors.iter().flatten().fold(Int::ONE, |lcm, x| &x.den / &lcm.gcd(&x.den) * lcm);
    vectors.iter().map(|vector| vector.iter().map(|x| &common / &x.den * &x.num).collected()).collected()
}
