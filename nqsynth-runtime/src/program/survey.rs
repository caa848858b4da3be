//! Lifting in floating point with error bounds, which decides an ordinary input in both directions.
//!
//! Each level is cut at clusters that hold all roots. A gap between them is tried at one float, and a
//! cluster as a whole, with the signs of the polynomials that may vanish in it left open. Wherever the
//! formula cannot hold, there is no real solution.

use super::univariates::Univariates;
use super::{Call, Level, Shape, System};
use crate::formula::{Node, Signs, can_hold, facts};
use crate::number::{Ball, short_float_between};
use crate::roots::{Cluster, Clusters};
use smallvec::SmallVec;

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
    system.polys[signs.len()..].iter().all(|condition| call.sign(condition) != Signs::EQ).then_some(())?;
    let is_loose = |node: &Node<u32>| matches!(*node, Node::Atom(index, signs) if index as usize >= fixed && !signs.is_strict());
    let is_open = !whole && !system.formula.iter().any(is_loose);
    Survey { call, system, levels, signs, whole, is_open, visit }.descend(0)
}

/// Whether it is proved that the system has no real solution.
pub fn refutes(call: &mut Call, system: &System<Shape>, levels: &[Level]) -> bool {
    survey(call, system, levels, false, &mut |_, _| None).is_some()
}

struct Survey<'a, 'c, 'p> {
    call: &'a mut Call<'c, 'p>,
    system: &'a System<Shape>,
    levels: &'a [Level],
    signs: SmallVec<[Signs; 32]>,
    whole: bool,
    is_open: bool,
    visit: Visit<'a>,
}

impl Survey<'_, '_, '_> {
    fn descend(&mut self, depth: usize) -> Option<()> {
        let (level, var, is_last) =
            (self.levels[depth], self.system.vars[depth], depth + 1 == self.levels.len());
        let (mut polys, atoms) = (Univariates::default(), level.atoms());
        if !self.whole
            && let Some((equation, _)) = facts(&self.system.formula)
                .find(|(index, signs)| *signs == Signs::EQ && atoms.contains(index))
        {
            self.system.polys[atoms.clone()].iter().for_each(|shape| polys.push(shape, var, self.call));
            let mut clusters = Clusters::new();
            if polys.enclose(equation - atoms.start, &mut |cluster| clusters.push(cluster)).is_some() {
                return self.along_roots(depth, &polys, &mut clusters);
            }
            polys = Univariates::default();
        }
        let shapes = &self.system.polys[if is_last { atoms.clone() } else { level.all() }];
        shapes.iter().for_each(|shape| polys.push(shape, var, self.call));
        // Each cluster with its polynomial. On the last level, one that floats cannot tell has no known sign.
        let (mut clusters, mut unknown) =
            (SmallVec::<[(Cluster, usize); 64]>::new(), SmallVec::<[usize; 4]>::new());
        for index in 0..shapes.len() {
            if polys.enclose(index, &mut |cluster| clusters.push((cluster, index))).is_none() {
                unknown.push(is_last.then_some(index)?);
            }
        }
        crate::list::sort_by(&mut clusters, |a, b| a.0.lo < b.0.lo);
        let (mut from, mut rest) = (f64::NEG_INFINITY, &clusters[..]);
        let mut later = SmallVec::<[(Ball, SmallVec<[Signs; 32]>); 16]>::new();
        loop {
            let to = rest.first().map_or(f64::INFINITY, |(cluster, _)| cluster.lo);
            let sample = short_float_between(from, to)?;
            polys.signs(Ball::exact(sample), &mut self.signs[atoms.clone()]);
            (is_last || !self.signs[atoms.clone()].contains(&Signs::ANY)).then_some(())?;
            unknown.iter().for_each(|&index| self.signs[atoms.start + index] = Signs::ANY);

            let is_wanted = !self.whole || sample.abs() >= 1e9 || sample == sample as i64 as f64;
            if is_wanted && can_hold(&self.system.formula, &self.signs) {
                self.enter(depth, Ball::exact(sample))?;
            }
            if rest.is_empty() {
                break;
            }
            let (first, count) = (rest[0].0, rest.len());
            from = to;
            while let [(Cluster { lo, hi, .. }, index), more @ ..] = rest
                && *lo <= from + 1e-15 * from.abs()
            {
                (from, rest) = (from.max(*hi), more);
                self.signs[atoms.clone()].iter_mut().skip(*index).take(1).for_each(|sign| *sign = Signs::ANY);
            }
            // An open set that holds a point over a lone root also holds one over a gap beside it.
            if self.is_open && first.is_simple && rest.len() + 1 == count {
                continue;
            }
            let is_wanted = !self.whole
                || to.abs().max(from.abs()) >= 1e9
                || (to as i64 - 1..=to as i64 + 1).any(|n| (to..=from).contains(&(n as f64)));
            if is_wanted && can_hold(&self.system.formula, &self.signs) {
                later.push((Ball::between(to, from), SmallVec::from_slice(&self.signs[atoms.clone()])));
            }
        }
        for (cluster, signs) in later {
            self.signs[atoms.clone()].copy_from_slice(&signs);
            self.enter(depth, cluster)?;
        }
        self.signs[atoms].fill(Signs::ANY);
        Some(())
    }

    /// Where the spec requires an equation of this level, only its clusters can hold a solution.
    fn along_roots(&mut self, depth: usize, polys: &Univariates, clusters: &mut [Cluster]) -> Option<()> {
        crate::list::sort_by(clusters, |a, b| a.lo < b.lo);
        let (atoms, mut rest) = (self.levels[depth].atoms(), &*clusters);
        while let Some(&Cluster { lo: from, .. }) = rest.first() {
            let mut to = from;
            while let [Cluster { lo, hi, .. }, more @ ..] = rest
                && *lo <= to + 1e-15 * to.abs()
            {
                (to, rest) = (to.max(*hi), more);
            }
            let cluster = Ball::between(from, to);
            polys.signs(cluster, &mut self.signs[atoms.clone()]);
            if can_hold(&self.system.formula, &self.signs) {
                self.enter(depth, cluster)?;
            }
        }
        self.signs[atoms].fill(Signs::ANY);
        Some(())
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
