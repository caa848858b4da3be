//! Equations in triangular form, for as many equations as outputs.
//!
//! **Theorem.** Every solution is a zero of the links' polynomials, and each such zero at which no condition vanishes
//! solves the equations. The other atoms are checked over a box that holds both such a zero
//! and its floats. So the points that are kept are solutions, and are all.

use super::chain::{Chain, Link, Visitor, Wides, enclose, insert};
use crate::arithmetic::dense::{Vector, filled};
use crate::expression::Variable;
use crate::proof::digits::{Digits, digits};
use nqsynth_runtime::formula::{Signs, can_hold, holds};
use nqsynth_runtime::list;
use nqsynth_runtime::number::{Ball, Wide};
use nqsynth_runtime::program::{Code, Input, Known, Precise, Shape, System};
use nqsynth_runtime::roots::Clusters;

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
            match enclose(first, &mut clusters) {
                Some(()) if clusters.is_empty() => return Some(()),
                Some(()) => {}
                None if self.links.len() == 1 || may_have_double_root(first) => clusters.clear(),
                None => return None,
            }
        }
        walk(self, &mut clusters, found)
    }
}

fn may_have_double_root(poly: &[Ball]) -> bool {
    matches!(poly, [_, _, leading] if leading.sign().is_some_and(|sign| sign.is_ne()))
}

#[inline(never)]
fn walk(call: &Triangular, first: &mut Clusters, found: &mut Vector) -> Option<()> {
    let (links, mut exact, mut hull) = (call.links, Wides::new(), Wides::new());
    for input in call.inputs.iter() {
        exact.push(input.wide());
    }
    let chain = Chain { links, code: call.code, start: 0, parameters: exact.len() };
    chain.prepare(&mut exact, call.definitions);
    if links.iter().any(|link| link.has_checks) {
        hull.extend_from_slice(&exact);
    }
    // The rows that no link evaluates are the equations.
    let mut signs: Known = list::filled(Signs::EQ, call.system.polys.len());
    links.iter().for_each(|link| link.rows.iter().for_each(|&row| signs[row as usize] = Signs::ANY));
    let floats = &mut filled(0.0, links.len());
    chain.descend(
        0,
        &mut exact,
        first,
        &mut Walk { call, links, hull: &mut hull, floats, signs: &mut signs, found },
    )
}

struct Walk<'a> {
    call: &'a Triangular<'a>,
    links: &'a [Link],
    /// The inputs and a solution as far as it is known, with radii that take in the floats too. It is empty unless
    /// something is to be checked.
    hull: &'a mut [Wide],
    floats: &'a mut [f64],
    signs: &'a mut [Signs],
    found: &'a mut Vector,
}

impl Visitor for Walk<'_> {
    fn leave(&mut self, depth: usize) {
        for &row in self.links[depth].rows.iter() {
            self.signs[row as usize] = Signs::ANY;
        }
    }

    fn is_full(&self) -> bool {
        self.found.len() / self.links.len() >= self.call.most
    }

    /// Gives an output its float, and tells whether the spec can still hold.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admits(&mut self, depth: usize, values: &[Wide]) -> Option<bool> {
        let Link { place, ref rows, has_checks } = self.links[depth];
        let Triangular { inputs, variables, code, system, .. } = *self.call;
        let root = values[inputs.len() + place];
        let float = if root.sign().is_some() { variables[place].domain.round(root.high) + 0.0 } else { 0.0 };
        self.floats[place] = float;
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep(&mut self, values: &[Wide]) -> Option<()> {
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
        if digits(variables.iter().map(|own| own.domain), self.floats, &values[inputs.len()..]) != Digits::Own
        {
            return None;
        }
        insert(self.found, self.floats);
        Some(())
    }
}
