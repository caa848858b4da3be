//! Programs as plain data. `P` is a polynomial: symbolic in a plan, compiled in a program. `M` names
//! a method that goes beyond Algorithm 1.

use super::{Level, System};
use crate::collect::Collect;
use crate::formula::Formula;
use crate::list::List;
use crate::number::Rat;
use crate::poly::{Poly, Var};
use alloc::vec;
use alloc::vec::Vec;
use core::convert::Infallible;

/// A step that names no method.
pub type Basic = Step<Poly, Infallible>;

/// A step gives values to some variables, proves that none exist, or gives up.
#[derive(Clone, Debug, PartialEq)]
pub enum Step<P: 'static, M: 'static> {
    /// Independent steps, which must all succeed.
    All(List<Step<P, M>>),
    /// Steps that must all succeed, each using the values found before it.
    Then(List<Step<P, M>>),
    /// A decision list: a branch that finds nothing falls through to the next.
    Any(List<Step<P, M>>),
    /// A guard: a system with no variable to solve for.
    Test(System<P>),
    /// Gives the variable the root of a polynomial that is linear in it.
    Define(Var, P),
    /// Algorithm 1. The polynomials before the level do not hold the variable.
    Line(Level, System<P>),
    Method(M, System<P>),
    /// Gives up.
    Unknown,
}

impl<P, M> Step<P, M> {
    /// The steps that hold no other step, in order.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::All(steps) | Self::Then(steps) | Self::Any(steps) => {
                steps.iter().flat_map(Self::leaves).collected()
            }
            leaf => vec![leaf],
        }
    }

    pub fn system(&self) -> Option<&System<P>> {
        match self {
            Self::Test(system) | Self::Line(_, system) | Self::Method(_, system) => Some(system),
            _ => None,
        }
    }

    /// The variables that a leaf gives values to.
    pub fn vars(&self) -> &[Var] {
        match self {
            Self::Define(var, _) => core::slice::from_ref(var),
            _ => self.system().map_or(&[], |system| &system.vars),
        }
    }

    pub fn all_polys(&self) -> impl Iterator<Item = &P> {
        self.leaves().into_iter().flat_map(|leaf| match leaf {
            Self::Define(_, poly) => core::slice::from_ref(poly),
            _ => leaf.system().map_or(&[][..], |system| &system.polys),
        })
    }

    pub fn is_infeasible(&self) -> bool {
        matches!(self, Self::Any(branches) if branches.is_empty())
    }

    /// Converts each polynomial and each method. `f` also gets the variables that its step solves for.
    pub fn map<Q, N>(&self, f: &mut impl FnMut(&P, &[Var]) -> Q, link: &impl Fn(&M) -> N) -> Step<Q, N> {
        let mut each = |steps: &[Self]| steps.iter().map(|step| step.map(f, link)).collected();
        match self {
            Self::All(steps) => Step::All(each(steps)),
            Self::Then(steps) => Step::Then(each(steps)),
            Self::Any(steps) => Step::Any(each(steps)),
            Self::Test(system) => Step::Test(system.map(f)),
            Self::Define(var, poly) => Step::Define(*var, f(poly, &[*var])),
            Self::Line(level, system) => Step::Line(*level, system.map(f)),
            Self::Method(method, system) => Step::Method(link(method), system.map(f)),
            Self::Unknown => Step::Unknown,
        }
    }
}

impl Basic {
    /// The same step, among steps that name methods.
    pub fn widened<M>(&self) -> Step<Poly, M> {
        self.map(&mut |poly, _| poly.clone(), &|never| match *never {})
    }
}

impl<M> Step<Poly, M> {
    pub fn test(guard: &Formula) -> Self {
        match guard.value() {
            Some(true) => Self::all(Vec::new()),
            Some(false) => Self::any(Vec::new()),
            None => Self::Test(System::new(guard, &[])),
        }
    }

    /// Sets `var` to a constant.
    pub fn constant(var: Var, value: &Rat) -> Self {
        Self::Define(var, Poly::minus(var, value))
    }

    /// Algorithm 1.
    pub fn line(formula: &Formula, var: Var) -> Self {
        let (level, system) = System::line(formula, var);
        Self::Line(level, system)
    }

    pub fn all(steps: Vec<Self>) -> Self {
        Self::conjunction(steps, Self::All)
    }

    pub fn then(steps: Vec<Self>) -> Self {
        // A long chain of definitions must not become a deep one.
        let parts = |step| match step {
            Self::Then(List::Owned(parts)) => parts,
            other => vec![other],
        };
        Self::conjunction(steps.into_iter().flat_map(parts).collected(), Self::Then)
    }

    fn conjunction(mut steps: Vec<Self>, join: fn(List<Self>) -> Self) -> Self {
        if steps.iter().any(Self::is_infeasible) {
            return Self::any(Vec::new());
        }
        steps.retain(|step| !matches!(step, Self::All(parts) | Self::Then(parts) if parts.is_empty()));
        if steps.len() == 1 { steps.swap_remove(0) } else { join(steps.into()) }
    }

    pub fn any(mut branches: Vec<Self>) -> Self {
        branches.retain(|branch| !branch.is_infeasible());
        if branches.len() == 1 { branches.swap_remove(0) } else { Self::Any(branches.into()) }
    }
}
