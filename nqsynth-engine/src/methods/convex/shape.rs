//! Which atoms are convex sets, by exact diagonalisation.

use crate::algebra::quadratic::Form;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Var};

pub enum Shape {
    /// A linear equation, or where a convex function is not positive.
    Sublevel,
    /// `sqrt(square) <= sqrt(weight) * side`, for a linear `side` and a quadratic that is nowhere negative.
    Cone { square: Poly, weight: Int, side: Poly },
}

/// Whether this is a linear or a convex quadratic function.
pub fn is_convex_function(poly: &Poly, vars: &[Var], budget: &Budget) -> Metered<bool> {
    let own: Vec<Var> = vars.iter().copied().filter(|&var| poly.has(var)).collect();
    Ok(match poly.degree_in(vars) {
        2 => Form::of(poly, &own).leading().is_semidefinite(budget)?,
        degree => degree < 2,
    })
}

/// The polynomial or its negative, whichever the atom says is not positive.
fn oriented((poly, signs): (&Poly, Signs)) -> Poly {
    if signs.meets(Signs::GT) { -poly } else { poly.clone() }
}

impl Shape {
    /// The shape of `fact`, given the linear ones among `facts`.
    pub fn of(
        fact @ (poly, signs): (&Poly, Signs),
        facts: &[(&Poly, Signs)],
        vars: &[Var],
        budget: &Budget,
    ) -> Metered<Option<Self>> {
        let (degree, excess) = (poly.degree_in(vars), oriented(fact));
        if signs.is_symmetric() || degree > 2 {
            return Ok((signs == Signs::EQ && degree == 1).then_some(Self::Sublevel));
        }
        if is_convex_function(&excess, vars, budget)? {
            return Ok(Some(Self::Sublevel));
        }
        let own: Vec<Var> = poly.vars().into_iter().collect();
        let is_side = |(other, signs): &&(&Poly, Signs)| {
            !signs.is_symmetric()
                && other.degree_in(vars) == 1
                && other.vars().iter().all(|var| own.contains(var))
        };
        let sides: Vec<Poly> = facts.iter().filter(is_side).map(|&fact| -&oriented(fact)).collect();
        // A sum of two serves for `x*y >= 1`, with `x` and `y` positive.
        let sums = sides
            .iter()
            .enumerate()
            .flat_map(|(i, a)| sides[..i].iter().map(move |b| a.clone() + b))
            .take(16);
        for side in sides.iter().cloned().chain(sums) {
            let (most, squared) = (excess.bits() + 1, &side * &side);
            let least = most.saturating_sub(squared.bits() + 1);
            for weight in [least, least + 2, most + 8, 3 * most + 64].map(|bits| &Int::ONE << bits) {
                let square = excess.clone() + &squared.scaled(&weight);
                if Form::of(&square, &own).is_semidefinite(budget)? {
                    return Ok(Some(Self::Cone { square, weight, side }));
                }
            }
        }
        Ok(None)
    }

    /// What must be positive at a point for the set to lie on one side of its tangent plane there.
    pub fn side(self) -> Option<Poly> {
        if let Self::Cone { side, .. } = self { Some(side) } else { None }
    }

    /// Convex atoms that say what `fact` says where `slack` is zero, and less as it grows.
    pub fn loosened(self, fact: (&Poly, Signs), slack: &Poly) -> Vec<(Poly, Signs)> {
        let scaled = |poly: &Poly| slack.scaled(&(&Int::ONE << poly.bits().saturating_sub(1)));
        match self {
            Self::Sublevel if fact.1 == Signs::EQ => vec![(fact.0.clone(), Signs::EQ)],
            Self::Sublevel => vec![(oriented(fact) - &scaled(fact.0), Signs::LE)],
            Self::Cone { square, weight, side } => {
                let side = scaled(&side) + &side;
                vec![(square - &(&side * &side).scaled(&weight), Signs::LE), (side, Signs::GE)]
            }
        }
    }
}
