//! From the tree to the formula, in one pass over the arena.

use super::piecewise::{Value, choose, within_limit};
use super::work::{Excess, Expanded, Work};
use super::{Names, Spec};
use crate::error::Error;
use crate::limits;
use crate::syntax::{Id, Op, Tree};
use nqsynth_runtime::formula::{Formula, Signs, fold};
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Var};

/// Where combining two values would make more pieces than this, auxiliary variables stand for them.
const MOST_PIECES: usize = 64;

impl Spec {
    /// Expands a tree whose variables `names` has checked.
    pub fn expand(tree: &Tree, names: &Names) -> Result<Self, Error> {
        let mut uses = vec![0; tree.nodes.len()];
        tree.nodes.iter().flat_map(|node| &node.operands).for_each(|&operand| uses[operand] += 1);
        let work = &Work::new();
        let mut expander = Expander {
            tree,
            names,
            work,
            uses,
            slots: Vec::new(),
            side: Vec::new(),
            next_var: names.count(),
        };
        for id in 0..tree.nodes.len() {
            expander.check_operands(id)?;
            let slot = expander.node(id).map_err(|excess| excess.at(&tree.nodes[id].span))?;
            expander.slots.push(slot);
        }
        let root = tree.nodes.len() - 1;
        let span = &tree.nodes[root].span;
        let whole = expander
            .condition(root)
            .and_then(|main| within_limit(Formula::and([main].into_iter().chain(expander.side))));
        let formula = whole.map_err(|excess| excess.at(span))?;
        let depth = fold(
            formula.nodes(),
            |_, _| Ok::<_, Error>(0),
            |_, parts| 1 + parts.into_iter().max().unwrap_or(0),
        )?;
        if depth > limits::ALTERNATION {
            return Err(Error::limit(
                span,
                "nesting",
                format!("{} alternations of `and` and `or`", limits::ALTERNATION),
            ));
        }
        let inputs = names.inputs().len() as Var;
        Ok(Self {
            formula,
            inputs,
            unknowns: (inputs..expander.next_var).collect(),
            has_auxiliaries: expander.next_var > names.count(),
        })
    }
}

enum Slot {
    Number(Value),
    Condition(Formula),
    Taken,
}

struct Expander<'a> {
    tree: &'a Tree,
    names: &'a Names,
    work: &'a Work,
    /// How often each node is still to be used. The last use takes its slot instead of copying it.
    uses: Vec<u32>,
    slots: Vec<Slot>,
    /// Conditions that hold throughout: divisors are not zero, and auxiliary variables have their values.
    side: Vec<Formula>,
    next_var: Var,
}

