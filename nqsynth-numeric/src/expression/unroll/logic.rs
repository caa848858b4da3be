//! Unrolls parts into clauses. What the inputs alone decide leaves no clause.

use super::{Obstacle, Unroller};
use crate::expression::template::Part;
use crate::expression::{Atom, Clause, Id, Node, Terms, ZERO};
use nqsynth_runtime::formula::Signs;

/// What a part has come to. Only an open one has added clauses, all of which must hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Truth {
    Decided(bool),
    Open,
}

/// The operands of a connective so far.
struct Operands {
    is_conjunction: bool,
    /// Where their clauses start.
    start: usize,
    open: usize,
    is_decided: bool,
    /// It does not matter if another operand decides, as in `i > 0 && xs[i - 1] < y`.
    obstacle: Option<Obstacle>,
}

impl Unroller<'_, '_> {
    /// Adds clauses that hold exactly where a part does.
    pub(super) fn require(&mut self, position: usize) -> Result<(), Obstacle> {
        if self.part(position)? == Truth::Decided(false) {
            let choice = self.new_choice();
            self.formula.push(Clause::Any(choice, 0));
        }
        Ok(())
    }

    /// Whether a part without variables holds.
    pub(super) fn decide(&mut self, position: usize) -> Result<bool, Obstacle> {
        let start = self.formula.len();
        let truth = self.part(position);
        self.formula.truncate(start);
        match truth? {
            Truth::Decided(holds) => Ok(holds),
            Truth::Open => Err(Obstacle::Tie),
        }
    }

    pub(super) fn new_choice(&mut self) -> Id {
        self.choices += 1;
        self.choices - 1
    }

    /// The search makes room for choices up to the greatest number in the formula. A `Select` that is left over from a decided part
    /// has a number too, but no clause. So this adds a clause that always holds, with a number above all others.
    pub(super) fn close_choices(&mut self) {
        if self.nodes.iter().any(|node| matches!(node, Node::Select(..))) {
            let last = self.new_choice();
            self.formula.extend([Clause::Any(last, 1), Clause::All(0)]);
        }
    }

    fn part(&mut self, position: usize) -> Result<Truth, Obstacle> {
        let part = self.template.parts[position];
        match part {
            Part::Atom(Atom { node, level, signs }) => {
                let atom = Atom { node: self.value(node)?, level: self.value(level)?, signs };
                self.formula.push(Clause::Atom(atom));
                Ok(Truth::Open)
            }
            Part::Test(level, signs) => self.test(level, signs),
            Part::Cases(choice, _) => self.cases(choice, position),
            Part::All(_) | Part::Any(_) => {
                let mut operands = self.operands(matches!(part, Part::All(_)));
                for operand in self.template.operands(position) {
                    self.add_operand(&mut operands, operand)?;
                }
                self.join(operands)
            }
            Part::ForAll(range, _) | Part::ForAny(range, _) => {
                let mut operands = self.operands(matches!(part, Part::ForAll(..)));
                self.for_each(range, &mut |own| own.add_operand(&mut operands, position + 1))?;
                self.join(operands)
            }
        }
    }

    fn test(&mut self, level: Id, signs: Signs) -> Result<Truth, Obstacle> {
        let level = self.value(level)?;
        if let Some(sign) = self.sign(level) {
            return Ok(Truth::Decided(Signs::of(sign.reverse()).meets(signs)));
        }
        let node = self.add_node(Node::Sum(ZERO, Terms(0, 0)), false);
        self.formula.push(Clause::Atom(Atom { node, level, signs }));
        Ok(Truth::Open)
    }

    /// Each case keeps its position, since a node depends on which one is chosen.
    fn cases(&mut self, choice: Id, position: usize) -> Result<Truth, Obstacle> {
        let (choice, start) = (self.value(choice)?, self.formula.len());
        self.formula.push(Clause::All(0));
        for case in self.template.operands(position) {
            let own = self.formula.len();
            self.formula.push(Clause::All(0));
            self.require(case)?;
            self.formula[own] = Clause::All(self.clauses_after(own));
        }
        self.formula[start] = Clause::Any(choice, self.clauses_after(start));
        Ok(Truth::Open)
    }

    fn clauses_after(&self, position: usize) -> u32 {
        (self.formula.len() - position - 1) as u32
    }

    fn operands(&self, is_conjunction: bool) -> Operands {
        Operands { is_conjunction, start: self.formula.len(), open: 0, is_decided: false, obstacle: None }
    }

    fn add_operand(&mut self, operands: &mut Operands, position: usize) -> Result<(), Obstacle> {
        let start = self.formula.len();
        match self.part(position) {
            Ok(Truth::Open) => {
                operands.open += 1;
                let count = self.formula.len() - start;
                if !operands.is_conjunction && count > 1 {
                    self.formula.insert(start, Clause::All(count as u32));
                }
            }
            Ok(Truth::Decided(holds)) => operands.is_decided |= holds != operands.is_conjunction,
            Err(obstacle @ (Obstacle::Index | Obstacle::Tie)) => {
                self.formula.truncate(start);
                operands.obstacle = Some(obstacle);
            }
            Err(obstacle) => return Err(obstacle),
        }
        Ok(())
    }

    fn join(&mut self, operands: Operands) -> Result<Truth, Obstacle> {
        let Operands { is_conjunction, start, open, is_decided, obstacle } = operands;
        if is_decided {
            self.formula.truncate(start);
            return Ok(Truth::Decided(!is_conjunction));
        }
        if let Some(obstacle) = obstacle {
            return Err(obstacle);
        }
        if !is_conjunction && open > 1 {
            let (choice, below) = (self.new_choice(), self.formula.len() - start);
            self.formula.insert(start, Clause::Any(choice, below as u32));
        }
        Ok(if open == 0 { Truth::Decided(is_conjunction) } else { Truth::Open })
    }
}
