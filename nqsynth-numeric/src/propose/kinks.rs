//! Nodes that have no gradient where an optimum often lies.
//!
//! A greatest value that is to be small becomes a column of its own, which its pieces bound from below. A norm whose
//! apex is in the way is pinned: it becomes a column too, and its operands keep to one ray from the apex. The
//! multipliers then turn that ray, until the descent either rests at the apex or leaves along it.

use super::Descent;
use super::descent::Aim;
use super::linearise::Linearised;
use super::model::Step;
use crate::arithmetic::dense::{Size, Vector, dot};
use crate::expression::{Id, Node, Problem, Table, Term};
use crate::proof::Source;
use nqsynth_runtime::number::sqrt;
use smallvec::SmallVec;

/// A step takes the cube of the number of columns. So of more kinks than the first number, as in a sum over a list, only
/// about the second get a column.
const ALL_LIFTED: usize = 128;
const SOME_LIFTED: usize = 32;

pub(super) struct Kinks {
    has_any: bool,
    /// The nodes that have a column, in order.
    pub lifted: Vector<Id>,
    /// The norms that are to be small and can be zero.
    pub norms: Vector<Id>,
    /// Those that are pinned, with each operand's share of the norm on the ray. It is empty at first.
    pinned: SmallVec<[(Id, Vector); 2]>,
    released: Vector<Id>,
}

impl Kinks {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(problem: &Problem) -> Self {
        let has_any = problem
            .graph
            .nodes
            .iter()
            .any(|node| matches!(node, Node::Max(_) | Node::Abs(_) | Node::Norm(..)));
        Self {
            has_any,
            lifted: Vector::new(),
            norms: Vector::new(),
            pinned: SmallVec::new(),
            released: Vector::new(),
        }
    }

    pub fn column(&self, node: Id) -> Option<usize> {
        self.lifted.binary_search(&node).ok()
    }

    pub fn ray(&self, node: Id) -> Option<&[f64]> {
        self.pinned.iter().find(|own| own.0 == node).map(|own| &own.1[..])
    }
}

/// Whether a node is wanted small, large, or by the sum of the two both.
const SMALL: u8 = 1;
const LARGE: u8 = 2;

fn flipped_if(wish: u8, flips: bool) -> u8 {
    if flips { (wish & SMALL) << 1 | (wish & LARGE) >> 1 } else { wish }
}

