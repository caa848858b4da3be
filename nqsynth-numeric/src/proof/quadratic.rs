//! Lower bounds on a quadratic over a box.
//!
//! **Theorem.** For any positive `t`, `|d e| <= (t d² + e²/t) / 2`. So a quadratic is at least a sum of parabolas,
//! one for each variable. The same holds if its matrix less a diagonal one is positive definite. The least values
//! of the parabolas add up to a lower bound, and the quadratic can be below a level only where each parabola is
//! below that level less the least values of the others.

use super::unit;
use crate::arithmetic::dense::{Matrix, Size, Vector};
use crate::arithmetic::{Interval, is_positive_definite};
use crate::expression::Row;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::sqrt;

/// For each `d`, some numbers from these intervals give `value + slopes·d + Σ curvatures[i][j] d[i] d[j]`, over
/// `i >= j`.
pub(super) struct Quadratic {
    pub value: Interval,
    pub slopes: Vector<Interval>,
    curvatures: Matrix<Interval>,
}

/// `slope * d + curvature * d²`, for some member of `slope`.
#[derive(Clone, Copy)]
struct Parabola {
    slope: Interval,
    curvature: Interval,
}

impl Quadratic {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn zero(width: usize) -> Self {
        let curvatures = Matrix::filled(Interval::ZERO, width, width);
        Self { value: Interval::ZERO, slopes: width.row(Interval::ZERO), curvatures }
    }

    /// Adds `factor (a·d) (b·d)`.
    #[inline]
    pub fn add_product(&mut self, factor: Interval, a: Row<Interval>, b: Row<Interval>) {
        for (i, first) in a.iter() {
            let scaled = factor * first;
            for (j, second) in b.iter() {
                self.curvatures[i.max(j)][i.min(j)] += scaled * second;
            }
        }
    }

    /// Adds `factor (a·d)²`.
    #[inline]
    pub fn add_square(&mut self, factor: Interval, a: Row<Interval>) {
        for (i, first) in a.iter() {
            let row = &mut self.curvatures[i];
            row[i] += factor * first.square();
            if i > a.start {
                let twice = (factor + factor) * first;
                for (j, second) in a.iter().take_while(|(j, _)| *j < i) {
                    row[j] += twice * second;
                }
            }
        }
    }

    /// Adds at most `factor (a·d)²`. With `m` the middle of `a`, `(a·d)² >= (1 - θ) (m·d)² - (1/θ - 1) ((a - m)·d)²`. That loses
    /// nothing across `m`, which matters in a valley. Where `a` is too wide for it, a positive square is left out.
    #[inline]
    pub fn add_least_square(&mut self, factor: f64, a: Row<Interval>) {
        /// Slopes whose radii are less than this share of their magnitudes are points but for rounding.
        const SHARP: f64 = 1e-9;
        const WIDE: f64 = 0.3;
        let sum = |of: fn(Interval) -> f64| a.entries.iter().map(|&slope| of(slope)).sum::<f64>();
        let blur = 0.5 * sum(Interval::width) / sum(Interval::magnitude);
        if factor <= 0.0 || a.entries.len() == 1 || blur < SHARP {
            return self.add_square(Interval::point(factor), a);
        }
        if blur < WIDE {
            let (share, count) = (Interval::point(sqrt(blur)), a.iter().count() as f64);
            let middles =
                a.entries.len().map(a.entries, Interval::ZERO, |slope| Interval::point(slope.middle()));
            self.add_square((Interval::ONE - share) * factor, Row { start: a.start, entries: &middles });
            let loss = (Interval::ONE - share.reciprocal()) * factor * count;
            for (i, slope) in a.iter() {
                self.curvatures[i][i] += loss * (slope - middles[i - a.start]).square()
            }
        }
    }

    #[cfg(test)]
    pub fn at(&self, d: &[Interval]) -> Interval {
        let own = (0..d.len()).map(|i| self.slopes[i] * d[i] + self.curvatures[i][i] * d[i].square());
        self.value.plus_all(own.chain(pairs(d.len()).map(|(i, j)| self.curvatures[i][j] * d[i] * d[j])))
    }

    /// Whether it does not curve up along a variable.
    pub fn is_flat_in(&self, place: usize) -> bool {
        self.curvatures[place][place].lo <= 0.0
    }

    /// About the gradient at zero, and the Hessian.
    pub fn model(&self) -> (Vector, Matrix) {
        let width = self.slopes.len();
        let mut hessian = Matrix::filled(0.0, width, width);
        for (i, j) in pairs(width) {
            hessian[i][j] = self.curvatures[i][j].middle();
            hessian[j][i] = hessian[i][j];
        }
        for i in 0..width {
            hessian[i][i] = 2.0 * self.curvatures[i][i].lo;
        }
        (width.map(&self.slopes, 0.0, Interval::middle), hessian)
    }

