//! Forward and backward propagation, which is also called HC4.
//!
//! **Theorem.** At a solution in the box, each node that is defined lies in the interval that its operands give
//! it. The node of a required atom is defined and lies on the atom's side of its level. The operands of a defined
//! node are defined, and lie where they can give it its value. So narrowing by these keeps every solution. An
//! operand of a disjunction that is false all over the box is no solution's choice, and one that is true all over
//! it will do for every solution.

use super::solution::LARGEST_WHOLE;
use super::{Narrowed, Region};
use crate::arithmetic::Interval;
use crate::arithmetic::dense::Vector;
use crate::expression::{Atom, Choice, Clause, Id, MINUS_ONE, Multiple, Node, ONE, Problem, Table, Term};
use nqsynth_runtime::formula::Signs;

/// Another pass follows while some side shrinks to less than this share of its width.
const WORTHWHILE: f64 = 0.8;
const MOST_PASSES: usize = 12;

/// Narrows the first region, in which bounds on single variables come first.
pub fn start(region: &mut Region) -> Narrowed {
    let problem = region.problem;
    for atom in problem.formula.conjuncts().filter(|atom| problem.is_variable(atom.node)) {
        region.narrow(atom.node as usize, allowed(problem, atom, region.range(atom.node)))?;
    }
    propagate(region)
}

#[inline(never)]
pub fn propagate(region: &mut Region) -> Narrowed {
    let problem = region.problem;
    let (mut is_narrowed, mut sums) = (problem.table(false), Table::new());
    for _ in 0..MOST_PASSES {
        let before = Vector::from_slice(region.sides());
        problem.evaluate(&region.choices, &mut region.ranges);
        let has_chosen = choose(region, |atom, ranges| problem.signs(atom, ranges))?;
        if let Some(objective) = problem.objective {
            region.raise_lower_bound(region.range(objective).lo)?;
        }
        is_narrowed.fill(false);
        let mut pass =
            Pass { problem, ranges: &mut region.ranges, is_narrowed: &mut is_narrowed, sums: &mut sums };
        if pass.run(&region.constraints, &region.choices, region.cutoff).is_none() {
            return region.discard();
        }
        if !has_chosen && !before.iter().zip(region.sides()).any(|(&old, &new)| has_shrunk(old, new)) {
            break;
        }
    }
    Ok(())
}

#[inline]
pub fn has_shrunk(old: Interval, new: Interval) -> bool {
    new.width() < WORTHWHILE * old.width()
        || old.lo.is_finite() != new.lo.is_finite()
        || old.hi.is_finite() != new.hi.is_finite()
}

/// Narrows the choices by the signs that atoms can have, and lists what is then required. Tells whether a choice
/// was narrowed.
#[inline]
pub(super) fn choose(
    region: &mut Region,
    signs: impl Fn(Atom, &[Interval]) -> Signs,
) -> Result<bool, super::Empty> {
    const TRUE: f64 = -1.0;
    const FALSE: f64 = 1.0;
    let Region { problem, ranges, choices, required, constraints, open, .. } = region;
    let truth = |atom: Atom| match signs(atom, ranges) {
        signs if signs.within(atom.signs) => TRUE,
        signs if signs.meets(atom.signs) => 0.0,
        _ => FALSE,
    };
    let formula = problem.formula;
    let truths = if choices.is_empty() { Table::new() } else { formula.costs(choices, truth) };
    let (mut can_hold, mut has_chosen) = (true, false);
    for list in [&mut *required, constraints, open] {
        list.clear();
    }
    formula.walk(choices, |index, clause, choices| match clause {
        Clause::All(_) => {}
        Clause::Atom(atom) => {
            let truth = truths.get(index).copied().unwrap_or_else(|| truth(atom));
            can_hold &= truth < FALSE;
            required.push(index as u32);
            if truth > TRUE {
                constraints.push(index as u32);
            }
        }
        Clause::Any(number, _) => {
            let choice = &mut choices[number as usize];
            let mut left: Option<Choice> = None;
            for (operand, place) in formula.operands(index).filter(|(operand, _)| choice.allows(*operand)) {
                if truths[place] <= TRUE {
                    left = Some(Choice::only(operand));
                    break;
                } else if truths[place] < FALSE {
                    left = Some(Choice { first: left.map_or(operand, |own| own.first), last: operand });
                }
            }
            can_hold &= left.is_some();
            has_chosen |= left != Some(*choice);
            *choice = left.unwrap_or(*choice);
            if choice.fixed().is_none() {
                open.push(index as u32);
            }
        }
    });
    if !can_hold {
        region.discard()?;
    }
    Ok(has_chosen)
}

/// An interval around the members of `range` that meet an atom.
#[inline]
fn allowed(problem: &Problem, Atom { node, level, signs }: Atom, range: Interval) -> Interval {
    let mut allowed = problem.constant::<Interval>(level).extended_by(signs);
    if signs.is_strict()
        && problem.is_whole(node)
        && let Some(level) = problem.integer(level).filter(|level| level.abs() < LARGEST_WHOLE)
    {
        if allowed.lo.max(range.lo) == level {
            allowed.lo = level + 1.0;
        } else if allowed.hi.min(range.hi) == level {
            allowed.hi = level - 1.0;
        }
    }
    allowed
}

/// One backward pass. Its functions return `None` once a range is empty.
struct Pass<'a> {
    problem: &'a Problem<'a>,
    ranges: &'a mut [Interval],
    /// Whether each node has less range than its operands give it. Such a node is defined.
    is_narrowed: &'a mut [bool],
    /// Room for the partial sums of one node.
    sums: &'a mut Table<(Interval, Interval)>,
}

