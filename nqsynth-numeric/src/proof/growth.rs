//! Bounds on variables that no constraint bounds by itself, from how the nodes grow far out.
//!
//! **Theorem.** Let `t` be the greatest magnitude of the unbounded variables, and at least some `R >= 1`. Then one
//! of them is `t` or `-t`, and each other is `t` times a number from -1 to 1. In each such chart, every node is a
//! power of `t` times a number from an interval, since lower powers are at most `1/R` times higher ones. If that
//! shows in every chart that a required atom fails, or that the objective is above the cutoff, then no wanted
//! solution has a variable beyond `R`.

use super::{Narrowed, Region};
use crate::arithmetic::dense::{Size, Vector};
use crate::arithmetic::{Interval, Number};
use crate::expression::{Id, Table};
use core::ops::{Add, Mul, Neg};
use nqsynth_runtime::formula::Signs;

/// If nothing is proved beyond this, no radius is tried.
const FARTHEST: f64 = 1e30;
/// The most times that a chart is halved, at one radius.
const MOST_HALVINGS: u32 = 40;
/// Nor is a side of a chart halved below this width.
const NARROWEST: f64 = 0.1;

/// Makes the infinite sides finite, if it can. Returns the number of times that it has evaluated the graph.
#[inline(never)]
pub fn confine(region: &mut Region) -> Result<u64, super::Empty> {
    let mut charts = Charts { region, evaluations: 0 };
    let radius = charts.least_radius();
    let evaluations = charts.evaluations;
    if let Some(radius) = radius {
        confine_to(region, radius)?;
    }
    Ok(evaluations)
}

fn confine_to(region: &mut Region, radius: f64) -> Narrowed {
    for place in 0..region.problem.width() {
        if !region.ranges[place].is_finite() {
            region.narrow(place, Interval { lo: -radius, hi: radius })?;
        }
    }
    Ok(())
}

struct Charts<'a> {
    region: &'a Region<'a>,
    evaluations: u64,
}

impl Charts<'_> {
    /// Each radius that is tried is the last one to the power 1.5, times two.
    fn least_radius(&mut self) -> Option<f64> {
        if !self.are_empty(FARTHEST) {
            return None;
        }
        let mut radius = 3.0;
        while radius < FARTHEST && !self.are_empty(radius) {
            radius *= 2.0 * Number::sqrt(radius);
        }
        Some(radius.min(FARTHEST))
    }

    fn are_empty(&mut self, radius: f64) -> bool {
        let (sides, small) =
            (self.region.sides(), Interval { lo: 0.0, hi: Interval::point(radius).reciprocal().hi });
        let unit = Interval { lo: -1.0, hi: 1.0 };
        let factors = sides.len().map(sides, unit, |side| (side * small).intersection(unit).unwrap_or(unit));
        let mut halvings = MOST_HALVINGS;
        for place in (0..sides.len()).filter(|&place| !sides[place].is_finite()) {
            for sign in [-1.0, 1.0].into_iter().filter(|&sign| factors[place].contains(sign)) {
                let mut chart = factors.clone();
                chart[place] = Interval::point(sign);
                if !self.is_empty(chart, small.hi, &mut halvings) {
                    return false;
                }
            }
        }
        true
    }

    /// Halves the chart where it cannot tell.
    fn is_empty(&mut self, mut factors: Vector<Interval>, inverse: f64, halvings: &mut u32) -> bool {
        if self.fails(&factors, inverse) {
            return true;
        }
        let unbounded = (0..factors.len()).filter(|&place| !self.region.ranges[place].is_finite());
        let widest = unbounded.max_by(|&a, &b| factors[a].width().total_cmp(&factors[b].width()));
        let Some(place) = widest.filter(|&place| *halvings > 0 && factors[place].width() > NARROWEST) else {
            return false;
        };
        *halvings -= 1;
        let (mut upper, middle) = (factors.clone(), factors[place].middle());
        factors[place].hi = middle;
        upper[place].lo = middle;
        self.is_empty(factors, inverse, halvings) && self.is_empty(upper, inverse, halvings)
    }

    fn fails(&mut self, factors: &[Interval], inverse: f64) -> bool {
        let (region, problem) = (self.region, self.region.problem);
        self.evaluations += 1;
        let bounded = |factor: Interval| Far { degree: 0.0, factor, inverse };
        let constant = |id: Id| bounded(problem.constant(id));
        let mut values = Table::new();
        for (&range, (id, &node)) in region.ranges.iter().zip(problem.graph.nodes.iter().enumerate()) {
            values.push(match factors.get(id) {
                Some(_) if range.is_finite() => bounded(range),
                Some(&factor) => Far { degree: 1.0, factor, inverse },
                None => problem.graph.value(node, constant, &region.choices, &values),
            });
        }
        let signs =
            |node: Id, level: Far| (values[node as usize] + -level).factor.signs_against(Interval::ZERO);
        let is_beaten =
            |objective| !signs(objective, bounded(Interval::point(region.cutoff))).meets(Signs::LT);
        problem.objective.is_some_and(is_beaten)
            || region.constraints().any(|(_, atom)| !signs(atom.node, constant(atom.level)).meets(atom.signs))
    }
}

