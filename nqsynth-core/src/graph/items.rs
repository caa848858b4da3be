//! The nodes of a graph while it is built. Each is kept once.

use super::linear::Linear;
use super::logic::Logic;
use super::ranges::{Indices, Range, union};
use super::variables::Variables;
use nqsynth_numeric::arithmetic::elementary::{Binary, COSH, EXP, Named, POW};
use nqsynth_numeric::expression::Function;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::sorted::Map;
use std::collections::BTreeMap;

pub type Id = usize;

/// The literals zero, one and minus one.
pub const ZERO: Id = 0;
pub const ONE: Id = 1;
pub const MINUS_ONE: Id = 2;

/// The most items and terms of a graph, those that turn out to be unused included.
const MOST_WORK: usize = 2_000_000;

/// A list of terms pairs each constant with an item.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Item {
    /// The bits of a float.
    Literal(u64),
    Named(Named),
    Input(usize),
    Output(usize),
    Sum(Id, Vec<(Id, Id)>),
    Product(Id, Id),
    Apply(Function, Id),
    Binary(&'static Binary, Id, Id),
    Max(Vec<(Id, Id)>),
    Abs(Id),
    Norm(Id, Vec<(Id, Id)>),
    Select(u32, Id, Id),
    /// The choice with this number, which is made again at each value of these indices.
    Choice(u32, Indices),
    /// The rest are unrolled by a call. This is the index of a range.
    Index(u32),
    /// A column at some indices.
    Element(u32, Vec<Id>),
    /// The sum of a constant times an item, over a range.
    Total(u32, Id, Id),
    ProductOver(u32, Id),
    /// The item at a position among some.
    Pick(Id, Vec<Id>),
    /// Whether the test with this number holds, which depends on these indices.
    Truth(u32, Indices),
    WholePower(Id, Id),
    IsWhole(Id),
}

impl Item {
    /// Whether it is a constant that [`Items::as_node`] has made a node.
    pub fn is_constant_node(&self) -> bool {
        matches!(self, Self::Sum(_, terms) if terms.iter().all(|term| term.0 == ZERO))
    }

    pub fn operands(&self) -> Vec<Id> {
        let of_terms = |terms: &[(Id, Id)]| terms.iter().flat_map(|&(a, b)| [a, b]).collected::<Vec<_>>();
        match self {
            Self::Literal(_) | Self::Named(_) | Self::Input(_) | Self::Output(_) => Vec::new(),
            Self::Choice(..) | Self::Index(_) | Self::Truth(..) => Vec::new(),
            Self::Element(_, indices) => indices.clone(),
            Self::Pick(position, among) => [&[*position], &among[..]].concat(),
            Self::Total(_, a, b) | Self::WholePower(a, b) => vec![*a, *b],
            Self::Apply(_, a) | Self::Abs(a) | Self::ProductOver(_, a) | Self::IsWhole(a) => vec![*a],
            Self::Product(a, b) | Self::Binary(_, a, b) | Self::Select(_, a, b) => vec![*a, *b],
            Self::Max(terms) => of_terms(terms),
            Self::Sum(start, terms) | Self::Norm(start, terms) => [vec![*start], of_terms(terms)].concat(),
        }
    }
}

pub struct Entry {
    pub item: Item,
    /// Whether it depends on the inputs alone.
    pub is_constant: bool,
    /// Whether it is a polynomial in whole outputs, with no other number.
    pub is_whole: bool,
    /// The signs that it can have where it is defined.
    pub signs: Signs,
    /// The ranges whose indices it depends on.
    pub indices: Indices,
}

pub struct Items {
    pub variables: Variables,
    pub entries: Vec<Entry>,
    /// The operands of `sin`, `cos` and `tan`, as the sums that they are.
    pub angles: Map<Id, Linear>,
    pub ranges: Vec<Range>,
    /// The item of each choice that a value depends on.
    pub choices: Vec<Id>,
    /// The conditions that a call decides while it unrolls.
    pub tests: Vec<Logic>,
    ids: BTreeMap<Item, Id>,
    work: usize,
}

