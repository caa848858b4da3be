//! Programs with typed outputs, lists, objectives or real variables inside the spec. A call picks among
//! the methods once it knows the inputs; the build decides what can be promised.

use super::projection::{Projection, projection};
use super::trial;
use crate::limits::{MAX_BOX, MAX_LEVELS, MAX_LINEAR_WHOLE};
use crate::methods::convex::is_convex_function;
use crate::methods::lifting::{Cells, real_implies_rational};
use crate::methods::optimise::polynomial;
use crate::methods::real::{Problem, generic_parts};
use crate::methods::task::{Kind, Task};
use crate::methods::whole::box_size;
use alloc::vec::Vec;
use core::convert::Infallible;
use nqsynth_numeric::expression::Tolerance;
use nqsynth_runtime::Guarantee;
use nqsynth_runtime::budget::{Budget, Effort, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs, is_flat};
use nqsynth_runtime::list::List;
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    One,
    All,
    /// The least value of the objective. With `nonnegative`, its form shows that it is never below zero.
    Least {
        tolerance: Tolerance,
        nonnegative: bool,
    },
}

/// The method that a query's guarantee rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// One output, decided from roots.
    Line,
    Simplex,
    /// Linear constraints and a convex objective.
    Pivoting,
    Covering,
    /// A covering, of which the rational points are visited.
    RationalCells,
    Lattice,
    Box,
    Search,
}

impl Basis {
    pub fn guarantee(self) -> Guarantee {
        match self {
            Self::RationalCells => Guarantee::Interior,
            Self::Search => Guarantee::Sound,
            _ => Guarantee::Complete,
        }
    }
}

/// Every system lists all the variables, in the order of `kinds`.
#[derive(Clone, Debug, PartialEq)]
pub struct Query<P: 'static> {
    pub goal: Goal,
    pub basis: Basis,
    pub kinds: List<Kind>,
    pub system: System<P>,
    /// One for each defined variable, and then one that bounds the objective, if there is one.
    pub definitions: List<System<P>>,
    /// What a call lifts through in floats, before any exact method.
    pub projection: Option<Projection<P>>,
}

impl<P> Query<P> {
    pub fn map<Q>(&self, f: &mut impl FnMut(&P, &[Var]) -> Q) -> Query<Q> {
        let (system, definitions) =
            (self.system.map(f), self.definitions.iter().map(|system| system.map(f)).collected());
        let projection = self
            .projection
            .as_ref()
            .map(|own| Projection { levels: own.levels.clone(), system: own.system.map(f) });
        Query {
            goal: self.goal,
            basis: self.basis,
            kinds: self.kinds.clone(),
            system,
            definitions,
            projection,
        }
    }

    /// Whether it has a linear or convex polynomial objective under a conjunction of linear atoms, and only outputs.
    pub fn is_polyhedron(&self) -> bool {
        self.basis == Basis::Pivoting
            && self.kinds.iter().all(|&kind| kind.is_output() || kind == Kind::Value)
            && matches!(&self.definitions[..], [above] if above.formula.len() == 1)
            && is_flat(&self.system.formula)
    }

    /// The task, if `formula` gives each of its formulas.
    pub fn try_task<E>(&self, mut formula: impl FnMut(&System<P>) -> Result<Formula, E>) -> Result<Task, E> {
        let kinds: Vec<(Var, Kind)> =
            self.system.vars.iter().copied().zip(self.kinds.iter().copied()).collected();
        let named =
            kinds.iter().filter(|(_, kind)| matches!(kind, Kind::Defined | Kind::Floor | Kind::Value));
        let mut definitions: Vec<_> = named
            .zip(self.definitions.iter())
            .map(|((var, _), system)| Ok((*var, formula(system)?)))
            .collected::<Result<_, E>>()?;
        let objective = definitions.pop_if(|_| matches!(self.goal, Goal::Least { .. }));
        Ok(Task {
            formula: formula(&self.system)?,
            definitions,
            objective,
            kinds,
            thorough: self.basis != Basis::Search,
            scales: Vec::new(),
        })
    }
}

impl Query<Poly> {
    /// The task with the inputs as parameters.
    pub fn task(&self) -> Task {
        let Ok(task) = self.try_task(|system| Ok::<_, Infallible>(system.to_formula()));
        task
    }
}

