//! Comparisons as atoms, each in the form from which the search learns most.

use super::items::{Id, Item, Items, ONE, ZERO};
use super::linear::Linear;
use nqsynth_numeric::expression::Function;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Int, Rat};

#[derive(Clone, Debug)]
pub enum Logic {
    /// An item of the outputs, less one of the inputs, has one of these signs.
    Atom(Id, Id, Signs),
    All(Vec<Logic>),
    /// With the number of its choice, if the value of an `if` depends on that.
    Any(Option<u32>, Vec<Logic>),
    /// The body holds at every index of a range that a call goes through, or else at some.
    Each {
        range: u32,
        is_conjunction: bool,
        body: Box<Logic>,
    },
}

impl Logic {
    pub fn constant(holds: bool) -> Self {
        Self::join(holds, Vec::new())
    }

    pub fn conjuncts(&self) -> &[Self] {
        match self {
            Self::All(parts) => parts,
            only => std::slice::from_ref(only),
        }
    }

    pub fn for_each_atom(&self, visit: &mut dyn FnMut(Id, Id, Signs)) {
        match self {
            &Self::Atom(node, level, signs) => visit(node, level, signs),
            Self::All(parts) | Self::Any(_, parts) => parts.iter().for_each(|part| part.for_each_atom(visit)),
            Self::Each { body, .. } => body.for_each_atom(visit),
        }
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Self::All(parts) if parts.is_empty())
    }

    pub fn each(range: u32, is_conjunction: bool, body: Self) -> Self {
        if is_conjunction && body.is_true() {
            body
        } else {
            Self::Each { range, is_conjunction, body: Box::new(body) }
        }
    }

    /// A conjunction, or else a disjunction.
    pub fn join(is_conjunction: bool, parts: Vec<Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match (part, is_conjunction) {
                (Self::All(own), true) | (Self::Any(None, own), false) => flat.extend(own),
                (Self::All(own) | Self::Any(None, own), _) if own.is_empty() => {
                    return Self::constant(!is_conjunction);
                }
                (part, _) => flat.push(part),
            }
        }
        match (flat.len(), is_conjunction) {
            (1, _) => flat.remove(0),
            (_, true) => Self::All(flat),
            (_, false) => Self::Any(None, flat),
        }
    }
}

impl Items {
    /// That a value has one of these signs, wherever it is defined.
    pub fn atom(&mut self, value: Linear, signs: Signs) -> Option<Logic> {
        self.spend(20)?;
        let possible = self.signs_of(&value)?;
        if possible.within(signs) || !possible.meets(signs) {
            return Some(Logic::constant(possible.meets(signs)));
        }
        let rewritten = match signs {
            Signs::EQ | Signs::NE => self.by_factors(&value, signs),
            Signs::LE | Signs::LT => self.by_pieces(&value, signs).or_else(|| self.as_cone(&value, signs)),
            _ => return self.atom(value.negated(), signs.flipped()),
        };
        rewritten.or_else(|| self.comparison(&value, signs))
    }

    pub fn has_continuous_equation(&self, logic: &Logic) -> bool {
        let mut found = false;
        logic.for_each_atom(&mut |node, _, signs| {
            found |= signs == Signs::EQ
                && !self.entries[node].is_whole
                && !self.entries[node].item.is_constant_node();
        });
        found
    }

    /// The terms with outputs are compared with the rest. Their numbers are made whole if the outputs are, and a
    /// single one is divided out, so that a bound on a variable needs no node.
    fn comparison(&mut self, value: &Linear, signs: Signs) -> Option<Logic> {
        let (variable, _) = value.split();
        let is_whole =
            variable.0.keys().all(|&(own, constant)| constant == ONE && self.entries[own].is_whole);
        let common = |common: Int, number: &Rat| &common / &common.gcd(&number.den) * &number.den;
        let factor = match variable.0.iter().next_back() {
            Some((&(_, ONE), number)) if variable.0.len() == 1 => {
                Rat::new(number.den.clone(), number.num.clone())
            }
            Some((_, number)) => {
                let size = if is_whole { variable.0.values().fold(Int::ONE, common) } else { Int::ONE };
                if number.num.is_negative() { -size } else { size }.into()
            }
            None => Int::ONE.into(),
        };
        let (variable, constant) = value.scaled(&factor)?.split();
        let node = if variable.0.is_empty() { self.as_node(ZERO) } else { self.item(&variable)? };
        Some(Logic::Atom(node, self.item(&constant.negated())?, signs.flipped_if(factor.num.is_negative())))
    }

