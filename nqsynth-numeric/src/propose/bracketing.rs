//! A guess at a root in one variable: probes until the sign changes, and then Chandrupatla's method.

use super::short::snap;
use crate::arithmetic::Interval;
use smallvec::SmallVec;

#[derive(Clone, Copy)]
struct Sample {
    x: f64,
    y: f64,
}

const PROBES: usize = 12;

/// Where `f` seems to be zero in a range. It is NaN where it is not defined.
pub fn root_in(range: Interval, mut f: impl FnMut(f64) -> f64) -> Option<f64> {
    /// A short float within this share of the end is more likely to be the root.
    const NOISE: f64 = 4e-15;
    let [a, b] = bracket(range, &mut f)?;
    let x = narrow(a, b, &mut f)?;
    Some(snap(x, NOISE * x.abs()))
}

/// The ends of a finite range and then its parts; otherwise ever farther from one in magnitude.
fn probe(Interval { lo, hi }: Interval, count: usize) -> f64 {
    const SHARES: [f64; PROBES] = [0.0, 1.0, 0.51, 0.26, 0.76, 0.02, 0.98, 0.13, 0.88, 0.38, 0.63, 1e-4];
    const FROM_AN_END: [f64; PROBES] = [1.1, 0.06, 17.0, 2e-3, 300.0, 0.3, 4.0, 1e-5, 1e4, 1e-9, 1e8, 0.0];
    const FROM_ZERO: [f64; PROBES] = [1.1, -0.9, 4.1, -3.9, 0.01, 33.0, -31.0, -0.01, 1e3, -1e3, 1e7, -1e7];
    match (lo.is_finite(), hi.is_finite()) {
        (true, true) => (1.0 - SHARES[count]) * lo + SHARES[count] * hi,
        (true, false) => lo + FROM_AN_END[count] * lo.abs().max(1.0),
        (false, true) => hi - FROM_AN_END[count] * hi.abs().max(1.0),
        (false, false) => FROM_ZERO[count],
    }
}

/// Two neighbouring probes at which `f` has opposite signs.
#[inline]
fn bracket(range: Interval, f: &mut impl FnMut(f64) -> f64) -> Option<[Sample; 2]> {
    let mut samples = SmallVec::<[Sample; PROBES]>::new();
    for x in (0..PROBES).map(|count| probe(range, count)) {
        let own = Sample { x, y: f(x) };
        if own.y.is_nan() {
            continue;
        }
        let place = samples.partition_point(|other| other.x < x);
        let neighbours = &samples[place.saturating_sub(1)..samples.len().min(place + 1)];
        if let Some(&other) = neighbours.iter().find(|other| (other.y < 0.0) != (own.y < 0.0)) {
            return Some([own, other]);
        }
        samples.insert(place, own);
    }
    None
}

/// Inverse quadratic interpolation where the last three samples suit it, and else bisection (Chandrupatla, 1997).
#[inline]
fn narrow(mut newest: Sample, mut opposite: Sample, f: &mut impl FnMut(f64) -> f64) -> Option<f64> {
    const MOST_STEPS: usize = 80;
    /// An interpolated step that is this share of the root leaves only rounding.
    const CONVERGED: f64 = 1e-14;
    // Zero comes first if it lies between them, since no number of steps would get the digits of a root there.
    let mut share = if newest.x * opposite.x < 0.0 { None } else { Some(0.5) };
    for _ in 0..MOST_STEPS {
        let x = share.map_or(0.0, |share| newest.x + share * (opposite.x - newest.x));
        let own = Some(Sample { x, y: f(x) }).filter(|own| !own.y.is_nan())?;
        let dropped = if (own.y < 0.0) == (newest.y < 0.0) {
            newest
        } else {
            core::mem::replace(&mut opposite, newest)
        };
        newest = own;
        let best = if newest.y.abs() < opposite.y.abs() { newest } else { opposite };
        let width = opposite.x - newest.x;
        if best.y == 0.0 || width.abs() <= 2.0 * f64::EPSILON * best.x.abs() {
            return Some(best.x);
        }
        let interpolated = interpolated_share(newest, opposite, dropped);
        if let Some(next) = interpolated.map(|share| newest.x + share * width)
            && (next - best.x).abs() <= CONVERGED * best.x.abs()
        {
            return Some(next);
        }
        share = interpolated.or(Some(0.5));
    }
    None
}

/// How far from `a` toward `b` the parabola through three samples has its zero, if it is monotone between them.
#[inline]
fn interpolated_share(a: Sample, b: Sample, c: Sample) -> Option<f64> {
    let (across, up) = ((a.x - b.x) / (c.x - b.x), (a.y - b.y) / (c.y - b.y));
    let is_monotone = up * up < across && (1.0 - up) * (1.0 - up) < 1.0 - across;
    is_monotone.then(|| {
        let from_b = a.y / (b.y - a.y) * (c.y / (b.y - c.y));
        from_b + (c.x - a.x) / (b.x - a.x) * (a.y / (c.y - a.y)) * (b.y / (c.y - b.y))
    })
}
