//! Points, and the signs of atoms at them.

use super::{Atom, Choices, Id, Problem, Table};
use crate::arithmetic::dense::Vector;
use crate::arithmetic::elementary::PI;
use crate::arithmetic::{Exact, Interval, wide_signs};
use core::cmp::Ordering;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Rat, Wide};

/// A number that is known exactly, though it need not be a float.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Short {
    /// With a positive denominator.
    Fraction(i64, i64),
    /// So many times π/12.
    Twelfths(i64),
}

impl Short {
    pub fn wide(self) -> Wide {
        let whole = |n: i64| Wide::scaled(&n.into(), 0);
        match self {
            Self::Fraction(num, den) => whole(num).over(whole(den)),
            Self::Twelfths(count) => (PI * whole(count)).over(whole(12)),
        }
    }

    fn exact(self) -> Exact {
        match self {
            Self::Fraction(num, den) => Exact::ratio(num, den),
            Self::Twelfths(count) => Exact::ratio(count, 12) * Exact::pi(),
        }
    }
}

/// An enclosure of one point, or of a whole box.
#[derive(Clone, Debug)]
pub struct Point {
    pub coordinates: Vector<Wide>,
    pub choices: Choices,
    /// Those of the coordinates that are short. It may be empty if none is.
    shorts: Vector<Option<Short>>,
}

/// Evaluates a problem in fractions.
pub trait Judge {
    /// A node's value at a point, less a constant.
    fn difference(&self, point: &Point, node: Id, level: Id) -> Exact;

    /// The value of a constant, if it is a fraction.
    fn constant(&self, id: Id) -> Option<Wide>;

    /// The sign of `difference`.
    fn sign(&self, point: &Point, node: Id, level: Id) -> Option<Ordering> {
        Some(self.difference(point, node, level).fraction()?.num.sign())
    }

    /// The order of a node's values at two points.
    fn order(&self, node: Id, a: &Point, b: &Point) -> Option<Ordering> {
        let difference = self.difference(a, node, super::ZERO) + -self.difference(b, node, super::ZERO);
        Some(difference.fraction()?.num.sign())
    }
}

impl Point {
    pub fn new(coordinates: Vector<Wide>, choices: Choices) -> Self {
        Self { coordinates, choices, shorts: Vector::new() }
    }

    pub fn of_floats(floats: &[f64], choices: Choices) -> Self {
        Self::new(floats.iter().map(|&x| Wide::exact(x)).collected(), choices)
    }

    /// The floats stand where there is no short number.
    pub fn of_shorts(floats: &[f64], shorts: Vector<Option<Short>>, choices: Choices) -> Self {
        let coordinates = floats
            .iter()
            .zip(&shorts)
            .map(|(&x, short)| short.map_or(Wide::exact(x), Short::wide))
            .collected();
        Self { coordinates, choices, shorts }
    }

    /// With no choices. A coordinate is known exactly if it is a float or a short fraction.
    pub fn of_rationals(values: Vector<Rat>) -> Self {
        let short = |value: &Rat| Some(Short::Fraction(value.num.to_i64()?, value.den.to_i64()?));
        Self {
            coordinates: values.iter().map(Wide::from).collected(),
            choices: Choices::new(),
            shorts: values.iter().map(short).collected(),
        }
    }

    /// Replaces a coordinate by another enclosure.
    #[inline]
    pub fn set(&mut self, place: usize, coordinate: Wide) {
        self.coordinates[place] = coordinate;
        if let Some(short) = self.shorts.get_mut(place) {
            *short = None;
        }
    }

    #[inline]
    pub fn has_shorts(&self) -> bool {
        !self.shorts.is_empty()
    }

    /// A coordinate, if it is known to be a float.
    #[inline]
    pub fn float(&self, place: usize) -> Option<f64> {
        let Wide { high, low, radius } = self.coordinates[place];
        (low == 0.0 && radius == 0.0).then_some(high)
    }

    /// Whether a coordinate is a known fraction.
    pub fn is_rational(&self, place: usize) -> bool {
        self.float(place).is_some() || matches!(self.shorts.get(place), Some(Some(Short::Fraction(..))))
    }

    /// Whether both are the same floats with the same choices.
    fn is_same(&self, other: &Self) -> bool {
        let is_shared = |place: usize| self.float(place).is_some_and(|x| other.float(place) == Some(x));
        self.choices == other.choices && (0..self.coordinates.len()).all(is_shared)
    }

