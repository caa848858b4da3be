//! Values as sums in which like terms are collected. A sum becomes an item only when something else is done to it.

use super::items::{Id, Item, Items, MINUS_ONE, ONE, ZERO};
use nqsynth_numeric::expression::Function;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::sort;
use std::collections::BTreeMap;

/// A number with more bits than this is far outside the range of floats.
const MOST_BITS: u64 = 4_000;

/// For an item of the outputs and one of the inputs alone, the number that multiplies both. Either may be `ONE`.
#[derive(Clone, Debug, Default)]
pub struct Linear(pub BTreeMap<(Id, Id), Rat>);

/// A number, times an item of the inputs, times one of the outputs.
struct Monomial {
    number: Rat,
    constant: Id,
    variable: Id,
}

impl Linear {
    pub fn number(value: &Rat) -> Self {
        Self::of(Monomial { number: value.clone(), constant: ONE, variable: ONE })
    }

    fn of(Monomial { number, constant, variable }: Monomial) -> Self {
        Self((!number.num.is_zero()).then_some(((variable, constant), number)).into_iter().collected())
    }

    pub fn as_number(&self) -> Option<Rat> {
        match self.0.len() {
            0 => Some(Rat::ZERO),
            1 => self.0.get(&(ONE, ONE)).cloned(),
            _ => None,
        }
    }

    pub fn is_constant(&self) -> bool {
        self.0.keys().all(|&(variable, _)| variable == ONE)
    }

    pub fn plus(mut self, other: &Self) -> Self {
        for (&key, number) in &other.0 {
            let sum = self.0.remove(&key).map_or_else(|| number.clone(), |own| (&own + number).reduced());
            self.0.extend((!sum.num.is_zero()).then_some((key, sum)));
        }
        self
    }

    pub fn negated(&self) -> Self {
        Self(self.0.iter().map(|(&key, number)| (key, -number)).collected())
    }

    /// `None` if a number grows too long.
    pub fn scaled(&self, factor: &Rat) -> Option<Self> {
        let term = |(&key, number): (&(Id, Id), &Rat)| Some((key, short((number * factor).reduced())?));
        self.0.iter().filter(|_| !factor.num.is_zero()).map(term).collected::<Option<_>>().map(Self)
    }

    /// For each item of the outputs, what multiplies it.
    pub fn coefficients(&self) -> BTreeMap<Id, Self> {
        let mut coefficients = BTreeMap::<Id, Self>::new();
        for (&(variable, constant), number) in &self.0 {
            coefficients.entry(variable).or_default().0.insert((ONE, constant), number.clone());
        }
        coefficients
    }

    /// The terms that have outputs, and the rest.
    pub fn split(&self) -> (Self, Self) {
        let (constant, variable) =
            self.0.clone().into_iter().partition(|((variable, _), _)| *variable == ONE);
        (Self(variable), Self(constant))
    }
}

fn short(number: Rat) -> Option<Rat> {
    (number.num.bits().max(number.den.bits()) < MOST_BITS).then_some(number)
}

impl Items {
    pub fn value(&self, id: Id) -> Linear {
        let (constant, variable) = if self.entries[id].is_constant { (id, ONE) } else { (ONE, id) };
        Linear::of(Monomial { number: Int::ONE.into(), constant, variable })
    }

    pub fn variable(&mut self, var: Var) -> Linear {
        let id = self.keep(self.variables.named[var as usize].clone());
        self.value(id)
    }

    pub fn polynomial(&mut self, poly: &Poly) -> Option<Linear> {
        let mut sum = Linear::default();
        for (powers, n) in poly.terms() {
            let mut term = Linear::number(&short(n.clone().into())?);
            for (var, exponent) in powers {
                let base = self.variable(var);
                let power = self.raised(&base, exponent)?;
                term = self.times(&term, &power)?;
            }
            sum = sum.plus(&term);
        }
        Some(sum)
    }

