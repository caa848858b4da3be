//! Real roots in floating point. They only propose sample points, so they need not be rigorous.

use crate::collect::Collect;

use smallvec::SmallVec;

pub type FloatRoots = SmallVec<[f64; 32]>;

/// Appends the approximate sign changes of `poly`, in ascending order.
#[inline]
pub fn approximate_roots(mut poly: &[f64], roots: &mut FloatRoots) {
    while let [lower @ .., 0.0] = poly {
        poly = lower;
    }
    match *poly {
        [] | [_] => {}
        [b, a] => roots.push(-b / a),
        [c, b, a] => {
            let discriminant = b * b - 4.0 * a * c;
            if discriminant > 0.0 {
                let q = -0.5 * (b + crate::number::sqrt(discriminant).copysign(b));
                let (x, y) = (q / a, c / q);
                roots.extend_from_slice(&if x < y { [x, y] } else { [y, x] });
            }
        }
        _ => between_turning_points(poly, roots),
    }
}

fn between_turning_points(poly: &[f64], roots: &mut FloatRoots) {
    let slope: FloatRoots = poly.iter().zip(0u32..).skip(1).map(|(c, k)| c * f64::from(k)).collected();
    let bound = root_bound(poly);
    let mut ends = FloatRoots::new();
    approximate_roots(&slope, &mut ends);
    ends.push(bound);
    let mut lo = (-bound, value_and_slope(poly, -bound).0);
    for end in ends {
        let hi = (end, value_and_slope(poly, end).0);
        if (lo.1 < 0.0) != (hi.1 < 0.0) {
            roots.push(newton(poly, lo.0, hi.0, lo.1 < 0.0));
        }
        lo = hi;
    }
}

/// A power of two above the magnitude of every root, read off the floats' exponents.
pub(super) fn root_bound(poly: &[f64]) -> f64 {
    let exponent = |c: f64| (c.abs().to_bits() >> 52) as i32;
    let leading = exponent(poly[poly.len() - 1]);
    let lower = poly.iter().rev().zip(0..).skip(1);
    let most = lower.map(|(&c, distance)| (exponent(c) - leading + 1) / distance).max().unwrap_or(0);
    crate::number::times_two_to(4.0, most.into())
}

#[inline]
fn value_and_slope(poly: &[f64], x: f64) -> (f64, f64) {
    poly.iter().rev().fold((0.0, 0.0), |(value, slope), c| (value * x + c, slope * x + value))
}

/// Newton's method, kept inside the bracket by bisection.
pub(super) fn newton(poly: &[f64], mut lo: f64, mut hi: f64, rising: bool) -> f64 {
    let mut x = 0.5 * (lo + hi);
    for _ in 0..80 {
        let (value, slope) = value_and_slope(poly, x);
        let next = x - value / slope;
        if (next - x).abs() <= 1e-10 * x.abs() {
            return next;
        }
        if (value < 0.0) == rising {
            lo = x
        } else {
            hi = x
        }
        x = if lo < next && next < hi { next } else { 0.5 * (lo + hi) };
    }
    x
}
