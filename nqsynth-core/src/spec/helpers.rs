//! Auxiliary variables, and the conditions under which values are defined.

use super::fraction::Fraction;
use super::piecewise::Value;
use super::work::{Excess, Expanded, Work};
use crate::limits;

use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::sorted::{Map, Set};

/// Conditions for a value to be defined, by their numbers.
pub type Needs = Set<usize>;

#[derive(Clone, PartialEq)]
pub enum Meaning {
    /// A piecewise value, and whether it is continuous.
    Piece(bool),
    Root(Poly),
    Floor,
}

pub struct Helper {
    pub var: Var,
    pub meaning: Meaning,
    /// Exactly one value satisfies this, where the needs are met.
    pub definition: Formula,
    pub needs: Needs,
}

pub struct Helpers {
    /// Each may use those before it.
    pub list: Vec<Helper>,
    conditions: Vec<Formula>,
    numbers: Map<Formula, usize>,
    next_var: Var,
}

impl Helpers {
    pub fn new(next_var: Var) -> Self {
        Self { list: Vec::new(), conditions: Vec::new(), numbers: Map::new(), next_var }
    }

    pub fn fresh(&mut self) -> Expanded<Var> {
        self.next_var += 1;
        if self.next_var as usize > limits::VARIABLES {
            Err(Excess::Variables)
        } else {
            Ok(self.next_var - 1)
        }
    }

    /// A variable above all that are in use.
    pub fn spare(&self) -> Var {
        self.next_var
    }

    /// The conjuncts of a condition, as needs.
    pub fn need(&mut self, condition: Formula) -> Needs {
        let number = |part: Formula| {
            *self.numbers.or_insert_with(part, |part| {
                self.conditions.push(part.clone());
                self.conditions.len() - 1
            })
        };
        condition.conjuncts().into_iter().map(number).collected()
    }

    pub fn formula<'a>(&self, needs: impl IntoIterator<Item = &'a usize>) -> Formula {
        Formula::and(needs.into_iter().map(|&number| self.conditions[number].clone()))
    }

    /// The definition, with the value zero where needs beyond those in `met` fail.
    pub fn total(&self, helper: &Helper, met: &Needs) -> Formula {
        let guard = self.formula(helper.needs.difference(met));
        let otherwise = Formula::and([!guard.clone(), Formula::atom(Poly::var(helper.var), Signs::EQ)]);
        Formula::or([Formula::and([guard, helper.definition.clone()]), otherwise])
    }

    fn define(
        &mut self,
        meaning: Meaning,
        needs: Needs,
        definition: impl FnOnce(Var) -> Expanded<Formula>,
    ) -> Expanded<Value> {
        let (var, definition) = (self.next_var, definition(self.next_var)?);
        // The same definition gets the same variable.
        let as_new = |known: &Helper| {
            known.definition.map(|poly, signs| {
                Formula::atom(poly.renamed(|own| if own == known.var { var } else { own }), signs)
            })
        };
        let twin =
            self.list.iter().rev().take(limits::MOST_PIECES).find(|known| {
                known.meaning == meaning && known.needs == needs && as_new(known) == definition
            });
        if let Some(twin) = twin {
            return Ok(Value::variable(twin.var));
        }
        self.fresh()?;
        self.list.push(Helper { var, meaning, definition, needs });
        Ok(Value::variable(var))
    }

    /// A variable that equals `value`.
    pub fn name(&mut self, value: Value, needs: &Needs, work: &Work) -> Expanded<Value> {
        let meaning = Meaning::Piece(value.is_continuous());
        self.define(meaning, needs.clone(), |var| {
            value.sub(Value::variable(var), work)?.has_exact_sign(Signs::EQ, work)
        })
    }

    pub fn floor(&mut self, value: Value, needs: &Needs, work: &Work) -> Expanded<Value> {
        if let Some(constant) = value.as_const() {
            return Ok(Value::Plain((&Rat::from(constant.floor())).into()));
        }
        self.define(Meaning::Floor, needs.clone(), |var| {
            let rest = value.sub(Value::variable(var), work)?;
            let excess = rest.copy(work)?.sub(Value::Plain(Poly::ONE.into()), work)?;
            Ok(Formula::and([rest.has_sign(Signs::GE, work)?, excess.has_sign(Signs::LT, work)?]))
        })
    }

    /// The square root of a fraction, and what it needs beyond its divisors.
    pub fn root(
        &mut self,
        fraction: Fraction,
        is_nonnegative: bool,
        work: &Work,
    ) -> Expanded<(Value, Needs)> {
        let (radicand, divisor) = fraction.under_root(work)?;
        let needs =
            if is_nonnegative { Needs::new() } else { self.need(Formula::atom(radicand.clone(), Signs::GE)) };
        let root = match radicand.as_const().map(|n| (n.is_negative(), n.exact_sqrt())) {
            Some((true, _)) => Value::Plain(Poly::ZERO.into()),
            Some((_, Some(root))) => Value::Plain(Poly::from(root).into()),
            _ => self.define(Meaning::Root(radicand.clone()), needs.clone(), |var| {
                let root = Poly::var(var);
                Ok(Formula::and([
                    Formula::atom(&root * &root - &radicand, Signs::EQ),
                    Formula::atom(root, Signs::GE),
                ]))
            })?,
        };
        let size = Value::Plain(divisor).abs(work)?;
        Ok((root.mul(size.map(work, &|piece| piece.reciprocal(work).map(Value::Plain))?, work)?, needs))
    }

    /// Squares away the roots that only `formula` uses, where few meet in an atom and it stays small.
    pub fn remove_roots(
        &mut self,
        mut formula: Formula,
        keeps: &Formula,
        most_in_an_atom: usize,
        work: &Work,
    ) -> Formula {
        for index in (0..self.list.len()).rev() {
            let (var, roots) = (self.list[index].var, || {
                self.list.iter().filter(|helper| matches!(helper.meaning, Meaning::Root(_)))
            });
            let is_needed = keeps.has(var)
                || self.list[index + 1..]
                    .iter()
                    .any(|later| later.definition.has(var) || self.formula(&later.needs).has(var));
            let is_crowded = |poly: &Poly| {
                poly.has(var) && roots().filter(|root| poly.has(root.var)).count() > most_in_an_atom
            };
            let smaller = match &self.list[index].meaning {
                _ if is_needed => None,
                _ if !formula.has(var) => Some(formula.clone()),
                Meaning::Root(radicand) if !formula.atoms().any(|(poly, _)| is_crowded(poly)) => work
                    .share(limits::ELIMINATION_WORK, |budget| {
                        work.without_root(&formula, var, radicand, budget)
                    })
                    .ok()
                    .filter(|new| is_compact(new, &formula)),
                _ => None,
            };
            if let Some(smaller) = smaller {
                formula = smaller;
                self.list.remove(index);
            }
        }
        formula
    }
}

/// Whether an elimination has added little enough to a formula.
pub fn is_compact(new: &Formula, old: &Formula) -> bool {
    let terms = |formula: &Formula| formula.atoms().map(|(poly, _)| poly.term_count()).sum::<usize>();
    new.atoms().count() <= old.atoms().count() + limits::ELIMINATED_ATOMS
        && terms(new) <= terms(old) + limits::ELIMINATED_TERMS
        && new.atoms().all(|(poly, _)| super::work::degree(poly) <= limits::DEGREE)
}
