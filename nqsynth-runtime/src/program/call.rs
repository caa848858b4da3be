//! One call: takes the steps of a program, and substitutes the values found so far into its polynomials.

use super::{Approximate, Coefficients, Exact, Point, Precise, Shape, Step, System, Term, propose, survey};
use crate::budget::{Budget, Effort, Exhausted, Metered};
use crate::collect::Collect;
use crate::formula::{Formula, Signs, fold, holds};
use crate::number::{Ball, Int, Rat};
use crate::outcome::Outcome;
use crate::poly::{Poly, Var};
use crate::{Values, algorithm1};
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use smallvec::SmallVec;

/// What is known of the sign of each polynomial.
pub type Known = SmallVec<[Signs; crate::limits::ROOM_FOR_ATOMS]>;

/// Sees the powers and the coefficient of a term.
type TermVisit<'a> = &'a mut dyn FnMut(&[(Var, u32)], Int);

/// Gives the exact sign of a polynomial in the inputs, or `ANY` if the call's budget does not afford that.
pub type Judge = fn(&Call, &Shape) -> Signs;

/// Evaluates the coefficients of a program's polynomials.
pub trait Code {
    fn approximate(&self, piece: u32, machine: &mut Approximate<'_>);
    fn exact(&self, piece: u32, machine: &mut Exact<'_>);

    /// What decides a sign that floats leave open. Code that uses no big numbers has nothing.
    fn judge(&self) -> Option<Judge> {
        Some(exact_sign)
    }

    /// The tables of a query's shortcut are numbered apart from the pieces.
    fn table(&self, _number: u32, _machine: &mut Precise<'_>) {}
}

pub fn exact_sign(call: &Call, shape: &Shape) -> Signs {
    call.poly(shape).map_or(Signs::ANY, |poly| Signs::of(poly.leading_int().sign()))
}

impl Code for Vec<Coefficients> {
    fn approximate(&self, piece: u32, machine: &mut Approximate) {
        self[piece as usize].evaluate(machine);
    }

    fn exact(&self, piece: u32, machine: &mut Exact) {
        self[piece as usize].evaluate(machine);
    }
}

/// A way to solve a system that this crate does not have. It puts a solution into the call's point.
pub trait Method: Send + Sync {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>>;
}

/// A method that generated code names, and so links, or that the interpreter owns.
pub enum Linked {
    Static(&'static dyn Method),
    Owned(Box<dyn Method>),
}

impl core::ops::Deref for Linked {
    type Target = dyn Method;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Static(method) => *method,
            Self::Owned(method) => &**method,
        }
    }
}

impl Point<'_> {
    /// Runs a program on these inputs, and keeps the outputs. `variables` counts all that it uses.
    pub fn run(
        &mut self,
        root: &Step<Shape, Linked>,
        code: &dyn Code,
        variables: u32,
        most_work: Option<u64>,
    ) -> Outcome<()> {
        let (outcome, _) = Effort::per_call(most_work, |effort| self.run_with(root, code, variables, effort));
        outcome.unwrap_or(Outcome::Unknown)
    }

    pub fn run_with(
        &mut self,
        root: &Step<Shape, Linked>,
        code: &dyn Code,
        variables: u32,
        effort: Effort,
    ) -> Metered<Outcome<()>> {
        if !self.prepare(variables) {
            return Ok(Outcome::Unknown);
        }
        Call { code, point: self, budget: effort.main }.step(root, effort)
    }
}

pub struct Call<'a, 'p> {
    pub code: &'a dyn Code,
    pub point: &'a mut Point<'p>,
    /// If it is firm, it pays for exact coefficients, whose length grows with that of the inputs times their degree.
    pub budget: &'a Budget,
}

impl Call<'_, '_> {
    pub fn step(&mut self, step: &Step<Shape, Linked>, effort: Effort) -> Metered<Outcome<()>> {
        let solution = match step {
            Step::All(steps) => return self.all(steps, true, effort),
            Step::Then(steps) => return self.all(steps, false, effort),
            Step::Any(branches) => return self.any(branches, effort),
            Step::Test(system) => return self.test(system),
            Step::Define(var, shape) => return self.define(*var, shape),
            Step::Line(level, system) if propose::find(self, system, &[*level]) => {
                return Ok(Outcome::Found(()));
            }
            Step::Line(level, system) if survey::refutes(self, system, &[*level]) => {
                return Ok(Outcome::Infeasible);
            }
            Step::Line(_, System { vars, polys, formula }) => {
                let value = algorithm1::solve(formula, &self.polys(polys)?, effort.main)?;
                value.map_or(Outcome::Infeasible, |value| Outcome::Found(vec![(vars[0], value)]))
            }
            Step::Method(method, system) => return method.solve(system, self, effort),
            Step::Unknown => Outcome::Unknown,
        };
        Ok(self.keep(solution))
    }

