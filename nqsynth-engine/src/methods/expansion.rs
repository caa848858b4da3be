//! A graph of sums, products and powers, multiplied out for the exact methods.

use super::task::{Kind, Task};
use crate::quotient::Quotient;
use alloc::vec::Vec;
use nqsynth_numeric::arithmetic::Exact;
use nqsynth_numeric::expression::{self, Atom, Clause, Domain, Function, Id, Node, Spec, Term, Variable};
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::Input;

/// The work of evaluating one constant in fractions, and of one step on a small polynomial.
const WORK_OF_A_STEP: u64 = 400;
/// A higher power would take too much memory, even of one variable.
const MOST_DEGREE: u32 = 1_000;

/// The task of a spec at these inputs. `None` if it has another node or a constant that is no short fraction, or if
/// the budget runs out.
pub fn task(spec: &Spec, inputs: &[Input], budget: &Budget) -> Option<Task> {
    let is_polynomial = |node: &Node| {
        matches!(
            node,
            Node::Variable | Node::Sum(..) | Node::Product(..) | Node::Apply(Function::Power(_), _)
        )
    };
    if spec.has_functions || !spec.nodes.iter().all(is_polynomial) {
        return None;
    }
    budget
        .spend(WORK_OF_A_STEP * (spec.constants.len() + spec.terms.len() + spec.formula.len()) as u64)
        .ok()?;
    let mut expander = Expander { spec, constants: spec.exact_constants(inputs), values: Vec::new(), budget };
    for (id, &node) in (0..).zip(spec.nodes.iter()) {
        let value = expander.value(id, node)?;
        expander.values.push(value);
    }
    let mut kinds: Vec<(Var, Kind)> =
        (0..).zip(spec.variables.iter()).map(|(var, variable)| (var, kind(variable.domain))).collected();
    let formula = Formula::and([expander.conjunction()?, ranges(&spec.variables)?]);
    let objective = spec.objective.map(|node| {
        let (bound, Quotient { num, den }) = (kinds.len() as Var, &expander.values[node as usize]);
        kinds.push((bound, Kind::Value));
        (bound, Formula::atom(num.clone() + &Poly::var(bound).scaled(&-den), Signs::LE))
    });
    Some(Task { formula, definitions: Vec::new(), objective, kinds, thorough: false, scales: Vec::new() })
}

fn kind(domain: Domain) -> Kind {
    match domain {
        Domain::Double => Kind::Double,
        Domain::Single => Kind::Single,
        Domain::Whole => Kind::Whole,
        Domain::Rational => Kind::Rational,
        Domain::Real => Kind::Witness,
    }
}

/// The ends of each whole type. A graph has them rounded outward, and the greatest value is one less than a power of two.
fn ranges(variables: &[Variable]) -> Option<Formula> {
    let mut atoms = Vec::new();
    for (var, Variable { range, .. }) in
        (0..).zip(variables).filter(|(_, variable)| variable.range.is_finite())
    {
        let bits = Rat::from_f64(range.hi + 1.0)?.floor().bits() - 1;
        let top = &Int::ONE << bits;
        let least = if range.lo < -1.0 { -&top } else { Int::ZERO };
        atoms.push(Formula::atom(Poly::minus(var, &least.into()), Signs::GE));
        atoms.push(Formula::atom(Poly::minus(var, &(top - Int::ONE).into()), Signs::LE));
    }
    Some(Formula::and(atoms))
}

struct Expander<'a> {
    spec: &'a Spec,
    constants: Vec<Exact>,
    values: Vec<Quotient>,
    budget: &'a Budget,
}

impl Expander<'_> {
    fn constant(&self, id: Id) -> Option<Quotient> {
        let Rat { num, den } = self.constants[id as usize].fraction()?.clone().reduced();
        Some(Quotient { num: num.into(), den })
    }

    fn product(&self, a: &Quotient, b: &Quotient) -> Option<Quotient> {
        self.budget.spend(WORK_OF_A_STEP + a.den.weight() * b.den.weight()).ok()?;
        Some(Quotient { num: a.num.times(&b.num, self.budget).ok()?, den: &a.den * &b.den })
    }

    fn sum(&self, a: &Quotient, b: &Quotient) -> Option<Quotient> {
        let weight = (a.num.weight() + b.num.weight() + a.den.weight()) * a.den.weight().max(b.den.weight());
        self.budget.spend(WORK_OF_A_STEP + 20 * weight).ok()?;
        Some(a.plus(b))
    }

    fn value(&self, id: Id, node: Node) -> Option<Quotient> {
        let of = |operand: Id| &self.values[operand as usize];
        match node {
            Node::Variable => Some(Quotient::of(Poly::var(id))),
            Node::Product(a, b) => self.product(of(a), of(b)),
            Node::Apply(Function::Power(exponent @ ..=MOST_DEGREE), base) => {
                (1..exponent).try_fold(of(base).clone(), |power, _| self.product(&power, of(base)))
            }
            Node::Sum(start, terms) => {
                let add = |sum: Quotient, &Term(coefficient, operand): &Term| {
                    self.sum(&sum, &self.product(&self.constant(coefficient)?, of(operand))?)
                };
                self.spec.graph().terms(terms).iter().try_fold(self.constant(start)?, add)
            }
            _ => None,
        }
    }

    fn conjunction(&self) -> Option<Formula> {
        let formula = expression::Formula(&self.spec.formula);
        let starts =
            core::iter::successors(Some(0), |&index| formula.0.get(index).map(|_| formula.end(index)));
        let conjuncts = starts.filter(|&index| index < formula.0.len()).map(|index| self.clause(index));
        Some(Formula::and(conjuncts.collected::<Option<Vec<_>>>()?))
    }

    fn clause(&self, index: usize) -> Option<Formula> {
        let formula = expression::Formula(&self.spec.formula);
        let Clause::Atom(Atom { node, level, signs }) = formula.0[index] else {
            let operands = formula.operands(index).map(|(_, operand)| self.clause(operand));
            return Some(Formula::join(
                matches!(formula.0[index], Clause::All(_)),
                operands.collected::<Option<Vec<_>>>()?,
            ));
        };
        Some(Formula::atom(
            self.sum(&self.values[node as usize], &self.constant(level)?.negated())?.num,
            signs,
        ))
    }
}