    /// The item that has this value.
    pub fn item(&mut self, value: &Linear) -> Option<Id> {
        self.spend(value.0.len())?;
        if let Some(number) = value.as_number() {
            return self.literal(&number);
        }
        let (mut start, mut terms) = (ZERO, Vec::new());
        if value.is_constant() {
            for (&(_, constant), number) in &value.0 {
                let number = self.literal(number)?;
                if constant == ONE { start = number } else { terms.push((number, constant)) }
            }
        } else {
            for (variable, coefficient) in value.coefficients() {
                let coefficient = self.item(&coefficient)?;
                if variable == ONE { start = coefficient } else { terms.push((coefficient, variable)) }
            }
        }
        Some(match terms[..] {
            [(ONE, only)] if start == ZERO => only,
            _ => self.keep(Item::Sum(start, terms)),
        })
    }

    /// The same as a node of the outputs' graph, also if it has no output.
    pub fn node(&mut self, value: &Linear) -> Option<Id> {
        let id = self.item(value)?;
        Some(self.as_node(id))
    }

    /// A constant becomes a sum in which the first output counts for nothing.
    pub fn as_node(&mut self, id: Id) -> Id {
        if !self.entries[id].is_constant {
            return id;
        }
        let output = self.keep(Item::Output(0));
        self.keep(Item::Sum(id, vec![(ZERO, output)]))
    }

    /// One term stays as it is. Of a longer sum and its negative, only one becomes an item.
    fn monomial(&mut self, value: &Linear) -> Option<Monomial> {
        let mut terms = value.0.iter().rev();
        let Some((&(variable, constant), number)) = terms.next() else {
            return Some(Monomial { number: Rat::ZERO, constant: ONE, variable: ONE });
        };
        if terms.next().is_none() {
            return Some(Monomial { number: number.clone(), constant, variable });
        }
        let sign: Rat = Int::from(if number.num.is_negative() { -1 } else { 1 }).into();
        let id = self.item(&value.scaled(&sign)?)?;
        let (constant, variable) = if value.is_constant() { (id, ONE) } else { (ONE, id) };
        Some(Monomial { number: sign, constant, variable })
    }

    /// The pair of a sign and an item that has this value.
    pub fn signed(&mut self, value: &Linear) -> Option<(Id, Id)> {
        match value.0.values().next_back() {
            Some(number) if number.num.is_negative() => Some((MINUS_ONE, self.item(&value.negated())?)),
            _ => Some((ONE, self.item(value)?)),
        }
    }

    /// A constant is multiplied into each term. Other products stay as they are written.
    pub fn times(&mut self, a: &Linear, b: &Linear) -> Option<Linear> {
        self.spend(a.0.len() + b.0.len())?;
        if let Some((number, other)) = a.as_number().map(|own| (own, b)).or(b.as_number().map(|own| (own, a)))
        {
            return other.scaled(&number);
        }
        if a.is_constant() == b.is_constant() {
            let (a, b) = (self.monomial(a)?, self.monomial(b)?);
            let (number, constant) =
                (short((&a.number * &b.number).reduced())?, self.product(a.constant, b.constant));
            if let Some(product) =
                self.x_ln_x(a.variable, b.variable).or_else(|| self.x_ln_x(b.variable, a.variable))
            {
                return self.times(&Linear::of(Monomial { number, constant, variable: ONE }), &product);
            }
            return Some(Linear::of(Monomial {
                number,
                constant,
                variable: self.product(a.variable, b.variable),
            }));
        }
        let (factor, sum) = if a.is_constant() { (a, b) } else { (b, a) };
        let mut product = Linear::default();
        for (variable, coefficient) in sum.coefficients() {
            let terms = self.times(factor, &coefficient)?.0.into_iter();
            product.0.extend(terms.map(|((_, constant), number)| ((variable, constant), number)));
        }
        Some(product)
    }

