//! A spec as written: operations in an arena, each after its operands. Nothing is expanded yet.

use super::sources::{self, Sources};
use crate::error::{Error, Span, quoted};
use crate::limits;
use crate::names::{Names, Place};
use crate::types::Type;
use nqsynth_numeric::arithmetic::elementary::{Named, Unary};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::{ParseRationalError, parse_rational};

/// A position in the arena.
pub type Id = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    Number(Rat),
    Variable(String),
    /// Its operands are the indices that only a call knows. In a finished spec it lies in a list, or is the length of one.
    Place(Place),
    /// The index of a range that a call goes through, from the first operand to before the second.
    Index,
    /// Of such an index, and a body.
    Fold(Fold),
    /// Of the operands after the first, the one that the first gives the position of.
    Pick,
    /// A power whose exponent is whole, and known to a call.
    WholePow,
    /// One if a number that a call knows is an integer, and else zero.
    IsWhole,
    Neg,
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Abs,
    Min,
    Max,
    Sqrt,
    Named(Named),
    Apply(&'static Unary),
    Atan2,
    /// The greatest integer that is at most the operand.
    Floor,
    /// The variable of the quantifier with this number.
    Bound(usize),
    Exists(usize),
    Forall(usize),
    /// A condition and two operands of one sort, both of which must be defined.
    If,
    /// The same, where only the operand that is chosen must be.
    Choose,
    /// The sign of the difference of two operands.
    Compare(Signs),
    Not,
    /// `true` with no operands.
    And,
    /// `false` with no operands.
    Or,
    Iff,
}

