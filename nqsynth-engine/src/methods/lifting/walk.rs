//! The exact walk through a tower: a rational in each gap and each rational root, level by level.

use super::samples::Samples;
use super::{Cells, Tower, curves, lift, relax};
use crate::methods::Top;
use alloc::vec::Vec;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::Values;
use nqsynth_runtime::algorithm1::{Candidate, Cell, Line};
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Node, Signs};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::{Level, System};

/// What lies over a point.
#[derive(Debug)]
pub enum Verdict {
    Found(Values),
    /// No real solution. Where samples suffice, it may only mean that none is rational.
    Empty,
    /// No rational solution; there may be real ones.
    NoRational,
    Unknown,
}

impl From<Verdict> for Outcome<Values> {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Found(values) => Self::Found(values),
            Verdict::Empty | Verdict::NoRational => Self::Infeasible,
            Verdict::Unknown => Self::Unknown,
        }
    }
}

/// Walks a tower whose projection is valid for `polys`, its polynomials without parameters.
pub fn walk<P>(
    tower: &Tower,
    system: &System<P>,
    polys: &[Poly],
    need_real: bool,
    top: &dyn Top,
    effort: Effort,
) -> Metered<Verdict> {
    let (levels, last) = (&tower.levels[..], tower.first_condition());
    let (fixed, lifted) = polys[..last].split_at(levels[0].all().start);
    let mut signs: Vec<Signs> = fixed.iter().map(|poly| Signs::of(poly.leading_int().sign())).collected();
    signs.resize(last, Signs::ANY);
    let mut walk = Walk { formula: &system.formula, cells: tower.cells, signs, depth: 0, top };
    walk.descend(Fibre { vars: &system.vars, levels, polys: lifted }, need_real, effort)
}

/// The levels still to be lifted, with the values chosen so far substituted.
#[derive(Clone, Copy)]
struct Fibre<'a> {
    vars: &'a [Var],
    levels: &'a [Level],
    polys: &'a [Poly],
}

struct Walk<'a> {
    top: &'a dyn Top,
    formula: &'a [Node<u32>],
    cells: Cells,
    /// The signs of the atoms of the levels above the current fibre; `ANY` for the others.
    signs: Vec<Signs>,
    depth: usize,
}

impl Walk<'_> {
    fn descend(&mut self, fibre: Fibre, need_real: bool, effort: Effort) -> Metered<Verdict> {
        let own = &fibre.polys[..fibre.levels[0].all().len()];
        let mut line = Line::new(own.iter().map(Poly::univariate), effort.main)?;
        let mut candidates =
            line.candidates(self.formula, &mut self.signs, fibre.levels[0].atoms(), effort.main)?;
        candidates.retain(|candidate| self.cells != Cells::Open || matches!(candidate.cell, Cell::Gap(_)));
        let mut verdict = Verdict::Empty;
        let (mut unsettled, mut irrational) = (Vec::new(), Vec::new());
        for candidate in &candidates {
            let is_gap = matches!(candidate.cell, Cell::Gap(_));
            let Some(sample) = line.sample(candidate.cell, effort.main)? else {
                irrational.push(candidate.cell);
                continue;
            };
            let need_real = !self.cells.samples_suffice() && (need_real || is_gap);
            match self.over(fibre, candidate, &sample, need_real, effort)? {
                Verdict::Found(values) => return Ok(Verdict::Found(values)),
                Verdict::Empty => {}
                _ if self.cells.samples_suffice() => {}
                _ if is_gap => unsettled.push((candidate, sample)),
                Verdict::NoRational if matches!(verdict, Verdict::Unknown) => {}
                other => verdict = other,
            }
        }
        if !unsettled.is_empty() {
            return Ok(match (self.settle(fibre, &line, &unsettled, effort)?, verdict) {
                (Verdict::NoRational, Verdict::Unknown) => Verdict::Unknown,
                (settled, _) => settled,
            });
        }
        if matches!(verdict, Verdict::Empty) && !irrational.is_empty() {
            let refuted = need_real
                && fibre.vars.len() > 1
                && effort.attempt(2, |effort| {
                    relax::refutes(&self.formula(fibre), fibre.vars, &mut line, &irrational, self.top, effort)
                }) == Ok(true);
            verdict = if refuted { Verdict::Empty } else { Verdict::NoRational };
        }
        Ok(verdict)
    }

    /// What lies over `sample`, a rational in the candidate's cell.
    fn over(
        &mut self,
        fibre: Fibre,
        candidate: &Candidate,
        sample: &Rat,
        need_real: bool,
        effort: Effort,
    ) -> Metered<Verdict> {
        let (var, level, vars) = (fibre.vars[0], fibre.levels[0], &fibre.vars[1..]);
        let mut verdict = if vars.is_empty() {
            Verdict::Found(Vec::new())
        } else if vars.len() > 1 && matches!(candidate.cell, Cell::Root(_)) {
            // Over a root, a projection polynomial may vanish identically.
            let formula = self.formula(fibre).at(&[(var, sample.clone())], effort.main)?;
            lift(&formula, vars, self.cells, need_real, self.top, effort)?
        } else {
            let higher = fibre.polys[level.all().len()..].iter();
            let polys =
                higher.map(|poly| poly.at(var, sample, effort.main)).collected::<Metered<Vec<_>>>()?;
            self.signs[level.atoms()].copy_from_slice(&candidate.signs);
            self.depth += 1;
            let verdict =
                self.descend(Fibre { vars, levels: &fibre.levels[1..], polys: &polys }, need_real, effort);
            self.depth -= 1;
            self.signs[level.atoms()].fill(Signs::ANY);
            verdict?
        };
        if let Verdict::Found(values) = &mut verdict {
            values.push((var, sample.clone()));
        }
        Ok(verdict)
    }

    /// Looks for a rational solution over gaps whose samples may have real solutions over them.
    fn settle(
        &mut self,
        fibre: Fibre,
        line: &Line,
        gaps: &[(&Candidate, Rat)],
        effort: Effort,
    ) -> Metered<Verdict> {
        if let &[y, z] = fibre.vars {
            let samples: Vec<&Rat> = gaps.iter().map(|(_, sample)| sample).collected();
            match curves::solve(&self.formula(fibre), [y, z], &samples, self.top, effort)? {
                Outcome::Found(values) => return Ok(Verdict::Found(values)),
                Outcome::Infeasible => return Ok(Verdict::NoRational),
                Outcome::Unknown => {}
            }
        }
        let tries = match (self.depth, fibre.vars.len()) {
            (0, 2) => 2_000,
            (0, _) => 200,
            _ => 8,
        };
        let found = effort.attempt(2, |effort| -> Metered<Verdict> {
            let mut samples =
                Samples::beside(line, gaps.iter().map(|(gap, sample)| (gap.cell, sample)), effort.main)?;
            for _ in 0..tries {
                let (gap, sample) = samples.next(effort.main)?;
                if let found @ Verdict::Found(_) = self.over(fibre, gaps[gap].0, &sample, false, effort)? {
                    return Ok(found);
                }
            }
            Ok(Verdict::Unknown)
        });
        Ok(found.unwrap_or(Verdict::Unknown))
    }

    /// The formula in the fibre's variables alone.
    fn formula(&self, fibre: Fibre) -> Formula {
        Formula::build(self.formula, |&index, signs| match index.checked_sub(fibre.levels[0].start) {
            Some(place) => Formula::atom(fibre.polys[place as usize].clone(), signs),
            None => Formula::constant(self.signs[index as usize].meets(signs)),
        })
    }
}
