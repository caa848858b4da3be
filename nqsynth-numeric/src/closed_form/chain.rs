//! The zeros of a chain: one polynomial for each unknown, in it and the unknowns before it. They are enclosed one
//! coordinate at a time, to double length.
//!
//! **Theorem.** Each root of a link is enclosed alone, and a leading coefficient that may be zero ends the walk, unless it
//! is exactly zero and the link is the only one. So the visitor sees every zero of the chain once, but for those that it has turned down.

use crate::arithmetic::dense::Vector;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::limits::{MAX_FLOAT_DEGREE, ROOM_FOR_VARIABLES};
use nqsynth_runtime::list::List;
use nqsynth_runtime::number::{Ball, Sum, Wide};
use nqsynth_runtime::program::{Code, Precise};
use nqsynth_runtime::roots::{Cluster, Clusters, enclose_roots};
use nqsynth_runtime::sort;
use smallvec::SmallVec;

/// Room for the parameters and the unknowns, to double length.
pub(super) type Wides = SmallVec<[Wide; ROOM_FOR_VARIABLES]>;

/// One unknown. The link at depth `k` has the tables `2k` and `2k + 1`. The first holds the coefficients of
/// its polynomial. The second holds the values of `rows`, and then values that must not be zero.
///
/// For `x² + y² = 1 && y = a x && y > 0`, table 0 is `[-1, 0, 1 + a²]` for `x`, and table 1 is empty. Table 2 is
/// `[-a x, 1]` for `y`, and table 3 is `[y]`.
#[derive(Clone, Debug)]
pub struct Link {
    pub place: usize,
    /// The polynomials of the system that can be evaluated once it has a value, but for the equations.
    pub rows: List<u32>,
    pub has_checks: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Chain<'a> {
    pub links: &'a [Link],
    pub code: &'a dyn Code,
    /// The number of its first table in the code.
    pub start: usize,
    /// The number of values before the unknowns.
    pub parameters: usize,
}

/// Its functions return `None` if the floats cannot tell.
pub(super) trait Visitor {
    /// Sees the values once an unknown has got its own, and tells whether to go on with that.
    fn admits(&mut self, depth: usize, values: &[Wide]) -> Option<bool>;

    /// Sees a zero.
    fn keep(&mut self, values: &[Wide]) -> Option<()>;

    /// The roots at this depth are done with.
    fn leave(&mut self, _depth: usize) {}

    fn is_full(&self) -> bool;
}

impl Chain<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fill(&self, table: usize, machine: &mut Precise) {
        self.code.table((self.start + table) as u32, machine);
    }

    /// Appends room for the unknowns to the parameters, and then the entries of so many tables after those of the links.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prepare(&self, values: &mut Wides, definitions: usize) {
        for _ in self.links.iter() {
            values.push(Wide::ZERO);
        }
        for table in (2 * self.links.len()..).take(definitions) {
            let mut machine = Precise::new(values);
            self.fill(table, &mut machine);
            let entries = Vector::from_slice(machine.results());
            drop(machine);
            values.extend(entries);
        }
    }

    /// The clusters are those of the link at this depth, or else empty.
    pub fn descend(
        &self,
        depth: usize,
        values: &mut [Wide],
        clusters: &mut Clusters,
        visitor: &mut impl Visitor,
    ) -> Option<()> {
        let (mut machine, mut roots) = (Precise::new(values), Vector::<Wide>::new());
        self.fill(2 * depth, &mut machine);
        let poly =
            if self.links.len() == 1 { without_leading_zeros(machine.results()) } else { machine.results() };
        push_roots(poly, clusters, &mut roots)?;
        drop(machine);
        for &root in &roots {
            values[self.parameters + self.links[depth].place] = root;
            if visitor.admits(depth, values)? {
                if depth + 1 < self.links.len() {
                    clusters.clear();
                    self.descend(depth + 1, values, clusters, visitor)?;
                } else {
                    visitor.keep(values)?;
                }
            }
            if visitor.is_full() {
                break;
            }
        }
        visitor.leave(depth);
        Some(())
    }
}