impl Expander<'_> {
    fn take(&mut self, id: Id) -> Expanded<Slot> {
        self.uses[id] = self.uses[id].saturating_sub(1);
        Ok(match &self.slots[id] {
            Slot::Number(value) if self.uses[id] > 0 => Slot::Number(value.copy(self.work)?),
            Slot::Condition(formula) if self.uses[id] > 0 => {
                self.work.spend(4 * formula.weight())?;
                Slot::Condition(formula.clone())
            }
            _ => std::mem::replace(&mut self.slots[id], Slot::Taken),
        })
    }

    fn number(&mut self, id: Id) -> Expanded<Value> {
        let Slot::Number(value) = self.take(id)? else { unreachable!("the tree checks sorts") };
        Ok(value)
    }

    fn condition(&mut self, id: Id) -> Expanded<Formula> {
        let Slot::Condition(formula) = self.take(id)? else { unreachable!("the tree checks sorts") };
        Ok(formula)
    }

    /// Rejects a divisor that is always zero, and an exponent that is not a natural number.
    fn check_operands(&self, id: Id) -> Result<(), Error> {
        let node = &self.tree.nodes[id];
        for &operand in node.operands.iter().skip(1).filter(|_| matches!(node.op, Op::Div | Op::Pow)) {
            let constant =
                if let Slot::Number(value) = &self.slots[operand] { value.as_const() } else { None };
            let (message, advice) = match (&node.op, constant) {
                (Op::Div, Some(value)) if value.num.is_zero() => {
                    ("division by zero", "this divisor is zero for all values")
                }
                (Op::Pow, None) => {
                    ("the exponent is not a constant", "a polynomial has whole numbers as exponents")
                }
                (Op::Pow, Some(value)) if !value.den.is_one() => (
                    "the exponent is fractional",
                    "for `e^(1/2)`, add an output `s` with `s^2 == e && s >= 0`, or square both sides",
                ),
                (Op::Pow, Some(value)) if value.num.is_negative() => {
                    ("the exponent is negative", "divide instead, as in `1/x^2`")
                }
                _ => continue,
            };
            return Err(Error::at(&self.tree.nodes[operand].span, message).help(advice));
        }
        Ok(())
    }

    fn node(&mut self, id: Id) -> Expanded<Slot> {
        let (node, work) = (&self.tree.nodes[id], self.work);
        if node.is_condition {
            return self.logic(&node.op, &node.operands).map(Slot::Condition);
        }
        Ok(Slot::Number(match (&node.op, &node.operands[..]) {
            (Op::Number(value), _) => Value::Plain(value.into()),
            (Op::Variable(name), _) => {
                Value::Plain(self.names.number(name).map_or(Poly::ZERO, Poly::var).into())
            }
            (Op::Neg, &[operand]) => self.number(operand)?.neg(work)?,
            (Op::Abs, &[operand]) => {
                let value = self.number(operand)?;
                let negated = value.copy(work)?.neg(work)?;
                Value::extreme(true, value, negated)
            }
            (Op::If, &[condition, then, otherwise]) => {
                Value::branch(self.condition(condition)?, self.number(then)?, self.number(otherwise)?)
            }
            (op, operands) => {
                let mut result = self.number(operands[0])?;
                for &operand in &operands[1..] {
                    let right = self.number(operand)?;
                    result = self.binary(op, result, right)?;
                }
                result
            }
        }))
    }

    fn binary(&mut self, op: &Op, mut left: Value, mut right: Value) -> Expanded<Value> {
        let work = self.work;
        if matches!(op, Op::Min | Op::Max) {
            return Ok(Value::extreme(*op == Op::Max, left, right));
        }
        let pieces = [left.pieces(), right.pieces()];
        if !pieces.contains(&1) && pieces[0].saturating_mul(pieces[1]) > MOST_PIECES {
            (left, right) = (self.name(left)?, self.name(right)?);
        }
        match op {
            Op::Add => left.add(right, work),
            Op::Mul => left.mul(right, work),
            Op::Div => {
                let defined = right.has_sign(Signs::NE, work)?;
                if self.side.last() != Some(&defined) {
                    self.side.push(defined);
                }
                left.mul(right.map(work, &|piece| piece.reciprocal(work).map(Value::Plain))?, work)
            }
            Op::Pow => {
                let exponent = right.as_const().map_or(Int::ZERO, |value| value.num);
                left.map(work, &|piece| piece.pow(&exponent, work).map(Value::Plain))
            }
            _ => left.sub(right, work),
        }
    }

    /// A new variable that equals `value`.
    fn name(&mut self, value: Value) -> Expanded<Value> {
        if self.next_var as usize >= limits::VARIABLES {
            return Err(Excess::Variables);
        }
        let variable = Value::Plain(Poly::var(self.next_var).into());
        self.next_var += 1;
        self.side.push(value.sub(variable.clone(), self.work)?.has_sign(Signs::EQ, self.work)?);
        Ok(variable)
    }

    fn logic(&mut self, op: &Op, operands: &[Id]) -> Expanded<Formula> {
        let work = self.work;
        match (op, operands) {
            (Op::Compare(signs), &[left, right]) => {
                let (left, right) = (self.number(left)?, self.number(right)?);
                self.binary(&Op::Sub, left, right)?.has_sign(*signs, work)
            }
            (Op::Not, &[operand]) => {
                let formula = self.condition(operand)?;
                work.spend(formula.nodes().len() as u64 / 2)?;
                Ok(!formula)
            }
            (Op::Iff, &[left, right]) => {
                let (left, right) = (self.condition(left)?, self.condition(right)?);
                work.spend(4 * right.weight())?;
                choose(left, right.clone(), !right, work)
            }
            (Op::If, &[condition, then, otherwise]) => {
                choose(self.condition(condition)?, self.condition(then)?, self.condition(otherwise)?, work)
            }
            _ => {
                let parts =
                    operands.iter().map(|&operand| self.condition(operand)).collect::<Expanded<Vec<_>>>()?;
                let joined = within_limit(Formula::join(*op == Op::And, parts))?;
                work.spend(joined.nodes().len() as u64 / 16)?;
                Ok(joined)
            }
        }
    }
}
