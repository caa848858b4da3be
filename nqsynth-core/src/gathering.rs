//! Finds whether a spec with lists is a polyhedron whatever their lengths, and writes the code of its table.
//!
//! Each `all` must be a conjunct, and each `sum` a term of the objective. Then the spec is what it is for empty ranges, with
//! more rows or more terms for each index. Each of those parts is expanded as a spec of its own.

use crate::names::Names;
use crate::spec::Expansion;
use crate::syntax::{Fold, Id, Op, Sources, Tree};
use crate::types::Type;
use nqsynth_engine::methods::optimise::polynomial;
use nqsynth_engine::planner::polyhedron;
use nqsynth_numeric::closed_form::{Adds, Bound, Gathering, Pass, Read};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
use nqsynth_runtime::sorted::Map;

/// Each takes an expansion at build time.
const MOST_RANGES: usize = 16;

/// The plan, with the entries that each piece of its code fills in.
pub fn plan(tree: &Tree, names: &Names) -> Option<(Gathering, Vec<Vec<Poly>>)> {
    let folds = folds(tree).filter(|_| names.output_types().iter().all(|&own| own == Type::F64))?;
    let point = Point::of(tree, names)?;
    let empty = point.part(tree, names, None)?;
    let parts =
        folds.iter().map(|&fold| point.part(tree, names, Some(fold))).collected::<Option<Vec<_>>>()?;
    let scale =
        parts.iter().fold(empty.scale.clone(), |all, part| &all / &all.gcd(&part.scale) * &part.scale);
    let objective = |part: &Part| part.objective.scaled(&(&scale / &part.scale));
    let vars = &point.outputs(names)[..];
    let (rows, are_strict) = polyhedron::rows(&System::new(&empty.formula, vars), vars)?;
    let fixed = [vec![scale.clone().into()], polyhedron::slopes(&objective(&empty), vars)?, rows].concat();
    let (entries, mut tables, mut passes) = (fixed.len(), vec![fixed], Vec::new());
    for (&fold, part) in folds.iter().zip(&parts) {
        let (adds, table) = if tree.nodes[fold].op == Op::Fold(Fold::All) {
            let (rows, are_strict) = polyhedron::rows(&System::new(&part.formula, vars), vars)?;
            if are_strict.is_empty() {
                return None;
            }
            (Adds::Rows(are_strict.into()), rows)
        } else if part.formula == empty.formula {
            summed(polyhedron::slopes(&(objective(part) + &-&objective(&empty)), vars)?)
        } else {
            return None;
        };
        passes.push(point.pass(tree, tree.nodes[fold].operands[0], adds)?);
        tables.push(table);
    }
    let gathering = Gathering {
        places: point.places,
        reads: point.reads_of(None).into(),
        entries,
        are_strict: are_strict.into(),
        row: vars.len() + 1,
        passes: passes.into(),
    };
    Some((gathering, tables))
}

/// The different terms that are not zero. The Hessian is symmetric, so most serve twice.
fn summed(slopes: Vec<Poly>) -> (Adds, Vec<Poly>) {
    let (mut terms, mut targets) = (Vec::new(), Vec::new());
    // The scale comes before the slopes in a table.
    for (entry, slope) in (1..).zip(slopes).filter(|(_, slope)| !slope.is_zero()) {
        let term = terms.iter().position(|own| *own == slope).unwrap_or(terms.len());
        if term == terms.len() {
            terms.push(slope);
        }
        targets.push((entry, term));
    }
    (Adds::Terms(terms.len(), targets.into()), terms)
}

/// All folds, if each is a conjunct or a term of the objective and is used nowhere else.
fn folds(tree: &Tree) -> Option<Vec<Id>> {
    let (uses, mut has_fold) = (tree.uses(), Vec::new());
    for node in &tree.nodes {
        // A guard on an index changes where the rest must be defined.
        if node.is_condition && node.sources == Sources::COUNTS || matches!(node.op, Op::Pick | Op::WholePow)
        {
            return None;
        }
        has_fold
            .push(matches!(node.op, Op::Fold(_)) || node.operands.iter().any(|&operand| has_fold[operand]));
    }
    let (mut pending, mut folds) = (vec![tree.root, tree.objective?.0], Vec::new());
    while let Some(id) = pending.pop() {
        let node = &tree.nodes[id];
        let holders: Vec<Id> = node.operands.iter().copied().filter(|&operand| has_fold[operand]).collected();
        match node.op {
            _ if !has_fold[id] => {}
            _ if uses[id] > 1 => return None,
            Op::Fold(Fold::All | Fold::Sum) if holders.is_empty() => folds.push(id),
            Op::And | Op::Add | Op::Sub | Op::Neg => pending.extend(holders),
            Op::Mul if holders.len() == 1 => pending.extend(holders),
            Op::Div if holders == node.operands[..1] => pending.extend(holders),
            _ => return None,
        }
    }
    (folds.len() <= MOST_RANGES).then_some(folds)
}

