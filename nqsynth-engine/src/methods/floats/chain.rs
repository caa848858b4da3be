//! Equations in triangular form, for as many equations as outputs. Each output is a root of one polynomial
//! in it, so a call encloses the solutions one coordinate at a time, to double length.

use super::digits::{Digits, digits};
use super::{Question, Wides, wide_inputs};
use crate::algebra::dense::{Vector, filled};
use crate::limits::{CHAIN_TERMS, MAX_FLOAT_DEGREE};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::formula::{Signs, can_hold, facts, holds};
use nqsynth_runtime::list::{self, List, sort_by};
use nqsynth_runtime::number::{Ball, Sum, Wide};
use nqsynth_runtime::poly::{Poly, Var, pseudo_remainder};
use nqsynth_runtime::program::{Known, Precise, System};
use nqsynth_runtime::roots::{Cluster, Clusters, enclose_roots};
use smallvec::SmallVec;

/// One output. The link at depth `k` has the tables `2k` and `2k + 1`. The first holds the coefficients of
/// its polynomial. The second holds the values of `rows`, and then values that must not be zero.
#[derive(Clone, Debug)]
pub struct Link {
    pub place: usize,
    /// The polynomials of the system that can be evaluated once it has a value, but for the equations.
    pub rows: List<u32>,
    pub has_checks: bool,
}

/// The links for the variables in this order, and their tables.
///
/// A polynomial is replaced by its pseudo-remainder, as in Wu's method. Every solution of the equations is a
/// zero of the remainders, and the converse holds wherever no divisor's leading coefficient is zero.
pub fn derive(system: &System<Poly>, order: &[Var], budget: &Budget) -> Metered<(Vec<Link>, Vec<Vec<Poly>>)> {
    let equations: Vec<usize> =
        facts(&system.formula).filter(|fact| fact.1 == Signs::EQ).map(|fact| fact.0).collect();
    (equations.len() == order.len()).then_some(()).ok_or(Exhausted)?;
    let mut pending: Vec<Poly> = equations.iter().map(|&row| system.polys[row].clone()).collect();
    let (mut tables, mut conditions) = (vec![Vec::new(); 2 * order.len()], Vec::new());
    for (depth, &var) in order.iter().enumerate().rev() {
        let mut own: Vec<Vec<Poly>> =
            pending.extract_if(.., |poly| poly.has(var)).map(|poly| poly.coefficients(var)).collect();
        while own.len() > 1 {
            own.sort_by_key(|poly| (poly.len(), poly[poly.len() - 1].term_count()));
            let rest = Poly::from_coefficients(var, pseudo_remainder(own.remove(1), &own[0], budget)?);
            conditions.extend(own[0].last().cloned());
            match rest.has(var) {
                true => own.push(rest.normalised().coefficients(var)),
                false if rest.is_zero() => return Err(Exhausted),
                false => pending.push(rest.normalised()),
            }
        }
        tables[2 * depth] = own.pop().filter(|poly| poly.len() <= MAX_FLOAT_DEGREE + 1).ok_or(Exhausted)?;
        // A call sees to the leading coefficients of the links themselves.
        conditions.retain(|poly| !poly.is_const() && Some(poly) != tables[2 * depth].last());
    }
    let depth_of = |poly: &Poly| order.iter().rposition(|&var| poly.has(var)).unwrap_or(0);
    let link = |(depth, var): (usize, &Var)| {
        let rows = (0..system.polys.len())
            .filter(|row| !equations.contains(row) && depth_of(&system.polys[*row]) == depth);
        let rows: List<u32> = rows.map(|row| row as u32).collect();
        let values = rows.iter().map(|&row| &system.polys[row as usize]);
        tables[2 * depth + 1] =
            values.chain(conditions.iter().filter(|poly| depth_of(poly) == depth)).cloned().collect();
        let place = system.vars.iter().position(|own| own == var).unwrap_or(0);
        Link { place, rows, has_checks: !tables[2 * depth + 1].is_empty() }
    };
    let links: Vec<Link> = order.iter().enumerate().map(link).collect();
    let terms = |polys: &[Poly]| polys.iter().map(Poly::term_count).sum::<usize>();
    let is_small =
        tables.iter().map(|table| terms(table)).sum::<usize>() <= terms(&system.polys) + CHAIN_TERMS;
    (is_small && pending.is_empty()).then_some((links, tables)).ok_or(Exhausted)
}

