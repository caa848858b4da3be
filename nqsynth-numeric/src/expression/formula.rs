//! The logic of a spec. Each disjunction is a choice, which the search treats as one more variable, so that every
//! proof sees a plain conjunction: the atoms that the choices require.

use super::{Id, Table};
use nqsynth_runtime::formula::Signs;
use smallvec::SmallVec;

/// A node is defined, and its difference from a constant has one of these signs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Atom {
    pub node: Id,
    pub level: Id,
    pub signs: Signs,
}

impl Atom {
    #[inline]
    pub fn is_equation(self) -> bool {
        self.signs == Signs::EQ
    }

    /// The sign by which its difference is multiplied to be at most zero; `None` for `!=`.
    #[inline]
    pub fn orientation(self) -> Option<f64> {
        match (self.signs.meets(Signs::LT), self.signs.meets(Signs::GT)) {
            (true, true) => None,
            (false, true) => Some(-1.0),
            (_, false) => Some(1.0),
        }
    }
}

/// A connective is followed by its operands, and holds the number of clauses that those take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clause {
    Atom(Atom),
    All(u32),
    /// The operand that the choice with the first number picks must hold.
    Any(u32, u32),
}

/// The operands that are still open to a disjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub first: u32,
    pub last: u32,
}

pub type Choices = SmallVec<[Choice; 16]>;

/// Places in a formula.
pub type Indices = Table<u32>;

impl Choice {
    #[inline]
    pub fn only(operand: u32) -> Self {
        Self { first: operand, last: operand }
    }

    #[inline]
    pub fn fixed(self) -> Option<u32> {
        (self.first == self.last).then_some(self.first)
    }

    #[inline]
    pub fn allows(self, operand: u32) -> bool {
        (self.first..=self.last).contains(&operand)
    }
}

/// The conjunction of some clauses, in prefix order. Nothing recurses on it, however deep it is.
#[derive(Clone, Copy, Debug)]
pub struct Formula<'a>(pub &'a [Clause]);

impl<'a> Formula<'a> {
    /// Where the clause after this one and its operands starts.
    #[inline]
    pub fn end(self, index: usize) -> usize {
        match self.0[index] {
            Clause::Atom(_) => index + 1,
            Clause::All(below) | Clause::Any(_, below) => index + 1 + below as usize,
        }
    }

    /// The number and the place of each operand of a connective.
    #[inline]
    pub fn operands(self, index: usize) -> impl Iterator<Item = (u32, usize)> + 'a {
        let (mut next, end) = (index + 1, self.end(index));
        let places = core::iter::from_fn(move || {
            let own = (next < end).then_some(next)?;
            next = self.end(own);
            Some(own)
        });
        (0..).zip(places)
    }

    /// A connective counts as an atom that always holds.
    #[inline]
    pub fn atom(self, index: u32) -> Atom {
        match self.0[index as usize] {
            Clause::Atom(atom) => atom,
            _ => Atom { node: 0, level: 0, signs: Signs::ANY },
        }
    }

    /// The atoms outside every disjunction.
    #[inline]
    pub fn conjuncts(self) -> impl Iterator<Item = Atom> + 'a {
        let mut index = 0;
        core::iter::from_fn(move || {
            loop {
                let clause = *self.0.get(index)?;
                index = if let Clause::Any(..) = clause { self.end(index) } else { index + 1 };
                if let Clause::Atom(atom) = clause {
                    return Some(atom);
                }
            }
        })
    }

    /// Whether it may be false where only the atoms that `fail` may be. No value may depend on a choice.
    pub fn may_fail(self, fails: impl Fn(Atom) -> bool) -> bool {
        let costs = self.costs(&self.choices(), |atom| f64::from(fails(atom)));
        let mut conjuncts =
            core::iter::successors(Some(0), |&index| self.0.get(index).map(|_| self.end(index)));
        conjuncts.any(|index| costs.get(index).is_some_and(|&cost| cost > 0.0))
    }

    /// Every operand of every disjunction.
    pub fn choices(self) -> Choices {
        let mut choices = Choices::new();
        for (index, clause) in self.0.iter().enumerate() {
            if let &Clause::Any(choice, _) = clause {
                choices.resize(choices.len().max(choice as usize + 1), Choice::only(0));
                choices[choice as usize].last = self.operands(index).last().map_or(0, |(number, _)| number);
            }
        }
        choices
    }

    /// Visits the clauses that must hold, in order. `visit` may narrow the choice of a disjunction, and its
    /// operand is entered if only one is left.
    #[inline]
    pub fn walk(self, choices: &mut [Choice], mut visit: impl FnMut(usize, Clause, &mut [Choice])) {
        // Where each operand that was entered ends, and where its disjunction does.
        let mut exits = SmallVec::<[(usize, usize); 8]>::new();
        let mut index = 0;
        while let Some(&clause) = self.0.get(index) {
            visit(index, clause, choices);
            index = match clause {
                Clause::Any(choice, _) => {
                    let chosen = choices[choice as usize].fixed();
                    match chosen.and_then(|number| self.operands(index).nth(number as usize)) {
                        Some((_, operand)) => {
                            exits.push((self.end(operand), self.end(index)));
                            operand
                        }
                        None => self.end(index),
                    }
                }
                _ => index + 1,
            };
            while let Some(&(_, exit)) = exits.last().filter(|(end, _)| *end == index) {
                index = exit;
                exits.pop();
            }
        }
    }

    /// The atoms that these choices require, in order; `None` if a choice that matters is still open.
    pub fn required(self, choices: &[Choice]) -> Option<Indices> {
        let (mut atoms, mut is_settled) = (Indices::new(), true);
        self.walk(&mut Choices::from_slice(choices), |index, clause, choices| match clause {
            Clause::Atom(_) => atoms.push(index as u32),
            Clause::All(_) => {}
            Clause::Any(choice, _) => {
                let Choice { first, last } = choices[choice as usize];
                is_settled &= first == last && self.operands(index).any(|(number, _)| number == first);
            }
        });
        is_settled.then_some(atoms)
    }

    /// A cost for each clause, from those of the atoms: the greatest of a conjunction's operands, and the least of
    /// those that are open to a disjunction.
    pub fn costs(self, choices: &[Choice], mut of_atom: impl FnMut(Atom) -> f64) -> Table<f64> {
        let mut costs = Table::from_elem(0.0, self.0.len());
        for (index, &clause) in self.0.iter().enumerate().rev() {
            costs[index] = match clause {
                Clause::Atom(atom) => of_atom(atom),
                Clause::All(_) => {
                    self.operands(index).map(|(_, operand)| costs[operand]).fold(f64::NEG_INFINITY, f64::max)
                }
                Clause::Any(choice, _) => {
                    let open =
                        self.operands(index).filter(|(number, _)| choices[choice as usize].allows(*number));
                    open.map(|(_, operand)| costs[operand]).fold(f64::INFINITY, f64::min)
                }
            };
        }
        costs
    }
}
