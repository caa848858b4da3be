//! Guesses at all isolated complex zeros of a square polynomial system, by a total-degree homotopy.
//!
//! The zeros of `x_i^d_i = 1` are known. That system is deformed into the given one, and each zero is followed along
//! its path. Some path ends at each isolated zero, and the others go to infinity or to a continuum (Sommese and Wampler, 2005).
//! Points are kept on the unit sphere of the homogeneous system, so that a far zero is like any other.

use crate::arithmetic::dense::{Size, Vector};
use crate::arithmetic::{Complex, Factors, Number};
use crate::expression::{Equation, Linearised, SquareSystem};
use alloc::vec::Vec;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::power;

/// The known system is multiplied by this. With almost any number that is not real, no two paths meet before their end.
const GAMMA: Complex = Complex { re: 0.637_918_2, im: 0.770_104_1 };
const FIRST_STEP: f64 = 0.05;
/// A step is taken if its prediction is off by less than this. With more, it may jump to another path.
const MOST_ERROR: f64 = 1e-3;
/// Newton's method has converged at a step of this length.
const CONVERGED: f64 = 1e-7;
const MOST_CORRECTIONS: usize = 3;
/// A path is left when it has this far to go, or its step is this share of that, or after so many steps. Its end is singular.
const NEAR_END: f64 = 1e-15;
const SHORTEST_SHARE: f64 = 1e-7;
const MOST_STEPS: usize = 250;
/// The evaluations that a path usually takes.
const USUAL_EVALUATIONS: u64 = 150;

type Point = Vector<Complex>;

/// Where a path has ended, in the variables of the spec.
pub enum End {
    Regular(Point),
    /// It is known to few digits.
    Singular(Point),
    Infinite,
}

/// The work that all paths are likely to take.
pub fn usual_work(system: &SquareSystem) -> u64 {
    system.bezout_number().saturating_mul(USUAL_EVALUATIONS * work_of_an_evaluation(system))
}

pub fn work_of_an_evaluation(system: &SquareSystem) -> u64 {
    200 + 6 * system.size() + 2 * (system.equations.len() as u64 + 1).pow(3)
}

/// The zero of the known system with this number, whose digits pick a root of unity for each variable.
fn start(system: &SquareSystem, mut number: u64) -> Point {
    let mut point = Point::new();
    for degree in system.equations.iter().map(|equation| u64::from(equation.degree)) {
        point.push(on_unit_circle(core::f64::consts::TAU * (number % degree) as f64 / degree as f64));
        number /= degree;
    }
    point.push(Complex::ONE);
    normalised(point)
}

/// The exponential series, so that a polynomial spec links no elementary function.
fn on_unit_circle(angle: f64) -> Complex {
    const TERMS: u32 = 40;
    (1..TERMS)
        .rev()
        .fold(Complex::ONE, |sum, k| Complex::ONE + sum * Complex { re: 0.0, im: angle / f64::from(k) })
}

fn length(point: &[Complex]) -> f64 {
    Number::sqrt(point.iter().map(|z| z.norm()).sum::<f64>())
}

fn normalised(mut point: Point) -> Point {
    let factor = 1.0 / length(&point);
    for z in point.iter_mut() {
        *z = z.scaled(factor);
    }
    point
}

fn moved(point: &[Complex], step: f64, direction: &[Complex]) -> Point {
    point.iter().zip(direction).map(|(&z, rate)| z + rate.scaled(step)).collected()
}

/// It gives the end of each path in turn.
pub struct Tracker<'a> {
    system: &'a SquareSystem<'a>,
    /// They give each equation about the size of the known one.
    weights: Vector,
    scratch: Vec<Complex>,
    paths: u64,
    evaluations: u64,
}

impl Iterator for Tracker<'_> {
    type Item = End;

    fn next(&mut self) -> Option<End> {
        let number = self.paths;
        self.paths += 1;
        (number < self.system.bezout_number()).then(|| self.follow(start(self.system, number)))
    }
}

/// The homotopy `s γ known + (1 - s) given` at a point. `s` falls from one to zero.
struct Local {
    values: Point,
    /// Their derivatives by `s`.
    rates: Point,
    /// Of the Jacobian, with a last row that keeps steps at right angles to the point.
    factors: Factors,
}

impl Local {
    fn divided(&self, mut vector: Point) -> Point {
        self.factors.solve(&mut vector);
        vector
    }
}

