//! The line over a point, cut at roots, and the intervals of it that have been decided.

use super::table::{Id, Ids, Part, Table};
use crate::algebra::algebraic::{Algebraic, Number};
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::RangeInclusive;
use nqsynth_runtime::algorithm1::choose_in_gap;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::sort;
use nqsynth_runtime::sorted::Map;

/// A cut, by the order in which it was made.
pub type Cut = usize;

/// An open interval between two roots, or one root, on which some polynomials keep their signs.
pub struct Interval {
    /// Each end that is finite, with a polynomial that vanishes there.
    pub ends: [Option<(Cut, Id)>; 2],
    pub polys: Ids,
}

impl Interval {
    pub fn is_point(&self) -> bool {
        matches!(self.ends, [Some((lo, _)), Some((hi, _))] if lo == hi)
    }
}

/// Which undecided cell to take next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Preference {
    /// Gaps before roots, and near zero.
    Central,
    /// The same, but never a root.
    Gaps,
    /// The leftmost gap, and none to the right of this cut.
    Leftmost(Option<Cut>),
}

/// Its cells are numbered from the left: gaps even, and cuts odd.
pub struct Fibre {
    level: usize,
    var: Var,
    cuts: Vec<Number>,
    /// The cuts from left to right, and the position of each among them.
    order: Vec<Cut>,
    ranks: Vec<usize>,
    roots: Map<Id, Vec<Cut>>,
    pub decided: Vec<Interval>,
}

impl Fibre {
    pub fn new(level: usize, var: Var) -> Self {
        Self {
            level,
            var,
            cuts: Vec::new(),
            order: Vec::new(),
            ranks: Vec::new(),
            roots: Map::new(),
            decided: Vec::new(),
        }
    }

    pub fn number(&mut self, cut: Cut) -> &mut Number {
        &mut self.cuts[cut]
    }

    fn insert(&mut self, mut number: Number, budget: &Budget) -> Metered<Cut> {
        budget.spend(300 + 4 * self.cuts.len() as u64)?;
        let (mut start, mut end) = (0, self.order.len());
        while start < end {
            let middle = start.midpoint(end);
            match number.root.compare(&mut self.cuts[self.order[middle]].root, budget)? {
                Ordering::Less => end = middle,
                Ordering::Greater => start = middle + 1,
                Ordering::Equal => return Ok(self.order[middle]),
            }
        }
        for &cut in self.order[start..].iter() {
            self.ranks[cut] += 1;
        }
        self.order.insert(start, self.cuts.len());
        self.ranks.push(start);
        self.cuts.push(number);
        Ok(self.cuts.len() - 1)
    }

    fn cells(&self, interval: &Interval) -> RangeInclusive<usize> {
        let [lo, hi] = interval.ends.map(|end| end.map(|(cut, _)| 2 * self.ranks[cut] + 1));
        let inset = usize::from(!interval.is_point());
        lo.map_or(0, |cell| cell + inset)..=hi.map_or(2 * self.cuts.len(), |cell| cell - inset)
    }

    /// Decided intervals from left to right, none of them needless, and the stretches between them.
    fn chain(&self) -> (Vec<&Interval>, Vec<RangeInclusive<usize>>) {
        let mut spans: Vec<_> =
            self.decided.iter().map(|interval| (self.cells(interval), interval)).collected();
        sort::by_key(&mut spans, |(cells, _)| *cells.start());
        let (mut chain, mut open, mut next, mut rest) = (Vec::new(), Vec::new(), 0, &spans[..]);
        while next <= 2 * self.cuts.len() {
            let (reached, later) = rest.split_at(rest.partition_point(|(cells, _)| *cells.start() <= next));
            rest = later;
            match reached
                .iter()
                .max_by_key(|(cells, _)| *cells.end())
                .filter(|(cells, _)| *cells.end() >= next)
            {
                Some((cells, interval)) => {
                    chain.push(*interval);
                    next = cells.end() + 1;
                }
                None => {
                    let end = later.first().map_or(2 * self.cuts.len() + 1, |(cells, _)| *cells.start());
                    open.push(next..=end - 1);
                    next = end;
                }
            }
        }
        (chain, open)
    }

