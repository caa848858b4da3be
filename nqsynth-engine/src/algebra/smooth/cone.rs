//! Rows that say `e(x) <= k t²`, for a strictly convex quadratic `e` and a `t` that is not negative: a
//! distance, or a bound on one. Such a row is not convex, but its solutions are.

use super::duality::{curvature_of, flat_in};
use crate::algebra::dense::{Matrix, Size, add_multiple, largest};
use crate::algebra::model::Model;
use core::convert::identity;
use nqsynth_runtime::number::{Ball, Wide, sqrt};

/// With `H` the Hessian, `e(x)` is its least value plus `(x - p)ᵀ H (x - p) / 2`.
pub struct Cone<S: Size> {
    pub row: usize,
    /// The row times this is at most zero.
    pub sign: f64,
    /// The place of `t`.
    pub axis: usize,
    /// At least the root of `k`.
    pub rate: f64,
    /// Each coordinate of `p` is within `blur` of this. Those that `e` lacks are zero.
    pub tip: S::Row<f64>,
    blur: f64,
    /// No coordinate of `x - p` is above this times the root of what it adds to `e`.
    span: f64,
    /// At most the least value of `e`.
    pub least: f64,
    /// Whether `e` lacks each variable.
    pub lacks: S::Row<bool>,
    hessian: Matrix<Ball, S>,
    factor: Matrix<f64, S>,
}

impl<S: Size> Cone<S> {
    /// `None` if the row has another form, or is badly conditioned.
    #[inline(never)]
    pub fn of(size: S, model: &Model, row: usize, axis: usize, sign: f64) -> Option<Self> {
        let square = model.lone_square(row, axis).filter(|_| model.degree(row) == 2)?.times(-sign as i64);
        let (n, mut hessian) = (size.get(), Matrix::filled(Ball::ZERO, size.get(), size));
        square.sign()?.is_gt().then_some(())?;
        model.add_hessian(row, Ball::exact(sign), &size.row(Ball::ZERO), hessian.entries_mut());
        hessian[axis][axis] = Ball::ZERO;
        let lacks = flat_in(&hessian);
        (lacks.contains(&false) && !model.has(row, |place| place != axis && lacks[place])).then_some(())?;
        let ((curvature, _), mut factor) = (curvature_of(&hessian, 1e-4)?, Matrix::filled(0.0, n, size));
        for i in 0..n {
            factor[i].iter_mut().zip(&hessian[i]).for_each(|(mid, entry)| *mid = entry.mid);
            factor[i][i] += f64::from(lacks[i]);
        }
        factor.cholesky(0.0).then_some(())?;
        let (rate, span, tip) = (sqrt(square.magnitude()).next_up(), sqrt(2.001 / curvature), size.row(0.0));
        let mut cone =
            Self { row, sign, axis, rate, tip, blur: 0.0, span, least: 0.0, lacks, hessian, factor };
        let mut steepness = 0.0;
        for step in 0..3 {
            let mut slopes = size.row(Wide::ZERO);
            model.add_slopes(row, identity, &size.map(&cone.tip, Wide::ZERO, Wide::exact), &mut slopes);
            steepness = slopes.iter().map(|slope| slope.magnitude()).sum::<f64>();
            if steepness == 0.0 || step == 2 {
                break;
            }
            let step = cone.against(&size.map(&slopes, 0.0, |slope| sign * slope.high));
            add_multiple(&mut cone.tip, 1.0, &step);
        }
        cone.blur = 1.001 * steepness / curvature + 1e-100;
        let value = model.precise_value(row, &cone.tip).times(sign as i64).ball();
        cone.least = (value.ends().0 - steepness * cone.blur - 1e-200).next_down();
        (cone.least.is_finite() && largest(&cone.tip) < 1e50).then_some(cone)
    }

    /// The direction `d` with `H d = -slopes`, among the variables of `e`.
    pub fn against(&self, slopes: &[f64]) -> S::Row<f64> {
        let size = self.factor.width;
        let mut direction = size.each(0.0, |j| if self.lacks[j] { 0.0 } else { -slopes[j] });
        self.factor.forward(&mut direction, size.get());
        self.factor.backward(&mut direction, size.get());
        direction
    }

