//! Bounds on variables, from a row that grows with them.

use crate::algebra::dense::{Matrix, Size, filled};
use crate::algebra::interval::Interval;
use crate::algebra::model::{Model, Scalar};
use crate::algebra::taylor::{MAX_DEGREE, MAX_MAGNITUDE};
use crate::limits::MOST_BOXED;
use nqsynth_runtime::number::{Ball, power, sqrt};

/// Far more than the roundings of sums whose terms have one sign.
const AMPLE: f64 = 1.001;

fn is_open(side: &Interval) -> bool {
    side.width() == f64::INFINITY
}

/// Bounds the variables that have an infinite end, where `sign` times a quadratic row is at most `level`.
/// From a finite end or from zero, the row rises at least as a sum of parabolas, one for each of them.
pub fn confine(model: &Model, row: usize, sign: i64, level: f64, region: &mut [Interval]) -> Option<()> {
    let n = region.len();
    region.iter().any(is_open).then_some(())?;
    let base = n.map(region, Ball::ZERO, |side| match (side.lo.is_finite(), side.hi.is_finite()) {
        (true, true) => Ball::between(side.lo, side.hi),
        (true, false) => Ball::exact(side.lo),
        (false, true) => Ball::exact(side.hi),
        (false, false) => Ball::ZERO,
    });
    let (mut slopes, mut hessian) = (filled(Ball::ZERO, n), Matrix::filled(Ball::ZERO, n, n));
    model.add_slopes(row, |c: Ball| c.times(sign), &base, &mut slopes);
    model.add_hessian(row, Ball::exact(0.5 * sign as f64), &base, hessian.entries_mut());
    let weight = |j: usize| sqrt(hessian[j][j].mid.abs()).clamp(1e-50, 1e50);
    // For each variable: its curvature, its slopes downward and upward, and how far it can lower the row.
    let parabolas = n.each((0.0, [0.0; 2], 0.0), |j| {
        if !is_open(&region[j]) {
            return (0.0, [0.0; 2], 0.0);
        }
        let others = (0..n).filter(|&k| k != j && is_open(&region[k]) && !hessian[j][k].is_zero());
        let coupling =
            others.fold(0.0, |sum, k| sum + hessian[j][k].magnitude() * (weight(j) / weight(k)) + 1e-200);
        let (curvature, (least, most)) =
            ((hessian[j][j].ends().0 - AMPLE * coupling) / AMPLE, slopes[j].ends());
        let rates = [(region[j].lo, -most), (region[j].hi, least)]
            .map(|(end, rate)| if end.is_finite() { f64::INFINITY } else { rate });
        let fall = match rates[0].min(rates[1]) {
            _ if !(curvature + least + most).is_finite() || curvature < 0.0 => f64::INFINITY,
            rate if rate >= 0.0 => 0.0,
            rate => 0.25 * (rate / curvature.abs()) * rate + 1e-100,
        };
        (curvature, rates, fall)
    });
    let start = (model.value(row, &base).times(sign) + Ball::exact(-level)).ends().0;
    start.is_finite().then_some(())?;
    for (j, &(curvature, rates, _)) in parabolas.iter().enumerate().filter(|(_, own)| own.0 >= 0.0) {
        let others = parabolas.iter().enumerate().filter(|&(k, _)| k != j);
        let room = AMPLE * others.fold(1e-100 - start.min(0.0), |sum, (_, own)| sum + own.2);
        let [down, up] = rates.map(|rate| match rate > 0.0 && curvature < 1e-100 {
            true => room / rate,
            false if curvature < 1e-100 || rate.is_nan() => f64::INFINITY,
            false if rate > 0.0 => (room / rate).min(sqrt(room / curvature)),
            false => sqrt(room / curvature) - rate / curvature,
        });
        let (side, from) = (&mut region[j], base[j].mid);
        if side.lo == f64::NEG_INFINITY {
            side.lo = side.lo.max((from - AMPLE * down - 1e-100).next_down());
        }
        if side.hi == f64::INFINITY {
            side.hi = side.hi.min((from + AMPLE * up + 1e-100).next_up());
        }
    }
    Some(())
}

/// A polynomial in a magnitude, as the parts of each coefficient that raise it and that lower it.
#[derive(Clone, Copy, Default)]
struct Minorant([[f64; 2]; MAX_DEGREE as usize + 1]);

impl Minorant {
    fn degree(&self) -> usize {
        self.0.iter().rposition(|c| *c != [0.0; 2]).unwrap_or(0)
    }

