//! A finished program, and what can be asked of it.

use crate::error::{Error, Subject};
use crate::interpreter::{CompiledLists, CompiledQuery, Interpreter, Runnable};
use crate::names::Names;
use crate::options::Options;
use crate::program::{Body, Program};
use crate::{effort, explain, graph, show};
use nqsynth_engine::planner::Plan;
use nqsynth_engine::planner::shortcut::shortcut;
use nqsynth_engine::planner::stages::{Limit, Stage};
use nqsynth_numeric::expression::Spec;
use nqsynth_runtime::Guarantee;
use nqsynth_runtime::collect::Collect;
use std::path::PathBuf;

#[derive(Debug)]
pub struct Synthesis {
    pub(crate) program: Program,
    /// The spec as it is written, for the numeric search.
    pub(crate) graph: Option<Spec>,
    /// The closed form that follows from it, where there is no expansion.
    pub(crate) tabulated: Option<graph::Tabulated>,
    /// In place of both, where the spec has lists.
    pub(crate) lists: Option<CompiledLists>,
    pub names: Names,
    pub(crate) options: Options,
    /// Whether there is an objective, and if so whether it is maximised.
    pub maximizes: Option<bool>,
    /// The pinned entry that holds the program, for cargo to track.
    pub pinned: Option<PathBuf>,
    /// What the user should know, although the program is right.
    pub warnings: Vec<String>,
}

impl Synthesis {
    pub fn guarantee(&self) -> Guarantee {
        if self.options.effort == Limit::Usual { self.program.guarantee() } else { Guarantee::Sound }
    }

    /// The guarantee in a sentence.
    pub fn promise(&self) -> &'static str {
        explain::promise(&self.program, self.guarantee())
    }

    /// The bound on the work of a call, if `effort` sets one.
    pub fn bound(&self) -> Option<String> {
        effort::bound(self)
    }

    pub fn covers_reals(&self) -> bool {
        self.program.covers_reals
    }

    /// Why the program has its guarantee.
    pub fn reasons(&self) -> Vec<String> {
        match effort::reason(self.options.effort) {
            Some(reason) => vec![reason.to_owned()],
            None => explain::reasons(&self.program, &self.names),
        }
    }

    /// What might raise the guarantee.
    pub fn advice(&self) -> Vec<String> {
        let mut advice = explain::advice(&self.program, &self.options);
        if self.guarantee() < self.program.guarantee() {
            advice.insert(0, format!("remove `effort`, which makes it `{}`", self.program.guarantee()));
        }
        advice
    }

    /// The program as a decision list.
    pub fn listing(&self) -> String {
        show::program(&self.program.body, &self.names)
    }

    /// What each stage of a call does, in their order. A program of steps has none.
    pub fn stages(&self) -> Vec<&'static str> {
        match self.runnable() {
            Runnable::Steps(_) => Vec::new(),
            Runnable::Query(query) => query.stages.iter().map(|stage| stage.description()).collected(),
            Runnable::Lists(lists) => {
                let mut stages: Vec<_> = lists.stages.iter().map(|stage| stage.description()).collected();
                if let Some(place) = lists.stages.iter().position(|&stage| stage != Stage::Polyhedron) {
                    stages.insert(place, "unrolling the ranges into a graph");
                }
                stages
            }
        }
    }

    pub(crate) fn runnable(&self) -> Runnable<&Plan> {
        if let Some(lists) = &self.lists {
            return Runnable::Lists(Box::new(lists.clone()));
        }
        let (goal, query) = match &self.program.body {
            Body::Steps(plan) => return Runnable::Steps(plan),
            Body::Query(query) => (query.goal, Some(query)),
            Body::Unexpanded(goal, _) => (*goal, None),
        };
        let tabulated = query.map_or_else(|| self.tabulated.clone(), shortcut);
        Runnable::Query(Box::new(CompiledQuery::new(
            goal,
            self.graph.as_ref(),
            query,
            tabulated,
            self.options.effort,
        )))
    }

    /// The program, ready to interpret.
    pub fn compile(&self) -> Interpreter {
        Interpreter::new(
            self.runnable(),
            self.names.inputs().len() as u32,
            self.names.count(),
            self.maximizes == Some(true),
            self.options.effort,
        )
    }

    /// Whether a call looks up the [columns](Names::columns), and unrolls the spec.
    pub fn has_lists(&self) -> bool {
        self.lists.is_some()
    }

    /// Whether all solutions are listed.
    pub fn lists(&self) -> bool {
        self.options.all
    }

    /// Whether the outputs are rational, and the program has equations that only irrational numbers may meet.
    pub(crate) fn has_curved_equations(&self) -> bool {
        let is_curved = |system: &nqsynth_runtime::program::System<_>| {
            system.to_formula().atoms().any(|(poly, signs)| {
                signs == nqsynth_runtime::formula::Signs::EQ && poly.degree_in(&system.vars) > 1
            })
        };
        self.names.output_types().contains(&crate::types::Type::Rational)
            && match &self.program.body {
                Body::Steps(plan) => plan.leaves().into_iter().any(|leaf| {
                    leaf.system().is_some_and(is_curved)
                        || leaf.vars().iter().any(|&var| var >= self.names.count())
                }),
                Body::Query(query) => is_curved(&query.system) || !query.definitions.is_empty(),
                Body::Unexpanded(..) => false,
            }
    }

    pub(crate) fn check_requirement(&self) -> Result<(), Error> {
        let Some(least) = self.options.require.filter(|&least| self.guarantee() < least) else {
            return Ok(());
        };
        let error = Error::new(
            Subject::Require,
            format!("the guarantee is `{}`, but `{least}` is required", self.guarantee()),
        );
        let mut error = self.reasons().into_iter().fold(error, Error::note);
        if let Some(name) = self.pinned.as_ref().and_then(|path| path.file_name()) {
            error = error.note(format!(
                "the program is pinned: delete `nqsynth-cache/{}` to synthesise it again",
                name.display()
            ));
        }
        Err(self.advice().into_iter().fold(error, Error::help))
    }
}
