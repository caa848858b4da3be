//! The least value of a strictly convex quadratic under linear inequalities, by an active-set method.
//!
//! **Theorem.** For multipliers that are not negative, the Lagrangian is at most the objective on the polyhedron. If
//! its Hessian has no eigenvalue below `μ > 0`, it is nowhere below its value at `x` less its squared gradient there
//! over `2μ`. So that loss and the weighted slack of the active rows bound the gap at `x`.

use crate::arithmetic::dense::{Fixed, Matrix, Size, Vector, add_multiple, largest};
use crate::arithmetic::least_eigenvalue;
use crate::expression::Tolerance;
use crate::propose::qp::{Active, Entries, Linear, most_steps};
use nqsynth_runtime::Outcome;
use nqsynth_runtime::number::{Ball, Sum, Wide};
use smallvec::SmallVec;

/// The most moves of the nearest floats toward the inside.
const INWARD_STEPS: usize = 8;

/// A gap of this share of the objective's terms is what rounding the point leaves, in any units.
const NOISE: f64 = 1e-13;
/// The most that an underflow takes from a gap.
const UNDERFLOW: f64 = 1e-190;

/// A quadratic objective and linear rows, as generated code tabulates them.
pub struct Program<'a> {
    /// A positive factor, the slopes of that times the objective, and then the rows.
    pub table: &'a [Wide],
    /// Whether a row must not be zero.
    pub is_strict: &'a dyn Fn(usize) -> bool,
    pub tolerance: &'a Tolerance,
    /// Whether the objective is never below zero.
    pub is_nonnegative: bool,
}

/// Gives the best `f64` values of so many variables.
pub type Project = fn(&Program, usize) -> Outcome<Vector>;

/// The most variables for which code of their own is quicker.
pub const MOST_UNROLLED: usize = 16;

/// For any number of variables.
pub fn project(program: &Program, width: usize) -> Outcome<Vector> {
    program.solve(width)
}

/// The same for `WIDTH` variables, with its loops unrolled. Only a release build that names it compiles it.
#[inline]
pub fn project_unrolled<const WIDTH: usize>(program: &Program, _: usize) -> Outcome<Vector> {
    if cfg!(debug_assertions) { project(program, WIDTH) } else { program.solve(Fixed::<WIDTH>) }
}

/// A bound on the units of work that any call takes, for a table that so many operations fill.
pub fn most_work(width: usize, rows: usize, operations: u64) -> u64 {
    /// A product and a sum of double length, with their error bounds.
    const DOUBLE_LENGTH: u64 = 30;
    let (n, m) = (width as u64 + 1, rows as u64);
    // A step looks at each row, and adds one. Each row that it drops was added before, and has the basis rebuilt.
    let step = 4 * m * n + 12 * n * n + 3 * n * n * n;
    let certificate = DOUBLE_LENGTH * n * (m + (INWARD_STEPS as u64 + 4) * n) + 4 * n * n * n;
    DOUBLE_LENGTH * operations + most_steps(width, rows) as u64 * step + certificate
}

impl Program<'_> {
    #[inline]
    fn solve<S: Size>(&self, size: S) -> Outcome<Vector> {
        let Self { table, is_strict, tolerance, is_nonnegative } = *self;
        let Some((scale, rows)) = table.split_first() else { return Outcome::Unknown };
        let (slopes, rows) = rows.split_at(size.get() * (size.get() + 1));
        let size_at = |rise: f64| if is_nonnegative && rise > 0.0 { rise / scale.high } else { 0.0 };
        let allowance = &|rise: f64| tolerance.promised(size_at(rise)) * scale.high.min(1e100);
        Polyhedron { size, slopes, rows, is_strict, allowance }.solve()
    }
}

/// Minimise a quadratic where each row is at most zero. A linear function is its slopes and then its constant.
struct Polyhedron<'a, S: Size> {
    size: S,
    /// The objective's slope along each variable, as a linear function.
    slopes: &'a [Wide],
    rows: &'a [Wide],
    /// Whether a row must not be zero.
    is_strict: &'a dyn Fn(usize) -> bool,
    /// By how much a point may be beaten, if it is at least so far above the least value without constraints.
    allowance: &'a dyn Fn(f64) -> f64,
}

