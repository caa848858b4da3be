//! What one branch of the search has assumed, with the choices that each assumption rests on.

use super::Literal;
use super::row::{Location, Row};
use super::tableau::{Constraint, Tableau};
use crate::limits::{LONGEST_LESSON, MOST_LESSONS};
use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Node, Signs, holds, operands};
use nqsynth_runtime::number::Int;
use nqsynth_runtime::sorted::{Map, Set};

/// Choices, by their depth in the search.
pub type Levels = Set<usize>;

#[derive(Clone, Copy)]
pub enum Goal<'a> {
    Formula(&'a [Node<u32>]),
    Sign(u32, Signs),
}

impl Goal<'_> {
    pub fn literal(self) -> Option<Literal> {
        match self {
            Self::Sign(row, signs) | Self::Formula(&[Node::Atom(row, signs)]) => Some((row, signs)),
            Self::Formula(_) => None,
        }
    }
}

pub enum Next<'a> {
    Solved,
    /// One of these must hold, because of these choices.
    Choose(Vec<Goal<'a>>, Levels),
    Conflict(Levels),
}

/// What all branches share.
pub struct Problem {
    rows: Vec<Rc<Row>>,
    /// The rows are in the variables times this.
    pub scale: Int,
    whole: usize,
    /// Literals that cannot all hold: those that the judge refused, and those that led to a conflict.
    forbidden: Vec<Vec<Literal>>,
    lessons: Vec<Vec<Literal>>,
}

impl Problem {
    pub fn new(rows: Vec<Row>, scale: Int, whole: usize) -> Self {
        Self {
            rows: rows.into_iter().map(Rc::new).collected(),
            scale,
            whole,
            forbidden: Vec::new(),
            lessons: Vec::new(),
        }
    }

    pub fn holds(&self, (row, signs): Literal, at: &Location) -> bool {
        at.sign(&self.rows[row as usize]).meets(signs)
    }

    pub fn is_met(&self, nodes: &[Node<u32>], at: &Location) -> bool {
        holds(nodes, &mut |&row, signs| self.holds((row, signs), at))
    }

    pub fn forbid(&mut self, literals: Vec<Literal>) {
        self.forbidden.push(literals);
    }

    /// Remembers a short conflict between atoms, so that it is not met again under other choices.
    pub fn learn(&mut self, literals: Option<Vec<Literal>>) {
        if self.whole == 0 && self.lessons.len() < MOST_LESSONS {
            self.lessons.extend(literals.filter(|literals| literals.len() <= LONGEST_LESSON));
        }
    }

    /// The two sides of the last whole variable that is not whole at the vertex, the nearer first.
    fn split<'a>(&mut self, at: &Location) -> Option<Vec<Goal<'a>>> {
        let den = at.den * &self.scale;
        let (place, floor, is_upper) = (0..self.whole).rev().find_map(|place| {
            let ((floor, rest), slope) = (at.point[place].div_mod(&den), at.slope[place].sign());
            match rest.is_zero() {
                true if slope.is_eq() => None,
                true if slope.is_lt() => Some((place, floor - Int::ONE, true)),
                _ => Some((place, floor, &rest << 1 > den)),
            }
        })?;
        let mut sides = [(floor.clone(), Signs::LE), (floor + Int::ONE, Signs::GE)].map(|(bound, signs)| {
            self.rows.push(Rc::new(Row::bound(place, bound * &self.scale)));
            Goal::Sign(self.rows.len() as u32 - 1, signs)
        });
        sides.rotate_left(usize::from(is_upper));
        Some(sides.into())
    }
}

