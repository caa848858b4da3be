//! Whether some floats keep the promise.

use super::float::Distance;
use super::{Rounded, Rounding, Standing};
use crate::algebra::algebraic::Algebraic;
use crate::methods::covering;
use crate::methods::task::Kind;
use alloc::vec::Vec;
use nqsynth_numeric::arithmetic::dense::largest;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::Metered;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs, fold};
use nqsynth_runtime::poly::{Poly, Var};

/// What is known of a subformula.
#[derive(Clone, Copy)]
struct Reading {
    /// It holds, with equations read at the solution and inequalities at the floats.
    holds: bool,
    /// It does not hold at the solution.
    is_idle: bool,
    /// It holds in the first sense if it holds at the solution.
    is_safe: bool,
}

/// Floats that are tried as the outputs.
pub(super) struct Candidate {
    pub values: Values,
    defined: Algebraic,
    /// Whether they stand for the solution.
    pub is_near: bool,
    /// The variables that have left a zero. They must not serve in an equation.
    pub off_zero: Vec<Var>,
}

impl Rounding<'_> {
    /// `None` if a float is infinite, or leaves a variable undefined.
    pub(super) fn candidate(&self, floats: &[f64]) -> Metered<Option<Candidate>> {
        self.budget.spend(2_000 * floats.len() as u64)?;
        let floats: Vec<f64> =
            self.floats.iter().zip(floats).map(|(float, &x)| float.kind.floats().round(x)).collected();
        let Some((values, defined)) = self.values(&floats)? else { return Ok(None) };
        let (mut is_near, mut off_zero) = (self.task.has(Kind::is_float), Vec::new());
        for (float, &x) in self.floats.iter().zip(&floats) {
            match float.distance(x, largest(&floats)) {
                Distance::Near => {}
                Distance::OffZero => off_zero.push(float.var),
                Distance::Far => is_near = false,
            }
        }
        if !off_zero.is_empty() {
            off_zero.extend(self.task.vars(|kind| kind == Kind::Defined));
        }
        Ok(Some(Candidate { values, defined, is_near, off_zero }))
    }

    /// The outputs with these floats, if they keep the promise with the witnesses of the solution.
    pub(super) fn check(&mut self, floats: &[f64]) -> Metered<Option<Rounded>> {
        let Some(mut candidate) = self.candidate(floats)? else { return Ok(None) };
        if !self.holds(&self.outer.clone(), &mut candidate)? {
            return Ok(None);
        }
        if self.inner.value().is_none() {
            let rest =
                Formula::and([self.inner.clone(), self.task.defined()]).at(&candidate.values, self.budget)?;
            let axes = self.task.axes(|kind| kind.is_inner() || kind == Kind::Defined);
            if covering::find(&rest, &axes, self.budget)?.is_none() {
                return Ok(None);
            }
        }
        let standing = if candidate.is_near { Standing::Near } else { Standing::Alone };
        Ok(Some(Rounded { values: self.outputs(candidate.values), standing, is_blurred: self.is_blurred() }))
    }

    /// Whether conjuncts of the spec hold, with their inequalities read at the candidate. If that is near, their
    /// equations are read at the solution.
    ///
    /// A box around the solution cannot show that an equation holds there. But the conjuncts are known to hold at the
    /// solution, so it is enough that they are safe: whatever makes them true there is true in this reading too.
    pub(super) fn holds(&mut self, formula: &Formula, candidate: &mut Candidate) -> Metered<bool> {
        let is_near = candidate.is_near;
        let loose = self.task.vars(|kind| kind.is_float() || matches!(kind, Kind::Defined | Kind::Witness));
        let atom = |poly: &Poly, signs: Signs| {
            let holds = self.sign_at(candidate, poly)?.meets(signs);
            let there =
                if holds || !is_near { Signs::ANY } else { self.solution.signs(poly, self.budget)? };
            let is_equation = is_near
                && signs == Signs::EQ
                && poly.degree_in(&loose) > 0
                && poly.degree_in(&candidate.off_zero) == 0;
            let (holds, is_idle) = (holds || is_equation && there == Signs::EQ, !there.meets(signs));
            Ok(Reading { holds, is_idle, is_safe: holds || is_idle || is_equation })
        };
        let whole = fold(formula.nodes(), atom, |and, parts: Vec<Reading>| {
            let join = |all: bool, of: fn(&Reading) -> bool| {
                if all { parts.iter().all(of) } else { parts.iter().any(of) }
            };
            let (holds, is_idle) = (join(and, |part| part.holds), join(!and, |part| part.is_idle));
            Reading { holds, is_idle, is_safe: holds || is_idle || join(true, |part| part.is_safe) }
        })?;
        Ok(whole.is_safe && !whole.is_idle)
    }

    pub(super) fn sign_at(&self, candidate: &mut Candidate, poly: &Poly) -> Metered<Signs> {
        let rest = poly.at_all(&candidate.values, self.budget)?;
        Ok(Signs::of(candidate.defined.sign(&rest, self.budget)?))
    }
}