/// A linear function at `x`, which more may be added to.
#[cfg_attr(not(debug_assertions), inline(always))]
fn sum_at(function: &[Wide], x: &[f64]) -> Sum {
    let mut sum = Sum::new(function[x.len()]);
    for (&slope, &x) in function.iter().zip(x) {
        sum.add_product(slope, x);
    }
    sum
}

impl<S: Size> Polyhedron<'_, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn row(&self, index: usize) -> &[Wide] {
        &self.rows[index * (self.size.get() + 1)..][..=self.size.get()]
    }

    /// A row of the Hessian, and then the slope at zero.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn curvatures(&self, place: usize) -> &[Wide] {
        &self.slopes[place * (self.size.get() + 1)..][..=self.size.get()]
    }

    #[inline(never)]
    fn value(&self, index: usize, x: &S::Row<f64>) -> Ball {
        sum_at(self.row(index), x).total().ball()
    }

    /// The Lagrangian's slope along one variable.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn slope(&self, place: usize, x: &[f64], active: &Active<S>) -> Ball {
        let mut sum = sum_at(self.curvatures(place), x);
        for (&index, &weight) in active.rows().iter().zip(active.multipliers()) {
            sum.add_product(self.row(index)[place], weight);
        }
        sum.total().ball()
    }

    /// Floats that meet every row, and that no solution beats by more than the allowance.
    #[inline(never)]
    fn solve(&self) -> Outcome<Vector> {
        let (size, n) = (self.size, self.size.get());
        let mut factor = Matrix::filled(0.0, n, size);
        (0..n).for_each(|i| (0..=i).for_each(|j| factor[i][j] = self.curvatures(i)[j].high));
        if !factor.cholesky(0.0) {
            return Outcome::Unknown;
        }
        let (mut active, mut few, mut many) = (Active::new(factor), [0.0; 24], Entries::new());
        let entries = match few.get_mut(..self.rows.len()) {
            Some(few) => few,
            None => {
                many.resize(self.rows.len(), 0.0);
                &mut many[..]
            }
        };
        for (mid, entry) in entries.iter_mut().zip(self.rows) {
            *mid = entry.high;
        }
        let gradient = size.each(0.0, |place| self.curvatures(place)[n].high);
        match active.minimise(&gradient, Linear { entries, equations: 0 }) {
            Some(x) => self
                .certified(&x, &active)
                .map_or(Outcome::Unknown, |x| Outcome::Found(n.map(&x, 0.0, |x| x))),
            None if self.contradict(&active).is_some() => Outcome::Infeasible,
            None => Outcome::Unknown,
        }
    }

    /// The promise needs the gap to be within the allowance, which `rise` may widen. That the gap is noise as well is
    /// not promised: it keeps the digits of an optimum in small units.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn certified(&self, start: &S::Row<f64>, active: &Active<S>) -> Option<S::Row<f64>> {
        let (size, n) = (self.size, self.size.get());
        // One step with residuals of double length gives the nearest floats.
        let slopes = size.each(Ball::ZERO, |place| self.slope(place, start, active));
        let values = size.map(active.rows(), Ball::ZERO, |index| self.value(index, start));
        let mids = |balls: &[Ball]| size.map(balls, 0.0, |ball| ball.mid);
        let (x, slack) =
            self.inside(start, active.correction(&mids(&slopes), &mids(&values)).0, &values, active)?;
        for (index, row) in self.rows.chunks_exact(n + 1).enumerate() {
            let (mut value, mut scale, mut blur) = (row[n].high, row[n].high.abs(), row[n].radius + 1e-300);
            for (slope, x) in row.iter().zip(x.iter()) {
                let product = slope.high * x;
                (value, scale, blur) =
                    (value + product, scale + product.abs(), blur + slope.radius * x.abs());
            }
            let is_clear = value + ((n + 3) as f64 * f64::EPSILON * scale + 2.0 * blur) < 0.0;
            (is_clear || active.has(index) || self.accepts(index, self.value(index, &x))).then_some(())?;
        }
        let mut loss = 0.0;
        for (place, slope) in slopes.iter().enumerate() {
            let moves = self.curvatures(place).iter().zip(x.iter().zip(start.iter()));
            let most = moves.fold(slope.mid.abs() + slope.radius, |sum, (entry, (x, start))| {
                sum + (entry.high.abs() + entry.radius) * (x - start).abs()
            });
            loss += most * most;
        }
        let least = least_eigenvalue(|i, j| self.curvatures(i)[j].ball(), size, 1e-10)?;
        // Half of the loss would do, and the rest covers its rounding.
        let gap = 1.001 * slack + loss / least;
        let is_noise = gap <= NOISE * self.size_of_terms(&x)?;
        let gap = gap + UNDERFLOW;
        (is_noise && (gap <= (self.allowance)(0.0) || gap <= (self.allowance)(self.rise(&x)))).then_some(x)
    }

    /// About the size of the objective's terms at `x` and at its least point. `None` if those are so small that
    /// an underflow could hide the gap.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn size_of_terms(&self, x: &[f64]) -> Option<f64> {
        let (mut size, mut is_origin) = (0.0, true);
        for (place, &x) in x.iter().enumerate() {
            let row = self.curvatures(place);
            let (curvature, slope) = (row[place].high, row[row.len() - 1].high);
            size += curvature * x * x + slope * slope / curvature;
            is_origin &= x == 0.0 && slope == 0.0;
        }
        (is_origin || NOISE * size > UNDERFLOW).then_some(size)
    }

    /// At most the objective at `x` less its least value: its squared gradient over twice the Hessian's trace.
    #[cold]
    fn rise(&self, x: &[f64]) -> f64 {
        let slope = |place: usize| sum_at(self.curvatures(place), x).total().ball();
        let square = (0..x.len())
            .map(slope)
            .map(|own| (own.mid.abs() - own.radius).max(0.0))
            .map(|least| least * least);
        let trace: f64 = (0..x.len()).map(|place| self.curvatures(place)[place].magnitude()).sum();
        Some(0.49 * square.sum::<f64>() / trace).filter(|rise| rise.is_normal()).unwrap_or(0.0)
    }

    /// Floats near `start + step` that meet the active rows, and the weighted sum of what they leave unused.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn inside(
        &self,
        start: &S::Row<f64>,
        mut step: S::Row<f64>,
        before: &[Ball],
        active: &Active<S>,
    ) -> Option<(S::Row<f64>, f64)> {
        let (size, mut margins) = (self.size, self.size.row(0.0f64));
        for _ in 0..INWARD_STEPS {
            let x = corrected(size, start, &step);
            let (mut slack, is_unmoved) =
                (Some(0.0), x.iter().zip(start.iter()).all(|(x, start)| x == start));
            for (k, (&index, &weight)) in active.rows().iter().zip(active.multipliers()).enumerate() {
                let value = if is_unmoved { before[k] } else { self.value(index, &x) };
                slack = slack.filter(|_| weight >= 0.0).map(|sum| sum + weight * value.magnitude());
                if !self.accepts(index, value) {
                    let grain: f64 =
                        self.row(index).iter().zip(x.iter()).map(|(a, x)| (a.high * x).abs()).sum();
                    (slack, margins[k]) = (None, 0.5 * f64::EPSILON * grain);
                }
            }
            if let Some(slack) = slack {
                return largest(&x).is_finite().then_some((x, slack));
            }
            add_multiple(&mut step, 1.0, &active.correction(&size.row(0.0), &margins).0);
        }
        None
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn accepts(&self, index: usize, value: Ball) -> bool {
        value.sign().is_some_and(|sign| sign.is_lt() || sign.is_eq() && !(self.is_strict)(index))
    }

    /// Succeeds if the rows of a conflict have no common point. Gauss's elimination in balls encloses weights
    /// that cancel their slopes. None may be negative, and the constant that is left must be positive (Farkas).
    #[inline(never)]
    fn contradict(&self, active: &Active<S>) -> Option<()> {
        let (n, mut indices) = (self.size.get(), Vector::new());
        active.for_each(|index, _| indices.push(index));
        // After its slopes and its constant, each row has the weights with which the given rows make it up.
        let (last, length) = (indices.len().checked_sub(1)?, n + 1 + indices.len());
        let mut rows = SmallVec::<[Ball; 128]>::from_elem(Ball::ZERO, indices.len() * length);
        for (k, (row, &index)) in rows.chunks_exact_mut(length).zip(&indices).enumerate() {
            for (ball, entry) in row.iter_mut().zip(self.row(index)) {
                *ball = entry.ball();
            }
            row[n + 1 + k] = Ball::ONE;
        }
        for k in 0..last {
            let (own, later) = rows[k * length..].split_at_mut(length);
            let pivot = (0..n).reduce(|a, b| if own[b].mid.abs() > own[a].mid.abs() { b } else { a })?;
            for other in later.chunks_exact_mut(length).filter(|other| !other[pivot].is_zero()) {
                let factor = other[pivot].over(own[pivot]).times(-1);
                for (place, (entry, &ball)) in other.iter_mut().zip(&*own).enumerate() {
                    if place != pivot && !ball.is_zero() {
                        *entry = *entry + factor * ball;
                    }
                }
                other[pivot] = Ball::ZERO;
            }
        }
        let (slopes, rest) = rows[last * length..].split_at(n);
        let is_positive = |ball: &Ball| ball.sign().is_some_and(|sign| sign.is_gt());
        (slopes.iter().all(|slope| slope.is_zero())
            && is_positive(&rest[0])
            && rest.iter().all(|weight| weight.is_zero() || is_positive(weight)))
        .then_some(())
    }
}

