//! The best solution: a descent, and a bound by duality that meets it, or else a survey that finds nothing better.

use super::projection::project;
use super::sketch::Sketch;
use super::{Objective, Outputs, wide_inputs};
use crate::algebra::dense::{Vector, filled};
use crate::algebra::model::Model;
use crate::algebra::smooth::{Ending, Interior, Program};
use crate::limits::{QUICK_DESCENTS, QUICK_STEPS};

use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Signs, facts};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::program::survey::survey;
use nqsynth_runtime::program::{Call, Shape};

/// The sketch is of the solutions whose value is below the bound on the objective.
pub fn least(
    outputs: Outputs,
    objective: Objective,
    sketch: Option<&Sketch<Shape>>,
    call: &mut Call,
) -> Outcome<Vector> {
    let inputs = wide_inputs(call);
    match project(outputs, objective, call, &inputs) {
        Outcome::Unknown => {}
        outcome => return outcome,
    }
    let mut model = Model::new(outputs.kinds.len());
    outputs.fill(&mut model, call, &inputs);
    for (coefficient, powers) in objective.terms(&mut call.wide_slots(&inputs)) {
        model.add_term(coefficient, powers, |var| var as usize - inputs.len());
    }
    model.end_row();
    descend(outputs, objective, &model, sketch, call)
}

#[inline(never)]
fn descend(
    outputs: Outputs,
    objective: Objective,
    model: &Model,
    sketch: Option<&Sketch<Shape>>,
    call: &mut Call,
) -> Outcome<Vector> {
    let (formula, row) = (&outputs.system.formula, outputs.system.polys.len());
    let (program, mut start) = (Program::new(model, Some(row), facts(formula)), filled(0.0, model.width));
    // The best floats so far, and what a solution must be below to beat them by the tolerance.
    let mut best: Option<(Vector, f64)> = None;
    for round in 0..QUICK_DESCENTS {
        match program.descend(start.clone(), QUICK_STEPS, |_, _| false) {
            Ending::Stationary(mut stationary) => {
                program.refine(&mut stationary);
                if let Some(floats) = outputs.settled(&program, &stationary) {
                    let value = model.precise_value(row, &floats).ball();
                    let cutoff = (value.ends().1
                        - objective.tolerance.at_least((value.mid.abs() - value.radius).max(0.0)))
                    .next_up();
                    if program
                        .lower_bound(&stationary.x, &program.weighted(&stationary.active))
                        .is_some_and(|floor| floor >= cutoff)
                    {
                        return Outcome::Found(floats);
                    }
                    if best.as_ref().is_none_or(|(_, known)| cutoff < *known) {
                        best = Some((floats, cutoff));
                    }
                }
            }
            Ending::Inconsistent(x, weighted) if program.is_refuted_by(&x, &weighted) => {
                return Outcome::Infeasible;
            }
            _ if round > 0 => {}
            _ => {
                let inequalities =
                    Program::new(model, None, facts(formula).filter(|(_, signs)| *signs != Signs::EQ));
                if matches!(inequalities.interior(), Interior::Empty) {
                    return Outcome::Infeasible;
                }
            }
        }
        // Without a solution, a large bound serves to find a start.
        let Some((Sketch { levels, system }, cutoff)) =
            sketch.zip(Rat::from_f64(best.as_ref().map_or(1e4, |(_, cutoff)| *cutoff)))
        else {
            break;
        };
        let (inputs, before) = (call.point.inputs().len(), start.clone());
        let bound = outputs.system.vars[model.width];
        call.point.extend_to(bound as usize + 1);
        call.point.set(bound, cutoff);
        let end = survey(call, system, levels, false, &mut |call, _| {
            start.iter_mut().zip(&call.point.balls()[inputs..]).for_each(|(x, ball)| *x = ball.mid);
            None
        });
        match (end, best.take()) {
            (Some(()), Some((floats, _))) => return Outcome::Found(floats),
            (None, kept) if start != before => best = kept,
            _ => break,
        }
    }
    Outcome::Unknown
}
