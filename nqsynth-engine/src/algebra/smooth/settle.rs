//! From a stationary point to floats at which every inequality is proved to hold.

use super::{Constraint, Program, Stationary, corrected};
use crate::algebra::dense::{Size, Vector, filled, largest};
use crate::algebra::newton::enclose_zero;
use nqsynth_runtime::number::{Ball, Wide};

/// A point in floats, with any variables that those define, and an exact solution a few units of their
/// last place away. Both meet every inequality.
pub struct Settled {
    pub floats: Vector<Wide>,
    pub exact: Vector<Wide>,
}

impl Settled {
    #[inline]
    pub fn hull(&self) -> Vector<Ball> {
        hull(&self.floats, &self.exact)
    }
}

/// A box that holds a point and any other.
#[inline]
fn hull(point: &[Wide], other: &[Wide]) -> Vector<Ball> {
    let mut both = point.len().map(point, Ball::ZERO, Wide::ball);
    for (ball, other) in both.iter_mut().zip(other) {
        ball.radius += 2.0 * ((ball.mid - other.high).abs() + other.ball().radius);
    }
    both
}

impl Program<'_> {
    /// `round` takes a point to floats, whose relative spacing is `grain`.
    #[inline(never)]
    pub fn settle<S: Size>(
        &self,
        size: S,
        Stationary { x, active }: &Stationary<S>,
        grain: f64,
        round: &dyn Fn(&[f64]) -> Option<Vector<Wide>>,
    ) -> Option<Settled> {
        let (mut margins, mut point) = (size.row(0.0f64), x.clone());
        for attempt in 0..40 {
            let mut floats = round(&point)?;
            let exact = self.solution_near(&floats, active.rows())?;
            if let Some(exact) = &exact {
                // A small coordinate takes up what the large ones have lost in rounding, and must follow that.
                floats =
                    round(&exact.len().map(exact, 0.0, |x| if x.sign().is_some() { x.high } else { 0.0 }))?;
            }
            let Some(failed) = self.first_failure(&floats, exact.as_deref(), active.rows()) else {
                return Some(Settled { exact: exact.unwrap_or_else(|| floats.clone()), floats });
            };
            // Where more constraints meet than the point needs, it moves away from all that are active.
            let is_pushed = |&(_, &index): &(usize, &usize)| {
                index == failed || !active.has(failed) && index >= self.equations
            };
            let mut pushed = active.rows().iter().enumerate().filter(is_pushed).peekable();
            pushed.peek()?;
            for (k, &index) in pushed {
                let mut slopes = size.row(0.0);
                self.model.add_gradient(self.constraints[index].row, 1.0, x, &mut slopes);
                let scale: f64 = slopes.iter().zip(x.iter()).map(|(slope, x)| (slope * x).abs()).sum();
                let scale = if scale > 0.0 && attempt < 20 {
                    scale
                } else {
                    largest(&slopes) * largest(x).max(1e-30)
                };
                margins[k] = (2.0 * margins[k]).max(0.5 * grain * scale);
            }
            point = corrected(size, x, &active.correction(&size.row(0.0), &margins).0);
        }
        None
    }

    /// A zero of the equations; `Some(None)` if the floats are one.
    fn solution_near(&self, floats: &[Wide], active: &[usize]) -> Option<Option<Vector<Wide>>> {
        if self.equations == self.definitions {
            return Some(None);
        }
        let (mut rows, x) = (filled(0, self.equations), floats.len().map(floats, 0.0, |x| x.high));
        rows.iter_mut().zip(&self.constraints).for_each(|(row, equation)| *row = equation.row);
        // An active bound holds its variable at a float.
        let place = |&index: &usize| {
            let mut slopes = filled(0.0, x.len());
            self.model.add_gradient(self.constraints[index].row, 1.0, &x, &mut slopes);
            let mut places = (0..x.len()).filter(|&place| slopes[place] != 0.0);
            places.next().filter(|_| places.next().is_none())
        };
        let pinned: Vector<usize> =
            active.iter().filter(|&&index| index >= self.equations).filter_map(place).collect();
        enclose_zero(self.model, &rows, &x, &[], &pinned).map(Some)
    }

    /// An inequality that is not proved to hold at both points.
    fn first_failure(&self, floats: &[Wide], exact: Option<&[Wide]>, active: &[usize]) -> Option<usize> {
        let (width, is_plain) = (floats.len(), floats.iter().all(|x| x.low == 0.0 && x.radius == 0.0));
        let (x, both) = (width.map(floats, 0.0, |x| x.high), hull(floats, exact.unwrap_or_default()));
        (self.equations..self.constraints.len()).find(|index| {
            let own @ Constraint { row, .. } = self.constraints[*index];
            let at_floats =
                || if is_plain { self.model.precise_value(row, &x) } else { self.model.value(row, floats) };
            let is_clear = (self.pieces.0..self.pieces.1).contains(&row)
                || !active.contains(index) && own.accepts(self.model.value(row, &both));
            !(is_clear
                || own.accepts(at_floats().ball())
                    && exact.is_none_or(|at| own.accepts(self.model.value(row, at).ball())))
        })
    }
}

impl Constraint {
    #[inline]
    fn accepts(self, value: Ball) -> bool {
        value
            .sign()
            .is_some_and(|sign| if sign.is_eq() { !self.strict } else { sign.is_lt() == (self.sign > 0.0) })
    }
}
