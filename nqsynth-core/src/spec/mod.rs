//! A spec as formulas over integer polynomials.

mod expand;
mod form;
mod fraction;
mod helpers;
mod piecewise;
mod quantifiers;
mod work;

use crate::names::Names;
use crate::syntax::{Op, Tree};
use nqsynth_engine::methods::task::{Kind, Task};
use nqsynth_engine::planner::query::Form;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::poly::Var;

/// A spec with its inputs as parameters.
pub struct Expansion {
    /// Its objective is to be made small.
    pub task: Task,
    pub form: Form,

    pub is_nonnegative: bool,
    /// Whether entries before format 3 hold a wrong formula for this spec.
    pub was_misread: bool,
    /// The same as one formula, where every variable is rational.
    pub rational: Option<Spec>,
}

/// Whether entries before format 3 hold a wrong formula for a spec. Only a square root or a quantifier can
/// lead to that, so other specs are not expanded.
pub fn was_misread(tree: &Tree, names: &Names) -> bool {
    let has_floats = names.output_types().iter().any(|own| own.is_float());
    let is_suspect = |op: &Op| matches!(op, Op::Exists(_) | Op::Forall(_)) || *op == Op::Sqrt && has_floats;
    tree.nodes.iter().any(|node| is_suspect(&node.op))
        && Expansion::of(tree, names).is_ok_and(|expansion| expansion.was_misread)
}

/// A spec whose variables are all rational.
pub struct Spec {
    pub formula: Formula,
    /// The number of inputs, which are the first variables.
    pub inputs: Var,
    /// The variables to solve for: the outputs, then auxiliary ones that name piecewise values.
    pub unknowns: Vec<Var>,
    pub has_auxiliaries: bool,
}

impl Spec {
    fn of(task: &Task, inputs: Var) -> Option<Self> {
        let is_rational =
            |(var, definition): &(Var, Formula)| definition.atoms().all(|(poly, _)| poly.degree(*var) <= 1);
        let fits = !task.has(|kind| kind != Kind::Rational && kind != Kind::Defined)
            && task.definitions.iter().all(is_rational);
        let formula = || Formula::and([task.formula.clone(), task.defined()]);
        fits.then(|| Self {
            formula: formula(),
            inputs,
            unknowns: task.unknowns(),
            has_auxiliaries: !task.definitions.is_empty(),
        })
    }

    pub fn variable_count(&self) -> Var {
        self.unknowns.iter().max().map_or(self.inputs, |last| last + 1)
    }
}
