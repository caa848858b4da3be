//! Conics over the rationals: a rational point or a proof that there is none, then a parametrisation
//! by the lines through that point.

use super::cases::{Case, equation, substitute, without};
use crate::algebra::legendre;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::program::Step;

use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};

/// Whether `poly` is a quadratic in exactly two of `vars`, linear in neither, without parameters.
pub fn is_conic(poly: &Poly, vars: &[Var]) -> bool {
    let own = poly.vars();
    own.len() == 2
        && own.iter().all(|var| vars.contains(var) && poly.degree(*var) == 2)
        && poly.degree_in(vars) == 2
}

/// The cases of `formula`, which has the conjunct `curve = 0` for a curve that [`is_conic`].
/// `t` is an unused variable. Fails if a number cannot be factored within the budget.
pub fn cases(formula: &Formula, vars: &[Var], curve: &Poly, t: Var, effort: Effort) -> Metered<Vec<Case>> {
    let conic = Conic::new(curve);
    let Conic { y, z, a, b, c, d, e, f } = &conic;
    effort.main.spend(16 * curve.weight().saturating_pow(2))?;
    // With w = 2cz + by + e, the curve is w^2 = d2 y^2 + d1 y + d0.
    let (d2, d1, d0) = (b * b - (&(a * c) << 2), (&(b * e) << 1) - (&(c * d) << 2), e * e - (&(c * f) << 2));
    let delta = &d1 * &d1 - (&(&d2 * &d0) << 2);
    if delta.is_zero() {
        let w = curve.derivative(*z);
        let (square, line) = if d2.is_zero() {
            (d0, Poly::ONE)
        } else {
            (&d2 << 2, Poly::var(*y).scaled(&(&d2 << 1)) + &d1.into())
        };
        // Now w^2 = square (if d2 = 0), or square * w^2 = line^2.
        let lines = match square.exact_sqrt() {
            Some(root) if d2.is_zero() => {
                [1, -1].map(|sign| equation(w.clone() + &(&root * &sign.into()).into())).into()
            }
            Some(root) => [1, -1].map(|sign| equation(w.scaled(&(&root * &sign.into())) + &line)).into(),
            None => vec![Formula::and([equation(w), equation(line)])],
        };
        let case = |line| Case {
            formula: Formula::and([line, formula.clone()]),
            vars: vars.to_vec(),
            then: Vec::new(),
        };
        return Ok(lines.into_iter().map(case).collected());
    }
    // A point (y, w), both over one denominator.
    let (y_num, w_num, den) = if d2.is_zero() {
        (-d0, Int::ZERO, d1)
    } else {
        // x^2 - d2 v^2 = delta r^2, for x / r = 2 d2 y + d1 and v / r = 2w.
        let hints = [a, b, c, d, e, f, &d2].map(Int::abs);
        let Some([x, v, r]) = legendre::solve(&d2, &delta, &hints, effort.factoring)? else {
            return Ok(Vec::new());
        };
        (x - &d1 * &r, v * &d2, &(d2 * r) << 1)
    };
    let z_num = w_num - b * &y_num - e * &den;
    let point = [Rat::new(y_num, den.clone()), Rat::new(z_num, &(den * c) << 1)].map(Rat::reduced);
    conic.through(point, formula, vars, t, effort)
}

/// `a y^2 + b y z + c z^2 + d y + e z + f`, with `a` and `c` not zero.
struct Conic {
    y: Var,
    z: Var,
    a: Int,
    b: Int,
    c: Int,
    d: Int,
    e: Int,
    f: Int,
}

impl Conic {
    fn new(curve: &Poly) -> Self {
        let vars: Vec<Var> = curve.vars().into_iter().collected();
        let rows: Vec<Vec<Int>> = curve.coefficients(vars[1]).iter().map(Poly::univariate).collected();
        let at = |y: usize, z: usize| rows[z].get(y).cloned().unwrap_or(Int::ZERO);
        Self {
            y: vars[0],
            z: vars[1],
            a: at(2, 0),
            b: at(1, 1),
            c: at(0, 2),
            d: at(1, 0),
            e: at(0, 1),
            f: at(0, 0),
        }
    }

    /// Every rational point is the second point of a line through `point`: of slope `t`, or vertical.
    fn through(
        &self,
        point: [Rat; 2],
        formula: &Formula,
        vars: &[Var],
        t: Var,
        effort: Effort,
    ) -> Metered<Vec<Case>> {
        let Self { y, z, a, b, c, d, e, .. } = self;
        let r = &point[0].den / &point[0].den.gcd(&point[1].den) * &point[1].den;
        let [p, q] = point.each_ref().map(|value| &r / &value.den * &value.num);
        let (along_y, along_z) = ((&(a * &p) << 1) + b * &q + d * &r, b * &p + (&(c * &q) << 1) + e * &r);
        let others = without(vars, &[*y, *z]);
        let fixed = |[at_y, at_z]: [Rat; 2]| -> Metered<Case> {
            let then = vec![Step::constant(*y, &at_y), Step::constant(*z, &at_z)];
            Ok(Case {
                formula: formula.at(&[(*y, at_y), (*z, at_z)], effort.main)?,
                vars: others.clone(),
                then,
            })
        };
        let vertical = [point[0].clone(), Rat::new(&q * c - &along_z, &r * c).reduced()];
        let mut cases = Vec::new();
        // The point itself is among the other cases, but is usually the simplest.
        if others.is_empty() {
            cases.push(fixed(point.clone())?);
        }
        let quadratic = Poly::from_univariate(t, &[a.clone(), b.clone(), c.clone()]);
        let linear = Poly::from_univariate(t, &[along_y, along_z]);
        let fractions =
            [(*y, quadratic.scaled(&p) - &linear), (*z, quadratic.scaled(&q) - &(&linear * &Poly::var(t)))];
        let den = quadratic.scaled(&r);
        let define = |(var, num): &(Var, Poly)| Step::Define(*var, &den * &Poly::var(*var) - num);
        let definite = b * b < &(a * c) << 2;
        for formula in substitute(formula, &fractions, &den, effort.main)? {
            let known = |poly: &Poly, signs| {
                Formula::atom(
                    if definite && *poly == den.clone().normalised() { Poly::ONE } else { poly.clone() },
                    signs,
                )
            };
            let vars = others.iter().copied().chain([t]).collected();
            cases.push(Case {
                formula: formula.map(known),
                vars,
                then: fractions.iter().map(define).collected(),
            });
        }
        cases.push(fixed(vertical)?);
        cases.retain(|case| case.formula.value() != Some(false));
        Ok(cases)
    }
}
