//! Lazard's projection: leading and trailing coefficients, discriminants and resultants of a
//! square-free coprime basis (McCallum, Parusiński and Paunescu, 2019).

use super::{Cells, Tower};
use crate::algebra::basis::coprime_basis;
use crate::limits::MOST_COMPARED;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::poly::{Poly, Var, discriminant, resultant};
use nqsynth_runtime::program::{Level, System};
use nqsynth_runtime::sorted::{Map, Set};
use num_integer::Integer;

/// One variable's atoms and added polynomials.
type Floor = (Var, Vec<Poly>, Vec<Poly>);

impl Tower {
    /// Projects `vars` away one by one. All other variables are parameters.
    pub fn project(
        formula: &Formula,
        vars: &[Var],
        cells: Cells,
        budget: &Budget,
    ) -> Metered<(Self, System<Poly>)> {
        if let [var] = vars {
            let (level, system) = System::line(formula, *var);
            return Ok((Self { levels: vec![level].into(), cells: Cells::Flat }, system));
        }
        let mut atoms = formula.distinct_polys();
        let strides = Strides::of(&atoms);
        let curved = atoms.iter().filter(|poly| poly.degree_in(vars) > 0);
        let mut pending: Set<Poly> = curved.map(|poly| strides.deflate(poly)).collected();
        let mut remaining = vars.to_vec();
        let mut floors = Vec::new();
        while let Some(var) = cheapest(&remaining, &pending) {
            remaining.retain(|&other| other != var);
            let (own, lower): (Set<_>, _) = pending.into_iter().partition(|poly| poly.has(var));
            let (basis, contents) = basis_of(&own, var, remaining.is_empty(), budget)?;
            pending = lower;
            pending.extend(contents);
            if !remaining.is_empty() {
                // Where `var` stands for an even power, zero bounds its range. Otherwise trailing
                // coefficients matter only over cells that are not open.
                let trailing =
                    strides.of_var(var).is_multiple_of(2) || cells != Cells::Open && remaining.len() > 1;
                pending.extend(projection(&basis, var, trailing, budget)?);
            }
            let own_atoms: Vec<Poly> = atoms.extract_if(.., |poly| poly.has(var)).collected();
            let cuts =
                beyond_atoms(basis, own_atoms.iter().map(|poly| strides.deflate(poly)).collected(), budget)?;
            floors.push((var, own_atoms, cuts.iter().map(|poly| strides.inflate(poly)).collected()));
        }
        floors.reverse();
        let conditions = pending.iter().map(|poly| strides.inflate(poly)).collected();
        Ok(Self::assemble(formula, cells, atoms, floors, conditions))
    }

    fn assemble(
        formula: &Formula,
        cells: Cells,
        mut polys: Vec<Poly>,
        floors: Vec<Floor>,
        conditions: Vec<Poly>,
    ) -> (Self, System<Poly>) {
        let (mut vars, mut levels) = (Vec::new(), Vec::new());
        for (var, atoms, cuts) in floors {
            let (start, first_cut) = (polys.len(), polys.len() + atoms.len());
            polys.extend(atoms.into_iter().chain(cuts));
            vars.push(var);
            levels.push(Level { start: start as u32, cuts: first_cut as u32, end: polys.len() as u32 });
        }
        polys.extend(conditions);
        (Self { levels: levels.into(), cells }, System::with_polys(formula, &vars, polys))
    }

    /// A rough figure for the work of visiting every cell, at ordinary input sizes.
    pub fn estimated_work(&self, system: &System<Poly>) -> f64 {
        let (mut cells, mut work) = (1.0, 0.0);
        for (level, &var) in self.levels.iter().zip(system.vars.iter()) {
            let degrees = system.polys[level.all()].iter().map(|poly| {
                let degree = poly.degree(var) / poly.stride(var).max(1);
                (f64::from(degree), poly.term_count() as f64)
            });
            let (roots, cost) = degrees.fold((0.0, 0.0), |(roots, cost), (degree, terms)| {
                (
                    roots + nqsynth_runtime::number::sqrt(degree),
                    cost + 500.0 + 100.0 * terms + 60.0 * degree * degree * degree,
                )
            });
            work += cells * cost;
            cells *= roots + 1.0;
        }
        work
    }
}

/// Brown's heuristic: the lowest degree first, then the fewest polynomials and terms. Of equals, the
/// last output goes first, so that outputs are chosen in the order in which they are listed.
fn cheapest(vars: &[Var], polys: &Set<Poly>) -> Option<Var> {
    vars.iter().rev().copied().min_by_key(|&var| {
        let degrees: Vec<u32> = polys.iter().map(|poly| poly.degree(var)).collected();
        (degrees.iter().max().copied(), degrees.iter().sum::<u32>())
    })
}

fn basis_of(polys: &Set<Poly>, var: Var, lowest: bool, budget: &Budget) -> Metered<(Vec<Poly>, Vec<Poly>)> {
    if !lowest || polys.len() <= MOST_COMPARED {
        return coprime_basis(polys, var, budget);
    }
    let (mut basis, mut contents) = (Set::new(), Vec::new());
    for poly in polys {
        let (factors, content) = coprime_basis([poly], var, budget)?;
        basis.extend(factors);
        contents.extend(content);
    }
    Ok((basis.into_iter().collected(), contents))
}

fn projection(basis: &[Poly], var: Var, trailing: bool, budget: &Budget) -> Metered<Vec<Poly>> {
    let mut polys = Vec::new();
    for (index, poly) in basis.iter().enumerate() {
        let mut coefficients = poly.coefficients(var);
        polys.extend(coefficients.pop());
        polys.extend(coefficients.into_iter().next().filter(|_| trailing));
        polys.push(discriminant(poly, var, budget)?);
        for other in &basis[..index] {
            budget.spend(2_000)?;
            polys.push(resultant(poly, other, var, budget)?);
        }
    }
    Ok(polys.into_iter().filter(|poly| !poly.is_const()).map(Poly::normalised).collected())
}

/// The members of `basis` whose roots are not already roots of an atom.
fn beyond_atoms(basis: Vec<Poly>, atoms: Vec<Poly>, budget: &Budget) -> Metered<Vec<Poly>> {
    let mut cuts = Vec::new();
    'members: for member in basis {
        for atom in &atoms {
            if *atom == member || atom.try_div(&member, budget)?.is_some() {
                continue 'members;
            }
        }
        cuts.push(member);
    }
    Ok(cuts)
}

/// For each variable `y` that occurs only as powers of `y^k` with `k > 1`, that `k`. Projecting in
/// `y^k` gives the same cells from polynomials of far lower degree.
struct Strides(Map<Var, u32>);

impl Strides {
    fn of(polys: &[Poly]) -> Self {
        let vars: Set<Var> = polys.iter().flat_map(Poly::vars).collected();
        let stride = |var| (var, polys.iter().fold(0, |stride, poly| poly.stride(var).gcd(&stride)));
        Self(vars.into_iter().map(stride).filter(|&(_, stride)| stride > 1).collected())
    }

    fn of_var(&self, var: Var) -> u32 {
        self.0.get(&var).copied().unwrap_or(1)
    }

    fn deflate(&self, poly: &Poly) -> Poly {
        if self.0.is_empty() { poly.clone() } else { poly.map_exponents(|var, e| e / self.of_var(var)) }
    }

    fn inflate(&self, poly: &Poly) -> Poly {
        if self.0.is_empty() { poly.clone() } else { poly.map_exponents(|var, e| e * self.of_var(var)) }
    }
}
