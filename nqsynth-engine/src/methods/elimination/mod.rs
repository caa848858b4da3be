//! Removes square roots by squaring, and quantifiers by virtual substitution up to degree two
//! (Weispfenning, 1997). Both work with parameters.

use super::cases::{equation, substitute};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::sort;

/// The formula with `root` replaced by the square root of `radicand`, wherever that is not negative.
/// A strict atom gives strict atoms, and the inequality that an equation gives holds wherever that does.
///
/// Where an inequality turns on whether the radicand is zero, `nonzero` is how it says that it is not: `NE`, or `GT`
/// if no inequality may become an equation.
pub fn without_root(
    formula: &Formula,
    root: Var,
    radicand: &Poly,
    nonzero: Signs,
    budget: &Budget,
) -> Metered<Formula> {
    formula.try_map(|poly, signs| {
        if !poly.has(root) {
            return Ok(Formula::atom(poly.clone(), signs));
        }
        // The polynomial is `a + b * root`.
        let mut parts = [Poly::ZERO, Poly::ZERO];
        for (power, part) in poly.coefficients(root).iter().enumerate().rev() {
            parts[power % 2] = parts[power % 2].times(radicand, budget)? + part;
        }
        let [a, b] = parts;
        if b.is_zero() {
            return Ok(Formula::atom(a, signs));
        }
        if a.is_zero() {
            let strict = Formula::and([
                Formula::atom(radicand.clone(), if signs.is_symmetric() { Signs::NE } else { nonzero }),
                Formula::atom(b.clone(), if signs.is_strict() { signs } else { !signs }),
            ]);
            return Ok(if signs.is_strict() { strict } else { !strict });
        }
        let norm = a.times(&a, budget)? - &b.times(&b, budget)?.times(radicand, budget)?;
        let has = |poly: &Poly, signs| Formula::atom(poly.clone(), signs);
        let strictly = |side: Signs| match b.as_const().map(|b| Signs::of(b.sign()) == side) {
            Some(true) => Formula::or([has(&a, side), has(&norm, Signs::LT)]),
            _ => Formula::or([
                Formula::and([has(&a, side), Formula::or([has(&b, side), has(&norm, Signs::GT)])]),
                Formula::and([has(&b, side), has(&norm, Signs::LT)]),
            ]),
        };
        let is_zero = || {
            let product = a.times(&b, budget)?;
            Ok(Formula::and([
                has(&norm, Signs::EQ),
                Formula::or([has(&product, Signs::LT), equation(product)]),
            ]))
        };
        Ok(match signs {
            Signs::EQ => is_zero()?,
            Signs::NE => !is_zero()?,
            Signs::LT | Signs::GT => strictly(signs),
            _ => !strictly(!signs),
        })
    })
}

/// A formula without `var` that holds where some real value of it satisfies this one; `None` if its
/// degree is above two. `spare` is a variable that does not occur.
pub fn without_variable(
    formula: &Formula,
    var: Var,
    spare: Var,
    budget: &Budget,
) -> Metered<Option<Formula>> {
    let (own, others) = formula.simplified().split_by(&[var]);
    if own.disjuncts().len() > 1 {
        let each = own
            .disjuncts()
            .iter()
            .map(|part| without_variable(part, var, spare, budget))
            .collected::<Metered<Option<Vec<_>>>>()?;
        return Ok(each.map(|each| Formula::and([others, Formula::or(each)])));
    }
    let defines = |&(poly, signs): &(&Poly, Signs)| {
        signs == Signs::EQ && matches!(&poly.coefficients(var)[..], [_, Poly::Const(_)])
    };
    let definition = own.facts().into_iter().find(defines);
    if definition.is_none() && own.atoms().any(|(poly, _)| poly.degree(var) > 2) {
        return Ok(None);
    }
    // The solutions are intervals. Each starts at minus infinity, at a root, or just after one.
    let mut cases = if definition.is_some() {
        Vec::new()
    } else {
        vec![own.map(|poly, signs| far_left(poly, signs, var))]
    };
    let mut atoms: Vec<_> = definition
        .map_or_else(|| own.atoms().filter(|(poly, _)| poly.has(var)).collected(), |only| vec![only]);
    sort::ascending(&mut atoms);
    atoms.dedup();
    let after = own.map(|poly, signs| just_after(poly, signs, var));
    for (poly, signs) in atoms {
        let (there, parts) = (if signs.is_strict() { &after } else { &own }, poly.coefficients(var));
        // An interval can start at a root only if the atom holds to the right of it.
        let may_start = |slope: Signs| signs.is_symmetric() || signs.meets(slope);
        let at = |num: Poly, den: &Poly| Ok(Formula::or(substitute(there, &[(var, num)], den, budget)?));
        let a = parts.get(2).cloned().unwrap_or(Poly::ZERO);
        if !parts[1].is_zero() && a.as_const().is_none_or(|a| a.is_zero()) {
            let slope = Formula::atom(
                parts[1].clone(),
                if signs.is_symmetric() { Signs::NE } else { signs & Signs::NE },
            );
            cases.push(Formula::and([equation(a.clone()), slope, at(-&parts[0], &parts[1])?]));
        }
        let discriminant =
            parts[1].times(&parts[1], budget)? - &a.times(&parts[0], budget)?.scaled(&4.into());
        for (sign, _) in [(1, Signs::GT), (-1, Signs::LT)]
            .into_iter()
            .filter(|&(_, slope)| !a.is_zero() && may_start(slope))
        {
            let rooted = at(Poly::var(spare).scaled(&sign.into()) - &parts[1], &a.scaled(&2.into()))?;
            cases.push(Formula::and([
                Formula::atom(discriminant.clone(), Signs::GE),
                without_root(&rooted, spare, &discriminant, Signs::NE, budget)?,
            ]));
        }
    }
    let cases = cases.iter().map(|case| Formula::or(case.disjuncts().iter().map(Formula::simplified)));
    Ok(Some(Formula::and([others, Formula::or(cases)])))
}

/// The sign of the first of `parts` that is not zero is one of `signs`.
fn first_sign(parts: impl DoubleEndedIterator<Item = Poly>, signs: Signs) -> Formula {
    let strict = if signs.is_strict() { signs } else { !signs };
    let step = |later, part: Poly| match strict {
        Signs::NE => Formula::or([Formula::atom(part, strict), later]),
        _ => Formula::or([Formula::atom(part.clone(), strict), Formula::and([equation(part), later])]),
    };
    let formula = parts.rev().fold(Formula::constant(false), step);
    if signs.is_strict() { formula } else { !formula }
}

fn far_left(poly: &Poly, signs: Signs, var: Var) -> Formula {
    first_sign(
        poly.coefficients(var)
            .into_iter()
            .enumerate()
            .rev()
            .map(|(power, part)| if power % 2 == 1 { -&part } else { part }),
        signs,
    )
}

fn just_after(poly: &Poly, signs: Signs, var: Var) -> Formula {
    let derivatives =
        core::iter::successors(Some(poly.clone()), |poly| poly.has(var).then(|| poly.derivative(var)));
    first_sign(derivatives.collected::<Vec<_>>().into_iter(), signs)
}
