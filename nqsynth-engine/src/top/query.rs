//! One call of a query.

use super::answer::{Answer, Status};
use super::{Engine, find, list};
use crate::algebra::dense::Vector;
use crate::limits::{BRIEF_WORK, FACTORING_WORK, QUERY_WORK};
use crate::methods::floats::chain::{self, Link};
use crate::methods::floats::definitions::{has_equation, is_extreme, is_root};
use crate::methods::floats::{self, Objective, Question, projection};
use crate::methods::task::{Kind, Task};
use crate::methods::{optimise, units};
use crate::planner::query::{Basis, Goal, Query};
use core::cell::Cell;
use nqsynth_runtime::budget::{Budget, Effort};
use nqsynth_runtime::number::{Ball, Rat, Wide};
use nqsynth_runtime::program::{Call, Code, Input, Point, Shape, System};
use nqsynth_runtime::{Optimum, Outcome, Solutions, Values};

/// The exact methods for one goal.
type Exactly<'a> = &'a dyn Fn(&Task, Effort) -> Answer;

/// Generated code calls the functions for its own goal and shortcut, and links no other.
impl Query<Shape> {
    /// Whether floats get the first try. Then the code must have its precise form.
    pub fn tries_floats(&self) -> bool {
        let are_defined = |own: &[System<Shape>]| {
            let vars =
                self.system.vars.iter().zip(self.kinds.iter()).filter(|(_, kind)| **kind == Kind::Defined);
            own.iter().all(is_root)
                || own.iter().zip(vars).all(|(own, (&var, _))| !is_root(own) && is_extreme(own, var))
                    && !has_equation(&self.system.formula)
        };
        let are_all = |fits: fn(Kind) -> bool| self.kinds.iter().all(|&kind| fits(kind));
        match (self.goal, &self.definitions[..]) {
            _ if !self.kinds.first().is_some_and(|kind| kind.is_output()) => false,
            (Goal::All, _) => are_all(Kind::is_float) || are_all(|kind| kind == Kind::Whole),
            (Goal::One, definitions) => {
                are_all(|kind| kind.is_output() || kind == Kind::Defined) && are_defined(definitions)
            }
            // One whole output has a quick exact method.
            (_, [above]) if self.kinds[0] == Kind::Whole => {
                self.kinds.len() > 2
                    && are_all(|kind| matches!(kind, Kind::Whole | Kind::Value))
                    && floats::polynomial(above).is_some()
            }
            // An objective is read at the floats, where an equation in it would not hold.
            (_, [definitions @ .., above]) if !has_equation(&above.formula) => {
                are_all(|kind| {
                    kind.is_float() || matches!(kind, Kind::Rational | Kind::Defined | Kind::Value)
                }) && are_defined(definitions)
            }
            _ => false,
        }
    }

    /// By a chain whose first table this is, if that decides.
    pub fn along(&self, links: &[Link], first: &[Ball], code: &dyn Code, inputs: &[Input]) -> Option<Answer> {
        let (mut found, wants_all) = (Vector::new(), matches!(self.goal, Goal::All));
        chain::solve(&self.question(code, inputs, &Cell::new(false)), links, first, wants_all, &mut found)?;
        Some(Answer::floats(
            if found.is_empty() && !wants_all { Status::Infeasible } else { Status::Found },
            found,
        ))
    }