/// What the form of a spec shows, and its expansion no longer does.
#[derive(Clone, Copy, Default)]
pub struct Form {
    /// Every defined variable is a continuous function.
    pub is_continuous: bool,
    /// The objective is convex for all inputs.
    pub is_convex: bool,
}

/// The query for a task whose inputs are parameters.
pub fn plan(task: &Task, goal: Goal, form: Form, budget: &Budget) -> Query<Poly> {
    let (vars, kinds): (Vec<Var>, Vec<Kind>) = task.kinds.iter().copied().unzip();
    let definitions = task
        .definitions
        .iter()
        .chain(&task.objective)
        .map(|(_, formula)| System::new(formula, &vars))
        .collected();
    let basis = basis(task, goal, form, budget).unwrap_or(Basis::Search);
    let projection = lifted_in_floats(task, goal, budget)
        .and_then(|formula| projection(&formula, &task.unknowns(), budget));
    Query {
        goal,
        basis,
        kinds: kinds.into(),
        system: System::new(&task.formula, &vars),
        definitions,
        projection,
    }
}

/// The formula that calls should lift through in floats, if there is one.
fn lifted_in_floats(task: &Task, goal: Goal, budget: &Budget) -> Option<Formula> {
    let (formula, vars) = (&task.formula, task.unknowns());
    if let (Goal::One, &[(var, Kind::Whole)]) = (goal, &task.kinds[..]) {
        // A bound moves out by a half, so that the integer on it lies in a gap.
        return Some(formula.map(|poly, signs| match signs {
            Signs::GE | Signs::LE if poly.vars().into_iter().eq([var]) => Formula::atom(
                poly.scaled(&2.into()) + &Poly::from(Int::from(if signs == Signs::GE { 1 } else { -1 })),
                signs,
            ),
            _ => Formula::atom(poly.clone(), signs),
        }));
    }
    let has_equation = formula.atoms().any(|(_, signs)| signs == Signs::EQ);
    if goal != Goal::One || task.has(|kind| !kind.is_float()) || has_equation && vars.len() > 1 {
        return None;
    }
    (!trial::prefers_descent(formula, &vars, budget)).then(|| formula.clone())
}

fn is_linear(formula: &Formula, vars: &[Var]) -> bool {
    formula.atoms().all(|(poly, _)| poly.degree_in(vars) <= 1)
}

fn basis(task: &Task, goal: Goal, form: Form, budget: &Budget) -> Metered<Basis> {
    let (whole, all) = (task.vars(Kind::is_whole), task.vars(|_| true));
    let formula =
        task.working(&task.objective.as_ref().map_or(Formula::constant(true), |(_, above)| above.clone()));
    if whole.is_empty() {
        return continuous(task, &formula, goal, form, budget);
    }
    let fixed = Formula::and(
        formula.conjuncts().into_iter().filter(|part| part.vars().iter().all(|var| all.contains(var))),
    );
    let sizes = box_size(&fixed, &whole, budget)?;
    let is_bounded = task.objective.is_none() || sizes.iter().all(|size| size.is_finite());
    let mut rest = task.clone();
    rest.kinds.retain(|(_, kind)| !kind.is_whole());
    let is_pure = !rest.has(|kind| kind != Kind::Value);
    if whole.len() == 1 && task.vars(Kind::is_output) == whole {
        let is_polynomial = |(var, above): &(Var, Formula)| {
            above
                .atoms()
                .all(|(poly, _)| poly.coefficients(*var).get(1).is_none_or(|factor| !factor.has(whole[0])))
                && above.atoms().count() == 1
        };
        if is_bounded || is_pure && task.objective.as_ref().is_some_and(is_polynomial) {
            return if is_pure {
                Ok(Basis::Line)
            } else {
                continuous(task, &formula, Goal::One, form, budget).map(|_| Basis::Line)
            };
        }
    }
    let has_only_equations = || {
        formula.facts().len() == formula.atoms().count()
            && formula.atoms().all(|(poly, signs)| {
                signs == Signs::EQ || all.iter().filter(|&&var| poly.has(var)).count() <= 1
            })
    };
    let basis = if is_linear(&formula, &all)
        && !task.has(Kind::is_inner)
        && (whole.len() <= MAX_LINEAR_WHOLE || has_only_equations())
        && (is_pure || goal == Goal::One)
    {
        Basis::Lattice
    } else if sizes.iter().skip(usize::from(is_pure)).product::<f64>()
        <= if is_pure { MAX_BOX } else { MAX_BOX / 1e3 }
    {
        Basis::Box
    } else {
        Basis::Search
    };
    let is_complete =
        is_pure || continuous(&rest, &formula, goal, form, budget)?.guarantee() == Guarantee::Complete;
    Ok(if is_bounded && is_complete { basis } else { Basis::Search })
}

