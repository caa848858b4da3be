//! Lifting in floating point with error bounds, which decides an ordinary input in both directions.
//!
//! Each level is cut at clusters that hold all roots. A gap between them is tried at one float, and a
//! cluster as a whole, with the signs of the polynomials that may vanish in it left open. Wherever the
//! formula cannot hold, there is no real solution.

use super::univariates::Univariates;
use super::{Call, Known, Level, Shape, System};
use crate::formula::{Node, Signs, can_hold, facts};
use crate::limits::SHORT_FORMULA;
use crate::number::{Ball, short_float_between};
use crate::roots::{Cluster, Clusters};
use crate::sort;

/// Gets a box that may hold solutions, with the signs that are certain on it, and returns `None` to
/// stop. The box is the call's point, in which a gap's sample has the radius zero.
pub type Visit<'a> = &'a mut dyn FnMut(&Call, &[Signs]) -> Option<()>;

/// Returns `Some` if there is no solution but in or near the boxes visited: over the gaps around their
/// samples. With `whole`, for one level, only integers count.
pub fn survey(
    call: &mut Call,
    system: &System<Shape>,
    levels: &[Level],
    whole: bool,
    visit: Visit,
) -> Option<()> {
    let (signs, fixed) = (call.first_signs(system, levels), levels[0].all().start);
    if fixed > 0 && !can_hold(&system.formula, &signs) {
        return Some(());
    }
    system.polys[signs.len()..]
        .iter()
        .all(|condition| !call.sign(condition).meets(Signs::EQ))
        .then_some(())?;
    Survey { call, system, levels, signs, whole, visit }.descend(0)
}

/// Whether it is proved that the system has no real solution.
pub fn refutes(call: &mut Call, system: &System<Shape>, levels: &[Level]) -> bool {
    survey(call, system, levels, false, &mut |_, _| None).is_some()
}

struct Survey<'a, 'c, 'p> {
    call: &'a mut Call<'c, 'p>,
    system: &'a System<Shape>,
    levels: &'a [Level],
    signs: Known,
    whole: bool,
    visit: Visit<'a>,
}

/// Takes the first of some sorted clusters and all that meet it, and returns them with their upper end.
#[inline]
fn take_group<'a>(rest: &mut &'a [Cluster]) -> Option<(&'a [Cluster], f64)> {
    let (mut end, mut count) = (rest.first()?.hi, 1);
    while let Some(next) = rest.get(count)
        && next.lo <= end + 1e-15 * end.abs()
    {
        (end, count) = (end.max(next.hi), count + 1);
    }
    rest.split_off(..count).map(|group| (group, end))
}

