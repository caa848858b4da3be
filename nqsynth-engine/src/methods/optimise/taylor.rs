//! Lower bounds over a box, from the Taylor expansion of a Lagrangian to second order. Its Hessian is taken
//! in intervals. That costs far more than a remainder does, but serves infinite boxes and high powers.

use crate::algebra::dense::{Matrix, Vector, filled, largest};
use crate::algebra::interval::Interval;
use crate::algebra::smooth::{Stationary, Weighted, exactly, least_eigenvalue};
use crate::methods::convex::Smooth;
use nqsynth_runtime::number::Ball;

/// A local optimum with its multipliers. Those of bounds are left out, since a box keeps to them.
pub struct Dual {
    x: Vector,
    pub value: f64,
    weights: Weighted<Interval>,
}

impl Dual {
    pub fn new(smooth: &Smooth, Stationary { x, active }: &Stationary) -> Self {
        let weighted = smooth
            .program()
            .weighted(active)
            .into_iter()
            .filter(|&(row, _)| smooth.facts[row].0.vars().len() > 1);
        let weights = weighted.map(|(row, weight)| (row, Interval { lo: weight, hi: weight })).collect();
        Self { x: x.clone(), value: smooth.model.value(smooth.facts.len(), x), weights }
    }

    /// No multipliers: the objective alone.
    pub fn plain(x: Vector) -> Self {
        Self { x, value: f64::INFINITY, weights: Weighted::new() }
    }

    pub fn is_near(&self, other: &Self) -> bool {
        self.x.iter().zip(&other.x).all(|(a, b)| (a - b).abs() <= 1e-7 * largest(&self.x))
    }

    /// The squared distance to the box.
    pub fn distance(&self, region: &[Interval]) -> f64 {
        self.x
            .iter()
            .zip(region)
            .map(|(&x, bounds)| (bounds.lo - x).max(x - bounds.hi).max(0.0))
            .map(|gap| gap * gap)
            .sum()
    }

    /// A number that the objective is not below on the solutions in the box.
    pub fn bound(&self, smooth: &Smooth, region: &[Interval]) -> f64 {
        let (program, n) = (smooth.program(), region.len());
        let mut hessian = Matrix::filled(Interval::ZERO, n, n);
        program.add_hessian(&self.weights, region, hessian.entries_mut());
        let nearest: Vector =
            self.x.iter().zip(region).map(|(x, bounds)| x.max(bounds.lo).min(bounds.hi)).collect();
        let centre: Vector = region
            .iter()
            .zip(&nearest)
            .map(|(bounds, &x)| if bounds.width().is_finite() { bounds.middle() } else { x })
            .collect();
        let around = |point: &Vector| {
            let (point, mut gradient) = (exactly::<Interval>(point), filled(Interval::ZERO, n));
            program.add_gradient(&self.weights, &point, &mut gradient);
            let offsets: Vector<Interval> =
                region.iter().zip(&point).map(|(&bounds, &x)| bounds + -x).collect();
            (program.lagrangian(&self.weights, &point) + least_change(&gradient, &hessian, &offsets)).lo
        };
        if nearest == centre { around(&centre) } else { around(&nearest).max(around(&centre)) }
    }
}

/// Its lower end is at most `g·d + d·H·d / 2`, for all `d` in `offsets`.
fn least_change(gradient: &[Interval], hessian: &Matrix<Interval>, offsets: &[Interval]) -> Interval {
    let (n, half, point) = (offsets.len(), Interval { lo: 0.5, hi: 0.5 }, |x: f64| Interval { lo: x, hi: x });
    // A variable that can only move uphill, whatever the others do, is taken apart from them.
    let rises = |i: usize| {
        (offsets[i] * (0..n).fold(gradient[i], |slope, j| slope + hessian[i][j] * offsets[j])).lo >= 0.0
    };
    let kept: Vector<usize> = (0..n).filter(|&i| !rises(i)).collect();
    let curved: Vector<usize> =
        kept.iter().copied().filter(|&i| kept.iter().any(|&j| hessian[i][j] != Interval::ZERO)).collect();

    let dropped = || (0..n).filter(|i| !kept.contains(i));
    let uphill = dropped().fold(Interval::ZERO, |sum, i| {
        let slope = (0..n).fold(gradient[i], |slope, j| {
            slope + hessian[i][j] * offsets[j] * if kept.contains(&j) { point(1.0) } else { half }
        });
        sum + offsets[i] * slope
    });
    let entry = |i: usize, j: usize| {
        if i == j { Ball::exact(hessian[i][i].lo) } else { Ball::between(hessian[i][j].lo, hessian[i][j].hi) }
    };
    let least =
        least_eigenvalue(|i, j| entry(curved[i], curved[j]), curved.len(), 1e-10).map(|(least, _)| least);
    kept.iter().fold(uphill, |sum, &i| {
        let (slope, offset) = (gradient[i], offsets[i]);
        // Gershgorin's bound, with the box's sides as weights.
        let weight = |j: usize| point(offsets[j].magnitude().clamp(1e-100, 1e100));
        let others = curved
            .iter()
            .filter(|&&j| j != i)
            .fold(Interval::ZERO, |sum, &j| sum + point(hessian[i][j].magnitude()) * weight(j));
        let curvature = match least {
            _ if !curved.contains(&i) => 0.0,
            Some(least) => least,
            None if others.hi.is_finite() => (hessian[i][i] + -others.over(weight(i))).lo,
            None => f64::NEG_INFINITY,
        };
        let direct = slope * offset + half * Interval { lo: curvature.min(0.0), hi: 0.0 } * offset.pow(2);
        let vertex = if curvature > 0.0 {
            -(half * slope.pow(2)).over(point(curvature)).hi
        } else {
            f64::NEG_INFINITY
        };
        sum + Interval { lo: direct.lo.max(vertex), hi: f64::INFINITY }
    })
}
