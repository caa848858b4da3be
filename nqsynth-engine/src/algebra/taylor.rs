//! A polynomial over a box: its expansion to second order at the centre, with a bound on all the rest.
//! The variables `u` are scaled so that each ranges from -1 to 1.

use super::dense::{Matrix, Size, add_multiple};
use super::model::{Model, Monomial};
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::sqrt;

/// Beyond this degree or this magnitude of a variable, an underflow could grow past what `error` allows for.
pub const MAX_DEGREE: u32 = 12;
pub const MAX_MAGNITUDE: f64 = 1e16;
/// While the parts of an expansion add up to less than this, no product of two of them overflows.
const MAX_SIZE: f64 = 1e140;
/// The roundings of a constant that the bounds computed from an expansion may make.
const SPARE_ROUNDINGS: f64 = 48.0;

/// `value + slopes·u + u·curvature·u`, give or take `higher * max(|u|)^3 + error`.
///
/// One that has outgrown `MAX_SIZE` has an infinite error, and so says nothing.
#[derive(Clone)]
pub struct Taylor<S: Size> {
    pub value: f64,
    pub slopes: S::Row<f64>,
    pub curvature: Matrix<f64, S>,
    pub higher: f64,
    /// It has room for enough more roundings of each part to cover what is computed from them here.
    /// Apart from the error of `value`, it is at most `max(|u|)` times this.
    pub error: f64,
}

impl<S: Size> Taylor<S> {
    #[inline(always)]
    pub fn zero(size: S) -> Self {
        let curvature = Matrix::filled(0.0, size.get(), size);
        Self { value: 0.0, slopes: size.row(0.0), curvature, higher: 0.0, error: 1e-100 }
    }

    /// Becomes the expansion of a row.
    #[inline(never)]
    pub fn expand(&mut self, model: &Model, row: usize, x: &S::Row<f64>, radii: &S::Row<f64>) {
        let (size, terms) = (self.curvature.width, model.terms(row));
        let rounding =
            f64::EPSILON * (terms.len() + 2 * model.degree(row) as usize + 3 * size.get() + 40) as f64;
        let (reach, mut value, mut error) = (size.each(0.0, |j| x[j].abs() + radii[j]), 0.0, 1e-100);
        *self = Self::zero(size);
        for &(coefficient, monomial) in terms {
            let (c, blur) = (coefficient.high, rounding * coefficient.high.abs() + 2.0 * coefficient.radius);
            match monomial {
                Monomial::One => (value, error) = (value + c, error + blur),
                Monomial::Linear(i) => {
                    let i = usize::from(i);
                    (value, error) = (value + c * x[i], error + blur * reach[i]);
                    self.slopes[i] += c;
                }
                Monomial::Square(i) => {
                    let i = usize::from(i);
                    (value, error) = (value + c * x[i] * x[i], error + blur * reach[i] * reach[i]);
                    self.slopes[i] += 2.0 * c * x[i];
                    self.curvature[i][i] += c;
                }
                Monomial::Product(i, j) => {
                    let (i, j) = (usize::from(i), usize::from(j));
                    (value, error) = (value + c * x[i] * x[j], error + blur * reach[i] * reach[j]);
                    self.slopes[i] += c * x[j];
                    self.slopes[j] += c * x[i];
                    self.curvature[i][j] += 0.5 * c;
                    self.curvature[j][i] += 0.5 * c;
                }
                Monomial::Higher(start, end) => {
                    self.add_term(c, blur, &model.factors[start as usize..end as usize], x, radii);
                }
            }
        }
        (self.value, self.error) = (self.value + value, self.error + error);
        for i in 0..size.get() {
            self.slopes[i] *= radii[i];
            self.curvature[i]
                .iter_mut()
                .zip(radii.iter())
                .for_each(|(entry, r)| *entry = *entry * r * radii[i]);
        }
        self.guard_overflow();
    }

    /// An infinity or a NaN in any step leaves one in some part, so one look at the end finds it.
    #[inline(always)]
    fn guard_overflow(&mut self) {
        let parts = self.slopes.iter().chain(self.curvature.entries());
        let size = parts.fold(self.value.abs() + self.higher + self.error, |sum, part| sum + part.abs());
        if size.is_nan() || size >= MAX_SIZE {
            *self = Self { error: f64::INFINITY, ..Self::zero(self.curvature.width) };
        }
    }

    /// Subtracts a constant.
    #[inline(always)]
    pub fn lower(&mut self, amount: f64) {
        self.value -= amount;
        self.error += SPARE_ROUNDINGS * f64::EPSILON * amount.abs();
        self.guard_overflow();
    }