/// The same polynomial. Only a lone link may drop to a lower degree: any other may have been divided by.
#[cfg_attr(not(debug_assertions), inline(always))]
fn without_leading_zeros(mut poly: &[Wide]) -> &[Wide] {
    while let [lower @ .., leading] = poly
        && leading.ball().is_zero()
    {
        poly = lower;
    }
    poly
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn push_roots(poly: &[Wide], clusters: &mut Clusters, roots: &mut Vector<Wide>) -> Option<()> {
    if let &[constant] = poly {
        return constant.sign()?.is_ne().then_some(());
    }
    if let &[b, a] = poly {
        roots.push(Some(-b.over(a)).filter(|root| root.magnitude().is_finite())?);
        return Some(());
    }
    let balls = || poly.iter().map(|c| c.ball()).collected::<SmallVec<[Ball; MAX_FLOAT_DEGREE + 1]>>();
    if clusters.is_empty() && enclose(&balls(), clusters).is_none() {
        roots.push(double_root(poly)?);
        return Some(());
    }
    for cluster in clusters.iter() {
        roots.push(refined(poly, cluster)?);
    }
    Some(())
}

/// That of a quadratic whose discriminant is exactly zero, as it is where round inputs make two curves touch.
#[cold]
fn double_root(poly: &[Wide]) -> Option<Wide> {
    let &[c, b, a] = poly else { return None };
    let is_square = (b * b).plus((a * c).times(-4)).ball().is_zero();
    Some(-b.over(a.times(2))).filter(|root| is_square && root.magnitude().is_finite())
}

/// Adds a solution to those that are listed in ascending order.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn insert(found: &mut Vector, solution: &[f64]) {
    for &x in solution.iter() {
        found.push(x);
    }
    let (width, mut end, found) = (solution.len(), found.len(), &mut found[..]);
    while end > width && *solution < found[end - 2 * width..end - width] {
        for place in end - width..end {
            found.swap(place, place - width);
        }
        end -= width;
    }
}

/// Intervals that each hold exactly one root, and all of them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn enclose(poly: &[Ball], clusters: &mut Clusters) -> Option<()> {
    poly.last()?.sign().filter(|sign| sign.is_ne())?;
    enclose_roots(poly, clusters)?;
    sort::by_insertion(clusters, |a, b| a.lo < b.lo);
    let mut end = f64::NEG_INFINITY;
    let mut is_lone = |own: &Cluster| {
        core::mem::replace(&mut end, own.hi) < own.lo && own.is_simple && (own.flips || own.lo == own.hi)
    };
    clusters.iter().all(&mut is_lone).then_some(())
}

/// The root in a cluster, by one step of Newton's method with the slope over the whole cluster.
#[inline]
fn refined(poly: &[Wide], &Cluster { lo, hi, .. }: &Cluster) -> Option<Wide> {
    let (around, (leading, lower)) = (Ball::between(lo, hi), poly.split_last()?);
    if lo == hi {
        return Some(Wide::exact(lo));
    }
    let (mut value, mut slope) = (*leading, leading.ball().times(lower.len() as i64));
    for (power, &c) in lower.iter().enumerate().rev() {
        let mut sum = Sum::new(c);
        sum.add_product(value, around.mid);
        value = sum.total();
        slope = if power > 0 { slope * around + c.ball().times(power as i64) } else { slope };
    }
    let step = if value.ball().is_zero() { Ball::ZERO } else { value.ball().over(slope) };
    let root = Some(Wide::offset(around.mid, step.times(-1))).filter(|root| root.magnitude().is_finite())?;
    let is_exact =
        root.high.to_bits() << SHORT_BITS == 0 && (lo..=hi).contains(&root.high) && vanishes(poly, root.high);
    Some(if is_exact { Wide::exact(root.high) } else { root })
}

/// A float whose bits end within these, sign and exponent counted, is short. Round inputs often have such roots,
/// and knowing one exactly lets the outputs after it be exactly zero.
const SHORT_BITS: u32 = 32;

#[cold]
fn vanishes(poly: &[Wide], x: f64) -> bool {
    poly.iter().rev().fold(Wide::ZERO, |sum, &c| sum * Wide::exact(x) + c).ball().is_zero()
}
