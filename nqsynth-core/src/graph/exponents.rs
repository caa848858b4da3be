//! Whether an exponent that is made of numbers and functions is whole. That decides whether its base may be negative.

use super::items::{Id, Item, Items};
use super::linear::Linear;
use nqsynth_numeric::arithmetic::elementary::Literal;
use nqsynth_numeric::arithmetic::{Exact, Interval, Number};
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::sorted::Map;

impl Items {
    /// The number that an exponent is known to be, such as `log2(4)`, or else the exponent as it stands. `None` if it
    /// has no inputs or outputs, and cannot be told from a whole number.
    pub fn settled_exponent(&mut self, exponent: &Linear) -> Option<Linear> {
        if exponent.as_number().is_some() || !exponent.is_constant() {
            return Some(exponent.clone());
        }
        let id = self.item(exponent)?;
        let Some(enclosure) = self.evaluate::<Wide>(id, Literal::wide, &mut Map::new()) else {
            return Some(exponent.clone());
        };
        match self.evaluate::<Exact>(id, Literal::exact, &mut Map::new())?.fraction() {
            Some(number) => Some(Linear::number(&number.clone().reduced())),
            None => Interval::from(enclosure).whole_part().is_none().then(|| exponent.clone()),
        }
    }

    /// `None` if the item has an input.
    fn evaluate<N: Number>(&self, id: Id, literal: fn(Literal) -> N, known: &mut Map<Id, N>) -> Option<N> {
        if let Some(value) = known.get(&id) {
            return Some(value.clone());
        }
        let mut of = |operand: Id| self.evaluate(operand, literal, known);
        let value = match self.entries[id].item {
            Item::Literal(bits) => literal(Literal::Float(f64::from_bits(bits))),
            Item::Named(named) => literal(Literal::Named(named)),
            Item::Sum(start, ref terms) => {
                let start = of(start)?;
                terms.iter().try_fold(start, |sum, &(a, b)| Some(sum + of(a)? * of(b)?))?
            }
            Item::Max(ref terms) => {
                let pieces = terms.iter().map(|&(sign, piece)| Some(of(sign)? * of(piece)?));
                pieces.reduce(|a, b| Some(a?.max(b?)))??
            }
            Item::Product(a, b) => of(a)? * of(b)?,
            Item::Abs(operand) => of(operand)?.abs(),
            Item::Apply(function, operand) => function.value(of(operand)?),
            Item::Binary(function, a, b) => of(a)?.apply_binary(of(b)?, function),
            _ => return None,
        };
        known.insert(id, value.clone());
        Some(value)
    }
}
