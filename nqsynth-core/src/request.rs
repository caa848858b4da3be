//! A request, and its way from text through the cache to a program.

use crate::cache::{Cache, Key, Slot};
use crate::error::{Error, Span, Subject};
use crate::interpreter::{CompiledLists, Interpreter, RealCheck};
use crate::names::Names;
use crate::options::{Options, SolverUse, Strategy};
use crate::program::{Body, Obstacle, Program};
use crate::section::Section;
use crate::solver::{INSTALL_ADVICE, Solvers};
use crate::source::Source;
use crate::spec::{Expansion, was_misread};
use crate::syntax::{Op, Parsed, Text, Tree};
use crate::synthesis::Synthesis;
use crate::{effort, gathering, graph, limits, show, strategy};
use nqsynth_engine::methods::task::{Kind, Task};
use nqsynth_engine::planner::query::Goal;
use nqsynth_numeric::expression::Tolerance;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::Var;
use std::time::Instant;

#[derive(Clone, Debug)]
pub struct Request {
    pub source: Source,
    /// Each is a name, with any lengths and type, as in `v[3]:f64`.
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub options: Options,
}

impl Request {
    /// The program from the cache, or else a new one. `progress` is told of each long stage.
    pub fn synthesize(
        &self,
        cache: &Cache,
        solvers: &Solvers,
        progress: &(dyn Fn(&str) + Sync),
    ) -> Result<Synthesis, Error> {
        let synthesis = self.with_tree(|parsed| self.synthesize_tree(parsed, cache, solvers, progress))?;
        synthesis.check_requirement()?;
        effort::check_stages(&synthesis)?;
        Ok(synthesis)
    }

    /// The text of each conjunct, and whether there is an objective.
    pub(crate) fn conjuncts(&self) -> Result<(Vec<String>, bool), Error> {
        let text =
            |span: &Span| self.source.text[span.clone()].split_whitespace().collected::<Vec<_>>().join(" ");
        self.with_tree(|Parsed { tree, .. }| {
            Ok((tree.conjuncts.iter().map(|(_, span)| text(span)).collected(), tree.objective.is_some()))
        })
    }

    /// The program for one solution of the conjuncts at these positions. It takes the same inputs and lists.
    pub(crate) fn part(&self, positions: &[usize]) -> Result<Interpreter, Error> {
        let options =
            Options { solvers: SolverUse::None, timeout: self.options.timeout, ..Options::default() };
        let plain = Self { options, ..self.clone() };
        self.with_tree(|parsed| {
            let parsed = Parsed { tree: parsed.tree.part(positions)?, ..parsed };
            Ok(plain.synthesize_tree(parsed, &Cache::default(), &Solvers::from_env(), &|_| {})?.compile())
        })
    }

