//! The best solution: a descent, and a bound by duality that meets it.

use super::{Outputs, wide_inputs};
use crate::algebra::dense::{Vector, filled};
use crate::algebra::model::Model;
use crate::algebra::smooth::{Ending, Interior, Program};
use crate::limits::QUICK_STEPS;
use crate::methods::convex::inside::facts;
use crate::methods::optimise::Tolerance;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::program::{Call, Shape};

/// `above` is the objective minus its bound, times a factor that holds no output.
pub fn least(outputs: Outputs, above: &Shape, tolerance: &Tolerance, call: &Call) -> Outcome<Vector> {
    let (mut model, inputs, row) =
        (Model::new(outputs.kinds.len()), wide_inputs(call), outputs.system.polys.len());
    outputs.fill(&mut model, call, &inputs);
    call.with_wide_slots(above, &inputs, |slots| {
        // The bound is the highest variable, so its term is the last.
        let Some((bound, terms)) = above.terms.split_last() else { return };
        let scale = slots[bound.slot as usize].times(-bound.factor);
        let is_unit = scale.high.abs() == 1.0 && scale.ball().radius == 0.0;
        let scale = if is_unit { scale } else { Wide::exact(1.0).over(scale) };
        for term in terms {
            let coefficient = slots[term.slot as usize].times(term.factor);
            model.add_term(
                if is_unit { coefficient.times(scale.high as i64) } else { coefficient * scale },
                &term.powers,
                |var| var as usize - inputs.len(),
            );
        }
    });
    model.end_row();
    let program = Program::new(&model, Some(row), facts(&outputs.system.formula));
    match program.descend(filled(0.0, model.width), QUICK_STEPS, |_, _| false) {
        Ending::Stationary(mut stationary) => {
            program.refine(&mut stationary);
            let proved = outputs.settled(&program, &stationary).filter(|(_, point)| {
                let value = model.value(row, point).ball();
                let floor = program.lower_bound(&stationary.x, &program.weighted(&stationary.active));
                floor.is_some_and(|floor| {
                    value.ends().1 - floor <= tolerance.at_least((value.mid.abs() - value.radius).max(0.0))
                })
            });
            proved.map_or(Outcome::Unknown, |(floats, _)| Outcome::Found(floats))
        }
        Ending::Inconsistent(x, weighted) if program.is_refuted_by(&x, &weighted) => Outcome::Infeasible,
        _ => match Program::new(
            &model,
            None,
            facts(&outputs.system.formula).filter(|(_, signs)| *signs != Signs::EQ),
        )
        .interior()
        {
            Interior::Empty => Outcome::Infeasible,
            _ => Outcome::Unknown,
        },
    }
}
