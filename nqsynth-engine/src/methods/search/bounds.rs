//! Interval bounds on the solutions: propagation through the conjuncts, and bisection to show that
//! there is no real solution.

use crate::algebra::interval::Interval;
use crate::algebra::table::Table;
use crate::limits::{MAX_DEPTH_PER_VARIABLE, MOST_GROWTH, PROPAGATION_PASSES};
use crate::methods::cases::{equation, fresh};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::formula::{Formula, Signs, holds};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;

/// An interval for each variable, then for each auxiliary one.
pub type Region = Vec<Interval>;

pub struct Bounds {
    system: System<Poly>,
    tables: Vec<Table<Interval>>,
    /// The conjuncts that are atoms.
    facts: Vec<(usize, Signs)>,
    /// The number of variables that are not auxiliary.
    width: usize,
    /// The number of variables, from the first, that are integers.
    pub whole: usize,
    pass_work: u64,
}

impl Bounds {
    pub fn new(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Self> {
        let mut all_vars = vars.to_vec();
        let mut links = Vec::new();
        let completed = formula.try_map(|poly, signs| {
            let original = Formula::atom(poly.clone(), signs);
            let completed = complete_squares(poly, signs, &mut all_vars, &mut links, budget)?;
            Ok(if completed == original { original } else { Formula::and([completed, original]) })
        })?;
        let formula = Formula::and(links.into_iter().chain([completed]));
        let system = System::new(&formula, &all_vars);
        let tables: Vec<_> =
            system.polys.iter().map(|poly| Table::new(poly, &all_vars, Interval::scaled)).collect();
        let place = |(poly, signs)| Some((system.polys.iter().position(|known| known == poly)?, signs));
        let facts = formula.facts().into_iter().filter_map(place).collect();
        let pass_work = 80 * tables.iter().map(Table::size).sum::<u64>();
        Ok(Self { system, tables, facts, width: vars.len(), whole: 0, pass_work })
    }

    /// A region that holds every solution; `None` if there is no solution.
    pub fn enclosure(&self, budget: &Budget) -> Metered<Option<Region>> {
        let mut region = vec![Interval::ALL; self.system.vars.len()];
        for &(poly, signs) in &self.facts {
            confine(&self.tables[poly], signs, &mut region);
        }
        Ok(self.narrow(&mut region, budget)?.then_some(region))
    }

    /// Succeeds only if the region holds no real solution.
    pub fn refute(&self, region: Region, budget: &Budget) -> Metered<()> {
        let mut pending = vec![(region, 0)];
        while let Some((mut region, depth)) = pending.pop() {
            if !self.narrow(&mut region, budget)? {
                continue;
            }
            let widest = (0..self.width)
                .max_by(|&i, &j| region[i].width().total_cmp(&region[j].width()))
                .ok_or(Exhausted)?;
            let (Interval { lo, hi }, middle) = (region[widest], region[widest].middle());
            if depth > MAX_DEPTH_PER_VARIABLE * self.width || middle <= lo || middle >= hi {
                return Err(Exhausted);
            }
            for half in [Interval { lo, hi: middle }, Interval { lo: middle, hi }] {
                region[widest] = half;
                pending.push((region.clone(), depth + 1));
            }
        }
        Ok(())
    }

    /// Shrinks the region around its solutions; false if it has none.
    pub fn narrow(&self, region: &mut Region, budget: &Budget) -> Metered<bool> {
        for _ in 0..PROPAGATION_PASSES {
            budget.spend(self.pass_work)?;
            let before = region.clone();
            if !self.facts.iter().all(|&(poly, signs)| propagate(&self.tables[poly], signs, region).is_some())
            {
                return Ok(false);
            }
            for bounds in &mut region[..self.whole] {
                let Some(whole) = bounds.whole_part() else { return Ok(false) };
                *bounds = whole;
            }
            let shrank = |(old, new): (&Interval, &Interval)| {
                new.width() < 0.8 * old.width()
                    || old.lo.is_finite() != new.lo.is_finite()
                    || old.hi.is_finite() != new.hi.is_finite()
            };
            if !before.iter().zip(&*region).any(shrank) {
                break;
            }
        }
        Ok(holds(&self.system.formula, &mut |&poly, signs| {
            let terms = self.tables[poly as usize].0.iter().map(|(n, powers)| product(*n, powers, region));
            terms.fold(Interval::ZERO, |sum, term| sum + term).signs().meets(signs)
        }))
    }
}

fn product<'a>(
    start: Interval,
    powers: impl IntoIterator<Item = &'a (usize, u32)>,
    region: &Region,
) -> Interval {
    powers.into_iter().fold(start, |product, &(var, exponent)| product * region[var].pow(exponent))
}