    /// About the most that its second-order terms add up to over a box.
    pub fn bend(&self, offsets: &[Interval]) -> f64 {
        let places = (0..offsets.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
        places.map(|(i, j)| self.curvatures[i][j].magnitude() * unit(offsets[i]) * unit(offsets[j])).sum()
    }

    /// Returns a lower bound, and narrows the offsets to where it can be at most `level`.
    #[inline(never)]
    pub fn narrow_separately(&self, offsets: &mut [Interval], level: f64) -> f64 {
        let mut parabolas = self.diagonal();
        for (i, j) in pairs(offsets.len()) {
            self.share_out(self.curvatures[i][j], (i, j), offsets, &mut parabolas);
        }
        narrow_sum(self.value, &parabolas, offsets, level)
    }

    /// The same by one factorisation, from a point near which it is least. It is minus infinity unless that shows
    /// the quadratic to be convex.
    ///
    /// 1. Each product's coefficient becomes a float, and the parabolas pay for the difference.
    /// 2. The origin moves to that point, where the slopes are nearly zero.
    /// 3. A share of the diagonal is kept. If the matrix without it is positive definite, that part is nowhere negative
    ///    and is dropped. Any share is valid, and a negative one keeps parabolas that open slightly downward.
    /// 4. The parabolas that are left are bounded one by one.
    #[inline(never)]
    pub fn narrow_if_convex(&self, least: &[f64], offsets: &mut [Interval], level: f64) -> f64 {
        /// The shares of the diagonal that are tried as the curvatures of the parabolas. The last serves a matrix
        /// that is singular.
        const SHARES: [f64; 3] = [0.05, 1e-7, -1e-12];
        if self.seems_indefinite(least, offsets) {
            return f64::NEG_INFINITY;
        }
        let width = offsets.len();
        let (mut parabolas, mut matrix) = (self.diagonal(), Matrix::filled(0.0, width, width));
        let mut is_coupled = width.row(false);
        for (i, j) in pairs(width).filter(|&(i, j)| self.curvatures[i][j] != Interval::ZERO) {
            let curvature = self.curvatures[i][j];
            if offsets[i] != Interval::ZERO && offsets[j] != Interval::ZERO {
                matrix[i][j] = curvature.middle();
                (is_coupled[i], is_coupled[j]) = (true, true);
                self.share_out(curvature - Interval::point(matrix[i][j]), (i, j), offsets, &mut parabolas);
            }
        }
        if !is_coupled.contains(&true) {
            return f64::NEG_INFINITY;
        }
        let origin = width.each(Interval::ZERO, |i| Interval::point(offsets[i].nearest(least[i])));
        let value = self.value + recentre(&mut parabolas, &matrix, &origin);
        let mut moved = width.each(Interval::ZERO, |i| offsets[i] - origin[i]);
        let coupled: Vector<usize> = (0..width).filter(|&i| is_coupled[i]).collected();
        for &i in coupled.iter() {
            parabolas[i].bend_at_face(moved[i]);
        }
        if coupled.iter().any(|&i| parabolas[i].curvature.lo <= 0.0) {
            return f64::NEG_INFINITY;
        }
        let kept = |i: usize, share: f64| Interval::point(parabolas[i].curvature.lo * share);
        let is_below = |share: f64| {
            let entry = |a: usize, b: usize| match (coupled[a.max(b)], coupled[a.min(b)]) {
                (i, j) if i == j => Interval::point((parabolas[i].curvature - kept(i, share)).lo),
                (i, j) => Interval::point(matrix[i][j]) * 0.5,
            };
            is_positive_definite(entry, coupled.len())
        };
        let Some(share) = SHARES.into_iter().find(|&share| is_below(share)) else { return f64::NEG_INFINITY };
        for &i in &coupled {
            parabolas[i].curvature = Interval::point(parabolas[i].curvature.lo * share);
        }
        let bound = narrow_sum(value, &parabolas, &mut moved, level);
        for i in 0..width {
            offsets[i] = origin[i] + moved[i];
        }
        bound
    }

    /// A quick test that only saves work. Two coupled variables fail it if one is flat, or if their minor is
    /// negative. A variable counts only where `least` is off its faces, since a face may add curvature.
    fn seems_indefinite(&self, least: &[f64], offsets: &[Interval]) -> bool {
        /// A matrix that is singular but for rounding may still be proved convex.
        const MARGIN: f64 = 1.01;
        let is_free = |i: usize| offsets[i].lo < least[i] && least[i] < offsets[i].hi;
        let is_flat = |i: usize| is_free(i) && self.is_flat_in(i);
        pairs(offsets.len()).any(|(i, j)| {
            let coupling = self.curvatures[i][j].magnitude();
            let is_coupled = coupling > 0.0 && offsets[i] != Interval::ZERO && offsets[j] != Interval::ZERO;
            let diagonal = 4.0 * MARGIN * self.curvatures[i][i].lo * self.curvatures[j][j].lo;
            let has_negative_minor = is_free(i) && is_free(j) && coupling * coupling > diagonal;
            is_coupled && (is_flat(i) || is_flat(j) || has_negative_minor)
        })
    }

    fn diagonal(&self) -> Vector<Parabola> {
        let own = |i: usize| Parabola {
            slope: self.slopes[i],
            curvature: Interval::point(self.curvatures[i][i].lo),
        };
        (0..self.slopes.len()).map(own).collected()
    }

    /// Takes from two parabolas enough to stay below their sum plus `factor d[i] d[j]`.
    #[inline]
    fn share_out(
        &self,
        factor: Interval,
        (i, j): (usize, usize),
        offsets: &[Interval],
        parabolas: &mut [Parabola],
    ) {
        if factor == Interval::ZERO || (factor * offsets[i] * offsets[j]).lo >= 0.0 {
            return;
        }
        let steepness = |k: usize| sqrt(self.curvatures[k][k].lo);
        let ratio = match (offsets[i].is_finite(), offsets[j].is_finite()) {
            (true, true) => offsets[j].magnitude() / offsets[i].magnitude(),
            (true, false) => return parabolas[j].slope += factor * offsets[i],
            (false, true) => return parabolas[i].slope += factor * offsets[j],
            (false, false) => steepness(i) / steepness(j),
        };
        let ratio = Interval::point(if ratio.is_normal() { ratio } else { 1.0 });
        let half = Interval::point(factor.magnitude()) * -0.5;
        parabolas[i].curvature += half * ratio;
        parabolas[j].curvature += half * ratio.reciprocal();
    }
}

/// The places below the diagonal.
fn pairs(width: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..width).flat_map(|i| (0..i).map(move |j| (i, j)))
}

