//! Which cells can hold the only rational solutions: the form of a formula that makes lifting complete.

use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::Guarantee;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var, modular::Image};
use nqsynth_runtime::sorted::Map;

/// What the non-strict atoms of a formula allow, for all values of the parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cells {
    /// There are none: the solutions are open, and gaps suffice.
    Open,
    /// Each is linear or has one variable, except for at most one quadratic inequality. If a
    /// rational solution lies over a gap, then one lies over each rational in that gap.
    Flat,
    /// There are two variables, and every curve that can be true between false cells is linear in one.
    Plane,
    /// Anything.
    General,
}

impl Cells {
    pub fn of(formula: &Formula, vars: &[Var]) -> Self {
        let mut boundaries = boundaries(formula, vars);
        if boundaries.is_empty() {
            return Self::Open;
        }
        boundaries.retain(|(poly, _)| {
            poly.degree_in(vars) > 1 && vars.iter().filter(|&&var| poly.has(var)).count() > 1
        });
        if at_most_a_quadric(&boundaries, vars) {
            return Self::Flat;
        }
        boundaries.retain(|(poly, _)| vars.iter().all(|&var| poly.degree(var) > 1));
        if vars.len() == 2 && never_pinch(&boundaries, vars) { Self::Plane } else { Self::General }
    }

    pub fn guarantee(self) -> Guarantee {
        if self == Self::General { Guarantee::Interior } else { Guarantee::Complete }
    }

    /// Whether one sample speaks for the rational solutions over its whole gap.
    pub(super) fn samples_suffice(self) -> bool {
        matches!(self, Self::Open | Self::Flat)
    }
}

/// Whether the formula has a rational solution in `vars` whenever it has a real one.
pub fn real_implies_rational(formula: &Formula, vars: &[Var]) -> bool {
    let mut boundaries = boundaries(formula, vars);
    boundaries.retain(|(poly, _)| poly.degree_in(vars) > 1);
    at_most_a_quadric(&boundaries, vars)
}

/// The polynomials of non-strict atoms, each with the signs that all those atoms accept.
fn boundaries<'a>(formula: &'a Formula, vars: &[Var]) -> Vec<(&'a Poly, Signs)> {
    let mut accepted = Map::new();
    for (poly, signs) in
        formula.atoms().filter(|(poly, signs)| !signs.is_strict() && poly.degree_in(vars) > 0)
    {
        let common = accepted.or_insert_with(poly, |_| signs);
        *common = *common & signs;
    }
    accepted.into_iter().collected()
}

/// On one quadratic inequality, a solution either has strict solutions nearby or is a critical
/// point, and the critical points form a rational affine space.
fn at_most_a_quadric(curved: &[(&Poly, Signs)], vars: &[Var]) -> bool {
    match curved {
        [] => true,
        [(poly, signs)] => poly.degree_in(vars) == 2 && *signs != Signs::EQ,
        _ => false,
    }
}

/// Whether each of these curves has a true side wherever it is true. That fails only on a repeated
/// factor or one that two polynomials share, and a linear factor does no harm.
fn never_pinch(curves: &[(&Poly, Signs)], vars: &[Var]) -> bool {
    let forms: Vec<Form> = curves.iter().map(|&(poly, signs)| Form::of(poly, signs, vars)).collected();
    curves.iter().all(|&(_, signs)| signs != Signs::EQ)
        && forms
            .iter()
            .enumerate()
            .all(|(i, form)| form.is_reduced() && forms[..i].iter().all(|other| form.avoids(other)))
}

/// The terms of highest degree of a polynomial that must be non-negative.
struct Form {
    /// The coefficient of `y^k * z^(degree - k)` at `k`.
    coefficients: Vec<Poly>,
}

impl Form {
    fn of(poly: &Poly, signs: Signs, vars: &[Var]) -> Self {
        let degree = poly.degree_in(vars) as usize;
        let mut coefficients = vec![Poly::ZERO; degree + 1];
        for (k, part) in poly.coefficients(vars[0]).iter().enumerate() {
            if let Some(top) = part.coefficients(vars[1]).get(degree - k) {
                coefficients[k] = if signs.meets(Signs::GT) { top.clone() } else { -top };
            }
        }
        Self { coefficients }
    }

    fn is_quadratic(&self) -> bool {
        self.coefficients.len() == 3
    }

    /// The form at `z = 1`, if it is free of parameters and keeps its degree there.
    fn image(&self) -> Option<Image> {
        let constants: Vec<_> =
            self.coefficients.iter().map(|c| c.as_const().cloned()).collected::<Option<_>>()?;
        (!constants.last()?.is_zero()).then(|| Image::of_ints(&constants))
    }

    /// A repeated factor of the polynomial would be one of its form.
    fn is_reduced(&self) -> bool {
        self.is_quadratic() || self.image().is_some_and(|image| image.is_coprime_to(&image.derivative()))
    }

    /// Whether the polynomials cannot share a curved factor from opposite sides.
    fn avoids(&self, other: &Self) -> bool {
        if self.is_quadratic() && other.is_quadratic() {
            // One would have to be a negative multiple of the other.
            let mut pairs = self.coefficients.iter().zip(&other.coefficients);
            let opposable = |a: &Poly, b: &Poly| {
                a.as_const().zip(b.as_const()).is_none_or(|(a, b)| a.sign() == b.sign().reverse())
            };
            if !pairs.all(|(a, b)| opposable(a, b)) {
                return true;
            }
        }
        self.image().zip(other.image()).is_some_and(|(a, b)| a.is_coprime_to(&b))
    }
}
