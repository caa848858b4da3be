//! Boolean combinations of sign conditions on polynomials.

mod node;
mod signs;
mod simplify;

pub use node::{Node, can_hold, conjuncts, facts, fold, has_equation, holds, is_flat, operands};
pub use signs::Signs;

use crate::budget::{Budget, Metered};
use crate::collect::Collect;
use crate::number::Rat;
use crate::poly::{Poly, Var};
use crate::sorted::Set;
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::convert::Infallible;

/// A formula in negation normal form. Its polynomials are normalised and not constant, no
/// connective is an operand of its own kind, and only the whole formula can be `true` or `false`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Formula(Vec<Node<Poly>>);

impl Formula {
    pub fn constant(value: bool) -> Self {
        Self(vec![if value { Node::And(0) } else { Node::Or(0) }])
    }

    /// The sign of `poly` is one of `signs`.
    pub fn atom(poly: Poly, signs: Signs) -> Self {
        match &poly {
            Poly::Const(n) => Self::constant(signs.meets(Signs::of(n.sign()))),
            _ if signs == Signs::NONE || signs == Signs::ANY => Self::constant(signs == Signs::ANY),
            _ => {
                let signs = signs.flipped_if(poly.leading_int().is_negative());
                Self(vec![Node::Atom(poly.normalised(), signs)])
            }
        }
    }

    pub fn and(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, parts)
    }

    pub fn or(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, parts)
    }

    /// The conjunction if `and`, else the disjunction.
    pub fn join(and: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join_list(and, parts.into_iter().collected())
    }

    fn join_list(and: bool, mut parts: Vec<Self>) -> Self {
        parts.retain(|part| part.value() != Some(and));
        if parts.iter().any(|part| part.value().is_some()) {
            return Self::constant(!and);
        }
        if parts.len() == 1 {
            return parts.swap_remove(0);
        }
        let mut nodes = vec![Node::And(0)];
        for Self(mut part) in parts {
            if matches!((&part[0], and), (Node::And(_), true) | (Node::Or(_), false)) {
                part.remove(0);
            }
            nodes.append(&mut part);
        }
        let below = nodes.len() as u32 - 1;
        nodes[0] = if and { Node::And(below) } else { Node::Or(below) };
        Self(nodes)
    }

    /// The value, if the formula is `true` or `false`.
    pub fn value(&self) -> Option<bool> {
        match self.0[0] {
            Node::And(0) => Some(true),
            Node::Or(0) => Some(false),
            _ => None,
        }
    }

    pub fn nodes(&self) -> &[Node<Poly>] {
        &self.0
    }

    pub fn as_atom(&self) -> Option<(&Poly, Signs)> {
        self.atoms().next().filter(|_| self.0.len() == 1)
    }

    pub fn atoms(&self) -> impl Iterator<Item = (&Poly, Signs)> {
        self.0.iter().filter_map(|node| match node {
            Node::Atom(poly, signs) => Some((poly, *signs)),
            _ => None,
        })
    }

    /// The polynomials of the atoms, each once, in the order in which they first occur.
    pub fn distinct_polys(&self) -> Vec<Poly> {
        let mut seen = BTreeMap::new();
        self.atoms()
            .filter(|(poly, _)| seen.insert(*poly, 0_usize).is_none())
            .map(|(poly, _)| poly.clone())
            .collected()
    }

    pub fn vars(&self) -> Set<Var> {
        self.atoms().flat_map(|(poly, _)| poly.vars()).collected()
    }

    pub fn has(&self, var: Var) -> bool {
        self.atoms().any(|(poly, _)| poly.has(var))
    }

    /// About the work of one pass over the formula.
    pub fn weight(&self) -> u64 {
        self.atoms().map(|(poly, _)| poly.weight() + 8).sum()
    }

    /// The formulas of which this one is the conjunction.
    pub fn conjuncts(&self) -> Vec<Self> {
        self.parts(matches!(self.0[0], Node::And(_)))
    }

    /// The conjuncts that hold some of these variables, and those that hold none.
    pub fn split_by(&self, vars: &[Var]) -> (Self, Self) {
        let (with, without): (Vec<_>, Vec<_>) =
            self.conjuncts().into_iter().partition(|part| vars.iter().any(|&var| part.has(var)));
        (Self::and(with), Self::and(without))
    }

    /// The formulas of which this one is the disjunction.
    pub fn disjuncts(&self) -> Vec<Self> {
        self.parts(matches!(self.0[0], Node::Or(_)))
    }

    /// The cases of a disjunction or of a `!=`; `None` for any other atom.
    pub fn options(&self) -> Option<Vec<Self>> {
        match self.as_atom() {
            Some((poly, Signs::NE)) => {
                Some([Signs::GT, Signs::LT].map(|signs| Self::atom(poly.clone(), signs)).into())
            }
            Some(_) => None,
            None => Some(self.disjuncts()),
        }
    }

    fn parts(&self, split: bool) -> Vec<Self> {
        if split {
            operands(&self.0).map(|nodes| Self(nodes.to_vec())).collected()
        } else {
            vec![self.clone()]
        }
    }

    /// The conjuncts that are atoms.
    pub fn facts(&self) -> Vec<(&Poly, Signs)> {
        match self.0[0] {
            Node::And(_) => operands(&self.0)
                .filter_map(|nodes| match nodes {
                    [Node::Atom(poly, signs)] => Some((poly, *signs)),
                    _ => None,
                })
                .collected(),
            _ => self.as_atom().into_iter().collected(),
        }
    }

    /// Replaces each atom by a formula.
    pub fn try_map<E>(&self, f: impl FnMut(&Poly, Signs) -> Result<Self, E>) -> Result<Self, E> {
        fold(&self.0, f, Self::join_list)
    }

    /// Replaces each atom by a formula.
    pub fn map(&self, f: impl FnMut(&Poly, Signs) -> Self) -> Self {
        Self::build(&self.0, f)
    }

    /// The formula with the connectives of `nodes` and `f` of each atom.
    pub fn build<P>(nodes: &[Node<P>], mut f: impl FnMut(&P, Signs) -> Self) -> Self {
        let Ok(formula) = fold(nodes, |poly, signs| Ok::<_, Infallible>(f(poly, signs)), Self::join_list);
        formula
    }

    /// The formula with the given values substituted. Atoms that become constant are folded.
    pub fn at(&self, values: &[(Var, Rat)], budget: &Budget) -> Metered<Self> {
        self.try_map(|poly, signs| {
            let poly = poly.at_all(values, budget)?;
            budget.spend(4 * poly.weight().saturating_mul(poly.leading_int().weight()))?;
            Ok(Self::atom(poly, signs))
        })
    }
}

impl core::ops::Not for Formula {
    type Output = Self;

    fn not(mut self) -> Self {
        for node in &mut self.0 {
            match node {
                Node::Atom(_, signs) => *signs = !*signs,
                Node::And(below) => *node = Node::Or(*below),
                Node::Or(below) => *node = Node::And(*below),
            }
        }
        self
    }
}
