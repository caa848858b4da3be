//! From the tree to the formula, in one pass over the arena.

use super::form::{Shape, shapes};
use super::helpers::{Helpers, Meaning, Needs};
use super::piecewise::{Value, choose, within_limit};
use super::quantifiers::Quantifiers;
use super::work::{Excess, Expanded, Work};
use super::{Expansion, Spec};
use crate::error::Error;
use crate::limits;
use crate::names::Names;
use crate::syntax::{Id, Op, Tree};
use nqsynth_engine::methods::task::{Kind, Task};
use nqsynth_engine::planner::query::Form;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs, fold};
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::sorted::Map;
use std::cell::RefCell;

impl Expansion {
    /// Expands a tree whose variables `names` has checked.
    pub fn of(tree: &Tree, names: &Names) -> Result<Self, Error> {
        if let Some(node) = tree.first_left_to_a_call() {
            return Err(Error::at(&node.span, "only a call knows this, so the spec has no expansion")
                .help("give each list a fixed length, as in `xs[3]`"));
        }
        let mut expander = Expander {
            tree,
            names,
            uses: tree.uses(),
            work: &Work::new(names.output_types().iter().any(|own| own.is_float())),
            shapes: shapes(tree, names),
            slots: Vec::new(),
            needs: Needs::new(),
            helpers: Helpers::new(names.count()),
            quantifiers: Quantifiers::default(),
            bound: Map::new(),
        };
        for id in 0..tree.nodes.len() {
            expander.check_operands(id)?;
            let slot = expander.node(id).map_err(|excess| excess.at(&tree.nodes[id].span))?;
            expander.slots.push((slot, std::mem::take(&mut expander.needs)));
        }
        let span = &tree.nodes[tree.root].span;
        let expansion = expander.finish().map_err(|excess| excess.at(span))?;
        let depth = fold(
            expansion.task.formula.nodes(),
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
        Ok(expansion)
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
    slots: Vec<(Slot, Needs)>,
    shapes: Vec<Shape>,
    /// What the operands taken so far, and the node in hand, need to be defined.
    needs: Needs,
    helpers: Helpers,
    quantifiers: Quantifiers,
    /// The variable of each quantifier.
    bound: Map<usize, Var>,
}

impl Expander<'_> {
    fn finish(mut self) -> Expanded<Expansion> {
        let (tree, names, work) = (self.tree, self.names, self.work);
        let (mut parts, inputs) = (vec![self.condition(tree.root)?], names.inputs().len() as Var);
        let (mut objective, mut shape, mut is_rooted) = (None, None, false);
        if let Some((id, maximize)) = tree.objective {
            // A square root is least where its radicand is.
            let mut value = self.number(id)?;
            if let Some(radicand) = tree.radicand(id) {
                (value, is_rooted) = (self.number(radicand)?, true);
            }
            let (own, bound) = (self.shapes[tree.radicand(id).unwrap_or(id)], self.helpers.fresh()?);
            let value = if maximize { value.neg(work)? } else { value };
            objective = Some((bound, value.sub(Value::variable(bound), work)?.has_sign(Signs::LE, work)?));
            shape = Some(if maximize {
                (own.is_concave, false)
            } else {
                (own.is_convex, own.is_nonnegative || is_rooted)
            });
        }
        parts.push(self.helpers.formula(&self.needs));
        self.note_guards(&parts[0]);
        let mut kinds: Vec<(Var, Kind)> =
            (inputs..).zip(names.output_types().iter().map(|own| own.kind())).collected();
        for (var, [least, most]) in
            (inputs..).zip(names.output_types()).filter_map(|(var, own)| Some((var, own.range()?)))
        {
            parts.extend(
                [(least, Signs::GE), (most, Signs::LE)]
                    .map(|(end, signs)| Formula::atom(Poly::minus(var, &end.into()), signs)),
            );
        }
        let above = objective.as_ref().map_or(Formula::constant(true), |(_, above)| above.clone());
        let (prefix, formula) =
            self.quantifiers.open(within_limit(Formula::and(parts))?, &mut self.helpers, work)?;
        // Several roots in one atom are a sum of cones, which is convex only as it stands.
        let most = if objective.is_some() || kinds.len() > 3 { 1 } else { 2 };
        let formula = self.helpers.remove_roots(formula, &above, most, work);
        let definitions: Vec<_> = self
            .helpers
            .list
            .iter()
            .map(|helper| (helper.var, self.helpers.total(helper, &self.needs)))
            .collected();
        if definitions.iter().map(|(_, own)| own).chain([&above]).any(|own| self.quantifiers.occur_in(own)) {
            return Err(Excess::Unsupported(
                "a quantifier of this degree may not choose a value here; state it as a condition of its own",
            ));
        }
        kinds.extend(self.helpers.list.iter().map(|helper| {
            (helper.var, if helper.meaning == Meaning::Floor { Kind::Floor } else { Kind::Defined })
        }));
        let witnesses = prefix.iter().take_while(|(_, kind)| *kind == Kind::Exists).count();
        kinds.extend(
            prefix
                .iter()
                .enumerate()
                .map(|(place, &(var, kind))| (var, if place < witnesses { Kind::Witness } else { kind })),
        );
        kinds.extend(objective.iter().map(|(var, _)| (*var, Kind::Value)));
        let is_continuous = self.helpers.list.iter().all(|helper| {
            matches!(helper.meaning, Meaning::Piece(true) | Meaning::Root(_))
                && helper.needs.is_subset(&self.needs)
        });
        let (task, (is_convex, is_nonnegative)) = (
            Task { formula, definitions, objective, kinds, thorough: false, scales: Vec::new() },
            shape.unwrap_or_default(),
        );
        Ok(Expansion {
            rational: Spec::of(&task, inputs),
            task,
            form: Form { is_continuous, is_convex },
            is_nonnegative,
            was_misread: work.was_misread.get(),
        })
    }

    /// The guard of a quantifier holds on every solution if it has become a conjunct of the whole spec.
    fn note_guards(&mut self, spec: &Formula) {
        let conjuncts = if self.quantifiers.guards.is_empty() { Vec::new() } else { spec.conjuncts() };
        for guard in &self.quantifiers.guards {
            if conjuncts.contains(&self.helpers.formula([guard])) {
                self.needs.insert(*guard);
            }
        }
        if !self.quantifiers.guards.is_subset(&self.needs) {
            self.work.was_misread.set(true);
        }
    }

    fn take(&mut self, id: Id) -> Expanded<Slot> {
        self.uses[id] = self.uses[id].saturating_sub(1);
        let (slot, needs) = &mut self.slots[id];
        if self.uses[id] == 0 && needs.len() > self.needs.len() {
            std::mem::swap(needs, &mut self.needs);
        }
        self.work.spend(4 * needs.len() as u64)?;
        self.needs.extend(needs.iter().copied());
        Ok(match slot {
            Slot::Number(value) if self.uses[id] > 0 => Slot::Number(value.copy(self.work)?),
            Slot::Condition(formula) if self.uses[id] > 0 => {
                self.work.spend(4 * formula.weight())?;
                Slot::Condition(formula.clone())
            }
            _ => std::mem::replace(slot, Slot::Taken),
        })
    }

    /// The condition and the branches of an `if`. With `Choose`, a branch need only be defined where it is taken.
    fn branches<T>(
        &mut self,
        op: &Op,
        operands: &[Id],
        take: fn(&mut Self, Id) -> Expanded<T>,
    ) -> Expanded<(Formula, T, T)> {
        let condition = self.condition(operands[0])?;
        let mut branch = |id: Id, elsewhere: Formula| {
            let outer = std::mem::take(&mut self.needs);
            let value = take(self, id)?;
            if *op == Op::Choose {
                let own = self.helpers.formula(self.needs.difference(&outer));
                self.work.spend(4 * (own.weight() + elsewhere.weight()))?;
                self.needs = self.helpers.need(within_limit(Formula::or([elsewhere, own]))?);
            }
            self.needs.extend(outer);
            Ok::<_, Excess>(value)
        };
        let (then, otherwise) =
            (branch(operands[1], !condition.clone())?, branch(operands[2], condition.clone())?);
        Ok((condition, then, otherwise))
    }

    fn bound_variable(&mut self, number: usize) -> Expanded<Var> {
        if !self.bound.contains_key(&number) {
            self.bound.insert(number, self.helpers.fresh()?);
        }
        Ok(self.bound[&number])
    }

    fn sqrt(&mut self, operand: Id) -> Expanded<Value> {
        let (value, is_nonnegative, work) =
            (self.number(operand)?, self.shapes[operand].is_nonnegative, self.work);
        if let Value::Plain(fraction) = value {
            let (root, needs) = self.helpers.root(fraction, is_nonnegative, work)?;
            self.needs.extend(needs);
            return Ok(root);
        }
        if !is_nonnegative {
            self.needs.extend(self.helpers.need(value.has_sign(Signs::GE, work)?));
        }
        let helpers = RefCell::new(&mut self.helpers);
        value.map(work, &|piece| Ok(helpers.borrow_mut().root(piece, false, work)?.0))
    }

    fn number(&mut self, id: Id) -> Expanded<Value> {
        let Slot::Number(value) = self.take(id)? else { unreachable!("the tree checks sorts") };
        Ok(value)
    }

    fn condition(&mut self, id: Id) -> Expanded<Formula> {
        let Slot::Condition(formula) = self.take(id)? else { unreachable!("the tree checks sorts") };
        Ok(formula)
    }

    /// Rejects a divisor that is always zero, and an exponent that is not whole.
    fn check_operands(&self, id: Id) -> Result<(), Error> {
        let node = &self.tree.nodes[id];
        let span = |operand: Id| &self.tree.nodes[operand].span;
        let constant = |operand: Id| {
            if let (Slot::Number(value), _) = &self.slots[operand] { value.as_const() } else { None }
        };
        let divisors = match node.op {
            Op::Div => &node.operands[1..],
            Op::Pow => match constant(node.operands[1]).filter(|value| value.den.is_one()) {
                None => {
                    return Err(Error::at(
                        span(node.operands[1]),
                        "a power with this exponent is not polynomial",
                    ));
                }
                Some(exponent) if exponent.num.is_negative() => &node.operands[..1],
                Some(_) => &[],
            },
            _ => &[],
        };
        match divisors.iter().find(|&&divisor| constant(divisor).is_some_and(|value| value.num.is_zero())) {
            Some(&zero) => Err(Error::division_by_zero(span(zero))),
            None => Ok(()),
        }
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
            (Op::Abs, &[operand]) => self.number(operand)?.abs(work)?,
            (Op::Sqrt, &[operand]) => self.sqrt(operand)?,
            (Op::Named(_) | Op::Apply(_) | Op::Atan2, _) => {
                return Err(Excess::Unsupported("this is not polynomial"));
            }
            (Op::Floor, &[operand]) => {
                let value = self.number(operand)?;
                self.helpers.floor(value, &self.needs, work)?
            }
            (&Op::Bound(number), _) => Value::variable(self.bound_variable(number)?),
            (op @ (Op::If | Op::Choose), operands) => {
                let (condition, then, otherwise) = self.branches(op, operands, Self::number)?;
                Value::branch(condition, then, otherwise)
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
        let most =
            if self.tree.objective.is_some() { limits::MOST_OBJECTIVE_PIECES } else { limits::MOST_PIECES };
        if !pieces.contains(&1) && pieces[0].saturating_mul(pieces[1]) > most {
            (left, right) =
                (self.helpers.name(left, &self.needs, work)?, self.helpers.name(right, &self.needs, work)?);
        }
        match op {
            Op::Add => left.add(right, work),
            Op::Mul => left.mul(right, work),
            Op::Div => {
                self.needs.extend(self.helpers.need(right.has_sign(Signs::NE, work)?));
                left.mul(right.map(work, &|piece| piece.reciprocal(work).map(Value::Plain))?, work)
            }
            Op::Pow => {
                let exponent = right.as_const().map_or(Int::ZERO, |value| value.num);
                let size = exponent.abs();
                let power = left.map(work, &|piece| piece.pow(&size, work).map(Value::Plain))?;
                match exponent.is_negative() {
                    true => self.binary(&Op::Div, Value::Plain(Poly::ONE.into()), power),
                    false => Ok(power),
                }
            }
            _ => left.sub(right, work),
        }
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
            (Op::If | Op::Choose, _) => {
                let (condition, then, otherwise) = self.branches(op, operands, Self::condition)?;
                choose(condition, then, otherwise, work)
            }
            (&Op::Exists(number) | &Op::Forall(number), &[body]) => {
                let (body, var) = (self.condition(body)?, self.bound_variable(number)?);
                let kind = if *op == Op::Exists(number) { Kind::Exists } else { Kind::Forall };
                self.quantifiers.close((var, kind), body, &mut self.needs, &mut self.helpers, work)
            }
            _ => {
                let parts = operands
                    .iter()
                    .map(|&operand| self.condition(operand))
                    .collected::<Expanded<Vec<_>>>()?;
                let joined = within_limit(Formula::join(*op == Op::And, parts))?;
                work.spend(joined.nodes().len() as u64 / 16)?;
                Ok(joined)
            }
        }
    }
}
