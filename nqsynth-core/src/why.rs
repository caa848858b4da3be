//! Why a call has no solution, or no verdict.

use crate::error::Error;
use crate::interpreter::Interpreter;
use crate::request::Request;
use crate::source::Language;
use nqsynth_engine::top::answer::{Answer, Doubt, Status};
use nqsynth_numeric::expression::Lists;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::program::Input;
use std::collections::HashMap;

/// The positions of some conjuncts, ascending.
type Set = Vec<usize>;

/// The most parts of a spec that are solved for one call in the search for the smallest, and the most whose programs are kept.
const MOST_PARTS: usize = 1_000;
/// The most steps of the search for a set that meets all others.
const MOST_STEPS: usize = 1_000_000;

pub struct Explainer<'a> {
    request: &'a Request,
    /// As they were written.
    conjuncts: Vec<String>,
    has_objective: bool,
    programs: HashMap<Set, Option<Interpreter>>,
}

impl<'a> Explainer<'a> {
    pub fn new(request: &'a Request) -> Result<Self, Error> {
        let (conjuncts, has_objective) = request.conjuncts()?;
        Ok(Self { request, conjuncts, has_objective, programs: HashMap::new() })
    }

    /// It is empty for an answer that needs no reason.
    pub fn explain<'i>(&mut self, answer: &Answer, inputs: &[Input<'i>], lists: Lists<'_, 'i>) -> String {
        match answer.status {
            Status::Infeasible => self.conflict(inputs, lists),
            Status::Found if answer.is_empty() => self.conflict(inputs, lists),
            Status::Found | Status::Unbounded => String::new(),
            Status::Unproved | Status::Unknown => reason(answer.doubt, self.request.options.all).to_owned(),
        }
    }

    fn conflict<'i>(&mut self, inputs: &[Input<'i>], lists: Lists<'_, 'i>) -> String {
        let all: Set = (0..self.conjuncts.len()).collected();
        // An objective must be defined too, and the parts have none.
        if self.has_objective {
            match self.status(&all, inputs, lists) {
                Status::Found => return "the objective is not defined at any solution".into(),
                Status::Unknown => return self.text(&all) + ", where the objective is defined",
                _ => {}
            }
        }
        let smallest =
            smallest_conflict(all.len(), &mut |set| self.status(set, inputs, lists) == Status::Infeasible);
        self.text(&smallest)
    }

    fn status<'i>(&mut self, set: &[usize], inputs: &[Input<'i>], lists: Lists<'_, 'i>) -> Status {
        if self.programs.len() > MOST_PARTS {
            self.programs.clear();
        }
        let program = self.programs.entry(set.to_vec()).or_insert_with(|| self.request.part(set).ok());
        program.as_ref().map_or(Status::Unknown, |program| program.answer_with(inputs, lists).status)
    }

    fn text(&self, set: &[usize]) -> String {
        let parts: Vec<&str> = set.iter().map(|&position| self.conjuncts[position].as_str()).collected();
        parts.join(if self.request.source.language == Language::Infix { " && " } else { " " })
    }
}

fn reason(doubt: Doubt, wants_all: bool) -> &'static str {
    match (doubt, wants_all) {
        (Doubt::Limit, _) => {
            "the effort limit was reached, or no method applies; bounds on the outputs may help"
        }
        (Doubt::Degenerate, true) => {
            "floats cannot decide some region: there may be a repeated solution, or infinitely many"
        }
        (Doubt::Degenerate, false) => {
            "floats cannot decide some region: there may be a tangency, a tie, or a value out of their range"
        }
        (Doubt::Periodic, _) => "an angle has no bounds, so its solutions repeat without end",
        (Doubt::Unfit, true) => {
            "there are infinitely many solutions or more than 10,000, or floats cannot hold one"
        }
        (Doubt::Unfit, false) => {
            "the solutions are too thin or too large for the output's type, or none is the best"
        }
        (Doubt::NotANumber, _) => {
            "an input is missing or is not a number, as when a list is too short for an index"
        }
        (Doubt::Index, _) => {
            "a list is too short for an index, or an index, a bound or an exponent is not whole"
        }
    }
}

/// A smallest set that conflicts, given that all conjuncts together do.
///
/// Wherever some conjuncts have a solution, each conflict has one of the others. So a smallest set that meets all such
/// remainders is a smallest conflict, if it is one at all; and if not, it gives a new remainder (Ignatiev et al., 2015).
/// Past the limits, the result is a conflict from which no conjunct can be left out.
fn smallest_conflict(count: usize, conflicts: &mut dyn FnMut(&[usize]) -> bool) -> Set {
    let mut minimal: Set = (0..count).collected();
    for position in (0..count).rev() {
        let rest: Set = minimal.iter().copied().filter(|&own| own != position).collected();
        if !rest.is_empty() && conflicts(&rest) {
            minimal = rest;
        }
    }
    let (mut remainders, mut size, mut steps) = (vec![(0..count).collected::<Set>()], 1, MOST_STEPS);
    while size < minimal.len() && remainders.len() * count < MOST_PARTS {
        let Some(mut set) = hitting_set(&remainders, Set::new(), size, &mut steps) else {
            size += 1;
            continue;
        };
        if conflicts(&set) {
            return set;
        }
        let mut remainder = Set::new();
        for position in 0..count {
            let larger = with(&set, position);
            if larger.len() == count || larger != set && conflicts(&larger) {
                remainder.push(position);
            } else {
                set = larger;
            }
        }
        remainders.push(remainder);
    }
    minimal
}

fn with(set: &[usize], position: usize) -> Set {
    let mut larger = set.to_vec();
    if let Err(place) = larger.binary_search(&position) {
        larger.insert(place, position);
    }
    larger
}

/// A set of at most `size` that holds `chosen` and meets each of `sets`.
fn hitting_set(sets: &[Set], chosen: Set, size: usize, steps: &mut usize) -> Option<Set> {
    *steps = steps.checked_sub(1)?;
    let missed = sets.iter().filter(|set| !set.iter().any(|position| chosen.contains(position)));
    let Some(shortest) = missed.min_by_key(|set| set.len()) else { return Some(chosen) };
    if chosen.len() == size {
        return None;
    }
    shortest.iter().find_map(|&position| hitting_set(sets, with(&chosen, position), size, steps))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smallest_of_some_planted_conflicts_is_found() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..500 {
            let count = rng.usize(1..12);
            let planted: Vec<u32> = (0..rng.usize(1..5)).map(|_| rng.u32(1..1 << count)).collect();
            let bits = |set: &[usize]| set.iter().map(|position| 1 << position).sum::<u32>();
            let found =
                bits(&smallest_conflict(count, &mut |set| planted.iter().any(|own| own & !bits(set) == 0)));
            assert!(
                planted.contains(&found) && planted.iter().all(|own| own.count_ones() >= found.count_ones())
            );
        }
    }
}
