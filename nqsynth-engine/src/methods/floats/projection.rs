//! The best solution under linear inequalities, for a strictly convex quadratic objective.

use super::{Objective, Outputs};
use crate::algebra::dense::{Size, Vector, sized};
use crate::algebra::smooth::Polyhedron;
use crate::methods::task::Kind;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::formula::{Node, Signs};
use nqsynth_runtime::number::Wide;
use nqsynth_runtime::program::{Call, Slots};

/// `Unknown` too if the query has another form.
pub fn project(outputs: Outputs, objective: Objective, call: &Call, inputs: &[Wide]) -> Outcome<Vector> {
    let size = outputs.kinds.len();
    sized!(size => {
        let mut polyhedron = Polyhedron::new(size);
        match fill(&mut polyhedron, outputs, objective, &mut call.wide_slots(inputs), inputs.len()) {
            Some(()) => polyhedron.solve(objective.tolerance.at_least(0.0)).map(|x| size.get().map(&x, 0.0, |x| x)),
            None => Outcome::Unknown,
        }
    })
}

#[inline(always)]
fn fill<S: Size>(
    polyhedron: &mut Polyhedron<S>,
    Outputs { system, kinds }: Outputs,
    objective: Objective,
    slots: &mut Slots,
    inputs: usize,
) -> Option<()> {
    let (n, place) = (polyhedron.hessian.width.get(), |var: u32| var as usize - inputs);
    let (atoms, polys) =
        (&system.formula[usize::from(matches!(system.formula[0], Node::And(_)))..], &system.polys[..]);
    kinds.iter().all(|&kind| kind == Kind::Double).then_some(())?;
    for node in atoms {
        let &Node::Atom(row, signs) = node else { return None };
        let (shape, start) = (&polys[row as usize], polyhedron.rows.len());
        let sign = (!signs.is_symmetric()).then_some(if signs.meets(Signs::GT) { -1 } else { 1 })?;
        (0..=n).for_each(|_| polyhedron.rows.push(Wide::ZERO));
        polyhedron.strict.push(signs.is_strict());
        let (row, slots) = (&mut polyhedron.rows[start..], slots.of(shape));
        for term in shape.terms.iter() {
            let place = match *term.powers {
                [] => n,
                [(var, 1)] => place(var),
                _ => return None,
            };
            row[place] = slots[term.slot as usize].times(sign * term.factor);
        }
    }
    let (hessian, gradient) = (&mut polyhedron.hessian, &mut polyhedron.gradient);
    objective.terms(slots).try_for_each(|(coefficient, powers)| {
        match *powers {
            [] => {}
            [(var, 1)] => gradient[place(var)] = coefficient,
            [(var, 2)] => hessian[place(var)][place(var)] = coefficient.times(2),
            [(a, 1), (b, 1)] => {
                (hessian[place(a)][place(b)], hessian[place(b)][place(a)]) = (coefficient, coefficient)
            }
            _ => return None,
        }
        Some(())
    })
}
