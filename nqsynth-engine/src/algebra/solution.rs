//! A real point, known exactly or to lie in a tiny box.

use super::algebraic::{Algebraic, enclose, enclose_root};
use crate::limits::BOX_PRECISION;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Enclosure, Rat, Wide};
use nqsynth_runtime::poly::{Poly, Var};

#[derive(Clone, Debug)]
pub enum Solution {
    /// A point, and more variables that are each the root of a linear polynomial over it and those before. They
    /// stay in that form, since a polynomial of their own takes long to find and to solve.
    Exact(Algebraic, Vec<(Var, Poly)>),
    Boxed(Vec<(Var, Enclosure)>),
}

impl From<Algebraic> for Solution {
    fn from(point: Algebraic) -> Self {
        Self::Exact(point, Vec::new())
    }
}

impl From<&[(Var, Rat)]> for Solution {
    fn from(values: &[(Var, Rat)]) -> Self {
        Algebraic::from(values).into()
    }
}

impl Solution {
    /// `None` if a number is not finite.
    pub fn boxed(vars: &[Var], values: &[Wide]) -> Option<Self> {
        let enclosure = |(&var, value): (&Var, &Wide)| {
            let (mid, radius) =
                (&Rat::from_f64(value.high)? + &Rat::from_f64(value.low)?, Rat::from_f64(value.radius)?);
            Some((var, Enclosure::between(&(&mid - &radius), &(&mid + &radius), BOX_PRECISION)))
        };
        vars.iter().zip(values).map(enclosure).collected::<Option<_>>().map(Self::Boxed)
    }

    /// The signs that the polynomial can have.
    pub fn signs(&mut self, poly: &Poly, budget: &Budget) -> Metered<Signs> {
        match self {
            Self::Exact(point, derived) => {
                Ok(Signs::of(point.sign(&over_point(derived, poly, budget)?, budget)?))
            }
            Self::Boxed(values) => {
                Ok(enclose(poly, values, 2 * BOX_PRECISION, budget)?.sign().map_or(Signs::ANY, Signs::of))
            }
        }
    }

    /// Numbers that are at most and at least the value of a polynomial.
    pub fn range(&self, poly: &Poly, budget: &Budget) -> Metered<[Rat; 2]> {
        Ok(enclose(poly, &self.clone().into_box(budget)?, 2 * BOX_PRECISION, budget)?.ends())
    }

    /// Numbers that are at most and at least the value of `var`, and equal if it is known to be rational.
    pub fn bounds(&mut self, var: Var, budget: &Budget) -> Metered<[Rat; 2]> {
        let (point, derived) = match self {
            Self::Exact(point, derived) => (point, derived),
            Self::Boxed(values) => {
                let own = values.iter().find(|(own, _)| *own == var);
                return Ok(own.map_or([Rat::ZERO, Rat::ZERO], |(_, value)| value.ends()));
            }
        };
        if let Some(value) = point.rational(var) {
            return Ok([value.clone(), value.clone()]);
        }
        let Some(place) = derived.iter().position(|(own, _)| *own == var) else {
            return Ok(point.enclosure(var, BOX_PRECISION, budget)?.ends());
        };
        point.root_of_linear(
            &over_point(&derived[..place], &derived[place].1, budget)?,
            var,
            BOX_PRECISION,
            budget,
        )
    }

    /// Gives `var` the root of `a * var + b`, where `a` is not zero.
    pub fn define(&mut self, var: Var, poly: &Poly, budget: &Budget) -> Metered<()> {
        match self {
            Self::Exact(point, _)
                if poly.vars().iter().all(|&own| own == var || point.rational(own).is_some()) =>
            {
                push_root(point, var, poly, budget)?;
            }
            Self::Exact(_, derived) => derived.push((var, poly.clone())),
            Self::Boxed(values) => {
                let [lo, hi] =
                    enclose_root(poly, var, values, 2 * BOX_PRECISION, budget)?.ok_or(Exhausted)?;
                values.push((var, Enclosure::between(&lo, &hi, BOX_PRECISION)));
            }
        }
        Ok(())
    }

    /// The point with a polynomial for each coordinate, if it is known exactly.
    pub fn algebraic(&self, budget: &Budget) -> Metered<Option<Algebraic>> {
        let Self::Exact(point, derived) = self else { return Ok(None) };
        let mut point = point.clone();
        derived.iter().try_for_each(|(var, poly)| push_root(&mut point, *var, poly, budget))?;
        Ok(Some(point))
    }

    /// The point with the coordinates of both, which have no variable in common.
    pub fn joined(self, other: Self, budget: &Budget) -> Metered<Self> {
        Ok(match (self, other) {
            (Self::Exact(mut point, derived), Self::Exact(more, others)) => {
                point.append(more);
                Self::Exact(point, [derived, others].concat())
            }
            (first, second) => Self::Boxed([first.into_box(budget)?, second.into_box(budget)?].concat()),
        })
    }

    fn into_box(mut self, budget: &Budget) -> Metered<Vec<(Var, Enclosure)>> {
        let vars: Vec<Var> = match self {
            Self::Boxed(values) => return Ok(values),
            Self::Exact(ref point, ref derived) => {
                point.vars().chain(derived.iter().map(|(var, _)| *var)).collected()
            }
        };
        let enclosure = |var| {
            let [lo, hi] = self.bounds(var, budget)?;
            Ok((var, Enclosure::between(&lo, &hi, BOX_PRECISION)))
        };
        vars.into_iter().map(enclosure).collected()
    }
}

fn push_root(point: &mut Algebraic, var: Var, linear: &Poly, budget: &Budget) -> Metered<()> {
    let number = point.roots(linear, var, budget)?.pop().ok_or(Exhausted)?;
    point.push(var, number, budget)
}

/// A positive multiple of a polynomial, without the derived variables.
fn over_point(derived: &[(Var, Poly)], poly: &Poly, budget: &Budget) -> Metered<Poly> {
    let mut poly = poly.clone();
    for (var, linear) in derived.iter().rev() {
        if let (true, [b, a]) = (poly.has(*var), &linear.coefficients(*var)[..]) {
            let (cleared, degree) = poly.compose(&[(*var, -b)], a, budget)?;
            poly = if degree % 2 == 1 { cleared.times(a, budget)? } else { cleared };
        }
    }
    Ok(poly)
}
