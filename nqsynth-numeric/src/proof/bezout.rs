//! All zeros of a polynomial system, by counting them.
//!
//! **Theorem.** The complex zeros of some polynomials form at most as many irreducible components as the product of
//! their degrees (Bézout's inequality; Heintz, 1983). An isolated zero is a component. So if that many disjoint boxes
//! each hold one, there is no other zero, however far out. A degree that is taken too high only prevents the count.
//!
//! A box `X` around `x` holds exactly one zero if `-R f(x) + (I - R J(X))(X - x)` lies strictly inside `X - x`, for
//! some matrix `R`. That is Krawczyk's test. It holds for rectangles of complex numbers too: the change of `f` along
//! a segment is a mean of Jacobians times the segment, and a rectangle holds every mean of its members.

use super::krawczyk::{INFLATION, LEAST_RADIUS, MOST_INFLATIONS, RADIUS_AT_ZERO};
use super::{Narrowed, Region};
use crate::arithmetic::dense::{Matrix, Size, Vector};
use crate::arithmetic::{Complex, Factors, Interval};
use crate::expression::SquareSystem;
use alloc::vec::Vec;
use nqsynth_runtime::collect::Collect;

type Rectangle = Complex<Interval>;

/// Boxes that together hold every real zero of a problem's equations.
pub struct RealZeros(Vec<Vector<Interval>>);

impl RealZeros {
    /// `None` unless the guesses lie next to as many different zeros as there can be.
    pub fn count(system: &SquareSystem, guesses: &[Vector<Complex>]) -> Option<Self> {
        if guesses.len() as u64 != system.bezout_number() {
            return None;
        }
        let mut boxes: Vec<Vector<Rectangle>> = Vec::new();
        for guess in guesses {
            let own = enclose(system, guess)?;
            if !boxes.iter().all(|other| are_disjoint(&own, other)) {
                return None;
            }
            boxes.push(own);
        }
        let real = boxes.iter().filter(|sides| sides.iter().all(|side| side.im.contains(0.0)));
        Some(Self(real.map(|sides| sides.iter().map(|side| side.re).collected()).collected()))
    }

    pub fn boxes(&self) -> usize {
        self.0.len()
    }

    /// Narrows a region of the same problem to the hull of the boxes that it meets.
    pub fn narrow(&self, region: &mut Region) -> Narrowed {
        let mut hull = None::<Vector<Interval>>;
        for sides in &self.0 {
            if sides.iter().zip(region.sides()).all(|(own, &other)| own.intersection(other).is_some()) {
                let hull = hull.get_or_insert_with(|| sides.clone());
                for (own, &other) in hull.iter_mut().zip(sides) {
                    *own = own.hull(other);
                }
            }
        }
        let Some(hull) = hull else { return region.discard() };
        hull.iter().enumerate().try_for_each(|(place, &side)| region.narrow(place, side))
    }
}

fn are_disjoint(a: &[Rectangle], b: &[Rectangle]) -> bool {
    a.iter().zip(b).any(|(a, b)| a.re.intersection(b.re).is_none() || a.im.intersection(b.im).is_none())
}

/// A box next to `x` that holds exactly one zero.
fn enclose(system: &SquareSystem, x: &[Complex]) -> Option<Vector<Rectangle>> {
    let (n, scratch) = (system.equations.len(), &mut Vec::new());
    let with_one = |sides: &[Rectangle]| (n + 1).map(sides, Complex::ONE, |side| side);
    let centre = n.map(x, Complex::ZERO, Complex::as_rectangle);
    let at_centre = system.at(&with_one(&centre), scratch);
    let inverse = inverse(&at_centre.jacobian, n);
    let weighted = |row: usize, entry: &dyn Fn(usize) -> Rectangle| {
        (0..n).fold(Complex::ZERO, |sum, k| sum + inverse[row][k] * entry(k))
    };
    let step = n.each(Complex::ZERO, |row| Complex::ZERO - weighted(row, &|k| at_centre.values[k]));
    let mut image = step.clone();
    for _ in 0..MOST_INFLATIONS {
        let offsets = n.each(Complex::ZERO, |place| inflated(image[place], centre[place]));
        let sides = n.each(Complex::ZERO, |place| centre[place] + offsets[place]);
        let slopes = system.at(&with_one(&sides), scratch).jacobian;
        image = n.each(Complex::ZERO, |row| {
            (0..n).fold(step[row], |sum, column| {
                let identity = if row == column { Complex::ONE } else { Complex::ZERO };
                sum + (identity - weighted(row, &|k| slopes[k][column])) * offsets[column]
            })
        });
        if image.iter().zip(&offsets).all(|(a, b)| is_inside(a.re, b.re) && is_inside(a.im, b.im)) {
            return Some(n.each(Complex::ZERO, |place| centre[place] + image[place]));
        }
    }
    None
}

