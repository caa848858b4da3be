//! Points, and the signs of atoms at them.

use super::{Atom, Choices, Id, Problem, Table};
use crate::arithmetic::dense::Vector;
use crate::arithmetic::{Exact, Interval, wide_signs};
use core::cmp::Ordering;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Rat, Wide};

/// A numerator and a positive denominator.
pub type Fraction = (i64, i64);

/// An enclosure of one point, or of a whole box.
#[derive(Clone, Debug)]
pub struct Point {
    pub coordinates: Vector<Wide>,
    pub choices: Choices,
    /// The coordinates themselves, if they are these fractions. Otherwise it is empty.
    fractions: Vector<Fraction>,
}

/// Evaluates a problem in fractions.
pub trait Judge {
    /// A node's value at a point, less a constant.
    fn difference(&self, point: &Point, node: Id, level: Id) -> Exact;
}

impl Point {
    pub fn new(coordinates: Vector<Wide>, choices: Choices) -> Self {
        Self { coordinates, choices, fractions: Vector::new() }
    }

    pub fn of_floats(floats: &[f64], choices: Choices) -> Self {
        Self::new(floats.iter().map(|&x| Wide::exact(x)).collect(), choices)
    }

    pub fn of_fractions(fractions: Vector<Fraction>, choices: Choices) -> Self {
        let whole = |n: i64| Wide::scaled(&n.into(), 0);
        let coordinates = fractions.iter().map(|&(num, den)| whole(num).over(whole(den))).collect();
        Self { coordinates, choices, fractions }
    }

    /// With no choices. A coordinate is known exactly if it is a float, or if all are short fractions.
    pub fn of_rationals(values: Vector<Rat>) -> Self {
        let fractions =
            values.iter().map(|value| value.num.to_i64().zip(value.den.to_i64())).collect::<Option<_>>();
        Self {
            coordinates: values.iter().map(Wide::from).collect(),
            choices: Choices::new(),
            fractions: fractions.unwrap_or_default(),
        }
    }

    /// A coordinate, if it is known to be a float.
    #[inline]
    pub fn float(&self, place: usize) -> Option<f64> {
        let Wide { high, low, radius } = self.coordinates[place];
        (low == 0.0 && radius == 0.0).then_some(high)
    }

    /// Whether every coordinate is known exactly.
    pub fn is_exact(&self) -> bool {
        !self.fractions.is_empty() || (0..self.coordinates.len()).all(|place| self.float(place).is_some())
    }

    /// Whether both are the same floats with the same choices.
    fn is_same(&self, other: &Self) -> bool {
        let is_shared = |place: usize| self.float(place).is_some_and(|x| other.float(place) == Some(x));
        self.choices == other.choices && (0..self.coordinates.len()).all(is_shared)
    }

    /// A coordinate, if it is known exactly.
    pub fn exact(&self, place: usize) -> Option<Rat> {
        match self.fractions.get(place) {
            Some(&(num, den)) => Some(Rat::new(num.into(), den.into())),
            None => Rat::from_f64(self.float(place)?),
        }
    }
}

impl Problem<'_> {
    /// The value of every node, to double length.
    #[inline(always)]
    pub fn precise_values(&self, point: &Point) -> Table<Wide> {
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
        let exact = || self.judge?.difference(point, atom.node, atom.level).fraction().cloned();
        match signs {
            Signs::ANY => exact().map_or(signs, |difference| Signs::of(difference.num.sign())),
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
        let judge = self.judge?;
        let exact = |point| judge.difference(point, node, super::ZERO);
        let difference = b.map_or_else(|| exact(a), |b| exact(a) + -exact(b));
        Some(difference.fraction()?.num.sign())
    }
}