impl Descent<'_> {
    /// Decides which kinks have a column, and tells whether that has changed.
    pub(super) fn lift_kinks(&mut self, aim: Aim) -> bool {
        if !self.kinks.has_any {
            return false;
        }
        let (problem, wishes, mut lifted) = (self.problem, self.wishes(aim), Vector::new());
        self.kinks.norms.clear();
        for (id, node) in (0..).zip(problem.graph.nodes).filter(|(id, _)| wishes[*id as usize] == SMALL) {
            match *node {
                Node::Max(_) | Node::Abs(_) => lifted.push(id),
                Node::Norm(constant, _) if problem.constant::<f64>(constant) == 0.0 => {
                    if self.values[id as usize] == 0.0
                        && self.kinks.pinned.len() < SOME_LIFTED
                        && self.kinks.ray(id).is_none()
                    {
                        self.kinks.pinned.push((id, Vector::new()));
                    }
                    if self.kinks.ray(id).is_some() { lifted.push(id) } else { self.kinks.norms.push(id) }
                }
                _ => {}
            }
        }
        if lifted.len() > ALL_LIFTED {
            self.keep_nearest(&mut lifted);
        }
        self.kinks.pinned.retain(|own| lifted.contains(&own.0));
        self.scales.resize(self.moving.len() + lifted.len(), 1.0);
        core::mem::replace(&mut self.kinks.lifted, lifted) != self.kinks.lifted
    }

    /// Keeps the kinks whose two greatest pieces are closest. The others count as their greatest piece.
    #[inline(never)]
    fn keep_nearest(&self, lifted: &mut Vector<Id>) {
        let mut nearest = Vector::<(f64, Id)>::new();
        for &id in lifted.iter() {
            let gap = self.gap(id);
            nearest.insert(nearest.partition_point(|own| own.0 <= gap), (gap, id));
            nearest.truncate(SOME_LIFTED + self.moving.len());
        }
        lifted.retain(|id| nearest.iter().any(|own| own.1 == *id));
    }

    /// It is zero for a norm, which is lifted only at its apex.
    fn gap(&self, id: Id) -> f64 {
        let (Node::Max(terms) | Node::Abs(terms)) = self.problem.graph.nodes[id as usize] else { return 0.0 };
        let (mut first, mut second) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        for &Term(sign, operand) in self.problem.graph.terms(terms) {
            let piece = self.problem.constant::<f64>(sign) * self.values[operand as usize];
            second = second.max(piece.min(first));
            first = first.max(piece);
        }
        first - second
    }

    /// For each node, whether the aim gains as it falls or as it rises, near the point in hand.
    fn wishes(&self, aim: Aim) -> Table<u8> {
        let (problem, mut wishes) = (self.problem, self.problem.table(0));
        if let (Some(objective), Aim::Objective) = (problem.objective, aim) {
            wishes[objective as usize] = SMALL;
        }
        for (_, atom) in self.required().filter(|(_, atom)| atom.is_equation() || aim != Aim::Equations) {
            let wish = if atom.is_equation() { SMALL | LARGE } else { SMALL };
            wishes[atom.node as usize] |= atom.orientation().map_or(0, |sign| flipped_if(wish, sign < 0.0));
        }
        for id in (problem.width()..wishes.len()).rev() {
            let wish = wishes[id];
            let mut pass_on = |operand: Id, rate: f64| {
                wishes[operand as usize] |= if rate == 0.0 { 0 } else { flipped_if(wish, rate < 0.0) };
            };
            match problem.graph.nodes[id] {
                Node::Max(terms) | Node::Abs(terms) => {
                    let pieces = problem.graph.terms(terms).iter();
                    for &Term(sign, operand) in pieces {
                        pass_on(operand, problem.constant(sign));
                    }
                }
                _ => problem.derivatives(id, &self.guess.choices, &self.values, pass_on),
            }
        }
        wishes
    }

    /// Pins the norm whose apex a step passes first, if there is one that has not been pinned before.
    pub(super) fn pin_apex(&mut self, linearised: &Linearised, step: &Step) -> bool {
        let apex = linearised.apex_ahead(step).filter(|node| !self.kinks.released.contains(node));
        self.kinks.pinned.extend(apex.map(|node| (node, Vector::new())));
        apex.is_some()
    }

    /// Turns each ray to where the multipliers pull, and releases the norms that the step takes from their apex.
    /// Tells whether all rays have stayed as they were.
    pub(super) fn turn_at_apexes(&mut self, step: &Step) -> bool {
        /// A norm has left its apex once it is this share of its unit.
        const AWAY: f64 = 1e-10;
        let (problem, mut is_steady) = (self.problem, true);
        for (node, ray) in core::mem::take(&mut self.kinks.pinned) {
            let (Node::Norm(_, terms), Some(column)) =
                (problem.graph.nodes[node as usize], self.kinks.column(node))
            else {
                continue;
            };
            let (terms, column) = (problem.graph.terms(terms), self.moving.len() + column);
            if !ray.is_empty()
                && self.values[node as usize] / self.scales[column] + step.direction[column] > AWAY
            {
                self.kinks.released.push(node);
                is_steady = false;
                continue;
            }
            let pulls = terms.len().each(0.0, |number| {
                let own = self
                    .guess
                    .multipliers
                    .iter()
                    .find(|own| own.source == Source::Operand(node, number as u32));
                own.map_or(0.0, |own| own.weight)
            });
            let shares =
                terms.len().each(0.0, |number| pulls[number] / problem.constant::<f64>(terms[number].0));
            let length = sqrt(dot(&pulls, &shares));
            let turned =
                shares.len().map(&shares, 0.0, |share| if length > 0.0 { share / length } else { 0.0 });
            is_steady &= !ray.is_empty() && dot(&ray, &pulls) >= (1.0 - AWAY) * length;
            self.kinks.pinned.push((node, turned));
        }
        is_steady
    }
}
