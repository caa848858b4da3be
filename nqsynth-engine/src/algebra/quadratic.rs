//! Quadratic forms over the rationals: their diagonal form, and a zero or a proof that there is none.

use super::factoring::SquareFree;
use super::factoring::residues::jacobi;
use super::lattice::{Coset, Vector, dot};
use super::legendre;
use crate::limits::{PROVED_PRIME_BITS, QUADRIC_TRIES};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Var};

/// A symmetric matrix.
pub struct Form(pub Vec<Vector>);

impl Form {
    /// Twice a polynomial of degree at most two in `vars` alone, with a last coordinate that stands for one.
    pub fn of(poly: &Poly, vars: &[Var]) -> Self {
        let (last, mut rows) = (vars.len(), vec![vec![Int::ZERO; vars.len() + 1]; vars.len() + 1]);
        for (powers, n) in poly.terms() {
            let place = |var| vars.iter().position(|&own| own == var).unwrap_or(last);
            let mut places = powers
                .iter()
                .flat_map(|&(var, exponent)| core::iter::repeat_n(place(var), exponent as usize));
            let (i, j) = (places.next().unwrap_or(last), places.next().unwrap_or(last));
            rows[i][j] += n;
            rows[j][i] += n;
        }
        Self(rows)
    }

    /// The form of the terms of degree two.
    pub fn leading(mut self) -> Self {
        self.0.pop();
        for row in self.0.iter_mut() {
            drop(row.pop());
        }
        self
    }

    pub fn times(&self, vector: &[Int]) -> Vector {
        self.0.iter().map(|row| dot(row, vector)).collected()
    }

    pub fn pair(&self, a: &[Int], b: &[Int]) -> Int {
        dot(a, &self.times(b))
    }

    /// An orthogonal basis, each vector with its value. Those of value zero span the radical.
    pub fn diagonal(&self, budget: &Budget) -> Metered<Vec<(Int, Vector)>> {
        let (mut rest, mut done) = (Coset::whole_space(self.0.len()).basis, Vec::new());
        while let Some(mut vector) = rest.pop() {
            budget.spend(
                8 * (self.0.len() as u64 * vector.iter().map(Int::weight).max().unwrap_or(0)).pow(2),
            )?;
            let mut image = self.times(&vector);
            if dot(&vector, &image).is_zero()
                && let Some(other) = rest.iter().find(|other| !dot(other, &image).is_zero())
            {
                let sums = [1, -1].map(|sign| combination(&Int::ONE, &vector, &sign.into(), other));
                vector = sums.into_iter().find(|sum| !self.pair(sum, sum).is_zero()).ok_or(Exhausted)?;
                image = self.times(&vector);
            }
            let value = dot(&vector, &image);
            for other in rest.iter_mut().filter(|other| !dot(other, &image).is_zero()) {
                *other = combination(&value, other, &-dot(other, &image), &vector);
            }
            done.push((value, vector));
        }
        Ok(done)
    }

    pub fn is_semidefinite(&self, budget: &Budget) -> Metered<bool> {
        Ok(self.diagonal(budget)?.iter().all(|(value, _)| !value.is_negative()))
    }

    /// A zero outside the radical, or `None` if there is none (Hasse and Minkowski).
    pub fn zero(&self, budget: &Budget) -> Metered<Option<Vector>> {
        let (values, basis): (Vec<Int>, Vec<Vector>) =
            self.diagonal(budget)?.into_iter().filter(|(value, _)| !value.is_zero()).unzip();
        let column = |weights: &[Int], i: usize| {
            weights.iter().zip(&basis).fold(Int::ZERO, |sum, (w, vector)| sum + w * &vector[i])
        };
        Ok(diagonal_zero(&values, budget)?
            .map(|weights| primitive((0..self.0.len()).map(|i| column(&weights, i)).collected())))
    }
}

/// `p * a + q * b`, without a common factor.
pub fn combination(p: &Int, a: &[Int], q: &Int, b: &[Int]) -> Vector {
    primitive(a.iter().zip(b).map(|(x, y)| p * x + q * y).collected())
}