    /// From the table of a polyhedron, if that decides.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn nearest(&self, table: &[Wide], inputs: &[Input]) -> Option<Answer> {
        let Goal::Least { tolerance, nonnegative } = &self.goal else { return None };
        inputs.iter().all(|input| input.is_number()).then_some(())?;
        match projection::project(&self.system, table, tolerance, *nonnegative) {
            Outcome::Found(floats) => Some(Answer::floats(Status::Found, floats)),
            Outcome::Infeasible => Some(Status::Infeasible.into()),
            Outcome::Unknown => None,
        }
    }

    /// `floats` is what `tries_floats` returns.
    pub fn one(&self, floats: bool, code: &dyn Code, inputs: &[Input]) -> Answer {
        let (mut near, has_untold_zero) = (None, Cell::new(false));
        let question = self.question(code, inputs, &has_untold_zero);
        let in_floats = match if floats { floats::one(&question, &mut near) } else { Outcome::Unknown } {
            Outcome::Found(floats) => Some(Answer::floats(Status::Found, floats)),
            Outcome::Infeasible => return Status::Infeasible.into(),
            Outcome::Unknown => None,
        };
        self.finish(&question, in_floats, &|task, effort| match find::from(task, near.as_deref(), effort) {
            Ok(Outcome::Found(values)) => exact(task, Status::Found, [values]),
            Ok(Outcome::Infeasible) => Status::Infeasible.into(),
            _ => Status::Unknown.into(),
        })
    }

    pub fn all(&self, floats: bool, code: &dyn Code, inputs: &[Input]) -> Answer {
        let (mut found, has_untold_zero) = (Vector::new(), Cell::new(false));
        let question = self.question(code, inputs, &has_untold_zero);
        let is_whole = floats && floats::all(&question, &mut found).is_some();
        let in_floats = is_whole.then(|| Answer::floats(Status::Found, found));
        self.finish(&question, in_floats, &|task, effort| match list::list(task, effort) {
            Solutions::All(solutions) => exact(task, Status::Found, solutions),
            Solutions::Partial(solutions) => exact(task, Status::Unproved, solutions),
        })
    }

    pub fn least(&self, floats: bool, code: &dyn Code, inputs: &[Input]) -> Answer {
        let (Goal::Least { tolerance, nonnegative }, Some(above)) = (&self.goal, self.definitions.last())
        else {
            return Status::Unknown.into();
        };
        let objective = Objective {
            above,
            tolerance,
            is_nonnegative: *nonnegative,
            is_complete: self.basis != Basis::Search,
        };
        let has_untold_zero = Cell::new(false);
        let question = self.question(code, inputs, &has_untold_zero);
        if floats && self.kinds[0] == Kind::Rational {
            match floats::vertex(&question, objective) {
                Some(Outcome::Found(x)) => return Answer::exact(Status::Found, [(0..).zip(x).collect()]),
                Some(Outcome::Infeasible) => return Status::Infeasible.into(),
                _ => {}
            }
        }
        let in_floats = match if floats { floats::least(&question, objective) } else { Optimum::Unknown } {
            Optimum::Best(floats) => Some(Answer::floats(Status::Found, floats)),
            Optimum::Unbounded => return Status::Unbounded.into(),
            Optimum::Infeasible => return Status::Infeasible.into(),
            Optimum::Feasible(_) | Optimum::Unknown => None,
        };
        self.finish(&question, in_floats, &|task, effort| match optimise::solve(
            task,
            tolerance,
            nonnegative.then_some(Rat::ZERO),
            &Engine,
            effort,
        ) {
            Optimum::Best(values) => exact(task, Status::Found, [values]),
            Optimum::Feasible(values) => exact(task, Status::Unproved, [values]),
            Optimum::Unbounded => Status::Unbounded.into(),
            Optimum::Infeasible => Status::Infeasible.into(),
            Optimum::Unknown => Status::Unknown.into(),
        })
    }

    #[inline(always)]
    fn question<'a>(
        &'a self,
        code: &'a dyn Code,
        inputs: &'a [Input],
        has_untold_zero: &'a Cell<bool>,
    ) -> Question<'a> {
        let definitions = &self.definitions
            [..self.definitions.len() - usize::from(matches!(self.goal, Goal::Least { .. }))];
        Question {
            system: &self.system,
            definitions,
            kinds: &self.kinds,
            sketch: self.sketch.as_ref(),
            code,
            inputs,
            has_untold_zero,
        }
    }

    /// The task at these inputs; `None` if one is not a number.
    pub fn task_at(&self, code: &dyn Code, inputs: &[Input]) -> Option<Task> {
        let mut point = Point::new(inputs);
        point.prepare(0).then_some(())?;
        let call = Call { code, point: &mut point };
        Some(self.task(|system| call.formula(system)))
    }

    /// The answer in floats, or that of the exact methods if there is none. Those also get a brief try at a zero that
    /// floats could not tell.
    #[inline(always)]
    fn finish(&self, question: &Question, in_floats: Option<Answer>, exactly: Exactly) -> Answer {
        match in_floats {
            Some(answer) if !question.has_untold_zero.get() => answer,
            Some(answer) => self.briefly(question, answer, exactly),
            None => self.in_full(question, exactly),
        }
    }

    #[inline(never)]
    fn briefly(&self, question: &Question, in_floats: Answer, exactly: Exactly) -> Answer {
        let Some(task) = self.task_at(question.code, question.inputs).map(units::balanced) else {
            return in_floats;
        };
        let budget = Budget::new(BRIEF_WORK);
        let exact = exactly(&task, Effort::within(&budget));
        let mut answer = if exact.status == Status::Found { exact } else { in_floats };
        answer.work = budget.spent();
        answer
    }

    #[inline(never)]
    fn in_full(&self, question: &Question, exactly: Exactly) -> Answer {
        let Some(task) = self.task_at(question.code, question.inputs) else { return Status::Unknown.into() };
        let (extra, unlimited, factoring) =
            (&Budget::new(QUERY_WORK), &Budget::unlimited(), &Budget::new(FACTORING_WORK));
        let main = if task.thorough { unlimited } else { extra };
        let mut answer = exactly(&units::balanced(task), Effort { main, extra, factoring });
        answer.work = extra.spent() + unlimited.spent() + factoring.spent();
        answer
    }
}

/// The answer with these solutions of a task.
fn exact(task: &Task, status: Status, solutions: impl IntoIterator<Item = Values>) -> Answer {
    Answer::exact(status, solutions.into_iter().map(|values| units::restored(task, values)))
}
