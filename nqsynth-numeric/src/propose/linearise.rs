//! The model of one step: tangents of the constraints, and the Hessian of the Lagrangian.

use super::Descent;
use super::descent::Aim;
use super::model::{Conflict, Model, Step};
use crate::arithmetic::Real;
use crate::arithmetic::dense::{Elimination, Matrix, Vector, add_multiple, dot};
use crate::expression::{Gradients, Id, Layout, Node, Row, Table, Term};
use crate::proof::{Multiplier, Multipliers, Source};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::sort;
use smallvec::SmallVec;

pub(super) struct Linearised {
    pub model: Model,
    /// What each row stands for, and the factor by which it is that.
    pub sources: SmallVec<[(Source, f64); 32]>,
    /// For the interior, the value of the last column.
    pub depth: f64,
    /// The norms that can be pinned, each with its slopes over its value.
    norms: SmallVec<[(Id, Vector); 8]>,
}

/// Stands for a pinned norm's own bound, where the number of an operand does for that operand's ray.
const NOT_NEGATIVE: u32 = u32::MAX;

impl Linearised {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(width: usize) -> Self {
        Self { model: Model::new(width), sources: SmallVec::new(), depth: 0.0, norms: SmallVec::new() }
    }

    /// The step of the quadratic program if that is convex. Otherwise Newton's step on the constraints that were active
    /// before, and failing that the step of a convex program near it.
    pub fn step(&mut self, before: &[Multiplier], reach: f64) -> Result<Step, Conflict> {
        if let Some(step) = self.model.exact_step(reach) {
            return Ok(step);
        }
        if let Some(step) = self.model.newton_step(&self.rows_of(before)) {
            return Ok(step);
        }
        let step = self.model.convex_step(reach).or_else(|_| {
            self.model.loosen();
            self.model.convex_step(reach)
        })?;
        Ok(if step.is_newton { step } else { self.model.extended(step, reach) })
    }

    /// The equations, and the other rows that have one of these multipliers.
    fn rows_of(&self, multipliers: &[Multiplier]) -> Vector<usize> {
        let is_active = |&index: &usize| {
            index < self.model.equations || multipliers.iter().any(|own| own.source == self.sources[index].0)
        };
        let mut rows = (0..self.sources.len()).filter(is_active).collected();
        Elimination::shortlist(&mut rows, self.model.width);
        rows
    }

    /// In the order of the rows. Those of a kink are a little short, so that it keeps an adjoint of the right sign.
    pub fn multipliers(&self, weights: &[(usize, f64)]) -> Multipliers {
        const SHORT: f64 = 1.0 - 1e-14;
        let mut weights = SmallVec::<[_; 8]>::from_slice(weights);
        sort::by_insertion(&mut weights, |a, b| a.0 < b.0);
        let multiplier = |&(index, weight): &(usize, f64)| match self.sources[index] {
            (source @ Source::Atom(_), factor) => Multiplier { source, weight: weight * factor },
            (source, factor) => Multiplier { source, weight: SHORT * weight * factor },
        };
        weights.iter().map(multiplier).collected()
    }

    /// The norm whose tangent the step takes farthest toward zero, if it gets near.
    pub fn apex_ahead(&self, step: &Step) -> Option<Id> {
        const NEAR: f64 = -0.9;
        let changes = self.norms.iter().map(|(node, slopes)| (*node, dot(slopes, &step.direction)));
        changes.filter(|(_, change)| *change < NEAR).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(node, _)| node)
    }
}

