//! Real roots in floating point, with error bounds: every polynomial whose coefficients lie in some
//! balls has all its real roots in a few short intervals.

use super::approximate::{newton, root_bound};
use crate::limits::{MAX_FLOAT_DEGREE, ROOM_FOR_ATOMS};
use crate::number::{Ball, horner, root};
use crate::sort;
use core::cmp::Ordering;
use smallvec::SmallVec;

/// A closed interval that may hold roots.
#[derive(Clone, Copy)]
pub struct Cluster {
    pub lo: f64,
    pub hi: f64,
    /// Whether it holds at most one, unless it meets another cluster.
    pub is_simple: bool,
    /// Whether the polynomial has another sign after it than before.
    pub flips: bool,
    /// The caller's number for the polynomial.
    pub poly: u32,
}

impl Cluster {
    #[inline]
    fn new((lo, hi): (f64, f64), is_simple: bool, flips: bool) -> Self {
        Self { lo, hi, is_simple, flips, poly: 0 }
    }
}

pub type Clusters = SmallVec<[Cluster; 2 * ROOM_FOR_ATOMS]>;

/// The clusters of a polynomial, found in the caller's list and taken from it, so that recursion needs little stack.
fn apart(poly: &[Ball], list: &mut Clusters) -> Option<(Ordering, SmallVec<[Cluster; 12]>)> {
    let start = list.len();
    let sign = enclose_roots(poly, list)?;
    let own = SmallVec::from_slice(&list[start..]);
    list.truncate(start);
    Some((sign, own))
}

/// Appends the clusters, and returns the sign after the last. `None` if the floats cannot tell, or the
/// polynomial may be zero.
pub fn enclose_roots(mut poly: &[Ball], clusters: &mut Clusters) -> Option<Ordering> {
    while let [lower @ .., leading] = poly
        && leading.is_zero()
    {
        poly = lower;
    }
    let sign = poly.last()?.sign()?;
    if poly[0].is_zero() {
        let zeros = poly.iter().take_while(|c| c.is_zero()).count();
        clusters.push(Cluster::new((0.0, 0.0), true, zeros % 2 == 1));
        poly = &poly[zeros..];
    }
    let mut push = |root: Ball, is_simple| {
        let (lo, hi) = root.ends();
        (hi - lo).is_finite().then(|| clusters.push(Cluster::new((lo, hi), is_simple, is_simple)))
    };
    match *poly {
        [_] => Some(()),
        [b, a] => push(b.times(-1).over(a), true),
        [c, b, a] => {
            let half = b * Ball::exact(-0.5);
            let discriminant = half * half + (a * c).times(-1);
            match discriminant.sign() {
                Some(Ordering::Less) => Some(()),
                Some(Ordering::Greater) => {
                    let far = half + discriminant.sqrt().times(if half.mid < 0.0 { -1 } else { 1 });
                    push(far.over(a), true).and_then(|()| push(c.over(far), true))
                }
                _ => {
                    let radius = Ball::exact(discriminant.magnitude() + 1e-290).sqrt().magnitude();
                    push((half + Ball { mid: 0.0, radius }).over(a), false)
                }
            }
        }
        _ => between_turning_points(poly, sign, clusters),
    }
    .map(|()| sign)
}

