//! One solution by lifting in floats.

use super::answer::{Answer, Status};
use crate::methods::task::Kind;
use crate::planner::query::Query;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::holds;
use nqsynth_runtime::number::Ball;
use nqsynth_runtime::program::survey::survey;
use nqsynth_runtime::program::{Call, Code, Input, Point, Shape};

/// Whole outputs beyond this are left to exact roots.
const LARGEST_WHOLE: f64 = 1e9;

/// The first sample at which the signs show that the spec holds, or the proof that no cell can hold a solution.
#[inline]
pub fn one(query: &Query<Shape>, code: &dyn Code, inputs: &[Input], budget: &Budget) -> Option<Answer> {
    let (projection, mut point) = (query.projection.as_ref()?, Point::new(inputs));
    if !point.prepare_balls(*query.system.vars.last()? as usize + 1) {
        return None;
    }
    let (mut found, mut is_empty, is_whole) = (None, true, query.kinds[0] == Kind::Whole);
    let fits = |(ball, kind): (&Ball, &Kind)| {
        ball.radius == 0.0
            && kind.floats().round(ball.mid) == ball.mid
            && (!is_whole || ball.mid.abs() < LARGEST_WHOLE)
    };
    let call = &mut Call { code, point: &mut point, budget };
    let end = survey(call, &projection.system, &projection.levels, is_whole, &mut |call, signs| {
        let sample = &call.point.balls()[inputs.len()..][..projection.levels.len()];
        let is_met = &mut |&index: &u32, wanted| signs[index as usize].within(wanted);
        if sample.iter().zip(query.kinds.iter()).all(fits) && holds(&projection.system.formula, is_met) {
            found = Some(Answer::floats(Status::Found, sample.iter().map(|ball| ball.mid).collected()));
        }
        is_empty = false;
        found.is_none().then_some(())
    });
    found.or_else(|| (end.is_some() && is_empty).then(|| Status::Infeasible.into()))
}