impl Survey<'_, '_, '_> {
    fn descend(&mut self, depth: usize) -> Option<()> {
        let (atoms, mut polys, mut clusters) =
            (self.levels[depth].atoms(), Univariates::default(), Clusters::new());
        let mut equations = facts(&self.system.formula)
            .filter(|(index, signs)| *signs == Signs::EQ && atoms.contains(index) && !self.whole);
        let equation = equations.find(|&(index, _)| {
            clusters.clear();
            polys.push(&self.system.polys[index], self.system.vars[depth], self.call);
            polys.enclose(&mut clusters).is_some()
        });
        match equation {
            Some((index, _)) => self.along_roots(depth, index, &mut polys, &mut clusters)?,
            None => self.across(depth, &mut polys, &mut clusters)?,
        }
        self.signs[atoms].fill(Signs::ANY);
        Some(())
    }

    /// Where the spec requires an equation of this level, only its clusters can hold a solution.
    #[inline]
    fn along_roots(
        &mut self,
        depth: usize,
        equation: usize,
        polys: &mut Univariates,
        clusters: &mut [Cluster],
    ) -> Option<()> {
        let (atoms, var) = (self.levels[depth].atoms(), self.system.vars[depth]);
        polys.clear();
        for index in atoms.clone().filter(|&index| index != equation && !clusters.is_empty()) {
            polys.push(&self.system.polys[index], var, self.call);
        }
        sort::by_insertion(clusters, |a, b| a.lo < b.lo);
        let mut rest = &*clusters;
        while let Some((group, end)) = take_group(&mut rest) {
            let (cluster, signs) = (Ball::between(group[0].lo, end), &mut self.signs[atoms.clone()]);
            polys.signs(cluster, signs);
            for place in (equation - atoms.start + 1..signs.len()).rev() {
                signs[place] = signs[place - 1];
            }
            signs[equation - atoms.start] = if cluster.is_zero() { Signs::EQ } else { Signs::ANY };
            if can_hold(&self.system.formula, &self.signs) {
                self.enter(depth, cluster)?;
            }
        }
        Some(())
    }

    /// Goes through the gaps, and then through the clusters.
    #[inline(never)]
    fn across(&mut self, depth: usize, polys: &mut Univariates, clusters: &mut Clusters) -> Option<()> {
        let (system, level, is_last) = (self.system, self.levels[depth], depth + 1 == self.levels.len());
        let (own, mut first) = (if is_last { level.atoms() } else { level.all() }, Known::new());
        clusters.clear();
        for index in own.clone() {
            let start = clusters.len();
            polys.clear();
            polys.push(&system.polys[index], system.vars[depth], self.call);
            // On the last level, a polynomial that floats cannot tell has no known sign.
            let mut sign = polys.enclose(clusters).map(Signs::of).or(is_last.then_some(Signs::ANY))?;
            clusters.truncate(if sign == Signs::ANY { start } else { usize::MAX });
            for cluster in &mut clusters[start..] {
                (cluster.poly, sign) = (index as u32, sign.flipped_if(cluster.flips));
            }
            first.push(sign);
            if clusters.len() == start && index < level.atoms().end && system.formula.len() <= SHORT_FORMULA {
                self.signs[index] = sign;
                if !can_hold(&system.formula, &self.signs) {
                    return Some(());
                }
            }
        }
        sort::by_insertion(clusters, |a, b| a.lo < b.lo);
        for at_gaps in [true, false] {
            self.signs[own.clone()].copy_from_slice(&first);
            let (mut rest, mut from) = (&clusters[..], f64::NEG_INFINITY);
            loop {
                if at_gaps {
                    self.try_gap(depth, from, rest.first().map_or(f64::INFINITY, |next| next.lo))?;
                }
                let Some((group, end)) = take_group(&mut rest) else { break };
                if !at_gaps {
                    self.try_group(depth, group, end)?;
                }
                for &Cluster { poly, flips, .. } in group {
                    let sign = &mut self.signs[poly as usize];
                    *sign = sign.flipped_if(flips);
                }
                from = end;
            }
        }
        Some(())
    }

    #[inline]
    fn try_gap(&mut self, depth: usize, from: f64, to: f64) -> Option<()> {
        if !can_hold(&self.system.formula, &self.signs) {
            return Some(());
        }
        let sample = short_float_between(from, to)?;
        let is_wanted = !self.whole || sample.abs() >= 1e9 || sample == sample as i64 as f64;
        if is_wanted { self.enter(depth, Ball::exact(sample)) } else { Some(()) }
    }

    #[inline]
    fn try_group(&mut self, depth: usize, group: &[Cluster], end: f64) -> Option<()> {
        let (start, formula) = (group[0].lo, &self.system.formula[..]);
        let (is_point, mut before) = (start == end, Known::new());
        for &Cluster { poly, .. } in group {
            let sign = if is_point { Signs::EQ } else { Signs::ANY };
            before.push(core::mem::replace(&mut self.signs[poly as usize], sign));
        }
        if can_hold(formula, &self.signs) && self.is_wanted(depth, group, end) {
            self.enter(depth, Ball::between(start, end))?;
        }
        for (cluster, &sign) in group.iter().zip(&before).rev() {
            self.signs[cluster.poly as usize] = sign;
        }
        Some(())
    }

    /// Whether a group on which the formula can hold may have a solution that the gaps beside it lack.
    fn is_wanted(&mut self, depth: usize, group: &[Cluster], end: f64) -> bool {
        let (start, formula) = (group[0].lo, &self.system.formula[..]);
        if self.whole {
            let holds_one = |n: i64| (start..=end).contains(&(n as f64));
            return start.abs().max(end.abs()) >= 1e9 || (start as i64 - 1..=start as i64 + 1).any(holds_one);
        }
        let &[Cluster { poly, is_simple: true, .. }] = group else { return true };
        // An open set that holds a point over a lone root also holds one over a gap beside it.
        let fixed = self.levels[0].start;
        let is_loose = |node: &Node<u32>| matches!(*node, Node::Atom(index, signs) if index >= fixed && !signs.is_strict());
        if !formula.iter().any(is_loose) {
            return false;
        }
        // On the last level, a point of the cluster that is not the root has the signs of a gap.
        let before = core::mem::replace(&mut self.signs[poly as usize], Signs::EQ);
        let is_wanted = depth + 1 < self.levels.len() || can_hold(formula, &self.signs);
        self.signs[poly as usize] = before;
        is_wanted
    }

    fn enter(&mut self, depth: usize, value: Ball) -> Option<()> {
        self.call.point.set_ball(self.system.vars[depth], value);
        if depth + 1 < self.levels.len() {
            self.descend(depth + 1)
        } else {
            (self.visit)(self.call, &self.signs)
        }
    }
}
