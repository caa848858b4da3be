//! Newton's method, and Krawczyk's test that a solution of the equations lies near its result.

use super::dense::{Matrix, Size, Vector, dot, filled, largest, sized};
use super::model::Model;
use crate::limits::NEWTON_STEPS;
use alloc::vec::Vec;
use core::convert::identity;
use nqsynth_runtime::number::{Ball, Wide};

/// Encloses a common zero of `rows` near `x`. Surplus variables, among them the `frozen` ones, keep their values.
///
/// The zero is the only one that has those values and lies within `reach` of `x`, which may be empty.
pub fn enclose_zero(
    model: &Model,
    rows: &[usize],
    x: &[f64],
    reach: &[f64],
    frozen: &[usize],
) -> Option<Vector<Wide>> {
    let size = x.len();
    match rows.len() == size {
        true => sized!(size => enclose(model, rows, [x, reach], frozen, size, size)),
        false => enclose(model, rows, [x, reach], frozen, rows.len(), size),
    }
}

#[inline(never)]
fn enclose<S: Size>(
    model: &Model,
    rows: &[usize],
    [start, reach]: [&[f64]; 2],
    frozen: &[usize],
    height: S,
    size: S,
) -> Option<Vector<Wide>> {
    let (mut x, count) = (size.map(start, 0.0, |value| value), height.get());
    for _ in 0..NEWTON_STEPS {
        let mut slopes = Matrix::filled(0.0, count, size);
        (0..count).for_each(|i| model.add_slopes(rows[i], identity, &x, &mut slopes[i]));
        frozen.iter().for_each(|&j| (0..count).for_each(|i| slopes[i][j] = 0.0));
        let (columns, inverse) = slopes.basis(height)?;
        let residuals = height.each(Ball::ZERO, |i| model.precise_value(rows[i], &x).ball());
        let steps = height.each(Ball::ZERO, |i| combine(&inverse[i], |k| residuals[k]).times(-1));
        let longest = largest(&height.map(&steps, 0.0, Ball::magnitude));
        if longest > 1e-11 * largest(&x) {
            columns.iter().zip(steps.iter()).for_each(|(&j, step)| x[j] += step.mid);
            continue;
        }
        let mut region = size.map(&x, Ball::ZERO, Ball::exact);
        for (&j, step) in columns.iter().zip(steps.iter()) {
            let wanted = reach.get(j).map_or(0.0, |reach| 2.0 * (reach + (x[j] - start[j]).abs()));
            region[j].radius = 2.0 * step.magnitude() + 1e-6 * longest + 1e-140 + wanted;
        }
        let mut slopes = Matrix::filled(Ball::ZERO, count, size);
        (0..count).for_each(|i| model.add_slopes(rows[i], identity, &region, &mut slopes[i]));
        let mut point = x.len().map(&x, Wide::ZERO, Wide::exact);
        for (i, (&j, step)) in columns.iter().zip(steps.iter()).enumerate() {
            let mut drift = 1e-290;
            for (k, &other) in columns.iter().enumerate() {
                let Ball { mid, radius } = combine(&inverse[i], |row| slopes[row][other]);
                drift += ((if i == k { mid - 1.0 } else { mid }).abs() + radius) * region[other].radius;
            }
            let offset = Ball { mid: step.mid, radius: 1.001 * (step.radius + drift) };
            (offset.magnitude() < region[j].radius).then_some(())?;
            point[j] = if longest == 0.0 { point[j] } else { Wide::offset(x[j], offset) };
        }
        return Some(point);
    }
    None
}

#[inline(always)]
fn combine(weights: &[f64], entry: impl Fn(usize) -> Ball) -> Ball {
    Ball::combination(weights.iter().enumerate().map(|(k, &weight)| (entry(k), weight)))
}

/// Encloses a solution of `count` linear equations `matrix * x = right`, for every choice of numbers
/// from the balls. Surplus unknowns are zero.
pub fn enclose_linear(matrix: &Matrix<Ball>, right: &[Ball]) -> Option<Vector<Ball>> {
    let (count, mut mids) = (right.len(), Matrix::filled(0.0, right.len(), matrix.width));
    mids.entries_mut().iter_mut().zip(matrix.entries()).for_each(|(mid, ball)| *mid = ball.mid);
    let (columns, inverse) = mids.basis(count)?;
    let rest = |i: usize| {
        let entry = |(k, &j): (usize, &usize)| {
            combine(&inverse[i], |row| matrix[row][j]) + Ball::exact(if i == k { -1.0 } else { 0.0 })
        };
        columns.iter().enumerate().map(|pair| entry(pair).magnitude()).sum::<f64>()
    };
    let steps: Vector<Ball> = (0..count).map(|i| combine(&inverse[i], |k| right[k])).collect();
    let contraction = largest(&(0..count).map(rest).collect::<Vector>());
    // With a contraction below 0.4, the solution is at most twice the longest step.
    let drift = 2.0 * contraction * largest(&steps.iter().map(|step| step.magnitude()).collect::<Vector>());
    let mut solution = filled(Ball::ZERO, matrix.width);
    columns.iter().zip(steps).for_each(|(&j, step)| solution[j] = step + Ball { mid: 0.0, radius: drift });
    (contraction < 0.4 && drift.is_finite()).then_some(solution)
}

/// Those of `rows` whose gradients at `x` are independent of the earlier ones.
pub fn independent(model: &Model, rows: &[usize], x: &[f64]) -> Vec<usize> {
    let mut basis: Vec<Vector> = Vec::new();
    let is_new = |row: &usize| {
        let mut gradient = filled(0.0, x.len());
        model.add_gradient(*row, 1.0, x, &mut gradient);
        let length = dot(&gradient, &gradient);
        for known in &basis {
            let share = dot(&gradient, known) / dot(known, known);
            super::dense::add_multiple(&mut gradient, -share, known);
        }
        let is_new = dot(&gradient, &gradient) > 1e-16 * length;
        basis.extend(is_new.then_some(gradient));
        is_new
    };
    rows.iter().copied().filter(is_new).collect()
}