impl Pass<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(&mut self, constraints: &[u32], choices: &[Choice], cutoff: f64) -> Option<()> {
        let problem = self.problem;
        let atoms = constraints.iter().map(|&index| problem.formula.atom(index));
        for atom in atoms.clone() {
            self.restrict(atom.node, allowed(problem, atom, self.range(atom.node)))?;
        }
        if let Some(objective) = problem.objective {
            self.restrict(objective, Interval::at_most(cutoff))?;
        }
        for id in (problem.width()..problem.graph.nodes.len()).rev() {
            if self.is_narrowed[id] {
                self.narrow_operands(problem.graph.nodes[id], self.ranges[id], choices)?;
            }
        }
        for &Multiple { product, factor, variable } in problem.multiples {
            self.restrict(
                variable,
                self.range(variable).with_product_in(self.range(factor), self.range(product))?,
            )?;
        }
        let mut strict = atoms.filter(|atom| atom.signs.is_strict());
        strict.all(|atom| problem.signs(atom, self.ranges).meets(atom.signs)).then_some(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn range(&self, node: Id) -> Interval {
        self.ranges[node as usize]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn restrict(&mut self, node: Id, allowed: Interval) -> Option<()> {
        let old = self.range(node);
        if !old.is_within(allowed) {
            let new = old.intersection(allowed)?;
            self.ranges[node as usize] = if self.problem.is_whole(node) { new.whole_part()? } else { new };
            self.is_narrowed[node as usize] = true;
        }
        Some(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrow_operands(&mut self, node: Node, range: Interval, choices: &[Choice]) -> Option<()> {
        let graph = self.problem.graph;
        match node {
            Node::Variable => Some(()),
            Node::Sum(start, terms) => self.narrow_sum(start, graph.terms(terms), 1, range),
            Node::Norm(start, terms) => self.narrow_sum(start, graph.terms(terms), 2, range.square()),
            Node::Product(a, b) => {
                self.restrict(a, self.range(a).with_product_in(self.range(b), range)?)?;
                self.restrict(b, self.range(b).with_product_in(self.range(a), range)?)
            }
            Node::Apply(function, operand) => {
                self.restrict(operand, function.preimage(self.range(operand), range)?)
            }
            Node::Binary(function, a, b) => {
                let [first, second] = (function.preimage)([self.range(a), self.range(b)], range)?;
                self.restrict(a, first)?;
                self.restrict(b, second)
            }
            Node::Abs(terms) => {
                let Term(_, operand) = graph.terms(terms)[0];
                self.restrict(operand, self.range(operand).with_magnitude_in(range)?)
            }
            Node::Max(terms) => self.narrow_pieces(graph.terms(terms), range),
            Node::Select(choice, first, second) => match choices[choice as usize].fixed() {
                Some(operand) => self.restrict(if operand == 0 { first } else { second }, range),
                None => Some(()),
            },
        }
    }

    /// The value of a term whose node is raised to a power.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn term(&self, Term(coefficient, node): Term, exponent: u32) -> Interval {
        let power = self.range(node).pow(exponent);
        match coefficient {
            ONE => power,
            MINUS_ONE => -power,
            _ => self.problem.constant::<Interval>(coefficient) * power,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn restrict_term(
        &mut self,
        Term(coefficient, node): Term,
        exponent: u32,
        allowed: Interval,
    ) -> Option<()> {
        let powers = match coefficient {
            ONE => allowed,
            MINUS_ONE => -allowed,
            _ => Interval::ALL.with_product_in(self.problem.constant(coefficient), allowed)?,
        };
        let bases = if exponent == 1 { powers } else { self.range(node).with_power_in(exponent, powers)? };
        self.restrict(node, bases)
    }

    /// Each term is the sum less the terms before it and after it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn narrow_sum(&mut self, start: Id, terms: &[Term], exponent: u32, range: Interval) -> Option<()> {
        let mut rest = range - self.problem.constant(start);
        if let [term] = *terms {
            return self.restrict_term(term, exponent, rest);
        }
        self.sums.clear();
        for &term in terms {
            let value = self.term(term, exponent);
            self.sums.push((value, rest));
            rest = rest - value;
        }
        let mut later = Interval::ZERO;
        for (place, &term) in terms.iter().enumerate().rev() {
            let (value, rest) = self.sums[place];
            let allowed = rest - later;
            if !value.is_within(allowed) {
                self.restrict_term(term, exponent, allowed)?;
            }
            later += value;
        }
        Some(())
    }

    /// No piece is above the greatest, and some piece is equal to it.
    fn narrow_pieces(&mut self, pieces: &[Term], range: Interval) -> Option<()> {
        for &piece in pieces {
            self.restrict_term(piece, 1, Interval::at_most(range.hi))?;
        }
        let mut high = pieces.iter().filter(|&&piece| self.term(piece, 1).hi >= range.lo);
        match (high.next()?, high.next()) {
            (&only, None) => self.restrict_term(only, 1, range),
            _ => Some(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::testing::keeps;
    use crate::testing::{Planted, trials};

    #[test]
    fn a_planted_solution_stays() {
        trials(2_000, 3, |rng| {
            let mut planted = Planted::random(rng);
            let sides =
                if rng.u8(..4) == 0 { vec![Interval::ALL; planted.point.len()] } else { planted.sides() };
            keeps(&planted, &sides, start)
        });
    }
}
