//! A quadratic below the objective, by weak duality and a second-order expansion.
//!
//! **Theorem.** Each required atom, times a multiplier of the right sign, is at most zero at every solution. So is
//! a piece less the greatest piece, and by Cauchy and Schwarz a weighted sum of a norm's operands less a multiple
//! of the norm, if that node is defined at every solution. Adding these to the objective gives the Lagrangian, which
//! is at most the objective there.
//!
//! Each node is its tangent in its operands at the centre, plus a remainder. Substituting from the last node down
//! shows that the Lagrangian is its own tangent plus each remainder times that node's adjoint. A remainder is a
//! curvature times a product of two operands' changes, and each change is its slopes times `x - c`. At a kink it is
//! bounded by an interval instead. Altogether that is a quadratic in `x - c`.

use super::quadratic::Quadratic;
use super::{Expansion, Narrowed, unit};
use crate::arithmetic::dense::{Matrix, Size, Vector};
use crate::arithmetic::{Interval, Real};
use crate::expression::{Atom, Id, Node, Row, Table, Term};
use nqsynth_runtime::formula::Signs;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The atom at this place, as its node less its level.
    Atom(u32),
    /// The term with this number, of a greatest value or a norm.
    Operand(Id, u32),
}

/// A guess. One of the wrong sign, or for an atom that the region does not require, is left out.
#[derive(Clone, Copy, Debug)]
pub struct Multiplier {
    pub source: Source,
    pub weight: f64,
}

impl Multiplier {
    fn kink(&self) -> Option<Id> {
        if let Source::Operand(node, _) = self.source { Some(node) } else { None }
    }
}

pub type Multipliers = SmallVec<[Multiplier; 8]>;

/// A quadratic that is at most the objective, or else at most zero, at every wanted solution of a region.
pub struct Minorant<'m, 'r, 'a> {
    pub(super) expansion: &'m mut Expansion<'r, 'a>,
    pub(super) quadratic: Quadratic,
    has_objective: bool,
    /// Those that it was made from, until its penalties have used them up.
    multipliers: &'m [Multiplier],
    /// Each has at least this share of its weight still.
    pub(super) share_left: f64,
}

impl<'r, 'a> Expansion<'r, 'a> {
    /// The minorant of the objective. `None` if that is not smooth at the centre.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn minorant<'m>(&'m mut self, multipliers: &'m [Multiplier]) -> Option<Minorant<'m, 'r, 'a>> {
        let objective = self.problem.objective.filter(|&node| self.are_smooth[node as usize])?;
        let quadratic = self.lagrangian(Some(objective), multipliers);
        let mut minorant =
            Minorant { expansion: self, quadratic, has_objective: true, multipliers, share_left: 1.0 };
        minorant.balance(multipliers);
        Some(minorant)
    }

    /// The minorant of the weighted constraints alone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn surrogate<'m>(&'m mut self, multipliers: &'m [Multiplier]) -> Minorant<'m, 'r, 'a> {
        let quadratic = self.lagrangian(None, multipliers);
        let mut minorant =
            Minorant { expansion: self, quadratic, has_objective: false, multipliers, share_left: 1.0 };
        minorant.balance(multipliers);
        minorant
    }

    /// The atom of a multiplier, if the region requires it and the weight has the right sign. The box itself keeps
    /// to bounds on one variable.
    pub(super) fn weighted_atom(&self, Multiplier { source, weight }: Multiplier) -> Option<Atom> {
        let Source::Atom(index) = source else { return None };
        let atom = self.problem.formula.atom(index);
        let wrong = if weight > 0.0 { Signs::GT } else { Signs::LT };
        let counts = weight.is_finite() && !atom.signs.meets(wrong) && self.region.requires(index);
        (counts && self.are_smooth[atom.node as usize] && !self.problem.is_variable(atom.node))
            .then_some(atom)
    }

    #[inline(never)]
    fn lagrangian(&self, objective: Option<Id>, multipliers: &[Multiplier]) -> Quadratic {
        let (problem, width) = (self.problem, self.problem.width());
        let mut sweep =
            Sweep { expansion: self, adjoints: problem.table(Interval::ZERO), sum: Quadratic::zero(width) };
        if let Some(node) = objective {
            sweep.add(node, Interval::ONE, self.value(node));
        }
        for &multiplier in multipliers {
            if let Some(atom) = self.weighted_atom(multiplier) {
                sweep.add(atom.node, Interval::point(multiplier.weight), self.residual(atom));
            }
        }
        if multipliers.iter().any(|own| own.kink().is_some()) {
            let are_defined = self.region.defined_nodes();
            // The multipliers of one kink stand together.
            for group in multipliers.chunk_by(|a, b| a.kink() == b.kink()) {
                if let Some(node) = group[0].kink()
                    && are_defined[node as usize]
                    && self.are_smooth[node as usize]
                {
                    sweep.add_kink(node, group);
                }
            }
        }
        for id in (width..problem.graph.nodes.len()).rev() {
            if sweep.adjoints[id] != Interval::ZERO {
                sweep.substitute(id);
            }
        }
        sweep.sum.slopes.copy_from_slice(&sweep.adjoints[..width]);
        sweep.sum
    }
}

