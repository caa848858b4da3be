//! A call's polynomials as a model.

use super::definitions::is_root;
use super::{Objective, Question, polynomial, wide_inputs};
use crate::algebra::dense::{Size, Vector};
use crate::algebra::model::{Model, place};
use crate::algebra::smooth::Program;
use crate::methods::boxes::{Aim, Scene};
use crate::methods::task::Kind;
use nqsynth_runtime::formula::{Node, Signs, conjuncts, facts};
use nqsynth_runtime::number::{Wide, sqrt};
use nqsynth_runtime::program::{Known, Shape, Slots, System};
use smallvec::SmallVec;

pub struct Problem<'a> {
    pub question: &'a Question<'a>,
    pub model: Model,
    /// The formula, where it is more than the system's.
    joined: SmallVec<[Node<u32>; crate::limits::ROOM_FOR_ATOMS]>,
    /// The rows of the equations that define variables.
    pub definitions: Vector<usize>,
    /// The start and the end of the rows of those that are extremes. The formula has only their bounds, which
    /// keeps every solution.
    pub pieces: (usize, usize),
    /// The same for all definitions, if each is of a square root. Those are evaluated, and not solved for.
    pub radicals: Option<(usize, usize)>,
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
            radicals: None,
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
        if !self.definitions.is_empty()
            && self.roots().all(|(row, place)| self.model.lone_square(row, place).is_some())
        {
            self.radicals = Some((system.polys.len(), self.model.height()));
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
            self.model.add_shape(shape, slots.of(shape), vars);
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
            joined.extend(conjuncts(formula).iter().map(|node| node.map(|row| start + row)));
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

    /// The rows of the equations that define variables, with the places of those.
    #[inline]
    pub fn roots(&self) -> impl Iterator<Item = (usize, usize)> {
        let places = (0..self.model.width).filter(|&place| self.question.kinds[place] == Kind::Defined);
        self.definitions.iter().copied().zip(places)
    }

    /// Gives each defined variable about its value, if it is a square root.
    #[inline]
    pub fn guess_roots(&self, x: &mut [f64]) {
        for (row, place) in self.roots() {
            x[place] = sqrt(self.model.solve_for(x, place, row).abs()).max(1e-3);
        }
    }
}
