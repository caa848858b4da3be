//! The order in which variables get their values.

use alloc::vec::Vec;
use core::cmp::Reverse;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::sort;

/// The number of different rules for ordering.
pub const ORDERS: usize = 3;

/// The variables, with those that are cheapest to project last. No rule is best for every formula.
pub fn order(formula: &Formula, vars: &[Var], rule: usize) -> Vec<Var> {
    let (polys, facts) = (formula.distinct_polys(), formula.facts());
    let mut ordered = vars.to_vec();
    sort::by_key(&mut ordered, |&var| {
        let degrees = || polys.iter().map(|poly| poly.degree(var));
        let (most, sum) = (degrees().max().unwrap_or(0), degrees().sum::<u32>());
        let terms: u32 = polys
            .iter()
            .map(|poly| {
                poly.terms().iter().filter(|(powers, _)| powers.iter().any(|(own, _)| *own == var)).count()
                    as u32
            })
            .sum();
        let is_defined = facts.iter().any(|(poly, signs)| *signs == Signs::EQ && poly.degree(var) == 1);
        Reverse(match rule {
            0 => [most, sum, terms],
            1 => [u32::from(!is_defined), terms, most],
            _ => [degrees().filter(|&degree| degree > 0).count() as u32, most, var],
        })
    });
    ordered
}
