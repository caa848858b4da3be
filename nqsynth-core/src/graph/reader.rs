//! From the tree to a graph, as the spec is written.

use super::emit;
use super::items::{Item, Items};
use super::linear::Linear;
use super::logic::Logic;
use crate::names::Names;
use crate::syntax::{Id, Op, Tree};
use nqsynth_numeric::expression::Spec;
use nqsynth_runtime::formula::Signs;

/// A higher power of any float but one is out of range.
const MOST_EXPONENT: i64 = 1 << 20;

pub fn read(tree: &Tree, names: &Names) -> Option<Spec> {
    let count = tree.nodes.len();
    let mut reader = Reader {
        tree,
        items: Items::new(names),
        values: Vec::new(),
        choices: vec![None; count],
        count: 0,
        seen: vec![false; count],
        log: Vec::new(),
    };
    for (id, node) in tree.nodes.iter().enumerate() {
        let value = if node.is_condition { Linear::default() } else { reader.value(id)? };
        reader.items.spend(value.0.len())?;
        reader.values.push(value);
    }
    let mut parts = vec![reader.condition(tree.root, true, Equations::AsWritten)?];
    reader.require_defined(tree.root, &mut parts)?;
    let mut objective = None;
    if let Some((id, maximize)) = tree.objective {
        reader.require_defined(id, &mut parts)?;
        let value = &reader.values[tree.radicand(id).unwrap_or(id)];
        objective = Some(reader.items.node(&if maximize { value.negated() } else { value.clone() })?);
    }
    emit::spec(&reader.items, &Logic::join(true, parts), objective, reader.count, names)
}

#[derive(Clone, Copy)]
enum Equations {
    AsWritten,
    /// In the test of an `if`, so that the floats take the same branch as the exact solution.
    AsInequalities,
}

struct Reader<'a> {
    tree: &'a Tree,
    items: Items<'a>,
    values: Vec<Linear>,
    /// The choice of each `if` whose value is a number, and how many there are.
    choices: Vec<Option<u32>>,
    count: u32,
    /// The nodes that are already required to be defined, and the order in which they became so.
    seen: Vec<bool>,
    log: Vec<Id>,
}

impl Reader<'_> {
    /// `None` also for a mistake, which the expansion reports.
    fn value(&mut self, id: Id) -> Option<Linear> {
        let (node, items) = (&self.tree.nodes[id], &mut self.items);
        let operands: Vec<&Linear> = node.operands.iter().map(|&operand| &self.values[operand]).collect();
        match (&node.op, &operands[..]) {
            (Op::Number(value), _) => Linear::number(value).scaled(&nqsynth_runtime::number::Int::ONE.into()),
            (Op::Variable(name), _) => Some(items.variable(items.names.number(name)?)),
            (Op::Neg, [operand]) => Some(operand.negated()),
            (Op::Abs, [operand]) => items.abs(operand),
            (Op::Sqrt, [operand]) => items.sqrt(operand),
            (Op::Max, _) => items.greatest(&operands.iter().map(|&own| own.clone()).collect::<Vec<_>>()),
            (Op::Min, _) => {
                Some(items.greatest(&operands.iter().map(|own| own.negated()).collect::<Vec<_>>())?.negated())
            }
            (Op::If | Op::Choose, [_, then, otherwise]) => {
                let select = Item::Select(self.count, items.node(then)?, items.node(otherwise)?);
                self.choices[id] = Some(self.count);
                self.count += 1;
                let select = items.keep(select);
                Some(items.value(select))
            }
            (op, [first, rest @ ..]) => rest.iter().try_fold((*first).clone(), |left, &right| match op {
                Op::Add => Some(left.plus(right)),
                Op::Sub => Some(left.plus(&right.negated())),
                Op::Mul => items.times(&left, right),
                Op::Div => {
                    let reciprocal = items.reciprocal(right)?;
                    items.times(&left, &reciprocal)
                }
                Op::Pow => {
                    let exponent = right.as_number().filter(|own| own.den.is_one())?.num.to_i64()?;
                    items.raised(&left, Some(exponent).filter(|own| (0..MOST_EXPONENT).contains(own))? as u32)
                }
                _ => None,
            }),
            _ => None,
        }
    }

    /// That a condition `holds`, or else that it does not, wherever it is defined.
    fn condition(&mut self, id: Id, holds: bool, equations: Equations) -> Option<Logic> {
        self.items.spend(20)?;
        let node = &self.tree.nodes[id];
        match (&node.op, &node.operands[..]) {
            (&Op::Compare(signs), &[left, right]) => {
                let difference = self.values[left].clone().plus(&self.values[right].negated());
                match (if holds { signs } else { !signs }, equations) {
                    (Signs::EQ, Equations::AsInequalities) => {
                        let sides =
                            [Signs::GE, Signs::LE].map(|signs| self.items.atom(difference.clone(), signs));
                        Some(Logic::join(true, sides.into_iter().collect::<Option<_>>()?))
                    }
                    (signs, _) => self.items.atom(difference, signs),
                }
            }
            (Op::Not, &[operand]) => self.condition(operand, !holds, equations),
            (Op::Iff, &[test, other]) => self.cases(test, [(other, holds), (other, !holds)], equations),
            (Op::If | Op::Choose, &[test, then, otherwise]) => {
                self.cases(test, [(then, holds), (otherwise, holds)], equations)
            }
            (op @ (Op::And | Op::Or), operands) => {
                let parts = operands.iter().map(|&operand| self.condition(operand, holds, equations));
                Some(Logic::join((*op == Op::And) == holds, parts.collect::<Option<_>>()?))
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
        let always = if node.op == Op::Choose { &node.operands[..1] } else { &node.operands[..] };
        always.iter().try_for_each(|&operand| self.require_defined(operand, parts))?;
        match node.op {
            Op::Sqrt => parts.push(self.items.atom(self.values[node.operands[0]].clone(), Signs::GE)?),
            Op::Div => {
                for &divisor in &node.operands[1..] {
                    parts.push(self.items.atom(self.values[divisor].clone(), Signs::NE)?);
                }
            }
            Op::If | Op::Choose => {
                let (mut cases, mut is_needed) = (Vec::new(), self.choices[id].is_some());
                for (passes, &branch) in [true, false].into_iter().zip(&node.operands[1..]) {
                    let (start, mut own) = (self.log.len(), Vec::new());
                    self.require_defined(branch, &mut own)?;
                    self.log.drain(start..).for_each(|inner| self.seen[inner] = false);
                    is_needed |= own.iter().any(|part| !matches!(part, Logic::All(all) if all.is_empty()));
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