    /// A number that no decided interval holds. In a gap, `between` picks it.
    pub fn sample(
        &mut self,
        preference: Preference,
        between: fn(Option<&Rat>, Option<&Rat>) -> Rat,
        budget: &Budget,
    ) -> Metered<Option<Cut>> {
        budget.spend(200 + 20 * self.decided.len() as u64)?;
        let cut_at = |cell: usize| self.order.get(cell / 2).copied();
        let ends = |cells: &RangeInclusive<usize>| {
            [cells.start().checked_sub(1).and_then(cut_at), cut_at(*cells.end())]
        };
        let remoteness = |cells: &RangeInclusive<usize>| {
            let [lo, hi] = ends(cells).map(|end| end.map(|cut| self.cuts[cut].root.enclosure()));
            let distance = lo.map_or(0.0, |(lo, _)| lo).max(hi.map_or(0.0, |(_, hi)| -2.0 * hi)).max(0.0);
            (lo.is_some() && ends(cells)[0] == ends(cells)[1], distance.abs().to_bits())
        };
        let mut open = self.chain().1.into_iter();
        let chosen = match preference {
            Preference::Central => open.min_by_key(remoteness),
            Preference::Gaps => open.min_by_key(remoteness).filter(|cells| !remoteness(cells).0),
            Preference::Leftmost(limit) => open
                .find(|cells| !remoteness(cells).0)
                .filter(|cells| limit.is_none_or(|cut| *cells.start() <= 2 * self.ranks[cut] + 1)),
        };
        let Some([lo, hi]) = chosen.as_ref().map(ends) else { return Ok(None) };
        if lo.is_some() && lo == hi {
            return Ok(lo);
        }
        let [mut left, mut right] = [lo, hi].map(|end| end.map(|cut| self.cuts[cut].root.clone()));
        let sample = choose_in_gap(left.as_mut(), right.as_mut(), between, budget)?;
        self.insert(sample.into(), budget).map(Some)
    }

    /// The widest interval around `sample` on which the polynomials keep their signs.
    pub fn around(
        &mut self,
        sample: Cut,
        polys: Ids,
        table: &Table,
        point: &mut Algebraic,
        budget: &Budget,
    ) -> Metered<Interval> {
        let mut own: Vec<Id> = polys.iter().copied().filter(|&id| table.level(id) == self.level).collected();
        for &id in &own {
            if !self.roots.contains_key(&id) {
                let roots = point.roots(table.poly(id), self.var, budget)?;
                let cuts =
                    roots.into_iter().map(|root| self.insert(root, budget)).collected::<Metered<_>>()?;
                self.roots.insert(id, cuts);
            }
        }
        // Of several polynomials at one end, the simplest gives the simplest resultants.
        sort::by_key(&mut own, |&id| (table.poly(id).degree(self.var), table.poly(id).weight()));
        let roots = || own.iter().flat_map(|id| self.roots[id].iter().map(move |&cut| (cut, *id)));
        let (rank, middle) = (|&(cut, _): &(Cut, Id)| self.ranks[cut], self.ranks[sample]);
        let lo = roots().filter(|root| rank(root) <= middle).min_by_key(|root| middle - rank(root));
        Ok(Interval { ends: [lo, roots().filter(|root| rank(root) >= middle).min_by_key(rank)], polys })
    }

    /// Polynomials of earlier levels. Around the point, where they keep their Lazard valuations, the
    /// interval stays free of the roots of its own.
    pub fn project(
        &self,
        interval: &Interval,
        table: &mut Table,
        point: &mut Algebraic,
        into: &mut Ids,
        budget: &Budget,
    ) -> Metered<()> {
        for &id in &interval.polys {
            let Some(roots) = self.roots.get(&id) else {
                into.insert(id);
                continue;
            };
            table.add(Part::Leading(id), into, budget)?;
            table.add(Part::Discriminant(id), into, budget)?;
            // Only a polynomial that may vanish identically needs it (Brown and McCallum, 2020).
            if point
                .sign(
                    &table.poly(id).coefficients(self.var).pop().unwrap_or(nqsynth_runtime::poly::Poly::ONE),
                    budget,
                )?
                .is_eq()
            {
                table.add(Part::Trailing(id), into, budget)?;
            }
            for (end, beyond) in interval.ends.into_iter().zip([Ordering::Greater, Ordering::Less]) {
                if let Some((cut, bound)) = end
                    && roots.iter().any(|&root| self.ranks[root].cmp(&self.ranks[cut]) != beyond)
                {
                    table.add(Part::Resultant(bound, id), into, budget)?;
                }
            }
        }
        if let [Some((_, lower)), Some((_, upper))] = interval.ends {
            table.add(Part::Resultant(lower, upper), into, budget)?;
        }
        Ok(())
    }

    /// The same for decided intervals that cover the line: they also go on covering it.
    pub fn project_cover(&self, table: &mut Table, point: &mut Algebraic, budget: &Budget) -> Metered<Ids> {
        let (chain, mut polys) = (self.chain().0, Ids::new());
        for interval in &chain {
            self.project(interval, table, point, &mut polys, budget)?;
        }
        for pair in chain.windows(2) {
            if let (Some((_, upper)), Some((_, lower))) = (pair[0].ends[1], pair[1].ends[0]) {
                table.add(Part::Resultant(upper, lower), &mut polys, budget)?;
            }
        }
        Ok(polys)
    }
}
