//! From the tree to a graph, as the spec is written.

use super::functions::whole_number;
use super::items::{self, Item, Items};
use super::linear::Linear;
use super::logic::Logic;
use super::ranges::Dependence;
use super::variables::Variables;
use crate::error::Error;
use crate::names::Names;
use crate::syntax::{Fold, Id, Op, Tree};
use nqsynth_numeric::arithmetic::elementary::ATAN2;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;

pub struct Reading {
    pub items: Items,
    pub logic: Logic,
    pub objective: Option<items::Id>,

    /// Whether some exponent is not seen to be whole. The expansion may still find that it is.
    pub has_real_power: bool,
    /// Whether the logic keeps an output to one of its periods.
    pub is_periodic: bool,
}

/// The tree has no `forall` or whole part, and no `exists` that may have to fail.
pub fn read(tree: &Tree, names: &Names, variables: Variables) -> Result<Reading, Error> {
    let count = tree.nodes.len();
    let mut reader = Reader {
        tree,
        uses: tree.uses(),
        has_lists: tree.has_lists(),
        names,
        items: Items::new(variables),
        values: Vec::new(),
        choices: vec![None; count],
        dependence: Dependence::of(tree),
        seen: vec![false; count],
        log: Vec::new(),
    };
    for (id, node) in tree.nodes.iter().enumerate() {
        if let (Op::Pow, &[_, exponent]) = (&node.op, &node.operands[..]) {
            let unclear = || {
                Error::at(
                    &tree.nodes[exponent].span,
                    "it is unclear whether this exponent is whole, and so whether its base may be negative",
                )
                .help("write it as a number")
            };
            reader.values[exponent] =
                reader.items.settled_exponent(&reader.values[exponent]).ok_or_else(unclear)?;
        }
        let value = if node.is_condition { Some(Linear::default()) } else { reader.value(id) };
        let value = value.filter(|value| reader.items.spend(value.0.len()).is_some());
        reader.values.push(value.ok_or_else(|| reader.mistake(id))?);
    }
    reader.finish().ok_or_else(|| too_large(tree, tree.root))
}

pub fn too_large(tree: &Tree, id: Id) -> Error {
    Error::at(&tree.nodes[id].span, "this is too large for the search in floats")
        .help("keep each number and each whole power within the range of `f64`, or split the spec")
}

#[derive(Clone, Copy)]
pub(super) enum Equations {
    AsWritten,
    /// In the test of an `if`, so that the floats take the same branch as the exact solution.
    AsInequalities,
}

pub(super) struct Reader<'a> {
    pub tree: &'a Tree,
    names: &'a Names,
    pub items: Items,
    has_lists: bool,
    /// How often each node is an operand or a root.
    uses: Vec<u32>,
    values: Vec<Linear>,
    /// The choice of each `if` whose value is a number.
    choices: Vec<Option<u32>>,
    dependence: Dependence,
    /// The nodes that are already required to be defined, and the order in which they became so.
    seen: Vec<bool>,
    log: Vec<Id>,
}

