//! Equations that are polynomial in the cosines and sines of some outputs, and in the others themselves. The build has
//! made each cosine and sine an unknown, and brought the equations to triangular form.
//!
//! **Theorem.** Up to whole turns, the zeros of that form and the solutions of the equations are one to one. The bounds
//! on an angle leave it finitely many turns. Each point is kept if the other atoms hold at it and at its floats, and
//! dropped if one fails at it. So the points that are kept are solutions, and are all.

use super::chain::{Chain, Link, Visitor, Wides, insert};
use crate::arithmetic::dense::{Size, Vector};
use crate::arithmetic::elementary::{PI, angle_on_circle};
use crate::arithmetic::{Interval, floor};
use crate::expression::{Atom, Id, Point, Problem, Short};
use crate::proof::digits::{Digits, digits};
use core::f64::consts::TAU;

use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::list::List;
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::program::{Code, Precise};
use nqsynth_runtime::roots::Clusters;

/// An angle with more turns than this is left to the search.
const MOST_TURNS: f64 = 8.0;

#[derive(Clone, Debug)]
pub struct Angles {
    /// The constants of the problem that the tables take.
    pub parameters: List<Id>,
    /// For each output, whether it is an angle. Table 0 holds the cosine and the sine of each that is, and each other
    /// itself.
    pub are_angles: List<bool>,
    /// A form fails where a leading coefficient is zero, and the next may not.
    pub forms: List<Form>,
}

#[derive(Clone, Debug)]
pub struct Form {
    pub links: List<Link>,
    /// The number of its first table, and how many tables of definitions follow those of the links.
    pub start: usize,
    pub definitions: usize,
}

impl Angles {
    /// The outputs of at least `most` solutions, or else all, in ascending order. `None` if the floats cannot tell. The
    /// formula has no disjunction, and its equations are those of the forms.
    pub fn solve(&self, problem: &Problem, code: &dyn Code, most: usize) -> Option<Vector> {
        self.forms.iter().find_map(|form| {
            let chain =
                Chain { links: &form.links, code, start: form.start, parameters: self.parameters.len() };
            let mut values = Wides::new();
            for &id in self.parameters.iter() {
                values.push(problem.constant(id));
            }
            chain.prepare(&mut values, form.definitions);
            let mut walk = Walk { problem, chain, are_angles: &self.are_angles, most, found: Vector::new() };
            chain.descend(0, &mut values, &mut Clusters::new(), &mut walk)?;
            Some(walk.found)
        })
    }
}

struct Walk<'a> {
    problem: &'a Problem<'a>,
    chain: Chain<'a>,
    are_angles: &'a [bool],
    most: usize,
    found: Vector,
}

#[derive(Clone, Copy)]
struct Coordinate {
    value: Wide,
    /// Its number of twelfths of π, if it is known to lie on an axis.
    twelfths: Option<i64>,
}

impl Coordinate {
    fn of_angle(cos: Wide, sin: Wide) -> Self {
        let twelfths = match (cos.ball().is_zero(), sin.ball().is_zero()) {
            (true, _) => sin.sign().map(|sign| if sign.is_gt() { 6 } else { -6 }),
            (_, true) => cos.sign().map(|sign| if sign.is_gt() { 0 } else { 12 }),
            _ => None,
        };
        twelfths.map_or_else(|| Self { value: angle_on_circle(sin, cos), twelfths }, Self::on_axis)
    }

    #[cold]
    fn on_axis(twelfths: i64) -> Self {
        Self { value: Short::Twelfths(twelfths).wide(), twelfths: Some(twelfths) }
    }

    fn turned(self, turns: i64) -> Self {
        match self.twelfths {
            _ if turns == 0 => self,
            Some(twelfths) => Self::on_axis(twelfths + 24 * turns),
            None => Self { value: self.value + PI.times(2 * turns), twelfths: None },
        }
    }
}