/// A point after its last small step. A coordinate that is no more than the noise of that step is zero, unless the
/// step has left its leading digits alone.
#[cfg_attr(not(debug_assertions), inline(always))]
fn corrected<S: Size>(size: S, x: &[f64], step: &[f64]) -> S::Row<f64> {
    // A step is right to about half the digits of a float, and the residuals that it cancels to double length.
    const STEP_ERROR: f64 = 1e-8;
    const RESIDUAL_ERROR: f64 = 1e-29;
    // A coordinate of this many times its own step has leading digits of its own.
    const CONFIRMED: f64 = 1e6;
    let noise = size
        .each(0.0, |place| STEP_ERROR * step[place].abs() + RESIDUAL_ERROR * x[place].abs())
        .iter()
        .sum::<f64>();
    size.each(0.0, |place| {
        let moved = x[place] + step[place];
        if moved.abs() >= noise.min(CONFIRMED * step[place].abs()) { moved + 0.0 } else { 0.0 }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{any_scale, exact, float, trials, whole};
    use nqsynth_runtime::number::Rat;

    /// The distance from a target, under rows that all hold at a planted point. Some are tight there.
    #[test]
    fn a_least_point_meets_every_row_and_no_planted_point_beats_it() {
        trials(3_000, 3, |rng| {
            let (width, scale) = ([1, 2, 3, 5][rng.usize(..4)], any_scale(rng).min(1_000));
            let [planted, target] =
                [(); 2].map(|()| (0..width).map(|_| float(rng, scale)).collect::<Vec<_>>());
            let at = |row: &[Rat], x: &[f64]| {
                x.iter().zip(row).fold(row[width].clone(), |sum, (&x, a)| &sum + &(a * &exact(x)))
            };
            let mut table = vec![whole(1)];
            for (place, &x) in target.iter().enumerate() {
                table.extend(
                    (0..width).map(|other| whole(2 * i64::from(other == place))).chain([exact(-2.0 * x)]),
                );
            }
            let start = table.len();
            for _ in 0..rng.usize(1..6) {
                let mut row: Vec<Rat> = (0..width).map(|_| exact(float(rng, 0))).chain([Rat::ZERO]).collect();
                let slack = if rng.bool() { 0.0 } else { float(rng, scale).abs() };
                row[width] = -&(&at(&row, &planted) + &exact(slack));
                table.extend(row);
            }
            let tolerance = Tolerance { ratio: 1e-9, rooted: false };
            let wides: Vec<Wide> = table.iter().map(Wide::from).collect();
            let program =
                Program { table: &wides, is_strict: &|_| false, tolerance: &tolerance, is_nonnegative: true };
            let outcome = project(&program, width);
            let unrolled = match width {
                1 => program.solve(Fixed::<1>),
                2 => program.solve(Fixed::<2>),
                3 => program.solve(Fixed::<3>),
                _ => program.solve(Fixed::<5>),
            };
            assert_eq!(outcome, unrolled);
            assert!(!matches!(outcome, Outcome::Infeasible));
            let Outcome::Found(x) = outcome else { return false };
            assert!(table[start..].chunks(width + 1).all(|row| at(row, &x) <= Rat::ZERO));
            let square = |(&a, &b): (&f64, &f64)| &(&exact(a) - &exact(b)) * &(&exact(a) - &exact(b));
            let distance =
                |x: &[f64]| x.iter().zip(&target).map(square).fold(Rat::ZERO, |sum, own| &sum + &own);
            assert!(&distance(&x) - &distance(&planted) <= &exact(1e-9) * &distance(&x).max(whole(1)));
            true
        });
    }
}
