//! Krawczyk's test that some equations have a zero near a point.
//!
//! **Theorem.** Let `f` be as many functions as there are moving variables, continuous on a box `X` around `x`, with
//! slopes in `J`. Let `R` be any matrix. If `-R f(x) + (I - R J)(X - x)` lies strictly inside `X - x`, then `R` is
//! regular and `f` has a zero in `x` plus that set (Krawczyk, 1969; Moore, 1977).

use crate::arithmetic::Interval;
use crate::arithmetic::dense::{Elimination, Matrix, Size, Vector, largest};
use crate::expression::{Gradients, Point, Problem, Table};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::Wide;

/// The most times that the box is inflated.
pub(super) const MOST_INFLATIONS: usize = 4;
/// A box has this many times the radius of the last one's image, and at least this share of its coordinate.
pub(super) const INFLATION: f64 = 4.0;
pub(super) const LEAST_RADIUS: f64 = 1e-14;

/// A little more than what underflow adds to an interval.
pub(super) const RADIUS_AT_ZERO: f64 = 1e-290;

pub(super) struct Zero {
    pub point: Point,
    /// Those that the test has proved to hold at it.
    pub equations: Vector<u32>,
}

/// The start itself if it seems to meet all equations, or else a zero of some next to it. The caller must check those that the
/// result does not list. Any that a short start meets exactly, such as `r sin(π) = 0`, are kept from the test, for which they may be singular.
pub(super) fn zero_near(
    problem: &Problem,
    mut equations: Vector<u32>,
    start: Point,
    units: &[f64],
) -> Option<Zero> {
    let atom = |index: u32| problem.formula.atom(index);
    Elimination::shortlist(&mut equations, problem.width());
    if start.has_shorts() {
        // A NaN stands for any value.
        let mut any = start.clone();
        for place in (0..units.len()).filter(|&place| units[place] != 0.0) {
            any.set(place, Wide::exact(f64::NAN));
        }
        // The values at the start spare most equations the fractions.
        let values = problem.precise_values(&start);
        equations.retain(|index| problem.precise_signs(atom(*index), &any, &values) != Signs::EQ);
    }
    if !equations.is_empty() {
        let values = problem.precise_values(&start);
        if !equations.iter().all(|&index| problem.residual(atom(index), &values).ball().is_zero()) {
            return enclose(problem, &equations, &start, &values, units);
        }
    }
    Some(Zero { point: start, equations: Vector::new() })
}

/// A zero of some of the equations, given the `values` at `start`. A variable keeps its value if its unit is zero, if it is
/// no float, or if it is left over. Of the rest, the ones with the most effect in their units move.
#[inline(never)]
fn enclose(
    problem: &Problem,
    equations: &[u32],
    start: &Point,
    values: &[Wide],
    units: &[f64],
) -> Option<Zero> {
    let (layout, width, choices) = (problem.layout(), problem.width(), &start.choices);
    let x = width.map(&start.coordinates, 0.0, |coordinate| coordinate.high);
    let units = width.each(0.0, |place| start.float(place).map_or(0.0, |_| units[place]));
    let (mut slopes, mut ranges) = (Gradients::new(layout), problem.table(Interval::ZERO));
    let atom = |row: usize| problem.formula.atom(equations[row]);

    let mut floats = Gradients::new(layout);
    floats.differentiate(problem, choices, &Table::from_iter(values.iter().map(|own| own.high)));
    let mut middles = Matrix::filled(0.0, equations.len(), width);
    for row in 0..equations.len() {
        for (j, slope) in floats.row(atom(row).node).iter() {
            middles[row][j] = slope * units[j];
        }
    }
    let elimination = Elimination::of(&mut middles, equations.len());
    let pairs: Vector<(usize, usize)> = elimination.pairs().collected();
    let inverse = |(row, place): (usize, usize), other: usize| elimination.weights[row][other] * units[place];

    let mut steps = width.row(Interval::ZERO);
    for &(other, _) in &pairs {
        let residual = Interval::from(problem.residual(atom(other), values));
        for &pair in pairs.iter() {
            steps[pair.1] += residual * -inverse(pair, other);
        }
    }
    let mut radii = width.row(0.0);
    for &(_, place) in &pairs {
        radii[place] = INFLATION * steps[place].magnitude() + LEAST_RADIUS * x[place].abs() + RADIUS_AT_ZERO;
    }
    for _ in 0..MOST_INFLATIONS {
        let offset = |place: usize| Interval { lo: -radii[place], hi: radii[place] };
        for place in 0..width {
            let centre = Interval::from(start.coordinates[place]);
            ranges[place] = if radii[place] > 0.0 { centre + offset(place) } else { centre };
        }
        problem.evaluate(choices, &mut ranges);
        let are_smooth = problem.smooth_nodes(choices, &ranges);
        if !radii.iter().all(|radius| radius.is_finite())
            || !pairs.iter().all(|&(row, _)| are_smooth[atom(row).node as usize])
        {
            return None;
        }
        slopes.differentiate(problem, choices, &ranges);
        let image_of = |offsets: &[Interval]| {
            let mut images = steps.clone();
            for &pair in &pairs {
                let mut row = width.row(Interval::ZERO);
                row[pair.1] = Interval::ONE;
                for &(other, _) in &pairs {
                    slopes.row(atom(other).node).add_to(Interval::point(-inverse(pair, other)), &mut row);
                }
                for &(_, other) in pairs.iter() {
                    images[pair.1] += row[other] * offsets[other];
                }
            }
            images
        };
        let images = image_of(&width.each(Interval::ZERO, offset));
        if pairs.iter().all(|&(_, place)| images[place].magnitude() < radii[place]) {
            let is_exact = steps.iter().all(|&step| step == Interval::ZERO);
            let offsets = if is_exact { steps.clone() } else { contracted(&x, images, &image_of) };
            let mut point = start.clone();
            for &(_, place) in pairs.iter() {
                point.set(place, Wide::offset(x[place], offsets[place].into()));
            }
            let equations = pairs.iter().map(|&(row, _)| equations[row]).collected();
            return Some(Zero { point, equations });
        }
        for &(_, place) in pairs.iter() {
            radii[place] = radii[place].max(INFLATION * images[place].magnitude());
        }
    }
    None
}

