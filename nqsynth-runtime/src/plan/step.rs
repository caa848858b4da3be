//! Programs as plain data. `P` is a polynomial: symbolic in a plan, compiled in a program.

use crate::formula::{Formula, Node, Signs};
use crate::lifting::{Cells, Tower};
use crate::list::List;
use crate::number::Rat;
use crate::outcome::Guarantee;
use crate::poly::{Poly, Var};
use std::collections::BTreeMap;

/// A formula to be solved for `vars`. Its other variables have values by then.
#[derive(Clone, Debug, PartialEq)]
pub struct System<P: 'static> {
    pub vars: List<Var>,
    pub polys: List<P>,
    /// Its atoms index `polys`.
    pub formula: List<Node<u32>>,
}

/// A step gives values to some variables, proves that none exist, or gives up.
#[derive(Clone, Debug, PartialEq)]
pub enum Step<P: 'static> {
    /// Independent steps, which must all succeed.
    All(List<Step<P>>),
    /// Steps that must all succeed, each using the values found before it.
    Then(List<Step<P>>),
    /// A decision list: a branch that finds nothing falls through to the next.
    Any(List<Step<P>>),
    /// A guard: a system with no variable to solve for.
    Test(System<P>),
    /// Gives the variable the root of a polynomial that is linear in it.
    Define(Var, P),
    /// Lifting over rational cells. With one variable, this is Algorithm 1.
    Lift(Tower<P>),
    /// Lifting, with the projection made during the call.
    Project(System<P>, Cells),
    /// A system that is linear in its variables.
    Simplex(System<P>),
    /// A system too large to plan with parameters: it is planned during the call, under a limit.
    Replan(System<P>),
    /// A system without parameters that is too large for lifting.
    Search(System<P>),
    /// Gives up.
    Unknown,
}

impl<P> System<P> {
    pub fn map<Q>(&self, f: &mut impl FnMut(&P, &[Var]) -> Q) -> System<Q> {
        let polys = self.polys.iter().map(|poly| f(poly, &self.vars)).collect();
        System { vars: self.vars.clone(), polys, formula: self.formula.clone() }
    }

    /// The formula, over the polynomials that `poly` gives.
    pub fn formula_with(&self, mut poly: impl FnMut(&P) -> Poly) -> Formula {
        Formula::build(&self.formula, |&index, signs| Formula::atom(poly(&self.polys[index as usize]), signs))
    }
}

impl System<Poly> {
    pub fn new(formula: &Formula, vars: &[Var]) -> Self {
        Self::with_polys(formula, vars, Vec::new())
    }

    /// The system whose list of polynomials starts with `polys`. An atom indexes the first that is its own.
    pub fn with_polys(formula: &Formula, vars: &[Var], mut polys: Vec<Poly>) -> Self {
        let mut places: BTreeMap<&Poly, u32> = BTreeMap::new();
        for (poly, place) in polys.iter().zip(0..) {
            places.entry(poly).or_insert(place);
        }
        let mut added = Vec::new();
        for (poly, _) in formula.atoms() {
            places.entry(poly).or_insert_with(|| {
                added.push(poly.clone());
                (polys.len() + added.len() - 1) as u32
            });
        }
        let formula = formula.nodes().iter().map(|node| node.map(|poly| places[poly])).collect();
        polys.append(&mut added);
        Self { vars: vars.to_vec().into(), polys: polys.into(), formula }
    }

    pub fn to_formula(&self) -> Formula {
        self.formula_with(Poly::clone)
    }
}

impl<P> Step<P> {
    /// What the step promises. Each kind of leaf has its argument in `docs/how-it-works.md`.
    pub fn guarantee(&self) -> Guarantee {
        match self {
            Self::All(steps) | Self::Then(steps) | Self::Any(steps) => {
                steps.iter().map(Self::guarantee).min().unwrap_or(Guarantee::Complete)
            }
            Self::Test(_) | Self::Define(..) | Self::Simplex(_) => Guarantee::Complete,
            Self::Lift(Tower { cells, .. }) | Self::Project(_, cells) => cells.guarantee(),
            Self::Replan(_) | Self::Search(_) | Self::Unknown => Guarantee::Sound,
        }
    }

    /// Whether the first branches, which take all but degenerate inputs, lead to a search.
    pub(crate) fn usually_searches(&self) -> bool {
        match self {
            Self::All(steps) | Self::Then(steps) => steps.iter().any(Self::usually_searches),
            Self::Any(branches) => branches.first().is_some_and(Self::usually_searches),
            leaf => matches!(leaf, Self::Replan(_) | Self::Search(_)),
        }
    }

    /// The steps that hold no other step, in order.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::All(steps) | Self::Then(steps) | Self::Any(steps) => {
                steps.iter().flat_map(Self::leaves).collect()
            }
            leaf => vec![leaf],
        }
    }

    pub fn system(&self) -> Option<&System<P>> {
        match self {
            Self::Test(system)
            | Self::Lift(Tower { system, .. })
            | Self::Project(system, _)
            | Self::Simplex(system)
            | Self::Replan(system)
            | Self::Search(system) => Some(system),
            _ => None,
        }
    }

    /// The variables that a leaf gives values to.
    pub fn vars(&self) -> &[Var] {
        match self {
            Self::Define(var, _) => std::slice::from_ref(var),
            _ => self.system().map_or(&[], |system| &system.vars),
        }
    }

    pub fn all_polys(&self) -> impl Iterator<Item = &P> {
        self.leaves().into_iter().flat_map(|leaf| match leaf {
            Self::Define(_, poly) => std::slice::from_ref(poly),
            _ => leaf.system().map_or(&[][..], |system| &system.polys),
        })
    }

    pub fn is_infeasible(&self) -> bool {
        matches!(self, Self::Any(branches) if branches.is_empty())
    }

    /// Converts each polynomial. `f` also gets the variables that its step solves for.
    pub fn map<Q>(&self, f: &mut impl FnMut(&P, &[Var]) -> Q) -> Step<Q> {
        let mut each = |steps: &[Self]| steps.iter().map(|step| step.map(f)).collect();
        match self {
            Self::All(steps) => Step::All(each(steps)),
            Self::Then(steps) => Step::Then(each(steps)),
            Self::Any(steps) => Step::Any(each(steps)),
            Self::Test(system) => Step::Test(system.map(f)),
            Self::Define(var, poly) => Step::Define(*var, f(poly, &[*var])),
            Self::Lift(Tower { system, levels, cells }) => {
                Step::Lift(Tower { system: system.map(f), levels: levels.clone(), cells: *cells })
            }
            Self::Project(system, cells) => Step::Project(system.map(f), *cells),
            Self::Simplex(system) => Step::Simplex(system.map(f)),
            Self::Replan(system) => Step::Replan(system.map(f)),
            Self::Search(system) => Step::Search(system.map(f)),
            Self::Unknown => Step::Unknown,
        }
    }
}

impl Step<Poly> {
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
        Self::Lift(Tower::line(formula, var))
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
        Self::conjunction(steps.into_iter().flat_map(parts).collect(), Self::Then)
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

/// A smaller problem, and the steps that extend its solutions to the original one.
pub(crate) struct Case {
    pub formula: Formula,
    pub vars: Vec<Var>,
    pub then: Vec<Step<Poly>>,
}

/// `vars` without those in `removed`.
pub(crate) fn without(vars: &[Var], removed: &[Var]) -> Vec<Var> {
    vars.iter().copied().filter(|var| !removed.contains(var)).collect()
}

pub(crate) fn equation(poly: Poly) -> Formula {
    Formula::atom(poly, Signs::EQ)
}
