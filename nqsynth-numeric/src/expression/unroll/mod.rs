//! From a template and the caller's lists to a plain graph, in time and memory in proportion to its size.
//!
//! A step is unrolled when something needs it, and once for each value of the indices that it depends on. So a branch that
//! is not taken reads no element, and what does not depend on an index is shared by all its values.

mod logic;
mod values;

use super::exacts::Exacts;
use super::template::{Home, Lists, Template};
use super::{Clause, Graph, Id, Node, Spec, Term};
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::{Rat, Wide};
use nqsynth_runtime::program::Input;

/// The most slots of a call, and the most frames that it enters. That bounds the size of its graph.
const MOST_SLOTS: usize = 5_000_000;

/// The work of filling a slot, or of entering a frame.
const WORK_OF_A_SLOT: u64 = 60;

const EMPTY: Id = Id::MAX;

/// Why a call has no graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// An index is out of range, or it, a bound or an exponent is not a whole number of a usable size.
    Index,
    /// The test of an `if` could not be decided.
    Tie,
    NotANumber,
    TooLong,
}

pub struct Unrolled<'i> {
    pub spec: Spec,
    /// The call's own, and then the elements and indices that the graph has as inputs.
    pub inputs: Vec<Input<'i>>,
    pub work: u64,
}

impl Template {
    /// It gives up rather than take more than `most_work`.
    pub fn unroll<'i>(
        &self,
        inputs: &[Input<'i>],
        lists: Lists<'_, 'i>,
        most_work: u64,
    ) -> Result<Unrolled<'i>, Obstacle> {
        let mut unroller = Unroller {
            template: self,
            lists,
            inputs: Vec::new(),
            constants: Vec::new(),
            wides: self.start.literals.iter().map(|literal| literal.wide()).collected(),
            exacts: Exacts::new(self.start.work_for_fractions),
            nodes: self.start.nodes.to_vec(),
            terms: Vec::new(),
            formula: Vec::new(),
            choices: 0,
            slots: vec![EMPTY; self.slots as usize],
            frames: vec![Frame::default(); self.ranges.len()],
            turns: 0,
            most_slots: (most_work / WORK_OF_A_SLOT).min(MOST_SLOTS as u64) as usize,
        };
        for &input in inputs {
            unroller.add_input(input)?;
        }
        unroller.require(0)?;
        let objective = self.objective.map(|step| unroller.value(step)).transpose()?;
        unroller.close_choices();
        let work = WORK_OF_A_SLOT * unroller.turns.max(unroller.slots.len()) as u64;
        let Unroller { inputs, constants, nodes, terms, formula, .. } = unroller;
        let spec = Spec {
            constants: constants.into(),
            nodes: nodes.into(),
            terms: terms.into(),
            formula: formula.into(),
            objective,
            ..self.start.clone()
        };
        Ok(Unrolled { spec, inputs, work })
    }
}

/// One value of a range's index, and where its slots start.
#[derive(Clone, Copy, Default)]
struct Frame {
    index: i64,
    start: usize,
}

struct Unroller<'a, 'i> {
    template: &'a Template,
    lists: Lists<'a, 'i>,
    inputs: Vec<Input<'i>>,
    constants: Vec<Node>,
    /// The value of each constant, literals included.
    wides: Vec<Wide>,
    exacts: Exacts,
    nodes: Vec<Node>,
    terms: Vec<Term>,
    formula: Vec<Clause>,
    choices: u32,
    /// What each step has become. The slot of a range holds where the slots of its first frame start.
    slots: Vec<Id>,
    /// The frame in hand, for each range that is being gone through.
    frames: Vec<Frame>,
    /// The number of frames that have been entered.
    turns: usize,
    most_slots: usize,
}

impl<'i> Unroller<'_, 'i> {
    fn slot(&self, home: Home) -> usize {
        home.range.map_or(0, |range| self.frames[range as usize].start) + home.slot as usize
    }

    /// Calls `visit` in each frame of a range.
    fn for_each(
        &mut self,
        number: u32,
        visit: &mut dyn FnMut(&mut Self) -> Result<(), Obstacle>,
    ) -> Result<(), Obstacle> {
        let range = self.template.ranges[number as usize];
        let (first, end) = (self.whole(range.first)?, self.whole(range.end)?);
        let count = usize::try_from((end - first).max(0)).unwrap_or(usize::MAX);
        let (slot, size) = (self.slot(range.home), range.slots as usize);
        self.turns = self.turns.saturating_add(count);
        if self.turns > self.most_slots {
            return Err(Obstacle::TooLong);
        }
        if self.slots[slot] == EMPTY {
            let length = count.saturating_mul(size).saturating_add(self.slots.len());
            if length > self.most_slots {
                return Err(Obstacle::TooLong);
            }
            self.slots[slot] = self.slots.len() as Id;
            self.slots.resize(length, EMPTY);
        }
        let (start, outer) = (self.slots[slot] as usize, self.frames[number as usize]);
        let result = (0..count).try_for_each(|turn| {
            self.frames[number as usize] = Frame { index: first + turn as i64, start: start + turn * size };
            visit(self)
        });
        self.frames[number as usize] = outer;
        result
    }

    fn add_input(&mut self, input: Input<'i>) -> Result<Id, Obstacle> {
        if !input.is_number() {
            return Err(Obstacle::NotANumber);
        }
        self.inputs.push(input);
        self.constants.push(Node::Variable);
        self.wides.push(input.wide());
        Ok(self.wides.len() as Id - 1)
    }

    fn add_node(&mut self, node: Node, is_constant: bool) -> Id {
        if !is_constant {
            self.nodes.push(node);
            return self.nodes.len() as Id - 1;
        }
        let value = Graph { nodes: &[], terms: &self.terms }.constant(node, &self.wides);
        self.constants.push(node);
        self.wides.push(value);
        self.wides.len() as Id - 1
    }

    /// A constant as a fraction, if it is one and the spec may use those.
    fn fraction(&mut self, constant: Id) -> Option<&Rat> {
        self.template.start.judge?;
        let graph = Graph { nodes: &[], terms: &self.terms };
        self.exacts.extend(&self.template.start.literals, &self.constants, graph, &self.inputs);
        self.exacts.values[constant as usize].fraction()
    }

    /// The sign of a constant, if that can be told.
    fn sign(&mut self, constant: Id) -> Option<Ordering> {
        self.wides[constant as usize].sign().or_else(|| Some(self.fraction(constant)?.num.sign()))
    }
}
