//! Items for what only a call can unroll: ranges, elements of lists, picks and whole powers.

use super::items::{Id, Item, Items, ONE};
use super::linear::Linear;
use super::logic::Logic;
use crate::syntax::{self, Op, Tree};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::sort;

/// The numbers of some ranges, ascending. Of two that lie in one another, the inner has the greater.
pub type Indices = Vec<u32>;

pub struct Range {
    pub first: Id,
    pub end: Id,
    /// The indices that its bounds or its body take from the ranges around it.
    pub outer: Indices,
}

pub fn union<'a>(sets: impl Iterator<Item = &'a Indices>) -> Indices {
    let mut all: Indices = sets.flatten().copied().collected();
    sort::ascending(&mut all);
    all.dedup();
    all
}

/// The indices that the nodes of a tree depend on.
pub struct Dependence {
    /// For each node. That of an [`Op::Index`] has its own number last.
    pub free: Vec<Indices>,
    /// For each range, those of its fold.
    pub outer: Vec<Indices>,
}

impl Dependence {
    pub fn of(tree: &Tree) -> Self {
        let mut own = Self { free: Vec::new(), outer: Vec::new() };
        for node in &tree.nodes {
            let mut free = union(node.operands.iter().map(|&operand| &own.free[operand]));
            match node.op {
                Op::Index => {
                    free.push(own.outer.len() as u32);
                    own.outer.push(Indices::new());
                }
                Op::Fold(_) => {
                    let range = own.range(node.operands[0]);
                    free.retain(|&index| index != range);
                    own.outer[range as usize] = free.clone();
                }
                _ => {}
            }
            own.free.push(free);
        }
        own
    }

    /// The number of the range with this index.
    pub fn range(&self, index: syntax::Id) -> u32 {
        self.free[index].last().copied().unwrap_or_default()
    }
}

impl Items {
    /// Starts the next range, and returns its index.
    pub fn index(&mut self, first: &Linear, end: &Linear, outer: Indices) -> Option<Linear> {
        let range = Range { first: self.item(first)?, end: self.item(end)?, outer };
        self.ranges.push(range);
        Some(self.kept(Item::Index(self.ranges.len() as u32 - 1)))
    }

    pub fn element(&mut self, column: usize, indices: &[&Linear]) -> Option<Linear> {
        let indices = indices.iter().map(|index| self.item(index)).collected::<Option<_>>()?;
        Some(self.kept(Item::Element(column as u32, indices)))
    }

    /// The coefficients of an item that is the same at every index are summed once for each call. The item must have a value
    /// everywhere, since an empty range does not make it defined.
    pub fn total(&mut self, range: u32, body: &Linear) -> Option<Linear> {
        let mut sum = Linear::default();
        for (variable, coefficient) in body.coefficients() {
            let coefficient = self.item(&coefficient)?;
            let term = if !self.entries[variable].indices.contains(&range) && self.is_total(variable) {
                let coefficients = self.kept(Item::Total(range, coefficient, ONE));
                self.times(&coefficients, &self.value(variable))?
            } else {
                self.kept(Item::Total(range, coefficient, variable))
            };
            sum = sum.plus(&term);
        }
        Some(sum)
    }

    pub fn product_over(&mut self, range: u32, body: &Linear) -> Option<Linear> {
        let factor = self.item(body)?;
        Some(self.kept(Item::ProductOver(range, factor)))
    }

    pub fn pick(&mut self, position: Id, among: &[&Linear]) -> Option<Linear> {
        let are_constant = among.iter().all(|value| value.is_constant());
        let among = among.iter().map(|value| if are_constant { self.item(value) } else { self.node(value) });
        let among = among.collected::<Option<_>>()?;
        Some(self.kept(Item::Pick(position, among)))
    }

    /// One where a condition without variables holds, and else zero.
    pub fn truth(&mut self, test: Logic, indices: Indices) -> Id {
        self.tests.push(test);
        self.keep(Item::Truth(self.tests.len() as u32 - 1, indices))
    }

    pub fn whole_power(&mut self, base: &Linear, exponent: &Linear) -> Option<Linear> {
        let item = Item::WholePower(self.item(base)?, self.item(exponent)?);
        Some(self.kept(item))
    }

    pub fn is_whole(&mut self, number: &Linear) -> Option<Linear> {
        let number = self.item(number)?;
        Some(self.kept(Item::IsWhole(number)))
    }

    pub fn domain_of_whole_power(&mut self, base: &Linear, exponent: &Linear) -> Option<Logic> {
        Some(Logic::join(
            false,
            vec![self.atom(exponent.clone(), Signs::GE)?, self.atom(base.clone(), Signs::NE)?],
        ))
    }

    fn kept(&mut self, item: Item) -> Linear {
        let id = self.keep(item);
        self.value(id)
    }
}
