//! The items of a spec with lists, as the template that a call unrolls.

use super::emit;
use super::items::{self, Item, Items};
use super::logic::Logic;
use super::reader::Reading;
use nqsynth_numeric::expression::{
    Atom, Home, Id, Node, Operation, Part, Range, Step, Template, Term, Terms,
};
use nqsynth_runtime::collect::Collect;

/// A call follows items and connectives on its own stack.
pub const MOST_DEPTH: usize = 100;

/// `None` if it is nested too deeply.
pub fn template(reading: &Reading) -> Option<Template> {
    let items = &reading.items;
    let mut roots: Vec<items::Id> = items.choices.iter().copied().chain(reading.objective).collected();
    roots.extend(items.ranges.iter().flat_map(|range| [range.first, range.end]));
    for logic in [&reading.logic].into_iter().chain(&items.tests) {
        logic.for_each_atom(&mut |node, level, _| roots.extend([node, level]));
    }
    let is_used = items.below(roots.into_iter());
    let (start, known) = emit::start(reading, &is_used);
    let used = || (0..is_used.len()).filter(|&id| is_used[id]);
    let mut writer = Writer {
        items,
        numbers: vec![0; is_used.len()],
        terms: Vec::new(),
        parts: Vec::new(),
        tests: Vec::new(),
        slots: vec![0; items.ranges.len() + 1],
    };
    for (number, id) in (0..).zip(used()) {
        writer.numbers[id] = number;
    }
    writer.write(&reading.logic);
    for test in &items.tests {
        writer.tests.push(writer.parts.len() as u32);
        writer.write(test);
    }
    let steps = used().map(|id| writer.step(id, known[id])).collected::<Option<_>>()?;
    let homes: Vec<Home> = items.ranges.iter().map(|range| writer.home(&range.outer)).collected();
    let range = |(number, (range, home)): (usize, (&super::ranges::Range, Home))| Range {
        first: writer.numbers[range.first],
        end: writer.numbers[range.end],
        home,
        slots: writer.slots[number + 1],
    };
    (depth(reading) <= MOST_DEPTH).then(|| Template {
        start,
        steps,
        ranges: items.ranges.iter().zip(homes).enumerate().map(range).collected(),
        objective: reading.objective.map(|id| writer.numbers[id]),
        slots: writer.slots[0],
        terms: writer.terms.clone().into(),
        parts: writer.parts.clone().into(),
    })
}

/// The longest chain of items and connectives.
fn depth(Reading { items, logic, objective, .. }: &Reading) -> usize {
    fn of_logic(logic: &Logic, items: &Items, depths: &[usize]) -> usize {
        1 + match logic {
            &Logic::Atom(node, level, _) => depths[node].max(depths[level]),
            Logic::All(parts) | Logic::Any(_, parts) => {
                parts.iter().map(|part| of_logic(part, items, depths)).max().unwrap_or(0)
            }
            Logic::Each { range, body, .. } => {
                of_logic(body, items, depths).max(of_range(*range, items, depths))
            }
        }
    }
    fn of_range(range: u32, items: &Items, depths: &[usize]) -> usize {
        let range = &items.ranges[range as usize];
        depths[range.first].max(depths[range.end])
    }
    let mut depths = Vec::new();
    for entry in &items.entries {
        let operands = entry.item.operands().into_iter().map(|operand| depths[operand]).max().unwrap_or(0);
        let others = match entry.item {
            Item::Truth(test, _) => of_logic(&items.tests[test as usize], items, &depths),
            Item::Total(range, ..) | Item::ProductOver(range, _) => of_range(range, items, &depths),
            _ => 0,
        };
        depths.push(1 + operands.max(others));
    }
    of_logic(logic, items, &depths).max(objective.map_or(0, |id| depths[id]))
}

struct Writer<'a> {
    items: &'a Items,
    /// The step of each item that is used.
    numbers: Vec<Id>,
    terms: Vec<Term>,
    parts: Vec<Part>,
    /// Where each test starts among the parts.
    tests: Vec<u32>,
    /// The slots that are taken: outside every range, and then in each.
    slots: Vec<u32>,
}

impl Writer<'_> {
    fn home(&mut self, indices: &[u32]) -> Home {
        let range = indices.last().copied();
        let taken = &mut self.slots[range.map_or(0, |range| range as usize + 1)];
        *taken += 1;
        Home { range, slot: *taken - 1 }
    }

    fn list(&mut self, ids: &[items::Id]) -> Terms {
        let start = self.terms.len() as u32;
        self.terms.extend(ids.iter().map(|&id| Term(0, self.numbers[id])));
        Terms(start, self.terms.len() as u32)
    }

    fn step(&mut self, id: items::Id, known: Option<Id>) -> Option<Step> {
        let (entry, numbers) = (&self.items.entries[id], &self.numbers);
        let operation = match (&entry.item, known) {
            (_, Some(known)) => Operation::Known(known),
            (&Item::Index(range), _) => Operation::Index(range),
            (Item::Element(column, indices), _) => Operation::Element(*column, self.list(indices)),
            (&Item::Total(range, a, b), _) => Operation::Total(range, Term(numbers[a], numbers[b])),
            (&Item::ProductOver(range, factor), _) => Operation::Product(range, numbers[factor]),
            (Item::Pick(position, among), _) => Operation::Pick(numbers[*position], self.list(among)),
            (&Item::Truth(test, _), _) => Operation::Truth(self.tests[test as usize]),
            (&Item::IsWhole(number), _) => Operation::IsWhole(numbers[number]),
            (Item::Choice(..), _) => Operation::Choice,
            (&Item::WholePower(base, exponent), _) => Operation::Power(numbers[base], numbers[exponent]),
            (&Item::Select(choice, a, b), _) => Operation::Node(Node::Select(
                numbers[self.items.choices[choice as usize]],
                numbers[a],
                numbers[b],
            )),
            (item, _) => Operation::Node(emit::node(item, numbers, &mut self.terms)?),
        };
        Some(Step { operation, is_constant: entry.is_constant, home: self.home(&entry.indices) })
    }

    fn write(&mut self, logic: &Logic) {
        let (start, numbers) = (self.parts.len(), &self.numbers);
        let operands = match logic {
            &Logic::Atom(node, level, signs) => {
                let is_zero = matches!(self.items.entries[node].item, Item::Sum(items::ZERO, _));
                return self.parts.push(match is_zero && self.items.entries[node].item.is_constant_node() {
                    true => Part::Test(numbers[level], signs),
                    false => Part::Atom(Atom { node: numbers[node], level: numbers[level], signs }),
                });
            }
            Logic::All(operands) | Logic::Any(_, operands) => operands,
            Logic::Each { body, .. } => std::slice::from_ref(&**body),
        };
        self.parts.push(Part::All(0));
        for operand in operands.iter() {
            self.write(operand);
        }
        let below = (self.parts.len() - start - 1) as u32;
        self.parts[start] = match *logic {
            Logic::Any(Some(choice), _) => {
                Part::Cases(self.numbers[self.items.choices[choice as usize]], below)
            }
            Logic::Any(None, _) => Part::Any(below),
            Logic::Each { range, is_conjunction: true, .. } => Part::ForAll(range, below),
            Logic::Each { range, .. } => Part::ForAny(range, below),
            _ => Part::All(below),
        };
    }
}