#[derive(Clone)]
pub struct Branch<'a> {
    tableau: Tableau,
    /// The causes of each of the tableau's constraints.
    causes: Vec<Rc<Levels>>,
    known: Map<u32, (Signs, Rc<Levels>)>,
    /// What is required but not yet taken in.
    fresh: Vec<(Goal<'a>, Rc<Levels>)>,
    disjunctions: Vec<(&'a [Node<u32>], Rc<Levels>)>,
}

impl<'a> Branch<'a> {
    pub fn new(width: usize, formula: &'a [Node<u32>]) -> Self {
        let fresh = vec![(Goal::Formula(formula), Rc::default())];
        Self {
            tableau: Tableau::new(width),
            causes: Vec::new(),
            known: Map::new(),
            fresh,
            disjunctions: Vec::new(),
        }
    }

    pub fn vertex(&self) -> Location<'_> {
        self.tableau.vertex()
    }

    pub fn weight(&self) -> u64 {
        self.tableau.weight() + 4 * (self.known.len() + self.disjunctions.len()) as u64
    }

    pub fn require(&mut self, goal: Goal<'a>, causes: Levels) {
        self.fresh.push((goal, Rc::new(causes)));
    }

    pub fn advance(&mut self, problem: &mut Problem, budget: &Budget) -> Metered<Next<'a>> {
        while !self.fresh.is_empty() {
            if let Err(levels) = self.take_in(problem).and_then(|()| self.propagate(problem)) {
                return Ok(Next::Conflict(levels));
            }
            let lessons = problem.lessons.len() + problem.forbidden.len();
            budget.spend(
                20 * (lessons + self.disjunctions.iter().map(|(nodes, _)| nodes.len()).sum::<usize>()) as u64,
            )?;
        }
        if let Some(core) = self.tableau.restore(budget)? {
            return Ok(Next::Conflict(
                core.into_iter().flat_map(|index| self.causes[index].iter().copied()).collected(),
            ));
        }
        let vertex = self.tableau.vertex();
        let violated =
            self.disjunctions.iter().enumerate().filter(|(_, (nodes, _))| !problem.is_met(nodes, &vertex));
        if let Some((index, _)) = violated.min_by_key(|(_, (nodes, _))| self.options(nodes).0.len()) {
            let (nodes, causes) = self.disjunctions.remove(index);
            let (options, more) = self.options(nodes);
            return Ok(Next::Choose(options, &*causes | &more));
        }
        let fails = |row: u32| !problem.holds((row, Signs::NE), &vertex);
        let zeros: Vec<_> =
            self.known.iter().filter(|(row, (signs, _))| *signs == Signs::NE && fails(**row)).collected();
        if let Some(&first) = zeros.first() {
            // A convex set avoids these hyperplanes unless it lies in one, so such a one goes first.
            let mut chosen = first;
            for &zero in &zeros[1..] {
                if self.is_stuck_on(*zero.0, problem, budget)? {
                    chosen = zero;
                    break;
                }
            }
            let (&row, (_, causes)) = chosen;
            return Ok(Next::Choose(
                vec![Goal::Sign(row, Signs::GT), Goal::Sign(row, Signs::LT)],
                (**causes).clone(),
            ));
        }
        if let Some(literals) = problem
            .forbidden
            .iter()
            .find(|literals| literals.iter().all(|&literal| problem.holds(literal, &vertex)))
        {
            let options: Vec<Goal> = literals.iter().map(|&(row, signs)| Goal::Sign(row, !signs)).collected();
            return Ok(if options.is_empty() {
                Next::Conflict(Levels::new())
            } else {
                Next::Choose(options, Levels::new())
            });
        }
        Ok(problem.split(&vertex).map_or(Next::Solved, |options| Next::Choose(options, Levels::new())))
    }

    fn is_stuck_on(&self, row: u32, problem: &Problem, budget: &Budget) -> Metered<bool> {
        for flipped in [false, true] {
            let mut tableau = self.tableau.clone();
            tableau.add(Constraint { row: problem.rows[row as usize].clone(), flipped, strict: true });
            if tableau.restore(budget)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn take_in(&mut self, problem: &Problem) -> Result<(), Levels> {
        while let Some((goal, causes)) = self.fresh.pop() {
            let Some((row, signs)) = goal.literal() else {
                match goal {
                    Goal::Formula(nodes @ [Node::And(_), ..]) => {
                        let start = self.fresh.len();
                        self.fresh.extend(operands(nodes).map(|part| (Goal::Formula(part), causes.clone())));
                        self.fresh[start..].reverse();
                    }
                    Goal::Formula(nodes) => self.disjunctions.push((nodes, causes)),
                    Goal::Sign(..) => {}
                }
                continue;
            };
            let (before, causes) = match self.known.get(&row) {
                Some((known, _)) if known.within(signs) => continue,
                Some((known, earlier)) => (*known, Rc::new(&**earlier | &*causes)),
                None => (Signs::ANY, causes),
            };
            let now = before & signs;
            if now == Signs::NONE {
                return Err((*causes).clone());
            }
            for (flipped, _) in
                [(false, Signs::LT), (true, Signs::GT)].into_iter().filter(|(_, side)| !now.meets(*side))
            {
                self.tableau.add(Constraint {
                    row: problem.rows[row as usize].clone(),
                    flipped,
                    strict: now.is_strict(),
                });
                self.causes.push(causes.clone());
            }
            self.known.insert(row, (now, causes));
        }
        Ok(())
    }

    /// The value that known signs give an atom, and its causes.
    fn value(&self, (row, signs): Literal) -> Option<(bool, &Levels)> {
        let (known, causes) = self.known.get(&row)?;
        (known.within(signs) || !known.meets(signs)).then(|| (known.meets(signs), &**causes))
    }

    /// The operands of a disjunction that known signs leave possible, and why the others are not.
    fn options(&self, nodes: &'a [Node<u32>]) -> (Vec<Goal<'a>>, Levels) {
        let mut causes = Levels::new();
        let is_possible = |option: &&[Node<u32>]| {
            let mut own = Vec::new();
            let is_possible = holds(option, &mut |&row, signs| match self.value((row, signs)) {
                Some((false, why)) => {
                    own.push(why);
                    false
                }
                _ => true,
            });
            causes.extend(own.into_iter().flatten().copied().filter(|_| !is_possible));
            is_possible
        };
        (operands(nodes).filter(is_possible).map(Goal::Formula).collected(), causes)
    }

    /// Requires the last option of each disjunction, and forbids the last literal of each lesson.
    fn propagate(&mut self, problem: &Problem) -> Result<(), Levels> {
        for (nodes, causes) in core::mem::take(&mut self.disjunctions) {
            if holds(nodes, &mut |&row, signs| matches!(self.value((row, signs)), Some((true, _)))) {
                continue;
            }
            match self.options(nodes) {
                (options, _) if options.len() > 1 => self.disjunctions.push((nodes, causes)),
                (options, more) => {
                    self.require(*options.first().ok_or_else(|| &*causes | &more)?, &*causes | &more)
                }
            }
        }
        for literals in problem.forbidden.iter().chain(&problem.lessons) {
            let mut open =
                literals.iter().filter(|&&literal| !matches!(self.value(literal), Some((true, _))));
            let (first, second) = (open.next(), open.next());
            if second.is_none() && first.is_none_or(|&literal| self.value(literal).is_none()) {
                let causes = literals
                    .iter()
                    .filter_map(|&literal| self.value(literal))
                    .flat_map(|(_, why)| why)
                    .copied()
                    .collected();
                let Some(&(row, signs)) = first else { return Err(causes) };
                self.require(Goal::Sign(row, !signs), causes);
            }
        }
        Ok(())
    }
}
