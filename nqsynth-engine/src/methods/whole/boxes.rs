//! Branching with propagation. The last variable is solved for directly.

use super::{Span, Visit, line};
use crate::algebra::interval::Interval;
use crate::limits::MAX_BOX;
use crate::methods::search::bounds::Bounds;
use alloc::collections::VecDeque;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};

/// The number of values that bounds leave each of `vars`, from the most down.
pub fn box_size(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Vec<f64>> {
    let all: Vec<Var> =
        vars.iter().copied().chain(formula.vars().into_iter().filter(|var| !vars.contains(var))).collect();
    let region = Bounds::new(formula, &all, budget)?.enclosure(budget)?;
    let mut sizes: Vec<f64> =
        region.iter().flat_map(|region| &region[..vars.len()]).map(|bounds| bounds.width() + 1.0).collect();
    sizes.sort_by(|a, b| b.total_cmp(a));
    Ok(sizes)
}

pub fn enumerate(
    formula: &Formula,
    whole: &[Var],
    others: &[Var],
    budget: &Budget,
    visit: Visit,
) -> Metered<bool> {
    let mut bounds = Bounds::new(formula, &[whole, others].concat(), budget)?;
    bounds.whole = whole.len();
    // Floats cannot tell large integers apart, so each box also has its exact spans.
    let mut pending: VecDeque<_> = bounds
        .enclosure(budget)?
        .map(|region| (region, vec![[None, None]; whole.len()]))
        .into_iter()
        .collect();
    while let Some((mut region, mut spans)) = pending.pop_back() {
        budget.spend(300 * whole.len() as u64)?;
        if !bounds.narrow(&mut region, budget)?
            || !spans.iter_mut().zip(&region).all(|(span, bounds)| shrink(span, *bounds))
        {
            continue;
        }
        let is_fixed = |span: &Span| span[0].is_some() && span[0] == span[1];
        let fixed = || {
            whole
                .iter()
                .zip(&spans)
                .filter(|(_, span)| is_fixed(span))
                .filter_map(|(&var, span)| Some((var, span[0].clone()?.into())))
                .collect::<Values>()
        };
        let free: Vec<usize> = (0..whole.len()).filter(|&place| !is_fixed(&spans[place])).collect();
        let narrowest = free.iter().copied().min_by(|&a, &b| region[a].width().total_cmp(&region[b].width()));
        let stopped = match narrowest {
            None => {
                (!others.is_empty() || formula.at(&fixed(), budget)?.value() == Some(true))
                    && visit(&fixed())?
            }
            Some(last) if free.len() == 1 && others.is_empty() => {
                let ends = spans[last].iter().zip([Signs::GE, Signs::LE]);
                let ends = ends.filter_map(|(end, signs)| {
                    Some(Formula::atom(Poly::minus(whole[last], &end.clone()?.into()), signs))
                });
                line::enumerate(
                    &Formula::and(ends.chain([formula.at(&fixed(), budget)?])),
                    whole[last],
                    &fixed(),
                    budget,
                    visit,
                )?
            }
            Some(narrowest) => {
                // Where even the narrowest span is too long to go through, small values of every variable come
                // before large ones of any. Otherwise the widest is left to the last, which may be without end.
                let is_endless = region[narrowest].width() > MAX_BOX && is_vast(&spans[narrowest]);
                let place = free
                    .iter()
                    .copied()
                    .find(|&place| is_endless && is_vast(&spans[place]))
                    .unwrap_or(narrowest);
                let [near, far] = halves(&spans[place]).map(|half| {
                    let (mut region, mut spans) = (region.clone(), spans.clone());
                    let end = |side: usize, far: f64| {
                        half[side].as_ref().map_or(far, |end| {
                            [Interval::scaled(end, 0).lo, Interval::scaled(end, 0).hi][side]
                        })
                    };
                    region[place] = Interval {
                        lo: region[place].lo.max(end(0, f64::NEG_INFINITY)),
                        hi: region[place].hi.min(end(1, f64::INFINITY)),
                    };
                    spans[place] = half;
                    (region, spans)
                });
                if is_vast(&spans[place]) {
                    pending.push_front(far)
                } else {
                    pending.push_back(far)
                }
                pending.push_back(near);
                false
            }
        };
        if stopped {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Cuts the span down to the interval; false if nothing is left.
fn shrink([least, most]: &mut Span, Interval { lo, hi }: Interval) -> bool {
    *least = least.take().max(Rat::from_f64(-lo).map(|end| -end.floor()));
    *most = most.take().into_iter().chain(Rat::from_f64(hi).map(|end| end.floor())).min();
    most.is_none() || least <= most
}

/// Whether the span's ends differ by many octaves.
fn is_vast([least, most]: &Span) -> bool {
    let (Some(least), Some(most)) = (least, most) else { return true };
    let near = if least.sign() == most.sign() { least.bits().min(most.bits()) } else { 0 };
    (most - least).bits() > near + 10
}

/// Two parts of a span, the one nearer to zero first.
fn halves(span @ [least, most]: &Span) -> [Span; 2] {
    let outward = |end: &Int| (&end.abs() << 2) + Int::from(32);
    let (cut, is_negative) = match (least, most) {
        (Some(least), Some(most)) if !is_vast(span) => {
            ((least + most).div_mod(&2.into()).0, (least + most).is_negative())
        }
        (Some(least), _) if !least.is_negative() => (outward(least), false),
        (_, Some(most)) if most.is_negative() => (-outward(most), true),
        _ => ((-1).into(), true),
    };
    let mut halves = [[least.clone(), Some(cut.clone())], [Some(cut + Int::ONE), most.clone()]];
    halves.rotate_left(usize::from(is_negative));
    halves
}
