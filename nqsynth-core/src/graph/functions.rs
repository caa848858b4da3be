//! Elementary functions and real powers as items, and where each is defined.

use super::items::{Id, Item, Items, MINUS_ONE, ONE, ZERO};
use super::linear::Linear;
use super::logic::Logic;
use nqsynth_numeric::arithmetic::elementary::{ACOS, ASIN, Binary, COS, LN, POW, SIN, TAN, Unary, X_LN_X};

use nqsynth_numeric::expression::Function;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::Rat;

/// A higher power of any float but one is out of range.
const MOST_EXPONENT: i64 = 1 << 20;

pub fn whole_number(value: &Linear) -> Option<Rat> {
    value.as_number().filter(|own| own.den.is_one())
}

impl Items {
    pub fn apply(&mut self, function: &'static Unary, operand: &Linear) -> Option<Linear> {
        let id = self.item(operand)?;
        if [&SIN, &COS, &TAN].contains(&function) {
            self.angles.insert(id, operand.clone());
        }
        let id = self.keep(Item::Apply(Function::Elementary(function), id));
        Some(self.value(id))
    }

    pub fn apply_binary(&mut self, function: &'static Binary, a: &Linear, b: &Linear) -> Option<Linear> {
        let item = match a.is_constant() && b.is_constant() {
            true => Item::Binary(function, self.item(a)?, self.item(b)?),
            false => Item::Binary(function, self.node(a)?, self.node(b)?),
        };
        let id = self.keep(item);
        Some(self.value(id))
    }

    /// The product of two items with one node, if the second is the logarithm of a multiple of the first: `x ln(k x)` is
    /// `(k x) ln(k x) / k`.
    pub fn x_ln_x(&mut self, factor: Id, logarithm: Id) -> Option<Linear> {
        let Item::Apply(Function::Elementary(function), operand) = self.entries[logarithm].item else {
            return None;
        };
        if *function != LN {
            return None;
        }
        let negated = self.terms_of(factor)?.negated();
        let multiple = match self.entries[operand].item.clone() {
            _ if operand == factor => ONE,
            _ if self.item(&negated)? == operand => MINUS_ONE,
            Item::Sum(ZERO, terms) if terms.len() == 1 && terms[0].1 == factor => terms[0].0,
            _ => return None,
        };
        let node = self.keep(Item::Apply(Function::Elementary(&X_LN_X), operand));
        let scale = self.reciprocal(&self.number_or_value(multiple))?;
        self.times(&scale, &self.value(node))
    }

    /// Whether an item has a value whatever the inputs are.
    pub fn is_total(&self, id: Id) -> bool {
        let is_below = self.below([id].into_iter());
        self.entries.iter().zip(is_below).all(|(entry, is_below)| match entry.item {
            _ if !is_below => true,
            Item::Apply(Function::Reciprocal, divisor) => !self.entries[divisor].signs.meets(Signs::EQ),
            Item::Apply(Function::Sqrt | Function::Elementary(_), _)
            | Item::Binary(..)
            | Item::WholePower(..) => false,
            _ => true,
        })
    }

    /// `None` for a whole exponent that is too large, or a negative one of zero.
    pub fn power_of(&mut self, base: &Linear, exponent: &Linear) -> Option<Linear> {
        if let Some(whole) = whole_number(exponent) {
            let size = whole.num.abs().to_i64().filter(|&size| size < MOST_EXPONENT)?;
            let power = self.raised(base, size as u32)?;
            return if whole.num.is_negative() { self.reciprocal(&power) } else { Some(power) };
        }
        match exponent.as_number() == Some(Rat::new(1.into(), 2.into())) {
            true => self.sqrt(base),
            false => self.apply_binary(&POW, base, exponent),
        }
    }

    pub fn domain(&mut self, function: &'static Unary, operand: &Linear) -> Option<Logic> {
        if *function == LN {
            self.atom(operand.clone(), Signs::GT)
        } else if *function == TAN {
            let cosine = self.apply(&COS, operand)?;
            self.atom(cosine, Signs::NE)
        } else if *function == ASIN || *function == ACOS {
            let ends = [(MINUS_ONE, Signs::LE), (ONE, Signs::GE)];
            let bounds = ends
                .map(|(shift, signs)| self.atom(operand.clone().plus(&self.number_or_value(shift)), signs));
            Some(Logic::join(true, bounds.into_iter().collected::<Option<_>>()?))
        } else {
            Some(Logic::constant(true))
        }
    }

    pub fn domain_of_power(&mut self, base: &Linear, exponent: &Linear) -> Option<Logic> {
        match whole_number(exponent) {
            Some(whole) if whole.num.is_negative() => return self.atom(base.clone(), Signs::NE),
            Some(_) => return Some(Logic::constant(true)),
            None => {}
        }
        let either = vec![self.atom(exponent.clone(), Signs::GT)?, self.atom(base.clone(), Signs::GT)?];
        Some(Logic::join(true, vec![self.atom(base.clone(), Signs::GE)?, Logic::join(false, either)]))
    }

    /// One atom, since a disjunction would double the regions of the search.
    pub fn off_the_origin(&mut self, y: &Linear, x: &Linear) -> Option<Logic> {
        let distance = self.abs(y)?.plus(&self.abs(x)?);
        self.atom(distance, Signs::NE)
    }
}