/// The Lagrangian is at least `sum` plus each node's change times its adjoint.
struct Sweep<'e, 'r, 'a> {
    expansion: &'e Expansion<'r, 'a>,
    adjoints: Table<Interval>,
    sum: Quadratic,
}

impl Sweep<'_, '_, '_> {
    /// Adds a multiple of a node less a constant, which is `value` at the centre.
    #[inline]
    fn add(&mut self, node: Id, weight: Interval, value: Interval) {
        self.adjoints[node as usize] += weight;
        self.sum.value += weight * value;
    }

    fn add_kink(&mut self, kink: Id, multipliers: &[Multiplier]) {
        let (expansion, problem) = (self.expansion, self.expansion.problem);
        let (terms, is_norm) = match problem.graph.nodes[kink as usize] {
            Node::Max(terms) | Node::Abs(terms) => (problem.graph.terms(terms), false),
            Node::Norm(_, terms) => (problem.graph.terms(terms), true),
            _ => return,
        };
        let mut weights = terms.len().row(0.0);
        for own in multipliers {
            if let Source::Operand(_, number) = own.source
                && let Some(weight) = weights.get_mut(number as usize)
                && own.weight.is_finite()
            {
                *weight = own.weight;
            }
        }
        let mut total = Interval::ZERO;
        for (&Term(constant, operand), &weight) in terms.iter().zip(&weights) {
            let (constant, weight): (Interval, _) = (problem.constant(constant), Interval::point(weight));
            if is_norm && constant.lo > 0.0 {
                self.add(operand, weight, expansion.value(operand));
                total += weight.square() * constant.reciprocal();
            } else if !is_norm && weight.lo > 0.0 {
                self.add(operand, weight * constant, expansion.value(operand));
                total += weight;
            }
        }
        self.add(kink, -if is_norm { total.sqrt() } else { total }, expansion.value(kink));
    }

    /// Replaces a node by its tangent and its remainder.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn substitute(&mut self, id: usize) {
        let (expansion, problem, adjoint) = (self.expansion, self.expansion.problem, self.adjoints[id]);
        let (centre, ranges) = (&expansion.centre[..], &expansion.region.ranges[..]);
        match problem.graph.nodes[id] {
            Node::Max(terms) | Node::Abs(terms) => {
                return self.follow_top_piece(problem.graph.terms(terms), adjoint);
            }
            Node::Norm(_, terms) => return self.substitute_norm(id, problem.graph.terms(terms)),
            Node::Product(a, b) => self.sum.add_product(adjoint, expansion.slopes(a), expansion.slopes(b)),
            Node::Apply(function, operand) => {
                let at = |values: &[Interval]| (values[operand as usize], values[id]);
                let least = (adjoint * function.curvature(at(centre), at(ranges))).lo;
                self.sum.add_least_square(least, expansion.slopes(operand));
            }
            Node::Binary(function, a, b) => {
                let between = [a, b].map(|operand| centre[operand as usize].hull(ranges[operand as usize]));
                let [twice_by_a, by_both, twice_by_b] = Interval::rates(&function.second, between);
                self.sum.add_least_square((adjoint * twice_by_a * 0.5).lo, expansion.slopes(a));
                self.sum.add_product(adjoint * by_both, expansion.slopes(a), expansion.slopes(b));
                self.sum.add_least_square((adjoint * twice_by_b * 0.5).lo, expansion.slopes(b));
            }
            Node::Variable | Node::Sum(..) | Node::Select(..) => {}
        }
        let adjoints = &mut self.adjoints[..];
        problem.derivatives(id, &expansion.region.choices, centre, |operand, derivative| {
            adjoints[operand as usize] += adjoint * derivative;
        });
    }

    /// The greatest piece is the one that is on top at the centre, plus an excess that is not negative.
    fn follow_top_piece(&mut self, pieces: &[Term], adjoint: Interval) {
        let (expansion, problem) = (self.expansion, self.expansion.problem);
        let piece = |&Term(sign, operand): &Term, values: &[Interval]| {
            problem.constant::<Interval>(sign) * values[operand as usize]
        };
        let height = |own: &Term| piece(own, &expansion.centre).lo;
        let Some(top) = pieces.iter().max_by(|a, b| height(a).total_cmp(&height(b))) else { return };
        let excess = |values: &[Interval]| {
            let others = pieces.iter().filter(|&other| other != top);
            others.fold(Interval::ZERO, |most, other| most.max(piece(other, values) - piece(top, values)))
        };
        self.adjoints[top.1 as usize] += adjoint * problem.constant::<Interval>(top.0);
        self.sum.value += adjoint * (excess(&expansion.region.ranges) - excess(&expansion.centre));
    }

    /// With `δ` the change of the operands and `T` the tangent, the remainder of a norm `N` is the square of `δ`
    /// across the gradient, over `N + T`. A lower bound on the adjoint times that comes from one of three divisors:
    ///
    /// | adjoint | the remainder is |
    /// |---|---|
    /// | not negative | at least that square over `2N`, since `T <= N` |
    /// | negative, and `N + T` is large | that square over `N + T` itself |
    /// | negative otherwise | at most `|δ|² / 2N(c)` |
    ///
    /// Each is valid, as is the plain range at the apex, so the choice among them is tuning.
    fn substitute_norm(&mut self, id: usize, terms: &[Term]) {
        /// A norm that is subtracted has no useful tangent this near to its apex, relative to its range.
        const NEAR_APEX: f64 = 0.05;
        let (expansion, problem, adjoint) = (self.expansion, self.expansion.problem, self.adjoints[id]);
        let (centre, range) = (expansion.centre[id], expansion.region.ranges[id]);
        let is_near_apex = adjoint.lo < 0.0 && range.is_finite() && centre.lo < NEAR_APEX * range.hi;
        if centre.lo <= 0.0 || is_near_apex {
            self.sum.value += adjoint * (range - centre);
            return;
        }
        let (mut along, mut tangent) = (problem.width().row(Interval::ZERO), centre);
        problem.derivatives(id, &[], &expansion.centre, |operand, derivative| {
            self.adjoints[operand as usize] += adjoint * derivative;
            expansion.slopes(operand).add_to(derivative, &mut along);
            tangent += derivative * (expansion.region.range(operand) - expansion.value(operand));
        });
        let is_across = adjoint.lo >= 0.0 || (range + tangent).lo > centre.hi;
        let divisor = match is_across {
            true if adjoint.lo >= 0.0 => Interval { lo: 0.0, hi: (range + range).hi },
            true => range + tangent,
            false => centre + centre,
        };
        let least = Interval::point((Interval::point(adjoint.lo) * divisor.reciprocal()).lo);
        for &Term(weight, operand) in terms {
            self.sum.add_square(least * problem.constant::<Interval>(weight), expansion.slopes(operand));
        }
        if is_across {
            self.sum.add_square(-least, Row { start: 0, entries: &along });
        }
    }
}