/// The zero lies in the image of any box that holds it. That sharpens a small coordinate which the first box of a large one
/// has blurred, as in `t == 1e15 && y == sin(t)`.
fn contracted(
    x: &[f64],
    mut offsets: Vector<Interval>,
    image_of: &dyn Fn(&[Interval]) -> Vector<Interval>,
) -> Vector<Interval> {
    const SHARP: f64 = 1e-20;
    const MOST_ROUNDS: usize = 20;
    let size_of_zeros = largest(x).min(1.0);
    let is_sharp = |(&x, offset): (&f64, &Interval)| {
        offset.width() <= SHARP * if x == 0.0 { size_of_zeros } else { x.abs() }
    };
    for _ in 0..MOST_ROUNDS {
        if x.iter().zip(&offsets).all(is_sharp) {
            break;
        }
        let images = image_of(&offsets);
        if !images.iter().zip(&offsets).any(|(new, old)| new.width() < 0.5 * old.width()) {
            break;
        }
        offsets = images;
    }
    offsets
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expression::Domain;
    use crate::testing::{Planted, any_scale, exact, float, trials, whole, wide_encloses};
    use nqsynth_runtime::formula::Signs;
    use nqsynth_runtime::number::times_two_to;

    fn zero_near(planted: &Planted, equations: &[u32], x: &[f64]) -> Option<Zero> {
        planted.with(|problem| {
            let values = problem.precise_values(&Point::of_floats(x, planted.choices.clone()));
            enclose(
                problem,
                equations,
                &Point::of_floats(x, planted.choices.clone()),
                &values,
                &vec![1.0; x.len()],
            )
        })
    }

    /// It starts one float away from the planted zero, so that is in the box, where there is only one.
    #[test]
    fn an_enclosure_holds_the_planted_zero() {
        trials(2_000, 5, |rng| {
            let mut planted = Planted::variables(rng);
            (0..rng.usize(..5)).for_each(|_| planted.add_any_node());
            let (first, width) = (planted.formula.len() as u32, planted.point.len());
            for _ in 0..width {
                let node = planted.any_sum();
                planted.require_tight(node, Signs::EQ);
            }
            let x: Vec<f64> = planted.point.iter().map(|x| x.next_up()).collect();
            let zero = zero_near(&planted, &Vec::from_iter((first..).take(width)), &x);
            let Some(zero) = zero.filter(|zero| zero.equations.len() == width) else { return false };
            assert!(
                zero.point.coordinates.iter().zip(&planted.values).all(|(&x, value)| wide_encloses(x, value))
            );
            true
        });
    }

    #[test]
    fn a_parabola_that_just_misses_zero_has_none() {
        trials(1_000, 10, |rng| {
            let scale = any_scale(rng);
            let apex = float(rng, scale);
            let depth = exact(times_two_to(1.0, scale - rng.i64(0..80)));
            let x = [apex + depth.to_f64()];
            let [crosses, misses] = [1, -1].map(|sign| {
                let mut planted = Planted::at(rng, &[apex], Domain::Double, scale);
                let offset = planted.sum(exact(-apex), &[(whole(1), 0)]);
                let square = planted.power(offset, 2);
                planted.require(square, &whole(sign) * &(&depth * &depth), Signs::EQ);
                zero_near(&planted, &[0], &x).is_some_and(|zero| !zero.equations.is_empty())
            });
            assert!(!misses);
            crosses
        });
    }
}
