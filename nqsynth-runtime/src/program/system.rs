//! A formula with its polynomials in a list.

use crate::collect::Collect;
use crate::formula::{Formula, Node};
use crate::list::List;
use crate::poly::{Poly, Var};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

/// The polynomials of a system whose last variable is one level's: those of atoms from `start`, and
/// from `cuts` to `end` those that projection adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level {
    pub start: u32,
    pub cuts: u32,
    pub end: u32,
}

impl Level {
    pub fn atoms(self) -> Range<usize> {
        self.start as usize..self.cuts as usize
    }

    pub fn cuts(self) -> Range<usize> {
        self.cuts as usize..self.end as usize
    }

    pub fn all(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A formula to be solved for `vars`. Its other variables have values by then.
#[derive(Clone, Debug, PartialEq)]
pub struct System<P: 'static> {
    pub vars: List<Var>,
    pub polys: List<P>,
    /// Its atoms index `polys`.
    pub formula: List<Node<u32>>,
}

impl<P> System<P> {
    pub fn map<Q>(&self, f: &mut impl FnMut(&P, &[Var]) -> Q) -> System<Q> {
        let polys = self.polys.iter().map(|poly| f(poly, &self.vars)).collected();
        System { vars: self.vars.clone(), polys, formula: self.formula.clone() }
    }
}

impl System<Poly> {
    pub fn new(formula: &Formula, vars: &[Var]) -> Self {
        Self::with_polys(formula, vars, Vec::new())
    }

    /// The system whose list of polynomials starts with `polys`. An atom indexes the first that is its own.
    pub fn with_polys(formula: &Formula, vars: &[Var], mut polys: Vec<Poly>) -> Self {
        let mut places: BTreeMap<&Poly, usize> = BTreeMap::new();
        for (place, poly) in polys.iter().enumerate() {
            places.entry(poly).or_insert(place);
        }
        let mut added = Vec::new();
        for (poly, _) in formula.atoms() {
            places.entry(poly).or_insert_with(|| {
                added.push(poly.clone());
                polys.len() + added.len() - 1
            });
        }
        let formula = formula.nodes().iter().map(|node| node.map(|poly| places[poly] as u32)).collected();
        polys.append(&mut added);
        Self { vars: vars.to_vec().into(), polys: polys.into(), formula }
    }

    /// The system for Algorithm 1, and its one level.
    pub fn line(formula: &Formula, var: Var) -> (Level, Self) {
        let (own, mut polys): (Vec<_>, Vec<_>) =
            formula.distinct_polys().into_iter().partition(|poly| poly.has(var));
        let (start, end) = (polys.len() as u32, (polys.len() + own.len()) as u32);
        polys.extend(own);
        (Level { start, cuts: end, end }, Self::with_polys(formula, &[var], polys))
    }

    pub fn to_formula(&self) -> Formula {
        Formula::build(&self.formula, |&index, signs| {
            Formula::atom(self.polys[index as usize].clone(), signs)
        })
    }
}
