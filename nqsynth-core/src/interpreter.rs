//! Runs a program without generating code.

use crate::graph::Tabulated;
use crate::ordinary::decides_ordinary_inputs;
use nqsynth_engine::limits::{BOX_PRECISION, SHORT_WORK};
use nqsynth_engine::methods::task::{Kind, Task};
use nqsynth_engine::methods::{lifting, optimise};
use nqsynth_engine::planner::Plan;
use nqsynth_engine::planner::polyhedron::Form;
use nqsynth_engine::planner::query::{Goal, Query};
use nqsynth_engine::planner::shortcut::Shortcut;
use nqsynth_engine::planner::stages::{self, Limit, Stage};
use nqsynth_engine::top::answer::{Answer, Doubt, Status};
use nqsynth_engine::top::exactly::{self, Exactly};
use nqsynth_engine::top::lists::Listed;
use nqsynth_engine::top::query::Staged;
use nqsynth_engine::top::run::{self, Turn};
use nqsynth_engine::top::{compile, has_real_solution};
use nqsynth_numeric::closed_form::{Adds, Gathering, project};
use nqsynth_numeric::expression::{Lists, Spec, Template, Unrolled};
use nqsynth_runtime::budget::{Budget, Effort};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::{
    Approximate, Code, Coefficients, Compiled, Exact, Filler, Input, Judge, Pieces, Point, Precise, Shape,
    exact_sign,
};
use nqsynth_runtime::{BigRational, Outcome, Values};

pub struct Interpreter {
    program: Runnable<Compiled>,
    /// The numbers of inputs and of all named variables.
    inputs: Var,
    named: Var,
    maximizes: bool,
    limit: Limit,
}

pub(crate) enum Runnable<Steps> {
    Steps(Steps),
    Query(Box<CompiledQuery>),
    Lists(Box<CompiledLists>),
}

/// A spec with lists, and the plan and the code of its polyhedron if it is one.
#[derive(Clone, Debug)]
pub(crate) struct CompiledLists {
    pub goal: Goal,
    pub template: Template,
    pub gathering: Option<(Gathering, Vec<Vec<Coefficients>>)>,
    pub stages: Vec<Stage>,
    pub limit: Limit,
}

impl CompiledLists {
    pub fn new(
        goal: Goal,
        mut template: Template,
        gathering: Option<(Gathering, Vec<Vec<Poly>>)>,
        limit: Limit,
    ) -> Self {
        let form = gathering.as_ref().map(|(plan, tables)| {
            let has_sums = plan.passes.iter().any(|pass| matches!(pass.adds, Adds::Terms(..)));
            // A quadratic that is never below zero is convex.
            let is_convex = matches!(goal, Goal::Least { nonnegative: true, .. });
            // The closed form fails at a tolerance of zero, and at a strict bound that a list may put at zero.
            let has_tolerance = matches!(goal, Goal::Least { tolerance, .. } if tolerance.ratio > 0.0);
            if has_sums || !has_tolerance || plan.has_strict_rows() {
                // So a quick function keeps its search.
                return Form { is_strictly_convex: false, is_small: false };
            }
            Form::of(&tables[0], template.start.outputs, is_convex)
        });
        let stages = stages::with_lists(goal, &template.start, form, limit);
        template.start = limit.restrict(template.start);
        Self {
            goal,
            template,
            gathering: gathering.map(|(plan, tables)| (plan, compiled(tables))),
            stages,
            limit,
        }
    }

    /// What the generated function does.
    fn answer<'i>(&self, inputs: &[Input<'i>], lists: Lists<'_, 'i>) -> Answer {
        let Linking { turns, exactly } = Linking::of(self.goal, &self.stages, None);
        let listed = Listed {
            goal: self.goal,
            template: &self.template,
            stages: &turns.iter().map(|(turn, _)| *turn).collected::<Vec<_>>(),
            exactly: exactly.map(|(exactly, _)| exactly),
            limit: self.limit,
        };
        let quick = self.gathering.as_ref().and_then(|(gathering, tables)| {
            listed.polyhedron(project, gathering, inputs, &lists, &|piece, point, table| {
                let mut machine = Filler::over(point, table);
                for entry in tables[piece as usize].iter() {
                    entry.evaluate(&mut machine);
                }
            })
        });
        quick.unwrap_or_else(|| listed.call(inputs, lists))
    }
}

/// Each entry is evaluated by itself, so that none has a denominator to clear.
fn compiled(tables: Vec<Vec<Poly>>) -> Vec<Vec<Coefficients>> {
    let entries =
        |table: Vec<Poly>| table.into_iter().map(|entry| Coefficients::new(vec![entry])).collected();
    tables.into_iter().map(entries).collected()
}