    /// Multiplies a term out, one factor at a time, and adds it. The variables are not yet scaled.
    #[inline(never)]
    fn add_term(&mut self, c: f64, blur: f64, factors: &[(u16, u16)], x: &[f64], radii: &[f64]) {
        let size = self.curvature.width;
        let mut term = Self { value: c, error: blur, ..Self::zero(size) };
        // The parts of each order, with every number replaced by its magnitude.
        let [mut zeroth, mut first, mut second] = [c.abs(), 0.0, 0.0];
        for &(place, exponent) in factors {
            let (j, x, r) = (usize::from(place), x[usize::from(place)], radii[usize::from(place)]);
            for _ in 0..exponent {
                term.curvature.entries_mut().iter_mut().for_each(|entry| *entry *= x);
                for i in 0..size.get() {
                    term.curvature[i][j] += 0.5 * term.slopes[i];
                    term.curvature[j][i] += 0.5 * term.slopes[i];
                    term.slopes[i] *= x;
                }
                term.slopes[j] += term.value;
                (term.value, term.error) = (term.value * x, term.error * (x.abs() + r));
                term.higher = term.higher * (x.abs() + r) + second * r;
                [zeroth, first, second] =
                    [zeroth * x.abs(), first * x.abs() + zeroth * r, second * x.abs() + first * r];
            }
        }
        self.add(1.0, &term);
    }

    #[inline(always)]
    pub fn add(&mut self, weight: f64, other: &Self) {
        self.value += weight * other.value;
        add_multiple(&mut self.slopes, weight, &other.slopes);
        add_multiple(self.curvature.entries_mut(), weight, other.curvature.entries());
        self.higher += weight.abs() * other.higher;
        self.error += weight.abs() * other.error;
        self.guard_overflow();
    }

    /// The sum of the magnitudes in one row of the curvature.
    #[inline(always)]
    pub fn bend(&self, place: usize) -> f64 {
        self.curvature[place].iter().fold(-0.0, |sum, entry| sum + entry.abs())
    }

    /// The most by which its tangent varies over the box, and by which it differs from that.
    #[inline(always)]
    pub fn swing(&self) -> [f64; 2] {
        let slopes = self.slopes.iter().map(|slope| slope.abs()).sum();
        [slopes, (0..self.slopes.len()).fold(self.higher + self.error, |sum, place| sum + self.bend(place))]
    }

    /// The most that [`Self::floor`] loses by taking the variables apart.
    #[inline(always)]
    pub fn coupling(&self) -> f64 {
        (0..self.slopes.len()).map(|place| self.bend(place) - self.curvature[place][place].abs()).sum()
    }

    /// A slope and a curvature for one variable. Summed over all, they are below `sign` times the expansion,
    /// since `2|uv| <= u² + v²`.
    #[inline(always)]
    pub fn parabola(&self, sign: f64, place: usize) -> (f64, f64) {
        let own = self.curvature[place][place];
        (sign * self.slopes[place], sign * own + own.abs() - self.bend(place))
    }

    /// A number below `sign` times the polynomial, all over the box.
    #[inline(always)]
    pub fn floor(&self, sign: f64) -> f64 {
        let start = sign * self.value - self.higher - self.error;
        (0..self.slopes.len()).fold(start, |sum, place| sum + lowest(self.parabola(sign, place)))
    }

    /// The signs that the polynomial may have in the box.
    #[inline(always)]
    pub fn signs(&self) -> Signs {
        match self.floor(1f64.copysign(self.value)) > 0.0 {
            true if self.value > 0.0 => Signs::GT,
            true => Signs::LT,
            false => Signs::ANY,
        }
    }

    /// Narrows the ends of each `u` to where `sign` times the polynomial can be at most zero, and returns its floor.
    #[inline(never)]
    pub fn narrow(&self, sign: f64, ends: &mut S::Row<[f64; 2]>) -> f64 {
        let floor = self.floor(sign);
        for (place, [lo, hi]) in ends.iter_mut().enumerate() {
            let (slope, curvature) = self.parabola(sign, place);
            let room = lowest((slope, curvature)) - floor;
            if slope + curvature > room {
                *hi = hi.min(last_below(slope, curvature, room));
            }
            if curvature - slope > room {
                *lo = lo.max(-last_below(-slope, curvature, room));
            }
        }
        floor
    }
}