/// The same for a polynomial in `x^stride`.
#[inline(never)]
pub fn enclose_in_powers(poly: &[Ball], stride: u32, clusters: &mut Clusters) -> Option<Ordering> {
    let (sign, powers) = apart(poly, clusters)?;
    // A number a little below or above a root, checked by raising it again.
    let beside = |power: f64, side: f64| {
        let error = if stride.is_power_of_two() { 2e-15 } else { 1e-13 };
        let x = root(power.abs(), stride).copysign(power);
        let x = x + side * (error * x.abs() + 1e-40);
        let excess =
            Ball::exact(x.abs()).pow(stride).times(if x < 0.0 { -1 } else { 1 }) + Ball::exact(-power);
        excess.sign().filter(|sign| sign.is_gt() == (side > 0.0)).map(|_| x)
    };
    for &cluster @ Cluster { lo, hi, flips, .. } in &powers {
        match stride % 2 == 1 {
            is_odd if lo == 0.0 && hi == 0.0 => clusters.push(Cluster { flips: flips && is_odd, ..cluster }),
            true => clusters.push(Cluster { lo: beside(lo, -1.0)?, hi: beside(hi, 1.0)?, ..cluster }),
            false if hi < 0.0 => {}
            false => {
                let (lo, hi) = (if lo > 0.0 { beside(lo, -1.0)? } else { 0.0 }, beside(hi, 1.0)?);
                clusters.push(Cluster { lo: -hi, hi: -lo, ..cluster });
                clusters.push(Cluster { lo, hi, ..cluster });
            }
        }
    }
    Some(sign)
}

/// Between the clusters of its derivative a polynomial is monotone, so it has a root just where its sign changes.
#[inline(never)]
fn between_turning_points(poly: &[Ball], rightmost: Ordering, clusters: &mut Clusters) -> Option<()> {
    let (mut slope, mut mids) = ([Ball::ZERO; MAX_FLOAT_DEGREE], [0.0; MAX_FLOAT_DEGREE + 1]);
    let (slope, mids) = (slope.get_mut(..poly.len() - 1)?, &mut mids[..poly.len()]);
    for ((slope, c), power) in slope.iter_mut().zip(&poly[1..]).zip(1..) {
        *slope = c.times(power);
    }
    for (mid, c) in mids.iter_mut().zip(poly) {
        *mid = c.mid;
    }
    let (_, mut turns) = apart(slope, clusters)?;
    sort::by_insertion(&mut turns, |a, b| a.lo < b.lo);
    let sign = |x: Ball| horner(poly, x)?.sign();
    // The first interval around `(lo, hi)` whose ends have certain signs that `fit`.
    let widen = |(lo, hi): (f64, f64), fit: &dyn Fn(Ordering, Ordering) -> bool| {
        let margins =
            core::iter::successors(Some(8e-15 * (lo.abs() + hi.abs()) + 1e-40), |margin| Some(16.0 * margin));
        margins.take(36).find_map(|margin| {
            let (lo, hi) = (lo - margin, hi + margin);
            let (left, right) = (sign(Ball::exact(lo))?, sign(Ball::exact(hi))?);
            (left.is_ne() && right.is_ne() && fit(left, right)).then_some(((lo, hi), left, right))
        })
    };
    let bound = turns
        .iter()
        .fold(root_bound(mids), |bound, Cluster { lo, hi, .. }| bound.max(2.0 * (lo.abs() + hi.abs())));
    let leftmost = if poly.len().is_multiple_of(2) { rightmost.reverse() } else { rightmost };
    let (mut from, mut before) = (-bound, sign(Ball::exact(-bound)).filter(|&sign| sign == leftmost)?);
    for turn in turns.iter().map(|turn| (turn.lo, turn.hi)).chain([(bound, bound)]) {
        let ((lo, hi), left, right) = match sign(Ball::between(turn.0, turn.1)) {
            Some(sign) if sign.is_ne() => (turn, sign, sign),
            _ => widen(turn, &|_, _| true)
                .inspect(|&(ends, left, right)| clusters.push(Cluster::new(ends, false, left != right)))?,
        };
        if left != before {
            let root = newton(mids, from, lo, before.is_lt());
            let (ends, ..) = widen((root, root), &|own, other| (own, other) == (before, left))?;
            (from <= ends.0 && ends.1 <= lo).then(|| clusters.push(Cluster::new(ends, true, true)))?;
        }
        (from, before) = Some((hi, right)).filter(|_| from <= lo || left == before && from <= hi)?;
    }
    (before == rightmost).then_some(())
}
