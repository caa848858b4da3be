//! A request, and its way from text through the cache to a program.

use crate::cache::{Cache, Key, Slot};
use crate::context::Context;
use crate::error::{Error, Subject};
use crate::options::{Options, SolverUse};
use crate::program::Program;
use crate::solver::{INSTALL_ADVICE, Solvers};
use crate::source::Source;
use crate::spec::{Names, Spec};
use crate::syntax::{self, Tree};
use crate::{explain, limits, show};
use nqsynth_engine::planner::Method;
use nqsynth_runtime::Guarantee;
use nqsynth_runtime::program::Compiled;
use std::path::PathBuf;
use std::time::Instant;

#[derive(Clone, Debug)]
pub struct Request {
    pub source: Source,
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub options: Options,
}

/// A finished program.
#[derive(Debug)]
pub struct Synthesis {
    pub(crate) program: Program,
    pub(crate) names: Names,
    options: Options,
    /// The pinned entry that holds the program, for cargo to track.
    pub pinned: Option<PathBuf>,
    /// What the user should know, although the program is right.
    pub warnings: Vec<String>,
}

impl Request {
    /// The program from the cache, or else a new one. `progress` is told of each long stage.
    pub fn synthesize(
        &self,
        cache: &Cache,
        solvers: &Solvers,
        progress: &(dyn Fn(&str) + Sync),
    ) -> Result<Synthesis, Error> {
        let deadline = Instant::now() + self.options.timeout;
        let unpinned = |slot: &mut Slot, tree: &Tree, names: &Names| -> Result<Program, Error> {
            if self.options.solvers == SolverUse::Required {
                require_solvers(solvers)?;
            }
            if let Some(program) = slot.reusable(&self.options, solvers) {
                return Ok(program);
            }
            let spec = &Spec::expand(tree, names)?;
            let program = Context { spec, options: &self.options, solvers, deadline, progress }.synthesize();
            slot.store(&program, names, &self.options)?;
            Ok(program)
        };
        let synthesis = self.with_tree(|tree, names| {
            let mut slot = cache.slot(Key::new(tree, &names, &self.options));
            let program = match slot.pinned(solvers)? {
                Some(program) => program,
                None => unpinned(&mut slot, tree, &names)?,
            };
            let (pinned, mut warnings) = slot.finish();
            warnings
                .extend(program.unsatisfiable.then(|| "the spec has no solution for any input".to_owned()));
            Ok(Synthesis { program, names, options: self.options, pinned, warnings })
        })?;
        synthesis.check_requirement()?;
        Ok(synthesis)
    }

    /// The condition on the inputs under which real outputs exist, from QEPCAD.
    pub fn precondition(&self, solvers: &Solvers) -> Result<String, Error> {
        let deadline = Instant::now() + self.options.timeout;
        self.with_tree(|tree, names| {
            let spec = Spec::expand(tree, &names)?;
            let formula = solvers.eliminate(&spec.formula, &spec.unknowns, deadline).map_err(|failure| {
                let error = Error::new(Subject::Solvers, format!("no precondition: {failure}"));
                if solvers.missing().is_some() { error.help(INSTALL_ADVICE) } else { error }
            })?;
            Ok(show::formula(&formula, &names))
        })
    }

    /// Reads and expands the spec, and no more.
    pub fn check(&self) -> Result<(), Error> {
        self.with_tree(|tree, names| Spec::expand(tree, &names).map(drop))
    }

    /// Runs `f` on the parsed spec, in a thread with a stack that fits the nesting limit.
    fn with_tree<T: Send>(
        &self,
        f: impl FnOnce(&Tree, Names) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let work = || {
            let names = Names::new(&self.inputs, &self.outputs)?;
            let tree = syntax::parse(&self.source.text, self.source.language)?;
            names.check(&tree)?;
            f(&tree, names)
        };
        let result = std::thread::scope(|scope| {
            let thread =
                std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn_scoped(scope, work);
            let thread = thread
                .map_err(|error| Error::new(Subject::Spec, format!("cannot start a thread: {error}")))?;
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        result.map_err(|error| error.located(self.source.name(), &self.source.text))
    }
}

fn require_solvers(solvers: &Solvers) -> Result<(), Error> {
    solvers.missing().map_or(Ok(()), |missing| {
        Err(Error::new(Subject::Solvers, format!("solvers are required, but {missing}")).help(INSTALL_ADVICE))
    })
}

impl Synthesis {
    pub fn guarantee(&self) -> Guarantee {
        self.program.guarantee()
    }

    /// The guarantee in a sentence.
    pub fn promise(&self) -> &'static str {
        explain::promise(self.guarantee())
    }

    pub fn covers_reals(&self) -> bool {
        self.program.covers_reals
    }

    /// Why the program has its guarantee.
    pub fn reasons(&self) -> Vec<String> {
        explain::reasons(&self.program, &self.names)
    }

    /// What might raise the guarantee.
    pub fn advice(&self) -> Vec<String> {
        explain::advice(&self.program, &self.options)
    }

    /// The program as a decision list.
    pub fn listing(&self) -> String {
        show::program(&self.program.plan, &self.names)
    }

    /// The program, ready to interpret.
    pub fn compile(&self) -> Compiled {
        self.compile_with(nqsynth_engine::top::steps::link)
    }

    pub(crate) fn compile_with<M>(&self, link: impl Fn(&Method) -> M) -> Compiled<M> {
        let mut compiled = Compiled::new(&self.program.plan, link);
        compiled.variables = compiled.variables.max(self.names.count());
        compiled
    }

    fn check_requirement(&self) -> Result<(), Error> {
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