impl Reader<'_> {
    fn finish(mut self) -> Option<Reading> {
        let tree = self.tree;
        let mut parts = vec![self.condition(tree.root, true, Equations::AsWritten)?];
        self.require_defined(tree.root, &mut parts)?;
        let mut objective = None;
        if let Some((id, maximize)) = tree.objective {
            self.require_defined(id, &mut parts)?;
            let value = &self.values[tree.radicand(id).unwrap_or(id)];
            objective = Some(self.items.node(&if maximize { value.negated() } else { value.clone() })?);
        }
        let has_real_power = tree
            .nodes
            .iter()
            .any(|node| node.op == Op::Pow && whole_number(&self.values[node.operands[1]]).is_none());
        Some(Reading {
            items: self.items,
            logic: Logic::join(true, parts),
            objective,
            has_real_power,
            is_periodic: false,
        })
    }

    /// Why a node has no value.
    fn mistake(&self, id: Id) -> Error {
        let node = &self.tree.nodes[id];
        let divisors = match node.op {
            Op::Div => &node.operands[1..],
            Op::Pow => &node.operands[..1],
            _ => &[],
        };
        match divisors.iter().find(|&&divisor| self.values[divisor].0.is_empty()) {
            Some(&zero) => Error::division_by_zero(&self.tree.nodes[zero].span),
            None => too_large(self.tree, id),
        }
    }

    /// Where a call unrolls the spec, it takes the branch itself if no output decides that.
    fn branch(&mut self, id: Id) -> Option<Linear> {
        let &[test, then, otherwise] = &self.tree.nodes[id].operands[..] else { return None };
        let (then, otherwise) = (self.values[then].clone(), self.values[otherwise].clone());
        if self.has_lists && !self.tree.nodes[test].sources.unknowns {
            let holds = self.condition(test, true, Equations::AsWritten)?;
            let truth = self.items.truth(holds, self.dependence.free[test].clone());
            return self.items.pick(truth, &[&otherwise, &then]);
        }
        let (number, items) = (self.items.choices.len() as u32, &mut self.items);
        self.choices[id] = Some(number);
        let select = Item::Select(number, items.node(&then)?, items.node(&otherwise)?);
        let choice = items.keep(Item::Choice(number, self.dependence.free[id].clone()));
        items.choices.push(choice);
        let select = items.keep(select);
        Some(items.value(select))
    }

    fn value(&mut self, id: Id) -> Option<Linear> {
        if matches!(self.tree.nodes[id].op, Op::If | Op::Choose) {
            return self.branch(id);
        }
        let (node, items) = (&self.tree.nodes[id], &mut self.items);
        // A long sum is a chain of additions, and a copy at each would take quadratic memory.
        if let (Op::Add | Op::Sub, &[left, right]) = (&node.op, &node.operands[..])
            && self.uses[left] == 1
        {
            let (sum, term) = (std::mem::take(&mut self.values[left]), &self.values[right]);
            return Some(if node.op == Op::Add { sum.plus(term) } else { sum.plus(&term.negated()) });
        }
        let operands: Vec<&Linear> = node.operands.iter().map(|&operand| &self.values[operand]).collected();
        match (&node.op, &operands[..]) {
            (Op::Number(value), _) => Linear::number(value).scaled(&nqsynth_runtime::number::Int::ONE.into()),
            (Op::Variable(name), _) => Some(items.variable(self.names.number(name)?)),
            (Op::Bound(_), _) => {
                let variable = items.variables.add_real();
                let id = items.keep(variable);
                Some(items.value(id))
            }
            (&Op::Named(named), _) => {
                let id = items.keep(Item::Named(named));
                Some(items.value(id))
            }
            (Op::Apply(function), [operand]) => items.apply(function, operand),
            (Op::Atan2, [y, x]) => items.apply_binary(&ATAN2, y, x),
            (Op::Pow, [base, exponent]) => items.power_of(base, exponent),
            (Op::Neg, [operand]) => Some(operand.negated()),
            (Op::Abs, [operand]) => items.abs(operand),
            (Op::Sqrt, [operand]) => items.sqrt(operand),
            (Op::Max, _) => items.greatest(&operands.iter().map(|&own| own.clone()).collected::<Vec<_>>()),
            (Op::Min, _) => Some(
                items.greatest(&operands.iter().map(|own| own.negated()).collected::<Vec<_>>())?.negated(),
            ),
            (Op::Place(place), indices) => items.element(self.names.column(place)?, indices),
            (Op::Index, [first, end]) => {
                items.index(first, end, self.dependence.outer[self.dependence.range(id) as usize].clone())
            }
            (Op::Fold(Fold::Sum), [_, body]) => items.total(self.dependence.range(node.operands[0]), body),
            (Op::Fold(Fold::Product), [_, body]) => {
                items.product_over(self.dependence.range(node.operands[0]), body)
            }
            (Op::Pick, [position, among @ ..]) => {
                let position = items.item(position)?;
                items.pick(position, among)
            }
            (Op::IsWhole, [number]) => items.is_whole(number),
            (Op::WholePow, [base, exponent]) => items.whole_power(base, exponent),
            (op, [first, rest @ ..]) => rest.iter().try_fold((*first).clone(), |left, &right| match op {
                Op::Add => Some(left.plus(right)),
                Op::Sub => Some(left.plus(&right.negated())),
                Op::Mul => items.times(&left, right),
                Op::Div => {
                    let reciprocal = items.reciprocal(right)?;
                    items.times(&left, &reciprocal)
                }
                _ => None,
            }),
            _ => None,
        }
    }

    /// That a condition `holds`, or else that it does not, wherever it is defined.
    pub(super) fn condition(&mut self, id: Id, holds: bool, equations: Equations) -> Option<Logic> {
        self.items.spend(20)?;
        let node = &self.tree.nodes[id];
        match (&node.op, &node.operands[..]) {
            (&Op::Compare(signs), &[left, right]) => {
                let difference = self.values[left].clone().plus(&self.values[right].negated());
                match (if holds { signs } else { !signs }, equations) {
                    (Signs::EQ, Equations::AsInequalities) => {
                        let sides =
                            [Signs::GE, Signs::LE].map(|signs| self.items.atom(difference.clone(), signs));
                        Some(Logic::join(true, sides.into_iter().collected::<Option<_>>()?))
                    }
                    (signs, _) => self.items.atom(difference, signs),
                }
            }
            (Op::Exists(_), &[body]) if holds => {
                let mut parts = vec![self.condition(body, true, equations)?];
                self.require_defined_here(body, &mut parts)?;
                Some(Logic::join(true, parts))
            }
            (&Op::Fold(fold), &[index, body]) => {
                let body = self.condition(body, holds, equations)?;
                Some(Logic::each(self.dependence.range(index), (fold == Fold::All) == holds, body))
            }
            (Op::Not, &[operand]) => self.condition(operand, !holds, equations),
            (Op::Iff, &[test, other]) => self.cases(test, [(other, holds), (other, !holds)], equations),
            (Op::If | Op::Choose, &[test, then, otherwise]) => {
                self.cases(test, [(then, holds), (otherwise, holds)], equations)
            }
            (op @ (Op::And | Op::Or), operands) => {
                let parts = operands.iter().map(|&operand| self.condition(operand, holds, equations));
                Some(Logic::join((*op == Op::And) == holds, parts.collected::<Option<_>>()?))
            }
            _ => None,
        }
    }

    /// The first branch where the test holds, and else the second. Each is a condition with the truth that it needs.
    fn cases(&mut self, test: Id, branches: [(Id, bool); 2], equations: Equations) -> Option<Logic> {
        let mut cases = Vec::new();
        for (passes, (branch, holds)) in [true, false].into_iter().zip(branches) {
            let parts =
                vec![self.condition(test, passes, equations)?, self.condition(branch, holds, equations)?];
            cases.push(Logic::join(true, parts));
        }
        Some(Logic::join(false, cases))
    }

    /// As [`Self::require_defined`], for a branch or the body of an `exists`, whose conditions do not hold outside it.
    pub(super) fn require_defined_here(&mut self, id: Id, parts: &mut Vec<Logic>) -> Option<()> {
        let start = self.log.len();
        self.require_defined(id, parts)?;
        for inner in self.log.drain(start..) {
            self.seen[inner] = false;
        }
        Some(())
    }

    /// Where a [guard](Self::guard) decides a connective, its other operands need not be defined.
    fn require_defined_unless_guarded(&mut self, id: Id, parts: &mut Vec<Logic>) -> Option<()> {
        let (node, start, mut own) = (&self.tree.nodes[id], self.log.len(), Vec::new());
        node.operands.iter().try_for_each(|&operand| self.require_defined(operand, &mut own))?;
        for inner in self.log.drain(start..) {
            self.seen[inner] = false;
        }
        let guards = node.operands.iter().map(|&operand| self.guard(operand, node.op == Op::Or));
        let guard = Logic::join(false, guards.collected::<Option<_>>()?);
        parts.push(Logic::join(false, vec![guard, Logic::join(true, own)]));
        Some(())
    }

    /// Adds what a node needs to be defined, and ties each choice between numbers to its test. SMT-LIB's `ite`,
    /// which is `Op::If`, needs both branches defined, and the infix `if`, `Op::Choose`, only the one that it takes.
    /// A node that several branches use is visited in each, so one choice may have several clauses.
    fn require_defined(&mut self, id: Id, parts: &mut Vec<Logic>) -> Option<()> {
        if std::mem::replace(&mut self.seen[id], true) {
            return Some(());
        }
        self.items.spend(1)?;
        self.log.push(id);
        let node = &self.tree.nodes[id];
        if matches!(node.op, Op::And | Op::Or) && node.sources.counts {
            return self.require_defined_unless_guarded(id, parts);
        }
        let always = match node.op {
            Op::Fold(_) => &node.operands[..1],
            Op::Choose => &node.operands[..1],
            Op::Exists(_) => &[],
            _ => &node.operands[..],
        };
        always.iter().try_for_each(|&operand| self.require_defined(operand, parts))?;
        let value = |position: usize| &self.values[node.operands[position]];
        match node.op {
            Op::Sqrt => parts.push(self.items.atom(value(0).clone(), Signs::GE)?),
            Op::Apply(function) => parts.push(self.items.domain(function, value(0))?),
            Op::Atan2 => parts.push(self.items.off_the_origin(value(0), value(1))?),
            Op::Pow => parts.push(self.items.domain_of_power(value(0), value(1))?),
            Op::WholePow => parts.push(self.items.domain_of_whole_power(value(0), value(1))?),
            Op::Fold(_) => {
                let mut own = Vec::new();
                self.require_defined_here(node.operands[1], &mut own)?;
                parts.push(Logic::each(
                    self.dependence.range(node.operands[0]),
                    true,
                    Logic::join(true, own),
                ));
            }
            Op::Div => {
                for &divisor in &node.operands[1..] {
                    parts.push(self.items.atom(self.values[divisor].clone(), Signs::NE)?);
                }
            }
            Op::If | Op::Choose => {
                let (mut cases, mut is_needed) = (Vec::new(), self.choices[id].is_some());
                for (passes, &branch) in [true, false].into_iter().zip(&node.operands[1..]) {
                    let mut own = Vec::new();
                    self.require_defined_here(branch, &mut own)?;
                    is_needed |= own.iter().any(|part| !part.is_true());
                    own.push(self.condition(node.operands[0], passes, Equations::AsInequalities)?);
                    cases.push(Logic::join(true, own));
                }
                parts.extend(is_needed.then_some(Logic::Any(self.choices[id], cases)));
            }
            _ => {}
        }
        Some(())
    }
}
