//! A graph that is put together during a call, from expanded polynomials.

use super::problem::Constants;
use super::{
    Atom, Clause, Formula, Function, Graph, Id, MINUS_ONE, Node, ONE, Problem, Table, Term, Terms, Variable,
    ZERO,
};
use crate::arithmetic::dense::Vector;
use nqsynth_runtime::formula;
use nqsynth_runtime::number::Wide;
use smallvec::SmallVec;

/// Two factors and zero, or a base twice and its exponent.
type Operands = (Id, Id, u32);

/// Polynomials are built term by term, and share their monomials. A few small ones need no allocation.
pub struct Polynomials {
    variables: Vector<Variable>,
    nodes: Table<Node>,
    terms: SmallVec<[Term; 256]>,
    constants: Constants<Wide>,
    formula: Table<Clause>,
    /// The products and powers among the nodes, in the order of their operands.
    monomials: SmallVec<[(Operands, Id); 16]>,
    /// Where the terms of the polynomial in hand start, and its constant.
    start: u32,
    constant: Wide,
}

impl Polynomials {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(variables: Vector<Variable>) -> Self {
        let mut own = Self {
            nodes: Table::new(),
            variables,
            terms: SmallVec::new(),
            constants: Constants::new(),
            formula: Table::new(),
            monomials: SmallVec::new(),
            start: 0,
            constant: Wide::ZERO,
        };
        own.nodes.resize(own.variables.len(), Node::Variable);
        own.constants.extend([0.0, 1.0, -1.0].map(Wide::exact));
        own
    }

    /// Adds a coefficient times some powers of nodes to the polynomial in hand, which has no like term yet.
    #[inline]
    pub fn add_term(&mut self, coefficient: Wide, powers: impl Iterator<Item = (Id, u32)>) {
        let mut monomial = None;
        for (base, exponent) in powers {
            let factor = match exponent {
                1 => base,
                _ => self.shared((base, base, exponent), Node::Apply(Function::Power(exponent), base)),
            };
            monomial = Some(match monomial {
                None => factor,
                Some(others) => self.shared((others, factor, 0), Node::Product(others, factor)),
            });
        }
        match monomial {
            None => self.constant = coefficient,
            Some(node) => {
                let constant = self.keep(coefficient);
                self.terms.push(Term(constant, node));
            }
        }
    }

    /// Ends the polynomial in hand, and returns its node.
    pub fn end_value(&mut self) -> Id {
        let constant = core::mem::replace(&mut self.constant, Wide::ZERO);
        let constant = self.keep(constant);
        self.end_sum(constant)
    }

    /// Ends the polynomial in hand, and returns the atom that it has one of these signs.
    #[inline]
    pub fn end_atom(&mut self, signs: formula::Signs) -> Atom {
        let level = -core::mem::replace(&mut self.constant, Wide::ZERO);
        if let [Term(coefficient, node)] = self.terms[self.start as usize..]
            && let coefficient = self.constants[coefficient as usize]
            && let Some(sign) = coefficient.sign().filter(|sign| sign.is_ne())
        {
            self.terms.pop();
            return Atom {
                node,
                level: self.keep(level.over(coefficient)),
                signs: signs.flipped_if(sign.is_lt()),
            };
        }
        Atom { node: self.end_sum(ZERO), level: self.keep(level), signs }
    }

    /// Adds a conjunct. `atom` builds each of its atoms.
    #[inline]
    pub fn require<P>(
        &mut self,
        nodes: &[formula::Node<P>],
        mut atom: impl FnMut(&mut Self, &P, formula::Signs) -> Atom,
    ) {
        let mut choices =
            self.formula.iter().filter(|clause| matches!(clause, Clause::Any(..))).count() as u32;
        for node in nodes {
            let clause = match *node {
                formula::Node::Atom(ref poly, signs) => Clause::Atom(atom(self, poly, signs)),
                formula::Node::And(below) => Clause::All(below),
                formula::Node::Or(below) => {
                    choices += 1;
                    Clause::Any(choices - 1, below)
                }
            };
            self.formula.push(clause);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn problem(&self, objective: Option<Id>) -> Problem<'_> {
        let graph = Graph { nodes: &self.nodes, terms: &self.terms };
        let mut problem = Problem::new(&self.variables, graph, Formula(&self.formula), &self.constants);
        problem.objective = objective;
        problem
    }

    fn end_sum(&mut self, constant: Id) -> Id {
        let end = self.terms.len() as u32;
        self.nodes.push(Node::Sum(constant, Terms(core::mem::replace(&mut self.start, end), end)));
        self.nodes.len() as Id - 1
    }

    #[inline]
    fn keep(&mut self, constant: Wide) -> Id {
        match constant {
            Wide { high: 0.0, low: 0.0, radius: 0.0 } => ZERO,
            Wide { high: 1.0, low: 0.0, radius: 0.0 } => ONE,
            Wide { high: -1.0, low: 0.0, radius: 0.0 } => MINUS_ONE,
            _ => {
                self.constants.push(constant);
                self.constants.len() as Id - 1
            }
        }
    }

    fn shared(&mut self, key: Operands, node: Node) -> Id {
        let place = self.monomials.binary_search_by_key(&key, |own| own.0).unwrap_or_else(|place| {
            self.monomials.insert(place, (key, self.nodes.len() as Id));
            self.nodes.push(node);
            place
        });
        self.monomials[place].1
    }
}