    /// The most by which its terms lower it, up to the magnitude `t`.
    fn fall(&self, t: f64) -> f64 {
        self.0[..=self.degree()].iter().rev().fold(0.0, |sum, [_, lowers]| sum * t + lowers)
    }

    /// A magnitude from which on the polynomial is above `room`: there its leading term outweighs all that lowers it.
    fn reach(&self, room: f64) -> Option<f64> {
        let (degree, [raises, lowers]) = (self.degree() as u32, self.0[self.degree()]);
        (raises > 1.01 * lowers + 1e-100).then_some(())?;
        let is_above = |&t: &f64| raises * power(t, degree, |a, b| a * b) > AMPLE * (self.fall(t) + room);
        core::iter::successors(Some(1.0), |t| Some(1.5 * t)).take_while(|&t| t < MAX_MAGNITUDE).find(is_above)
    }
}

/// The same for a row of any degree. By the inequality of means, a product of `d` magnitudes is at most the mean
/// of their `d`-th powers. So the row is at least a sum of polynomials, one for each of those variables.
pub fn outgrow(model: &Model, row: usize, sign: i64, level: f64, region: &mut [Interval]) -> Option<()> {
    (region.len() <= MOST_BOXED && model.degree(row) <= MAX_DEGREE && region.iter().any(is_open))
        .then_some(())?;
    let (mut minorants, mut start) = ([Minorant::default(); MOST_BOXED], Interval::exact(-level));
    for &(c, monomial) in model.terms(row) {
        let (mut c, mut factors) = (Interval::of(c.times(sign)), model.factors(monomial));
        factors.retain(|&mut (place, exponent)| {
            let side = &region[usize::from(place)];
            c = if is_open(side) { c } else { c * side.pow(exponent.into()) };
            is_open(side)
        });
        let degree = factors.iter().map(|&(_, exponent)| usize::from(exponent)).sum::<usize>();
        (c.magnitude() < 1e100).then_some(())?;
        let is_positive = c.lo >= 0.0 && factors.iter().all(|(_, exponent)| exponent % 2 == 0);
        match factors[..] {
            [] => start = start + c,
            [(place, _)] if is_positive => minorants[usize::from(place)].0[degree][0] += c.lo,
            _ if is_positive => {}
            _ => factors.iter().for_each(|&(place, exponent)| {
                minorants[usize::from(place)].0[degree][1] +=
                    c.magnitude() * f64::from(exponent) / degree as f64 + 1e-100;
            }),
        }
    }
    let fall =
        |own: &Minorant| if own.fall(1.0) == 0.0 { Some(0.0) } else { own.reach(0.0).map(|t| own.fall(t)) };
    let falls = minorants.each_ref().map(fall);
    for (place, side) in region.iter_mut().enumerate() {
        let mut others = falls.iter().enumerate().filter(|&(other, _)| other != place);
        let room = others.try_fold(1e-100 - start.lo.min(0.0), |sum, (_, fall)| Some(sum + (*fall)?));
        if let Some(reach) = room.and_then(|room| minorants[place].reach(room)) {
            *side = Interval { lo: side.lo.max(-reach), hi: side.hi.min(reach) };
        }
    }
    Some(())
}

#[test]
fn no_point_below_the_level_is_left_out() {
    use nqsynth_runtime::number::Wide;
    let (mut rng, mut bounded) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..400 {
        let mut model = Model::new(3);
        for var in 0..3 {
            model.add_term(Wide::exact(rng.f64() + 0.1), &[(var, 4)], |var| var as usize);
        }
        for _ in 0..4 {
            let mut powers = alloc::vec::Vec::from_iter((0..3).rev().map(|var| (var, rng.u32(0..3))));
            powers.retain(|own| own.1 > 0 && rng.bool());
            model.add_term(Wide::exact(8.0 * rng.f64() - 4.0), &powers, |var| var as usize);
        }
        model.end_row();
        let (mut region, level) =
            ([Interval::ALL, Interval::ALL, Interval { lo: -3.0, hi: 2.0 }], 20.0 * rng.f64());
        outgrow(&model, 0, 1, level, &mut region);
        bounded += usize::from(!region.iter().any(is_open));
        for _ in 0..200 {
            let scale = 1.5f64.powi(rng.i32(1..12));
            let x = [scale * (rng.f64() - 0.5), scale * (rng.f64() - 0.5), 5.0 * rng.f64() - 3.0];
            let is_inside = x.iter().zip(&region).all(|(x, side)| (side.lo..=side.hi).contains(x));
            assert!(is_inside || model.value(0, &x) > level, "{x:?} {region:?}");
        }
    }
    assert!(bounded > 200, "{bounded}");
}
