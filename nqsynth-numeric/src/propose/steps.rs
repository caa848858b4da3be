//! One step of a descent, with its line search. Lengths are in the units of the descent, in which the box has a
//! radius of about one.

use super::descent::{Aim, Descent, Ending};
use super::linearise::Linearised;
use super::model::Step;
use crate::arithmetic::dense::{Size, Vector, largest};
use crate::expression::Atom;
use crate::proof::Source;
use nqsynth_runtime::collect::Collect;

/// A step of this share of each coordinate is the last. Newton's method then leaves about its square.
const CONVERGED: f64 = 1e-9;
/// A coordinate below this share of the largest may be nothing but rounding noise.
const NOISE: f64 = 1e-14;
/// A step that fails is cut to this share.
const SHORTER: f64 = 0.3;

/// What one run of steps remembers.
pub(super) struct Progress {
    /// How far a step may go where the Hessian does not say.
    reach: f64,
    /// The weight of the violations in the merit.
    penalty: f64,
    /// That of Levenberg and Marquardt.
    damping: f64,
    last_length: f64,
    greatest_multiplier: f64,
    /// How often that has grown fourfold, and how often in a row it has about doubled.
    explosions: u32,
    doublings: u32,
    steps_toward_apex: u32,
    has_dropped_noise: bool,
}

impl Progress {
    pub fn new() -> Self {
        Self {
            reach: 3.0,
            penalty: 0.0,
            damping: 1e-3,
            last_length: f64::INFINITY,
            greatest_multiplier: f64::INFINITY,
            explosions: 0,
            doublings: 0,
            steps_toward_apex: 0,
            has_dropped_noise: false,
        }
    }

    fn note_multipliers(&mut self, step: &Step) {
        const EXPLOSION: f64 = 4.0;
        const DOUBLING: f64 = 1.8;
        /// A penalty above every multiplier makes each local optimum one of the merit.
        const MARGIN: f64 = 1.5;
        let (greatest, before) = (step.greatest_multiplier(), self.greatest_multiplier);
        self.explosions += u32::from(greatest > EXPLOSION * before && before > 0.0);
        self.doublings = if greatest > DOUBLING * before { self.doublings + 1 } else { 0 };
        self.greatest_multiplier = greatest;
        self.penalty = (MARGIN * greatest).max(0.5 * self.penalty);
    }
}