    fn synthesize_tree(
        &self,
        Parsed { ref tree, names, warnings: noted }: Parsed,
        cache: &Cache,
        solvers: &Solvers,
        progress: &(dyn Fn(&str) + Sync),
    ) -> Result<Synthesis, Error> {
        effort::check_request(&self.options, &names)?;
        let deadline = Instant::now() + self.options.timeout;
        let unpinned = |slot: &mut Slot, tree: &Tree, names: &Names| -> Result<Program, Error> {
            if self.options.solvers == SolverUse::Required {
                require_solvers(solvers)?;
            }
            if let Some(program) = slot.reusable(&self.options, solvers) {
                return Ok(program);
            }
            let expansion = match Expansion::of(tree, names) {
                Ok(expansion) => expansion,
                Err(error) => {
                    let obstacle = self.obstacle(tree, names, error)?;
                    return Ok(Program::new(Body::Unexpanded(self.goal(tree, names, false), obstacle)));
                }
            };
            let mut program = strategy::synthesize(
                &expansion,
                self.goal(tree, names, expansion.is_nonnegative),
                &self.options,
                solvers,
                deadline,
                progress,
            )?;
            program.is_corrected = expansion.was_misread;
            slot.store(&program, names, &self.options)?;
            Ok(program)
        };
        let mut slot = cache.slot(Key::new(tree, &names, &self.options));
        let program = match slot.pinned(solvers)? {
            Some(program) if program.is_corrected || !was_misread(tree, &names) => program,
            _ => unpinned(&mut slot, tree, &names)?,
        };
        let (pinned, mut warnings) = slot.finish();
        warnings.extend(program.unsatisfiable.then(|| "the spec has no solution for any input".to_owned()));
        warnings.extend(noted);
        let mut lists = None;
        let (graph, tabulated) = match &program.body {
            Body::Unexpanded(_, Obstacle::Lists) => {
                let (template, is_nonnegative) = graph::with_lists(tree, &names, self.options.all)?;
                let goal = self.goal(tree, &names, is_nonnegative);
                lists = Some(CompiledLists::new(
                    goal,
                    template,
                    gathering::plan(tree, &names),
                    self.options.effort,
                ));
                (None, None)
            }
            Body::Steps(_) => (None, None),
            Body::Query(query) => (graph::beside_expansion(tree, &names, query), None),
            Body::Unexpanded(..) => {
                graph::alone(tree, &names, self.options.all).map(|(spec, own)| (Some(spec), own))?
            }
        };
        Ok(Synthesis {
            program,
            graph,
            tabulated,
            lists,
            names,
            options: self.options.clone(),
            maximizes: tree.objective.map(|(_, maximize)| maximize),
            pinned,
            warnings,
        })
    }

    /// Why the search in floats has to do without the expansion that has failed with this error, if it can.
    fn obstacle(&self, tree: &Tree, names: &Names, error: Error) -> Result<Obstacle, Error> {
        let is_variable_divisor = |&operand: &usize| !matches!(tree.nodes[operand].op, Op::Number(_));
        // Roots and quotients multiply the terms of an expansion, and are single nodes of a graph.
        let multiplies_terms = tree.nodes.iter().any(|node| {
            node.op == Op::Sqrt || node.op == Op::Div && node.operands[1..].iter().any(is_variable_divisor)
        });
        match self.options.strategy {
            Strategy::Auto if tree.has_lists() => Ok(Obstacle::Lists),
            Strategy::Auto if tree.has_functions() => Ok(Obstacle::Functions),
            Strategy::Auto if multiplies_terms && graph::alone(tree, names, self.options.all).is_ok() => {
                Ok(Obstacle::Size)
            }
            Strategy::Paper if tree.has_functions() => {
                Err(error.help("the paper's algorithms take only polynomials; use the strategy \"auto\""))
            }
            _ => Err(error),
        }
    }

    fn goal(&self, tree: &Tree, names: &Names, nonnegative: bool) -> Goal {
        let usual =
            if names.output_types().iter().all(|own| own.is_whole()) { 0.0 } else { limits::TOLERANCE };
        let ratio = self.options.tolerance.unwrap_or(usual);
        match tree.objective {
            Some((id, _)) => Goal::Least {
                tolerance: Tolerance { ratio, rooted: tree.radicand(id).is_some() },
                nonnegative,
            },
            None if self.options.all => Goal::All,
            None => Goal::One,
        }
    }

    /// A check for real solutions, if the outputs are rational and may miss them.
    pub fn real_check(&self) -> Option<RealCheck> {
        self.with_tree(|Parsed { tree, names, .. }| Ok(RealCheck::new(Expansion::of(&tree, &names)?.task)))
            .ok()?
    }