impl Descent<'_> {
    #[inline(never)]
    pub(super) fn linearise(&mut self, aim: Aim, layout: &Layout, own: &mut Linearised) {
        let (problem, mut gradients) = (self.problem, Gradients::new(layout));
        gradients.differentiate(problem, &self.guess.choices, &self.values);
        self.measure(&gradients);
        let width = own.model.width;
        for (index, atom) in self.equations() {
            let factor = self.factors[index as usize];
            self.push(own, Source::Atom(index), factor, gradients.row(atom.node), self.residual(atom));
        }
        self.push_rays(&gradients, own);
        own.model.equations = own.sources.len();
        if aim == Aim::Equations {
            return (0..width).for_each(|column| own.model.hessian[column][column] = 1.0);
        }
        own.depth = if aim == Aim::Interior { self.depth() } else { 0.0 };
        for (index, atom) in self.inequalities() {
            let (slopes, factor) =
                (gradients.row(atom.node), self.orientation(atom) * self.factors[index as usize]);
            let is_idle = aim == Aim::Objective && atom.orientation().is_none();
            if is_idle || slopes.entries.is_empty() && factor * self.residual(atom) <= 0.0 {
                continue;
            }
            let depth = own.depth;
            let row = self.push(own, Source::Atom(index), factor, slopes, self.residual(atom));
            if aim == Aim::Interior {
                row[width - 1] = -1.0;
                row[width] -= depth;
            } else if aim == Aim::LeastSquares {
                row[width] += self.margin;
            }
        }
        if aim == Aim::LeastSquares {
            return;
        }
        self.push_pieces(&gradients, own);
        match (aim, problem.objective) {
            (Aim::Objective, Some(node)) => {
                self.scale_into(gradients.row(node), 1.0, &mut own.model.gradient)
            }
            _ => own.model.gradient[width - 1] = 1.0,
        }
        self.add_hessian(aim, &gradients, own);
        for &node in &self.kinks.norms {
            let mut slopes = Vector::from_elem(0.0, width);
            self.scale_into(gradients.row(node), 1.0 / self.values[node as usize], &mut slopes);
            own.norms.push((node, slopes));
        }
    }

    /// Gives a unit to each kink's column, and a factor to each atom that has none.
    fn measure(&mut self, gradients: &Gradients<f64>) {
        let problem = self.problem;
        for (column, &node) in (self.moving.len()..).zip(&self.kinks.lifted) {
            let mut scale = 0.0f64;
            problem.graph.for_each_operand(problem.graph.nodes[node as usize], |operand| {
                scale = scale.max(self.length(gradients.row(operand)));
            });
            self.scales[column] = if scale.is_normal() { scale } else { 1.0 };
        }
        for &index in &self.atoms {
            if self.factors[index as usize] == 0.0 {
                let atom = problem.formula.atom(index);
                let size = self.length(gradients.row(atom.node)) + 0.1 * self.residual(atom).abs();
                self.factors[index as usize] = if size.is_normal() { 1.0 / size } else { 1.0 };
            }
        }
    }

    fn length(&self, slopes: Row<f64>) -> f64 {
        slopes.iter().map(|(column, slope)| slope.abs() * self.scales[column]).sum()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scale_into(&self, slopes: Row<f64>, factor: f64, row: &mut [f64]) {
        let columns = row[slopes.start..].iter_mut().zip(&self.scales[slopes.start..]);
        for ((entry, scale), slope) in columns.zip(slopes.entries) {
            *entry = factor * slope * scale;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push<'l>(
        &self,
        own: &'l mut Linearised,
        source: Source,
        factor: f64,
        slopes: Row<f64>,
        value: f64,
    ) -> &'l mut [f64] {
        own.sources.push((source, factor));
        let row = own.model.push_row();
        self.scale_into(slopes, factor, row);
        row[row.len() - 1] = factor * value;
        row
    }

    /// Each operand of a pinned norm is its share of that.
    fn push_rays(&self, gradients: &Gradients<f64>, own: &mut Linearised) {
        for (column, &node) in (self.moving.len()..).zip(&self.kinks.lifted) {
            let (Node::Norm(_, terms), Some(ray)) =
                (self.problem.graph.nodes[node as usize], self.kinks.ray(node))
            else {
                continue;
            };
            for (number, &Term(_, operand)) in (0..).zip(self.problem.graph.terms(terms)) {
                let share = ray.get(number as usize).copied().unwrap_or(0.0);
                let value = self.values[operand as usize] - share * self.values[node as usize];
                let source = Source::Operand(node, number);
                self.push(own, source, 1.0 / self.scales[column], gradients.row(operand), value)[column] =
                    -share;
            }
        }
    }

    /// A greatest value is at least each piece, and a pinned norm at least zero.
    fn push_pieces(&self, gradients: &Gradients<f64>, own: &mut Linearised) {
        for (column, &node) in (self.moving.len()..).zip(&self.kinks.lifted) {
            let (factor, value) = (1.0 / self.scales[column], self.values[node as usize]);
            let (Node::Max(terms) | Node::Abs(terms)) = self.problem.graph.nodes[node as usize] else {
                self.push(own, Source::Operand(node, NOT_NEGATIVE), -factor, gradients.row(node), value);
                continue;
            };
            for (number, &Term(sign, operand)) in (0..).zip(self.problem.graph.terms(terms)) {
                let sign: f64 = self.problem.constant(sign);
                own.sources.push((Source::Operand(node, number), factor));
                let row = own.model.push_row();
                self.scale_into(gradients.row(operand), sign * factor, row);
                row[column] = -1.0;
                row[row.len() - 1] = factor * (sign * self.values[operand as usize] - value);
            }
        }
    }

    /// The weight of each node in the Lagrangian. The interior starts from the row that fails most.
    fn weights(&self, aim: Aim, own: &Linearised) -> Table<f64> {
        let (problem, mut weights) = (self.problem, self.problem.table(0.0));
        let mut add = |source: Source, weight: f64| match source {
            Source::Atom(index) => weights[problem.formula.atom(index).node as usize] += weight,
            Source::Operand(node, number) => {
                if let Node::Max(terms) | Node::Abs(terms) = problem.graph.nodes[node as usize] {
                    let Term(sign, operand) = problem.graph.terms(terms)[number as usize];
                    weights[operand as usize] += weight * problem.constant::<f64>(sign);
                    weights[node as usize] -= weight;
                }
            }
        };
        for multiplier in self.guess.multipliers.iter() {
            add(multiplier.source, multiplier.weight);
        }
        let value = |index: usize| own.model.row(index)[own.model.width];
        if aim == Aim::Interior
            && self.guess.multipliers.is_empty()
            && let Some(worst) =
                (own.model.equations..own.sources.len()).max_by(|&a, &b| value(a).total_cmp(&value(b)))
        {
            add(own.sources[worst].0, own.sources[worst].1);
        }
        if let (Aim::Objective, Some(node)) = (aim, problem.objective) {
            weights[node as usize] += 1.0;
        }
        weights
    }

    /// Each node adds its adjoint times its second derivatives, as products of its operands' gradients.
    fn add_hessian(&self, aim: Aim, gradients: &Gradients<f64>, own: &mut Linearised) {
        let (problem, mut adjoints, values) = (self.problem, self.weights(aim, own), &self.values[..]);
        let hessian = &mut own.model.hessian;
        for id in (problem.width()..adjoints.len()).rev() {
            let (adjoint, row) = (adjoints[id], |node: Id| gradients.row(node));
            match problem.graph.nodes[id] {
                _ if adjoint == 0.0 => continue,
                Node::Norm(..) if self.kinks.ray(id as Id).is_some() || values[id] == 0.0 => continue,
                Node::Product(a, b) => {
                    add_outer(hessian, adjoint, row(a), row(b));
                    add_outer(hessian, adjoint, row(b), row(a));
                }
                Node::Apply(function, operand) => {
                    let at = (values[operand as usize], values[id]);
                    add_outer(
                        hessian,
                        2.0 * adjoint * function.curvature(at, at),
                        row(operand),
                        row(operand),
                    );
                }
                Node::Binary(function, a, b) => {
                    let [twice_by_a, by_both, twice_by_b] =
                        f64::rates(&function.second, [values[a as usize], values[b as usize]]);
                    for (rate, first, second) in
                        [(twice_by_a, a, a), (by_both, a, b), (by_both, b, a), (twice_by_b, b, b)]
                    {
                        add_outer(hessian, adjoint * rate, row(first), row(second));
                    }
                }
                Node::Norm(_, terms) => {
                    let bend = adjoint / values[id];
                    add_outer(hessian, -bend, row(id as Id), row(id as Id));
                    for &Term(weight, operand) in problem.graph.terms(terms) {
                        add_outer(
                            hessian,
                            bend * problem.constant::<f64>(weight),
                            row(operand),
                            row(operand),
                        );
                    }
                }
                _ => {}
            }
            problem.derivatives(id, &self.guess.choices, values, |operand, derivative| {
                adjoints[operand as usize] += adjoint * derivative;
            });
        }
        for (i, first) in self.scales.iter().enumerate() {
            for (entry, second) in hessian[i].iter_mut().zip(&self.scales) {
                *entry *= first * second;
            }
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn add_outer(matrix: &mut Matrix, factor: f64, a: Row<f64>, b: Row<f64>) {
    for (i, entry) in a.iter() {
        add_multiple(&mut matrix[i][b.start..], factor * entry, b.entries);
    }
}