    /// A coordinate, if it is a known fraction.
    pub fn exact(&self, place: usize) -> Option<Rat> {
        self.known(place).fraction().cloned()
    }

    pub(super) fn known(&self, place: usize) -> Exact {
        match self.shorts.get(place) {
            Some(Some(short)) => short.exact(),
            _ => self.float(place).and_then(Rat::from_f64).into(),
        }
    }
}

/// For each unit of a problem's size.
const WORK_OF_DOUBLE_LENGTH: u64 = 40;
const WORK_OF_FRACTIONS: u64 = 150;
/// Past this, fractions decide no more ties. One point may have as many as a list has elements, and each takes a pass.
pub(super) const MOST_PRECISE_WORK: u64 = 10_000_000_000;

impl Problem<'_> {
    /// The work that all evaluations at points have taken. How many a guess needs is not known beforehand.
    pub fn precise_work(&self) -> u64 {
        self.precise_work.get()
    }

    #[inline]
    fn add_work(&self, rate: u64) {
        self.precise_work.set(self.precise_work.get() + rate * self.size());
    }

    /// Fractions decide no more ties once so much more work has gone into points.
    pub fn limit_precise_work(&self, work: u64) {
        self.most_precise_work.set(self.precise_work().saturating_add(work).min(MOST_PRECISE_WORK));
    }

    /// The judge, if there is one and the work for one of its passes is left.
    fn judge_for_a_pass(&self) -> Option<&dyn Judge> {
        if self.precise_work() > self.most_precise_work.get() {
            return None;
        }
        self.add_work(WORK_OF_FRACTIONS);
        self.judge
    }

    /// The value of every node, to double length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn precise_values(&self, point: &Point) -> Table<Wide> {
        self.add_work(WORK_OF_DOUBLE_LENGTH);
        self.values(&point.choices, |place| point.coordinates[place])
    }

    /// An atom's node less its level.
    #[inline]
    pub fn residual(&self, atom: Atom, values: &[Wide]) -> Wide {
        values[atom.node as usize].plus(-self.constant::<Wide>(atom.level))
    }

    /// The signs that an atom can have, given the `values` at a point. Fractions decide what those leave open.
    pub fn precise_signs(&self, atom: Atom, point: &Point, values: &[Wide]) -> Signs {
        let signs = wide_signs(self.residual(atom, values));
        let exact = || self.judge_for_a_pass()?.sign(point, atom.node, atom.level);
        match signs {
            Signs::ANY => exact().map_or(signs, Signs::of),
            _ => signs,
        }
    }

    /// The signs that an atom can have, given an interval for each node.
    #[inline]
    pub fn signs(&self, atom: Atom, ranges: &[Interval]) -> Signs {
        ranges[atom.node as usize].signs_against(self.constant(atom.level))
    }

    /// Gives each choice the first operand that can hold at a point. One pass settles one level of nested `if`s.
    pub(super) fn follow_tests(&self, point: &mut Point) {
        let open = self.formula.choices();
        point.choices = open.clone();
        for _ in 0..=self.graph.nodes.iter().filter(|node| matches!(node, super::Node::Select(..))).count() {
            let (values, before) = (self.precise_values(point), point.choices.clone());
            let costs = self
                .formula
                .costs(&open, |atom| f64::from(!self.precise_signs(atom, point, &values).meets(atom.signs)));
            self.formula.walk(&mut point.choices, |index, clause, choices| {
                if let super::Clause::Any(number, _) = clause
                    && let Some((operand, _)) = self.formula.operands(index).find(|own| costs[own.1] <= 0.0)
                {
                    choices[number as usize] = super::Choice::only(operand);
                }
            });
            if point.choices == before {
                break;
            }
        }
    }

    /// The order of a node's value at one point and at another, or else zero, if fractions can tell.
    pub fn compare(&self, node: Id, a: &Point, b: Option<&Point>) -> Option<Ordering> {
        if b.is_some_and(|b| a.is_same(b)) {
            return Some(Ordering::Equal);
        }
        let Some(b) = b else { return self.judge_for_a_pass()?.sign(a, node, super::ZERO) };
        self.add_work(WORK_OF_FRACTIONS);
        self.judge_for_a_pass()?.order(node, a, b)
    }
}
