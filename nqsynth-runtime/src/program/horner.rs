//! Horner's scheme with denominators cleared. The interpreter runs it on numbers; the code generator
//! runs it on a machine that writes each operation down, so both compute the same floats.

use super::Machine;
use crate::collect::Collect;
use crate::number::Int;
use crate::poly::{Poly, Var};
use crate::sorted::Map;
use alloc::vec::Vec;

/// The coefficients of one polynomial that depend on parameters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Coefficients {
    polys: Vec<Poly>,
    /// Each parameter, ascending, with its highest exponent: the power of its denominator to clear.
    degrees: Vec<(Var, u32)>,
}

/// The integer as a factor that a float holds exactly.
pub(super) fn small_factor(n: &Int) -> Option<i64> {
    n.to_i64().filter(|_| n.bits() < 53)
}

impl Coefficients {
    pub fn new(polys: Vec<Poly>) -> Self {
        let mut degrees = Map::new();
        for poly in &polys {
            for var in poly.vars() {
                let degree = degrees.or_insert_with(var, |_| 0);
                *degree = poly.degree(var).max(*degree);
            }
        }
        Self { polys, degrees: degrees.into_iter().collected() }
    }

    /// At least the number of products that evaluating them takes.
    pub fn operations(&self) -> u64 {
        let of = |poly: &Poly| poly.term_count() as u64 * u64::from(1 + poly.total_degree(&|_| true));
        self.polys.iter().map(of).sum()
    }

    /// Emits each coefficient, all times the same positive number.
    pub fn evaluate<M: Machine>(&self, machine: &mut M) {
        for poly in &self.polys {
            let (factor, value) = horner(poly, &self.degrees, machine);
            machine.emit(factor, value);
        }
    }
}

/// The polynomial as a small factor times a value.
fn horner<M: Machine>(poly: &Poly, degrees: &[(Var, u32)], machine: &mut M) -> (i64, M::Value) {
    let (own, absent) = degrees.split_at(degrees.partition_point(|&(var, _)| Some(var) <= poly.top_var()));
    let (factor, value) = from_the_top(poly, own, machine);
    (factor, if M::HAS_DENOMINATORS && factor != 0 { cleared(value, absent, machine) } else { value })
}

/// A value times the denominators of variables that it lacks. Neighbours of equal degree take one operation, so that
/// the code for a sum over an array grows with its length, and not with the square of that.
fn cleared<M: Machine>(mut value: M::Value, absent: &[(Var, u32)], machine: &mut M) -> M::Value {
    for run in absent.chunk_by(|a, b| (a.0 + 1, a.1) == *b) {
        value = match *run {
            [(first, degree), _, .., (last, _)] => machine.clear(first..last + 1, value, degree),
            _ => run.iter().fold(value, |value, &(var, degree)| machine.raise(var, value, 0, degree)),
        };
    }
    value
}

/// The same as `horner`, where the last of `degrees` is the polynomial's top variable.
fn from_the_top<M: Machine>(poly: &Poly, degrees: &[(Var, u32)], machine: &mut M) -> (i64, M::Value) {
    let Some((&(var, degree), lower)) = degrees.split_last() else {
        let n = poly.leading_int();
        return small_factor(n).map_or_else(|| (1, machine.constant(n)), |factor| (factor, M::ONE));
    };
    let raise = |value, up, down, machine: &mut M| {
        if up == 0 && down == 0 { value } else { machine.raise(var, value, up, down) }
    };
    let parts = poly.top_coefficients(var);
    let mut parts = parts.iter().enumerate().rev().filter(|(_, part)| !part.is_zero());
    let Some((top, leading)) = parts.next() else { return (0, M::ONE) };
    let (mut factor, mut value) = horner(leading, lower, machine);
    // `value` is still to be multiplied by these powers of the numerator and the denominator.
    let (mut up, mut down) = (top as u32, degree - top as u32);
    for (power, part) in parts {
        let (power, higher) = (power as u32, raise(value, 0, down, machine));
        let (k, term) = horner(part, lower, machine);
        value = machine.horner(var, (factor, higher, up - power), (k, term, degree - power));
        (factor, up, down) = (1, power, 0);
    }
    (factor, raise(value, up, down, machine))
}
