//! One call of a query.

use super::answer::{Answer, Status};
use super::{Engine, find, list};
use crate::algebra::dense::Vector;
use crate::limits::{FACTORING_WORK, QUERY_WORK};
use crate::methods::floats::{self, Objective, Outputs};
use crate::methods::optimise;
use crate::methods::task::{Kind, Task};
use crate::planner::query::{Goal, Query};
use nqsynth_runtime::budget::{Budget, Effort};
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::program::{Call, Code, Input, Point, Shape, System};
use nqsynth_runtime::{Optimum, Outcome, Solutions};

impl Query<Shape> {
    /// Answers for any goal. Generated code calls the function for its own, and links no other.
    pub fn answer(&self, code: &dyn Code, inputs: &[Input]) -> Answer {
        match self.goal {
            Goal::One => self.one(code, inputs),
            Goal::All => self.all(code, inputs),
            Goal::Least { .. } => self.least(code, inputs),
        }
    }

    pub fn one(&self, code: &dyn Code, inputs: &[Input]) -> Answer {
        let kinds = self.plain_floats().or(self.is_plain_whole().then_some(&*self.kinds));
        if let Some(answer) = self
            .quickly(kinds, code, inputs, |outputs, call| floats::one(outputs, self.sketch.as_ref(), call))
        {
            return answer;
        }
        self.call(code, inputs, &|task, effort| match find::find(task, &Formula::constant(true), effort) {
            Ok(Outcome::Found(values)) => Answer::exact(Status::Found, [values]),
            Ok(Outcome::Infeasible) => Status::Infeasible.into(),
            _ => Status::Unknown.into(),
        })
    }

    pub fn all(&self, code: &dyn Code, inputs: &[Input]) -> Answer {
        let all = |outputs, call: &mut Call| {
            self.sketch
                .as_ref()
                .and_then(|sketch| floats::all(outputs, sketch, call))
                .map_or(Outcome::Unknown, Outcome::Found)
        };
        if let Some(answer) = self.quickly(self.plain_floats(), code, inputs, all) {
            return answer;
        }
        self.call(code, inputs, &|task, effort| match list::list(task, effort) {
            Solutions::All(solutions) => Answer::exact(Status::Found, solutions),
            Solutions::Partial(solutions) => Answer::exact(Status::Unproved, solutions),
        })
    }

    pub fn least(&self, code: &dyn Code, inputs: &[Input]) -> Answer {
        let Goal::Least { tolerance, nonnegative } = &self.goal else { return Status::Unknown.into() };
        let quick = match (self.polynomial_objective(), self.definitions.last()) {
            (Some(above), _) => self.quickly(self.plain_floats(), code, inputs, |outputs, call| {
                floats::least(outputs, Objective { above, tolerance }, self.sketch.as_ref(), call)
            }),
            (None, above) => {
                self.quickly(self.plain_floats().map(|_| &*self.kinds), code, inputs, |outputs, call| {
                    above.map_or(Outcome::Unknown, |above| {
                        floats::least_highest(outputs, above, tolerance, call)
                    })
                })
            }
        };
        if let Some(answer) = quick {
            return answer;
        }
        self.call(code, inputs, &|task, effort| match optimise::solve(
            task,
            tolerance,
            nonnegative.then_some(Rat::ZERO),
            &Engine,
            effort,
        ) {
            Optimum::Best(values) => Answer::exact(Status::Found, [values]),
            Optimum::Feasible(values) => Answer::exact(Status::Unproved, [values]),
            Optimum::Unbounded => Status::Unbounded.into(),
            Optimum::Infeasible => Status::Infeasible.into(),
            Optimum::Unknown => Status::Unknown.into(),
        })
    }

    /// The one polynomial that bounds the objective, if the bound's factor in it holds no output.
    #[inline]
    fn polynomial_objective(&self) -> Option<&Shape> {
        let (System { polys, formula, vars }, bound) = (self.definitions.last()?, self.system.vars.last()?);
        (formula.len() == 1
            && polys.len() == 1
            && vars.iter().all(|var| var <= bound)
            && *polys[0].terms.last()?.powers == [(*bound, 1)])
        .then(|| &polys[0])
    }

    /// The answer in floats, if they decide it. `kinds` are those of the outputs, if floats apply.
    #[inline]
    fn quickly<'a>(
        &'a self,
        kinds: Option<&'a [Kind]>,
        code: &dyn Code,
        inputs: &[Input],
        decide: impl FnOnce(Outputs<'a>, &mut Call) -> Outcome<Vector>,
    ) -> Option<Answer> {
        let (kinds, mut point) = (kinds?, Point::new(inputs));
        point.prepare_balls(inputs.len() + kinds.len()).then_some(())?;
        match decide(Outputs { system: &self.system, kinds }, &mut Call { code, point: &mut point }) {
            Outcome::Found(floats) => Some(Answer::floats(Status::Found, floats)),
            Outcome::Infeasible => Some(Status::Infeasible.into()),
            Outcome::Unknown => None,
        }
    }

    /// The task at these inputs; `None` if one is not a number.
    pub fn task_at(&self, code: &dyn Code, inputs: &[Input]) -> Option<Task> {
        let mut point = Point::new(inputs);
        point.prepare(0).then_some(())?;
        let call = Call { code, point: &mut point };
        Some(self.task(|system| call.formula(system)))
    }

    fn call(&self, code: &dyn Code, inputs: &[Input], exactly: &dyn Fn(&Task, Effort) -> Answer) -> Answer {
        let Some(task) = self.task_at(code, inputs) else { return Status::Unknown.into() };
        let (extra, unlimited) = (&Budget::new(QUERY_WORK), &Budget::unlimited());
        exactly(
            &task,
            Effort {
                main: if task.thorough { unlimited } else { extra },
                extra,
                factoring: &Budget::new(FACTORING_WORK),
            },
        )
    }
}