/// The least value of `slope * u + curvature * u²` from -1 to 1.
#[inline(always)]
fn lowest((slope, curvature): (f64, f64)) -> f64 {
    if slope.abs() < 2.0 * curvature { -0.25 * slope * (slope / curvature) } else { curvature - slope.abs() }
}

/// Where that rises through `room`, or NaN. The result is exact for numbers a few roundings off.
#[inline(always)]
fn last_below(slope: f64, curvature: f64, room: f64) -> f64 {
    let root = sqrt(slope * slope + 4.0 * curvature * room);
    match (1e-140..1e140).contains(&root) {
        true if slope >= 0.0 => 2.0 * room / (slope + root),
        true => (root - slope) / (2.0 * curvature),
        false => f64::NAN,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nqsynth_runtime::budget::Budget;
    use nqsynth_runtime::number::{Int, Rat, Wide};
    use nqsynth_runtime::poly::Poly;

    #[test]
    fn no_point_is_below_the_floor_or_lost_by_narrowing() {
        let (mut rng, mut narrowed) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..600 {
            let (mut poly, most) = (Poly::ZERO, rng.u32(1..4));
            for _ in 0..6 {
                let powers: Vec<_> = (0..3)
                    .rev()
                    .map(|var| (var, rng.u32(0..=most) * rng.u32(0..2)))
                    .filter(|(_, e)| *e > 0)
                    .collect();
                poly.add_term(&powers, rng.i64(1..9).pow(rng.u32(1..4)).into());
                poly = -&poly;
            }
            let mut model = Model::new(3);
            model.push(&poly, &[0, 1, 2], |n| Wide::scaled(n, 0));
            let scale = rng.choice([1.0, 0.1, 1e-3]).unwrap();
            let (x, radii) = (3.each(0.0, |_| 2.0 * rng.f64() - 1.0), 3.each(0.0, |_| scale * rng.f64()));
            let (mut taylor, mut ends) = (Taylor::zero(3), 3.row([-1.0, 1.0]));
            taylor.expand(&model, 0, &x, &radii);
            let level = taylor.value + (rng.f64() - 0.8) * taylor.slopes[0].abs();
            taylor.value -= level;
            let (floor, exact) = (taylor.narrow(1.0, &mut ends), |x: f64| Rat::from_f64(x).unwrap());
            narrowed += ends.iter().filter(|ends| **ends != [-1.0, 1.0]).count();
            for _ in 0..12 {
                let u = 3.each(0.0, |_| (3.0 * rng.f64() - 1.5).clamp(-1.0, 1.0));
                let at = (0..3).map(|j| (j as u32, &exact(x[j]) + &(&exact(radii[j]) * &exact(u[j]))));
                let line = (Poly::var(3) - &poly)
                    .at_all(&at.collect::<Vec<_>>(), &Budget::unlimited())
                    .unwrap()
                    .univariate();
                let value = &Rat::new(-&line[0], line[1].clone()) - &exact(level);
                assert!(value >= exact(floor), "{poly:?}");
                assert!(
                    value > Rat::ZERO || u.iter().zip(&ends).all(|(u, [lo, hi])| lo <= u && u <= hi),
                    "{poly:?}"
                );
            }
        }
        assert!(narrowed > 200, "{narrowed}");
    }

    #[test]
    fn overflow_shows_no_false_sign() {
        let (mut rng, mut shown) = (fastrand::Rng::with_seed(1), 0);
        let monomials: [&[_]; 5] = [&[], &[(0, 1)], &[(0, 2)], &[(1, 1), (0, 1)], &[(1, 2), (0, 1)]];
        for _ in 0..4_000 {
            let (exponent, mut poly) = (rng.choice([100, 440, 1005, 1012, 1016]).unwrap(), Poly::ZERO);
            for powers in monomials {
                poly.add_term(powers, &Int::from(rng.i64(-99..99)) << exponent);
            }
            let mut model = Model::new(2);
            model.push(&poly, &[0, 1], |n| Wide::scaled(n, 0));
            let x = 2.each(0.0, |_| 12.0 * rng.f64() - 6.0);
            let mut taylor = Taylor::zero(2);
            taylor.expand(&model, 0, &x, &2.row(0.01));
            let centre = [0, 1].map(|var| (var, Rat::from_f64(x[var as usize]).unwrap()));
            let sign = poly.at_all(&centre, &Budget::unlimited()).unwrap().leading_int().sign();
            assert!(taylor.signs().meets(Signs::of(sign)), "{poly:?} at {x:?}");
            shown += usize::from(taylor.signs() != Signs::ANY);
        }
        assert!(shown > 1_000, "{shown}");
    }
}
