//! The proofs that take slopes at a region's centre, and what they suggest for the next steps.

use super::Search;
use crate::arithmetic::Interval;
use crate::arithmetic::dense::{Size, Vector};
use crate::expression::{Atom, Id, Problem};
use crate::proof::{Empty, Expansion, Narrowed, Solution, unit};
use crate::propose::relaxation::{self, Relaxed};

/// Among whole variables, a relaxation earns this much credit when it narrows, and loses one when it does not.
const REWARD: i32 = 3;
const MOST_CREDIT: i32 = 12;
/// Without credit, it is tried once in so many regions.
const PROBATION: u64 = 64;
/// Fewer points than this are sooner gone through.
const FEW_POINTS: f64 = 12.0;
/// Floats that differ by less than this share may be equal.
const ROUNDING: f64 = 1e-10;

/// How likely a descent from a relaxation's best point is to find something new.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Promise {
    None,
    Likely,
    Sure,
}

/// What the last relaxation of the region in hand has shown.
pub(super) struct Hints {
    /// Its best point, if it has one.
    pub point: Vector,
    /// How much each variable adds to the spread of the constraints and the objective, if that is known.
    pub smears: Vector,
    pub promise: Promise,
    pub has_descended: bool,
    credit: i32,
}

impl Hints {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new() -> Self {
        Self {
            point: Vector::new(),
            smears: Vector::new(),
            promise: Promise::None,
            has_descended: false,
            credit: MOST_CREDIT / 2,
        }
    }

    pub fn clear(&mut self) {
        self.point.clear();
        self.smears.clear();
        self.promise = Promise::None;
        self.has_descended = false;
    }

    pub fn take_start(&mut self) -> Option<Vector> {
        self.promise = Promise::None;
        self.has_descended = true;
        (!self.point.is_empty()).then(|| self.point.clone())
    }
}

impl Search<'_, '_> {
    #[inline(never)]
    pub(super) fn relax(&mut self) -> Narrowed {
        let before = Vector::from_slice(self.sides());
        // Whole variables are first fixed one by one, which often gets to a solution at once.
        let is_diving =
            self.problem.objective.is_none() && self.discarded < 2 && !self.are_whole_variables_fixed();
        if is_diving {
            return Ok(());
        }
        if !self.is_discrete() {
            return self.expand(&before);
        }

        let mut widths = before.iter().map(|side| side.width()).filter(|&width| width > 0.0);
        let is_small = widths.clone().map(|width| width + 1.0).product::<f64>() < FEW_POINTS;
        let is_line = widths.nth(1).is_none() && self.problem.objective.is_none();
        if is_small || is_line || self.hints.credit <= 0 && !self.examined.is_multiple_of(PROBATION) {
            return Ok(());
        }
        let narrowed = self.expand(&before);
        let has_paid = narrowed.is_err() || self.has_shrunk(&before);
        self.hints.credit = (self.hints.credit + if has_paid { REWARD } else { -1 }).clamp(0, MOST_CREDIT);
        narrowed
    }

    fn expand(&mut self, sides: &[Interval]) -> Narrowed {
        self.pay_for_an_expansion();
        self.pay_for_an_expansion();
        let (problem, hints) = (self.problem, &mut self.hints);
        let centre = sides.len().map(sides, 0.0, Interval::middle);
        let mut least = None;
        Expansion::around(self.cover.region_mut(), &centre, |expansion| {
            hints.smears = smears(problem, expansion);
            expansion.narrow_by_slopes()?;
            expansion.narrow_by_newton()?;
            least = if problem.objective.is_some() {
                bound_objective(expansion)?
            } else {
                weigh_constraints(expansion)?
            };
            Ok(())
        })?;
        let narrowed = self.cover.region().sides();
        hints.point = sides.len().each(0.0, |place| match &least {
            Some(offsets) => narrowed[place].nearest(centre[place] + offsets[place]),
            None => narrowed[place].middle(),
        });
        let is_inside =
            |(old, new): (&Interval, &Interval)| old.is_point() || old.lo < new.lo && new.hi < old.hi;
        let has_contracted = problem.objective.is_none() && sides.iter().zip(narrowed).all(is_inside);
        let is_regular_root = has_contracted && !self.is_discrete() && self.is_square();
        self.hints.promise = match self.promise_of_point() {
            _ if self.hints.has_descended && self.examined > 1 => Promise::None,
            _ if is_regular_root => Promise::Sure,
            Promise::Likely if least.is_none() => Promise::None,
            promise => promise,
        };
        Ok(())
    }