fn signs_of_product(a: Signs, b: Signs) -> Signs {
    let has = |present: bool, signs| if present { signs } else { Signs::NONE };
    let (strict, other) = (a & Signs::NE, b & Signs::NE);
    has(strict.meets(other), Signs::GT) | has(strict.meets(other.flipped()), Signs::LT) | (a | b) & Signs::EQ
}

pub fn signs_of_sum(a: Signs, b: Signs) -> Signs {
    match (a | b) & Signs::NE {
        Signs::NE => Signs::ANY,
        side => side | a & b & Signs::EQ,
    }
}

impl Items {
    pub fn new(variables: Variables) -> Self {
        let mut items = Self {
            variables,
            angles: Map::new(),
            ranges: Vec::new(),
            choices: Vec::new(),
            tests: Vec::new(),
            entries: Vec::new(),
            ids: BTreeMap::new(),
            work: 0,
        };
        for literal in [0.0, 1.0, -1.0] {
            items.keep(Item::Literal(f64::to_bits(literal)));
        }
        items
    }

    /// `None` once the graph has taken too much work.
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.work += work;
        (self.work < MOST_WORK).then_some(())
    }

    pub fn keep(&mut self, item: Item) -> Id {
        if let Some(&id) = self.ids.get(&item) {
            return id;
        }
        let operands = item.operands();
        let all = |has: fn(&Entry) -> bool| operands.iter().all(|&operand| has(&self.entries[operand]));
        let is_constant =
            !matches!(item, Item::Output(_) | Item::Select(..)) && all(|entry| entry.is_constant);
        let is_whole = match item {
            Item::Output(place) => self.variables.is_whole(place),
            Item::Product(..) | Item::Apply(Function::Power(_), _) => all(|entry| entry.is_whole),
            _ => false,
        };
        self.work += 1 + operands.len();
        let (signs, indices) = (self.signs(&item), self.indices(&item, &operands));
        self.entries.push(Entry { item: item.clone(), is_constant, is_whole, signs, indices });
        self.ids.insert(item, self.entries.len() - 1);
        self.entries.len() - 1
    }

    fn indices(&self, item: &Item, operands: &[Id]) -> Indices {
        let of = |id: &Id| &self.entries[*id].indices;
        match *item {
            Item::Index(range) => vec![range],
            Item::Choice(_, ref indices) | Item::Truth(_, ref indices) => indices.clone(),
            Item::Total(range, ..) | Item::ProductOver(range, _) => self.ranges[range as usize].outer.clone(),
            Item::Select(choice, ..) => {
                union(operands.iter().chain([&self.choices[choice as usize]]).map(of))
            }
            _ => union(operands.iter().map(of)),
        }
    }

    fn signs(&self, item: &Item) -> Signs {
        let of = |id: &Id| self.entries[*id].signs;
        let magnitude = |id: &Id| Signs::GT | of(id) & Signs::EQ;
        match item {
            Item::Literal(bits) => f64::from_bits(*bits).partial_cmp(&0.0).map_or(Signs::ANY, Signs::of),
            Item::Named(_) => Signs::GT,
            Item::Apply(Function::Elementary(function), _) if [&EXP, &COSH].contains(function) => Signs::GT,
            Item::Binary(function, base, _) if **function == POW => magnitude(base),
            Item::Input(_) | Item::Output(_) | Item::Apply(Function::Elementary(_), _) | Item::Binary(..) => {
                Signs::ANY
            }
            Item::Sum(start, terms) => {
                terms.iter().map(|(a, b)| signs_of_product(of(a), of(b))).fold(of(start), signs_of_sum)
            }
            Item::Product(a, b) => signs_of_product(of(a), of(b)),
            Item::Apply(Function::Power(exponent), a) if exponent % 2 == 1 => of(a),
            Item::Apply(Function::Power(_) | Function::Sqrt, a) | Item::Abs(a) => magnitude(a),
            Item::Apply(Function::Reciprocal, a) => of(a),
            Item::Norm(start, _) => magnitude(start),
            Item::Max(terms)
                if terms.iter().any(|(a, b)| signs_of_product(of(a), of(b)).within(Signs::GE)) =>
            {
                Signs::GE
            }
            Item::Max(_) => Signs::ANY,
            Item::Select(_, a, b) => of(a) | of(b),
            Item::Pick(_, among) => among.iter().fold(Signs::NONE, |signs, id| signs | of(id)),
            Item::Total(_, a, b) => {
                let term = signs_of_product(of(a), of(b));
                signs_of_sum(term, term) | Signs::EQ
            }
            Item::ProductOver(_, a) | Item::WholePower(a, _) if of(a).within(Signs::GE) => magnitude(a),
            Item::ProductOver(..) | Item::WholePower(..) => Signs::ANY,
            Item::Choice(..) | Item::Index(_) | Item::Element(..) | Item::Truth(..) | Item::IsWhole(_) => {
                Signs::ANY
            }
        }
    }

    /// Whether each item is below one of the roots. The first three literals always count.
    pub fn below(&self, roots: impl Iterator<Item = Id>) -> Vec<bool> {
        let mut is_used = vec![false; self.entries.len()];
        for id in roots.chain([ZERO, ONE, MINUS_ONE]) {
            is_used[id] = true;
        }
        for (id, entry) in self.entries.iter().enumerate().rev() {
            if is_used[id] {
                for operand in entry.item.operands() {
                    is_used[operand] = true;
                }
            }
        }
        is_used
    }

    /// A number, as floats that add up to its numerator and its denominator. `None` if those are too large.
    pub fn literal(&mut self, value: &Rat) -> Option<Id> {
        let (value, float) = (value.clone().reduced(), value.to_f64());
        if Rat::from_f64(float).as_ref() == Some(&value) {
            return Some(self.keep(Item::Literal((float + 0.0).to_bits())));
        }
        if !value.den.is_one() {
            let (num, den) = (self.literal(&value.num.into())?, self.literal(&value.den.into())?);
            let reciprocal = self.keep(Item::Apply(Function::Reciprocal, den));
            return Some(self.product(num, reciprocal));
        }
        let rest: Int = value.num - Rat::from_f64(float)?.floor();
        let (leading, rest) = (self.keep(Item::Literal(float.to_bits())), self.literal(&rest.into())?);
        Some(self.keep(Item::Sum(leading, vec![(ONE, rest)])))
    }

    /// The bases and exponents of a product. Any other item is its own base.
    pub fn factors(&self, id: Id) -> Map<Id, u32> {
        /// A longer product is not taken apart, so that this takes bounded time.
        const MOST_FACTORS: usize = 64;
        let (mut factors, mut pending) = (Map::<Id, u32>::new(), vec![(id, 1u32)]);
        for _ in 0..2 * MOST_FACTORS {
            let Some((id, exponent)) = pending.pop() else { return factors };
            match self.entries[id].item {
                Item::Product(a, b) => pending.extend([(a, exponent), (b, exponent)]),
                Item::Apply(Function::Power(own), base) if own < 1 << 10 && exponent < 1 << 10 => {
                    pending.push((base, own * exponent))
                }
                _ => *factors.or_default(id) += exponent,
            }
        }
        [(id, 1)].into_iter().collected()
    }

    /// Factors that two items share become powers, which intervals bound more tightly.
    pub fn product(&mut self, a: Id, b: Id) -> Id {
        if a == ONE || b == ONE {
            return if a == ONE { b } else { a };
        }
        let (mut factors, more) = (self.factors(a), self.factors(b));
        if !more.keys().any(|base| factors.contains_key(base)) {
            return self.keep(Item::Product(a.min(b), a.max(b)));
        }
        for (base, exponent) in more {
            *factors.or_default(base) += exponent;
        }
        let powers: Vec<Id> =
            factors.into_iter().map(|(base, exponent)| self.power(base, exponent)).collected();
        powers.into_iter().reduce(|a, b| self.keep(Item::Product(a.min(b), a.max(b)))).unwrap_or(ONE)
    }

    pub fn power(&mut self, base: Id, exponent: u32) -> Id {
        match exponent {
            _ if base == ONE => ONE,
            0 => ONE,
            1 => base,
            _ => self.keep(Item::Apply(Function::Power(exponent), base)),
        }
    }
}
