//! A call's polynomials as a model, and the check that floats keep their promise.

use super::definitions::{extreme, is_root};
use super::{Objective, Question, is_near, polynomial, wide_inputs};
use crate::algebra::dense::{Size, Vector, filled};
use crate::algebra::model::Model;
use crate::algebra::newton::enclose_zero;
use crate::algebra::smooth::{Program, Settled, Stationary};

use crate::methods::boxes::{Aim, Scene};
use crate::methods::task::Kind;
use nqsynth_runtime::formula::{Node, Signs, facts, holds, is_flat};
use nqsynth_runtime::number::{Ball, Wide, sqrt};
use nqsynth_runtime::program::{Known, Shape, Slots, System};
use smallvec::SmallVec;

pub struct Problem<'a> {
    question: &'a Question<'a>,
    pub model: Model,
    /// The formula, where it is more than the system's.
    joined: SmallVec<[Node<u32>; crate::limits::ROOM_FOR_ATOMS]>,
    /// The rows of the equations that define variables.
    pub definitions: Vector<usize>,
    /// The start and the end of the rows of those that are extremes. The formula has only their bounds, which
    /// keeps every solution.
    pieces: (usize, usize),
    pub aim: Aim,
}

impl<'a> Problem<'a> {
    /// It has no rows yet.
    #[inline(always)]
    pub fn new(question: &'a Question<'a>) -> Self {
        let model = Model::new(question.kinds.len());
        Self {
            question,
            model,
            joined: SmallVec::new(),
            definitions: Vector::new(),
            pieces: (0, 0),
            aim: Aim::Nothing,
        }
    }

    /// Adds the rows, unless they are there. `None` if an input is no number.
    #[inline(never)]
    pub fn fill(&mut self, objective: Option<Objective>) -> Option<&Self> {
        if !self.model.is_empty() {
            return Some(self);
        }
        let (Question { system, definitions, code, inputs, .. }, mut room) =
            (*self.question, SmallVec::new());
        let mut slots = Slots::new(code, wide_inputs(inputs, &mut room)?);
        self.add_rows(system, &mut slots);
        for definition in definitions {
            let is_root = is_root(definition);
            let start = self.join(definition, is_root, &mut slots);
            match is_root {
                true => self.definitions.extend(
                    facts(&definition.formula).filter(|fact| fact.1 == Signs::EQ).map(|(row, _)| start + row),
                ),
                false => self.pieces = (system.polys.len(), self.model.height()),
            }
        }
        let Some(Objective { above, .. }) = objective else { return Some(self) };
        let (vars, last) = (&system.vars[..], self.model.width - 1);
        if let Some(above) = polynomial(above) {
            let (slots, (bound, terms)) = (slots.of(above), above.terms.split_last()?);
            let scale = slots[bound.slot as usize].times(-bound.factor);
            let is_unit = scale.high.abs() == 1.0 && scale.ball().radius == 0.0;
            let (sign, inverse) =
                if is_unit { (scale.high as i64, None) } else { (1, Some(Wide::exact(1.0).over(scale))) };
            for term in terms {
                let c = slots[term.slot as usize].times(sign * term.factor);
                self.model
                    .add_term(inverse.map_or(c, |inverse| c * inverse), &term.powers, |var| place(vars, var));
            }
            (self.model.width, self.aim) = (last, Aim::Row);
        } else {
            self.aim = Aim::Bound(self.join(above, true, &mut slots));
            self.model.add_term(Wide::exact(1.0), &[(0, 1)], |_| last);
        }
        self.model.end_row();
        Some(self)
    }

    #[inline(never)]
    fn add_rows(&mut self, System { vars, polys, .. }: &System<Shape>, slots: &mut Slots) {
        for shape in polys.iter() {
            let (slots, vars) = (slots.of(shape), &vars[..]);
            for term in shape.terms.iter() {
                self.model.add_term(slots[term.slot as usize].times(term.factor), &term.powers, |var| {
                    place(vars, var)
                });
            }
            self.model.end_row();
        }
    }

    /// Adds a system as one more conjunct, in full or as its facts, and returns its first row.
    fn join(&mut self, system: &System<Shape>, in_full: bool, slots: &mut Slots) -> usize {
        let (start, joined) = (self.model.height(), &mut self.joined);
        let first = joined.is_empty().then(|| (&self.question.system.formula[..], 0));
        joined.extend(first.map(|_| Node::And(0)));
        for (formula, start) in
            first.into_iter().chain(in_full.then_some((&system.formula[..], start as u32)))
        {
            let conjuncts = &formula[usize::from(matches!(formula[0], Node::And(_)))..];
            joined.extend(conjuncts.iter().map(|node| node.map(|row| start + row)));
        }
        joined.extend(
            facts(&system.formula)
                .filter(|_| !in_full)
                .map(|(row, signs)| Node::Atom((start + row) as u32, signs)),
        );
        joined[0] = Node::And(joined.len() as u32 - 1);
        self.add_rows(system, slots);
        start
    }

    #[inline]
    pub fn formula(&self) -> &[Node<u32>] {
        if self.joined.is_empty() { &self.question.system.formula } else { &self.joined }
    }

