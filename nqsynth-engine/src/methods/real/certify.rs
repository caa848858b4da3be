//! Proves that a real solution lies near the end of a descent.

use crate::algebra::dense::{Vector, filled};
use crate::algebra::model::Model;
use crate::algebra::newton::{enclose_zero, independent};
use crate::algebra::solution::Solution;
use crate::limits::QUICK_WORK;
use crate::methods::search::Proposal;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::formula::{Signs, fold};
use nqsynth_runtime::poly::Poly;

/// Tries the equations that hold at the point; then also the inequalities that nearly fail; then
/// rational points, which need no equation to be regular.
pub fn near(
    proposal @ &Proposal { formula, vars, point, scales, .. }: &Proposal,
    effort: Effort,
) -> Metered<Option<Solution>> {
    let mut polys: Vec<&Poly> =
        proposal.descent.equations(point).iter().map(|equation| equation.poly).collect();
    let equations = polys.len();
    for (poly, _) in formula.atoms().filter(|(_, signs)| !signs.is_strict()) {
        polys.extend((!polys.contains(&poly)).then_some(poly));
    }
    let model = Model::of(polys.iter().copied(), vars);
    effort.main.spend(100 * model.size() + 100 * (vars.len() * equations * equations) as u64)?;
    let is_tight = |&row: &usize| {
        let mut slopes = filled(0.0, vars.len());
        model.add_gradient(row, 1.0, point, &mut slopes);
        model.value(row, point).abs()
            <= 1e-7 * slopes.iter().zip(scales).map(|(slope, scale)| slope.abs() * scale).sum::<f64>()
    };
    let tight: Vector<usize> = (equations..polys.len()).filter(is_tight).collect();
    for more in [&[][..], &tight[..]].into_iter().take(1 + usize::from(!tight.is_empty())) {
        let rows =
            independent(&model, &(0..equations).chain(more.iter().copied()).collect::<Vec<_>>(), point);
        let Some(mut solution) =
            enclose_zero(&model, &rows, point, &[], &[]).and_then(|zero| Solution::boxed(vars, &zero))
        else {
            continue;
        };
        let atom = |poly: &Poly, signs: Signs| {
            let is_zero = rows.iter().any(|&row| polys[row] == poly);
            Ok(if is_zero { Signs::EQ } else { solution.signs(poly, effort.main)? }.within(signs))
        };
        if fold(formula.nodes(), atom, |and, parts| parts.contains(&!and) != and)? {
            return Ok(Some(solution));
        }
    }
    let values = effort.briefly(QUICK_WORK, 4, |effort| proposal.make_exact(effort));
    Ok(values.ok().flatten().map(|values| Solution::from(&values[..])))
}
