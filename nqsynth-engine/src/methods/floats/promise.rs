//! From a point near a solution to floats that are proved to keep the promise of their types.

use super::definitions::{extreme, radical};
use super::digits::{Digits, digits};
use super::problem::Problem;
use crate::algebra::dense::{Size, Vector, filled};
use crate::algebra::newton::enclose_zero;
use crate::algebra::smooth::{Program, Settled, Stationary};
use crate::methods::task::Kind;
use nqsynth_runtime::formula::{Node, Signs, holds, is_flat};
use nqsynth_runtime::number::{Ball, Wide};

impl Problem<'_> {
    /// The nearest values of these kinds, and the variables that those define.
    #[inline]
    pub fn round(&self, kinds: &[Kind], x: &[f64]) -> Option<Vector<Wide>> {
        let width = x.len();
        let mut point = width.each(Wide::ZERO, |place| Wide::exact(kinds[place].round(x[place])));
        if self.radicals.is_some() {
            for (row, place) in self.roots() {
                point[place] = radical(&self.model, row, place, &mut point)?;
            }
            return Some(point);
        }
        if self.definitions.is_empty() {
            let (places, mut start) =
                ((0..width).filter(|&place| kinds[place] == Kind::Defined), self.pieces.0);
            for (definition, place) in self.question.definitions.iter().zip(places) {
                point[place] = extreme(definition, &self.model, start, place, &mut point)?;
                start += definition.polys.len();
            }
            return Some(point);
        }
        let frozen: Vector<usize> = (0..width).filter(|&place| kinds[place] != Kind::Defined).collect();
        enclose_zero(&self.model, &self.definitions, &width.map(&point, 0.0, |x| x.high), &[], &frozen)
    }

    /// Whether the floats keep the promise. `is_proved` tells the atoms that are known to hold, equations among them.
    #[inline]
    fn accepts(&self, kinds: &[Kind], settled: &Settled, is_proved: impl Fn(usize, Signs) -> bool) -> bool {
        let formula = self.formula();
        let is_plain =
            |node: &Node<u32>| !matches!(*node, Node::Atom(row, signs) if !is_proved(row as usize, signs));
        let holds = || {
            let both = settled.hull();
            holds(formula, &mut |&row, signs| {
                let (row, meets) = (row as usize, |value: Ball| {
                    value.sign().is_some_and(|sign| Signs::of(sign).meets(signs))
                });
                is_proved(row, signs)
                    || self.model.value(row, &both).sign().map_or_else(
                        || {
                            [&settled.floats, &settled.exact]
                                .iter()
                                .all(|at| meets(self.model.value(row, at).ball()))
                        },
                        |sign| Signs::of(sign).meets(signs),
                    )
            })
        };
        (is_flat(formula) && formula.iter().all(is_plain) || holds())
            && self.is_near(kinds, &settled.floats, &settled.exact)
    }

    /// Whether floats have the digits of an exact point. A zero that cannot be told is noted, unless the floats
    /// are a solution themselves.
    #[inline]
    pub fn is_near(&self, kinds: &[Kind], floats: &[Wide], exact: &[Wide]) -> bool {
        let digits = digits(kinds, floats.iter().map(|x| x.high), exact);
        if digits == Digits::UntoldZero {
            let x = floats.len().map(floats, 0.0, |x| x.high);
            if !self.is_plain() || self.holds_at(&x) != Some(true) {
                self.question.has_untold_zero.set(true);
            }
        }
        digits != Digits::Wrong
    }

    /// Floats of these kinds that keep the promise, near a stationary point of the program for these signs.
    #[inline]
    pub fn settled<S: Size>(
        &self,
        size: S,
        kinds: &[Kind],
        program: &Program,
        wanted: &[Signs],
        stationary: &Stationary<S>,
    ) -> Option<Settled> {
        let grain = if kinds.contains(&Kind::Single) { f32::EPSILON.into() } else { f64::EPSILON };
        let is_proved = |row: usize, signs: Signs| match wanted[row] {
            Signs::EQ => signs == Signs::EQ,
            Signs::NE | Signs::ANY | Signs::NONE => false,
            own => own.within(signs),
        };
        program
            .settle(size, stationary, grain, &|x| self.round(kinds, x))
            .filter(|own| self.accepts(kinds, own, is_proved))
    }

    /// The outputs of a solution that Newton's method finds from the middle of a box. With `alone`, it is the
    /// only solution in the box, and there are no outputs if the box is proved to have none. Otherwise the
    /// sides of length zero stay as they are.
    #[inline(never)]
    pub fn solution_in(&self, region: &[Ball], alone: bool) -> Option<Vector> {
        let (formula, width, mut rows) = (self.formula(), region.len(), Vector::<usize>::new());
        let are_required = is_flat(formula) && (alone || region.iter().all(|side| side.radius > 0.0));
        for node in formula {
            if let &Node::Atom(row, Signs::EQ) = node
                && (are_required
                    || !rows.contains(&(row as usize))
                        && self.model.value(row as usize, region).sign().is_none())
            {
                rows.push(row as usize);
            }
        }
        // To be the only one, a solution must be pinned down by equations that the spec requires in the box.
        let is_required = |&equation: &usize| {
            let sign = |row: usize| self.model.value(row, region).sign().map_or(Signs::ANY, Signs::of);
            !holds(formula, &mut |&row, signs| {
                signs.meets(if row as usize == equation { Signs::NE } else { sign(row as usize) })
            })
        };
        (!alone || rows.len() == width && (are_required || rows.iter().all(is_required))).then_some(())?;
        let (mut x, mut reach, mut frozen) = (filled(0.0, width), filled(0.0, width), Vector::new());
        for (place, ((x, reach), side)) in x.iter_mut().zip(&mut reach).zip(region).enumerate() {
            (*x, *reach) = (side.mid, if alone { side.radius } else { 0.0 });
            if !alone && side.radius == 0.0 {
                frozen.push(place);
            }
        }
        let exact = enclose_zero(&self.model, &rows, &x, if alone { &reach } else { &[] }, &frozen)?;
        let is_outside = |(exact, side): (&Wide, &Ball)| {
            (exact.high - side.mid).abs() > 1.01 * (side.radius + exact.ball().radius)
        };
        if alone && exact.iter().zip(region).any(is_outside) {
            return Some(Vector::new());
        }
        for ((x, exact), side) in x.iter_mut().zip(&exact).zip(region) {
            (!alone || (exact.high - side.mid).abs() + exact.ball().radius <= 0.99 * side.radius)
                .then_some(())?;
            *x = if exact.sign().is_some() { exact.high } else { 0.0 };
        }
        let settled = Settled { floats: self.round(self.kinds(), &x)?, exact };
        self.accepts(self.kinds(), &settled, |row, signs| {
            signs == Signs::EQ && (are_required || rows.contains(&row))
        })
        .then(|| self.outputs(&settled.floats))
    }

    /// The outputs among these floats, if they are a solution as they stand.
    pub fn solution_at(&self, x: &mut [f64]) -> Option<Vector> {
        self.guess_roots(x);
        self.point_at(self.kinds(), x).map(|floats| self.outputs(&floats))
    }

    /// Whether floats seem to be a solution, if the defined variables have about their values.
    pub fn seems_solved_by(&self, x: &[f64]) -> bool {
        holds(self.formula(), &mut |&row, signs| {
            let value = self.model.value(row as usize, x);
            self.definitions.contains(&(row as usize))
                || value.partial_cmp(&0.0).is_some_and(|sign| Signs::of(sign).meets(signs))
        })
    }

    /// Such floats with the true values of the defined variables, if they are a solution.
    pub fn point_at(&self, kinds: &[Kind], x: &[f64]) -> Option<Vector<Wide>> {
        let floats = self.seems_solved_by(x).then(|| self.round(kinds, x))??;
        let (settled, (start, end)) =
            (Settled { exact: floats.clone(), floats }, self.radicals.unwrap_or(self.pieces));
        let is_proved =
            |row, signs| signs == Signs::EQ && self.definitions.contains(&row) || (start..end).contains(&row);
        self.accepts(kinds, &settled, is_proved).then_some(settled.floats)
    }

    /// Whether the formula holds at floats, if double length tells.
    pub fn holds_at(&self, x: &[f64]) -> Option<bool> {
        let verdict = |doubt: bool| {
            holds(self.formula(), &mut |&row, signs| {
                let sign = self.model.precise_value(row as usize, x).sign();
                sign.map_or(doubt, |sign| Signs::of(sign).meets(signs))
            })
        };
        if verdict(false) { Some(true) } else { (!verdict(true)).then_some(false) }
    }
}
