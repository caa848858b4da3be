//! The least value of a convex expansion over its box.

use super::least_eigenvalue;
use super::qp::{Active, Entries, Linear};
use crate::algebra::dense::{Size, dot};
use crate::algebra::taylor::Taylor;
use nqsynth_runtime::number::Ball;

/// The constraints that keep each variable from -1 to 1, in entries that are zero.
#[inline(always)]
pub fn write_faces(n: usize, entries: &mut [f64]) {
    for (place, pair) in entries.chunks_exact_mut(2 * n + 2).enumerate() {
        (pair[place], pair[n], pair[n + 1 + place], pair[2 * n + 1]) = (1.0, -1.0, -1.0, -1.0);
    }
}

/// A floor from the tangent at the least point, which is sharper than [`Taylor::floor`] in a valley that runs
/// askew. It is minus infinity unless the expansion is convex.
#[inline(never)]
pub fn convex_floor<S: Size>(own: &Taylor<S>) -> f64 {
    let (size, n, mut faces) = (own.curvature.width, own.slopes.len(), Entries::new());
    let Some((_, factor)) = least_eigenvalue(|i, j| Ball::exact(own.curvature[i][j]), size, 1e-12) else {
        return f64::NEG_INFINITY;
    };
    faces.resize(2 * n * (n + 1), 0.0);
    write_faces(n, &mut faces);
    let point = Active::new(factor)
        .minimise(&size.map(&own.slopes, 0.0, |slope| 0.5 * slope), Linear { entries: &faces, equations: 0 });
    let u = size.map(point.as_deref().unwrap_or_default(), 0.0, |u| u.clamp(-1.0, 1.0));
    let fall = |j: usize| {
        let bent = dot(&own.curvature[j], &u);
        bent * u[j] + (own.slopes[j] + 2.0 * bent).abs()
    };
    own.value - own.higher - 2.0 * own.error - (0..n).map(fall).sum::<f64>()
}
