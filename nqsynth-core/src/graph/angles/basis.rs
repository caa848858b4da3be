//! The angles whose cosines and sines become unknowns.
//!
//! Each operand of `sin` and `cos` is a constant plus a sum of outputs with whole coefficients. Some of those sums are
//! chosen as a basis, of which every operand and every such output is a whole combination. So angles and basis determine
//! each other up to whole turns. For `cos(a) + cos(a + b)` the basis is `a` and `a + b`, and the equation is linear.

use crate::graph::items::{Id, Item, Items, ONE};
use nqsynth_numeric::arithmetic::elementary::{COS, SIN};
use nqsynth_numeric::expression::Function;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::sort;

/// The greatest coefficient of a combination.
const MOST_MULTIPLE: i64 = 3;

/// The most sums among which a basis is sought.
const MOST_SUMS: usize = 8;

/// A coefficient for each output, or for each member of the basis.
pub type Combination = Vec<i64>;

/// For a cosine or a sine of some outputs: 0 or 1, and its operand.
pub fn circular(items: &Items, id: Id) -> Option<(usize, Id)> {
    let Item::Apply(Function::Elementary(function), operand) = items.entries[id].item else { return None };
    let part = [&COS, &SIN].into_iter().position(|own| own == function)?;
    (!items.entries[id].is_constant).then_some((part, operand))
}

pub fn combination(items: &Items, operand: Id) -> Option<Combination> {
    let mut coefficients = vec![0; items.variables.types.len()];
    for (&(variable, constant), number) in &items.angles.get(&operand)?.split().0.0 {
        let Item::Output(place) = items.entries[variable].item else { return None };
        let whole = number.num.to_i64().filter(|_| constant == ONE && number.den.is_one());
        coefficients[place] = whole.filter(|whole| whole.unsigned_abs() < 100)?;
    }
    Some(coefficients)
}

pub fn unit(place: usize, length: usize) -> Combination {
    (0..length).map(|own| i64::from(own == place)).collected()
}

/// Every list of so many members of a range.
fn tuples(length: usize, range: std::ops::RangeInclusive<i64>) -> Vec<Vec<i64>> {
    (0..length).fold(vec![Vec::new()], |shorter, _| {
        shorter
            .iter()
            .flat_map(|start| range.clone().map(move |last| [&start[..], &[last]].concat()))
            .collected()
    })
}

pub fn in_basis(sum: &[i64], basis: &[Combination]) -> Option<Combination> {
    let entry = |multiples: &[i64], place: usize| {
        multiples.iter().zip(basis).map(|(n, member)| n * member[place]).sum::<i64>()
    };
    let fits = |multiples: &Vec<i64>| (0..sum.len()).all(|place| entry(multiples, place) == sum[place]);
    tuples(basis.len(), -MOST_MULTIPLE..=MOST_MULTIPLE).into_iter().find(fits)
}

/// The one in which the sums have the least degrees.
pub fn basis(sums: &[Combination], are_angles: &[bool]) -> Option<Vec<Combination>> {
    let units: Vec<_> = (0..are_angles.len())
        .filter(|&place| are_angles[place])
        .map(|place| unit(place, are_angles.len()))
        .collected();
    let mut candidates = [sums, &units].concat();
    sort::ascending(&mut candidates);
    candidates.dedup();
    if candidates.len() > MOST_SUMS {
        return None;
    }
    let choices = tuples(units.len(), 0..=candidates.len() as i64 - 1)
        .into_iter()
        .filter(|own| own.is_sorted_by(|a, b| a < b));
    let rated = choices.filter_map(|choice| {
        let basis: Vec<_> = choice.iter().map(|&index| candidates[index as usize].clone()).collected();
        units.iter().try_for_each(|own| in_basis(own, &basis).map(drop))?;
        let degree = |sum: &Combination| Some(in_basis(sum, &basis)?.iter().map(|n| n.abs()).sum::<i64>());
        Some((sums.iter().map(degree).sum::<Option<i64>>()?, basis))
    });
    rated.min().map(|(_, basis)| basis)
}
