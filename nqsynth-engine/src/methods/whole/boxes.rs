//! Whole variables in a box. The numeric search narrows and splits it, and what it leaves is gone through exactly.

use super::{Visit, line};
use crate::methods::numeric;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use nqsynth_numeric::arithmetic::Interval;
use nqsynth_numeric::expression::Domain;
use nqsynth_numeric::search::{self, Goal, Patience};
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::sort;

/// The number of values that bounds leave each of `vars`, from the most down.
pub fn box_size(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Vec<f64>> {
    let others: Vec<Var> = formula.vars().into_iter().filter(|var| !vars.contains(var)).collected();
    let graph = numeric::for_bounds(formula, &[(vars, Domain::Whole), (&others, Domain::Real)], budget)?;
    let sides = search::enclosure(&graph.problem(None)).unwrap_or_default();
    let mut sizes: Vec<f64> = sides.iter().take(vars.len()).map(|side| side.width() + 1.0).collected();
    sort::by(&mut sizes, &|a, b| b.total_cmp(a));
    Ok(sizes)
}

pub fn enumerate(
    formula: &Formula,
    whole: &[Var],
    others: &[Var],
    budget: &Budget,
    visit: Visit,
) -> Metered<bool> {
    let graph = numeric::for_bounds(formula, &[(whole, Domain::Whole), (others, Domain::Real)], budget)?;
    // Boxes may share a face where floats cannot tell integers apart.
    let mut long_points = BTreeSet::new();
    let mut once = |point: &Values| {
        let mut point = point.clone();
        sort::by_key(&mut point, |(var, _)| whole.iter().position(|own| own == var));
        let is_long = point.iter().any(|(_, value)| value.num.bits() >= f64::MANTISSA_DIGITS.into());
        Ok((!is_long || long_points.insert(point.clone())) && visit(&point)?)
    };
    let mut stopped = Ok(false);
    let mut leaf = |sides: &[Interval]| {
        let mut sides: Vec<(Var, Interval)> = whole.iter().copied().zip(sides.iter().copied()).collected();
        sort::by(&mut sides, &|a, b| a.1.width().total_cmp(&b.1.width()));
        let mut points = Points { formula, is_solved: others.is_empty(), budget, visit: &mut once };
        stopped = points.go_through(&sides, &mut Values::new());
        stopped != Ok(false)
    };
    let goal = Goal::Leaves(usize::from(others.is_empty()), &mut leaf);
    let is_exhausted =
        search::run(&graph.problem(None), goal, Patience::Full, budget, |report| report.is_exhausted);
    if stopped == Ok(false) && !is_exhausted { Err(Exhausted) } else { stopped }
}

struct Points<'a> {
    formula: &'a Formula,
    /// Whether the formula has no other variables, so that only its solutions are visited.
    is_solved: bool,
    budget: &'a Budget,
    visit: Visit<'a>,
}

impl Points<'_> {
    /// Visits the points of a box, with the values in `fixed` before them. The last variable is solved for.
    fn go_through(&mut self, sides: &[(Var, Interval)], fixed: &mut Values) -> Metered<bool> {
        self.budget.spend(300)?;
        let Some((&(var, side), rest)) = sides.split_first() else {
            let holds = !self.is_solved || self.formula.at(fixed, self.budget)?.value() == Some(true);
            return Ok(holds && (self.visit)(fixed)?);
        };
        let [least, most] = [side.lo, side.hi].map(Rat::from_f64);
        if rest.is_empty() && self.is_solved && !side.is_point() {
            let ends = [(least, Signs::GE), (most, Signs::LE)].into_iter();
            let ends = ends.filter_map(|(end, signs)| Some(Formula::atom(Poly::minus(var, &end?), signs)));
            let formula = Formula::and(ends.chain([self.formula.at(fixed, self.budget)?]));
            return line::enumerate(&formula, var, fixed, self.budget, self.visit);
        }
        let (Some(least), Some(most)) = (least, most) else { return Err(Exhausted) };
        let (mut value, most) = (least.floor(), most.floor());
        while value <= most {
            fixed.push((var, value.clone().into()));
            if self.go_through(rest, fixed)? {
                return Ok(true);
            }
            fixed.pop();
            value = value + Int::ONE;
        }
        Ok(false)
    }
}