    /// Those of the model's variables.
    #[inline]
    pub fn kinds(&self) -> &'a [Kind] {
        &self.question.kinds[..self.model.width]
    }

    #[inline]
    pub fn scene(&self) -> Scene<'_> {
        Scene { model: &self.model, formula: self.formula(), kinds: self.kinds(), aim: self.aim }
    }

    /// The signs that the conjuncts want.
    #[inline]
    pub fn facts(&self) -> Known {
        let mut wanted: Known = nqsynth_runtime::list::filled(Signs::ANY, self.model.height());
        facts(self.formula()).for_each(|(row, signs)| wanted[row] = wanted[row] & signs);
        wanted
    }

    #[inline]
    pub fn program(&self, wanted: &[Signs]) -> Program<'_> {
        let objective = (self.aim != Aim::Nothing).then(|| self.model.height() - 1);
        let rows = wanted.iter().copied().enumerate().filter(|(_, signs)| *signs != Signs::ANY);
        let mut program = Program::new(&self.model, objective, rows);
        (program.definitions, program.pieces) = (self.definitions.len(), self.pieces);
        program
    }

    /// Whether there is no defined variable.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.question.definitions.is_empty()
    }

    /// The outputs among the floats.
    #[inline]
    pub fn outputs(&self, floats: &[Wide]) -> Vector {
        self.kinds().iter().take_while(|kind| kind.is_output()).count().map(floats, 0.0, |x| x.high)
    }

    /// The root of a row that is linear in one variable, or its square if the row is linear in that.
    pub fn solve_for(&self, x: &mut [f64], place: usize, row: usize) -> f64 {
        let [at_zero, at_one] = [0.0, 1.0].map(|value| {
            x[place] = value;
            self.model.value(row, x)
        });
        Some(at_zero / (at_zero - at_one)).filter(|root| root.is_finite()).unwrap_or(0.0)
    }

    /// Gives each defined variable about its value, if it is a square root.
    #[inline]
    pub fn guess_roots(&self, x: &mut [f64]) {
        let places = self.kinds().iter().enumerate().filter(|(_, kind)| **kind == Kind::Defined);
        for (&row, (place, _)) in self.definitions.iter().zip(places) {
            x[place] = sqrt(self.solve_for(x, place, row).abs()).max(1e-3);
        }
    }

    /// The nearest values of the outputs' types, and the variables that those define.
    #[inline]
    pub fn round(&self, x: &[f64]) -> Option<Vector<Wide>> {
        let (width, kinds) = (x.len(), self.kinds());
        if self.definitions.is_empty() {
            let (mut point, mut start) =
                (width.each(Wide::ZERO, |place| Wide::exact(kinds[place].round(x[place]))), self.pieces.0);
            for (definition, place) in self
                .question
                .definitions
                .iter()
                .zip((0..width).filter(|&place| kinds[place] == Kind::Defined))
            {
                point[place] = extreme(definition, &self.model, start, place, &mut point)?;
                start += definition.polys.len();
            }
            return Some(point);
        }
        let frozen: Vector<usize> = (0..width).filter(|&place| kinds[place] != Kind::Defined).collect();
        enclose_zero(
            &self.model,
            &self.definitions,
            &width.each(0.0, |place| kinds[place].round(x[place])),
            &[],
            &frozen,
        )
    }

    /// Whether the floats keep the promise. `is_proved` tells the atoms that are known to hold, equations among them.
    #[inline]
    fn accepts(&self, settled: &Settled, is_proved: impl Fn(usize, Signs) -> bool) -> bool {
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
        is_near(self.kinds(), settled.floats.iter().map(|x| x.high), &settled.exact)
            && (is_flat(formula) && formula.iter().all(is_plain) || holds())
    }

    /// Floats that keep the promise, near a stationary point of the program for these signs.
    #[inline]
    pub fn settled<S: Size>(
        &self,
        size: S,
        program: &Program,
        wanted: &[Signs],
        stationary: &Stationary<S>,
    ) -> Option<Settled> {
        let grain = if self.kinds().contains(&Kind::Single) { f32::EPSILON.into() } else { f64::EPSILON };
        let is_proved = |row: usize, signs: Signs| match wanted[row] {
            Signs::EQ => signs == Signs::EQ,
            Signs::NE | Signs::ANY | Signs::NONE => false,
            own => own.within(signs),
        };
        program.settle(size, stationary, grain, &|x| self.round(x)).filter(|own| self.accepts(own, is_proved))
    }

    /// The outputs of a solution that Newton's method finds from the middle of a box. With `alone`, it is the
    /// only solution in the box. Otherwise the sides of length zero stay as they are.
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
        for ((x, exact), side) in x.iter_mut().zip(&exact).zip(region) {
            (!alone || (exact.high - side.mid).abs() + exact.ball().radius <= 0.99 * side.radius)
                .then_some(())?;
            *x = if exact.sign().is_some() { exact.high } else { 0.0 };
        }
        let settled = Settled { floats: self.round(&x)?, exact };
        self.accepts(&settled, |row, signs| signs == Signs::EQ && (are_required || rows.contains(&row)))
            .then(|| self.outputs(&settled.floats))
    }

    /// The outputs among these floats, if they are a solution as they stand.
    pub fn solution_at(&self, x: &mut [f64]) -> Option<Vector> {
        self.guess_roots(x);
        let seems_to_hold = holds(self.formula(), &mut |&row, signs| {
            let value = self.model.value(row as usize, x);
            self.definitions.contains(&(row as usize))
                || value.partial_cmp(&0.0).is_some_and(|sign| Signs::of(sign).meets(signs))
        });
        let floats = seems_to_hold.then(|| self.round(x))??;
        let settled = Settled { exact: floats.clone(), floats };
        self.accepts(&settled, |row, signs| {
            signs == Signs::EQ && self.definitions.contains(&row)
                || (self.pieces.0..self.pieces.1).contains(&row)
        })
        .then(|| self.outputs(&settled.floats))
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

/// Variables are numbered in a row, unless the build has removed one.
#[inline(always)]
fn place(vars: &[u32], var: u32) -> usize {
    let guess = var.wrapping_sub(vars[0]) as usize;
    if vars.get(guess) == Some(&var) { guess } else { vars.iter().position(|&own| own == var).unwrap_or(0) }
}
