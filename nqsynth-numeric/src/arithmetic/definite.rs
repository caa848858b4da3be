//! Proofs that a symmetric matrix is positive definite, by a Cholesky factorisation in floats.

use super::Interval;
use super::dense::{Matrix, Size, largest};
use nqsynth_runtime::number::{Ball, times_two_to};

/// Between these traces, neither underflow nor overflow can reach the factorisation's error bound.
const TRACES: core::ops::Range<f64> = 1e-100..1e100;

/// This `share` of the trace, if it is below the eigenvalues of every symmetric matrix in the balls.
///
/// A factorisation that succeeds in floats is exact for a matrix within `(n + 2) ε` times the trace (Higham,
/// 2002, theorem 10.3), and the radii move no eigenvalue by more than their greatest sum in a row.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn least_eigenvalue<S: Size>(entry: impl Fn(usize, usize) -> Ball, size: S, share: f64) -> Option<f64> {
    let (n, mut factor) = (size.get(), Matrix::filled(0.0, size.get(), size));
    let (mut trace, mut spread) = (0.0, 0.0f64);
    for i in 0..n {
        let mut radii = 0.0;
        for (j, slot) in factor[i].iter_mut().enumerate() {
            let Ball { mid, radius } = entry(i, j);
            *slot = mid;
            radii += radius;
        }
        trace += factor[i][i];
        spread = largest(&[spread, radii]);
    }
    let least = share * trace;
    let shift = 1.01 * (least + spread) + 2.0 * (n + 2) as f64 * f64::EPSILON * trace;
    (n == 0 || TRACES.contains(&trace) && factor.cholesky(-shift)).then_some(least)
}

/// Whether every symmetric matrix in the intervals is positive definite. The diagonal is first scaled to
/// about one, so the units of the variables do not matter.
pub fn is_positive_definite(entry: impl Fn(usize, usize) -> Interval, size: usize) -> bool {
    let exponent = |x: f64| (x.abs().to_bits() >> 52) as i64 - 1023;
    let scales = size.each(0.0, |i| times_two_to(1.0, -exponent(entry(i, i).lo) / 2));
    least_eigenvalue(|i, j| (entry(i, j) * scales[i] * scales[j]).into(), size, 0.0).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{any_scale, trials};

    /// A sum of fewer squares than variables is singular. Its entries here are whole, so floats hold them exactly.
    #[test]
    fn a_singular_matrix_is_never_definite() {
        trials(2_000, 2, |rng| {
            let (size, scale) = (rng.usize(2..7), any_scale(rng).clamp(-980, 960));
            let rows: Vec<Vec<i64>> =
                (1..size).map(|_| (0..size).map(|_| rng.i64(-99_999..99_999)).collect()).collect();
            let entry = |i: usize, j: usize, shift: i64| {
                let sum: i64 = rows.iter().map(|row| row[i] * row[j]).sum();
                Interval::point(times_two_to((sum + if i == j { shift } else { 0 }) as f64, scale))
            };
            assert!(!is_positive_definite(|i, j| entry(i, j, 0), size));
            let least = least_eigenvalue(|i, j| entry(i, j, 1).into(), size, 1e-11);
            assert!(least.is_none_or(|least| least <= times_two_to(1.0, scale)));
            is_positive_definite(|i, j| entry(i, j, 1_000), size)
        });
    }
}