/// Writes the parabolas and the products that `matrix` weighs in terms of `d - origin`, and returns their value there.
fn recentre(parabolas: &mut [Parabola], matrix: &Matrix, origin: &[Interval]) -> Interval {
    let mut value = Interval::ZERO;
    for (parabola, &at) in parabolas.iter_mut().zip(origin).filter(|(_, at)| **at != Interval::ZERO) {
        parabola.curvature = Interval::point(parabola.curvature.lo);
        let rise = parabola.curvature * at;
        value += (parabola.slope + rise) * at;
        parabola.slope += rise + rise;
    }
    for (i, j) in pairs(origin.len()).filter(|&(i, j)| matrix[i][j] != 0.0) {
        let rise = origin[j] * matrix[i][j];
        value += rise * origin[i];
        parabolas[i].slope += rise;
        parabolas[j].slope += origin[i] * matrix[i][j];
    }
    value
}

/// The least value of a constant plus the parabolas. The offsets are narrowed to where that is at most `level`.
fn narrow_sum(constant: Interval, parabolas: &[Parabola], offsets: &mut [Interval], level: f64) -> f64 {
    let leasts = offsets.len().each(Interval::ZERO, |i| Interval::at_least(parabolas[i].least(offsets[i])));
    let (mut earlier, mut sums) = (constant, Vector::new());
    for &least in &leasts {
        sums.push(earlier);
        earlier += least;
    }
    if earlier.lo <= level && level < f64::INFINITY {
        let mut later = Interval::ZERO;
        for i in (0..offsets.len()).rev() {
            let room = (Interval::point(level) - sums[i] - later).hi;
            offsets[i].hi = parabolas[i].last_below(offsets[i], room);
            offsets[i].lo = -parabolas[i].mirrored().last_below(-offsets[i], room);
            later += leasts[i];
        }
    }
    earlier.lo
}

impl Parabola {
    fn mirrored(self) -> Self {
        Self { slope: -self.slope, ..self }
    }

    /// Turns half of a slope into curvature, where the offsets start at zero and it rises from there:
    /// `s d >= (s / w) d²` from zero to `w`.
    fn bend_at_face(&mut self, offsets: Interval) {
        let is_rising = offsets.lo >= 0.0 && self.slope.lo > 0.0 || offsets.hi <= 0.0 && self.slope.hi < 0.0;
        if is_rising {
            self.slope = self.slope * 0.5;
            self.curvature += self.slope.abs() * Interval::point(offsets.abs().reciprocal().lo);
        }
    }

