//! Cylindrical algebraic coverings (Ábrahám, Davenport, England and Kremer, 2021), with Lazard's
//! projection and quantifiers. They decide any formula over the reals, and project only what a failed
//! guess needs. `docs/real-solutions.md` has the argument.

mod fibre;
mod order;
mod table;

pub use order::{ORDERS, order};

use crate::algebra::algebraic::Algebraic;
use crate::limits::ATTAINING_WORK;
use alloc::vec;
use alloc::vec::Vec;
use fibre::{Cut, Fibre, Interval, Preference};
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Node, Signs, fold, holds};
use nqsynth_runtime::number::{Int, dyadic_between, simplest_between};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
use nqsynth_runtime::roots::Root;
use table::{Ids, Part, Table};

/// The numbers that a variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Range {
    Real,
    /// The reals, sampled at the simplest fractions.
    Fractions,
    Whole,
}

/// What is asked of a variable. Variables come in this order, except that the last two may alternate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// Every value with a solution is visited.
    Listed,
    /// One value is wanted.
    Witness,
    Exists,
    Forall,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Axis {
    pub var: Var,
    pub range: Range,
    pub role: Role,
}

/// Axes of one kind.
pub fn axes(vars: &[Var], range: Range, role: Role) -> impl Iterator<Item = Axis> {
    vars.iter().map(move |&var| Axis { var, range, role })
}