/// Fails if no exact method is affordable.
fn continuous(task: &Task, formula: &Formula, goal: Goal, form: Form, budget: &Budget) -> Metered<Basis> {
    let (outputs, unknowns, all) = (task.vars(Kind::is_output), task.unknowns(), task.vars(|_| true));
    let is_flat = !task.has(Kind::is_inner) && is_linear(formula, &all);
    if goal == Goal::One && is_flat {
        return Ok(if all.len() == 1 { Basis::Line } else { Basis::Simplex });
    }
    if task.objective.is_some()
        && !task.has(Kind::is_inner)
        && (is_flat
            || is_linear(&task.working(&Formula::constant(true)), &all)
                && has_convex_objective(task, form, budget)?)
    {
        return Ok(Basis::Pivoting);
    }
    let is_piecewise = !task.has(|kind| kind.is_inner() || kind == Kind::Witness)
        && task.definitions.iter().all(|(var, own)| own.atoms().all(|(poly, _)| poly.degree(*var) <= 1));
    if outputs.len() == 1 && is_piecewise {
        return Ok(Basis::Line);
    }
    let (generic, levels) = (trial::generic(formula, &all, budget)?, task.vars(|kind| kind != Kind::Value));
    let is_rational = task.has(|kind| kind == Kind::Rational);
    if task.objective.is_some() {
        trial::project(&generic, &levels, Cells::General, budget)?;
    } else if goal == Goal::One && !is_rational || levels.len() <= MAX_LEVELS + 2 {
        let problem = Problem { formula: &generic, vars: &unknowns, inner: &task.axes(Kind::is_inner) };
        for part in generic_parts(problem, Effort::within(budget))? {
            trial::project(&part, &Vec::from_iter(part.vars()), Cells::General, budget)?;
        }
    } else {
        return Ok(Basis::Search);
    }
    let is_open = form.is_continuous
        && !task.has(Kind::is_inner)
        && task.formula.atoms().all(|(poly, signs)| signs.is_strict() || poly.degree_in(&all) == 0);
    let is_dense = || {
        outputs == levels
            && real_implies_rational(&task.formula, &outputs)
            && task.objective.as_ref().is_none_or(|(_, above)| above.atoms().count() == 1)
    };
    Ok(match goal {
        _ if !is_rational || outputs.len() <= 1 || is_flat => Basis::Covering,
        Goal::One if is_open => Basis::Covering,
        _ if is_dense() => Basis::Covering,
        Goal::Least { .. } => Basis::Search,
        _ => Basis::RationalCells,
    })
}

fn has_convex_objective(task: &Task, form: Form, budget: &Budget) -> Metered<bool> {
    let (Some((objective, _)), vars) = (polynomial(task), task.unknowns()) else { return Ok(false) };
    let is_constant = |(powers, _): &(Vec<(Var, u32)>, _)| {
        let (own, all) = (
            powers.iter().filter(|(var, _)| vars.contains(var)).map(|(_, e)| e).sum::<u32>(),
            powers.iter().map(|(_, e)| e).sum::<u32>(),
        );
        own < 2 || own == all
    };
    let mut quadratic = Poly::ZERO;
    for (powers, n) in
        objective.terms().into_iter().filter(|(powers, _)| powers.iter().all(|(var, _)| vars.contains(var)))
    {
        quadratic.add_term(&powers, n.clone());
    }
    Ok(objective.degree_in(&vars) <= 2
        && (form.is_convex
            || objective.terms().iter().all(is_constant) && is_convex_function(&quadratic, &vars, budget)?))
}