fn is_inside(inner: Interval, outer: Interval) -> bool {
    outer.is_finite() && outer.lo < inner.lo && inner.hi < outer.hi
}

/// A square around zero.
fn inflated(offset: Rectangle, centre: Rectangle) -> Rectangle {
    let size = |z: Rectangle| z.re.magnitude() + z.im.magnitude();
    let radius = INFLATION * size(offset) + LEAST_RADIUS * size(centre) + RADIUS_AT_ZERO;
    let side = Interval::point(radius).hull(Interval::point(-radius));
    Complex { re: side, im: side }
}

/// About the inverse of the first `n` rows and columns. Any matrix would be valid.
fn inverse(jacobian: &Matrix<Rectangle>, n: usize) -> Matrix<Rectangle> {
    let mut middles = Matrix::filled(Complex::ZERO, n, n);
    for row in 0..n {
        for (middle, entry) in middles[row].iter_mut().zip(&jacobian[row]) {
            *middle = Complex { re: entry.re.middle(), im: entry.im.middle() };
        }
    }
    let (factors, mut inverse) = (Factors::of(middles), Matrix::filled(Complex::ZERO, n, n));
    for column in 0..n {
        let mut entries =
            n.each(Complex::ZERO, |row| if row == column { Complex::ONE } else { Complex::ZERO });
        factors.solve(&mut entries);
        for row in 0..n {
            inverse[row][column] = entries[row].as_rectangle();
        }
    }
    inverse
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expression::Domain;
    use crate::proof::testing::keeps;
    use crate::propose::homotopy::{End, Tracker};
    use crate::testing::{Planted, exact, trials, whole};
    use fastrand::Rng;
    use nqsynth_runtime::formula::Signs;

    /// Polynomial equations through the planted point. Sparse ones have singular zeros, curves and zeros at infinity.
    fn square(rng: &mut Rng) -> Planted {
        let point: Vec<f64> = (0..rng.usize(1..4)).map(|_| f64::from(rng.i32(-8..8)) / 4.0).collect();
        let mut planted = Planted::at(rng, &point, Domain::Double, 0);
        let variable = |rng: &mut Rng| rng.u32(..point.len() as u32);
        for _ in 0..point.len() {
            let mut terms = Vec::new();
            for _ in 0..rng.usize(1..7) {
                let (a, b) = (variable(rng), variable(rng));
                let shifted =
                    planted.sum(whole(rng.i64(-2..3)), &[(whole(1), a), (whole(rng.i64(-1..2)), b)]);
                let node = match rng.u8(..3) {
                    0 => shifted,
                    1 => planted.product(shifted, b),
                    _ => planted.power(shifted, rng.u32(2..4)),
                };
                terms.push((exact(f64::from(rng.i32(-4..5)) / 2.0), node));
            }
            let node = planted.sum(whole(0), &terms);
            planted.require_tight(node, Signs::EQ);
        }
        planted
    }

    /// The guess at the planted zero is often replaced by another, so that the count is reached without it.
    #[test]
    fn a_planted_zero_stays_whatever_the_guesses() {
        trials(1_500, 12, |rng| {
            let planted = square(rng);
            keeps(&planted, &vec![Interval::ALL; planted.point.len()], |region| {
                let system = SquareSystem::of(region.problem).unwrap();
                let point = |end| match end {
                    End::Regular(point) | End::Singular(point) => Some(point),
                    End::Infinite => None,
                };
                let mut guesses: Vec<_> = Tracker::new(&system).filter_map(point).collect();
                let is_planted = |guess: &Vector<Complex>| {
                    guess.iter().zip(&planted.point).all(|(z, x)| (z.re - x).abs() + z.im.abs() < 1e-3)
                };
                if let Some(place) = guesses.iter().position(is_planted).filter(|_| rng.bool()) {
                    guesses[place] = guesses[rng.usize(..guesses.len())].clone();
                    guesses[place][0].re += rng.choice([0.0, 1e-15, 1e-9, 0.3, f64::NAN]).unwrap();
                }
                RealZeros::count(&system, &guesses).map_or(Ok(()), |zeros| zeros.narrow(region))
            })
        });
    }
}
