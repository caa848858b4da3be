//! The real solutions of a spec, seen along two of its variables.

use crate::limits::SECTION_WORK;
use nqsynth_engine::methods::task::{Kind, Task};
use nqsynth_engine::top::has_solution;
use nqsynth_numeric::expression::Spec;
use nqsynth_numeric::search::{self, Goal, Patience, Report};
use nqsynth_runtime::BigRational;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::Input;
use nqsynth_runtime::sort;

pub struct Section(Solver);

enum Solver {
    Exact(Box<Expanded>),
    /// With the inputs that come before the ends of a box.
    Numeric(Box<Spec>, Vec<BigRational>),
}

impl Section {
    pub(crate) fn of_task(task: &Task, axes: [(Var, bool); 2], fixed: &[(Var, Rat)]) -> Option<Self> {
        Some(Self(Solver::Exact(Box::new(Expanded::new(task, axes, fixed)?))))
    }

    pub(crate) fn of_graph(spec: Spec, inputs: usize, fixed: &[(Var, Rat)]) -> Self {
        let mut values = vec![BigRational::default(); inputs];
        for (var, value) in fixed.iter() {
            values[*var as usize] = value.clone().into();
        }
        Self(Solver::Numeric(Box::new(spec), values))
    }

    /// True only if a solution lies over this point. It is quicker than [`Self::meets`].
    pub fn holds_at(&self, point: [Rat; 2]) -> bool {
        matches!(&self.0, Solver::Exact(expanded) if expanded.holds_at(point) == Some(true))
    }

    /// Whether a solution lies over a box, which holds its lower ends but not its upper ones. `None` if that is not decided.
    pub fn meets(&self, sides: [[Rat; 2]; 2]) -> Option<bool> {
        let (spec, fixed) = match &self.0 {
            Solver::Exact(expanded) => return expanded.meets(sides),
            Solver::Numeric(spec, fixed) => (spec, fixed),
        };
        let ends: Vec<BigRational> = sides.into_iter().flatten().map(Rat::into).collected();
        let inputs: Vec<Input> = fixed.iter().chain(&ends).map(Input::Rational).collected();
        let read = |report: Report| {
            if report.solutions.is_empty() { report.verdict.map(|_| false) } else { Some(true) }
        };
        spec.with_inputs(&inputs, |problem| {
            search::run(problem, Goal::One, Patience::Full, &Budget::new(SECTION_WORK), read)
        })?
    }
}

struct Expanded {
    task: Task,
    axes: [Var; 2],
}

impl Expanded {
    fn new(task: &Task, axes: [(Var, bool); 2], fixed: &[(Var, Rat)]) -> Option<Self> {
        let mut task = task.at(fixed, &Budget::unlimited()).ok()?;
        for (_, kind) in task.kinds.iter_mut().filter(|(_, kind)| kind.is_output() && !kind.is_whole()) {
            *kind = Kind::Witness;
        }
        task.kinds.retain(|&(var, kind)| kind != Kind::Value && axes.iter().all(|axis| axis.0 != var));
        task.kinds.splice(
            ..0,
            axes.map(|(var, is_whole)| (var, if is_whole { Kind::Whole } else { Kind::Witness })),
        );
        sort::by_key(&mut task.kinds, |(_, kind)| *kind != Kind::Whole);
        Some(Self { task: Task { objective: None, thorough: false, ..task }, axes: axes.map(|(var, _)| var) })
    }

    fn holds_at(&self, point: [Rat; 2]) -> Option<bool> {
        let (values, budget): (Vec<_>, _) =
            (self.axes.into_iter().zip(point).collected(), Budget::new(SECTION_WORK));
        if values.iter().any(|(var, value)| {
            self.task.kinds.contains(&(*var, Kind::Whole)) && Rat::from(value.floor()) != *value
        }) {
            return Some(false);
        }
        let rest = self.task.at(&values, &budget).ok()?;
        match rest.formula.value() {
            Some(value) if !value || rest.kinds.is_empty() => Some(value),
            _ => has_solution(&rest, &Formula::constant(true), &budget),
        }
    }

    fn meets(&self, sides: [[Rat; 2]; 2]) -> Option<bool> {
        let bounds = self.axes.into_iter().zip(&sides).flat_map(|(var, [lo, hi])| {
            [(lo, Signs::GE), (hi, Signs::LT)].map(|(end, signs)| Formula::atom(Poly::minus(var, end), signs))
        });
        has_solution(&self.task, &Formula::and(bounds), &Budget::new(SECTION_WORK))
    }
}
