//! The polynomials of a covering, each stored once, with the parts of their projection.

use crate::algebra::basis::coprime_basis;
use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::poly::{Poly, Var, discriminant, resultant};
use nqsynth_runtime::sorted::{Map, Set};

pub type Id = usize;
pub type Ids = Set<Id>;

/// Something that is computed once.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// The polynomial of an atom, by its place in the formula's list.
    Atom(u32),
    Leading(Id),
    Trailing(Id),
    Discriminant(Id),
    Resultant(Id, Id),
}

/// Every entry is square-free, and primitive in the variable of its level.
pub struct Table<'a> {
    vars: Vec<Var>,
    atoms: &'a [Poly],
    entries: Vec<(Rc<Poly>, usize)>,
    ids: Map<Rc<Poly>, Id>,
    parts: Map<Part, Vec<Id>>,
}

impl<'a> Table<'a> {
    /// `vars` are in lifting order.
    pub fn new(vars: Vec<Var>, atoms: &'a [Poly]) -> Self {
        Self { vars, atoms, entries: Vec::new(), ids: Map::new(), parts: Map::new() }
    }

    pub fn poly(&self, id: Id) -> &Poly {
        &self.entries[id].0
    }

    pub fn level(&self, id: Id) -> usize {
        self.entries[id].1
    }

    /// The level of the last variable that the polynomial holds.
    pub fn level_of(&self, poly: &Poly) -> Option<usize> {
        let own = poly.vars();
        self.vars.iter().rposition(|var| own.contains(var))
    }

    /// Entries whose product has the zeros of `poly`.
    pub fn factors(&mut self, poly: Poly, budget: &Budget) -> Metered<Vec<Id>> {
        let (mut pending, mut factors) = (vec![poly], Vec::new());
        while let Some(poly) = pending.pop() {
            let Some(level) = self.level_of(&poly) else { continue };
            budget.spend(200 + 8 * poly.weight())?;
            if let Some(&id) = self.ids.get(&poly) {
                factors.push(id);
                continue;
            }
            let (basis, contents) = coprime_basis([&poly], self.vars[level], budget)?;
            pending.extend(contents);
            for member in basis.into_iter().map(Rc::new) {
                factors.push(*self.ids.or_insert_with(member.clone(), |_| {
                    self.entries.push((member, level));
                    self.entries.len() - 1
                }));
            }
        }
        Ok(factors)
    }

    /// Adds the factors of a part to `into`.
    pub fn add(&mut self, part: Part, into: &mut Ids, budget: &Budget) -> Metered<()> {
        let part = match part {
            Part::Resultant(a, b) if a == b => return Ok(()),
            Part::Resultant(a, b) => Part::Resultant(a.min(b), a.max(b)),
            other => other,
        };
        if !self.parts.contains_key(&part) {
            let factors = self.factors(self.compute(part, budget)?, budget)?;
            self.parts.insert(part, factors);
        }
        into.extend(self.parts[&part].iter().copied());
        Ok(())
    }

    fn compute(&self, part: Part, budget: &Budget) -> Metered<Poly> {
        let var = |id| self.vars[self.level(id)];
        Ok(match part {
            Part::Atom(index) => self.atoms[index as usize].clone(),
            Part::Leading(id) => self.poly(id).coefficients(var(id)).pop().unwrap_or(Poly::ONE),
            Part::Trailing(id) => self.poly(id).coefficients(var(id)).swap_remove(0),
            Part::Discriminant(id) => discriminant(self.poly(id), var(id), budget)?,
            Part::Resultant(a, b) => {
                let (first, second) = (self.poly(a), self.poly(b));
                // A shared factor keeps its place among the roots of either polynomial.
                let rest = second.div_exact(&first.gcd(second, budget)?, budget)?;
                if rest.has(var(a)) { resultant(first, &rest, var(a), budget)? } else { Poly::ONE }
            }
        })
    }
}