/// Appends the outputs of the solutions in ascending order: all of them, or else at most one. `first` is the
/// first table in balls. `None` if the floats cannot tell.
#[inline]
pub fn solve(
    question: &Question,
    links: &[Link],
    first: &[Ball],
    wants_all: bool,
    found: &mut Vector,
) -> Option<()> {
    let mut clusters = Clusters::new();
    question.inputs.iter().all(|input| input.is_number()).then_some(())?;
    enclose(first, &mut clusters)?;
    if clusters.is_empty() { Some(()) } else { walk(question, links, &mut clusters, wants_all, found) }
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
fn walk(
    question: &Question,
    links: &[Link],
    first: &mut Clusters,
    wants_all: bool,
    found: &mut Vector,
) -> Option<()> {
    let (mut exact, mut hull) = (SmallVec::new(), Wides::new());
    wide_inputs(question.inputs, &mut exact)?;
    links.iter().for_each(|_| exact.push(Wide::ZERO));
    if links.iter().any(|link| link.has_checks) {
        hull.extend_from_slice(&exact);
    }
    // The rows that no link evaluates are the equations.
    let mut signs: Known = list::filled(Signs::EQ, question.system.polys.len());
    links.iter().for_each(|link| link.rows.iter().for_each(|&row| signs[row as usize] = Signs::ANY));
    let floats = &mut filled(0.0, links.len());
    let mut walk = Walk {
        question,
        links,
        exact: &mut exact,
        hull: &mut hull,
        floats,
        signs: &mut signs,
        wants_all,
        found,
    };
    walk.descend(0, first)
}

struct Walk<'a> {
    question: &'a Question<'a>,
    links: &'a [Link],
    /// The inputs, and a solution as far as it is known.
    exact: &'a mut [Wide],
    /// The same with radii that take in the floats too, if anything is to be checked.
    hull: &'a mut [Wide],
    floats: &'a mut [f64],
    signs: &'a mut [Signs],
    wants_all: bool,
    found: &'a mut Vector,
}

impl Walk<'_> {
    /// At depth zero, the clusters are given.
    fn descend(&mut self, depth: usize, clusters: &mut Clusters) -> Option<()> {
        let (mut machine, mut roots) = (Precise::new(self.exact), Vector::<Wide>::new());
        self.question.code.table(2 * depth as u32, &mut machine);
        match machine.results() {
            &[b, a] => roots.push(Some(-b.over(a)).filter(|root| root.magnitude().is_finite())?),
            poly => {
                if depth > 0 {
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
            if !self.wants_all && !self.found.is_empty() {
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
        let Question { inputs, kinds, code, system, .. } = *self.question;
        let float = if root.sign().is_some() { kinds[place].round(root.high) + 0.0 } else { 0.0 };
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
        let (Question { inputs, kinds, system, .. }, width) = (*self.question, self.links.len());
        // An equation is met by the exact point alone.
        let is_equation = |row: u32| !self.links.iter().any(|link| link.rows.contains(&row));
        let is_sure = &mut |&row: &u32, wanted: Signs| match self.signs[row as usize] {
            Signs::EQ => wanted == Signs::EQ || wanted.meets(Signs::EQ) && !is_equation(row),
            signs => signs.within(wanted),
        };
        let has_only_equations = system.formula.len() <= width + 1;
        (has_only_equations || holds(&system.formula, is_sure)).then_some(())?;
        if digits(kinds, self.floats.iter().copied(), &self.exact[inputs.len()..]) != Digits::Own {
            return None;
        }
        super::insert(self.found, self.floats);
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
