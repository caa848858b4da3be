//! Where the nearest floats break an inequality, proposes others: a few units in the last place inward.

use super::{Rounded, Rounding};
use crate::algebra::algebraic::{Algebraic, enclose};
use crate::limits::BOX_PRECISION;
use crate::methods::search::on_grid;
use crate::methods::task::Kind;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_numeric::arithmetic::dense::{Matrix, Vector, filled, largest};
use nqsynth_numeric::propose::qp::{Active, Linear};
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::Metered;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Enclosure, Rat};
use nqsynth_runtime::poly::Var;

/// The moves inward go from a quarter of a unit up to two to this.
const MOST_DOUBLINGS: u32 = 14;
/// The most outputs that are moved one at a time.
const MOST_STEPPED: usize = 32;
/// An inequality that is more units from being tight is out of reach of the longest move.
const REACH: f64 = 1e4;
/// One that holds by more units than this need only not get tighter.
const SLACK: f64 = 8.0;

impl Rounding<'_> {
    pub(super) fn nudge(&mut self, nearest: &[f64]) -> Metered<Option<Rounded>> {
        let each = |size: &dyn Fn(f64) -> f64| {
            self.floats.iter().map(|float| float.unit(size(float.nearest))).collected()
        };
        let own: Vector = each(&|x| x);
        let with_zeros: Vector = each(&|x| if x == 0.0 { largest(nearest) } else { x });
        let common: Vector = each(&|_| largest(nearest));
        // The later units move an output far, which passes only where the floats are a solution themselves.
        let mut choices = vec![&own, &with_zeros, &common];
        choices.dedup();
        for units in choices {
            if let Some(rounded) = self.move_inward(nearest, units)? {
                return Ok(Some(rounded));
            }
        }
        // Under a quantifier no direction is known, and where inequalities meet there may be none that clears all.
        for moved in neighbours(nearest, &own) {
            if let Some(rounded) = self.check(&moved)? {
                return Ok(Some(rounded));
            }
            if let Some(rounded) = self.check_quantified(&moved)? {
                return Ok(Some(rounded));
            }
        }
        // The solutions are thin. On one grid, sums are exact, so a neighbour may lie in them.
        for coarseness in [1.0, 16.0] {
            let steps: Vector =
                common.iter().map(|unit| on_grid(coarseness * unit, coarseness * unit).0).collected();
            let grid: Vector = nearest.iter().zip(&steps).map(|(&x, &step)| on_grid(x, step).0).collected();
            for moved in [grid.clone()].into_iter().chain(neighbours(&grid, &steps)) {
                if let Some(rounded) = self.check(&moved)? {
                    return Ok(Some(rounded));
                }
            }
        }
        Ok(None)
    }

    fn move_inward(&mut self, nearest: &[f64], units: &[f64]) -> Metered<Option<Rounded>> {
        let Some(direction) = self.inward(nearest, units)? else { return Ok(None) };
        for doublings in 0..MOST_DOUBLINGS {
            let length = f64::from(1 << doublings) / 4.0;
            let moved =
                (0..nearest.len()).map(|place| nearest[place] + length * direction[place] * units[place]);
            if let Some(rounded) = self.check(&moved.collected::<Vector>())? {
                return Ok(Some(rounded));
            }
        }
        Ok(None)
    }

    /// A box around some values and the variables that they define.
    pub(super) fn enclosures(
        &self,
        values: &Values,
        defined: &mut Algebraic,
    ) -> Metered<Vec<(Var, Enclosure)>> {
        let mut point: Vec<(Var, Enclosure)> = values
            .iter()
            .map(|(var, value)| (*var, Enclosure::between(value, value, BOX_PRECISION)))
            .collected();
        for var in self.task.vars(|kind| kind == Kind::Defined) {
            point.push((var, defined.enclosure(var, BOX_PRECISION, self.budget)?));
        }
        Ok(point)
    }

    /// The shortest move, in `units`, that clears by one unit each inequality that is nearly tight.
    /// Defined variables move along.
    fn inward(&mut self, nearest: &[f64], units: &[f64]) -> Metered<Option<Vector>> {
        let (Some((values, mut defined)), budget) = (self.values(nearest)?, self.budget) else {
            return Ok(None);
        };
        let point = self.enclosures(&values, &mut defined)?;
        let own = self
            .floats
            .iter()
            .zip(units)
            .filter_map(|(float, &unit)| Some((float.var, float.exactly(unit)?)));
        let mut moving: Vec<(Var, Rat)> = own.collected();
        let longest = moving.iter().map(|(_, unit)| unit).max().cloned().unwrap_or(Rat::ZERO);
        moving.extend(
            self.task.vars(|kind| kind == Kind::Defined).into_iter().map(|var| (var, longest.clone())),
        );
        let definitions = self.task.defined();
        let equations = definitions.atoms().filter(|(_, signs)| *signs == Signs::EQ);
        let (mut rows, mut count) = (Vec::<(Vector, f64)>::new(), 0);
        for (poly, signs) in equations.chain(self.outer.atoms().filter(|(_, signs)| *signs != Signs::EQ)) {
            let at = |poly: &_| Ok(enclose(poly, &point, 2 * BOX_PRECISION, budget)?.ends()[0].clone());
            let slopes = moving
                .iter()
                .map(|(var, unit)| Ok(&at(&poly.derivative(*var))? * unit))
                .collected::<Metered<Vec<Rat>>>()?;
            let Some(steepest) = slopes.iter().map(Rat::abs).max().filter(|slope| !slope.num.is_zero())
            else {
                continue;
            };
            let relative =
                |value: &Rat| Rat::new(&value.num * &steepest.den, &value.den * &steepest.num).to_f64();
            let (value, there) = (relative(&at(poly)?), self.solution.signs(poly, budget)?);
            if value.abs() > REACH || signs != Signs::EQ && !there.meets(signs) {
                continue;
            }
            let upward = if signs == Signs::NE { there == Signs::GT } else { signs.meets(Signs::GT) };
            let sign = if upward { -1.0 } else { 1.0 };
            let slopes: Vector = slopes.iter().map(|slope| sign * relative(slope)).collected();
            // A bound on one output that holds is not broken by rounding the others, so it needs no margin.
            let is_met_bound = slopes.iter().filter(|&&slope| slope != 0.0).count() == 1
                && sign * value <= 0.0
                && (value != 0.0 || !signs.is_strict());
            count += usize::from(signs == Signs::EQ);
            rows.push((
                slopes,
                if signs == Signs::EQ || is_met_bound || sign * value < -SLACK { 0.0 } else { 1.0 },
            ));
        }
        budget.spend(4 * (moving.len() * moving.len() * (moving.len() + rows.len())) as u64)?;
        let mut identity = Matrix::filled(0.0, moving.len(), moving.len());
        let entries: Vector =
            rows.iter().flat_map(|(own, margin)| own.iter().chain([margin])).copied().collected();
        for index in 0..moving.len() {
            identity[index][index] = 1.0;
        }
        let linear = Linear { entries: &entries, equations: count };
        Ok(Active::new(identity).minimise(&filled(0.0, moving.len()), linear))
    }
}

/// The points that differ from `centre` by one or two steps of one output.
fn neighbours<'a>(centre: &'a [f64], steps: &'a [f64]) -> impl Iterator<Item = Vector> + 'a {
    let moves = [1.0, -1.0, 2.0, -2.0].into_iter();
    moves.flat_map(move |count| {
        (0..centre.len().min(MOST_STEPPED)).map(move |place| {
            let mut moved = Vector::from_slice(centre);
            moved[place] += count * steps[place];
            moved
        })
    })
}
