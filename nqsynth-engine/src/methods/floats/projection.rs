//! The best solution under linear inequalities, for a strictly convex quadratic objective.

use super::{for_each_term, wide_inputs};
use crate::algebra::dense::{Matrix, Size, Vector, sized};
use crate::algebra::smooth::Polyhedron;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Node, Signs, is_flat};
use nqsynth_runtime::list::filled;
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::program::{Code, Input, Shape, Slots, System};
use smallvec::SmallVec;

/// Whether the system is linear inequalities, and the objective has degree two.
pub fn applies(system: &System<Shape>, above: &Shape) -> bool {
    let is_sided = |node: &Node<u32>| !matches!(node, Node::Atom(_, signs) if signs.is_symmetric());
    is_flat(&system.formula)
        && system.formula.iter().all(is_sided)
        && system.polys.iter().all(|shape| shape.degree() <= 1)
        && above.degree() == 2
}

/// For outputs of the type `f64`, where [`applies`] holds.
#[inline]
pub fn project(
    system: &System<Shape>,
    above: &Shape,
    allowance: f64,
    code: &dyn Code,
    inputs: &[Input],
) -> Outcome<Vector> {
    let (size, mut wide) = (system.vars.len() - 1, SmallVec::new());
    let Some(inputs) = wide_inputs(inputs, &mut wide) else { return Outcome::Unknown };
    sized!(size => solve(size, system, above, allowance, code, inputs))
}

#[inline(never)]
fn solve<S: Size>(
    size: S,
    system: &System<Shape>,
    above: &Shape,
    allowance: f64,
    code: &dyn Code,
    inputs: &[Wide],
) -> Outcome<Vector> {
    let (n, place, mut slots) =
        (size.get(), |var: u32| var as usize - inputs.len(), Slots::new(code, inputs));
    let (atoms, polys) =
        (&system.formula[usize::from(matches!(system.formula[0], Node::And(_)))..], &system.polys[..]);
    let (mut rows, mut floats) =
        (SmallVec::<[Wide; 96]>::new(), filled::<f64, 96>(0.0, atoms.len() * (n + 1)));
    rows.resize(floats.len(), Wide::ZERO);
    for ((node, row), floats) in
        atoms.iter().zip(rows.chunks_exact_mut(n + 1)).zip(floats.chunks_exact_mut(n + 1))
    {
        let &Node::Atom(index, signs) = node else { return Outcome::Unknown };
        let (shape, sign) = (&polys[index as usize], if signs.meets(Signs::GT) { -1 } else { 1 });
        let slots = slots.of(shape);
        for term in shape.terms.iter() {
            let place = term.powers.first().map_or(n, |&(var, _)| place(var));
            row[place] = slots[term.slot as usize].times(sign * term.factor);
            floats[place] = row[place].high;
        }
    }
    let (mut hessian, mut gradient) = (Matrix::filled(Wide::ZERO, n, size), size.row(Wide::ZERO));
    for_each_term(above, &mut slots, |coefficient, powers| match *powers {
        [(var, 1)] => gradient[place(var)] = coefficient,
        [(var, _)] => hessian[place(var)][place(var)] = coefficient.times(2),
        [(a, _), (b, _)] => {
            (hessian[place(a)][place(b)], hessian[place(b)][place(a)]) = (coefficient, coefficient)
        }
        _ => {}
    });
    let is_strict = &|index: usize| matches!(atoms[index], Node::Atom(_, signs) if signs.is_strict());
    Polyhedron { hessian, gradient, rows: &rows, floats: &floats, is_strict }
        .solve(allowance)
        .map(|x| n.map(&x, 0.0, |x| x))
}
