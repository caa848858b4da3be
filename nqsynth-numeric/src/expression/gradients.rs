//! First derivatives and slopes of every node, by the chain rule.

use super::{Choice, Id, Node, Problem, Stored, Table, Term};
use crate::arithmetic::{Interval, Real};
use smallvec::SmallVec;

/// The columns in which a node's gradient may not be zero, and where those entries are kept.
#[derive(Clone, Copy)]
struct Support {
    start: u32,
    length: u32,
    offset: u32,
    /// Whether the node counts as the variable of its one column.
    is_leaf: bool,
}

pub struct Layout {
    supports: Table<Support>,
    /// The number of entries of all gradients, to which the work of taking them is proportional.
    pub entries: usize,
}

impl Layout {
    /// The nodes that have a column count as independent. A variable with none is constant.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(problem: &Problem, column_of: &dyn Fn(Id) -> Option<usize>) -> Self {
        let mut layout = Self { supports: Table::new(), entries: 0 };
        layout.fill(problem, column_of);
        layout
    }

    fn fill(&mut self, problem: &Problem, column_of: &dyn Fn(Id) -> Option<usize>) {
        for (id, &node) in (0..).zip(problem.graph.nodes) {
            let (mut start, mut end) = (u32::MAX, 0);
            let column = column_of(id);
            match column {
                Some(column) => (start, end) = (column as u32, column as u32 + 1),
                None => problem.graph.for_each_operand(node, |operand| {
                    let own = self.supports[operand as usize];
                    if own.length > 0 {
                        start = start.min(own.start);
                        end = end.max(own.start + own.length);
                    }
                }),
            }
            let (length, offset) = (end.saturating_sub(start), self.entries as u32);
            self.supports.push(Support { start: start.min(end), length, offset, is_leaf: column.is_some() });
            self.entries += length as usize;
        }
    }
}

/// The entries of a gradient from one column on. All others are zero.
#[derive(Clone, Copy)]
pub struct Row<'a, N> {
    pub start: usize,
    pub entries: &'a [N],
}

impl<'a, N: Real> Row<'a, N> {
    /// The columns and values of the entries that are not zero.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn iter(self) -> impl Iterator<Item = (usize, N)> + Clone + 'a {
        (self.start..).zip(self.entries.iter().copied()).filter(|(_, entry)| *entry != N::ZERO)
    }

    /// Adds a multiple of it to a row that has every column.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_to(self, factor: N, sum: &mut [N]) {
        for (column, entry) in self.iter() {
            sum[column] = sum[column] + factor * entry;
        }
    }
}

/// A row for each node.
pub struct Gradients<'a, N> {
    layout: &'a Layout,
    entries: SmallVec<[N; 192]>,
}

impl<'a, N: Real + Stored> Gradients<'a, N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(layout: &'a Layout) -> Self {
        Self { layout, entries: SmallVec::new() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn row(&self, node: Id) -> Row<'_, N> {
        let Support { start, length, offset, .. } = self.layout.supports[node as usize];
        Row { start: start as usize, entries: &self.entries[offset as usize..][..length as usize] }
    }

    /// Takes the derivatives, given the value of each node. Over intervals on which each function is smooth, they
    /// hold the slopes between any two points.
    #[inline(never)]
    pub fn differentiate(&mut self, problem: &Problem, choices: &[Choice], values: &[N]) {
        self.chain(problem, |id, sum| {
            problem.derivatives(id, choices, values, |operand, own| sum.add(operand, own))
        });
    }

    /// `partials` passes each operand of a node to the sum, with the rate at which the node follows it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn chain(&mut self, problem: &Problem, partials: impl Fn(usize, &mut Chain<N>)) {
        self.entries.clear();
        self.entries.resize(self.layout.entries, N::ZERO);
        let (supports, entries) = (&self.layout.supports[..problem.graph.nodes.len()], &mut self.entries[..]);
        for (id, support) in supports.iter().enumerate() {
            let (earlier, rest) = entries.split_at_mut(support.offset as usize);
            if support.is_leaf {
                rest[0] = N::ONE;
            } else if support.length > 0 {
                partials(id, &mut Chain { supports, earlier, own: rest, start: support.start });
            }
        }
    }
}

impl Gradients<'_, Interval> {
    /// Takes slopes: for each `x`, some `s` in a node's row has `f(x) = f(c) + s·(x - c)`. `centre` holds the
    /// nodes' values at `c`, and `ranges` those at `x`. It does not matter what lies between the two.
    #[inline(never)]
    pub fn take_slopes(
        &mut self,
        problem: &Problem,
        choices: &[Choice],
        centre: &[Interval],
        ranges: &[Interval],
    ) {
        self.chain(problem, |id, sum| match problem.graph.nodes[id] {
            Node::Product(a, b) => {
                sum.add(a, ranges[b as usize]);
                sum.add(b, centre[a as usize]);
            }
            Node::Apply(function, operand) => {
                let at = |values: &[Interval]| (values[operand as usize], values[id]);
                sum.add(operand, function.slope(at(centre), at(ranges)));
            }
            Node::Binary(function, a, b) => {
                let between = [a, b].map(|operand| centre[operand as usize].hull(ranges[operand as usize]));
                let [by_a, by_b] = Interval::rates(&function.first, between);
                sum.add(a, by_a);
                sum.add(b, by_b);
            }
            Node::Norm(_, terms) => {
                let scale = (centre[id] + ranges[id]).reciprocal();
                for &Term(weight, operand) in problem.graph.terms(terms) {
                    let both = centre[operand as usize] + ranges[operand as usize];
                    sum.add(operand, problem.norm_partial(weight, both * scale));
                }
            }
            Node::Max(terms) | Node::Abs(terms) => {
                let value = |operand: Id| centre[operand as usize].hull(ranges[operand as usize]);
                problem
                    .piece_partials(problem.graph.terms(terms), value, |operand, own| sum.add(operand, own));
            }
            _ => problem.derivatives(id, choices, ranges, |operand, own| sum.add(operand, own)),
        });
    }
}