impl<'r, 'a> Minorant<'_, 'r, 'a> {
    pub fn expansion(&self) -> &Expansion<'r, 'a> {
        self.expansion
    }

    /// About its gradient at the centre, and its Hessian.
    pub fn model(&self) -> (Vector, Matrix) {
        self.quadratic.model()
    }

    /// Bounds each variable's part of it alone.
    pub fn narrow(&mut self) -> Narrowed {
        let (mut offsets, level) = (self.expansion.offsets(), self.level());
        let least = self.quadratic.narrow_separately(&mut offsets, level);
        self.apply(least, &offsets)
    }

    /// Bounds it as a whole, if it is convex. `least` is a guess of the offsets at which it is least.
    pub fn narrow_if_convex(&mut self, least: &[f64]) -> Narrowed {
        let (mut offsets, level) = (self.expansion.offsets(), self.level());
        let least = self.quadratic.narrow_if_convex(least, &mut offsets, level);
        self.apply(least, &offsets)
    }

    /// Adds curvature across the constraints, since the Lagrangian may be convex only along them.
    ///
    /// With `r` an atom's residual and `w` its multiplier, `w r + ρ r²` is still at most zero on the solutions while
    /// `ρ |r| <= |w|`. And with `t` its tangent by the middle of its slopes, `r² >= (1 - θ) t² - (r - t)² / θ`.
    /// The proof needs only that bound on `ρ`, which is the stiffness, and `0 < θ < 1`. The floats that pick them are
    /// tuning.
    #[inline(never)]
    pub fn add_penalties(&mut self) {
        /// The most curvature that is added across a constraint, relative to all that the quadratic has.
        const MOST_STIFFNESS: f64 = 100.0;
        /// The least `θ`.
        const LEAST_SHARE: f64 = 0.01;
        let (expansion, offsets) = (&*self.expansion, self.expansion.offsets());
        let bend = self.quadratic.bend(&offsets);
        for &multiplier in core::mem::take(&mut self.multipliers) {
            let Some(atom) = expansion.weighted_atom(multiplier) else { continue };
            let (mut middles, mut spreads) =
                (offsets.len().row(Interval::ZERO), offsets.len().row(Interval::ZERO));
            let (mut rise, mut blur) = (0.0, 0.0);
            for (place, slope) in expansion.slopes(atom.node).iter() {
                middles[place] = Interval::point(slope.middle());
                spreads[place] = slope - middles[place];
                rise += middles[place].magnitude() * unit(offsets[place]);
                blur += spreads[place].magnitude() * unit(offsets[place]);
            }
            let mut stiffness = bend / (rise * (2.0 * blur).max(rise / MOST_STIFFNESS));
            if !atom.is_equation() {
                let residuals = expansion.region.range(atom.node) - expansion.problem.constant(atom.level);
                let most =
                    Interval::point(multiplier.weight.abs()) * self.share_left * residuals.abs().reciprocal();
                stiffness = stiffness.min(most.lo);
            }
            if rise > 2.0 * blur && stiffness > 0.0 && stiffness.is_finite() {
                let (stiffness, share) =
                    (Interval::point(stiffness), Interval::point((blur / rise).max(LEAST_SHARE)));
                let (gain, residual) = (stiffness * (Interval::ONE - share), expansion.residual(atom));
                let tangent = Row { start: 0, entries: &middles };
                self.quadratic.value += gain * residual.square();
                tangent.add_to((gain + gain) * residual, &mut self.quadratic.slopes);
                self.quadratic.add_square(gain, tangent);
                self.quadratic
                    .add_square(-stiffness * share.reciprocal(), Row { start: 0, entries: &spreads });
            }
        }
    }

    /// The value that it is not above at any wanted solution.
    fn level(&self) -> f64 {
        if self.has_objective { self.expansion.region.cutoff } else { 0.0 }
    }

    fn apply(&mut self, least: f64, offsets: &[Interval]) -> Narrowed {
        if self.has_objective {
            self.expansion.region.raise_lower_bound(least)?;
        } else if least > 0.0 {
            return self.expansion.region.discard();
        }
        self.expansion.keep(offsets)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::testing::expansion_keeps;
    use crate::testing::{Planted, exact, float, trials};
    use nqsynth_runtime::number::Rat;

    /// Weights of either sign, for every clause and for the operands of every node.
    fn any_multipliers(expansion: &Expansion, rng: &mut fastrand::Rng) -> Vec<Multiplier> {
        let atoms = (0..expansion.problem.formula.0.len() as u32).map(Source::Atom);
        let nodes = 0..expansion.problem.graph.nodes.len() as Id;
        let operands = nodes.flat_map(|node| [0, 1].map(|number| Source::Operand(node, number)));
        let mut weight = || if rng.bool() { 0.0 } else { float(rng, -1) };
        atoms.chain(operands).map(|source| Multiplier { source, weight: weight() }).collect()
    }

    fn assert_below(minorant: &Minorant, planted: &Planted, value: &Rat) {
        let offset = |(&x, &centre): (&f64, &Interval)| Interval::point(x) - centre;
        let offsets: Vec<Interval> =
            planted.point.iter().zip(&minorant.expansion.centre).map(offset).collect();
        let least = minorant.quadratic.at(&offsets).lo;
        assert!(least == f64::NEG_INFINITY || exact(least) <= *value, "{least} is above {}", value.to_f64());
    }

    #[test]
    fn a_kink_that_is_undefined_at_a_solution_does_not_count() {
        trials(1_000, 20, |rng| {
            let x = float(rng, 0);
            let mut planted = Planted::at(&mut rng.fork(), &[x], crate::expression::Domain::Double, 0);
            planted.objective = Some(planted.any_sum());
            let kink = planted.kink_defined_from(x + 30.0);
            let sides = [Interval { lo: x, hi: x + 61.0 + rng.f64() }];
            expansion_keeps(&planted, &sides, rng, |expansion, rng| {
                let multipliers = [0, 1]
                    .map(|number| Multiplier { source: Source::Operand(kink, number), weight: rng.f64() });
                let Some(mut minorant) = expansion.minorant(&multipliers) else { return Ok(()) };
                assert_below(&minorant, &planted, &planted.value(planted.objective.unwrap()));
                minorant.narrow()
            })
        });
    }

    #[test]
    fn no_multipliers_lift_a_minorant_above_a_planted_solution() {
        trials(4_000, 3, |rng| {
            let mut planted = Planted::random(rng);
            let sides = planted.sides();
            expansion_keeps(&planted, &sides, rng, |expansion, rng| {
                let multipliers = any_multipliers(expansion, rng);
                let (minorant, value) = match rng.u8(..3) {
                    0 => (Some(expansion.surrogate(&multipliers)), Rat::ZERO),
                    _ => (expansion.minorant(&multipliers), planted.value(planted.objective.unwrap())),
                };
                let Some(mut minorant) = minorant else { return Ok(()) };
                assert_below(&minorant, &planted, &value);
                minorant.narrow()?;
                minorant.add_penalties();
                assert_below(&minorant, &planted, &value);
                minorant.narrow_if_convex(&vec![0.0; sides.len()])
            })
        });
    }
}
