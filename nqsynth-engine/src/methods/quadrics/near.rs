//! A rational point of small height on a quadric, near a real one.

use crate::algebra::lattice::{Coset, Vector, dot};
use crate::algebra::quadratic::{Form, combination};
use crate::limits::SHORT_VECTORS;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Effort, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::{Int, Rat};

/// `target` has each coordinate with its tolerance. The point may lie a few times farther away.
pub fn point(form: &Form, target: &[(f64, f64)], effort: Effort) -> Metered<Option<Vec<Rat>>> {
    let exact = |value: f64| Rat::from_f64(value).unwrap_or(Rat::ZERO);
    let bits =
        (-target.iter().map(|&(_, tolerance)| exact(tolerance).log2()).min().unwrap_or(0)).max(1) as u64;
    let Some(base) = form.zero(effort.factoring)? else { return Ok(None) };
    // The line from a zero in any direction meets the quadric once more.
    let second = |base: &Vector, toward: &Vector| {
        combination(&form.pair(toward, toward), base, &-(&form.pair(base, toward) << 1), toward)
    };
    let affine = |point: &Vector| {
        let (den, nums) = point.split_last().filter(|(den, _)| !den.is_zero())?;
        Some(nums.iter().map(|num| Rat::new(num.clone(), den.clone()).reduced()).collected::<Vec<Rat>>())
    };
    let is_near = |point: &Vector| {
        affine(point).is_some_and(|point| {
            point
                .iter()
                .zip(target)
                .all(|(x, &(wanted, tolerance))| (x.to_f64() - wanted).abs() <= 4.0 * tolerance)
        })
    };
    let toward = |bits: u64| {
        let scale = Rat::from(&Int::ONE << bits);
        target
            .iter()
            .map(|&(x, _)| (&exact(x) * &scale).floor())
            .chain([scale.num.clone()])
            .collected::<Vector>()
    };
    let lines = (0..40).step_by(4).map(|more| second(&base, &toward(bits + more)));
    let Some(found) = [base.clone()].into_iter().chain(lines).find(is_near) else { return Ok(None) };
    let shorter = short_zeros(form, &found, bits, effort.main)?.into_iter().filter(is_near).chain([found]);
    Ok(shorter.min_by_key(|point| point[target.len()].abs()).and_then(|point| affine(&point)))
}

/// Zeros within about `2^-bits` of `zero`, with denominators of about `2^bits`. Stretching space toward
/// the zero and away from its tangent plane keeps the form, so in a reduced basis the form is small again,
/// and small combinations are zeros (Kleinbock and Merrill, 2015).
fn short_zeros(form: &Form, zero: &Vector, bits: u64, budget: &Budget) -> Metered<Vec<Vector>> {
    let (size, normal) = (zero.len(), form.times(zero));
    let (den, steepest) =
        (&zero[size - 1], normal[..size - 1].iter().map(Int::abs).max().unwrap_or(Int::ZERO));
    if steepest.is_zero() || size > 8 {
        return Ok(Vec::new());
    }
    let units = Coset::whole_space(size).basis;
    let offset = |i: usize| {
        units[i]
            .iter()
            .zip(&units[size - 1])
            .map(|(own, last)| &((own * den - last * &zero[i]) * &steepest) << bits)
            .collected()
    };
    let height = units[size - 1].iter().map(|n| n * den * &steepest).collected();
    let depth = normal.iter().map(|n| &(n * den) << (2 * bits)).collected();
    let mut lattice = Coset::whole_space(size);
    lattice.reduce(&(0..size - 1).map(offset).chain([height, depth]).collected::<Vec<_>>(), budget)?;
    let small = |a: &Vector, b: &Vector| form.pair(a, b).to_i64().filter(|n| n.abs() < 1 << 40);
    let Some(gram) = lattice
        .basis
        .iter()
        .flat_map(|a| lattice.basis.iter().map(|b| small(a, b)))
        .collected::<Option<Vec<i64>>>()
    else {
        return Ok(Vec::new());
    };
    let side =
        (3..40i64).step_by(2).take_while(|side| side.pow(size as u32) <= SHORT_VECTORS).last().unwrap_or(3);
    budget.spend(side.pow(size as u32) as u64 * (size * size) as u64)?;
    let (mut zeros, mut weights) = (Vec::new(), vec![0; size]);
    for code in 0..side.pow(size as u32) / 2 {
        weights.iter_mut().fold(code, |rest, weight| {
            *weight = rest % side - side / 2;
            rest / side
        });
        let row = |(row, weight): (&[i64], &i64)| {
            weight * row.iter().zip(&weights).map(|(a, b)| a * b).sum::<i64>()
        };
        if gram.chunks(size).zip(&weights).map(row).sum::<i64>() == 0 {
            let weights: Vector = weights.iter().map(|&weight| weight.into()).collected();
            zeros.push(
                (0..size)
                    .map(|i| {
                        dot(
                            &weights,
                            &lattice.basis.iter().map(|vector| vector[i].clone()).collected::<Vector>(),
                        )
                    })
                    .collected(),
            );
        }
    }
    Ok(zeros)
}
