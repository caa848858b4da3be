//! Linear equations leave a lattice. A formula is rewritten in the coordinates of a reduced basis of that.

use super::tightened;
use crate::algebra::lattice::{Coset, Vector};
use crate::limits::MAX_LATTICE;
use crate::methods::cases::fresh;
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::sorted::Map;

/// The work of rewriting a formula, for each unit of its weight.
const SETUP_WORK: u64 = 60;

/// The conjuncts that are linear in `whole` and hold nothing else, each as its form and its constant.
fn facts(formula: &Formula, whole: &[Var]) -> Vec<(Vector, Int, Signs)> {
    let own = formula.facts().into_iter().filter(|(poly, _)| {
        poly.total_degree(&|_| true) == 1 && poly.vars().iter().all(|var| whole.contains(var))
    });
    own.map(|(poly, signs)| (poly.linear_part(whole), poly.constant_term().clone(), signs)).collected()
}

/// The whole solutions of the linear equations.
fn lattice(formula: &Formula, whole: &[Var], budget: &Budget) -> Metered<Option<Coset>> {
    let mut coset = Coset::whole_space(whole.len());
    for (form, constant, _) in facts(formula, whole).into_iter().filter(|(.., signs)| *signs == Signs::EQ) {
        if !coset.restrict(&form, &constant, budget)? {
            return Ok(None);
        }
    }
    Ok(Some(coset))
}

pub fn equations_fail(formula: &Formula, whole: &[Var], budget: &Budget) -> Metered<bool> {
    Ok(lattice(formula, whole, budget)?.is_none())
}

/// Forms under which the solutions are about as wide in every direction.
fn metric(formula: &Formula, whole: &[Var]) -> Vec<Vector> {
    let mut ends = Map::<Vector, [Option<Int>; 2]>::new();
    for (form, constant, signs) in facts(formula, whole).into_iter().filter(|(.., signs)| *signs != Signs::EQ)
    {
        let [least, most] = ends.or_default(form);
        match signs {
            Signs::GE => *least = least.take().max(Some(-constant)),
            _ => *most = most.take().into_iter().chain([-constant]).min(),
        }
    }
    let width = |[least, most]: &[Option<Int>; 2]| Some((most.as_ref()? - least.as_ref()?).bits());
    let widest = ends.values().filter_map(width).max().unwrap_or(0);
    let scaled = ends.iter().filter_map(|(form, ends)| {
        width(ends).map(|bits| form.iter().map(|n| n << (widest - bits)).collected())
    });
    scaled.chain(Coset::whole_space(whole.len()).basis).collected()
}

/// A linear formula whose whole variables are the steps along the basis vectors of a lattice.
pub struct OnLattice {
    pub formula: Formula,
    pub steps: Vec<Var>,
    /// Each of the earlier whole variables, in terms of the steps.
    images: Vec<(Var, Poly)>,
}

impl OnLattice {
    /// `None` if the equations have no whole solution.
    pub fn new(formula: &Formula, whole: &[Var], others: &[Var], budget: &Budget) -> Metered<Option<Self>> {
        budget.spend(SETUP_WORK * formula.weight())?;
        let Some(mut coset) = lattice(formula, whole, budget)? else { return Ok(None) };
        if coset.basis.len() <= MAX_LATTICE {
            coset.reduce(&metric(formula, whole), budget)?;
        }
        let steps: Vec<Var> = (fresh(&[whole, others].concat())..).take(coset.basis.len()).collected();
        let image = |(place, &var): (usize, &Var)| {
            let mut sum = Poly::from(coset.origin[place].clone());
            for (&step, vector) in steps.iter().zip(&coset.basis) {
                sum.add_term(&[(step, 1)], vector[place].clone());
            }
            (var, sum)
        };
        let images: Vec<(Var, Poly)> = whole.iter().enumerate().map(image).collected();
        let moved = formula.try_map(|poly, signs| {
            let mut own = images.iter().zip(poly.linear_part(whole)).filter(|(_, n)| !n.is_zero());
            let replace = |sum: Poly, ((var, image), n): (&(Var, Poly), Int)| {
                Ok(sum + &(image.clone() - &Poly::var(*var)).times(&n.into(), budget)?)
            };
            Ok(Formula::atom(own.try_fold(poly.clone(), replace)?, signs))
        })?;
        Ok(Some(Self { formula: tightened(&moved, &steps).simplified(), steps, images }))
    }

    /// The values of the earlier whole variables, given those of the steps.
    pub fn point(&self, steps: &Values, budget: &Budget) -> Metered<Values> {
        let value = |(var, image): &(Var, Poly)| {
            Ok((*var, image.at_all(steps, budget)?.leading_int().clone().into()))
        };
        self.images.iter().map(value).collected()
    }
}
