//! The best solution. A descent finds a candidate. Duality proves it best, or else bisection or a survey
//! finds that nothing is better, or where to descend next.

use super::cones::Cones;
use super::incumbent::Incumbent;
use super::problem::Problem;
use super::sketch::Sketch;
use super::{Objective, Question, ray, whole};
use crate::algebra::dense::{Matrix, Size, Vector, largest, sized};
use crate::algebra::smooth::{Ending, Interior, Program, Weighted, exactly};
use crate::limits::{BEST_BOXES, MOST_GROWTHS, MOST_VALLEYS, QUICK_DESCENTS, QUICK_STEPS};
use crate::methods::boxes::{Aim, Boxes, Next, Sighting, require};
use crate::methods::task::Kind;
use core::ops::ControlFlow::{self, Break, Continue};
use nqsynth_runtime::Optimum;
use nqsynth_runtime::formula::{Signs, is_flat};
use nqsynth_runtime::number::{Ball, Rat, short_float_between};
use nqsynth_runtime::program::{Known, Level};
use smallvec::SmallVec;

/// The sketch is of the solutions whose value is below the bound on the objective.
pub fn least(question: &Question, objective: Objective) -> Optimum<Vector> {
    let mut problem = Problem::new(question);
    let Some(problem) = problem.fill(Some(objective)) else { return Optimum::Unknown };
    let size = problem.model.width;
    sized!(size => match question.kinds[0] {
        Kind::Whole => whole::least(size, problem),
        _ => {
            let facts = &problem.facts();
            let cones = &mut Cones::new(size, problem, facts);
            let cones = cones.find().then_some(&*cones);
            Search { size, problem, objective, cones, best: Incumbent::new(problem, objective), valley: None, clearing: None }.solve(facts).break_value()
        }
    })
    .unwrap_or(Optimum::Unknown)
}

/// A search breaks off with its verdict.
type Flow<T = ()> = ControlFlow<Optimum<Vector>, T>;

struct Search<'a, S: Size> {
    size: S,
    problem: &'a Problem<'a>,
    objective: Objective<'a>,
    cones: Option<&'a Cones<'a, S>>,
    best: Incumbent<'a>,
    /// A stationary point that bisection has yet to hear of, and its rows with their multipliers.
    valley: Option<(S::Row<f64>, Weighted)>,
    /// A region around a tip that bisection leaves out.
    clearing: Option<S::Row<Ball>>,
}

