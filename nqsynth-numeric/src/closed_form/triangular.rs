//! Equations in triangular form, for as many equations as outputs. Each output is a root of one polynomial
//! in it, so a call encloses the solutions one coordinate at a time, to double length.
//!
//! **Theorem.** Every solution is a zero of the links' polynomials, and each such zero at which no condition vanishes
//! solves the equations. Each root is enclosed alone, and the other atoms are checked over a box that holds both it
//! and its floats. So the points that are kept are solutions, and are all.

use crate::arithmetic::dense::{Vector, filled};
use crate::expression::Variable;
use crate::proof::digits::{Digits, digits};
use nqsynth_runtime::formula::{Signs, can_hold, holds};
use nqsynth_runtime::limits::{MAX_FLOAT_DEGREE, ROOM_FOR_VARIABLES};
use nqsynth_runtime::list::{self, List, sort_by};
use nqsynth_runtime::number::{Ball, Sum, Wide};
use nqsynth_runtime::program::{Code, Input, Known, Precise, Shape, System};
use nqsynth_runtime::roots::{Cluster, Clusters, enclose_roots};
use smallvec::SmallVec;

/// Room for the inputs and the outputs, to double length.
type Wides = SmallVec<[Wide; ROOM_FOR_VARIABLES]>;

/// One output. The link at depth `k` has the tables `2k` and `2k + 1`. The first holds the coefficients of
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

/// One call of a system in triangular form.
#[derive(Clone, Copy)]
pub struct Triangular<'a> {
    pub system: &'a System<Shape>,
    pub links: &'a [Link],
    pub variables: &'a [Variable],
    pub code: &'a dyn Code,
    pub inputs: &'a [Input<'a>],
    /// The number of tables after those of the links. Their entries are more variables, after the outputs.
    pub definitions: usize,
    /// The most solutions that are wanted.
    pub most: usize,
}

impl Triangular<'_> {
    /// Appends the outputs of the solutions in ascending order. `first` is the first table in balls, unless there are
    /// definitions. `None` if the floats cannot tell.
    #[inline]
    pub fn solve(&self, first: &[Ball], found: &mut Vector) -> Option<()> {
        if !self.inputs.iter().all(Input::is_number) {
            return None;
        }
        let mut clusters = Clusters::new();
        if self.definitions == 0 {
            enclose(first, &mut clusters)?;
            if clusters.is_empty() {
                return Some(());
            }
        }
        walk(self, &mut clusters, found)
    }
}

/// Adds a solution to those that are listed in ascending order.
#[inline(always)]
fn insert(found: &mut Vector, solution: &[f64]) {
    solution.iter().for_each(|&x| found.push(x));
    let (width, mut end, found) = (solution.len(), found.len(), &mut found[..]);
    while end > width && *solution < found[end - 2 * width..end - width] {
        (end - width..end).for_each(|place| found.swap(place, place - width));
        end -= width;
    }
}

/// Intervals that each hold exactly one root, and all of them.
#[inline(always)]
fn enclose(poly: &[Ball], clusters: &mut Clusters) -> Option<()> {
    poly.last()?.sign().filter(|sign| sign.is_ne())?;
    enclose_roots(poly, clusters)?;
    sort_by(clusters, |a, b| a.lo < b.lo);
    let mut end = f64::NEG_INFINITY;
    let mut is_lone = |own: &Cluster| {
        core::mem::replace(&mut end, own.hi) < own.lo && own.is_simple && (own.flips || own.lo == own.hi)
    };
    clusters.iter().all(&mut is_lone).then_some(())
}

#[inline(never)]
fn walk(call: &Triangular, first: &mut Clusters, found: &mut Vector) -> Option<()> {
    let (links, mut exact, mut hull) = (call.links, Wides::new(), Wides::new());
    call.inputs.iter().for_each(|input| exact.push(input.wide()));
    links.iter().for_each(|_| exact.push(Wide::ZERO));
    for table in (2 * links.len()..).take(call.definitions) {
        let mut machine = Precise::new(&exact);
        call.code.table(table as u32, &mut machine);
        let values = Vector::from_slice(machine.results());
        drop(machine);
        exact.extend(values);
    }
    if links.iter().any(|link| link.has_checks) {
        hull.extend_from_slice(&exact);
    }
    // The rows that no link evaluates are the equations.
    let mut signs: Known = list::filled(Signs::EQ, call.system.polys.len());
    links.iter().for_each(|link| link.rows.iter().for_each(|&row| signs[row as usize] = Signs::ANY));
    let floats = &mut filled(0.0, links.len());
    let mut walk = Walk { call, links, exact: &mut exact, hull: &mut hull, floats, signs: &mut signs, found };
    walk.descend(0, first)
}