    /// By how much the root of what `x - p` adds to `e` may exceed `rate * t`.
    fn deficit(&self) -> f64 {
        sqrt((-self.least).max(0.0)).next_up()
    }

    /// Takes the slopes along the variables of `e` out of a linear function that is zero at the tip, and charges
    /// them to the slope along `t`. The function is then no greater on the cone, once the result is added.
    pub fn charge_to_axis(&self, slopes: &mut [Ball]) -> Ball {
        let own = slopes.iter_mut().zip(self.lacks.iter()).filter(|(_, lacks)| !**lacks);
        let fall = Ball::exact(
            -1.001 * own.map(|(slope, _)| core::mem::replace(slope, Ball::ZERO).magnitude()).sum::<f64>(),
        );
        slopes[self.axis] = slopes[self.axis] + fall * Ball::exact(self.rate * self.span);
        fall * Ball::exact(self.blur + self.deficit() * self.span)
    }

    /// Adds `weight` times the slopes of a linear function that is at most zero on the cone, and returns as much
    /// of its value at `x`. It is zero over the tip plus `direction`, and comes from Cauchy and Schwarz:
    /// `sqrt(m + ΔᵀHΔ/2) * sqrt(m + dᵀHd/2) >= m + dᵀHΔ/2`.
    pub fn add_plane(&self, direction: &[f64], weight: f64, x: &[f64], slopes: &mut [Ball]) -> Ball {
        let (size, floor) = (self.factor.width, Ball::exact(self.least.max(0.0)));
        let along = |balls: &[Ball]| Ball::combination(balls.iter().copied().zip(direction.iter().copied()));
        let normal = size.each(Ball::ZERO, |i| along(&self.hessian[i]) * Ball::exact(0.5));
        let length = sqrt((floor + along(&normal)).magnitude() + 1e-200).next_up();
        let (scale, mut value) = (Ball::exact(weight).over(Ball::exact(length)), floor);
        for j in (0..size.get()).filter(|&j| !self.lacks[j]) {
            value = value + normal[j] * (Ball::exact(x[j]) + Ball { mid: -self.tip[j], radius: self.blur });
            slopes[j] = slopes[j] + scale * normal[j];
        }
        let (rate, deficit) = (Ball::exact(-self.rate), self.deficit());
        slopes[self.axis] = slopes[self.axis] + Ball::exact(weight) * rate;
        scale * value + Ball::exact(weight) * (rate * Ball::exact(x[self.axis]) + Ball::exact(-deficit))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_touches_its_cone_and_cuts_nothing_off() {
        let (mut rng, mut touched) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..500 {
            let least = rng.choice([0.0, 0.0, 0.5, -0.25]).unwrap();
            let mut draw = || f64::from(rng.i8(-64..64)) / 32.0;
            let (p, q, skew, k) = (draw(), draw(), 0.5 * draw(), 2.5 + draw());
            let square = |x: f64, y: f64| {
                (x - p) * (x - p) + skew * (x - p) * (y - q) + 2.0 * (y - q) * (y - q) + least
            };
            let terms: [(f64, &[_]); 7] = [
                (square(0.0, 0.0), &[]),
                (-2.0 * p - skew * q, &[(0, 1)]),
                (-4.0 * q - skew * p, &[(1, 1)]),
                (1.0, &[(0, 2)]),
                (2.0, &[(1, 2)]),
                (skew, &[(1, 1), (0, 1)]),
                (-k, &[(2, 2)]),
            ];
            let mut model = Model::new(3);
            terms.iter().for_each(|&(c, powers)| model.add_term(Wide::exact(c), powers, |var| var as usize));
            model.end_row();
            let (cone, (x, y)) = (Cone::of(3, &model, 0, 2, 1.0).unwrap(), (draw(), draw()));
            let plane = |u: f64, v: f64| {
                let point = [u, v, sqrt(square(u, v).max(0.0) / k)];
                cone.add_plane(&[x - p, y - q, 0.0], 1.0, &point, &mut [Ball::ZERO; 3]).mid
            };
            assert!((0..20).all(|_| plane(draw(), draw()) < 1e-14) && plane(p, q) < 1e-14);
            touched += usize::from(plane(x, y).abs() < 1e-11);
        }
        assert!(touched > 350, "{touched}");
    }
}
