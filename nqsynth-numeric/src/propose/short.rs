//! Simple numbers near a guess. Round inputs often have such solutions, and only those can be proved where the
//! equations are singular or a bound is met exactly.

use crate::arithmetic::dense::{Size, Vector, largest};
use crate::arithmetic::floor;
use crate::expression::{Choices, Domain, Point, Problem, Short};
use core::f64::consts::PI;
use nqsynth_runtime::number::{short_float_between, simplest_between_floats};

/// A float is short if this many of its last bits are zero. Round inputs often have such solutions.
const SHORT_BITS: u32 = 32;

/// A point whose short coordinates stay, and the units in which its others may move.
pub struct Candidate {
    pub point: Point,
    pub units: Vector,
}

impl Candidate {
    /// `None` if no coordinate is short.
    fn new(
        problem: &Problem,
        x: &[f64],
        choices: &Choices,
        short: impl Fn(usize) -> Option<Short>,
    ) -> Option<Self> {
        let shorts =
            x.len().each(None, |place| if problem.is_whole(place as u32) { None } else { short(place) });
        let size = Some(largest(x)).filter(|&size| size > 0.0).unwrap_or(1.0);
        let moves = |place: usize| shorts[place].is_none() && problem.variables[place].domain.is_continuous();
        let units = x.len().each(0.0, |place| if moves(place) { size } else { 0.0 });
        shorts
            .iter()
            .any(Option::is_some)
            .then(|| Self { point: Point::of_shorts(x, shorts, choices.clone()), units })
    }
}

pub(super) fn is_short(x: f64) -> bool {
    x.to_bits().trailing_zeros() >= SHORT_BITS
}

/// A short float within `radius`, or else `x`.
pub(super) fn snap(x: f64, radius: f64) -> f64 {
    short_float_between(x - radius, x + radius).filter(|&short| is_short(short)).unwrap_or(x)
}

pub(super) fn simplest_near(x: f64, radius: f64) -> Option<Short> {
    simplest_between_floats(x - radius, x + radius).map(|(num, den)| Short::Fraction(num, den))
}

/// The simplest fraction within the radius, unless it may well be there by chance.
pub(super) fn simple_near(x: f64, radius: f64) -> Option<Short> {
    const CHANCE: f64 = 0.02;
    simplest_near(x, radius)
        .filter(|own| matches!(*own, Short::Fraction(_, den) if den as f64 * den as f64 * radius < CHANCE))
}

/// A multiple of π/12. Those have all the known sines.
fn angle_near(x: f64, radius: f64) -> Option<Short> {
    const MOST_TWELFTHS: f64 = 1e4;
    let twelfths = floor(x * (12.0 / PI) + 0.5);
    let is_near =
        twelfths != 0.0 && twelfths.abs() < MOST_TWELFTHS && (x - twelfths * (PI / 12.0)).abs() <= radius;
    is_near.then_some(Short::Twelfths(twelfths as i64))
}

/// For a problem with elementary functions: first with its round angles fixed, and then its simple fractions too.
pub fn with_round_angles<'a>(
    problem: &'a Problem,
    x: &'a [f64],
    choices: &'a Choices,
    reach: f64,
) -> impl Iterator<Item = Candidate> + 'a {
    let radius = reach * largest(x).max(1.0);
    let angle = move |place: usize| angle_near(x[place], radius);
    let angles = Candidate::new(problem, x, choices, angle);
    let both = move || {
        Candidate::new(problem, x, choices, |place| angle(place).or_else(|| simple_near(x[place], radius)))
    };
    angles.into_iter().chain(core::iter::once_with(both).flatten())
}

/// With the simplest fraction within `reach` for each rational variable.
pub(super) fn with_fractions(
    problem: &Problem,
    x: &[f64],
    choices: &Choices,
    reach: f64,
) -> Option<Candidate> {
    let is_rational = |place: usize| problem.variables[place].domain == Domain::Rational;
    Candidate::new(problem, x, choices, |place| {
        simplest_near(x[place], reach * x[place].abs()).filter(|_| is_rational(place))
    })
}