    /// The best point of a relaxation is likely to lead somewhere if it beats the incumbent, and sure to if it seems
    /// to be a solution as well.
    fn promise_of_point(&self) -> Promise {
        let (problem, region) = (self.problem, self.cover.region());
        let point = |place: usize| problem.variables[place].domain.round(self.hints.point[place]);
        let values = problem.values(region.choices(), point);
        let fails = |atom: Atom| {
            let (value, level) = (values[atom.node as usize], problem.constant::<f64>(atom.level));
            let excess = if atom.is_equation() {
                (value - level).abs()
            } else {
                atom.orientation().unwrap_or(0.0) * (value - level)
            };
            excess > ROUNDING * (value.abs() + level.abs())
                || excess.is_nan()
                || value == level && atom.signs.is_strict()
        };
        let open = region.open_disjunctions();
        let costs = (!open.is_empty())
            .then(|| problem.formula.costs(region.choices(), |atom| f64::from(fails(atom))));
        let is_new =
            |listed: &Solution| (0..problem.width()).any(|place| listed.floats()[place] != point(place));
        let is_better =
            |node: Id| values[node as usize] < region.cutoff() - ROUNDING * values[node as usize].abs();
        if !problem.objective.is_none_or(is_better) {
            return Promise::None;
        }
        let seems_solved = !region.constraints().any(|(_, atom)| fails(atom))
            && costs.is_none_or(|costs| open.iter().all(|&index| costs[index as usize] <= 0.0))
            && self.cover.list().solutions().iter().all(is_new);
        match seems_solved {
            true => Promise::Sure,
            false if problem.objective.is_some() && self.are_whole_variables_fixed() => Promise::Likely,
            false => Promise::None,
        }
    }
}

/// Bounds the objective alone, and then with the multipliers of the relaxation. Returns that one's best offsets.
fn bound_objective(expansion: &mut Expansion) -> Result<Option<Vector>, Empty> {
    let Some(mut alone) = expansion.minorant(&[]) else { return Ok(None) };
    alone.narrow()?;
    let model = alone.model();
    let mut relaxed = relaxation::minimise(alone.expansion(), &model, 0.0);
    if let Relaxed::Least(offsets, multipliers) = &relaxed
        && multipliers.is_empty()
    {
        alone.narrow_if_convex(offsets)?;
        return Ok(Some(offsets.clone()));
    }
    if let Relaxed::Conflict(multipliers) = &relaxed {
        expansion.surrogate(multipliers).narrow()?;
        relaxed = relaxation::minimise(expansion, &model, 1.0);
    }
    match relaxed {
        Relaxed::Conflict(multipliers) => expansion.surrogate(&multipliers).narrow().map(|()| None),
        Relaxed::Least(offsets, multipliers) => {
            if let Some(mut minorant) = expansion.minorant(&multipliers) {
                minorant.narrow()?;
                minorant.add_penalties();
                minorant.narrow_if_convex(&offsets)?;
            }
            Ok(Some(offsets))
        }
    }
}

/// Bounds a weighted sum of the constraints. Returns the offsets at which that is least.
fn weigh_constraints(expansion: &mut Expansion) -> Result<Option<Vector>, Empty> {
    if expansion.constraints().all(|(_, atom)| atom.is_equation()) && expansion.constraints().nth(1).is_some()
    {
        return Ok(None);
    }
    match relaxation::weigh_constraints(expansion) {
        None => Ok(None),
        Some(Relaxed::Conflict(multipliers)) => expansion.surrogate(&multipliers).narrow().map(|()| None),
        Some(Relaxed::Least(offsets, multipliers)) => {
            let mut surrogate = expansion.surrogate(&multipliers);
            surrogate.narrow()?;
            surrogate.narrow_if_convex(&offsets)?;
            Ok(Some(offsets))
        }
    }
}

/// Each variable's share of the spread of each constraint and of the objective, summed up. The part of a slope
/// that varies counts more, since multipliers deal with the rest.
fn smears(problem: &Problem, expansion: &Expansion) -> Vector {
    const STEADY: f64 = 0.1;
    /// It stands for an infinite slope.
    const STEEPEST: f64 = 1e100;
    let (offsets, mut smears) = (expansion.offsets(), problem.width().row(0.0));
    let mut add = |node: Id| {
        let spread = |(place, slope): (usize, Interval)| {
            (place, (slope.width() + STEADY * slope.magnitude()).min(STEEPEST) * unit(offsets[place]))
        };
        let spreads = expansion.slopes(node).iter().map(spread);
        let total: f64 = spreads.clone().map(|(_, spread)| spread).sum();
        for (place, spread) in spreads.filter(|_| total.is_normal()) {
            smears[place] += spread / total;
        }
    };
    expansion.constraints().map(|(_, atom)| atom.node).chain(problem.objective).for_each(&mut add);
    smears
}