/// The gradient of one node, as it is summed up.
struct Chain<'a, N> {
    supports: &'a [Support],
    earlier: &'a [N],
    own: &'a mut [N],
    start: u32,
}

impl<N: Real> Chain<'_, N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(&mut self, operand: Id, partial: N) {
        let Support { start, length, offset, is_leaf } = self.supports[operand as usize];
        if is_leaf {
            let entry = &mut self.own[(start - self.start) as usize];
            *entry = *entry + partial;
        } else if length > 0 {
            let theirs = &self.earlier[offset as usize..][..length as usize];
            for (entry, &slope) in self.own[(start - self.start) as usize..].iter_mut().zip(theirs) {
                if slope != N::ZERO {
                    *entry = *entry + partial * slope;
                }
            }
        }
    }
}

impl Problem<'_> {
    /// Passes each operand of a node with the derivative by it. An open choice passes none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn derivatives<N: Real + Stored>(
        &self,
        id: usize,
        choices: &[Choice],
        values: &[N],
        mut visit: impl FnMut(Id, N),
    ) {
        let value = |operand: Id| values[operand as usize];
        match self.graph.nodes[id] {
            Node::Variable => {}
            Node::Sum(_, terms) => {
                for &Term(coefficient, operand) in self.graph.terms(terms) {
                    visit(operand, self.constant(coefficient));
                }
            }
            Node::Product(a, b) => {
                visit(a, value(b));
                visit(b, value(a));
            }
            Node::Apply(function, operand) => {
                visit(operand, function.derivative((value(operand), values[id])))
            }
            Node::Binary(function, a, b) => {
                let [by_a, by_b] = N::rates(&function.first, [value(a), value(b)]);
                visit(a, by_a);
                visit(b, by_b);
            }
            Node::Max(terms) | Node::Abs(terms) => self.piece_partials(self.graph.terms(terms), value, visit),
            Node::Norm(_, terms) => {
                let scale = values[id].reciprocal();
                for &Term(weight, operand) in self.graph.terms(terms) {
                    visit(operand, self.norm_partial(weight, value(operand) * scale));
                }
            }
            Node::Select(choice, first, second) => {
                if let Some(operand) = choices[choice as usize].fixed() {
                    visit(if operand == 0 { first } else { second }, N::ONE);
                }
            }
        }
    }

    /// A weight times an operand's share of its norm, which is never more than the weight's root.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn norm_partial<N: Real + Stored>(&self, weight: Id, share: N) -> N {
        if weight == super::ONE {
            return share.clamped(N::ONE);
        }
        let weight: N = self.constant(weight);
        (weight * share).clamped(weight.sqrt())
    }

    /// A greatest value follows the piece that is certainly on top. Otherwise it follows each that may be, by a
    /// share from zero to one. In floats, it follows the first on top.
    #[inline]
    fn piece_partials<N: Real + Stored>(
        &self,
        pieces: &[Term],
        value: impl Fn(Id) -> N,
        mut visit: impl FnMut(Id, N),
    ) {
        let piece = |&Term(sign, operand): &Term| match sign {
            super::ONE => value(operand).ends(),
            _ => (self.constant::<N>(sign) * value(operand)).ends(),
        };
        let Some(top) = pieces.iter().reduce(|a, b| if piece(b).lo > piece(a).lo { b } else { a }) else {
            return;
        };
        let least = piece(top).lo;
        let rivals = pieces.iter().filter(|&other| other != top && piece(other).hi > least);
        let mut share = N::ONE;
        for &Term(sign, operand) in rivals {
            share = N::ZERO.hull(N::ONE);
            visit(operand, self.constant::<N>(sign) * share);
        }
        visit(top.1, self.constant::<N>(top.0) * share);
    }

    /// Whether each node and all below it are defined and have slopes at every point of `values`. A square root of
    /// zero has none, and neither has a node whose choice is open.
    pub fn smooth_nodes(&self, choices: &[Choice], values: &[Interval]) -> Table<bool> {
        let mut are_smooth = self.table(true);
        for (id, &node) in self.graph.nodes.iter().enumerate().skip(self.width()) {
            let mut is_smooth = true;
            match node {
                Node::Select(choice, first, second) => match choices[choice as usize].fixed() {
                    Some(operand) => {
                        is_smooth = are_smooth[if operand == 0 { first } else { second } as usize]
                    }
                    None => is_smooth = false,
                },
                Node::Apply(function, operand) => {
                    is_smooth =
                        are_smooth[operand as usize] && function.is_smooth_on(values[operand as usize]);
                }
                Node::Binary(function, a, b) => {
                    let [a, b] = [a as usize, b as usize];
                    is_smooth =
                        are_smooth[a] && are_smooth[b] && (function.is_smooth_on)(values[a], values[b]);
                }
                _ => self.graph.for_each_operand(node, |operand| is_smooth &= are_smooth[operand as usize]),
            }
            are_smooth[id] = is_smooth;
        }
        are_smooth
    }
}
