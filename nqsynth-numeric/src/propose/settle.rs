//! From the end of a descent to candidates that can be proved to be solutions.

use super::Guess;
use super::inward::Inward;
use super::short::{
    Candidate, is_short, simple_near, simplest_near, snap, with_fractions, with_round_angles,
};
use crate::arithmetic::dense::{Size, Vector, largest};
use crate::expression::{Atom, Domain, Point, Problem, Short};
use crate::proof::{Rejected, Solution, Witness};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Wide, short_float_between};

/// The most moves toward the inside of the inequalities.
const MOST_MOVES: usize = 10;

/// A descent ends within this share of each coordinate from a regular solution.
const DESCENT_ERROR: f64 = 1e-14;

/// A solution at a guess or very near it. Where neither equations nor an objective hold the point in place, it is a
/// simple one nearby.
#[inline(never)]
pub fn settle(problem: &Problem, guess: &Guess) -> Option<Solution> {
    /// An output that cannot be told from zero is within this share of the largest.
    const UNTOLD: f64 = 1e-12;
    /// How far a rational variable is moved, relative to itself, before the equations are solved for the others.
    const RATIONAL_REACHES: [f64; 4] = [1e-3, 1e-6, 1e-10, 1e-14];
    let atoms = problem.formula.required(&guess.choices)?;
    let atoms = atoms.iter().map(|&index| problem.formula.atom(index));
    let has_equations = atoms.clone().any(Atom::is_equation);
    if problem.variables.iter().all(|variable| variable.domain == Domain::Whole) {
        return exactly_at(problem, Point::of_floats(&guess.x, guess.choices.clone()));
    }
    if !has_equations && (problem.objective.is_none() || problem.has_discrete_objective()) {
        let simple = simple_solution(problem, guess, atoms.clone());
        if simple.is_some() || problem.has(Domain::Rational) {
            return simple;
        }
    }
    if has_equations && problem.objective.is_none() && problem.has(Domain::Rational) {
        let candidate = |reach| with_fractions(problem, &guess.x, &guess.choices, reach);
        if let Some(solution) =
            RATIONAL_REACHES.into_iter().find_map(|reach| from_candidate(problem, candidate(reach)?))
        {
            return Some(solution);
        }
    }
    let noise = if has_equations && problem.objective.is_none() { largest(&guess.x) } else { 0.0 };
    let snapped = guess.x.len().map(&guess.x, 0.0, |x| snap(x, DESCENT_ERROR * (x.abs() + noise)));
    let is_bound = |place: usize| {
        let mut own = atoms.clone().filter(|atom| atom.node as usize == place && !atom.is_equation());
        own.any(|atom| problem.constant::<f64>(atom.level) == snapped[place])
    };
    // Equations are solved with ever fewer coordinates held in place.
    let mut solution = near(problem, guess, &snapped, &|place| is_short(snapped[place]) || is_bound(place));
    let has_short =
        (0..snapped.len()).any(|place| is_short(snapped[place]) && !problem.is_whole(place as u32));
    if solution.is_none() && has_equations && has_short {
        solution = near(problem, guess, &snapped, &is_bound);
    }
    if solution.is_none() && has_equations {
        solution = near(problem, guess, &guess.x, &|_| false);
    }
    if solution.as_ref().is_some_and(Solution::has_untold_zero) {
        return short_solution(problem, guess, UNTOLD).or(solution);
    }
    solution
}

/// A solution whose coordinates are simple fractions within `reach` of a guess, relative to the largest. Failing
/// that, one of which some are. That finds solutions at which the equations are singular.
#[inline(never)]
pub fn short_solution(problem: &Problem, guess: &Guess, reach: f64) -> Option<Solution> {
    /// A float is tried if this many of its last bits are zero.
    const COARSE_BITS: u32 = 44;
    let (width, radius) = (guess.x.len(), reach * largest(&guess.x).max(1.0));
    if let Some(fractions) = fractions_near(problem, guess, |x| simple_near(x, radius))
        && let Some(solution) = exactly_at(problem, fractions)
    {
        return Some(solution);
    }
    if problem.has_functions
        && let Some(solution) = with_round_angles(problem, &guess.x, &guess.choices, reach)
            .find_map(|own| from_candidate(problem, own))
    {
        return Some(solution);
    }
    let is_coarse = |x: f64| x.to_bits().trailing_zeros() >= COARSE_BITS;
    let snapped =
        width.map(&guess.x, 0.0, |x| Some(snap(x, radius)).filter(|&short| is_coarse(short)).unwrap_or(x));
    (snapped != guess.x).then(|| near(problem, guess, &snapped, &|place| is_coarse(snapped[place])))?
}

fn fractions_near(
    problem: &Problem,
    guess: &Guess,
    fraction: impl Fn(f64) -> Option<Short>,
) -> Option<Point> {
    let short =
        |(place, &x): (u32, &f64)| if problem.is_whole(place) { Some(None) } else { fraction(x).map(Some) };
    let shorts = (0..).zip(&guess.x).map(short).collected::<Option<_>>()?;
    Some(Point::of_shorts(&guess.x, shorts, guess.choices.clone()))
}

fn from_candidate(problem: &Problem, Candidate { point, units }: Candidate) -> Option<Solution> {
    rounded(problem, &sharpened(problem, Witness::near(problem, point, &units).ok()?, &units))
}