    /// The condition on the inputs under which real outputs exist, from QEPCAD.
    pub fn precondition(&self, solvers: &Solvers) -> Result<String, Error> {
        let deadline = Instant::now() + self.options.timeout;
        self.with_tree(|Parsed { tree, names, .. }| {
            let explain = |error: Error| {
                if tree.has_functions() {
                    error.help("only a polynomial spec has a precondition")
                } else {
                    error
                }
            };
            let task = Expansion::of(&tree, &names).map_err(explain)?.task;
            let eliminate = || {
                let inward = |formula: Formula, &(var, kind): &(_, Kind)| match kind {
                    Kind::Forall => solvers.eliminate(&!formula, &[var], deadline).map(|formula| !formula),
                    _ => solvers.eliminate(&formula, &[var], deadline),
                };
                let outer = task
                    .kinds
                    .iter()
                    .rev()
                    .filter(|(_, kind)| kind.is_inner())
                    .try_fold(task.formula.clone(), inward)?;
                solvers.eliminate(&Formula::and([outer, task.defined()]), &task.unknowns(), deadline)
            };
            let formula = eliminate().map_err(|failure| {
                let error = Error::new(Subject::Solvers, format!("no precondition: {failure}"));
                if solvers.missing().is_some() { error.help(INSTALL_ADVICE) } else { error }
            })?;
            Ok(show::formula(&formula, &names))
        })
    }

    /// Reads and expands the spec, and no more.
    pub fn task(&self) -> Result<(Names, Task), Error> {
        self.with_tree(|Parsed { tree, names, .. }| {
            Expansion::of(&tree, &names).map(|expansion| (names, expansion.task))
        })
    }

    /// The real solutions along two variables, each with whether it is whole. Every input is one of those or has a value
    /// in `fixed`. `None` if the values are too large.
    pub fn section(&self, axes: [(Var, bool); 2], fixed: &[(Var, Rat)]) -> Result<Option<Section>, Error> {
        self.with_tree(|Parsed { tree, names, .. }| {
            Ok(match Expansion::of(&tree, &names) {
                Ok(expansion) => Section::of_task(&expansion.task, axes, fixed),
                Err(error) if tree.has_lists() => return Err(error),
                Err(_) => graph::section(&tree, &names, axes.map(|(var, _)| var))
                    .map(|spec| Section::of_graph(spec, names.inputs().len(), fixed)),
            })
        })
    }

    /// Reads the spec, and no more.
    pub fn names(&self) -> Result<Names, Error> {
        self.with_tree(|parsed| Ok(parsed.names))
    }

    /// Runs `f` on the parsed spec, in a thread with a stack that fits the nesting limit.
    fn with_tree<T: Send>(&self, f: impl FnOnce(Parsed) -> Result<T, Error> + Send) -> Result<T, Error> {
        let objective = self.options.objective.as_ref();
        let text = Text {
            spec: &self.source.text,
            inputs: &self.inputs,
            outputs: &self.outputs,
            objective,
            is_in_rust: self.options.is_in_rust,
        };
        let work = || {
            let parsed = text.parse(self.source.language)?;
            match (parsed.tree.objective, self.options.all, self.options.tolerance) {
                (Some(_), true, _) => Err(Error::new(
                    Subject::Objective,
                    "a function returns the best solution or all of them, not both",
                )),
                (None, _, Some(_)) => Err(Error::new(Subject::Objective, "a tolerance needs an objective")
                    .help("give `minimize` or `maximize`")),
                _ => f(parsed),
            }
        };
        let result = on_a_large_stack(work);
        result.map_err(|error| match (error.in_objective_from(text.objective_start()), objective) {
            (error, Some(objective)) if error.subject() == Subject::Objective => {
                error.located(objective.verb(), &objective.text)
            }
            (error, _) => error.located(self.source.name(), &self.source.text),
        })
    }
}

fn on_a_large_stack<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    /// It is compiled once, whatever the work returns.
    fn run(work: Box<dyn FnOnce() + Send + '_>) -> std::io::Result<()> {
        std::thread::scope(|scope| {
            let thread =
                std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn_scoped(scope, work)?;
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            Ok(())
        })
    }
    let mut result = None;
    let started = run(Box::new(|| result = Some(work())));
    started.map_err(|error| Error::new(Subject::Spec, format!("cannot start a thread: {error}")))?;
    result.expect("a thread that has been joined has done its work")
}

fn require_solvers(solvers: &Solvers) -> Result<(), Error> {
    solvers.missing().map_or(Ok(()), |missing| {
        Err(Error::new(Subject::Solvers, format!("solvers are required, but {missing}")).help(INSTALL_ADVICE))
    })
}
