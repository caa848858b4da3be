//! A spec as generated code holds it, with its inputs as parameters.

use super::exacts::{Exacts, WORK_FOR_FRACTIONS};
use super::problem::Constants;
use super::{Clause, Formula, Graph, Id, Judge, Multiple, Node, Point, Problem, Term, Variable};
use crate::arithmetic::dense::Vector;
use crate::arithmetic::elementary::Literal;
use crate::arithmetic::{Exact, Interval};
use alloc::vec::Vec;
use core::cell::OnceCell;
use nqsynth_runtime::list::List;
use nqsynth_runtime::number::{Rat, Wide};
use nqsynth_runtime::program::Input;

/// What holds only inputs is a graph of its own, which a call evaluates once. The constants of both graphs are
/// the literals, and then the nodes of that graph. Its variables are the inputs, in their order.
#[derive(Clone, Debug)]
pub struct Spec {
    pub literals: List<Literal>,
    pub constants: List<Node>,
    pub variables: List<Variable>,
    /// How many of the variables are outputs. The rest are those of `exists`.
    pub outputs: usize,
    /// Whether the formula keeps an output to one period, so that each solution stands for infinitely many.
    pub is_periodic: bool,
    /// Whether either graph has an elementary function or π.
    pub has_functions: bool,
    pub nodes: List<Node>,
    /// Those of both graphs.
    pub terms: List<Term>,
    pub multiples: List<Multiple>,
    pub formula: List<Clause>,
    pub objective: Option<Id>,
    /// [`in_fractions`], or else ties stay undecided, and no big number is computed.
    pub judge: Option<for<'a> fn(&'a Fractions<'a>) -> &'a dyn Judge>,
    /// The most work for computing the constants as fractions, each time that a stage needs them.
    pub work_for_fractions: u64,
}

/// Generated code that does not name this links no fractions.
pub fn in_fractions<'a>(fractions: &'a Fractions<'a>) -> &'a dyn Judge {
    fractions
}

impl Spec {
    /// Passes the problem at these inputs to `solve`; `None` if one of them is no number.
    #[inline]
    pub fn with_inputs<T>(&self, inputs: &[Input], solve: impl FnOnce(&Problem) -> T) -> Option<T> {
        if !inputs.iter().all(Input::is_number) {
            return None;
        }
        let fractions = Fractions { spec: self, inputs, constants: OnceCell::new() };
        let judge = self.judge.map(|judge| judge(&fractions));
        let mut constants = Constants::new();
        self.evaluate_constants(inputs, judge, &mut constants);
        let mut problem = Problem::new(&self.variables, self.graph(), Formula(&self.formula), &constants);
        problem.outputs = self.outputs;
        problem.has_functions = self.has_functions;
        problem.objective = self.objective;
        problem.multiples = &self.multiples;
        problem.judge = judge;
        Some(solve(&problem))
    }

    /// The objective at the outputs of a solution, and whether that is exact. `None` if cancellation leaves it without digits.
    pub fn objective_at(&self, inputs: &[Input], outputs: Vector<Rat>) -> Option<(Rat, bool)> {
        const MOST_ERROR: f64 = 1e-12;
        let (node, mut point) = (self.objective?, Point::of_rationals(outputs));
        // The objective has no variable of an `exists`, so those may have any value.
        point.coordinates.resize(self.variables.len(), Wide::exact(f64::NAN));
        let judged =
            Self { judge: Some(in_fractions), work_for_fractions: WORK_FOR_FRACTIONS, ..self.clone() };
        judged.with_inputs(inputs, |problem| {
            problem.follow_tests(&mut point);
            if let Some(exact) = problem.judge?.difference(&point, node, super::ZERO).fraction() {
                return Some((exact.clone(), true));
            }
            // Near underflow, floats know more than an enclosure does.
            let in_floats =
                || problem.values(&point.choices, |place| point.coordinates[place].high)[node as usize];
            let Wide { high, low, .. } = match problem.precise_values(&point)[node as usize] {
                precise if !(..=MOST_ERROR * precise.high.abs().max(1.0)).contains(&precise.radius) => {
                    return None;
                }
                precise if precise.sign().is_some() => precise,
                precise => Wide::exact(Interval::from(precise).nearest(in_floats())),
            };
            Some((&Rat::from_f64(high)? + &Rat::from_f64(low)?, false))
        })?
    }

    pub fn graph(&self) -> Graph<'_> {
        Graph { nodes: &self.nodes, terms: &self.terms }
    }

    /// Every constant, as a fraction where it is a short one.
    pub fn exact_constants(&self, inputs: &[Input]) -> Vec<Exact> {
        let mut exacts = Exacts::new(self.work_for_fractions);
        exacts.extend(&self.literals, &self.constants, self.graph(), inputs);
        exacts.values
    }

    #[inline(never)]
    fn evaluate_constants(
        &self,
        inputs: &[Input],
        judge: Option<&dyn Judge>,
        constants: &mut Constants<Wide>,
    ) {
        constants.extend(self.literals.iter().map(|literal| literal.wide()));
        let mut inputs = inputs.iter();
        for &node in self.constants.iter() {
            if let Node::Variable = node {
                constants.push(inputs.next().map_or(Wide::exact(f64::NAN), Input::wide));
                continue;
            }
            let mut value = self.graph().constant(node, constants);
            // Round inputs often cancel, and then a sign decides which case of the spec applies.
            if value.sign().is_none()
                && let Some(exact) = judge.and_then(|judge| judge.constant(constants.len() as Id))
            {
                value = exact;
            }
            constants.push(value);
        }
    }
}

/// A spec at the inputs of a call, as the judge of its ties.
pub struct Fractions<'a> {
    spec: &'a Spec,
    inputs: &'a [Input<'a>],
    constants: OnceCell<Vec<Exact>>,
}

impl Fractions<'_> {
    fn constants(&self) -> &[Exact] {
        self.constants.get_or_init(|| self.spec.exact_constants(self.inputs))
    }
}

impl Judge for Fractions<'_> {
    fn constant(&self, id: Id) -> Option<Wide> {
        let exact = self.constants()[id as usize].fraction()?;
        Some(if exact.num.is_zero() { Wide::ZERO } else { exact.into() })
    }

    fn difference(&self, point: &Point, node: Id, level: Id) -> Exact {
        let (graph, constants, last) = (self.spec.graph(), self.constants(), node as usize);
        let is_needed = graph.needed_by([node], &point.choices);
        let mut values = Vec::with_capacity(last + 1);
        for (id, &node) in graph.nodes[..=last].iter().enumerate() {
            values.push(match node {
                _ if !is_needed[id] => Exact::UNKNOWN,
                Node::Variable => point.known(id),
                _ => graph.value(node, |id| constants[id as usize].clone(), &point.choices, &values),
            });
        }
        values.swap_remove(last) + -constants[level as usize].clone()
    }
}