impl<S: Size> Search<'_, S> {
    /// Aims for a gap relative to the value. If that is finer than floats can prove, and no exact method is sure to,
    /// it settles for one relative to the objective's terms.
    fn solve(&mut self, facts: &[Signs]) -> Flow {
        self.run(facts)?;
        if !self.objective.is_complete && self.best.widen_gap() {
            self.run(facts)?;
        }
        Continue(())
    }

    #[inline(never)]
    fn run(&mut self, facts: &[Signs]) -> Flow {
        let has_pieces = matches!(self.problem.aim, Aim::Bound(_)) && !is_flat(&self.objective.above.formula);
        let (start, floor) = match self.at_a_tip()? {
            Some(start) => (start, f64::NEG_INFINITY),
            None if self.size.get() == 1 => self.on_a_line()?,
            None => (self.start(facts), f64::NEG_INFINITY),
        };
        if !has_pieces {
            self.descend(&start, facts, true)?;
        }
        self.close(floor)?;
        if self.best.outputs.is_none() && ray::is_unbounded(self.problem) {
            return Break(Optimum::Unbounded);
        }
        if self.bisect()? {
            self.bisect()?;
        }
        self.lift(facts)
    }

    /// Breaks off if no solution is below the cutoff, given that none is below `floor`.
    fn close(&mut self, floor: f64) -> Flow {
        let floor = if self.objective.is_nonnegative { floor.max(0.0) } else { floor };
        if floor >= self.best.cutoff {
            Break(self.best.outputs.take().map_or(Optimum::Infeasible, Optimum::Best))
        } else {
            Continue(())
        }
    }

    /// Offers the best tip of a cone. If that is not the optimum, it may give a start that is better.
    fn at_a_tip(&mut self) -> Flow<Option<S::Row<f64>>> {
        let Some((cones, tip)) = self.cones.and_then(|cones| Some((cones, cones.best_tip()?))) else {
            return Continue(None);
        };
        if !tip.is_lowest {
            return Continue(cones.below(&tip));
        }
        let Some(floats) = self.problem.point_at(&self.best.doubles, &tip.x) else {
            return Continue(Some(cones.beside(&tip)));
        };
        if self.problem.kinds()[0].is_float() {
            if !self.best.is_coarse() {
                self.best.offer(&floats);
            } else if let Some(coarse) = self.problem.point_at(self.problem.kinds(), &tip.x) {
                self.best.offer_coarse(&coarse, &floats);
            }
            self.close(cones.floor_at_tip(&tip, self.best.cutoff).unwrap_or(f64::NEG_INFINITY))?;
            self.clearing = cones.clearing(&tip, self.best.cutoff);
        }
        Continue(None)
    }

    /// The objective's own minimiser, if that is a quadratic's and some constraint is curved. Else zero.
    fn start(&self, wanted: &[Signs]) -> S::Row<f64> {
        let (size, model, row) = (self.size, &self.problem.model, self.problem.model.height() - 1);
        let (mut x, mut hessian) = (size.row(0.0), Matrix::filled(0.0, size.get(), size));
        if model.degree(row) == 2 && (0..row).any(|row| model.degree(row) > 1) {
            model.add_hessian(row, 1.0, &x, hessian.entries_mut());
            if hessian.cholesky(0.0) {
                model.add_gradient(row, -1.0, &size.row(0.0), &mut x);
                hessian.forward(&mut x, size.get());
                hessian.backward(&mut x, size.get());
            }
        }
        self.completed(&x, wanted)
    }

    /// The outputs of `x`, with about the values that they give to square roots and to the objective's bound.
    fn completed(&self, x: &[f64], wanted: &[Signs]) -> S::Row<f64> {
        let (mut x, problem) = (self.size.map(x, 0.0, |x| x), self.problem);
        problem.guess_roots(&mut x);
        if let (Aim::Bound(first), last) = (problem.aim, x.len() - 1) {
            let rows =
                (first..wanted.len()).filter(|&row| wanted[row] == Signs::LE || wanted[row] == Signs::GE);
            x[last] =
                rows.map(|row| problem.model.solve_for(&mut x, last, row)).reduce(f64::max).unwrap_or(0.0);
        }
        x
    }

    /// For one variable: the best of the solutions that a survey samples, and a floor if those are all.
    fn on_a_line(&mut self) -> Flow<(S::Row<f64>, f64)> {
        let (system, model) = (self.problem.question.system, &self.problem.model);
        let (count, mut best, mut floor) = (system.polys.len() as u32, (f64::INFINITY, 0.0), f64::INFINITY);
        let level = Level { start: 0, cuts: count, end: count };
        let end = self.problem.question.survey(system, &[level], None, |region, _| {
            let value = model.value(model.height() - 1, region);
            let is_alone = region[0].radius > 0.0 && value.magnitude().is_finite();
            floor = if is_alone { floor.min(value.ends().0) } else { f64::NEG_INFINITY };
            best = if value.mid < best.0 { (value.mid, region[0].mid) } else { best };
            Some(())
        });
        let floor = end.map_or(f64::NEG_INFINITY, |()| floor);
        self.close(floor)?;
        Continue((self.size.row(best.1), floor))
    }

    /// Descends under constraints that all solutions meet if `is_general`, and keeps the result if it is best.
    #[inline(never)]
    fn descend(&mut self, start: &[f64], wanted: &[Signs], is_general: bool) -> Flow {
        let (size, wanted) = (self.size, &mut Known::from_slice(wanted));
        let program = match self.cones {
            Some(cones) => cones.program_for(wanted),
            None => self.problem.program(wanted),
        };
        let (mut before, mut growths, mut is_refuted) = (f64::INFINITY, 0, false);
        let (mut last, mut stride) = (size.row(0.0), 0.0);
        // Multipliers grow without bound where there is no solution, and toward the tip of a cone.
        let stops = &mut |x: &[f64], weighted: &Weighted| {
            let most = weighted.iter().fold(0.0, |most, (_, weight)| weight.abs().max(most));
            growths = if most > 1.9 * before { growths + 1 } else { 0 };
            stride = largest(&size.each(0.0, |j| x[j] - core::mem::replace(&mut last[j], x[j])));
            let is_steep = core::mem::replace(&mut before, most) < 0.3 * most;
            is_refuted =
                is_general && is_steep && weighted.len() > 1 && program.is_refuted_by(size, x, weighted);
            is_refuted || growths > MOST_GROWTHS
        };
        let stationary = match program.descend(size, start, QUICK_STEPS, stops) {
            Ending::Stationary(stationary) => stationary,
            Ending::Inconsistent(x, weighted) if is_general && program.is_refuted_by(size, &x, &weighted) => {
                return Break(Optimum::Infeasible);
            }
            _ if is_refuted => return Break(Optimum::Infeasible),
            _ if growths > MOST_GROWTHS => return self.try_short(&last, &size.row(stride)),
            _ => return Continue(()),
        };
        // A rational optimum is to be exact where it can be, so floats only tell where there is none.
        if self.problem.question.kinds[0] == Kind::Rational {
            return Break(Optimum::Unknown);
        }
        let (weighted, value) =
            (program.weighted(&stationary.active), program.lagrangian(&[], &stationary.x));
        if value < self.best.cutoff
            && let Some(settled) =
                self.problem.settled(size, &self.best.doubles, &program, wanted, &stationary)
        {
            if !self.best.is_coarse() {
                self.best.offer(&settled.floats);
            } else if let Some(coarse) =
                self.problem.settled(size, self.problem.kinds(), &program, wanted, &stationary)
            {
                self.best.offer_coarse(&coarse.floats, &settled.exact);
            }
            let floor = || {
                let planes =
                    self.cones.and_then(|cones| cones.floor(&stationary.x, &weighted, self.best.cutoff));
                planes
                    .filter(|&floor| floor >= self.best.cutoff)
                    .or_else(|| program.lower_bound(size, &stationary.x, &weighted))
            };
            self.close(is_general.then(floor).flatten().unwrap_or(f64::NEG_INFINITY))?;
        }
        self.valley = Some((stationary.x, weighted));
        Continue(())
    }

    /// Goes on with true if it has found a first solution in a box that may not hold them all.
    #[inline(never)]
    fn bisect(&mut self) -> Flow<bool> {
        let (problem, mut boxes) = (self.problem, Boxes::new(self.size, self.problem.scene(), BEST_BOXES));
        boxes.cutoff = self.best.cutoff;
        if !boxes.start() || boxes.is_partial && self.best.outputs.is_some() {
            return Continue(false);
        }
        self.clearing.iter().for_each(|region| boxes.exclude(region));
        let (mut wait, mut descents, mut known) = (0u32, 0, SmallVec::<[S::Row<f64>; MOST_VALLEYS]>::new());
        loop {
            if boxes.is_partial && self.best.outputs.is_some() {
                return Continue(true);
            }
            boxes.cutoff = self.best.cutoff;
            if let Some((x, weighted)) = self.valley.take() {
                let is_same = |own: &S::Row<f64>| {
                    own.iter().zip(x.iter()).all(|(a, b)| (a - b).abs() <= 1e-8 * largest(&x))
                };
                if known.iter().any(is_same) {
                    wait *= 8;
                } else if known.len() < MOST_VALLEYS {
                    boxes.clear(&x, &weighted);
                    known.push(x);
                }
            }
            let sighting = match boxes.advance() {
                Next::Box(sighting) if sighting.share > 0.0 => sighting,
                Next::Empty => return self.close(f64::INFINITY).map_continue(|()| false),
                _ => return Continue(false),
            };
            let Sighting { centre, radii, best, share, holds, is_promising, signs } = sighting;
            let is_near = |x: &S::Row<f64>| {
                (0..x.len()).all(|j| (x[j] - centre[j]).abs() <= 6.0 * radii[j] || radii[j] == 0.0)
            };
            let is_due = match self.best.outputs {
                None => holds || share < 0.3,
                Some(_) => {
                    holds || (is_promising && share < 0.3 || share < 0.02) && !known.iter().any(is_near)
                }
            };
            wait = wait.saturating_sub(1);
            if is_due && wait == 0 && descents < QUICK_DESCENTS {
                let mut wanted: Known = nqsynth_runtime::list::filled(Signs::ANY, problem.model.height());
                require(problem.formula(), signs, true, &mut wanted);
                let start = self.completed(if holds && !is_promising { centre } else { best }, &wanted);
                self.descend(&start, &wanted, is_flat(problem.formula()))?;
                if self.valley.is_none() {
                    self.try_short(centre, radii)?;
                }
                (wait, descents) = (2 << descents.min(4), descents + 1);
            }
        }
    }

    /// Offers the shortest floats near a box, for an optimum that no descent reaches, such as the tip of a cone.
    fn try_short(&mut self, centre: &[f64], radii: &[f64]) -> Flow {
        let short = |j: usize| short_float_between(centre[j] - 2.0 * radii[j], centre[j] + 2.0 * radii[j]);
        let problem = self.problem;
        let x = self.size.each(0.0, |j| problem.kinds()[j].round(short(j).unwrap_or(centre[j])));
        let is_plain = problem.aim == Aim::Row && problem.is_plain() && problem.kinds()[0].is_float();
        if is_plain && largest(&x).is_finite() && problem.holds_at(&x) == Some(true) {
            self.best.offer(&exactly(&x));
            self.valley = Some((x, Weighted::new()));
        }
        self.close(f64::NEG_INFINITY)
    }

    /// Takes turns at surveys and descents. It needs no box around the solutions.
    #[inline(never)]
    fn lift(&mut self, facts: &[Signs]) -> Flow {
        if self.best.outputs.is_none() {
            let inequalities = facts.iter().copied().enumerate().filter(|(_, signs)| !signs.is_symmetric());
            if matches!(Program::new(&self.problem.model, None, inequalities).interior(), Interior::Empty) {
                return Break(Optimum::Infeasible);
            }
        }
        let (Some(Sketch { levels, system }), mut start) =
            (self.problem.question.sketch, self.size.row(f64::NAN))
        else {
            return Continue(());
        };
        for _ in 0..QUICK_DESCENTS {
            // Without a solution, a large bound serves to find a start.
            let (bound, before) = (
                Rat::from_f64(if self.best.outputs.is_some() { self.best.cutoff } else { 1e4 }),
                start.clone(),
            );
            let end = self.problem.question.survey(system, levels, bound, |region, _| {
                start = self.size.map(region, 0.0, |ball| ball.mid);
                None
            });
            if end.is_some() && self.best.outputs.is_some() {
                return self.close(f64::INFINITY);
            }
            if end.is_some() || start[..] == before[..] || start[0].is_nan() {
                break;
            }
            self.descend(&self.completed(&start, facts), facts, true)?;
        }
        Continue(())
    }
}