/// The functions that some stages need, each with its name.
pub(crate) struct Linking {
    pub turns: Vec<(Turn, &'static str)>,
    pub exactly: Option<(Exactly, &'static str)>,
}

impl Linking {
    pub fn of(goal: Goal, stages: &[Stage], query: Option<&Query<Shape>>) -> Self {
        Self {
            turns: stages.iter().filter_map(|&stage| run::link(stage)).collected(),
            exactly: stages.contains(&Stage::Exact).then(|| exactly::link(goal, query)),
        }
    }
}

/// A query with its stages, and its polynomials compiled.
pub(crate) struct CompiledQuery {
    pub goal: Goal,
    pub stages: Vec<Stage>,
    pub spec: Option<Spec>,
    pub query: Option<Query<Shape>>,
    pub pieces: Vec<Coefficients>,
    pub shortcut: Option<Shortcut>,
    /// Those of the shortcut.
    pub tables: Vec<Vec<Coefficients>>,
    pub limit: Limit,
}

impl CompiledQuery {
    pub fn new(
        goal: Goal,
        spec: Option<&Spec>,
        query: Option<&Query<Poly>>,
        tabulated: Option<Tabulated>,
        limit: Limit,
    ) -> Self {
        let (mut pieces, (shortcut, tables)) = (Pieces::default(), tabulated.unzip());
        let stages = stages::stages(goal, query, shortcut.as_ref(), spec, limit);
        let system = query.map(|query| &query.system);
        let query = query.map(|query| query.map(&mut |poly, vars| pieces.shape(poly, vars)));
        let tables = compiled(tables.unwrap_or_default());
        let spec = spec.map(|spec| limit.restrict(spec.clone()));
        let mut compiled =
            Self { goal, stages, spec, query, pieces: pieces.into_code(), shortcut, tables, limit };
        if let (Limit::Quick, Some(system)) = (limit, system) {
            let (mut stages, inputs) = (compiled.stages.clone(), system.vars[0] as usize);
            let decides =
                |inputs: &[Input]| compiled.closed_form(&compiled.staged(&[], None), inputs).is_some();
            stages::spare_the_search(&mut stages, system, &|| decides_ordinary_inputs(inputs, &decides));
            compiled.stages = stages;
        }
        compiled
    }

    /// What the generated function does.
    fn answer(&self, inputs: &[Input]) -> Answer {
        let Linking { turns, exactly } = Linking::of(self.goal, &self.stages, self.query.as_ref());
        let turns: Vec<Turn> = turns.iter().map(|(turn, _)| *turn).collected();
        let staged = self.staged(&turns, exactly.map(|(exactly, _)| exactly));
        self.closed_form(&staged, inputs).unwrap_or_else(|| staged.call(self, inputs))
    }

    fn staged<'a>(&'a self, stages: &'a [Turn], exactly: Option<Exactly>) -> Staged<'a> {
        let (spec, query) = (self.spec.as_ref(), self.query.as_ref());
        Staged { goal: self.goal, stages, spec, query, exactly, most_work: self.limit.most_work() }
    }

    fn closed_form(&self, staged: &Staged, inputs: &[Input]) -> Option<Answer> {
        match &self.shortcut {
            Some(Shortcut::Polyhedron(_)) => {
                let point: Vec<_> = inputs.iter().map(|input| input.wide()).collected();
                let mut machine = Precise::new(&point);
                self.table(0, &mut machine);
                staged.polyhedron(project, machine.results(), inputs)
            }
            Some(Shortcut::Triangular(links)) => {
                let point: Vec<_> = inputs.iter().map(|input| input.ball()).collected();
                let mut machine = Approximate::new(&point);
                let definitions = self.tables.len() - 2 * links.len();
                for entry in self.tables[0].iter().filter(|_| definitions == 0) {
                    entry.evaluate(&mut machine);
                }
                staged.triangular(links, definitions, machine.results(), self, inputs)
            }
            Some(Shortcut::Angles(angles)) => staged.angles(angles, self, inputs),
            None => None,
        }
    }

    /// The objective at some outputs, and whether that is exact.
    fn objective(&self, inputs: &[Input], values: &Values) -> Option<(Rat, bool)> {
        let of_graph = || {
            self.spec
                .as_ref()?
                .objective_at(inputs, values.iter().map(|(_, value)| value.clone()).collected())
        };
        let Some(query) = &self.query else { return of_graph() };
        // The expansion of a fit to hundreds of points takes far longer to evaluate than its closed form takes to solve it.
        if matches!(self.shortcut, Some(Shortcut::Polyhedron(_)))
            && let Some(exact @ (_, true)) = of_graph()
        {
            return Some(exact);
        }
        let task = query.task_at(self, inputs, &Budget::unlimited())?;
        let [least, most] = optimise::bounds(&task, values, BOX_PRECISION, &Budget::unlimited()).ok()?;
        let root = optimise::value(&task, values, &Budget::new(SHORT_WORK)).ok();
        let exact = root.and_then(|root| root.as_exact().cloned());
        let is_exact = exact.is_some() || least == most;
        Some((exact.unwrap_or(most), is_exact))
    }
}

impl Code for CompiledQuery {
    fn approximate(&self, piece: u32, machine: &mut Approximate) {
        self.pieces.approximate(piece, machine);
    }

    fn exact(&self, piece: u32, machine: &mut Exact) {
        self.pieces.exact(piece, machine);
    }

    fn judge(&self) -> Option<Judge> {
        (self.limit != Limit::Quick).then_some(exact_sign)
    }

    fn table(&self, number: u32, machine: &mut Precise) {
        for entry in self.tables[number as usize].iter() {
            entry.evaluate(machine);
        }
    }
}

impl Interpreter {
    pub(crate) fn new(
        program: Runnable<&Plan>,
        inputs: Var,
        named: Var,
        maximizes: bool,
        limit: Limit,
    ) -> Self {
        let program = match program {
            Runnable::Steps(plan) => Runnable::Steps(compile(plan)),
            Runnable::Query(query) => Runnable::Query(query),
            Runnable::Lists(lists) => Runnable::Lists(lists),
        };
        Self { program, inputs, named, maximizes, limit }
    }

    pub fn answer(&self, inputs: &[Input]) -> Answer {
        self.answer_with(inputs, &|_, _| None)
    }

    /// `lists` has the [columns](crate::Names::columns).
    pub fn answer_with<'i>(&self, inputs: &[Input<'i>], lists: Lists<'_, 'i>) -> Answer {
        let Compiled { root, code, variables } = match &self.program {
            Runnable::Steps(compiled) => compiled,
            Runnable::Query(query) => return query.answer(inputs),
            Runnable::Lists(program) => return program.answer(inputs, lists),
        };
        let mut point = Point::new(inputs);
        let (outcome, work) = Effort::per_call(self.limit.most_work(), |effort| {
            point.run_with(root, code, self.named.max(*variables), effort)
        });
        let mut answer = match outcome.unwrap_or(Outcome::Unknown) {
            Outcome::Found(()) => Answer::exact(
                Status::Found,
                [(self.inputs..self.named).map(|var| (var, point.value(var).clone())).collected()],
            ),
            Outcome::Infeasible => Status::Infeasible.into(),
            Outcome::Unknown if !inputs.iter().all(Input::is_number) => Doubt::NotANumber.into(),
            Outcome::Unknown => Status::Unknown.into(),
        };
        answer.work = work;
        answer
    }