impl Visitor for Walk<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admits(&mut self, depth: usize, values: &[Wide]) -> Option<bool> {
        if !self.chain.links[depth].has_checks {
            return Some(true);
        }
        let mut machine = Precise::new(values);
        self.chain.fill(2 * depth + 1, &mut machine);
        machine.results().iter().all(|value| value.sign().is_some_and(|sign| sign.is_ne())).then_some(true)
    }

    fn keep(&mut self, values: &[Wide]) -> Option<()> {
        let (mut machine, mut point) = (Precise::new(values), Vector::new());
        self.chain.code.table(0, &mut machine);
        let mut entries = machine.results().iter().copied();
        for &is_angle in self.are_angles {
            point.push(match is_angle {
                true => Coordinate::of_angle(entries.next()?, entries.next()?),
                false => Coordinate { value: entries.next()?, twelfths: None },
            });
        }
        self.try_turns(0, &mut point)
    }

    fn is_full(&self) -> bool {
        self.found.len() / self.are_angles.len() >= self.most
    }
}

impl Walk<'_> {
    /// Tries each turn of the angles from this place on.
    fn try_turns(&mut self, place: usize, point: &mut [Coordinate]) -> Option<()> {
        /// More than the error of a number of turns. One too many does no harm.
        const MARGIN: f64 = 1e-6;
        const FARTHEST: f64 = 1e6;
        match self.are_angles.get(place) {
            None => return self.try_point(point),
            Some(false) => return self.try_turns(place + 1, point),
            Some(true) => {}
        }
        let Some(bounds) = self.problem.bounds(place as Id) else { return Some(()) };
        let (own, distances) = (point[place], bounds - Interval::from(point[place].value));
        if distances.width() > MOST_TURNS * TAU || distances.magnitude() > FARTHEST {
            return None;
        }
        let [first, last] =
            [-floor(MARGIN - distances.lo * (1.0 / TAU)), floor(MARGIN + distances.hi * (1.0 / TAU))];
        for turns in first as i64..=last as i64 {
            point[place] = own.turned(turns);
            self.try_turns(place + 1, point)?;
        }
        point[place] = own;
        Some(())
    }

    fn try_point(&mut self, point: &[Coordinate]) -> Option<()> {
        let (problem, width) = (self.problem, point.len());
        let exact = width.map(point, Wide::ZERO, |own| own.value);
        let domains = || problem.variables.iter().map(|own| own.domain);
        let floats: Vector = exact
            .iter()
            .zip(domains())
            .map(|(x, domain)| x.sign().map_or(0.0, |_| domain.round(x.high)))
            .collected();
        let sides = width
            .each(Interval::ZERO, |place| Interval::from(exact[place]).hull(Interval::point(floats[place])));
        let inequalities = || problem.formula.conjuncts().filter(|atom| !atom.is_equation());
        let are_bounds = inequalities().all(|atom| problem.is_variable(atom.node));
        let ranges = (!are_bounds).then(|| problem.values(&[], |place| sides[place]));
        for atom in inequalities() {
            match problem.signs(atom, ranges.as_deref().unwrap_or(&sides)) {
                signs if signs.within(atom.signs) => {}
                signs if signs.meets(atom.signs) && self.breaks_tie(atom, point, &floats)? => {}
                _ => return Some(()),
            }
        }
        if digits(domains(), &floats, &exact) == Digits::Wrong {
            return None;
        }
        insert(&mut self.found, &floats);
        Some(())
    }

    /// Whether an atom holds at a point and at its floats, or else fails at the point.
    #[cold]
    fn breaks_tie(&self, atom: Atom, point: &[Coordinate], floats: &[f64]) -> Option<bool> {
        let problem = self.problem;
        let signs = |point: &Point| match problem.is_variable(atom.node) {
            true => problem.precise_signs(atom, point, &point.coordinates),
            false => problem.precise_signs(atom, point, &problem.precise_values(point)),
        };
        let mut exact = Point::of_shorts(
            floats,
            point.iter().map(|own| own.twelfths.map(Short::Twelfths)).collected(),
            Default::default(),
        );
        for (place, own) in point.iter().enumerate().filter(|(_, own)| own.twelfths.is_none()) {
            exact.set(place, own.value);
        }
        let at_exact = signs(&exact);
        if !at_exact.meets(atom.signs) {
            return Some(false);
        }
        (at_exact | signs(&Point::of_floats(floats, Default::default()))).within(atom.signs).then_some(true)
    }
}