/// A node plus a number; or the number alone.
fn shifted(tree: &Tree, id: Id) -> Option<(Option<Id>, i64)> {
    let node = &tree.nodes[id];
    let constant = |operand: Id| Some(i64::from(i32::try_from(tree.nodes[operand].constant?).ok()?));
    let (base, offset) = match (&node.op, &node.operands[..]) {
        _ if node.constant.is_some() => return Some((None, constant(id)?)),
        (Op::Add, &[a, b]) => (a, constant(b)?),
        (Op::Sub, &[a, b]) => (a, -constant(b)?),
        _ => return Some((Some(id), 0)),
    };
    shifted(tree, base).map(|(base, more)| (base, offset + more))
}

/// The constraints and the objective of a part of the spec. The objective is over a positive `scale`.
struct Part {
    formula: Formula,
    objective: Poly,
    scale: Int,
}

/// The numbers that the code of the table reads.
struct Point {
    places: usize,
    /// The place of each node that is an input, an index or a number of a list.
    of_nodes: Map<Id, usize>,
    /// Each with the node of its index, if it has one.
    reads: Vec<(Option<Id>, Read)>,
}

impl Point {
    fn of(tree: &Tree, names: &Names) -> Option<Self> {
        let mut point = Self { places: names.inputs().len(), of_nodes: Map::new(), reads: Vec::new() };
        for (id, node) in tree.nodes.iter().enumerate() {
            let place = match (&node.op, &node.operands[..]) {
                (Op::Variable(name), _) if !node.sources.unknowns => names.number(name)? as usize,
                (Op::Index, _) => point.add_place(),
                (Op::Place(place), []) => point.read(names.column(place)?, None, 0),
                (Op::Place(place), &[index]) => {
                    let (index, offset) = shifted(tree, index)?;
                    point.read(
                        names.column(place)?,
                        Some(index.filter(|&own| tree.nodes[own].op == Op::Index)?),
                        offset,
                    )
                }
                (Op::Place(_), _) => return None,
                _ => continue,
            };
            point.of_nodes.insert(id, place);
        }
        Some(point)
    }

    fn add_place(&mut self) -> usize {
        self.places += 1;
        self.places - 1
    }

    fn read(&mut self, column: usize, index: Option<Id>, offset: i64) -> usize {
        let is_same = |read: &Read| (read.column, read.offset) == (column as u32, offset);
        if let Some(read) = self.reads_of(index).into_iter().find(is_same) {
            return read.place;
        }
        let place = self.add_place();
        self.reads.push((index, Read { column: column as u32, place, offset }));
        place
    }

    fn reads_of(&self, index: Option<Id>) -> Vec<Read> {
        self.reads.iter().filter(|(own, _)| *own == index).map(|(_, read)| *read).collected()
    }

    fn outputs(&self, names: &Names) -> Vec<Var> {
        (self.places as Var..).take(names.outputs().len()).collected()
    }

    fn pass(&self, tree: &Tree, index: Id, adds: Adds) -> Option<Pass> {
        let bound = |position: usize| match shifted(tree, tree.nodes[index].operands[position])? {
            (None, offset) => Some(Bound { place: None, offset }),
            (Some(node), offset) => Some(Bound { place: Some(*self.of_nodes.get(&node)?), offset }),
        };
        let reads = self.reads_of(Some(index)).into();
        Some(Pass { first: bound(0)?, end: bound(1)?, index: self.of_nodes[&index], reads, adds })
    }

    /// The spec with every range empty, but for one that has a single index. For an `all`, the constraints are its body alone.
    fn part(&self, tree: &Tree, names: &Names, single: Option<Id>) -> Option<Part> {
        let (mut part, name) = (tree.clone(), |place: usize| format!("v{place}"));
        for (id, node) in part.nodes.iter_mut().enumerate() {
            (node.op, node.operands) = match (&node.op, self.of_nodes.get(&id)) {
                (_, Some(&place)) => (Op::Variable(name(place)), Vec::new()),
                (Op::Variable(output), _) => {
                    let position = names.number(output)? as usize - names.inputs().len();
                    (Op::Variable(name(self.places + position)), Vec::new())
                }
                (Op::Fold(fold), _) if single == Some(id) => (fold.operation(), vec![node.operands[1]]),
                (Op::Fold(Fold::Sum), _) => (Op::Number(Rat::ZERO), Vec::new()),
                (Op::Fold(_), _) => (Op::And, Vec::new()),
                _ => continue,
            };
        }
        part.conjuncts.clear();
        let root = single.filter(|&fold| tree.nodes[fold].is_condition).unwrap_or(tree.root);
        let inputs: Vec<String> = (0..self.places).map(name).collected();
        let outputs: Vec<String> =
            self.outputs(names).iter().map(|&var| name(var as usize) + ":f64").collected();
        let names = Names::new(&inputs, &outputs, &|_| None).ok()?;
        let task = Expansion::of(&part.finish(root, tree.objective).ok()?, &names).ok()?.task;
        let (objective, scale) = polynomial(&task).filter(|_| task.kinds.len() == outputs.len() + 1)?;
        Some(Part { formula: task.formula, objective, scale })
    }
}
