//! One solution or all of them: lifting in floats finds boxes, and Krawczyk's test settles those on equations.

use super::sketch::Sketch;
use super::{Outputs, holds_at, wide_inputs};
use crate::algebra::dense::{Vector, filled};
use crate::algebra::model::Model;
use crate::algebra::newton::enclose_zero;
use crate::algebra::smooth::{Ending, Program, exactly};
use crate::limits::QUICK_STEPS;
use crate::methods::convex::inside;
use crate::methods::task::Kind;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Node, Signs, facts, holds};
use nqsynth_runtime::number::{Ball, Wide, short_float_between};
use nqsynth_runtime::program::survey::survey;
use nqsynth_runtime::program::{Call, Shape};

impl Outputs<'_> {
    /// The model of the system, which is filled at its first use.
    #[inline]
    fn model<'m>(&self, model: &'m mut Model, call: &Call) -> &'m Model {
        if model.is_empty() {
            self.fill(model, call, &wide_inputs(call));
        }
        model
    }

    /// The floats of a solution in the box. With `alone`, it is the only zero of its equations there.
    fn settle(&self, model: &Model, region: &[Ball], alone: bool) -> Option<Vector> {
        let mut rows = Vector::<usize>::new();
        for node in self.system.formula.iter() {
            if let &Node::Atom(row, Signs::EQ) = node
                && !rows.contains(&(row as usize))
                && model.value(row as usize, region).sign().is_none()
            {
                rows.push(row as usize);
            }
        }
        // To be the only one, a solution must be pinned down by equations that the spec requires.
        (!alone
            || rows.len() == region.len()
                && rows.iter().all(|&row| facts(&self.system.formula).any(|fact| fact == (row, Signs::EQ))))
        .then_some(())?;
        let (mut start, mut reach, mut frozen) =
            (filled(0.0, region.len()), filled(0.0, if alone { region.len() } else { 0 }), Vector::new());
        start.iter_mut().zip(region).for_each(|(x, ball)| *x = ball.mid);
        reach.iter_mut().zip(region).for_each(|(reach, ball)| *reach = ball.radius);
        frozen.extend((0..region.len()).filter(|&place| region[place].radius == 0.0));
        let exact = enclose_zero(model, &rows, &start, &reach, &frozen)?;
        let is_inside =
            |(x, ball): (&Wide, &Ball)| (x.high - ball.mid).abs() + x.ball().radius < 0.99 * ball.radius;
        (!alone || exact.iter().zip(region).all(is_inside)).then_some(())?;
        start.iter_mut().zip(&exact).zip(self.kinds).for_each(|((x, exact), kind)| {
            *x = if exact.sign().is_some() { kind.round(exact.high) } else { 0.0 }
        });
        let is_near = self.is_near(&start, &exact);
        (is_near
            && holds_at(&self.system.formula, model, [&exactly(&start), &exact], |row, signs| {
                signs == Signs::EQ && rows.contains(&row)
            }))
        .then_some(start)
    }
}

/// The outputs' part of the call's point.
#[inline]
fn region<'a>(call: &'a Call, outputs: &Outputs) -> &'a [Ball] {
    &call.point.balls()[call.point.inputs().len()..][..outputs.kinds.len()]
}

pub fn one(outputs: Outputs, sketch: Option<&Sketch<Shape>>, call: &mut Call) -> Outcome<Vector> {
    let whole = outputs.kinds.contains(&Kind::Whole);
    if whole && sketch.is_none() {
        return super::integers::search(outputs, call);
    }
    let mut model = Model::new(outputs.kinds.len());
    if let Some(Sketch { levels, system }) = sketch {
        let (mut found, mut is_sure) = (None, true);
        let end = survey(call, system, levels, whole, &mut |call, signs| {
            let region = region(call, &outputs);
            let fits = |(ball, kind): (&Ball, &Kind)| {
                ball.radius == 0.0 && kind.round(ball.mid) == ball.mid && (!whole || ball.mid.abs() < 1e9)
            };
            if region.iter().zip(outputs.kinds).all(fits)
                && holds(&system.formula, &mut |&index, wanted| signs[index as usize].within(wanted))
            {
                found = Some(region.iter().map(|ball| ball.mid).collect());
            } else if !whole {
                found = outputs.settle(outputs.model(&mut model, call), region, false);
            }
            is_sure = false;
            found.is_none().then_some(())
        });
        return found.map_or(
            if end.is_some() && is_sure { Outcome::Infeasible } else { Outcome::Unknown },
            Outcome::Found,
        );
    }
    let (model, formula) = (outputs.model(&mut model, call), &outputs.system.formula);
    let choose = |place: usize, lo, hi| {
        short_float_between(lo, hi).map(|x| outputs.kinds[place].round(x)).map(|x| (x, Ball::exact(x)))
    };
    match inside::solve(formula, model, choose) {
        Outcome::Unknown => {}
        outcome => return outcome,
    }
    // Any start will do that has no symmetry.
    let (program, start) = (
        Program::new(model, None, facts(formula)),
        (0..model.width).map(|place| 0.3 + (place * 7 % 11) as f64 / 16.0),
    );
    let Ending::Stationary(mut stationary) = program.descend(start.collect(), QUICK_STEPS, |_, _| false)
    else {
        return Outcome::Unknown;
    };
    program.refine(&mut stationary);
    outputs.settled(&program, &stationary).map_or(Outcome::Unknown, Outcome::Found)
}

/// The outputs of each solution in turn, with the solutions in ascending order.
pub fn all(outputs: Outputs, Sketch { levels, system }: &Sketch<Shape>, call: &mut Call) -> Option<Vector> {
    let (mut found, width) = (Vector::new(), outputs.kinds.len());
    let mut model = Model::new(width);
    survey(call, system, levels, false, &mut |call, _| {
        let floats = outputs.settle(outputs.model(&mut model, call), region(call, &outputs), true)?;
        let place = found.chunks(width).take_while(|known| *known < &floats[..]).count();
        found.insert_from_slice(place * width, &floats);
        Some(())
    })?;
    Some(found)
}