    pub fn raised(&mut self, base: &Linear, exponent: u32) -> Option<Linear> {
        if exponent == 1 {
            return Some(base.clone());
        }
        let Monomial { number: Rat { num, den }, constant, variable } = self.monomial(base)?;
        if (num.bits().max(den.bits()) - 1) * u64::from(exponent) > MOST_BITS {
            return None;
        }
        let number = short(Rat { num: num.pow(exponent), den: den.pow(exponent) })?;
        let (constant, variable) = (self.power(constant, exponent), self.power(variable, exponent));
        Some(Linear::of(Monomial { number, constant, variable }))
    }

    /// `None` for zero.
    pub fn reciprocal(&mut self, value: &Linear) -> Option<Linear> {
        let Monomial { number, constant, variable } =
            self.monomial(value).filter(|own| !own.number.num.is_zero())?;
        let [constant, variable] = [constant, variable].map(|id| match id {
            ONE => ONE,
            _ => self.keep(Item::Apply(Function::Reciprocal, id)),
        });
        Some(Linear::of(Monomial { number: Rat::new(number.den, number.num), constant, variable }))
    }

    pub fn abs(&mut self, value: &Linear) -> Option<Linear> {
        let Monomial { number, constant, variable } = self.monomial(value)?;
        let [constant, variable] =
            [constant, variable].map(|id| match self.entries[id].signs.within(Signs::GE) {
                true => id,
                false => self.keep(Item::Abs(id)),
            });
        Some(Linear::of(Monomial { number: number.abs(), constant, variable }))
    }

    /// The pieces of one that is itself a greatest value are taken over.
    pub fn greatest(&mut self, values: &[Linear]) -> Option<Linear> {
        if let Some(numbers) = values.iter().map(Linear::as_number).collected::<Option<Vec<_>>>() {
            return Some(Linear::number(numbers.iter().max()?));
        }
        let (mut pieces, is_constant) = (Vec::new(), values.iter().all(Linear::is_constant));
        for value in values {
            let (sign, id) = self.signed(value)?;
            match self.pieces(id).filter(|_| sign == ONE && self.entries[id].is_constant == is_constant) {
                Some(own) => pieces.extend(own),
                None => pieces.push((sign, if is_constant { id } else { self.as_node(id) })),
            }
        }
        self.spend(pieces.len())?;
        sort::ascending(&mut pieces);
        pieces.dedup();
        let id = self.keep(Item::Max(pieces));
        Some(self.value(id))
    }

    /// The signs and items of which an item is the greatest.
    pub fn pieces(&self, id: Id) -> Option<Vec<(Id, Id)>> {
        match self.entries[id].item {
            Item::Max(ref pieces) => Some(pieces.clone()),
            Item::Abs(operand) => Some(vec![(ONE, operand), (MINUS_ONE, operand)]),
            _ => None,
        }
    }

    pub fn sqrt(&mut self, value: &Linear) -> Option<Linear> {
        let root = value
            .as_number()
            .filter(|own| !own.num.is_negative())
            .and_then(|own| Some(Rat { num: own.num.exact_sqrt()?, den: own.den.exact_sqrt()? }));
        if let Some(root) = root {
            return Some(Linear::number(&root));
        }
        let id = match self.norm(value) {
            Some(norm) => norm,
            None => {
                let radicand = self.item(value)?;
                self.keep(Item::Apply(Function::Sqrt, radicand))
            }
        };
        Some(self.value(id))
    }

    /// The root of a sum of squares, with weights and a constant that are not negative for any inputs.
    pub fn norm(&mut self, square: &Linear) -> Option<Id> {
        let (mut start, mut terms) = (ZERO, Vec::new());
        for (variable, coefficient) in square.coefficients() {
            let weight = self.item(&coefficient).filter(|&id| self.entries[id].signs.within(Signs::GE))?;
            match self.entries[variable].item {
                _ if variable == ONE => start = weight,
                Item::Apply(Function::Power(2), base) => terms.push((weight, base)),
                _ => return None,
            }
        }
        (!terms.is_empty()).then(|| self.keep(Item::Norm(start, terms)))
    }

    /// The signs that a value can have where it is defined.
    pub fn signs_of(&mut self, value: &Linear) -> Option<Signs> {
        let id = self.item(value)?;
        Some(self.entries[id].signs)
    }
}