/// `t` to the `degree`, times a member of `factor`.
#[derive(Clone, Copy)]
struct Far {
    degree: f64,
    factor: Interval,
    /// At least `1/t`, and at most one.
    inverse: f64,
}

impl Far {
    /// Degrees are multiples of 2^-10 up to this, so that sums of them are exact.
    const MOST_DEGREE: f64 = 1e6;

    fn with(self, degree: f64, factor: Interval) -> Self {
        let is_exact = degree.abs() < Self::MOST_DEGREE && (degree * 1024.0) as i64 as f64 == degree * 1024.0;
        if is_exact {
            Self { degree, factor, ..self }
        } else {
            Self { degree: 0.0, factor: Interval::ALL, ..self }
        }
    }

    /// Combines the factors that two numbers have at the greater of their degrees.
    fn combine(self, other: Self, operation: fn(Interval, Interval) -> Interval) -> Self {
        let degree = match (self.factor == Interval::ZERO, other.factor == Interval::ZERO) {
            (true, _) => other.degree,
            (_, true) => self.degree,
            _ => self.degree.max(other.degree),
        };
        self.with(degree, operation(self.factor_at(degree), other.factor_at(degree)))
    }

    fn factor_at(self, degree: f64) -> Interval {
        let inverse = Interval { lo: 0.0, hi: self.inverse };
        match degree - self.degree {
            ..=0.0 => self.factor,
            lower @ 1.0.. => self.factor * inverse.pow(lower as u32),
            0.5.. => self.factor * inverse.sqrt(),
            _ => self.factor.hull(Interval::ZERO),
        }
    }
}

impl Neg for Far {
    type Output = Self;

    fn neg(self) -> Self {
        Self { factor: -self.factor, ..self }
    }
}

impl Add for Far {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, Add::add)
    }
}

impl Mul for Far {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.with(Add::add(self.degree, other.degree), self.factor * other.factor)
    }
}

impl Number for Far {
    fn reciprocal(self) -> Self {
        self.with(-self.degree, self.factor.reciprocal())
    }

    fn pow(self, exponent: u32) -> Self {
        self.with(self.degree * f64::from(exponent), self.factor.pow(exponent))
    }

    fn sqrt(self) -> Self {
        self.with(0.5 * self.degree, self.factor.sqrt())
    }

    fn max(self, other: Self) -> Self {
        self.combine(other, Interval::max)
    }

    fn hull(self, other: Self) -> Self {
        self.combine(other, Interval::hull)
    }

    fn abs(self) -> Self {
        Self { factor: self.factor.abs(), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::testing::keeps;
    use crate::testing::{Planted, trials};

    #[test]
    fn a_planted_solution_stays_however_far_out() {
        trials(2_000, 10, |rng| {
            let mut planted = Planted::random(rng);
            let opened = |side: Interval| {
                rng.choice([Interval::ALL, Interval::at_least(side.lo), Interval::at_most(side.hi), side])
                    .unwrap()
            };
            let sides: Vec<Interval> = planted.sides().into_iter().map(opened).collect();
            keeps(&planted, &sides, |region| confine(region).map(|_| ()))
        });
    }
}