    /// A product is zero where one of its factors is.
    fn by_factors(&mut self, value: &Linear, signs: Signs) -> Option<Logic> {
        let &(variable, constant) = value.0.keys().next().filter(|_| value.0.len() == 1)?;
        let mut bases: Vec<Id> =
            [variable, constant].iter().flat_map(|&id| self.factors(id)).map(|(base, _)| base).collected();
        bases.retain(|&base| base != ONE);
        if bases == [variable] || bases == [constant] {
            return None;
        }
        bases.retain(|&base| !matches!(self.entries[base].item, Item::Apply(Function::Reciprocal, _)));
        let parts =
            bases.into_iter().map(|base| self.atom(self.value(base), signs)).collected::<Option<_>>()?;
        Some(Logic::join(signs == Signs::NE, parts))
    }

    /// With one greatest value in it, a sum is small if it is so with every piece, or with some.
    fn by_pieces(&mut self, value: &Linear, signs: Signs) -> Option<Logic> {
        let mut kinks = value.0.iter().filter(|((variable, _), _)| self.pieces(*variable).is_some());
        let (Some((&(kink, ONE), number)), None) = (kinks.next(), kinks.next()) else { return None };
        let (mut rest, mut parts) = (value.clone(), Vec::new());
        rest.0.remove(&(kink, ONE));
        for (sign, piece) in self.pieces(kink)? {
            let piece = self.terms_of(piece)?.scaled(&if sign == ONE { number.clone() } else { -number })?;
            parts.push(self.atom(rest.clone().plus(&piece), signs)?);
        }
        Some(Logic::join(!number.num.is_negative(), parts))
    }

    /// An item as the sum that it is.
    pub fn terms_of(&mut self, id: Id) -> Option<Linear> {
        let Item::Sum(start, terms) = self.entries[id].item.clone() else {
            return Some(self.number_or_value(id));
        };
        let mut sum = self.number_or_value(start);
        for (coefficient, term) in terms {
            sum = sum.plus(&self.times(&self.number_or_value(coefficient), &self.number_or_value(term))?);
        }
        Some(sum)
    }

    pub fn number_or_value(&self, id: Id) -> Linear {
        match self.entries[id].item {
            Item::Literal(bits) => Linear::number(&Rat::from_f64(f64::from_bits(bits)).unwrap_or(Rat::ZERO)),
            _ => self.value(id),
        }
    }

    /// A sum of squares that is below one square is a pair of cones. With roots taken, each is convex.
    fn as_cone(&mut self, value: &Linear, signs: Signs) -> Option<Logic> {
        let mut negative = value.0.iter().filter(|(_, number)| number.num.is_negative());
        let (Some((&key, number)), None) = (negative.next(), negative.next()) else { return None };
        let Item::Apply(Function::Power(2), axis) = self.entries[key.0].item else { return None };
        let is_discrete = (0..self.variables.types.len()).all(|place| self.variables.is_whole(place));
        if is_discrete || value.0.len() < 3 || !self.entries[key.1].signs.within(Signs::GE) {
            return None;
        }
        let mut squares = value.clone();
        squares.0.remove(&key);
        let norm = self.norm(&squares)?;
        let rate = self.sqrt(&Linear([((ONE, key.1), -number)].into()))?;
        let axis = self.terms_of(axis)?;
        let side = self.times(&rate, &axis)?;
        let nappes = [side.negated(), side].map(|side| self.comparison(&self.value(norm).plus(&side), signs));
        Some(Logic::join(false, nappes.into_iter().collected::<Option<_>>()?))
    }
}