struct Walk<'a> {
    call: &'a Triangular<'a>,
    links: &'a [Link],
    /// The inputs, and a solution as far as it is known.
    exact: &'a mut [Wide],
    /// The same with radii that take in the floats too, if anything is to be checked.
    hull: &'a mut [Wide],
    floats: &'a mut [f64],
    signs: &'a mut [Signs],
    found: &'a mut Vector,
}

impl Walk<'_> {
    /// At depth zero, the clusters are given unless there are definitions.
    fn descend(&mut self, depth: usize, clusters: &mut Clusters) -> Option<()> {
        let (mut machine, mut roots) = (Precise::new(self.exact), Vector::<Wide>::new());
        self.call.code.table(2 * depth as u32, &mut machine);
        match machine.results() {
            &[b, a] => roots.push(Some(-b.over(a)).filter(|root| root.magnitude().is_finite())?),
            poly => {
                if depth > 0 || self.call.definitions > 0 {
                    clusters.clear();
                    enclose(
                        &poly.iter().map(|c| c.ball()).collect::<SmallVec<[Ball; MAX_FLOAT_DEGREE + 1]>>(),
                        clusters,
                    )?;
                }
                for cluster in clusters.iter() {
                    roots.push(refined(poly, cluster)?);
                }
            }
        }
        drop(machine);
        for &root in &roots {
            if self.admits(depth, root)? {
                if depth + 1 < self.links.len() { self.descend(depth + 1, clusters)? } else { self.keep()? }
            }
            if self.found.len() / self.links.len() >= self.call.most {
                break;
            }
        }
        self.links[depth].rows.iter().for_each(|&row| self.signs[row as usize] = Signs::ANY);
        Some(())
    }

    /// Gives an output its value, and tells whether the spec can still hold.
    #[inline(always)]
    fn admits(&mut self, depth: usize, root: Wide) -> Option<bool> {
        let Link { place, ref rows, has_checks } = self.links[depth];
        let Triangular { inputs, variables, code, system, .. } = *self.call;
        let float = if root.sign().is_some() { variables[place].domain.round(root.high) + 0.0 } else { 0.0 };
        (self.exact[inputs.len() + place], self.floats[place]) = (root, float);
        if let Some(hull) = self.hull.get_mut(inputs.len() + place) {
            *hull = Wide {
                high: float,
                low: 0.0,
                radius: 1.01 * ((root.high - float).abs() + root.ball().radius),
            };
        }
        if !has_checks {
            return Some(true);
        }
        let mut machine = Precise::new(self.hull);
        code.table(2 * depth as u32 + 1, &mut machine);
        let (values, conditions) = machine.results().split_at(rows.len());
        for (&row, value) in rows.iter().zip(values) {
            self.signs[row as usize] = value.sign().map_or(Signs::ANY, Signs::of);
        }
        let is_clear = |value: &Wide| value.sign().is_some_and(|sign| sign.is_ne());
        if can_hold(&system.formula, self.signs) {
            conditions.iter().all(is_clear).then_some(true)
        } else {
            Some(false)
        }
    }

    #[inline(always)]
    fn keep(&mut self) -> Option<()> {
        let (Triangular { inputs, variables, system, .. }, width) = (*self.call, self.links.len());
        // An equation is met by the exact point alone.
        let is_equation = |row: u32| !self.links.iter().any(|link| link.rows.contains(&row));
        let is_sure = &mut |&row: &u32, wanted: Signs| match self.signs[row as usize] {
            Signs::EQ => wanted == Signs::EQ || wanted.meets(Signs::EQ) && !is_equation(row),
            signs => signs.within(wanted),
        };
        // The formula has an equation for each output, so with one connective beside those it has no other atom.
        let has_only_equations = system.formula.len() <= width + 1;
        (has_only_equations || holds(&system.formula, is_sure)).then_some(())?;
        if digits(variables.iter().map(|own| own.domain), self.floats, &self.exact[inputs.len()..])
            != Digits::Own
        {
            return None;
        }
        insert(self.found, self.floats);
        Some(())
    }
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