    fn test(&self, System { polys, formula, .. }: &System<Shape>) -> Metered<Outcome<()>> {
        let mut is_open = false;
        let passes = holds(formula, &mut |&index, wanted| {
            let signs = self.sign(&polys[index as usize]);
            is_open |= signs == Signs::ANY;
            signs.meets(wanted)
        });
        match passes {
            _ if is_open => Err(Exhausted),
            true => Ok(Outcome::Found(())),
            false => Ok(Outcome::Infeasible),
        }
    }

    fn define(&mut self, var: Var, shape: &Shape) -> Metered<Outcome<()>> {
        let (mut b, mut a, mut is_linear) = (Int::ZERO, Int::ZERO, true);
        self.each_term(shape, &mut |powers, n| match powers {
            [] => b = n,
            [(_, 1)] => a = n,
            _ => is_linear = false,
        })?;
        if a.is_zero() || !is_linear {
            return Ok(Outcome::Unknown);
        }
        self.point.set(var, Rat::new(-b, a).reduced());
        Ok(Outcome::Found(()))
    }

    /// Puts a solution into the point.
    pub fn keep(&mut self, solution: Outcome<Values>) -> Outcome<()> {
        solution.map(|values| values.into_iter().for_each(|(var, value)| self.point.set(var, value)))
    }

    fn all(
        &mut self,
        steps: &[Step<Shape, Linked>],
        independent: bool,
        effort: Effort,
    ) -> Metered<Outcome<()>> {
        let mut outcome = Outcome::Found(());
        for step in steps {
            match self.step(step, effort)? {
                Outcome::Found(()) => {}
                // A later step may still prove that there is no solution.
                Outcome::Unknown if independent => outcome = Outcome::Unknown,
                failure => return Ok(failure),
            }
        }
        Ok(outcome)
    }

    fn any(&mut self, branches: &[Step<Shape, Linked>], effort: Effort) -> Metered<Outcome<()>> {
        let mut outcome = Outcome::Infeasible;
        for branch in branches {
            match self.step(branch, effort)? {
                Outcome::Found(()) => return Ok(Outcome::Found(())),
                Outcome::Infeasible => {}
                Outcome::Unknown => outcome = Outcome::Unknown,
            }
        }
        Ok(outcome)
    }

    /// The system's formula, in its own variables alone.
    pub fn formula(&self, system: &System<Shape>) -> Metered<Formula> {
        let atom = |&index: &u32, signs| Ok(Formula::atom(self.poly(&system.polys[index as usize])?, signs));
        fold(&system.formula, atom, Formula::join)
    }

    /// Passes the approximate coefficients of a polynomial to `f`.
    #[inline]
    pub fn with_slots<T>(&self, Shape { piece, .. }: &Shape, f: impl FnOnce(&[Ball]) -> T) -> T {
        let mut machine = Approximate::new(self.point.balls());
        self.code.approximate(*piece, &mut machine);
        f(&machine.results)
    }

    /// Passes each term of a positive multiple of the polynomial, in the variables of its step alone.
    #[inline(never)]
    pub fn each_term(&self, Shape { piece, terms, .. }: &Shape, f: TermVisit) -> Metered<()> {
        let mut machine = Exact::new(self.point, self.budget);
        self.code.exact(*piece, &mut machine);
        let slots = machine.results()?;
        for Term { factor, slot, powers } in terms.iter().rev() {
            f(powers, &slots[*slot as usize] * &(*factor).into());
        }
        Ok(())
    }

    /// That multiple as a whole.
    pub fn poly(&self, shape: &Shape) -> Metered<Poly> {
        let mut poly = Poly::ZERO;
        self.each_term(shape, &mut |powers, n| poly.add_term(powers, n))?;
        Ok(poly)
    }

    pub fn polys(&self, shapes: &[Shape]) -> Metered<Vec<Poly>> {
        shapes.iter().map(|shape| self.poly(shape)).collected()
    }

    /// An entry for each polynomial up to the last level's end: its sign if it comes before the first level, else `ANY`.
    #[inline]
    pub(super) fn first_signs(&self, system: &System<Shape>, levels: &[super::Level]) -> Known {
        let mut signs = crate::list::filled(Signs::ANY, levels[levels.len() - 1].all().end);
        for (sign, shape) in signs.iter_mut().zip(&system.polys[..levels[0].all().start]) {
            *sign = self.sign(shape);
        }
        signs
    }

    /// The sign of a polynomial that holds none of its step's variables. It is `ANY` if floats leave it open, and the code has no judge
    /// or the budget has run out.
    #[inline]
    pub fn sign(&self, shape: &Shape) -> Signs {
        let factor = shape.terms[0].factor;
        match self.with_slots(shape, |slots| slots[0].sign()) {
            Some(sign) => Signs::of(sign).flipped_if(factor < 0),
            None => self.code.judge().map_or(Signs::ANY, |judge| judge(self, shape)),
        }
    }
}