fn primitive(vector: Vector) -> Vector {
    let common = vector.iter().fold(Int::ZERO, |common, n| common.gcd(n)).max(Int::ONE);
    vector.into_iter().map(|n| n / &common).collected()
}

/// Beyond three coefficients, all but two coordinates are fixed up to a factor, in many ways, until
/// the conic that is left has a point.
fn diagonal_zero(values: &[Int], budget: &Budget) -> Metered<Option<Vector>> {
    let count = values.len();
    if values.iter().all(|value| value.sign() == values[0].sign()) {
        return Ok(None);
    }
    if let [a, b] = values {
        return Ok((-(a * b)).exact_sqrt().map(|root| vec![root, a.clone()]));
    }
    if count == 4 && has_obstruction(values, budget)? {
        return Ok(None);
    }
    let (hints, mut state): (Vec<Int>, _) = (values.iter().map(Int::abs).collected(), 1u64);
    for attempt in 0..QUADRIC_TRIES {
        let (i, j) = (attempt % count, (attempt + 1 + attempt / count % (count - 1)) % count);
        let mut pick = |k: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            Int::from(if k == i || k == j { 0 } else { 1 + (state >> 33) as i64 % (attempt as i64 / 2 + 1) })
        };
        let mut weights: Vector = (0..count).map(&mut pick).collected();
        let rest = weights.iter().zip(values).fold(Int::ZERO, |sum, (w, value)| sum + w * w * value);
        if rest.is_zero() {
            return Ok(Some(weights));
        }
        let a = &values[i];
        if let Some([x, y, z]) = legendre::solve(&-(a * &values[j]), &-(a * &rest), &hints, budget)? {
            for weight in weights.iter_mut() {
                *weight = &*weight * &z * a;
            }
            (weights[i], weights[j]) = (x, y * a);
            return Ok(Some(weights));
        }
        if count == 3 {
            return Ok(None);
        }
    }
    Err(Exhausted)
}

/// Whether four coefficients have no zero over some p-adic field: there the discriminant is a square,
/// and the Hasse invariant differs from the symbol of (-1, -1).
fn has_obstruction(values: &[Int], budget: &Budget) -> Metered<bool> {
    let hints: Vec<Int> = values.iter().map(Int::abs).collected();
    let parts =
        values.iter().map(|value| SquareFree::of(value, &hints, budget)).collected::<Metered<Vec<_>>>()?;
    let obstructs = |p: &Int| {
        let split: Vec<(bool, Int)> = parts
            .iter()
            .map(|part| match part.value.div_mod(p) {
                (unit, rest) if rest.is_zero() => (true, unit),
                _ => (false, part.value.clone()),
            })
            .collected();
        let (is_two, unit) =
            (p.bits() == 2 && p.residue(2) == 0, split.iter().fold(Int::ONE, |product, (_, u)| product * u));
        let is_square = split.iter().filter(|(odd, _)| *odd).count() % 2 == 0
            && if is_two { unit.residue(8) == 1 } else { jacobi(&unit, p) == 1 };
        // Whether Hilbert's symbol is -1.
        let symbol = |(alpha, u): &(bool, Int), (beta, v): &(bool, Int)| {
            let twists = |u: &Int| if is_two { matches!(u.residue(8), 3 | 5) } else { jacobi(u, p) == -1 };
            let first = if is_two {
                u.residue(4) == 3 && v.residue(4) == 3
            } else {
                *alpha && *beta && p.residue(4) == 3
            };
            first ^ (*alpha && twists(v)) ^ (*beta && twists(u))
        };
        let hasse = (0..4)
            .flat_map(|i| (0..i).map(move |j| (i, j)))
            .fold(false, |odd, (i, j)| odd ^ symbol(&split[i], &split[j]));
        is_square && hasse != is_two
    };
    let mut primes =
        parts.iter().flat_map(|part| &part.primes).filter(|prime| prime.bits() <= PROVED_PRIME_BITS);
    Ok(obstructs(&2.into()) || primes.any(obstructs))
}