/// Where an atom's terms of highest degree are even powers of all its variables, those outgrow the rest.
fn confine(Table(terms): &Table<Interval>, signs: Signs, region: &mut Region) -> Option<()> {
    let degree = |powers: &[(usize, u32)]| powers.iter().map(|(_, exponent)| exponent).sum::<u32>();
    let top = terms.iter().map(|(_, powers)| degree(powers)).max().filter(|top| top % 2 == 0 && *top > 2)?;
    let (leading, rest): (Vec<_>, Vec<_>) = terms.iter().partition(|(_, powers)| degree(powers) == top);
    let sign = leading[0].0.signs();
    let is_led = |&(var, _): &(usize, u32)| leading.iter().any(|(_, powers)| powers[..] == [(var, top)]);
    let applies = leading.iter().all(|(n, powers)| powers.len() == 1 && n.signs() == sign)
        && rest.iter().all(|(_, powers)| powers.iter().all(is_led));
    (applies && !sign.meets(signs | Signs::EQ)).then_some(())?;
    let least = leading.iter().map(|(n, _)| n.lo.abs().min(n.hi.abs())).fold(f64::INFINITY, f64::min);
    let reach = 1.0 + 2.0 * rest.iter().map(|(n, _)| n.lo.abs().max(n.hi.abs())).sum::<f64>() / least;
    for (_, powers) in leading.into_iter().filter(|_| reach.is_finite()) {
        region[powers[0].0] = region[powers[0].0].intersection(Interval { lo: -reach, hi: reach })?;
    }
    Some(())
}

/// Solves the atom for each of its terms, and each term for each of its variables.
fn propagate(table: &Table<Interval>, signs: Signs, region: &mut Region) -> Option<()> {
    let terms: Vec<Interval> = table.0.iter().map(|(n, powers)| product(*n, powers, region)).collect();
    let mut later = vec![Interval::ZERO; terms.len() + 1];
    for (index, &term) in terms.iter().enumerate().rev() {
        later[index] = later[index + 1] + term;
    }
    later[0].signs().meets(signs).then_some(())?;
    let mut room = Interval::of_signs(signs);
    for (index, (n, powers)) in table.0.iter().enumerate() {
        let allowed = terms[index].intersection(room + -later[index + 1])?;
        for &(var, exponent) in powers.iter().filter(|_| allowed != terms[index]) {
            let cofactor = product(*n, powers.iter().filter(|(other, _)| *other != var), region);
            region[var] = region[var].with_power_in(exponent, allowed.over(cofactor))?;
        }
        room = room + -terms[index];
    }
    Some(())
}

/// Rewrites `a y^2 + b y + c` with constant `a` as `a t^2 + c - b^2 / 4a`, for a new variable
/// `t = y + b / 2a`. Intervals see that a distance is not negative only in this form.
fn complete_squares(
    poly: &Poly,
    mut signs: Signs,
    vars: &mut Vec<Var>,
    links: &mut Vec<Formula>,
    budget: &Budget,
) -> Metered<Formula> {
    let mut rest = poly.clone();
    for var in poly.vars() {
        let [c, b, Poly::Const(a)] = &rest.coefficients(var)[..] else { continue };
        if b.is_zero() || b.total_degree(&|_| true) > 1 || rest.bits() > poly.bits() + MOST_GROWTH {
            continue;
        }
        let t = fresh(vars);
        vars.push(t);
        let form = Poly::var(var).scaled(&(a << 1)) + b;
        let unit = Poly::var(t).scaled(&(a << 1));
        links.push(equation(form - &unit));
        let next = unit.times(&unit, budget)? + &c.scaled(&(a << 2)) - &b.times(b, budget)?;
        budget.spend(8 * next.weight() * next.leading_int().weight())?;
        signs = signs.flipped_if(a.is_negative() != next.leading_int().is_negative());
        rest = next.normalised();
    }
    Ok(Formula::atom(rest, signs))
}
