//! Where the nearest floats break an inequality, proposes others: a few units in the last place inward.

use super::Rounding;
use crate::algebra::algebraic::enclose;
use crate::algebra::dense::{Matrix, Vector, filled, largest};
use crate::algebra::smooth::qp::{Active, Linear};
use crate::limits::BOX_PRECISION;
use crate::methods::search::on_grid;
use crate::methods::task::Kind;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::Metered;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Enclosure, Rat};
use nqsynth_runtime::poly::Var;

fn unit(kind: Kind, value: f64) -> f64 {
    match kind {
        Kind::Single => (value.abs() * f64::from(f32::EPSILON)).max(f32::from_bits(1).into()),
        _ => (value.abs() * f64::EPSILON).max(f64::from_bits(1)),
    }
}

impl Rounding<'_> {
    pub(super) fn nudge(&mut self, nearest: &[f64]) -> Metered<Option<Values>> {
        if nearest.iter().zip(&self.floats).any(|(&value, float)| !float.kind.round(value).is_finite()) {
            return Ok(None);
        }
        let own: Vector = self.floats.iter().map(|float| unit(float.kind, float.nearest)).collect();
        let common: Vector = self.floats.iter().map(|float| unit(float.kind, largest(nearest))).collect();
        for units in [&own, &common] {
            let Some(direction) = self.inward(nearest, units)? else { continue };
            for doublings in 0..14 {
                let length = f64::from(1 << doublings) / 4.0;
                let moved: Vector = nearest
                    .iter()
                    .zip(units)
                    .zip(&direction)
                    .map(|((x, unit), step)| x + length * step * unit)
                    .collect();
                if let Some(values) = self.check(&moved)? {
                    return Ok(Some(values));
                }
            }
        }
        // The solutions are thin. On one grid, sums are exact, so a neighbour may lie in them.
        for coarseness in [1.0, 16.0] {
            let grid: Vector =
                nearest.iter().zip(&common).map(|(&x, unit)| on_grid(x, coarseness * unit).0).collect();
            for (place, steps) in (0..grid.len().min(32))
                .flat_map(|place| [1.0, -1.0, 2.0, -2.0].map(|steps| (place, steps)))
                .chain([(0, 0.0)])
                .rev()
            {
                let (mut moved, unit) = (grid.clone(), coarseness * common[place]);
                moved[place] += steps * on_grid(unit, unit).0;
                if let Some(values) = self.check(&moved)? {
                    return Ok(Some(values));
                }
            }
        }
        Ok(None)
    }

    /// The shortest move, in `units`, that clears by one unit each inequality that is nearly tight.
    /// Defined variables move along.
    fn inward(&mut self, nearest: &[f64], units: &[f64]) -> Metered<Option<Vector>> {
        let (Some((values, mut defined)), budget) = (self.values(nearest)?, self.budget) else {
            return Ok(None);
        };
        let mut point: Vec<(Var, Enclosure)> = values
            .iter()
            .map(|(var, value)| (*var, Enclosure::between(value, value, BOX_PRECISION)))
            .collect();
        let mut moving: Vec<(Var, Rat)> = self
            .floats
            .iter()
            .zip(units)
            .filter_map(|(float, &unit)| Some((float.var, Rat::from_f64(unit)?)))
            .collect();
        for var in self.task.vars(|kind| matches!(kind, Kind::Defined | Kind::Floor)) {
            point.push((var, defined.enclosure(var, BOX_PRECISION, budget)?));
            moving.extend(
                Rat::from_f64(largest(units))
                    .filter(|_| self.task.kinds.contains(&(var, Kind::Defined)))
                    .map(|unit| (var, unit)),
            );
        }
        let definitions = self.task.defined();
        let equations = definitions.atoms().filter(|(_, signs)| *signs == Signs::EQ);
        let (mut rows, mut count) = (Vec::<(Vector, f64)>::new(), 0);
        for (poly, signs) in equations.chain(self.outer.atoms().filter(|(_, signs)| *signs != Signs::EQ)) {
            let at = |poly: &_| Ok(enclose(poly, &point, 2 * BOX_PRECISION, budget)?.ends()[0].clone());
            let slopes = moving
                .iter()
                .map(|(var, unit)| Ok(&at(&poly.derivative(*var))? * unit))
                .collect::<Metered<Vec<Rat>>>()?;
            let Some(steepest) = slopes.iter().map(Rat::abs).max().filter(|slope| !slope.num.is_zero())
            else {
                continue;
            };
            let relative =
                |value: &Rat| Rat::new(&value.num * &steepest.den, &value.den * &steepest.num).to_f64();
            let (value, there) = (relative(&at(poly)?), self.solution.signs(poly, budget)?);
            if value.abs() > 1e4 || signs != Signs::EQ && !there.meets(signs) {
                continue;
            }
            let upward = if signs == Signs::NE { there == Signs::GT } else { signs.meets(Signs::GT) };
            let sign = if upward { -1.0 } else { 1.0 };
            let slopes: Vector = slopes.iter().map(|slope| sign * relative(slope)).collect();
            let is_met_bound = slopes.iter().filter(|&&slope| slope != 0.0).count() == 1
                && sign * value <= 0.0
                && (value != 0.0 || !signs.is_strict());
            count += usize::from(signs == Signs::EQ);
            rows.push((
                slopes,
                if signs == Signs::EQ || is_met_bound || sign * value < -8.0 { 0.0 } else { 1.0 },
            ));
        }
        let mut identity = Matrix::filled(0.0, moving.len(), moving.len());
        let entries: Vector =
            rows.iter().flat_map(|(own, margin)| own.iter().chain([margin])).copied().collect();
        (0..moving.len()).for_each(|index| identity[index][index] = 1.0);
        let linear = Linear { entries: &entries, equations: count };
        Ok(Active::new(identity).minimise(&filled(0.0, moving.len()), linear))
    }
}