    /// The first `outputs` outputs of a program that finds one solution.
    pub fn run(&self, inputs: &[&BigRational], outputs: usize) -> Outcome<Vec<BigRational>> {
        let mut answer =
            self.answer(&inputs.iter().map(|input| Input::Rational(input)).collected::<Vec<_>>());
        let values = (0..if answer.is_empty() { 0 } else { outputs }).map(|_| answer.take()).collected();
        answer.outcome(|_| ()).map(|()| values)
    }

    /// The user's objective at a solution, and whether that is exact rather than right to a float's precision.
    pub fn objective(&self, inputs: &[Input], outputs: &[Rat]) -> Option<(Rat, bool)> {
        self.objective_with(inputs, &|_, _| None, outputs)
    }

    pub fn objective_with<'i>(
        &self,
        inputs: &[Input<'i>],
        lists: Lists<'_, 'i>,
        outputs: &[Rat],
    ) -> Option<(Rat, bool)> {
        let (goal, (value, is_exact)) = match &self.program {
            Runnable::Steps(_) => return None,
            Runnable::Query(query) => (
                query.goal,
                query.objective(inputs, &(self.inputs..).zip(outputs.iter().cloned()).collected())?,
            ),
            Runnable::Lists(program) => {
                let Unrolled { spec, inputs, .. } = program.template.unroll(inputs, lists, u64::MAX).ok()?;
                (program.goal, spec.objective_at(&inputs, outputs.into())?)
            }
        };
        let Goal::Least { tolerance, .. } = goal else { return None };
        let value = if self.maximizes { -&value } else { value }.reduced();
        if !tolerance.rooted {
            return Some((value, is_exact));
        }
        let (square, den): (Int, _) = (&(value.num * &value.den) << 256, &value.den << 128);
        Some((Rat { num: square.sqrt(), den }.reduced(), is_exact && square.exact_sqrt().is_some()))
    }
}

/// Tells where a spec with rational outputs has real solutions. All of its checks share one allowance.
pub struct RealCheck {
    task: Task,
    formula: Formula,
    budget: Budget,
}

impl RealCheck {
    /// `None` if real solutions imply rational ones, or the outputs are not rational.
    pub(crate) fn new(task: Task) -> Option<Self> {
        let (formula, vars) = (task.working(&Formula::constant(true)), task.unknowns());
        let applies = task.has(|kind| kind == Kind::Rational)
            && !task.has(Kind::is_whole)
            && (task.has(Kind::is_inner) || !lifting::real_implies_rational(&formula, &vars));
        applies.then(|| Self { task, formula, budget: Budget::new(crate::limits::REAL_CHECK_WORK) })
    }

    /// True only if there is a real solution at these inputs.
    pub fn finds_solution(&self, inputs: &[Rat]) -> bool {
        let check = |budget: &Budget| {
            budget.spend(1_000).ok()?;
            let values: Values = (0..).zip(inputs.iter().cloned()).collected();
            Some(has_real_solution(&self.task, &self.formula.at(&values, budget).ok()?, budget))
        };
        self.budget.share(crate::limits::REAL_CHECK_WORK / 16, check) == Some(true)
    }
}