impl Op {
    /// Whether only a call can turn it into plain operations.
    pub fn is_unrolled_by_a_call(&self) -> bool {
        matches!(self, Self::Index | Self::Fold(_) | Self::Pick | Self::WholePow | Self::IsWhole)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    Sum,
    Product,
    All,
    Any,
}

impl Fold {
    /// What joins its parts.
    pub fn operation(self) -> Op {
        match self {
            Self::Sum => Op::Add,
            Self::Product => Op::Mul,
            Self::All => Op::And,
            Self::Any => Op::Or,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub op: Op,
    pub operands: Vec<Id>,
    pub span: Span,
    pub is_condition: bool,
    /// The value, if it is plainly a small integer. A condition that holds is one.
    pub constant: Option<i64>,
    pub sources: Sources,
    /// Whether its form shows that it is an integer.
    pub is_whole: bool,
    /// Whether it is a `bool`, which serves as a condition and as a number.
    pub(super) is_flag: bool,
    /// Whether it is a place of an unknown type. Using that as a condition makes it a `bool`.
    is_untyped: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    pub root: Id,
    /// What to minimise, or with the flag to maximise.
    pub objective: Option<(Id, bool)>,
    /// The conditions that the root joins, each with its text.
    pub conjuncts: Vec<(Id, Span)>,
    quantifiers: usize,
    /// The work spent on reading numbers, which a short text such as `1e30000` can make large.
    literal_work: u64,
}

impl Tree {
    /// Adds a node, after checking the sorts of its operands.
    pub(super) fn push(&mut self, op: Op, mut operands: Vec<Id>, span: &Span) -> Result<Id, Error> {
        if self.nodes.len() >= limits::OPERATIONS {
            return Err(Error::limit(span, "size", format!("{} operations", limits::OPERATIONS)));
        }
        let branches = matches!(op, Op::If | Op::Choose);
        let logical = matches!(
            op,
            Op::Not
                | Op::And
                | Op::Or
                | Op::Iff
                | Op::Exists(_)
                | Op::Forall(_)
                | Op::Fold(Fold::All | Fold::Any)
        ) || branches && operands[1..].iter().any(|&operand| self.is_condition(operand));
        let is_flag =
            (branches || op == Op::Pick) && operands[1..].iter().all(|&operand| self.nodes[operand].is_flag);
        // The first branch sets the sort that a mistake is reported against.
        if branches && !self.is_condition(operands[1]) && !self.nodes[operands[1]].is_flag {
            self.expect(operands[2], false)?;
        }
        for (position, operand) in operands.iter_mut().enumerate() {
            let is_index = matches!(op, Op::Fold(_)) && position == 0;
            *operand = self.expect(*operand, logical && !is_index || branches && position == 0)?;
        }
        let (is_condition, constant) =
            (logical || matches!(op, Op::Compare(_)), super::constant::value(self, &op, &operands));
        let sources = Sources::of(self, &op, &operands);
        let is_whole = constant.is_some() || sources::is_whole(self, &op, &operands);
        let span = span.clone();
        self.nodes.push(Node {
            op,
            operands,
            span,
            is_condition,
            constant,
            sources,
            is_whole,
            is_flag,
            is_untyped: false,
        });
        Ok(self.nodes.len() - 1)
    }

    pub(super) fn variable(&mut self, name: String, is_flag: bool, span: &Span) -> Result<Id, Error> {
        let id = self.push(Op::Variable(name), Vec::new(), span)?;
        self.nodes[id].is_flag = is_flag;
        Ok(id)
    }

    pub(super) fn place(
        &mut self,
        place: Place,
        indices: Vec<Id>,
        names: &Names,
        span: &Span,
    ) -> Result<Id, Error> {
        let (name, holder, is_length) = (place.to_string(), names.holder(&place), place.is_length());
        let own = names.type_of(&name).or(holder.as_ref().and_then(|holder| holder.own));
        let is_output = names.number(&name).is_some_and(|var| var as usize >= names.inputs().len());
        let id = self.push(Op::Place(place), indices, span)?;
        let node = &mut self.nodes[id];
        node.sources = match (is_output, is_length) {
            (true, _) => Sources::UNKNOWNS,
            (_, true) => Sources::COUNTS,
            _ => Sources::INPUTS,
        };
        node.is_whole = is_length || own.is_some_and(Type::is_whole);
        node.is_flag = !is_length && own == Some(Type::Bool);
        node.is_untyped = !is_length && own.is_none() && holder.is_some();
        Ok(id)
    }

    /// A power. An exponent made of indices and lengths is whole wherever its value is, as it is where the build unrolls the range.
    pub(super) fn power(&mut self, base: Id, exponent: Id, span: &Span) -> Result<Id, Error> {
        let node = &self.nodes[exponent];
        if node.sources != Sources::COUNTS {
            return self.push(Op::Pow, vec![base, exponent], span);
        }
        let (is_plainly_whole, whole) = (node.is_whole, self.push(Op::WholePow, vec![base, exponent], span)?);
        if is_plainly_whole {
            return Ok(whole);
        }
        let (real, one) = (self.push(Op::Pow, vec![base, exponent], span)?, self.integer(1, span)?);
        let is_whole = self.push(Op::IsWhole, vec![exponent], span)?;
        let test = self.push(Op::Compare(Signs::EQ), vec![is_whole, one], span)?;
        self.push(Op::Choose, vec![test, whole, real], span)
    }

    pub(super) fn integer(&mut self, n: i64, span: &Span) -> Result<Id, Error> {
        self.push(Op::Number(nqsynth_runtime::number::Int::from(n).into()), Vec::new(), span)
    }

    /// The number of a new quantifier, and its variable.
    pub(super) fn bind(&mut self, span: &Span) -> Result<(usize, Id), Error> {
        self.quantifiers += 1;
        Ok((self.quantifiers, self.push(Op::Bound(self.quantifiers), Vec::new(), span)?))
    }

    pub(super) fn is_condition(&self, id: Id) -> bool {
        self.nodes[id].is_condition
    }

    /// The node as a condition, or as a number.
    pub(super) fn expect(&mut self, id: Id, condition: bool) -> Result<Id, Error> {
        let span = &self.nodes[id].span.clone();
        match (self.is_condition(id), condition) {
            (false, true) if self.nodes[id].is_flag || self.nodes[id].is_untyped => {
                self.nodes[id].is_flag = true;
                let one = self.integer(1, span)?;
                self.push(Op::Compare(Signs::GE), vec![id, one], span)
            }
            (false, true) => {
                Err(Error::at(span, "expected a condition, found a number").help("compare it with something"))
            }
            (true, false) => Err(Error::at(span, "expected a number, found a condition")),
            _ => Ok(id),
        }
    }

    pub(super) fn number(&mut self, text: &str, span: &Span) -> Result<Id, Error> {
        let too_large = || Error::limit(span, "constant size", format!("{} bits", limits::CONSTANT_BITS));
        // Reading a long number takes quadratic time, so length is checked first.
        if text.len() as u64 > limits::CONSTANT_BITS / 3 {
            return Err(too_large());
        }
        let value = Rat::from(&parse_rational(text).map_err(|error| match error {
            ParseRationalError::TooLarge => too_large(),
            _ => Error::at(span, format!("{} is not a number", quoted(text))),
        })?);
        self.literal_work += value.num.weight().max(value.den.weight()).pow(2);
        if value.num.bits().max(value.den.bits()) > limits::CONSTANT_BITS
            || self.literal_work > limits::EXPANSION_WORK
        {
            return Err(too_large());
        }
        self.push(Op::Number(value), Vec::new(), span)
    }

    /// Compares two numbers, or tests two conditions for equality.
    pub(super) fn relate(&mut self, signs: Signs, left: Id, right: Id, span: &Span) -> Result<Id, Error> {
        let are_conditions = self.is_condition(left)
            || self.nodes[left].is_flag && (self.is_condition(right) || self.nodes[right].is_flag);
        if !(signs.is_symmetric() && are_conditions) {
            return self.push(Op::Compare(signs), vec![left, right], span);
        }
        let same = self.push(Op::Iff, vec![left, right], span)?;
        if signs == Signs::EQ { Ok(same) } else { self.push(Op::Not, vec![same], span) }
    }

    pub(super) fn implies(&mut self, premise: Id, conclusion: Id, span: &Span) -> Result<Id, Error> {
        let unless = self.push(Op::Not, vec![premise], span)?;
        self.push(Op::Or, vec![unless, conclusion], span)
    }

    /// Joins conditions with `And` or `Or`; a single one stands for itself.
    pub(super) fn join(&mut self, op: Op, parts: Vec<Id>, span: &Span) -> Result<Id, Error> {
        match parts[..] {
            [only] => self.expect(only, true),
            _ => self.push(op, parts, span),
        }
    }

    /// Whether `id` is one of `leaves`, or has one of them below it.
    pub(super) fn depends_on(&self, id: Id, leaves: &[Id]) -> bool {
        let Some(&first) = leaves.iter().min().filter(|&&first| first <= id) else { return false };
        let mut depends = Vec::with_capacity(id + 1 - first);
        for (own, node) in self.nodes.iter().enumerate().take(id + 1).skip(first) {
            let below = node.operands.iter().any(|&operand| operand >= first && depends[operand - first]);
            depends.push(below || leaves.contains(&own));
        }
        depends[id - first]
    }

    /// The tree of the nodes that the condition `root` and the objective use.
    pub(crate) fn finish(mut self, root: Id, objective: Option<(Id, bool)>) -> Result<Self, Error> {
        let root = self.expect(root, true)?;
        let mut used = vec![false; self.nodes.len()];
        used[root] = true;
        if let Some((id, _)) = objective {
            used[self.expect(id, false)?] = true;
        }
        for id in (0..used.len()).rev() {
            if used[id] {
                for &operand in self.nodes[id].operands.iter() {
                    used[operand] = true;
                }
            }
        }
        let mut renumbered = Vec::with_capacity(used.len());
        let mut nodes = Vec::new();
        for (mut node, used) in self.nodes.into_iter().zip(used) {
            renumbered.push(nodes.len());
            if used {
                for operand in node.operands.iter_mut() {
                    *operand = renumbered[*operand];
                }
                nodes.push(node);
            }
        }
        Ok(Self {
            nodes,
            root: renumbered[root],
            conjuncts: self.conjuncts.into_iter().map(|(id, span)| (renumbered[id], span)).collected(),
            objective: objective.map(|(id, maximize)| (renumbered[id], maximize)),
            ..self
        })
    }

    /// The tree of the conjuncts at these positions, with no objective.
    pub fn part(mut self, positions: &[usize]) -> Result<Self, Error> {
        let conjuncts = std::mem::take(&mut self.conjuncts);
        let root =
            self.join(Op::And, positions.iter().map(|&position| conjuncts[position].0).collected(), &(0..0))?;
        self.finish(root, None)
    }

    /// What a node is the square root of. An objective is least where that is.
    pub fn radicand(&self, id: Id) -> Option<Id> {
        (self.nodes[id].op == Op::Sqrt).then(|| self.nodes[id].operands[0])
    }

    /// Whether a call must unroll it, since it has a list or a range whose length the build does not know.
    pub fn has_lists(&self) -> bool {
        self.first_left_to_a_call().is_some()
    }

    /// The first node that only a call can unroll or look up.
    pub fn first_left_to_a_call(&self) -> Option<&Node> {
        self.nodes.iter().find(|node| node.op.is_unrolled_by_a_call() || matches!(node.op, Op::Place(_)))
    }

    /// Whether it has an elementary function, or a power whose exponent is not plainly whole.
    pub fn has_functions(&self) -> bool {
        self.nodes.iter().any(|node| match node.op {
            Op::Named(_) | Op::Apply(_) | Op::Atan2 => true,
            Op::Pow => self.nodes[node.operands[1]].constant.is_none(),
            _ => false,
        })
    }

    /// How often each node is an operand or a root. The radicand of an objective counts as one too.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.nodes.len()];
        let objective = self.objective.iter().flat_map(|&(id, _)| [id].into_iter().chain(self.radicand(id)));
        let operands = self.nodes.iter().flat_map(|node| node.operands.iter().copied());
        for id in operands.chain([self.root]).chain(objective) {
            uses[id] += 1;
        }
        uses
    }

    /// Each use of a variable.
    pub fn variables(&self) -> Vec<(&str, &Span)> {
        let uses = self.nodes.iter().filter_map(|node| match &node.op {
            Op::Variable(name) => Some((name.as_str(), &node.span)),
            _ => None,
        });
        uses.collected()
    }
}
