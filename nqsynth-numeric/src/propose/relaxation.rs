//! Multipliers for a box, from the tangents of its constraints at the centre.

use super::model::Model;
use crate::arithmetic::Interval;
use crate::arithmetic::dense::{Matrix, Size, Vector, largest};
use crate::expression::Atom;
use crate::proof::{Expansion, Multiplier, Multipliers, Source, unit};
use nqsynth_runtime::collect::Collect;
use smallvec::SmallVec;

/// Where the objective has no curvature, a step may go this many times across the box.
const REACH: f64 = 300.0;

/// Each tangent is moved out by this share of its terms, so that the two sides of an equation leave room.
const ROUNDING: f64 = 1e-13;

pub enum Relaxed {
    /// The offsets from the centre at which the objective is least, and the multipliers there.
    Least(Vector, Multipliers),
    /// The tangents contradict each other with these multipliers.
    Conflict(Multipliers),
}

/// Minimises a quadratic with this gradient and Hessian. Each tangent is moved out by `slack` times the spread of
/// its slopes: at one it holds every solution, and at zero it gives the sharper multipliers.
#[inline(never)]
pub fn minimise(expansion: &Expansion, (gradient, hessian): &(Vector, Matrix), slack: f64) -> Relaxed {
    let mut tangents = Tangents::new(expansion, slack, None);
    let (model, units) = (&mut tangents.model, &tangents.units);
    for i in 0..units.len() {
        model.gradient[i] = gradient[i] * units[i];
        for j in 0..units.len() {
            model.hessian[i][j] =
                Some(hessian[i][j] * units[i] * units[j]).filter(|own| own.is_finite()).unwrap_or(0.0);
        }
    }
    // A fixed variable has a column of zeros, which would make the Hessian singular.
    let steepest = largest(model.hessian.entries());
    for i in (0..units.len()).filter(|&i| units[i] == 0.0) {
        model.hessian[i][i] = steepest;
    }
    tangents.solve()
}

/// Minimises the tangent of the constraint that fails most at the centre, under those of the others. That one has a
/// multiplier too. `None` if none fails.
#[inline(never)]
pub fn weigh_constraints(expansion: &Expansion) -> Option<Relaxed> {
    let offsets = expansion.offsets();
    let failure = |&(index, atom): &(u32, Atom)| {
        let residual = expansion.residual(atom).middle();
        let sign = if atom.is_equation() { 1f64.copysign(residual) } else { atom.orientation()? };
        let rise: f64 =
            expansion.slopes(atom.node).iter().map(|(j, slope)| slope.magnitude() * unit(offsets[j])).sum();
        Some((sign * residual / rise, index, atom, sign))
            .filter(|own| sign * residual > 0.0 && !own.0.is_nan())
    };
    let failures = expansion.constraints().filter_map(|own| failure(&own));
    let (_, index, atom, sign) = failures.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let mut tangents = Tangents::new(expansion, 0.0, Some(index));
    let mut spread = 0.0;
    for (place, slope) in expansion.slopes(atom.node).iter() {
        tangents.model.gradient[place] = sign * slope.middle() * tangents.units[place];
        spread += if slope.is_finite() { slope.width() * tangents.units[place] } else { 0.0 };
    }
    for place in 0..offsets.len() {
        tangents.model.hessian[place][place] = spread / offsets.len() as f64;
    }
    let mut relaxed = tangents.solve();
    if let Relaxed::Least(_, multipliers) = &mut relaxed {
        multipliers.push(Multiplier { source: Source::Atom(index), weight: sign });
    }
    Some(relaxed)
}

/// A row for each side of each constraint, and then the faces of the box, in units of the box.
struct Tangents {
    model: Model,
    units: Vector,
    sources: SmallVec<[(u32, f64); 32]>,
}

impl Tangents {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(expansion: &Expansion, slack: f64, left_out: Option<u32>) -> Self {
        let offsets = expansion.offsets();
        let (width, units) = (offsets.len(), offsets.len().map(&offsets, 0.0, unit));
        let mut own = Self { model: Model::new(width), units, sources: SmallVec::new() };
        for (index, atom) in expansion.constraints().filter(|(index, _)| Some(*index) != left_out) {
            let Some(sign) = atom.orientation() else { continue };
            let slopes = expansion.slopes(atom.node);
            if !slopes.entries.iter().all(|slope| slope.is_finite()) {
                continue;
            }
            for sign in [sign, -sign].into_iter().take(1 + usize::from(atom.is_equation())) {
                own.sources.push((index, sign));
                let row = own.model.push_row();
                row[width] = (expansion.residual(atom) * sign).lo;
                for (place, slope) in slopes.iter() {
                    row[place] = sign * slope.middle() * own.units[place];
                    row[width] -=
                        (0.5 * slack * slope.width() + ROUNDING * slope.magnitude()) * own.units[place];
                }
            }
        }
        for (place, &Interval { lo, hi }) in
            offsets.iter().enumerate().filter(|(place, _)| own.units[*place] > 0.0)
        {
            for (sign, end) in [(1.0, hi), (-1.0, lo)].into_iter().filter(|(_, end)| end.is_finite()) {
                let row = own.model.push_row();
                row[place] = sign;
                row[width] = -sign * end / own.units[place];
            }
        }
        own
    }

    fn solve(&self) -> Relaxed {
        let multipliers = |weights: &[(usize, f64)]| {
            let multiplier = |&(row, weight): &(usize, f64)| {
                let &(index, sign) = self.sources.get(row).filter(|_| weight > 0.0)?;
                Some(Multiplier { source: Source::Atom(index), weight: sign * weight })
            };
            weights.iter().filter_map(multiplier).collected()
        };
        match self.model.convex_step(REACH) {
            Ok(step) => {
                let offsets = self.units.len().each(0.0, |place| step.direction[place] * self.units[place]);
                Relaxed::Least(offsets, multipliers(&step.active))
            }
            Err(conflict) => Relaxed::Conflict(multipliers(&conflict)),
        }
    }
}
