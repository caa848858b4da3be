//! Rewriting that keeps the real solutions: merging atoms, and using signs that are known.

use super::{Formula, Node, Signs, operands};
use crate::collect::Collect;
use crate::limits::SIMPLIFYING_PASSES;
use crate::poly::{Poly, Var};
use crate::sorted::Map;
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

impl Formula {
    /// An equivalent formula that is no larger.
    pub fn simplified(&self) -> Self {
        let mut current = self.pass();
        for _ in 1..SIMPLIFYING_PASSES {
            let next = current.pass();
            if next == current {
                break;
            }
            current = next;
        }
        current
    }

    fn pass(&self) -> Self {
        let facts = Facts::of(self);
        let merged = facts.atoms.iter().map(|(poly, signs)| facts.rewrite(poly, *signs));
        let compound = match self.0[0] {
            Node::And(_) => operands(&self.0).filter(|nodes| nodes.len() > 1).collected(),
            Node::Or(_) => vec![&self.0[..]],
            Node::Atom(..) => Vec::new(),
        };
        let rewritten = compound.into_iter().map(|nodes| {
            let inner = Self::build(nodes, |poly, signs| match facts.index.get(poly) {
                Some(&fact) if facts.atoms[fact].1.within(signs) => Self::constant(true),
                Some(&fact) if !facts.atoms[fact].1.meets(signs) => Self::constant(false),
                _ => facts.rewrite(poly, signs),
            });
            inner.with_disjuncts_merged()
        });
        Self::and(merged.chain(rewritten))
    }

    fn with_disjuncts_merged(self) -> Self {
        let Node::Or(1..) = self.0[0] else { return self };
        let negation = !self;
        let merged =
            Facts::of(&negation).atoms.into_iter().map(|(poly, signs)| Self::atom(poly.clone(), signs));
        !Self::and(merged.chain(negation.conjuncts().into_iter().filter(|part| part.as_atom().is_none())))
    }
}

/// What the atoms among a formula's conjuncts say.
struct Facts<'a> {
    atoms: Vec<(&'a Poly, Signs)>,
    index: BTreeMap<&'a Poly, usize>,
    /// Variables that linear bounds keep away from zero, with the signs they can have.
    nonzero: Map<Var, Signs>,
}

impl<'a> Facts<'a> {
    fn of(formula: &'a Formula) -> Self {
        let mut facts = Self { atoms: Vec::new(), index: BTreeMap::new(), nonzero: Map::new() };
        for (poly, signs) in formula.facts() {
            let index = *facts.index.entry(poly).or_insert(facts.atoms.len());
            match facts.atoms.get_mut(index) {
                Some((_, known)) => *known = *known & signs,
                None => facts.atoms.push((poly, signs)),
            }
        }
        for &(poly, signs) in &facts.atoms {
            let Some((var, at_zero)) = linear_bound(poly) else { continue };
            if !signs.meets(at_zero) {
                let negative = signs.meets(Signs::LT) || at_zero == Signs::GT;
                let positive = signs.meets(Signs::GT) || at_zero == Signs::LT;
                let possible = match (negative, positive) {
                    (true, false) => Signs::LT,
                    (false, true) => Signs::GT,
                    _ => Signs::NE,
                };
                let known = facts.nonzero.or_insert_with(var, |_| Signs::NE);
                if possible != Signs::NE {
                    *known = possible;
                }
            }
        }
        facts
    }

    /// The atom without factors of known sign, or its value if the signs of its terms decide it.
    fn rewrite(&self, poly: &Poly, mut signs: Signs) -> Formula {
        let mut poly = poly.clone();
        // The bounds are the source of what is known, so they stay.
        if linear_bound(&poly).is_some() {
            return Formula::atom(poly, signs);
        }
        for (&var, &known) in &self.nonzero {
            let order = poly.order(var);
            let unsigned = known == Signs::NE && !signs.is_symmetric();
            let power = if unsigned { order - order % 2 } else { order };
            if power > 0 {
                poly = poly.lowered(var, power);
                signs = signs.flipped_if(known == Signs::LT && power % 2 == 1);
            }
        }
        match self.possible_signs(&poly) {
            possible if possible.within(signs) => Formula::constant(true),
            possible if !possible.meets(signs) => Formula::constant(false),
            _ => Formula::atom(poly, signs),
        }
    }

    fn possible_signs(&self, poly: &Poly) -> Signs {
        let Poly::In(var, parts) = poly else { return Signs::of(poly.leading_int().sign()) };
        let known = self.nonzero.get(var).copied();
        let mut sum = Signs::EQ;
        for (power, part) in parts.iter().enumerate().filter(|(_, part)| !part.is_zero()) {
            let term = match known {
                _ if power == 0 => self.possible_signs(part),
                None if power % 2 == 0 => self.possible_signs(part) | Signs::EQ,
                Some(_) if power % 2 == 0 => self.possible_signs(part),
                Some(Signs::GT) => self.possible_signs(part),
                Some(Signs::LT) => self.possible_signs(part).flipped(),
                _ => return Signs::ANY,
            };
            if Signs::NE.within(sum | term) {
                return Signs::ANY;
            }
            sum = (sum | term) & Signs::NE | sum & term;
        }
        sum
    }
}

/// For `a * var + b` with `a > 0` and constant `a`, `b`: the variable and the sign of `b`.
fn linear_bound(poly: &Poly) -> Option<(Var, Signs)> {
    let Poly::In(var, parts) = poly else { return None };
    let [Poly::Const(b), Poly::Const(_)] = &parts[..] else { return None };
    Some((*var, Signs::of(b.sign())))
}