fn exactly_at(problem: &Problem, point: Point) -> Option<Solution> {
    rounded(problem, &Witness::at(problem, point).ok()?)
}

/// The simplest numbers near a guess that seem to meet the inequalities, if they do.
fn simple_solution(
    problem: &Problem,
    guess: &Guess,
    atoms: impl Iterator<Item = Atom> + Clone,
) -> Option<Solution> {
    /// How far it looks, relative to each coordinate's size.
    const REACHES: [f64; 8] = [0.5, 0.1, 0.02, 3e-3, 1e-4, 1e-6, 1e-9, 1e-12];
    let (width, is_rational) = (guess.x.len(), problem.has(Domain::Rational));
    let (size, mut tried) =
        (Some(largest(&guess.x)).filter(|&size| size > 0.0).unwrap_or(1.0), Vector::new());
    for reach in REACHES {
        let radius = |x: f64| reach * size.min(1.0 + x.abs());
        let fractions = if is_rational {
            Some(fractions_near(problem, guess, |x| simplest_near(x, radius(x)))?)
        } else {
            None
        };
        let x =
            width.each(0.0, |place| match (&fractions, guess.x[place], problem.variables[place].domain) {
                (Some(fractions), ..) => fractions.coordinates[place].high,
                (None, x, Domain::Whole) => x,
                (None, x, domain) => {
                    domain.round(short_float_between(x - radius(x), x + radius(x)).unwrap_or(x))
                }
            });
        if x == tried {
            continue;
        }
        let values = problem.values(&guess.choices, |place| x[place]);
        let seems_to_hold = |atom: Atom| {
            let order = values[atom.node as usize].partial_cmp(&problem.constant(atom.level));
            order.is_some_and(|order| Signs::of(order).meets(atom.signs))
        };
        if atoms.clone().all(seems_to_hold) {
            let point = fractions.unwrap_or_else(|| Point::of_floats(&x, guess.choices.clone()));
            if let Some(solution) = exactly_at(problem, point) {
                return Some(solution);
            }
        }
        tried = x;
    }
    None
}

/// A solution next to `start`, which keeps the coordinates that are `fixed` unless an inequality moves them.
fn near(
    problem: &Problem,
    guess: &Guess,
    start: &[f64],
    is_fixed: &dyn Fn(usize) -> bool,
) -> Option<Solution> {
    /// A coordinate of zero is measured by this share of the largest.
    const UNIT_OF_ZERO: f64 = 1e-8;
    let (width, mut x) = (start.len(), Vector::from_slice(start));
    let least = Some(UNIT_OF_ZERO * largest(start)).filter(|&least| least > 0.0).unwrap_or(1.0);
    let units =
        width.each(0.0, |place| match is_fixed(place) || !problem.variables[place].domain.is_continuous() {
            true => 0.0,
            false if x[place] == 0.0 => least,
            false => x[place].abs(),
        });
    let domains = width.each(Domain::Double, |place| match problem.is_whole(place as u32) {
        true => Domain::Whole,
        false => Domain::Double,
    });
    let mut inward =
        Inward { problem, choices: &guess.choices, domains, keeps: |_| true, failures: Vector::new() };
    for _ in 0..MOST_MOVES {
        match Witness::near(problem, Point::of_floats(&x, guess.choices.clone()), &units) {
            Ok(witness) => return rounded(problem, &sharpened(problem, witness, &units)),
            Err(Rejected::Atom(failed)) => inward.push(&mut x, failed)?,
            Err(Rejected::Point) => break,
        }
    }
    None
}

/// A witness from a rough guess is a wide box. Each test from its centre is a step of Newton's method.
fn sharpened(problem: &Problem, mut witness: Witness, units: &[f64]) -> Witness {
    /// A box is wide if a radius is more than this share of the largest coordinate.
    const WIDE: f64 = 1e-20;
    const MOST_STEPS: usize = 3;
    for _ in 0..MOST_STEPS {
        let coordinates = &witness.point().coordinates;
        let centre = units.len().map(coordinates, 0.0, |x| x.high);
        if coordinates.iter().all(|x| x.radius <= WIDE * largest(&centre)) {
            break;
        }
        let mut start = witness.point().clone();
        for place in (0..units.len()).filter(|&place| units[place] != 0.0) {
            start.set(place, Wide::exact(centre[place]));
        }
        let Ok(sharper) = Witness::near(problem, start, units) else { break };
        witness = sharper;
    }
    witness
}

/// The nearest floats to a witness, moved inward where they break an inequality.
fn rounded(problem: &Problem, witness: &Witness) -> Option<Solution> {
    let mut result = Solution::nearest(problem, witness);
    if let Err(Rejected::Atom(_)) = result {
        let (point, width) = (witness.point(), problem.width());
        let domains = width.map(problem.variables, Domain::Double, |variable| variable.domain);
        let nearest =
            |place: usize| point.coordinates[place].sign().map_or(0.0, |_| point.coordinates[place].high);
        let mut x = width.each(0.0, |place| domains[place].round(nearest(place)));
        let mut inward =
            Inward { problem, choices: &point.choices, domains, keeps: |_| false, failures: Vector::new() };
        for _ in 0..MOST_MOVES {
            let Err(Rejected::Atom(failed)) = result else { break };
            inward.push(&mut x, failed)?;
            result = Solution::new(problem, witness, &x);
        }
    }
    result.ok()
}
