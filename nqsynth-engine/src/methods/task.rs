//! A typed problem with its inputs substituted.

use super::covering::{self, Axis, Range, Role};
use crate::algebra::algebraic::Algebraic;
use crate::algebra::solution::Solution;
use alloc::vec::Vec;
use nqsynth_numeric::expression::Domain;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::sort;

/// What a variable is. The first four are outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Rational,
    Double,
    Single,
    /// An integer or a `bool`, whose range is part of the formula.
    Whole,
    /// A real function of earlier variables, such as a square root.
    Defined,
    /// A whole function of earlier variables.
    Floor,
    /// The variable of an `exists` that is inside no `forall`.
    Witness,
    /// The variables of other quantifiers, from the outermost in.
    Exists,
    Forall,

    /// A bound on the objective.
    Value,
}

impl Kind {
    pub fn is_output(self) -> bool {
        matches!(self, Self::Rational | Self::Whole) || self.is_float()
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::Double | Self::Single)
    }

    pub fn is_whole(self) -> bool {
        matches!(self, Self::Whole | Self::Floor)
    }

    pub fn is_inner(self) -> bool {
        matches!(self, Self::Exists | Self::Forall)
    }

    /// Whether a solution gives it a value, which is not returned.
    pub fn is_hidden(self) -> bool {
        matches!(self, Self::Defined | Self::Floor | Self::Witness)
    }

    /// The floats to which its value is rounded.
    #[inline]
    pub fn floats(self) -> Domain {
        if self == Self::Single { Domain::Single } else { Domain::Double }
    }

    fn axis(self, var: Var) -> Axis {
        let (range, role) = match self {
            Self::Rational => (Range::Fractions, Role::Listed),
            Self::Double | Self::Single => (Range::Real, Role::Listed),
            Self::Whole => (Range::Whole, Role::Listed),
            Self::Floor => (Range::Whole, Role::Witness),
            Self::Defined | Self::Witness | Self::Value => (Range::Real, Role::Witness),
            Self::Exists => (Range::Real, Role::Exists),

            Self::Forall => (Range::Real, Role::Forall),
        };
        Axis { var, range, role }
    }
}

#[derive(Clone)]
pub struct Task {
    /// The spec as it was written: its equations are those that floats cannot meet.
    pub formula: Formula,
    /// Each defined variable with a formula that exactly one value of it satisfies.
    pub definitions: Vec<(Var, Formula)>,
    /// A variable, and the formula that the objective is at most that.
    pub objective: Option<(Var, Formula)>,
    /// The variables that have no value yet, from the outputs to the innermost.
    pub kinds: Vec<(Var, Kind)>,
    /// Whether a guarantee rests on this task, so that work on it has no limit.
    pub thorough: bool,
    /// Variables that stand for those of the spec divided by a power of two, with its exponent.
    pub scales: Vec<(Var, i64)>,
}

impl Task {
    pub fn vars(&self, is_wanted: fn(Kind) -> bool) -> Vec<Var> {
        self.kinds.iter().filter(|(_, kind)| is_wanted(*kind)).map(|(var, _)| *var).collected()
    }

    pub fn has(&self, is_wanted: fn(Kind) -> bool) -> bool {
        self.kinds.iter().any(|(_, kind)| is_wanted(*kind))
    }

    /// The exponent of the power of two that a variable's value is multiplied by in the spec.
    pub fn scale(&self, var: Var) -> i64 {
        self.scales.iter().find(|(own, _)| *own == var).map_or(0, |(_, exponent)| *exponent)
    }

    /// The outputs and the hidden variables.
    pub fn unknowns(&self) -> Vec<Var> {
        self.vars(|kind| kind.is_output() || kind.is_hidden())
    }

    pub fn axes(&self, is_wanted: fn(Kind) -> bool) -> Vec<Axis> {
        self.kinds.iter().filter(|(_, kind)| is_wanted(*kind)).map(|(var, kind)| kind.axis(*var)).collected()
    }

    /// The axes of a covering of `formula` that lists the outputs.
    pub fn listing(&self, formula: &Formula) -> Vec<Axis> {
        let mut axes = self.axes(|kind| kind != Kind::Value);
        let order = covering::order(formula, &self.vars(Kind::is_output), 0);
        sort::by_key(&mut axes[..order.len()], |axis| {
            (axis.range != Range::Whole, order.iter().position(|&var| var == axis.var))
        });
        axes
    }

    /// The task with some variables fixed.
    pub fn at(&self, values: &[(Var, Rat)], budget: &Budget) -> Metered<Self> {
        let is_free = |var: &Var| values.iter().all(|(fixed, _)| fixed != var);
        let at = |(var, formula): &(Var, Formula)| Ok((*var, formula.at(values, budget)?));
        let (free, fixed): (Vec<_>, Vec<_>) = self
            .definitions
            .iter()
            .map(at)
            .collected::<Metered<Vec<_>>>()?
            .into_iter()
            .partition(|(var, _)| is_free(var));
        Ok(Self {
            formula: Formula::and(
                fixed.into_iter().map(|(_, formula)| formula).chain([self.formula.at(values, budget)?]),
            ),
            definitions: free,
            objective: self.objective.as_ref().map(at).transpose()?,
            kinds: self.kinds.iter().copied().filter(|(var, _)| is_free(var)).collected(),
            thorough: self.thorough,
            scales: self.scales.clone(),
        })
    }