impl<'a> Tracker<'a> {
    pub fn new(system: &'a SquareSystem<'a>) -> Self {
        let (width, mut scratch) = (system.equations.len() + 1, Vec::new());
        let anywhere = width.each(Complex::ONE, |place| on_unit_circle((place * place % 61) as f64 / 10.0));
        let jacobian = system.at(&anywhere, &mut scratch).jacobian;
        let weight =
            |(row, equation): (usize, &Equation)| f64::from(equation.degree) / length(&jacobian[row]);
        Self {
            system,
            weights: system.equations.iter().enumerate().map(weight).collected(),
            scratch,
            paths: 0,
            evaluations: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.evaluations * work_of_an_evaluation(self.system)
    }

    fn at(&mut self, point: &[Complex], s: f64) -> Local {
        self.evaluations += 1;
        let Linearised { mut values, mut jacobian } = self.system.at(point, &mut self.scratch);
        let (last, mut rates) = (point.len() - 1, values.clone());
        for (row, equation) in self.system.equations.iter().enumerate() {
            let (weight, degree) = (self.weights[row], equation.degree);
            let [own, extra] = [point[row], point[last]].map(|z| match degree {
                1 => GAMMA,
                _ => GAMMA * power(z, degree - 1, core::ops::Mul::mul),
            });
            let (known, given) = (own * point[row] - extra * point[last], values[row].scaled(weight));
            values[row] = known.scaled(s) + given.scaled(1.0 - s);
            rates[row] = known - given;
            let slopes = &mut jacobian[row];
            for slope in slopes.iter_mut() {
                *slope = slope.scaled((1.0 - s) * weight);
            }
            slopes[row] = slopes[row] + own.scaled(s * f64::from(degree));
            slopes[last] = slopes[last] - extra.scaled(s * f64::from(degree));
        }
        for (entry, z) in jacobian[last].iter_mut().zip(point) {
            *entry = z.conjugate();
        }
        Local { values, rates, factors: Factors::of(jacobian) }
    }

    /// How the point moves as `s` falls.
    fn tangent(&mut self, point: &[Complex], s: f64) -> Point {
        let local = self.at(point, s);
        local.divided(local.rates.clone())
    }

    /// The classical method of Runge and Kutta.
    fn predict(&mut self, point: &[Complex], tangent: &[Complex], s: f64, step: f64) -> Point {
        let (mut sum, mut slope) = (moved(point, step / 6.0, tangent), Point::from_slice(tangent));
        for (share, weight) in [(0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            slope = self.tangent(&moved(point, share * step, &slope), s - share * step);
            sum = moved(&sum, weight * step / 6.0, &slope);
        }
        normalised(sum)
    }

    /// Newton's method. Returns the point on the path, its tangent, and how far off the prediction was.
    fn correct(&mut self, mut point: Point, s: f64) -> Option<(Point, Point, f64)> {
        /// Each step is at most this share of the last.
        const CONTRACTION: f64 = 0.1;
        let (mut error, mut allowed) = (0.0, MOST_ERROR);
        for _ in 0..MOST_CORRECTIONS {
            let local = self.at(&point, s);
            let step = local.divided(local.values.clone());
            let distance = length(&step);
            if !(..=allowed).contains(&distance) {
                return None;
            }
            point = moved(&point, -1.0, &step);
            error = distance.max(error);
            if distance < CONVERGED {
                return Some((point, local.divided(local.rates.clone()), error));
            }
            allowed = CONTRACTION * distance;
        }
        None
    }

    fn follow(&mut self, mut point: Point) -> End {
        let (mut s, mut step, mut tangent) = (1.0, FIRST_STEP, self.tangent(&point, 1.0));
        for _ in 0..MOST_STEPS {
            if s < NEAR_END || step < SHORTEST_SHARE * s {
                break;
            }
            step = step.min(s);
            let predicted = self.predict(&point, &tangent, s, step);
            match self.correct(predicted, s - step) {
                Some((corrected, own, error)) => {
                    point = corrected;
                    tangent = own;
                    s -= step;
                    step *= growth(error);
                }
                None => step *= 0.5,
            }
        }
        if s == 0.0 { self.regular_end(point) } else { singular_end(&point) }
    }

    fn regular_end(&mut self, mut point: Point) -> End {
        const POLISHING_STEPS: usize = 2;
        /// An extra variable below this cannot be told from zero.
        const FARTHEST: f64 = 1e-14;
        for _ in 0..POLISHING_STEPS {
            let local = self.at(&point, 0.0);
            point = moved(&point, -1.0, &local.divided(local.values.clone()));
        }
        dehomogenised(&point, FARTHEST).map_or(End::Infinite, End::Regular)
    }
}

fn singular_end(point: &[Complex]) -> End {
    /// Paths near infinity slowly, so one whose extra variable is below this is taken to go there.
    const FARTHEST: f64 = 1e-3;
    dehomogenised(point, FARTHEST).map_or(End::Infinite, End::Singular)
}

/// The point divided by its extra variable, if that is above `least`.
fn dehomogenised(point: &[Complex], least: f64) -> Option<Point> {
    let (&extra, others) = point.split_last()?;
    (length(&[extra]) > least).then(|| others.iter().map(|&z| z * extra.reciprocal()).collected())
}

/// The factor for the next step. The error goes with about the fourth power of a step, and the aim is a fifth of the most.
fn growth(error: f64) -> f64 {
    Number::sqrt(Number::sqrt(0.2 * MOST_ERROR / error)).min(3.0)
}
