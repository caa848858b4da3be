//! Objectives under distances and cones. At a tip there is no gradient, so a descent cannot end there, and
//! the Lagrangian is convex nowhere. Planes that have a cone on one side stand in for it.

use super::problem::Problem;
use crate::algebra::dense::{Matrix, Size, Vector, add_multiple, dot, largest};
use crate::algebra::interval::Interval;
use crate::algebra::model::Scalar;
use crate::algebra::smooth::{Cone, Program, Weighted, curvature_of};
use crate::limits::ROOM_FOR_CONES;
use crate::methods::boxes::{Aim, orientations, surround};
use crate::methods::task::Kind;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Ball, sqrt};
use smallvec::SmallVec;

pub struct Cones<'a, S: Size> {
    size: S,
    problem: &'a Problem<'a>,
    /// The signs that the conjuncts want.
    facts: &'a [Signs],
    cones: SmallVec<[Cone<S>; ROOM_FOR_CONES]>,
    /// The rows and places of those that define a variable.
    distances: Vector<(usize, usize)>,
}

/// A point at the tip of one cone.
pub struct Tip<'a, S: Size> {
    cone: &'a Cone<S>,
    pub x: S::Row<f64>,
    /// The multipliers of the other distances.
    weighted: Weighted,
    /// The objective falls most steeply toward this, or rises least; and the weight of the cone's plane there.
    direction: S::Row<f64>,
    weight: f64,
    /// Whether it seems to rise in every direction.
    pub is_lowest: bool,
}

impl<'a, S: Size> Cones<'a, S> {
    #[inline(always)]
    pub fn new(size: S, problem: &'a Problem<'a>, facts: &'a [Signs]) -> Self {
        Self { size, problem, facts, cones: SmallVec::new(), distances: Vector::new() }
    }

    /// Finds the cones among the conjuncts, and tells whether there are any.
    #[inline(never)]
    pub fn find(&mut self) -> bool {
        let (model, facts) = (&self.problem.model, self.facts);
        let curved =
            (0..model.height() - 1).filter(|&row| model.degree(row) == 2 && self.problem.aim == Aim::Row);
        for row in curved {
            let defined = self.problem.roots().find(|&(own, _)| own == row).map(|(_, place)| place);
            for axis in defined.map_or(0..model.width, |place| place..place + 1) {
                let mut signs = orientations(facts[row]).map(f64::from);
                if let Some(cone) = signs.find_map(|sign| Cone::of(self.size, model, row, axis, sign)) {
                    self.distances.extend(defined.map(|_| (row, axis)));
                    self.cones.push(cone);
                }
            }
        }
        !self.cones.is_empty()
    }