impl Descent<'_> {
    /// One step toward the objective or the interior. `None` if the descent goes on.
    pub(super) fn step_downhill(
        &mut self,
        aim: Aim,
        linearised: &mut Linearised,
        progress: &mut Progress,
    ) -> Option<Ending> {
        let step = match linearised.step(&self.guess.multipliers, progress.reach) {
            Ok(step) => step,
            Err(conflict) => {
                self.guess.multipliers = linearised.multipliers(&conflict);
                return Some(Ending::Infeasible);
            }
        };
        self.guess.multipliers = linearised.multipliers(&step.active);
        progress.note_multipliers(&step);
        let dead_end = match aim {
            Aim::Interior => is_least_violation(linearised, &step).then_some(Ending::Infeasible),
            _ => self.diagnose_multipliers(&step, progress),
        };
        if dead_end.is_some() {
            return dead_end;
        }
        let is_steady = self.turn_at_apexes(&step);
        if self.take_last_step(&step, progress) {
            let has_changed = self.drop_noise(progress) || !is_steady;
            return (!has_changed).then_some(Ending::Converged);
        }
        self.search_line(aim, linearised, &step, progress)
    }

    /// Multipliers double at each step toward a singular point, and grow without bound where the constraints have
    /// no common point.
    fn diagnose_multipliers(&self, step: &Step, progress: &Progress) -> Option<Ending> {
        const SHORT_STEP: f64 = 1e-6;
        const CLEAR_VIOLATION: f64 = 1e-4;
        if progress.doublings >= 6 && largest(&step.direction) < SHORT_STEP {
            return Some(Ending::Singular);
        }
        let have_exploded = progress.explosions >= 2 || progress.doublings >= 4;
        (have_exploded && self.violation() > CLEAR_VIOLATION).then_some(Ending::Infeasible)
    }

    fn search_line(
        &mut self,
        aim: Aim,
        linearised: &Linearised,
        step: &Step,
        progress: &mut Progress,
    ) -> Option<Ending> {
        /// A step that works lets the next go this many times as far.
        const FARTHER: f64 = 4.0;
        /// An objective that draws it farther than this seems to have no bound.
        const FARTHEST: f64 = 1e30;
        let start = self.guess.x.clone();
        let length = largest(&step.direction[..self.moving.len()]);
        let before = Standing { aim, merit: self.merit(aim, progress.penalty), violation: self.violation() };
        let mut share = 1.0;
        self.move_by(&start, &step.direction);
        if !self.improves_on(before, step, progress.penalty) {
            if self.pin_apex(linearised, step) {
                self.return_to(&start);
                return None;
            }
            // A straight step leaves a curved constraint, so the path is bent back to the active ones.
            let bend = self.bend(linearised, step, length);
            share = if bend.iter().all(|&own| own == 0.0) { SHORTER } else { 1.0 };
            loop {
                self.move_by(
                    &start,
                    &bend.len().each(0.0, |i| share * (step.direction[i] + share * bend[i])),
                );
                if self.improves_on(before, step, progress.penalty) {
                    break;
                }
                share *= SHORTER;
                if share * length < CONVERGED || !length.is_finite() {
                    self.return_to(&start);
                    return Some(Ending::Unfinished);
                }
            }
        }
        if share == 1.0 && linearised.apex_ahead(step).is_some() {
            progress.steps_toward_apex += 1;
            if progress.steps_toward_apex >= 2 {
                self.pin_apex(linearised, step);
            }
        }
        progress.reach = if share == 1.0 { FARTHER * progress.reach.max(length) } else { share * length };
        (progress.reach > FARTHEST).then_some(Ending::Unfinished)
    }

    fn improves_on(&self, before: Standing, step: &Step, penalty: f64) -> bool {
        /// A step toward the objective may add this much to the violations.
        const MOST_STRAYING: f64 = 0.3;
        /// A step of Newton's method that is this short is right, even where rounding hides its gain.
        const SHORT_STEP: f64 = 1e-4;
        /// So is one that takes a clear violation down to a small share of itself.
        const CLEAR_VIOLATION: f64 = 1e-3;
        const SMALL_SHARE: f64 = 0.01;
        let (merit, violation) = (self.merit(before.aim, penalty), self.violation());
        let stays_near = before.aim == Aim::Interior || violation <= before.violation + MOST_STRAYING;
        let is_final = step.is_newton && largest(&step.direction[..self.moving.len()]) < SHORT_STEP;
        let restores = before.violation > CLEAR_VIOLATION && violation < SMALL_SHARE * before.violation;
        merit <= before.merit && stays_near || merit.is_finite() && (is_final || restores)
    }

    /// The move that takes the end of a step back to its active atoms, unless that is much longer than the step.
    fn bend(&self, linearised: &Linearised, step: &Step, length: f64) -> Vector {
        let active: Vector<usize> = step.active.iter().map(|(index, _)| *index).collected();
        let values = active.len().map(&active, 0.0, |index| match linearised.sources[index] {
            (Source::Atom(index), factor) => factor * self.residual(self.problem.formula.atom(index)),
            (Source::Operand(..), _) => 0.0,
        });
        let bend = linearised.model.correction(&active, &values);
        if largest(&bend) < 2.0 * length && linearised.depth == 0.0 { bend } else { bend.len().row(0.0) }
    }

    /// Newton's step if that works, and else damped least squares. `None` if the descent goes on.
    pub(super) fn step_to_equations(
        &mut self,
        linearised: &Linearised,
        progress: &mut Progress,
    ) -> Option<Ending> {
        /// Newton's step has to leave at most this share of the merit, but for a few setbacks.
        const SHARE_LEFT: f64 = 0.9;
        const MOST_SETBACKS: u32 = 4;
        let (start, merit) = (self.guess.x.clone(), self.merit(Aim::Equations, 0.0));
        if let Some(step) = linearised.model.step_to_equations() {
            if self.take_last_step(&step, progress) {
                let is_solved = self.violation_of(self.equations()) < CONVERGED;
                return Some(if is_solved { Ending::Converged } else { Ending::Unfinished });
            }
            self.move_within_limits(&start, &step);
            let trial = self.merit(Aim::Equations, 0.0);
            if trial < SHARE_LEFT * merit {
                return None;
            }
            self.setbacks += 1;
            if trial.is_finite() && self.setbacks <= MOST_SETBACKS {
                return None;
            }
        }
        self.return_to(&start);
        self.damped_step(Aim::Equations, linearised, progress)
    }

    /// The step of Levenberg and Marquardt. `None` if the descent goes on.
    pub(super) fn damped_step(
        &mut self,
        aim: Aim,
        linearised: &Linearised,
        progress: &mut Progress,
    ) -> Option<Ending> {
        const DAMPINGS: core::ops::Range<f64> = 1e-12..1e4;
        const GROWTH: f64 = 8.0;
        /// A step that leaves more than this share of the merit is at a local minimum of it.
        const SHARE_LEFT: f64 = 0.98;
        /// A sum of squared residuals below this is rounding.
        const SOLVED: f64 = 1e-24;
        let ending = |merit: f64| if merit < SOLVED { Ending::Converged } else { Ending::Infeasible };
        let (start, merit) = (&self.guess.x.clone(), self.merit(aim, 0.0));
        while progress.damping < DAMPINGS.end {
            let Some(step) = linearised.model.least_squares_step(progress.damping) else { break };
            self.guess.multipliers = linearised.multipliers(&step.active);
            self.move_within_limits(start, &step);
            let trial = self.merit(aim, 0.0);
            if trial < merit {
                progress.damping = (progress.damping / GROWTH).max(DAMPINGS.start);
                return (trial > SHARE_LEFT * merit).then(|| ending(trial));
            }
            progress.damping *= GROWTH;
        }
        self.return_to(start);
        Some(ending(merit))
    }

    /// Takes the step if it is so small that it ends the descent, and tells whether it is.
    fn take_last_step(&mut self, step: &Step, progress: &mut Progress) -> bool {
        /// After a step of Newton's method below this, the error is squared at the rate that two steps show.
        const QUADRATIC: f64 = 0.1;
        /// However fast that is, a last step is at most this share of each coordinate.
        const LONGEST: f64 = 1e-5;
        /// Steps below this that no longer shrink are rounding.
        const STALLED: f64 = 1e-12;
        let (direction, scaled) = (&step.direction[..self.moving.len()], self.scaled_point());
        let (length, before) = (largest(direction), progress.last_length);
        progress.last_length = length;
        let rate = if step.is_newton && before < QUADRATIC { length / before } else { 1.0 };
        let share = (f64::EPSILON / (rate * rate)).clamp(CONVERGED, LONGEST);
        let noise = 0.1 * NOISE * largest(&scaled);
        let is_small = direction.iter().zip(&scaled).all(|(d, x)| d.abs() <= (share * x.abs()).max(noise));
        let is_last = is_small || length < STALLED && length >= 0.9 * before;
        if is_last {
            self.move_by(&self.guess.x.clone(), &step.direction);
        }
        is_last
    }

    /// Sets the coordinates that may be noise to zero, once. If they are not, the next step brings them back.
    fn drop_noise(&mut self, progress: &mut Progress) -> bool {
        let scaled = self.scaled_point();
        let noise = NOISE * largest(&scaled).max(progress.last_length.min(1.0));
        let is_noise = |x: f64| x != 0.0 && x.abs() < noise;
        if core::mem::replace(&mut progress.has_dropped_noise, true) || !scaled.iter().any(|&x| is_noise(x)) {
            return false;
        }
        for (&place, _) in self.moving.iter().zip(&scaled).filter(|(_, x)| is_noise(**x)) {
            self.guess.x[place] = 0.0;
        }
        self.evaluate();
        true
    }

    fn scaled_point(&self) -> Vector {
        self.moving.len().each(0.0, |column| self.guess.x[self.moving[column]] / self.scales[column])
    }

    /// A variable that comes next to an active bound is put on it.
    fn move_by(&mut self, start: &[f64], direction: &[f64]) {
        /// A coordinate that a step cancels to this share of itself is zero, but for that step's error.
        const CANCELLED: f64 = 1e-13;
        /// For that matter, no start counts as nearer to a bound than this.
        const LEAST_DISTANCE: f64 = 1e-3;
        for (column, &place) in self.moving.iter().enumerate() {
            let moved = start[place] + direction[column] * self.scales[column];
            self.guess.x[place] = if moved.abs() < CANCELLED * start[place].abs() { 0.0 } else { moved };
        }
        for multiplier in &self.guess.multipliers {
            if let Source::Atom(index) = multiplier.source
                && let Atom { node, level, .. } = self.problem.formula.atom(index)
                && let Some(column) = self.moving.iter().position(|&place| place == node as usize)
            {
                let (x, bound) = (&mut self.guess.x[node as usize], self.problem.constant::<f64>(level));
                let distance = (start[node as usize] - bound).abs().max(LEAST_DISTANCE * self.scales[column]);
                if (*x - bound).abs() < CONVERGED * distance {
                    *x = bound;
                }
            }
        }
        self.evaluate();
    }

    /// A coordinate that would leave its limits goes most of the way to them.
    fn move_within_limits(&mut self, start: &[f64], step: &Step) {
        const LEFT: f64 = 0.01;
        for (column, &place) in self.moving.iter().enumerate() {
            let moved = start[place] + step.direction[column] * self.scales[column];
            let inside = self.limits[place].nearest(moved);
            self.guess.x[place] =
                if inside == moved { moved } else { inside + LEFT * (start[place] - inside) };
        }
        self.evaluate();
    }
}

/// How good the point before a step was.
#[derive(Clone, Copy)]
struct Standing {
    aim: Aim,
    merit: f64,
    violation: f64,
}

/// Whether the inequalities fail, and a step toward the interior does little about that.
fn is_least_violation(linearised: &Linearised, step: &Step) -> bool {
    /// A short step does little if it removes less than this share of the violation.
    const SHORT_GAIN: f64 = 0.05;
    /// The same for a damped step across the box, which its damping has not held back.
    const LONG_GAIN: f64 = 0.5;
    const RADIUS_OF_BOX: f64 = 1.0;
    /// Newton's step is trusted to be near the end sooner than a damped one.
    const SHORT_NEWTON_STEP: f64 = 0.3;
    let gain = step.direction[linearised.model.width - 1].abs();
    let length = largest(&step.direction);
    if !step.is_newton && length > RADIUS_OF_BOX {
        return gain < LONG_GAIN * linearised.depth;
    }
    let short = if step.is_newton { SHORT_NEWTON_STEP } else { CONVERGED };
    length < short && gain < SHORT_GAIN * linearised.depth
}
