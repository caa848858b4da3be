//! As many equations as outputs, brought to triangular form.

use crate::limits::{CHAIN_TERMS, CHAIN_WORK, MAX_FLOAT_DEGREE, MOST_REORDERED};
use crate::methods::cases::fresh;
use crate::methods::covering::order;
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_numeric::closed_form::Link;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Signs, facts};
use nqsynth_runtime::list::List;
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Powers, Var, pseudo_remainder};
use nqsynth_runtime::program::System;
use nqsynth_runtime::sort;

/// Whether long coefficients are multiplied out, or get names. Names keep the polynomials short where the inputs
/// are many, but hide what cancels.
#[derive(Clone, Copy, PartialEq)]
enum Coefficients {
    Expanded,
    Named,
}

/// The definitions of the names so far, which are the variables after the outputs. Each group uses those before it.
struct Names<'a> {
    coefficients: Coefficients,
    outputs: &'a [Var],
    groups: Vec<Vec<Poly>>,
}

impl Names<'_> {
    /// The polynomial with a name for each coefficient of the outputs that has several terms.
    fn shortened(&mut self, poly: Poly) -> Poly {
        if self.coefficients == Coefficients::Expanded {
            return poly;
        }
        let mut parts = BTreeMap::<Powers, Poly>::new();
        for (powers, n) in poly.terms() {
            let (own, rest): (Powers, Powers) =
                powers.into_iter().partition(|(var, _)| self.outputs.contains(var));
            parts.entry(own).or_insert(Poly::ZERO).add_term(&rest, n.clone());
        }
        let first = fresh(self.outputs) + self.groups.iter().map(Vec::len).sum::<usize>() as Var;
        let (mut short, mut group) = (Poly::ZERO, Vec::new());
        for (powers, mut coefficient) in parts {
            if coefficient.term_count() > 1 {
                let name = Poly::var(first + group.len() as Var);
                group.push(core::mem::replace(&mut coefficient, name));
            }
            let mut monomial = Poly::ZERO;
            monomial.add_term(&powers, Int::ONE);
            short = short + &(&monomial * &coefficient);
        }
        self.groups.extend((!group.is_empty()).then_some(group));
        short
    }
}

/// The triangular forms of a system that are small, with their tables. The shortest is first.
pub fn forms(system: &System<Poly>) -> Vec<(Vec<Link>, Vec<Vec<Poly>>)> {
    // The order decides the size of the polynomials, so a few outputs are tried in each.
    let mut orders = vec![order(&system.to_formula(), &system.vars, 0)];
    for last in (1..system.vars.len()).filter(|_| system.vars.len() <= MOST_REORDERED) {
        let swapped = |(mut order, place): (Vec<_>, usize)| {
            order.swap(place, last);
            order
        };
        orders.extend(
            orders
                .iter()
                .flat_map(|order| (0..last).map(|place| (order.clone(), place)))
                .map(swapped)
                .collected::<Vec<_>>(),
        );
    }
    let mut forms = Vec::new();
    for coefficients in [Coefficients::Expanded, Coefficients::Named] {
        if forms.is_empty() {
            let budget = Budget::new(CHAIN_WORK);
            let in_order = |order: &Vec<Var>| {
                budget.share(CHAIN_WORK / 6, |budget| derive(system, order, coefficients, budget)).ok()
            };
            forms.extend(orders.iter().filter_map(in_order));
        }
    }
    sort::by_key(&mut forms, |(_, tables)| tables.iter().flatten().map(Poly::term_count).sum::<usize>());
    forms
}

/// The links for the variables in this order. Their tables are followed by those that define the names.
///
/// A polynomial is replaced by its pseudo-remainder, as in Wu's method. Every solution of the equations is a
/// zero of the remainders, and the converse holds wherever no divisor's leading coefficient is zero.
fn derive(
    system: &System<Poly>,
    order: &[Var],
    coefficients: Coefficients,
    budget: &Budget,
) -> Metered<(Vec<Link>, Vec<Vec<Poly>>)> {
    let equations: Vec<usize> =
        facts(&system.formula).filter(|fact| fact.1 == Signs::EQ).map(|fact| fact.0).collected();
    (equations.len() == order.len()).then_some(()).ok_or(Exhausted)?;
    let mut names = Names { coefficients, outputs: order, groups: Vec::new() };
    let mut pending: Vec<Poly> =
        equations.iter().map(|&row| names.shortened(system.polys[row].clone())).collected();
    let (mut tables, mut conditions) = (vec![Vec::new(); 2 * order.len()], Vec::new());
    for (depth, &var) in order.iter().enumerate().rev() {
        let mut own: Vec<Vec<Poly>> =
            pending.extract_if(.., |poly| poly.has(var)).map(|poly| poly.coefficients(var)).collected();
        while own.len() > 1 {
            sort::by_key(&mut own, |poly| (poly.len(), poly[poly.len() - 1].term_count()));
            // The two of highest degree meet first, so that leading terms which they share cancel.
            let (dividend, divisor) = (own.remove(own.len() - 1), &own[own.len() - 1]);
            let rest = Poly::from_coefficients(var, pseudo_remainder(dividend, divisor, budget)?);
            let rest = names.shortened(rest);
            conditions.extend(divisor.last().cloned());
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
        let rows: List<u32> = rows.map(|row| row as u32).collected();
        let values = rows.iter().map(|&row| &system.polys[row as usize]);
        tables[2 * depth + 1] =
            values.chain(conditions.iter().filter(|poly| depth_of(poly) == depth)).cloned().collected();
        let place = system.vars.iter().position(|own| own == var).unwrap_or(0);
        Link { place, rows, has_checks: !tables[2 * depth + 1].is_empty() }
    };
    let links: Vec<Link> = order.iter().enumerate().map(link).collected();
    tables.append(&mut names.groups);
    let terms = |polys: &[Poly]| polys.iter().map(Poly::term_count).sum::<usize>();
    let is_small =
        tables.iter().map(|table| terms(table)).sum::<usize>() <= terms(&system.polys) + CHAIN_TERMS;
    (is_small && pending.is_empty()).then_some((links, tables)).ok_or(Exhausted)
}