    /// A number that it is not below.
    #[inline]
    fn least(self, offsets: Interval) -> f64 {
        let right = offsets.intersection(Interval::NOT_NEGATIVE).map(|part| self.least_to_the_right(part));
        let left = (-offsets)
            .intersection(Interval::NOT_NEGATIVE)
            .map(|part| self.mirrored().least_to_the_right(part));
        right.unwrap_or(f64::INFINITY).min(left.unwrap_or(f64::INFINITY))
    }

    /// The same for offsets that are not negative.
    #[inline]
    fn least_to_the_right(self, Interval { lo, hi }: Interval) -> f64 {
        let (slope, curvature) = (Interval::point(self.slope.lo), Interval::point(self.curvature.lo));
        let value = |d: f64| if d == 0.0 { 0.0 } else { ((slope + curvature * d) * d).lo };
        let rate = |d: f64| slope + (curvature + curvature) * d;
        if hi == 0.0 || curvature.lo >= 0.0 && (slope.lo >= 0.0 || rate(lo).lo >= 0.0) {
            value(lo)
        } else if curvature.lo <= 0.0 {
            value(lo).min(value(hi))
        } else if rate(hi).hi <= 0.0 {
            value(hi)
        } else {
            (slope.square() * curvature.reciprocal() * -0.25).lo
        }
    }

    /// An offset beyond which it is above `room`. A root is guessed, and then checked.
    #[inline]
    fn last_below(self, offsets: Interval, room: f64) -> f64 {
        /// The guess is moved out by this share of itself, so that the check usually passes.
        const MARGIN: f64 = 1e-6;
        let (slope, curvature) = (self.slope.lo, self.curvature.lo);
        let root = sqrt(slope * slope + 4.0 * curvature * room);
        let guess =
            if slope > 0.0 { 2.0 * room / (slope + root) } else { (root - slope) / (2.0 * curvature) };
        let guess = guess + MARGIN * guess.abs();
        let is_useful = offsets.lo < guess && guess < offsets.hi;
        if is_useful && self.least(Interval { lo: guess, hi: offsets.hi }) > room {
            guess
        } else {
            offsets.hi
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{any_scale, exact, float, float_above, side_around, trials};

    /// Squares that vanish at `d` make that the least point, where the bounds have no slack.
    #[test]
    fn no_bound_is_above_the_value_at_a_point() {
        trials(4_000, 4, |rng| {
            let (width, scale) = (rng.usize(1..5), any_scale(rng) / 2);
            let d: Vec<f64> = (0..width).map(|_| float(rng, scale)).collect();
            let (mut quadratic, mut value) = (Quadratic::zero(width), exact(0.0));
            for _ in 0..rng.usize(1..6) {
                let factor = if rng.u8(..6) == 0 { float(rng, 0) } else { float(rng, 0).abs() };
                let slopes: Vec<f64> = (0..width).map(|_| float(rng, 0)).collect();
                let blur = rng.choice([-60, -60, -8, -3]).unwrap();
                let entries: Vec<Interval> =
                    slopes.iter().map(|&slope| side_around(rng, slope, blur)).collect();
                let rise =
                    slopes.iter().zip(&d).fold(exact(0.0), |sum, (&a, &d)| &sum + &(&exact(a) * &exact(d)));
                quadratic.add_least_square(factor, Row { start: 0, entries: &entries });
                value = &value + &(&exact(factor) * &(&rise * &rise));
                for (place, &slope) in slopes.iter().enumerate() {
                    let tilt = -2.0 * factor * rise.to_f64() * slope;
                    quadratic.slopes[place] += Interval::point(tilt);
                    value = &value + &(&exact(tilt) * &exact(d[place]));
                }
            }
            let side = |&x: &f64| if rng.u8(..5) == 0 { Interval::ALL } else { side_around(rng, x, scale) };
            let sides: Vec<Interval> = d.iter().map(side).collect();
            let (level, mut separate, mut joint) = (float_above(&value), sides.clone(), sides.clone());
            let bounds = [
                quadratic.narrow_separately(&mut separate, level),
                quadratic.narrow_if_convex(&d, &mut joint, level),
            ];
            assert!(bounds.iter().all(|&bound| bound < level), "{bounds:?} against {level}");
            assert!((0..width).all(|i| separate[i].contains(d[i]) && joint[i].contains(d[i])));
            bounds[1].is_finite()
        });
    }
}