    /// The program for these signs, less those that keep distances from being negative. A descent measures them, and
    /// their tangents would hold it back.
    pub fn program_for(&self, wanted: &mut [Signs]) -> Program<'_> {
        let (start, end) = self.problem.radicals.unwrap_or_default();
        let is_distance = |place: usize| self.distances.iter().any(|own| own.1 == place);
        for row in
            (start..end).filter(|&row| self.problem.model.as_bound(row).is_some_and(|own| is_distance(own.0)))
        {
            wanted[row] = Signs::ANY;
        }
        Program { distances: &self.distances, ..self.problem.program(wanted) }
    }

    fn program(&self) -> Program<'_> {
        let model = &self.problem.model;
        Program {
            distances: &self.distances,
            ..Program::new(model, Some(model.height() - 1), core::iter::empty())
        }
    }

    /// The best of the tips that fix every output. That of a constraint must seem to be a solution.
    pub fn best_tip(&self) -> Option<Tip<'_, S>> {
        let (kinds, program) = (self.problem.kinds(), self.program());
        let point = |cone: &Cone<S>| {
            let is_fixed = |j: usize| j == cone.axis || (kinds[j] == Kind::Defined) == cone.lacks[j];
            let is_sharp = cone.least < 1e-20 * (1.0 + largest(&cone.tip));
            (is_sharp && (0..kinds.len()).all(is_fixed)).then_some(())?;
            let mut x = cone.tip.clone();
            self.problem.guess_roots(&mut x);
            program.measure(&mut x);
            x[cone.axis] = 0.0;
            (kinds[cone.axis] == Kind::Defined || self.problem.seems_solved_by(&x))
                .then(|| (program.lagrangian(&[], &x), x))
        };
        let points = self.cones.iter().filter_map(|cone| Some((point(cone)?, cone)));
        let ((_, x), cone) = points.min_by(|a, b| a.0.0.total_cmp(&b.0.0))?;
        let (mut weighted, mut slopes) = (Weighted::new(), self.size.row(0.0));
        program.weigh_distances(&x, &mut weighted, &mut slopes);
        let direction = cone.against(&slopes);
        let weight = sqrt((-2.0 * dot(&direction, &slopes)).max(0.0));
        let is_lowest = weight * cone.rate <= slopes[cone.axis] * (1.0 + 1e-10);
        Some(Tip { cone, x, weighted, direction, weight, is_lowest })
    }

    /// A point that is better than the tip, on the cone's steepest line. A descent from there meets no tip again.
    pub fn below(&self, tip: &Tip<S>) -> Option<S::Row<f64>> {
        let program = self.program();
        let level = program.lagrangian(&[], &tip.x);
        let (mut best, mut share) = (None::<(f64, S::Row<f64>)>, 8.0);
        while share > 1e-12 {
            let x = self.toward(tip, share);
            let value = program.lagrangian(&[], &x);
            if value < best.as_ref().map_or(level, |own| own.0) {
                best = Some((value, x));
            } else if best.is_some() {
                break;
            }
            share *= 0.5;
        }
        best.map(|(_, x)| x)
    }

    /// A point next to the tip, at which there is a gradient.
    pub fn beside(&self, tip: &Tip<S>) -> S::Row<f64> {
        self.toward(tip, 1e-2)
    }

    fn toward(&self, Tip { cone, x, direction, .. }: &Tip<S>, share: f64) -> S::Row<f64> {
        let mut x = x.clone();
        add_multiple(&mut x, share, direction);
        x[cone.axis] = sqrt(self.problem.model.solve_for(&mut x, cone.axis, cone.row).max(0.0));
        self.program().measure(&mut x);
        x
    }

    /// A floor for the values that are at most `cutoff`, which is sharp if the tip is best.
    pub fn floor_at_tip(&self, tip: &Tip<S>, cutoff: f64) -> Option<f64> {
        self.convex_floor(&tip.x, &tip.weighted, Some(tip), cutoff)
    }

    /// The same from a stationary point with its multipliers.
    pub fn floor(&self, x: &[f64], weighted: &Weighted, cutoff: f64) -> Option<f64> {
        let mut weighted = weighted.clone();
        self.program().weigh_distances(x, &mut weighted, &mut self.size.row(0.0));
        self.convex_floor(x, &weighted, None, cutoff)
    }

    /// A region around the tip in which no value is below the cutoff. Bisection cannot get so close, since
    /// the rounding error of a square hides a distance of 10^-7.
    pub fn clearing(&self, tip: &Tip<S>, cutoff: f64) -> Option<S::Row<Ball>> {
        let (size, kinds, whole) = (self.size, self.problem.kinds(), self.surround(cutoff));
        [1e-4, 1e-5, 1e-6].into_iter().find_map(|reach| {
            let radius = |j: usize| if kinds[j] == Kind::Defined { 4.0 * reach } else { reach };
            let near = size.each(Ball::ZERO, |j| Ball { mid: tip.x[j], radius: radius(j) });
            let region = size.each(Interval::ALL, |j| {
                let (lo, hi) = near[j].ends();
                Interval { lo: lo.max(whole[j].lo).min(hi), hi }
            });
            let mut hessian = Matrix::filled(Ball::ZERO, size.get(), size);
            let floor =
                self.tangent_floor(&tip.x, &tip.weighted, Some(tip), &region, &mut |row, weight| {
                    self.problem.model.add_hessian(row, Ball::exact(weight), &near, hessian.entries_mut());
                    Some(())
                })?;
            // Half of this would do, and the rest covers its rounding.
            let bend = |i: usize| {
                (0..size.get()).map(|j| hessian[i][j].magnitude() * radius(i) * radius(j)).sum::<f64>()
            };
            ((floor - (0..size.get()).map(bend).sum::<f64>()).next_down() >= cutoff).then_some(near)
        })
    }

    fn surround(&self, cutoff: f64) -> S::Row<Interval> {
        let mut region = self.size.row(Interval::ALL);
        surround(self.problem.scene(), self.facts, cutoff, &mut region);
        region
    }

    /// Where the Lagrangian is convex, it is above its tangent.
    fn convex_floor(&self, x: &[f64], weighted: &Weighted, tip: Option<&Tip<S>>, cutoff: f64) -> Option<f64> {
        let (size, model) = (self.size, &self.problem.model);
        let mut hessian = Matrix::filled(Ball::ZERO, size.get(), size);
        let floor = self.tangent_floor(x, weighted, tip, &self.surround(cutoff), &mut |row, weight| {
            (model.degree(row) <= 2).then(|| {
                model.add_hessian(row, Ball::exact(weight), &size.row(Ball::ZERO), hessian.entries_mut())
            })
        })?;
        curvature_of(&hessian, 1e-10).map(|_| floor)
    }

    /// The least value in a region of the tangent at `x` of a Lagrangian that has a plane for each cone.
    /// `bends` gets its other rows with their weights.
    #[inline(never)]
    fn tangent_floor(
        &self,
        x: &[f64],
        weighted: &Weighted,
        tip: Option<&Tip<S>>,
        region: &[Interval],
        bends: &mut dyn FnMut(usize, f64) -> Option<()>,
    ) -> Option<f64> {
        let (size, model, mut value) = (self.size, &self.problem.model, Ball::ZERO);
        let (point, mut slopes) = (size.map(x, Ball::ZERO, Ball::exact), size.row(Ball::ZERO));
        if let Some(&Tip { cone, ref direction, weight, .. }) = tip {
            (region[cone.axis].lo >= 0.0).then_some(())?;
            value = cone.add_plane(direction, weight, x, &mut slopes);
        }
        for &(row, weight) in weighted.iter().chain(&[(model.height() - 1, 1.0)]) {
            let fits =
                |cone: &&Cone<S>| cone.row == row && cone.sign * weight > 0.0 && region[cone.axis].lo >= 0.0;
            if let Some(cone) = self.cones.iter().find(fits) {
                let direction = size.each(0.0, |j| x[j] - cone.tip[j]);
                // A little less leaves the slope along the axis positive, which then needs no upper bound.
                let weight = (2.0 - 1e-13) * (weight * cone.rate * x[cone.axis]).abs();
                value = value + cone.add_plane(&direction, weight, x, &mut slopes);
            } else {
                bends(row, weight)?;
                value = value + Ball::exact(weight) * model.precise_value(row, x).ball();
                model.add_gradient(row, Ball::exact(weight), &point, &mut slopes);
            }
        }
        if let Some(Tip { cone, .. }) =
            tip.filter(|_| region.iter().any(|side| side.width() == f64::INFINITY))
        {
            value = value + cone.charge_to_axis(&mut slopes);
        }
        let change = |j: usize| Interval::of(slopes[j].into()) * (region[j] + Interval::exact(-x[j]));
        Some((0..size.get()).fold(Interval::of(value.into()), |sum, j| sum + change(j)).lo)
            .filter(|floor| floor.is_finite())
    }
}
