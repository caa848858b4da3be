//! One solution or all of them: lifting in floats finds boxes, and Krawczyk's test settles those on equations.

use super::Question;
use super::problem::Problem;
use super::sketch::Sketch;
use crate::algebra::dense::{Size, Vector};
use crate::methods::task::Kind;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Signs, holds};
use nqsynth_runtime::number::{Ball, Rat};
use nqsynth_runtime::program::survey::survey;
use nqsynth_runtime::program::{Call, Level, Point, Shape, System};

impl Question<'_> {
    /// Passes boxes of the outputs to `visit`, as [`survey`] does. `bound` is the value of the last variable.
    #[inline(always)]
    pub(super) fn survey(
        &self,
        system: &System<Shape>,
        levels: &[Level],
        bound: Option<Rat>,
        mut visit: impl FnMut(&[Ball], &[Signs]) -> Option<()>,
    ) -> Option<()> {
        let (mut point, start) = (Point::new(self.inputs), self.inputs.len());
        let last = self.system.vars[self.kinds.len() - 1];
        point.prepare_balls(last as usize + 1).then_some(())?;
        if let Some(bound) = bound {
            point.extend_to(last as usize + 1);
            point.set(last, bound);
        }
        let call = &mut Call { code: self.code, point: &mut point };
        survey(call, system, levels, self.kinds[0] == Kind::Whole, &mut |call, signs| {
            visit(&call.point.balls()[start..][..levels.len()], signs)
        })
    }
}

#[inline]
pub fn one(
    question: &Question,
    Sketch { levels, system }: &Sketch<Shape>,
    problem: &mut Problem,
) -> Outcome<Vector> {
    let (mut found, mut is_sure, whole) = (None, true, question.kinds[0] == Kind::Whole);
    let end = question.survey(system, levels, None, |region, signs| {
        let fits = |(ball, kind): (&Ball, &Kind)| {
            ball.radius == 0.0 && kind.round(ball.mid) == ball.mid && (!whole || ball.mid.abs() < 1e9)
        };
        if region.iter().zip(question.kinds).all(fits)
            && holds(&system.formula, &mut |&index, wanted| signs[index as usize].within(wanted))
        {
            found = Some(region.len().map(region, 0.0, |ball| ball.mid));
        } else if !whole {
            found = problem.fill(None)?.solution_in(region, false);
        }
        is_sure = false;
        found.is_none().then_some(())
    });
    found
        .map_or(if end.is_some() && is_sure { Outcome::Infeasible } else { Outcome::Unknown }, Outcome::Found)
}

/// Appends the outputs of each solution in turn, with the solutions in ascending order.
#[inline]
pub fn all(question: &Question, problem: &mut Problem, found: &mut Vector) -> Option<()> {
    let Sketch { levels, system } = question.sketch?;
    question.survey(system, levels, None, |region, _| {
        // A side of length zero may be the sample of a whole gap.
        region.iter().all(|side| side.radius > 0.0).then_some(())?;
        let floats = problem.fill(None)?.solution_in(region, true)?;
        if !floats.is_empty() {
            super::insert(found, &floats);
        }
        Some(())
    })
}
