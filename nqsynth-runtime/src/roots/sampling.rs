//! Finds roots by sign changes on a grid. A sign costs a linear number of operations where a bisection
//! step costs a quadratic one, which pays when many of the roots are real.

use super::dyadic::Place;
use super::evaluate;
use crate::budget::{Budget, Metered};
use crate::collect::Collect;
use crate::number::{Int, Rat};
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

/// Disjoint places, ascending, that each hold at least one root, between `2^octaves.start` and
/// `2^octaves.end`. Each octave's grid is refined for as long as that shows more roots, and the search
/// ends at `most`.
pub fn witnesses(poly: &[Int], octaves: Range<i64>, most: usize, budget: &Budget) -> Metered<Vec<Place>> {
    let sign = |index: usize, exponent: i64| {
        let x = Rat::dyadic(&Int::from(index as i64), exponent);
        Ok(evaluate(poly, &x.num, &x.den, budget)?.sign())
    };
    let mut found = Vec::new();
    let mut start = sign(1, octaves.start)?;
    for mut exponent in octaves {
        let mut signs = vec![start, sign(2, exponent)?];
        start = signs[1];
        let mut best = places(&signs, exponent);
        // A cluster shows one more root with each doubling, so the grid must stay in proportion.
        while found.len() + best.len() < most && signs.len() <= 4 * (best.len() + 1) {
            exponent -= 1;
            let cells = signs.len() - 1;
            let mut finer = vec![signs[0]];
            for cell in 0..cells {
                finer.extend([sign(2 * (cells + cell) + 1, exponent)?, signs[cell + 1]]);
            }
            signs = finer;
            let more = places(&signs, exponent);
            if more.len() <= best.len() {
                break;
            }
            best = more;
        }
        found.extend(best);
        if found.len() == most {
            break;
        }
    }
    Ok(found)
}

/// The zeros and sign changes among evenly spaced signs across an octave, without its upper end.
fn places(signs: &[Ordering], exponent: i64) -> Vec<Place> {
    let cells = signs.windows(2).zip(signs.len() as i64 - 1..);
    let shown = cells.filter(|(ends, _)| ends[0].is_eq() || ends[0] == ends[1].reverse());
    shown
        .map(|(ends, index)| Place {
            index: index.into(),
            exponent,
            rising: ends[0].is_ne().then_some(ends[0].is_lt()),
        })
        .collected()
}
