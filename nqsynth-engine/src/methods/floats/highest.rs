//! The best solution where the objective is the greatest of several polynomials, as with `abs` and `max`.
//! Its bound becomes one more variable, and that is minimised.

use super::{Outputs, wide_inputs};
use crate::algebra::dense::{Vector, filled};
use crate::algebra::model::Model;
use crate::algebra::smooth::{Ending, Program};
use crate::limits::QUICK_STEPS;
use crate::methods::optimise::Tolerance;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Signs, facts};
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::program::{Call, Shape, System};

/// The last of the outputs' kinds is the bound's, and `above` says that the objective is at most that.
pub fn least_highest(
    outputs: Outputs,
    above: &System<Shape>,
    tolerance: &Tolerance,
    call: &Call,
) -> Outcome<Vector> {
    let (inputs, width, start) = (wide_inputs(call), outputs.kinds.len(), outputs.system.polys.len());
    let pieces = || facts(&above.formula).filter(|(_, signs)| *signs == Signs::LE || *signs == Signs::GE);
    if pieces().count() + 1 != above.formula.len()
        || above.vars[width - 1] as usize + 1 != inputs.len() + width
    {
        return Outcome::Unknown;
    }
    let mut model = Model::new(width);
    outputs.fill(&mut model, call, &inputs);
    Outputs { system: above, ..outputs }.fill(&mut model, call, &inputs);
    model.add_term(Wide::exact(1.0), &[(0, 1)], |_| width - 1);
    model.end_row();
    let rows = facts(&outputs.system.formula).chain(pieces().map(|(row, signs)| (start + row, signs)));
    let program = Program::new(&model, Some(start + above.polys.len()), rows);
    match program.descend(filled(0.0, width), QUICK_STEPS, |_, _| false) {
        Ending::Stationary(mut stationary) => {
            program.refine(&mut stationary);
            let floor = program.lower_bound(&stationary.x, &program.weighted(&stationary.active));
            let Some((mut floats, floor)) = outputs.settled(&program, &stationary).zip(floor) else {
                return Outcome::Unknown;
            };
            // The value lies between the floor and the bound.
            let bound = floats.pop().unwrap_or(f64::NAN);
            let is_best = bound - floor <= tolerance.at_least(floor.max(-bound).max(0.0));
            if is_best { Outcome::Found(floats) } else { Outcome::Unknown }
        }
        Ending::Inconsistent(x, weighted) if program.is_refuted_by(&x, &weighted) => Outcome::Infeasible,
        _ => Outcome::Unknown,
    }
}
