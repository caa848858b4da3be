//! Bounds for a variable that occurs only in angles.
//!
//! **Theorem.** Let a continuous variable `v` occur only as a term `n g v` of the operands of `sin`, `cos` and `tan`, with
//! one constant `g` and whole numbers `n`. Then adding `2π / g` to it changes no node. So each solution has a copy with
//! `-π < g v <= π`, and the same objective. If `v` also has one bound, there is a copy within a period of that.

use super::items::{Id, Item, Items, ONE};
use super::linear::Linear;
use super::logic::Logic;
use super::reader::Reading;
use nqsynth_numeric::arithmetic::elementary::{COS, Named, SIN, TAN};
use nqsynth_numeric::expression::Function;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Int, Rat};

/// Adds the bounds that keep a copy of each solution. An output that has a bound is left as it is for a list, which should
/// not stop after one period.
pub fn keep_to_one_turn(reading: &mut Reading, lists: bool) -> Option<()> {
    let Reading { items, logic, objective, is_periodic, .. } = reading;
    if items.angles.is_empty() {
        return Some(());
    }
    let (uses, mut parts) = (Uses::of(items, logic, *objective), vec![logic.clone()]);
    let has_branches = logic.conjuncts().iter().any(|part| !matches!(part, Logic::Atom(..)));
    for place in 0..items.variables.types.len() {
        let (variable, is_output) = (items.keep(Item::Output(place)), place < items.variables.outputs);
        let Some(rate) = uses.rate(items, variable).filter(|_| !items.variables.is_whole(place)) else {
            continue;
        };
        // A rate from a branch that is not taken may have no value, and one from a list is not the same for every element.
        let rate_item = items.item(&rate)?;
        if has_branches && !items.is_total(rate_item) || !items.entries[rate_item].indices.is_empty() {
            continue;
        }
        let pi = items.keep(Item::Named(Named::Pi));
        let (pi, value) = (items.value(pi), items.value(variable));
        let bounds: Vec<_> = uses.bounds.iter().filter(|bound| bound.0 == variable).collected();
        match bounds[..] {
            [] => {
                let angle = items.times(&rate, &value)?;
                parts.push(items.atom(angle.clone().plus(&pi), Signs::GT)?);
                parts.push(items.atom(angle.plus(&pi.negated()), Signs::LE)?);
            }
            [&(_, level, signs)] if !(signs.is_symmetric() || lists && is_output) => {
                let excess = value.plus(&items.number_or_value(level).negated());
                let speed = items.abs(&rate)?;
                let distance =
                    items.times(&speed, &if signs.meets(Signs::GT) { excess } else { excess.negated() })?;
                parts.push(items.atom(distance.plus(&pi.clone().plus(&pi).negated()), Signs::LE)?);
            }
            _ => continue,
        }
        *is_periodic |= is_output;
    }
    *logic = Logic::join(true, parts);
    Some(())
}

struct Uses {
    /// The conjuncts that compare a variable with a constant.
    bounds: Vec<(Id, Id, Signs)>,
    /// The objective, and the nodes of all other atoms.
    roots: Vec<Id>,
    /// The items that have each one as an operand.
    users: Vec<Vec<Id>>,
}

impl Uses {
    fn of(items: &Items, logic: &Logic, objective: Option<Id>) -> Self {
        let (mut bounds, mut roots) = (Vec::new(), Vec::from_iter(objective));
        for part in logic.conjuncts() {
            match *part {
                Logic::Atom(node, level, signs) if matches!(items.entries[node].item, Item::Output(_)) => {
                    bounds.push((node, level, signs))
                }
                _ => part.for_each_atom(&mut |node, _, _| roots.push(node)),
            }
        }
        let (is_used, mut users) =
            (items.below(roots.iter().copied()), vec![Vec::new(); items.entries.len()]);
        for (id, entry) in items.entries.iter().enumerate().filter(|(id, _)| is_used[*id]) {
            match &entry.item {
                item if item.is_constant_node() => {}
                item => item.operands().into_iter().for_each(|operand| users[operand].push(id)),
            }
        }
        Self { bounds, roots, users }
    }

    /// The constant `g` of the theorem, if that applies: the greatest common divisor of the coefficients. Where those are
    /// numbers, one is counted among them, so that the `a` of `sin(2a)` keeps a whole turn.
    fn rate(&self, items: &Items, variable: Id) -> Option<Linear> {
        let is_circular = |user: &Id| match items.entries[*user].item {
            Item::Apply(Function::Elementary(function), _) => [&SIN, &COS, &TAN].contains(&function),
            _ => false,
        };
        let mut coefficients = Vec::new();
        for user in self.users.get(variable).filter(|_| !self.roots.contains(&variable))? {
            if is_circular(user) {
                coefficients.push(items.value(ONE));
            } else if !self.roots.contains(user) && self.users[*user].iter().all(is_circular) {
                let angle =
                    items.angles.get(user).filter(|_| matches!(items.entries[*user].item, Item::Sum(..)))?;
                coefficients.push(angle.coefficients().remove(&variable)?);
            } else {
                return None;
            }
        }
        let (&key, number) = coefficients.first()?.0.iter().next()?;
        let unit = coefficients[0].scaled(&Rat::new(number.den.clone(), number.num.clone()))?;
        let mut common = if unit.as_number().is_some() { Int::ONE.into() } else { Rat::ZERO };
        for coefficient in &coefficients {
            let multiple = coefficient.0.get(&key)?;
            if unit.scaled(multiple)?.0 != coefficient.0 {
                return None;
            }
            common = greatest_common_divisor(&common, multiple);
        }
        unit.scaled(&common)
    }
}

fn greatest_common_divisor(a: &Rat, b: &Rat) -> Rat {
    Rat::new((&a.num * &b.den).gcd(&(&b.num * &a.den)), &a.den * &b.den).reduced()
}