pub enum Event<'a> {
    /// A solution, with values for the listed variables and the witnesses.
    Solution(&'a mut Algebraic),
    /// There are solutions all along an interval of the listed variable after these, and only those
    /// over one sample were visited.
    Spread(&'a Algebraic),
}

/// Visits solutions until `visit` returns true, and tells whether it did. Otherwise every solution has
/// been visited, or lies in a spread.
pub fn survey(
    formula: &Formula,
    axes: &[Axis],
    budget: &Budget,
    visit: &mut dyn FnMut(Event) -> Metered<bool>,
) -> Metered<bool> {
    let system = System::new(formula, &[]);
    match Covering::new(&system, axes, budget, visit).decide(0) {
        Ok(_) => Ok(false),
        Err(Halt::Stopped) => Ok(true),
        Err(Halt::Exhausted) => Err(Exhausted),
    }
}

/// A solution, if there is one.
pub fn find(formula: &Formula, axes: &[Axis], budget: &Budget) -> Metered<Option<Algebraic>> {
    let mut found = None;
    survey(formula, axes, budget, &mut |event| {
        if let Event::Solution(point) = event {
            found = Some(point.clone());
        }
        Ok(found.is_some())
    })?;
    Ok(found)
}

/// How low the first variable of a solution can be.
pub enum Least<Point = Algebraic> {
    Empty,
    Unbounded,
    /// The infimum, and a solution there if one is soon found.
    At(Root, Option<Point>),
}

/// A solution must stay one when the first variable is raised, so that its gaps alone give the infimum.
/// All axes but the inner quantifiers must be witnesses.
pub fn least(formula: &Formula, axes: &[Axis], budget: &Budget) -> Metered<Least> {
    let (system, last) = (System::new(formula, &[]), core::cell::Cell::new(None));
    let mut keep = |event: Event| {
        if let Event::Solution(point) = event {
            last.set(Some(point.clone()));
        }
        Ok(false)
    };
    let mut covering = Covering::new(&system, axes, budget, &mut keep);
    let (mut fibre, mut lowest) = (Fibre::new(0, axes[0].var), None);
    while let Some(sample) = fibre.sample(Preference::Leftmost(lowest), dyadic_between, budget)? {
        let (holds, interval) = covering.probe(0, &mut fibre, sample).map_err(|_| Exhausted)?;
        if holds {
            let Some((end, _)) = interval.ends[0] else { return Ok(Least::Unbounded) };
            lowest = Some(end);
        }
        fibre.decided.push(interval);
    }
    let Some(cut) = lowest else { return Ok(Least::Empty) };
    last.set(None);
    let is_attained = budget.share(ATTAINING_WORK, |budget| {
        matches!(Covering::new(&system, axes, budget, &mut keep).over(0, &mut fibre, cut), Ok((true, _)))
    });
    Ok(Least::At(fibre.number(cut).root.clone(), last.take().filter(|_| is_attained)))
}

enum Halt {
    Stopped,
    Exhausted,
}

impl From<Exhausted> for Halt {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

struct Covering<'a> {
    system: &'a System<Poly>,
    axes: &'a [Axis],
    /// The number of axes that a visited solution has values for.
    visible: usize,
    preference: Preference,
    table: Table<'a>,
    /// The level of each atom's polynomial, and its sign at the point or else `ANY`.
    levels: Vec<Option<usize>>,
    signs: Vec<Signs>,
    point: Algebraic,
    budget: &'a Budget,
    visit: &'a mut dyn FnMut(Event) -> Metered<bool>,
}

impl<'a> Covering<'a> {
    fn new(
        system: &'a System<Poly>,
        axes: &'a [Axis],
        budget: &'a Budget,
        visit: &'a mut dyn FnMut(Event) -> Metered<bool>,
    ) -> Self {
        let table = Table::new(axes.iter().map(|axis| axis.var).collected(), &system.polys);
        let levels = system.polys.iter().map(|poly| table.level_of(poly)).collected();
        let visible = axes.partition_point(|axis| axis.role <= Role::Witness);
        // An open set that is not empty meets a cell of full dimension, so roots need no visit.
        let is_open =
            system.formula.iter().all(|node| !matches!(node, Node::Atom(_, signs) if !signs.is_strict()))
                && axes.iter().all(|axis| axis.range != Range::Whole && axis.role != Role::Forall);
        let preference = if is_open { Preference::Gaps } else { Preference::Central };
        Self {
            system,
            axes,
            visible,
            preference,
            table,
            levels,
            signs: vec![Signs::ANY; system.polys.len()],
            point: Algebraic::default(),
            budget,
            visit,
        }
    }

    /// Whether there is a solution over the point, which has `level` coordinates; and polynomials in
    /// those, such that the answer is the same on the cell around the point that they cut out.
    fn decide(&mut self, level: usize) -> Result<(bool, Ids), Halt> {
        self.budget.spend(20 * self.system.formula.len() as u64)?;
        let is = |value: bool| {
            let atom = &mut |&index: &u32, signs: Signs| match self.signs[index as usize] {
                Signs::ANY => !value,
                known => known.meets(signs),
            };
            holds(&self.system.formula, atom) == value
        };
        let (holds, polys) = match [false, true].into_iter().find(|&value| is(value)) {
            Some(value) if !value || level >= self.visible => (value, self.reason(value)?),
            _ => self.cover(level)?,
        };
        if holds && level == self.visible && (self.visit)(Event::Solution(&mut self.point))? {
            return Err(Halt::Stopped);
        }
        Ok((holds, polys))
    }

    /// The factors of a few simple atoms whose signs give the formula this value.
    fn reason(&mut self, value: bool) -> Metered<Ids> {
        let atom = |&index: &u32, signs: Signs| {
            let (known, poly) = (self.signs[index as usize], &self.system.polys[index as usize]);
            let is_reason = known != Signs::ANY && known.meets(signs) == value;
            Ok(is_reason.then(|| {
                (u64::from(poly.total_degree(&|_| true)).pow(2) * 16 + poly.term_count() as u64, vec![index])
            }))
        };
        let chosen = fold(&self.system.formula, atom, |and, parts: Vec<Option<(u64, Vec<u32>)>>| {
            match and == value {
                true => parts.into_iter().try_fold((0, Vec::new()), |(cost, atoms), part| {
                    part.map(|part| (cost + part.0, [atoms, part.1].concat()))
                }),
                false => parts.into_iter().flatten().min(),
            }
        })?;
        let mut polys = Ids::new();
        for index in chosen.ok_or(Exhausted)?.1 {
            self.table.add(Part::Atom(index), &mut polys, self.budget)?;
        }
        Ok(polys)
    }

    fn cover(&mut self, level: usize) -> Result<(bool, Ids), Halt> {
        let &Axis { var, range, role } = self.axes.get(level).ok_or(Exhausted)?;
        let between = if range == Range::Real { dyadic_between } else { simplest_between };
        let (mut fibre, mut any) = (Fibre::new(level, var), false);
        while let Some(sample) = fibre.sample(self.preference, between, self.budget)? {
            let (holds, interval) = self.probe(level, &mut fibre, sample)?;
            if role != Role::Listed && holds != (role == Role::Forall) {
                let mut polys = Ids::new();
                fibre.project(&interval, &mut self.table, &mut self.point, &mut polys, self.budget)?;
                return Ok((holds, polys));
            }
            if role == Role::Listed
                && holds
                && !interval.is_point()
                && (self.visit)(Event::Spread(&self.point))?
            {
                return Err(Halt::Stopped);
            }
            any |= holds;
            fibre.decided.push(interval);
        }
        let polys = if level == 0 {
            Ids::new()
        } else {
            fibre.project_cover(&mut self.table, &mut self.point, self.budget)?
        };
        Ok((any, polys))
    }

    /// Whether there is a solution over the sample, and an interval around it where the same is true.
    fn probe(&mut self, level: usize, fibre: &mut Fibre, sample: Cut) -> Result<(bool, Interval), Halt> {
        let (Axis { var, range, .. }, budget) = (self.axes[level], self.budget);
        let floor = (range == Range::Whole).then(|| fibre.number(sample).root.floor(budget)).transpose()?;
        let (holds, mut polys) =
            if let Some((_, false)) = floor { (false, Ids::new()) } else { self.over(level, fibre, sample)? };
        if let Some((floor, is_whole)) = floor.filter(|(_, is_whole)| holds || !is_whole) {
            for end in [Some(floor.clone()), (!is_whole).then(|| floor + Int::ONE)].into_iter().flatten() {
                polys.extend(self.table.factors(Poly::minus(var, &end.into()), budget)?);
            }
        }
        Ok((holds, fibre.around(sample, polys, &self.table, &mut self.point, budget)?))
    }

    fn over(&mut self, level: usize, fibre: &mut Fibre, sample: Cut) -> Result<(bool, Ids), Halt> {
        self.budget.spend(self.levels.len() as u64)?;
        self.point.push(self.axes[level].var, fibre.number(sample).clone(), self.budget)?;
        let own: Vec<usize> =
            (0..self.levels.len()).filter(|&index| self.levels[index] == Some(level)).collected();
        for &index in &own {
            self.signs[index] = Signs::of(self.point.sign(&self.system.polys[index], self.budget)?);
        }
        let verdict = self.decide(level + 1)?;
        for index in own {
            self.signs[index] = Signs::ANY;
        }
        self.point.pop();
        Ok(verdict)
    }
}