    /// Whether a variable is of this kind.
    pub fn is(&self, var: Var, kind: Kind) -> bool {
        self.kinds.contains(&(var, kind))
    }

    /// The whole outputs among `fixed` and the values of the other outputs, in order.
    pub fn joined(&self, fixed: &Values, rest: Values) -> Values {
        let mut values = fixed.clone();
        values.retain(|(var, _)| self.is(*var, Kind::Whole));
        values.extend(rest);
        sort::by_key(&mut values, |(var, _)| *var);
        values
    }

    /// The outputs of a solution, if all are rational.
    pub fn rational_outputs(&self, solution: &Solution) -> Option<Values> {
        let Solution::Exact(point, _) = solution else { return None };
        self.vars(Kind::is_output)
            .into_iter()
            .map(|var| Some((var, point.rational(var)?.clone())))
            .collected()
    }

    /// The conjunction of the definitions.
    pub fn defined(&self) -> Formula {
        Formula::and(self.definitions.iter().map(|(_, formula)| formula.clone()))
    }

    /// The formula with `extra` and the definitions. Where a smaller value of a variable is never worse,
    /// it need only be at least what defines it, which keeps sums of `abs` and of `sqrt` convex.
    pub fn working(&self, extra: &Formula) -> Formula {
        let mut formula = Formula::and([self.formula.clone(), extra.clone()]).simplified();
        for (var, definition) in self.definitions.iter().rev() {
            let direction = |poly: &Poly, signs: Signs| match &poly.coefficients(*var)[..] {
                [_] => Signs::ANY,
                [_, Poly::Const(slope)] if !signs.is_symmetric() => {
                    (signs & Signs::NE).flipped_if(slope.is_negative())
                }
                _ => Signs::NONE,
            };
            let better =
                formula.atoms().fold(Signs::NE, |better, (poly, signs)| better & direction(poly, signs));
            let relaxed = self
                .kinds
                .contains(&(*var, Kind::Defined))
                .then(|| relaxed(definition, *var, better))
                .flatten();
            formula = Formula::and([formula, relaxed.unwrap_or_else(|| definition.clone())]);
        }
        formula.simplified()
    }

    /// The values of the defined variables, given all that they depend on.
    pub fn define(&self, values: &Values, budget: &Budget) -> Metered<Option<Algebraic>> {
        if self.definitions.is_empty() {
            return Ok(Some(Algebraic::default()));
        }
        covering::find(
            &self.defined().at(values, budget)?,
            &self.axes(|kind| matches!(kind, Kind::Defined | Kind::Floor)),
            budget,
        )
    }
}

/// The definition of a greatest or least value, or of a square root, as a bound on one side. `better`
/// is the direction in which the variable does no harm.
fn relaxed(definition: &Formula, var: Var, better: Signs) -> Option<Formula> {
    let conjuncts = definition.conjuncts();
    // The sign that an atom gives to a change of the variable, if its leading coefficient is a constant.
    let side = |(poly, signs): (&Poly, Signs)| {
        Some(signs.flipped_if(poly.coefficients(var).last()?.as_const()?.is_negative()))
    };
    let bound = if better.meets(Signs::LT) { Signs::GE } else { Signs::LE };
    let is_bound = |part: &Formula| {
        part.as_atom().is_some_and(|atom| atom.0.degree(var) == 1 && side(atom) == Some(bound))
    };
    let is_equation = |(poly, signs): (&Poly, Signs)| signs == Signs::EQ && poly.has(var);
    let (bounds, others): (Vec<_>, Vec<_>) = conjuncts.into_iter().partition(is_bound);
    let ([choice], true) = (&others[..], better != Signs::NONE && !bounds.is_empty()) else { return None };
    let options = choice.disjuncts();
    if options.iter().all(|option| {
        option.as_atom().is_some_and(|atom| {
            is_equation(atom) && bounds.iter().any(|part| part.as_atom().is_some_and(|own| own.0 == atom.0))
        })
    }) {
        return Some(Formula::and(bounds));
    }
    let (square, _) = choice.as_atom().filter(|&atom| {
        is_equation(atom) && bound == Signs::GE && bounds == [Formula::atom(Poly::var(var), Signs::GE)]
    })?;
    let [_, middle, Poly::Const(leading)] = &square.coefficients(var)[..] else { return None };
    middle.is_zero().then(|| {
        Formula::and(
            bounds
                .into_iter()
                .chain([Formula::atom(square.clone(), Signs::GE.flipped_if(leading.is_negative()))]),
        )
    })
}
